"""Where today's code no longer gives what a submission was frozen with.

Views that are no part of the record ask here, and say so. Neither the record nor the code changes while a
process runs, so each answer is worked out once.
"""

import functools
from collections.abc import Iterable

import numpy as np
from django.utils.translation import gettext as _

from inventory.engine import engine_mark
from inventory.entries import load_dataset
from inventory.models import Submission
from inventory.results import load_calculation
from inventory.sharing import limited
from reporting.stored.frozen_record import freezing_of, frozen_tables
from reporting.stored.tables import load_source
from reporting.tables.building import build
from reporting.tables.built import SECRET, Grid
from reporting.tables.catalogue import TABLES
from worksheets.calculation import calculate
from worksheets.faults import InputError
from worksheets.results import Result
from worksheets.values import Values

_ROUNDING = 1e-9


def changed_worksheets(submission: Submission, among: Iterable[str] | None = None) -> list[str]:
    """Those of a frozen submission for which today's methods give other results."""
    if not submission.frozen or submission.results_engine == engine_mark():
        return []
    with limited(("changed worksheets", submission.pk)):  # the next one finds them in the cache
        changed = _changed_worksheets(submission, _checksum(submission))
    return list(changed if among is None else (name for name in among if name in changed))


def table_notes(submission: Submission, table: str, previous: Submission | None = None) -> list[str]:
    """A warning, if a frozen table would come out otherwise today. `previous` must have current results."""
    if not submission.frozen:
        return []
    versions = (_checksum(submission), previous and previous.version)
    with limited(("table holds", submission.pk, table)):
        if _table_holds(submission, table, previous, versions):
            return []
    said = _(
        "Today's methods no longer give the table “%(table)s” as it was frozen. These figures are worked out "
        "by them, and may differ from that table, which is the record."
    )
    if previous:
        said = _(
            "“%(previous)s” or the methods have changed since this submission was frozen. These figures may "
            "differ from its frozen tables of recalculations and “%(table)s”, which are the record."
        )
    return [said % {"table": TABLES[table].name, "previous": previous}]


def _checksum(submission: Submission) -> str:
    """For the caches: in a restored database, its id may be another submission's."""
    freezing = freezing_of(submission)
    return freezing.checksum if freezing else ""


@functools.lru_cache(maxsize=256)
def _changed_worksheets(submission: Submission, _checksum: str) -> tuple[str, ...]:
    today = calculate(load_dataset(submission)).results
    frozen = load_calculation(submission).results
    return tuple(name for name in frozen if name not in today or not _same_result(frozen[name], today[name]))


@functools.lru_cache(maxsize=256)
def _table_holds(submission: Submission, name: str, previous: Submission | None, _versions: object) -> bool:
    if (frozen := frozen_tables(submission, [name]).get(name)) is None:
        return True
    table = TABLES[name]
    try:
        before = load_source(previous, table.reads) if previous else None
        today = build(table, load_source(submission, table.reads), before)
    except InputError:
        return False
    return len(frozen.grids) == len(today.grids) and all(map(_same_grid, frozen.grids, today.grids))


def _same_values(one: Values, other: Values) -> bool:
    same_flags = np.array_equal(one.flags, other.flags)
    return same_flags and np.allclose(one.amounts, other.amounts, _ROUNDING, _ROUNDING)


def _same_result(frozen: Result, today: Result) -> bool:
    """A column that the worksheet has gained is no change, unless it moves another."""
    recorded = frozen.values.keys() - frozen.gained
    return (
        recorded <= today.values.keys()
        and all(_same_values(frozen.values[key], today.values[key]) for key in recorded)
        and all(
            np.array_equal(frozen.facts.dim(n), today.facts.dim(n)) for n in ("category", "gas", "report")
        )
        and _same_values(frozen.facts.values, today.facts.values)
    )


def _same_grid(one: Grid, other: Grid) -> bool:
    return (
        [line.code for line in one.lines] == [line.code for line in other.lines]
        and _same_values(*(Values(grid.amounts, grid.flags | SECRET) for grid in (one, other)))
        and one.texts == other.texts
    )
