"""Stacks: figures with a row for each of many things, such as subdivisions, which are worked out together.

The arithmetic of `Figure` applies to them row by row. They do not know their facts.
"""

from collections.abc import Sequence

import numpy as np

from reporting.tables.figures import BLANK, NO_FACTS, Figure, any_by, largest_rows
from worksheets.values import Indices, Mask, Values


def stack_of(cells: Values, confidential: Mask | None) -> Figure:
    """From rows x years, and the rows that are marked."""
    if confidential is None or not confidential.any():
        return Figure(cells)
    return Figure(cells, secret=confidential[:, None] & cells.is_number)


def picked(stack: Figure, rows: Indices | Mask | None) -> Figure:
    """With None, one cell's figure as a stack of one row."""
    return Figure(stack.values[rows], secret=None if stack.secret is None else stack.secret[rows])


def joined(stacks: Sequence[Figure]) -> Figure:
    cells = Values.concat([stack.values for stack in stacks])
    if all(stack.secret is None for stack in stacks):
        return Figure(cells)
    secrets = [np.zeros(s.values.shape, bool) if s.secret is None else s.secret for s in stacks]
    return Figure(cells, secret=np.concatenate(secrets))


def sum_of(stack: Figure, rows: Indices, facts: Indices = NO_FACTS) -> Figure:
    """Some rows as one cell's figure, which rests on `facts`."""
    if not len(rows):
        return BLANK
    cells = stack.values[rows]
    if stack.secret is None:
        return Figure(cells.total(), facts)
    secret = stack.secret[rows]
    alone = secret.any(0) & ~((cells.amounts != 0) & ~secret).any(0)
    return Figure(cells.total(), facts, alone, confidential_part=(cells.amounts * secret).sum(0))


def total_by(stack: Figure, groups: Indices, count: int) -> Figure:
    """A row for each of `count` groups, with the sum of its rows."""
    cells = stack.values.total_by(groups, count)
    if stack.secret is None:
        return Figure(cells)
    public = (stack.values.amounts != 0) & ~stack.secret
    return Figure(cells, secret=any_by(stack.secret, groups, count) & ~any_by(public, groups, count))


def largest_by(stack: Figure, groups: Indices, count: int) -> Figure:
    """A row for each group, with its largest number in each year; where there is none, its keys."""
    cells, is_largest = largest_rows(stack.values, groups, count)
    if stack.secret is None:
        return Figure(cells)
    return Figure(cells, secret=any_by(stack.secret & is_largest, groups, count))
