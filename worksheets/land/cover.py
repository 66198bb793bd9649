"""How much of each land area the facts account for, pool by pool.

The rows that the matrix implies take what is left, and the ledger shows it.
"""

import functools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np

from worksheets.categories import LAND_CODES, land_category, within
from worksheets.columns import Derived
from worksheets.facts import Facts
from worksheets.register import BY_MATRIX, IN_TERRITORY
from worksheets.results import Result
from worksheets.values import Floats, Indices, Mask

POOLS: Final = ("biomass", "dead-wood", "litter", "mineral", "organic")
#: The `source` of the facts of a change of type, and of those that say that nothing changes.
TYPE_CHANGE: Final = "type-change"
NO_CHANGE: Final = "no-change"
#: The pools of facts that include each of ours.
_INCLUDED_IN: Final = {
    "biomass": ("biomass", ""),
    "dead-wood": ("dead-wood", "dom", ""),
    "litter": ("litter", "dom", ""),
    "mineral": ("mineral", "soils", ""),
    "organic": ("organic",),
    "all soils": ("soils", ""),
}


def in_balance(land: str, origin: str, pool: str) -> bool:
    """Whether Tier 1 has no stock change in this pool of this land, or no method for one.

    Cropland that remains has one only under perennial crops, and any land only on its organic soil.
    """
    if pool == "organic":
        return False
    if origin:
        return (land, pool) == ("WL", "mineral")
    return (land, pool) != ("FL", "biomass")


@dataclass(frozen=True)
class Cover:
    """Arrays are the rows of the land areas x years."""

    #: The share of the area that rows with a figure take, and those with notation keys. It may exceed 1.
    estimated: Floats
    keyed: Floats
    #: Where a figure or key is given for the land with no area, so that it stands for all that is left.
    wholly_estimated: Mask
    wholly_keyed: Mask

    def __getitem__(self, rows: Indices) -> "Cover":
        return Cover(*(cells[rows] for cells in vars(self).values()))

    @property
    def measured(self) -> Floats:
        return self.estimated + self.keyed

    @property
    def wholly(self) -> Mask:
        return self.wholly_estimated | self.wholly_keyed

    @property
    def taken(self) -> Floats:
        return np.where(self.wholly, np.maximum(self.measured, 1), self.measured)


