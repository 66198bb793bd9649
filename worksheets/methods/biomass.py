"""Carbon in living biomass, by gains and losses (2006 Guidelines, Vol. 4, section 2.3.1)."""

from dataclasses import replace

from worksheets.columns import FRACTION, SIGNED, Activity, Choice, Derived, Factor, Numeric
from worksheets.defaults import land_forest, land_vegetation
from worksheets.defaults.land_assumptions import from_land_without_defaults, or_not_estimated
from worksheets.expressions import By, Constant, Either, Entered, Expr, key_in, maximum, minimum
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.lookups import Default, Lookup
from worksheets.methods import type_figures as types
from worksheets.methods.burning import WILDFIRE_FUEL
from worksheets.methods.keys import SHARE
from worksheets.methods.land_matrix import ANNUAL, CUMULATIVE
from worksheets.methods.land_use import FOLLOWED, LandUse, converted, remaining
from worksheets.register import FORMER_TYPE, OWN_TYPE
from worksheets.rows.from_matrix import land_rows
from worksheets.worksheet import Emission, Sheet, Worksheet

VEGETATION = Choice(
    "vegetation", _("Type of vegetation"), {"herbaceous": _("Herbaceous"), "woody": _("Woody")}, required=True
)
BIOMASS = _("biomass")
CARBON = "t C/yr"
GAINS = _("Carbon gained by growth")
LOSSES = _("Carbon lost")
NET = _("Change in biomass carbon")

#: Conversions to grassland have two rows. The stock of the type before is all in one of them.
_HAS_STOCK_BEFORE = By(
    ("vegetation", "from"), lambda kind, origin: kind in ("", "woody" if origin == "FL" else "herbaceous")
)
_HAS_NO_STOCK_BEFORE = By(_HAS_STOCK_BEFORE.reads, lambda *keys: not _HAS_STOCK_BEFORE.function(*keys))
_CLEARED_TYPE = types.only_rows(FORMER_TYPE, _HAS_STOCK_BEFORE)
_PLANTED_TYPE = types.only_rows(OWN_TYPE, key_in("vegetation", "", "herbaceous"))


def _of_type(figure: Numeric) -> Link:
    return types.type_link(types.if_entered(figure), OWN_TYPE)


def carbon_fraction(use: LandUse) -> Factor:
    """That of the forest which grows, or else of the biomass that is cleared."""
    cleared = types.type_link(types.if_stock_entered(types.CF), _CLEARED_TYPE)
    herbaceous = Lookup(
        ("vegetation",), lambda case, _s: Default(0.47) if case["vegetation"] == "herbaceous" else None
    )
    return Factor(
        "CF",
        _("Carbon fraction of dry matter"),
        unit="t C/t dm",
        bounds=FRACTION,
        reference="Table 4.3",
        default={"GL": herbaceous, "FL": land_forest.CARBON_FRACTION}.get(use.land),
        otherwise=0.5,
        link=_of_type(types.CF) if use.land == "FL" else cleared,
    )


def conversion_inputs(use: LandUse) -> tuple[Activity, Factor, Factor]:
    """The area converted in the year, and the biomass before and after."""
    to_grass = use.land == "GL"
    # Tier 1 counts no change at conversion to forest, so there the area does not start linked.
    link = use.link(annual=True, whole=use.land != "FL")
    return (
        Activity("dA", _("Area converted in the year"), unit="ha/yr", link=link),
        Factor(
            "B_before",
            _("Biomass before conversion, above and below ground"),
            unit="t dm/ha",
            reference="Table 5.8",
            default=or_not_estimated(land_vegetation.biomass_before(use.land), from_land_without_defaults),
            link=Link(
                (
                    types.type_feed(types.if_stock_entered(types.B_total), _CLEARED_TYPE),
                    types.type_feed(
                        types.if_stock_entered(Constant(0)),
                        types.only_rows(FORMER_TYPE, _HAS_NO_STOCK_BEFORE),
                    ),
                ),
                implicit=True,
            ),
        ),
        Factor(
            "B_after",
            _("Biomass right after conversion"),
            unit="t dm/ha",
            default=land_vegetation.GRASS_AFTER if to_grass else None,
            otherwise=None if to_grass else 0,
            link=None
            if use.land == "FL"
            else types.type_link(types.if_at_full_stock(types.B_total), _PLANTED_TYPE),
        ),
    )


