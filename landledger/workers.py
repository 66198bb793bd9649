"""Running jobs: Celery workers in threads, and the sweep that finds jobs whose message was lost."""

import logging
import os
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from celery.worker import WorkController, state
from django.conf import settings
from django.db import close_old_connections, connection

from inventory import jobs
from inventory.models import CALCULATIONS
from landledger.celery import create_app

SWEEP_SECONDS = jobs.REPUBLISH_AFTER.total_seconds()
GRACE_SECONDS = 5  # for a running job to end; one that does not is run again after the next start
#: The broker in memory must be polled, which is all that an idle server spends. Only edits need haste.
_CALCULATION_POLL_SECONDS = 0.025
_POLL_SECONDS = 0.2

logger = logging.getLogger(__name__)


def _sweep_until(stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            close_old_connections()
            jobs.sweep()
        except Exception:
            logger.exception("Could not sweep the jobs table; trying again in %s s", SWEEP_SECONDS)
        stop.wait(SWEEP_SECONDS)
    connection.close()


@contextmanager
def sweeping() -> Iterator[None]:
    stop = threading.Event()
    thread = threading.Thread(target=_sweep_until, args=[stop], name="sweep", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(GRACE_SECONDS)


@contextmanager
def working(queues: Sequence[str]) -> Iterator[list[threading.Thread]]:
    """One worker per queue, so that a long job never holds up a recalculation."""
    threads = [threading.Thread(target=_worker(queue).start, name=queue, daemon=True) for queue in queues]
    for thread in threads:
        thread.start()
    try:
        yield threads
    finally:
        state.should_stop = 0  # type: ignore[assignment]  # the exit status that Celery stops with
        deadline = time.monotonic() + GRACE_SECONDS
        while state.active_requests and time.monotonic() < deadline:
            time.sleep(0.05)


def broker_answers() -> bool:
    import redis  # which an embedded server need not load

    try:
        with redis.Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False


def _worker(queue: str) -> WorkController:
    # Celery keeps the choice of queues on the app, and its event loop in a global: neither can be shared.
    app = create_app()
    if not settings.REDIS_URL:
        pause = _CALCULATION_POLL_SECONDS if queue == CALCULATIONS else _POLL_SECONDS
        app.conf["CELERY_BROKER_TRANSPORT_OPTIONS"] = {"polling_interval": pause}
    return WorkController(
        app=app,
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue],
        pool_cls="solo",
        concurrency=1,
        use_eventloop=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
