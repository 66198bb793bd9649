"""Default factors of mineral soils: reference stocks, stock change factors and biochar."""

from dataclasses import replace
from functools import partial

from worksheets.columns import Choice, Text
from worksheets.defaults.land_assumptions import assumed
from worksheets.defaults.tables import find, noted
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, SOIL
from worksheets.settings import Settings

_FILE = "land-soil-stock-change-factors"

CROPLAND_USE = Choice(
    "cropland_use",
    _("Use of the cropland"),
    {
        "long-term-cultivated": _("Long-term cultivated"),
        "paddy-rice": _("Paddy rice"),
        "perennial": _("Perennial or tree crops"),
        "set-aside": _("Set aside"),
    },
)
TILLAGE = Choice(
    "tillage",
    _("Tillage"),
    {"full-tillage": _("Full tillage"), "reduced-tillage": _("Reduced tillage"), "no-till": _("No tillage")},
    aliases={"full": "full-tillage", "reduced": "reduced-tillage"},
)
CROP_INPUT = Choice(
    "crop_input",
    _("Carbon input to cropland"),
    {
        "medium": _("Medium"),
        "low": _("Low"),
        "high-without-manure": _("High, without manure"),
        "high-with-manure": _("High, with manure"),
    },
)
GRASSLAND_CONDITION = Choice(
    "grassland_condition",
    _("Condition of the grassland"),
    {
        "nominally-managed": _("Native or nominally managed"),
        "moderately-degraded": _("Moderately degraded"),
        "high-intensity-grazing": _("High-intensity grazing (2019)"),
        "severely-degraded": _("Severely degraded"),
        "improved": _("Improved"),
    },
    aliases={"native": "nominally-managed"},
)
GRASSLAND_INPUT = Choice(
    "grassland_input", _("Input to improved grassland"), {"medium": _("Medium"), "high": _("High")}
)
FOREST_USE = Choice(
    "forest_use",
    _("Use of the forest"),
    {
        "managed": _("Native or managed forest"),
        "shifting-cultivation-shortened-fallow": _("Shifting cultivation, shortened fallow"),
        "shifting-cultivation-mature-fallow": _("Shifting cultivation, mature fallow"),
    },
)
SETTLEMENT_COVER = Choice(
    "settlement_cover", _("Cover of the settlement"), {"paved": _("Paved"), "wooded": _("Wooded")}
)

#: The selector of each factor by land class. Its first option is nominal, and holds unless told.
_LEVELS = {
    "F_LU": {"CL": CROPLAND_USE, "FL": FOREST_USE},
    "F_MG": {"CL": TILLAGE, "GL": GRASSLAND_CONDITION},
    "F_I": {"CL": CROP_INPUT, "GL": GRASSLAND_INPUT},
}
_PARAMETERS = {"F_LU": "f-lu", "F_MG": "f-mg", "F_I": "f-i"}
_LAND_USES = {"FL": "forest-land", "CL": "cropland", "GL": "grassland", "OL": "other-land"}
_WHEN = {"": "%(selector)s", "_0": _("%(selector)s, after"), "_0T": _("%(selector)s, before")}

REFERENCE_STOCK = Lookup(
    (CLIMATE, SOIL),
    lambda case, settings: find(
        settings, "land-soil-reference-carbon", "soc-ref", climate=case["climate"], soil=case["soil"]
    ),
)


def _selectors(factor: str, land: str, when: str) -> list[Text]:
    own = [_LEVELS[factor][land]] if land in _LEVELS[factor] else []
    if land == "CL" and factor != "F_LU":
        own.append(CROPLAND_USE)
    if (land, factor) == ("GL", "F_I"):
        own.append(GRASSLAND_CONDITION)
    if land == "FL" and when != "_0T":
        return []
    return [replace(s, key=f"{s.key}{when}", label=fill(_WHEN[when], selector=s.label)) for s in own]


