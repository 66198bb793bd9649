"""Organic carbon in mineral soils (2006 Guidelines and 2019 Refinement, Vol. 4, Equation 2.25)."""

from collections.abc import Sequence
from dataclasses import replace

from worksheets.columns import FRACTION, POSITIVE, SIGNED, Activity, Derived, Factor, Numeric
from worksheets.defaults import land_soils
from worksheets.defaults.land_assumptions import (
    from_land_without_defaults,
    or_not_estimated,
    transition_period,
)
from worksheets.expressions import Expr, StockChange, When, equals, maximum
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.methods import keys
from worksheets.methods import type_figures as types
from worksheets.methods.land_use import FOLLOWED, LandUse, converted, remaining
from worksheets.register import FORMER_TYPE, OWN_TYPE
from worksheets.rows.from_matrix import land_rows
from worksheets.worksheet import Sheet, Worksheet

_TABLES = {
    "FL": "Section 4.3.3",
    "CL": "Table 5.5",
    "GL": "Table 6.2",
    "SL": "Section 8.3.3",
    "OL": "Section 9.3.3",
}
_FARMLAND = ("CL", "GL")
_FACTORS = {"F_LU": _("Land-use factor"), "F_MG": _("Management factor"), "F_I": _("Input factor")}
_WHEN = {"": "%(factor)s", "_0": _("%(factor)s, last year"), "_0T": _("%(factor)s, at the start")}
_STOCK_NOW = _("Stock in the last year")
_STOCK_THEN = _("Stock at the start")

SOC_ref = Factor(
    "SOC_ref",
    _("Reference carbon stock"),
    unit="t C/ha",
    reference="Table 2.3",
    default=land_soils.REFERENCE_STOCK,
    link=Link(
        tuple(types.type_feed(types.if_entered(types.SOC_ref), wants) for wants in (OWN_TYPE, FORMER_TYPE)),
        implicit=True,
        first=True,
    ),
)
#: Mineral soil is the rest after the type's organic soil.
SHARE = replace(
    keys.SHARE, link=types.type_link(types.if_entered(1 - types.organic, types.organic), OWN_TYPE)
)
T = Factor("T", _("Years in the inventory period, if more than D"), unit="yr", otherwise=0)
SHARE_0T = Factor(
    "share_0T",
    _("Share of the linked figure at the start"),
    unit="fraction",
    bounds=FRACTION,
    otherwise=SHARE,
)


def stock_factors(use: LandUse, when: str) -> list[Factor]:
    """F_LU, F_MG and F_I: in the last year (`_0`), at the start (`_0T`), or at both ("")."""
    of_old_use = use.converted and when == "_0T"
    return [
        Factor(
            f"{key}{when}",
            fill(_WHEN[when], factor=label),
            reference="Table 5.10" if of_old_use else _TABLES[use.land],
            default=(
                or_not_estimated(land_soils.stock_factor_before(key, use.land), from_land_without_defaults)
                if of_old_use
                else land_soils.stock_factor(key, use.land, when)
            ),
            link=types.type_link(
                types.if_entered(types.STOCK_FACTORS[key]), FORMER_TYPE if of_old_use else OWN_TYPE
            ),
        )
        for key, label in _FACTORS.items()
    ]


def _change(area: Numeric, difference: Expr) -> list[Numeric]:
    """D, T and the yearly change."""
    D = Factor(
        "D",
        _("Years to reach the new stock"),
        unit="yr",
        bounds=POSITIVE,
        default=transition_period(area.key),
        otherwise=20,
    )
    change = Derived(
        "dC_mineral",
        _("Change in mineral-soil carbon"),
        difference / maximum(D, T),
        unit="t C/yr",
        bounds=SIGNED,
        reference="Eq. 2.25",
    )
    return [D, T, change]


def _areas(use: LandUse) -> tuple[Activity, Activity]:
    """Linked, both are the same land; the two shares say how much of it was under the row's management."""
    link = use.link(whole=use.converted, share=SHARE)
    return (
        Activity("A_0", _("Area in the last year"), unit="ha", link=link),
        Activity("A_0T", _("Area at the start of the period"), unit="ha", link=replace(link, scale=SHARE_0T)),
    )


def _stock(key: str, label: str, terms: Sequence[Numeric], *, or_entered: bool = False) -> Derived:
    area, reference, F_LU, F_MG, F_I = terms
    product = area * reference * F_LU * F_MG * F_I
    return Derived(key, label, product, unit="t C", reference="Eq. 2.25", or_entered=or_entered)


def _worksheet(
    use: LandUse, columns: Sequence[Numeric], remark: str = "", stocks: Sequence[Numeric] = ()
) -> Worksheet:
    """The first column is the area, and the last the change. `stocks` are on a page of their own."""
    own = _("Enter a measured stock in place of its four factors, here or once for its land type.")
    later = [Sheet(_("Stocks per hectare"), [*stocks, columns[-1]], remark=own)] if stocks else []
    rivals = [f"{use.code}-mineral-2019"] if use.land in _FARMLAND else []
    title = use.title(_("mineral soils"))
    return Worksheet(
        f"{use.code}-mineral",
        title,
        categories=[use.category],
        covers=use.coverage("mineral"),
        keys=use.keys(),
        columns=[*columns, *stocks],
        sheets=[Sheet(title, columns, printed=[("2006", use.code, "1 of 2")], remark=remark), *later],
        implies=land_rows if use.converted else None,
        follows=(*FOLLOWED, *rivals, f"{use.code}-organic", "3B-drainage") if use.converted else (),
        reports=[use.stock_change("mineral", columns[-1], columns[0])],
    )


