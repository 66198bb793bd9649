"""Defaults of animals: methane factors, mass, excretion and the coefficients of Tier 2."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from worksheets.columns import Choice
from worksheets.defaults import animals, manure_systems
from worksheets.defaults.animals import HERD, for_animal, in_region, names_of, species_of
from worksheets.defaults.manure_systems import SHARE_NAMES, STORAGE, VARIANT
from worksheets.defaults.proxies import allows_proxy
from worksheets.defaults.tables import find, noted, number, worked_out
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, REGION, TEMPERATURE
from worksheets.settings import Settings

CATTLE_TYPE = Choice(
    "cattle_type",
    _("Type of cattle"),
    {
        "lactating": _("Lactating cows"),
        "female": _("Other females"),
        "castrate": _("Castrates"),
        "bull": _("Bulls"),
    },
)
FEEDING = Choice(
    "feeding",
    _("Feeding situation"),
    {"stall": _("Stall"), "pasture": _("Pasture"), "grazing-large-areas": _("Grazing large areas")},
)
DIET = Choice(
    "diet",
    _("Diet"),
    {
        "dairy-high-yield-ndf-under-35": _("Dairy, over 8,500 kg of milk a year, little fibre"),
        "dairy-high-yield-ndf-over-35": _("Dairy, over 8,500 kg of milk a year, more fibre"),
        "dairy-medium-yield": _("Dairy, 5,000 to 8,500 kg of milk a year"),
        "dairy-low-yield": _("Dairy, under 5,000 kg of milk a year"),
        "other-forage-over-75": _("Over three quarters forage"),
        "other-mixed-ration": _("Mixed ration"),
        "feedlot-other-grains": _("Feedlot, other grains"),
        "feedlot-steam-flaked-corn": _("Feedlot, steam-flaked maize"),
    },
)
#: kg in a cubic metre of methane.
CH4_DENSITY: Final = 0.67
_OTHER_SPECIES: Final = "agriculture-manure-ch4-other-species"
_TIER_2: Final = "agriculture-tier2-coefficients"

Finder = Callable[[Case, Settings], Default | None]


def of_2019(lookup: Lookup) -> Lookup:
    """The same lookup in the 2019 tables, whatever the submission's edition."""
    return Lookup(lookup.reads, lambda case, settings: lookup.find(case, replace(settings, defaults="2019")))


def _regional(file: str, parameter: str) -> Finder:
    return lambda case, settings: for_animal(case, settings, in_region(case, settings, file, parameter))


_mass = _regional("agriculture-animal-mass", "typical-animal-mass")
_vs_rate = _regional("agriculture-volatile-solids", "vs-rate")
_capacity = _regional("agriculture-methane-capacity", "bo")


def _enteric(case: Case, settings: Settings) -> Default | None:
    found = _regional("agriculture-enteric", "ef-enteric")(case, settings)
    if found is None and case["species"] == "poultry":
        return Default("NA", settings.defaults, "10.10")
    if found is None and allows_proxy(case) and {"rabbits", "fur-bearing"} & set(names_of(case).own):
        return Default("NE", settings.defaults, "10.10 (no factor is given)")
    return found


def _n_rate(case: Case, settings: Settings) -> Default | None:
    def look(name: str, edition: str) -> Default | None:
        as_asia = (edition, case["region"]) == ("2006", "indian-subcontinent")
        where = {**case, "region": "asia"} if as_asia else case
        found = in_region(where, settings, "agriculture-n-excretion", "n-rate")(name, edition)
        return noted(found, "as asia") if as_asia else found

    return for_animal(case, settings, look)


def _n_per_head(case: Case, settings: Settings) -> Default | None:
    if case["N_rate"]:
        return None
    return find(settings, "agriculture-n-excretion", "n-excretion-per-head", species=names_of(case).own)


def _per_kg_vs(case: Case, settings: Settings) -> Default | None:
    """Table 10.14 of 2019, in g CH4 per kg of volatile solids; for other systems, as that table was made."""
    system = case["system"]
    names = manure_systems.system_names(case)
    if system in ("liquid-slurry", "pit-storage"):
        names = (f"liquid-or-pit-{'under' if case['storage'] == '1-month' else 'over'}-1-month",)
    own, level = names_of(case).own, case["productivity"] or animals.usual_productivity(case)
    if case["species"] == "buffalo":
        own, level = ("other-cattle",), "low"

    def look(zone: str) -> Default | None:
        file, parameter = "agriculture-manure-ch4-per-vs", "ef-manure-ch4-per-vs"
        return find(settings, file, parameter, species=own, productivity=level, system=names, climate=zone)

    if found := animals.by_zone(case, look):
        return noted(found, "as other-cattle, low") if case["species"] == "buffalo" else found
    capacity, factor = _capacity(case, settings), manure_systems.conversion_factor(case, settings)
    if not (capacity and factor):
        return None
    return worked_out(number(capacity) * number(factor) / 100 * CH4_DENSITY * 1000, [capacity, factor])


