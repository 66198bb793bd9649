"""Approach 1: error propagation, with each input counted once however many results rest on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reporting.key_categories.assessment import net_total
from reporting.key_categories.groups import Group
from reporting.uncertainty.inputs import Input
from reporting.uncertainty.intervals import Interval, Intervals
from reporting.uncertainty.model import Model
from worksheets.results import Result
from worksheets.settings import Settings
from worksheets.values import Floats, Indices, Mask


@dataclass(frozen=True)
class Weighed:
    input: Input
    weight: float


def _sums(keys: Indices, amounts: Floats) -> tuple[Indices, Indices, Floats]:
    """Each distinct key, where it first stands, and the sum of its amounts."""
    found, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return found, firsts, np.bincount(which, amounts, len(found)).astype(float)


class Propagation:
    """`parts` is a mask over the model's parts, such as one of `model.totals`. Amounts are in Gg CO2e."""

    def __init__(self, results: Mapping[str, Result], settings: Settings, years: Sequence[int]) -> None:
        self.model = Model(results, settings, years, unknown=True)
        self.years = self.model.years
        program, self._inputs = self.model.program()
        outputs, self._input, self._slope = program.sensitivities()
        self._part, self._year = np.divmod(outputs, len(years))
        half = self._inputs.shapes["half"][self._input]
        self._known, self._effect = ~np.isnan(half), self._slope * half
        self._variable, self._quantity, self._activity = (
            self._inputs.facts[name][self._input] for name in ("variable", "quantity", "activity")
        )

    def half_widths(self, parts: Mask, *, activity: bool | None = None) -> Floats:
        """Half the 95% interval in each year; if told, from activity data or from factors alone.

        NaN where there are inputs, and the uncertainty of none of them is known.
        """
        mine = parts[self._part] if activity is None else parts[self._part] & (self._activity == activity)
        known, count = np.flatnonzero(mine & self._known), len(self.years)
        keys, _firsts, effects = _sums(self._variable[known] * count + self._year[known], self._effect[known])
        halves = np.sqrt(np.bincount(keys % count, effects**2, count))
        lacks = np.bincount(self._year[mine & ~self._known], minlength=count) > 0
        return np.where(lacks & (halves == 0), np.nan, halves)

    def net(self, parts: Mask) -> Floats:
        return net_total(self.model.values.amounts[parts])

    def percentages(self, groups: Sequence[Group], *, activity: bool | None = None) -> Floats:
        """Groups x years: `half_widths` in per cent of the estimate, and NaN where that is 0."""
        found = np.full((len(groups), len(self.years)), np.nan)
        for at, parts in enumerate(map(self.model.of_group, groups)):
            size = np.abs(self.net(parts))
            np.divide(100 * self.half_widths(parts, activity=activity), size, found[at], where=size > 0)
        return found

    def lacks(self, parts: Mask) -> Mask:
        """The years in which the uncertainty of some input is not known."""
        return np.bincount(self._year[parts[self._part] & ~self._known], minlength=len(self.years)) > 0

    def group_lacks(self, groups: Sequence[Group]) -> Mask:
        """Groups x years."""
        found = [self.lacks(self.model.of_group(group)) for group in groups]
        return np.array(found, bool).reshape(len(groups), len(self.years))

    def trend(self, parts: Mask, base: int, year: int) -> Interval | None:
        """The change since the base year, in per cent of it. None unless both years have a number."""
        if base == year or base not in self.years:
            return None
        first, last = self.years.index(base), self.years.index(year)
        total = self.model.values[parts].total()
        before, after = total.at(first).number, total.at(last).number
        if before is None or after is None or not self.net(parts)[first]:
            return None
        mine = np.flatnonzero(
            parts[self._part] & self._known & ((self._year == first) | (self._year == last))
        )
        weights = np.where(self._year[mine] == last, 1, -after / before) * 100 / before
        half = float(np.linalg.norm(_sums(self._variable[mine], self._effect[mine] * weights)[2]))
        change = 100 * (after - before) / before
        partial = bool(self.lacks(parts)[[first, last]].any())
        incomplete = bool(
            total.is_incomplete[[first, last]].any() or self.model.unlike_base[parts, last].any()
        )
        if partial and not len(mine):
            return Interval(change, None, None, partial, incomplete)
        return Interval(change, change - half, change + half, partial, incomplete)

    def intervals(self, year: int | None = None) -> Intervals:
        """Of every total in every year, and of its trend from the base year to `year`."""
        found = Intervals()
        for code, parts in self.model.totals.items():
            if year and (trend := self.trend(parts, self.model.settings.base_year, year)):
                found.trends[code] = trend
            halves, lacks = self.half_widths(parts).tolist(), self.lacks(parts).tolist()
            for at, value in enumerate(self.model.values[parts].total().cells()):
                known = value.number is not None and not np.isnan(halves[at])
                low, high = (value.amount - halves[at], value.amount + halves[at]) if known else (None, None)
                if not value.empty:
                    found.levels[self.years[at], code] = Interval(
                        value.plain, low, high, lacks[at], value.incomplete
                    )
        return found

    def contributors(self, parts: Mask, year: int) -> list[Weighed]:
        """The inputs by their share of the variance, in per cent."""
        mine = np.flatnonzero(parts[self._part] & self._known & (self._year == self.years.index(year)))
        _variables, firsts, effects = _sums(self._variable[mine], self._effect[mine])
        variance = float((effects**2).sum())
        return self._ranked(mine[firsts], effects**2 * 100 / variance, mine, year) if variance else []

    def lacking(self, parts: Mask, year: int | None = None) -> list[Weighed]:
        """The inputs of unknown uncertainty, by how far each would move the total if it doubled."""
        mine = parts[self._part] & ~self._known
        found = np.flatnonzero(mine if year is None else mine & (self._year == self.years.index(year)))
        return self._ranked(found, self._slope[found], found, year)

    def _ranked(self, entries: Indices, weights: Floats, uses: Indices, year: int | None) -> list[Weighed]:
        """`uses` are all the entries of these quantities, from which each is named."""
        quantities, _firsts, totals = _sums(self._quantity[entries], weights)
        uses = uses[np.lexsort((-np.abs(self._slope[uses]), self._quantity[uses]))]
        inputs = np.split(self._input[uses], np.searchsorted(self._quantity[uses], quantities[1:]))
        return [
            Weighed(self._inputs.described_as_shared(inputs[at].tolist(), year), abs(float(totals[at])))
            for at in np.argsort(-np.abs(totals), kind="stable").tolist()
        ]
