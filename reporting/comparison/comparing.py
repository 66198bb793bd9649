"""Two submissions' results, both in the GWPs of the latest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final

import numpy as np

from reporting.comparison.attribution import Attribution, attribute
from reporting.comparison.reach import Reach
from reporting.comparison.rows import WorksheetDifference
from reporting.tables.row_matching import in_years
from worksheets import values
from worksheets.calculation import Calculation
from worksheets.catalogue import WORKSHEETS, with_upstream
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.facts import Facts
from worksheets.gases import CO2E, GASES
from worksheets.methods.direct import DIRECT
from worksheets.values import Mask, Value, Values

AFOLU: Final = "3"
#: The overview starts from categories such as 3.A.1.
_FIRST_DEPTH: Final = 3
_ROUNDING: Final = 1e-13
_NOT_COMPARED: Final = ("format", "name", "first_year", "last_year")


def percent(previous: object, latest: object) -> float | None:
    """100 (latest - previous) / previous, as Table 8(a) has it. None without two numbers, or from 0."""
    if not (isinstance(previous, float) and isinstance(latest, float) and previous):
        return None
    share = 100 * (latest - previous) / previous
    return share + 0.0 if np.isfinite(share) else None


@dataclass(frozen=True)
class Figures:
    previous: Value
    latest: Value
    difference: Value

    @property
    def percent(self) -> float | None:
        return percent(
            self.previous.number, self.latest.amount if self.difference.amount else self.previous.number
        )


@dataclass(frozen=True)
class Series:
    """Over the years that both submissions have."""

    years: Sequence[int]
    previous: Values
    latest: Values

    @cached_property
    def difference(self) -> Values:
        """A key on one side counts as 0."""
        found = values.add(self.latest, self.previous.scaled(-1))
        rounding = np.abs(found.amounts) <= _ROUNDING * np.abs(self.latest.amounts)
        return Values(np.where(rounding, 0.0, found.amounts), found.flags)

    @cached_property
    def differing_years(self) -> list[int]:
        differs = (self.difference.amounts != 0) | (self.latest.flags != self.previous.flags)
        return [year for year, does in zip(self.years, differs, strict=True) if does]

    def at(self, year: int) -> Figures:
        return Figures(*(v.at(self.years.index(year)) for v in (self.previous, self.latest, self.difference)))

    def size(self, year: int) -> tuple[float, float]:
        """To rank by: the change in that year, and then in all."""
        sizes = np.abs(self.difference.amounts)
        return float(sizes[self.years.index(year)]), float(sizes.sum())


class Comparison:
    def __init__(self, latest: Calculation, previous: Calculation) -> None:
        self.latest, self.previous, self.gwp = latest, previous, latest.settings.gwp
        self.years = [year for year in latest.settings.years if year in previous.settings.years]
        self._facts = [side.facts.grouped(("category", "gas", "worksheet")) for side in (previous, latest)]
        self._worksheets: dict[str, WorksheetDifference] = {}
        self._reaches: dict[str, list[Reach]] = {}

    def _total(self, facts: Facts, gas: str) -> Values:
        return (facts.co2e(self.gwp) if gas == CO2E else facts.values[facts.dim("gas") == gas]).total()

    def _series(self, both: Sequence[Facts], gas: str = CO2E) -> Series:
        old, new = (in_years(self._total(f, gas)[None, :], f.years, self.years)[0] for f in both)
        return Series(self.years, old, new)

    def _under(self, category: str) -> list[Facts]:
        return [facts.under(category) for facts in self._facts]

    def _names(self, category: str, dimension: str) -> set[str]:
        return {name for facts in self._under(category) for name in facts.dim(dimension)}

    def series(self, category: str, gas: str = CO2E) -> Series:
        return self._series(self._under(category), gas)

    def whole_series(self, category: str) -> list[tuple[Sequence[int], Values]]:
        """The previous and the latest, each over all its own years."""
        return [(facts.years, self._total(facts, CO2E)) for facts in self._under(category)]

    @cached_property
    def categories(self) -> list[str]:
        """Those with facts in either, at every level."""
        used = {above for facts in self._facts for code in facts.dim("category") for above in lineage(code)}
        return [code for code in CATEGORIES if code in used]

    def totals(self, category: str) -> Iterator[tuple[str, str, Series]]:
        """Every category from this one down, in CO2e and by gas."""
        for code in (code for code in self.categories if within(code, category)):
            gases = self._names(code, "gas")
            yield from (
                (code, gas, self.series(code, gas)) for gas in (CO2E, *GASES) if gas in {CO2E, *gases}
            )

    def ranking(self, category: str, year: int) -> list[tuple[str, Series]]:
        """What a category is made of, the largest change first. Its own code is its undivided part."""
        depth = max(_FIRST_DEPTH, len(lineage(category)) + 1)
        both = self._under(category)
        cut = [np.array([lineage(code)[:depth][-1] for code in f.dim("category")], object) for f in both]
        codes = [code for code in CATEGORIES if any(code in each for each in map(set, cut))]
        found = [
            (code, self._series([f.select(own == code) for f, own in zip(both, cut, strict=True)]))
            for code in codes
        ]
        return sorted(found, key=lambda line: line[1].size(year), reverse=True)

    def reporting_in(self, category: str) -> list[str]:
        names = self._names(category, "worksheet")
        return [name for name in WORKSHEETS if name in names]

    def worksheet_series(self, category: str, name: str) -> Series:
        return self._series([facts.select(facts.dim("worksheet") == name) for facts in self._under(category)])

    def worksheet(self, name: str) -> WorksheetDifference:
        if name not in self._worksheets:
            new, old = (side.results.get(name) for side in (self.latest, self.previous))
            self._worksheets[name] = WorksheetDifference(WORKSHEETS[name], new, old, self.years)
        return self._worksheets[name]

    def causes(self, name: str, category: str) -> dict[str, Mask]:
        """For each of a worksheet's columns, the rows in which it differs and the category rests on it."""
        if category not in self._reaches:
            self._reaches[category] = [Reach(side.results, category) for side in (self.latest, self.previous)]
        return self.worksheet(name).causes(*self._reaches[category])

    def rows(self, name: str, category: str) -> list[int]:
        """Those that differ, and report in the category or feed it. The sector has all but other sectors'."""
        difference = self.worksheet(name)
        if category == AFOLU and name != DIRECT.id:
            concerned = difference.differs
        else:
            causes = self.causes(name, category).values()
            concerned = np.any([difference.differs & difference.reporting(category), *causes], 0)
        return list(np.flatnonzero(concerned).tolist())

    def differing(self, category: str) -> Iterator[tuple[WorksheetDifference, list[int]]]:
        """Each worksheet that has such `rows`."""
        related = WORKSHEETS if category == AFOLU else with_upstream(self.reporting_in(category))
        held = {*self.latest.results, *self.previous.results}.intersection(related)
        for name in (name for name in WORKSHEETS if name in held):
            if rows := self.rows(name, category):
                yield self.worksheet(name), rows

    def attribution(self, category: str) -> Attribution:
        """Whole for this category and those below it."""
        results = (self.latest.results, self.previous.results)
        return attribute(*results, self.years, self.gwp, self.reporting_in(category))

    def settings(self) -> list[tuple[str, Any, Any]]:
        """Each setting that differs, with its previous and latest value."""
        old, new = (
            {
                **{key: value for key, value in settings.as_dict().items() if key != "selectors"},
                **settings.selectors,
                "years": list(settings.years),
            }
            for settings in (self.previous.settings, self.latest.settings)
        )
        keys = (key for key in old | new if key not in _NOT_COMPARED)
        return [(key, old.get(key), new.get(key)) for key in keys if old.get(key) != new.get(key)]
