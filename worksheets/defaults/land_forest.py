"""Default factors of forest biomass: Tables 4.3 to 4.14."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from worksheets.columns import Choice
from worksheets.defaults.land_assumptions import unless_told
from worksheets.defaults.tables import ALL, editions_of, entries, find, noted, number, worked_out
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CONTINENT, ECOLOGICAL_ZONE, REGION
from worksheets.settings import Settings

_GROUPS = {
    "broadleaf": _("Broadleaf"),
    "conifer": _("Conifer"),
    "other-broadleaf": _("Other broadleaf"),
    "other-conifer": _("Other conifer"),
}
_NO_SPECIES = {*_GROUPS, ALL, "other", "mixed"}
_SPECIES = {
    entry.selectors["species"]
    for file in ("land-forest-biomass-plantation", "land-wood-density")
    for entry in entries(file)
}
_CONIFERS = {
    *("conifer", "other-conifer", "abies", "agathis", "araucaria", "arizona", "cedrus", "cunninghamia"),
    *("cupressus", "larix", "picea", "pinus", "podocarpus", "pseudotsuga"),
}


def _classes(key: str, label: str, names: str) -> Choice:
    signs = {name: name.replace("le-", "≤ ").replace("gt-", "> ").replace("-", "–") for name in names.split()}
    return Choice(key, label, signs)


TREE_SPECIES = Choice(
    "tree_species",
    _("Tree species"),
    _GROUPS | {name: name.replace("-", " ").capitalize() for name in sorted(_SPECIES - _NO_SPECIES)},
    aliases={
        **dict.fromkeys(("coniferous", "needleleaf", "needleleaf-evergreen"), "conifer"),
        **dict.fromkeys(("hardwood", "broadleaf-deciduous"), "broadleaf"),
        "pine": "pinus",
        "oak": "quercus",
        "teak": "tectona-grandis",
        "abies-picea": "picea",
    },
)
ORIGIN = Choice("origin", _("Origin of the forest"), {"natural": _("Natural"), "planted": _("Planted")})
STAND = Choice(
    "stand",
    _("Stand"),
    {
        "primary": _("Primary forest"),
        "secondary-gt-20": _("Secondary or planted, over 20 years"),
        "secondary-le-20": _("Secondary or planted, up to 20 years"),
    },
    aliases={"gt-20": "secondary-gt-20", "le-20": "secondary-le-20"},
)
AGB_CLASS = _classes(
    "agb_class",
    _("Above-ground biomass (t dm/ha)"),
    "le-20 le-50 le-75 le-125 50-150 75-150 gt-20 gt-70 gt-75 gt-125 gt-150",
)
GROWING_STOCK = _classes(
    "growing_stock_class",
    _("Growing stock (m3/ha)"),
    "le-10 le-20 10-20 20-40 20-50 40-60 40-80 40-100 50-100 60-80 80-120 "
    "100-200 120-200 gt-80 gt-100 gt-200",
)
BCEF_ZONE = Choice(
    "bcef_zone",
    _("Zone of Table 4.5"),
    {
        "boreal": _("Boreal"),
        "temperate": _("Temperate"),
        "mediterranean-dry-tropical-subtropical": _("Mediterranean, dry tropical or subtropical"),
        "humid-tropical": _("Humid tropical"),
    },
)
#: Tropical mountains may be humid or dry, so they are not here.
_BCEF_ZONES = {
    "boreal": "boreal",
    "temperate": "temperate",
    **dict.fromkeys(
        ("subtropical", "tropical-dry-forest", "tropical-shrubland"), "mediterranean-dry-tropical-subtropical"
    ),
    **dict.fromkeys(("tropical-rain-forest", "tropical-moist-deciduous-forest"), "humid-tropical"),
}

#: The regions that lie in one continent of the forest tables.
_CONTINENTS = {
    "africa": "africa",
    "north-america": "north-america",
    "western-europe": "europe",
    "eastern-europe": "europe",
}

STAND_SELECTORS = (ECOLOGICAL_ZONE, CONTINENT, ORIGIN, STAND, TREE_SPECIES, REGION)
FOREST_SELECTORS = (*STAND_SELECTORS, AGB_CLASS)
REFINING = (ORIGIN, STAND, TREE_SPECIES, AGB_CLASS, REGION)
_NATURAL = {"agb": "land-forest-biomass-natural", "gw": "land-forest-growth-natural"}
_PLANTED = {"agb": "land-forest-biomass-plantation", "gw": "land-forest-growth-plantation"}


def domain(case: Case) -> str:
    return case["ecological_zone"].partition("-")[0]


def _continent(case: Case) -> str:
    return case["continent"] or _CONTINENTS.get(case["region"], "")


def is_conifer(case: Case) -> bool:
    """By the species; without one, boreal forest is taken as conifer and any other as broadleaf."""
    if species := case["tree_species"]:
        return species in _CONIFERS or species.partition("-")[0] in _CONIFERS
    return (case["ecological_zone"] or case.get("climate", "")).startswith("boreal")


def _names(case: Case) -> tuple[str, ...]:
    """What the tables may call the row's trees, from the species to the widest group."""
    species = case["tree_species"]
    own = () if species in ("", *_GROUPS) else (species, species.partition("-")[0])
    groups = ("other-conifer", "conifer") if is_conifer(case) else ("other-broadleaf", "broadleaf")
    return tuple(dict.fromkeys((*own, *groups, "other")))


