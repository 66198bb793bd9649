"""The one Celery task. What it does is decided by the job's kind."""

from celery import current_task, shared_task
from django.db import close_old_connections

from inventory import dispatching, jobs
from inventory.engine import engine_mark
from inventory.publishing import TASK


@shared_task(name=TASK)
def run_job(job_id: int, engine: str) -> None:
    """`engine` is that of the process that sent the message. The job whose turn it is may be another."""
    close_old_connections()
    if engine == engine_mark():
        delivery = current_task.request.delivery_info
        if delivery and (queue := delivery["routing_key"]):
            dispatching.run_next(queue)
        else:  # called as a function
            jobs.run(job_id)
    else:
        jobs.decline(job_id, engine)
