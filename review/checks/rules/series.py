"""Years that are missing from a time series."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection, groups
from worksheets.annotations import TERRITORY
from worksheets.columns import Derived, Information
from worksheets.gases import CO2E
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.ledger.series import has_series, series_accounts
from worksheets.results import Result
from worksheets.values import Mask


@check("series-gap", WARNING, gettext_lazy("Years missing within a series"))
def series_gap(inventory: Inspection) -> Iterator[Finding]:
    lacking = sorted(set(range(inventory.years[0], inventory.years[-1])) - set(inventory.years))
    # An inventory of a few chosen years has no series to have gaps in.
    if len(lacking) <= len(inventory.years) / 2:
        sentence = _("The inventory has years before and after this one, but not this one. Add it.")
        yield Finding("3", dict.fromkeys(lacking, sentence), ("inventory",))
    sentence = _("it has data before and after, and none for this year. Fill the gap, or enter a key.")
    for result in inventory.forms:
        keys = [c.key for c in result.worksheet.columns if c.is_activity and not isinstance(c, Information)]
        has = result.present[:, inventory.own_years(result)]
        if keys:
            has = np.logical_or.reduce([inventory.column(result, key).is_filled for key in keys])
        if not result.worksheet.automatic:
            due = _due(inventory, result, keys, has)
            yield from inventory.in_rows(result, _holes(has) & due, keys[0] if keys else "", "", sentence)
            yield from _gaps_by_column(inventory, result, keys, has, due)


def _due(inventory: Inspection, result: Result, keys: list[str], has: Mask) -> Mask:
    """The cells in which a gap is the row's own, and no other finding names it.

    A row that follows others only repeats their gaps. A national total is not needed beside its territories.
    """
    typed = np.logical_or.reduce([np.zeros(has.shape, bool), *(inventory.typed(result, key) for key in keys)])
    follows = (result.implied != "") | (inventory.settings.automatic_rows and bool(keys))
    due = np.repeat((typed.any(1) | ~follows)[:, None], has.shape[1], 1)
    if any(territories := result.key(TERRITORY.key)):
        others = (key for name, key in result.keys.items() if name != TERRITORY.key)
        for rows in groups(np.zeros(len(result)), *others).values():
            national = territories[rows] == ""
            due[rows[national]] &= ~has[rows[~national]].any(0)
    if inventory.settings.automatic_rows and has_series(result.worksheet):
        for account in series_accounts(result, inventory.results):
            for tally in account.tallies:
                due[tally.rows] &= tally.lacking == 0
    return due


def _holes(has: Mask) -> Mask:
    return np.logical_or.accumulate(has, 1) & np.logical_or.accumulate(has[:, ::-1], 1)[:, ::-1] & ~has


def _gaps_by_column(
    inventory: Inspection, result: Result, keys: list[str], has: Mask, due: Mask
) -> Iterator[Finding]:
    """An entered series that pauses or stops, while other columns or rows keep its total looking whole."""
    hole = _("%(column)s has data before and after, and none for this year. Fill the gap, or enter a key.")
    end = _("%(column)s has data for earlier years, and none for this one. Enter it, or NO if it has ceased.")
    entered = {key: inventory.typed(result, key) for key in keys}
    results = [entered[key] for key in keys if isinstance(result.worksheet.numeric(key), Derived)]
    # An entered result needs none of its inputs.
    excused = ~due | _holes(has) | np.logical_or.reduce([np.zeros(has.shape, bool), *results])
    for key in (key for key in keys if entered[key].any()):
        cells = inventory.column(result, key)
        lacking = ~cells.is_filled & ~excused & entered[key].any(1, keepdims=True)
        holes = lacking & _holes(cells.is_filled)
        yield from inventory.in_rows(result, holes, key, key, hole % {"column": key})
        last = np.maximum.accumulate(cells.is_filled * np.arange(len(inventory.years)), 1)
        stopped = lacking & ~holes & (np.take_along_axis(cells.amounts, last, 1) != 0)
        for row in np.flatnonzero(stopped.any(1)).tolist():
            # A year in which the whole category is empty is a finding of `blank`.
            total = inventory.totals.series(inventory.category_of(result, row), CO2E)
            stopped[row] &= total.is_filled | has[row] | (not result.worksheet.reports)
        yield from inventory.in_rows(result, stopped, key, key, end % {"column": key})
