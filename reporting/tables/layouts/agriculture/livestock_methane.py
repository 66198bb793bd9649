"""CH4 from enteric fermentation and from manure: Tables 3(I)A.1 and 3(I)A.2(a), CRT 3.A and 3.B(a)."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Final

import numpy as np

from reporting.tables.context import Context
from reporting.tables.conversions import KG_PER_GG
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Content, Figure, ratio
from reporting.tables.layouts.agriculture import manure_systems
from reporting.tables.layouts.agriculture.herds import (
    LIVESTOCK,
    MANURE_2019,
    METHANE,
    OPTIONS_NOTE,
    TIER_2,
    Animals,
    Herd,
    Listing,
    averaged,
    herd_details,
    herds_of,
    population_column,
)
from reporting.tables.layouts.agriculture.inputs import (
    Cells,
    Rows,
    average,
    choices,
    only,
    product,
    summed,
    used,
)
from reporting.tables.layouts.agriculture.outline import ACTIVITY, EMISSIONS, IMPLIED, MASS
from worksheets import values
from worksheets.annotations import TERRITORY
from worksheets.herds import MANURE_SYSTEMS
from worksheets.i18n import gettext_lazy as _
from worksheets.results import Origin
from worksheets.values import Values

_CLIMATES: Final = {"cool": _("Cool"), "temperate": _("Temperate"), "warm": _("Warm")}
_ANIMALS: Final = _("Animals")
_INDICATORS: Final = (
    ("BW", _("Weight"), "kg"),
    ("feeding", _("Feeding situation"), ""),
    ("Milk", _("Milk yield"), _("kg/day")),
    ("Hours", _("Work"), _("h/day")),
    ("Pregnant", _("Pregnant"), "%"),
    ("DE", _("Digestibility of feed"), "%"),
)
_MEASURED: Final = tuple(key for key, _label, _unit in _INDICATORS if key != "feeding")


def _mean(key: str, animals: Animals) -> Figure:
    return average(animals.of(METHANE), key, "N")


def _parameter(key: str, label: str, unit: str, *marks: int) -> Column:
    return Column(key, (ACTIVITY, label), unit, averaged(partial(_mean, key)), marks=marks)


def _main_part(scheme: str, code: str, herds: Sequence[Herd], context: Context, own: list[Column]) -> Part:
    def implied(line: Line) -> Figure:
        return ratio(line.facts.sum(), line.data.population, KG_PER_GG)

    columns = [
        population_column(2),
        *own,
        Column("ief_CH4", (IMPLIED, "CH4"), _("kg CH4/head/yr"), implied),
        Column("CH4", (EMISSIONS, "CH4"), MASS[scheme], lambda line: line.facts.sum()),
    ]
    listing = Listing(context, scheme, code, herds, cattle_marks=(1,))
    return Part(columns, [*listing.lines(), listing.total()])


def _per_animal(herd: Herd, key: str) -> Figure:
    """A figure of the herd's row, or the mean of those of its territories."""
    rows = herd.of(METHANE)
    return average(rows, key, _counted) if herd.has_territories else summed(rows, key)


def _counted(rows: Rows) -> Values:
    """As a weight. A notation key for the animals says nothing about the figure."""
    return rows["N"].only(rows["N"].is_number)


def _manure_weight(herd: Herd) -> Cells:
    """How much of the herd's manure each row of a system has."""
    if not herd.has_territories:
        return "MS"
    return product("MS", lambda rows: (heads := herd.heads(rows)).only(heads.is_number))


def _allocation(herd: Herd, rows: list[Rows]) -> Figure:
    """The share of the herd's manure in these rows. In years without animals, territories count alike."""
    share = used("MS", "NE_MMS")
    if not herd.has_territories:
        return summed(rows, share)
    places = {name for own in herd.of(MANURE_SYSTEMS) for name in own.result.keys[TERRITORY.key][own.index]}
    population = Animals([herd]).population
    weighted = ratio(summed(rows, product(share, _counted)), population)
    return weighted.where(population.values.amounts > 0, summed(rows, share) / len(places))


