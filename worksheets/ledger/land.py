"""The ledger of land: the matrix's areas for each pool, changes of type, and the biomass of wildfires."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Final

import numpy as np

from worksheets.catalogue import WORKSHEETS, covering
from worksheets.categories import CATEGORIES, LAND_CODES, LAND_OF_CLASS, land_category, lineage
from worksheets.engine.emissions import facts_of
from worksheets.land.cover import POOLS, Cover, LandCover, in_balance
from worksheets.ledger.accounts import Account, Results, Tally
from worksheets.ledger.claims import cells_from, figures_and_keys, linked_share, linked_tally, reached
from worksheets.register import LAND_AREAS, LAND_TYPES, TYPE_CHANGES
from worksheets.results import Origin, Result
from worksheets.rows.from_matrix import Types, changing_pools, covered_otherwise
from worksheets.rows.wildfires import FOREST_FIRES, included_in_losses, uncounted_fires
from worksheets.values import KEY_FLAGS, Floats, Mask, Values

CHANGES_OF_TYPE: Final = "3B-type-change"
_GRASSLAND_BIOMASS: Final = "3B3b-biomass"
_STOCKS: Final = {"dead-wood": "C_dead_wood", "litter": "C_litter"}


def land_reads() -> tuple[str, ...]:
    stock_changes = (name for name, own in WORKSHEETS.items() if own.covers or own.edition == "1996")
    return (LAND_AREAS, TYPE_CHANGES, LAND_TYPES, FOREST_FIRES, "direct", *stock_changes)


def land_accounts(results: Results) -> Iterator[Account]:
    # The 1996 module estimates by activity, and has no pools on areas of the matrix.
    by_1996 = any(r.worksheet.edition == "1996" and r.facts.values.is_number.any() for r in results.values())
    if (areas := results.get(LAND_AREAS)) is not None and not by_1996:
        land = _Land(areas, results)
        yield from land.accounts()
        yield from _changes_of_type(land, results)
    yield from _wildfires(results)


def _with_stated_areas(direct: Result) -> Result:
    """A row with an area and no figure is a blank cell of a published table: the land is not forgotten."""
    emission = direct.values["emission"]
    blank = direct.values["activity"].is_number & ~emission.is_filled
    if not blank.any():
        return direct
    stated = copy.copy(direct)
    stated.values = {**direct.values, "emission": Values.flagged(KEY_FLAGS["NE"]).where(blank, emission)}
    stated.facts = facts_of(stated)
    return stated


class _Land:
    def __init__(self, areas: Result, results: Results) -> None:
        self.areas, self.results = areas, results
        self.types = Types(areas, results.get(LAND_TYPES))
        self.cover = LandCover(areas, self.types.figure("organic"))
        self.lands, self.origins = areas.keys["land"], areas.keys["from"]
        self.direct = [_with_stated_areas(results["direct"])] if "direct" in results else []

    def accounts(self) -> Iterator[Account]:
        tallies = {pool: self._tally(pool) for pool in POOLS}
        pairs = zip(self.lands, self.origins, strict=True)
        codes = np.array([land_category(*pair) if pair[0] in LAND_CODES else "" for pair in pairs], object)
        for category in filter(set(codes).__contains__, CATEGORIES):
            own = codes == category
            land, origin = self.lands[own][0], self.origins[own][0]
            for pool, tally in tallies.items():
                worksheets = covering(land, bool(origin), "dom" if pool in _STOCKS else pool)
                yield Account(
                    "land",
                    category,
                    pool,
                    [tally.only(own)],
                    unit="ha",
                    dims=_dims(category, land, origin, pool),
                    whole=(lineage(category)[3], "CO2"),
                    worksheet=worksheets[0].id if worksheets else "3B-stock-difference",
                )

    def by_worksheets(self, pool: str, without: str = "") -> list[tuple[Result, Mask | None]]:
        pools = ("", "dom" if pool in _STOCKS else pool)
        return [
            (result, None)
            for name, result in self.results.items()
            if (covers := result.worksheet.covers) and covers.pool in pools and name != without
        ]

    def _shares(self, pool: str) -> Cover:
        """Only worksheets can count an area twice. `direct` has the areas of a model, not the matrix's."""
        own = self._biomass() if pool == "biomass" else self.cover.of(pool, self.by_worksheets(pool))
        direct = self.cover.of(pool, [(result, None) for result in self.direct])
        left = np.maximum(1 - own.measured, 0)
        if pool == "organic":  # a figure for rewetted soil, or a further gas, is on the same area
            left = np.maximum(np.minimum(direct.measured, 1) - own.measured, 0)
        estimated = np.minimum(direct.estimated, left)
        if pool != "organic":
            estimated = estimated + self._filed_as_converted(direct, left)
        return Cover(
            own.estimated + estimated,
            own.keyed + np.minimum(direct.keyed, left - estimated),
            own.wholly_estimated | direct.wholly_estimated,
            own.wholly_keyed | direct.wholly_keyed,
        )

    def _filed_as_converted(self, direct: Cover, left: Floats) -> Floats:
        """The share of remaining land that `direct` has among the class's converted land.

        A model knows the conversions before the matrix's first year, so the two divide a class differently.
        """
        area, converted = self.areas.values["area"].amounts, (self.origins != "")[:, None]
        surplus = np.maximum(direct.measured - 1, 0) * area * converted
        short = np.maximum(left - direct.measured, 0) * (direct.measured > 0) * ~converted
        found = np.zeros(area.shape)
        for land in LAND_CODES if surplus.any() else ():
            own = self.lands == land
            lacking = (short * area)[own].sum(0)
            part = np.divide(surplus[own].sum(0), lacking, np.zeros(len(lacking)), where=lacking > 0)
            found[own] = short[own] * np.minimum(part, 1)
        return found

    def _biomass(self) -> Cover:
        """Land converted to grassland has its herbs and its trees in two rows, each on the whole area."""
        others = self.by_worksheets("biomass", without=_GRASSLAND_BIOMASS)
        if (grass := self.results.get(_GRASSLAND_BIOMASS)) is None:
            return self.cover.of("biomass", others)
        herbs, trees = (
            self.cover.of("biomass", [*others, (grass, grass.keys["vegetation"] == kind)])
            for kind in ("herbaceous", "woody")
        )
        typed = self.cover.of(
            "biomass", [(grass, np.asarray(cells_from(grass, "B_before", Origin.ENTERED).any(1)))]
        )
        needs_both = np.isin(self.origins, ("FL", "CL"))[:, None] & (typed.taken == 0)
        needs_both &= np.maximum(herbs.taken, trees.taken) <= 1 + 1e-9
        by_herbs = (herbs.taken < trees.taken) == needs_both
        return Cover(*(np.where(by_herbs, vars(herbs)[name], vars(trees)[name]) for name in vars(herbs)))

    def _tally(self, pool: str) -> Tally:
        cover, area = self._shares(pool), self.areas.values["area"].amounts
        # What the pool's method leaves out is keyed: organic soil has no mineral pool, and the reverse.
        outside: Floats = np.zeros(area.shape)
        if pool == "organic":
            due = self.types.figure("organic") * self._has_worksheet("organic")[:, None]
            due = due * (1 - np.minimum(self._shares("all soils").taken, 1))
            outside = np.maximum(1 - np.maximum(due, cover.measured), 0)
        elif pool == "mineral":
            drained = np.maximum(self._shares("organic").measured, self.types.figure("organic"))
            outside = np.minimum(drained, np.maximum(1 - cover.measured, 0))
        tally = Tally.of_shares(self.areas, area, cover.estimated, cover.keyed + outside)
        if pool == "organic":  # it is a small share of the area, so rounding must not swallow it
            tally = replace(tally, base=area * (1 - outside))
        return tally.closed(cover.wholly_estimated, cover.wholly_keyed | self._in_balance(pool))

    def _has_worksheet(self, pool: str) -> Mask:
        pairs = zip(self.lands, self.origins, strict=True)
        return np.array([bool(covering(land, bool(origin), pool)) for land, origin in pairs], bool)

    def _in_balance(self, pool: str) -> Mask:
        """Where Tier 1 has no stock change to estimate."""
        pairs = zip(self.lands, self.origins, strict=True)
        rows = np.array([in_balance(land, origin, pool) for land, origin in pairs], bool)
        perennial, converted = self.types.perennial, self.origins != ""
        if pool == "biomass":
            rows &= ~perennial
        elif pool in _STOCKS:
            has_stock = self.types.has_entered(_STOCKS[pool]) | self.types.has_entered(
                _STOCKS[pool], former=True
            )
            rows |= converted & (self.lands != "FL") & ~np.isin(self.origins, ("FL", "unknown")) & ~has_stock
        if pool in ("mineral", "organic"):
            return rows[:, None]
        # Outside forest, these pools change only in the year of the conversion.
        at_once = converted & (self.lands != "FL")
        return rows[:, None] | (at_once[:, None] & (self.areas.values["annual"].amounts == 0))


