"""Writing threads and their comments. Each change takes the role of a reviewer, and may raise REFUSALS."""

from collections.abc import Mapping
from typing import Any, Final

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import OuterRef, Prefetch, Q, QuerySet, Subquery
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from inventory.access import require_role
from inventory.comments.models import Comment, Thread
from inventory.grid.table import slot_name
from inventory.history.log import Filter, rows_of
from inventory.implied import ImpliedRows
from inventory.models import AnyUser, Entry, Role, Submission, identity_of
from inventory.refusals import Conflict
from inventory.working_copy import is_uid
from reporting.tables.catalogue import find_table, find_year
from review.checks.stored_findings import findings_of
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Text
from worksheets.dataset import Row
from worksheets.faults import CellError, Fault, InputError, in_column, quoted, suggest
from worksheets.lines import parse_keys
from worksheets.years import ALL, parse_slot

LONGEST: Final = 4000
STATES: Final = ("open", "resolved", "all")
#: What a page's address or a request may say of a thread's subject.
SUBJECT: Final = ("worksheet", "row", "column", "year", "table", "finding")
#: How long to wait for the results that the checks need, in seconds.
_PATIENCE: Final = 5
_LARGEST_ID: Final = 2**63 - 1


def _text(given: Mapping[str, Any], name: str, longest: int = 300) -> str:
    with in_column(name):
        return Text(name, "", longest=longest, multiline=name == "text").parse(given.get(name)) or ""


def subject_of(submission: Submission, given: Mapping[str, Any]) -> Thread:
    """An unsaved thread on what `given` names, or on the submission as a whole. Raises InputError."""
    worksheet, table, finding = (_text(given, name) for name in ("worksheet", "table", "finding"))
    if sum(map(bool, (worksheet, table, finding))) > 1:
        raise InputError(_("A thread has one subject. Give a worksheet's row, a table or a finding."))
    if worksheet:
        return _on_row(submission, worksheet, given)
    if stray := [name for name in ("row", "keys", "column") if given.get(name)]:
        raise InputError(Fault(_("Give the worksheet too."), column=stray[0]))
    if table:
        declared = find_table(table)
        slot = str(find_year(submission.years, given["year"])) if given.get("year") else ""
        label = " · ".join(filter(None, [f"{declared.name}: {declared.title}", slot]))
        return Thread(
            submission=submission, kind=Thread.Kind.TABLE, table=declared.id, slot=slot, label=label
        )
    if finding:
        label = _finding_label(submission, finding)
        return Thread(submission=submission, kind=Thread.Kind.FINDING, finding=finding, label=label)
    return Thread(submission=submission, kind=Thread.Kind.SUBMISSION, label=_("The whole submission"))


def _finding_label(submission: Submission, name: str) -> str:
    """A finding that has been cured keeps its threads."""
    if earlier := Thread.objects.filter(submission=submission, finding=name).first():
        return earlier.label
    for finding in findings_of(submission, _PATIENCE).findings:
        if finding.id == name:
            return f"{finding.category} · {finding.message}".removeprefix(" · ")
    raise InputError(Fault(_("The checks have no such finding. Give the id of one."), column="finding"))


def _on_row(submission: Submission, name: str, given: Mapping[str, Any]) -> Thread:
    if name not in WORKSHEETS:
        said = _("There is no worksheet %(name)s.") % {"name": quoted(name)}
        raise InputError(Fault(f"{said} {suggest(name, WORKSHEETS)}", column="worksheet"))
    worksheet = WORKSHEETS[name]
    uid, keys = ("", {}) if worksheet.automatic else _find_row(submission, name, given)
    thread = Thread(submission=submission, kind=Thread.Kind.ROW, worksheet=name, uid=uid)
    parts = [name, worksheet.row_label(keys)]
    if column := _text(given, "column"):
        try:
            thread.column = worksheet.find(column).key
            thread.slot = parse_slot(given.get("year") or ALL, worksheet)
        except CellError as error:
            raise InputError(Fault(str(error), column="year" if thread.column else "column")) from None
        thread.kind = Thread.Kind.CELL
        parts += [thread.column, slot_name(thread.slot)]
    thread.label = " · ".join(parts)
    return thread