def _stock_factor(factor: str, land: str, when: str, case: Case, settings: Settings) -> Default | None:
    if land == "OL" and factor != "F_LU":
        return assumed(1.0, "9.3.3.2", "F_LU alone brings the stock to zero")
    if land == "CL" and factor != "F_LU" and case[f"cropland_use{when}"] == "paddy-rice":
        return assumed(1.0, "5.2.3.2", "not used for paddy rice")
    selector = _LEVELS[factor].get(land)
    told = case.get(f"{selector.key}{when}", "") if selector else ""
    if land == "FL" and told in ("", "managed"):
        return assumed(1.0, "4.3.3", "forest soil holds the reference stock")
    if (land, factor, told) == ("GL", "F_I", "high") and case[f"grassland_condition{when}"] != "improved":
        return assumed(1.0, "6.2.3.2", "high input counts on improved grassland only")
    level = told or (next(iter(selector.options)) if selector else "")
    found = find(
        settings, _FILE, _PARAMETERS[factor], land_use=_LAND_USES[land], level=level, climate=case["climate"]
    )
    return found if told or not selector else noted(found, f"assumed: {level.replace('-', ' ')}")


def _wooded(case: Case, settings: Settings) -> Default | None:
    wooded = case["settlement_cover"] == "wooded"
    return find(settings, _FILE, "f-lu", land_use="settlements", level="wooded") if wooded else None


def _paved(case: Case, settings: Settings) -> Default | None:
    found = find(settings, _FILE, "f-lu", land_use="settlements", level="paved")
    return found if case["settlement_cover"] else noted(found, "assumed: paved")


PAVING = Lookup((SETTLEMENT_COVER,), _paved)


def stock_factor(factor: str, land: str, when: str) -> Lookup:
    """F_LU, F_MG or F_I of a land class. Paved settlements have none: theirs follow from the use before."""
    if land == "SL":
        return Lookup((SETTLEMENT_COVER,), _wooded)
    levels = tuple(_selectors(factor, land, when))
    return Lookup((CLIMATE, *levels), partial(_stock_factor, factor, land, when), levels)


def stock_factor_before(factor: str, land: str) -> Lookup:
    """The same for the row's `from`, on land converted to `land`."""
    origins = [origin for origin in ("FL", "CL", "GL") if origin != land]

    def found(case: Case, settings: Settings) -> Default | None:
        if case["from"] in origins:
            return _stock_factor(factor, case["from"], "_0T", case, settings)
        if land == "GL" and case["from"] != "unknown":
            return assumed(1.0, "6.3.3", "1 for uses other than cropland")
        return None

    selectors = [selector for origin in origins for selector in _selectors(factor, origin, "_0T")]
    return Lookup(("from", CLIMATE, *selectors), found, tuple(selectors))


FEEDSTOCK = Choice(
    "feedstock",
    _("Feedstock"),
    {
        "animal-manure": _("Animal manure"),
        "wood": _("Wood"),
        "herbaceous": _("Herbaceous plants"),
        "rice-husk-straw": _("Rice husks and straw"),
        "nut-shell-pit-stone": _("Nut shells, pits and stones"),
        "biosolids": _("Biosolids"),
    },
)
PROCESS = Choice("process", _("Process"), {"pyrolysis": _("Pyrolysis"), "gasification": _("Gasification")})
HEAT = Choice(
    "process_temperature",
    _("Process temperature"),
    {"gt-600": "> 600 °C", "450-600": "450–600 °C", "350-450": "350–450 °C"},
)
BIOCHAR_CARBON = Lookup(
    (FEEDSTOCK, PROCESS),
    lambda case, settings: find(
        settings,
        "land-biochar",
        "f-c",
        editions=("2019",),
        feedstock=case["feedstock"],
        process=case["process"],
    ),
)
BIOCHAR_PERMANENCE = Lookup(
    (PROCESS, HEAT),
    lambda case, settings: find(
        settings,
        "land-biochar",
        "f-perm",
        editions=("2019",),
        process=case["process"],
        temperature=case["process_temperature"],
    ),
)
