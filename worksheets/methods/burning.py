"""Gases from biomass burning (2006 Guidelines, Vol. 4, Equation 2.27)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import CATEGORIES, LAND_OF_CLASS, land_category
from worksheets.columns import FRACTION, Activity, Derived, Factor, Information, Numeric, Text
from worksheets.defaults import burning as defaults
from worksheets.expressions import By, Either, Entered, Word, key_in, key_not_in
from worksheets.i18n import fill, gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Feed
from worksheets.methods.keys import CROP, FIRE, FROM, LAND, converted_from
from worksheets.worksheet import Emission, Sheet, Worksheet

_OTHER_LAND = replace(
    LAND,
    options={land: LAND.options[land] for land in ("wetlands", "settlements", "other")},
    aliases={name: LAND_OF_CLASS[name] for name in ("WL", "SL", "OL")},
    if_empty="other",
)
_REMARK = _(
    "One row serves every gas. Table 2.4 gives the fuel burned, so C_f is 1 with it. "
    "With a C_f of your own, enter M_B too. "
    "CO2 is IE, counted in the stock changes, unless G_CO2 is entered."
)


def _share(key: str, label: str, fire: str) -> Information:
    return Information(key, label, unit="fraction", bounds=FRACTION, only=key_in("fire", fire))


_RESIDUES = key_in("fire", "residues")
_OF_RESIDUES = [
    Information("production", _("Crop production"), unit="t", only=_RESIDUES, adds_up=True),
    Information("residue_ratio", _("Ratio of residue to crop"), only=_RESIDUES),
    _share("Frac_dm", _("Dry matter in the residue"), "residues"),
    _share("Frac_burned", _("Share burned in the field"), "residues"),
    _share("Frac_oxidised", _("Share oxidised"), "residues"),
    _share("Frac_C", _("Carbon in the residue"), "residues"),
    Information("NC_ratio", _("Ratio of nitrogen to carbon"), only=_RESIDUES),
]
_OF_SAVANNA = [
    _share("Frac_living", _("Living share of the above-ground biomass"), "savanna"),
    _share("Frac_dead", _("Dead share of the above-ground biomass"), "savanna"),
    _share("Frac_oxidised_living", _("Share oxidised, living biomass"), "savanna"),
    _share("Frac_oxidised_dead", _("Share oxidised, dead biomass"), "savanna"),
    _share("Frac_C_living", _("Carbon fraction, living biomass"), "savanna"),
    _share("Frac_C_dead", _("Carbon fraction, dead biomass"), "savanna"),
    _share("Frac_N", _("Nitrogen fraction in the biomass"), "savanna"),
]
#: What the report tables ask for, on the land where each fire is usual.
_INFORMATION = {
    "CL": ("residues", _OF_RESIDUES),
    "GL": ("savanna", _OF_SAVANNA),
    "FL": ("savanna", _OF_SAVANNA),
}


def _crop_rule(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    if keys["crop"] and keys["fire"] != "residues":
        yield "crop", gettext('Only the fire "residues" has a crop. Clear the crop, or change the fire.')


def burning(letter: str, land: str) -> Worksheet:
    """`land` is the class that burns, or empty where the row says."""
    A = Activity("A", _("Area burned"), unit="ha")
    M_B = Factor(
        "M_B",
        _("Fuel available"),
        unit="t dm/ha",
        reference="Table 2.4",
        default=defaults.fuel_burned(land),
        advice=_(
            "“Fuel available” (M_B) is empty and no default applies. Choose the vegetation (for residues, "
            "the crop), or a proxy under “Where the IPCC has no default”, and leave C_f empty, as Table 2.4 "
            "includes it. Or enter a value or NE."
        ),
    )
    C_f = Factor(
        "C_f",
        _("Combustion factor"),
        unit="fraction",
        bounds=FRACTION,
        reference="Table 2.6",
        default=defaults.combustion_factor(land),
    )
    M_burned = Derived(
        "M_burned", _("Fuel burned"), A * M_B * C_f, unit="t dm", reference="Eq. 2.27", or_entered=True
    )
    factors: list[Numeric] = []
    emitted: list[Numeric] = []
    for gas in ("CH4", "CO", "N2O", "NOx", "CO2"):
        G = Factor(
            f"G_{gas}",
            fill(_("Emission factor for %(gas)s"), gas=gas),
            unit="g/kg dm",
            reference="Table 2.5",
            default=None if gas == "CO2" else defaults.emission_factor(land, gas),
        )
        formula = M_burned * G * 1e-3
        if gas == "CO2":
            formula = Either(Entered(G), formula, Word("IE", M_burned))
        factors.append(G)
        emitted.append(
            Derived(gas, fill(_("%(gas)s emitted"), gas=gas), formula, unit=f"t {gas}", reference="Eq. 2.27")
        )
    columns = [A, M_B, C_f, M_burned, *factors, *emitted]
    code, category = f"3C1{letter}", f"3.C.1.{letter}"
    dims = {"source": "burning", "activity_unit": "ha"}
    keys: list[Text]
    if land:
        keys = [converted_from(land, required=False)]
        dims["land"] = LAND_OF_CLASS[land]
        pages = (("", key_in("from", "")), ("unknown", key_not_in("from", "")))
        sheets = [
            Sheet(
                CATEGORIES[land_category(land, origin)],
                columns,
                printed=[("2006", code, f"{number} of 2")],
                rows=rows,
                new_row={"from": origin},
                remark=_REMARK,
            )
            for number, (origin, rows) in enumerate(pages, 1)
        ]
    else:
        keys = [_OTHER_LAND, FROM]
        sheets = [Sheet(CATEGORIES[category], columns, printed=[("2006", code, "1 of 1")], remark=_REMARK)]
    fire, information = _INFORMATION.get(land, ("", []))
    if information:
        sheets.append(
            Sheet(
                _("Additional information"),
                information,
                rows=key_in("fire", fire),
                new_row={"fire": fire},
                remark=_("Optional. The report tables show these figures; no formula uses them."),
            )
        )
    return Worksheet(
        f"{code}-burning",
        CATEGORIES[category],
        categories=[category],
        keys=[*keys, FIRE, CROP, SUBCATEGORY, STRATUM],
        key_rule=_crop_rule,
        land_class=land,
        columns=[*columns, *information],
        sheets=sheets,
        reports=[Emission(category, gas.key, gas / 1000, activity=A, dims=dims) for gas in emitted],
    )


WORKSHEETS = [burning("a", "FL"), burning("b", "CL"), burning("c", "GL"), burning("d", "")]


_FOREST = WORKSHEETS[0]
_PLACE = ("from", "subcategory", "stratum")
#: What wildfires burn in forest, for the losses of its biomass, unless their CO2 is reported with them.
WILDFIRE_FUEL = Feed(
    _FOREST.id,
    Either(Entered(_FOREST.numeric("G_CO2")), None, _FOREST.numeric("M_burned")),
    By(("fire", *_PLACE), lambda fire, *place: (place,) if fire == "wildfire" else ()),
    By(_PLACE, lambda *place: (place,)),
)
