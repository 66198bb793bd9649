"""Arrays whose cells are each a number, notation keys, empty or incomplete.

A cell is a float and a set of flags. The float is 0 wherever the flags hold no number, so sums need no
mask; it must never be read without its flags.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.uint16]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

NOTATION_KEYS: Final = ("C", "FX", "IE", "NA", "NE", "NO")
KEY_FLAGS: Final = {key: 1 << bit for bit, key in enumerate(NOTATION_KEYS)}
KEYS: Final = 0b111111
_NOTHING: Final = KEY_FLAGS["NO"] | KEY_FLAGS["NA"]
NUMBER: Final = 1 << 6
#: A factor is missing. Beside NUMBER, the float is the part of a sum that is known.
INCOMPLETE: Final = 1 << 7
#: A zero that only says "this optional term is not used". Unlike an entered 0 it gives way to notation
#: keys in a sum, so that an unused term cannot turn a neighbour's NE into 0.
NIL: Final = 1 << 8
#: Only in entered data: the cell holds the word `linked`.
LINKED: Final = 1 << 9
#: Only beside NUMBER, in a total as it is shown: the ledger has an open line that belongs in it.
UNACCOUNTED: Final = 1 << 10
NUMERIC: Final = NUMBER | NIL
#: A figure that is shown with a star.
STARRED: Final = INCOMPLETE | UNACCOUNTED

LINKED_WORD: Final = "linked"
INCOMPLETE_WORD: Final = "incomplete"

_KEY_TEXTS: Final = [",".join(k for k in NOTATION_KEYS if bits & KEY_FLAGS[k]) for bits in range(KEYS + 1)]
_WORD_FLAGS: Final = {text: bits for bits, text in enumerate(_KEY_TEXTS)} | {
    LINKED_WORD: LINKED,
    INCOMPLETE_WORD: INCOMPLETE,
}


def anywhere(mask: Mask) -> bool:
    """`mask.any()`, in a third of its time on arrays as small as a worksheet."""
    return bool(np.count_nonzero(mask))


def everywhere(mask: Mask) -> bool:
    """`mask.all()`, like `anywhere`."""
    return bool(np.count_nonzero(mask) == mask.size)


def _spread(array: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """A copy in that shape, which is quicker both to make and to read than a broadcast view."""
    if array.shape == shape:
        return array
    spread = np.empty(shape, array.dtype)
    spread[...] = array
    return spread


@dataclass(frozen=True, slots=True)
class Value:
    """One cell."""

    amount: float = 0.0
    flags: int = 0

    @classmethod
    def of(cls, plain: float | str | None) -> "Value":
        """From a number, sorted notation keys, `linked` or None."""
        if plain is None:
            return cls()
        return cls(0.0, _WORD_FLAGS[plain]) if isinstance(plain, str) else cls(float(plain), NUMBER)

    @property
    def number(self) -> float | None:
        return self.amount + 0.0 if self.flags & NUMERIC else None  # + 0.0 clears a negative zero

    @property
    def keys(self) -> str:
        return _KEY_TEXTS[self.flags & KEYS]

    @property
    def incomplete(self) -> bool:
        return bool(self.flags & INCOMPLETE)

    @property
    def unaccounted(self) -> bool:
        return bool(self.flags & UNACCOUNTED)

    @property
    def starred(self) -> bool:
        """Whether it is not the whole, for either reason."""
        return bool(self.flags & STARRED)

    @property
    def empty(self) -> bool:
        return not self.flags

    @property
    def plain(self) -> float | str | None:
        """As JSON holds it. A partial sum is a number: read `incomplete` beside it."""
        if self.flags & NUMERIC:
            return self.amount + 0.0
        if self.flags & LINKED:
            return LINKED_WORD
        return INCOMPLETE_WORD if self.incomplete else self.keys or None

    def __str__(self) -> str:
        return plain_text(self.plain)


def plain_text(plain: float | str | None) -> str:
    """A cell as CSV holds it: with a point, at full precision."""
    if plain is None or isinstance(plain, str):
        return plain or ""
    return repr(float(plain)).removesuffix(".0")


@dataclass(frozen=True, slots=True, eq=False)
class Values:
    """An array of cells, usually rows x years. Never changed in place."""

    amounts: Floats
    flags: Flags

    @classmethod
    def empty(cls, shape: int | tuple[int, ...]) -> "Values":
        return cls(np.zeros(shape), np.zeros(shape, np.uint16))

    @classmethod
    def numbers(cls, amounts: Any) -> "Values":
        array = np.asarray(amounts, np.float64)
        return cls(array, np.full(array.shape, NUMBER, np.uint16))

    @classmethod
    def flagged(cls, flags: int) -> "Values":
        """One cell without a number, which broadcasts."""
        return cls(np.zeros(()), np.array(flags, np.uint16))

    @classmethod
    def of(cls, cells: Sequence[float | str | None]) -> "Values":
        amounts = [0.0 if cell is None or isinstance(cell, str) else cell for cell in cells]
        flags = [
            _WORD_FLAGS[cell or ""] if cell is None or isinstance(cell, str) else NUMBER for cell in cells
        ]
        return cls(np.array(amounts, np.float64), np.array(flags, np.uint16))

    @classmethod
    def concat(cls, parts: Sequence["Values"]) -> "Values":
        return cls(np.concatenate([p.amounts for p in parts]), np.concatenate([p.flags for p in parts]))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.flags.shape

    @property
    def is_number(self) -> Mask:
        return self.flags & NUMERIC != 0

    @property
    def is_incomplete(self) -> Mask:
        return self.flags & INCOMPLETE != 0

    @property
    def is_starred(self) -> Mask:
        return self.flags & STARRED != 0

    @property
    def is_nothing(self) -> Mask:
        """The cells whose keys say that there was none."""
        return np.asarray((self.flags & _NOTHING > 0) & (self.flags & (KEYS ^ _NOTHING) == 0))

    @property
    def is_filled(self) -> Mask:
        return self.flags != 0

    def __getitem__(self, index: Any) -> "Values":
        return Values(self.amounts[index], self.flags[index])

    def take(self, places: Indices, axis: int = 0) -> "Values":
        """Those rows, or years. Quicker than indexing."""
        return Values(self.amounts.take(places, axis), self.flags.take(places, axis))

    def at(self, *index: int) -> Value:
        return Value(float(self.amounts[index]), int(self.flags[index]))

    def cells(self) -> list[Value]:
        """Every cell, row by row."""
        return list(map(Value, self.amounts.ravel().tolist(), self.flags.ravel().tolist()))

    def plain(self) -> NDArray[np.object_]:
        """Every cell as `Value.plain` gives it."""
        cells = (self.amounts + 0.0).astype(object)
        for flags in np.unique(self.flags[~self.is_number]).tolist():
            cells[self.flags == flags] = Value(0.0, flags).plain
        return cells

    def spread(self, shape: tuple[int, ...]) -> "Values":
        if self.shape == shape:
            return self
        return Values(_spread(self.amounts, shape), _spread(self.flags, shape))

    def where(self, mask: Mask, other: "Values") -> "Values":
        """These cells where the mask holds, the other's elsewhere."""
        return Values(np.where(mask, self.amounts, other.amounts), np.where(mask, self.flags, other.flags))

    def only(self, mask: Mask) -> "Values":
        """These cells where the mask holds, empty ones elsewhere."""
        if self.shape == mask.shape and everywhere(mask):
            return self
        return self.where(mask, EMPTY)

    def scaled(self, factor: float | Floats) -> "Values":
        amounts = self.amounts * factor
        return Values(amounts, _spread(self.flags, np.shape(amounts)))

    def total(self, axis: int = 0) -> "Values":
        """The sum along an axis, by the rules of `add`."""
        return Values(self.amounts.sum(axis), _settled(np.bitwise_or.reduce(self.flags, axis)))

    def total_by(self, groups: Indices, count: int) -> "Values":
        """The sum of the rows in each of `count` groups, by the rules of `add`."""
        totals = Values.empty((count, *self.shape[1:]))
        if everywhere(groups[1:] > groups[:-1]):  # no group has two rows, as in most links
            totals.amounts[groups], totals.flags[groups] = self.amounts, _settled(self.flags)
        else:
            order = np.argsort(groups, kind="stable")
            cells, sizes = self.take(order), np.bincount(groups)
            [found] = sizes.nonzero()
            starts = (sizes.cumsum() - sizes)[found]
            totals.amounts[found] = np.add.reduceat(cells.amounts, starts)
            totals.flags[found] = _settled(np.bitwise_or.reduceat(cells.flags, starts))
        return totals