def _guesses(case: Case, *, young: bool) -> dict[str, str]:
    guesses: dict[str, str] = {}
    if not case["tree_species"]:
        guesses |= dict.fromkeys(_names(case), "conifer" if is_conifer(case) else "broadleaf")
    if case.get("continent") == "" and (continent := _continent(case)):
        guesses[continent] = continent
    if not case.get("origin"):
        guesses["natural"] = "natural forest"
    if case.get("stand") == "":
        age = "up to 20 years old" if young else "over 20 years old"
        guesses["secondary-le-20" if young else "secondary-gt-20"] = f"secondary forest {age}"
        if case["origin"] == "planted":
            guesses["le-20" if young else "gt-20"] = age
    return guesses


def _limits(name: str) -> tuple[float, float]:
    low, high = name.split("-")
    return (
        (0, float(high))
        if low == "le"
        else (float(high), math.inf)
        if low == "gt"
        else (float(low), float(high))
    )


def _holding(classes: Choice, low: float, high: float) -> list[str]:
    """The classes that hold a whole range, the narrowest first. Each table has classes of its own."""
    limits = {name: _limits(name) for name in classes.options}
    held = [name for name, (start, end) in limits.items() if start <= low and start < high <= end]
    return sorted(held, key=lambda name: (limits[name][1], -limits[name][0]))


def _stand_rows(parameter: str, case: Case, *, young: bool) -> tuple[str, dict[str, Sequence[str]]]:
    """The file for the row's kind of forest, and the selectors to find it there."""
    stand = case["stand"] or ("secondary-le-20" if young else "secondary-gt-20")
    place: dict[str, Sequence[str]] = {
        "ecological_zone": (case["ecological_zone"],),
        "continent": (_continent(case),),
    }
    if case["origin"] != "planted":
        return _NATURAL[parameter], place | {"stand": (stand,)}
    age = "le-20" if stand == "secondary-le-20" else "gt-20"
    return _PLANTED[parameter], place | {"species": _names(case), "age": (age,)}


def of_stand(parameter: str, case: Case, settings: Settings, *, young: bool = False) -> Default | None:
    """Above-ground biomass (`agb`) or its growth (`gw`), from Tables 4.7 to 4.10, or else from Table 4.12."""
    file, selectors = _stand_rows(parameter, case, young=young)
    found = find(settings, file, parameter, scale=1, editions=(), table="", **selectors) or find(
        settings,
        "land-forest-tier1-summary",
        parameter,
        ecological_zone=case["ecological_zone"],
        origin=case["origin"] or "natural",
    )
    unplaced = {} if _continent(case) else {"4.12": "any continent"}
    return unless_told(found, _guesses(case, young=young) | unplaced)


