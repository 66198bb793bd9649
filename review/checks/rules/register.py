"""What is typed and reaches no figure, and land types whose stocks are not used or not told apart."""

from collections.abc import Iterator
from typing import Final

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection, groups, place_of, widest_rows
from worksheets.annotations import NOTE
from worksheets.categories import LAND_CLASSES, land_category
from worksheets.columns import Numeric
from worksheets.engine.described_land import lines_for
from worksheets.herds import MANURE_SYSTEMS
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.implied import IMPLIED
from worksheets.methods.land_matrix import MATRIX
from worksheets.register import (
    BY_MATRIX,
    FORMER_TYPE,
    LAND_AREAS,
    LAND_TYPES,
    OWN_TYPE,
    STRATA,
    TYPE_CHANGES,
    TYPE_LINE,
)
from worksheets.results import Origin, Result
from worksheets.rows.from_matrix import Types, covered_otherwise
from worksheets.texts import repeated
from worksheets.values import Indices, Mask

#: The check `population` names their rows that no animals take up.
_OF_HERDS: Final = ("3A-tier2-cattle", "3A2-manure-2019", MANURE_SYSTEMS)
_CHANGE: Final = ("land", "from_subcategory", "subcategory")
#: The factors that multiply an area, and that a land type can give.
_STOCKS: Final = ("G_W", "G", "B_before", "B_after", "C_o", "C_n", "SOC_before", "SOC_after")


@check("entry-unused", WARNING, gettext_lazy("Entries that count for nothing"))
def entry_unused(inventory: Inspection) -> Iterator[Finding]:
    gone = _(
        "what is typed here counts for nothing, since the row has no activity data and nothing implies it "
        "now. Move the entries to the row that has taken its place, or delete it."
    )
    for result in inventory.forms if inventory.settings.automatic_rows else ():
        worksheet = result.worksheet
        if worksheet.implies and worksheet.reports and worksheet.id not in ("3A-ch4", *_OF_HERDS):
            yield from _in_whole_rows(inventory, result, _without_source(inventory, result), gone)
    if MATRIX.id not in inventory.results:
        return
    if types := inventory.results.get(LAND_TYPES):
        sentence = _(
            "neither the land matrix nor any worksheet has this land, so its figures are not used. Correct "
            "its type or stratum, or delete the line."
        )
        yield from _in_whole_rows(inventory, types, ~_types_in_use(inventory, types), sentence)
    if strata := inventory.results.get(STRATA):
        sentence = _(
            "neither the land matrix nor any worksheet has this stratum, so what describes it is not used. "
            "Correct its name, or delete the line."
        )
        users = (result for name, result in inventory.results.items() if name not in (STRATA, LAND_TYPES))
        named = {"", *(name for result in users for name in result.keys.get("stratum", ()))}
        yield from _in_whole_rows(inventory, strata, ~np.isin(strata.keys["stratum"], list(named)), sentence)


def _in_whole_rows(inventory: Inspection, result: Result, rows: Mask, sentence: str) -> Iterator[Finding]:
    cells = (result.present & (rows & result.is_entered)[:, None])[:, inventory.own_years(result)]
    return inventory.in_rows(result, cells, "", "unused", sentence)


def _without_source(inventory: Inspection, result: Result) -> Mask:
    """The rows that have a factor or a note, and no activity data in any year."""
    columns, typed = result.worksheet.inputs, np.zeros(len(result), bool)
    active = result.implied != ""
    for column in columns:
        if column.is_activity:
            active |= result.shown(column.key).is_filled.any(1)
        else:
            typed |= inventory.typed(result, column.key).any(1)
    typed |= inventory.has_text(result, NOTE.key).any(1)
    return typed & ~widest_rows(result, active)


def _types_in_use(inventory: Inspection, types: Result) -> Mask:
    used = types.implied != ""
    for result in inventory.forms:
        if result is not types and "stratum" in result.keys and result.worksheet.id != "direct":
            for wants in (OWN_TYPE, FORMER_TYPE):
                lines = lines_for(result, wants, types, TYPE_LINE)
                used[lines[lines >= 0]] = True
    return widest_rows(types, used)


