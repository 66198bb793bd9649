"""The tables that were opened last. A reader steps through years and cells, and each step needs the table."""

import functools
from dataclasses import dataclass, field

from django.utils import translation

from inventory.models import Submission
from reporting.stored.tables import built_tables
from reporting.tables.built import Built
from reporting.tables.declaration import Table
from reporting.tables.paging import Window

_KEPT = 8


@dataclass(frozen=True)
class _Wanted:
    table: Table
    window: Window | None
    #: All else that the table depends on.
    state: tuple[object, ...]
    submission: Submission = field(compare=False)


def recent_table(
    submission: Submission, table: Table, previous: Submission | None, window: Window | None
) -> Built:
    """Like `built_tables`. The table may be shared with other requests, so it must not be changed."""
    if previous or not submission.results_current:
        return built_tables(submission, [table], previous, window=window)[0]
    data = (submission.pk, submission.created_at, submission.version, submission.results_engine)
    return _built(_Wanted(table, window, (*data, submission.status, translation.get_language()), submission))


@functools.lru_cache(maxsize=_KEPT)
def _built(wanted: _Wanted) -> Built:
    return built_tables(wanted.submission, [wanted.table], window=wanted.window)[0]
