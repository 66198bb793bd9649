"""Work in the background. The jobs table is the queue of record: a message only says that work is waiting.

A job may run more than once, also at the same time, so its function must be safe to repeat. Register a kind
in a module that its app's `ready()` imports, so that every process knows it. All times are the database's.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Final

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from inventory import publishing
from inventory.attempts import Stopped, watched
from inventory.models import CANCELLED, AnyUser, Job, JobFile, Submission
from inventory.outages import is_outage
from inventory.refusals import REFUSALS, Conflict, described, error_body

QUEUED, RUNNING, DONE, FAILED = Job.Status.QUEUED, Job.Status.RUNNING, Job.Status.DONE, Job.Status.FAILED
#: A running job is taken from its worker after this long without a sign of life, which is the heartbeat.
LEASE: Final = timedelta(seconds=settings.JOB_LEASE_SECONDS)
HEARTBEAT: Final = min(timedelta(seconds=2), LEASE / 5)
REPUBLISH_AFTER: Final = min(timedelta(seconds=3), LEASE / 5)
#: The sweep adds no message to a queue that holds this many: its workers are busy or away.
ENOUGH_MESSAGES: Final = 2
MOST_ATTEMPTS: Final = 5
#: A running job whose progress stands still for this long is given up.
TIME_LIMIT: Final = timedelta(seconds=settings.JOB_TIME_LIMIT_SECONDS)
#: How long a worker with other methods leaves a job for one with the server's.
LEFT_TO_OTHERS: Final = timedelta(seconds=10)
KEPT_FOR: Final = timedelta(days=7)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Kind:
    #: Returns the outcome, as data that JSON can hold. It may call `job.save_download`, and set
    #: `job.progress` itself or through `inventory.attempts.report_progress`.
    #: InputError and the other refusals fail the job with their own message.
    work: Callable[[Job], Any]
    queue: str = "long"
    #: Told of a job that has failed for good.
    on_failure: Callable[[Job], None] | None = None
    #: Run by each sweep, to queue work that nothing else asked for.
    on_sweep: Callable[[], None] | None = None
    #: Whether a job that succeeded stays, for its owner to fetch.
    kept: bool = True


KINDS: Final[dict[str, Kind]] = {}


def register(name: str, kind: Kind) -> None:
    KINDS[name] = kind


def enqueue(
    kind: str,
    owner: AnyUser | None,
    submission: Submission | None = None,
    arguments: Mapping[str, Any] | None = None,
    upload: tuple[str, bytes] | None = None,
) -> Job:
    """Store a job, with the name and content of any file that it reads. The caller checks who may."""
    with transaction.atomic():
        job = Job.objects.create(
            kind=kind,
            queue=KINDS[kind].queue,
            owner_id=owner.pk if owner else None,
            submission=submission,
            arguments=dict(arguments or {}),
            created_at=Now(),
            touched_at=Now(),
        )
        del job.created_at, job.touched_at  # so that they are read from the database when asked for
        if upload:
            job.files.create(purpose=JobFile.Purpose.UPLOAD, name=upload[0][-255:], content=upload[1])
        transaction.on_commit(lambda: publishing.publish(job.pk, job.queue), robust=True)
    return job


def run(job_id: int) -> None:
    """Run a job, unless another worker has it or it is over."""
    if job := claim(job_id):
        perform(job)


def claim(job_id: int) -> Job | None:
    """Take a job for this worker. None if another has it or it is over."""
    waiting = Job.objects.filter(pk=job_id, status=QUEUED)
    if waiting.exists() and waiting.update(status=RUNNING, touched_at=Now(), attempts=F("attempts") + 1):
        return Job.objects.filter(pk=job_id).first()
    return None


def perform(job: Job, on_hang: Callable[[], None] = lambda: None) -> None:
    """Do the work of a claimed job. `on_hang` is called from another thread, at the time limit."""

    def give_up() -> None:
        on_hang()
        message = _(
            "The job made no progress for %(seconds)d seconds, and was stopped. Try again; if this "
            "happens again, tell your administrator."
        ) % {"seconds": TIME_LIMIT.total_seconds()}
        logger.error("Job %s hangs. Restart its worker to free the memory that it holds.", job)
        _fail(job, error_body("server-error", message))

    try:
        with watched(job, HEARTBEAT, TIME_LIMIT, give_up):
            outcome = KINDS[job.kind].work(job)
        if KINDS[job.kind].kept:
            _finish(job, status=DONE, outcome=outcome, progress=1)
        else:
            # Not if it was taken back meanwhile: a later change may be relying on its next run.
            Job.objects.filter(pk=job.pk, status=RUNNING, attempts=job.attempts).delete()
    except Stopped:
        logger.info("Job %s was stopped", job)
    except REFUSALS as refusal:
        _fail(job, described(refusal))
    except Exception as error:
        if is_outage(error):
            logger.exception("Job %s could not use the database or the disk. It will be run again.", job)
            return
        logger.exception("Job %s failed", job)
        said = _("Landledger ran into an error of its own (%(error)s). The server's log has the details.")
        _fail(job, error_body("server-error", said % {"error": type(error).__name__}))


def complete(job: Job, outcome: Any) -> None:
    """Call it last in a transaction that changes data, so that a job that has failed has changed nothing.

    Raises Stopped if the job was cancelled or given up meanwhile.
    """
    _finish(job, status=DONE, outcome=outcome, progress=1)
    if not Job.objects.filter(pk=job.pk, status=DONE).exists():
        raise Stopped


def cancel(job: Job, user: AnyUser) -> None:
    """Fail a job, queued or running, with the code `cancelled`. The caller checks who may.

    Raises Conflict if it has ended in another way.
    """
    error = error_body(CANCELLED, _("Cancelled by %(user)s.") % {"user": user.get_username()})
    with transaction.atomic():
        if _finish(job, status=FAILED, error=error):
            job.error = error
            _tell_of_failure(job)
    if not Job.objects.filter(pk=job.pk, error__code=CANCELLED).exists():
        raise Conflict(_("This job has already ended, so it cannot be cancelled."))
    job.refresh_from_db()


def decline(job_id: int, engine: str) -> None:
    """Leave a job to a worker with the server's `engine`. If none has come for it, fail it and say why."""
    unclaimed = Job.objects.filter(pk=job_id, status=QUEUED, created_at__lt=Now() - LEFT_TO_OTHERS)
    with transaction.atomic():
        job = unclaimed.first()
        if job is None:
            return
        said = _(
            "The server and a worker run different versions of Landledger. "
            "Ask your administrator to install the same version on both and restart them."
        )
        logger.error("Job %s was not run. %s", job, said)
        job.arguments["engine"] = engine
        _fail(job, error_body("server-error", said))
        if (kind := KINDS.get(job.kind)) and not kind.kept:
            job.delete()  # so that the next sweep asks again, and a mended worker is used at once


