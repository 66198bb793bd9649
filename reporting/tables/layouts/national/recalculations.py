"""Table 8(a), which the CRT calls Table 8: a year's figures against those of the previous submission."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Final

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Line, Part, Style, Table
from reporting.tables.figures import BLANK, SHADED, Content, Figure, ratio
from reporting.tables.gas_groups import gas_notes, groups_shown, of_group
from reporting.tables.layouts.national.lines import (
    UNALLOCATED,
    WITH,
    WITHOUT,
    memo_lines,
    sector_lines,
    total_line,
)
from reporting.tables.layouts.national.summaries import MEMO_NOTE, SIGNS, UNITS
from reporting.tables.printed_rows import FLUORINATED_ROWS, LULUCF_CODES
from reporting.tables.selection import Selection
from worksheets.categories import within
from worksheets.gases import FLUORINATED, MIXTURES
from worksheets.i18n import fill, gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.sectors import LULUCF
from worksheets.years import year_ranges

ALL_GASES: Final = "all"
_AFOLU_LULUCF: Final = ("3.B", "3.C.2", "3.C.3", "3.D")
_FOOTNOTES: Final = (
    _("A notation key or an empty cell on one side counts as 0."),
    _("100 × (latest − previous) / previous. It is empty where the previous figure is 0, a key or missing."),
    _(
        "100 × (latest − previous) / the latest submission's national total of all gases, in CO2e. "
        "LULUCF has no impact on the total without it."
    ),
    SIGNS,
)
_MIXED_ROWS: Final = _(
    "In a row with both Agriculture and LULUCF, the impact without LULUCF is that of its Agriculture part."
)


def _listed(scheme: str, context: Context, groups: list[str]) -> Iterator[tuple[str, Line]]:
    """Every gas with every row that it could have. Both submissions give the same list."""
    sectors = sector_lines(scheme, context)
    rows = sectors
    if scheme != "afolu":
        top = total_line(scheme, context, WITH, _("Total national emissions and removals"))
        rows = [top, *sectors, *memo_lines(scheme, context)[1:]]
    for group in groups:
        own = _fluorinated_rows(scheme, context, rows) if group in FLUORINATED and scheme != "afolu" else rows
        for line in own:
            optional = line.optional or group in line.shaded or group == "GHG-mix"
            yield group, replace(line, facts=of_group(line.facts, group), optional=optional, shaded=())
    if scheme == "afolu":
        yield from ((ALL_GASES, replace(line, shaded=())) for line in sectors)
    yield from ((ALL_GASES, total_line(scheme, context, which)) for which in (WITH, WITHOUT))


def _fluorinated_rows(scheme: str, context: Context, rows: list[Line]) -> list[Line]:
    """The form's own short list, and after it any other row that holds what these leave."""
    own = [
        Line(row.code, row.label, context.facts.under(row.code, scheme), level=1)
        for row in FLUORINATED_ROWS[scheme]
    ]
    rest = context.facts
    for line in own:
        rest -= line.facts
    further = []
    for line in reversed(rows[1:]):
        if not line.code.endswith(UNALLOCATED):
            label = fill(_("%(name)s, not in a row above"), name=line.label)
            style: Style = "information" if line.style == "information" else ""
            facts = line.facts - (line.facts - rest)
            further.append(Line(line.code, label, facts, level=1, style=style, optional=True))
            rest -= facts
    return [replace(rows[0], label=_("Total actual emissions")), *own, *reversed(further)]


