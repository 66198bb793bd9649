"""The page of comments: all that are open, or those on one subject with a form for a new one."""

from typing import Any, Final
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import get_submission, has_role
from inventory.comments.models import Thread
from inventory.models import Role, Submission
from inventory.refusals import Conflict
from inventory.templatetags.review import cell_url
from review.comments.threads import (
    LONGEST,
    STATES,
    SUBJECT,
    about,
    edit_comment,
    get_thread,
    subject_of,
    threads_of,
    withdraw_comment,
    write_comment,
)
from worksheets.faults import InputError

THREADS_PER_PAGE: Final = 25
_RESOLVED: Final = {"resolve": True, "reopen": False}


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def comments(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST starts a thread on the address's subject or, with `thread`, answers one.

    With `comment` as well, it edits or withdraws that comment.
    """
    if request.method != "POST":
        return _page(request, get_submission(request.user, pk))
    submission, form = get_submission(request.user, pk, Role.REVIEWER), request.POST
    answered, changed = form.get("thread", "")[:30], form.get("comment", "")[:30]
    try:
        if answered.isdecimal():
            thread = get_thread(submission, int(answered))
        else:
            thread = subject_of(submission, request.GET)
        if not (thread.pk and changed.isdecimal()):
            write_comment(request.user, thread, form.get("text"), _RESOLVED.get(form.get("then", "")))
        elif form.get("then") == "withdraw":
            withdraw_comment(request.user, thread, int(changed))
            messages.success(request, _("Your comment is withdrawn."))
        else:
            edit_comment(request.user, thread, int(changed), form.get("text"))
    except (InputError, Conflict) as error:
        fault, status = (error.faults[0].message, 400) if isinstance(error, InputError) else (str(error), 409)
        typed = {"answered": answered, "changed": changed, "text": form.get("text")}
        return _page(request, submission, status, fault=fault, **typed)
    return redirect(f"{reverse('comments', args=[pk])}?{request.GET.urlencode()}#thread-{thread.pk}")


def _page(request: HttpRequest, submission: Submission, status: int = 200, **more: Any) -> HttpResponse:
    subject = None
    if any(request.GET.get(name) for name in SUBJECT):
        try:
            subject = subject_of(submission, request.GET)
        except InputError as error:
            more["fault"], status = error.faults[0].message, 400
    state = request.GET.get("state")
    state = state if state in STATES else "all" if subject else "open"
    threads = threads_of(submission, state).filter(*([about(subject)] if subject else []))
    page = Paginator(threads, THREADS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "submission": submission,
        "subject": subject,
        "subject_url": _address(submission, subject) if subject else "",
        "state": state,
        "page_obj": page,
        "threads": [(thread, _address(submission, thread)) for thread in page],
        "may_comment": has_role(request.user, submission.country_id, Role.REVIEWER),
        "longest": LONGEST,
    }
    return render(request, "comments/list.html", context | more, status=status)


def _address(submission: Submission, thread: Thread) -> str:
    """Of what the thread is about."""
    if thread.worksheet:
        return cell_url(submission, thread.worksheet, thread.uid, thread.column, thread.slot)
    if thread.table:
        return f"{reverse('table', args=[submission.pk, thread.table])}?year={thread.slot}"
    if thread.finding:
        return f"{reverse('checks', args=[submission.pk])}?{urlencode({'finding': thread.finding})}"
    return ""
