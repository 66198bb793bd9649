"""Heavy work inside requests. Requests that want the same thing at the same time share one computation."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Final, TypeVar, cast
from weakref import WeakValueDictionary

from django.db import connection
from django.utils.translation import get_language

from inventory.entries import in_snapshot
from inventory.models import Submission
from inventory.waiting import holding

T = TypeVar("T")


class _Work:
    def __init__(self, at_once: int) -> None:
        self.lock = threading.Semaphore(at_once)
        #: Empty until it is done.
        self.results: list[Any] = []


_registry_lock: Final = threading.Lock()
#: An entry lasts only while some thread uses it.
_in_hand: Final[WeakValueDictionary[Hashable, _Work]] = WeakValueDictionary()


def state_of(submission: Submission | None) -> Hashable:
    """For a key: all that work on a submission's stored results depends on, and the reader's language."""
    if submission is None:
        return None
    results = (submission.results_version, submission.results_engine)
    return (
        submission.pk,
        submission.created_at,
        submission.version,
        submission.status,
        results,
        get_language(),
    )


def shared(key: Hashable, compute: Callable[[], T]) -> T:
    """The result may go to other requests too, so it must not be changed. If one fails, the next tries."""
    work = _work(key, 1)
    with holding(work.lock):
        if not work.results:
            work.results.append(compute())
    return cast(T, work.results[0])


@contextmanager
def limited(key: Hashable, at_once: int = 1) -> Iterator[None]:
    """Let only so many threads with this key inside. It must not be nested in itself."""
    work = _work(key, at_once)
    with holding(work.lock):
        yield


def _work(key: Hashable, at_once: int) -> _Work:
    if connection.in_atomic_block or in_snapshot():
        return _Work(at_once)  # its own: it sees other data, and may hold a lock that the others need
    with _registry_lock:
        return _in_hand.setdefault(key, _Work(at_once))