def formulation_a(use: LandUse) -> Worksheet:
    A_0, A_0T = _areas(use)
    SOC_ref_0T = Factor("SOC_ref_0T", _("Reference stock at the start"), unit="t C/ha", otherwise=SOC_ref)
    factors = stock_factors(use, "")
    SOC_0 = _stock("SOC_0", _STOCK_NOW, [A_0, SOC_ref, *factors])
    SOC_0T = _stock("SOC_0T", _STOCK_THEN, [A_0T, SOC_ref_0T, *factors])
    inputs = [A_0, SHARE, A_0T, SHARE_0T, SOC_ref, SOC_ref_0T, *factors]
    return _worksheet(
        use,
        [*inputs, SOC_0, SOC_0T, *_change(A_0, StockChange(SOC_0, SOC_0T, (A_0, A_0T)))],
        _(
            "The printed sheet has its 20 in the wrong place: it is D. "
            "The two areas must have the same total."
        ),
    )


def formulation_b(use: LandUse) -> Worksheet:
    A = Activity("A", _("Area converted, cumulative"), unit="ha", link=use.link(whole=True, share=SHARE))
    after, before = stock_factors(use, "_0"), stock_factors(use, "_0T")
    paving: list[Factor] = []
    remark = ""
    if use.land == "SL":
        label = _("Share of the carbon left under paving")
        paving = [Factor("F_paved", label, reference=_TABLES["SL"], default=land_soils.PAVING)]
        remark = _("Paved land keeps F_paved of the stock that it had under its earlier use.")
        formulas = [paving[0] * before[0], *before[1:]]
        after = [replace(factor, otherwise=formula) for factor, formula in zip(after, formulas, strict=True)]
    old_factors, new_factors = before[0] * before[1] * before[2], after[0] * after[1] * after[2]
    SOC_before = _per_hectare(
        "SOC_before", _("Stock before the conversion"), SOC_ref * old_factors, FORMER_TYPE, before
    )
    settled = SOC_ref * new_factors
    if paving:
        is_paved = equals(new_factors, paving[0] * before[0] * before[1] * before[2])
        settled = When(is_paved, paving[0] * SOC_before, settled)
    SOC_after = _per_hectare("SOC_after", _("Stock that the new use reaches"), settled, OWN_TYPE, after)
    columns = [A, SHARE, SOC_ref, *after, *before, *paving, *_change(A, A * (SOC_after - SOC_before))]
    return _worksheet(use, columns, remark, [SOC_before, SOC_after])


def _type_stock(wants: types.Wants, factors: Sequence[Numeric]) -> Link:
    """The type's SOC, unless the row has entered one of the factors that it stands for."""
    return types.type_link(types.if_entered(types.SOC), wants, types.none_entered(*factors))


def _per_hectare(
    key: str, label: str, formula: Expr, wants: types.Wants, factors: Sequence[Numeric]
) -> Derived:
    link = _type_stock(wants, [SOC_ref, *factors])
    return Derived(key, label, formula, unit="t C/ha", reference="Eq. 2.25", or_entered=True, link=link)


def refined(use: LandUse) -> Worksheet:
    """Sheets 1 to 3 of the 2019 Refinement, which work out each of the two stocks by itself."""
    A_0, A_0T = _areas(use)
    now = [A_0, replace(SOC_ref, key="SOC_ref_0"), *stock_factors(use, "_0")]
    then = [A_0T, replace(SOC_ref, key="SOC_ref_0T"), *stock_factors(use, "_0T")]
    SOC_0 = _stock("SOC_0", _STOCK_NOW, now, or_entered=True)
    SOC_0T = _stock("SOC_0T", _STOCK_THEN, then, or_entered=True)
    SOC_0.link = replace(_type_stock(OWN_TYPE, now[1:]), scale=A_0)
    SOC_0T.link = replace(_type_stock(FORMER_TYPE, then[1:]), scale=A_0T)
    change = _change(A_0, StockChange(SOC_0, SOC_0T, (A_0, A_0T)))
    pages: list[tuple[str, list[Numeric], str]] = [
        (
            _("Change in the stock"),
            [SOC_0, SOC_0T, *change],
            _(
                "Enter the areas on sheets 2 and 3. The same land must not be in the 2006 worksheet as well. "
                "The annex promises biochar and prints no column for it: use 3B-biochar."
            ),
        ),
        (_STOCK_NOW, [A_0, SHARE, *now[1:], SOC_0], ""),
        (
            _STOCK_THEN,
            [A_0T, SHARE_0T, *then[1:], SOC_0T],
            _(
                "For land converted again before its soil had settled, "
                "enter the stock it had reached as SOC_0T."
            ),
        ),
    ]
    return Worksheet(
        f"{use.code}-mineral-2019",
        use.title(_("mineral soils (2019)")),
        categories=[use.category],
        covers=use.coverage("mineral"),
        keys=use.keys(),
        edition="2019",
        columns=[*pages[1][1], *pages[2][1], *change],
        sheets=[
            Sheet(title, columns, printed=[("2019", use.code, f"{number} of 4")], remark=remark)
            for number, (title, columns, remark) in enumerate(pages, 1)
        ],
        reports=[use.stock_change("mineral", change[-1], A_0)],
    )


#: Every mineral-soil worksheet, with its land. Each has the column dC_mineral.
MINERAL_SOILS: list[tuple[Worksheet, LandUse]] = [
    *((formulation_a(use), use) for use in map(remaining, _FARMLAND)),
    *((formulation_b(use), use) for use in map(converted, ("FL", "CL", "GL", "SL", "OL"))),
    *((refined(use), use) for use in (*map(remaining, _FARMLAND), *map(converted, _FARMLAND))),
]
WORKSHEETS = [worksheet for worksheet, _use in MINERAL_SOILS]
