"""Runs `python -m landledger` in a fork of a process that has already imported the libraries.

Importing them is most of what a short command costs. Nothing of Landledger is loaded beforehand, so each
command still reads its own environment, sets Django up and ends as any process does.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
from functools import cache
from pathlib import Path

#: None of these reads Django's settings as it is imported.
LIBRARIES = """
    celery.app.base cryptography.hazmat.primitives.serialization django.contrib.postgres.fields
    django.core.management.commands.migrate django.db.backends.sqlite3.base django.forms django.test
    django.views.generic environ fido2.server filelock jsonschema numpy platformdirs psycopg requests
    xlsxwriter yaml
""".split()  # noqa: SIM905
PATIENCE_SECONDS = 180
_one_at_a_time = threading.Lock()


def can_run(env):
    """Other variables, such as Python's own, may count only when an interpreter starts."""
    ours = ("LANDLEDGER_", "DATABASE_URL", "REDIS_URL")
    return sys.platform == "linux" and all(name.startswith(ours) for name in env or ())


def run(arguments, env, cwd):
    """Returns a CompletedProcess, with text output."""
    with _one_at_a_time, tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, "stdout"), Path(folder, "stderr")]
        parent = _parent()
        print(
            json.dumps([arguments, env, cwd or Path.cwd(), outputs], default=str),
            file=parent.stdin,
            flush=True,
        )
        status = int(parent.stdout.readline())
        printed = [path.read_text(encoding="utf-8") for path in outputs]
    if status == -signal.SIGALRM:
        raise subprocess.TimeoutExpired(arguments, PATIENCE_SECONDS, *printed)
    return subprocess.CompletedProcess(arguments, status, *printed)


@cache
def _parent():
    env = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    pipe = subprocess.PIPE
    parent = subprocess.Popen([sys.executable, "-P", __file__], stdin=pipe, stdout=pipe, env=env, text=True)
    atexit.register(parent.communicate)
    return parent


def _fork_for_each_request():
    gc.disable()
    for name in LIBRARIES:
        importlib.import_module(name)
    gc.freeze()
    gc.enable()
    for request in sys.stdin:
        if not (child := os.fork()):
            _become_the_command(*json.loads(request))
            return
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _become_the_command(arguments, env, cwd, outputs):
    for stream, path in enumerate([os.devnull, *outputs]):
        with Path(path).open("wb" if stream else "rb") as file:
            os.dup2(file.fileno(), stream)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.path.insert(0, cwd)
    sys.argv[1:] = arguments
    signal.alarm(PATIENCE_SECONDS)
    runpy.run_module("landledger", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _fork_for_each_request()
