"""Finds the filled figures that no longer follow from what they were worked out from.

Each fill is repeated on the series as it now stands. So it does not matter what changed the series, and
files are judged like a stored submission.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np

from worksheets.columns import Bounds, Numeric
from worksheets.dataset import Row
from worksheets.faults import InputError
from worksheets.marks import METHODS_WITH_REFERENCE, PREFIX, Basis, basis_key, digest_of
from worksheets.results import Origin, Result
from worksheets.splicing import TREND_YEARS, splice
from worksheets.years import ALL

Entries = Mapping[int, float | str]
#: Given a column's key: the keys and the entries of each of the worksheet's rows.
SeriesFinder = Callable[[str], Iterable[tuple[Mapping[str, str], Entries]]]


@dataclass(frozen=True)
class StaleFill:
    """The cells of one series that one fill gave, and that it would now give otherwise."""

    method: str
    #: With the second series as it now stands.
    basis: Basis
    #: By year, what the method now gives; None if nothing, or if that cannot be told.
    figures: dict[int, float | None]

    def runs(self) -> list["StaleFill"]:
        """In runs of consecutive years, so that filling one again touches no other cell."""
        runs = groupby(enumerate(self.figures.items()), lambda pair: pair[1][0] - pair[0])
        return [replace(self, figures=dict(cell for _at, cell in run)) for _start, run in runs]


def stale_fills(
    entries: Entries, marks: Mapping[int, tuple[str, str]], bounds: Bounds, find_series: SeriesFinder
) -> list[StaleFill]:
    """`marks` has the method and the basis of each filled year."""
    fills: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for year, mark in sorted(marks.items()):
        if isinstance(figure := entries.get(year), float):
            fills[mark][year] = figure
    entered = {
        year: cell for year, cell in entries.items() if not (year in marks and isinstance(cell, float))
    }
    stale = []
    for (method, text), filled in fills.items():
        basis = _with_current_source(Basis.parse(text), find_series)
        if figures := _differing(method, basis, entered, filled, bounds):
            stale.append(StaleFill(method, basis, figures))
    return stale


def _with_current_source(basis: Basis, find_series: SeriesFinder) -> Basis:
    if not basis.source_column:
        return basis
    candidates = [
        ({name: key for name, key in keys.items() if key}, numbers_in(entries))
        for keys, entries in find_series(basis.source_column)
    ]
    same_row = [one for one in candidates if one[0] == basis.source_keys]
    renamed = [one for one in candidates if one[1] == basis.reference]
    keys, figures = next(iter(same_row or renamed), (basis.source_keys, {}))
    return replace(basis, source_keys=keys, reference=figures)


def _differing(
    method: str, basis: Basis, entered: Entries, filled: Mapping[int, float], bounds: Bounds
) -> dict[int, float | None]:
    if method in METHODS_WITH_REFERENCE and not (basis.reference or basis.source_column):
        changed = basis.entered_digest not in ("", digest_of(numbers_in(entered)))
        return dict.fromkeys(filled if changed else ())

    def repeated(trend_years: int) -> dict[int, float | None]:
        figures: dict[int, float] = {}
        with suppress(InputError):
            result = splice(
                method, entered, filled, bounds, reference=basis.reference, trend_years=trend_years
            )
            figures = result.filled
        return {
            year: figures.get(year)
            for year, figure in filled.items()
            if year not in figures or not math.isclose(figure, figures[year], rel_tol=1e-9, abs_tol=1e-12)
        }

    differing = repeated(basis.trend_years or TREND_YEARS)
    if differing and method == "extrapolation" and not basis.trend_years:
        # The mark does not say how long its trend was, so any length will do.
        for count in range(2, len(entered) + 1):
            differing = {year: differing[year] for year in differing.keys() & repeated(count).keys()}
    return dict(sorted(differing.items()))


def numbers_in(entries: Entries) -> dict[int, float]:
    return {year: cell for year, cell in entries.items() if isinstance(cell, float)}


def entries_of(row: Row, key: str, years: Iterable[int]) -> dict[int, float | str]:
    """What holds in each of these years, and in any earlier year that has a line."""
    cells = row.cells.get(key, {})
    every = dict.fromkeys(years, cells[ALL]) if ALL in cells else {}
    return every | {int(slot): cell for slot, cell in cells.items() if slot.isdecimal()}


def entries_in_result(result: Result, row: int, key: str) -> Entries:
    if key not in result.origins:
        return {}
    places = np.flatnonzero(result.origins[key][row] == Origin.ENTERED).tolist()
    cells = {result.years[at]: result.values[key].at(row, at).plain for at in places}
    return {year: cell for year, cell in cells.items() if cell is not None}


def finder_in_result(result: Result) -> SeriesFinder:
    return cache(
        lambda key: [(result.keys_of(at), entries_in_result(result, at, key)) for at in range(len(result))]
    )


def finder_in_rows(rows: Sequence[Row], years: Sequence[int]) -> SeriesFinder:
    return cache(lambda key: [(row.keys, entries_of(row, key, years)) for row in rows])


def stale_fills_in_row(
    row: Row, column: Numeric, years: Sequence[int], find_series: SeriesFinder
) -> list[StaleFill]:
    methods, bases = row.cells.get(PREFIX + column.key, {}), row.cells.get(basis_key(column.key), {})
    marks = {int(s): (str(method), str(bases.get(s, ""))) for s, method in methods.items() if s.isdecimal()}
    return stale_fills(entries_of(row, column.key, years), marks, column.bounds, find_series) if marks else []
