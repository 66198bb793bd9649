"""The printed rows with their facts. A line's `shaded` holds the gases that the form shades in its row."""

from collections.abc import Iterable, Iterator
from typing import Final

from reporting.tables.context import Context
from reporting.tables.declaration import Line
from reporting.tables.figures import Figure
from reporting.tables.gas_groups import MEMBERS
from reporting.tables.layouts.afolu_3 import DETAILED_ROWS, category_line
from reporting.tables.printed_rows import (
    INDIRECT_CO2,
    LATER_MEMO_ITEMS,
    MEMO_ITEMS,
    SECTORS,
    Row,
)
from reporting.tables.selection import Selection
from worksheets.gases import MAIN_GASES, PRECURSORS
from worksheets.i18n import gettext_lazy as _

WITH, WITHOUT = "total-with-lulucf", "total-without-lulucf"
UNALLOCATED: Final = "/unallocated"
_GASES: Final = frozenset((*MEMBERS, *PRECURSORS))
_TOTALS: Final = {
    WITH: _("Total CO2 equivalent emissions with LULUCF"),
    WITHOUT: _("Total CO2 equivalent emissions without LULUCF"),
}
_WITH_INDIRECT: Final = {
    WITHOUT: _("Total CO2 equivalent emissions, including indirect CO2, without LULUCF"),
    WITH: _("Total CO2 equivalent emissions, including indirect CO2, with LULUCF"),
}


def sector_lines(scheme: str, context: Context) -> list[Line]:
    """Every category. What was entered for a parent as a whole has a line after its children."""
    printed = [_printed(scheme, context, row) for row in _rows(scheme)]
    lines: list[Line] = []
    open_parents: list[tuple[Line, list[Line]]] = []
    for line in (*printed, None):
        while open_parents and (line is None or open_parents[-1][0].level >= line.level):
            lines += _unallocated(*open_parents.pop())
        if line is not None:
            if open_parents:
                open_parents[-1][1].append(line)
            open_parents.append((line, []))
            lines.append(line)
    return lines


def _rows(scheme: str) -> list[Row]:
    return SECTORS[scheme] if scheme in SECTORS else [Row(code, "") for code in DETAILED_ROWS]


def _printed(scheme: str, context: Context, row: Row) -> Line:
    if scheme == "afolu":
        line = category_line(context, row.code)
        line.shaded = {*line.shaded, *(set(MEMBERS) - set(MAIN_GASES))}
        return line
    level = row.code.count(".")
    facts = context.facts.under(row.code, scheme)
    return Line(
        row.code, row.label, facts, level=level, style="" if level else "group", shaded=_GASES - {*row.gases}
    )


def _unallocated(parent: Line, children: list[Line]) -> Iterator[Line]:
    if children:
        rest = parent.facts
        for child in children:
            rest -= child.facts
        code, label, level = parent.code + UNALLOCATED, _("Not allocated to a row above"), parent.level + 1
        yield Line(code, label, rest, level=level, style="subdivision", shaded=parent.shaded, optional=True)


def memo_lines(scheme: str, context: Context) -> list[Line]:
    """With their heading. Items that the 2005 form lacks follow its own, if they were entered."""
    later = LATER_MEMO_ITEMS if scheme == "crf" else []
    lines = [
        Line(
            row.code,
            row.label,
            context.facts.where(category=row.memo),
            level=int(row.memo in (("memo-aviation",), ("memo-marine",))),
            style="information",
            shaded=_GASES - {*row.gases},
            optional=any(row is added for added in later),
        )
        for row in (*MEMO_ITEMS[scheme], *later)
    ]
    return [heading(context, "memo", _("Memo items, in no total")), *lines]


def heading(context: Context, code: str, label: str) -> Line:
    return Line(code, label, context.nothing, style="heading")


def in_use(lines: Iterable[Line]) -> list[Line]:
    """Without the added lines that have no facts."""
    return [line for line in lines if line.facts or not line.optional]


def total_line(scheme: str, context: Context, which: str, label: str = "", code: str = "") -> Line:
    """`which` is WITH or WITHOUT, and the line's code unless told."""
    facts = context.facts.national(scheme, lulucf=which == WITH)
    return Line(code or which, label if label != "" else _TOTALS[which], facts, style="total")


def indirect_totals(context: Context) -> list[Line]:
    """The CRT's national totals with indirect CO2. Read them through `reported`."""
    indirect = context.facts.where(category=INDIRECT_CO2)
    lines = [
        total_line("crt", context, w, label, f"{w}-with-indirect") for w, label in _WITH_INDIRECT.items()
    ]
    for line in lines:
        line.facts, line.data = line.facts | indirect, indirect
    return lines


def reported(line: Line, figure: Figure) -> Figure:
    """A total with indirect CO2 exists only in the years that have a figure for it."""
    return figure.only(line.data.co2e().values.is_number) if isinstance(line.data, Selection) else figure
