"""N2O from manure management: Table 3(I)A.2(b), in both of its drafts, and CRT 3.B(b)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Final

from reporting.tables.context import Context
from reporting.tables.conversions import KG_N_PER_GG_N2O, KG_PER_GG
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import SHADED, Content, Figure, ratio
from reporting.tables.layouts.agriculture import manure_systems
from reporting.tables.layouts.agriculture.herds import (
    LIVESTOCK,
    OPTIONS_NOTE,
    Animals,
    Listing,
    averaged,
    herds_of,
    population_column,
)
from reporting.tables.layouts.agriculture.inputs import average, only, product, summed, used
from reporting.tables.layouts.agriculture.livestock_methane import typical_mass
from reporting.tables.layouts.agriculture.manure_systems import MANAGED, Group
from reporting.tables.layouts.agriculture.outline import ACTIVITY, EMISSIONS, IMPLIED, shading
from reporting.tables.selection import Selection
from worksheets.categories import SPECIES_CODES, SPECIES_NAMES
from worksheets.herds import MANURE_SYSTEMS, UNMANAGED
from worksheets.i18n import gettext_lazy as _

_KG_N: Final = _("kg N/yr")
_PER_KG_N: Final = "kg N2O-N/kg N"
_BY_SYSTEM: Final = _("Nitrogen excretion per manure management system")
_PATHWAYS: Final = {"deposition": _("Atmospheric deposition"), "leaching": _("Leaching and run-off")}
_MARKS: Final = {"pasture": (2,), "burned-for-fuel": (3,)}
_NAMED: Final = ("dairy-cows", "other-cattle", "sheep", "swine", "poultry", "buffalo", "horses")


def _nitrogen(animals: Animals, systems: Sequence[str]) -> Figure:
    return summed(only(animals.of(MANURE_SYSTEMS), "system", systems), "NE_MMS")


def _entered(facts: Selection) -> Figure:
    """The N of the figures in `direct`, which name no system."""
    return facts.where(worksheet="direct").activity("kg N")


def _excreted(line: Line) -> Figure:
    return summed(line.data.of(MANURE_SYSTEMS), "NE_MMS") + _entered(line.facts)


def _excretion_rate(animals: Animals) -> Figure:
    rows = animals.of(MANURE_SYSTEMS)
    given = average(rows, used("Nex", "NE_MMS"), product("N", "MS"))
    return given.otherwise(ratio(summed(rows, "NE_MMS"), animals.population))


def _per_head(line: Line) -> Figure:
    return ratio(line.facts.sum(), line.data.population, KG_PER_GG)


def _per_nitrogen(line: Line) -> Figure:
    return ratio(line.facts.sum(), _nitrogen(line.data, MANAGED) + _entered(line.facts), KG_N_PER_GG_N2O)


def _system_factor(facts: Selection, animals: Animals, group: Group) -> Figure:
    emitted = facts.where(system=group.systems).sum()
    return ratio(emitted, _nitrogen(animals, group.systems), KG_N_PER_GG_N2O)


def _system_column(group: Group) -> Column:
    return Column(
        group.key,
        (ACTIVITY, _BY_SYSTEM, group.label),
        _KG_N,
        lambda line: _nitrogen(line.data, group.systems),
        marks=_MARKS.get(group.key, ()),
    )


def _listing(context: Context, scheme: str, code: str) -> Listing:
    herds = herds_of(context.facts.under("3.A.2").where(gas="N2O"), MANURE_SYSTEMS)
    return Listing(context, scheme, code, herds, cattle_marks=(1,))


def _rate_column() -> Column:
    head = (ACTIVITY, _("Nitrogen excretion rate"))
    return Column("Nex", head, _("kg N/head/yr"), averaged(_excretion_rate))


def _by_system(context: Context, everything: Line) -> Part:
    """The second draft: systems down, animals across."""
    kinds: dict[str, Sequence[str]] = {name: (name,) for name in _NAMED}
    kinds["other-animals"] = [name for name in SPECIES_CODES if name not in _NAMED]
    animals = {
        key: Animals([herd for herd in everything.data.herds if herd.species in species])
        for key, species in kinds.items()
    }
    columns = [Column(key, (_BY_SYSTEM, SPECIES_NAMES.get(key, _("Other"))), _KG_N) for key in animals]
    columns += [
        Column("ief_N2O", (IMPLIED, _("Per system")), _PER_KG_N, decimals=4),
        Column("N2O", (EMISSIONS, "N2O"), "Gg", lambda line: line.facts.sum()),
    ]

    def lines() -> Iterator[Line]:
        unused = shading("ief_N2O", "N2O")
        rates = {key: _excretion_rate(own) for key, own in animals.items()}
        yield Line("Nex", _("Excretion rate (kg N/head/yr)"), context.nothing, cells={**rates, **unused})
        for group in manure_systems.DETAILED:
            cells: dict[str, Content] = {key: _nitrogen(own, group.systems) for key, own in animals.items()}
            cells["ief_N2O"] = _system_factor(everything.facts, everything.data, group)
            cells |= unused if group.key in UNMANAGED else {}
            facts = everything.facts.where(system=group.systems)
            yield Line(group.key, group.label, facts, cells=cells, marks=_MARKS.get(group.key, ()))
        yield Line("no-system", _("System not given"), everything.facts.where(system=""), optional=True)
        sums = {key: summed(own.of(MANURE_SYSTEMS), "NE_MMS") for key, own in animals.items()}
        sums["ief_N2O"] = _per_nitrogen(everything)
        yield Line("total", _("Total"), everything.facts, style="total", cells=sums)

    return Part(columns, lines(), key="systems", title=_("By system"), stub=_("Manure management system"))


def _afolu(context: Context) -> list[Part]:
    listing = _listing(context, "afolu", "3.A.2")
    columns = [
        population_column(4),
        _rate_column(),
        *map(_system_column, manure_systems.COLUMNS["afolu"]),
        Column(
            "ief_head", (IMPLIED, _("Per animal")), _("kg N2O-N/head/yr"), lambda n: _per_head(n) * 28 / 44
        ),
        Column("ief_N2O", (IMPLIED, _("Per kg of N managed")), _PER_KG_N, _per_nitrogen, decimals=4),
        Column("N2O", (EMISSIONS, "N2O"), "Gg", lambda line: line.facts.sum(), marks=(5,)),
    ]
    everything = replace(listing.total(), label=_("Total per system"))
    lines = [*listing.lines(apart=("sheep", "swine", "poultry")), everything]
    return [Part(columns, lines), _by_system(context, everything)]


def _indirect(facts: Selection) -> dict[str, Content]:
    cells: dict[str, Content] = {"N2O_indirect": facts.sum()}
    for pathway in _PATHWAYS:
        own = facts.where(pathway=pathway)
        lost = own.activity("kg N")
        cells[f"N_{pathway}"], cells[f"N2O_{pathway}"] = lost, own.sum()
        cells[f"ief_{pathway}"] = ratio(own.sum(), lost, KG_N_PER_GG_N2O)
    return cells


def _crt_columns() -> list[Column]:
    def shaded(key: str, head: tuple[str, ...], unit: str, decimals: int = 2, *marks: int) -> Column:
        return Column(key, head, unit, lambda _line: SHADED, decimals=decimals, marks=marks)

    direct, indirect = _("Direct"), _("Indirect")
    return [
        population_column(4),
        _rate_column(),
        Column("mass", (ACTIVITY, _("Typical animal mass (average)")), _("kg/head"), averaged(typical_mass)),
        *map(_system_column, manure_systems.COLUMNS["crt"]),
        Column("N_excreted", (ACTIVITY, _("Total N excreted")), _KG_N, _excreted),
        shaded("N_deposition", (ACTIVITY, _("Total N volatilised")), _KG_N, 2, 2),
        shaded("N_leaching", (ACTIVITY, _("N lost through leaching and run-off")), _KG_N),
        Column("ief_head", (IMPLIED, direct), _("kg N2O/head/yr"), _per_head, decimals=4, marks=(6,)),
        *(shaded(f"ief_{key}", (IMPLIED, indirect, head), _PER_KG_N, 4) for key, head in _PATHWAYS.items()),
        Column("N2O", (EMISSIONS, direct), "kt N2O", lambda line: line.facts.sum()),
        *(shaded(f"N2O_{key}", (EMISSIONS, indirect, head), "kt N2O") for key, head in _PATHWAYS.items()),
        shaded("N2O_indirect", (EMISSIONS, indirect, _("Total")), "kt N2O", 2, 5),
    ]


def _crt(context: Context) -> list[Part]:
    listing, columns = _listing(context, "crt", "3.B"), _crt_columns()
    everything = listing.total()
    facts, animals = everything.facts, everything.data
    groups = [group for group in manure_systems.COLUMNS["crt"] if group.key not in UNMANAGED]
    handled = {group.key: _nitrogen(animals, group.systems) for group in groups}
    factors = {group.key: _system_factor(facts, animals, group) for group in groups}
    emitted = {group.key: facts.where(system=group.systems).sum() for group in groups}
    emitted |= {"ief_head": _per_nitrogen(everything) * 44 / 28, "N2O": facts.sum()}
    indirect = context.facts.under("3.C.6").where(gas="N2O")
    unused = shading(*(column.key for column in columns))
    last = [
        Line("3.B.5", _("Indirect N2O emissions"), indirect, cells=unused | _indirect(indirect)),
        Line("handled", _("Total N handled per system (kg N/yr)"), facts, cells=unused | handled),
        Line(
            "ief", _("Implied factor for direct N2O (kg N2O-N/kg N handled)"), facts, cells=unused | factors
        ),
        Line(
            "3.B", _("Direct N2O emissions per system (kt N2O)"), facts, cells=unused | emitted, style="total"
        ),
    ]
    return [Part(columns, [*listing.lines(), *last])]


_NOTES: Final = (
    OPTIONS_NOTE,
    _("N left on pasture emits under managed soils, directly and indirectly, and not here."),
    _("Burning dung belongs to Energy if it is a fuel, and otherwise to Waste."),
    _("Each animal counts once, however many systems take its manure."),
)
_TITLE: Final = _("N2O emissions from manure management")
TABLES = [
    Table(
        "afolu-3-I-A.2b",
        _("Table 3(I)A.2(b)"),
        _TITLE,
        _afolu,
        order=13,
        reads=LIVESTOCK,
        footnotes=(*_NOTES, _("Direct emissions. The indirect ones are in Table 3(I)C.4-6.")),
    ),
    Table(
        "crt-3.Bb",
        _("Table 3.B(b)"),
        _TITLE,
        _crt,
        order=13,
        reads=LIVESTOCK,
        footnotes=(
            *_NOTES,
            _("Not on the form. It includes any figure entered without a pathway."),
            _("In the last row, kg N2O per kg of N handled."),
        ),
    ),
]
