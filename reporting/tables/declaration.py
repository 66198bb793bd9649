"""How a table is declared: lines pick facts, and columns say what to show of them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Final, Literal

from reporting.tables.context import Context
from reporting.tables.figures import Content
from reporting.tables.selection import Selection
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _

#: `total` and `group` are bold; a `heading` has no cells; `information` is in no total.
Style = Literal["", "total", "group", "heading", "information", "subdivision"]

FORMATS: Final = {
    "afolu": _("AFOLU tables (IPCC 2006 categories)"),
    "crf": _("Common reporting format of 2005 (CRF)"),
    "crt": _("Common reporting tables (CRT)"),
    "other": _("Further tables"),
}


@dataclass(eq=False)
class Line:
    #: In the table's scheme. A subdivision adds "/" and its name.
    code: str
    label: str
    facts: Selection
    _kw: KW_ONLY
    #: How far it is indented.
    level: int = 0
    style: Style = ""
    #: The keys of the columns that the form shades. A number there is still shown, with a note.
    shaded: Collection[str] = ()
    #: By column key, what replaces the column's own cell. `SHADED` here shades for good.
    cells: Mapping[str, Content] = field(default_factory=dict)
    #: The numbers of its footnotes, counted from 1.
    marks: Sequence[int] = ()
    #: It is left out of the years in which all its cells are empty.
    optional: bool = False
    #: Whatever else the columns need.
    data: Any = None


@dataclass(eq=False)
class Details(Line):
    """Stands for lines that the data add, such as subdivisions. Of thousands, a page makes only a few."""

    _kw: KW_ONLY
    #: For each detail, the label of its first line.
    labels: Sequence[str]
    #: Given these details and the position of one, its lines.
    make: Callable[["Details", int], Iterable[Line]]
    #: The positions of those that may have an emission and no activity data. Every page makes them, since
    #: they skew the implied factors of its totals.
    unmeasured: Callable[[], Iterable[int]] | None = None

    def line(self, code: str, label: str, facts: Selection, **own: Any) -> Line:
        """With the options that these details have, unless it has its own."""
        usual = {name: getattr(self, name) for name in ("level", "style", "shaded", "optional", "data")}
        return Line(code, label, facts, **usual | own)


@dataclass(eq=False)
class Column:
    #: Its name in CSV and JSON.
    key: str
    #: One head, or several from the top down. Neighbours share the heads that they have in common.
    head: str | tuple[str, ...]
    unit: str = ""
    #: By default empty, unless the line gives the cell.
    cell: Callable[[Line], Content] | None = None
    _kw: KW_ONLY
    marks: Sequence[int] = ()
    #: For display only. Small numbers get more.
    decimals: int = 2


@dataclass(eq=False)
class Part:
    """One grid. The first is the table itself; others are its further sheets and boxes."""

    columns: Sequence[Column]
    lines: Iterable[Line]
    _kw: KW_ONLY
    #: Further parts need both. In CSV their codes start with "KEY:".
    key: str = ""
    title: str = ""
    #: The head above the labels.
    stub: str = _("Greenhouse gas source and sink categories")
    #: Remarks that depend on the data.
    notes: Sequence[str] = ()
    #: A line's cells by column key, where they are worked out together. The line's own `cells` come first.
    cells: Callable[[Line], Mapping[str, Content]] | None = None


@dataclass(eq=False)
class Table:
    id: str
    #: As printed, such as "Table 3(II)B.1". It also names the table's sheet in a workbook.
    name: str
    title: str
    parts: Callable[[Context], Iterable[Part]]
    _kw: KW_ONLY
    #: Its place among the tables of its format, lowest first. Ties go by id.
    order: float = 50
    #: The worksheets whose rows it needs: for subcategories, strata, other keys, columns and texts.
    #: The facts of all other worksheets come as grouped totals.
    reads: Collection[str] = ()
    #: One table over all years, whose cells are single values (`context.in_year`), instead of one per year.
    all_years: bool = False
    #: It wants `context.previous`, which is None where there is no previous submission.
    compares: bool = False
    #: It has national totals, so it says when they are AFOLU alone.
    national: bool = False
    footnotes: Sequence[str] = ()
    #: The format whose codes its rows have, if its id does not say.
    codes: str = ""

    @property
    def format(self) -> str:
        prefix = self.id.partition("-")[0]
        return prefix if prefix in FORMATS else "other"

    @property
    def scheme(self) -> str:
        """Whose codes its rows have, in words."""
        named = {"crf": gettext("CRF 2005"), "crt": gettext("CRT"), "territories": gettext("Territory")}
        return named.get(
            self.codes or self.format, "IPCC 1996" if self.id.startswith("ipcc1996") else "IPCC 2006"
        )


def gas_columns(gases: Iterable[str], unit: str = "Gg", **heads: str) -> list[Column]:
    """A column for the mass of each gas, headed by its formula unless `heads` has another."""

    def column(gas: str) -> Column:
        return Column(gas, heads.get(gas, gas), unit, lambda line: line.facts.gas(gas))

    return [column(gas) for gas in gases]


def named_below(
    parent: Line,
    named: Mapping[str, str],
    held: Callable[[str], tuple[Selection, Any]],
    unmeasured: Callable[[], Iterable[str]],
) -> Details:
    """A line's subdivisions, from the end of each code and its label. `held` gives one's facts and data."""
    code, names, unnamed = parent.code, list(named), gettext("Not subdivided")
    labels = [label or unnamed for label in named.values()]

    def make(details: Details, at: int) -> list[Line]:
        facts, data = held(names[at])
        own = {} if data is None else {"data": data}
        return [details.line(f"{code}/{names[at]}", labels[at], facts, **own)]

    def positions() -> list[int]:
        found = set(unmeasured())
        return [at for at, name in enumerate(names) if name in found]

    return Details(
        code,
        "",
        parent.facts,
        level=parent.level + 1,
        style="subdivision",
        shaded=parent.shaded,
        optional=True,
        labels=labels,
        make=make,
        unmeasured=positions,
    )


def subdivisions(parent: Line, by: Sequence[str] = ("subcategory", "stratum")) -> list[Line]:
    """The details for the names among a line's facts; none if no fact has one."""

    def by_name(whole: Selection) -> dict[str, Selection]:
        found: dict[str, Selection] = {}
        for names, facts in whole.split(*by):
            name = ", ".join(filter(None, names))
            found[name] = found[name] | facts if name in found else facts
        return found

    named = by_name(parent.facts)
    if not any(named):
        return []
    labels = {name: name for name in named}
    return [
        named_below(parent, labels, lambda n: (named[n], None), lambda: by_name(parent.facts.unmeasured()))
    ]
