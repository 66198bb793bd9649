"""An inventory as it was entered: rows for storing and editing, blocks of arrays for calculating."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from worksheets.annotations import CONFIDENTIAL
from worksheets.columns import Numeric
from worksheets.faults import Fault
from worksheets.settings import Settings
from worksheets.texts import BLANK, Strings, Texts, strings
from worksheets.values import EMPTY, Indices, Mask, Values, anywhere
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, sorted_slots


@dataclass
class Row:
    """One row of a worksheet, in plain data that JSON can hold."""

    #: Every key of the worksheet; "" where an optional one is empty.
    keys: dict[str, str]
    #: The lines that it has: `all`, years and periods. With `all` it exists in every year.
    slots: list[str] = field(default_factory=list)
    #: Per column and slot, what was entered. A dated cell overrides the `all` one. Empty cells are absent.
    cells: dict[str, dict[str, float | str]] = field(default_factory=dict)
    uid: str = ""


@dataclass(eq=False)
class Block:
    """The rows of one worksheet, as arrays of rows x slots. The first slot is always `all`."""

    worksheet: Worksheet
    slots: list[str]
    keys: dict[str, Strings]
    uids: Strings
    #: Which lines exist.
    lines: Mask
    #: Only the columns that have entries.
    numbers: dict[str, Values]
    texts: dict[str, Texts]
    #: For rows read from a file: its name, and the number of each line in it.
    file: str = ""
    line_numbers: NDArray[np.int32] | None = None

    def __len__(self) -> int:
        return len(self.lines)

    @classmethod
    def from_rows(cls, worksheet: Worksheet, rows: Sequence[Row]) -> "Block":
        slots = sorted_slots({ALL}.union(*(row.slots for row in rows)))
        place = {slot: at for at, slot in enumerate(slots)}
        shape = (len(rows), len(slots))
        lines = np.zeros(shape, bool)
        lines[_places([row.slots for row in rows], place)] = True
        keys = {name: strings(row.keys.get(name, "") for row in rows) for name in worksheet.key_names}
        block = cls(worksheet, slots, keys, strings(row.uid for row in rows), lines, {}, {})
        for name in dict.fromkeys(name for row in rows for name in row.cells):
            series = [row.cells.get(name, {}) for row in rows]
            cells = list(chain.from_iterable(map(dict.values, series)))
            if isinstance(worksheet.fields[name], Numeric):
                values = Values.of(cells) if str in set(map(type, cells)) else Values.numbers(cells)
                block.put(name, _places(series, place), values)
            else:
                block.put(name, _places(series, place), Texts.of(map(str, cells)))
        return block

    def put(self, name: str, places: tuple[Indices, Indices], cells: Values | Texts) -> None:
        """Set a column from its cells, given the row and slot of each."""
        if isinstance(cells, Texts):
            self.texts[name] = Texts(np.zeros(self.lines.shape, np.int32), cells.names)
            self.texts[name].codes[places] = cells.codes
        else:
            self.numbers[name] = Values.empty(self.lines.shape)
            self.numbers[name].amounts[places] = cells.amounts
            self.numbers[name].flags[places] = cells.flags

    def rows(self) -> list[Row]:
        """What was entered. Calculated columns that a file also had are left out."""
        rows = [Row(self.keys_of(at), uid=uid) for at, uid in enumerate(self.uids)]
        for at, slot in np.argwhere(self.lines).tolist():
            rows[at].slots.append(self.slots[slot])
        for name, column in self.worksheet.fields.items():
            if name in self.texts:
                places = np.nonzero(self.texts[name].codes)
                cells = strings(self.texts[name].names)[self.texts[name].codes[places]]
            elif name in self.numbers and isinstance(column, Numeric) and column.enterable:
                places = np.nonzero(self.numbers[name].flags)
                cells = self.numbers[name][places].plain()
            else:
                continue
            for at, slot, cell in zip(places[0].tolist(), places[1].tolist(), cells, strict=True):
                rows[at].cells.setdefault(name, {})[self.slots[slot]] = cell
        return rows

    def keys_of(self, row: int) -> dict[str, str]:
        return {name: key[row] for name, key in self.keys.items()}

    def slots_of(self, years: Iterable[int]) -> Indices:
        """The slot of each year, or that of `all` where no row has a line for it."""
        place = {slot: at for at, slot in enumerate(self.slots)}
        return np.array([place.get(str(year), 0) for year in years], np.intp)

    def present(self, slots: Indices) -> Mask:
        return self.lines.take(slots, 1) | self.lines[:, :1]

    def number(self, name: str, slots: Indices) -> Values:
        """What holds in those slots: the dated cell, or else the `all` one."""
        if name not in self.numbers:
            return EMPTY
        dated, every = self.numbers[name].take(slots, 1), self.numbers[name][:, :1]
        return dated.where(dated.is_filled, every) if anywhere(every.is_filled) else dated

    def text(self, name: str, slots: Indices) -> Texts:
        """Like `number`; one column wide where no dated line has any text."""
        if name not in self.texts:
            return BLANK
        texts = self.texts[name]
        dated, every = texts.codes.take(slots, 1), texts.codes[:, :1]
        return Texts(np.where(dated, dated, every) if dated.any() else every, texts.names)

    def texts_in(self, slots: Indices) -> dict[str, Texts]:
        """Each `text`. A confidential mark holds even on a line outside these slots, such as a period."""
        texts = {name: self.text(name, slots) for name in self.texts}
        if (marks := self.texts.get(CONFIDENTIAL.key)) and "yes" in marks.names:
            yes, codes = marks.names.index("yes"), texts[CONFIDENTIAL.key].codes
            missed = (marks.codes == yes).any(1) & ~(codes == yes).any(1)
            texts[CONFIDENTIAL.key] = Texts(np.where(missed[:, None], np.int32(yes), codes), marks.names)
        return texts

    def line_of(self, row: int, year: int) -> int | None:
        """The line of the file that gives a row in a year."""
        if self.line_numbers is None:
            return None
        return int(self.line_numbers[row, self.slots_of([year])[0]] or self.line_numbers[row, 0]) or None


def _places(series: Sequence[Collection[str]], place: Mapping[str, int]) -> tuple[Indices, Indices]:
    rows = np.repeat(np.arange(len(series)), list(map(len, series)))
    return rows, np.fromiter(map(place.__getitem__, chain.from_iterable(series)), np.intp, len(rows))


@dataclass(eq=False)
class Dataset:
    """Everything that determines an inventory's results."""

    settings: Settings
    #: By worksheet id; only worksheets with rows.
    blocks: dict[str, Block] = field(default_factory=dict)
    #: What a reader noticed and did not refuse.
    warnings: list[Fault] = field(default_factory=list)
