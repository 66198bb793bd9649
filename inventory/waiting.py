"""Waiting: for a worker, which may be in another process, or for another request.

The web server works on a few requests at a time. One that waits steps aside, so that it holds up no other.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Final, Protocol

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.http import Http404
from django.utils.translation import gettext as _

#: When more requests wait than this, each looks less often, so that together they make no more queries.
_CROWD: Final = 20


class ClientGone(BaseException):
    """Ends a request whose answer nobody would read. No view catches it; the web server does."""


class TooManyWaiting(BaseException):
    """Ends a request that would have to wait, when no more may. The web server answers 429."""


class ServedRequest(Protocol):
    """The web server's side of the request that this thread serves."""

    @property
    def may_be_refused(self) -> bool:
        """Whether it is a program's, and changes nothing."""

    def client_gone(self) -> bool: ...

    def waiting_count(self) -> int:
        """Of all requests."""

    def counted_as_waiting(self) -> AbstractContextManager[None]:
        """Raises TooManyWaiting."""

    def stepped_aside(self) -> AbstractContextManager[None]:
        """Lets another request work meanwhile. Do not use the database inside it.

        A request in a transaction stays where it is.
        """


served_request: Final[ContextVar[ServedRequest | None]] = ContextVar("served_request", default=None)


def wait_for(record: Model, ready: Callable[[], bool], seconds: float) -> bool:
    """Refresh the record until `ready()` or the time is up. Raises Http404 if it is deleted meanwhile.

    While too many requests wait, a page or a write goes on as if its time were up.
    """
    if (is_ready := ready()) or seconds <= 0:
        return is_ready
    try:
        _poll(record, ready, seconds)
    except TooManyWaiting:
        if (request := served_request.get()) and request.may_be_refused:
            raise
    return ready()


def _poll(record: Model, ready: Callable[[], bool], seconds: float) -> None:
    request, start = served_request.get(), time.monotonic()
    with _waiting():
        while not ready() and (waited := time.monotonic() - start) < seconds:
            slowdown = max(1, request.waiting_count() / _CROWD) if request else 1
            with _aside():
                time.sleep(min(min(0.01 + waited / 10, 0.25) * slowdown, seconds - waited))
            try:
                record.refresh_from_db()
            except ObjectDoesNotExist:
                raise Http404(_("This submission has been deleted.")) from None


@contextmanager
def holding(lock: threading.Semaphore) -> Iterator[None]:
    """Like `with lock`, for one that other requests may hold for long."""
    acquired = lock.acquire(blocking=False)
    try:
        if not acquired:
            with _waiting(), _aside():
                while not (acquired := lock.acquire(timeout=0.25)):
                    _require_client()
        yield
    finally:
        if acquired:
            lock.release()


def _waiting() -> AbstractContextManager[None]:
    request = served_request.get()
    return request.counted_as_waiting() if request else nullcontext()


@contextmanager
def _aside() -> Iterator[None]:
    request = served_request.get()
    with request.stepped_aside() if request else nullcontext():
        yield
    _require_client()


def _require_client() -> None:
    if (request := served_request.get()) and request.client_gone():
        raise ClientGone
