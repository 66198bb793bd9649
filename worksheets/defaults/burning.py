"""Defaults for biomass burning (Tables 2.4 to 2.6)."""

from typing import Final

from worksheets.columns import Choice
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import find, noted
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE
from worksheets.settings import Settings

VEGETATION = Choice(
    "vegetation",
    _("Vegetation burned"),
    {
        "primary-tropical-forest": _("Primary tropical forest"),
        "secondary-tropical-forest": _("Secondary tropical forest"),
        "tertiary-tropical-forest": _("Tertiary tropical forest"),
        "boreal-forest": _("Boreal forest"),
        "eucalypt-forest": _("Eucalypt forest"),
        "other-temperate-forest": _("Other temperate forest"),
        "shrubland": _("Shrubland"),
        "savanna-woodland-early-dry-season": _("Savanna woodland, early dry season"),
        "savanna-woodland-late-dry-season": _("Savanna woodland, mid or late dry season"),
        "savanna-grassland-early-dry-season": _("Savanna grassland, early dry season"),
        "savanna-grassland-late-dry-season": _("Savanna grassland, mid or late dry season"),
        "peatland": _("Peatland"),
        "tundra": _("Tundra"),
        "tropical-wetlands": _("Tropical wetlands"),
    },
)
FUEL = Choice(
    "fuel",
    _("Kind of vegetation or fire"),
    {
        "general": _("Primary tropical forest or shrubland: general"),
        "open": _("Primary tropical forest: open"),
        "moist": _("Primary tropical forest: moist"),
        "young-3-5-years": _("Secondary forest: 3 to 5 years"),
        "intermediate-6-10-years": _("Secondary forest: 6 to 10 years"),
        "advanced-14-17-years": _("Secondary forest: 14 to 17 years"),
        "crown-fire": _("Boreal forest: crown fire"),
        "surface-fire": _("Boreal forest: surface fire"),
        "prescribed-surface": _("Eucalypt forest: prescribed surface fire"),
        "post-logging-slash": _("Forest: slash after logging"),
        "land-clearing": _("Forest: land clearing"),
        "calluna-heath": _("Shrubland: Calluna heath"),
        "sagebrush": _("Shrubland: sagebrush"),
        "fynbos": _("Shrubland: fynbos"),
        "woodland": _("Savanna woodland: woodland"),
        "parkland": _("Savanna woodland: parkland"),
        "tropical-savanna": _("Savanna woodland: tropical savanna"),
        "other": _("Savanna woodland: other"),
        "tropical-grassland": _("Savanna grassland: tropical or subtropical"),
        "grassland": _("Savanna grassland: grassland"),
        "tropical-pasture": _("Savanna grassland: tropical pasture"),
        "savanna": _("Savanna grassland: savanna"),
    },
)
_FUEL: Final = "agriculture-burning-fuel"
_OTHER_VEGETATION: Final = ("peatland", "tundra", "tropical-wetlands")
_READS: Final = ("from", "fire", "crop", VEGETATION, CLIMATE, FUEL, PROXY)


def _burns_forest(land: str, case: Case) -> bool:
    """A controlled fire on converted land clears what stood there before."""
    if case["fire"] == "controlled" and case["from"] not in ("", "unknown"):
        return case["from"] == "FL"
    return land == "FL" and case["fire"] != "savanna"


def _nearest_vegetation(land: str, case: Case) -> str:
    if not _burns_forest(land, case):
        return "savanna-grassland-late-dry-season"
    if case["climate"].startswith("tropical"):
        return "secondary-tropical-forest"
    if "temperate" in case["climate"]:
        return "other-temperate-forest"
    return "boreal-forest" if case["climate"] else ""


def residue_figure(case: Case, settings: Settings, parameter: str) -> Default | None:
    """From the rows of Table 2.4 or 2.6 for crop residues."""

    def look(*crops: str) -> Default | None:
        return find(settings, _FUEL, parameter, vegetation="crop-residues", category=crops)

    crop = case["crop"].replace("sugar-cane", "sugarcane").removeprefix("winter-").removeprefix("spring-")
    found = look(crop, "other-crops") if crop else None
    return found or (as_proxy(look("wheat"), "wheat") if allows_proxy(case) else None)


def _fuel_figure(land: str, case: Case, settings: Settings, parameter: str) -> Default | None:
    if case["fire"] == "residues":
        return residue_figure(case, settings, parameter)

    def look(vegetation: str) -> Default | None:
        if vegetation in _OTHER_VEGETATION:
            return find(settings, _FUEL, parameter, vegetation="other-vegetation", category=vegetation)
        kinds = (case["fuel"], "wildfire" if case["fire"] == "wildfire" else "")
        return find(settings, _FUEL, parameter, vegetation=vegetation, category=kinds)

    if case["vegetation"]:
        return look(case["vegetation"])
    nearest = _nearest_vegetation(land, case)
    if nearest == "boreal-forest":
        return noted(look(nearest), nearest)
    return as_proxy(look(nearest), nearest) if allows_proxy(case) else None


def fuel_burned(land: str) -> Lookup:
    """Table 2.4 is fuel times the combustion factor, so it does not go with an entered C_f."""
    return Lookup(
        (*_READS, "C_f"),
        lambda case, settings: None if case["C_f"] else _fuel_figure(land, case, settings, "fuel-consumed"),
    )


def combustion_factor(land: str) -> Lookup:
    def look(case: Case, settings: Settings) -> Default | None:
        if case["M_B"]:
            return _fuel_figure(land, case, settings, "combustion-factor")
        fuel = _fuel_figure(land, case, settings, "fuel-consumed")
        return Default(1.0, fuel.edition if fuel else settings.defaults, "2.4 (included in M_B)")

    return Lookup((*_READS, "M_B"), look)


def _gas_group(land: str, case: Case) -> str:
    """The row of Table 2.5, where it is certain."""
    vegetation = case["vegetation"]
    if case["fire"] == "residues":
        return "crop-residues"
    if vegetation.endswith("forest"):
        return "tropical-forest" if "tropical" in vegetation else "extra-tropical-forest"
    if vegetation.startswith("savanna"):
        return "savanna-grassland"
    if _burns_forest(land, case):
        tropical = case["climate"].startswith("tropical")
        return "tropical-forest" if tropical else "extra-tropical-forest" if case["climate"] else ""
    return "savanna-grassland" if case["fire"] == "savanna" or land == "GL" else ""


def emission_factor(land: str, gas: str) -> Lookup:
    def look(case: Case, settings: Settings) -> Default | None:
        group = _gas_group(land, case)
        file = "agriculture-burning-emission-factors"
        found = find(settings, file, "gef", vegetation=group or "savanna-grassland", gas=gas.lower())
        if group:
            return found
        return (
            as_proxy(found, "savanna-grassland")
            if allows_proxy(case) and not _burns_forest(land, case)
            else None
        )

    return Lookup(("from", "fire", VEGETATION, CLIMATE, PROXY), look)
