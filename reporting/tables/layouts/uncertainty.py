"""The IPCC's Table 3.2 of uncertainties, and the key category analysis that builds on them."""

from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from reporting.key_categories.assessment import KeyCategories, net_total, threshold_of
from reporting.key_categories.lines import analysis_notes, crosses, figure_of, group_lines
from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import BLANK, Figure
from reporting.uncertainty.model import WITH_LULUCF, WITHOUT_LULUCF
from reporting.uncertainty.naming import NATIONAL_TOTALS
from reporting.uncertainty.propagation import Propagation
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.values import INCOMPLETE, Floats, Mask, Values

_UNIT = _("Gg CO2e")
_STUB = _("Category")
_PROPAGATED: WeakKeyDictionary[Context, Propagation] = WeakKeyDictionary()


def _propagation(context: Context) -> Propagation:
    if context not in _PROPAGATED:
        _PROPAGATED[context] = Propagation(context.results, context.settings, context.years)
    return _PROPAGATED[context]


def _column(
    key: str, head: str | tuple[str, ...], amounts: Floats, unit: str = "%", decimals: int = 2
) -> Column:
    def cell(line: Line) -> Figure:
        return figure_of(line, amounts[line.data], is_trend=key.startswith(("trend", "type_a")))

    return Column(key, head, unit, cell, decimals=decimals)


def _hidden_alone(context: Context, analysis: KeyCategories) -> Mask:
    """Groups x years: the only hidden estimate inside LULUCF, or outside it, beside some that is shown.

    The totals with and without LULUCF give it away, and so do shares that add up to 100%.
    """
    hidden = np.zeros(analysis.values.shape, bool)
    if context.confidential is not None:
        for line in group_lines(context, analysis):
            if (secret := line.facts.co2e().secret) is not None:
                hidden[line.data] = secret
    inside, outside = hidden[analysis.lulucf].sum(0), hidden[~analysis.lulucf].sum(0)
    shown = ((analysis.values.amounts != 0) & ~hidden).any(0)
    return np.asarray(hidden & (np.where(analysis.lulucf[:, None], inside, outside) == 1) & shown)


def _estimates(context: Context, analysis: KeyCategories) -> list[Column]:
    base, alone = context.settings.base_year, _hidden_alone(context, analysis)

    def estimate(line: Line) -> Figure:
        figure = line.facts.co2e() if line.facts else BLANK
        is_hidden_group = figure.secret is not None and line.style != "total"
        return replace(figure, derivable=alone[line.data]) if is_hidden_group else figure

    return [
        Column("gas", _("Gas")),
        Column("base", _("Base year"), _UNIT, lambda line: context.in_year(line.facts.co2e(), base)),
        Column("estimate", _("This year"), _UNIT, estimate),
    ]


def _lacking(propagation: Propagation, analysis: KeyCategories) -> Column:
    lacks = analysis.or_base(propagation.group_lacks(analysis.groups))
    return Column("lacking", _("Inputs left out"), cell=lambda line: crosses(lacks[line.data]), marks=(1,))


def _variances(analysis: KeyCategories, counted: Mask, percent: dict[str, Floats]) -> dict[str, Floats]:
    """Columns H to M of Table 3.2, for the total of the `counted` groups."""
    now = analysis.values.amounts * counted[:, None]
    base = now[:, [analysis.base]] if analysis.base is not None else np.full((len(now), 1), np.nan)
    total, base_total = net_total(now), net_total(base)
    later = np.where(np.arange(now.shape[1]) == analysis.base, np.nan, 1)
    with np.errstate(all="ignore"):
        type_a = 100 * np.abs((total + now / 100) / (base_total + base / 100) - total / base_total) * later
        type_b = np.abs(now / base_total) * later
        factors = type_a * analysis.or_base(percent["factors"])
        activity = np.where(type_b == 0, 0, type_b * percent["activity"] * np.sqrt(2))
        both = np.nansum([factors**2, activity**2], 0)
        return {
            "variance": (percent["combined"] * now / total) ** 2,
            "type_a": type_a,
            "type_b": type_b,
            "trend_factors": factors,
            "trend_activity": activity,
            "trend_variance": np.where(np.isnan(factors) & np.isnan(activity), np.nan, both),
        }


def _root_of_sum(variances: Floats) -> Floats:
    total = np.nansum(variances, 0)
    return np.where(total > 0, np.sqrt(total), np.nan)


def _total_lines(context: Context, analysis: KeyCategories, percent: dict[str, Floats]) -> Iterator[Line]:
    propagation = _propagation(context)
    for code, lulucf in ((WITHOUT_LULUCF, False), (WITH_LULUCF, True)):
        line = Line(code, NATIONAL_TOTALS[code], context.facts.national("crt", lulucf=lulucf), style="total")
        parts, table = (
            propagation.model.totals[code],
            _variances(analysis, lulucf | ~analysis.lulucf, percent),
        )
        trends = [propagation.trend(parts, context.settings.base_year, year) for year in context.years]
        change, high = (
            np.array([(t.value, t.high) if t else (None, None) for t in trends], float).reshape(-1, 2).T
        )
        with np.errstate(all="ignore"):
            level = 100 * propagation.half_widths(parts) / np.abs(propagation.net(parts))
        amounts = {
            "combined": level,
            "combined_independent": _root_of_sum(table["variance"]),
            "trend_uncertainty": high - change,
            "trend_independent": _root_of_sum(table["trend_variance"]),
        }
        lacking = crosses(propagation.lacks(parts) | [bool(t and t.partial) for t in trends])
        line.cells = {"lacking": lacking, **{key: figure_of(line, each) for key, each in amounts.items()}}
        marks = np.array([bool(t and t.incomplete) for t in trends]) * np.uint16(INCOMPLETE)
        trend = figure_of(line, change, is_trend=True)
        line.cells["trend"] = trend.holding(Values(trend.values.amounts, trend.values.flags | marks))
        yield line


