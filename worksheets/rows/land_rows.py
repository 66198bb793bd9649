"""The Tier 1 rows that a land matrix calls for, with their areas linked to it."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Final

from worksheets.catalogue import WORKSHEETS, covering
from worksheets.categories import LAND_CLASSES, land_category
from worksheets.dataset import Block, Row
from worksheets.defaults import land_forest
from worksheets.engine.evaluation import evaluate
from worksheets.gaps import Gap
from worksheets.i18n import gettext as _
from worksheets.results import Result
from worksheets.rows.replacements import REPLACING_WORKSHEETS, estimated_otherwise
from worksheets.selectors import COMMON_SELECTORS
from worksheets.settings import Settings
from worksheets.values import LINKED_WORD
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

#: The worksheets whose rows may already cover a piece of land.
CONSULTED: Final = (
    *(w.id for w in WORKSHEETS.values() if w.covers and w.covers.pool in ("biomass", "dom", "mineral")),
    "3B4ai-peat",
    *REPLACING_WORKSHEETS,
)
#: The pools of other worksheets that include each of ours.
_INCLUDED_IN: Final = {
    "biomass": ("biomass", "biomass-gains", "biomass-losses", ""),
    "dead-wood": ("dead-wood", "dom", ""),
    "litter": ("litter", "dom", ""),
    "mineral": ("mineral", "soils", ""),
}
#: Rows by worksheet and `from`, then by stratum.
_Index = dict[tuple[str, str], dict[str, list[Row]]]


@dataclass(frozen=True)
class _Land:
    """The land of one class, origin and stratum."""

    land: str
    origin: str
    stratum: str
    #: The subcategories that split it with no overlap, or "" alone.
    parts: tuple[str, ...]
    #: Whether a row without a stratum would take this land.
    taken_without_stratum: bool
    #: Whether a row of unknown origin stands for it, as the matrix has no such land of its own.
    taken_as_unknown: bool


@dataclass(frozen=True)
class _Wanted:
    #: The worksheets that can give this pool. The new row goes into the first.
    worksheets: Sequence[Worksheet]
    pool: str
    keys: Mapping[str, str]
    cells: Mapping[str, str]


def rows_for_matrix(
    areas: Result | None, existing: Mapping[str, Sequence[Row]], settings: Settings, *, preview: bool = False
) -> dict[str, list[Row]]:
    """The rows to add, by worksheet: for every conversion and for forest remaining forest.

    `areas` is the result of `land-areas`, and `existing` the rows of the CONSULTED worksheets. Land that they
    already cover gets no row. A factor for which the IPCC has no default is NE, with a note; a `preview`
    saves the time of finding those.
    """
    if areas is None:
        return {}
    index: _Index = defaultdict(lambda: defaultdict(list))
    for name, rows in existing.items():
        for row in rows:
            index[name, row.keys.get("from", "")][row.keys.get("stratum", "")].append(row)
    named = set(areas.keys["stratum"]) - {""}
    new: dict[str, list[Row]] = defaultdict(list)
    for land in _lands(areas):
        for wanted in _wanted(land):
            if not _estimated_otherwise(land, wanted.pool, existing):
                names = {row.keys.get("subcategory", "") for row in _rows_on(land, wanted, index, named)}
                # A subcategory that the matrix does not know is the user's own split of the same land.
                if names <= set(land.parts):
                    new[wanted.worksheets[0].id] += [
                        _row(land, part, wanted) for part in land.parts if part not in names
                    ]
    new = {name: new[name] for name in WORKSHEETS if new[name]}
    for name, rows in () if preview else new.items():
        _fill_gaps(name, rows, areas, settings)
    return new


def _lands(areas: Result) -> Iterator[_Land]:
    names: dict[tuple[str, str, str], list[tuple[str, str]]] = defaultdict(list)
    occurring = set()
    occurs = (areas.values["area"].amounts + areas.values["annual"].amounts > 0) | areas.values[
        "area"
    ].is_incomplete
    for at in range(len(areas)):
        keys = areas.keys_of(at)
        case = (keys["land"], keys["from"], keys["stratum"])
        names[case].append((keys["subcategory"], keys["from_subcategory"]))
        if occurs[at].any():
            occurring.add(case)
    with_unknown = {land for land, origin, _stratum in names if origin == "unknown"}
    for (land, origin, stratum), pairs in names.items():
        if (land, origin, stratum) in occurring and land in LAND_CLASSES and (origin or land == "FL"):
            to, came_from = zip(*pairs, strict=True)
            parts = to if all(to) else came_from if all(came_from) and not any(to) else ("",)
            yield _Land(
                land,
                origin,
                stratum,
                tuple(dict.fromkeys(parts)),
                (land, origin, "") not in names,
                land not in with_unknown,
            )


def _rows_on(land: _Land, wanted: _Wanted, index: _Index, named: set[str]) -> Iterator[Row]:
    """The rows that already give this pool of this land, or of a part of it.

    Strata that the matrix has not `named` are the user's own split of its land without a stratum.
    """
    peat = ("3B4ai-peat",) if (land.land, wanted.pool) == ("WL", "biomass") else ()
    origins = {land.origin, "unknown"} if land.taken_as_unknown else {land.origin}
    for name, origin in itertools.product(
        (*(worksheet.id for worksheet in wanted.worksheets), *peat), origins
    ):
        by_stratum = index[name, origin]
        strata = (
            [land.stratum, *([""] if land.taken_without_stratum else [])]
            if land.stratum
            else [*(by_stratum.keys() - named)]
        )
        for row in (row for stratum in strata for row in by_stratum[stratum]):
            if all(row.keys.get(key) == option for key, option in wanted.keys.items()):
                yield row


def _wanted(land: _Land) -> Iterator[_Wanted]:
    biomass, dead_matter, mineral = (
        covering(land.land, bool(land.origin), pool) for pool in ("biomass", "dom", "mineral")
    )
    if land.land == "FL":
        note = _("Growth only. Add wood removals, fuelwood and disturbances, or the uptake is overstated.")
        yield _Wanted(biomass, "biomass", {}, {"A": LINKED_WORD, "note": note})
    elif land.land == "GL":
        yield _Wanted(
            biomass, "biomass", {"vegetation": "herbaceous"}, {"dA": LINKED_WORD, "grass_cover": "full"}
        )
        if land.origin in ("FL", "CL"):
            yield _Wanted(biomass, "biomass", {"vegetation": "woody"}, {"dA": LINKED_WORD})
    elif land.land == "WL":
        note = _("Taken as flooded land. If some is for peat extraction, lower the share and use 3B4ai-peat.")
        yield _Wanted(biomass, "biomass", {}, {"dA": LINKED_WORD, "note": note})
    else:
        yield _Wanted(biomass, "biomass", {}, {"dA": LINKED_WORD})
    for pool in ("dead-wood", "litter") if dead_matter and land.land != "OL" else ():
        yield _Wanted(dead_matter, pool, {"pool": pool}, {"A": LINKED_WORD})
    if mineral:
        yield _Wanted(mineral, "mineral", {}, {"A": LINKED_WORD})


def _estimated_otherwise(land: _Land, pool: str, existing: Mapping[str, Sequence[Row]]) -> bool:
    """Whether a stock difference or a figure entered directly gives this pool."""
    options = {
        "pool": _INCLUDED_IN[pool],
        "from": ("", "unknown", land.origin),
        "stratum": ("", land.stratum),
    }
    return estimated_otherwise(existing, land_category(land.land, land.origin), "CO2", options)


def _row(land: _Land, part: str, wanted: _Wanted) -> Row:
    keys = {
        "from": land.origin,
        "subcategory": part,
        "stratum": land.stratum,
        "wetland": "flooded",
        **wanted.keys,
    }
    cells: dict[str, dict[str, float | str]] = {key: {ALL: cell} for key, cell in wanted.cells.items()}
    return Row({name: keys[name] for name in wanted.worksheets[0].key_names}, [ALL], cells)


def _fill_gaps(name: str, rows: list[Row], areas: Result, settings: Settings) -> None:
    """Leave only the gaps that the submission's climate, soil, zone or continent will close once chosen."""
    worksheet = WORKSHEETS[name]
    result = evaluate(worksheet, Block.from_rows(worksheet, rows), settings, {areas.worksheet.id: areas})
    to_choose = {selector.key for selector in COMMON_SELECTORS}
    for gap in result.gaps if result else ():
        if (gap.worksheet, gap.reason) == (name, "missing") and not to_choose.intersection(gap.names):
            cells = rows[gap.row].cells
            cell, note = _stand_in(gap, settings)
            cells[gap.column] = {ALL: cell}
            cells["note"] = {ALL: f"{cells.get('note', {}).get(ALL, '')} {note}".strip()}


def _stand_in(gap: Gap, settings: Settings) -> tuple[float | str, str]:
    """NE, unless only the roots lack a default: the printed sheets let R be 0."""
    if gap.column == "R":
        return 0.0, _("Table 4.4 has no R for this zone. 0 leaves the roots out: enter your own figure.")
    if gap.column == "B_before" and gap.keys.get("from") == "FL":
        case = {s.key: settings.selectors.get(s.key, "") for s in land_forest.STAND_SELECTORS}
        if above := land_forest.of_stand("agb", case, settings):
            said = _("B_before is above ground only (Table %(table)s): Table 4.4 has no R for this zone.")
            return above.value, said % {"table": above.table}
    return "NE", _("%(column)s is NE: the IPCC gives no default for this case.") % {"column": gap.column}