def _dims(category: str, land: str, origin: str, pool: str) -> dict[str, str]:
    gains = land == "FL" or not origin
    reported = ("biomass-gains" if gains else "biomass-losses") if pool == "biomass" else pool
    return {"category": category, "gas": "CO2", "land": LAND_OF_CLASS[land], "from": origin, "pool": reported}


def _changes_of_type(land: _Land, results: Results) -> Iterator[Account]:
    if (changes := results.get(TYPE_CHANGES)) is None:
        return
    target = results.get(CHANGES_OF_TYPE)
    organic = Types(changes, results.get(LAND_TYPES)).figure("organic")
    for pool, changing in changing_pools(changes, results.get(LAND_TYPES)).items():
        area = changes.values["annual" if pool == "biomass" else "area"].amounts
        estimated, keyed = np.zeros(area.shape), np.zeros(area.shape)
        if target is not None:
            states = figures_and_keys(
                target.values["dC"], target.present & (target.keys["pool"] == pool)[:, None]
            )
            estimated, keyed = (linked_share(target, "A", changes, cells) for cells in states)
        left = np.maximum(1 - estimated - keyed, 0)
        otherwise = np.minimum(covered_otherwise(changes, pool, results), left)
        outside = np.minimum(organic * (pool == "mineral"), left - otherwise)
        tally = Tally.of_shares(changes, area, estimated + otherwise, keyed + outside)
        if target is not None:
            typed = cells_from(target, "A", Origin.ENTERED)
            tally = tally.closed(*(reached(target, "A", changes, typed & cells) for cells in states))
        tally = tally.closed(_by_management(changes, results) * (pool == "mineral"), ~changing[:, None])
        for name in (name for name in LAND_CODES if name in changes.keys["land"]):
            category = land_category(name)
            dims = _dims(category, name, "", pool) | ({"pool": "biomass-losses"} if pool == "biomass" else {})
            yield Account(
                "type-change",
                category,
                pool,
                [tally.only(changes.keys["land"] == name)],
                unit="ha",
                dims=dims,
                whole=(category, "CO2"),
                worksheet=CHANGES_OF_TYPE,
            )


