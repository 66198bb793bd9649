"""Evaluates one submission's formulas and links with the other's activity data, its factors, or both.

Only the rows that both have take part. Each cell is one of three things: *followed*, where both work it out
in the same way; *exchanged*, where it is an input; or *held*, where the two differ in method.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

import numpy as np

from reporting.tables.row_matching import Alignment, match_rows, texts_of
from worksheets.annotations import METHOD
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Activity, Numeric, formula_of
from worksheets.methods.direct import DIRECT
from worksheets.register import LAND_TYPES
from worksheets.results import Origin, Result
from worksheets.values import Mask, Values

#: The settings by which a land matrix becomes areas.
_LAND_METHOD: Final = ("transition_years", "land_history", "reconversion", "matrix_gaps")


@dataclass(frozen=True)
class _Plan:
    own: Values
    theirs: Values
    theirs_entered: Mask
    exchanged: Mask
    by_link: Mask
    by_formula: Mask


class Side:
    """One submission's worksheet, beside the other's."""

    def __init__(self, own: Result, other: Result | None) -> None:
        self.own, self.other = own, other or own
        rows = match_rows(own, other)
        self._theirs = Alignment(rows, self.other.years, own.years)
        self._both: Mask = own.present & self._theirs.array(self.other.present)
        # A stock rests on all earlier years, so a row with history keeps them.
        self.present = own.present & (rows >= 0)[:, None] if own.worksheet.history else self._both
        compared = np.isin(own.years, self.other.years)
        #: Whether it has rows that the other lacks, in a year that both have.
        self.has_own_rows = bool((own.present & ~self.present & compared).any())
        mine = texts_of(own, METHOD.key, Alignment(np.arange(len(own)), own.years, own.years))
        theirs = texts_of(self.other, METHOD.key, self._theirs)
        self._other_tier: Mask = (mine != theirs) & (mine != "") & (theirs != "")
        self._plans: dict[str, _Plan] = {}

    def plan(self, column: Numeric) -> _Plan:
        if column.key not in self._plans:
            self._plans[column.key] = self._planned(column)
        return self._plans[column.key]

    def _planned(self, column: Numeric) -> _Plan:
        key, both = column.key, self._both
        own, own_origins, own_idle = _cells(self.own, key)
        other, other_origins, other_idle = _cells(self.other, key)
        theirs, origins = self._theirs.values(other), self._theirs.array(other_origins)
        linked, theirs_linked = own_origins == Origin.LINKED, origins == Origin.LINKED
        derived, theirs_derived = own_origins == Origin.DERIVED, origins == Origin.DERIVED
        if formula_of(column) is None:  # an implied row brought the figure, so it is an input
            derived = theirs_derived = np.zeros(both.shape, bool)
        by_link, by_formula = linked & theirs_linked, derived & (theirs_derived | ~both)
        held = np.full(both.shape, self.own.worksheet is DIRECT)
        if column.link and any(WORKSHEETS[feed.worksheet].calculator for feed in column.link.feeds):
            by_link = np.zeros(both.shape, bool)
            if any(getattr(self.own.settings, n) != getattr(self.other.settings, n) for n in _LAND_METHOD):
                held = linked | theirs_linked
        elif column.link and column.link.takes_from(LAND_TYPES) and not column.is_activity:
            # Entering a factor for a land type is no other method than entering it on the row.
            by_link, held = np.zeros(both.shape, bool), held | self._other_tier
        elif isinstance(column, Activity):
            # A link that only one of them has is followed there, since its source may be an added row.
            by_link |= linked & (origins == Origin.NONE)
            held |= theirs_linked & (own_origins == Origin.NONE)
        elif column.is_activity:
            held |= derived != theirs_derived
        else:
            held |= (linked != theirs_linked) | self._other_tier
        if key in self.own.troubles:
            by_link &= self.own.troubles[key] == 0
        by_link, by_formula = by_link & ~held, by_formula & ~(held & both)
        exchanged = both & ~(held | by_link | by_formula)
        if not column.is_activity:
            # A factor that one side had no use for, and so lacks, has not changed.
            theirs = own.where(self._theirs.array(other_idle), theirs)
            own = theirs.where(own_idle & exchanged, own)
        return _Plan(own, theirs, origins == Origin.ENTERED, exchanged, by_link, by_formula)


def _cells(result: Result, key: str) -> tuple[Values, np.ndarray, Mask]:
    """A column, its origins, and where it is missing without being needed."""
    shape = result.present.shape
    cells = result.values.get(key, Values.empty(shape))
    idle = cells.is_incomplete & ~result.needed.get(key, np.False_)
    return cells, result.origins.get(key, np.zeros(shape, np.uint8)), idle


@dataclass(eq=False, kw_only=True)
class Mixture(Result):
    """A result whose columns are worked out when they are first asked for."""

    side: Side
    their_activity: bool
    their_factors: bool
    #: The other worksheets of the same mixture.
    upstream: Mapping[str, Result] = field(default_factory=dict)

    def _takes_theirs(self, column: Numeric) -> Mask:
        takes = self.their_activity if column.is_activity else self.their_factors
        return self.side.plan(column).exchanged & takes

    def entered(self, column: Numeric) -> Mask:
        own = _cells(self.side.own, column.key)[1] == Origin.ENTERED
        return np.where(self._takes_theirs(column), self.side.plan(column).theirs_entered, own)

    def column(self, column: Numeric) -> Values:
        if column.key not in self.values:
            self.values[column.key] = self._worked_out(self.worksheet.numeric(column.key)).only(self.present)
        return self.values[column.key]

    def _worked_out(self, column: Numeric) -> Values:
        plan = self.side.plan(column)
        cells = plan.theirs.where(self._takes_theirs(column), plan.own)
        if column.link and (wanted := plan.by_link & self.present).any():
            drawn = column.link.draw(self, wanted, self.upstream)[0]
            # A factor whose source row was replaced keeps its value.
            cells = drawn.where(wanted if column.is_activity else wanted & drawn.is_number, cells)
        if (formula := formula_of(column)) and plan.by_formula.any():
            cells = formula.evaluate(self).where(plan.by_formula, cells)
        return cells


def mixed(sides: Mapping[str, Side], *, their_activity: bool, their_factors: bool) -> dict[str, Mixture]:
    mixtures: dict[str, Mixture] = {}
    for name, side in sides.items():
        own = side.own
        mixtures[name] = Mixture(
            *(own.worksheet, own.settings, own.years, own.keys, own.uids, side.present),
            texts=own.texts,
            traits=own.traits,
            side=side,
            their_activity=their_activity,
            their_factors=their_factors,
            upstream=mixtures,
        )
    return mixtures
