"""The worksheet rows behind a table's figures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from worksheets.facts import ROUTING, Facts
from worksheets.results import Result
from worksheets.values import Value

#: A fact's dimensions, as `Built.facts_behind` gives them.
Fact = Mapping[str, Any]
_CASE = ("row", "category", "gas")


@dataclass(frozen=True)
class Contribution:
    """What one row gives to one category and gas in one year. A row without facts has neither."""

    result: Result
    row: int
    category: str = ""
    gas: str = ""
    value: Value | None = None
    #: The positions of the worksheet's reports that it sums.
    reports: tuple[int, ...] = ()

    @property
    def uid(self) -> str:
        return str(self.result.uids[self.row])

    @property
    def keys(self) -> dict[str, str]:
        return self.result.keys_of(self.row)

    @property
    def label(self) -> str:
        return self.result.worksheet.row_label(self.keys)


def contributions(facts: Sequence[Fact], results: Mapping[str, Result], year: int) -> list[Contribution]:
    """The rows of these facts that are not empty in that year, by gas and then the largest first."""
    found = []
    for name, result in results.items():
        own = _matching(result.facts, [fact for fact in facts if fact["worksheet"] == name])
        reports = defaultdict(list)
        for *case, report in zip(*map(own.dim, (*_CASE, "report")), strict=True):
            reports[tuple(case)].append(report)
        own = own.grouped(_CASE)
        if len(own) and year in own.years:
            cells = own.values[:, own.years.index(year)].cells()
            for row, category, gas, value in zip(*map(own.dim, _CASE), cells, strict=True):
                if not value.empty:
                    summed = tuple(reports[row, category, gas])
                    found.append(Contribution(result, row, category, gas, value, summed))
    return sorted(found, key=lambda c: (c.gas, -abs(c.value.amount) if c.value else 0))


def row_reference(result: Result, row: int) -> str:
    """Its uid. A calculated row, such as a land area, has none, and goes by its position."""
    return str(result.uids[row]) or f"#{row}"


def rows_by_uid(
    rows: Iterable[Sequence[str]], results: Mapping[str, Result], year: int
) -> Iterator[Contribution]:
    """Those of these rows, each a worksheet's id and a uid, that exist in that year."""
    wanted = set(map(tuple, rows))
    for result in results.values():
        if year in result.years:
            present = np.flatnonzero(result.present[:, result.years.index(year)]).tolist()
            yield from (Contribution(result, row) for row in present if _is_wanted(result, row, wanted))


def _is_wanted(result: Result, row: int, wanted: set[tuple[str, ...]]) -> bool:
    """An empty uid stands for all the rows that have none."""
    name = result.worksheet.id
    return (name, result.uids[row]) in wanted or (name, row_reference(result, row)) in wanted


def _matching(own: Facts, facts: Sequence[Fact]) -> Facts:
    """A grouped fact stands for all with its routing; any other for one report of one row."""
    grouped = {tuple(fact.get(name, "") for name in ROUTING) for fact in facts if fact.get("row", "") == ""}
    single = {(fact["row"], fact["report"]) for fact in facts if fact.get("row", "") != ""}
    cases = zip(*(own.dim(name) for name in ROUTING), strict=True)
    places = zip(own.dim("row"), own.dim("report"), strict=True)
    return own.select(
        np.array([c in grouped or p in single for c, p in zip(cases, places, strict=True)], bool)
    )
