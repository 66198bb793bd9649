"""What a table's cell can hold, and the arithmetic between cells."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import reduce
from typing import Final

import numpy as np

from worksheets import values
from worksheets.values import INCOMPLETE, KEY_FLAGS, KEYS, NUMBER, Floats, Indices, Mask, Value, Values

NO_FACTS: Final[Indices] = np.empty(0, np.intp)
#: Below this share of two sums, their difference is only rounding.
_ROUNDING: Final = 1e-11


@dataclass(frozen=True, slots=True, eq=False)
class Figure:
    """One cell in every year of the inventory, or a single value that holds for all."""

    values: Values
    #: The positions of the facts behind it, in its context.
    facts: Indices = field(default_factory=lambda: NO_FACTS)
    #: The years in which it would disclose confidential numbers; None for never.
    secret: Mask | None = None
    #: Rows behind it that have no facts, as worksheet id and uid.
    rows: tuple[tuple[str, str], ...] = ()
    #: For a ratio: the years in which there is something to divide, and nothing to divide it by.
    undivided: Mask | None = None
    #: What confidential rows add to a sum. Read it as `confidential_amounts`.
    confidential_part: Floats | None = None
    #: The years in which it is secret, but the difference of two figures that are not.
    derivable: Mask | None = None

    @classmethod
    def of(cls, plain: float | str | None) -> "Figure":
        """A number, sorted notation keys or nothing, in every year."""
        return cls(Values.of([plain]))

    @property
    def confidential_amounts(self) -> Floats:
        """How much of it is confidential: all of a secret figure, and part of a total."""
        part = 0.0 if self.confidential_part is None else self.confidential_part
        return np.where(_secret(self), self.values.amounts, part)

    def is_secret(self, position: int) -> bool:
        return bool(_secret(self.at(position)).any())

    def hidden_with(self, other: "Figure") -> "Figure":
        """Secret also in the years in which the other is."""
        if other.secret is None or self is BLANK:
            return self
        return replace(self, secret=_secret(self) | other.secret)

    def holding(self, cells: Values) -> "Figure":
        """Other values that rest on the same facts."""
        return Figure(cells, self.facts, self.secret, self.rows, self.undivided, None, self.derivable)

    def _scaled(self, cells: Values, factor: float | Floats | Mask) -> "Figure":
        """`cells` are its values times the factor."""
        part = None if self.confidential_part is None else self.confidential_part * factor
        return Figure(cells, self.facts, self.secret, self.rows, self.undivided, part, self.derivable)

    def __mul__(self, factor: float | Floats) -> "Figure":
        return self if self is BLANK else self._scaled(self.values.scaled(factor), factor)

    def __truediv__(self, divisor: float) -> "Figure":
        """A change of unit. To divide by another figure, use `ratio`."""
        if self is BLANK:
            return self
        return self._scaled(Values(self.values.amounts / divisor, self.values.flags), 1 / divisor)

    def __neg__(self) -> "Figure":
        return self * -1.0

    def __add__(self, other: "Figure") -> "Figure":
        """Numbers win, and keys alone give their union."""
        if self is BLANK or other is BLANK:
            return other if self is BLANK else self
        found = _from_both(values.add(self.values, other.values), self, other)
        if found.secret is None:
            return found
        part = self.confidential_amounts + other.confidential_amounts
        return replace(found, secret=found.secret & ~self._public & ~other._public, confidential_part=part)

    def __sub__(self, other: "Figure") -> "Figure":
        """A key or an empty cell on one side counts as 0. Confidential if either side is, and where the
        two differ only in their confidential rows.
        """
        found = _from_both(values.add(self.values, other.values.scaled(-1.0)), self, other)
        if found.secret is None:
            return found
        ours, theirs = self.confidential_amounts, other.confidential_amounts
        part, size = ours - theirs, np.abs(self.values.amounts) + np.abs(other.values.amounts)
        alone = np.abs(part) > _ROUNDING * (np.abs(ours) + np.abs(theirs))
        alone = alone & (np.abs(found.values.amounts - part) <= _ROUNDING * size)
        derivable = alone & ~found.secret
        return replace(found, secret=found.secret | alone, confidential_part=part, derivable=derivable)

    @property
    def _public(self) -> Mask:
        counts = self.values.amounts != 0
        return np.asarray(counts if self.secret is None else counts & ~self.secret)

    def at(self, position: int) -> "Figure":
        """The year at that position of the context's years, as a single value."""
        if self.values.shape == (1,):
            return self
        one = slice(position, position + 1 or None)
        if self.secret is None:
            return Figure(self.values[one], self.facts, None, self.rows)
        part = self.confidential_amounts[one]
        return Figure(self.values[one], self.facts, self.secret[one], self.rows, confidential_part=part)

    def only(self, years: Mask) -> "Figure":
        """Empty in the other years."""
        return self._scaled(self.values.only(years), years)

    def where(self, years: Mask, other: "Figure") -> "Figure":
        """This figure in those years, and the other in the rest."""
        found = _from_both(self.values.where(years, other.values), self, other)
        if found.secret is None:
            return found
        part = np.where(years, self.confidential_amounts, other.confidential_amounts)
        return replace(found, secret=np.where(years, _secret(self), _secret(other)), confidential_part=part)

    def otherwise(self, other: "Figure") -> "Figure":
        """The other figure in the years where this has no number and the other has one, or this is empty."""
        if self is BLANK or other is BLANK:
            return other if self is BLANK else self
        return self.where(self.values.is_number | self.values.is_filled & ~other.values.is_number, other)

    def value(self, position: int) -> Value:
        return self.at(position).values.at(0)


