"""Turning the setting `automatic_rows` on or off, and what that would do to the totals."""

import math
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from inventory.entries import load_dataset, snapshot
from inventory.models import AnyUser, Change, Submission
from inventory.refusals import Conflict
from inventory.results import load_category_totals, load_gaps
from inventory.sharing import shared, state_of
from inventory.writing import writing
from worksheets.calculation import calculate
from worksheets.categories import CATEGORIES
from worksheets.dataset import Dataset
from worksheets.totals import Totals
from worksheets.values import Value


@dataclass(frozen=True)
class ChangedTotal:
    year: int
    category: str
    gas: str
    old: Value
    new: Value

    @property
    def name(self) -> str:
        return str(CATEGORIES[self.category])

    @property
    def difference(self) -> float | None:
        """None where neither is a figure."""
        numbers = [sign * v.number for sign, v in ((1, self.new), (-1, self.old)) if v.number is not None]
        return sum(numbers) if numbers else None


@dataclass(frozen=True)
class Preview:
    #: The version of the data that it is for.
    version: int
    totals: list[ChangedTotal]
    #: The implied rows on which nothing is entered, after the change.
    implied_rows: int
    #: What would keep a total incomplete, and does not now.
    gaps: list[str]


def preview(submission: Submission, *, on: bool) -> Preview:
    """It takes no lock."""
    return shared(("automatic rows", on, state_of(submission)), lambda: _preview(submission, on))


def _preview(submission: Submission, on: bool) -> Preview:
    with snapshot():
        dataset = load_dataset(submission)
        stored = submission.results_current and (load_category_totals(submission), load_gaps(submission))
    if stored:
        before, known_gaps = stored
    else:
        present = calculate(dataset)
        before, known_gaps = present.totals, present.gaps
    after = calculate(Dataset(replace(dataset.settings, automatic_rows=on), dataset.blocks))
    known = {gap.message for gap in known_gaps}
    implied = (result for result in after.results.values() if not result.worksheet.automatic)
    return Preview(
        submission.version,
        _changed(before, after.totals),
        sum(int((~result.is_entered).sum()) for result in implied),
        [gap.message for gap in after.gaps if gap.message not in known],
    )


def _changed(before: Totals, after: Totals) -> list[ChangedTotal]:
    order = {code: at for at, code in enumerate(CATEGORIES)}
    cases = sorted(after.index | before.index, key=lambda case: order[case[0]])
    totals = (
        ChangedTotal(year, *case, before.get(*case, year), after.get(*case, year))
        for year in after.years
        for case in cases
    )
    return [total for total in totals if not _same(total.old, total.new)]


def _same(old: Value, new: Value) -> bool:
    if old.number is None or new.number is None or old.incomplete != new.incomplete:
        return old == new
    return math.isclose(old.number, new.number, rel_tol=1e-9, abs_tol=1e-9)


def switch(
    user: AnyUser, submission: Submission, route: str, *, on: bool, previewed: int | None, **options: Any
) -> Change | None:
    """Refused if the data are no longer those of the version `previewed`. Raises what `writing` raises."""
    with writing(user, submission, route, **options) as edit:
        if edit.settings.automatic_rows != on and previewed not in (None, edit.submission.version):
            raise Conflict(
                _("The data have changed since this preview. Look at the new one, and confirm again.")
            )
        edit.change_settings({"automatic_rows": on})
    return edit.change
