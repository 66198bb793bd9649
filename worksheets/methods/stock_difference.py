"""Carbon from stocks measured at two dates (2006 Guidelines, Vol. 4, Equations 2.8 and 2.19)."""

from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import CATEGORIES, LAND_CLASSES, LAND_CODES, LAND_OF_CLASS, land_category
from worksheets.columns import FRACTION, SIGNED, Activity, Choice, Derived, Factor
from worksheets.defaults import land_forest
from worksheets.expressions import UNKNOWN, By, Either, Entered, Expr, When, Word, key_in, key_not_in, minimum
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.methods import type_figures as types
from worksheets.methods.keys import SHARE, WETLAND_NUMERALS
from worksheets.methods.land_use import area_link_by, as_co2, category_of
from worksheets.register import OWN_TYPE
from worksheets.worksheet import Coverage, Emission, Sheet, Worksheet

#: The class, the `from` and the kind of wetland of each category that land can be in.
PLACES = {
    land_category(land, origin): (land, origin, "")
    for land in LAND_CLASSES
    for origin in ("", *LAND_CLASSES, "unknown")
    if origin != land
} | {
    category_of("WL", origin, wetland): ("WL", origin, wetland)
    for origin in ("", "unknown")
    for wetland in WETLAND_NUMERALS
}
CATEGORY = Choice(
    "category",
    _("Category"),
    {
        code: fill("%(code)s %(name)s", code=code, name=name)
        for code, name in CATEGORIES.items()
        if code in PLACES
    },
    required=True,
)
POOL = Choice(
    "pool",
    _("Pool"),
    {
        "biomass": _("Living biomass"),
        "dead-wood": _("Dead wood"),
        "litter": _("Litter"),
        "dom": _("Dead organic matter"),
        "mineral": _("Mineral soils"),
        "organic": _("Organic soils"),
    },
    required=True,
)
_BIOMASS = key_in("pool", "biomass")

A = Activity(
    "A",
    _("Area, the same at both dates"),
    unit="ha",
    adds_up=False,
    link=area_link_by(("category",), lambda code: PLACES[code][:2]),
)
BCEF_S = Factor(
    "BCEF_S",
    _("Biomass conversion and expansion factor"),
    unit="t dm/m3",
    reference="Table 4.5",
    only=_BIOMASS,
    default=land_forest.expansion_factor("bcef-s"),
)
R = Factor(
    "R",
    _("Ratio of below-ground to above-ground biomass"),
    unit="t dm/t dm",
    reference="Table 4.4",
    only=_BIOMASS,
    default=land_forest.roots(young=False),
    link=types.type_link(types.if_entered(types.R), OWN_TYPE),
)
CF = Factor(
    "CF",
    _("Carbon fraction of dry matter"),
    unit="t C/t dm",
    bounds=FRACTION,
    reference="Table 4.3",
    only=_BIOMASS,
    default=land_forest.CARBON_FRACTION,
    link=types.type_link(types.if_entered(types.CF), OWN_TYPE),
)


def _at(date: str) -> tuple[Factor, Factor, Derived]:
    """The year of a measurement, the growing stock and the carbon stock."""
    volume = Factor(f"V_{date}", fill(_("Growing stock at %(date)s"), date=date), unit="m3/ha", only=_BIOMASS)
    stock = Derived(
        f"C_{date}",
        fill(_("Carbon stock at %(date)s"), date=date),
        Either(Entered(volume), volume * BCEF_S * (1 + R) * CF, UNKNOWN),
        unit="t C/ha",
        reference="Eq. 2.8",
        or_entered=True,
        advice=fill(
            _("C_%(date)s is empty. Enter it, NE, or for biomass the growing stock V_%(date)s."), date=date
        ),
    )
    return Factor(date, fill(_("Year of the measurement %(date)s"), date=date), unit="yr"), volume, stock


t1, V_t1, C_t1 = _at("t1")
t2, V_t2, C_t2 = _at("t2")
dC = Derived(
    "dC",
    _("Change in carbon"),
    A * (C_t2 - C_t1) / (t2 - t1),
    unit="t C/yr",
    bounds=SIGNED,
    reference="Eq. 2.8, 2.19",
    advice=_("t1 and t2 are the same year. Enter the years of two measurements."),
)


def _report(pool: str | By[str], tonnes: Expr, rows: By[bool]) -> Emission:
    dims: dict[str, str | By[str]] = {
        "land": By("category", lambda code: LAND_OF_CLASS[PLACES[code][0]]),
        "from": By("category", lambda code: PLACES[code][1]),
        "wetland": By("category", lambda code: PLACES[code][2]),
        "pool": pool,
        "source": "stock-change",
        "activity_unit": "ha",
    }
    return Emission(By("category", str), "CO2", as_co2(tonnes), activity=A, rows=rows, dims=dims)


_SHEETS = [
    Sheet(
        _("Stock difference"),
        [A, SHARE, t1, C_t1, t2, C_t2, dC],
        remark=_(
            "Use one area for both dates, or land that only changed category would count as a removal. "
            "The net change in biomass is reported as a gain or a loss, by its sign, and the other as IE."
        ),
    ),
    Sheet(
        _("Biomass from growing stock"),
        [V_t1, V_t2, BCEF_S, R, CF, C_t1, C_t2],
        rows=_BIOMASS,
        new_row={"pool": "biomass"},
    ),
]
STOCK_DIFFERENCE = Worksheet(
    "3B-stock-difference",
    _("Stock-difference method"),
    categories=["3.B", *LAND_CODES.values()],
    covers=Coverage(),
    keys=[CATEGORY, POOL, SUBCATEGORY, STRATUM],
    columns=list(dict.fromkeys(column for sheet in _SHEETS for column in sheet.columns)),
    sheets=_SHEETS,
    reports=[
        _report("biomass-gains", When(minimum(dC, 0), Word("IE", dC), dC), _BIOMASS),
        _report("biomass-losses", When(minimum(dC, 0), dC, Word("IE", dC)), _BIOMASS),
        _report(By("pool", str), dC, key_not_in("pool", "biomass")),
    ],
)

WORKSHEETS = [STOCK_DIFFERENCE]
