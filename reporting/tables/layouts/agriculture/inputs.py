"""The activity data and parameters that background tables show beside the emissions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

from reporting.tables.context import Context
from reporting.tables.figures import BLANK, Figure, Words, largest, ratio, sum_of_rows, total
from reporting.tables.selection import Selection
from worksheets import values
from worksheets.results import Origin, Result
from worksheets.texts import BLANK as NO_TEXTS
from worksheets.values import Indices, Mask, Values


@dataclass(frozen=True, eq=False)
class Rows:
    """Some rows of one worksheet, whether or not they report an emission."""

    context: Context
    result: Result
    index: Indices

    def where(self, key: str, wanted: Sequence[str]) -> "Rows":
        kept = [name in wanted for name in self.result.keys[key][self.index]]
        return Rows(self.context, self.result, self.index[np.array(kept, bool)])

    def having(self, key: str) -> "Rows":
        """Those that have anything in a column, in any year."""
        return Rows(self.context, self.result, self.index[self[key].flags.any(1)])

    def having_text(self, key: str) -> "Rows":
        codes = self.result.texts.get(key, NO_TEXTS).codes.any(1)
        return Rows(
            self.context, self.result, self.index[np.broadcast_to(codes, len(self.result))[self.index]]
        )

    def __getitem__(self, key: str) -> Values:
        return self.context.shown(self.result, key).spread(self.result.present.shape)[self.index]

    def has_origin(self, key: str, *origins: Origin) -> Mask:
        own = np.broadcast_to(self.result.origins.get(key, np.uint8(0)), self.result.present.shape)
        return np.logical_or.reduce([own[self.index] == origin for origin in origins])

    def used(self, key: str, outcome: str) -> Values:
        """A column without the defaults that play no part, because `outcome` was entered."""
        typed = self.has_origin(key, Origin.ENTERED)
        return self[key].only(typed | ~self.has_origin(outcome, Origin.ENTERED))

    def texts(self, key: str) -> list[set[str]]:
        """The entries of a text column, by year."""
        if not (texts := self.result.texts.get(key)):
            return [set() for _year in self.context.years]
        codes = np.broadcast_to(texts.codes, self.result.present.shape)[self.index]
        years = (codes * self.result.present[self.index]).T.tolist()
        return [{texts.names[code] for code in year if code} for year in years]

    @cached_property
    def places(self) -> tuple[tuple[str, str], ...]:
        """As `Figure.rows` has them."""
        return tuple(zip(repeat(self.result.worksheet.id), self.result.uids[self.index]))

    @cached_property
    def _confidential(self) -> Mask | None:
        marked = self.result.confidential
        return marked[self.index] if marked.any() else None

    def sum(self, cells: Values) -> Figure:
        """`cells` has a series for each of these rows."""
        if not cells.flags.any():
            return BLANK
        return sum_of_rows(cells, self._confidential, rows=self.places)


#: A column's key, or a way to work its cells out.
Cells = str | Callable[[Rows], Values]


def _cells(rows: Rows, wanted: Cells) -> Values:
    return rows[wanted] if isinstance(wanted, str) else wanted(rows)


def rows_behind(facts: Selection) -> list[Rows]:
    """The rows that these facts come from, but for those of `direct`."""
    return [
        Rows(facts.context, result, index)
        for result, index, _facts in facts.rows()
        if result.worksheet.id != "direct"
    ]


def all_rows(context: Context, worksheet: str) -> list[Rows]:
    result = context.results.get(worksheet)
    return [Rows(context, result, np.arange(len(result)))] if result else []


def only(parts: Iterable[Rows], key: str, wanted: Sequence[str]) -> list[Rows]:
    return [kept for rows in parts if len((kept := rows.where(key, wanted)).index)]


def used(key: str, outcome: str) -> Cells:
    return lambda rows: rows.used(key, outcome)


def product(first: Cells, second: Cells) -> Cells:
    return lambda rows: values.combine(np.multiply, _cells(rows, first), _cells(rows, second))


def summed(parts: Iterable[Rows], cells: Cells) -> Figure:
    return total(rows.sum(_cells(rows, cells)) for rows in parts)


def average(parts: Iterable[Rows], cells: Cells, weight: Cells) -> Figure:
    """The mean over the rows that have a figure: weighted, or plain in years without any weight."""
    above, below, plain, count = [], [], [], []
    for rows in parts:
        own = _cells(rows, cells)
        if not own.flags.any():
            continue
        weights = _cells(rows, weight)
        above.append(rows.sum(values.combine(np.multiply, own, weights)))
        below.append(rows.sum(weights.only(own.is_number)))
        plain.append(rows.sum(own))
        count.append(Figure(Values.numbers(own.is_number.sum(0))))
    weighted = ratio(total(above), total(below))
    if weighted is not BLANK and weighted.values.is_filled.all():
        return weighted
    unweighted = ratio(total(plain), total(count))
    return unweighted if weighted is BLANK else weighted.where(weighted.values.is_filled, unweighted)


def choices(parts: Iterable[Rows], *keys: str) -> Words | None:
    """The labels of what these rows have chosen in some selectors."""
    found: dict[int, set[str]] = {}
    for rows in parts:
        for key in keys:
            options = getattr(rows.result.worksheet.fields[key], "options", {})
            for at, names in enumerate(rows.texts(key)):
                found.setdefault(at, set()).update(str(options.get(name, name)) for name in names)
    return Words(["; ".join(sorted(names)) for names in found.values()]) if any(found.values()) else None


def entered_activity(facts: Selection, unit: str) -> Figure:
    """The activity data of `direct`, where the rows of one source repeat them for each gas."""
    entered = facts.where(worksheet="direct", activity_unit=unit)
    return total(
        largest(of_gas.activity(unit) for _gas, of_gas in source.split("gas"))
        for _names, source in entered.split("category", "land", "origin", "subcategory", "stratum")
    )
