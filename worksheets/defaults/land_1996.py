"""Default factors of the 1996 module. A row's subcategory picks them where it is one of the printed types."""

from collections.abc import Mapping
from functools import partial

from worksheets.columns import Choice, folded
from worksheets.defaults.land_soils import TILLAGE
from worksheets.defaults.tables import find, noted
from worksheets.i18n import gettext_lazy as _
from worksheets.i18n import gettext_noop
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, CONTINENT
from worksheets.settings import Settings

#: The printed rows of each sheet, and what the default tables call them. The form shows a name in
#: translation. A row keeps the English, which picks its defaults.
STOCK_TYPES = {
    "Acacia spp.": "acacia",
    "Eucalyptus spp.": "eucalyptus",
    "Tectona grandis": "tectona-grandis",
    "Pinus spp.": "pinus",
    "Pinus caribaea": "pinus-caribaea",
    gettext_noop("Mixed hardwoods"): "mixed-hardwoods",
    gettext_noop("Mixed fast-growing hardwoods"): "mixed-fast-growing-hardwoods",
    gettext_noop("Mixed softwoods"): "mixed-softwoods",
    gettext_noop("Tropical moist forest"): "",
    gettext_noop("Tropical seasonal forest"): "",
    gettext_noop("Tropical dry forest"): "",
    gettext_noop("Douglas fir"): "pseudotsuga-menziesii",
    gettext_noop("Loblolly pine"): "pinus-taeda",
    gettext_noop("Temperate commercial evergreen"): "",
    gettext_noop("Temperate commercial deciduous"): "",
    gettext_noop("Boreal forest"): "",
}
HARVEST_TYPES = {
    gettext_noop("Undisturbed forest"): "undisturbed-forest",
    gettext_noop("Logged forest"): "logged-forest",
    gettext_noop("Unproductive forest"): "unproductive-forest",
}
VEGETATION_TYPES = {
    gettext_noop("Tropical wet or very moist"): "wet",
    gettext_noop("Tropical moist, short dry season"): "moist-short-dry-season",
    gettext_noop("Tropical moist, long dry season"): "moist-long-dry-season",
    gettext_noop("Tropical dry"): "dry",
    gettext_noop("Tropical montane moist"): "montane-moist",
    gettext_noop("Tropical montane dry"): "montane-dry",
    gettext_noop("Tropical savanna or grassland"): "",
    gettext_noop("Temperate coniferous"): "conifer",
    gettext_noop("Temperate broadleaf"): "broadleaf",
    gettext_noop("Temperate grassland"): "",
    gettext_noop("Boreal mixed broadleaf and coniferous"): "mixed",
    gettext_noop("Boreal coniferous"): "conifer",
    gettext_noop("Boreal forest-tundra"): "forest-tundra",
    gettext_noop("Boreal grassland or tundra"): "",
}
ORGANIC_SOIL_TYPES = {
    gettext_noop("Cool temperate, upland crops"): "cool-temperate-moist upland-crops",
    gettext_noop("Cool temperate, pasture or forest"): "cool-temperate-moist pasture-forest",
    gettext_noop("Warm temperate, upland crops"): "warm-temperate-moist upland-crops",
    gettext_noop("Warm temperate, pasture or forest"): "warm-temperate-moist pasture-forest",
    gettext_noop("Tropical, upland crops"): "tropical-moist upland-crops",
    gettext_noop("Tropical, pasture or forest"): "tropical-moist pasture-forest",
}

LAND_SYSTEM = Choice(
    "land_system",
    _("Land-use system (1996)"),
    {
        "native": _("Native vegetation"),
        "long-term-cultivated": _("Long-term cultivated"),
        "improved-pasture": _("Improved pasture"),
        "unimproved-pasture": _("Unimproved pasture"),
        "set-aside-le-20": _("Set aside, up to 20 years"),
        "set-aside-gt-20": _("Set aside, over 20 years"),
        "paddy-rice": _("Paddy rice"),
        "shifting-cultivation": _("Shifting cultivation"),
        "abandoned-degraded": _("Abandoned or degraded"),
    },
)
INPUT_LEVEL = Choice(
    "input_level",
    _("Input level (1996)"),
    {
        "low": _("Low"),
        "medium": _("Medium"),
        "high": _("High"),
        "mature-fallow": _("Mature fallow"),
        "shortened-fallow": _("Shortened fallow"),
    },
)
DRY_SEASON = Choice(
    "dry_season", _("Dry season of the moist tropics (1996)"), {"short": _("Short"), "long": _("Long")}
)


