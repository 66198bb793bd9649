"""Direct and indirect N2O from managed soils (2006 Guidelines, Vol. 4, section 11.2)."""

from collections.abc import Sequence

from worksheets.columns import FRACTION, POSITIVE, Activity, Choice, Derived, Factor, Numeric, Text
from worksheets.defaults import soil_nitrogen as defaults
from worksheets.defaults.land_assumptions import or_not_estimated
from worksheets.expressions import By, Constant, Either, Entered, Expr, key_in, maximum
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.lookups import Lookup
from worksheets.methods import nitrogen_flows
from worksheets.methods.keys import FROM, LAND, N_INPUT, SHARE
from worksheets.rows import from_nitrogen
from worksheets.worksheet import Emission, Sheet, Worksheet

KG_N = "kg N/yr"
PER_KG_N = "kg N2O-N/kg N"

ORGANIC_CLASS = Choice(
    "organic_class",
    _("Class of organic soil"),
    {
        "cg-temperate": _("Cropland and grassland, temperate"),
        "cg-tropical": _("Cropland and grassland, tropical"),
        "f-temperate-rich": _("Forest, temperate, nutrient-rich"),
        "f-temperate-poor": _("Forest, temperate, nutrient-poor"),
        "f-tropical": _("Forest, tropical"),
    },
    required=True,
)
ANIMALS = Choice(
    "animals",
    _("Animals"),
    {"cpp": _("Cattle, buffalo, poultry and pigs"), "so": _("Sheep and other animals")},
    required=True,
)
_SHEET_2 = _(
    "The printed sheet's last column repeats its neighbour's title. It is the total of 3.C.4: "
    "N inputs, organic soils and grazing together."
)
_IMPLICATIONS = {
    "3C4-inputs": from_nitrogen.input_rows,
    "3C4-organic-soils": from_nitrogen.organic_soil_rows,
    "3C4-grazing": from_nitrogen.grazing_rows,
    "3C5-deposition": from_nitrogen.indirect_rows("deposition", "EF4", "N_volatilised"),
    "3C5-leaching": from_nitrogen.indirect_rows("leaching", "EF5", "N_leached"),
}


def _emitted(formula: Expr, reference: str) -> Derived:
    return Derived("N2O_N", _("N emitted as N2O"), formula, unit="kg N2O-N/yr", reference=reference)


def _report(category: str, nitrogen: Expr, activity: Expr, **dims: str | By[str]) -> Emission:
    own = {"source": "soils", "activity_unit": "kg N"}
    return Emission(category, "N2O", nitrogen * 44 / 28 * 1e-6, activity=activity, dims=own | dims)


def _worksheet(
    name: str,
    title: str,
    keys: Sequence[Text],
    columns: Sequence[Numeric],
    reports: Sequence[Emission],
    page: str,
    further: Sheet | None = None,
) -> Worksheet:
    code = name.partition("-")[0]
    remark = _SHEET_2 if (code, page) == ("3C4", "2 of 2") else ""
    return Worksheet(
        name,
        title,
        categories=[".".join(code)],
        keys=keys,
        columns=list(dict.fromkeys([*columns, *(further.columns if further else ())])),
        sheets=[
            Sheet(title, columns, printed=[("2006", code, page)], remark=remark),
            *filter(None, [further]),
        ],
        reports=reports,
        implies=_IMPLICATIONS[name],
        follows=["direct"],
    )


