"""Reads stored results, each function in one query.

They return the newest results there are. Always show `submission.results_current` (or `worksheet_current`)
and `results_failure` with them, from an instance that was read before them. Results of other settings or of
another engine are never returned: until the new ones are there, there are none.
"""

import functools
from collections.abc import Iterable
from typing import Any, Final

from django.utils.translation import gettext as _

from inventory.models import StoredResult, Submission
from inventory.refusals import Conflict
from inventory.waiting import wait_for
from worksheets.calculation import Calculation
from worksheets.catalogue import WORKSHEETS, in_order
from worksheets.engine.evaluation import add_gained_columns
from worksheets.facts import Facts
from worksheets.gaps import Gap, merged
from worksheets.ledger.marks import Marks
from worksheets.results import Result
from worksheets.totals import Totals

FROZEN_TOTALS = "totals"
#: In place of a worksheet's id, the stored result whose `totals` are the ledger's open lines.
LEDGER: Final = "ledger"
#: A CSV file has no place to say that it is stale, so it waits unasked.
CSV_WAIT: Final = 30


class NotCurrent(Conflict):
    code = "not-current"

    @classmethod
    def of(cls, submission: Submission, otherwise: str) -> "NotCurrent":
        """Says why waiting longer will not help, where that is known."""
        if submission.results_stalled:
            otherwise = _(
                "No worker is calculating. Ask your administrator to check that landledger worker and Redis "
                "are running."
            )
        return cls(submission.results_failure or otherwise)


def load_calculation(submission: Submission, worksheets: Iterable[str] | None = None) -> Calculation:
    results = {
        name: Result.from_bytes(blob) for name, blob in _stored(submission, "result", worksheets).items()
    }
    for result in results.values():
        add_gained_columns(result)
    return Calculation(submission.settings, results)


def load_result(submission: Submission, worksheet: str) -> Result | None:
    """None if the worksheet has no rows, or has not been calculated yet."""
    return load_calculation(submission, [worksheet]).results.get(worksheet)


def load_totals(submission: Submission) -> Facts:
    """The facts summed over rows: all that the overview and tables without rows need."""
    parts = load_worksheet_totals(submission)
    return Facts.concat(submission.years, parts.values())


def load_worksheet_totals(submission: Submission) -> dict[str, Facts]:
    """`load_totals` by worksheet. They are shared with other requests, so they must not be changed."""
    return load_totals_and_open_lines(submission)[0]


def load_totals_and_open_lines(submission: Submission) -> tuple[dict[str, Facts], Facts]:
    """`load_worksheet_totals`, and the open lines of the ledger."""
    stored = {
        name: _unpacked(bytes(blob)) for name, blob in _stored(submission, "totals", also=LEDGER).items()
    }
    open_lines = stored.get(LEDGER) or Facts.concat(submission.years, [])
    return {name: stored[name] for name in WORKSHEETS if name in stored}, open_lines


def load_marked_totals(submission: Submission) -> tuple[Facts, Marks]:
    """`load_totals`, and the marks to put on any sum of them that is shown."""
    parts, open_lines = load_totals_and_open_lines(submission)
    facts = Facts.concat(submission.years, parts.values())
    return facts, Marks.of(open_lines, facts)


def load_marks(submission: Submission) -> Marks:
    return load_marked_totals(submission)[1]


@functools.lru_cache(maxsize=512)
def _unpacked(totals: bytes) -> Facts:
    """Nearly every page needs the totals of all worksheets, and an edit changes those of a few."""
    return Facts.from_bytes(totals)


def load_category_totals(submission: Submission) -> Totals:
    """A frozen submission's are those that it was frozen with."""
    if submission.frozen and (part := submission.frozen_parts.filter(name=FROZEN_TOTALS).first()):
        return Totals.from_bytes(part.content)
    facts, marks = load_marked_totals(submission)
    return marks.on_totals(Totals.of(facts, submission.settings.gwp))


def load_gaps(submission: Submission) -> list[Gap]:
    return merged(Gap.from_dict(gap) for gaps in _stored(submission, "gaps").values() for gap in gaps)


def wait_until_current(submission: Submission, seconds: float, worksheet: str | None = None) -> bool:
    """Whether the results, or one worksheet's, became current in time. Refreshes `submission`."""

    def current() -> bool:
        return submission.worksheet_current(worksheet) if worksheet else submission.results_current

    wait_for(submission, lambda: current() or bool(submission.results_failure), seconds)
    return current()


def _stored(
    submission: Submission, column: str, worksheets: Iterable[str] | None = None, *, also: str = ""
) -> dict[str, Any]:
    """One column of the stored results by worksheet, each after those that feed it."""
    names = [*in_order(WORKSHEETS if worksheets is None else worksheets), *filter(None, [also])]
    while submission.results_usable:
        records = StoredResult.objects.filter(submission=submission, worksheet__in=names)
        found = list(records.values_list("worksheet", column, "submission__settings_version"))
        if all(settings_version == submission.settings_version for *_rest, settings_version in found):
            by_name = {name: value for name, value, _version in found}
            return {name: by_name[name] for name in names if name in by_name}
        submission.refresh_from_db()  # its years may have changed since it was read
    return {}
