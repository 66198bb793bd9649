"""Defaults for nitrogen, lime and urea in managed soils (chapter 11)."""

from collections.abc import Callable
from typing import Final

from worksheets.columns import Choice, Text
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import find, noted
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE
from worksheets.settings import Settings

MOISTURE = Choice(
    "moisture",
    _("Wet or dry climate (2019)"),
    {"wet": _("Wet climate"), "dry": _("Dry climate"), "overall": _("Both: the overall factors")},
)
FERTILISER = Choice(
    "fertiliser",
    _("Type of fertiliser (2019)"),
    {
        "urea": _("Urea"),
        "ammonium-based": _("Ammonium-based"),
        "nitrate-based": _("Nitrate-based"),
        "ammonium-nitrate-based": _("Ammonium-nitrate-based"),
    },
)
RICE_WATER = Choice(
    "rice_water",
    _("Flooding of rice (2019)"),
    {"continuously-flooded": _("Continuous"), "single-or-multiple-drainage": _("Drained once or more")},
)
LEACHING = Choice(
    "leaching",
    _("Leaching"),
    {"wet": _("Rain or irrigation drains through the soil"), "dry": _("None: dry and not irrigated")},
)

_FILE: Final = "agriculture-soil-n2o"
_ORGANIC_CLASSES: Final = {
    "cg-temperate": ("cropland-grassland", "temperate"),
    "cg-tropical": ("cropland-grassland", "tropical"),
    "f-temperate-rich": ("forest-nutrient-rich", "temperate-boreal"),
    "f-temperate-poor": ("forest-nutrient-poor", "temperate-boreal"),
    "f-tropical": ("forest", "tropical"),
}
_GRAZERS: Final = {"cpp": "cattle-poultry-pigs", "so": "sheep-other"}
# The text under Equation 11.8 gives these two; they are in no table.
_MANAGED_RATIO: Final = Default(10.0, "2006", "equation-11.8", 8, 15, "one-source", "equation-11.8/cropland")
_CLEARED_RATIO: Final = Default(15.0, "2006", "equation-11.8", 10, 30, "one-source", "equation-11.8/cleared")


def _lookup(parameter: str, reads: tuple[str | Text, ...], row: Callable[[Case], tuple[str, str]]) -> Lookup:
    def look(case: Case, settings: Settings) -> Default | None:
        category, climate = row(case)
        return find(settings, _FILE, parameter, category=category, climate=climate)

    return Lookup(reads, look)


def _by_moisture(parameter: str, category: str, case: Case, settings: Settings) -> Default | None:
    """The 2019 tables divide wet from dry as the climate zones do. Tropical mountains may be either."""
    of_zone = {"dry": "dry", "moist": "wet", "wet": "wet"}.get(case["climate"].rpartition("-")[2], "")
    found = find(settings, _FILE, parameter, category=category, climate=case["moisture"] or of_zone)
    inferred = found and not case["moisture"] and found.id.endswith(f"/{of_zone}")
    return noted(found, f"{of_zone}, from the climate zone") if inferred else found


def _applied(case: Case, settings: Settings) -> Default | None:
    if case["land"] == "flooded-rice":
        return find(settings, _FILE, "ef1-flooded-rice", category=case["rice_water"])
    category = "synthetic" if case["input"] == "synthetic" else "other-inputs"
    return _by_moisture("ef1", category, case, settings)


def _carbon_to_nitrogen(case: Case, _settings: Settings) -> Default | None:
    if case["land"] in ("cropland", "flooded-rice"):
        if case["from"] in ("", "CL"):
            return _MANAGED_RATIO
        if case["from"] in ("FL", "GL"):
            return _CLEARED_RATIO
    return as_proxy(_CLEARED_RATIO, "forest or grassland to cropland") if allows_proxy(case) else None


def carbon_in(material: str) -> Lookup:
    """Of limestone, dolomite or urea."""
    return Lookup(
        (), lambda _case, settings: find(settings, "agriculture-liming-urea", "ef-co2-c", material=material)
    )


EF1 = Lookup(("input", "land", MOISTURE, CLIMATE, RICE_WATER), _applied)
EF2 = _lookup("ef2", ("organic_class",), lambda case: _ORGANIC_CLASSES[case["organic_class"]])
EF3_PRP = Lookup(
    ("animals", MOISTURE, CLIMATE),
    lambda case, settings: _by_moisture("ef3-prp", _GRAZERS[case["animals"]], case, settings),
)
EF4 = Lookup((MOISTURE, CLIMATE), lambda case, settings: _by_moisture("ef4", "", case, settings))
EF5 = _lookup("ef5", (), lambda _case: ("", ""))
FRAC_GASF = _lookup("frac-gasf", (FERTILISER,), lambda case: (case["fertiliser"], ""))
FRAC_GASM = _lookup("frac-gasm", (), lambda _case: ("", ""))
FRAC_LEACH = _lookup("frac-leach", (LEACHING,), lambda case: ("", case["leaching"] or "wet"))
CARBON_TO_NITROGEN = Lookup(("land", "from", PROXY), _carbon_to_nitrogen)
