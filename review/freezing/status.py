"""Moves a submission between draft, review and frozen."""

import logging

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory.access import require_role
from inventory.models import AnyUser, FrozenPart, Role, StatusChange, Submission
from inventory.refusals import Conflict, Frozen
from inventory.results import CSV_WAIT, FROZEN_TOTALS, NotCurrent, load_category_totals, load_marked_totals
from inventory.writing import locked
from reporting.overview.summary import Summary
from reporting.stored.frozen_record import FROZEN_OVERVIEW, FROZEN_TRENDS, checksum_of, table_part
from reporting.stored.tables import built_tables, load_source, require_current
from reporting.tables.catalogue import TABLES
from reporting.trends.charts import packed_trends
from review.checks.findings import ERROR
from review.checks.stored_findings import FROZEN_FINDINGS, findings_of, previous_of
from worksheets.columns import Text
from worksheets.faults import Fault, InputError, in_column, quoted, suggest

_MESSAGE = Text("message", "", longest=2000, multiline=True)
#: The tables that propagate errors through the formulas again.
_ANALYSES = ("uncertainty", "key-categories")

logger = logging.getLogger(__name__)


def move(
    user: AnyUser,
    submission: Submission,
    to: str,
    message: str = "",
    *,
    base_version: int | None = None,
    wait: float = CSV_WAIT,
) -> None:
    """With `base_version`, only if the data are still that version. Raises any of the REFUSALS."""
    require_role(user, submission.country_id, Role.MANAGER)
    if submission.frozen:
        raise Frozen
    if to not in Submission.Status.values:
        said = _("There is no status %(name)s.") % {"name": quoted(to)}
        raise InputError(Fault(f"{said} {suggest(to, Submission.Status.values)}", column="to", value=to))
    with in_column("message"):
        message = _MESSAGE.parse(message) or ""
    # The record is made before the lock is taken, so that nobody waits for it; the versions then say
    # whether it still describes the data.
    parts, versions = _record(submission, wait) if to == Submission.Status.FROZEN else ({}, {})
    if parts:
        analyses, failures = _analyses(submission)
        parts, message = parts | analyses, "\n".join(filter(None, [message, *failures]))
    with transaction.atomic():
        current = locked(submission.pk)
        if current.frozen:
            raise Frozen
        now = {each.pk: each.version for each in (current, previous_of(current)) if each}
        if base_version not in (None, current.version) or (parts and now != versions):
            raise Conflict(
                _("The data changed in the meantime, so the status stays. Look at the change, and try again.")
            )
        if current.status != to:
            change = StatusChange(
                submission=current, user_id=user.pk, message=message, version=current.version
            )
            change.before, change.after, current.status = current.status, to, to
            current.save(update_fields=["status"])
            if parts:
                records = (
                    FrozenPart(submission=current, name=name, content=part) for name, part in parts.items()
                )
                FrozenPart.objects.bulk_create(records, 10)
                current.findings.all().delete()
                change.checksum = checksum_of(current)
            change.save()
    submission.refresh_from_db()


def _record(submission: Submission, wait: float) -> tuple[dict[str, bytes], dict[int, int]]:
    """The parts to keep, and the version of each submission from before they were read."""
    previous = previous_of(submission)
    require_current([submission, previous], wait)
    versions = {each.pk: each.version for each in (submission, previous) if each}
    checked = findings_of(submission)
    if not checked.current:
        raise NotCurrent(_("The results are still being calculated. Try again in a moment."))
    if errors := [finding for finding in checked.findings if finding.severity == ERROR]:
        said = ngettext(
            "It cannot be frozen while the checks find an error. %(first)s",
            "It cannot be frozen while the checks find %(count)d errors. The first: %(first)s",
            len(errors),
        )
        raise Conflict(said % {"count": len(errors), "first": errors[0].message})
    facts, marks = load_marked_totals(submission)
    parts = {
        FROZEN_FINDINGS: checked.to_bytes(),
        FROZEN_TOTALS: load_category_totals(submission).to_bytes(),
        FROZEN_OVERVIEW: Summary.of(facts, submission.settings, marks).to_bytes(),
        FROZEN_TRENDS: packed_trends(load_source(submission, ()).context()),
    }
    tables = [table for table in TABLES.values() if table.id not in _ANALYSES]
    return parts | dict(map(table_part, built_tables(submission, tables, previous))), versions


def _analyses(submission: Submission) -> tuple[dict[str, bytes], list[str]]:
    """Their parts; or, for the log, why the record lacks them. They must not hold up a sound report."""
    tables = [table for table in TABLES.values() if table.id in _ANALYSES]
    try:
        return dict(map(table_part, built_tables(submission, tables))), []
    except Exception:
        logger.exception("Submission %s is frozen without its uncertainty tables", submission.pk)
    said = _(
        "The table “%(name)s” could not be built, and is no part of the frozen record. No reported figure "
        "rests on it. The server's log has the cause."
    )
    return {}, [said % {"name": table.id} for table in tables]
