"""Tells a recurrence of `worksheets.series` where its row's other years are on the sheet."""

from collections.abc import Sequence

from reporting.live.pages import HEAD_ROWS, Field, Page
from worksheets.explain import excel
from worksheets.expressions import Expr
from worksheets.series import Recurrence


class _RecurrenceLine:
    """A `SpreadsheetLine`."""

    def __init__(self, page: Page, own: Field, node: Recurrence, line: int) -> None:
        self._page, self._own, self._node = page, own, node
        self._slot, self._lines = int(page.slots[line]), page.lines[page.rows[line]]
        earlier = self._lines[: self._slot]
        inflow = page.field_of(node.operands[0]).values
        self.year = page.result.years[self._slot]
        self.years_left = len(self._lines) - self._slot
        self.continues = bool(len(earlier) and earlier[-1] >= 0 and own.values.is_number[earlier[-1]])
        self.starts_from_nothing = bool(
            own.values.amounts[line] == 0 and inflow.flags[earlier[earlier >= 0]].any()
        )

    def cell(self, formula: Expr, years_on: int = 0) -> str:
        column = self._own if formula is self._node else self._page.field_of(formula)
        return f"{column.letter}{self._lines[self._slot + years_on] + HEAD_ROWS + 1}"

    def copy(self, cell: str) -> str:
        return excel.copy(cell, excel.INCOMPLETE)

    def if_numbers(self, cells: Sequence[str], formula: str) -> str:
        return excel.if_numbers(cells, formula, excel.INCOMPLETE)


def stock_formula(page: Page, own: Field, node: Expr, line: int) -> str:
    """For a line where the stock is a number. Its operands have their fields in every line of the row."""
    if not isinstance(node, Recurrence):
        raise TypeError(f"{type(node).__name__} has no spreadsheet formula.")
    return node.spreadsheet_formula(_RecurrenceLine(page, own, node, line))
