"""A form that arrives twice is acted on once, and both requests get the same response.

Django masks the CSRF token anew for each page, so two posts with the same fields came from one showing of
one form. `static/js/shell.js` keeps most browsers from sending the second. Responses may hold a key or a
link that is shown only once, so they are kept in this process's memory and nowhere else.
"""

import copy
import hashlib
import json
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse, RawPostDataException
from django.utils.translation import gettext as _

from inventory.refusals import error_body
from inventory.waiting import holding

#: For how long after its response a form counts as repeated.
REPEAT_SECONDS: Final = 5


@dataclass
class _Post:
    digest: str
    #: Released once the response is there.
    finished: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(0))
    response: HttpResponse | None = None
    expires: float = float("inf")


class RepeatedFormsMiddleware:
    """It stands before the middleware that sets cookies, since a browser drops the first response."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response
        self._lock = threading.Lock()
        #: Each browser's last post. After another, the same form is meant to be sent again.
        self._posts: dict[str, _Post] = {}

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not _is_form(request):
            return self.get_response(request)
        browser, post = request.COOKIES[settings.CSRF_COOKIE_NAME], _Post(_digest(request))
        with self._lock:
            now = time.monotonic()
            self._posts = {name: kept for name, kept in self._posts.items() if kept.expires > now}
            first = self._posts.get(browser)
            if first is None or first.digest != post.digest:
                first = self._posts[browser] = post
        if first is not post:
            # The first may be waiting too, and will need a turn to finish.
            with holding(first.finished):
                repeated = first.response
            return _copied(repeated) if repeated else self.get_response(request)
        try:
            response = self.get_response(request)
            # A refusal changed nothing, so the form may be tried again.
            if isinstance(response, HttpResponse) and response.status_code < 400:
                post.response = _copied(response)
            return response
        finally:
            post.expires = time.monotonic() + REPEAT_SECONDS if post.response else 0
            post.finished.release()

    def process_exception(self, _request: HttpRequest, error: Exception) -> HttpResponse | None:
        """Reading a multipart form, here or for its CSRF token, uses up a body that should be JSON."""
        if isinstance(error, RawPostDataException):
            return JsonResponse(error_body("invalid", _("The request is not JSON.")), status=400)
        return None


def _is_form(request: HttpRequest) -> bool:
    """Our scripts send the token as a header, and see to their own order."""
    return (
        request.method == "POST"
        and not request.path_info.startswith("/api/")
        and settings.CSRF_COOKIE_NAME in request.COOKIES
        and settings.CSRF_HEADER_NAME not in request.META
        and "csrfmiddlewaretoken" in request.POST
    )


def _digest(request: HttpRequest) -> str:
    session = request.COOKIES.get(settings.SESSION_COOKIE_NAME)
    files = [file for _name, listed in request.FILES.lists() for file in listed]
    fields = [session, request.get_full_path(), list(request.POST.lists()), [file.name for file in files]]
    digest = hashlib.sha256(json.dumps(fields).encode())
    for file in files:
        for chunk in file.chunks():
            digest.update(chunk)
        file.seek(0)
    return digest.hexdigest()


def _copied(response: HttpResponse) -> HttpResponse:
    same = HttpResponse(response.content, status=response.status_code, headers=dict(response.headers))
    same.cookies = copy.deepcopy(response.cookies)
    return same
