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
from worksheets.register import BY_MATRIX, IN_TERRITORY, LAND_AREAS
from worksheets.results import Origin, Result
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

    def __init__(self, areas: Result, organic: Floats | None = None) -> None:
        """`organic` is the share of each area that lies on drained organic soil."""
        self.areas = areas
        self._organic = organic if organic is not None and organic.any() else None
        self._territories = areas.key(IN_TERRITORY)
        self._lands = functools.cache(self._lands_of)
        self.rows_of = functools.cache(self._rows_of)
        self._split_from = functools.cache(self._rows_around)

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
        cases = list(zip(*map(facts.dim, names), strict=True))
        matched = [self.rows_of(*keys, is_direct) for keys in cases]
        # Land under a name that the matrix lacks is some part of it, so only its area says how much.
        is_split = np.array([not own for own in matched], bool)
        for at in np.flatnonzero(is_split).tolist():
            matched[at] = self._split_from(*cases[at], is_direct)
        takers = np.repeat(np.arange(len(facts)), list(map(len, matched)))
        sources = np.fromiter((row for own in matched for row in own), np.intp, len(takers))
        yearly = (facts.dim("activity_unit") == "ha/yr")[takers, None]
        sizes = np.where(yearly, *(self.areas.values[key].amounts[sources] for key in ("annual", "area")))
        available = np.zeros(facts.values.shape)
        np.add.at(available, takers, sizes)

        is_area = np.isin(facts.dim("activity_unit"), ("ha", "ha/yr", ""))[:, None]
        measured = facts.values.is_filled & facts.activity.is_number & is_area & (available > 0)
        wholly = facts.values.is_filled & ~measured & ~is_split[:, None]
        if not is_direct:  # a harvest with no area is no estimate of the growth
            wholly &= facts.activity.is_filled | _has_typed_result(result, pool)[rows]

        def spread(cells: Floats | Mask) -> Floats:
            total = np.zeros(self.areas.present.shape)
            np.add.at(total, sources, cells)
            return total

        amounts, room = facts.activity.amounts * measured, self._soil_of(pool, sources)
        shares = _placed(amounts, takers, sizes, room)
        if any(self._territories):
            # A national row has what the territories' rows leave. Its link takes no territory's land.
            national = (facts.dim("territory") == "")[takers, None]
            named = (result.key("territory") != "")[rows][takers, None]
            left = np.clip((1 if room is None else room) - spread(shares * named)[sources], 0, 1)
            left *= ~(_is_linked(result)[rows][takers] & (self._territories[sources] != "")[:, None])
            shares = np.where(national, _placed(amounts, takers, sizes, left), shares)
        has_figure, wholly = has_figure[takers], wholly[takers]
        return Cover(
            spread(shares * has_figure),
            spread(shares * ~has_figure),
            spread(wholly & has_figure) > 0,
            spread(wholly & ~has_figure) > 0,
        )

    def _soil_of(self, pool: str, rows: Indices) -> Floats | None:
        """The share of these areas that has this kind of soil, if not all of them have."""
        if self._organic is None or pool not in ("mineral", "organic"):
            return None
        return self._organic[rows] if pool == "organic" else 1 - self._organic[rows]

    def _rows_around(
        self,
        category: str,
        origin: str,
        name: str,
        origin_name: str,
        stratum: str,
        territory: str,
        implied: str,
        is_direct: bool,
    ) -> Sequence[int]:
        """The land that a row names, without the territory, stratum and subcategory that the matrix lacks."""
        if implied == BY_MATRIX:
            return []
        strata, types, territories = self._names
        in_matrix = stratum if stratum in strata else ""
        for own_stratum, own_name in (
            (stratum, name),
            (in_matrix, name),
            (in_matrix, name * (name in types)),
        ):
            within_territory = territory if territory in territories else ""
            keys = own_name, origin_name, own_stratum, within_territory, implied
            rows = self.rows_of(category, origin, *keys, is_direct)
            if territory != within_territory:
                rows = [row for row in rows if not self._territories[row]]
            if rows:
                return rows
        return []

    @functools.cached_property
    def _names(self) -> tuple[set[str], set[str], set[str]]:
        """The matrix's strata, land types and territories."""
        keys = self.areas.keys
        return set(keys["stratum"]), {*keys["subcategory"], *keys["from_subcategory"]}, set(self._territories)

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


def _placed(amounts: Floats, takers: Indices, sizes: Floats, room: Floats | None) -> Floats:
    """For each pair of a fact and an area, the share of the area that the fact's amount takes.

    It fills the share `room` of its areas first, then the rest of them, and beyond that counts twice.
    """
    shares = np.zeros(sizes.shape)
    for part in (1.0,) if room is None else (room, 1 - room, 1.0):
        offered = np.zeros(amounts.shape)
        np.add.at(offered, takers, sizes * part)
        taken = np.minimum(amounts, offered) if isinstance(part, np.ndarray) else amounts
        shares += np.divide(taken, offered, np.zeros(offered.shape), where=offered > 0)[takers] * part
        amounts = amounts - taken
    return shares


def _is_linked(result: Result) -> Mask:
    """Where a row takes an area from the matrix."""
    found = np.zeros(result.present.shape, bool)
    for column in result.worksheet.inputs:
        if column.link and column.link.takes_from(LAND_AREAS) and column.key in result.origins:
            found |= result.origins[column.key] == Origin.LINKED
    return found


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
