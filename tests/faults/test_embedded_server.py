"""The embedded server is killed, or its disk fills up."""

import resource
import sqlite3
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.faults import QUICK_JOBS, Flocks
from tests.support.server import Server, sign_in
from tests.support.services import wait_until

BALLAST = 20_000_000
#: Holds a change half written: it forces the uncommitted pages into the log, and then counts for ever.
STALL = f"""
CREATE TABLE ballast (content BLOB);
CREATE TRIGGER stall AFTER INSERT ON inventory_change BEGIN
    INSERT INTO ballast VALUES (zeroblob({BALLAST}));
    SELECT count(*) FROM (WITH RECURSIVE endless(n) AS (SELECT 1 UNION ALL SELECT n FROM endless) SELECT n FROM endless);
END;
"""  # noqa: E501


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    # Under a limit on the size of files, Python would leave truncated bytecode behind.
    env = QUICK_JOBS | {"PYTHONDONTWRITEBYTECODE": "1"}
    with Server(tmp_path_factory.mktemp("embedded"), env=env) as running:
        yield running


@pytest.fixture
def flocks(embedded):
    yield Flocks(embedded)
    with database_of(embedded) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def database_of(server):
    return closing(sqlite3.connect(server.data_dir / "landledger.sqlite3", timeout=60))


def log_size(server):
    return (server.data_dir / "landledger.sqlite3-wal").stat().st_size


def kill(server):
    server.process.kill()
    server.process.wait()


@contextmanager
def disk_full(server, at):
    """No file of the server can grow beyond `at` bytes."""
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit a running process")
    before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (at, before[1]))
    try:
        yield
    finally:
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)


def test_killed_during_edits(embedded, flocks):
    with flocks.being_edited():
        kill(embedded)
        embedded.start()
    flocks.assert_whole()


def test_killed_in_the_middle_of_an_import(embedded, flocks):
    flocks.edit(hill=1000)
    with database_of(embedded) as database:
        database.executescript(STALL)
    job = flocks.upload(hill=3000, vale=500)
    wait_until(lambda: log_size(embedded) > BALLAST / 2, "the import to be half written")
    kill(embedded)

    with database_of(embedded) as database:
        rows = database.execute("SELECT cells FROM inventory_entry WHERE submission_id = ?", [flocks.id])
        ((cells,),) = rows.fetchall()
        assert "1000" in cells
        database.executescript("DROP TRIGGER stall; DROP TABLE ballast")
    embedded.start()
    flocks.await_job(job)
    flocks.assert_whole()
    assert flocks.routes() == ["api", "import"]


def test_a_disk_that_fills_up_refuses_edits_plainly_and_needs_no_restart(embedded, flocks):
    with database_of(embedded) as database:
        wait_until(lambda: database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0, "a pause")
    with disk_full(embedded, at=600_000):
        answers = (flocks.send(**{f"flock{number}": number}) for number in range(1, 200))
        refusal = next(answer for answer in answers if not answer.ok)
        assert (refusal.status_code, refusal.json()["code"]) == (503, "unavailable")
        assert "disk may be full" in refusal.json()["detail"]
        assert flocks.stored() == flocks.acknowledged != {}
    flocks.assert_whole()
    flocks.edit(late=7)
    flocks.assert_whole()


def test_what_is_typed_while_the_disk_is_full_is_saved_afterwards(embedded, flocks, page, browser_errors):
    flocks.edit(hill=1000)
    sign_in(page, embedded.new_link())
    page.goto(f"{embedded.url}/submissions/{flocks.id}/worksheets/3A-ch4/", wait_until="networkidle")
    flocks.edit(vale=500)  # a version whose findings are not stored yet
    flocks.assert_whole()
    notice = page.locator("#grid-offline")
    with disk_full(embedded, at=0):
        page.locator('td[data-column="N"] input').first.click()
        page.keyboard.type("2500\n")
        expect(notice).to_contain_text("kept in this browser", timeout=60_000)
        expect(notice).to_be_visible(timeout=60_000)
        assert flocks.stored() == {"hill": 1000, "vale": 500}
        assert flocks.api("GET", "checks/").json()["current"]
    expect(notice).to_be_hidden(timeout=60_000)
    flocks.acknowledged["hill"] = 2500
    flocks.assert_whole()
    browser_errors[:] = [error for error in browser_errors if "status of 503" not in error]
