"""Our species, regions and climates under the names that the livestock tables give them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from worksheets.columns import Choice
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import editions_of, find, noted, number, worked_out
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default
from worksheets.selectors import DEVELOPMENT, REGION
from worksheets.settings import Settings

ANIMAL = Choice(
    "animal",
    _("Kind of animal"),
    {
        "dairy-buffalo": _("Dairy buffalo"),
        "dairy-sheep": _("Dairy sheep"),
        "market-swine": _("Market swine"),
        "breeding-swine": _("Breeding swine"),
        "chickens": _("Chickens"),
        "layers": _("Laying hens"),
        "layers-wet": _("Laying hens, liquid manure"),
        "pullets": _("Pullets"),
        "broilers": _("Broilers"),
        "turkeys": _("Turkeys"),
        "ducks": _("Ducks"),
        "geese": _("Geese"),
        "ostrich": _("Ostriches"),
        "llamas-alpacas": _("Llamas and alpacas"),
        "deer": _("Deer"),
        "reindeer": _("Reindeer"),
        "rabbits": _("Rabbits"),
        "mink-polecat": _("Mink and polecat"),
        "fox-raccoon": _("Fox and raccoon"),
    },
    aliases={
        "layers-dry": "layers",
        "llamas": "llamas-alpacas",
        "alpacas": "llamas-alpacas",
        "mink": "mink-polecat",
        "fox": "fox-raccoon",
    },
)
PRODUCTIVITY = Choice(
    "productivity",
    _("Productivity (2019)"),
    {"high": _("High productivity"), "low": _("Low productivity")},
)
#: What every lookup of an animal's figure reads.
HERD: Final = ("species", "cattle_class", REGION, ANIMAL, DEVELOPMENT, PRODUCTIVITY, PROXY)


@dataclass(frozen=True)
class Names:
    """What the tables call an animal, each list in order of preference."""

    own: tuple[str, ...]
    #: The commonest kind, for tables that list only kinds. The default says so.
    usual: tuple[str, ...] = ()
    proxies: tuple[str, ...] = ()


def _poultry(*own: str, proxies: tuple[str, ...] = ("broilers",)) -> Names:
    return Names((*own, "poultry", "other-poultry"), proxies=proxies)


_OSTRICH = Names(("ostrich",))
_LLAMAS = Names(("llamas-alpacas",), proxies=("sheep", "meat-sheep"))
_NAMES: Final = {
    ("dairy-cows", ""): Names(("dairy-cattle",)),
    ("other-cattle", ""): Names(("other-cattle",)),
    ("buffalo", ""): Names(("buffalo",), ("other-buffalo",), ("dairy-buffalo", "other-cattle")),
    ("buffalo", "dairy-buffalo"): Names(("dairy-buffalo", "buffalo"), proxies=("other-cattle",)),
    ("sheep", ""): Names(("sheep",), ("meat-sheep",)),
    ("sheep", "dairy-sheep"): Names(("dairy-sheep", "sheep"), proxies=("meat-sheep",)),
    ("goats", ""): Names(("goats",)),
    ("camels", ""): Names(("camels",), proxies=("goats",)),
    ("camels", "llamas-alpacas"): _LLAMAS,
    ("horses", ""): Names(("horses",), proxies=("goats",)),
    ("mules-asses", ""): Names(("mules-asses",), proxies=("goats",)),
    ("swine", ""): Names(("swine",)),
    ("swine", "market-swine"): Names(("market-swine", "swine")),
    ("swine", "breeding-swine"): Names(("breeding-swine", "swine")),
    ("poultry", ""): Names(("poultry", "other-poultry"), ("chickens",), ("broilers",)),
    ("poultry", "chickens"): _poultry("chickens"),
    ("poultry", "layers"): _poultry("layers", "layers-dry"),
    ("poultry", "layers-wet"): _poultry("layers-wet", "layers"),
    ("poultry", "pullets"): _poultry("pullets", proxies=("layers", "layers-dry")),
    ("poultry", "broilers"): _poultry("broilers"),
    ("poultry", "turkeys"): _poultry("turkeys"),
    ("poultry", "ducks"): _poultry("ducks"),
    ("poultry", "geese"): _poultry(proxies=("ducks", "broilers")),
    ("poultry", "ostrich"): _OSTRICH,
    ("other", "ostrich"): _OSTRICH,
    ("other", "llamas-alpacas"): _LLAMAS,
    ("other", "deer"): Names(("deer",)),
    ("other", "reindeer"): Names(("reindeer",), proxies=("deer",)),
    ("other", "rabbits"): Names(("rabbits",)),
    ("other", "mink-polecat"): Names(("mink-polecat", "fur-bearing")),
    ("other", "fox-raccoon"): Names(("fox-raccoon", "fur-bearing")),
}
#: The regions that the 2019 Refinement gives the factors of developed countries.
_DEVELOPED: Final = ("north-america", "western-europe", "eastern-europe", "oceania")
#: A typical temperature of each zone. The cold ones are at 10 °C or less by definition.
_ZONE_DEGREES: Final = {"polar": 10, "boreal": 10, "cool": 10, "warm": 15, "tropical": 26}


def species_of(case: Case) -> str:
    """The IPCC's dairy cows are mature ones: their young are other cattle."""
    return "other-cattle" if case["cattle_class"] == "young" else case["species"]


