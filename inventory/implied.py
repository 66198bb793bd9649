"""Finds the rows that the data upstream imply. They have an entry only once something is typed on them."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from inventory.entries import load_rows
from inventory.models import Submission
from inventory.results import load_calculation, load_result
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block, Row
from worksheets.engine.evaluation import evaluate
from worksheets.implied import implied_uid
from worksheets.register import LAND_TYPES
from worksheets.results import Result
from worksheets.rows.register_lines import EVERY_LINE
from worksheets.years import ALL, sorted_slots


def shown_result(submission: Submission, worksheet: str) -> Result | None:
    """The stored result. The register lists all that the matrix names, even where no figure needs it."""
    stored = load_result(submission, worksheet)
    if worksheet not in EVERY_LINE or submission.settings.automatic_rows:
        return stored
    if stored and worksheet == LAND_TYPES:
        return stored
    declared = copy(WORKSHEETS[worksheet])
    declared.implies = EVERY_LINE[worksheet]
    rows = load_rows(submission, worksheet)
    upstream = load_calculation(submission, declared.prerequisites).results
    return evaluate(
        declared, Block.from_rows(declared, rows) if rows else None, submission.settings, upstream
    )


def in_every_year(row: Row) -> Row:
    """An implied row exists in years in which nothing is typed on it."""
    return replace(row, slots=sorted_slots([ALL, *row.slots]))


def began_implied(worksheet: str, row: Row) -> bool:
    return row.uid == implied_uid(worksheet, row.keys)


class ImpliedRows:
    """Those of one worksheet's newest results, each without cells. The results are read when first needed."""

    def __init__(self, submission: Submission, worksheet: str) -> None:
        self._submission, self._worksheet = submission, WORKSHEETS[worksheet]

    @cached_property
    def rows(self) -> list[Row]:
        result = shown_result(self._submission, self._worksheet.id) if self._worksheet.implies else None
        if result is None:
            return []
        positions = np.flatnonzero(result.implied != "").tolist()
        return [Row(result.keys_of(at), [ALL], uid=result.uids[at]) for at in positions]

    @cached_property
    def _by_uid(self) -> dict[str, Row]:
        return {row.uid: row for row in self.rows}

    @cached_property
    def _by_keys(self) -> dict[frozenset[tuple[str, str]], Row]:
        return {filled_keys(row.keys): row for row in self.rows}

    def with_uid(self, uid: str) -> Row | None:
        return self._by_uid.get(uid)

    def with_keys(self, keys: dict[str, str]) -> Row | None:
        return self._by_keys.get(filled_keys(keys))


def filled_keys(keys: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset(item for item in keys.items() if item[1])


def untyped_counts(submission: Submission) -> dict[str, int]:
    """By worksheet, the implied rows that have no entry. The one row of a worksheet of totals is not one."""
    names = [name for name, worksheet in WORKSHEETS.items() if worksheet.implies and not worksheet.automatic]
    results = load_calculation(submission, names).results
    counts = {name: int(np.count_nonzero(~result.is_entered)) for name, result in results.items()}
    return {name: count for name, count in counts.items() if count}