def _typical_biomass(case: Case, settings: Settings, *, young: bool) -> float | None:
    """To pick a class. Table 4.12 knows no ages, so the middle of a printed range is the better guide."""
    found = of_stand("agb", case, settings, young=young)
    if found is None or found.table.startswith("4.12"):
        file, selectors = _stand_rows("agb", case, young=young)
        for entry in entries(file, settings.defaults_version):
            if (
                (entry.parameter, entry.value) == ("agb", None)
                and all(entry.selectors[key] in (ALL, *options) for key, options in selectors.items())
                and entry.edition in editions_of(settings)
                and entry.low is not None
                and entry.high is not None
            ):
                return (entry.low + entry.high) / 2
    return number(found) if found else None


def root_ratio(case: Case, settings: Settings, *, young: bool = False) -> Default | None:
    guesses = _guesses(case, young=young)
    classes: list[str] = []
    if case["agb_class"]:
        classes = _holding(AGB_CLASS, *_limits(case["agb_class"]))
    elif case["ecological_zone"] and (biomass := _typical_biomass(case, settings, young=young)):
        classes = _holding(AGB_CLASS, biomass, biomass)
        guesses |= dict.fromkeys(classes, f"about {biomass:g} t dm/ha")
    found = find(
        settings,
        "land-forest-root-shoot",
        "r",
        ecological_zone=case["ecological_zone"],
        continent=_continent(case),
        origin=case["origin"] or "natural",
        species=_names(case),
        agb_class=classes,
    )
    return unless_told(found, guesses)


def whole_biomass(case: Case, settings: Settings) -> Default | None:
    """Above and below ground: Table 4.7 x (1 + R)."""
    above, ratio = of_stand("agb", case, settings), root_ratio(case, settings)
    if above is None or ratio is None:
        return None
    factor = 1 + number(ratio)
    low, high = (None if bound is None else bound * factor for bound in (above.low, above.high))
    bare = [replace(part, table=part.table.partition(" ")[0]) for part in (above, ratio)]
    said = (part.table.partition("(assumed: ")[2].removesuffix(")") for part in (above, ratio))
    guessed = ", ".join(dict.fromkeys(words for text in said for words in text.split(", ") if words))
    whole = worked_out(number(above) * factor, bare, low=low, high=high)
    return noted(whole, f"assumed: {guessed}") if guessed else whole


def _expansion(parameter: str, case: Case, settings: Settings) -> Default | None:
    if not case["growing_stock_class"]:
        return None
    names = _names(case)
    found = find(
        settings,
        "land-forest-bcef",
        parameter,
        bcef_zone=case["bcef_zone"]
        or _BCEF_ZONES.get(case["ecological_zone"], _BCEF_ZONES.get(domain(case), "")),
        forest_type=[
            *("abies-picea" if name in ("abies", "picea") else name for name in names),
            *([] if is_conifer(case) else ["natural-forest"]),
        ],
        growing_stock_class=_holding(GROWING_STOCK, *_limits(case["growing_stock_class"])),
    )
    return unless_told(found, _guesses(case, young=False))


def expansion_factor(parameter: str) -> Lookup:
    """`bcef-r` for removals, `bcef-s` for growing stock."""
    return Lookup((ECOLOGICAL_ZONE, GROWING_STOCK, BCEF_ZONE, TREE_SPECIES), partial(_expansion, parameter))


def growth(*, young: bool) -> Lookup:
    return Lookup(STAND_SELECTORS, partial(of_stand, "gw", young=young), REFINING)


def biomass(*, young: bool) -> Lookup:
    return Lookup(STAND_SELECTORS, partial(of_stand, "agb", young=young), REFINING)


def roots(*, young: bool) -> Lookup:
    return Lookup(FOREST_SELECTORS, partial(root_ratio, young=young), REFINING)


CARBON_FRACTION = Lookup(
    (ECOLOGICAL_ZONE,),
    lambda case, settings: find(settings, "land-forest-carbon-fraction", "cf", domain=domain(case)),
)
WOOD_DENSITY = Lookup(
    (TREE_SPECIES, CONTINENT, REGION),
    lambda case, settings: find(
        settings,
        "land-wood-density",
        "d",
        species=(case["tree_species"], case["tree_species"].partition("-")[0]),
        continent=_continent(case),
    ),
    (REGION,),
)
