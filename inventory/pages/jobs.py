"""The Cancel button beside a job's progress."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from inventory import jobs
from inventory.access import get_job_to_cancel
from inventory.refusals import Conflict


@require_POST
def cancel_job(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads back to the page that the button was on."""
    try:
        jobs.cancel(get_job_to_cancel(request.user, pk), request.user)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    page = request.headers.get("Referer", "")
    return HttpResponseRedirect(page if url_has_allowed_host_and_scheme(page, request.get_host()) else "/")