def _conversion(dA: Numeric, B_before: Numeric, B_after: Numeric, CF: Numeric) -> Derived:
    return Derived(
        "dC_conversion",
        _("Change at conversion"),
        (B_after - B_before) * dA * CF,
        unit=CARBON,
        bounds=SIGNED,
        reference="Eq. 2.16",
    )


def _reports(
    use: LandUse, gains: Expr, losses: Expr, area: Expr, conversion: Expr | None, unit: str
) -> list[Emission]:
    """The change at conversion counts among the gains or the losses by its sign."""
    gained = gains if conversion is None else gains + maximum(conversion, 0)
    lost = -losses if conversion is None else minimum(conversion, 0) - losses
    return [
        use.stock_change("biomass-gains", gained, area, activity_unit=unit),
        use.stock_change("biomass-losses", lost, area, activity_unit=unit),
    ]


def forest(use: LandUse) -> Worksheet:
    A = Activity("A", _("Area"), unit="ha", reference="Eq. 2.9", link=use.link(whole=True))
    young = use.converted
    G_W = Factor(
        "G_W",
        _("Above-ground biomass growth"),
        unit="t dm/ha/yr",
        reference="Tables 4.9, 4.10, 4.12",
        default=land_forest.growth(young=young),
        link=_of_type(types.G_W),
    )
    R = Factor(
        "R",
        _("Ratio of below-ground to above-ground biomass"),
        unit="t dm/t dm",
        reference="Table 4.4",
        default=land_forest.roots(young=young),
        link=_of_type(types.R),
    )
    CF = carbon_fraction(use)
    G_TOTAL = Derived(
        "G_TOTAL",
        _("Growth above and below ground"),
        G_W * (1 + R),
        unit="t dm/ha/yr",
        reference="Eq. 2.10",
        or_entered=True,
    )
    dC_G = Derived("dC_G", GAINS, A * G_TOTAL * CF, unit=CARBON, reference="Eq. 2.9", or_entered=True)
    H = Activity("H", _("Wood removed"), unit="m3/yr")
    BCEF_R = Factor(
        "BCEF_R",
        _("Biomass conversion and expansion factor"),
        unit="t dm/m3",
        reference="Table 4.5",
        default=land_forest.expansion_factor("bcef-r"),
        link=_of_type(types.BCEF_R),
    )
    BF = Factor("BF", _("Bark fraction, if not in BCEF_R"), unit="fraction", bounds=FRACTION, otherwise=0)
    L_wood = Derived(
        "L_wood",
        _("Carbon lost by wood removals"),
        H * BCEF_R * (1 + R + BF) * CF,
        unit=CARBON,
        reference="Eq. 2.12",
    )
    FG_trees = Activity("FG_trees", _("Fuelwood removed as whole trees"), unit="m3/yr")
    FG_part = Activity("FG_part", _("Fuelwood removed as tree parts"), unit="m3/yr")
    D = Factor(
        "D",
        _("Basic wood density"),
        unit="t dm/m3",
        reference="Tables 4.13, 4.14",
        default=land_forest.WOOD_DENSITY,
        link=_of_type(types.D),
    )
    L_fuelwood = Derived(
        "L_fuelwood",
        _("Carbon lost by fuelwood removals"),
        (FG_trees * BCEF_R * (1 + R) + FG_part * D) * CF,
        unit=CARBON,
        reference="Eq. 2.13",
    )
    A_disturbance = Activity("A_disturbance", _("Area disturbed"), unit="ha/yr")
    B_W = Factor(
        "B_W",
        _("Above-ground biomass of the disturbed area"),
        unit="t dm/ha",
        reference="Tables 4.7, 4.8",
        default=land_forest.biomass(young=young),
        link=_of_type(types.B_W),
    )
    fd = Factor("fd", _("Share of the biomass lost"), unit="fraction", bounds=FRACTION)
    L_disturbance = Derived(
        "L_disturbance",
        _("Carbon lost by disturbance"),
        A_disturbance * B_W * (1 + R) * CF * fd,
        unit=CARBON,
        reference="Eq. 2.14",
    )
    M_fire = Activity("M_fire", _("Biomass burned by wildfires"), unit="t dm/yr", link=Link((WILDFIRE_FUEL,)))
    L_fire = Derived("L_fire", _("Carbon lost by wildfires"), M_fire * CF, unit=CARBON, reference="Eq. 2.27")
    dC_L = Derived(
        "dC_L",
        LOSSES,
        L_wood + L_fuelwood + L_disturbance + L_fire,
        unit=CARBON,
        reference="Eq. 2.11",
        or_entered=True,
    )
    conversion = None
    balance: list[Numeric] = [dC_G, dC_L]
    if use.converted:
        inputs = conversion_inputs(use)
        conversion = _conversion(*inputs, CF)
        balance = [*inputs, CF, conversion, *balance]
    net = dC_G - dC_L if conversion is None else dC_G + conversion - dC_L
    reference = "Eq. 2.15" if use.converted else "Eq. 2.7"
    balance.append(Derived("dC_B", NET, net, unit=CARBON, bounds=SIGNED, reference=reference))
    pages: list[tuple[str, list[Numeric], str]] = [
        (_("Growth"), [A, SHARE, G_W, R, G_TOTAL, CF, dC_G], ""),
        (
            _("Wood removals"),
            [H, BCEF_R, R, BF, CF, L_wood],
            _("The printed sheet has no bark fraction, but the examples of chapter 4 add one: BF."),
        ),
        (_("Fuelwood removals"), [FG_trees, BCEF_R, R, FG_part, D, CF, L_fuelwood], ""),
        (
            _("Disturbance"),
            [A_disturbance, B_W, R, CF, fd, L_disturbance, dC_L],
            _("The printed sheet uses fd and has no column for it, so one is added. dC_L is in t C/yr."),
        ),
    ]
    sheets = [
        Sheet(title, columns, printed=[("2006", use.code, f"{number} of 4")], remark=remark)
        for number, (title, columns, remark) in enumerate(pages, 1)
    ]
    sheets.append(Sheet(_("Net change"), balance))
    remark = _(
        "The fuel that 3C1a-burning has for wildfires on this land. Leave it empty if a disturbance has them."
    )
    sheets.append(Sheet(_("Wildfires"), [M_fire, CF, L_fire], remark=remark))
    return Worksheet(
        f"{use.code}-biomass",
        use.title(BIOMASS),
        categories=[use.category],
        covers=use.coverage("biomass"),
        keys=use.keys(),
        columns=list(dict.fromkeys(column for sheet in sheets for column in sheet.columns)),
        sheets=sheets,
        reports=_reports(use, dC_G, dC_L, A, conversion, "ha"),
        implies=land_rows,
        follows=FOLLOWED,
    )


