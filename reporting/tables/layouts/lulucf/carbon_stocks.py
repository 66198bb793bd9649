"""Carbon stock changes by land class: Tables 3(II)B.1 to B.6, CRF 5.A to 5.F and CRT 4.A to 4.F."""

from functools import partial
from typing import Final, NamedTuple

from reporting.tables.context import Context, worksheets_of
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import SHADED, Content, Figure, ratio
from reporting.tables.layouts.lulucf.areas import HA_PER_KHA, Land, history_notes, parcels_of
from reporting.tables.layouts.lulucf.parcel_lines import parcel_lines
from reporting.tables.layouts.lulucf.places import REMAINING, Place
from reporting.tables.selection import Selection
from worksheets.categories import LAND_CLASSES, LAND_CODES
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.land.cover import NO_CHANGE
from worksheets.rows.from_matrix import NO_CONVERSION
from worksheets.rows.reasons import KEY_OF_REASON, REASONS


class _Change(NamedTuple):
    head: tuple[str, ...]
    pools: tuple[str, ...]
    #: The area that its implied factor divides by.
    area: str = "area"
    marks: tuple[int, ...] = ()


_BIOMASS, _SOILS = _("Living biomass"), _("Soils, net")
_CHANGES: Final = {
    "gains": _Change((_BIOMASS, _("Gains")), ("biomass-gains",)),
    "losses": _Change((_BIOMASS, _("Losses")), ("biomass-losses",)),
    "net_biomass": _Change((_BIOMASS, _("Net change")), ("biomass", "biomass-gains", "biomass-losses")),
    "dom": _Change((_("Dead organic matter, net"),), ("dom", "dead-wood", "litter")),
    "dead_wood": _Change((_("Dead wood, net"),), ("dom", "dead-wood"), marks=(5,)),
    "litter": _Change((_("Litter, net"),), ("litter",)),
    "mineral": _Change((_SOILS, _("Mineral soils")), ("mineral", "soils"), "mineral", (4,)),
    "organic": _Change((_SOILS, _("Organic soils")), ("organic",), "organic"),
    "soils": _Change((_SOILS,), ("mineral", "organic", "soils")),
}
_AREAS: Final = {
    "area": _("Area"),
    "area_mineral": _("Area of mineral soil"),
    "area_organic": _("Area of organic soil"),
}
#: The CRT divides these by soil only in totals and subdivisions.
_BY_SOIL: Final = ("area_mineral", "area_organic", "ief_mineral", "ief_organic")


def _layout(scheme: str, land: str) -> tuple[list[str], list[str]]:
    """The keys of the areas and of the stock changes that a form has."""
    biomass = ["gains", "losses", "net_biomass"]
    if scheme == "crt":
        dead = ["dead_wood", "litter"] if land == "FL" else ["dom"]
        return list(_AREAS), [*biomass, *dead, "mineral", "organic"]
    if land in ("FL", "CL", "GL"):
        return ["area", "area_organic"], [*biomass, "dom", "mineral", "organic"]
    return ["area"], [*biomass, "dom", "soils"]


def _columns(scheme: str, areas: list[str], changes: list[str]) -> list[Column]:
    mass, small = ("kt", "t") if scheme == "crt" else ("Gg", "Mg")
    factors, stocks = _("Implied carbon stock change factors"), _("Changes in carbon stock")
    columns = [
        *(
            Column(key, (_("Activity data"), _AREAS[key]), "kha", marks=(1,) * (key == "area"))
            for key in areas
        ),
        *(Column(f"ief_{key}", (factors, *_CHANGES[key].head), f"{small} C/ha") for key in changes),
        *(
            Column(
                key,
                (stocks, *_CHANGES[key].head),
                f"{mass} C",
                marks=_CHANGES[key].marks or (2,) * (key == "net_biomass"),
            )
            for key in changes
        ),
        Column("CO2", _("Net CO2 emissions or removals"), f"{mass} CO2", marks=(3,)),
    ]
    if scheme == "crt":
        head = _("Simple decay approach: carbon transferred to wood products")
        columns.append(Column("to_hwp", head, "kt C"))
    return columns


