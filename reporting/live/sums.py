"""Sums over the cells of other rows and sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple

import numpy as np

from reporting.live.pages import HEAD_ROWS, Field, Page
from worksheets.explain.excel import Addend, total
from worksheets.values import NIL, Value, Values

SUBTOTALS: Final = "Subtotals"
#: A formula holds 8,192 characters, and names each range three times.
MOST_RANGES: Final = 16


class Cell(NamedTuple):
    #: As a reference begins, with its exclamation mark.
    sheet: str
    letter: str
    number: int
    amount: float
    flags: int


def cells_of(page: Page, column: Field, lines: Sequence[int]) -> list[Cell]:
    amounts, flags = column.values.amounts, column.values.flags
    return [Cell(page.prefix, column.letter, at + HEAD_ROWS + 1, amounts[at], flags[at]) for at in lines]


def sum_of(cells: Sequence[Cell]) -> Value:
    flags = np.array([cell.flags for cell in cells], np.uint16)
    return Values(np.array([cell.amount for cell in cells], np.float64), flags).total().at()


@dataclass
class Subtotals:
    """The sheet that takes the parts of sums over too many scattered cells."""

    #: What each is a part of, its formula and its value.
    lines: list[tuple[str, str, Value]] = field(default_factory=list)

    def addend(self, cells: Sequence[Cell], purpose: str, form: str = "{}") -> Addend:
        runs = list(_runs(cells))
        if len(runs) <= MOST_RANGES:
            return _addend(runs, form)
        parts = [self._part(runs[at : at + MOST_RANGES], purpose) for at in range(0, len(runs), MOST_RANGES)]
        return self.addend(parts, purpose, form)

    def _part(self, runs: Sequence[Sequence[Cell]], purpose: str) -> Cell:
        value = sum_of([cell for run in runs for cell in run])
        self.lines.append((purpose, total([_addend(runs, "{}")]), value))
        return Cell(f"{SUBTOTALS}!", "B", len(self.lines) + HEAD_ROWS, value.amount, value.flags)


def _runs(cells: Sequence[Cell]) -> Iterator[list[Cell]]:
    """Cells that follow each other down a column, and are all unused terms or none."""
    run: list[Cell] = []
    for cell in cells:
        if run and (
            (*cell[:2], cell.number - 1) != run[-1][:3] or (cell.flags == NIL) != (run[-1].flags == NIL)
        ):
            yield run
            run = []
        run.append(cell)
    if run:
        yield run


def _addend(runs: Sequence[Sequence[Cell]], form: str) -> Addend:
    firm: list[str] = []
    unused: list[str] = []
    for first, *rest in runs:
        end = f":{first.letter}{rest[-1].number}" if rest else ""
        (unused if first.flags == NIL else firm).append(f"{first.sheet}{first.letter}{first.number}{end}")
    return Addend(firm, unused, form)