_CROP_GROWTH = types.if_entered(types.C_growth, types.G_W)
G = Factor(
    "G",
    _("Biomass accumulation"),
    unit="t C/ha/yr",
    reference="Table 5.1",
    default=land_vegetation.CROP_GROWTH,
    link=types.type_link(_CROP_GROWTH, OWN_TYPE),
)


def perennial_crops(use: LandUse) -> Worksheet:
    A_growing = Activity("A_growing", _("Area of growing perennial crops"), unit="ha", link=use.link())
    dC_G = Derived("dC_G", GAINS, A_growing * G, unit=CARBON, reference="Eq. 2.7", or_entered=True)
    A_harvested = Activity("A_harvested", _("Area of perennial crops cleared"), unit="ha/yr")
    L = Factor(
        "L",
        _("Carbon stock cleared"),
        unit="t C/ha",
        reference="Table 5.1",
        default=land_vegetation.CROP_LOSS,
        link=types.type_link(types.if_entered(types.C_biomass, types.B_W), OWN_TYPE),
    )
    dC_L = Derived("dC_L", LOSSES, A_harvested * L, unit=CARBON, reference="Eq. 2.7", or_entered=True)
    dC_B = Derived("dC_B", NET, dC_G - dC_L, unit=CARBON, bounds=SIGNED, reference="Eq. 2.7")
    columns = [A_growing, SHARE, G, dC_G, A_harvested, L, dC_L, dC_B]
    return Worksheet(
        f"{use.code}-biomass",
        use.title(BIOMASS),
        categories=[use.category],
        covers=use.coverage("biomass", partial=True),
        keys=use.keys(),
        columns=columns,
        sheets=[Sheet(use.title(BIOMASS), columns, printed=[("2006", use.code, "1 of 1")])],
        reports=_reports(use, dC_G, dC_L, A_growing, None, "ha"),
        implies=land_rows,
        follows=FOLLOWED,
    )


