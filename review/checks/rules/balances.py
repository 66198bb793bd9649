"""Amounts that must agree between worksheets: animals, shares and nitrogen."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Final

import numpy as np

from review.checks.findings import ERROR, WARNING, Finding, Place, check
from review.checks.inspection import Inspection, groups, named, place_of, widest_rows
from worksheets.annotations import TERRITORY
from worksheets.catalogue import covering
from worksheets.categories import LAND_CODES, SPECIES_CODES, SPECIES_NAMES, land_category
from worksheets.columns import Numeric
from worksheets.herds import ANIMALS, MANURE_SYSTEMS
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.links import SHARE_TOLERANCE
from worksheets.methods.land_matrix import AREAS
from worksheets.results import Origin, Result
from worksheets.values import KEY_FLAGS, Floats, Indices, Mask, Values

#: Shares are typed to a tenth of a per cent, so three thirds fall that much short.
_ROUNDING: Final = 0.001 + 1e-9
_HERD: Final = (*ANIMALS, TERRITORY.key)
#: The inputs of 3.C.4 behind each amount in the worksheets of 3.C.5.
_INPUTS: Final = {
    "F_SN": ("synthetic",),
    "F_ON": ("manure", "sewage-sludge", "other-organic"),
    "F_PRP": ("grazing",),
    "F_CR": ("crop-residues",),
    "F_SOM": ("mineralised",),
}


@check("population", WARNING, gettext_lazy("Populations that differ between worksheets"))
def population(inventory: Inspection) -> Iterator[Finding]:
    yield from _without_animals(inventory)
    enteric, manure = inventory.results.get("3A-ch4"), inventory.results.get(MANURE_SYSTEMS)
    if not (enteric and manure):
        return
    counted, kept = inventory.column(enteric, "N"), inventory.column(manure, "N")
    herds = groups(*(manure.keys[name] for name in _HERD))
    sentence = _("%(species)s: 3A-ch4 has %(enteric)s head, and 3A2-n2o has %(manure)s.")
    for (species,), rows in groups(manure.keys["species"]).items():
        # Each system's row repeats the whole herd, so its smallest and its largest figure must both agree.
        own = [kept[herd] for animals, herd in herds.items() if animals[0] == species]
        most = np.sum([herd.amounts.max(0) for herd in own], 0)
        least = np.sum([np.where(h.is_number, h.amounts, h.amounts.max(0)).min(0) for h in own], 0)
        total = counted[enteric.keys["species"] == species].total()
        theirs = np.where(inventory.differ(total.amounts, most), most, least)
        years = (
            total.is_filled
            & ~total.is_incomplete
            & kept[rows].is_number.any(0)
            & inventory.differ(total.amounts, theirs)
        )
        figures = {"species": SPECIES_NAMES[species], "enteric": total.amounts, "manure": theirs}
        row = rows[inventory.came_from(manure, "N", Origin.ENTERED)[rows].any(1).argmax()]
        messages = inventory.said(years, sentence, **figures)
        yield Finding(f"3.A.2.{SPECIES_CODES[species]}", messages, (species,), place_of(manure, row, "N"))


def _without_animals(inventory: Inspection) -> Iterator[Finding]:
    """Rows of factors that no population takes up."""
    sentence = _("no row of 3A-ch4 has this species, class and subcategory, so these factors are not used.")
    for name in ("3A-tier2-cattle", "3A2-manure-2019", MANURE_SYSTEMS):
        if (result := inventory.results.get(name)) is None:
            continue
        used = np.zeros(len(result), bool)
        if name == MANURE_SYSTEMS:
            used |= (result.values["N"].is_filled | result.values["NE_MMS"].is_filled).any(1)
            # The guided start makes a species' rows before there are animals, and they have nothing to lose.
            is_bare = ~np.logical_or.reduce([result.entered(c).any(1) for c in result.worksheet.inputs])
            used |= is_bare & (result.keys["subcategory"] == "")
        for target in filter(None, map(inventory.results.get, ("3A-ch4", MANURE_SYSTEMS))):
            links = (column.link for column in target.worksheet.columns if column.link)
            for match in (match for link in links for match in link.matches(target, {name: result})):
                used[match.pairs[1]] = True
        used = widest_rows(result, used) | (result.implied != "")
        yield from inventory.in_rows(result, result.present & ~used[:, None], "", "unused", sentence)


@check("shares", WARNING, gettext_lazy("Shares that do not add up to 100%"))
def shares(inventory: Inspection) -> Iterator[Finding]:
    if manure := inventory.results.get(MANURE_SYSTEMS):
        parts, head = inventory.column(manure, "MS"), inventory.column(manure, "N")
        bypassed = inventory.came_from(manure, "NE_MMS", Origin.ENTERED) & ~parts.is_number
        bypassed &= inventory.column(manure, "NE_MMS").amounts > 0
        sentence = _("%(name)s: the shares of the manure systems add up to %(sum)s%%.")
        seen, typed = set(), inventory.typed(manure, "MS")
        for rows in groups(*(manure.keys[name] for name in _HERD)).values():
            total = parts[rows].total()
            alive = total.is_number & (head.amounts[rows] > 0).any(0)
            whole = ~total.is_incomplete & ~bypassed[rows].any(0)
            herd, row = _source_of_shares(manure, rows, typed)
            if (case := (herd, (total.amounts * alive).round(9).tobytes())) in seen:
                continue
            seen.add(case)
            name = manure.worksheet.row_label(dict(zip(_HERD, herd, strict=True)))
            subject = herd if herd[-1] else herd[:-1]
            about = Finding(f"3.A.2.{SPECIES_CODES[herd[0]]}", {}, subject, place_of(manure, row, "MS"))
            said = sentence
            if not inventory.came_from(manure, "MS", Origin.ENTERED)[rows].any():
                if inventory.settings.automatic_rows:  # no system is missing, and rounding is nobody's fault
                    alive &= np.abs(total.amounts - 1) > SHARE_TOLERANCE - 1 + 1e-9
                said += " " + _(
                    "They are the IPCC's rounded defaults: add any missing system, or enter your own."
                )
            yield from _sums(inventory, about, total.amounts * alive, alive & whole, said, name=name)
    if areas := inventory.results.get(AREAS.id):
        yield from _area_shares(inventory, areas)


def _source_of_shares(manure: Result, rows: Indices, typed: Mask) -> tuple[tuple[str, ...], int]:
    """The herd for which these rows' shares were typed, or else the widest with their defaults; and a row."""
    row, dropped = int(rows[0]), list[str]()
    if not typed[rows].any():
        owners = manure.owners["MS"][rows] if "MS" in manure.owners else np.full(1, -1)
        if (owners >= 0).any():
            row = int(owners.max())
        else:
            dropped = list(manure.worksheet.narrowing_keys(manure.settings.automatic_rows))
    return tuple("" if name in dropped else manure.keys[name][row] for name in _HERD), row