class LandCover:
    """Matches facts with the rows of a result of `land-areas`, as a linked area is matched."""

    def __init__(self, areas: Result) -> None:
        self.areas = areas
        self._territories = areas.key(IN_TERRITORY)
        self._lands = functools.cache(self._lands_of)
        self.rows_of = functools.cache(self._rows_of)

    @functools.cached_property
    def _rows(self) -> dict[tuple[str, str], dict[str, list[int]]]:
        """By class and origin, and then by stratum."""
        rows: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        keys = zip(*(self.areas.keys[name] for name in ("land", "from", "stratum")), strict=True)
        for row, (land, origin, stratum) in enumerate(keys):
            if land in LAND_CODES:
                rows[land, origin][stratum].append(row)
        return rows

    def of(self, pool: str, results: Iterable[tuple[Result, Mask | None]]) -> Cover:
        """By these results, each with the rows that count, or None for all.

        `pool` is one of POOLS, or "all soils" for the figures that do not tell mineral from organic.
        """
        shape = self.areas.present.shape
        estimated, keyed = np.zeros(shape), np.zeros(shape)
        wholly_estimated, wholly_keyed = np.zeros(shape, bool), np.zeros(shape, bool)
        for result, counting in results:
            if own := self._of_result(pool, result, counting):
                # Drained soil has its further gases in a second worksheet, on the same area.
                join = np.maximum if pool == "organic" else np.add
                estimated, keyed = join(estimated, own.estimated), join(keyed, own.keyed)
                wholly_estimated |= own.wholly_estimated
                wholly_keyed |= own.wholly_keyed
        return Cover(estimated, keyed, wholly_estimated, wholly_keyed)

    def _of_result(self, pool: str, result: Result, counting: Mask | None) -> Cover | None:
        facts = _facts_of(pool, result, counting)
        if not len(facts):
            return None
        rows = facts.dim("row").astype(np.intp)
        # A net change that is split into a gain and a loss has a number in one of them, and IE in the other.
        has_figure = np.zeros(result.present.shape, bool)
        figures = result.facts.values
        np.logical_or.at(
            has_figure, result.facts.dim("row").astype(np.intp), figures.is_number | figures.is_incomplete
        )
        has_figure = has_figure[rows]

        names = ("category", "from", "subcategory", "from_subcategory", "stratum", "territory", "implied")
        is_direct = result.worksheet.covers is None
        matched = [self.rows_of(*keys, is_direct) for keys in zip(*map(facts.dim, names), strict=True)]
        takers = np.repeat(np.arange(len(facts)), list(map(len, matched)))
        sources = np.fromiter((row for own in matched for row in own), np.intp, len(takers))
        yearly = (facts.dim("activity_unit") == "ha/yr")[takers, None]
        sizes = np.where(yearly, *(self.areas.values[key].amounts[sources] for key in ("annual", "area")))
        available = np.zeros(facts.values.shape)
        np.add.at(available, takers, sizes)

        is_area = np.isin(facts.dim("activity_unit"), ("ha", "ha/yr", ""))[:, None]
        measured = facts.values.is_filled & facts.activity.is_number & is_area & (available > 0)
        shares = np.divide(facts.activity.amounts, available, np.zeros(available.shape), where=measured)
        wholly = facts.values.is_filled & ~measured
        if not is_direct:  # a harvest with no area is no estimate of the growth
            wholly &= facts.activity.is_filled | _has_typed_result(result, pool)[rows]

        def spread(cells: Floats | Mask) -> Floats:
            total = np.zeros(self.areas.present.shape)
            np.add.at(total, sources, cells[takers])
            return total

        return Cover(
            spread(shares * has_figure),
            spread(shares * ~has_figure),
            spread(wholly & has_figure) > 0,
            spread(wholly & ~has_figure) > 0,
        )

    def _lands_of(self, category: str, origin: str, is_direct: bool) -> list[tuple[str, str]]:
        """A category's classes and origins. `unknown` is the matrix's, or else all converted land."""
        lands = [
            (land, came_from)
            for land, came_from in self._rows
            if within(code := land_category(land, came_from), category) or within(category, code)
        ]
        if origin == "unknown" and (is_direct or all(came_from != origin for _land, came_from in lands)):
            return lands
        return [land for land in lands if land[1] == origin or not origin]

    def _rows_of(
        self,
        category: str,
        origin: str,
        name: str,
        origin_name: str,
        stratum: str,
        territory: str,
        implied: str,
        is_direct: bool = False,
    ) -> Sequence[int]:
        """A stratum or subcategory that the matrix lacks is the user's split of the land that has none."""
        names, origin_names = self.areas.keys["subcategory"], self.areas.keys["from_subcategory"]
        lands = [self._rows[land] for land in self._lands(category, origin, is_direct)]
        in_stratum = [row for strata in lands for row in strata.get(stratum, ())]
        if implied == BY_MATRIX:
            return [row for row in in_stratum if (names[row], origin_names[row]) == (name, origin_name)]
        if not in_stratum and stratum:
            in_stratum = [row for strata in lands for row in strata.get("", ())]
        if not stratum and (is_direct or not in_stratum):
            in_stratum = [row for strata in lands for own in strata.values() for row in own]
        rows = [row for row in in_stratum if territory in ("", self._territories[row])]
        if origin_name:
            rows = [row for row in rows if origin_names[row] == origin_name]
        if not name:
            return rows
        for keys, wanted in ((names, name), (origin_names, name), (names, "")):
            if found := [row for row in rows if keys[row] == wanted]:
                return found
        return rows if is_direct else []


def _facts_of(pool: str, result: Result, counting: Mask | None) -> Facts:
    """A row's one fact for this pool. Of biomass, that is the gain where land grows and else the loss."""
    facts = result.facts
    pools, sources, categories = facts.dim("pool"), facts.dim("source"), facts.dim("category")
    wanted = np.isin(pools, _INCLUDED_IN[pool])
    if pool == "biomass":
        cleared = (facts.dim("from") != "") & (facts.dim("land") != "forest")
        wanted |= pools == np.where(cleared, "biomass-losses", "biomass-gains")
    wanted &= (facts.dim("gas") == "CO2") & ~np.isin(sources, ("biochar", TYPE_CHANGE, NO_CHANGE))
    wanted &= np.array([code.startswith("3.B") for code in categories], bool)
    if counting is not None and len(facts):
        wanted &= counting[facts.dim("row").astype(np.intp)]
    return facts.select(wanted)


def _has_typed_result(result: Result, pool: str) -> Mask:
    """Where a gain or a stock is entered in place of the area and its factors."""
    covers = result.worksheet.covers
    found = np.zeros(result.present.shape, bool)
    if covers and covers.converted and covers.land != "FL" and pool == "biomass":
        return found  # the growth after a clearing says nothing of the clearing
    for column in result.worksheet.inputs:
        if isinstance(column, Derived) and column.is_activity and column.key != "dC_L":
            found |= result.entered(column) if column.key in result.values else False
    return found


def rows_in(areas: Result, land: str, converted: bool) -> Indices:
    """The rows of land remaining in a class, or converted to it."""
    return np.flatnonzero((areas.keys["land"] == land) & ((areas.keys["from"] != "") == converted))


def occurs(areas: Result, rows: Indices | slice = slice(None)) -> Mask:
    """For each of these rows, whether it has land in some year, or may have."""
    cells = [areas.values[key][rows] for key in ("area", "annual")]
    return np.logical_or.reduce([((c.amounts > 0) | ~(c.is_number | c.is_nothing)).any(1) for c in cells])