#: No facts and no value.
BLANK: Final = Figure(Values.empty(1))


def secret_years(cells: Values, confidential: Mask) -> Mask:
    """The years in which confidential rows alone make the sum of these rows."""
    return np.asarray(cells.is_number[confidential].any(0) & ~cells.amounts[~confidential].any(0))


def sum_of_rows(
    cells: Values,
    confidential: Mask | None,
    facts: Indices = NO_FACTS,
    rows: tuple[tuple[str, str], ...] = (),
) -> Figure:
    """From rows x years, and the rows that are marked."""
    if confidential is None or not confidential.any():
        return Figure(cells.total(), facts, rows=rows)
    part = cells.amounts[confidential].sum(0)
    return Figure(cells.total(), facts, secret_years(cells, confidential), rows, confidential_part=part)


def _secret(figure: Figure) -> Mask:
    return np.zeros(1, bool) if figure.secret is None else figure.secret


def _from_both(cells: Values, a: Figure, b: Figure) -> Figure:
    """The positions may repeat; a built table lists each once."""
    facts = (
        np.concatenate((a.facts, b.facts))
        if len(a.facts) and len(b.facts)
        else max(a.facts, b.facts, key=len)
    )
    secret = None
    if a.secret is not None or b.secret is not None:
        secret = np.broadcast_to(_secret(a) | _secret(b), cells.shape)
    return Figure(cells, facts, secret, a.rows + b.rows)


def total(figures: Iterable[Figure]) -> Figure:
    """Their sum, added in pairs so that thousands of them stay cheap."""
    listed = [figure for figure in figures if figure is not BLANK]
    while len(listed) > 1:
        listed = [reduce(Figure.__add__, listed[at : at + 2]) for at in range(0, len(listed), 2)]
    return listed[0] if listed else BLANK


def largest(figures: Iterable[Figure]) -> Figure:
    """In each year the largest number; where there is none, the keys."""
    listed = [figure for figure in figures if figure is not BLANK]
    if len(listed) < 2:
        return listed[0] if listed else BLANK
    shape = (1, max(figure.values.shape[0] for figure in listed))
    stack = Values.concat([figure.values.spread(shape) for figure in listed])
    cells, is_largest = largest_rows(stack, np.zeros(len(listed), np.intp), 1)
    found = reduce(lambda a, b: _from_both(cells[0], a, b), listed)
    if found.secret is None:
        return found
    secrets = np.array([np.broadcast_to(_secret(figure), shape[1]) for figure in listed])
    return replace(found, secret=(secrets & is_largest).any(0))


def largest_rows(rows: Values, groups: Indices, count: int) -> tuple[Values, Mask]:
    """Each group's largest number in each year, or else its keys; and the cells that are the largest."""
    cells = rows.total_by(groups, count)
    shared = np.flatnonzero(np.bincount(groups, minlength=count)[groups] > 1)
    numbers = np.where(rows.is_number, rows.amounts, -np.inf)
    most = np.full(cells.shape, -np.inf)
    np.maximum.at(most, groups[shared], numbers[shared])
    np.copyto(cells.amounts, most, where=np.isfinite(most))
    is_largest = numbers == cells.amounts[groups]
    if cells.is_incomplete.any():
        cells.flags[any_by(is_largest & ~rows.is_incomplete, groups, count)] = NUMBER
    return cells, is_largest


def any_by(marks: Mask, groups: Indices, count: int) -> Mask:
    found = np.zeros((count, marks.shape[1]), bool)
    rows, years = np.nonzero(marks)
    found[groups[rows], years] = True
    return found


def ratio(above: Figure, below: Figure, factor: float = 1.0) -> Figure:
    """`factor` x above / below. With no denominator or with keys: empty or the key, never NaN, inf or 0."""
    if above is BLANK:
        return BLANK
    a, b = above.values, below.values
    with np.errstate(all="ignore"):
        amounts = a.amounts / b.amounts * factor
    known = a.is_number & b.is_number & np.isfinite(amounts)
    gap = (a.flags | b.flags) & INCOMPLETE
    keys = np.where(a.flags & KEYS, a.flags, b.flags) & KEYS
    flags = np.where(known, gap | NUMBER, np.where(keys, keys, gap * b.is_filled)) * a.is_filled
    found = _from_both(Values(np.where(known, amounts, 0.0), flags.astype(np.uint16)), above, below)
    if above.derivable is not None:
        found = replace(found, derivable=above.derivable & ~_secret(below))
    undivided = (a.amounts != 0) & ~known & (b.flags & KEY_FLAGS["IE"] == 0)
    return replace(found, undivided=undivided) if undivided.any() else found


class Shading(Enum):
    SHADED = "shaded"


#: A cell that has no meaning in its row.
SHADED: Final = Shading.SHADED


@dataclass(frozen=True)
class Words:
    """A text for each year of the context. With a worksheet, the page lets people edit it in place."""

    texts: Sequence[str]
    worksheet: str = ""
    keys: Mapping[str, str] = field(default_factory=dict)
    column: str = ""
    #: The years in which an amount in the text may be confidential.
    secret: Mask | None = None


#: A plain `str` is text. Notation keys are `Figure.of("NA")`.
Content = Figure | Words | Shading | str | None