def _table_3_2(context: Context) -> list[Part]:
    propagation, analysis = _propagation(context), KeyCategories(context.series, context.settings)
    kinds = {"activity": True, "factors": False, "combined": None}
    percent = {key: propagation.percentages(analysis.groups, activity=kind) for key, kind in kinds.items()}
    table = _variances(analysis, np.ones(len(analysis.groups), bool), percent)
    level, trend, points = _("Uncertainty of the level"), _("Uncertainty of the trend"), _("% points")
    columns = [
        *_estimates(context, analysis),
        _column("activity", (level, _("Activity data")), percent["activity"]),
        _column("factors", (level, _("Factors")), percent["factors"]),
        _column("combined", (level, _("Combined")), percent["combined"]),
        _column("variance", (level, _("Contribution to variance")), table["variance"], "%²"),
        _column("type_a", (_("Sensitivity"), _("Type A")), table["type_a"], "", 4),
        _column("type_b", (_("Sensitivity"), _("Type B")), table["type_b"], "", 4),
        _column("trend_factors", (trend, _("From factors")), table["trend_factors"], points),
        _column("trend_activity", (trend, _("From activity data")), table["trend_activity"], points),
        _column("trend_variance", (trend, _("Contribution to variance")), table["trend_variance"], "%²"),
        _lacking(propagation, analysis),
    ]
    shared, apart = _("Input by input"), _("From the rows above")
    totals = [
        *_estimates(context, analysis)[1:],
        Column("combined", (level, shared), "%", marks=(2,)),
        Column("combined_independent", (level, apart), "%", marks=(2,)),
        Column("trend", _("Trend"), "%", marks=(3,)),
        Column("trend_uncertainty", (trend, shared), points, marks=(2,)),
        Column("trend_independent", (trend, apart), points, marks=(2,)),
        Column("lacking", _("Inputs left out"), marks=(1,)),
    ]
    notes = [context.gwp_note, *analysis_notes(analysis)]
    return [
        Part(columns, group_lines(context, analysis), stub=_STUB, notes=notes),
        Part(
            totals, _total_lines(context, analysis, percent), key="totals", title=_("Totals"), stub=_("Total")
        ),
    ]


def _key_categories(context: Context) -> Iterator[Part]:
    propagation, analysis = _propagation(context), KeyCategories(context.series, context.settings)
    weights, threshold = (
        analysis.or_base(propagation.percentages(analysis.groups)),
        threshold_of(context.settings),
    )

    def marked(key: str, head: tuple[str, ...], years: Mask) -> Column:
        return Column(key, head, cell=lambda line: crosses(years[line.data]))

    for lulucf in (True, False):
        columns = [*_estimates(context, analysis), _column("uncertainty", _("Uncertainty"), weights)]
        for number, given in ((1, None), (2, weights)):
            found = analysis.assess(threshold, lulucf=lulucf, uncertainties=given)
            approach = gettext("Approach %(number)d") % {"number": number}
            for name, head, ranking in (
                ("level", _("Level"), found.level),
                ("trend", _("Trend"), found.trend),
            ):
                shares = np.where(ranking.share > 0, ranking.share, np.nan)
                columns.append(_column(f"{name}_{number}", (approach, head, _("Share")), shares))
                columns.append(marked(f"{name}_{number}_key", (approach, head, _("Key")), ranking.key))
        columns.append(_lacking(propagation, analysis))
        lines = [line for line in group_lines(context, analysis) if lulucf or not analysis.lulucf[line.data]]
        if lulucf:
            said = gettext("The threshold of Approach 1 is %(threshold)d%%.") % {"threshold": threshold}
            yield Part(columns, lines, stub=_STUB, notes=[said, context.gwp_note, *analysis_notes(analysis)])
        else:
            yield Part(columns, lines, key="without-lulucf", title=_("Without LULUCF"), stub=_STUB)


_LEFT_OUT = _(
    "X: the uncertainty of some inputs is not known, so the figures leave their error out. The page "
    "Uncertainty lists them."
)
TABLES = [
    Table(
        "uncertainty",
        _("Uncertainty"),
        _("Level and trend by error propagation (IPCC Table 3.2)"),
        _table_3_2,
        order=60,
        reads=EVERY_WORKSHEET,
        national=True,
        codes="crt",
        footnotes=(
            _LEFT_OUT,
            _(
                "Each uncertainty is half the 95% interval. The IPCC's table adds up its rows as if they "
                "were independent. Input by input, an error that several rows share counts as one error, "
                "and a change of the mix within a row shows in the trend."
            ),
            _("A trend is incomplete too if a category is blank in just one of its two years."),
        ),
    ),
    Table(
        "key-categories",
        _("Key categories"),
        _("Level and trend, by Approaches 1 and 2"),
        _key_categories,
        order=61,
        reads=EVERY_WORKSHEET,
        national=True,
        codes="crt",
        footnotes=(
            _LEFT_OUT,
            _(
                "Approach 2 weighs each category by its uncertainty, and its threshold is 90% at most. It "
                "cannot assess a category of which no uncertainty is known."
            ),
        ),
    ),
]
