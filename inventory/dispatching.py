"""Which job a worker takes next. Countries take turns, and so do the people within a country."""

import threading
from typing import Any

from django.db import connection
from django.db.models import Max, Min

from inventory import jobs
from inventory.models import Job


def next_job(queue: str) -> int | None:
    """The oldest waiting job of whoever was served longest ago."""
    in_queue = Job.objects.filter(queue=queue)
    senders = ("submission__country", "owner")
    oldest = list(in_queue.filter(status=jobs.QUEUED).values_list(*senders).annotate(Min("pk")))
    last_served: dict[Any, float] = {}
    if len(oldest) > 1:
        begun = in_queue.filter(attempts__gt=0).exclude(status=jobs.QUEUED)
        for country, owner, moment in begun.values_list(*senders).annotate(Max("touched_at")):
            last_served[country, owner] = moment.timestamp()
            last_served[country] = max(last_served.get(country, 0), moment.timestamp())
    ranked = [
        (last_served.get(country, 0), last_served.get((country, owner), 0), job_id)
        for country, owner, job_id in oldest
    ]
    return min(ranked)[-1] if ranked else None


def run_next(queue: str) -> None:
    """Run one job, in a thread that is left behind if the job hangs, so that the queue moves on."""
    released = threading.Event()
    while (job_id := next_job(queue)) is not None:
        if job := jobs.claim(job_id):
            threading.Thread(target=_perform, args=[job, released], name=f"job-{job_id}", daemon=True).start()
            released.wait()
            return


def _perform(job: Job, released: threading.Event) -> None:
    try:
        jobs.perform(job, on_hang=released.set)
    finally:
        released.set()
        connection.close()