class _Comparison:
    def __init__(self, scheme: str, context: Context) -> None:
        self.scheme, self.context = scheme, context
        self.total_with = context.facts.national(scheme).co2e()
        self.total_without = context.facts.national(scheme, lulucf=False).co2e()

    def lines(self) -> Iterator[Line]:
        scheme, context = self.scheme, self.context
        groups = groups_shown(scheme, context)
        latest = list(_listed(scheme, context, groups))
        before = list(_listed(scheme, context.previous, groups)) if context.previous else None
        for at, (gas, line) in enumerate(latest):
            old = before[at][1].facts if before else context.nothing
            if not line.optional or _counts(line.facts) or _counts(old):
                yield replace(line, cells=self._cells(gas, line, old))

    def _difference(self, new: Selection, old: Selection) -> Figure:
        """Empty in the years that the previous submission lacks, and between two keys."""
        if self.context.previous is None or not (new or old):
            return BLANK
        return _figures_only(new.co2e() - old.co2e()).only(self.context.previous.covers)

    def _cells(self, gas: str, line: Line, old: Selection) -> dict[str, Content]:
        difference = outside = self._difference(line.facts, old)
        if self.scheme == "afolu":
            is_lulucf = any(within(line.code.removesuffix(UNALLOCATED), code) for code in _AFOLU_LULUCF)
            outside = self._difference(*(side.without(afolu_sector=LULUCF) for side in (line.facts, old)))
        else:
            is_lulucf = within(line.code.removesuffix(UNALLOCATED), LULUCF_CODES[self.scheme])
        no_impact = is_lulucf or (gas, line.code) == (ALL_GASES, WITH)
        return {
            "gas": gas,
            "previous": old.co2e().hidden_with(line.facts.co2e()),
            "latest": line.facts.co2e(),
            "difference": difference,
            "percent": _percent(difference, old.co2e()),
            "impact_without_lulucf": SHADED if no_impact else _percent(outside, self.total_without),
            "impact_with_lulucf": _percent(difference, self.total_with),
        }


def _counts(facts: Selection) -> bool:
    """Keys and zeros alone do not add a line that the form lacks or shades."""
    series = facts.co2e().values
    return bool(series.amounts.any() or series.is_incomplete.any())


def _figures_only(figure: Figure) -> Figure:
    return figure if figure is BLANK else figure.only(figure.values.is_number | figure.values.is_incomplete)


def _percent(part: Figure, whole: Figure) -> Figure:
    return _figures_only(ratio(part, whole, 100))


def missing_years_notes(context: Context) -> list[str]:
    if context.previous is None or context.previous.covers.all():
        return []
    lacking = [year for year in context.years if year not in context.previous.settings.years]
    said = gettext("The previous submission lacks %(years)s, so nothing is compared there.")
    return [said % {"years": year_ranges(lacking)}]


def _notes(scheme: str, context: Context) -> Iterator[str]:
    yield from missing_years_notes(context)
    yield from gas_notes(scheme, context)
    if (previous := context.previous) is None:
        return
    if previous.settings.gwp != context.gwp:
        said = gettext("The previous submission used %(old)s. Its gases are converted here with %(new)s.")
        yield said % {"old": previous.settings.gwp, "new": context.gwp}
        if previous.facts.where(gas=tuple(MIXTURES)):
            yield gettext(
                "Its mixtures cannot be converted, and stay in the CO2e in which they were entered."
            )
    if previous.has_other_sectors != context.has_other_sectors:
        yield gettext("Only one of the two submissions has the other sectors, which shows in the totals.")


def _parts(scheme: str, context: Context) -> list[Part]:
    unit, impact = f"{UNITS[scheme]} CO2e", _("Impact of recalculation on total emissions")
    columns = [
        Column("gas", _("Gas")),
        Column("previous", _("Previous submission"), unit),
        Column("latest", _("Latest submission"), unit),
        Column("difference", _("Difference"), unit, marks=(1,)),
        Column("percent", _("Difference"), "%", marks=(2,)),
        Column("impact_without_lulucf", (impact, _("without LULUCF")), "%", marks=(3,)),
        Column("impact_with_lulucf", (impact, _("with LULUCF")), "%", marks=(3,)),
    ]
    return [Part(columns, _Comparison(scheme, context).lines(), notes=list(_notes(scheme, context)))]


TABLES = [
    Table(
        name,
        printed,
        _("Recalculation: recalculated data"),
        partial(_parts, name.partition("-")[0]),
        order=70,
        compares=True,
        national=True,
        footnotes=(*_FOOTNOTES, last),
    )
    for name, printed, last in (
        ("afolu-8a", _("Table 8(a)"), _MIXED_ROWS),
        ("crf-8a", _("Table 8(a)"), MEMO_NOTE),
        ("crt-8", _("Table 8"), MEMO_NOTE),
    )
]
