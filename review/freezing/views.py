"""The page on which a manager moves a submission, and where a frozen one shows its checksum."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import get_submission, has_role
from inventory.models import Role
from inventory.parameters import whole_number
from inventory.refusals import Conflict
from reporting.stored.frozen_record import checksum_of, freezing_of
from review.checks.findings import ERROR, WARNING
from review.checks.stored_findings import findings_of
from review.freezing.status import move
from worksheets.faults import InputError


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def status(request: HttpRequest, pk: int) -> HttpResponse:
    posted, form, refusal, code = request.method == "POST", request.POST, "", 200
    submission = get_submission(request.user, pk, Role.MANAGER if posted else Role.VIEWER)
    if posted:
        # Only freezing is final, so only it insists on the version that the manager saw.
        seen = whole_number(form.get("base_version")) if form.get("to") == "frozen" else None
        try:
            move(request.user, submission, form.get("to", ""), form.get("message", ""), base_version=seen)
        except InputError as error:
            refusal, code = error.faults[0].message, 400
        except Conflict as error:
            refusal, code = str(error), 409
        else:
            messages.success(
                request, _("The status is now: %(status)s.") % {"status": submission.get_status_display()}
            )
            return redirect("submission-status", pk)
    checked, freezing = findings_of(submission, 2), freezing_of(submission)
    context = {
        "submission": submission,
        "current": checked.current,
        "errors": sum(finding.severity == ERROR for finding in checked.findings),
        "unanswered": sum(f.severity == WARNING and bool(f.unanswered) for f in checked.findings),
        "freezing": freezing,
        "tables": submission.frozen_parts.filter(name__startswith="table/").count(),
        "found": checksum_of(submission) if freezing and "verify" in request.GET else None,
        "log": submission.status_changes.select_related("user"),
        "may_move": has_role(request.user, submission.country_id, Role.MANAGER),
        "may_copy": has_role(request.user, submission.country_id, Role.COMPILER),
        "refusal": refusal,
        "message": form.get("message", ""),
    }
    return render(request, "checks/status.html", context, status=code)
