import json
import shutil
import sqlite3
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.inventory import sheep
from tests.support.server import Server, landledger
from tests.support.services import find_program

MANAGE = (sys.executable, Path(__file__).resolve().parents[2] / "manage.py")


def tables_in(backup):
    with zipfile.ZipFile(backup) as zipped:
        names = [name for name in zipped.namelist() if name.endswith(".jsonl")]
        return {name[:-6]: [json.loads(line) for line in zipped.open(name)] for name in names}


def altered(backup, target, member, change):
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return target


def dump_of(folder):
    with closing(sqlite3.connect(folder / "landledger.sqlite3")) as database:
        return list(database.iterdump())


def succeed(*arguments, **options):
    done = landledger(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(*arguments, **options):
    done = landledger(*arguments, **options)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def seen(server, key, *paths):
    answers = [server.api("GET", path, key=key) for path in paths]
    assert all(answer.ok for answer in answers)
    return [answer.text if "csv" in answer.url else answer.json() for answer in answers]


SETTLED = [
    "submissions/1/tables/afolu-3/?year=2020&format=csv",
    "submissions/1/worksheets/3A-ch4/",
    "submissions/1/changes/",
    "submissions/1/comments/",
    "countries/ITA/members/",
]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A stopped embedded server, with a backup taken while each change added one sheep."""
    folder = tmp_path_factory.mktemp("source")
    with Server(folder) as server:
        new = {"country": "ITA", "name": "Città “2020”", "first_year": 2020, "last_year": 2020}
        server.api("POST", "submissions/", json=new)
        lines = [sheep(N=1e19, EF_enteric=0.1 + 0.2, EF_manure="NE")]
        server.api(
            "PATCH", "submissions/1/worksheets/3A-ch4/?wait=60", json={"lines": lines, "reason": "a\nb"}
        )
        server.api("POST", "submissions/1/comments/", json={"text": "So many?"}).raise_for_status()
        server.api("POST", "submissions/", json={"copy_of": 1, "name": "Busy"})
        server.new_link("analyst", "--country", "ITA", "--role", "manager")
        stop, server.edits = threading.Event(), 0

        def edit():
            while not stop.is_set():
                server.edits += 1
                line = sheep(N=server.edits)
                server.api("PATCH", "submissions/2/worksheets/3A-ch4/", json={"lines": [line]})

        editor = threading.Thread(target=edit)
        editor.start()
        server.backup = folder / "backup.zip"
        try:
            server.command("backup", server.backup)
        finally:
            stop.set()
            editor.join()
        server.settled = seen(server, server.key, *SETTLED)
        server.history = seen(server, server.key, "submissions/2/changes/")[0]["results"]
        assert "Another Landledger server" in refusal("restore", server.backup, "--data-dir", server.data_dir)
    return server


def test_a_backup_taken_during_edits_moves_to_postgresql(source, postgresql, serve, tmp_path):
    env = {"DATABASE_URL": postgresql.new_database()}
    succeed("restore", source.backup, env=env)
    cut = altered(source.backup, tmp_path / "cut.zip", "inventory.submission.jsonl", lambda lines: b"")
    assert "Nothing has been changed" in refusal("restore", cut, "--replace", env=env)
    succeed("backup", tmp_path / "again.zip", env=env)
    again, first = tables_in(tmp_path / "again.zip"), tables_in(source.backup)
    assert again == first
    assert len(first["inventory.storedresult"]) > 0

    server = serve(env=env)
    assert seen(server, source.key, *SETTLED) == source.settled
    sheet, changes, totals = seen(
        server,
        source.key,
        "submissions/2/worksheets/3A-ch4/",
        "submissions/2/changes/",
        "submissions/2/results/?category=3.A.1&gas=CH4&wait=60",
    )
    edits = sheet["version"] - 1  # the copy was the first change
    assert 0 < edits <= source.edits
    assert sheet["lines"][0]["N"] == edits
    assert changes["results"] == source.history[-sheet["version"] :]
    assert totals["results"][0]["value"] == pytest.approx(edits * 0.3e-6)
    assert server.api("POST", "submissions/", source.key, json={"copy_of": 2, "name": "C"}).json()["id"] == 3
    assert "Stop them first" in refusal("restore", source.backup, "--replace", env=env)


def test_an_embedded_installation_is_replaced_only_when_told_and_only_whole(source, tmp_path):
    data = shutil.copytree(source.data_dir, tmp_path / "data")
    database, here = data / "landledger.sqlite3", ("--data-dir", data)
    assert "add --replace" in refusal("restore", source.backup, *here)
    before = database.read_bytes()
    cut = altered(source.backup, tmp_path / "cut.zip", "inventory.rowchange.jsonl", lambda lines: lines[:-9])
    assert "is damaged" in refusal("restore", cut, "--replace", *here)
    assert "exists and is no backup" in refusal("backup", database, *here)
    assert database.read_bytes() == before

    database.write_bytes(b"not a database" * 1000)
    assert "is kept as" in succeed("restore", source.backup, "--replace", *here)
    [kept] = (data / "backups").glob("before-restore-*.sqlite3")
    assert kept.read_bytes().startswith(b"not a database")
    with closing(sqlite3.connect(database)) as restored:
        assert restored.execute("SELECT name FROM inventory_submission WHERE id = 2").fetchall() == [
            ("Busy",)
        ]


def test_an_earlier_releases_backup_is_migrated_and_a_later_ones_refused(source, tmp_path):
    old = shutil.copytree(source.data_dir, tmp_path / "old")
    succeed("migrate", "landledger", "0001", program=MANAGE, env={"LANDLEDGER_DATA_DIR": str(old)})
    succeed("backup", tmp_path / "old.zip", "--data-dir", old)
    assert "landledger.apikey" not in tables_in(tmp_path / "old.zip")
    succeed("restore", tmp_path / "old.zip", "--data-dir", tmp_path / "new")
    with closing(sqlite3.connect(tmp_path / "new" / "landledger.sqlite3")) as restored:
        assert restored.execute("SELECT name FROM landledger_apikey").fetchall() == [
            ("From the command line",)
        ]

    def add_migration(manifest):
        return manifest.replace(b'"migrations": [', b'"migrations": ["inventory.9999_later",')

    later = altered(source.backup, tmp_path / "later.zip", "manifest.json", add_migration)
    assert "newer version" in refusal("restore", later, "--data-dir", tmp_path / "third")


@pytest.mark.parametrize("command", [("backup", "b.zip"), ("token", "admin"), ("user", "reset", "admin")])
def test_a_mistyped_data_folder_is_named_and_not_created(command, tmp_path):
    said = refusal(*command, "--data-dir", tmp_path / "typo", cwd=tmp_path)
    assert f"no installation here: {tmp_path / 'typo'}" in said
    assert not list(tmp_path.iterdir())


def test_on_postgresql_a_mistyped_folder_or_database_is_left_alone(postgresql, tmp_path):
    env, typo = {"DATABASE_URL": postgresql.new_database()}, ("--data-dir", tmp_path / "typo")
    assert "no installation in the database" in refusal("token", "admin", *typo, env=env)
    assert "no secret key" in refusal("user", "reset", "admin", *typo, env=env)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("room", [0, 200_000])
def test_a_restore_on_a_full_disk_says_so_and_keeps_the_database(source, tmp_path, room):
    data = shutil.copytree(source.data_dir, tmp_path / "data")
    before = dump_of(shutil.copytree(data, tmp_path / "untouched"))
    limited = (find_program("prlimit"), f"--fsize={room}", sys.executable, "-B", "-m", "landledger")
    said = refusal("restore", source.backup, "--replace", "--data-dir", data, program=limited)
    assert "Check that the disk has room for the restored database" in said
    assert "damaged" not in said
    assert dump_of(data) == before
    assert not [*data.glob("*.restoring*"), *data.glob("backups/*")]
