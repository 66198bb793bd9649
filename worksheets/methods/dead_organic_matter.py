"""Carbon in dead wood and litter on converted land (2006 Guidelines, Vol. 4, section 2.3.2.2)."""

from dataclasses import replace

from worksheets.columns import POSITIVE, SIGNED, Activity, Choice, Derived, Factor
from worksheets.defaults.land_assumptions import or_not_estimated, transition_period
from worksheets.defaults.land_vegetation import DEAD_MATTER_BEFORE, DEAD_MATTER_OF_FOREST
from worksheets.expressions import By, Constant, When, equals, key_in
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.lookups import Case
from worksheets.methods import type_figures as types
from worksheets.methods.keys import SHARE, WETLAND
from worksheets.methods.land_use import FOLLOWED, LandUse, converted
from worksheets.register import FORMER_TYPE, OWN_TYPE
from worksheets.rows.from_matrix import land_rows
from worksheets.worksheet import Sheet, Worksheet

POOL = Choice("pool", _("Pool"), {"dead-wood": _("Dead wood"), "litter": _("Litter")}, required=True)

_REMARKS = {
    "WL": _("The Guidelines print no sheet for wetlands and refer to the one for cropland."),
    "OL": _("The Guidelines print no sheet for other land. This is the general method of section 2.3.2.2."),
    "SL": _("The printed sheet puts the default 0 under C_o. It is the stock after conversion, C_n."),
}


def _of_type(wants: types.Wants) -> Link:
    stocks = {"dead-wood": types.C_dead_wood, "litter": types.C_litter}
    feeds = (
        types.type_feed(types.if_entered(stock), types.only_rows(wants, key_in("pool", pool)))
        for pool, stock in stocks.items()
    )
    return Link(tuple(feeds), implicit=True)


def _is_described(case: Case) -> bool:
    return bool(case["climate"]) or case.get("from") == "unknown"


def dead_organic_matter(use: LandUse) -> Worksheet:
    to_forest = use.land == "FL"
    T = Factor(
        "T",
        _("Length of the transition"),
        unit="yr",
        bounds=POSITIVE,
        default=transition_period("A") if to_forest else None,
        otherwise=20 if to_forest else 1,
    )
    at_once = equals(T, 1)
    link = use.link(annual=at_once, whole=True)
    A = Activity("A", _("Area undergoing conversion"), unit="ha", adds_up=False, link=link)
    C_o = Factor(
        "C_o",
        _("Stock under the old use"),
        unit="t C/ha",
        reference="Table 2.2",
        default=None if to_forest else or_not_estimated(DEAD_MATTER_BEFORE, _is_described),
        link=_of_type(FORMER_TYPE),
        otherwise=0 if to_forest else None,
    )
    C_n = Factor(
        "C_n",
        _("Stock under the new use"),
        unit="t C/ha",
        reference="Table 2.2",
        default=or_not_estimated(DEAD_MATTER_OF_FOREST, _is_described) if to_forest else None,
        link=_of_type(OWN_TYPE),
        otherwise=None if to_forest else 0,
    )
    dC_DOM = Derived(
        "dC_DOM",
        _("Change in dead wood or litter carbon"),
        A * (C_n - C_o) / T,
        unit="t C/yr",
        bounds=SIGNED,
        reference="Eq. 2.23",
    )
    columns = [A, SHARE, C_o, C_n, T, dC_DOM]
    title = use.title(_("dead wood and litter"))
    printed = [] if use.land in ("WL", "OL") else [("2006", use.code, "1 of 1")]
    return Worksheet(
        f"{use.code}-dom",
        title,
        categories=[use.category],
        covers=use.coverage("dom"),
        keys=use.keys(replace(WETLAND, if_empty="other"), POOL) if use.land == "WL" else use.keys(POOL),
        columns=columns,
        sheets=[Sheet(title, columns, printed=printed, remark=_REMARKS.get(use.land, ""))],
        implies=land_rows,
        follows=FOLLOWED,
        reports=[
            use.stock_change(
                By("pool", str), When(test, dC_DOM, None), When(test, A, None), activity_unit=unit
            )
            for test, unit in ((at_once, "ha/yr"), (When(at_once, Constant(0), Constant(1)), "ha"))
        ],
    )


WORKSHEETS = [dead_organic_matter(converted(land)) for land in ("FL", "CL", "GL", "WL", "SL", "OL")]