def _sums(
    inventory: Inspection, about: Finding, total: Floats, whole: Mask, sentence: str, **names: Any
) -> Iterator[Finding]:
    """Too much is always a fault; too little only in the years in which the shares should be `whole`."""
    grave = total > SHARE_TOLERANCE + 1e-9
    off = ((total > 1 + _ROUNDING) | (whole & (total < 1 - _ROUNDING))) & ~grave
    for severity, years in ((ERROR, grave), (WARNING, off)):
        if messages := inventory.said(years, sentence, sum=total * 100, **names):
            yield replace(about, messages=messages, subject=(*about.subject, severity), severity=severity)


def _area_columns(inventory: Inspection) -> dict[tuple[str, str], list[tuple[Result, Numeric, Mask]]]:
    """The linkable areas and their rows, by what they split between them."""
    found = defaultdict(list)
    for result in inventory.forms:
        name, covers = result.worksheet.id, result.worksheet.covers
        soil = covers is not None and covers.pool in ("mineral", "organic")
        for column in result.worksheet.columns:
            if not (column.link and column.link.feeds[0].worksheet == AREAS.id):
                continue
            # Each pool, and each kind of vegetation, covers the land anew.
            layers = result.keys.get("pool", result.keys.get("vegetation", np.full(len(result), "", object)))
            for (pool,), rows in groups(layers).items():
                own = np.isin(np.arange(len(result)), rows)[:, None]
                family = (name, f"{column.key} {pool}".strip())
                if soil or pool in ("mineral", "organic"):
                    family = ("soils", "A_0T" if column.key == "A_0T" else "A")
                elif column.key in ("A_rich", "A_poor"):
                    family = (name, "A")
                found[family].append((result, column, own))
    return found


def _area_shares(inventory: Inspection, areas: Result) -> Iterator[Finding]:
    sentence = _("%(name)s: the rows of %(worksheets)s that are linked to this area take %(sum)s%% of it.")
    exists = inventory.column(areas, "area").amounts > 0
    for family, members in _area_columns(inventory).items():
        total, whole, typed = (
            np.zeros(exists.shape),
            np.zeros(exists.shape, bool),
            np.zeros(exists.shape, bool),
        )
        takers: dict[int, list[tuple[Result, int, str]]] = defaultdict(list)
        for result, column, own in members:
            assert column.link is not None
            assert isinstance(column.link.scale, Numeric)
            linked = inventory.came_from(result, column.key, Origin.LINKED) & own
            entered = inventory.came_from(result, column.key, Origin.ENTERED) & own
            entered &= inventory.column(result, column.key).is_number
            covers_all = _covers_all(inventory, result, column)
            for match in column.link.matches(result, {AREAS.id: areas}):
                rows, sources = match.pairs
                taking = (match.served & linked)[rows]
                np.add.at(total, sources, match.share[rows] * taking)
                np.logical_or.at(typed, sources, entered[rows])
                if covers_all:
                    np.logical_or.at(whole, sources, taking)
                for row, source in np.transpose(match.pairs)[taking.any(1)].tolist():
                    takers[source].append((result, row, column.link.scale.key))
        for source, own_rows in takers.items():
            keys = areas.keys_of(source)
            if keys["land"] not in LAND_CODES:
                continue
            category = land_category(keys["land"], keys["from"])
            name = " · ".join(filter(None, (named(category), keys["subcategory"], keys["stratum"])))
            about = Finding(category, {}, (*family, *keys.values()), place_of(*own_rows[0]))
            sheets = ", ".join(dict.fromkeys(result.worksheet.id for result, _row, _key in own_rows))
            should = whole[source] & ~typed[source] & exists[source]
            should &= not inventory.settings.automatic_rows  # they take whatever the others leave
            yield from _sums(
                inventory,
                about,
                total[source] * exists[source],
                should,
                sentence,
                name=name,
                worksheets=sheets,
            )