def _find_row(submission: Submission, name: str, given: Mapping[str, Any]) -> tuple[str, dict[str, str]]:
    """By keys or uid. A uid also finds a deleted row, or one of the country's other submissions."""
    entries, implied = submission.entries.filter(worksheet=name), ImpliedRows(submission, name)
    record: Entry | Row | None = None
    if given.get("keys"):
        keys = parse_keys(WORKSHEETS[name], given["keys"])
        record = entries.filter(identity=identity_of(keys)).first() or implied.with_keys(keys)
    elif is_uid(uid := given.get("row", "")):
        record = entries.filter(uid=uid).first() or implied.with_uid(uid)
        if record is None and (logged := rows_of(submission, Filter(name, uid)).last()):
            return logged.uid, logged.keys
        of_country = Submission.objects.filter(country=submission.country_id)
        record = record or Entry.objects.filter(submission__in=of_country, worksheet=name, uid=uid).first()
    if record is None:
        said = _("%(worksheet)s has no such row. Give a row's uid as row, or its keys.")
        raise InputError(Fault(said % {"worksheet": name}, column="row"))
    return record.uid, record.keys


def threads_of(submission: Submission, state: str = "all") -> QuerySet[Thread]:
    """Newest first, with their comments."""
    comments = Prefetch("comments", Comment.objects.select_related("user"))
    row = submission.entries.filter(worksheet=OuterRef("worksheet"), uid=OuterRef("uid")).values("keys")
    threads = Thread.objects.filter(submission=submission).annotate(row_keys=Subquery(row[:1]))
    threads = threads.select_related("resolved_by").prefetch_related(comments)
    return threads if state == "all" else threads.filter(resolved_at__isnull=state == "open")


def about(subject: Thread) -> Q:
    """The threads that belong with a subject: a cell's and its row's, a table's in any year."""
    same = Q(worksheet=subject.worksheet, uid=subject.uid, table=subject.table, finding=subject.finding)
    if subject.column:
        return same & (Q(column="") | Q(column=subject.column, slot__in=[subject.slot, ALL]))
    return same


def get_thread(submission: Submission, pk: int) -> Thread:
    thread = threads_of(submission).filter(pk=pk).first() if pk <= _LARGEST_ID else None
    if thread is None:
        raise Http404(_("This submission has no such thread."))
    return thread


@transaction.atomic
def write_comment(user: AnyUser, thread: Thread, text: object, resolved: bool | None = None) -> None:
    """Add to a thread, or start an unsaved one. An answer opens it again, unless `resolved` says otherwise.

    With `resolved`, a thread that exists needs no text.
    """
    require_role(user, thread.submission.country_id, Role.REVIEWER)
    said = _text({"text": text}, "text", LONGEST)
    if not said and (resolved is None or thread.pk is None):
        raise InputError(Fault(_("The comment is empty. Write what you want to say."), column="text"))
    if bool(resolved) != thread.resolved:
        thread.resolved_at, thread.resolved_by_id = (timezone.now(), user.pk) if resolved else (None, None)
    thread.save()
    if said:
        Comment(thread=thread, user_id=user.pk, text=said).save()


@transaction.atomic
def edit_comment(user: AnyUser, thread: Thread, comment_id: int, text: object) -> None:
    comment, new_text = _own_comment(user, thread, comment_id), _text({"text": text}, "text", LONGEST)
    if comment.withdrawn_at:
        raise Conflict(_("This comment has been withdrawn. Write a new one."))
    if not new_text:
        raise InputError(Fault(_("The comment is empty. To take it back, withdraw it."), column="text"))
    if new_text != comment.text:
        comment.text, comment.edited_at = new_text, timezone.now()
        comment.save()


@transaction.atomic
def withdraw_comment(user: AnyUser, thread: Thread, comment_id: int) -> None:
    """Its text is erased, and its place in the thread stays. A thread with no text left is resolved."""
    comment = _own_comment(user, thread, comment_id)
    if comment.withdrawn_at:
        return
    comment.text, comment.withdrawn_at = "", timezone.now()
    comment.save()
    if not Comment.objects.filter(thread=thread, withdrawn_at=None).exists():
        still_open = Thread.objects.filter(pk=thread.pk, resolved_at=None)
        still_open.update(resolved_at=comment.withdrawn_at, resolved_by=user.pk)


def _own_comment(user: AnyUser, thread: Thread, comment_id: int) -> Comment:
    """Locked until the transaction ends."""
    require_role(user, thread.submission.country_id, Role.REVIEWER)
    comments = Comment.objects.select_for_update().filter(thread=thread)
    comment = comments.filter(pk=comment_id).first() if comment_id <= _LARGEST_ID else None
    if comment is None:
        raise Http404(_("This thread has no such comment."))
    if comment.user_id != user.pk:
        raise PermissionDenied(_("Only its author can edit or withdraw a comment."))
    return comment
