"""The history of a submission, a worksheet, a row or a cell; and one change, which can be reverted."""

from typing import Any, Final

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from inventory.access import can_edit, get_submission
from inventory.history.log import Filter, cells_of, changes_of, first_cells, get_change, row_label, rows_of
from inventory.history.reverting import revert
from inventory.implied import ImpliedRows
from inventory.models import Change, Role, Submission
from inventory.refusals import Conflict
from worksheets.catalogue import WORKSHEETS
from worksheets.faults import InputError

CHANGES_PER_PAGE: Final = 30
ROWS_PER_PAGE: Final = 15
CELLS_PER_CHANGE: Final = 4


def _filter(request: HttpRequest) -> tuple[Filter, list[str]]:
    try:
        return Filter.parse(request.GET), []
    except InputError as error:
        return Filter(), [fault.message for fault in error.faults]


@require_safe
@never_cache
def history(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    wanted, faults = _filter(request)
    changes = [] if faults else changes_of(submission, wanted)
    page = Paginator(changes, CHANGES_PER_PAGE).get_page(request.GET.get("page"))
    authors = submission.changes.order_by("user__username").values_list("user__username", flat=True)
    visible = Submission.objects.visible_to(request.user)
    context = {
        "submission": submission,
        "wanted": wanted,
        "faults": faults,
        "page_obj": page,
        "changes": first_cells(submission, list(page), wanted, CELLS_PER_CHANGE),
        "row_label": _row_label(submission, wanted),
        "worksheets": [w for w in WORKSHEETS.values() if w.id in submission.worksheet_versions],
        "authors": authors.distinct(),
        "routes": Change.Route.choices,
        "previous": visible.filter(pk=submission.previous_id or 0).first(),
        "may_edit": can_edit(request.user, submission),
    }
    return render(request, "history/list.html", context, status=400 if faults else 200)


def _row_label(submission: Submission, wanted: Filter) -> str:
    if not wanted.row:
        return ""
    record = submission.entries.filter(uid=wanted.row).first() or rows_of(submission, wanted).last()
    if record:
        return row_label(record.worksheet, record.keys)
    implied = wanted.worksheet in WORKSHEETS and ImpliedRows(submission, wanted.worksheet).with_uid(
        wanted.row
    )
    return row_label(wanted.worksheet, implied.keys) if implied else _("A row that is not in this submission")


@require_safe
@never_cache
def one_change(request: HttpRequest, pk: int, version: int) -> HttpResponse:
    return _change_page(request, get_submission(request.user, pk), version)


def _change_page(
    request: HttpRequest, submission: Submission, version: int, status: int = 200, **more: Any
) -> HttpResponse:
    change, (wanted, faults) = get_change(submission, version), _filter(request)
    rows = rows_of(submission, wanted).filter(change=change)
    page = Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "submission": submission,
        "change": change,
        "wanted": wanted,
        "faults": faults,
        "page_obj": page,
        "rows": [(row, row_label(row.worksheet, row.keys), list(cells_of(row, wanted))) for row in page],
        "may_edit": can_edit(request.user, submission),
    }
    return render(request, "history/change.html", context | more, status=400 if faults else status)


@require_POST
def revert_change(request: HttpRequest, pk: int, version: int) -> HttpResponse:
    submission, reason = get_submission(request.user, pk, Role.COMPILER), request.POST.get("reason", "")
    try:
        made = revert(request.user, submission, version, reason)
    except InputError as error:
        return _change_page(request, submission, version, 400, refusal=error.faults[0].message, reason=reason)
    except Conflict as error:
        refused = {"refusal": str(error), "clashes": error.clashes, "reason": reason}
        return _change_page(request, submission, version, 409, **refused)
    if made:
        messages.success(request, _("Change %(version)d is reverted.") % {"version": version})
    else:
        messages.info(request, _("Everything is already as it was before this change."))
    return redirect("history", pk)
