"""The land matrix, and the areas in the worksheets against it."""

from collections.abc import Iterator
from typing import Final

import numpy as np

from review.checks.findings import WARNING, Finding, Place, check
from review.checks.inspection import Inspection, groups, named, place_of, subject_of
from worksheets.categories import LAND_CODES, land_category
from worksheets.facts import Facts
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.land.layout import Layout, base_class, is_managed
from worksheets.methods.land_matrix import AREAS, CLASSES, MATRIX
from worksheets.values import KEY_FLAGS, Floats, Mask

_SOILS: Final = ("mineral", "organic", "soils")


def _class_category(name: str) -> str:
    return LAND_CODES.get(base_class(name), "3.B")


@check("land-total", WARNING, gettext_lazy("A total area that is not constant"))
def land_total(inventory: Inspection) -> Iterator[Finding]:
    total = inventory.total(MATRIX.id, "area")
    known, area = total.is_number & ~total.is_incomplete, total.amounts
    kept = np.flatnonzero(known)
    before = area.copy()
    before[kept[1:]] = area[kept[:-1]]
    sentence = _("The land matrix adds up to %(area)s ha, and the one before it to %(before)s ha.")
    messages = inventory.said(inventory.differ(area, before), sentence, area=area, before=before)
    yield Finding("3.B", messages, ("changes",), Place(MATRIX.id))
    if national := inventory.settings.national_area:
        sentence = _("The land matrix adds up to %(area)s ha, and the national area is %(national)s ha.")
        years = known & inventory.differ(area, np.full(area.shape, national))
        messages = inventory.said(years, sentence, area=area, national=national)
        yield Finding("3.B", messages, ("national",), Place(MATRIX.id))


@check("land-continuity", WARNING, gettext_lazy("Initial areas that are not last year's final ones"))
def land_continuity(inventory: Inspection) -> Iterator[Finding]:
    if (matrix := inventory.results.get(MATRIX.id)) is None:
        return
    layout, cells, every = Layout.of(matrix.keys), matrix.values["area"], np.ones(len(matrix), bool)
    initial, final = (
        layout.leaving(cells.amounts, every),
        np.roll(layout.entering(cells.amounts, every), 1, 1),
    )
    known = np.asarray(cells.is_number.any(0) & ~cells.is_incomplete.any(0))
    known = known & np.roll(known, 1) & (np.arange(len(known)) > 0)
    years = inventory.own_years(matrix)
    broken = (inventory.differ(initial, final) & known)[:, years]
    sentence = _("%(name)s starts the year with %(initial)s ha, but ended the year before with %(final)s ha.")
    for unit in np.flatnonzero(broken.any(1)).tolist():
        stratum, name, part = layout.units[unit]
        label = " · ".join(filter(None, (str(CLASSES[name]), part, stratum)))
        figures = {"name": label, "initial": initial[unit, years], "final": final[unit, years]}
        place = place_of(matrix, int((layout.stays & (layout.source == unit)).argmax()), "area")
        messages = inventory.said(broken[unit], sentence, **figures)
        yield Finding(_class_category(name), messages, layout.units[unit], place)


@check("land-unmanaged", WARNING, gettext_lazy("Managed land that becomes unmanaged"))
def land_unmanaged(inventory: Inspection) -> Iterator[Finding]:
    if (matrix := inventory.results.get(MATRIX.id)) is None:
        return
    areas = inventory.column(matrix, "area").amounts
    sentence = _("%(area)s ha go from %(old)s to %(new)s. Land that was once managed stays in the inventory.")
    for row, (old, new) in enumerate(zip(matrix.keys["from"], matrix.keys["to"], strict=True)):
        if is_managed(old) and not is_managed(new):
            messages = inventory.said(
                areas[row] > 0, sentence, area=areas[row], old=CLASSES[old], new=CLASSES[new]
            )
            subject = subject_of(MATRIX.id, matrix.keys_of(row))
            yield Finding(_class_category(old), messages, subject, place_of(matrix, row, "area"))


