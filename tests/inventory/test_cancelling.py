"""Cancelling a job, waiting or running."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections
from django.urls import reverse

from exchange.imports.reading import Reading
from inventory import jobs
from inventory.models import Job
from reporting.uncertainty.monte_carlo import Simulation
from reporting.uncertainty_pages import jobs as runs
from tests.support.imports import send
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    member,
    run_jobs,
    sheep,
    submission_with,
    write,
)
from tests.support.services import wait_until
from tests.support.uncertainty import herd

pytestmark = pytest.mark.django_db


@pytest.fixture
def submission():
    return submission_with({"3A-ch4": [herd(2022, u_N=10)]})


def cancel(user, job):
    return client_of(user).post(reverse("api-job-cancel", args=[job.pk]))


def cancel_from_another_thread(job):
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(cancel, job.owner, job).result()
        pool.submit(connections.close_all)
    assert answer.status_code == 200


@pytest.mark.parametrize(
    ("role", "country", "status"),
    [("viewer", "ITA", 200), ("compiler", "ITA", 403), ("manager", "ITA", 200), ("manager", "KEN", 404)],
)
def test_the_owner_and_the_countrys_managers_may_cancel(submission, role, country, status):
    job = runs.start(member("viewer"), submission, {"draws": 100})
    assert cancel(member(role, country), job).status_code == status
    run_jobs()
    job.refresh_from_db()
    assert (job.status, job.attempts) == (("failed", 0) if status == 200 else ("done", 1))


def test_cancelling_says_who_did_and_can_be_repeated(submission):
    job = runs.start(member("viewer"), submission, {"draws": 100})
    first, again = (cancel(user, job).json() for user in (member("manager"), job.owner))
    assert (first["error"]["code"], first["error"]["detail"]) == ("cancelled", "Cancelled by manager-ITA.")
    assert again == first


def test_a_finished_job_and_a_calculation_cannot_be_cancelled(submission):
    job = runs.start(administrator(), submission, {"draws": 100})
    run_jobs()
    write(submission, "3A-ch4", sheep(N=1))
    assert cancel(administrator(), job).status_code == 409
    assert cancel(administrator(), Job.objects.get(kind="calculate")).status_code == 403
    assert Job.objects.get(pk=job.pk).status == "done"


@pytest.mark.django_db(transaction=True)
def test_a_running_monte_carlo_stops_drawing_and_leaves_no_parts(submission, monkeypatch):
    begun = []

    def draw_for_ever(simulation, seed, blocks, progress):
        begun.append(blocks)
        cancel_from_another_thread(job)
        wait_until(lambda: progress(0.5), "the job to stop")

    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(seconds=0.02))
    monkeypatch.setattr(Simulation, "draw", draw_for_ever)
    job = runs.start(member("viewer"), submission, {"draws": 1000})
    jobs.run(job.pk)
    assert (len(begun), Job.objects.get().cancelled, job.files.count()) == (1, True, 0)


@pytest.mark.django_db(transaction=True)
def test_an_import_cancelled_while_it_runs_changes_nothing(submission, monkeypatch):
    read = Reading.run

    def read_and_be_cancelled(reading):
        cancel_from_another_thread(Job.objects.get())
        return read(reading)

    monkeypatch.setattr(Reading, "run", read_and_be_cancelled)
    before = entered(submission, "3A-ch4")
    send(submission, "3A-ch4.csv", "year,species,N\n2020,goats,5\n")
    run_jobs(submission)
    assert (entered(submission, "3A-ch4"), submission.version, Job.objects.get().cancelled) == (
        before,
        1,
        True,
    )


def test_the_button_leads_back_only_to_our_own_pages(submission, client):
    client.force_login(member("viewer"))
    for referrer, expected in (("http://testserver/defaults/",) * 2, ("https://example.org/", "/")):
        job = runs.start(member("viewer"), submission, {"draws": 100})
        answer = client.post(reverse("job-cancel", args=[job.pk]), headers={"Referer": referrer})
        assert (answer["Location"], Job.objects.get(pk=job.pk).cancelled) == (expected, True)
