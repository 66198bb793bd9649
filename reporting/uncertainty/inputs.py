"""The inputs of a calculation: which cells are one random variable, and how uncertain each is."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np
from numpy.typing import NDArray

from reporting.uncertainty.distributions import SHAPE, Shapes, shapes_of
from reporting.uncertainty.tape import Tape
from worksheets.columns import Numeric, Parameter
from worksheets.explain.division import wider_rows
from worksheets.lookups import Default
from worksheets.results import Result
from worksheets.values import Floats, Indices, Mask

#: A quantity is what people call one input, such as the number of sheep. It is one variable if it is a
#: factor, and one for each year if it is activity data. The rest says where one of its cells is.
_FACTS: Final = np.dtype(
    [("activity", bool), ("stated", bool)]
    + [(name, np.intp) for name in ("node", "quantity", "variable", "site", "row", "pick")]
)
_YEARS: Final = 10_000


@dataclass(frozen=True)
class Input:
    """One cell of an input, for people."""

    result: Result
    column: Numeric
    row: int
    default: Default | None
    #: Half the 95% interval in per cent, and whether `u_KEY` gave it.
    percent: float | None
    stated: bool
    #: How many rows use it. Only a default has more than one.
    rows: int = 1


@dataclass(frozen=True)
class Inputs:
    facts: NDArray[np.void]
    shapes: Shapes
    sites: Sequence[tuple[Result, Numeric]]

    def __getitem__(self, index: Indices | Mask) -> "Inputs":
        return Inputs(self.facts[index], self.shapes[index], self.sites)

    def described(self, at: int) -> Input:
        facts, half = self.facts[at], float(self.shapes[at]["half"])
        result, column = self.sites[facts["site"]]
        default = result.defaults[facts["pick"]] if facts["pick"] >= 0 else None
        percent = None if np.isnan(half) else half * 100
        return Input(result, column, int(facts["row"]), default, percent, bool(facts["stated"]))

    def described_as_shared(self, heaviest_first: Sequence[int], year: int | None) -> Input:
        """The inputs of one quantity. A default is named for the largest row of the first that uses it."""
        first = self.described(heaviest_first[0])
        if first.default is None:
            return first
        uses = {(int(facts["site"]), int(facts["pick"])) for facts in self.facts[list(heaviest_first)]}
        rows = {
            (self.sites[site][0].worksheet.id, row)
            for site, pick in uses
            for row in np.flatnonzero(_using(*self.sites[site], pick, year).any(1)).tolist()
        }
        result, column = first.result, first.column
        cells = _using(result, column, int(self.facts[heaviest_first[0]]["pick"]), year)
        # A row that states another uncertainty is not the one whose percentage is shown.
        stated = stated_uncertainty(result, column)
        cells &= np.isclose(stated * 100, first.percent or 0) if first.stated else np.isnan(stated)
        candidates = np.flatnonzero(cells.any(1))
        row = int(candidates[_row_sizes(result, year)[candidates].argmax()]) if len(candidates) else first.row
        return replace(first, row=row, rows=max(len(rows), 1))


def _in_year(years: Sequence[int], year: int | None) -> Mask:
    return np.array([year in (None, other) for other in years], bool)


def _using(result: Result, column: Numeric, pick: int, year: int | None) -> Mask:
    """The cells that have this default, in a year or in any."""
    return np.asarray((result.picks[column.key] == pick) & result.present & _in_year(result.years, year))


def _row_sizes(result: Result, year: int | None) -> Floats:
    """Each row's emissions and removals; or its activity data, if the worksheet only feeds others."""
    if len(facts := result.facts):
        amounts = np.abs(facts.values.amounts[:, _in_year(facts.years, year)]).sum(1)
        return np.bincount(facts.dim("row").astype(np.intp), amounts, len(result)).astype(float)
    activity = next((column for column in result.worksheet.columns if column.is_activity), None)
    if activity is None:
        return np.zeros(len(result))
    return np.asarray(np.abs(result.values[activity.key].amounts[:, _in_year(result.years, year)]).sum(1))


def stated_uncertainty(result: Result, column: Numeric) -> Floats:
    """`u_KEY` as a fraction; NaN where it has no number."""
    cells = result.values.get(f"u_{column.key}")
    if cells is None:
        return np.full(result.present.shape, np.nan)
    return np.where(cells.is_number, cells.amounts / 100, np.nan)


