"""Soil areas, and the nitrogen that goes with soil carbon."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import NOTE, WARNING, Finding, Place, check
from review.checks.inspection import Inspection, groups, named, place_of
from worksheets.categories import CLASS_OF_LAND, LAND_CLASSES, LAND_CODES
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.results import Result
from worksheets.texts import BLANK, Texts
from worksheets.values import KEY_FLAGS, Mask


@check("soil-area", WARNING, gettext_lazy("Soil areas that differ between two dates"))
def soil_area(inventory: Inspection) -> Iterator[Finding]:
    sentence = _(
        "%(worksheet)s, %(soil)s: %(first)s adds up to %(now)s and %(second)s to %(then)s %(unit)s. "
        "Both dates must cover the same land, or the difference counts as a change in carbon."
    )
    for result in inventory.forms:
        name = result.worksheet.id
        first, second = ("D", "E") if name == "5-5-mineral" else ("A_0", "A_0T")
        if second not in result.values:
            continue
        now, then = inventory.column(result, first), inventory.column(result, second)
        known = ~(now.is_incomplete | then.is_incomplete).any(0)
        names = {
            "worksheet": name,
            "first": first,
            "second": second,
            "unit": result.worksheet.numeric(first).unit,
        }
        for soil, cells in _soil_types(inventory, result):
            ours, theirs = (now.amounts * cells).sum(0), (then.amounts * cells).sum(0)
            years = known & inventory.differ(ours, theirs)
            messages = inventory.said(
                years, sentence, soil=soil or _("all soils"), now=ours, then=theirs, **names
            )
            place = place_of(result, int(cells.any(1).argmax()), first)
            yield Finding(result.worksheet.categories[0], messages, (name, soil), place)


def _soil_types(inventory: Inspection, result: Result) -> Iterator[tuple[str, Mask]]:
    """All cells, and then those of each soil type if there are several."""
    soils = result.texts.get("soil", BLANK).filled(inventory.settings.selectors.get("soil", ""))
    if "soil" in result.keys:
        keys = Texts.of(result.keys["soil"])
        soils = Texts(keys.codes[:, None], keys.names)
    codes = np.broadcast_to(soils.codes, result.present.shape)
    yield "", result.present
    types = {soils.names[code] for code in np.unique(codes[result.present]).tolist()}
    for soil in sorted(types - {""}) if len(types) > 1 else ():
        yield soil, result.present & np.array([name == soil for name in soils.names])[codes]


@check("organic-soils", WARNING, gettext_lazy("Organic soil areas that differ between CO2 and N2O"))
def organic_soils(inventory: Inspection) -> Iterator[Finding]:
    carbon = inventory.where(gas="CO2", pool="organic", activity_unit="ha", pathway=("", "drained-organic"))
    nitrous = inventory.where(gas="N2O", input=("organic-soils", "drainage"), pathway=("", "drained-organic"))
    sentence = _(
        "%(name)s: CO2 is estimated for %(carbon)s ha of drained organic soil, and N2O for %(nitrous)s ha."
    )
    for category, name, lands in (
        ("3.C.4", _("Cropland and grassland"), ("cropland", "flooded-rice", "grassland", "")),
        ("3.B.1", LAND_CLASSES["FL"], ("forest",)),
    ):
        ours, theirs = inventory.where(carbon, land=lands), inventory.where(nitrous, land=lands)
        # Where nothing is lost the soil is not drained.
        drained = (ours.activity.amounts * (ours.values.amounts > 0)).sum(0)
        measured = (theirs.dim("activity_unit") == "ha")[:, None] & theirs.activity.is_number
        area = (theirs.activity.amounts * measured).sum(0)
        unknown = (theirs.values.is_number & ~measured) | (theirs.values.flags & KEY_FLAGS["IE"] > 0)
        years = inventory.differ(drained, area) & ~unknown.any(0) & ~ours.values.is_incomplete.any(0)
        place = inventory.place_of_fact(theirs) if len(theirs) else Place("3C4-organic-soils")
        messages = inventory.said(years, sentence, name=name, carbon=drained, nitrous=area)
        yield Finding(category, messages, (category,), place)


@check("mineralisation", NOTE, gettext_lazy("Soil carbon lost without mineralised nitrogen"))
def mineralisation(inventory: Inspection) -> Iterator[Finding]:
    soils = inventory.where(gas="CO2", pool="mineral")
    nitrogen = inventory.where(category="3.C.4", input="mineralised")
    reported = (nitrogen.values.amounts != 0) | nitrogen.values.is_incomplete
    reported |= nitrogen.values.flags & (KEY_FLAGS["IE"] | KEY_FLAGS["C"]) > 0
    classes = np.array([CLASS_OF_LAND.get(land, "") for land in nitrogen.dim("land")], object)
    sentence = _(
        "%(name)s: mineral soil loses %(lost)s t C, and no N2O from mineralised nitrogen is reported. "
        "Add a row of mineralised N to 3C4-inputs."
    )
    for (category, land), rows in groups(soils.dim("category"), soils.dim("land")).items():
        if CLASS_OF_LAND.get(land) not in LAND_CODES:
            continue
        lost = soils.values.amounts[rows].sum(0) * 12 / 44 * 1000
        years = (lost > 1e-6) & ~reported[(classes == CLASS_OF_LAND[land]) | (classes == "")].any(0)
        messages = inventory.said(years, sentence, name=named(category), lost=lost)
        yield Finding(category, messages, (category,), inventory.place_of_fact(soils, rows[0]))
