"""Usual parts of a category that nothing is said of, while their neighbours make it look whole."""

from collections.abc import Iterator
from typing import Final

import numpy as np

from review.checks.findings import NOTE, Finding, Place, check
from review.checks.inspection import Inspection, groups, named
from worksheets.categories import land_category
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.land.layout import CLASSES, Layout
from worksheets.land.transitions import ADDED_DIAGONAL
from worksheets.methods.land_matrix import MATRIX
from worksheets.register import LAND_AREAS

_FIRES: Final = ("3C1a-burning", "3C1b-burning", "3C1c-burning")


@check("empty-neighbour", NOTE, gettext_lazy("Usual sources that a category with figures leaves out"))
def empty_neighbour(inventory: Inspection) -> Iterator[Finding]:
    soils = inventory.where(category="3.C.4", gas="N2O")
    fertiliser = inventory.where(soils, input=("synthetic", ""))
    sentence = _("Soils emit N2O, and nothing is said of synthetic fertiliser. Enter its nitrogen, or NO.")
    years = np.asarray(soils.values.is_number.any(0) & ~fertiliser.values.is_filled.any(0))
    yield Finding("3.C.4", inventory.said(years, sentence), ("synthetic",), Place("3C4-inputs"))

    rice = inventory.where(category="3.C.7")
    upland = rice.dim("regime") == "upland"
    sentence = _("Upland rice has an area, and nothing is said of flooded rice. Enter its area, or NO.")
    years = (rice.activity.amounts[upland] > 0).any(0) & ~rice.values.is_filled[~upland].any(0)
    yield Finding("3.C.7", inventory.said(years, sentence), ("flooded",), Place("3C7-rice"))
    yield from _clearing_fires(inventory)
    yield from _forests_without_area(inventory)


def _forests_without_area(inventory: Inspection) -> Iterator[Finding]:
    """Land that leaves a type needs its area. Land that only enters one would start it from nothing."""
    if (matrix := inventory.results.get(MATRIX.id)) is None:
        return
    layout, cells = Layout.of(matrix.keys), matrix.values["area"]
    stated = set(layout.source[layout.stays & (matrix.key(ADDED_DIAGONAL) == "")].tolist())
    entering = layout.entering(cells.amounts, ~layout.stays)[:, inventory.own_years(matrix)] > 0
    sentence = _(
        "%(name)s gains land, and the matrix has no area that stays in it, so it starts from nothing. "
        "Enter its area on the diagonal, or 0."
    )
    for unit, (stratum, land, name) in enumerate(layout.units):
        if land == "FL" and stated and unit not in stated:
            label = " · ".join(filter(None, (str(CLASSES[land]), name, stratum)))
            messages = inventory.said(entering[unit], sentence, name=label)
            yield Finding(
                "3.B.1", messages, ("diagonal", stratum, name), Place(MATRIX.id, keys={"stratum": stratum})
            )


def _clearing_fires(inventory: Inspection) -> Iterator[Finding]:
    """Where the fires of a conversion are entered by stratum, each stratum that has it needs a row."""
    if (areas := inventory.results.get(LAND_AREAS)) is None:
        return
    converted = inventory.column(areas, "annual").amounts > 0
    sentence = _(
        "%(name)s: its controlled fires are entered for other strata, and not for “%(stratum)s”. "
        "Enter the area burned there, or NO."
    )
    for fires in filter(None, map(inventory.results.get, _FIRES)):
        land, entered = fires.worksheet.land_class, inventory.column(fires, "M_burned").is_filled
        for (origin, fire), rows in groups(fires.keys["from"], fires.keys["fire"]).items():
            strata = fires.keys["stratum"][rows]
            if fire != "controlled" or not origin or "" in strata:
                continue
            own = (areas.keys["land"] == land) & (areas.keys["from"] == origin)
            for stratum in sorted(set(areas.keys["stratum"][own]) - {*strata, ""}):
                years = np.asarray(
                    converted[own & (areas.keys["stratum"] == stratum)].any(0) & entered[rows].any(0)
                )
                messages = inventory.said(
                    years, sentence, name=named(land_category(land, origin)), stratum=stratum
                )
                category = fires.worksheet.categories[0]
                yield Finding(category, messages, (category, origin, stratum), Place(fires.worksheet.id))
