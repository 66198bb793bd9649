"""One worker's attempt at a job: its heartbeat, and how it learns that it should stop.

A thread cannot be killed. A job that is no longer wanted stops at its next query or report of progress.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from django.db import Error, connection
from django.db.models.functions import Now

from inventory.models import Job

_unwanted: ContextVar[threading.Event | None] = ContextVar("unwanted", default=None)


class Stopped(Exception):
    """The job was cancelled, deleted or given up while it ran."""


def report_progress(job: Job, share: float) -> None:
    """From 0 to 1. Raises Stopped, so call it often in long work that makes no queries."""
    job.progress = share
    if (unwanted := _unwanted.get()) and unwanted.is_set():
        raise Stopped


@contextmanager
def watched(job: Job, interval: timedelta, limit: timedelta, on_hang: Callable[[], None]) -> Iterator[None]:
    """Keep the job's lease and store its progress. Calls `on_hang` if that stands still for `limit`."""
    ended, unwanted = threading.Event(), threading.Event()
    committed = not connection.in_atomic_block  # or else the heartbeat's connection may not see the job

    def beat() -> None:
        progress, advanced_at = job.progress, time.monotonic()
        while not ended.wait(interval.total_seconds()):
            if job.progress != progress:
                progress, advanced_at = job.progress, time.monotonic()
            hung = time.monotonic() - advanced_at > limit.total_seconds()
            with suppress(Error):  # at worst the job is run twice
                if hung:
                    ended.set()
                    unwanted.set()
                    on_hang()
                elif committed and not _renew_lease(job):
                    unwanted.set()
            connection.close()

    def unless_unwanted(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if unwanted.is_set() and not sql.startswith(("ROLLBACK", "RELEASE")):
            raise Stopped
        return execute(sql, *arguments)

    heartbeat = threading.Thread(target=beat, name=f"heartbeat-{job.pk}", daemon=True)
    heartbeat.start()
    token = _unwanted.set(unwanted)
    try:
        with connection.execute_wrapper(unless_unwanted):
            yield
    finally:
        _unwanted.reset(token)
        ended.set()
        heartbeat.join()  # it may be in the middle of a query


def _renew_lease(job: Job) -> bool:
    """Whether the job is still wanted, as it is when it has only been offered to another worker too."""
    record = Job.objects.filter(pk=job.pk)
    renewed = record.filter(status=Job.Status.RUNNING).update(touched_at=Now(), progress=job.progress)
    return bool(renewed) or record.exclude(status=Job.Status.FAILED).exists()