def _indicators(herd: Herd) -> list[Line]:
    rows = herd.of(METHANE)
    cells: dict[str, Content] = {key: _per_animal(herd, key) for key in _MEASURED}
    cells["feeding"] = choices(rows, "feeding") or choices(herd.of(TIER_2), "feeding")
    return [Line(herd.code, herd.label, herd.facts, cells=cells, optional=True)]


def _described(herds: Sequence[Herd]) -> list[Herd]:
    """Those that have an indicator in any year."""
    found: set[int] = set()
    for name, keys in ((METHANE, _MEASURED), (TIER_2, ())):
        for rows in Animals(herds).of(name):
            owners = herds[0].livestock.rows(name).rows
            for own in (rows.having_text("feeding"), *map(rows.having, keys)):
                found.update(owners[own.index].tolist())
    return [herd for herd in herds if herd.at in found and herd.is_in(METHANE)]


def _enteric(scheme: str, context: Context) -> list[Part]:
    herds = herds_of(context.facts.under("3.A.1").where(gas="CH4"))
    own = [
        _parameter("GE", _("Average gross energy intake (GE)"), _("MJ/head/day")),
        _parameter("Y_m", _("Average CH4 conversion rate (Ym)"), "%", 3),
    ]
    box = Part(
        [Column(key, label, unit) for key, label, unit in _INDICATORS],
        herd_details(context, _described(herds), _indicators),
        key="tier-2",
        title=_("Additional information, for the animals estimated by Tier 2"),
        stub=_ANIMALS,
    )
    return [_main_part(scheme, "3.A" if scheme == "crt" else "3.A.1", herds, context, own), box]


def _climate_share(climate: str, animals: Animals) -> Figure:
    """Animals that have a share in any climate count in the mean of all three."""

    def share(rows: Rows) -> Values:
        placed = np.logical_or.reduce([rows[name].is_number for name in _CLIMATES])
        own = rows[climate]
        return own.where(own.is_number | ~placed | ~own.is_number.any(0), Values.numbers(0.0))

    return average(animals.of(METHANE), share, "N")


def typical_mass(animals: Animals) -> Figure:
    """That which the nitrogen excretion rests on."""
    return average(animals.of(MANURE_SYSTEMS), used("TAM", "Nex"), "NE_MMS")


def _of_2019(key: str, animals: Animals) -> Figure:
    """A parameter of the 2019 method, whose worksheet has no numbers of animals."""
    weighted, counted = Figure.of(None), Figure.of(None)
    for herd in animals.herds:
        if herd.is_in(MANURE_2019):
            own = average(herd.of(MANURE_2019), used(key, "VS"), _manure_weight(herd))
            population = Animals([herd]).population
            weighted += own.holding(values.combine(np.multiply, own.values, population.values))
            counted += population.only(own.values.is_number)
    return ratio(weighted, counted)


def _mass(animals: Animals) -> Figure:
    return _mean("BW", animals).otherwise(_of_2019("TAM", animals)).otherwise(typical_mass(animals))


def _volatile_solids(animals: Animals) -> Figure:
    return _mean("VS", animals).otherwise(_of_2019("VS", animals) / 365)


def _system_lines(scheme: str, herd: Herd) -> Iterator[Line]:
    """Each system's share of a herd's manure, and its methane conversion factor."""
    groups = {
        g.key: only(herd.of(MANURE_SYSTEMS), "system", g.systems) for g in manure_systems.COLUMNS[scheme]
    }
    shares = {key: _allocation(herd, rows) for key, rows in groups.items()}
    weight, has_territories = _manure_weight(herd), herd.has_territories

    def line(name: str, label: str, cells: dict[str, Figure]) -> Line:
        return Line(f"{herd.code}/{name}", label, herd.facts, level=1, cells=cells, optional=True)

    def factor(rows: Rows) -> Values:
        """A default counts only where Tier 2 uses it."""
        return rows["MCF"].only(rows.has_origin("MCF", Origin.ENTERED) | herd.is_in(TIER_2))

    yield Line(herd.code, herd.label, herd.facts, style="heading")
    yield line("allocation", _("Allocation, all climates"), {k: s * 100 for k, s in shares.items()})
    labels = (_("Allocation, cool"), _("Allocation, temperate"), _("Allocation, warm"))
    for climate, label in zip(_CLIMATES, labels, strict=True):
        there = _climate_share(climate, Animals([herd])) if has_territories else _per_animal(herd, climate)
        if there.values.is_filled.any():
            cells = {key: _part_of(share, there) for key, share in shares.items()}
            yield line(f"allocation-{climate}", label, cells)
    factors: dict[str, tuple[str, Cells]] = {
        "mcf": (_("MCF, all climates"), factor),
        "mcf-cool": (_("MCF, cool"), "MCF_cool"),
        "mcf-temperate": (_("MCF, temperate"), "MCF_temperate"),
        "mcf-warm": (_("MCF, warm"), "MCF_warm"),
    }
    for name, (label, column) in factors.items():
        yield line(name, label, {key: average(rows, column, weight) for key, rows in groups.items()})


