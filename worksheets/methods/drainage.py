"""Gases from drained and rewetted soils (2013 Wetlands Supplement, chapters 2, 3 and 5)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import CLASS_OF_LAND, LAND_CODES
from worksheets.columns import FRACTION, SIGNED, Activity, Choice, Derived, Factor
from worksheets.defaults import land_wetlands
from worksheets.expressions import By, Either, Expr, key_in
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.keys import FROM, LAND, SHARE, WETLAND
from worksheets.methods.land_use import area_link_by, as_co2, category_of
from worksheets.worksheet import Coverage, Emission, Sheet, Worksheet

STATUS = Choice(
    "status",
    _("Soil"),
    {
        "drained-organic": _("Drained organic soil"),
        "rewetted-organic": _("Rewetted organic soil"),
        "rewetted-mineral": _("Rewetted mineral soil"),
    },
    if_empty="drained-organic",
    aliases={"drained": "drained-organic", "rewetted": "rewetted-organic"},
)
_DRAINED = key_in("status", "drained-organic")
_REWETTED = key_in("status", "rewetted-organic")
_PER_HA = "kg CH4/ha/yr"

A = Activity(
    "A",
    _("Area"),
    unit="ha",
    link=area_link_by(("land", "from"), lambda land, origin: (CLASS_OF_LAND[land], origin)),
)
EF_CH4_land = Factor(
    "EF_CH4_land",
    _("CH4 from the land surface"),
    unit=_PER_HA,
    bounds=SIGNED,
    reference="Tables 2.3, 3.3",
    default=land_wetlands.SOIL_CH4,
)
Frac_ditch = Factor(
    "Frac_ditch",
    _("Share of the area that is ditches"),
    unit="fraction",
    bounds=FRACTION,
    reference="Table 2.4",
    only=_DRAINED,
    default=land_wetlands.DITCH_SHARE,
)
EF_CH4_ditch = Factor(
    "EF_CH4_ditch",
    _("CH4 from ditches"),
    unit=_PER_HA,
    reference="Table 2.4",
    only=_DRAINED,
    default=land_wetlands.DITCH_CH4,
)
CH4 = Derived(
    "CH4",
    _("CH4 emitted"),
    A * Either(_DRAINED, (1 - Frac_ditch) * EF_CH4_land + Frac_ditch * EF_CH4_ditch, EF_CH4_land) * 1e-6,
    unit="Gg CH4/yr",
    bounds=SIGNED,
    reference="Eq. 2.6, 3.8",
)
EF_N2O = Factor(
    "EF_N2O",
    _("N2O from drained soil"),
    unit="kg N2O-N/ha/yr",
    reference="Table 2.5",
    only=_DRAINED,
    default=land_wetlands.SOIL_N2O,
)
N2O = Derived("N2O", _("N2O emitted"), A * EF_N2O * 44 / 28 * 1e-6, unit="Gg N2O/yr", reference="Eq. 2.7")
EF_CO2 = Factor(
    "EF_CO2",
    _("Carbon from rewetted soil, on site and dissolved"),
    unit="t C/ha/yr",
    bounds=SIGNED,
    reference="Tables 3.1, 3.2",
    only=_REWETTED,
    default=land_wetlands.REWETTED_CARBON,
)
C = Derived("C", _("Carbon emitted"), A * EF_CO2, unit="t C/yr", bounds=SIGNED, reference="Eq. 3.3")


def _wetland_only(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    if keys["wetland"] and keys["land"] != "wetlands":
        yield "wetland", gettext("Only wetlands have a kind of wetland. Clear it, or change the land.")


def _report(gas: str, gigagrams: Expr, **dims: str) -> Emission:
    return Emission(
        By(("land", "from", "wetland"), lambda land, *rest: category_of(CLASS_OF_LAND[land], *rest)),
        gas,
        gigagrams,
        activity=A,
        dims={
            "source": "drainage",
            "input": "drainage",
            "pathway": By("status", str),
            "activity_unit": "ha",
            **dims,
        },
    )


_SHEETS = [
    Sheet("CH4", [A, SHARE, EF_CH4_land, Frac_ditch, EF_CH4_ditch, CH4]),
    Sheet(
        _("N2O from drained soils"),
        [A, EF_N2O, N2O],
        rows=_DRAINED,
        remark=_(
            "Count N2O once: where 3C4-organic-soils or a peat-extraction worksheet has the same land, enter "
            "IE as EF_N2O. Cropland and grassland start as IE, since theirs belongs to agriculture."
        ),
    ),
    Sheet(
        _("CO2 from rewetted soils"),
        [A, EF_CO2, C],
        rows=_REWETTED,
        new_row={"status": "rewetted-organic"},
        remark=_("CO2 from drained soils belongs in the organic-soil worksheet of the land's category."),
    ),
]
WORKSHEETS = [
    Worksheet(
        "3B-drainage",
        _("Drained and rewetted soils"),
        categories=["3.B", *LAND_CODES.values()],
        covers=Coverage(),
        keys=[replace(LAND, required=True, if_empty=""), FROM, WETLAND, STATUS, SUBCATEGORY, STRATUM],
        key_rule=_wetland_only,
        columns=list(dict.fromkeys(column for sheet in _SHEETS for column in sheet.columns)),
        sheets=_SHEETS,
        reports=[_report("CH4", CH4), _report("N2O", N2O), _report("CO2", as_co2(-C), pool="organic")],
    )
]
