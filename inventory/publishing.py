"""Tells the workers of jobs, from a thread of its own, so that no write waits for the broker."""

import logging
import threading
from typing import Any

from celery import current_app

from inventory.engine import engine_mark

TASK = "inventory.run_job"

logger = logging.getLogger(__name__)
_lock = threading.Lock()
#: The queue of each job that is still to be published.
_outbox: dict[int, str] = {}
_thread: threading.Thread | None = None


def publish(job_id: int, queue: str) -> None:
    """Returns at once. If the message is lost, the sweep publishes it again."""
    global _thread
    with _lock:
        _outbox[job_id] = queue
        if _thread is None or not _thread.is_alive():
            _thread = threading.Thread(target=_send_all, name="publish", daemon=True)
            _thread.start()


def backlog(queue: str) -> int:
    """How many messages wait in the broker. 0 if it does not know the queue, or cannot be reached."""
    try:
        with current_app.connection_for_write() as broker:
            channel: Any = broker.channel()
            return int(channel.queue_declare(queue, passive=True).message_count)
    except Exception:
        return 0


def _send_all() -> None:
    global _thread
    while True:
        with _lock:
            batch = dict(_outbox)
            _outbox.clear()
            if not batch:
                _thread = None
                return
        try:
            for job_id, queue in batch.items():
                current_app.send_task(
                    TASK, [job_id, engine_mark()], queue=queue, ignore_result=True, retry=False
                )
        except Exception as error:
            logger.warning(
                "Could not reach the broker (%s). Jobs wait in the database until it is back.", error
            )