#: A crop that has its full stock as B_after grows no further.
_FIRST_YEAR = Either(Entered(types.G_W), types.C_growth, types.if_at_full_stock(Constant(0)))


def _established(use: LandUse) -> Activity:
    link = use.link()
    earlier = replace(link.feeds[0], value=maximum(CUMULATIVE - ANNUAL, 0))
    label = _("Area of perennial crops planted in earlier years")
    return Activity("A_growing", label, unit="ha", link=replace(link, feeds=(earlier,)))


def cleared(use: LandUse) -> Worksheet:
    dA, B_before, B_after = conversion_inputs(use)
    CF = carbon_fraction(use)
    conversion = _conversion(dA, B_before, B_after, CF)
    G_1 = Factor(
        "G_1",
        _("Growth in the first year"),
        unit="t C/ha",
        reference="Table 5.9",
        default=land_vegetation.FIRST_YEAR_GROWTH if use.land == "CL" else None,
        otherwise=None if use.land == "CL" else 0,
        link=types.type_link(_FIRST_YEAR, OWN_TYPE) if use.land == "CL" else None,
    )
    gains, later, sheets = dA * G_1, list[Numeric](), list[Sheet]()
    if use.land == "CL":
        A_growing = _established(use)
        gains, later = gains + A_growing * G, [A_growing, G]
        remark = _(
            "Perennial crops go on growing after their first year, while the land counts as converted."
        )
        sheets = [Sheet(_("Growth after the first year"), later, remark=remark)]
    dC_G = Derived("dC_G", GAINS, gains, unit=CARBON, reference="Eq. 2.15", or_entered=True)
    dC_L = Activity("dC_L", LOSSES, unit=CARBON)
    reference = "Eq. 7.10" if use.land == "WL" else "Eq. 2.15"
    dC_B = Derived("dC_B", NET, dC_G + conversion - dC_L, unit=CARBON, bounds=SIGNED, reference=reference)
    columns = [dA, SHARE, B_before, B_after, CF, conversion, G_1, dC_G, dC_L, dC_B]
    return Worksheet(
        f"{use.code}-biomass",
        use.title(BIOMASS),
        categories=[use.category],
        covers=use.coverage("biomass"),
        keys=use.keys(VEGETATION) if use.land == "GL" else use.keys(),
        columns=[*columns, *later],
        sheets=[Sheet(use.title(BIOMASS), columns, printed=[("2006", use.code, "1 of 1")]), *sheets],
        reports=_reports(use, dC_G, dC_L, dA, conversion, "ha/yr"),
        implies=land_rows,
        follows=(*FOLLOWED, "3B4ai-peat") if use.land == "WL" else FOLLOWED,
    )


WORKSHEETS = [
    forest(remaining("FL")),
    forest(converted("FL")),
    perennial_crops(remaining("CL")),
    *(cleared(converted(land)) for land in ("CL", "GL", "SL", "OL")),
    cleared(converted("WL", "flooded")),
]
