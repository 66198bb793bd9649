"""The real `landledger` command, in processes of its own."""

import os
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from functools import cache, cached_property
from pathlib import Path

import requests

from tests.support import preloaded
from tests.support.services import wait_until

LANDLEDGER = (sys.executable, "-m", "landledger")
DATABASE = "landledger.sqlite3"
LINK = re.compile(r"(https?://[^/\s]+)/accounts/link/\S+")


def environment(extra=None):
    of_the_tests = ("DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE")
    inherited = {name: value for name, value in os.environ.items() if name not in of_the_tests}
    return inherited | (extra or {})


def landledger(*arguments, env=None, program=LANDLEDGER, cwd=None):
    """Run a command to its end. Returns the CompletedProcess, with text output."""
    command = [*program, *map(str, arguments)]
    if program == LANDLEDGER and preloaded.can_run(env):
        return preloaded.run(command[len(program) :], environment(env), cwd)
    return subprocess.run(
        command, env=environment(env), cwd=cwd, capture_output=True, encoding="utf-8", timeout=180
    )


def sign_in(visitor, link):
    """Open a sign-in link and press its button, in a Playwright page or a `requests.Session`.

    For a session, returns the answer of the page that the link leads to.
    """
    if not isinstance(visitor, requests.Session):
        visitor.goto(link)
        with visitor.expect_navigation():
            visitor.get_by_role("button", name="Sign in").click()
        return None
    visitor.get(link, timeout=120).raise_for_status()
    answer = visitor.post(link, {"csrfmiddlewaretoken": visitor.cookies["csrftoken"]}, timeout=120)
    answer.raise_for_status()
    return answer


@cache
def _migrated_database():
    """The bytes of an embedded database that has only its administrator, and an API key of theirs."""
    with tempfile.TemporaryDirectory() as folder:
        for arguments in (("user", "add", "admin", "--admin"), ("token", "admin")):
            done = landledger(*arguments, "--data-dir", folder)
            assert done.returncode == 0, done.stderr
        path = Path(folder) / DATABASE
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return path.read_bytes(), done.stdout.strip()


class Server:
    """`landledger serve` on a free port. `url` is its address, and `link` the link that it printed.

    To save migrating, a new embedded server starts on a copy of one database. For a true first start, make
    `data_dir` beforehand, or give another `program`.
    """

    def __init__(self, folder, *options, env=None, program=LANDLEDGER):
        self.data_dir = folder / "data"
        self._folder, self._options, self._env, self._program = folder, options, env, program
        self.port = 0

    @property
    def output(self):
        return (self._folder / "serve.log").read_text(encoding="utf-8")

    def start(self):
        """Start, or start again on the same port and data."""
        embedded = "DATABASE_URL" not in environment(self._env)
        if embedded and self._program == LANDLEDGER and not self.data_dir.exists():
            content, self.key = _migrated_database()
            self.data_dir.mkdir(mode=0o700)
            (self.data_dir / DATABASE).write_bytes(content)
        command = [*self._program, "serve", "--port", str(self.port), "--data-dir", self.data_dir]
        with (self._folder / "serve.log").open("wb") as log:
            self.process = subprocess.Popen(
                [*command, *self._options],
                env=environment(self._env),
                cwd=self._folder,
                stdout=log,
                stderr=log,
            )
        try:
            wait_until(self._is_up, "the server to start", seconds=180)
        except BaseException:
            self.process.kill()
            raise
        self.url, port = re.search(r"(http://\S+:(\d+))/", self.output).groups()
        self.port = int(port)
        printed = LINK.search(self.output)
        self.link = printed.group() if printed else None

    def _is_up(self):
        assert self.process.poll() is None, self.output
        return "Ctrl-C" in self.output

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()

    def command(self, *arguments):
        """Run `landledger ARGUMENTS` on this server's data, and return what it printed."""
        done = landledger(
            *arguments, "--data-dir", self.data_dir, env=self._env, program=self._program, cwd=self._folder
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def new_link(self, name="admin", *options):
        """A fresh sign-in link, for a user who is added if new: `new_link("analyst", "--admin")`."""
        return LINK.search(self.command("user", "add", name, *options)).group()

    @cached_property
    def key(self):
        """An API key of the administrator."""
        return self.command("token", "admin")

    def api(self, method, path, key=None, **options):
        """`api("GET", "submissions/")`, as the administrator unless `key` is given. Returns the response."""
        headers = {"Authorization": f"Token {key or self.key}"}
        return requests.request(method, f"{self.url}/api/v1/{path}", headers=headers, timeout=120, **options)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
