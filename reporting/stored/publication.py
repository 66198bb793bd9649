"""Whether a stored submission's tables are fit to publish."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.utils import translation
from django.utils.translation import gettext as _

from inventory.entries import load_dataset
from inventory.models import Entry, Submission
from reporting.stored.frozen_record import frozen_tables
from reporting.tables.building import build
from reporting.tables.built import SECRET, Built, Grid
from reporting.tables.catalogue import TABLES
from reporting.tables.context import Source
from reporting.tables.lone_rows import subtraction_warning
from worksheets.annotations import CONFIDENTIAL
from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS


@dataclass(frozen=True)
class Fitness:
    """Two messages; each is empty if there is nothing to say."""

    #: That a frozen table shows confidential figures.
    leak: str
    #: That one subtraction reveals a figure that is shown as C.
    subtraction: str

    @property
    def warnings(self) -> list[str]:
        return [message for message in (self.leak, self.subtraction) if message]


class _Rebuilt(NamedTuple):
    leaks: bool
    revealed: list[list[str]] | None


def marked_rows(submissions: Iterable[Submission]) -> list[str]:
    """The names of the rows that carry the mark. It reads the entries, so it is never stale."""
    entries = Entry.objects.filter(submission__in=submissions, cells__has_key=CONFIDENTIAL.key).order_by()
    marks = entries.values_list("worksheet", "keys", f"cells__{CONFIDENTIAL.key}")
    return sorted({_name(sheet, keys) for sheet, keys, by_year in marks if "yes" in by_year.values()})


def _name(worksheet: str, keys: dict[str, str]) -> str:
    return f"{WORKSHEETS[worksheet].row_label(keys)} ({worksheet})" if keys else worksheet


def fitness_of(
    submission: Submission, tables: Sequence[Built], previous: Submission | None, year: int | None
) -> Fitness:
    """Of tables as `built_tables` gave them, in one year or in all."""
    doubtful = tuple(table.id for table in tables if _may_leak(submission, table, previous))
    rebuilt: dict[str, _Rebuilt] = {}
    if doubtful and marked_rows(filter(None, (submission, previous))):
        state = (submission.created_at, previous and previous.version, translation.get_language())
        rebuilt = _rebuilt(submission, previous, doubtful, state)
    leak = _(
        "%(tables)s may show confidential figures: a frozen table never changes, and today more would be "
        "hidden than when it was frozen. To publish, download it from a copy of the submission, and compare "
        "that with the same previous one."
    )
    leaking = ", ".join(table.name for table in tables if table.id in rebuilt and rebuilt[table.id].leaks)
    tables = [
        replace(table, revealed=rebuilt[table.id].revealed) if table.id in rebuilt else table
        for table in tables
    ]
    return Fitness(leak % {"tables": leaking} if leaking else "", subtraction_warning(tables, year))


def frozen_trends_may_leak(submission: Submission, scheme: str) -> bool:
    """The charts show rows of Table 10, so they hide as much as its frozen sheets do."""
    if not submission.frozen or not marked_rows([submission]):
        return False
    sheets = frozen_tables(submission, (name for name in TABLES if name.startswith(f"{scheme}-10-")))
    return bool(fitness_of(submission, list(sheets.values()), None, None).leak)


def _may_leak(submission: Submission, table: Built, previous: Submission | None) -> bool:
    """Release 0.1.0 hid less, and a previous submission that is a draft may have marked a row since."""
    compares_as_frozen = submission.frozen and previous and previous.pk == submission.previous_id
    return table.revealed is None or bool(compares_as_frozen and TABLES[table.id].compares)


@functools.lru_cache(maxsize=64)
def _rebuilt(
    submission: Submission, previous: Submission | None, names: tuple[str, ...], _state: object
) -> dict[str, _Rebuilt]:
    """From the entries, since results that were frozen may lack marks too."""
    latest = Source.of(calculate(load_dataset(submission)))
    before = Source.of(calculate(load_dataset(previous))) if previous else None
    outcomes = {}
    for name, frozen in frozen_tables(submission, names).items():
        today = build(TABLES[name], latest, before)
        kept = {grid.key: grid for grid in frozen.grids}
        leaks = any(_shows_more(kept.get(grid.key), grid) for grid in today.grids)
        outcomes[name] = _Rebuilt(leaks, today.revealed)
    return outcomes


def _shows_more(frozen: Grid | None, today: Grid) -> bool:
    """Where the two have other lines, any confidential figure is in doubt."""
    if frozen is None:
        return False
    hidden = today.flags & SECRET > 0
    if frozen.flags.shape == today.flags.shape:
        hidden &= frozen.flags & SECRET == 0
    return bool(hidden.any())
