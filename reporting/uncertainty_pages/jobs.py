"""Monte Carlo as a job. It queues its draws in parts, which any worker may take, and takes the rest itself.

So it never waits for a worker that is not there. The parts read the results from a copy kept with the job,
and people can go on editing meanwhile.
"""

import itertools
import threading
import time
from collections.abc import Mapping, Sequence
from typing import Any, Final

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from inventory import jobs
from inventory.attempts import Stopped, report_progress
from inventory.engine import engine_mark
from inventory.entries import snapshot
from inventory.models import AnyUser, Job, JobFile, Submission
from inventory.refusals import Conflict
from inventory.results import load_calculation, load_totals
from reporting.stored.tables import require_current
from reporting.tables.catalogue import find_year
from reporting.uncertainty import monte_carlo
from reporting.uncertainty.model import with_base_year
from reporting.uncertainty.monte_carlo import Simulation
from reporting.uncertainty.propagation import Propagation
from worksheets.calculation import Calculation
from worksheets.packing import pack, unpack
from worksheets.results import Result
from worksheets.settings import Settings

KIND: Final = "monte-carlo"
PART: Final = "monte-carlo-part"
PARTS: Final = 10
#: Its own, so that no import or export waits for a run.
QUEUE: Final = "simulate"
#: How long the job waits for results, in seconds.
_PATIENCE: Final = 300
_PAUSE: Final = 0.2
#: The simulation of the job that this thread is running, so that its own parts need not build it again.
_running = threading.local()


def start(user: AnyUser, submission: Submission, asked: Mapping[str, Any]) -> Job:
    """`asked` may have year, draws, seed and all_years. A viewer may start it. Raises InputError.

    If the user's same run of the same data has not ended yet, that is the answer.
    """
    arguments: dict[str, Any] = {
        "year": find_year(submission.years, asked.get("year")),
        "draws": monte_carlo.read_draws(asked.get("draws", monte_carlo.DRAWS)),
        "seed": monte_carlo.read_seed(asked.get("seed", 0)),
        "all_years": bool(asked.get("all_years")),
        "language": translation.get_language(),
        "methods": engine_mark(),
        "asked_at_version": submission.version,
    }
    if len(facts := load_totals(submission)):  # with no results yet, the job checks this itself
        settings = submission.settings
        totals = monte_carlo.count_totals(facts, settings, *_years(settings, arguments))
        monte_carlo.require_room(arguments["draws"], totals)
    with transaction.atomic():
        list(User.objects.select_for_update(no_key=True).filter(pk=user.pk or 0))  # against a double click
        unfinished = runs_of(submission).filter(owner=user.pk, finished_at=None)
        same_run = next((run for run in unfinished if run.arguments == arguments), None)
        return same_run or jobs.enqueue(KIND, user, submission, arguments)


def runs_of(submission: Submission) -> QuerySet[Job]:
    """The newest first."""
    return submission.jobs.filter(kind=KIND).order_by("-pk")


def is_current(run: Job, submission: Submission) -> bool:
    """Whether a finished run is of today's results. An upgrade changes those without a new version."""
    same_methods = run.arguments.get("methods") == engine_mark()
    return same_methods and run.outcome is not None and run.outcome["version"] == submission.version


def _years(settings: Settings, arguments: Mapping[str, Any]) -> tuple[Sequence[int], Sequence[int]]:
    """Those that are drawn, and those in which every category is."""
    detailed = with_base_year(settings, find_year(settings.years, arguments["year"]))
    return settings.years if arguments["all_years"] else detailed, detailed


def _simulation(calculation: Calculation, arguments: Mapping[str, Any]) -> Simulation:
    return Simulation(calculation.results, calculation.settings, *_years(calculation.settings, arguments))


def _kept(job_id: int) -> tuple[Calculation, int] | None:
    """The results that a job works on, and their version. None before it has begun and after it is over."""
    file = JobFile.objects.filter(job=job_id, purpose=JobFile.Purpose.UPLOAD).first()
    if file is None:
        return None
    meta, arrays = unpack(file.content)
    results = {name: Result.from_bytes(blob.tobytes()) for name, blob in arrays.items()}
    return Calculation(Settings.parse(meta["settings"]), results), meta["version"]


