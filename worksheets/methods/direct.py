"""Emissions estimated elsewhere: by Tier 3 models, or in the other sectors."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from worksheets import gases
from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import CATEGORIES, CLASS_OF_LAND, LAND_CODES, LAND_OF_CLASS, land_category, within
from worksheets.columns import SIGNED, Activity, Choice, Derived, Information, Parameter
from worksheets.expressions import By
from worksheets.i18n import fill, gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.methods.keys import FIRE, FROM, LAND, N_INPUT, WETLAND, WETLAND_NUMERALS
from worksheets.settings import Settings
from worksheets.worksheet import Emission, Worksheet

CATEGORY = Choice(
    "category",
    _("Category (IPCC 2006)"),
    {code: fill("%(code)s %(name)s", code=code, name=name) for code, name in CATEGORIES.items()},
    required=True,
)
GAS = Choice(
    "gas",
    _("Gas"),
    {gas: gases.MIXTURES.get(gas, gas) for gas in gases.GASES},
    required=True,
    aliases={"CO2e": "GHG-mix", "SO2": "SOx"},
)
UNIT = Choice(
    "unit",
    _("Unit"),
    {"Gg": "Gg", "Gg C": _("Gg C (stock change, gains positive)"), "Gg CO2e": "Gg CO2e"},
    if_empty="Gg",
    aliases={
        "kt": "Gg",
        "kt C": "Gg C",
        "kt CO2e": "Gg CO2e",
        "kt CO2 eq": "Gg CO2e",
        "Gg CO2 eq": "Gg CO2e",
    },
)
POOL = Choice(
    "pool",
    _("Pool"),
    {
        "biomass": _("Biomass, net"),
        "biomass-gains": _("Biomass gains"),
        "biomass-losses": _("Biomass losses"),
        "dead-wood": _("Dead wood"),
        "litter": _("Litter"),
        "dom": _("Dead organic matter"),
        "mineral": _("Mineral soils"),
        "organic": _("Organic soils"),
        "soils": _("Soils"),
    },
    aliases={"gains": "biomass-gains", "losses": "biomass-losses"},
)
INPUT = replace(
    N_INPUT,
    label=_("Input or source"),
    required=False,
    options={
        **N_INPUT.options,
        "grazing": _("Grazing animals"),
        "organic-soils": _("Drained organic soils"),
        "drainage": _("Drainage and rewetting"),
        "carbon-fertiliser": _("Other carbon-containing fertiliser"),
    },
)
PATHWAY = Choice(
    "pathway",
    _("Pathway of indirect N2O"),
    {"deposition": _("Deposition"), "leaching": _("Leaching and run-off")},
)
ACTIVITY_UNIT = Choice(
    "activity_unit",
    _("Unit of the activity data"),
    {unit: unit for unit in ("ha", "t", "t dm", "kg N", "head", "m3")},
)

_BURNED = {"3.C.1.a": "FL", "3.C.1.b": "CL", "3.C.1.c": "GL"}
_ORIGINS = {
    land_category(land, origin): origin for land in LAND_CODES if land != "WL" for origin in LAND_CODES
}
_WETLANDS = {f"3.B.4.{part}.{numeral}": kind for part in "ab" for kind, numeral in WETLAND_NUMERALS.items()}


def _class_of(category: str) -> str:
    """The land class that a category is about, if any."""
    return _BURNED.get(category) or next((c for c, code in LAND_CODES.items() if within(category, code)), "")


def _category(category: str, land: str, origin: str, wetland: str) -> str:
    """The deepest category that the keys allow: 3.B.2.b from FL is 3.B.2.b.i."""
    if category == "3.B" and land:
        category = LAND_CODES[CLASS_OF_LAND[land]]
    if category == "3.C.1" and land:
        return next((code for code, name in _BURNED.items() if name == CLASS_OF_LAND[land]), "3.C.1.d")
    if origin and within(category, "3.B") and (name := _class_of(category)):
        category = max(category, land_category(name, origin), key=len)
    if wetland and category in ("3.B.4.a", "3.B.4.b"):
        return f"{category}.{WETLAND_NUMERALS[wetland]}"
    return category


def _land(category: str, land: str) -> str:
    return land or LAND_OF_CLASS.get(_class_of(category), "other" if category == "3.C.1.d" else "")


def _wetland(category: str, kind: str) -> str:
    return _WETLANDS.get(category, kind)


def _origin(category: str, origin: str) -> str:
    converted = within(category, "3.B") and category.split(".")[3:4] == ["b"]
    return origin or (_ORIGINS.get(category, "unknown") if converted else "")


def _rule(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    category, gas, unit = keys["category"], keys["gas"], keys["unit"]
    if gas in gases.MIXTURES and unit != "Gg CO2e":
        yield "unit", gettext('%(gas)s is a mixture. Enter it in the unit "Gg CO2e".') % keys
    if gas in gases.PRECURSORS and unit != "Gg":
        yield "unit", gettext('%(gas)s has no warming potential. Enter it in the unit "Gg".') % keys
    elif unit == "Gg C" and gas != "CO2":
        yield "unit", gettext('"Gg C" is a stock change, whose gas is CO2. Change the gas or the unit.')
    if keys["pool"] and not (gas == "CO2" and within(category, "3.B")):
        yield "pool", gettext("Only CO2 in a land category (3.B) has a pool. Clear it.")
    name = _class_of(category)
    clashes = {
        "land": name and keys["land"] and CLASS_OF_LAND[keys["land"]] != name,
        "wetland": keys["wetland"] and _WETLANDS.get(category, keys["wetland"]) != keys["wetland"],
        "fire": keys["fire"] and not within(category, "3.C.1"),
    }
    if category == "3.C.1.d" and keys["land"]:
        clashes["land"] = CLASS_OF_LAND[keys["land"]] in _BURNED.values()
    if name and keys["from"] and within(category, "3.B"):
        implied = land_category(name, keys["from"])
        clashes["from"] = not (within(implied, category) or (name == "WL" and within(category, implied)))
    for key in (key for key, clash in clashes.items() if clash):
        said = gettext(
            "%(key)s %(value)s does not go with category %(category)s. Clear it, or change the category."
        )
        yield key, said % {"key": key, "value": keys[key], "category": category}


def _conversion(case: Case, settings: Settings) -> Default | None:
    gas, unit = case["gas"], case["unit"]
    if unit == "Gg C":
        return Default(-44 / 12)
    if gas not in gases.PRECURSORS and gas not in gases.potentials(settings.gwp):
        return None
    if unit == "Gg":
        return Default(1.0)
    potential = gases.potentials(settings.direct_gwp or settings.gwp).get(gas)
    return Default(1 / potential) if potential else None


value = Activity("value", _("Emission, or stock change"), bounds=SIGNED, adds_up=False)
to_Gg = Parameter(
    "to_Gg",
    _("Conversion to Gg of the gas"),
    bounds=SIGNED,
    default=Lookup(("gas", "unit"), _conversion),
    advice=_("The chosen GWP set has no figure for this gas. Enter it as a mixture, in Gg CO2e."),
)
emission = Derived(
    "emission", _("Emission (mixtures in CO2e)"), value * to_Gg, unit="Gg", bounds=SIGNED, adds_up=False
)
activity = Information("activity", _("Activity data; for a stock change, the area in ha"), own_amount=True)

DIRECT = Worksheet(
    "direct",
    _("Emissions estimated elsewhere"),
    categories=["3"],
    keys=[
        *(
            CATEGORY,
            GAS,
            UNIT,
            POOL,
            replace(LAND, if_empty=""),
            FROM,
            WETLAND,
            replace(FIRE, required=False),
        ),
        *(INPUT, PATHWAY, SUBCATEGORY, STRATUM),
    ],
    key_rule=_rule,
    columns=[value, to_Gg, emission, activity],
    texts=[ACTIVITY_UNIT],
    reports=[
        Emission(
            By(("category", "land", "from", "wetland"), _category),
            By("gas", str),
            emission,
            activity=activity,
            dims={
                "source": "direct",
                "land": By(("category", "land"), _land),
                "from": By(("category", "from"), _origin),
                "wetland": By(("category", "wetland"), _wetland),
                "activity_unit": ACTIVITY_UNIT,
            },
        )
    ],
)

WORKSHEETS = [DIRECT]
