"""Defaults for the nitrogen in crop residues (Table 11.2 of 2006, Table 11.1A of 2019)."""

from typing import Final

from worksheets.defaults.burning import residue_figure
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import editions_of, find, noted
from worksheets.lookups import Case, Default, Lookup
from worksheets.settings import Settings

_FILE: Final = "agriculture-crop-residues"
#: The tables' names for a crop, where they are not just ours.
_NAMES: Final = {
    "other-cereals": ("grains",),
    "pulses": ("beans-pulses",),
    "tubers": ("tubers", "potatoes-tubers"),
    "potato": ("potato", "potatoes-tubers"),
    "other": ("generic",),
}
#: The major type that fills the cells which a crop's own row leaves empty.
_TYPES: Final = dict.fromkeys(("rice", "millet", "sorghum", "rye"), "grains") | {
    "dry-bean": "beans-pulses",
    "peanut": "root-crops-other",
}
#: Their harvest is mostly water, and the figures of grain would give many times their residue.
WITHOUT_PROXY: Final = ("sugar-cane", "fruit", "vegetables")
_FORAGES: Final = (
    *("alfalfa", "non-legume-hay", "n-fixing-forages", "non-n-fixing-forages"),
    *("perennial-grasses", "grass-clover"),
)


def _figure(case: Case, settings: Settings, in_2006: str, in_2019: str) -> Default | None:
    def look(crops: tuple[str, ...], editions: tuple[str, ...]) -> Default | None:
        found = (
            find(settings, _FILE, in_2019 if edition == "2019" else in_2006, editions=(edition,), crop=crops)
            for edition in editions
        )
        return next(filter(None, found), None)

    crop = case["crop"]
    found = look(_NAMES.get(crop, (crop,)), editions_of(settings))
    if found or crop in WITHOUT_PROXY or not allows_proxy(case):
        return found
    nearest = _TYPES.get(crop, "generic")
    return as_proxy(look((nearest,), (*editions_of(settings), "2019")), nearest)


def _combustion(case: Case, settings: Settings) -> Default | None:
    without_proxy = {PROXY.key: ""} if case["crop"] in WITHOUT_PROXY else {}
    return residue_figure({**case, **without_proxy}, settings, "combustion-factor")


def _lookup(in_2006: str, in_2019: str = "") -> Lookup:
    return Lookup(
        ("crop", PROXY), lambda case, settings: _figure(case, settings, in_2006, in_2019 or in_2006)
    )


def _slope(case: Case, settings: Settings) -> Default | None:
    """The ratio R_AG of 2019 is a line through the origin."""
    found = _figure(case, settings, "slope", "r-ag")
    return noted(found, "R_AG") if found and found.edition == "2019" else found


def _intercept(case: Case, settings: Settings) -> Default | None:
    slope = _slope(case, settings)
    if slope and slope.edition == "2019":
        return Default(0.0, slope.edition, slope.table, checked=slope.checked)
    return _figure(case, settings, "intercept", "intercept")


DRY = _lookup("dry")
SLOPE = Lookup(("crop", PROXY), _slope)
INTERCEPT = Lookup(("crop", PROXY), _intercept)
N_ABOVE = _lookup("n-ag")
ROOT_RATIO = _lookup("r-bg-bio", "rs")
N_BELOW = _lookup("n-bg")
COMBUSTION = Lookup(("crop", PROXY), _combustion)
REMOVED_FROM_ALL = Lookup(
    (), lambda _case, settings: Default(float(settings.defaults == "2019"), id="settings/defaults")
)
RENEWED = Lookup(("crop",), lambda case, _settings: None if case["crop"] in _FORAGES else Default(1.0))
