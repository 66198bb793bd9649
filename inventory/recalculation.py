"""The job that brings a submission's stored results up to date."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Final

from django.db import transaction
from django.db.models import Count, F, Max, Q
from django.db.models.functions import Now

from inventory import jobs
from inventory.engine import engine_mark
from inventory.entries import load_dataset, snapshot
from inventory.models import CALCULATIONS, Job, StoredResult, Submission
from inventory.results import LEDGER, load_calculation
from worksheets.calculation import recalculate
from worksheets.catalogue import WORKSHEETS, able_to_have_results, with_downstream, with_upstream
from worksheets.facts import Facts
from worksheets.ledger.books import books, books_reading
from worksheets.ledger.marks import updated_lines

KIND: Final = "calculate"
LONGEST_PAUSE: Final = timedelta(minutes=10)


@dataclass(frozen=True)
class Recalculation:
    """New results, not yet stored."""

    #: As it was when its data were read.
    submission: Submission
    worksheets: list[str]
    records: list[StoredResult]


def queue_calculation(submission: Submission) -> None:
    """Call it in the transaction that changed the data. One waiting job serves any number of changes."""
    # An update, because it locks the job: no worker can start on it before the change is there to be read.
    waiting = Job.objects.filter(submission=submission, kind=KIND, status=Job.Status.QUEUED)
    if not waiting.update(progress=0):
        jobs.enqueue(KIND, None, submission)


def calculate_stale(submission_id: int) -> Recalculation | None:
    """Calculate the worksheets that changed and those downstream. None if there is nothing to do."""
    with snapshot():
        submission = Submission.objects.filter(pk=submission_id).first()
        if submission is None or submission.frozen or submission.results_current:
            return None
        stale = list(WORKSHEETS)
        if submission.results_usable:
            versions = submission.worksheet_versions
            stale = with_downstream(name for name in versions if versions[name] > submission.results_version)
        dataset = load_dataset(submission, stale)
        stored = StoredResult.objects.filter(submission=submission).values_list("worksheet", flat=True)
        in_use = able_to_have_results(stale, {*stored, *dataset.blocks})
        redone = books_reading(in_use) if submission.results_usable else list(books())
        read = {*with_upstream(in_use), *(name for book in redone for name in books()[book].reads)}
        known = load_calculation(submission, read - set(stale)).results
        kept = _open_lines(submission)
    results = recalculate(stale, dataset.blocks, dataset.settings, known)
    records = [
        StoredResult(
            submission=submission,
            worksheet=name,
            version=submission.version,
            gaps=[asdict(gap) for gap in result.gaps],
            totals=result.facts.grouped().to_bytes(),
            result=result.to_bytes(),
        )
        for name, result in results.items()
    ]
    if lines := updated_lines(kept, redone, {**known, **results}):
        records.append(
            StoredResult(
                submission=submission,
                worksheet=LEDGER,
                version=submission.version,
                gaps=[],
                totals=lines.to_bytes(),
                result=b"",
            )
        )
    return Recalculation(submission, stale, records)


def _open_lines(submission: Submission) -> Facts:
    """Those of the ledger, as they were stored with the results that are being brought up to date."""
    stored = StoredResult.objects.filter(submission=submission, worksheet=LEDGER).values_list(
        "totals", flat=True
    )
    blob = stored.first() if submission.results_usable else None
    return Facts.from_bytes(blob) if blob else Facts.concat(submission.years, [])


def store(new: Recalculation) -> bool:
    """Store results, unless those of the same or a newer version are there."""
    source, engine = new.submission, engine_mark()
    whole = not source.results_usable
    replaceable = Q(results_engine=engine, results_version__lt=source.version)
    if whole:
        replaceable |= ~Q(results_engine=engine) & Q(results_version__lte=source.version)
    with transaction.atomic():
        target = Submission.objects.filter(replaceable, pk=source.pk).exclude(status=Submission.Status.FROZEN)
        if not target.update(results_version=source.version, results_engine=engine):
            return False
        old = StoredResult.objects.filter(submission=source)
        (old if whole else old.filter(worksheet__in=[*new.worksheets, LEDGER])).delete()
        StoredResult.objects.bulk_create(new.records, 10)
    return True


def _work(job: Job) -> None:
    if job.submission_id is None:
        return
    job.arguments["version"] = (
        Submission.objects.filter(pk=job.submission_id).values_list("version", flat=True).first()
    )
    if new := calculate_stale(job.submission_id):
        store(new)


def _note_failure(job: Job) -> None:
    """Blame the version that the job set out from. A later change has a job of its own."""
    Submission.objects.filter(jobs=job).update(
        failure=(job.error or {})["detail"],
        failure_version=job.arguments.get("version") or F("version"),
        failure_engine=job.arguments.get("engine", engine_mark()),
    )


def _queue_forgotten() -> None:
    """Queue what is stale without a job, as every draft is after an upgrade."""
    engine = engine_mark()
    stale = (
        Submission.objects.exclude(status=Submission.Status.FROZEN)
        .exclude(results_engine=engine, results_version=F("version"))
        .exclude(failure_engine=engine, failure_version=F("version"), pk__in=_failed_lately())
        .exclude(pk__in=Job.objects.filter(kind=KIND, finished_at=None).values("submission"))
    )
    for submission in stale.order_by("-changed_at")[:20]:
        queue_calculation(submission)


def _failed_lately() -> list[int]:
    """A failure may pass, as a full disk does, so it is tried again after a pause that doubles each time."""
    failed = Job.objects.filter(kind=KIND, finished_at__gt=Now() - timedelta(hours=1))
    return [
        submission
        for submission, count, last, now in failed.values_list("submission").annotate(
            Count("pk"), Max("finished_at"), now=Max(Now())
        )
        if now - last < min(jobs.LEASE * 2 ** min(count, 10), LONGEST_PAUSE)
    ]


jobs.register(KIND, jobs.Kind(_work, CALCULATIONS, _note_failure, _queue_forgotten, kept=False))
