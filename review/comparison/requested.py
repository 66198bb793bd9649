"""What a request asks to compare. Every submission in it is one that the user may see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from inventory.entries import snapshot
from inventory.models import AnyUser, Submission
from inventory.results import load_calculation, load_totals
from inventory.sharing import shared, state_of
from reporting.comparison.comparing import AFOLU, Comparison
from reporting.comparison.implied import ImpliedFactor, implied_factors
from reporting.stored.method_changes import changed_worksheets, table_notes
from worksheets.categories import CATEGORIES
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.years import year_ranges


def find_category(query: Mapping[str, Any], unless_told: str = AFOLU) -> str:
    code = query.get("category") or unless_told
    if code not in CATEGORIES:
        said = _("%(value)s is no IPCC 2006 category.") % {"value": quoted(code)}
        raise InputError(Fault(f"{said} {suggest(code, CATEGORIES)}", column="category", value=code))
    return str(code)


def find_shared_year(query: Mapping[str, Any], years: Sequence[int]) -> int | None:
    """None unless told. Raises InputError."""
    wanted = query.get("year")
    if wanted and wanted not in map(str, years):
        said = _("%(year)s is not among the years that can be compared (%(years)s).")
        message = said % {"year": quoted(wanted), "years": year_ranges(years) or _("none")}
        raise InputError(Fault(message, column="year", value=wanted))
    return int(wanted) if wanted else None


def load_comparison(submission: Submission, other: Submission) -> Comparison:
    """From the newest results there are: say with it whether both submissions' are current."""

    def load() -> Comparison:
        with snapshot():
            return Comparison(load_calculation(submission), load_calculation(other))

    return shared(("comparison", state_of(submission), state_of(other)), load)


def comparison_notes(submission: Submission, other: Submission) -> list[str]:
    """Where a comparison with a frozen submission is not what its record would lead one to expect."""
    compared_as_frozen = other.pk == submission.previous_id and other.results_current
    notes = table_notes(submission, "attribution", other) if compared_as_frozen else []
    said = _(
        "The methods of %(worksheets)s have changed since “%(name)s” was frozen. Its figures are the frozen "
        "ones, but the causes of a difference are worked out by today's formulas, and may be misjudged."
    )
    for each in dict.fromkeys([submission, other]):
        if changed := changed_worksheets(each):
            notes.append(said % {"worksheets": ", ".join(changed), "name": each.name})
    return notes


@dataclass(frozen=True)
class Peer:
    submission: Submission
    factors: list[ImpliedFactor]


def compared_countries(user: AnyUser, submission: Submission) -> list[Submission]:
    """This submission, and of each other country the one that reaches furthest, then the newest."""
    others = Submission.objects.visible_to(user).exclude(country=submission.country_id)
    ordered = sorted(others.select_related("country"), key=lambda other: (other.years[-1], other.pk))
    latest = sorted({other.country_id: other for other in ordered}.values(), key=lambda s: s.country.name)
    return [submission, *latest]


def peers(submissions: Sequence[Submission], category: str) -> list[Peer]:
    return [Peer(each, implied_factors(load_totals(each), category)) for each in submissions]
