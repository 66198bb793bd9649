"""Creates the land worksheets' rows for what is in the matrix, and says what they still wait for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from inventory.access import require_role
from inventory.entries import load_dataset, snapshot
from inventory.grid.rows import own
from inventory.models import AnyUser, Role, Submission
from inventory.results import load_calculation, load_gaps
from inventory.writing import writing
from worksheets.calculation import recalculate
from worksheets.catalogue import WORKSHEETS, with_upstream
from worksheets.dataset import Block, Dataset, Row
from worksheets.faults import InputError
from worksheets.files.sizes import check_sizes, outline_of_rows
from worksheets.gaps import Gap
from worksheets.methods.land_matrix import AREAS, MATRIX
from worksheets.results import Result
from worksheets.rows.land_rows import CONSULTED, DESCRIBING, rows_for_matrix
from worksheets.rows.nitrogen_rows import NITROGEN, nitrogen_rows
from worksheets.values import LINKED_WORD
from worksheets.years import ALL

LAND_WORKSHEETS = [name for name, worksheet in WORKSHEETS.items() if worksheet.covers]


def existing_rows(submission: Submission) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {name: [] for name in (*CONSULTED, *NITROGEN)}
    for entry in submission.entries.filter(worksheet__in=list(rows)):
        rows[entry.worksheet].append(entry.row())
    return rows


def lacking_rows(
    submission: Submission,
    areas: Result | None,
    existing: dict[str, list[Row]],
    *,
    preview: bool = False,
    results: Mapping[str, Result] | None = None,
) -> dict[str, list[Row]]:
    """`results` has those of the DESCRIBING worksheets. By default they are the stored ones."""
    if results is None:
        results = load_calculation(submission, DESCRIBING).results
    rows = rows_for_matrix(areas, existing, submission.settings, preview=preview, results=results)
    return rows | nitrogen_rows(rows, existing, submission.settings)


def create_rows(user: AnyUser, submission: Submission, route: str, **options: Any) -> dict[str, int]:
    """How many rows each worksheet gained. Raises what `writing` raises."""
    require_role(user, submission.country_id, Role.COMPILER)
    # Worked out before the lock is taken, which others would wait for; and again if that is out of date.
    new = _new_rows(submission)
    seen = _land_versions(submission)
    with writing(user, submission, route, **options) as edit:
        if _land_versions(edit.submission) != seen:
            new = _new_rows(submission)
        if new is None:
            raise InputError(_("There is no land matrix to make rows for. Enter one first."))
        edit.load(new)
    return {name: len(block) for name, block in new.blocks.items()}


def _new_rows(submission: Submission) -> Dataset | None:
    """None without a matrix. Refreshes `submission` to the version that the rows are for."""
    with snapshot():
        matrix, existing = load_dataset(submission, [MATRIX.id, *DESCRIBING]), existing_rows(submission)
    # Calculated here, since the stored areas may be older than the matrix.
    results = recalculate(with_upstream([AREAS.id, *DESCRIBING]), matrix.blocks, matrix.settings, {})
    if (areas := results.get(AREAS.id)) is None:
        return None
    # Finding the factors that new rows lack means calculating them, so their number is checked first.
    outlines = lacking_rows(submission, areas, existing, preview=True, results=results)
    check_sizes({name: outline_of_rows(rows) for name, rows in outlines.items()}, submission.years)
    lacking = lacking_rows(submission, areas, existing, results=results)
    return Dataset(
        matrix.settings, {name: Block.from_rows(WORKSHEETS[name], r) for name, r in lacking.items()}
    )


def _land_versions(submission: Submission) -> list[int | None]:
    versions = submission.worksheet_versions
    return [submission.settings_version, *map(versions.get, (MATRIX.id, *DESCRIBING, *CONSULTED, *NITROGEN))]


def land_gaps(submission: Submission) -> list[Gap]:
    return [gap for gap in load_gaps(submission) if gap.worksheet in (MATRIX.id, *LAND_WORKSHEETS)]


def notes_of(rows: Mapping[str, list[Row]]) -> list[tuple[str, str, int]]:
    """Each worksheet and note of the linked rows, with their number. New rows note what they leave out."""
    notes = Counter(
        (name, str(note))
        for name in LAND_WORKSHEETS
        for row in rows.get(name, ())
        if (note := own(row, "note", ALL))
        and any(LINKED_WORD in cells.values() for cells in row.cells.values())
    )
    return [(name, note, count) for (name, note), count in notes.items()]


@dataclass(frozen=True)
class Need:
    """The same advice for several rows of one worksheet."""

    first: Gap
    count: int


def needs_of(gaps: Iterable[Gap]) -> list[Need]:
    firsts: dict[tuple[str, str], Gap] = {}
    counts: Counter[tuple[str, str]] = Counter()
    for gap in gaps:
        firsts.setdefault((gap.worksheet, gap.advice), gap)
        counts[gap.worksheet, gap.advice] += 1
    return [Need(gap, counts[case]) for case, gap in firsts.items()]