def _find(
    settings: Settings, file: str, parameter: str, **selectors: str | tuple[str, ...]
) -> Default | None:
    return find(settings, f"land-1996-{file}", parameter, scale=1, editions=("1996",), table="", **selectors)


def _printed(types: Mapping[str, str], case: Case) -> str:
    wanted = folded(case["subcategory"])
    return next((name for label, name in types.items() if wanted in (folded(label), folded(name))), "")


def general(parameter: str, item: str = "") -> Lookup:
    return Lookup((), lambda _case, settings: _find(settings, "general", parameter, item=item))


def _growth(case: Case, settings: Settings) -> Default | None:
    kind = _printed(STOCK_TYPES, case) if case["kind"] == "forest" else ""
    return _find(settings, "forest", "plantation-growth", domain=("tropical", "temperate"), forest_type=kind)


def _before(case: Case, settings: Settings) -> Default | None:
    """Outside the tropics the tables give ranges only."""
    kind = _printed(VEGETATION_TYPES, case)
    return _find(settings, "forest", "agb", domain="tropical", continent=case["continent"], forest_type=kind)


def _after(case: Case, settings: Settings) -> Default | None:
    return (
        _find(settings, "general", "biomass-after-conversion") if _printed(VEGETATION_TYPES, case) else None
    )


def _organic_loss(case: Case, settings: Settings) -> Default | None:
    climate, _space, item = _printed(ORGANIC_SOIL_TYPES, case).partition(" ")
    return _find(settings, "general", "organic-soil-loss", item=item, climate=climate)


def _soil(parameter: str, system: str, level: str, case: Case, settings: Settings) -> Default | None:
    climate = case["climate"]
    if climate == "tropical-moist":
        # Only the native stock depends on the dry season.
        season = case["dry_season"] or ("" if parameter == "soc-native" else "short")
        climate = f"tropical-moist-{season}-dry-season"
    return _find(settings, "soils", parameter, climate=climate, soil=case["soil"], system=system, level=level)


def _native(case: Case, settings: Settings) -> Default | None:
    return _soil("soc-native", "native", "", case, settings)


def _management(parameter: str, case: Case, settings: Settings) -> Default | None:
    system = case["land_system"]
    has_factor = {
        "base-factor": system != "native",
        "tillage-factor": system == "long-term-cultivated",
        "input-factor": system in ("long-term-cultivated", "shifting-cultivation"),
    }
    if system and not has_factor[parameter]:
        return noted(
            Default(1.0, "1996", "rm-5-12", id="land-assumption/rm-5-12"), "no factor for this system"
        )
    level = {"tillage-factor": case["tillage"], "input-factor": case["input_level"]}.get(parameter, "")
    return _soil(parameter, system, level, case, settings)


def management(parameter: str) -> Lookup:
    return Lookup(
        ("soil", CLIMATE, LAND_SYSTEM, TILLAGE, INPUT_LEVEL, DRY_SEASON), partial(_management, parameter)
    )


GROWTH = Lookup(("kind", "subcategory"), _growth)
EXPANSION = Lookup(
    ("subcategory",),
    lambda case, settings: _find(
        settings, "general", "conversion-expansion-ratio", item=_printed(HARVEST_TYPES, case)
    ),
)
BIOMASS_BEFORE = Lookup(("subcategory", CONTINENT), _before)
BIOMASS_AFTER = Lookup(("subcategory",), _after)
ORGANIC_LOSS = Lookup(("subcategory",), _organic_loss)
LIME_CARBON = Lookup(
    ("lime",), lambda case, settings: _find(settings, "general", "lime-carbon-factor", item=case["lime"])
)
NATIVE_STOCK = Lookup(("soil", CLIMATE, DRY_SEASON), _native)
UNDISTURBED_STOCK = Lookup(
    ("soil", CLIMATE, DRY_SEASON, LAND_SYSTEM),
    lambda case, settings: _native(case, settings) if case["land_system"] == "native" else None,
)
