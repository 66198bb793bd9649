"""The rows that the land matrix implies: one for each pool of each area, as far as no other row has it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Final

import numpy as np

from worksheets.categories import LAND_CLASSES
from worksheets.engine.described_land import lines_for
from worksheets.implied import ImpliedRow, Known
from worksheets.land.cover import POOLS, Cover, LandCover, in_balance, occurs, rows_in
from worksheets.register import (
    BY_MATRIX,
    FORMER_TYPE,
    LAND_AREAS,
    LAND_TYPES,
    OWN_TYPE,
    TYPE_CHANGES,
    TYPE_LINE,
)
from worksheets.results import Origin, Result
from worksheets.rows.unclaimed import NEGLIGIBLE, claimed_shares
from worksheets.rows.wildfires import wildfire_rows
from worksheets.values import LINKED_WORD, Floats, Indices, Mask

_AREA_KEYS: Final = ("from", "from_subcategory", "subcategory", "stratum")
#: Why a pool has no stock change. `worksheets.rows.reasons` has the words.
IN_BALANCE: Final = "in-balance"
NO_METHOD: Final = "no-method"
NO_CONVERSION: Final = "no-conversion"
NO_ORGANIC_SOIL: Final = "no-organic-soil"


class Types:
    """What the register says of the land in each row of some land areas."""

    def __init__(self, areas: Result, types: Result | None) -> None:
        self._areas, self._types = areas, types

    @cached_property
    def _lines(self) -> dict[bool, Indices]:
        assert self._types is not None
        return {
            former: lines_for(self._areas, FORMER_TYPE if former else OWN_TYPE, self._types, TYPE_LINE)
            for former in (False, True)
        }

    def figure(self, key: str, *, former: bool = False, rows: Indices | slice = slice(None)) -> Floats:
        """0 where it is no number."""
        if self._types is None:
            return np.zeros(self._areas.present[rows].shape)
        lines = self._lines[former][rows]
        return np.asarray(self._types.values[key].amounts[lines] * (lines >= 0)[:, None])

    def has_entered(self, *keys: str, former: bool = False) -> Mask:
        """For each row, whether any of these figures is entered in some year."""
        if self._types is None:
            return np.zeros(len(self._areas), bool)
        entered = np.logical_or.reduce([self._types.origins[key] == Origin.ENTERED for key in keys]).any(1)
        return np.asarray(entered[self._lines[former]] & (self._lines[former] >= 0))

    @cached_property
    def perennial(self) -> Mask:
        crops = self._areas.keys["land"] == "CL"
        crops[crops] = self.figure("from_nothing", rows=np.flatnonzero(crops)).any(1)
        return np.asarray(crops)


class _Land:
    """The land of one worksheet, and what covers it already."""

    def __init__(self, known: Known, areas: Result) -> None:
        assert known.worksheet.covers is not None
        self.known, self.areas, self.covers = known, areas, known.worksheet.covers
        rows = rows_in(areas, self.covers.land, bool(self.covers.converted))
        self.rows = rows[occurs(areas, rows)]
        self.types = Types(areas, known.upstream.get(LAND_TYPES))

    @cached_property
    def _cover(self) -> LandCover:
        is_soil = self.covers.pool in ("mineral", "organic")
        return LandCover(self.areas, self.types.figure("organic") if is_soil else None)

    def cover(self, pool: str, own: tuple[Result, Mask] | None = None) -> Cover:
        others = (self.known.upstream.get(name) for name in self.known.worksheet.follows)
        results: list[tuple[Result, Mask | None]] = [(r, None) for r in others if r and len(r.facts)]
        return self._cover.of(pool, [*results, own] if own else results)

    def _entered(
        self, layer: Mapping[str, str], rows: Indices
    ) -> tuple[tuple[Result, Mask] | None, set[int]]:
        """The entered rows that take land from the implied ones; and the areas whose keys such a row has.

        A row with the keys of an implied one is that row, unless the user has linked it to more land.
        """
        if (entered := self.known.entered()) is None:
            return None, set()
        counting, taken = np.ones(len(entered), bool), set()
        for name in layer.keys() - {"wetland"}:
            counting &= entered.keys[name] == layer[name]
        areas = {tuple(self.areas.keys[name][row] for name in _AREA_KEYS): row for row in rows.tolist()}
        links = [c for c in entered.worksheet.inputs if c.link and c.link.feeds[0].worksheet == LAND_AREAS]
        linked = np.logical_or.reduce([entered.origins[column.key] == Origin.LINKED for column in links]).any(
            1
        )
        assert links[0].link is not None
        sizes = np.bincount(links[0].link.feeds[0].pairs(entered, self.areas)[0], minlength=len(entered))
        for row in np.flatnonzero(counting & (entered.key("territory") == "")).tolist():
            keys = entered.keys_of(row)
            area = areas.get(tuple(keys.get(name, "") for name in _AREA_KEYS))
            if area is not None and layer.items() <= keys.items():
                if linked[row] and sizes[row] > 1:
                    taken.add(area)
                else:
                    counting[row] = False
        return (entered, counting), taken

    def implied(
        self,
        pool: str,
        cells: Mapping[str, str],
        layer: Mapping[str, str] = {},
        among: Mask | None = None,
        *,
        yearly: bool = False,
    ) -> Iterator[ImpliedRow]:
        """A row for each area, or each of those `among`. `layer` has its further keys."""
        rows = self.rows if among is None else self.rows[among[self.rows]]
        if not len(rows):
            return
        own, taken = self._entered(layer, rows)
        usual, left = self._shares(pool, own, rows)
        sizes = self.areas.values["annual" if yearly else "area"][rows]
        is_left = left > NEGLIGIBLE
        due = (sizes.amounts > 0) | ~sizes.is_number
        wanted = np.asarray((is_left & due).any(1) | (is_left.all(1) & ~due.any(1)))
        reduced = np.asarray((np.abs(left - usual) > NEGLIGIBLE).any(1, where=is_left))
        keys = zip(*(self.areas.keys[name][rows].tolist() for name in _AREA_KEYS), strict=True)
        for at, (row, own_keys) in enumerate(zip(rows.tolist(), keys, strict=True)):
            if wanted[at] and row not in taken:
                given = {**cells, "share": left[at]} if reduced[at] else cells
                yield ImpliedRow(
                    dict(zip(_AREA_KEYS, own_keys, strict=True), **layer), BY_MATRIX, is_left[at], given
                )

    def _shares(self, pool: str, own: tuple[Result, Mask] | None, rows: Indices) -> tuple[Floats, Floats]:
        """The share of each area that a row takes by itself, and the share that is left for it."""
        cover = self.cover(pool, own)[rows]
        if pool not in ("mineral", "organic"):
            return np.ones(cover.taken.shape), 1 - cover.taken
        organic = self.types.figure("organic", rows=rows)
        if pool == "organic":
            return organic, (organic - cover.measured) * ~cover.wholly * (
                1 - np.minimum(self.cover("all soils")[rows].taken, 1)
            )
        drained = self.cover("organic")[rows]
        on_organic = np.where(drained.wholly, np.maximum(drained.measured, organic), drained.measured)
        return 1 - organic, 1 - on_organic - cover.taken


def land_rows(known: Known) -> Iterator[ImpliedRow]:
    """For a worksheet that covers one pool of one land category."""
    if not known.settings.automatic_rows:
        return
    if (areas := known.upstream.get(LAND_AREAS)) is not None:
        land = _Land(known, areas)
        if land.covers.pool == "biomass":
            yield from _biomass(land)
        elif land.covers.pool == "dom":
            kind = {"wetland": "flooded"} if land.covers.land == "WL" else {}
            for pool in ("dead-wood", "litter"):
                yield from land.implied(
                    pool, {"A": LINKED_WORD}, {"pool": pool, **kind}, yearly=land.covers.land != "FL"
                )
        else:
            yield from land.implied(land.covers.pool, {"A": LINKED_WORD})
    if known.worksheet.land_class == "FL" and "M_fire" in known.worksheet.fields:
        yield from wildfire_rows(known)


def _biomass(land: _Land) -> Iterator[ImpliedRow]:
    types, cleared = land.types, {"dA": LINKED_WORD}
    if land.covers.land == "FL":
        # Tier 1 has no change at the conversion to forest, unless the stock before is known.
        known_before = types.has_entered("B_W", former=True) & bool(land.covers.converted)
        yield from land.implied("biomass", {"A": LINKED_WORD}, among=~known_before)
        yield from land.implied("biomass", {"A": LINKED_WORD, **cleared}, among=known_before)
    elif not land.covers.converted:
        yield from land.implied("biomass", {"A_growing": LINKED_WORD}, among=types.perennial)
    elif land.covers.land == "GL":
        woody = np.isin(land.areas.keys["from"], ("FL", "CL"))
        yield from land.implied(
            "biomass", {**cleared, "grass_cover": "full"}, {"vegetation": "herbaceous"}, yearly=True
        )
        yield from land.implied("biomass", cleared, {"vegetation": "woody"}, woody, yearly=True)
    else:
        yield from land.implied("biomass", cleared, among=~types.perennial, yearly=True)
        yield from land.implied("biomass", {**cleared, "A_growing": LINKED_WORD}, among=types.perennial)


def type_change_rows(known: Known) -> Iterator[ImpliedRow]:
    if known.settings.automatic_rows:
        yield from rows_of_type_changes(known)


def changing_pools(changes: Result, register: Result | None) -> dict[str, Mask]:
    """For each pool, the changes of type in which its stock may change."""
    types, land = Types(changes, register), changes.keys["land"]

    def entered(*keys: str) -> Mask:
        return types.has_entered(*keys) | types.has_entered(*keys, former=True)

    before, after = types.figure("SOC", former=True), types.figure("SOC")
    pools = {
        "biomass": np.isin(land, ("FL", "CL")) | entered("B_W"),
        "dead-wood": entered("C_dead_wood"),
        "litter": entered("C_litter"),
        "mineral": entered("SOC", "SOC_ref", "F_LU", "F_MG", "F_I")
        | (np.isin(land, ("CL", "GL")) & ((before != after) | (after == 0)).any(1)),
    }
    return {pool: rows & occurs(changes) for pool, rows in pools.items()}


def covered_otherwise(changes: Result, pool: str, results: Mapping[str, Result]) -> Floats:
    """The share of each change of type that a stock difference or a direct figure includes."""
    areas = results[LAND_AREAS]
    others = [(results[name], None) for name in ("3B-stock-difference", "direct") if name in results]
    if not others:
        return np.zeros(changes.present.shape)
    names = ("land", "from", "subcategory", "stratum")
    remaining = {keys: row for row, keys in enumerate(zip(*map(areas.key, names), strict=True))}
    joined = [remaining[keys] for keys in zip(*map(changes.key, names), strict=True)]
    return np.minimum(LandCover(areas).of(pool, others).taken[joined], 1)


def rows_of_type_changes(known: Known) -> Iterator[ImpliedRow]:
    """Whatever the setting."""
    if (changes := known.upstream.get(TYPE_CHANGES)) is None:
        return
    entered = known.entered()
    own_keys = [changes.keys_of(row) for row in range(len(changes))]
    organic = Types(changes, known.upstream.get(LAND_TYPES)).figure("organic")
    for pool, changing in changing_pools(changes, known.upstream.get(LAND_TYPES)).items():
        keys = [each | {"pool": pool} for each in own_keys]
        own = entered.keys["pool"] == pool if entered else None
        left = (
            1
            - covered_otherwise(changes, pool, known.upstream)
            - claimed_shares(entered, "A", changes, keys, own)
        )
        for row in np.flatnonzero(changing & (left > NEGLIGIBLE).any(1)).tolist():
            cells: dict[str, str | Floats] = {"A": LINKED_WORD}
            if (left[row] < 1 - NEGLIGIBLE).any():
                cells["share"] = left[row] * (1 - organic[row] * (pool == "mineral"))
            yield ImpliedRow(keys[row], BY_MATRIX, left[row] > NEGLIGIBLE, cells)


def no_change_rows(known: Known) -> Iterator[ImpliedRow]:
    """The notation keys of the pools that no worksheet has a row for. A figure beside one wins."""
    areas = known.upstream.get(LAND_AREAS)
    if areas is None or not known.settings.automatic_rows:
        return
    always, occurring = np.ones(len(known.settings.years), bool), occurs(areas)
    lands = list(zip(areas.keys["land"], areas.keys["from"], strict=True))
    present = {land for land, does in zip(lands, occurring, strict=True) if does}
    organic = Types(areas, known.upstream.get(LAND_TYPES)).has_entered("organic") & occurring
    on_organic = {land for land, is_on in zip(lands, organic, strict=True) if is_on}
    for land in LAND_CLASSES:
        for origin in ("", *(other for other in LAND_CLASSES if other != land), "unknown"):
            keys = {"land": land, "from": origin}
            if (land, origin) in present:
                for pool in (pool for pool in POOLS if in_balance(land, origin, pool)):
                    reason = NO_METHOD if origin else IN_BALANCE
                    yield ImpliedRow(keys | {"pool": pool}, reason, always, {"dC": "NA"})
                if (land, origin) not in on_organic:
                    yield ImpliedRow(keys | {"pool": "organic"}, NO_ORGANIC_SOIL, always, {"dC": "NO"})
            elif origin != "unknown" and not (origin and (land, "unknown") in present):
                yield ImpliedRow(keys, NO_CONVERSION, always, {"dC": "NO"})
