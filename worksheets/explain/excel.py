"""The arithmetic of `values`, as spreadsheet formulas.

A cell holds a number, notation keys, the word "incomplete" or nothing. Every formula is one term or one sum:
its arithmetic first, and then what it gives where there are no numbers. For that it adds up a bit for each
word that it finds, and looks the total up in one of the `OUTCOMES`. No function is newer than Excel 2007.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Final

from worksheets.columns import Numeric
from worksheets.explain.formulas import Writer
from worksheets.expressions import Constant, Expr, Operation
from worksheets.values import INCOMPLETE_WORD, KEYS, NOTATION_KEYS, Value, plain_text

#: The workbook defines the names `key_words`, `key_patterns` and `key_bits` for these.
WORDS: Final = (*NOTATION_KEYS, INCOMPLETE_WORD)
#: COUNTIF ignores case, and "incomplete" has a c. Among sorted keys, C comes first.
PATTERNS: Final = tuple("C*" if word == "C" else f"*{word}*" for word in WORDS)
BITS: Final = tuple(1 << at for at in range(len(WORDS)))
INCOMPLETE: Final = f'"{INCOMPLETE_WORD}"'
_LONGEST_CONCATENATION: Final = 8


def _keys(bits: int) -> str:
    return Value(0.0, bits & KEYS).keys


#: The workbook defines each name as a list, with the outcome for every total of bits.
OUTCOMES: Final[dict[str, Callable[[int], str | float]]] = {
    "in_term": lambda bits: _keys(bits) or INCOMPLETE_WORD,
    "in_spare_factor": _keys,
    "times_zero": lambda bits: _keys(bits) or 0,
    "in_sum": lambda bits: INCOMPLETE_WORD if bits > KEYS else _keys(bits),
    "in_sum_with_unused": lambda bits: INCOMPLETE_WORD if bits > KEYS else _keys(bits) or 0,
    "in_sum_of_factors": lambda bits: _keys(bits) if 0 < bits <= KEYS else INCOMPLETE_WORD,
    "in_spare_sum": lambda bits: _keys(bits) if bits <= KEYS else "",
}


class _Arithmetic(Writer):
    symbols = {symbol: symbol for symbol in "+-*/^"}

    def constant(self, value: float) -> str:
        return plain_text(value).upper()

    def function(self, name: str, arguments: list[str]) -> str:
        if name == "=":
            return f"IF({'='.join(arguments)},1,0)"
        return f"{name.upper()}({','.join(arguments)})"


def arithmetic(formula: Expr) -> str:
    """A formula of operators alone, whose columns have cell addresses for keys."""
    return _Arithmetic().write(formula)


def if_numbers(cells: Sequence[str], then: str, otherwise: str) -> str:
    return f"IF(COUNT({','.join(cells)})={len(cells)},{then},{otherwise})" if cells else then


def copy(cell: str, if_empty: str = '""') -> str:
    """A plain reference would turn an empty cell into 0."""
    return f'IF({cell}="",{if_empty},{cell})'


def term(formula: Expr, *, spare: bool = False, zeros: Sequence[Expr] = ()) -> str:
    """As `values.combine`. Its columns have addresses for keys; an empty one is missing unless an activity.

    A `spare` factor, which nothing waits for, stays empty where it would be incomplete. Any of `zeros` that
    is 0 makes up for a missing factor.
    """
    cells, outcomes = _cells(formula), "in_spare_factor" if spare else "in_term"
    value, lacking = arithmetic(formula), '""' if spare else INCOMPLETE
    if _can_fail(formula):
        value = f"IFERROR({value},{lacking})"
    activities = [cell for cell, column in cells.items() if column.is_activity]
    if len(cells) == 1 and not zeros and not spare:
        [cell] = cells
        if value == cell:
            return copy(cell) if activities else copy(cell, lacking)
        otherwise = f'{cell}&""' if activities else copy(cell, lacking)
        return f"IF(ISNUMBER({cell}),{value},{otherwise})"
    if zeros:
        tests = [if_numbers(list(_cells(zero)), f"{arithmetic(zero)}=0", "FALSE") for zero in zeros]
        outcomes = f"IF({_any(tests)},times_zero,{outcomes})"
    words = _words(list(cells), outcomes)
    if activities:
        empty = _any([f'{cell}=""' for cell in activities])
        words = f'IF({empty},"",{words})'
    return if_numbers(list(cells), value, words)


@dataclass(frozen=True)
class Addend:
    """Cells and ranges that enter a sum in the same way."""

    cells: Sequence[str]
    #: Those that stand for an unused term: while they are 0, they give way to notation keys.
    unused: Sequence[str] = ()
    #: What is done to their sum.
    form: str = "{}"


def total(addends: Sequence[Addend], outcomes: str = "in_sum") -> str:
    """As `values.add`. Nothing if there are no cells."""
    addends = [addend for addend in addends if addend.cells or addend.unused]
    firm = [cell for addend in addends for cell in addend.cells]
    unused = [cell for addend in addends for cell in addend.unused]
    cells = firm + unused
    if not cells:
        return ""
    if len(cells) == 1 and ":" not in cells[0] and addends[0].form == "{}" and outcomes != "in_spare_sum":
        return copy(cells[0], f'"{OUTCOMES[outcomes](0)}"')
    parts = [addend.form.format(f"SUM({','.join([*addend.cells, *addend.unused])})") for addend in addends]
    tests = [f"COUNT({','.join(firm)})>0"] if firm else []
    if unused:
        tests.append(f"SUM({','.join(unused)})<>0")
        outcomes = f"IF(COUNT({','.join(unused)})>0,in_sum_with_unused,{outcomes})"
    return f"IF({_any(tests)},{'+'.join(parts).replace('+-', '-')},{_words(cells, outcomes)})"


def says_none(cell: str) -> str:
    """As `Values.is_nothing`."""
    return _any([f'{cell}="{keys}"' for keys in ("NO", "NA", "NA,NO")])


def stock_change(stocks: Sequence[str], areas: Sequence[str]) -> str:
    """As `expressions.StockChange`: the first stock less the second."""
    now, then = stocks
    nones = [f'{s}="",AND(COUNT({area})=0,{says_none(s)})' for s, area in zip(stocks, areas, strict=True)]
    alone = f"IF(AND(COUNT({now},{then})=1,{_any(nones)}),SUM({now})-SUM({then}),{_words(stocks, 'in_sum')})"
    return if_numbers(stocks, f"{now}-{then}", alone)


def _words(cells: Sequence[str], outcomes: str) -> str:
    if len(cells) <= _LONGEST_CONCATENATION and not any(":" in cell for cell in cells):
        found = f"ISNUMBER(FIND(key_words,{'&'.join(cells)}))"
    else:
        found = f"({'+'.join(f'COUNTIF({cell},key_patterns)' for cell in cells)}>0)"
    return f"INDEX({outcomes},1+SUMPRODUCT({found}*key_bits))"


def _any(tests: Sequence[str]) -> str:
    return tests[0] if len(tests) == 1 else f"OR({','.join(tests)})"


def _cells(formula: Expr) -> dict[str, Numeric]:
    return {leaf.key: leaf for leaf in formula.leaves() if isinstance(leaf, Numeric)}


def _can_fail(node: Expr) -> bool:
    """Whether numbers can give it no result, as in a division by zero."""
    if isinstance(node, Operation) and (
        node.symbol == "^" or (node.symbol == "/" and not isinstance(node.operands[1], Constant))
    ):
        return True
    return any(map(_can_fail, node.operands))
