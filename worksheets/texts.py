"""Arrays of text, held as codes into a short list of names."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Strings = NDArray[np.object_]
_Item = TypeVar("_Item", bound=Hashable)


def strings(items: Iterable[object], count: int = -1) -> Strings:
    """An array of Python objects, even where they are tuples."""
    return np.fromiter(items, object, count)


def repeated(item: object, count: int) -> Strings:
    """One object, many times. `np.full` would make a new string for each."""
    array = np.empty(count, object)
    array.fill(item)
    return array


def numbered(items: Sequence[_Item]) -> tuple[NDArray[np.intp], list[_Item]]:
    """Each item's position among the different ones, and those in the order in which they come."""
    index = {item: code for code, item in enumerate(dict.fromkeys(items))}
    return np.fromiter(map(index.__getitem__, items), np.intp, len(items)), list(index)


@dataclass(frozen=True, slots=True, eq=False)
class Texts:
    """Code 0 is always the empty text. An axis of length 1 holds for every row or year."""

    codes: NDArray[np.int32]
    names: tuple[str, ...]

    @classmethod
    def of(cls, items: Iterable[str]) -> "Texts":
        codes, names = numbered(["", *items])
        return cls(codes[1:].astype(np.int32), tuple(names))

    def at(self, row: int, column: int) -> str:
        rows, columns = self.codes.shape
        return self.names[self.codes[row if rows > 1 else 0, column if columns > 1 else 0]]

    def listed(self, places: NDArray[np.intp] | None = None) -> list[str]:
        """Every text, row by row, or those in some places of that list."""
        codes = self.codes.ravel() if places is None else self.codes.take(places)
        return list(map(self.names.__getitem__, codes.tolist()))

    def narrowed(self) -> "Texts":
        """One column wide, if every year has the same texts."""
        first = self.codes[:, :1]
        return self if np.count_nonzero(self.codes != first) else Texts(first, self.names)

    def otherwise(self, other: "Texts") -> "Texts":
        """With the other's texts wherever this one's are empty."""
        renumbered, names = numbered([*self.names, *other.names])
        own, others = renumbered[self.codes], renumbered[len(self.names) :][other.codes]
        return Texts(np.where(own, own, others).astype(np.int32), tuple(names))

    def filled(self, name: str) -> "Texts":
        """With `name` wherever the text is empty."""
        if not name:
            return self
        if len(self.names) == 1:
            return Texts(self.codes + np.int32(1), ("", name))
        return Texts(np.where(self.codes, self.codes, np.int32(len(self.names))), (*self.names, name))


BLANK = Texts(np.zeros((1, 1), np.int32), ("",))


def distinct_cases(columns: Sequence[Texts], count: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Of `count` cells with a text in each column: the first cell of each case, and each cell's case."""
    cases, most = np.zeros(count, np.int64), 1
    for column in columns:
        if most * len(column.names) > 1 << 62:
            cases, most = np.unique(cases, return_inverse=True)[1], count
        cases, most = cases * len(column.names) + column.codes, most * len(column.names)
    _cases, firsts, inverse = np.unique(cases, return_index=True, return_inverse=True)
    return firsts, inverse
