"""Peatlands managed for peat extraction (2006 Guidelines, Vol. 4, section 7.2)."""

from dataclasses import replace

from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.columns import FRACTION, SIGNED, Activity, Derived, Factor
from worksheets.defaults.land_wetlands import PEAT_CARBON, peat_extraction
from worksheets.expressions import maximum, minimum
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.biomass import carbon_fraction, conversion_inputs
from worksheets.methods.keys import FROM, SHARE
from worksheets.methods.land_use import LandUse, converted
from worksheets.worksheet import Coverage, Sheet, Worksheet

PEATLAND = LandUse("WL", converted=False, wetland="peat")
NEW_PEATLAND = converted("WL", "peat")
GG_C = "Gg C/yr"

A_rich = Activity("A_rich", _("Area of nutrient-rich peat"), unit="ha", link=NEW_PEATLAND.link())
EF_rich = Factor(
    "EF_rich",
    _("Emission factor, nutrient-rich"),
    unit="t C/ha/yr",
    reference="Table 7.4",
    default=peat_extraction("ef-co2-c", "nutrient-rich"),
)
share_poor = Factor(
    "share_poor", _("Share of the linked area, nutrient-poor"), unit="fraction", bounds=FRACTION
)
A_poor = Activity(
    "A_poor", _("Area of nutrient-poor peat"), unit="ha", link=replace(NEW_PEATLAND.link(), scale=share_poor)
)
EF_poor = Factor(
    "EF_poor",
    _("Emission factor, nutrient-poor"),
    unit="t C/ha/yr",
    reference="Table 7.4",
    default=peat_extraction("ef-co2-c", "nutrient-poor"),
)
C_soil = Derived(
    "C_soil",
    _("Carbon emitted by the soil"),
    (A_rich * EF_rich + A_poor * EF_poor) / 1000,
    unit=GG_C,
    reference="Eq. 7.4",
)
dA, B_before, B_after = conversion_inputs(NEW_PEATLAND)
CF = carbon_fraction(NEW_PEATLAND)
dC_biomass = Derived(
    "dC_biomass",
    _("Change in biomass carbon by clearing"),
    dA * (B_after - B_before) * CF / 1000,
    unit=GG_C,
    bounds=SIGNED,
    reference="Eq. 2.16",
)
C_onsite = Derived(
    "C_onsite",
    _("Carbon emitted on site"),
    C_soil - dC_biomass,
    unit=GG_C,
    bounds=SIGNED,
    reference="Eq. 7.4",
)
peat = Activity("peat", _("Air-dry peat extracted for horticulture"), unit="t/yr or m3/yr")
C_fraction = Factor(
    "C_fraction",
    _("Carbon in air-dry peat"),
    unit="t C/t or t C/m3",
    bounds=FRACTION,
    reference="Table 7.5",
    default=PEAT_CARBON,
)
C_offsite = Derived(
    "C_offsite", _("Carbon emitted off site"), peat * C_fraction / 1000, unit=GG_C, reference="Eq. 7.5"
)
C_total = Derived(
    "C_total", _("Carbon emitted"), C_onsite + C_offsite, unit=GG_C, bounds=SIGNED, reference="Eq. 7.3"
)
CO2 = Derived(
    "CO2", _("CO2 emitted"), C_total * 44 / 12, unit="Gg CO2/yr", bounds=SIGNED, reference="Eq. 7.2"
)

_SHEETS = [
    Sheet(
        _("Peat soils"),
        [A_rich, SHARE, EF_rich, A_poor, share_poor, EF_poor, C_soil],
        printed=[("2006", "3B4ai", "1 of 3")],
    ),
    Sheet(
        _("Clearing of vegetation"),
        [dA, SHARE, B_before, B_after, CF, dC_biomass, C_onsite],
        printed=[("2006", "3B4ai", "2 of 3")],
        remark=_(
            "The printed sheet adds the stock change to the emissions, so that clearing would lower them. "
            "Here it is subtracted."
        ),
    ),
    Sheet(
        _("Extracted peat, and total"),
        [peat, C_fraction, C_offsite, C_total, CO2],
        printed=[("2006", "3B4ai", "3 of 3")],
    ),
]
PEAT = Worksheet(
    "3B4ai-peat",
    _("Peat extraction: CO2"),
    categories=[PEATLAND.category, NEW_PEATLAND.category],
    covers=Coverage("WL"),
    keys=[replace(FROM, if_empty="WL"), SUBCATEGORY, STRATUM],
    columns=list(dict.fromkeys(column for sheet in _SHEETS for column in sheet.columns)),
    sheets=_SHEETS,
    reports=[
        PEATLAND.stock_change("organic", -(C_soil + C_offsite) * 1000, A_rich + A_poor),
        PEATLAND.stock_change("biomass-gains", maximum(dC_biomass, 0) * 1000, dA, activity_unit="ha/yr"),
        PEATLAND.stock_change("biomass-losses", minimum(dC_biomass, 0) * 1000, dA, activity_unit="ha/yr"),
    ],
)


def peat_n2o(use: LandUse) -> Worksheet:
    area = replace(A_rich, link=use.link())
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit="kg N2O-N/ha/yr",
        reference="Table 7.6",
        default=peat_extraction("ef-n2o-n", "nutrient-rich"),
    )
    N2O = Derived("N2O", _("N2O emitted"), area * EF * 44 / 28 * 1e-6, unit="Gg N2O/yr", reference="Eq. 7.7")
    title = use.title("N2O")
    return Worksheet(
        f"{use.code}-n2o",
        title,
        categories=[use.category],
        covers=use.coverage(),
        keys=use.keys(),
        columns=[area, SHARE, EF, N2O],
        sheets=[Sheet(title, [area, SHARE, EF, N2O], printed=[("2006", use.code, "1 of 1")])],
        reports=[use.emission("N2O", N2O, area, source="drainage", input="drainage")],
    )


WORKSHEETS = [PEAT, peat_n2o(PEATLAND), peat_n2o(NEW_PEATLAND)]