def names_of(case: Case) -> Names:
    """An `animal` of another species is passed over, since the submission may have set it."""
    species = species_of(case)
    return _NAMES.get((species, case["animal"])) or _NAMES.get((species, ""), Names(()))


def development_of(case: Case) -> str:
    if case["development"] or not case["region"]:
        return case["development"]
    return "developed" if case["region"] in _DEVELOPED else "developing"


def usual_productivity(case: Case) -> str:
    """For the 2019 tables that have no regional mean."""
    if case["region"]:
        return "high" if case["region"] in _DEVELOPED else "low"
    return {"developed": "high", "developing": "low"}.get(case["development"], "")


def zone_degrees(zone: str) -> int:
    return 20 if zone == "tropical-montane" else _ZONE_DEGREES[zone.partition("-")[0]]


def coarse_climate(case: Case) -> str:
    """Cool, temperate or warm, as the 2006 tables divide them."""
    if not (case["temperature"] or case["climate"]):
        return ""
    degrees = float(case["temperature"] or zone_degrees(case["climate"]))
    return "cool" if degrees < 15 else "temperate" if degrees <= 25 else "warm"


def by_temperature(case: Case, look: Callable[[str], Default | None]) -> Default | None:
    """From a table with a column for each degree from 10 to 28."""
    if case["temperature"]:
        return look(str(min(max(math.floor(float(case["temperature"]) + 0.5), 10), 28)))
    if not case["climate"]:
        return None
    degrees = zone_degrees(case["climate"])
    if degrees == 10:
        return look("10")
    return as_proxy(look(str(degrees)), f"{degrees} °C") if allows_proxy(case) else None


def by_zone(case: Case, look: Callable[[str], Default | None]) -> Default | None:
    """From a 2019 table by climate zone. None has the polar ones."""
    if not case["climate"].startswith("polar"):
        return look(case["climate"]) if case["climate"] else None
    return (
        as_proxy(look(case["climate"].replace("polar", "boreal")), "boreal") if allows_proxy(case) else None
    )


#: Finds a figure for an animal under one name in one edition.
Look = Callable[[str, str], Default | None]


def for_animal(case: Case, settings: Settings, look: Look, editions: tuple[str, ...] = ()) -> Default | None:
    """The animal's own figure; failing that and if allowed, its figure of 2019 or a like animal's."""
    names = names_of(case)
    own = editions or editions_of(settings)
    for edition in own:
        if found := _own_figure(names, look, edition):
            return found
    if not allows_proxy(case):
        return None
    newer = () if editions or "2019" in own else ("2019",)
    if newer and (found := _own_figure(names, look, "2019")):
        return as_proxy(found, "2019 Refinement")
    stand_ins = (as_proxy(look(name, edition), name) for name in names.proxies for edition in own + newer)
    return next(filter(None, stand_ins), None)


def _own_figure(names: Names, look: Look, edition: str) -> Default | None:
    for name in (*names.own, *names.usual):
        if found := look(name, edition):
            return found if name in names.own else noted(found, f"as {name}")
    if names.own == ("swine",):
        market, breeding = look("market-swine", edition), look("breeding-swine", edition)
        if market and breeding:
            return _herd_of_swine(market, breeding)
    return None


def _herd_of_swine(market: Default, breeding: Default) -> Default | None:
    """The herd that Table 10.19 assumes for all swine."""
    if market.value == breeding.value:
        return market

    def mean(a: float, b: float) -> float:
        return round(0.9 * a + 0.1 * b, 12)

    low, high = (
        None if a is None or b is None else mean(a, b)
        for a, b in ((market.low, breeding.low), (market.high, breeding.high))
    )
    mixed = worked_out(mean(number(market), number(breeding)), [market, breeding], low=low, high=high)
    return noted(mixed, "90% market, 10% breeding")


def in_region(case: Case, settings: Settings, file: str, parameter: str, **selectors: str) -> Look:
    """Looks in a table by region or development, and by productivity unless it has other selectors."""

    def look(name: str, edition: str) -> Default | None:
        levels = [{"productivity": level} for level in (case["productivity"], usual_productivity(case))]
        regions = (case["region"], development_of(case))
        for more in [selectors] if selectors else levels:
            found = find(
                settings, file, parameter, editions=(edition,), scale=1, region=regions, species=name, **more
            )
            if found and not case["development"] and f"/{regions[1]}/" in found.id:
                return noted(found, f"{regions[1]}, from the region")
            if found:
                return found
        return None

    return look