def sweep() -> None:
    """Publish again what no worker has taken, and take back what a dead one held.

    Call it often, and only in the server: the engine that it publishes is the one that workers must have.
    """
    abandoned = Job.objects.filter(status=RUNNING, touched_at__lt=Now() - LEASE)
    for job in abandoned.order_by("pk"):
        if job.attempts >= MOST_ATTEMPTS:
            said = _("The job was cut short %(count)d times. The server may be out of memory or disk space.")
            _fail(job, error_body("server-error", said % {"count": job.attempts}))
        elif abandoned.filter(pk=job.pk).update(status=QUEUED, touched_at=Now()):
            publishing.publish(job.pk, job.queue)
    overdue = Job.objects.filter(status=QUEUED, touched_at__lt=Now() - REPUBLISH_AFTER)
    for queue in set(overdue.values_list("queue", flat=True)):
        if publishing.backlog(queue) < ENOUGH_MESSAGES:
            for job_id in overdue.filter(queue=queue).order_by("pk").values_list("pk", flat=True):
                if overdue.filter(pk=job_id).update(touched_at=Now()):
                    publishing.publish(job_id, queue)
    for kind in KINDS.values():
        if kind.on_sweep:
            kind.on_sweep()
    if (expired := Job.objects.filter(finished_at__lt=Now() - KEPT_FOR)).exists():
        expired.delete()


def _finish(job: Job, **fields: Any) -> bool:
    """Of several attempts, the first to finish counts. Returns whether this one did."""
    with transaction.atomic():
        first = Job.objects.filter(pk=job.pk, finished_at=None).update(finished_at=Now(), **fields)
        job.files.filter(purpose=JobFile.Purpose.UPLOAD).delete()
    return bool(first)


def _fail(job: Job, error: dict[str, Any]) -> None:
    job.error = error
    # The kind hears first: were the job over before that, a sweep could queue the same work again.
    _tell_of_failure(job)
    _finish(job, status=FAILED, error=error)


def _tell_of_failure(job: Job) -> None:
    if (kind := KINDS.get(job.kind)) and kind.on_failure:
        kind.on_failure(job)