@check("type-same-stock", WARNING, gettext_lazy("Changes between land types that have the same default"))
def type_same_stock(inventory: Inspection) -> Iterator[Finding]:
    changes, register = inventory.results.get(TYPE_CHANGES), inventory.results.get(LAND_TYPES)
    if not (changes and register):
        return
    types, land = Types(changes, register), changes.keys["land"]

    def is_same(key: str) -> Mask:
        return np.asarray(types.figure(key) == types.figure(key, former=True))

    described = types.has_entered("B_W") | types.has_entered("B_W", former=True)
    unchanged = is_same("C_biomass") & (types.figure("C_biomass") > 0) & (types.figure("from_nothing") == 0)
    unchanged &= ((land == "FL")[:, None] | is_same("SOC")) & ~described[:, None]
    unchanged &= covered_otherwise(changes, "biomass", inventory.results) < 1
    if own := inventory.results.get("3B-type-change"):
        typed = (inventory.typed(own, "C_o") | inventory.typed(own, "C_n")).any(1)
        named = set(zip(*(own.keys[name][typed] for name in _CHANGE), strict=True))
        unchanged[[keys in named for keys in zip(*map(changes.key, _CHANGE), strict=True)]] = False
    areas = inventory.column(changes, "annual").amounts * unchanged
    sentence = _(
        "%(land)s: %(area)s ha change from %(old)s to %(new)s with no stock change, only because both types "
        "have the same default. Enter the biomass (B_W) of each among the land types."
    )
    lines = {keys: row for row, keys in enumerate(zip(*register.keys.values(), strict=True))}
    for (name, old, new), rows in groups(*map(changes.key, _CHANGE)).items():
        area, unnamed = areas[rows].sum(0), _("land without a type")
        names = {"land": LAND_CLASSES[name], "old": old or unnamed, "new": new or unnamed}
        messages = inventory.said(area > 0, sentence, area=area, yardsticks=["area"], **names)
        place = place_of(register, lines[name, new, ""], "B_W")
        yield Finding(land_category(name, ""), messages, (name, old, new), place)


@check("type-ignored", WARNING, gettext_lazy("Rows that pass over the stocks of land types"))
def type_ignored(inventory: Inspection) -> Iterator[Finding]:
    areas, types = inventory.results.get(LAND_AREAS), inventory.results.get(LAND_TYPES)
    if not (areas and types):
        return
    sentence = _(
        "it takes the land of %(types)s as one, and so does not use the %(column)s that the land types give. "
        "Give each type a row of its own, or with automatic rows delete this one."
    )
    for result in (result for result in inventory.forms if result.worksheet.covers):
        rows, sources, taking = _linked_areas(inventory, result, areas)
        reported = np.zeros(len(result), bool)
        stocks = (c for c in result.worksheet.inputs if c.key in _STOCKS and c.link and len(rows))
        for column in stocks:
            lines, differs = _other_figures(result, column, rows, areas, sources, types)
            differs &= taking
            for row in np.unique(rows[differs.any(1) & ~reported[rows]]).tolist():
                own, cells = rows == row, np.zeros(result.present.shape, bool)
                cells[row], reported[row] = differs[own].any(0), True
                names = sorted(set(types.keys["subcategory"][lines[own & differs.any(1)]]) - {""})
                named = {"types": ", ".join(names) or _("several strata"), "column": column.key}
                yield from inventory.in_rows(result, cells, column.key, "types", sentence % named)


def _linked_areas(inventory: Inspection, result: Result, areas: Result) -> tuple[Indices, Indices, Mask]:
    """Each pair of a row that somebody made and a land area that it takes, and in which years."""
    found = [(np.empty(0, np.intp), np.empty(0, np.intp), np.zeros((0, len(inventory.years)), bool))]
    made = (result.implied != BY_MATRIX)[:, None]
    for column in result.worksheet.inputs:
        if column.link and column.link.takes_from(LAND_AREAS):
            linked = inventory.came_from(result, column.key, Origin.LINKED) & made
            for match in column.link.matches(result, {LAND_AREAS: areas}, linked) if linked.any() else ():
                rows, sources = match.pairs
                taking = match.served[rows] & (match.given.amounts[sources] > 0)
                found.append((rows[taking.any(1)], sources[taking.any(1)], taking[taking.any(1)]))
    rows, sources, taking = map(np.concatenate, zip(*found, strict=True))
    return rows, sources, taking


def _other_figures(
    result: Result, column: Numeric, rows: Indices, areas: Result, sources: Indices, types: Result
) -> tuple[Indices, Mask]:
    """For each pair, the line that a row for that area alone would use, and where its figure differs."""
    keys = {name: key[rows] for name, key in result.keys.items()}
    keys |= {name: areas.keys[name][sources] for name in ("subcategory", "from_subcategory", "stratum")}
    alone = Result(
        result.worksheet, result.settings, result.years, keys, result.uids[rows], result.present[rows]
    )
    alone.traits[IMPLIED] = repeated(BY_MATRIX, len(rows))
    used, differs = np.full(len(rows), -1), np.zeros(alone.present.shape, bool)
    assert column.link is not None
    for feed in (feed for feed in column.link.feeds if feed.worksheet == LAND_TYPES):
        lines = lines_for(alone, feed.wants, types, feed.offers)
        given = types.evaluate(feed.value)[lines]
        other = given.is_number & ~np.isclose(given.amounts, result.values[column.key].amounts[rows])
        other &= (lines >= 0)[:, None] & (result.origins[column.key][rows] != Origin.ENTERED)
        used, differs = np.where(other.any(1), lines, used), differs | other
    return used, differs
