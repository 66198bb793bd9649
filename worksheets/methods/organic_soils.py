"""Carbon lost from drained organic soils (2006 Guidelines, Vol. 4, Equation 2.26)."""

from dataclasses import replace

from worksheets.categories import LAND_OF_CLASS
from worksheets.columns import Activity, Derived, Factor
from worksheets.defaults.land_wetlands import drained_soil_carbon
from worksheets.i18n import gettext_lazy as _
from worksheets.methods import type_figures as types
from worksheets.methods.keys import SHARE
from worksheets.methods.land_use import FOLLOWED, LandUse, converted, remaining
from worksheets.register import OWN_TYPE
from worksheets.rows.from_matrix import land_rows
from worksheets.worksheet import Sheet, Worksheet

_TABLES = {"FL": "Table 4.6", "GL": "Table 6.3"}
_SHARE = replace(SHARE, link=types.type_link(types.if_entered(types.organic), OWN_TYPE))


def organic_soils(use: LandUse) -> Worksheet:
    A = Activity("A", _("Area of drained organic soil"), unit="ha", link=use.link(share=_SHARE))
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit="t C/ha/yr",
        reference=_TABLES.get(use.land, "Table 5.6"),
        default=drained_soil_carbon(LAND_OF_CLASS[use.land]),
    )
    L_organic = Derived("L_organic", _("Carbon lost"), A * EF, unit="t C/yr", reference="Eq. 2.26")
    columns = [A, _SHARE, EF, L_organic]
    title = use.title(_("organic soils"))
    printed = [("2006", use.code, "1 of 1" if use.code in ("3B1a", "3B5a") else "2 of 2")]
    if use.land in ("CL", "GL"):
        printed.append(("2019", use.code, "4 of 4"))
    return Worksheet(
        f"{use.code}-organic",
        title,
        categories=[use.category],
        covers=use.coverage("organic"),
        keys=use.keys(),
        columns=columns,
        sheets=[Sheet(title, columns, printed=printed)],
        reports=[use.stock_change("organic", -L_organic, A)],
        implies=land_rows,
        follows=(*FOLLOWED, "3B-drainage"),
    )


WORKSHEETS = [
    *(organic_soils(remaining(land)) for land in ("FL", "CL", "GL", "SL")),
    *(organic_soils(converted(land)) for land in ("FL", "CL", "GL", "SL", "OL")),
]
