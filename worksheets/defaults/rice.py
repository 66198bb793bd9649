"""Defaults for rice cultivation (Tables 5.11 to 5.14)."""

from typing import Final

from worksheets.columns import Choice
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import find
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import REGION
from worksheets.settings import Settings

RICE_REGION = Choice(
    "rice_region",
    _("Part of Asia (2019)"),
    {"east-asia": _("East Asia"), "southeast-asia": _("Southeast Asia"), "south-asia": _("South Asia")},
)
PRESEASON = Choice(
    "preseason",
    _("Water before the season"),
    {
        "non-flooded-under-180-days": _("Not flooded for under 180 days"),
        "non-flooded-over-180-days": _("Not flooded for over 180 days"),
        "non-flooded-over-365-days": _("Not flooded for over a year"),
        "flooded-over-30-days": _("Flooded for over 30 days"),
        "aggregated": _("Not known"),
    },
)
_AMENDMENTS: Final = {
    "straw-under-30-days": _("Straw, under 30 days before cultivation"),
    "straw-over-30-days": _("Straw, over 30 days before cultivation"),
    "compost": _("Compost"),
    "farmyard-manure": _("Farmyard manure"),
    "green-manure": _("Green manure"),
}
_FILE: Final = "agriculture-rice"
_REGIONS: Final = {
    "western-europe": "europe",
    "eastern-europe": "europe",
    "latin-america": "south-america",
    "indian-subcontinent": "south-asia",
}
_REGIMES: Final = {
    "irrigated": ("irrigated-aggregated",),
    "single-aeration": ("single-drainage",),
    "multiple-aeration": ("multiple-drainage",),
    "rainfed": ("rainfed-aggregated", "rainfed-deep-water-aggregated"),
    "flood-prone": ("regular-rainfed",),
    "deep-50-100": ("deep-water",),
    "deep-over-100": ("deep-water",),
}


def _region(case: Case) -> str:
    return case["rice_region"] or _REGIONS.get(case["region"], case["region"])


def _period(case: Case, settings: Settings) -> Default | None:
    found = find(settings, _FILE, "cultivation-period", editions=("2019",), region=_region(case))
    if settings.defaults == "2019":
        return found
    return as_proxy(found, "2019 Refinement") if allows_proxy(case) else None


def _water(case: Case, settings: Settings) -> Default | None:
    return find(settings, _FILE, "sf-water", category=_REGIMES.get(case["regime"], case["regime"]))


def _preseason(case: Case, settings: Settings) -> Default | None:
    before = case["preseason"] or "aggregated"
    # 2006 has no class for over a year, which is also over 180 days.
    return find(settings, _FILE, "sf-preseason", category=(before, before.replace("365", "180")))


def amendment(number: int) -> Lookup:
    """The conversion factor of a row's first, second or third amendment."""
    key = "amendment" if number == 1 else f"amendment_{number}"
    selector = Choice(key, fill(_("Organic amendment %(number)d"), number=number), _AMENDMENTS)
    return Lookup((selector,), lambda case, settings: find(settings, _FILE, "cfoa", category=case[key]))


BASELINE = Lookup(
    (REGION, RICE_REGION), lambda case, settings: find(settings, _FILE, "ef-baseline", region=_region(case))
)
PERIOD = Lookup((REGION, RICE_REGION, PROXY), _period)
WATER = Lookup(("regime",), _water)
BEFORE_SEASON = Lookup((PRESEASON,), _preseason)