def inputs() -> Worksheet:
    manure, mineralised = key_in("input", "manure"), key_in("input", "mineralised")
    fed = key_in("input", "manure", "crop-residues", "mineralised")
    feed, fuel, construction = (
        Factor(key, label, unit="fraction", bounds=FRACTION, reference="Eq. 11.4", otherwise=0, only=manure)
        for key, label in (
            ("Frac_FEED", _("Share of managed manure used for feed")),
            ("Frac_FUEL", _("Share of managed manure used for fuel")),
            ("Frac_CNST", _("Share of managed manure used for construction")),
        )
    )
    R = Factor(
        "R",
        _("C:N ratio of the soil organic matter"),
        bounds=POSITIVE,
        reference="Eq. 11.8",
        default=or_not_estimated(defaults.CARBON_TO_NITROGEN, lambda _case: True),
        only=mineralised,
    )
    applied = maximum(1 - feed - fuel - construction, 0)
    scale = Either(manure, applied, Either(mineralised, 1000 / R, Constant(1)))
    link = Link(nitrogen_flows.TO_SOILS, scale=scale, share=SHARE, starts_linked=fed)
    F = Activity("F", _("N applied"), unit=KG_N, link=link)
    linking = Sheet(
        _("Linked nitrogen"),
        [F, SHARE, feed, fuel, construction, R],
        rows=fed,
        new_row={"input": "manure"},
        remark=_(
            "These apply where F is linked. Manure is the N available in 3A2-n2o, less its other uses. "
            "Crop residues come from 3C4-crop-residues, on the same land. Mineralised N is the carbon that "
            "the same land's mineral soils lose, divided by R; a gain gives none."
        ),
    )
    EF = Factor(
        "EF",
        _("Emission factor"),
        unit=PER_KG_N,
        bounds=FRACTION,
        reference="Table 11.1",
        default=defaults.EF1,
        otherwise=0.01,
    )
    N2O_N = _emitted(F * EF, "Eq. 11.1")
    title = _("Direct N2O from N applied to soils")
    return _worksheet(
        "3C4-inputs",
        title,
        [N_INPUT, LAND, FROM],
        [F, EF, N2O_N],
        [_report("3.C.4", N2O_N, F)],
        "1 of 2",
        linking,
    )


def organic_soils() -> Worksheet:
    link = Link(nitrogen_flows.FROM_ORGANIC_SOILS, share=SHARE)
    F_OS = Activity("F_OS", _("Area of drained organic soil"), unit="ha", link=link)
    EF2 = Factor(
        "EF2", _("Emission factor"), unit="kg N2O-N/ha/yr", reference="Table 11.1", default=defaults.EF2
    )
    N2O_N = _emitted(F_OS * EF2, "Eq. 11.1")
    land = By("organic_class", lambda name: "forest" if name.startswith("f-") else "cropland")
    report = _report("3.C.4", N2O_N, F_OS, input="organic-soils", land=land, activity_unit="ha")
    title = _("Direct N2O from drained organic soils")
    remark = _(
        "Linked, the area is that of the organic soils in forest, cropland and grassland, by their climate."
    )
    linking = Sheet(_("Linked area"), [F_OS, SHARE], remark=remark)
    return _worksheet(
        "3C4-organic-soils", title, [ORGANIC_CLASS], [F_OS, EF2, N2O_N], [report], "2 of 2", linking
    )


def grazing() -> Worksheet:
    F_PRP = Activity(
        "F_PRP",
        _("N in urine and dung left by grazing animals"),
        unit=KG_N,
        reference="Eq. 11.5",
        link=Link((nitrogen_flows.ON_PASTURE,), share=SHARE, starts_linked=True),
    )
    EF3_PRP = Factor(
        "EF3_PRP",
        _("Emission factor"),
        unit=PER_KG_N,
        bounds=FRACTION,
        reference="Table 11.1",
        default=defaults.EF3_PRP,
    )
    N2O_N = _emitted(F_PRP * EF3_PRP, "Eq. 11.1")
    report = _report("3.C.4", N2O_N, F_PRP, input="grazing")
    title = _("Direct N2O from grazing animals")
    return _worksheet(
        "3C4-grazing", title, [ANIMALS, LAND], [F_PRP, SHARE, EF3_PRP, N2O_N], [report], "2 of 2"
    )


INPUTS, GRAZING = inputs(), grazing()


def _amount(key: str, label: str, source: Worksheet, column: str, *kinds: str) -> Activity:
    feed = nitrogen_flows.on_same_land(source.id, source.numeric(column), kinds)
    return Activity(key, label, unit=KG_N, link=Link((feed,), share=SHARE, optional=True, starts_linked=True))


