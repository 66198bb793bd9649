"""Lines as the API and the grid send them: one mapping of column to cell for each row and year."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from worksheets.columns import Cell, Column, Numeric
from worksheets.dataset import Row
from worksheets.faults import CellError, Fault, InputError
from worksheets.i18n import gettext as _
from worksheets.notation import decimal_marks, read_number
from worksheets.worksheet import Worksheet
from worksheets.years import check_slot, parse_slot, sorted_slots

#: Each costs memory, and the time to find what was meant.
_MOST_FAULTS = 10_000


@dataclass(frozen=True)
class Line:
    """A valid line. A cell of None clears."""

    keys: dict[str, str]
    slot: str
    cells: dict[str, Cell]
    #: Its position in the request, from 1.
    number: int = 0

    @property
    def identity(self) -> tuple[str, ...]:
        return tuple(self.keys.values())


def parse_cell(column: Column, raw: object, decimal: str | None = None) -> Cell:
    """One entered cell. With no `decimal` mark, text must prove its own or use a point. Raises CellError."""
    if isinstance(column, Numeric) and not column.enterable:
        raise CellError(
            _("%(column)s is calculated and cannot be entered. Change its inputs.") % {"column": column.key}
        )
    if decimal is None and isinstance(raw, str) and "," in raw:
        decimal = next(iter(decimal_marks([raw])), None)
        if decimal is None and isinstance(column, Numeric) and read_number(raw) is not None:
            raise CellError(
                _("%(value)s can be read in two ways. Type %(grouped)s or %(fraction)s.")
                % {"value": raw, "grouped": raw.replace(",", ""), "fraction": raw.replace(",", ".")}
            )
    return column.parse(raw, decimal or ".")


def parse_keys(worksheet: Worksheet, raw: Mapping[str, object]) -> dict[str, str]:
    """Every key of a row, in the worksheet's order. Raises InputError, whose faults name their column."""
    keys, faults = {}, []
    for key in worksheet.keys:
        try:
            keys[key.key] = key.parse(raw.get(key.key)) or key.if_empty
        except CellError as error:
            faults.append(Fault(str(error), column=key.key, value=str(raw.get(key.key))))
    faults = faults or [
        Fault(said, column=name, value=keys[name]) for name, said in worksheet.key_faults(keys)
    ]
    if faults:
        raise InputError(faults)
    return keys


def parse_lines(
    worksheet: Worksheet, raws: Sequence[Mapping[str, object]], years: tuple[int, ...] = ()
) -> list[Line]:
    """Raises InputError with every fault, by line (from 1) and column."""
    lines: list[Line] = []
    faults: list[Fault] = []
    seen: dict[tuple[tuple[str, ...], str], int] = {}
    for number, raw in enumerate(raws, 1):
        if len(faults) >= _MOST_FAULTS:
            message = _("There are too many faults to list them all. The lines from here on were not read.")
            raise InputError([*faults, Fault(message, worksheet.id, number)])
        try:
            line = _parse_line(worksheet, raw, years, number)
        except InputError as error:
            faults += [Fault(f.message, worksheet.id, number, f.column, f.value) for f in error.faults]
            continue
        if (first := seen.setdefault((line.identity, line.slot), number)) != number:
            faults.append(Fault(repeated_line(first), worksheet.id, number, "year", line.slot))
        lines.append(line)
    if faults:
        raise InputError(faults)
    return lines


def repeated_line(first: int) -> str:
    return _(
        "This line has the same row and year as line %(first)d. "
        "Merge the two, or tell the rows apart by a subcategory."
    ) % {"first": first}


def _parse_line(worksheet: Worksheet, raw: Mapping[str, object], years: tuple[int, ...], number: int) -> Line:
    faults: list[Fault] = []
    slot = ""
    raw_keys: dict[str, object] = {}
    cells: dict[str, Cell] = {}
    for name, value in {"year": None, **raw}.items():
        try:
            if name == "year":
                slot = parse_slot(value, worksheet)
                check_slot(slot, worksheet, years)
                continue
            column = worksheet.find(name)
            if column.key in raw_keys or column.key in cells:
                raise CellError(_("%(column)s is given twice. Keep one.") % {"column": column.key})
            if column.key in worksheet.key_names:
                raw_keys[column.key] = value
            else:
                cells[column.key] = parse_cell(column, value)
        except CellError as error:
            faults.append(Fault(str(error), column=name, value=str(value)))
    try:
        keys = parse_keys(worksheet, raw_keys)
    except InputError as error:
        raise InputError(error.faults + faults) from None
    if faults:
        raise InputError(faults)
    return Line(keys, slot, cells, number)


def rows_of(lines: Iterable[Line]) -> list[Row]:
    rows: dict[tuple[str, ...], Row] = {}
    for line in lines:
        row = rows.setdefault(line.identity, Row(line.keys))
        row.slots = sorted_slots([*row.slots, line.slot])
        for name, cell in line.cells.items():
            if cell is not None:
                row.cells.setdefault(name, {})[line.slot] = cell
    return list(rows.values())


def lines_of(rows: Iterable[Row]) -> Iterator[dict[str, int | float | str]]:
    """The lines as entered, which `parse_lines` reads back. Empty cells are left out."""
    for row in rows:
        keys = {name: key for name, key in row.keys.items() if key}
        for slot in sorted_slots(row.slots):
            cells = {name: dated[slot] for name, dated in row.cells.items() if slot in dated}
            yield {"year": int(slot) if slot.isdecimal() else slot, **keys, **cells}
