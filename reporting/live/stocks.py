"""The stocks of `worksheets.series` as spreadsheet formulas, which read a row's other years."""

import numpy as np

from reporting.live.pages import HEAD_ROWS, Field, Page
from worksheets.explain.excel import INCOMPLETE, copy, if_numbers
from worksheets.expressions import Expr
from worksheets.series import (
    FIRST_YEAR_OF_POOLS,
    YEARS_FOR_STEADY_STATE,
    BackCastStock,
    DecayingStock,
    SteadyStock,
)


def stock_formula(page: Page, own: Field, node: Expr, line: int) -> str:
    """For a line where the stock is a number. Its operands have their fields in every line of the row."""
    inflow, k, *more = (page.field_of(operand) for operand in node.operands)
    slot, lines = int(page.slots[line]), page.lines[page.rows[line]]

    def cell(column: Field, years_on: int = 0) -> str:
        return f"{column.letter}{lines[slot + years_on] + HEAD_ROWS + 1}"

    def added(years_on: int) -> str:
        """What is left of a year's inflow at the end of that year."""
        return f"{cell(inflow, years_on)}*(1-EXP(-{cell(k, years_on)}))/{cell(k, years_on)}"

    if isinstance(node, DecayingStock):
        if slot == 0 or lines[slot - 1] < 0 or not own.values.is_number[lines[slot - 1]]:
            return copy(cell(more[0]), INCOMPLETE)
        read = [cell(column, -1) for column in (own, inflow, k)]
        return if_numbers(read, f"{cell(own, -1)}*EXP(-{cell(k, -1)})+{added(-1)}", INCOMPLETE)
    if own.values.amounts[line] == 0 and np.any(inflow.values.flags[lines[:slot][lines[:slot] >= 0]]):
        return "0"  # the years before say that there was none
    if isinstance(node, SteadyStock):
        first = [cell(inflow, on) for on in range(min(YEARS_FOR_STEADY_STATE, len(lines) - slot))]
        return if_numbers([*first, cell(k)], f"AVERAGE({','.join(first)})/{cell(k)}", INCOMPLETE)
    if not isinstance(node, BackCastStock):
        raise TypeError(f"{type(node).__name__} has no spreadsheet formula.")
    growth, years = cell(more[0]), max(page.result.years[slot] - FIRST_YEAR_OF_POOLS, 0)
    rate = f"({cell(k)}+{growth})"
    left = f"EXP(-{growth})*(1-EXP(-{rate}*{years}))/(1-EXP(-{rate}))"
    return if_numbers([cell(inflow), cell(k), growth], f"{added(0)}*{left}", INCOMPLETE)
