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
from worksheets.implied import Known
from worksheets.register import LAND_TYPES, STRATA, TYPE_CHANGES
from worksheets.results import Result
from worksheets.rows.from_matrix import rows_of_type_changes
from worksheets.rows.replacements import REPLACING_WORKSHEETS, estimated_otherwise
from worksheets.selectors import COMMON_SELECTORS
from worksheets.settings import Settings
from worksheets.values import LINKED_WORD
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

_TYPE_CHANGE: Final = "3B-type-change"
#: The worksheets whose results describe the land, or may already cover a change of its type.
DESCRIBING: Final = (STRATA, LAND_TYPES, TYPE_CHANGES, _TYPE_CHANGE, *REPLACING_WORKSHEETS)
#: The worksheets whose rows may already cover a piece of land.
CONSULTED: Final = (
    *(w.id for w in WORKSHEETS.values() if w.covers and w.covers.pool in ("biomass", "dom", "mineral")),
    "3B4ai-peat",
    _TYPE_CHANGE,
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
#: A row's `subcategory` and `from_subcategory`. An empty one stands for all.
_Part = tuple[str, str]


@dataclass(frozen=True)
class _Land:
    """The land of one class, origin and stratum."""

    land: str
    origin: str
    stratum: str
    #: They split it with no overlap.
    parts: tuple[_Part, ...]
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
    areas: Result | None,
    existing: Mapping[str, Sequence[Row]],
    settings: Settings,
    *,
    preview: bool = False,
    results: Mapping[str, Result] = {},
) -> dict[str, list[Row]]:
    """The rows to add, by worksheet: for every conversion, change of type and forest remaining forest.

    `areas` is the result of `land-areas`, `results` has those of the DESCRIBING worksheets, and `existing`
    the rows of the CONSULTED ones. Land that they already cover gets no row. A forest row that has losses and
    no area comes back with just the link that it lacks. A factor for which the IPCC has no default is NE,
    with a note; a `preview` saves the time of finding those. With automatic rows, none is needed.
    """
    if areas is None or settings.automatic_rows:
        return {}
    upstream = {**results, areas.worksheet.id: areas}
    index: _Index = defaultdict(lambda: defaultdict(list))
    for name, rows in existing.items():
        for row in rows:
            index[name, row.keys.get("from", "")][row.keys.get("stratum", "")].append(row)
    named = set(areas.keys["stratum"]) - {""}
    new: dict[str, list[Row]] = defaultdict(list)
    completed: dict[str, list[Row]] = defaultdict(list)
    for land in _lands(areas):
        for wanted in _wanted(land):
            if _estimated_otherwise(land, wanted.pool, existing):
                continue
            name, rows = wanted.worksheets[0].id, list(_rows_on(land, wanted, index, named))
            losses = [row for row in rows if _lacks_growth(land, wanted, row)]
            for part in _uncovered(land, [row for row in rows if row not in losses]):
                row = _row(land, part, wanted)
                if any(other.keys == row.keys for other in losses):
                    completed[name].append(Row(row.keys, [ALL], {"A": {ALL: LINKED_WORD}}))
                else:
                    new[name].append(row)
    for name, rows in () if preview else new.items():
        _fill_gaps(name, rows, upstream, settings)
    new[_TYPE_CHANGE] = list(_type_change_rows(upstream, existing.get(_TYPE_CHANGE, ()), settings))
    return {name: rows for name in WORKSHEETS if (rows := completed[name] + new[name])}


def _lacks_growth(land: _Land, wanted: _Wanted, row: Row) -> bool:
    return (land.land, wanted.pool) == ("FL", "biomass") and not row.cells.keys() & {"A", "dC_G"}


def _uncovered(land: _Land, rows: Sequence[Row]) -> list[_Part]:
    """A row that matches none of the land's parts is the user's own split, and leaves nothing to add."""
    covered: set[_Part] = set()
    for row in rows:
        name, origin = (row.keys.get(key, "") for key in ("subcategory", "from_subcategory"))
        if not (own := [part for part in land.parts if name in ("", part[0]) and origin in ("", part[1])]):
            return []
        covered.update(own)
    return [part for part in land.parts if part not in covered]


def _type_change_rows(
    upstream: Mapping[str, Result], existing: Sequence[Row], settings: Settings
) -> Iterator[Row]:
    """Those that automatic rows would imply."""
    worksheet = WORKSHEETS[_TYPE_CHANGE]
    stored = {tuple(row.keys.get(name, "") for name in worksheet.key_names) for row in existing}
    known = Known(worksheet, settings, upstream, lambda: upstream.get(_TYPE_CHANGE), lambda _column: False)
    for implied in rows_of_type_changes(known):
        keys = {name: implied.keys.get(name, "") for name in worksheet.key_names}
        if tuple(keys.values()) in stored:
            continue
        places = {str(year): at for at, year in enumerate(settings.years) if implied.years[at]}
        if implied.years.all() and all(isinstance(cell, str) for cell in implied.cells.values()):
            places = {ALL: 0}
        cells: dict[str, dict[str, float | str]] = {
            key: {slot: cell if isinstance(cell, str) else float(cell[at]) for slot, at in places.items()}
            for key, cell in implied.cells.items()
        }
        yield Row(keys, list(places), cells)


def _parts(pairs: Sequence[_Part]) -> list[_Part]:
    """The finest rows that take each of these pairs of types once. No row can take unnamed land alone."""
    targets, origins = zip(*pairs, strict=True)
    if all(targets):
        with_unnamed = {target for target, origin in pairs if not origin}
        return [(target, "" if target in with_unnamed else origin) for target, origin in pairs]
    if not all(origins):
        return [("", "")]
    if not any(targets):
        return [(origin, "") for origin in origins]
    with_unnamed = {origin for target, origin in pairs if not target}
    return [("" if origin in with_unnamed else target, origin) for target, origin in pairs]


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
            yield _Land(
                land,
                origin,
                stratum,
                tuple(dict.fromkeys(_parts(pairs))),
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


def _row(land: _Land, part: _Part, wanted: _Wanted) -> Row:
    keys = {
        "from": land.origin,
        "subcategory": part[0],
        "from_subcategory": part[1],
        "stratum": land.stratum,
        "wetland": "flooded",
        **wanted.keys,
    }
    cells: dict[str, dict[str, float | str]] = {key: {ALL: cell} for key, cell in wanted.cells.items()}
    return Row({name: keys.get(name, "") for name in wanted.worksheets[0].key_names}, [ALL], cells)


def _fill_gaps(name: str, rows: list[Row], upstream: Mapping[str, Result], settings: Settings) -> None:
    """Leave only the gaps that the submission's climate, soil, zone or continent will close once chosen."""
    worksheet = WORKSHEETS[name]
    result = evaluate(worksheet, Block.from_rows(worksheet, rows), settings, upstream)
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
