"""Finds one submission's rows and years in another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from worksheets.results import Result
from worksheets.values import Indices, Values


def match_rows(own: Result, other: Result | None) -> Indices:
    """For each of its rows, the other's row with the same uid, else the same keys, else -1."""
    found = np.full(len(own), -1, np.intp)
    if other is None:
        return found
    by_uid = {uid: row for row, uid in enumerate(other.uids) if uid}
    found[:] = [by_uid.get(uid, -1) for uid in own.uids]
    taken = set(found.tolist())
    by_keys = {_identity(other, row): row for row in range(len(other)) if row not in taken}
    for row in np.flatnonzero(found < 0).tolist():
        found[row] = by_keys.pop(_identity(own, row), -1)
    return found


def _identity(result: Result, row: int) -> frozenset[tuple[str, str]]:
    return frozenset((name, key[row]) for name, key in result.keys.items() if key[row])


class Alignment:
    """Takes arrays of rows x `own_years` to other rows and years. What they lack is zero, or empty."""

    def __init__(self, rows: Indices, own_years: Sequence[int], years: Sequence[int]) -> None:
        place = {year: at for at, year in enumerate(own_years)}
        columns = np.array([place.get(year, -1) for year in years], np.intp)
        self._index = np.ix_(rows, columns)
        self._found = (rows >= 0)[:, None] & (columns >= 0)

    def array(self, cells: NDArray[Any]) -> NDArray[Any]:
        if not self._found.any():
            return np.zeros(self._found.shape, cells.dtype)
        return np.where(self._found, cells[self._index], cells.dtype.type(0))

    def values(self, cells: Values) -> Values:
        return Values(self.array(cells.amounts), self.array(cells.flags))


def in_years(series: Values, own_years: Sequence[int], years: Sequence[int]) -> Values:
    return Alignment(np.arange(series.shape[0]), own_years, years).values(series)


def texts_of(result: Result, key: str, alignment: Alignment) -> NDArray[np.object_]:
    """A text column; empty where the row does not exist."""
    texts = result.texts.get(key)
    codes = result.present * (texts.codes if texts else np.int32(0))
    return np.array(texts.names if texts else ("",), object)[alignment.array(codes)]
