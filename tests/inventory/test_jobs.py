"""The jobs table as the queue of record, and jobs over the API."""

import threading
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.db.models import F
from django.utils import timezone
from rest_framework.request import Request

from inventory import attempts, dispatching, jobs, publishing, recalculation
from inventory.api.jobs import job_response
from inventory.attempts import Stopped
from inventory.models import Job, Membership
from tests.support.inventory import client_of, entered, member, run_jobs, sheep, submission_with, write
from tests.support.services import wait_until
from worksheets.faults import Fault, InputError

pytestmark = pytest.mark.django_db


@pytest.fixture
def start(monkeypatch):
    """Queues a job that calls a function."""

    def queue(work, **options):
        monkeypatch.setitem(jobs.KINDS, "trial", jobs.Kind(work))
        return jobs.enqueue("trial", member("viewer"), **options)

    return queue


@pytest.fixture
def published(monkeypatch):
    messages = []
    monkeypatch.setattr(publishing, "publish", lambda *message: messages.append(message))
    monkeypatch.setattr(publishing, "backlog", lambda queue: len(messages))
    return messages


def sweep_a_minute_later():
    Job.objects.update(touched_at=F("touched_at") - timedelta(minutes=1))
    jobs.sweep()


def test_a_job_delivered_twice_runs_once(start):
    runs = []
    job = start(lambda job: runs.append(jobs.run(job.pk)))
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert len(runs) == 1


def test_a_lost_message_is_published_again(start, published):
    job = start(lambda job: None)
    jobs.sweep()
    assert published == []
    sweep_a_minute_later()
    assert published == [(job.pk, "long")]


def test_without_a_worker_messages_do_not_pile_up_and_are_replaced_when_lost(start, published):
    job = start(lambda job: None)
    for _ in range(10):
        sweep_a_minute_later()
    assert len(published) == 2
    published.clear()
    sweep_a_minute_later()
    assert published == [(job.pk, "long")]


def test_the_backlog_is_the_number_of_messages_in_the_broker():
    assert publishing.backlog("counted") == 0
    for job_id in (1, 2, 3):
        publishing.publish(job_id, "counted")
    wait_until(lambda: publishing.backlog("counted") == 3, "three messages")
    assert publishing.backlog("counted") == 3  # counting takes none away


@pytest.mark.parametrize("hours", [-1, 1])
def test_a_lease_does_not_depend_on_the_clock_of_worker_or_server(start, published, monkeypatch, hours):
    job, true_now = start(lambda job: None), timezone.now
    with monkeypatch.context() as worker:
        worker.setattr(timezone, "now", lambda: true_now() + timedelta(hours=hours))
        jobs.claim(job.pk)
    monkeypatch.setattr(timezone, "now", lambda: true_now() - timedelta(hours=hours))
    jobs.sweep()
    assert Job.objects.get().status == "running"
    sweep_a_minute_later()
    assert Job.objects.get().status == "queued"


def test_countries_take_turns_and_so_do_the_people_of_one(start):
    italy, kenya = submission_with(), submission_with(country="KEN")
    start(lambda job: None, submission=italy)
    for submission in (italy, italy, kenya, kenya):
        start(lambda job: None, submission=submission)
    jobs.enqueue("trial", member("compiler"), italy)
    served = []
    while job_id := dispatching.next_job("long"):
        Job.objects.update(touched_at=F("touched_at") - timedelta(seconds=1))
        jobs.run(job_id)
        served.append(Job.objects.values_list("submission__country", "owner").get(pk=job_id))
    assert [country for country, _owner in served] == ["ITA", "KEN", "ITA", "KEN", "ITA", "ITA"]
    assert served[2][1] == member("compiler").pk


@pytest.mark.django_db(transaction=True)
def test_a_hung_job_fails_frees_its_worker_and_writes_nothing_when_it_wakes(start, monkeypatch, published):
    wake, woke = threading.Event(), []

    def hang(job):
        wake.wait(60)
        try:
            job.save_download("late.txt", "text/plain", b"")
        except Stopped:
            woke.append("stopped")

    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(seconds=0.02))
    monkeypatch.setattr(jobs, "TIME_LIMIT", timedelta(seconds=0.1))
    job = start(hang)
    dispatching.run_next("long")
    failed = wait_until(Job.objects.filter(status="failed").first, "the job to be given up")
    assert ("made no progress" in failed.error["detail"], woke) == (True, [])
    [thread] = [each for each in threading.enumerate() if each.name == f"job-{job.pk}"]
    wake.set()
    thread.join()
    assert (woke, job.files.count(), Job.objects.get().status) == (["stopped"], 0, "failed")


