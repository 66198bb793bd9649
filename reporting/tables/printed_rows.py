"""The categories that the cross-sector tables print, in each format's order and codes."""

from collections.abc import Collection
from typing import Final, NamedTuple

from reporting.tables.gas_groups import MEMBERS
from worksheets.categories import CATEGORIES, LAND_CLASSES
from worksheets.gases import FLUORINATED, MAIN_GASES, PRECURSORS
from worksheets.i18n import gettext_lazy as _

_ANY: Final = (*MEMBERS, *PRECURSORS)
#: What burning can give.
_USUAL: Final = (*MAIN_GASES, *PRECURSORS)
_NOT_CO2: Final = _USUAL[1:]
_LAND: Final = (*MAIN_GASES, "NOx", "CO", "NMVOC")
_CO2: Final = ("CO2",)


class Row(NamedTuple):
    code: str
    label: str
    #: The gases and groups whose cells the form leaves unshaded.
    gases: Collection[str] = _USUAL
    #: For a memo item, the categories that it sums.
    memo: tuple[str, ...] = ()


def _same(code: str, gases: Collection[str] = _USUAL) -> Row:
    """A category with the code and name that it has in the 2006 Guidelines."""
    return Row(code, CATEGORIES[code], gases)


def _lands(sector: str) -> list[Row]:
    lands = zip("ABCDEF", LAND_CLASSES.values(), strict=True)
    name = _("Land use, land-use change and forestry")
    return [Row(sector, name), *(Row(f"{sector}.{letter}", land, _LAND) for letter, land in lands)]


def _farming(sector: str, gases: Collection[str], soils: Collection[str]) -> list[Row]:
    return [
        Row(sector, _("Agriculture"), gases),
        Row(f"{sector}.A", _("Enteric fermentation"), ("CH4",)),
        Row(f"{sector}.B", _("Manure management"), ("CH4", "N2O", "NMVOC")),
        Row(f"{sector}.C", _("Rice cultivation"), ("CH4", "NMVOC")),
        Row(f"{sector}.D", _("Agricultural soils"), soils),
        Row(f"{sector}.E", _("Prescribed burning of savannas"), _NOT_CO2),
        Row(f"{sector}.F", _("Field burning of agricultural residues"), _NOT_CO2),
    ]


_OTHER: Final = _("Other")
_ENERGY: Final = [
    *map(_same, ("1", "1.A", "1.A.1", "1.A.2", "1.A.3", "1.A.4")),
    Row("1.A.5", _OTHER),
    *map(_same, ("1.B", "1.B.1")),
]
_SOILS: Final = ("CH4", "N2O", "NOx", "CO", "NMVOC")

SECTORS: Final = {
    "crf": [
        *_ENERGY,
        _same("1.B.2"),
        Row("2", _("Industrial processes"), _ANY),
        Row("2.A", _("Mineral products")),
        _same("2.B", _ANY),
        Row("2.C", _("Metal production"), _ANY),
        Row("2.D", _("Other production"), _CO2),
        Row("2.E", _("Production of halocarbons and SF6"), FLUORINATED),
        Row("2.F", _("Consumption of halocarbons and SF6"), FLUORINATED),
        Row("2.G", _OTHER, _ANY),
        Row("3", _("Solvent and other product use"), ("CO2", "N2O")),
        *_farming("4", _NOT_CO2, _SOILS),
        Row("4.G", _OTHER, _NOT_CO2),
        *_lands("5"),
        Row("5.G", _OTHER),
        Row("6", _("Waste")),
        Row("6.A", _("Solid waste disposal on land"), ("CO2", "CH4")),
        Row("6.B", _("Waste-water handling"), _NOT_CO2),
        Row("6.C", _("Waste incineration")),
        Row("6.D", _OTHER),
        Row("7", _OTHER, _ANY),
    ],
    "crt": [
        *_ENERGY,
        Row("1.B.2", _("Oil and natural gas and other emissions from energy production")),
        Row("1.C", _("CO2 transport and storage"), _CO2),
        _same("2", _ANY),
        _same("2.A"),
        _same("2.B", _ANY),
        _same("2.C", _ANY),
        _same("2.D"),
        _same("2.E", ("N2O", *FLUORINATED)),
        Row("2.F", _("Product uses as substitutes for ODS"), FLUORINATED),
        _same("2.G", _ANY),
        Row("2.H", _OTHER, _ANY),
        *_farming("3", _USUAL, _SOILS),
        Row("3.G", _("Liming"), _CO2),
        Row("3.H", _("Urea application"), _CO2),
        Row("3.I", _("Other carbon-containing fertilizers"), _CO2),
        Row("3.J", _OTHER),
        *_lands("4"),
        Row("4.G", _("Harvested wood products"), _CO2),
        Row("4.H", _OTHER),
        Row("5", _("Waste")),
        Row("5.A", CATEGORIES["4.A"], ("CH4", "NOx", "CO", "NMVOC")),
        Row("5.B", CATEGORIES["4.B"], _SOILS),
        Row("5.C", CATEGORIES["4.C"]),
        Row("5.D", CATEGORIES["4.D"], _SOILS),
        Row("5.E", _OTHER),
        Row("6", _OTHER, _ANY),
    ],
}
LULUCF_CODES: Final = {"crf": "5", "crt": "4"}

INDIRECT_CO2: Final = "memo-indirect-co2"
_BUNKERS: Final = Row("1.D.1", _("International bunkers"), _USUAL, ("memo-aviation", "memo-marine"))
_CRT_MEMO: Final = [
    _BUNKERS,
    Row("1.D.1.a", _("Aviation"), _USUAL, ("memo-aviation",)),
    Row("1.D.1.b", _("Navigation"), _USUAL, ("memo-marine",)),
    Row("1.D.2", _("Multilateral operations"), _USUAL, ("memo-multilateral",)),
    Row("1.D.3", _("CO2 emissions from biomass"), _CO2, ("memo-biomass",)),
    Row("1.D.4", _("CO2 captured"), _CO2, ("memo-captured",)),
    Row("5.F.1", _("Long-term storage of C in waste disposal sites"), _CO2, ("memo-stored",)),
    Row("memo-indirect-n2o", _("Indirect N2O"), ("N2O",), ("memo-indirect-n2o",)),
    Row(INDIRECT_CO2, _("Indirect CO2"), _CO2, (INDIRECT_CO2,)),
]
#: The 2005 form gives memo items no codes, and has only the first five.
MEMO_ITEMS: Final = {
    "crt": _CRT_MEMO,
    "crf": [
        _BUNKERS._replace(code="memo-bunkers"),
        _CRT_MEMO[1]._replace(code="memo-aviation"),
        _CRT_MEMO[2]._replace(code="memo-marine", label=_("Marine")),
        *(row._replace(code=row.memo[0]) for row in _CRT_MEMO[3:5]),
    ],
}
LATER_MEMO_ITEMS: Final = [row._replace(code=row.memo[0]) for row in _CRT_MEMO[5:]]

#: The categories on the last sheet of the recalculation tables.
FLUORINATED_ROWS: Final = {
    "crf": [_same("2.C.3"), *(row for row in SECTORS["crf"] if row.code in ("2.E", "2.F", "2.G"))],
    "crt": [
        *(_same(code) for code in CATEGORIES if code[:4] in ("2.B.", "2.C.", "2.E.", "2.F.", "2.G.")),
        Row("2.H", _OTHER),
    ],
}
