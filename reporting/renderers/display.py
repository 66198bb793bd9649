"""What the renderers for people share: rounding, footnote marks and merged heads."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reporting.tables.built import Grid, Head
from reporting.tables.built import printed_code as printed_code

MOST_DECIMALS = 8


def decimals_for(number: float, decimals: int) -> int:
    """Enough for a small number to show two digits, so that it never looks like 0."""
    if not number or abs(number) >= 0.1:
        return decimals if decimals or abs(number) >= 1 or not number else 2
    needed = 1 - math.floor(math.log10(abs(number)))
    # Anything smaller is what floating-point sums leave of 0.
    return max(decimals, needed) if needed <= MOST_DECIMALS else decimals


def rounded(number: float, decimals: int) -> str:
    return f"{number:z,.{decimals_for(number, decimals)}f}"


def marks_text(marks: Sequence[int]) -> str:
    return "".join(f"({mark})" for mark in marks)


class HeadCell(NamedTuple):
    text: str
    row: int
    column: int
    rows: int
    columns: int
    marks: Sequence[int] = ()
    is_unit: bool = False


def head_rows(grid: Grid) -> list[list[HeadCell]]:
    """The heads from the top down, and then the units, each merged with its equal neighbours."""
    columns = grid.columns
    depth = max((len(column.heads) for column in columns), default=1)
    rows: list[list[HeadCell]] = [[] for _level in range(depth)]
    units: list[HeadCell] = []
    for at, column in enumerate(columns):
        before = columns[at - 1] if at else None
        for level, text in enumerate(column.heads[:-1]):
            if before and _share(before, column, level):
                rows[level][-1] = rows[level][-1]._replace(columns=rows[level][-1].columns + 1)
            else:
                rows[level].append(HeadCell(text, level, at, 1, 1))
        level = len(column.heads) - 1
        rows[level].append(HeadCell(column.heads[-1], level, at, depth - level, 1, column.marks))
        if before and before.unit == column.unit and before.heads[:-1][:1] == column.heads[:-1][:1]:
            units[-1] = units[-1]._replace(columns=units[-1].columns + 1)
        else:
            units.append(HeadCell(column.unit, depth, at, 1, 1, is_unit=True))
    return [*rows, units] if any(column.unit for column in columns) else rows


def _share(one: Head, other: Head, level: int) -> bool:
    return one.heads[:-1][: level + 1] == other.heads[: level + 1]