def _covers_all(inventory: Inspection, result: Result, column: Numeric) -> bool:
    """Organic soils have no area at the earlier date, so beside them mineral soils fall short of it."""
    covers = result.worksheet.covers
    if covers is None or not covers.whole:
        return False
    organic = covering(covers.land, covers.converted, "organic")
    return not (column.key == "A_0T" and any(worksheet.id in inventory.results for worksheet in organic))


@check("nitrogen-balance", WARNING, gettext_lazy("Nitrogen that does not balance"))
def nitrogen_balance(inventory: Inspection) -> Iterator[Finding]:
    soils = inventory.where(category="3.C.4", gas="N2O")

    def applied(*inputs: str) -> tuple[Values, Mask]:
        """In kg N, and the years in which that is all of it."""
        facts = inventory.where(soils, input=(*inputs, ""))
        known = (facts.dim("activity_unit") == "kg N") & (facts.dim("input") != "")
        unknown = facts.values.is_number & ~(known[:, None] & facts.activity.is_number)
        unknown &= (facts.dim("worksheet") != "3C4-organic-soils")[:, None]
        total = facts.activity[known].total()
        return total, ~unknown.any(0) & ~total.is_incomplete & (total.flags & KEY_FLAGS["IE"] == 0)

    def place(worksheet: str, column: str, kind: str = "") -> Place:
        result = inventory.results.get(worksheet)
        if result is None:
            return Place(worksheet)
        rows = inventory.came_from(result, column, Origin.ENTERED).any(1)
        return place_of(result, int((result.keys["input"] == kind if kind else rows).argmax()), column)

    dropped, (grazed, known) = inventory.total(MANURE_SYSTEMS, "N_grazing"), applied("grazing")
    years = (
        known & dropped.is_number & ~dropped.is_incomplete & inventory.differ(dropped.amounts, grazed.amounts)
    )
    sentence = _("Animals leave %(dropped)s kg N on pasture (3A2-n2o), and 3C4-grazing has %(grazed)s kg N.")
    messages = inventory.said(years, sentence, dropped=dropped.amounts, grazed=grazed.amounts)
    yield Finding("3.C.4", messages, ("pasture",), place("3C4-grazing", "F_PRP"))

    stored, spread = inventory.total(MANURE_SYSTEMS, "N_available"), applied("manure")[0].amounts
    years = stored.is_number & ~stored.is_incomplete & (spread > stored.amounts)
    sentence = _(
        "%(spread)s kg N of manure is applied to soils, but only %(stored)s kg N is available (3A2-n2o)."
    )
    messages = inventory.said(
        years & inventory.differ(spread, stored.amounts), sentence, spread=spread, stored=stored.amounts
    )
    yield Finding("3.C.4", messages, ("manure",), place("3C4-inputs", "F", "manure"))

    sentence = _("%(column)s in %(worksheet)s is %(indirect)s kg N, but direct N2O rests on %(direct)s kg N.")
    for worksheet, lost in (("3C5-deposition", "N_volatilised"), ("3C5-leaching", "N_leached")):
        if (result := inventory.results.get(worksheet)) is None:
            continue
        worked_out = inventory.total(worksheet, lost).is_number
        worked_out &= ~inventory.came_from(result, lost, Origin.ENTERED).any(0)
        for key in (key for key in _INPUTS if key in result.values):
            ours, (theirs, known) = inventory.total(worksheet, key), applied(*_INPUTS[key])
            years = worked_out & known & ~ours.is_incomplete & inventory.differ(ours.amounts, theirs.amounts)
            figures = {
                "column": key,
                "worksheet": worksheet,
                "indirect": ours.amounts,
                "direct": theirs.amounts,
            }
            yield Finding(
                "3.C.5", inventory.said(years, sentence, **figures), (worksheet, key), place(worksheet, key)
            )
