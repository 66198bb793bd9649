"""Reads what was entered in a submission."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from django.db import Error, connection

from inventory.models import Entry, Submission
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block, Dataset, Row
from worksheets.territories import TERRITORIES

_in_snapshot = ContextVar("in_snapshot", default=False)


@contextmanager
def snapshot() -> Iterator[None]:
    """All queries inside see the database at one moment, and hold up no writer. Do not write inside it."""
    if connection.in_atomic_block or _in_snapshot.get():
        yield
        return
    # Not `atomic`, which on SQLite takes the one write lock.
    begin = "BEGIN DEFERRED" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ"
    with connection.cursor() as cursor:
        cursor.execute(begin)
    token = _in_snapshot.set(True)
    try:
        yield
    finally:
        _in_snapshot.reset(token)
        with suppress(Error), connection.cursor() as cursor:  # a lost connection has rolled back already
            cursor.execute("ROLLBACK")


def in_snapshot() -> bool:
    return _in_snapshot.get()


def load_rows(submission: Submission, worksheet: str) -> list[Row]:
    """One worksheet's rows, in order."""
    return [entry.row() for entry in Entry.objects.filter(submission=submission, worksheet=worksheet)]


def load_dataset(submission: Submission, worksheets: Iterable[str] | None = None) -> Dataset:
    """The settings and entries of one version, which `submission` is refreshed to.

    The list of territories comes with any `worksheets`, since their rows are read by it.
    """
    wanted = WORKSHEETS.keys() if worksheets is None else {*worksheets, TERRITORIES}
    with snapshot():
        submission.refresh_from_db()
        dataset = Dataset(submission.settings)
        # One worksheet at a time: rows take many times the memory of their block.
        for name in (name for name in WORKSHEETS if name in wanted and name in submission.worksheet_versions):
            if rows := load_rows(submission, name):
                dataset.blocks[name] = Block.from_rows(WORKSHEETS[name], rows)
    return dataset
