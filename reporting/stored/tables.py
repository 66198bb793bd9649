"""Tables of a stored submission. They are built from its results, in a fixed number of queries."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from django.utils.translation import gettext as _

from inventory.access import get_submission
from inventory.entries import snapshot
from inventory.models import AnyUser, Submission, SubmissionQuerySet
from inventory.parameters import whole_number
from inventory.results import NotCurrent, load_calculation, load_totals_and_open_lines, wait_until_current
from inventory.sharing import shared, state_of
from reporting.stored.frozen_record import frozen_tables
from reporting.tables.building import build
from reporting.tables.built import Built
from reporting.tables.context import EVERY_WORKSHEET, TEXT_WORKSHEETS, Source
from reporting.tables.declaration import Table
from reporting.tables.paging import Window, page_of
from worksheets.facts import Facts
from worksheets.faults import Fault, InputError, quoted


def load_source(submission: Submission, reads: Iterable[str]) -> Source:
    """The results of these worksheets and of those with confidential emissions, and the totals of all."""
    with snapshot():
        totals, open_lines = load_totals_and_open_lines(submission)
        results = load_calculation(submission, {*reads, *TEXT_WORKSHEETS, *_marked(totals)}).results
    return Source(submission.settings, results, totals, open_lines=open_lines)


def _marked(totals: Mapping[str, Facts]) -> list[str]:
    return [name for name, facts in totals.items() if (facts.dim("confidential") == "yes").any()]


def built_tables(
    submission: Submission,
    tables: Sequence[Table],
    previous: Submission | None = None,
    progress: Callable[[float], None] | None = None,
    window: Window | None = None,
) -> list[Built]:
    """From the newest results there are: say with them whether both submissions' are current.

    A frozen submission gives the tables that it was frozen with. Only a comparison with another submission
    than its previous one, or a table that did not exist then, is built from its frozen facts, and says so.

    A single table may be shared with other requests, so it must not be changed.
    """
    compute = partial(_frozen_or_built, submission, tables, previous, progress, window)
    if len(tables) != 1 or progress:
        return compute()
    return shared(("table", tables[0].id, window, state_of(submission), state_of(previous)), compute)


def _frozen_or_built(
    submission: Submission,
    tables: Sequence[Table],
    previous: Submission | None,
    progress: Callable[[float], None] | None,
    window: Window | None,
) -> list[Built]:
    if not submission.frozen:
        return _built(submission, tables, previous, progress, window)
    as_frozen = (previous.pk if previous else None) == submission.previous_id
    kept = frozen_tables(submission, [table.id for table in tables if as_frozen or not table.compares])
    if window:
        kept = {name: page_of(built, window) for name, built in kept.items()}
    if others := [table for table in tables if table.id not in kept]:
        for built in _built(submission, others, previous, progress, window):
            built.notes.append(
                _("This table is no part of the frozen record. It is built from the frozen facts.")
            )
            kept[built.id] = built
    return [kept[table.id] for table in tables]


def _built(
    submission: Submission,
    tables: Sequence[Table],
    previous: Submission | None,
    progress: Callable[[float], None] | None,
    window: Window | None,
) -> list[Built]:
    latest = load_source(submission, {name for table in tables for name in table.reads})
    compared = [table for table in tables if table.compares]
    before = load_source(previous, {n for t in compared for n in t.reads}) if previous and compared else None
    if previous and before and (_marked(latest.totals) or _marked(before.totals)):
        # Each takes over the other's marks, row by row and along the links.
        latest, before = (load_source(each, EVERY_WORKSHEET) for each in (submission, previous))
    built = []
    for table in tables:
        built.append(build(table, latest, before, window))
        if progress:
            progress(len(built) / len(tables))
    return built


def comparable(user: AnyUser, submission: Submission) -> SubmissionQuerySet:
    """The other submissions of its country."""
    return Submission.objects.visible_to(user).filter(country=submission.country_id).exclude(pk=submission.pk)


def find_previous(
    user: AnyUser, submission: Submission, wanted: object = None, *, any_country: bool = False
) -> Submission | None:
    """The submission with that id; unless told, the one that this follows.

    Raises InputError; with `any_country`, also Http404 for one that the user may not see.
    """
    if wanted in (None, ""):
        return comparable(user, submission).filter(pk=submission.previous_id or 0).first()
    text = str(wanted)
    if (pk := whole_number(text)) is None:
        said = _("%(value)s is not the id of a submission.")
    elif any_country:
        return get_submission(user, pk)
    elif found := comparable(user, submission).filter(pk=pk).first():
        return found
    else:
        said = _("%(value)s is the id of no other submission of this country.")
    raise InputError(Fault(said % {"value": quoted(text)}, column="previous", value=text))


def live_previous(submission: Submission, previous: Submission | None) -> Submission | None:
    """`previous`, unless the comparison with it is frozen and so does not wait for its results."""
    return None if submission.frozen and previous and previous.pk == submission.previous_id else previous


def require_current(submissions: Iterable[Submission | None], seconds: float) -> None:
    """A file cannot say that it is stale, so it waits for the results. Raises NotCurrent."""
    for submission in filter(None, submissions):
        if not wait_until_current(submission, seconds):
            said = _('The results of "%(name)s" are still being calculated. Try again in a moment.')
            raise NotCurrent.of(submission, said % {"name": submission.name})
