"""Waiting: for a worker, which may be in another process, or for another request.

The web server works on a few requests at a time. One that waits steps aside, so that it holds up no other.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Final, Protocol

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.http import Http404
from django.utils.translation import gettext as _

#: Many waiting requests look less often each, so that all together make about this many queries a second.
_QUERIES_A_SECOND: Final = 100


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

    def counted_as_waiting(self) -> AbstractContextManager[int]:
        """Gives the number of requests that wait. Raises TooManyWaiting."""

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
    with _waiting() as count:
        start, longest_pause = time.monotonic(), max(0.25, count / _QUERIES_A_SECOND)
        while not ready() and (waited := time.monotonic() - start) < seconds:
            with _aside():
                time.sleep(min(0.01 + waited / 10, longest_pause, seconds - waited))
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


@contextmanager
def _waiting() -> Iterator[int]:
    request = served_request.get()
    if request is None:
        yield 0
        return
    with request.counted_as_waiting() as count:
        yield count


@contextmanager
def _aside() -> Iterator[None]:
    request = served_request.get()
    if request is None:
        yield
    else:
        with request.stepped_aside():
            yield
    _require_client()


def _require_client() -> None:
    if (request := served_request.get()) and request.client_gone():
        raise ClientGone
