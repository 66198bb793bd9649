"""Emissions by territory, which add up to the nation's. They are in none of the UNFCCC's formats."""

from collections.abc import Iterator
from typing import Final

from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Details, Line, Part, Table
from reporting.tables.printed_rows import SECTORS
from reporting.tables.selection import Selection
from worksheets.annotations import TERRITORY, UNALLOCATED
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.ordering import natural
from worksheets.sectors import AGRICULTURE, LULUCF
from worksheets.territories import TERRITORIES

_UNIT: Final = _("Gg CO2e")
_TOTAL: Final = "total"
_CATEGORIES: Final = [row for row in SECTORS["crt"] if row.code[0] in "34"]
_FOOTNOTES: Final = (
    _(
        "What is entered for the nation alone, what the territories leave of a national figure, and land "
        "whose stratum names no territory."
    ),
    _("Agriculture and LULUCF are the sectors 3 and 4 of the common reporting tables (CRT)."),
)


def _names(context: Context, facts: Selection) -> dict[str, str]:
    """By territory: the listed ones in their order, and then any others."""
    names = {}
    if listing := context.results.get(TERRITORIES):
        for row, territory in enumerate(listing.keys[TERRITORY.key]):
            given = (listing.text("name", row, year) for year in reversed(listing.years))
            names[territory] = next(filter(None, given), territory)
    others = sorted(set(facts.names(TERRITORY.key)) - {"", *names}, key=natural)
    return names | {territory: territory for territory in others}


def _lines(context: Context) -> list[Line]:
    facts = context.facts.where(crt_sector=(AGRICULTURE, LULUCF))
    own = {territory: part for (territory,), part in facts.split(TERRITORY.key)}
    return [
        *(Line(code, name, own.get(code, context.nothing)) for code, name in _names(context, facts).items()),
        Line(UNALLOCATED, gettext("Unallocated"), own.get("", context.nothing), marks=(1,)),
        Line(_TOTAL, gettext("Total"), facts, style="total"),
    ]


def _by_sector(context: Context) -> list[Part]:
    def sector(key: str, head: str) -> Column:
        return Column(key, head, _UNIT, lambda line: line.facts.where(crt_sector=key).co2e(), marks=(2,))

    columns = [
        sector(AGRICULTURE, _("Agriculture")),
        sector(LULUCF, _("LULUCF")),
        Column(_TOTAL, _("Total"), _UNIT, lambda line: line.facts.co2e()),
    ]
    return [Part(columns, _lines(context), stub=_("Territory"), notes=[context.gwp_note])]


def _by_category(context: Context) -> list[Part]:
    wholes = _lines(context)

    def make(_details: Details, at: int) -> Iterator[Line]:
        whole = wholes[at]
        yield Line(whole.code, whole.label, whole.facts, style="total", marks=whole.marks)
        for row in _CATEGORIES:
            if facts := whole.facts.under(row.code, "crt"):
                level = row.code.count(".") + 1
                yield Line(f"{whole.code}/{row.code}", f"{row.code} {row.label}", facts, level=level)

    def column(year: int) -> Column:
        return Column(str(year), str(year), _UNIT, lambda line: context.in_year(line.facts.co2e(), year))

    lines = [Details("", "", context.nothing, labels=[str(whole.label) for whole in wholes], make=make)]
    columns = list(map(column, context.years))
    return [Part(columns, lines, stub=_("Territory and category"), notes=[context.gwp_note])]


TABLES = [
    Table(
        TERRITORIES,
        _("Territories"),
        _("Emissions and removals by territory"),
        _by_sector,
        reads=EVERY_WORKSHEET,
        footnotes=_FOOTNOTES,
        codes=TERRITORIES,
    ),
    Table(
        "territories-by-category",
        _("Territories in detail"),
        _("Emissions and removals by territory, category and year"),
        _by_category,
        reads=EVERY_WORKSHEET,
        all_years=True,
        footnotes=_FOOTNOTES,
        codes=TERRITORIES,
    ),
]
