"""What a template held when it was downloaded, kept in a hidden sheet of the template itself.

The sheet holds gzipped JSON lines as base64 text, which no spreadsheet program rounds or reformats.
"""

import base64
import gzip
import io
import json
import math
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Final

from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError
from worksheets.files import limits
from worksheets.files.grids import Grid, text_of
from worksheets.i18n import gettext as _
from worksheets.settings import Settings
from worksheets.years import parse_slot

#: The template's hidden sheets: this memory, and the drop-down lists.
MEMORY_SHEET: Final = "_downloaded"
LISTS_SHEET: Final = "_lists"
_FORMAT: Final = 1
#: A spreadsheet's cell holds 32,767 characters.
_CELL_LENGTH: Final = 8_000
_LONGEST_ROW: Final = 10 * limits.MEGABYTE


@dataclass(frozen=True)
class Origin:
    """The submission that a template came from."""

    submission: int
    #: When the submission was created, in Unix time. Another installation may use the same number.
    created: int
    version: int


@dataclass(eq=False)
class Memory:
    origin: Origin
    settings: Settings
    #: By the id of each worksheet that has a sheet.
    rows: dict[str, list[Row]]


def memory_cells(
    origin: Origin, settings: Settings, worksheets: list[str], rows: Iterable[tuple[str, Row]]
) -> list[str]:
    """The texts of the hidden sheet's first column."""
    head = {"format": _FORMAT, "origin": asdict(origin), "settings": settings.as_dict(), "sheets": worksheets}
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as lines:
        lines.write(json.dumps(head).encode() + b"\n")
        for worksheet, row in rows:
            lines.write(json.dumps([worksheet, row.uid, row.keys, row.slots, row.cells]).encode() + b"\n")
    text = base64.b64encode(packed.getvalue()).decode()
    return [text[start : start + _CELL_LENGTH] for start in range(0, len(text), _CELL_LENGTH)]


def read_memory(grid: Grid) -> Memory:
    """Raises InputError."""
    try:
        return _memory(_records(base64.b64decode("".join(text_of(row[0]) for row in grid.rows))))
    except (
        *(ValueError, TypeError, LookupError, AttributeError, RecursionError, StopIteration),
        *(OSError, EOFError, zlib.error, InputError),
    ):
        message = _(
            "This hidden sheet says what the template held when it was downloaded, and it cannot be read. "
            "Copy your changes into a new template. Or delete the sheet, and every cell is imported."
        )
        raise InputError(Fault(message, grid.name)) from None


def _records(packed: bytes) -> Iterator[Any]:
    with gzip.GzipFile(fileobj=io.BytesIO(packed)) as lines:
        while line := lines.readline(_LONGEST_ROW):
            if lines.tell() > limits.UNPACKED_BYTES:
                raise ValueError
            yield json.loads(line)


def _memory(records: Iterator[Any]) -> Memory:
    head = next(records)
    if head["format"] != _FORMAT or any(type(number) is not int for number in head["origin"].values()):
        raise ValueError
    rows: dict[str, list[Row]] = {WORKSHEETS[name].id: [] for name in head["sheets"]}
    size = 0
    for name, uid, keys, slots, cells in records:
        worksheet = WORKSHEETS[name]
        row = Row(
            {key: _text(keys.get(key, "")) for key in worksheet.key_names},
            [parse_slot(slot, worksheet) for slot in slots],
            {
                worksheet.fields[column].key: {slot: _cell(dated[slot]) for slot in slots if slot in dated}
                for column, dated in cells.items()
            },
            _text(uid),
        )
        size += 2 + len(slots) * len(keys) + sum(map(len, row.cells.values()))
        if size > limits.CELLS:
            raise ValueError
        rows[name].append(row)
    return Memory(Origin(**head["origin"]), Settings.parse(head["settings"]), rows)


def _text(text: str) -> str:
    """It may be shown in a preview, which the database must be able to store."""
    if b"\0" in text.encode():
        raise ValueError
    return text


def _cell(cell: Any) -> float | str:
    return cell if isinstance(cell, float) and math.isfinite(cell) else _text(cell)