def _part_of(share: Figure, percent: Figure) -> Figure:
    """A system that is not used keeps its own notation key."""
    both = values.combine(np.multiply, share.values, percent.values)
    return (share - percent).holding(both.where(share.values.is_number, share.values))


def _manure(scheme: str, context: Context) -> list[Part]:
    herds = herds_of(context.facts.under("3.A.2").where(gas="CH4"))
    own = [
        *(
            Column(
                climate,
                (ACTIVITY, _("Allocation by climate region"), label),
                "%",
                averaged(partial(_climate_share, climate)),
                marks=(3,),
            )
            for climate, label in _CLIMATES.items()
        ),
        Column("mass", (ACTIVITY, _("Typical animal mass (average)")), _("kg/head"), averaged(_mass)),
        Column(
            "VS",
            (ACTIVITY, _("VS daily excretion (average)")),
            _("kg dm/head/day"),
            averaged(_volatile_solids),
            marks=(4,),
        ),
        _parameter("B_o", _("CH4 producing potential, Bo (average)"), "m3 CH4/kg VS", 4),
    ]
    head = _("Manure management systems")
    box = Part(
        [Column(group.key, (head, group.label), "%") for group in manure_systems.COLUMNS[scheme]],
        herd_details(
            context, [herd for herd in herds if herd.is_in(MANURE_SYSTEMS)], partial(_system_lines, scheme)
        ),
        key="systems",
        title=_("Additional information: allocation to systems, and methane conversion factors (MCF)"),
        stub=_ANIMALS,
    )
    return [_main_part(scheme, "3.B" if scheme == "crt" else "3.A.2", herds, context, own), box]


_POPULATION: Final = _("The same numbers of animals serve every table. Averages are weighted by them.")
_ENTERIC_NOTES: Final = (
    OPTIONS_NOTE,
    _POPULATION,
    _("Ym is the part of the feed's energy that becomes CH4."),
)
_MANURE_NOTES: Final = (
    OPTIONS_NOTE,
    _POPULATION,
    _(
        "By mean annual temperature: cool is below 15 °C, temperate 15 to 25 °C, and warm above 25 °C. "
        "The additional information spreads every system over the climates as the animals are."
    ),
    _("VS: volatile solids, as dry matter (dm). Bo: the most CH4 that the manure can give."),
)
_ENTERIC: Final = (_("Enteric fermentation"), _enteric, _ENTERIC_NOTES, (METHANE, TIER_2, "direct"))
_MANURE: Final = (_("CH4 emissions from manure management"), _manure, _MANURE_NOTES, LIVESTOCK)
TABLES = [
    Table(
        name,
        printed,
        title,
        partial(parts, name.partition("-")[0]),
        order=order,
        reads=reads,
        footnotes=notes,
    )
    for name, printed, order, (title, parts, notes, reads) in (
        ("afolu-3-I-A.1", _("Table 3(I)A.1"), 11, _ENTERIC),
        ("afolu-3-I-A.2a", _("Table 3(I)A.2(a)"), 12, _MANURE),
        ("crt-3.A", _("Table 3.A"), 11, _ENTERIC),
        ("crt-3.Ba", _("Table 3.B(a)"), 12, _MANURE),
    )
]
