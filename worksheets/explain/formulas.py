"""Writes a formula out: with symbols for a column head, with numbers for a trace, or for Excel."""

import math
from collections.abc import Callable

from worksheets.columns import Numeric
from worksheets.expressions import Constant, Either, Entered, Expr, Negation, Operation, When, Word
from worksheets.i18n import gettext as _
from worksheets.series import Unbroken
from worksheets.values import plain_text

_PRECEDENCE = {"=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
_NEGATION = 2
_ATOM = 9


class Writer:
    """Writes with symbols. Subclasses say how columns, choices and operators look elsewhere."""

    symbols = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "^": "^", "=": " = "}

    def __init__(self, column: Callable[[Numeric], str] = lambda column: column.key) -> None:
        self.column = column

    def write(self, formula: Expr) -> str:
        return self._written(formula)[0]

    def constant(self, value: float) -> str:
        return {1e-3: "10⁻³", 1e-6: "10⁻⁶", math.log(2): "ln(2)"}.get(value) or plain_text(value)

    def function(self, name: str, arguments: list[str]) -> str:
        return f"{name}({', '.join(arguments)})"

    def branch(self, choice: Either) -> Expr | str:
        """The formula to write in place of a choice, or its text."""
        parts = [self.write(branch) for branch in choice.operands]
        if isinstance(choice.condition, Entered) and len(parts) == 2:
            said = _("%(then)s if %(column)s is entered, else %(otherwise)s")
            return said % {"then": parts[0], "column": choice.condition.column.key, "otherwise": parts[1]}
        if isinstance(choice, When) and len(parts) == 1:
            return _("%(then)s if %(test)s") % {"then": parts[0], "test": self.write(choice.test)}
        if isinstance(choice, When):
            said = _("%(then)s if %(test)s, else %(otherwise)s")
            return said % {"then": parts[0], "test": self.write(choice.test), "otherwise": parts[1]}
        return _(" or ").join(parts)

    def word(self, word: Word) -> str:
        return word.keys

    def beyond(self, node: Expr) -> str:
        """A function of other rows or years."""
        return self.function(node.symbol, [self.write(operand) for operand in node.operands])

    def _written(self, node: Expr) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        if isinstance(node, Numeric):
            text = self.column(node)
            return text, 0 if text.startswith(("-", "−")) else _ATOM
        if isinstance(node, Unbroken):
            return self._written(node.operands[0])
        if node.reads_beyond:
            return self.beyond(node), _ATOM
        if isinstance(node, Constant):
            return self.constant(node.value), _ATOM if node.value >= 0 else 0
        if isinstance(node, Word):
            return self.word(node), _ATOM
        if isinstance(node, Either):
            branch = self.branch(node)
            return (branch, 0) if isinstance(branch, str) else self._written(branch)
        if isinstance(node, Negation) and isinstance(node.operands[0], Negation):
            return self._written(node.operands[0].operands[0])
        if isinstance(node, Negation):
            # Excel negates before it raises to a power, so a power is bracketed too.
            return self.symbols["-"].strip() + self._operand(node.operands[0], _ATOM), _NEGATION
        if isinstance(node, Operation) and node.symbol in self.symbols:
            binds = _PRECEDENCE[node.symbol]
            left = self._operand(node.operands[0], binds + (node.symbol == "^"))
            return left + self.symbols[node.symbol] + self._operand(node.operands[1], binds + 1), binds
        if not node.operands:
            return node.symbol, _ATOM
        return self.function(node.symbol, [self.write(operand) for operand in node.operands]), _ATOM

    def _operand(self, node: Expr, least: int) -> str:
        text, binds = self._written(node)
        return text if binds >= least else f"({text})"


def formula_text(formula: Expr) -> str:
    """With the columns' symbols: `M × EF`."""
    return Writer().write(formula)
