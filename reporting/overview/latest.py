"""Each submission's latest total, for the list of countries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from inventory.models import FrozenPart, StoredResult, Submission
from inventory.results import LEDGER, load_totals
from reporting.overview.summary import Summary, latest_year, net_total
from reporting.stored.frozen_record import FROZEN_OVERVIEW
from worksheets.facts import Facts
from worksheets.ledger.marks import Marks
from worksheets.values import Value


@dataclass(frozen=True)
class Latest:
    submission: Submission
    #: None where there is no figure, or none that is current.
    year: int | None = None
    total: Value | None = None


def latest_totals(submissions: Sequence[Submission]) -> list[Latest]:
    """In two queries. Call it in the snapshot in which the submissions were read."""
    kept = FrozenPart.objects.filter(submission__in=submissions, name=FROZEN_OVERVIEW)
    frozen = {pk: Summary.from_bytes(content) for pk, content in kept.values_list("submission", "content")}
    current = [each.pk for each in submissions if each.results_current and each.pk not in frozen]
    parts: dict[int, dict[str, Facts]] = defaultdict(dict)
    stored = StoredResult.objects.filter(submission__in=current)
    for pk, name, totals in stored.values_list("submission", "worksheet", "totals"):
        parts[pk][name] = Facts.from_bytes(totals)
    return [_latest(each, parts[each.pk], frozen.get(each.pk)) for each in submissions]


def latest_year_with_figures(submission: Submission) -> int | None:
    """The year that the overview shows. The newest one is empty for as long as its data are awaited."""
    return latest_year(submission.years, net_total(load_totals(submission), submission.settings.gwp))


def _latest(submission: Submission, parts: dict[str, Facts], frozen: Summary | None) -> Latest:
    settings = submission.settings
    facts = Facts.concat(settings.years, (part for name, part in parts.items() if name != LEDGER))
    net = frozen.net.values if frozen else net_total(facts, settings.gwp)
    if LEDGER in parts:
        net = Marks.of(parts[LEDGER], facts).on(net, "3")
    year = latest_year(settings.years, net)
    return Latest(submission, year, None if year is None else net.at(settings.years.index(year)))
