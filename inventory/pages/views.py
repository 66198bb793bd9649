"""Start, copy, set up and delete a submission."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import HttpResponseClientRefresh

from inventory.access import can_edit, get_submission, has_role
from inventory.countries import country_names
from inventory.entries import load_rows
from inventory.models import Change, Role, Submission
from inventory.pages.fields import show_faults
from inventory.pages.forms import CopyForm, DeleteForm, NewSubmissionForm, SettingsForm
from inventory.pages.permissions import countries_to_compile
from inventory.refusals import Conflict
from inventory.submissions import copy_submission, create_submission, delete_submission
from inventory.writing import writing
from worksheets.faults import InputError
from worksheets.rows.starter import missing_systems, starter_lines

form_page = require_http_methods(["GET", "HEAD", "POST"])


@form_page
def new_submission(request: HttpRequest) -> HttpResponse:
    user = request.user
    countries = country_names() if user.is_superuser else {c.code: c.name for c in countries_to_compile(user)}
    if not countries:
        raise PermissionDenied(_("Only a compiler or manager of a country can start a submission."))
    initial = {"country": request.GET.get("country", "")}
    form = NewSubmissionForm(request.POST or None, countries=countries, initial=initial)
    if form.is_valid():
        try:
            with transaction.atomic():
                submission = create_submission(user, form.settings())
                lines = starter_lines(submission.settings, form.cleaned_data["topics"])
                with writing(user, submission, Change.Route.PAGE, reason=_("Starter rows")) as edit:
                    for worksheet, raws in lines.items():
                        edit.upsert(worksheet, raws)
        except InputError as error:
            show_faults(form, error)
        else:
            return redirect("submission-overview", submission.pk)
    return render(request, "inventory/new.html", {"form": form})


@form_page
def next_submission(request: HttpRequest, pk: int) -> HttpResponse:
    source = get_submission(request.user, pk, Role.COMPILER)
    form = CopyForm(request.POST or None, source=source)
    if form.is_valid():
        try:
            with transaction.atomic():
                copy = copy_submission(request.user, source, form.cleaned_data["name"])
                with writing(request.user, copy, Change.Route.PAGE) as edit:
                    edit.add_years(range(copy.years[-1] + 1, form.cleaned_data["last_year"] + 1))
        except InputError as error:
            show_faults(form, error)
        else:
            messages.success(request, _("This is the new draft, copied from “%(name)s”.") % {"name": source})
            return redirect("submission-overview", copy.pk)
    return render(request, "inventory/copy.html", {"submission": source, "form": form})


@form_page
@never_cache
def submission_settings(request: HttpRequest, pk: int) -> HttpResponse:
    posted = request.method == "POST"
    submission = get_submission(request.user, pk, Role.COMPILER if posted else Role.VIEWER)
    may_edit = can_edit(request.user, submission)
    data = request.POST.copy() if posted else None
    form = SettingsForm(data, submission=submission, editable=may_edit or posted)
    if data is not None and form.is_valid():
        given = form.cleaned_data
        try:
            with writing(
                request.user, submission, Change.Route.PAGE, base_version=given["base_version"]
            ) as edit:
                edit.change_settings(form.changes(), discard_entries=given["discard_entries"])
                if "previous" in data:
                    edit.change_previous(given["previous"])
        except InputError as error:
            show_faults(form, error)
        except Conflict as conflict:
            for said in [clash.message for clash in conflict.clashes] or [str(conflict)]:
                form.add_error(None, said)
            if conflict.clashes:
                form.add_error(
                    None, _("Save again to keep yours, or open the settings afresh to see theirs.")
                )
                data["base_version"] = str(submission.version)
        else:
            messages.success(request, _("The settings are saved.") if edit.change else _("Nothing changed."))
            _warn_of_missing_systems(request, submission)
            return redirect("submission-settings", pk)
    draft = submission.status == Submission.Status.DRAFT
    may_delete = draft and has_role(request.user, submission.country_id, Role.MANAGER)
    context = {"submission": submission, "form": form, "may_edit": may_edit, "may_delete": may_delete}
    return render(request, "inventory/settings.html", context)


def _warn_of_missing_systems(request: HttpRequest, submission: Submission) -> None:
    """Another region or edition puts manure in other systems, and what has no row would go uncounted."""
    if submission.settings.automatic_rows:
        return
    if missing := missing_systems(submission.settings, load_rows(submission, "3A2-n2o")):
        said = _(
            "The default shares now put manure in systems that have no row, so its N2O is not counted. "
            "Add these rows to the worksheet 3A2-n2o: %(rows)s."
        )
        messages.warning(request, said % {"rows": "; ".join(missing)})


@form_page
def delete_draft(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk, Role.MANAGER)
    form = DeleteForm(request.POST or None, submission=submission)
    if form.is_valid():
        try:
            delete_submission(request.user, submission)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
        else:
            messages.success(request, _("“%(name)s” is deleted.") % {"name": submission})
            return redirect("/")
    return render(request, "inventory/delete.html", {"submission": submission, "form": form})


@require_safe
@never_cache
def freshness(request: HttpRequest, pk: int) -> HttpResponse:
    """Polled by a page whose results were out of date. It reloads that page once there is news."""
    submission = get_submission(request.user, pk)
    if submission.results_current or bool(submission.results_failure) != ("failed" in request.GET):
        return HttpResponseClientRefresh()
    if "updating" in request.GET and submission.results_stalled:
        return HttpResponseClientRefresh()
    return HttpResponse(status=204)
