"""A team edits and reads one submission at once, on PostgreSQL, Redis and two workers, all on loopback."""

import random
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import requests

from benchmarks.client import Client, Line, inside
from benchmarks.national import ROWS, YEARS
from benchmarks.timing import Amount, Options, percentile_95
from tests.support.server import LANDLEDGER, Server, environment
from tests.support.services import PostgreSQL, Redis
from worksheets.calculation import calculate
from worksheets.files import read_upload
from worksheets.listings import csv_text, totals_listing

WORKERS = 2
COLUMNS = {"3A-ch4": "N", "3C3-urea": "M", "land-matrix": "area"}
PAGES = ("", "tables/afolu-3/", "worksheets/3A-ch4/", "worksheets/3C3-urea/")
#: Between a user's edit and reading, and between that and the next edit.
PAUSE_SECONDS = (1, 5)


@dataclass
class _User:
    """Has a year of their own, in the same rows as everyone. No cell is set twice, so no loss is hidden."""

    client: Client
    submission: int
    year: int
    #: By the version that the server answered with.
    acknowledged: list[tuple[int, str, Line]] = field(default_factory=list)
    seconds: dict[str, list[float]] = field(default_factory=lambda: {"edit": [], "page": []})
    errors: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._cells = {name: self._stored(name) for name in COLUMNS}

    def _stored(self, worksheet: str) -> list[Line]:
        return self.client.figures(self.submission, worksheet, COLUMNS[worksheet], self.year)

    def work(self, seconds: float) -> None:
        chance, end = random.Random(self.year), time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            time.sleep(min(chance.uniform(*PAUSE_SECONDS), left / 2))
            if open_ := [name for name, lines in self._cells.items() if lines]:
                self._timed("edit", partial(self._edit, chance.choice(open_)))
            time.sleep(min(chance.uniform(*PAUSE_SECONDS), left / 2))
            path = f"submissions/{self.submission}/{chance.choice(PAGES)}"
            self._timed("page", partial(self.client.send, "GET", path))

    def _edit(self, worksheet: str) -> None:
        line = self._cells[worksheet].pop()
        line[COLUMNS[worksheet]] += 1
        self.acknowledged.append((self.client.enter(self.submission, worksheet, [line]), worksheet, line))

    def _timed(self, kind: str, request: Callable[[], object]) -> None:
        start = time.perf_counter()
        try:
            request()
        except requests.RequestException as error:
            self.errors.append(str(error))
        self.seconds[kind].append(time.perf_counter() - start)

    def lost(self) -> int:
        stored = {name: self._stored(name) for name in COLUMNS}
        return sum(line not in stored[name] for _version, name, line in self.acknowledged)


def run(options: Options) -> Iterator[Amount]:
    with _production(options.scratch) as (server, env):
        manager = Client(server)
        submission = manager.import_national(round(ROWS * options.scale))
        paths = inside(server.data_dir, "users", options.users, env=env)
        users = [
            _User(Client(server, path), submission, year) for path, year in zip(paths, YEARS, strict=False)
        ]
        with ThreadPoolExecutor(len(users)) as threads:
            list(threads.map(lambda user: user.work(options.seconds), users))
        start = time.perf_counter()
        manager.await_results(submission)
        lag = time.perf_counter() - start
        lost, wrong = sum(user.lost() for user in users), _wrong_totals(manager, submission)
    errors = [error for user in users for error in user.errors]
    logged = sum(log.read_text("utf-8").count("Traceback") for log in options.scratch.glob("*.log"))
    versions = [version for user in users for version, _name, _line in user.acknowledged]
    done = "; ".join(_summary(kind, users) for kind in ("edit", "page"))
    team = f"{len(users)} users for {options.seconds:g} s ({done})"
    yield Amount(f"{team}, errors{f' such as {errors[0]}' if errors else ''}", len(errors) + logged, 0)
    yield Amount("edits lost, or sharing a version", lost + len(versions) - len(set(versions)), 0)
    yield Amount(f"totals, current {lag:.1f} s later, that differ from a fresh calculation", wrong, 0)


def _summary(kind: str, users: list[_User]) -> str:
    seconds = [each for user in users for each in user.seconds[kind]]
    median, slow = statistics.median(seconds), percentile_95(seconds)
    return f"{len(seconds)} {kind}s, median {median:.2f} s, 95th percentile {slow:.2f} s"


def _wrong_totals(client: Client, submission: int) -> int:
    entries = client.send("GET", f"api/v1/submissions/{submission}/archive/").content
    fresh = csv_text(*totals_listing(calculate(read_upload(entries, "entries.zip")).totals))
    answer = client.send("GET", f"api/v1/submissions/{submission}/results/?format=csv")
    served = answer.content.decode("utf-8-sig")  # a browser's CSV has a byte-order mark
    return len(set(fresh.splitlines()) ^ set(served.splitlines()))


@contextmanager
def _production(folder: Path) -> Iterator[tuple[Server, dict[str, str]]]:
    with ExitStack() as running:
        database, broker = running.enter_context(PostgreSQL()), running.enter_context(Redis(folder))
        env = {"DATABASE_URL": database.new_database(), "REDIS_URL": broker.url}
        server = running.enter_context(Server(folder, env=env))
        for number in range(WORKERS):
            log = running.enter_context((folder / f"worker-{number}.log").open("wb"))
            command = [*LANDLEDGER, "worker", "--data-dir", server.data_dir]
            worker = subprocess.Popen(command, env=environment(env), cwd=folder, stdout=log, stderr=log)
            running.enter_context(worker)
            running.callback(worker.terminate)
        yield server, env