def _by_management(changes: Result, results: Results) -> Mask:
    """Where the soil of the class is estimated from its areas at two dates, which show the change."""
    found = np.zeros(changes.present.shape, bool)
    for land in LAND_CODES:
        for soils in filter(None, (results.get(own.id) for own in covering(land, False, "mineral"))):
            found[changes.keys["land"] == land] |= soils.facts.values.is_number.any(0)
    return found


def _wildfires(results: Results) -> Iterator[Account]:
    if (fires := results.get(FOREST_FIRES)) is None:
        return
    wild, burned = fires.keys["fire"] == "wildfire", fires.values["M_burned"].amounts
    for converted, name in ((False, "3B1a-biomass"), (True, "3B1b-biomass")):
        own = wild & ((fires.keys["from"] != "") == converted)
        if not own.any():
            continue
        losses = results.get(name)
        target = losses if losses is not None and "M_fire" in losses.values else None
        tally = linked_tally(fires, burned, target, "M_fire", "L_fire", share="")
        others = filter(None, (results.get("3B-stock-difference"), results.get("direct"), losses))
        tally = tally.closed(~uncounted_fires(fires) | included_in_losses(fires, others), np.zeros(1))
        origin = "unknown" * converted
        category = land_category("FL", origin)
        yield Account(
            "wildfire",
            category,
            "biomass",
            [tally.only(own)],
            unit="t dm",
            dims=_dims(category, "FL", origin, "biomass-losses"),
            whole=("3.B.1", "CO2"),
            worksheet=name,
        )
