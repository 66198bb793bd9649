"""Django as a WSGI application that works on a few requests at a time, while many more may wait.

A request needs a turn to work, and gives it up while it waits (`inventory.waiting`). The database connections
belong to the turns, not to the threads, so waiting requests hold none.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from queue import SimpleQueue
from typing import Any, Final

from django.core.handlers.wsgi import WSGIHandler
from django.db import DEFAULT_DB_ALIAS, close_old_connections, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from inventory.entries import in_snapshot
from inventory.outages import RETRY_SOON
from inventory.refusals import error_body
from inventory.waiting import ClientGone, TooManyWaiting, served_request

#: Of the places for waiting requests, the share that one user may take.
_SHARE_OF_ONE_USER: Final = 5 / 8


class Turns:
    """Handed out in the order in which they were asked for."""

    def __init__(self, count: int) -> None:
        self._lock = threading.Lock()
        self._free = [connections.create_connection(DEFAULT_DB_ALIAS) for _turn in range(count)]
        self._asking: deque[SimpleQueue[BaseDatabaseWrapper]] = deque()
        for database in self._free:
            database.inc_thread_sharing()

    def take(self) -> None:
        handed: SimpleQueue[BaseDatabaseWrapper] = SimpleQueue()
        with self._lock:
            if self._free:
                handed.put(self._free.pop())
            else:
                self._asking.append(handed)
        connections[DEFAULT_DB_ALIAS] = handed.get()

    def give_back(self) -> None:
        database = connections[DEFAULT_DB_ALIAS]
        del connections[DEFAULT_DB_ALIAS]
        with self._lock:
            if self._asking:
                self._asking.popleft().put(database)
            else:
                self._free.append(database)


class Application(WSGIHandler):
    """`set_threads` is told how many threads the server needs: one for each turn and each waiting request."""

    def __init__(self, turns: int, most_waiting: int, set_threads: Callable[[int], None]) -> None:
        super().__init__()
        self.turns = Turns(turns)
        self._turn_count, self._most_waiting, self._set_threads = turns, most_waiting, set_threads
        self._lock = threading.Lock()
        self._waiting_by_user: Counter[int | None] = Counter()
        self.waiting_count = 0

    def __call__(self, environ: Any, start_response: Any) -> Any:
        self.turns.take()
        try:
            return super().__call__(environ, start_response)
        finally:
            self.turns.give_back()

    def get_response(self, request: HttpRequest) -> HttpResponseBase:
        token = served_request.set(_Served(self, request))
        try:
            return super().get_response(request)
        except ClientGone:
            return HttpResponse(status=408)
        except TooManyWaiting:
            return _too_many_waiting(request)
        finally:
            served_request.reset(token)

    @contextmanager
    def waiting(self, user: int | None) -> Iterator[None]:
        with self._lock:
            if self.waiting_count >= self._most_waiting:
                raise TooManyWaiting
            if self._waiting_by_user[user] >= self._most_waiting * _SHARE_OF_ONE_USER:
                raise TooManyWaiting
            self._count(user, 1)
        try:
            yield
        finally:
            with self._lock:
                self._count(user, -1)

    def _count(self, user: int | None, change: int) -> None:
        self._waiting_by_user[user] += change
        self.waiting_count += change
        self._set_threads(self._turn_count + self.waiting_count)


class _Served:
    """An `inventory.waiting.ServedRequest`."""

    def __init__(self, application: Application, request: HttpRequest) -> None:
        self._application, self._request = application, request
        self.may_be_refused = _is_api(request) and request.method in ("GET", "HEAD")

    def client_gone(self) -> bool:
        return bool(self._request.META["waitress.client_disconnected"]())

    def waiting_count(self) -> int:
        return self._application.waiting_count

    def counted_as_waiting(self) -> AbstractContextManager[None]:
        # A repeated form waits before its user is known.
        user = getattr(self._request, "user", None)
        return self._application.waiting(user.pk if user else None)

    @contextmanager
    def stepped_aside(self) -> Iterator[None]:
        if connection.in_atomic_block or in_snapshot():
            yield
            return
        self._application.turns.give_back()
        try:
            yield
        finally:
            self._application.turns.take()
            close_old_connections()


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _too_many_waiting(request: HttpRequest) -> HttpResponse:
    advice = _("Too many requests are waiting for results. Try again in a few seconds.")
    if _is_api(request):
        return JsonResponse(error_body("too-many-requests", advice), status=429, headers=RETRY_SOON)
    return HttpResponse(render_to_string("503.html", {"advice": advice}), status=429, headers=RETRY_SOON)
