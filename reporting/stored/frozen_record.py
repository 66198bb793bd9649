"""What a frozen submission keeps, and the checksum over it."""

import hashlib
import json
from collections.abc import Iterable, Iterator

from inventory.entries import snapshot
from inventory.models import StatusChange, Submission
from reporting.tables.built import Built
from worksheets.packing import pack, unpack

FROZEN_OVERVIEW = "overview"
FROZEN_TRENDS = "trends"
_ARRAYS = ("amounts", "flags")


def freezing_of(submission: Submission) -> StatusChange | None:
    return submission.status_changes.filter(after=Submission.Status.FROZEN).select_related("user").first()


def frozen_part(submission: Submission, name: str) -> bytes | memoryview | None:
    """None unless it is frozen, and was frozen with this part."""
    parts = submission.frozen_parts.filter(name=name).values_list("content", flat=True)
    return parts.first() if submission.frozen else None


def table_part(table: Built) -> tuple[str, bytes]:
    """Its name among the frozen parts, and its content."""
    data, arrays = table.to_json(), {}
    for at, grid in enumerate(table.grids):
        for name in _ARRAYS:
            del data["grids"][at][name]
            arrays[f"{at}/{name}"] = getattr(grid, name)
    return f"table/{table.id}", pack(data, arrays)


def frozen_tables(submission: Submission, names: Iterable[str]) -> dict[str, Built]:
    """Those of these tables that it was frozen with, by id."""
    found = {}
    for part in submission.frozen_parts.filter(name__in=[f"table/{name}" for name in names]):
        data, arrays = unpack(part.content)
        for at, grid in enumerate(data["grids"]):
            grid.update({name: arrays[f"{at}/{name}"] for name in _ARRAYS})
        found[data["id"]] = Built.from_json(data)
    return found


def checksum_of(submission: Submission) -> str:
    """The SHA-256 of a list of all that is stored, each with its own. It is the same on any database."""
    with snapshot():
        lines = sorted(
            f"{name} {hashlib.sha256(content).hexdigest()}\n" for name, content in _kept(submission)
        )
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def _kept(submission: Submission) -> Iterator[tuple[str, bytes | memoryview]]:
    yield "settings", _canonical(submission.stored_settings)
    entries = submission.entries.values_list("worksheet", "uid", "position", "keys", "slots", "cells")
    for worksheet, uid, *row in entries.iterator():
        yield f"entry/{worksheet}/{uid}", _canonical(row)
    for worksheet, totals, result in submission.results.values_list("worksheet", "totals", "result").iterator(
        10
    ):
        yield f"facts/{worksheet}", totals
        yield f"result/{worksheet}", result
    yield from submission.frozen_parts.values_list("name", "content").iterator(10)


def _canonical(data: object) -> bytes:
    """Databases order keys and write numbers in their own ways."""
    return json.dumps(json.loads(json.dumps(data), parse_int=float), sort_keys=True).encode()
