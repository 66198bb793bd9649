"""The categories and gases that are assessed: those of Table 7 of the common reporting tables."""

import functools
from collections.abc import Iterable
from typing import Final, NamedTuple

from reporting.tables.printed_rows import SECTORS
from reporting.tables.routing import Route, routes
from worksheets.categories import CATEGORIES
from worksheets.facts import Facts
from worksheets.gases import MAIN_GASES, PRECURSORS
from worksheets.i18n import gettext_lazy as _
from worksheets.ordering import natural
from worksheets.sectors import LULUCF, MEMO

F_GASES: Final = "F-gases"
_GASES: Final = (*MAIN_GASES, F_GASES, "GHG-mix")
_CO2, _N2O, _BURNING = ("CO2",), ("N2O",), ("CH4", "N2O")
#: The agriculture and LULUCF rows of the form, with their gases and any name that Summary 2 lacks.
_PRINTED: Final[dict[str, tuple[tuple[str, ...], str]]] = {
    "3.A": (("CH4",), ""),
    "3.B": (_BURNING, ""),
    "3.C": (("CH4",), ""),
    "3.D": (("CH4",), ""),
    "3.D.1": (_N2O, _("Direct N2O emissions from managed soils")),
    "3.D.2": (_N2O, _("Indirect N2O emissions from managed soils")),
    **dict.fromkeys(("3.E", "3.F"), (_BURNING, "")),
    **dict.fromkeys(("3.G", "3.H", "3.I"), (_CO2, "")),
    "3.J": (MAIN_GASES, ""),
    "4.A.1": (_CO2, _("Forest land remaining forest land")),
    "4.A.2": (_CO2, _("Land converted to forest land")),
    "4.B.1": (_CO2, _("Cropland remaining cropland")),
    "4.B.2": (_CO2, _("Land converted to cropland")),
    "4.C.1": (_CO2, _("Grassland remaining grassland")),
    "4.C.2": (_CO2, _("Land converted to grassland")),
    "4.D.1": ((), _("Wetlands remaining wetlands")),
    "4.D.1.a": (_CO2, _("Peat extraction remaining peat extraction")),
    "4.D.1.b": (_CO2, _("Flooded land remaining flooded land")),
    "4.D.1.c": (_CO2, _("Other wetlands remaining other wetlands")),
    "4.D.2": (_CO2, _("Land converted to wetlands")),
    "4.E.1": (_CO2, _("Settlements remaining settlements")),
    "4.E.2": (_CO2, _("Land converted to settlements")),
    "4.F.1": (_CO2, _("Other land remaining other land")),
    "4.F.2": (_CO2, _("Land converted to other land")),
    "4.G": (_CO2, ""),
    "4(I)": (_N2O, _("N2O from N inputs to managed soils")),
    "4(II)": (MAIN_GASES, _("Drainage, rewetting and other management of soils")),
    "4(III)": (_N2O, _("N2O from N mineralisation")),
    "4(IV)": (MAIN_GASES, _("Biomass burning")),
    "4.H": (MAIN_GASES, ""),
}
_NAMES: Final = {row.code: row.label for row in SECTORS["crt"]} | {
    code: name for code, (_gases, name) in _PRINTED.items() if name != ""
}
#: The form goes one level below these codes, and two levels below a sector elsewhere.
_DIVIDED: Final = {
    *("1", "2", "3", "4", "5", "1.A", "1.A.3", "1.B", "1.B.2", "2.A", "2.B", "2.C", "2.F", "3.D"),
    *("4.A", "4.B", "4.C", "4.D", "4.D.1", "4.E", "4.F"),
}


class Group(NamedTuple):
    #: In the CRT's scheme.
    code: str
    gas: str
    lulucf: bool

    @property
    def label(self) -> str:
        return str(_NAMES[self.code] if self.code in _NAMES else CATEGORIES[self.code])


PRINTED: Final = [
    Group(code, gas, code[0] == "4") for code, (gases, _name) in _PRINTED.items() for gas in gases
]


def groups_of(facts: Facts) -> list[Group | None]:
    """None for memo items and precursors, which are in no national total."""
    codes, found = routes(facts, "crt")
    return [_group(found[at], gas) for at, gas in zip(codes.tolist(), facts.dim("gas"), strict=True)]


@functools.cache
def _group(route: Route, gas: str) -> Group | None:
    if route.sector == MEMO or gas in PRECURSORS:
        return None
    code, *below = route.code.split(".")
    while below and code in _DIVIDED:
        code = f"{code}.{below.pop(0)}"
    if route.table.startswith("crt-4-"):
        code = f"4({route.table.removeprefix('crt-4-')})"
    return Group(code, gas if gas in _GASES else F_GASES, route.sector == LULUCF)


def in_order(groups: Iterable[Group | None]) -> list[Group]:
    def place(group: Group) -> tuple[object, int]:
        code = group.code.replace("(", ".G.").rstrip(")")  # the form has 4(I) to 4(IV) after 4.G
        return natural(code), _GASES.index(group.gas)

    return sorted({group for group in groups if group}, key=place)
