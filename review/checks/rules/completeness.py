"""What is missing: factors, categories and explanations."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Final

import numpy as np

from review.checks.findings import ERROR, WARNING, Finding, Place, check
from review.checks.inspection import Inspection, figure, named, quoting, row_name, subject_of
from worksheets.annotations import INCLUDED_IN, LIKELY_SIZE, NOTE, TERRITORY
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CATEGORIES, children, lineage, within
from worksheets.columns import Information
from worksheets.gaps import Gap
from worksheets.gases import CO2E, GASES
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.methods.land_matrix import MATRIX
from worksheets.results import Origin, Result
from worksheets.values import KEY_FLAGS, Mask

#: "Other (please specify)", and land for which the IPCC gives no method.
_OPTIONAL: Final = ("3.A.1.j", "3.A.2.j", "3.B.4.a.iii", "3.B.4.b.iii", "3.B.6.a", "3.C.8", "3.D.2")


@check("incomplete", ERROR, gettext_lazy("Activity data with no factor"))
def incomplete(inventory: Inspection) -> Iterator[Finding]:
    for gap, *alike in _by_cause(inventory):
        result = inventory.results.get(gap.worksheet)
        category = WORKSHEETS[gap.worksheet].categories[0]
        if result and gap.row >= 0:
            category = inventory.category_of_cell(result, gap.row, gap.column)
        name = f"{gap.worksheet}, {gap.row_label}" if any(gap.keys.values()) else gap.worksheet
        if alike:
            name += f" (+{len(alike)})"
        years = sorted({year for one in (gap, *alike) for year in one.years})
        yield Finding(
            category,
            dict.fromkeys(years, f"{name}: {gap.advice}"),
            (*subject_of(gap.worksheet, gap.keys), gap.column, gap.reason),
            Place(gap.worksheet, gap.uid, dict(gap.keys), gap.column),
        )


def _by_cause(inventory: Inspection) -> list[list[Gap]]:
    """Rows that nobody made, and the territories of one row, lack the same thing for the same reason."""
    found: dict[Hashable, list[Gap]] = defaultdict(list)
    entered = {name: result.is_entered for name, result in inventory.results.items()}
    for gap in inventory.calculation.gaps:
        keys = tuple(key for name, key in gap.keys.items() if name != TERRITORY.key)
        if gap.row >= 0 and gap.worksheet in entered and not entered[gap.worksheet][gap.row]:
            keys = (gap.keys.get("species", ""),)
        found[gap.worksheet, keys, gap.column, gap.reason, gap.advice].append(gap)
    return list(found.values())


@check("blank", WARNING, gettext_lazy("Categories with neither number nor key"))
def blank(inventory: Inspection) -> Iterator[Finding]:
    own = inventory.facts.grouped(("category", "gas"))
    filled = own.values.is_filled

    def reported(code: str, gas: str = "") -> Mask:
        """In the category, below it, or unallocated above it."""
        pairs = zip(own.dim("category"), own.dim("gas"), strict=True)
        related = [gas in ("", g) and (within(c, code) or within(code, c)) for c, g in pairs]
        return np.asarray(filled[np.array(related, bool)].any(0))

    by_1996 = any(result.worksheet.edition == "1996" for result in inventory.forms)
    sentence = _("%(category)s has neither a number nor a key. Enter its data, or a key such as NO or NE.")
    for code in (child for parent in CATEGORIES if within(parent, "3") for child in children(parent)):
        if code in _OPTIONAL or (by_1996 and within(code, "3.B")):
            continue
        parent = lineage(code)[-2]
        years = ~reported(code) & (reported(parent) | (parent == "3"))
        yield Finding(code, inventory.said(years, sentence, category=named(code)), (code,), _form_for(code))
    if inventory.previous is None:
        return
    before = inventory.previous.facts.grouped(("category", "gas"))
    sentence = _("%(category)s had %(value)s for %(gas)s in the previous submission, and has nothing now.")
    for at, (code, gas) in enumerate(zip(before.dim("category"), before.dim("gas"), strict=True)):
        had = dict(zip(before.years, before.values[at].cells(), strict=True))
        messages = {}
        # A key for one gas is no loss as long as the category is still reported.
        for year, gone, left in zip(inventory.years, ~reported(code, gas), reported(code), strict=True):
            if gone and year in had and (had[year].number is not None or (had[year].keys and not left)):
                value = had[year].keys or f"{figure(had[year].amount)} Gg"
                message = sentence % {"category": named(code), "value": value, "gas": gas}
                messages[year] = quoting(message, value)
        yield Finding(code, messages, (code, gas, "gone"), _form_for(code))


def _form_for(category: str) -> Place:
    """The worksheet that serves a category most narrowly, or else the first below it."""
    forms = [w for w in WORKSHEETS.values() if w.reports and w.edition != "1996" and w.id != "direct"]
    for code in reversed(lineage(category)[2:]):
        if found := next((w.id for w in forms if code in w.categories and w.categories[0] != "3.B"), ""):
            return Place(found)
    below = (w.id for w in forms if w.categories[0] != "3.B" and within(w.categories[0], category))
    return Place(next(below, "direct"))


def _entered_key(inventory: Inspection, result: Result, key: str) -> dict[str, Mask]:
    """By column, the cells in which a notation key was typed."""
    found = {}
    for column in result.worksheet.inputs:
        cells = result.values[column.key].flags[:, inventory.own_years(result)] & KEY_FLAGS[key] > 0
        if not isinstance(column, Information) and cells.any():
            found[column.key] = cells & inventory.came_from(result, column.key, Origin.ENTERED)
    return {name: cells for name, cells in found.items() if cells.any()}


@check("key-unexplained", WARNING, gettext_lazy("Notation keys that need explaining"))
def key_unexplained(inventory: Inspection) -> Iterator[Finding]:
    sentences = {
        "NE": _("%(column)s is NE, and no note says why it is not estimated."),
        "IE": _("%(column)s is IE, and neither included_in nor a note says where it is included."),
        "FX": _("%(column)s is FX, and no note says which flexibility is used."),
    }
    for result in inventory.forms:
        noted, pointing = (inventory.has_text(result, text.key) for text in (NOTE, INCLUDED_IN))
        for key, sentence in sentences.items():
            for column, cells in _entered_key(inventory, result, key).items():
                bare = cells & ~noted & ~(pointing & (key == "IE"))
                yield from inventory.in_rows(result, bare, column, key, sentence % {"column": column})
                if key == "IE":
                    yield from _pointing_at_nothing(inventory, result, column, cells & pointing)
    if matrix := inventory.results.get(MATRIX.id):
        sentence = _("area is NE, so it adds nothing to the land areas, and no note says why.")
        bare = _entered_key(inventory, matrix, "NE").get("area", False) & ~inventory.has_text(
            matrix, NOTE.key
        )
        yield from inventory.in_rows(matrix, bare, "area", "NE", sentence)
    yield from _occurring(inventory)


def _pointing_at_nothing(
    inventory: Inspection, result: Result, column: str, cells: Mask
) -> Iterator[Finding]:
    if not cells.any():
        return
    texts = result.texts[INCLUDED_IN.key]
    codes = np.broadcast_to(texts.codes, result.present.shape)[:, inventory.own_years(result)]
    for at, text in enumerate(texts.names):
        targets = [code for code in re.findall(r"\b\d(?:\.\w+)+", text) if code in CATEGORIES]
        # A sector that is compiled elsewhere cannot be looked into.
        if targets and all(t[0] == "3" or (t[0], CO2E) in inventory.totals.index for t in targets):
            numbers = [inventory.totals.series(t, gas).is_number for t in targets for gas in GASES]
            sentence = _("%(column)s is IE and said to be included in %(target)s, which has no number.")
            said = sentence % {"column": column, "target": ", ".join(map(named, targets))}
            empty = cells & (codes == at) & ~np.logical_or.reduce(numbers)
            yield from inventory.in_rows(result, empty, column, "IE-target", said)


def _occurring(inventory: Inspection) -> Iterator[Finding]:
    """NO beside activity data. Land has its area whether or not a pool changes, so pools are left out."""
    facts = inventory.where(pool="")
    cells = (facts.values.flags == KEY_FLAGS["NO"]) & (facts.activity.amounts > 0)
    sentence = _(
        "%(row)s: %(gas)s is NO (not occurring) beside activity data of %(amount)s %(unit)s. "
        "Use NA or NE, or give an estimate."
    )
    for at in np.flatnonzero(cells.any(1)).tolist():
        place, gas, category = (
            inventory.place_of_fact(facts, at),
            facts.dim("gas")[at],
            facts.dim("category")[at],
        )
        name = row_name(inventory.results[place.worksheet], facts.dim("row")[at])
        amounts, unit = facts.activity.amounts[at], facts.dim("activity_unit")[at]
        messages = inventory.said(cells[at], sentence, row=name, gas=gas, amount=amounts, unit=unit)
        yield Finding(
            category, messages, (*subject_of(place.worksheet, place.keys), category, gas, "NO"), place
        )


@check("ne-significant", WARNING, gettext_lazy("Sources too large to leave unestimated"))
def ne_significant(inventory: Inspection) -> Iterator[Finding]:
    national = np.abs(inventory.total_without_lulucf)
    factor = 2 if inventory.settings.flexibility == "yes" else 1
    each = factor * np.minimum(
        national * inventory.threshold("ne_percent") / 100, inventory.threshold("ne_limit")
    )
    together = np.zeros(len(inventory.years))
    basis = ""
    if not any((sector, CO2E) in inventory.totals.index for sector in "1245"):
        basis = " " + _("No other sector has been entered, so the national total is agriculture alone.")
    sentence = _("%(row)s: it is NE, and its likely size of %(size)s Gg CO2e is over the limit of %(limit)s.")
    for result in (result for result in inventory.forms if LIKELY_SIZE.key in result.values):
        keyed = [result.values[column.key].flags & KEY_FLAGS["NE"] > 0 for column in result.worksheet.columns]
        sizes = np.abs(inventory.column(result, LIKELY_SIZE.key).amounts)
        if LIKELY_SIZE.key in result.owners:
            sizes = sizes * (result.owners[LIKELY_SIZE.key] < 0)[:, inventory.own_years(result)]
        sizes = sizes * np.logical_or.reduce(keyed)[:, inventory.own_years(result)]
        together += sizes.sum(0)
        for row in np.flatnonzero((sizes > each).any(1)).tolist():
            keys, name = result.keys_of(row), row_name(result, row)
            yield Finding(
                inventory.category_of(result, row),
                inventory.said(
                    sizes[row] > each,
                    sentence + basis,
                    row=name,
                    size=sizes[row],
                    limit=each,
                    yardsticks=["limit"],
                ),
                subject_of(result.worksheet.id, keys),
                Place(result.worksheet.id, result.uids[row], keys, LIKELY_SIZE.key),
            )
    limit = factor * national * inventory.threshold("ne_total_percent") / 100
    sentence = _(
        "All that is NE has a likely size of %(size)s Gg CO2e, which is over the limit of %(limit)s."
    )
    messages = inventory.said(
        together > limit, sentence + basis, size=together, limit=limit, yardsticks=["limit"]
    )
    yield Finding("3", messages, ("together",), Place(table="crt-9"))
