"""The register: the country's strata and land types, whose selectors and stocks are typed once."""

from dataclasses import replace

from worksheets.annotations import STRATUM, SUBCATEGORY, TERRITORY
from worksheets.categories import LAND_CLASSES, LAND_OF_CLASS
from worksheets.columns import Choice, Text
from worksheets.defaults.land_soils import FOREST_USE
from worksheets.engine.described_land import split_time
from worksheets.i18n import gettext_lazy as _
from worksheets.methods import (
    biochar,
    biomass,
    burning,
    dead_organic_matter,
    drainage,
    flooded_land,
    mineral_soils,
    organic_soils,
    peat,
    stock_difference,
)
from worksheets.methods import type_figures as figures
from worksheets.methods.land_matrix import AREAS, CHANGES, MATRIX
from worksheets.register import LAND_TYPES, STRATA
from worksheets.rows.register_lines import strata_of_matrix, types_of_matrix
from worksheets.selectors import COMMON_SELECTORS
from worksheets.worksheet import Sheet, Worksheet

_LAND_METHODS = (
    *(biomass, dead_organic_matter, mineral_soils, organic_soils, peat),
    *(flooded_land, stock_difference, biochar, drainage, burning),
)
_FIGURES = [
    *(figures.B_W, figures.R, figures.CF, figures.G_W, figures.C_dead_wood, figures.C_litter),
    *(figures.SOC, figures.organic),
]
_SOIL = [figures.SOC_ref, *figures.STOCK_FACTORS.values(), figures.SOC]
_BIOMASS = [
    *(figures.B_W, figures.R, figures.CF, figures.B_total, figures.C_biomass),
    *(figures.G_W, figures.C_growth, figures.from_nothing, figures.BCEF_R, figures.D),
]


def _selectors() -> dict[str, Text]:
    """Those of every worksheet on land. One for the time before or after a conversion has its plain name."""
    found: dict[str, Text] = {selector.key: selector for selector in COMMON_SELECTORS}
    used = [selector for module in _LAND_METHODS for w in module.WORKSHEETS for selector in w.selectors]
    for selector in sorted(used, key=lambda selector: bool(split_time(selector.key)[1])):
        name = split_time(selector.key)[0]
        found.setdefault(name, _PLAIN.get(name) or replace(selector, key=name))
    return found


_PLAIN: dict[str, Text] = {FOREST_USE.key: FOREST_USE}
SELECTORS = _selectors()
LAND = Choice(
    "land",
    _("Land class"),
    LAND_CLASSES,
    required=True,
    aliases={land: name for name, land in LAND_OF_CLASS.items()}
    | {f"{name}-unmanaged": name for name in ("FL", "GL", "WL")},
)
_COLUMNS = list(dict.fromkeys([*_FIGURES, *_BIOMASS, *_SOIL]))
_READ = {
    s.key for column in _COLUMNS if (lookup := getattr(column, "default", None)) for s in lookup.selectors
}

TYPES = Worksheet(
    LAND_TYPES,
    _("Land types and their stocks"),
    categories=["3.B"],
    keys=[LAND, replace(SUBCATEGORY, label=_("Land type")), STRATUM],
    overridden_by=STRATUM.key,
    columns=_COLUMNS,
    texts=[selector for key, selector in SELECTORS.items() if key not in _READ],
    year_optional=True,
    implies=types_of_matrix,
    follows=[AREAS.id, CHANGES.id],
    sheets=[
        Sheet(
            _("Stocks"),
            _FIGURES,
            remark=_(
                "Each figure reaches every worksheet that has this land. A line with a stratum overrides, "
                "cell by cell, the line without one."
            ),
        ),
        Sheet(
            _("Biomass"),
            _BIOMASS,
            remark=_("Outside forest, the default of B_W includes the roots, and R is 0."),
        ),
        Sheet(_("Mineral soil"), _SOIL, remark=_("Enter the stock SOC, or any of its four factors.")),
    ],
)
STRATA_SHEET = Worksheet(
    STRATA,
    _("Strata"),
    categories=["3.B"],
    keys=[STRATUM],
    subdivided=False,
    columns=[],
    texts=[TERRITORY, *SELECTORS.values()],
    year_optional=True,
    implies=strata_of_matrix,
    follows=[MATRIX.id],
)

WORKSHEETS = [STRATA_SHEET, TYPES]
