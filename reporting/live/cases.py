"""Turns a declared formula into the spreadsheet formula of all lines that are alike."""

from collections.abc import Iterator

import numpy as np

from reporting.live.pages import OWN_ROW, Page
from worksheets.columns import Activity, Factor, Numeric
from worksheets.explain import excel
from worksheets.expressions import Constant, Either, Expr, Negation, Operation, StockChange, When, Word
from worksheets.series import Unbroken
from worksheets.values import NIL, Mask


class Case:
    """It starts with some lines of a page. Each question keeps those that answer as the first one does."""

    def __init__(self, page: Page, lines: Mask) -> None:
        self.page, self.lines, self.first = page, lines, int(lines.argmax())
        #: The parts of the formula that need a working field in these lines.
        self.steps: list[Expr] = []

    def ask(self, mask: Mask) -> bool:
        answer = bool(mask[self.first])
        self.lines = self.lines & (mask == answer)
        return answer

    def resolved(self, node: Expr | None) -> Expr | None:
        """Past the choices that keys and entries have made. None is an empty cell."""
        if isinstance(node, Either) and not isinstance(node, When):
            holds = self.ask(self.page.flat(node.holds(self.page.result)))
            return self.resolved(node.then if holds else node.otherwise)
        if isinstance(node, Unbroken):
            cells = self.page.evaluate(node)
            if not self.ask(cells.is_number | cells.is_incomplete):
                return self.resolved(node.operands[0])
        return node

    def formula(self, node: Expr, *, spare: bool) -> str:
        """Of a resolved formula that reads its own line alone."""
        if _is_sum(node):
            return self._sum(node)
        if not isinstance(node, When | Word | Unbroken | StockChange):
            return self._term(node, spare)
        if isinstance(node, When):
            written = self._choice(node)
        elif isinstance(node, Word):
            written = self._word(node)
        elif isinstance(node, StockChange):
            written = excel.stock_change([*map(self._cell, node.operands)], [*map(self._cell, node.areas)])
        else:
            cell = self._cell(node.operands[0])
            written = f"IF(ISNUMBER({cell}),{cell},IF({excel.says_none(cell)},0,{excel.INCOMPLETE}))"
        return _unless_incomplete(written) if spare else written

    def _cell(self, node: Expr) -> str:
        if not isinstance(node, Numeric):
            self.steps.append(node)
        return self.page.field_of(node).letter + OWN_ROW

    def _term(self, node: Expr, spare: bool) -> str:
        inlined = self._inlined(node, whole=True)
        if inlined is None:
            return ""
        zeros: tuple[Expr, ...] = ()
        if isinstance(inlined, Operation) and inlined.symbol in ("*", "/"):
            cells = [self.page.evaluate(operand) for operand in node.operands]
            if self.ask(np.any([each.is_incomplete & ~each.is_number for each in cells], 0)):
                candidates = inlined.operands[: 2 if inlined.symbol == "*" else 1]
                zeros = tuple(each for each in candidates if not isinstance(each, Constant))
        return excel.term(inlined, spare=spare, zeros=zeros)

    def _inlined(self, given: Expr, *, whole: bool = False) -> Expr | None:
        """The term with cells in place of its columns, and of all else that is no plain arithmetic."""
        node = self.resolved(given)
        if node is None or isinstance(node, Constant):
            return node
        if type(node) in (Negation, Operation) and not _is_sum(node) and (whole or self._is_plain(node)):
            operands = [self._inlined(operand) for operand in node.operands]
            kept = [operand for operand in operands if operand is not None]
            if len(kept) < len(operands):
                return None
            return Negation(*kept) if isinstance(node, Negation) else Operation(node.symbol, *kept)
        is_factor = isinstance(node, Numeric) and not node.is_activity
        kind = Factor if is_factor and self.ask(self.page.evaluate(node).is_filled) else Activity
        return kind(self._cell(node), "")

    def _is_plain(self, node: Expr) -> bool:
        """Whether it is a number just where its operands are: no zero hides a missing factor, or divides."""
        numbers = np.all([self.page.evaluate(operand).is_number for operand in node.operands], 0)
        return self.ask(self.page.evaluate(node).is_number == numbers)

    def _sum(self, node: Expr) -> str:
        cells: dict[tuple[bool, bool], list[str]] = {(a, b): [] for a in (True, False) for b in (True, False)}
        for term, adds in self._terms(node, adds=True):
            cells[adds, self.ask(self.page.evaluate(term).flags == NIL)].append(self._cell(term))
        forms = {True: "{}", False: "-{}"}
        return excel.total([excel.Addend(cells[a, False], cells[a, True], form) for a, form in forms.items()])

    def _terms(self, given: Expr, *, adds: bool) -> Iterator[tuple[Expr, bool]]:
        node = self.resolved(given)
        if isinstance(node, Negation):
            yield from self._terms(node.operands[0], adds=not adds)
        elif node is not None and _is_sum(node):
            yield from self._terms(node.operands[0], adds=adds)
            yield from self._terms(node.operands[1], adds=adds == (node.symbol == "+"))
        elif node is not None:
            yield node, adds

    def _choice(self, node: When) -> str:
        test = self._cell(node.test)
        unknown = f"{test}={excel.INCOMPLETE}"
        if isinstance(node.test, Numeric) and not node.test.is_activity:
            unknown = f'OR({test}="",{unknown})'
        branches = f"{self._branch(node.then)},{self._branch(node.otherwise)}"
        return f"IF({unknown},{excel.INCOMPLETE},IF(N({test})<>0,{branches}))"

    def _branch(self, node: Expr | None) -> str:
        if node is None:
            return '""'
        if isinstance(node, Constant):
            return excel.arithmetic(node)
        # A missing factor that nothing in its own worksheet waits for is left empty.
        is_factor = isinstance(node, Numeric) and not node.is_activity
        missing = is_factor and self.ask(self.page.evaluate(node).is_filled)
        return excel.copy(self._cell(node), excel.INCOMPLETE if missing else '""')

    def _word(self, node: Word) -> str:
        if isinstance(node.operands[0], Constant):
            return f'"{node.keys}"'
        cell = self._cell(node.operands[0])
        return f'IF(OR(ISNUMBER({cell}),{cell}={excel.INCOMPLETE}),"{node.keys}",{cell}&"")'


def _unless_incomplete(formula: str) -> str:
    return f'IF({formula}={excel.INCOMPLETE},"",{formula})'


def _is_sum(node: Expr) -> bool:
    return type(node) is Operation and node.is_sum_of_terms
