"""The rows of the key category analysis as lines of a table."""

import numpy as np

from reporting.key_categories.assessment import KeyCategories, net_total
from reporting.tables.context import Context
from reporting.tables.declaration import Line
from reporting.tables.figures import Figure, Words
from reporting.tables.selection import Selection
from worksheets.i18n import gettext as _
from worksheets.values import Floats, Mask, Values


def group_lines(context: Context, analysis: KeyCategories) -> list[Line]:
    """Each line's `data` is its position among the groups."""
    return [
        Line(
            group.code,
            group.label,
            Selection(context, np.flatnonzero(analysis.owners == at)),
            cells={"gas": group.gas},
            data=at,
        )
        for at, group in enumerate(analysis.groups)
    ]


def crosses(years: Mask) -> Words:
    return Words(["X" if marked else "" for marked in years.tolist()])


def figure_of(line: Line, amounts: Floats, *, is_trend: bool = False) -> Figure:
    """Empty where it is no finite number. It is confidential if the line's estimate is; a trend also if the
    estimate of the base year is.
    """
    finite, context, estimate = np.isfinite(amounts), line.facts.context, line.facts.co2e()
    figure = estimate.holding(Values.numbers(np.where(finite, amounts, 0)).only(finite))
    return figure.hidden_with(context.in_year(estimate, context.settings.base_year)) if is_trend else figure


def analysis_notes(analysis: KeyCategories) -> list[str]:
    notes = []
    if analysis.base is None:
        said = _("The base year, %(year)s, is not among the inventory's years, so no trend is assessed.")
        notes.append(said % {"year": analysis.base_year})
    elif len(analysis.groups) and not net_total(analysis.values.amounts)[analysis.base]:
        notes.append(_("The total of the base year is 0, so no trend is assessed."))
    if analysis.values.is_incomplete.any():
        notes.append(_("Some estimates are incomplete. Only the part that is known is assessed."))
    return notes