def _begin(job: Job) -> tuple[Calculation, int]:
    """Keeps a copy of the current results."""
    submission = job.submission
    assert submission is not None
    while True:
        require_current([submission], _PATIENCE)
        with snapshot():
            submission.refresh_from_db()
            if submission.results_current:
                calculation = load_calculation(submission)
                break
    arrays = {
        name: np.frombuffer(result.to_bytes(), np.uint8) for name, result in calculation.results.items()
    }
    content = pack({"settings": calculation.settings.as_dict(), "version": submission.version}, arrays)
    _file, first = job.files.get_or_create(purpose=JobFile.Purpose.UPLOAD, defaults={"content": content})
    return (None if first else _kept(job.pk)) or (calculation, submission.version)


def _parts_of(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(kind=PART, submission=job.submission_id, arguments__parent=job.pk).order_by(
        "pk"
    )


def _draw_in_parts(job: Job) -> monte_carlo.Deviations:
    parts, blocks = _parts_of(job), monte_carlo.block_count(job.arguments["draws"])
    with transaction.atomic():
        if not Job.objects.select_for_update().filter(pk=job.pk, finished_at=None):
            raise Stopped
        if not parts.exists():
            for span in itertools.pairwise(sorted({blocks * at // PARTS for at in range(PARTS + 1)})):
                jobs.enqueue(PART, None, job.submission, job.arguments | {"parent": job.pk, "blocks": span})
    while (listed := list(parts.all())) and not all(part.status == jobs.DONE for part in listed):
        job.progress = sum(part.progress for part in listed) / (len(listed) + 1)
        if failed := next((part.error for part in listed if part.error), None):
            raise Conflict(failed["detail"])
        # From the end, since the other workers start at the beginning.
        if waiting := [part for part in listed if part.status == jobs.QUEUED]:
            jobs.run(waiting[-1].pk)
        else:
            time.sleep(_PAUSE)
    files = JobFile.objects.filter(job__in=listed).order_by("job_id")
    drawn = [unpack(file.content)[1]["drawn"] for file in files]
    if not listed or len(drawn) < len(listed):
        raise Conflict(_("The draws are gone. Start Monte Carlo again."))
    return np.concatenate(drawn, 1)[:, : job.arguments["draws"]]


def _simulate(job: Job) -> dict[str, Any]:
    year = job.arguments["year"]
    with translation.override(job.arguments["language"]):
        calculation, version = _kept(job.pk) or _begin(job)
        simulation = _simulation(calculation, job.arguments)
        simulation.require_room(job.arguments["draws"])
        _running.job = (job.pk, simulation)
        try:
            drawn = _draw_in_parts(job)
        finally:
            del _running.job
        propagated = Propagation(calculation.results, calculation.settings, simulation.model.years)
        intervals, dropped = simulation.intervals(drawn, propagated.intervals(year), year)
    name = f"{calculation.settings.country}-monte-carlo-{year}.csv"
    job.save_download(name, "text/csv; charset=utf-8", intervals.as_csv([year]).encode())
    _parts_of(job).delete()
    asked = {key: job.arguments[key] for key in ("year", "draws", "seed")}
    return {"version": version, **asked, "dropped": dropped, **intervals.as_json()}


def _draw_part(job: Job) -> None:
    parent, simulation = getattr(_running, "job", (None, None))
    if parent != job.arguments["parent"]:
        if (kept := _kept(job.arguments["parent"])) is None:
            return
        simulation = _simulation(kept[0], job.arguments)
    assert simulation is not None

    def drawn_so_far(share: float) -> None:
        report_progress(job, share)

    drawn = simulation.draw(job.arguments["seed"], range(*job.arguments["blocks"]), drawn_so_far)
    job.save_download("draws", "application/octet-stream", pack({}, {"drawn": drawn}))


def _clear_parts(job: Job) -> None:
    _parts_of(job).delete()


jobs.register(KIND, jobs.Kind(_simulate, QUEUE, on_failure=_clear_parts))
jobs.register(PART, jobs.Kind(_draw_part, QUEUE))
