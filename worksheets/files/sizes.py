"""How large an inventory is, and which limits it passes. The reader and the write path both ask here.

An inventory within the limits can be calculated, written as an archive, and read back from it.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final

import numpy as np

from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric
from worksheets.dataset import Block, Row
from worksheets.faults import Fault, InputError
from worksheets.files import limits
from worksheets.files.subtotals import as_name
from worksheets.herds import POPULATIONS
from worksheets.i18n import gettext as _
from worksheets.listings import guarded
from worksheets.values import plain_text
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, slot_years

#: A matrix has one column, but following its land takes the memory of this many.
_MATRIX_COLUMNS: Final = 12
#: With automatic rows, the columns of the rows that one row of these worksheets usually implies.
_IMPLIED_COLUMNS: Final = {"land-matrix": 50, POPULATIONS: 150}
#: Left free in a file and in the archive, for headers, the settings and packed separators.
_SPARE_BYTES: Final = limits.MEGABYTE


@dataclass
class Size:
    """Of one worksheet's rows. Every part is a sum over them, so that a write need only measure its own."""

    rows: int = 0
    lines: int = 0
    #: How many rows have each slot, and each column or key.
    slots: Counter[str] = field(default_factory=Counter)
    columns: Counter[str] = field(default_factory=Counter)
    #: Of its cells in a clean file, without separators; and of those when each row is packed by itself.
    text_bytes: int = 0
    packed_bytes: int = 0

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Size":
        return cls(**{**data, "slots": Counter(data["slots"]), "columns": Counter(data["columns"])})

    def __add__(self, other: "Size") -> "Size":
        return Size(**{name: part + getattr(other, name) for name, part in vars(self).items()})

    def __sub__(self, other: "Size") -> "Size":
        return Size(**{name: part - getattr(other, name) for name, part in vars(self).items()})


def outline_of_rows(rows: Iterable[Row]) -> Size:
    """Quick, and so without bytes."""
    size = Size()
    for row in rows:
        _count(row, size)
    return size


def _count(row: Row, size: Size) -> None:
    size.rows += 1
    size.lines += len(row.slots)
    size.slots.update(row.slots)
    size.columns.update([*(name for name, key in row.keys.items() if key), *row.cells])


def size_of_rows(rows: Iterable[Row]) -> Size:
    size = Size()
    for row in rows:
        _count(row, size)
        cells = [
            _as_written(cell) if isinstance(cell, str) else plain_text(cell)
            for name in sorted(row.cells)
            for _slot, cell in sorted(row.cells[name].items())
        ]
        names = "".join(sorted(_as_written(as_name(key)) for key in row.keys.values() if key))
        text = "".join([*(slot + names for slot in row.slots), *cells]).encode()
        size.text_bytes += len(text)
        size.packed_bytes += len(zlib.compress(text, 1))
    return size


def _as_written(text: str) -> str:
    """With the quotes that CSV may need."""
    text = guarded(text)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n') else text


def size_of_block(block: Block) -> Size:
    """Quick, and so without the bytes of numbers or packing: only text can be long in a small file."""
    lines = block.lines.sum(1)
    size = Size(len(block), int(lines.sum()))
    size.slots = +Counter(dict(zip(block.slots, block.lines.sum(0).tolist(), strict=True)))
    for name, keys in block.keys.items():
        lengths = np.array([len(key.encode()) for key in keys], np.int64)
        size.columns += Counter({name: int(np.count_nonzero(lengths))})
        size.text_bytes += int(lengths @ lines)
    for name, texts in block.texts.items():
        size.columns[name] = int(texts.codes.any(1).sum())
        size.text_bytes += int(np.array([len(text.encode()) for text in texts.names])[texts.codes].sum())
    for name, values in block.numbers.items():
        if isinstance(column := block.worksheet.fields[name], Numeric) and column.enterable:
            size.columns[name] = int(values.flags.any(1).sum())
    return size


@dataclass(frozen=True)
class Measure:
    """One thing that is limited, in one worksheet or, if that is empty, in the whole inventory."""

    worksheet: str
    #: With a place for `amount`.
    subject: str
    amount: int
    limit: int

    @property
    def excessive(self) -> bool:
        return self.amount > self.limit

    def fault(self, file: str = "") -> Fault:
        values = {"what": self.subject % {"amount": f"{self.amount:,}"}, "limit": f"{self.limit:,}"}
        if self.worksheet:
            message = _("With this the worksheet has %(what)s, which is more than the limit of %(limit)s.")
        else:
            message = _("With this the inventory has %(what)s, which is more than the limit of %(limit)s.")
        advice = _("Merge rows or leave years out. Given more memory, %(name)s raises the limits.")
        return Fault(f"{message % values} {advice % {'name': limits.SCALE_VARIABLE}}", file or self.worksheet)