def test_a_job_cut_short_is_run_again_but_not_for_ever(start, published):
    def lose_the_database(job):
        raise OperationalError

    job = start(lose_the_database)
    for _ in range(jobs.MOST_ATTEMPTS):
        jobs.run(job.pk)
        jobs.sweep()
        assert Job.objects.get().status == "running"
        sweep_a_minute_later()
    job.refresh_from_db()
    assert (job.status, len(published)) == ("failed", jobs.MOST_ATTEMPTS - 1)
    assert "cut short" in job.error["detail"]


def test_a_slow_worker_leaves_a_calculation_that_was_taken_back_to_the_edit_that_joined_it(monkeypatch):
    def overtaken(results):
        sweep_a_minute_later()
        write(submission, "3A-ch4", sheep(N=2))

    submission = submission_with()
    write(submission, "3A-ch4", sheep(N=1))
    with monkeypatch.context() as patch:
        patch.setattr(recalculation, "store", overtaken)
        jobs.run(Job.objects.get().pk)
    run_jobs(submission)
    assert submission.results_current


@pytest.mark.django_db(transaction=True)
def test_a_running_job_renews_its_lease_and_shows_its_progress(start, monkeypatch):
    def work(job):
        job.progress = 0.5
        wait_until(Job.objects.filter(progress=0.5, touched_at__gt=job.touched_at).exists, "a heartbeat")

    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(seconds=0.02))
    jobs.run(start(work).pk)
    assert Job.objects.get().status == "done"


@pytest.mark.django_db(transaction=True)
def test_a_job_ends_only_after_its_heartbeat(start, monkeypatch):
    beating, finished, seen = threading.Event(), threading.Event(), []

    def slow_renewal(_job):
        beating.set()
        seen.append(finished.wait(0.2))
        return True

    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(seconds=0.02))
    monkeypatch.setattr(attempts, "_renew_lease", slow_renewal)
    jobs.run(start(lambda _job: beating.wait(20)).pk)
    finished.set()
    assert set(seen) == {False}


def test_a_broker_that_hangs_and_fails_holds_up_no_write(monkeypatch, django_capture_on_commit_callbacks):
    submission = submission_with()
    called, written = threading.Event(), threading.Event()
    waits = []

    def hang(*arguments, **options):
        called.set()
        waits.append(written.wait(20))
        raise ConnectionError

    monkeypatch.setattr(publishing.current_app, "send_task", hang)
    with django_capture_on_commit_callbacks(execute=True):
        write(submission, "3A-ch4", sheep(N=1))
    assert called.wait(20)
    written.set()
    assert wait_until(lambda: waits, "the broker to fail")[0]
    assert (entered(submission, "3A-ch4"), Job.objects.get().status) == ([sheep(N=1)], "queued")


def test_a_job_answers_202_and_then_its_outcome_and_file_to_its_owner_alone(start, rf):
    def shout(job):
        job.save_download('a "b"\n.txt', "text/plain", bytes(job.files.get().content).upper())
        return {"letters": job.arguments["count"]}

    job = start(shout, submission=submission_with(), arguments={"count": 3}, upload=("in.txt", b"abc"))
    waiting = job_response(Request(rf.get("/")), job, 0)
    assert (waiting.status_code, waiting.data["status"]) == (202, "queued")
    run_jobs()
    owner = client_of(job.owner)
    done = owner.get(waiting["Location"]).json()
    assert (done["status"], done["outcome"], done["progress"]) == ("done", {"letters": 3}, 1)
    assert owner.get(done["download"]).content == b"ABC"
    assert client_of(member("manager")).get(done["download"]).status_code == 404
    Membership.objects.filter(user=job.owner).delete()
    assert [owner.get(done[name]).status_code for name in ("url", "download")] == [404, 404]


def test_a_job_that_refuses_its_input_answers_like_any_bad_input(start, rf):
    def refuse(job):
        raise InputError(Fault("Not a number.", "a.csv", 2, "N", "x\0"))

    job = start(refuse)
    run_jobs()
    answer = job_response(Request(rf.get("/")), job, 5)
    assert (answer.status_code, answer.data["faults"][0]["line"]) == (400, 2)


def test_old_jobs_are_cleared_away(start):
    jobs.run(start(lambda job: None).pk)
    jobs.sweep()
    assert Job.objects.update(finished_at=F("finished_at") - jobs.KEPT_FOR) == 1
    jobs.sweep()
    assert not Job.objects.exists()
