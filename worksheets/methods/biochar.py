"""Biochar added to mineral soils (2019 Refinement, Vol. 4, Appendix 4)."""

from dataclasses import replace

from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import CLASS_OF_LAND, land_category
from worksheets.columns import FRACTION, Activity, Derived, Factor
from worksheets.defaults.land_soils import BIOCHAR_CARBON, BIOCHAR_PERMANENCE
from worksheets.expressions import By
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.keys import FROM, LAND
from worksheets.methods.land_use import as_co2
from worksheets.worksheet import Coverage, Emission, Worksheet

FARMLAND = replace(
    LAND,
    options={land: LAND.options[land] for land in ("cropland", "grassland")},
    aliases={"CL": "cropland", "GL": "grassland"},
)

BC_TOT = Activity("BC_TOT", _("Biochar added to the soil"), unit="t dm/yr")
F_C = Factor(
    "F_C",
    _("Organic carbon in the biochar"),
    unit="t C/t dm",
    bounds=FRACTION,
    reference="Table 4Ap.1",
    default=BIOCHAR_CARBON,
)
F_perm = Factor(
    "F_perm",
    _("Share of that carbon left after 100 years"),
    unit="fraction",
    bounds=FRACTION,
    reference="Table 4Ap.2",
    default=BIOCHAR_PERMANENCE,
)
dBC_mineral = Derived(
    "dBC_mineral",
    _("Change in mineral-soil carbon"),
    BC_TOT * F_C * F_perm,
    unit="t C/yr",
    reference="Eq. 4Ap.1",
)

WORKSHEETS = [
    Worksheet(
        "3B-biochar",
        _("Biochar in cropland and grassland soils"),
        categories=["3.B.2", "3.B.3"],
        covers=Coverage(),
        keys=[FARMLAND, FROM, SUBCATEGORY, STRATUM],
        edition="2019",
        columns=[BC_TOT, F_C, F_perm, dBC_mineral],
        reports=[
            Emission(
                By(("land", "from"), lambda land, origin: land_category(CLASS_OF_LAND[land], origin)),
                "CO2",
                as_co2(dBC_mineral),
                dims={"pool": "mineral", "source": "biochar"},
            )
        ],
    )
]