EMPTY: Final = Values.flagged(0)
MISSING: Final = Values.flagged(INCOMPLETE)


def _settle(flags: int) -> int:
    if flags & (NUMBER | INCOMPLETE):
        return flags & (NUMBER | INCOMPLETE | UNACCOUNTED)
    return flags & KEYS or flags & NIL


_SETTLED: Final = np.array([_settle(flags) for flags in range(2 * UNACCOUNTED)], np.uint16)


def _settled(union: Any) -> Flags:
    return np.asarray(_SETTLED.take(union))


def add(a: Values, b: Values) -> Values:
    """A sum of activity terms, rows or categories: numbers win, and keys alone give their union."""
    return Values(a.amounts + b.amounts, _settled(a.flags | b.flags))


def combine(operation: Callable[[Floats, Floats], Floats], a: Values, b: Values) -> Values:
    """An operation inside one term: an empty operand, else a key, else a missing factor flows through.

    Zero times a missing factor is zero, so a source that does not occur needs no factor. A result that
    is no finite number, as from a division by zero, is incomplete.
    """
    with np.errstate(all="ignore"):
        amounts = operation(a.amounts, b.amounts)
    finite = np.isfinite(amounts)
    if everywhere(finite) and (quick := _beside_numbers(operation, a, b, amounts)):
        return quick
    either = a.flags | b.flags
    flags = np.where(a.is_number & b.is_number & finite, either & INCOMPLETE | NUMBER, np.uint16(INCOMPLETE))
    for operand in (a, b) if operation is np.multiply else (a,) if operation is np.divide else ():
        zero = (operand.amounts == 0) & ((operand.flags == NUMBER) | (operand.flags == NIL))
        if operation is np.divide:
            zero = zero & ~(b.is_number & (b.amounts == 0))
        if anywhere(zero):
            flags = np.where(zero & (flags != NIL), operand.flags, flags)
    keys = either & KEYS
    flags = (flags * (keys == 0) | keys) * (a.is_filled & b.is_filled)
    return Values(np.where(finite & (flags & NUMBER > 0), amounts, 0.0), np.asarray(flags, np.uint16))


def _beside_numbers(operation: object, a: Values, b: Values, amounts: Floats) -> Values | None:
    """`combine` in its usual case: one operand is all numbers, and the flags of the other carry over."""
    if not anywhere(b.flags != NUMBER):
        numbers, other = b, a
    elif not anywhere(a.flags != NUMBER):
        numbers, other = a, b
    else:
        return None
    if operation is np.multiply:
        if not everywhere(numbers.amounts != 0) and anywhere(other.is_incomplete):
            return None
    elif operation is not np.divide or numbers is not b:
        if anywhere(other.flags > NUMBER):
            return None
        if not everywhere(is_number := other.flags == NUMBER):
            amounts = amounts * is_number
    return Values(np.asarray(amounts), _spread(other.flags, amounts.shape))
