"""What `landledger serve` does with its data folder, and says when it cannot start."""

import os
import shutil
import signal
import sqlite3
import zipfile
from contextlib import closing

import pytest
import requests
from filelock import FileLock

from tests.support.server import LANDLEDGER, Server, landledger, sign_in
from tests.support.services import find_program


def refusal(*arguments, **options):
    done = landledger(*arguments, **options)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


def query(path, statements):
    with closing(sqlite3.connect(path)) as database, database:
        return [database.execute(statement).fetchall() for statement in statements.split(";")][-1]


def bound_by_permissions():
    """The command, without root's right to write what is read-only."""
    if os.geteuid():
        return {}
    return {"program": (find_program("setpriv"), "--bounding-set=-dac_override", *LANDLEDGER)}


def with_room_for(size):
    """The command, unable to write a larger file. Python would leave truncated bytecode behind."""
    program = (find_program("prlimit"), f"--fsize={size}", *LANDLEDGER)
    return {"program": program, "env": {"PYTHONDONTWRITEBYTECODE": "1"}}


@pytest.fixture
def used_folder(server, tmp_path):
    """A copy of a data folder that a server has used."""
    folder = tmp_path / "data"
    folder.mkdir()
    shutil.copy(server.data_dir / "secret-key", folder)
    query(server.data_dir / "landledger.sqlite3", f"VACUUM INTO '{folder / 'landledger.sqlite3'}'")
    return folder


def test_ctrl_c_stops_cleanly_and_a_restart_keeps_sessions_and_prints_a_new_link(used_folder):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits that it is ignored
    with Server(used_folder.parent) as own, requests.Session() as visitor:
        sign_in(visitor, own.link)
        own.process.send_signal(signal.SIGINT)
        assert own.process.wait(60) == 0
        assert own.output.endswith("Press Ctrl-C to stop.\n")

        own.start()
        assert "/login/" not in visitor.get(own.url).url
        sign_in(requests.Session(), own.link)
        assert own.stop() == 0


def test_a_port_in_use(server, tmp_path):
    assert f"Port {server.port} is in use" in refusal("serve", "--port", server.port, "--data-dir", tmp_path)


def test_a_folder_in_use(server):
    assert "Another Landledger server" in refusal("serve", "--port", 0, "--data-dir", server.data_dir)
    assert requests.get(f"{server.url}/healthz").ok


def test_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert "Cannot write to the data folder" in refusal("serve", "--port", 0, "--data-dir", tmp_path / "file")


def test_a_read_only_folder_or_database_is_named_and_works_once_it_is_writable(used_folder):
    database, command = used_folder / "landledger.sqlite3", ("serve", "--port", 0, "--data-dir", used_folder)
    before = database.read_bytes()
    used_folder.chmod(0o500)
    assert "Cannot write to the data folder" in refusal(*command, **bound_by_permissions())
    used_folder.chmod(0o700)
    database.chmod(0o400)
    assert f"{database} is read-only" in refusal(*command, **bound_by_permissions())
    assert database.read_bytes() == before
    database.chmod(0o600)
    assert landledger("token", "admin", "--data-dir", used_folder, **bound_by_permissions()).returncode == 0


def test_a_first_start_that_fills_the_disk_is_finished_by_the_next(tmp_path):
    command = ("user", "add", "analyst", "--data-dir", tmp_path)
    assert "Check that the disk has room" in refusal(*command, **with_room_for(300_000))
    assert landledger(*command).returncode == 0


def test_a_backup_that_fills_the_disk_leaves_the_last_one(used_folder, tmp_path):
    path = tmp_path / "backup.zip"
    with zipfile.ZipFile(path, "w") as last:
        last.writestr("manifest.json", "{}")
    before = path.read_bytes()
    query(used_folder / "landledger.sqlite3", "UPDATE auth_user SET password = hex(randomblob(200000))")
    said = refusal("backup", path, "--data-dir", used_folder, **with_room_for(100_000))
    assert "File too large" in said
    assert [left.read_bytes() for left in tmp_path.glob("backup*")] == [before]


def test_a_damaged_database_is_left_as_it_is(tmp_path):
    database = tmp_path / "landledger.sqlite3"
    database.write_text("no database " * 100)
    assert "restore a backup" in refusal("serve", "--port", 0, "--data-dir", tmp_path)
    assert database.read_text() == "no database " * 100


def test_a_database_from_a_newer_version(used_folder):
    database = used_folder / "landledger.sqlite3"
    query(
        database,
        "PRAGMA journal_mode=WAL;"
        "INSERT INTO django_migrations (app, name, applied) VALUES ('inventory', '9999_later', '2099-01-01')",
    )
    before = database.read_bytes()
    assert "newer version" in refusal("serve", "--port", 0, "--data-dir", used_folder)
    assert database.read_bytes() == before


def test_an_upgrade_backs_the_database_up_first_or_does_not_happen(used_folder):
    database = used_folder / "landledger.sqlite3"
    query(database, "DELETE FROM django_migrations WHERE app = 'sessions'; DROP TABLE django_session")
    sessions = "SELECT count(*) FROM sqlite_master WHERE name = 'django_session'"
    command = ("token", "admin", "--data-dir", used_folder)
    with FileLock(used_folder / "server.lock"):
        assert "runs an older version" in refusal(*command)
    assert "it has not been upgraded" in refusal(*command, **with_room_for(100_000))
    assert query(database, sessions) == [(0,)]

    assert landledger(*command).returncode == 0
    (backup,) = (used_folder / "backups").iterdir()
    assert (query(backup, sessions), query(database, sessions)) == ([(0,)], [(1,)])
    assert ("admin",) in query(backup, "SELECT username FROM auth_user")


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("DATABASE_URL", "mysql://127.0.0.1/landledger"),
        ("LANDLEDGER_URL", "inventory.example.org"),
        ("LANDLEDGER_TIME_ZONE", "Rome"),
        ("LANDLEDGER_LOG_LEVEL", "loud"),
        ("LANDLEDGER_JOB_LEASE", "0"),
        ("REDIS_URL", "127.0.0.1"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, variable, value):
    assert variable in refusal("serve", "--port", 0, "--data-dir", tmp_path, env={variable: value})


def test_https_without_a_trusted_proxy_is_refused_since_it_would_redirect_for_ever(tmp_path):
    env = {"LANDLEDGER_URL": "https://inventory.example.org"}
    assert "LANDLEDGER_TRUSTED_PROXY" in refusal("serve", "--port", 0, "--data-dir", tmp_path, env=env)


def test_a_database_that_does_not_exist_is_named_without_its_password(tmp_path, postgresql):
    env = {"DATABASE_URL": f"postgresql://postgres:hush@127.0.0.1:{postgresql.port}/absent"}
    message = refusal("serve", "--port", 0, "--data-dir", tmp_path, env=env)
    assert '"absent" does not exist' in message
    assert "hush" not in message


def test_a_worker_needs_redis(tmp_path):
    assert "REDIS_URL is not set" in refusal("worker", "--data-dir", tmp_path)
