"""How each form groups the manure management systems."""

from typing import Final, NamedTuple

from worksheets.herds import UNMANAGED
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.keys import SYSTEM


class Group(NamedTuple):
    key: str
    label: str
    systems: tuple[str, ...]


#: Their N emits under soils, or in another sector.
MANAGED: Final = tuple(name for name in SYSTEM.options if name not in UNMANAGED)

_LABELS: Final = {
    **SYSTEM.options,
    "liquid-slurry": _("Liquid system"),
    "digester": _("Digesters"),
    "burned-for-fuel": _("Burned for fuel or as waste"),
    "solid-and-dry-lot": _("Solid storage and dry lot"),
    "poultry-manure": _("Poultry manure with and without litter"),
}
_JOINED: Final = {
    "solid-and-dry-lot": ("solid-storage", "dry-lot"),
    "poultry-manure": ("poultry-with-litter", "poultry-without-litter"),
}


def _grouped(*keys: str) -> tuple[Group, ...]:
    """These, and a last group for every other system."""
    groups = [Group(key, _LABELS[key], _JOINED.get(key, (key,))) for key in keys]
    taken = {system for group in groups for system in group.systems}
    return (*groups, Group("other", _("Other"), tuple(name for name in SYSTEM.options if name not in taken)))


_WET: Final = ("anaerobic-lagoon", "liquid-slurry")
_LAST: Final = ("pasture", "composting", "digester", "burned-for-fuel")
#: The columns of the background tables, by format.
COLUMNS: Final = {
    "afolu": _grouped(*_WET, "daily-spread", "solid-and-dry-lot", *_LAST),
    "crt": _grouped(*_WET, "daily-spread", "solid-storage", "pit-storage", "dry-lot", "deep-bedding", *_LAST),
}
#: The rows of Table 3(I).
SECTORAL: Final = _grouped(*_WET, "solid-and-dry-lot")
#: The rows of the second draft of Table 3(I)A.2(b).
DETAILED: Final = _grouped(
    *("pasture", "daily-spread", "solid-storage", "dry-lot", "liquid-slurry", "anaerobic-lagoon"),
    *("pit-storage", "digester", "burned-for-fuel", "deep-bedding", "composting", "poultry-manure"),
    "aerobic-treatment",
)
