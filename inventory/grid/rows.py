"""What the form needs to know of a stored row."""

from collections.abc import Mapping
from typing import Final

from worksheets.annotations import ANNOTATIONS
from worksheets.columns import Cell, Column
from worksheets.dataset import Row
from worksheets.implied import KEYLESS_UID
from worksheets.register import STRATA
from worksheets.rows.linked import has_column as has_column
from worksheets.worksheet import Sheet, Worksheet
from worksheets.years import ALL

#: The uid of an automatic worksheet's row, which is stored only once something is entered in it.
AUTOMATIC_UID: Final = KEYLESS_UID


def in_grid(worksheet: Worksheet) -> bool:
    """A worksheet with a calculator, or with texts alone, is edited elsewhere. The strata are not."""
    return (bool(worksheet.columns) and not worksheet.calculator) or worksheet.id == STRATA


def automatic_row() -> Row:
    return Row({}, [ALL], uid=AUTOMATIC_UID)


def own(row: Row, column: str, slot: str) -> Cell:
    return row.cells.get(column, {}).get(slot)


def held(row: Row, column: str, slot: str) -> Cell:
    """What was entered for that year, or else for all years."""
    cell = own(row, column, slot)
    return own(row, column, ALL) if cell is None else cell


def varies(row: Row, column: str) -> bool:
    """Whether a column differs between the row's years."""
    return len({held(row, column, slot) for slot in row.slots}) > 1


def throughout(row: Row, column: str) -> Cell:
    """What a column that does not vary holds."""
    return held(row, column, row.slots[0])


def details_of(worksheet: Worksheet) -> list[Column]:
    """The columns that describe a row, and that the form therefore sets for all its years at once."""
    return [*worksheet.selectors, *worksheet.texts, *ANNOTATIONS]


def lists(sheet: Sheet, keys: Mapping[str, str]) -> bool:
    return sheet.rows is None or bool(sheet.rows.function(*(keys.get(name, "") for name in sheet.rows.reads)))
