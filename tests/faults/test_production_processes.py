"""A server and two workers on PostgreSQL and Redis, each of which is stopped at a bad moment."""

import os
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import psycopg
import pytest
import redis
import requests

from tests.support.faults import QUICK_JOBS, Flocks
from tests.support.server import LANDLEDGER, Server, environment, sign_in
from tests.support.services import PostgreSQL, Redis, wait_until


class Worker:
    def __init__(self, server, env):
        self._command, self._env = [*LANDLEDGER, "worker", "--data-dir", server.data_dir], environment(env)

    def start(self):
        self._process = subprocess.Popen(self._command, env=self._env, stdout=subprocess.PIPE, text=True)
        with self._process.stdout as output:
            assert output.readline().startswith("Taking jobs")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def pause(self):
        """As a machine that hangs: it keeps its connections, and goes on later where it was."""
        self._process.send_signal(signal.SIGSTOP)
        os.waitpid(self._process.pid, os.WUNTRACED)

    def resume(self):
        self._process.send_signal(signal.SIGCONT)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("production")
    with ExitStack() as stack:
        postgresql, broker = stack.enter_context(PostgreSQL()), stack.enter_context(Redis(folder))
        env = QUICK_JOBS | {"DATABASE_URL": postgresql.new_database(), "REDIS_URL": broker.url}
        server = stack.enter_context(Server(folder, env=env))
        workers = [Worker(server, env), Worker(server, env)]
        for worker in workers:
            worker.start()
            stack.callback(worker.kill)
        yield SimpleNamespace(
            server=server, workers=workers, postgresql=postgresql, broker=broker, url=env["DATABASE_URL"]
        )


@pytest.fixture
def flocks(site):
    yield Flocks(site.server)
    for worker in site.workers:
        worker.resume()
    await_no_jobs(site)


def ask(site, query):
    with psycopg.connect(site.url) as database:
        return database.execute(query).fetchall()


def await_no_jobs(site):
    wait_until(lambda: not ask(site, "SELECT 1 FROM inventory_job WHERE finished_at IS NULL"), "no jobs")


@contextmanager
def caught(site, worker, table, statement):
    """Wake a paused worker, and hold it at the first statement on `table` that is like `statement`."""
    blocked = f"SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE '{statement}'"
    with psycopg.connect(site.url) as database:
        database.execute(f"LOCK TABLE {table}")
        worker.resume()
        wait_until(lambda: ask(site, blocked), f"the worker to reach {table}")
        yield


def pause_all(site):
    await_no_jobs(site)
    for worker in site.workers:
        worker.pause()
    return site.workers


def await_idle(site, worker):
    """A worker takes one job at a time from each queue, so after these two it has ended all before them."""
    for other in site.workers:
        if other is not worker:
            other.pause()
    later = Flocks(site.server)
    later.await_job(later.upload(hill=1))
    later.assert_whole()


def test_a_worker_is_killed_in_the_middle_of_an_import(site, flocks):
    doomed, other = pause_all(site)
    job = flocks.upload(hill=1000, vale=500)
    with caught(site, doomed, "inventory_rowchange", "INSERT%"):
        doomed.kill()
    assert flocks.stored() == {}
    other.resume()
    flocks.await_job(job)
    flocks.assert_whole()
    assert flocks.routes() == ["import"]
    doomed.start()


def test_a_worker_is_killed_in_the_middle_of_a_calculation(site, flocks):
    doomed, other = pause_all(site)
    flocks.edit(hill=1000)
    with caught(site, doomed, "inventory_storedresult", "%inventory_storedresult%"):
        doomed.kill()
    assert not flocks.results()["current"]
    other.resume()
    flocks.assert_whole()
    doomed.start()


def test_an_old_calculation_that_ends_after_a_newer_one_changes_nothing(site, flocks):
    slow, quick = pause_all(site)
    flocks.edit(hill=1000)
    with caught(site, slow, "inventory_storedresult", "%inventory_storedresult%"):
        slow.pause()
    flocks.edit(hill=2000)
    quick.resume()
    flocks.assert_whole()
    await_no_jobs(site)
    written = f"SELECT id FROM inventory_storedresult WHERE submission_id = {flocks.id} ORDER BY id"
    before = ask(site, written)

    slow.resume()
    await_idle(site, slow)
    assert ask(site, written) == before  # not overwritten, and then mended by the sweep
    flocks.assert_whole()


def test_an_import_that_two_workers_run_is_applied_once_and_undoes_no_later_edit(site, flocks):
    slow, quick = pause_all(site)
    job = flocks.upload(hill=1000)
    with redis.Redis.from_url(site.broker.url) as broker:
        wait_until(lambda: broker.llen("long") >= 2, "the job to be published again")
    with caught(site, slow, "imports_upload", '%"content"%'):
        slow.pause()
    quick.resume()
    flocks.await_job(job)
    flocks.edit(hill=2000)
    await_no_jobs(site)

    slow.resume()
    await_idle(site, slow)
    assert ask(site, f"SELECT attempts >= 2 FROM inventory_job WHERE id = {job}") == [(True,)]
    assert flocks.routes() == ["import", "api"]
    flocks.assert_whole()


def test_redis_stops_and_starts_empty(site, flocks):
    flocks.edit(hill=1000)
    flocks.assert_whole()
    site.broker.stop()
    try:
        flocks.edit(hill=2000)
        job = flocks.upload(vale=500)
        assert not flocks.results(wait=0.5)["current"]
    finally:
        site.broker.start()
    flocks.await_job(job)
    flocks.assert_whole()


def test_postgresql_restarts_during_edits(site, flocks):
    with requests.Session() as visitor, flocks.being_edited():
        sign_in(visitor, site.server.link)
        site.postgresql.stop()
        try:
            answers = [flocks.send(lost=1), visitor.get(site.server.url)]
            health = visitor.get(f"{site.server.url}/healthz")
        finally:
            site.postgresql.start()
        for answer in answers:
            assert (answer.status_code, "its database stopped" in answer.text) == (503, True)
        assert health.status_code == 503
        flocks.await_edits()
        assert visitor.get(site.server.url).url == f"{site.server.url}/"
    flocks.assert_whole()
