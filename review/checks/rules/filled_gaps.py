"""Filled figures whose sources have changed."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection, figure, in_row, place_of, quoting, row_name, subject_of
from worksheets.columns import Numeric
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.marks import METHODS, PREFIX, basis_key
from worksheets.results import Result
from worksheets.stale_fills import SeriesFinder, entries_in_result, finder_in_result, stale_fills


@check("fill-out-of-date", WARNING, gettext_lazy("Filled gaps that are out of date"), by_year=True)
def fill_out_of_date(inventory: Inspection) -> Iterator[Finding]:
    for result in inventory.forms:
        find_series = finder_in_result(result)
        for column in (c for c in result.worksheet.inputs if PREFIX + c.key in result.texts):
            for row in np.flatnonzero(result.texts[PREFIX + column.key].codes.any(1)).tolist():
                if messages := _messages(result, row, column, find_series):
                    subject = (*subject_of(result.worksheet.id, result.keys_of(row)), column.key)
                    category = inventory.category_of_cell(result, row, column.key)
                    yield Finding(category, messages, subject, place_of(result, row, column.key))


def _messages(result: Result, row: int, column: Numeric, find_series: SeriesFinder) -> dict[int, str]:
    marks = {
        year: (method, result.text(basis_key(column.key), row, year))
        for year in result.years
        if (method := result.text(PREFIX + column.key, row, year))
    }
    entries = entries_in_result(result, row, column.key)
    messages: dict[int, str] = {}
    for fill in stale_fills(entries, marks, column.bounds, find_series):
        for year, new in fill.figures.items():
            if new is None:
                message = _(
                    "%(column)s was filled with %(old)s (%(method)s), from figures that have changed. "
                    "Fill the gap again, or enter a figure."
                )
            else:
                message = _(
                    "%(column)s was filled with %(old)s (%(method)s), and its sources now give %(new)s. "
                    "Fill the gap again, or enter a figure."
                )
            message %= {
                "column": column.key,
                "method": METHODS[fill.method],
                "old": figure(float(entries[year])),
                "new": "" if new is None else figure(new),
            }
            messages[year] = in_row(row_name(result, row), quoting(message, entries[year], new or ""))
    return messages