def _carbon(facts: Selection, land: Land) -> Figure:
    """The NO of conversions that do not occur does not speak for land that is there, and has nothing."""
    if not (absent := facts.where(implied=NO_CONVERSION)):
        return facts.carbon()
    return facts.carbon().only((facts - absent).sum().values.is_filled | (land.area.values.amounts == 0))


def _cells(scheme: str, changes: list[str], line: Line) -> dict[str, Content]:
    land: Land = line.data
    cells: dict[str, Content] = {
        "area": land.area / HA_PER_KHA,
        "area_mineral": land.mineral / HA_PER_KHA,
        "area_organic": land.organic / HA_PER_KHA,
    }
    for key in changes:
        carbon = _carbon(line.facts.where(pool=_CHANGES[key].pools), land)
        cells[key], cells[f"ief_{key}"] = carbon, ratio(carbon, getattr(land, _CHANGES[key].area), 1000)
    if scheme == "crt" and land.place and (land.place.kind or land.place.origin in LAND_CLASSES):
        cells |= dict.fromkeys(_BY_SOIL, SHADED)
    emitted = line.facts.sum()
    # No worksheet uses the simple decay approach.
    return cells | {"CO2": emitted, "to_hwp": Figure.of("NA").only(emitted.values.is_filled)}


def _table_id(scheme: str, land: str) -> str:
    code = Place(land).code(scheme)
    return f"afolu-3-II-{code[2:]}" if scheme == "afolu" else f"{scheme}-{code}"


def _parts(scheme: str, land: str, context: Context) -> list[Part]:
    facts = context.facts.where(**{f"{scheme}_table": _table_id(scheme, land)})
    by_kind = (scheme, land) == ("crt", "WL")
    lines = parcel_lines(scheme, parcels_of(facts, land), by_kind=by_kind)
    areas, changes = _layout(scheme, land)
    columns = _columns(scheme, areas, changes)
    for line in lines:
        if facts.missing and line.style != "subdivision":
            line.facts = line.facts.marked_like(facts.under(line.code, scheme))
        if line.data and line.data.place == Place("OL", REMAINING):
            line.shaded = [column.key for column in columns if column.key not in areas]
    stub, cells = _("Land-use category and subdivision"), partial(_cells, scheme, changes)
    return [Part(columns, lines, stub=stub, notes=history_notes(context) + _key_notes(facts), cells=cells)]


def _key_notes(facts: Selection) -> list[str]:
    """What the keys that automatic rows bring stand for."""
    reasons = facts.where(source=NO_CHANGE).names("implied")
    return [f"{key}: {REASONS[reason]}" for reason, key in KEY_OF_REASON.items() if reason in reasons]


_FOOTNOTES: Final = (
    _(
        "For converted land the area is cumulative. Areas are those of the land matrix, unless they were "
        "entered with a direct figure. Without a matrix, a subdivision has the largest area that any of its "
        "pools gives, mineral and organic soil together."
    ),
    _("Gains of carbon are positive and losses negative. A net figure entered alone is only here."),
    _(
        "The net change in carbon times -44/12, so that removals are negative. It includes CO2 that was "
        "entered without a pool."
    ),
    _(
        "With soils that were not divided into mineral and organic. The implied factor divides by the area "
        "less that of organic soil."
    ),
    _("With dead organic matter that was not divided into dead wood and litter."),
)


def _table(scheme: str, land: str, position: int) -> Table:
    code, (_areas, changes) = Place(land).code(scheme), _layout(scheme, land)
    return Table(
        _table_id(scheme, land),
        fill(_("Table %(number)s"), number=f"3(II){code[2:]}" if scheme == "afolu" else code),
        fill(_("%(land)s, changes in carbon stock"), land=LAND_CLASSES[land]),
        partial(_parts, scheme, land),
        order=22 + position,
        reads=worksheets_of(LAND_CODES[land]),
        footnotes=_FOOTNOTES[: 3 + ("mineral" in changes) + ("dead_wood" in changes)],
    )


TABLES = [
    _table(scheme, land, at) for scheme in ("afolu", "crf", "crt") for at, land in enumerate(LAND_CLASSES)
]