_ORGANIC = ("manure", "sewage-sludge", "other-organic")
F_SN = _amount("F_SN", _("N in synthetic fertiliser"), INPUTS, "F", "synthetic")
F_ON = _amount("F_ON", _("N in manure, sludge and other organic additions"), INPUTS, "F", *_ORGANIC)
F_PRP = _amount("F_PRP", _("N left by grazing animals"), GRAZING, "F_PRP")
F_CR = _amount("F_CR", _("N in crop residues"), INPUTS, "F", "crop-residues")
F_SOM = _amount("F_SOM", _("N mineralised from soil organic matter"), INPUTS, "F", "mineralised")


def _table_11_3(key: str, label: str, unit: str, default: Lookup, value: float) -> Factor:
    return Factor(
        key, label, unit=unit, bounds=FRACTION, reference="Table 11.3", default=default, otherwise=value
    )


def deposition() -> Worksheet:
    Frac_GASF = _table_11_3(
        "Frac_GASF", _("Share of synthetic N that volatilises"), "fraction", defaults.FRAC_GASF, 0.1
    )
    Frac_GASM = _table_11_3(
        "Frac_GASM", _("Share of organic and grazing N that volatilises"), "fraction", defaults.FRAC_GASM, 0.2
    )
    N_volatilised = Derived(
        "N_volatilised",
        _("N volatilised"),
        F_SN * Frac_GASF + (F_ON + F_PRP) * Frac_GASM,
        unit=KG_N,
        reference="Eq. 11.9",
        or_entered=True,
    )
    EF4 = _table_11_3("EF4", _("Emission factor for deposited N"), PER_KG_N, defaults.EF4, 0.01)
    N2O_N = _emitted(N_volatilised * EF4, "Eq. 11.9")
    return _worksheet(
        "3C5-deposition",
        _("Indirect N2O from volatilised N"),
        [LAND, FROM],
        [F_SN, Frac_GASF, F_ON, F_PRP, Frac_GASM, SHARE, N_volatilised, EF4, N2O_N],
        [_report("3.C.5", N2O_N, N_volatilised, pathway="deposition")],
        "1 of 2",
    )


def leaching() -> Worksheet:
    Frac_LEACH = _table_11_3(
        "Frac_LEACH", _("Share of the N lost by leaching and run-off"), "fraction", defaults.FRAC_LEACH, 0.3
    )
    added = F_SN + F_ON + F_PRP + F_CR
    N_leached = Derived(
        "N_leached",
        _("N leached"),
        (added + F_SOM) * Frac_LEACH,
        unit=KG_N,
        reference="Eq. 11.10",
        or_entered=True,
    )
    EF5 = _table_11_3("EF5", _("Emission factor for leached N"), PER_KG_N, defaults.EF5, 0.0075)
    # What leaches from mineralised N may belong to LULUCF, so it is a fact of its own. An entered total
    # cannot be split, and goes where the row's land sends it.
    from_additions = Either(Entered(N_leached), N_leached, added * Frac_LEACH)
    from_soil = Either(Entered(N_leached), None, F_SOM * Frac_LEACH)
    return _worksheet(
        "3C5-leaching",
        _("Indirect N2O from leaching and run-off"),
        [LAND, FROM],
        [
            F_SN,
            F_ON,
            F_PRP,
            F_CR,
            F_SOM,
            SHARE,
            Frac_LEACH,
            N_leached,
            EF5,
            _emitted(N_leached * EF5, "Eq. 11.10"),
        ],
        [
            _report("3.C.5", from_additions * EF5, from_additions, pathway="leaching"),
            _report("3.C.5", from_soil * EF5, from_soil, pathway="leaching", input="mineralised"),
        ],
        "2 of 2",
    )


WORKSHEETS = [INPUTS, organic_soils(), GRAZING, deposition(), leaching()]