@check("land-area", WARNING, gettext_lazy("Areas that differ from the land matrix"))
def land_area(inventory: Inspection) -> Iterator[Finding]:
    if (areas := inventory.results.get(AREAS.id)) is None:
        return
    cumulative, annual = (inventory.column(areas, key) for key in ("area", "annual"))
    known = np.asarray(cumulative.is_number.any(0) & ~cumulative.is_incomplete.any(0))
    by_1996 = any(result.worksheet.edition == "1996" for result in inventory.forms)
    for land, code in LAND_CODES.items():
        facts = inventory.where(inventory.facts.under(code), gas="CO2")
        origins, own = facts.dim("from"), areas.keys["land"] == land
        lumped = facts.select(origins == "unknown")
        for origin in dict.fromkeys(["", *areas.keys["from"][own], *origins]):
            rows, ours = own & (areas.keys["from"] == origin), facts.select(origins == origin)
            area, yearly = cumulative.amounts[rows].sum(0), annual.amounts[rows].sum(0)
            if origin and not by_1996:
                values = np.concatenate([ours.values.flags, lumped.values.flags])
                values = values & ~np.uint16(KEY_FLAGS["NE"] | KEY_FLAGS["NO"])
                yield _unestimated(inventory, land, origin, known & (yearly > 0) & ~values.any(0), yearly)
            if origin == "unknown":  # which stands for the converted land as a whole
                if not lumped.activity.is_number.any():
                    continue
                rows, ours = own & (areas.keys["from"] != ""), facts.select(origins != "")
                area, yearly = cumulative.amounts[rows].sum(0), annual.amounts[rows].sum(0)
            elif origin and lumped.activity.is_number.any():
                continue
            yield from _differences(inventory, ours, land, origin, known, {"ha": area, "ha/yr": yearly})


def _unestimated(inventory: Inspection, land: str, origin: str, years: Mask, area: Floats) -> Finding:
    category = land_category(land, origin)
    sentence = _("The matrix converts %(area)s ha from %(old)s to %(new)s, and no stock change is estimated.")
    messages = inventory.said(years, sentence, area=area, old=CLASSES.get(origin, origin), new=CLASSES[land])
    return Finding(category, messages, (land, origin, "unestimated"), Place(AREAS.id))


def _differences(
    inventory: Inspection, facts: Facts, land: str, origin: str, known: Mask, matrix: dict[str, Floats]
) -> Iterator[Finding]:
    """The largest area that any pool gives against the matrix's, for cumulative and for annual areas."""
    category = land_category(land, origin)
    for unit, other in (("ha", "ha/yr"), ("ha/yr", "ha")):
        own = inventory.where(facts, activity_unit=unit)
        own = own.select((own.dim("source") != "drainage") & own.activity.is_number.any(1))
        if not len(own) or (unit == "ha/yr" and not origin):
            continue
        pools = [
            _layer(inventory, *fact) for fact in zip(*map(own.dim, ("pool", "worksheet", "row")), strict=True)
        ]
        # A row that reports in one pool twice has its area once.
        once = [rows[0] for rows in groups(own.dim("worksheet"), own.dim("row"), own.dim("pool")).values()]
        sums = [own.activity.amounts[np.intersect1d(rows, once)].sum(0) for rows in groups(pools).values()]
        area = np.max(sums, 0)
        # Organic soils, perennial crops and the kinds of wetland are each only a part of their class.
        whole = (own.dim("pool") != "organic") & (own.dim("worksheet") != "3B2a-biomass") & (land != "WL")
        too_little = (own.activity.is_number & whole[:, None]).any(0)
        years = known & inventory.differ(area, matrix[unit]) & ((area > matrix[unit]) | too_little)
        swapped = years & (area > 0) & ~inventory.differ(area, matrix[other]) & bool(origin)
        sentence = (
            _("%(name)s: the worksheets have %(area)s ha, and the land matrix gives %(matrix)s ha.")
            if unit == "ha"
            else _(
                "%(name)s: the worksheets convert %(area)s ha in the year, and the land matrix %(matrix)s ha."
            )
        )
        hint = (
            _("That is the year's conversion, where the cumulative area is needed.")
            if unit == "ha"
            else _("That is the cumulative area, where the year's conversion is needed.")
        )
        figures = {"name": named(category), "area": area, "matrix": matrix[unit]}
        messages = inventory.said(years, sentence, **figures)
        if unit == "ha":
            early = years & _lacks_history(inventory) & ((area > matrix[unit]) == bool(origin))
            cause = _(
                "The matrix knows no conversions before its first year: give history, or set land_history."
            )
            messages |= inventory.said(early, f"{sentence} {cause}", **figures)
        messages |= inventory.said(swapped, f"{sentence} {hint}", **figures)
        largest = int((own.activity.amounts * years).sum(1).argmax())
        place = inventory.place_of_fact(own, largest, "activity" if unit == "ha" else "dA")
        yield Finding(category, messages, (land, origin, unit), place)


def _layer(inventory: Inspection, pool: str, worksheet: str, row: int) -> tuple[str, str]:
    """Areas add up within a layer. Soils lie side by side; herbs and trees stand on the same land."""
    vegetation = inventory.results[worksheet].keys.get("vegetation")
    return "soils" if pool in _SOILS else pool, "" if vegetation is None else vegetation[row]


def _lacks_history(inventory: Inspection) -> Mask:
    """The years in which land converted before the matrix begins would still count as converted."""
    settings, first = inventory.settings, inventory.results[MATRIX.id].years[0]
    return (np.array(inventory.years) < first + settings.transition_years - 1) & (
        settings.land_history == "none"
    )
