"""What a request is told when a draft is deleted under it.

Whatever it then reads or writes may fail, each thing in its own way. So no view guards against that: a
request that fails is asked whether the submissions that it loaded are still there.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Final

from django.db import Error
from django.db.models.signals import post_init, post_save
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from inventory.models import Submission
from inventory.outages import is_outage

DELETED: Final = _("This submission has just been deleted, so what you asked for was not done.")
#: The submissions that this request has met, and whether each was there before it.
_met: ContextVar[dict[int, bool] | None] = ContextVar("submissions_met", default=None)


@receiver(post_init, sender=Submission)
def _note_loaded(instance: Submission, **_signal: Any) -> None:
    if (met := _met.get()) is not None and instance.pk:
        met.setdefault(instance.pk, True)


@receiver(post_save, sender=Submission)
def _note_created(instance: Submission, created: bool, **_signal: Any) -> None:
    """One that the request made is rolled back by its failure, and is not the cause of it."""
    if (met := _met.get()) is not None and created:
        met.setdefault(instance.pk, False)


def caused_by_deletion(error: Exception) -> bool:
    loaded = [pk for pk, existed in (_met.get() or {}).items() if existed]
    if not loaded or is_outage(error):
        return False
    try:
        return Submission.objects.filter(pk__in=loaded).count() < len(loaded)
    except Error:
        return False


class DeletedDraftsMiddleware:
    """Answers for the pages. The API's handler of exceptions asks `caused_by_deletion` itself."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        token = _met.set({})
        try:
            return self.get_response(request)
        finally:
            _met.reset(token)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not caused_by_deletion(error):
            return None
        return render(request, "404.html", {"deleted": DELETED}, status=404)
