"""The series of the Trends page. They are the rows of Table 10, in CO2 equivalents."""

from dataclasses import astuple, dataclass
from typing import Any

from django.utils.translation import gettext as _

from reporting.tables.context import Context
from reporting.tables.declaration import Line
from reporting.tables.gas_groups import MEMBERS, group_name, of_group
from reporting.tables.layouts.national.lines import UNALLOCATED, WITH, WITHOUT, in_use, sector_lines
from reporting.tables.layouts.national.trends import change_since_base
from reporting.tables.selection import Selection
from worksheets.categories import within
from worksheets.packing import pack, unpack
from worksheets.sectors import SCHEMES
from worksheets.values import Value


@dataclass(frozen=True)
class Scope:
    """A total that can be charted, and the categories that make it up."""

    key: str
    label: str
    facts: Selection
    parts: list[Line]


@dataclass(frozen=True)
class Series:
    label: str
    colour: int
    #: For each year. None where it is confidential.
    cells: list[Value | None]
    base: Value
    latest: Value
    change: Value

    def as_json(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "colour": self.colour,
            "amounts": [cell.number if cell else None for cell in self.cells],
            "incomplete": [bool(cell and cell.starred) for cell in self.cells],
        }


@dataclass(frozen=True)
class Trend:
    """What the page shows of one scope."""

    key: str
    label: str
    net: Series
    by_gas: list[Series]
    by_category: list[Series]

    @classmethod
    def of(cls, context: Context, scope: Scope) -> "Trend":
        net = series_of(context, _("Net total"), scope.facts)
        return cls(scope.key, str(scope.label), net, by_gas(context, scope), by_category(context, scope))


def packed_trends(context: Context) -> bytes:
    """Every scope of every scheme, for freezing."""
    return pack(
        {name: [astuple(Trend.of(context, s)) for s in scopes(name, context)] for name in SCHEMES}, {}
    )


def unpacked_trends(blob: bytes | memoryview, scheme: str) -> list[Trend]:
    def series(label: str, colour: int, cells: list[Any], *single: Any) -> Series:
        return Series(label, colour, [cell and Value(*cell) for cell in cells], *(Value(*v) for v in single))

    return [
        Trend(key, label, series(*net), *([series(*one) for one in chart] for chart in charts))
        for key, label, net, *charts in unpack(blob)[0][scheme]
    ]


def scopes(scheme: str, context: Context) -> list[Scope]:
    """The national totals, and each category of the first two levels that has a breakdown and any facts."""
    lines = in_use(sector_lines(scheme, context))
    found = []
    if scheme != "afolu":
        for key, label in (
            (WITH, _("All sectors, with LULUCF")),
            (WITHOUT, _("All sectors, without LULUCF")),
        ):
            facts = context.facts.national(scheme, lulucf=key == WITH)
            found.append(Scope(key, label, facts, [n for n in lines if not n.level and not n.facts - facts]))
    for line in (line for line in lines if line.level < 2 and (line.facts or line.code == "3")):
        below = [n for n in lines if n.level == line.level + 1 and within(_code(n), line.code)]
        if below:
            found.append(Scope(line.code, _name(line), line.facts, below))
    return found


def _code(line: Line) -> str:
    return line.code.removesuffix(UNALLOCATED)


def _name(line: Line) -> str:
    unallocated = line.code.endswith(UNALLOCATED)
    label = _("Not allocated") if unallocated else line.label
    return f"{_code(line)} {label}"


def series_of(context: Context, label: str, facts: Selection, colour: int = 0) -> Series:
    """A chart is made to be handed on, so it leaves out what is confidential."""
    figure = facts.co2e()
    cells = [None if figure.is_secret(at) else figure.value(at) for at in range(len(context.years))]
    shown = (
        context.in_year(figure, context.settings.base_year),
        figure.at(-1),
        change_since_base(context, figure),
    )
    base, latest, change = (Value.of("C") if one.is_secret(0) else one.value(0) for one in shown)
    return Series(str(label), colour, cells, base, latest, change)


def _with_figures(context: Context, parts: list[tuple[str, Selection]]) -> list[Series]:
    return [
        series_of(context, label, facts, colour)
        for colour, (label, facts) in enumerate(parts)
        if (facts.co2e().values.is_number | facts.co2e().values.is_incomplete).any()
    ]


def by_gas(context: Context, scope: Scope) -> list[Series]:
    return _with_figures(context, [(group_name(group), of_group(scope.facts, group)) for group in MEMBERS])


def by_category(context: Context, scope: Scope) -> list[Series]:
    return _with_figures(context, [(_name(line), line.facts) for line in scope.parts])