def row_years(worksheet: Worksheet, size: Size, years: Sequence[int]) -> int:
    """Each row is calculated in every year, whichever lines it has. Periods that overlap count singly."""
    dated = [slot for slot in size.slots if slot != ALL]
    count = len(years)
    if worksheet.history and years:
        count = years[-1] + 1 - min([years[0], *(slot_years(slot)[0] for slot in dated)])
    return size.rows * max(count, len(dated), 1)


def measures(
    sizes: Mapping[str, Size], years: Sequence[int], automatic_rows: bool = False
) -> Iterator[Measure]:
    figures = cells = text_bytes = 0
    for name, size in sizes.items():
        worksheet = WORKSHEETS[name]
        spread = row_years(worksheet, size, years)
        beside = size.columns.keys() - {*worksheet.key_names, *(column.key for column in worksheet.columns)}
        calculated = len(worksheet.columns) + len(worksheet.reports)
        figures += spread * ((_MATRIX_COLUMNS if worksheet.periods else calculated) + len(beside))
        figures += automatic_rows * size.rows * len(years) * _IMPLIED_COLUMNS.get(name, 0)
        # The header is a line, and the year a column.
        file_cells = (size.lines + 1) * (len(size.columns) + 1)
        file_bytes = size.text_bytes + file_cells
        cells, text_bytes = cells + file_cells, text_bytes + file_bytes
        yield Measure(name, _("%(amount)s rows"), size.rows, limits.ROWS)
        yield Measure(name, _("%(amount)s rows x years"), spread, limits.CELLS)
        yield Measure(name, _("%(amount)s lines as a file"), size.lines + 1, limits.LINES)
        yield Measure(name, _("%(amount)s cells as a file"), file_cells, limits.CELLS)
        yield Measure(name, _("%(amount)s bytes as a file"), file_bytes, limits.FILE_BYTES - _SPARE_BYTES)
    rows = sum(size.rows for size in sizes.values())
    packed = sum(size.packed_bytes for size in sizes.values()) + cells // 4
    yield Measure("", _("%(amount)s rows"), rows, limits.INVENTORY_ROWS)
    yield Measure("", _("%(amount)s figures (rows x years x columns)"), figures, limits.INVENTORY_FIGURES)
    yield Measure("", _("%(amount)s cells as files"), cells, limits.INVENTORY_CELLS)
    yield Measure("", _("%(amount)s bytes as files"), text_bytes, limits.UNPACKED_BYTES - _SPARE_BYTES)
    yield Measure("", _("%(amount)s bytes as an archive"), packed, limits.FILE_BYTES - _SPARE_BYTES)


def first_excess(
    sizes: Mapping[str, Size], years: Sequence[int], automatic_rows: bool = False
) -> Measure | None:
    return next((measure for measure in measures(sizes, years, automatic_rows) if measure.excessive), None)


def check_sizes(
    sizes: Mapping[str, Size], years: Sequence[int], file: str = "", automatic_rows: bool = False
) -> None:
    """Raises InputError for the first limit that is passed."""
    if excess := first_excess(sizes, years, automatic_rows):
        raise InputError(excess.fault(file))


def check_growth(
    before: Mapping[str, Size],
    old_years: Sequence[int],
    after: Mapping[str, Size],
    years: Sequence[int],
    automatic_rows: tuple[bool, bool] = (False, False),
) -> None:
    """Raises InputError if a change passes a limit. `automatic_rows` is the setting before and after.

    What was above one already may be edited and shrunk, but takes no more rows or years of figures.
    """
    excesses = [measure for measure in measures(after, years, automatic_rows[1]) if measure.excessive]
    if not excesses:
        return
    earlier = {(one.worksheet, one.subject): one for one in measures(before, old_years, automatic_rows[0])}
    for excess in excesses:
        old = earlier.get((excess.worksheet, excess.subject))
        names = [excess.worksheet] if excess.worksheet else [n for n in WORKSHEETS if WORKSHEETS[n].columns]
        grows = _row_years_in(names, after, years) > _row_years_in(names, before, old_years)
        grows |= automatic_rows == (False, True)
        if old is None or not old.excessive or (grows and excess.amount > old.amount):
            raise InputError(excess.fault())


def _row_years_in(names: Iterable[str], sizes: Mapping[str, Size], years: Sequence[int]) -> int:
    return sum(row_years(WORKSHEETS[name], sizes[name], years) for name in names if name in sizes)
