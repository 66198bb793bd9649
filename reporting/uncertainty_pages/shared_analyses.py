"""Analyses of a stored submission's uncertainty. They take much memory, so requests share them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Final, TypeVar

from inventory.models import Submission
from inventory.results import load_calculation
from inventory.sharing import limited, shared, state_of
from reporting.tables.catalogue import find_year
from reporting.uncertainty.intervals import Intervals
from reporting.uncertainty.model import with_base_year
from reporting.uncertainty.propagation import Propagation
from reporting.uncertainty_pages.ranking import Choices, RankedList, ranked
from worksheets.calculation import Calculation

T = TypeVar("T")
#: How many different analyses of one country's submissions are worked out at once.
_AT_ONCE: Final = 2


def _analysed(submission: Submission, question: Hashable, analyse: Callable[[Calculation], T]) -> T:
    """`question` tells this analysis from others. The answer must not be changed."""

    def compute() -> T:
        with limited(("uncertainty", submission.country_id), _AT_ONCE):
            return analyse(load_calculation(submission))

    return shared(("uncertainty", state_of(submission), question), compute)


@dataclass(frozen=True)
class Propagated:
    calculation: Calculation
    propagation: Propagation
    intervals: Intervals


def propagated(submission: Submission, year: int, *, all_years: bool) -> Propagated:
    """For that year and the base year, or for all. Trends end in `year`."""

    def analyse(calculation: Calculation) -> Propagated:
        settings = calculation.settings
        find_year(settings.years, str(year))  # it may have been removed meanwhile
        years = settings.years if all_years else with_base_year(settings, year)
        propagation = Propagation(calculation.results, settings, years)
        return Propagated(calculation, propagation, propagation.intervals(year))

    return _analysed(submission, ("intervals", year, all_years), analyse)


def ranking(submission: Submission, choices: Choices) -> RankedList:
    def analyse(calculation: Calculation) -> RankedList:
        find_year(calculation.settings.years, str(choices.year))
        return ranked(calculation, choices)

    return _analysed(submission, choices, analyse)


def propagation_in(submission: Submission, year: int) -> Propagation:
    """For that year alone."""

    def analyse(calculation: Calculation) -> Propagation:
        settings = calculation.settings
        return Propagation(calculation.results, settings, [find_year(settings.years, str(year))])

    return _analysed(submission, ("inputs", year), analyse)
