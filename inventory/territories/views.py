"""The page on which a team lists its territories."""

from collections.abc import Sequence

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import can_edit, get_submission
from inventory.entries import load_rows, snapshot
from inventory.models import Change, Entry, Role, Submission
from inventory.refusals import Conflict
from inventory.territories.forms import AddForm, ChangeForm, list_the_rest, texts_of
from inventory.writing import writing
from worksheets.annotations import TERRITORY
from worksheets.faults import InputError
from worksheets.ordering import natural
from worksheets.register import STRATA
from worksheets.territories import TERRITORIES, territories_in


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def territories_page(request: HttpRequest, pk: int) -> HttpResponse:
    posted = request.method == "POST"
    submission = get_submission(request.user, pk, Role.COMPILER if posted else Role.VIEWER)
    action = request.POST.get("action", "")
    adding = AddForm(request.POST if action == "add" else None)
    changing = ChangeForm(request.POST) if action == "change" else None
    form = adding if adding.is_bound else changing
    refusals: list[str] = []
    if posted and (form is None or form.is_valid()):
        try:
            changed = _save(request, submission, form)
        except InputError as error:
            refusals = [fault.message for fault in error.faults]
        except Conflict as conflict:
            refusals = [clash.message for clash in conflict.clashes] or [str(conflict)]
        else:
            messages.success(request, _("The territories are saved.") if changed else _("Nothing changed."))
            return redirect("territories", pk)
    with snapshot():
        submission.refresh_from_db()
        rows = [texts_of(row) for row in load_rows(submission, TERRITORIES)]
        unlisted = [] if rows else _in_use(submission)
    if edited := next((row for row in rows if row["uid"] == request.GET.get("edit")), None):
        changing = changing or ChangeForm(initial={**edited, "base_version": submission.version})
    context = {
        "submission": submission,
        "rows": rows,
        "unlisted": unlisted,
        "adding": adding,
        "changing": changing,
        "refusals": list(dict.fromkeys(refusals)),
        "may_edit": can_edit(request.user, submission),
    }
    return render(request, "territories/page.html", context)


def _save(request: HttpRequest, submission: Submission, form: forms.Form | None) -> bool:
    """Whether anything changed. Raises InputError or Conflict."""
    base_version = form.cleaned_data.get("base_version") if form else None
    with writing(request.user, submission, Change.Route.PAGE, base_version=base_version) as edit:
        if isinstance(form, ChangeForm):
            form.save(edit)
        elif "remove" in request.POST:
            edit.delete_row(TERRITORIES, request.POST["remove"])
        else:
            listed = load_rows(submission, TERRITORIES)
            if isinstance(form, AddForm):
                form.save(edit, listed)
            if not listed:
                list_the_rest(edit, _in_use(submission))
    return edit.change is not None


def _in_use(submission: Submission) -> Sequence[str]:
    entries = Entry.objects.filter(submission=submission, keys__has_key=TERRITORY.key)
    in_keys = {keys[TERRITORY.key] for keys in entries.values_list("keys", flat=True)}
    return sorted(in_keys.union(*map(territories_in, load_rows(submission, STRATA))), key=natural)
