"""The two questions of the start page: which sources do not occur, and which forest is managed."""

import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import can_edit, get_submission
from inventory.entries import snapshot
from inventory.land.managed_forest import forests_of, set_unmanaged
from inventory.models import Change, Role, Submission
from inventory.not_occurring import declare, withdraw
from inventory.parameters import whole_number
from inventory.refusals import Conflict
from inventory.results import load_totals, wait_until_current
from inventory.writing import writing
from reporting.overview.progress import source_state
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.faults import InputError
from worksheets.rows.sources import SOURCES
from worksheets.settings import MANAGED_FOREST

#: How long an answer waits for its results, so that the overview already shows it. In seconds.
_PATIENCE = 2


def _submission(request: HttpRequest, pk: int) -> Submission:
    return get_submission(request.user, pk, Role.COMPILER if request.method == "POST" else Role.VIEWER)


def _refused(error: InputError | Conflict) -> tuple[list[str], int]:
    if isinstance(error, InputError):
        return list(dict.fromkeys(fault.message for fault in error.faults)), 400
    return list(dict.fromkeys([str(error), *(clash.message for clash in error.clashes)])), 409


def _saved(request: HttpRequest, submission: Submission, message: str) -> HttpResponse:
    messages.success(request, message)
    wait_until_current(submission, _PATIENCE)
    return redirect("submission-overview", submission.pk)


def _page(
    request: HttpRequest, submission: Submission, name: str, status: int, **context: Any
) -> HttpResponse:
    context |= {"submission": submission, "may_edit": can_edit(request.user, submission)}
    return render(request, f"overview/{name}.html", context, status=status)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def not_occurring(request: HttpRequest, pk: int) -> HttpResponse:
    submission, errors, status = _submission(request, pk), list[str](), 200
    form = request.POST if request.method == "POST" else request.GET
    chosen = [name for name in form.getlist("source") if name in SOURCES and SOURCES[name].may_be_absent]
    if request.method == "POST":
        try:
            return _declare(request, submission, chosen)
        except (InputError, Conflict) as error:
            errors, status = _refused(error)
    with snapshot():
        facts = load_totals(submission)
    has_land = facts.under("3.B").values.is_filled.any()
    listed = [
        {"name": name, "label": source.label, "state": source_state(source, facts)}
        | {"group": CATEGORIES[lineage(source.categories[0])[1]], "worksheet": source.worksheet}
        for name, source in SOURCES.items()
        if source.may_be_absent and (has_land or not within(source.categories[0], "3.B"))
    ]
    return _page(
        request,
        submission,
        "not_occurring",
        status,
        errors=errors,
        blank=[source for source in listed if source["state"] == "blank"],
        absent=[source for source in listed if source["state"] == "not-occurring"],
        chosen=chosen,
        explanation=form.get("explanation", ""),
    )


def _declare(request: HttpRequest, submission: Submission, chosen: list[str]) -> HttpResponse:
    occurs, explanation = "occurs" in request.POST, request.POST.get("explanation", "")
    if not chosen:
        raise InputError(_("Tick the sources that do not occur."))
    labels = ", ".join(str(SOURCES[name].label) for name in chosen)
    version = whole_number(request.POST.get("base_version", ""))
    with writing(
        request.user, submission, Change.Route.PAGE, reason=explanation, base_version=version
    ) as edit:
        if occurs:
            withdraw(edit, chosen)
        else:
            declare(edit, chosen, explanation)
    if occurs and edit.change is None:
        message = _("%(source)s has its NO in single years or other rows. Clear them in the worksheets.")
        raise InputError(message % {"source": labels})
    message = _("Waiting for data again: %(sources)s.") if occurs else _("Reported as NO: %(sources)s.")
    return _saved(request, submission, message % {"sources": labels})


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def managed_forest(request: HttpRequest, pk: int) -> HttpResponse:
    submission, errors, status = _submission(request, pk), list[str](), 200
    with snapshot():
        forests = {json.dumps(forest.name): forest for forest in forests_of(submission)}
    ticked = {value for value, forest in forests.items() if forest.unmanaged}
    answer = "part" if ticked else submission.settings.managed_forest
    if request.method == "POST":
        answer, ticked = request.POST.get("managed", ""), set(request.POST.getlist("unmanaged"))
        try:
            if answer not in MANAGED_FOREST:
                raise InputError(_("Choose one of the two answers."))
            if ticked - forests.keys():
                raise Conflict(_("The land matrix has changed since you opened this page. Choose again."))
            unmanaged = [forests[value].name for value in ticked if answer == "part"]
            version = whole_number(request.POST.get("base_version", ""))
            with writing(request.user, submission, Change.Route.PAGE, base_version=version) as edit:
                set_unmanaged(edit, unmanaged, partly=answer == "part")
        except (InputError, Conflict) as error:
            errors, status = _refused(error)
        else:
            if answer == "all" or unmanaged or any(forest.is_divided for forest in forests.values()):
                return _saved(request, submission, _("The answer is saved, and the land matrix follows it."))
            messages.info(request, _("Enter the unmanaged forest in its own row and column of the matrix."))
            return redirect(reverse("land", args=[pk], query={"unmanaged": 1}))
    return _page(
        request,
        submission,
        "managed_forest",
        status,
        errors=errors,
        forests=forests,
        ticked=ticked,
        answer=answer,
    )
