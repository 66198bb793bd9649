"""Reservoirs, ponds, canals and ditches (2019 Refinement, Vol. 4, section 7.3)."""

from worksheets.columns import FRACTION, Activity, Choice, Derived, Factor, Numeric
from worksheets.defaults import land_wetlands
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.keys import SHARE
from worksheets.methods.land_use import LandUse, converted
from worksheets.worksheet import Sheet, Worksheet

OLD = LandUse("WL", converted=False, wetland="flooded")
YOUNG = converted("WL", "flooded")
KG = "kg CH4/yr"
_METHANE = _("CH4 emitted")
_INDICATIVE = _("An indicative figure. It is in no total.")
_YOUNG = _("Some printed headings say over 20 years. Converted land is 20 years old or less.")

A_anthropogenic = Activity(
    "A_anthropogenic", _("Area that was no unmanaged lake, river or wetland before"), unit="ha"
)
alpha = Factor(
    "alpha",
    _("Adjustment for the trophic state"),
    reference="Table 7.11",
    default=land_wetlands.TROPHIC_FACTOR,
)


def _area(use: LandUse) -> Activity:
    label = _("Reservoirs up to 20 years old") if use.converted else _("Reservoirs over 20 years old")
    return Activity("A", label, unit="ha", link=use.link())


def reservoir_methane(use: LandUse) -> Worksheet:
    equation, table, age = ("7.15", "7.15", "le-20") if use.converted else ("7.10", "7.9", "gt-20")
    A = _area(use)
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit="kg CH4/ha/yr",
        reference=f"Table {table}",
        default=land_wetlands.reservoir("ef-ch4", age),
    )
    R_d = Factor(
        "R_d",
        _("Ratio of downstream to surface emissions"),
        bounds=FRACTION,
        reference="Table 7.10",
        default=land_wetlands.DOWNSTREAM_RATIO,
    )
    surface = Derived(
        "F_surface", _("CH4 from the surface"), alpha * EF * A, unit=KG, reference=f"Eq. {equation}B"
    )
    downstream = Derived(
        "F_downstream", _("CH4 downstream"), surface * R_d, unit=KG, reference=f"Eq. {equation}C"
    )
    total = Derived("F_total", _METHANE, surface + downstream, unit=KG, reference=f"Eq. {equation}A")
    anthropogenic = Derived(
        "F_anthropogenic",
        _("Anthropogenic part"),
        alpha * EF * A_anthropogenic + downstream,
        unit=KG,
        reference="Eq. 7.18" if use.converted else "Eq. 7.16",
    )
    below: list[Numeric] = [A, EF, alpha, R_d, downstream]
    added = _("The printed sheet uses R_d and has no column for it, so one is added.")
    ages = _YOUNG if use.converted else ""
    pages: list[tuple[str, str, list[Numeric], str]] = [
        ("1 of 3", _("Total"), [surface, downstream, total], _("Enter the areas on sheet 2.")),
        ("2 of 3", _("Surface"), [A, SHARE, EF, alpha, surface], ages),
        ("3 of 3", _("Downstream"), below, added),
        (
            "1 of 2",
            _("Anthropogenic part"),
            [A_anthropogenic, EF, alpha, downstream, anthropogenic],
            _INDICATIVE,
        ),
        ("2 of 2", _("Anthropogenic part, downstream"), below, added),
    ]
    return Worksheet(
        f"{use.code}-flooded-ch4",
        use.title(_("CH4 from reservoirs")),
        categories=[use.category],
        covers=use.coverage(),
        keys=use.keys(),
        edition="2019",
        columns=[A, SHARE, EF, alpha, surface, R_d, downstream, total, A_anthropogenic, anthropogenic],
        sheets=[
            Sheet(title, columns, printed=[("2019", use.code, number)], remark=remark)
            for number, title, columns, remark in pages
        ],
        reports=[use.emission("CH4", total * 1e-6, A, source="flooded")],
    )


def reservoir_carbon(use: LandUse) -> Worksheet:
    A = _area(use)
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit="t C/ha/yr",
        reference="Table 7.13",
        default=land_wetlands.reservoir("ef-co2-c", "le-20"),
    )
    C = Derived("C", _("Carbon emitted"), A * EF, unit="t C/yr", reference="Eq. 7.13")
    part = Derived(
        "C_anthropogenic", _("Anthropogenic part"), A_anthropogenic * EF, unit="t C/yr", reference="Eq. 7.17"
    )
    printed = [("2019", use.code, "1 of 1")]
    return Worksheet(
        f"{use.code}-flooded-co2",
        use.title(_("CO2 from reservoirs")),
        categories=[use.category],
        covers=use.coverage(),
        keys=use.keys(),
        edition="2019",
        columns=[A, SHARE, EF, C, A_anthropogenic, part],
        sheets=[
            Sheet(_("Total"), [A, SHARE, EF, C], printed=printed, remark=_YOUNG),
            Sheet(_("Anthropogenic part"), [A_anthropogenic, EF, part], printed=printed, remark=_INDICATIVE),
        ],
        reports=[use.stock_change("soils", -C, A)],
    )


def ponds(use: LandUse) -> Worksheet:
    waterbody = Choice(
        "waterbody",
        _("Kind of water body"),
        {
            "freshwater-brackish-pond": _("Freshwater or brackish ponds"),
            "saline-pond": _("Saline ponds"),
            "canal-ditch": _("Canals and ditches"),
        },
        required=True,
    )
    A = Activity("A", _("Area of water"), unit="ha", link=use.link())
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit="kg CH4/ha/yr",
        reference="Table 7.12",
        default=land_wetlands.POND_CH4,
    )
    total = Derived("F_total", _METHANE, alpha * EF * A, unit=KG, reference="Eq. 7.12")
    title, columns = use.title(_("CH4 from ponds, canals and ditches")), [A, SHARE, EF, alpha, total]
    return Worksheet(
        f"{use.code}-ponds",
        title,
        categories=[use.category],
        covers=use.coverage(),
        keys=use.keys(waterbody),
        edition="2019",
        columns=columns,
        sheets=[Sheet(title, columns, remark=_("Leave out the ditches that 3B-drainage counts."))],
        reports=[use.emission("CH4", total * 1e-6, A, source="flooded")],
    )


WORKSHEETS = [reservoir_methane(OLD), ponds(OLD), reservoir_methane(YOUNG), reservoir_carbon(YOUNG)]