def _manure_2019(case: Case, settings: Settings) -> Default | None:
    """Equation 10.22 of 2019 with the default shares, per head."""
    rate, mass = _vs_rate(case, settings), _mass(case, settings)
    if not (rate and mass):
        return None
    parts, grams = [rate, mass], 0.0
    for system, names in SHARE_NAMES.items():
        for name in names:
            if (share := manure_systems.share_of(case, settings, (name,))) is None:
                return None
            if share.value:
                storage = "1-month" if name == "pit-under-1-month" else ""
                factor = _per_kg_vs({**case, "system": system, "storage": storage, "variant": ""}, settings)
                if factor is None:
                    return None
                grams += number(share) * number(factor)
                parts += [share, factor]
    per_head = number(rate) * number(mass) / 1000 * 365 * grams / 1000
    # The table's general note gives its factors ±30%.
    return worked_out(per_head, parts, low=0.7 * per_head, high=1.3 * per_head)


def _manure(case: Case, settings: Settings) -> Default | None:
    if found := find(settings, _OTHER_SPECIES, "ef-manure-ch4", species=names_of(case).own):
        return found
    if settings.defaults == "2019":
        if not (case["climate"] and case["region"]):
            return None
        if found := _manure_2019(case, settings):
            return found

    def look(name: str, edition: str) -> Default | None:
        def at(degrees: str) -> Default | None:
            file = "agriculture-manure-ch4-by-temperature"
            return in_region(case, settings, file, "ef-manure-ch4", temperature=degrees)(name, edition)

        climate = animals.coarse_climate(case)
        coarse = in_region(case, settings, _OTHER_SPECIES, "ef-manure-ch4", climate=climate)(name, edition)
        if coarse and not case["temperature"]:
            return noted(coarse, f"{climate}, from the climate zone")
        return coarse or animals.by_temperature(case, at)

    return for_animal(case, settings, look, ("2006",))


def _cattle_type(case: Case) -> str:
    return case["cattle_type"] or ("lactating" if species_of(case) == "dairy-cows" else "")


def _coefficient(parameter: str, category: Callable[[Case], str]) -> Finder:
    return lambda case, settings: find(
        settings, _TIER_2, parameter, species="cattle-buffalo", category=category(case)
    )


def _ym(case: Case, settings: Settings) -> Default | None:
    if settings.defaults == "2019":
        category = case["diet"]
    elif case["diet"].startswith("feedlot"):
        category = "feedlot"
    else:
        category = "dairy-and-young" if case["species"] == "dairy-cows" else "other-grazing"
    return find(settings, _TIER_2, "ym", species="cattle-buffalo", category=category)


_MAINTENANCE: Final = {"female": "non-lactating", "castrate": "non-lactating", "bull": "bulls"}
_TYPE: Final = ("species", "cattle_class", CATTLE_TYPE)
_PLACE: Final = (REGION, TEMPERATURE, CLIMATE)


ENTERIC = Lookup(HERD, _enteric)
MANURE = Lookup(tuple(dict.fromkeys((*_PLACE, *HERD))), _manure)
MASS = Lookup(HERD, _mass)
N_RATE = Lookup(HERD, _n_rate)
N_PER_HEAD = Lookup((*HERD, "N_rate"), _n_per_head)
VS_RATE = of_2019(Lookup(HERD, _vs_rate))
PER_KG_VS = of_2019(Lookup(("system", CLIMATE, *HERD, VARIANT, STORAGE), _per_kg_vs))
CAPACITY = Lookup(HERD, _capacity)
PASTURE_CAPACITY = Lookup(
    (), lambda _case, settings: find(settings, "agriculture-methane-capacity", "bo-pasture")
)
MAINTENANCE = Lookup(
    _TYPE, _coefficient("cfi", lambda case: _MAINTENANCE.get(kind := _cattle_type(case), kind))
)
GROWTH = Lookup(
    _TYPE, _coefficient("c-growth", lambda case: _cattle_type(case).replace("lactating", "female"))
)
ACTIVITY = Lookup((FEEDING,), _coefficient("ca", lambda case: case["feeding"]))
PREGNANCY = Lookup((), _coefficient("c-pregnancy", lambda _case: ""))
#: Cows in milk have no default yield; all other cattle give none.
NO_MILK = Lookup(_TYPE, lambda case, _settings: None if _cattle_type(case) == "lactating" else Default(0.0))
YM = Lookup(("species", DIET), _ym)
