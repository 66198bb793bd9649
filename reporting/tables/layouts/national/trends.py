"""Table 10: every year side by side, and the change since the base year."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Final

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import BLANK, Figure, ratio
from reporting.tables.gas_groups import (
    MEMBERS,
    gas_notes,
    group_name,
    groups_shown,
    of_group,
)
from reporting.tables.layouts.national.lines import (
    WITH,
    WITHOUT,
    heading,
    in_use,
    indirect_totals,
    memo_lines,
    reported,
    sector_lines,
    total_line,
)
from reporting.tables.layouts.national.summaries import MEMO_NOTE, SIGNS, UNITS
from reporting.tables.printed_rows import SECTORS
from reporting.tables.selection import Selection
from reporting.unlike_years import unlike_base
from worksheets.gases import FLUORINATED, GASES, MAIN_GASES
from worksheets.i18n import fill, gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.ordering import natural

CHANGE_NOTE: Final = _(
    "Change = 100 × (latest year − base year) / base year, also where the base is a removal: a sink that "
    "grows then shows a positive change. It needs a number in both years, and a base other than 0."
)
_BASE_NOTE: Final = _("The base year is chosen in the submission's settings.")
#: The species that the 2005 form prints, in its order.
_CRF_SPECIES: Final = {
    "HFCs": [
        f"HFC-{name}"
        for name in (
            *("23", "32", "41", "43-10mee", "125", "134", "134a"),
            *("152a", "143", "143a", "227ea", "236fa", "245ca"),
        )
    ],
    "PFCs": ["CF4", "C2F6", "C3F8", "C4F10", "c-C4F8", "C5F12", "C6F14"],
}
#: In the order that each format prints them.
_TOTALS: Final = {"afolu": (WITH, WITHOUT), "crf": (WITH, WITHOUT), "crt": (WITHOUT, WITH)}
_GAS_TOTALS: Final = {
    WITH: _("%(gas)s emissions with LULUCF"),
    WITHOUT: _("%(gas)s emissions without LULUCF"),
}
_SHORT_TOTALS: Final = {WITH: _("Total (with LULUCF)"), WITHOUT: _("Total (without LULUCF)")}
_F_GASES: Final = [gas for group in FLUORINATED for gas in MEMBERS[group]]
Lines = Callable[[str, Context], Iterable[Line]]


def change_since_base(context: Context, series: Figure) -> Figure:
    """From the base year to the latest, in per cent."""
    base, latest = context.in_year(series, context.settings.base_year), series.at(-1)
    if not (base.values.is_number & latest.values.is_number).all():
        return BLANK
    return ratio(latest - base, base, 100)


def base_year_notes(context: Context, facts: Selection) -> list[str]:
    """Why the change of these facts since the base year is missing, or may mislead."""
    base = context.settings.base_year
    if base in context.years:
        categories = context.texts("category", facts.index)
        unlike = unlike_base(categories.tolist(), context.co2e[facts.index], context.years, base)[:, -1]
        said = gettext(
            "The change compares unlike totals. These IPCC 2006 categories are blank in %(base)s or in "
            "%(year)s, and have a figure in the other: %(codes)s."
        )
        codes = ", ".join(sorted(set(categories[unlike]), key=natural))
        return [said % {"base": base, "year": context.years[-1], "codes": codes}] if codes else []
    said = gettext(
        "The base year, %(year)s, is not among the inventory's years, so there is no change to show. "
        "Add that year, or choose another base year, in the settings."
    )
    return [said % {"year": base}]


def _co2e(line: Line) -> Line:
    """A line of these tables holds its whole time series as its `data`."""
    return replace(line, data=reported(line, line.facts.co2e()), shaded=())


def _mass(gas: str, context: Context, line: Line) -> Line:
    keys = ("base", *map(str, context.years), "change")
    series = reported(line, line.facts.gas(gas))
    return replace(line, data=series, shaded=keys if gas in line.shaded else ())


def _memo(scheme: str, context: Context) -> list[Line]:
    lines = memo_lines(scheme, context)
    lines[0].marks = (4,)
    return lines


def _one_gas(gas: str, scheme: str, context: Context) -> Iterator[Line]:
    lines = sector_lines(scheme, context)
    if scheme != "afolu":
        totals = [total_line(scheme, context, w, fill(_GAS_TOTALS[w], gas=gas)) for w in _TOTALS[scheme]]
        if (scheme, gas) == ("crt", "CO2"):
            lines += [*_memo(scheme, context), *totals, *indirect_totals(context)]
        else:
            lines += [*totals, *_memo(scheme, context)]
    return (_mass(gas, context, line) for line in in_use(lines))


def _all_gases(scheme: str, context: Context) -> Iterator[Line]:
    lines = [
        total_line(scheme, context, WITH, _("Total (net emissions)"), "total"),
        *sector_lines(scheme, context),
        *_memo(scheme, context),
        *(total_line(scheme, context, which) for which in _TOTALS[scheme]),
        *indirect_totals(context),
    ]
    return map(_co2e, in_use(lines))


def _fluorinated(scheme: str, context: Context) -> Iterator[Line]:
    national = context.facts.national(scheme)

    def in_co2e(code: str, name: str, facts: Selection) -> Line:
        label = fill(_("%(name)s, in %(unit)s CO2e"), name=name, unit=UNITS[scheme])
        return _co2e(Line(code, label, facts, style="group"))

    if scheme == "crt":
        both = national.where(gas=(*MEMBERS["HFCs"], *MEMBERS["PFCs"], "HFC-PFC-mix"))
        yield replace(in_co2e("total-HFCs-PFCs", _("Emissions of HFCs and PFCs"), both), style="total")
    for group in (group for group in groups_shown(scheme, context) if group in FLUORINATED):
        own = of_group(national, group)
        if group == "HFC-PFC-mix":
            yield in_co2e(group, group_name(group), own)
            continue
        yield in_co2e(f"total-{group}", fill(_("Emissions of %(gas)s"), gas=group), own)
        species = [gas for gas in MEMBERS[group] if gas not in _CRF_SPECIES]
        printed = _CRF_SPECIES.get(group, species) if scheme == "crf" else species
        for gas in dict.fromkeys((*printed, *(gas for gas in species if own.where(gas=gas)))):
            yield Line(gas, gas, own.where(gas=gas), level=1, data=own.gas(gas))
        if group in _CRF_SPECIES:
            mix = in_co2e(group, fill(_("Unspecified mix of %(gas)s"), gas=group), own.where(gas=group))
            yield replace(mix, level=1, style="")


def _by_gas(scheme: str, context: Context) -> Iterator[Line]:
    for group in groups_shown(scheme, context):
        if scheme == "afolu":
            yield Line(group, group_name(group), of_group(context.facts.under("3"), group))
        elif group in MAIN_GASES:
            for which in _TOTALS[scheme]:
                facts = of_group(context.facts.national(scheme, lulucf=which == WITH), group)
                yield Line(which.replace("total", group), fill(_GAS_TOTALS[which], gas=group), facts)
        else:
            yield Line(group, group_name(group), of_group(context.facts.national(scheme), group))


def _summary(scheme: str, context: Context) -> Iterator[Line]:
    totals = [total_line(scheme, context, which, _SHORT_TOTALS[which]) for which in _TOTALS[scheme]]
    lines = [heading(context, "by-gas", _("By gas")), *_by_gas(scheme, context)]
    categories = in_use(sector_lines(scheme, context))
    if scheme in SECTORS:
        lines += [*totals, *(indirect_totals(context) if scheme == "crt" else ())]
        lines.append(heading(context, "by-sector", _("By sector")))
        lines += [replace(line, style="") for line in categories if not line.level]
        lines.append(total_line(scheme, context, WITH, _SHORT_TOTALS[WITH], "total"))
    else:
        lines += [heading(context, "by-category", _("By category")), *categories]
        lines += [heading(context, "national", _("All sectors")), *totals]
    return map(_co2e, lines)


def _parts(scheme: str, lines: Lines, unit: str, gases: Collection[str], context: Context) -> list[Part]:
    def in_year(year: int, line: Line) -> Figure:
        return context.in_year(line.data, year)

    base = context.settings.base_year
    change = gettext("Change from %(base)s to the latest year") % {"base": base}
    columns = [
        Column(
            "base", gettext("Base year (%(year)s)") % {"year": base}, unit, partial(in_year, base), marks=(1,)
        ),
        *(Column(str(year), str(year), unit, partial(in_year, year)) for year in context.years),
        Column("change", change, "%", lambda line: change_since_base(context, line.data), marks=(2,)),
    ]
    whole = (
        context.facts.under("3")
        if scheme == "afolu" and lines is not _summary
        else context.facts.national(scheme)
    )
    notes = base_year_notes(context, whole.where(gas=gases))
    if lines in (_summary, _fluorinated):
        notes += gas_notes(scheme, context)
    elif lines is _all_gases:
        notes.append(context.gwp_note)
    return [Part(columns, lines(scheme, context), notes=notes)]


def _sheets(scheme: str) -> Iterator[Table]:
    unit = UNITS[scheme]
    sheets: list[tuple[str, str, Lines, str, Collection[str]]] = []
    if scheme == "crt":
        sheets.append(("ghg", _("all gases in CO2 equivalents"), _all_gases, f"{unit} CO2e", GASES))
    sheets += [(gas.lower(), gas, partial(_one_gas, gas), unit, (gas,)) for gas in MAIN_GASES]
    if scheme != "afolu":
        sheets.append(("fgases", _("fluorinated gases"), _fluorinated, unit, _F_GASES))
    sheets.append(("summary", _("summary"), _summary, f"{unit} CO2e", GASES))
    for number, (name, subject, lines, own_unit, gases) in enumerate(sheets, 1):
        has_memo = scheme != "afolu" and name not in ("fgases", "summary")
        yield Table(
            f"{scheme}-10-{name}",
            fill(_("Table 10, sheet %(number)s"), number=number),
            fill(_("Emission trends: %(subject)s"), subject=subject),
            partial(_parts, scheme, lines, own_unit, gases),
            order=80 + number,
            all_years=True,
            national=scheme != "afolu" or name == "summary",
            footnotes=(_BASE_NOTE, CHANGE_NOTE, SIGNS, *([MEMO_NOTE] if has_memo else [])),
        )


TABLES = [table for scheme in UNITS for table in _sheets(scheme)]
