"""What the worksheets of the Revised 1996 Guidelines, module 5, share: form, totals and facts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from worksheets.annotations import SUBCATEGORY
from worksheets.columns import FRACTION, SIGNED, Activity, Factor, Numeric, Text
from worksheets.defaults import land_1996
from worksheets.expressions import Expr
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Feed, Link
from worksheets.methods import (
    biochar,
    biomass,
    dead_organic_matter,
    drainage,
    flooded_land,
    mineral_soils,
    organic_soils,
    peat,
    stock_difference,
    type_changes,
)
from worksheets.results import Result
from worksheets.rows.totals_row import totals_row
from worksheets.worksheet import Emission, Sheet, Worksheet

CATEGORY = "3.D.2"
KT_C, KT_DM, DENSITY, GG_CO2 = "kt C", "kt dm", "t dm/ha", "Gg CO2"

_LATER_METHODS = (
    *(biomass, dead_organic_matter, mineral_soils, organic_soils, peat),
    *(flooded_land, stock_difference, biochar, drainage, type_changes),
)
LAND_WORKSHEETS = tuple(worksheet.id for module in _LATER_METHODS for worksheet in module.WORKSHEETS)


def carbon_fraction(key: str) -> Factor:
    label = _("Carbon fraction of dry matter")
    return Factor(key, label, unit="t C/t dm", bounds=FRACTION, default=land_1996.general("cf"))


def typed_as(suggestions: Sequence[str]) -> Text:
    return replace(SUBCATEGORY, suggestions=tuple(suggestions))


def page(title: str, columns: Sequence[Numeric], code: str, number: str, remark: str = "") -> Sheet:
    return Sheet(title, columns, printed=[("1996", code, number)], remark=remark)


def total_of(key: str, label: str, source: Worksheet, column: Numeric) -> Activity:
    """The sum of a column of another worksheet, which arrives by itself."""
    link = Link((Feed(source.id, column),), implicit=True)
    return Activity(
        key, label, unit=column.unit, bounds=SIGNED, reference=f"{source.id} {column.key}", link=link
    )


def emission(category_1996: str, gas: str, gigagrams: Expr) -> Emission:
    return Emission(CATEGORY, gas, gigagrams, dims={"source": f"1996-{category_1996}"})


def _double_count(result: Result, rivals: Mapping[str, Result]) -> str:
    land = [name for name, rival in rivals.items() if rival.facts.under("3.B").values.amounts.any()]
    if land:
        return gettext(
            "The land sector has figures both in the 1996 module and in %(names)s, which would count it "
            "twice. The 1996 figures are in no total until you remove the rows of one or the other."
        ) % {"names": ", ".join(land)}
    lime = result.values.get("A_liming")
    if (
        lime
        and lime.amounts.any()
        and any(r.facts.under("3.C.2").values.amounts.any() for r in rivals.values())
    ):
        return gettext(
            "Liming has figures both in 5-5-liming and in category 3.C.2. Remove one or the other."
        )
    return ""


def worksheet(
    name: str,
    title: str,
    sheets: Sequence[Sheet],
    keys: Sequence[Text] = (),
    reports: Sequence[Emission] = (),
) -> Worksheet:
    """One that reports has a single row, which sums others."""
    return Worksheet(
        name,
        title,
        categories=[CATEGORY],
        edition="1996",
        keys=keys,
        columns=list(dict.fromkeys(column for sheet in sheets for column in sheet.columns)),
        sheets=sheets,
        reports=reports,
        automatic=bool(reports),
        implies=totals_row if reports else None,
        rivals=(*LAND_WORKSHEETS, "3C2-liming", "direct") if reports else (),
        conflict=_double_count if reports else None,
    )
