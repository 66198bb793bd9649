"""Some of an inventory's facts, and the figures that they give."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from reporting.tables.figures import BLANK, Figure, Words, ratio, sum_of_rows, total
from reporting.tables.stacks import stack_of
from worksheets import values
from worksheets.categories import within
from worksheets.ledger.marks import marked
from worksheets.results import Result
from worksheets.sectors import LULUCF, MEMO
from worksheets.texts import Texts, distinct_cases
from worksheets.values import Indices, Mask, Values

if TYPE_CHECKING:
    from reporting.tables.context import Context

#: One name, a tuple of names, or a test of the name.
Wanted = str | Collection[str] | Callable[[str], bool]


class Selection:
    """Its dimensions are those of `Facts` (write `origin` for `from`), any key of a worksheet that the table
    reads, and the routes: `crt` (the code), `crt_table` and `crt_sector`, and likewise for `afolu` and `crf`.
    """

    __slots__ = ("_co2e", "_sum", "context", "index", "missing")

    def __init__(self, context: "Context", index: Indices, missing: "Selection | None" = None) -> None:
        self.context, self.index = context, index
        #: The ledger's open lines that meet the same conditions, and so mark its sums.
        self.missing = missing or None
        self._sum: Figure | None = None
        self._co2e: Figure | None = None

    def __len__(self) -> int:
        return len(self.index)

    def __or__(self, other: "Selection") -> "Selection":
        ours, theirs = self.missing, other.missing
        missing = ours | theirs if ours and theirs else ours or theirs
        return Selection(self.context, np.union1d(self.index, other.index), missing)

    def __sub__(self, other: "Selection") -> "Selection":
        missing = self.missing - other.missing if self.missing and other.missing else self.missing
        return Selection(self.context, np.setdiff1d(self.index, other.index, assume_unique=True), missing)

    def _kept(self, mask: Mask, missing: "Selection | None") -> "Selection":
        index = self.index[mask[self.index]]
        is_same = len(index) == len(self.index) and missing is self.missing
        return self if is_same else Selection(self.context, index, missing)

    def marked_like(self, other: "Selection") -> "Selection":
        """For facts that were picked by hand: with the open lines of a selection by conditions."""
        return Selection(self.context, self.index, other.missing) if other.missing else self

    def where(self, **wanted: Wanted) -> "Selection":
        """The facts that meet every condition."""
        found = self
        for name, names in wanted.items():
            missing = found.missing.where(**{name: names}) if found.missing else None
            found = found._kept(self.context.matching(name, names), missing)
        return found

    def without(self, **wanted: Wanted) -> "Selection":
        """All but the facts that meet every condition."""
        return self - self.where(**wanted)

    def under(self, code: str, scheme: str = "afolu") -> "Selection":
        """The facts routed to a code of that scheme, or below it."""
        names = frozenset(name for name in self.context.dimension(scheme).names if within(name, code))
        missing = self.missing.under(code, scheme) if self.missing else None
        return self._kept(self.context.matching(scheme, names), missing)

    def national(self, scheme: str, *, lulucf: bool = True) -> "Selection":
        """What counts in the national total: no memo items, and LULUCF as the scheme draws it."""
        return self.without(**{f"{scheme}_sector": (MEMO,) if lulucf else (MEMO, LULUCF)})

    def unmeasured(self) -> "Selection":
        """Those that have an emission and no activity data, in any year."""
        series = self.context.series
        lacking = (series.values.amounts[self.index] != 0) & (series.activity.amounts[self.index] == 0)
        return Selection(self.context, self.index[lacking.any(1)])

    def split(self, *names: str) -> list[tuple[tuple[str, ...], "Selection"]]:
        """A selection for each combination of these dimensions, sorted by name."""
        if not len(self):
            return []
        dimensions = [self.context.dimension(name) for name in names]
        codes = np.array([dimension.codes[self.index] for dimension in dimensions])
        order = np.lexsort(codes[::-1])
        starts = np.flatnonzero(np.r_[True, np.diff(codes[:, order]).any(0)])
        cases = [
            tuple(d.names[code] for d, code in zip(dimensions, case, strict=True))
            for case in codes[:, order[starts]].T.tolist()
        ]
        # An open line names no subdivision, which is not to say that it belongs to the one without a name.
        missing = {case: own for case, own in self.missing.split(*names) if any(case)} if self.missing else {}
        return [
            (case, Selection(self.context, part, missing.get(case)))
            for case, part in zip(cases, np.split(self.index[order], starts[1:]), strict=True)
        ]

    def cases(self, *names: str) -> tuple[Indices, Indices]:
        """`split` as arrays: one fact of each combination, and each fact's combination."""
        dimensions = map(self.context.dimension, names)
        columns = [Texts(codes[self.index].astype(np.int32), tuple(texts)) for codes, texts in dimensions]
        firsts, cases = distinct_cases(columns, len(self))
        return self.index[firsts], cases

    def among(self, whole: "Selection") -> Indices:
        """Each fact's position in a selection that has them all."""
        return np.searchsorted(whole.index, self.index)

    def activities(self) -> Figure:
        """A stack of each fact's activity data."""
        marked = self.context.confidential
        return stack_of(
            self.context.series.activity[self.index], None if marked is None else marked[self.index]
        )

    def names(self, name: str) -> list[str]:
        """The values that a dimension takes, sorted."""
        dimension = self.context.dimension(name)
        return [dimension.names[code] for code in np.unique(dimension.codes[self.index]).tolist()]

    def sum(self) -> Figure:
        """In Gg. Pick one gas first."""
        if self._sum is None:
            self._sum = self._marked(self._summed(self.context.series.values))
        return self._sum

    def gas(self, gas: str) -> Figure:
        return self.where(gas=gas).sum()

    def co2e(self) -> Figure:
        """In Gg CO2e, by the latest submission's GWPs. Precursors add nothing."""
        if self._co2e is None:
            self._co2e = self._marked(self._summed(self.context.co2e))
        return self._co2e

    def carbon(self) -> Figure:
        """The CO2 as a stock change in Gg C, gains positive."""
        return self.gas("CO2") * -12 / 44

    def activity(self, unit: str) -> Figure:
        """The activity data in that unit. A row repeats them for each gas and pool: pick one first."""
        return self.where(activity_unit=unit)._summed(self.context.series.activity)

    def _marked(self, emissions: Figure) -> Figure:
        if not self.missing or emissions is BLANK:
            return emissions
        marks = self.missing.context.series.values[self.missing.index]
        return replace(emissions, values=marked(emissions.values, marks))

    def _summed(self, series: Values) -> Figure:
        return self._figure(series[self.index], self.index) if len(self) else BLANK

    def _figure(self, cells: Values, index: Indices) -> Figure:
        """The sum of one series for each of these facts."""
        marked = None if self.context.confidential is None else self.context.confidential[index]
        return sum_of_rows(cells, marked, index if self.context.is_latest else BLANK.facts)

    def rows(self) -> Iterator[tuple[Result, Indices, Indices]]:
        """For each worksheet that the table reads: its result, each row once, and one fact of each row."""
        for (name,), part in self.split("worksheet"):
            if name in self.context.results:
                rows, firsts = np.unique(self.context.row_numbers[part.index], return_index=True)
                yield self.context.results[name], rows, part.index[firsts]

    def column(self, key: str) -> Figure:
        """The sum of a worksheet column over the rows behind these facts, each row once."""
        return total(
            self._figure(self.context.shown(result, key)[rows], facts)
            for result, rows, facts in self.rows()
            if key in result.values
        )

    def mean(self, key: str, weight: str) -> Figure:
        """A column's mean over the rows that have it, weighted by another column."""
        above, below = [], []
        for result, rows, facts in self.rows():
            if key in result.values and weight in result.values:
                cells, weights = (self.context.shown(result, name)[rows] for name in (key, weight))
                above.append(self._figure(values.combine(np.multiply, cells, weights), facts))
                below.append(self._figure(weights.only(cells.is_number), facts))
        return ratio(total(above), total(below))

    def texts(self, key: str, separator: str = ", ") -> Words:
        """The different entries in a text column, such as `method`, of the rows behind these facts."""
        found: list[set[str]] = [set() for _year in self.context.years]
        for result, rows, _facts in self.rows():
            if texts := result.texts.get(key):
                codes = (np.broadcast_to(texts.codes, result.present.shape)[rows] * result.present[rows]).T
                for names, year in zip(found, self.context.years, strict=True):
                    if year in result.years:
                        names.update(
                            texts.names[c] for c in set(codes[result.years.index(year)].tolist()) if c
                        )
        return Words([separator.join(sorted(names)) for names in found])