def _entered_on(result: Result, column: Numeric, cells: Mask) -> Indices:
    """The row of each of these cells; for an inherited factor, the row on which it is typed."""
    rows = np.nonzero(cells)[0]
    if column.is_amount or column.key not in result.owners:
        return rows
    owners = wider_rows(result, column)[cells]
    return np.where(owners >= 0, owners, rows)


def _is_convention(column: Numeric, default: Default) -> bool:
    """A unit conversion, a setting, an agreed number of years, or a 1 that switches a factor off."""
    if default.id.startswith("settings/") or (isinstance(column, Parameter) and not default.table):
        return True
    # Elsewhere D is a wood density or a carbon fraction.
    is_period = column.key in ("T", "D") and column.unit == "yr"
    return default.low is None and (is_period or (default.value == 1 and not default.table))


class Register:
    """Gives cells their input nodes. Without `unknown`, cells of unknown uncertainty get none."""

    def __init__(self, tape: Tape, *, unknown: bool) -> None:
        self.tape, self.unknown = tape, unknown
        self._quantities: dict[Hashable, int] = {}
        self._sites: list[tuple[Result, Numeric]] = []
        self._found: list[tuple[NDArray[np.void], Shapes]] = [(np.empty(0, _FACTS), np.empty(0, SHAPE))]

    def inputs(self) -> Inputs:
        """The lognormal ones last."""
        facts, shapes = map(np.concatenate, zip(*self._found, strict=True))
        return Inputs(facts, shapes, self._sites)[np.argsort(shapes["lognormal"], kind="stable")]

    def of_rows(
        self, result: Result, column: Numeric, cells: Mask, names: Sequence[Hashable] = ()
    ) -> Indices:
        """Each row's cells are a quantity of their own, unless `names` has the same for several."""
        names = names or [((result.worksheet.id, column.key, row),) for row in range(len(result))]
        quantities = self._numbered(names)[_entered_on(result, column, cells)]
        return self._nodes(result, column, cells, quantities, np.full(len(quantities), -1))

    def of_defaults(self, result: Result, column: Numeric, cells: Mask) -> Indices:
        """Cells that use one published figure are one quantity, in whatever worksheet they are."""
        picks = result.picks[column.key]
        exact = np.array([_is_convention(column, default) for default in result.defaults])[picks]
        cells = cells & ~(exact & np.isnan(stated_uncertainty(result, column)))
        names = [
            default.id or (result.worksheet.id, column.key, default.value) for default in result.defaults
        ]
        return self._nodes(result, column, cells, self._numbered(names)[picks[cells]], picks[cells])

    def _numbered(self, names: Sequence[Hashable]) -> Indices:
        return np.array([self._quantities.setdefault(name, len(self._quantities)) for name in names], np.intp)

    def _nodes(
        self, result: Result, column: Numeric, cells: Mask, quantities: Indices, picks: Indices
    ) -> Indices:
        rows, years = _entered_on(result, column, cells), np.nonzero(cells)[1]
        stated = stated_uncertainty(result, column)[cells]
        ranges = np.array([*((d.low, d.high) for d in result.defaults), (None, None)], float)[picks]
        shapes = shapes_of(result.values[column.key].amounts[cells], column.bounds, stated, *ranges.T)
        facts = np.zeros(len(rows), _FACTS)
        facts["activity"], facts["stated"] = column.is_activity & (picks < 0), ~np.isnan(stated)
        facts["quantity"], facts["site"], facts["row"], facts["pick"] = (
            quantities,
            len(self._sites),
            rows,
            picks,
        )
        facts["variable"] = quantities * _YEARS + np.array(result.years)[years] * facts["activity"]
        self._sites.append((result, column))

        # Cells with one variable and one distribution share a node.
        order = np.argsort(facts["variable"], kind="stable")
        order = order[(shapes["half"] > 0)[order] | (self.unknown & np.isnan(shapes["half"]))[order]]
        first = np.ones(len(order), bool)
        alike = np.stack(
            [facts["variable"], *(shapes[name] for name in ("centre", "spread", "floor", "ceiling"))]
        )
        first[1:] = (alike[:, order[1:]] != alike[:, order[:-1]]).any(0)
        facts["node"][order] = self.tape.reserve(int(first.sum()))[np.cumsum(first) - 1]
        self._found.append((facts[order[first]], shapes[order[first]]))
        nodes = np.zeros(cells.shape, np.intp)
        nodes[cells] = facts["node"]
        return nodes
