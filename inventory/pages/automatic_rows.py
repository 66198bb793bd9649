"""The page that turns automatic rows on or off, after a preview."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import can_edit, get_submission
from inventory.automatic_rows import preview, switch
from inventory.models import Change, Role, Submission
from inventory.parameters import whole_number, year_among
from inventory.refusals import Conflict
from worksheets.faults import InputError
from worksheets.gases import CO2E

_MOST_GAPS = 10


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def automatic_rows_page(request: HttpRequest, pk: int) -> HttpResponse:
    posted = request.method == "POST"
    submission = get_submission(request.user, pk, Role.COMPILER if posted else Role.VIEWER)
    if posted:
        return _switch(request, submission)
    on = not submission.settings.automatic_rows
    effect = preview(submission, on=on)
    totals = [total for total in effect.totals if total.gas == CO2E]
    years = sorted({total.year for total in totals})
    year = year_among(request.GET.get("year"), years, -1) if years else None
    of_year = [total for total in totals if total.year == year]
    context = {
        "submission": submission,
        "editable": can_edit(request.user, submission),
        "on": on,
        "effect": effect,
        "years": years,
        "year": year,
        "net": [total for total in totals if total.category == "3"],
        "figures": [total for total in of_year if total.difference is not None],
        "keys": [total for total in of_year if total.difference is None],
        "gaps": effect.gaps[:_MOST_GAPS],
        "more_gaps": len(effect.gaps[_MOST_GAPS:]),
    }
    return render(request, "inventory/automatic_rows.html", context)


def _switch(request: HttpRequest, submission: Submission) -> HttpResponse:
    on, previewed = request.POST.get("turn") != "off", whole_number(request.POST.get("version"))
    reason = _("Automatic rows turned on") if on else _("Automatic rows turned off")
    try:
        change = switch(
            request.user, submission, Change.Route.PAGE, on=on, previewed=previewed, reason=reason
        )
    except (InputError, Conflict) as error:
        messages.error(request, str(error))
        return redirect("submission-automatic-rows", submission.pk)
    if change:
        message = _("%(what)s, as change %(version)d. The history can revert it.")
        messages.success(request, message % {"what": reason, "version": change.version})
    return redirect("submission-overview", submission.pk)
