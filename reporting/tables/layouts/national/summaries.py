"""Summaries 1 and 2: every sector by gas, as mass and in CO2 equivalents."""

from functools import partial
from typing import Final

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Figure
from reporting.tables.gas_groups import gas_notes, group_name, groups_shown, of_group
from reporting.tables.layouts.national.lines import (
    WITH,
    WITHOUT,
    in_use,
    indirect_totals,
    memo_lines,
    reported,
    sector_lines,
    total_line,
)
from worksheets.gases import MIXTURES, PRECURSORS
from worksheets.i18n import gettext_lazy as _

UNITS: Final = {"afolu": "Gg", "crf": "Gg", "crt": "kt"}
SIGNS: Final = _("Net figures: emissions are positive and removals negative.")
MEMO_NOTE: Final = _(
    "Memo items count in no sector and no national total. CO2 from biomass is not added, since wood that is "
    "harvested unsustainably already shows as a loss of carbon in LULUCF."
)
_INDIRECT: Final = _("The totals with indirect CO2 are given for the years that have a figure for it.")


def _co2e(group: str, line: Line) -> Figure:
    return reported(line, (of_group(line.facts, group) if group else line.facts).co2e())


def _mass(gas: str, line: Line) -> Figure:
    return line.facts.gas(gas)


def _body(scheme: str, context: Context) -> list[Line]:
    memo = memo_lines(scheme, context)
    memo[0].marks = (2,)
    return in_use([*sector_lines(scheme, context), *memo])


def _summary_1(context: Context) -> list[Part]:
    def column(gas: str) -> Column:
        if gas in MIXTURES:
            return Column(gas, group_name(gas), "kt CO2e", partial(_co2e, gas))
        return Column(gas, gas, "kt", partial(_mass, gas))

    columns = [column(gas) for gas in (*groups_shown("crt", context), *PRECURSORS)]
    columns[0].head, columns[0].marks = _("Net CO2"), (1,)
    columns.append(Column("total", _("Total GHG"), "kt CO2e", partial(_co2e, ""), marks=(3,)))
    top = total_line("crt", context, WITH, _("Total national emissions and removals"))
    notes = gas_notes("crt", context)
    if context.has_other_sectors and not top.facts.where(gas=PRECURSORS) - context.facts.under("3"):
        notes.append(
            _("The other sectors have no NOx, CO, NMVOC or SOx entered, so those totals are AFOLU alone.")
        )
    return [Part(columns, [top, *_body("crt", context)], notes=notes)]


def _summary_2(scheme: str, context: Context) -> list[Part]:
    unit = f"{UNITS[scheme]} CO2e"
    columns = [Column(g, group_name(g), unit, partial(_co2e, g)) for g in groups_shown(scheme, context)]
    columns[0].marks = (1,)
    columns.append(Column("total", _("Total"), unit, partial(_co2e, "")))
    indirect = indirect_totals(context) if scheme == "crt" else []
    for line in indirect:
        line.marks = (3,)
    lines = [
        total_line(scheme, context, WITH, _("Total (net emissions)"), "total"),
        *_body(scheme, context),
        total_line(scheme, context, WITHOUT),
        total_line(scheme, context, WITH),
        *indirect,
    ]
    return [Part(columns, lines, notes=gas_notes(scheme, context))]


TABLES = [
    Table(
        "crt-summary-1",
        _("Summary 1"),
        _("Summary report for national greenhouse gas inventories"),
        _summary_1,
        order=60,
        national=True,
        footnotes=(SIGNS, MEMO_NOTE, _("Without NOx, CO, NMVOC and SOx.")),
    ),
    *(
        Table(
            f"{scheme}-summary-2",
            _("Summary 2"),
            _("Summary report for CO2 equivalent emissions"),
            partial(_summary_2, scheme),
            order=61,
            national=True,
            footnotes=(SIGNS, MEMO_NOTE, *more),
        )
        for scheme, more in (("crf", ()), ("crt", (_INDIRECT,)))
    ),
]
