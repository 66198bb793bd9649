"""Approach 2: Monte Carlo. Each block of draws has its own seed, so any split gives the same answer."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Final

import numpy as np
from numpy.typing import NDArray

from reporting.uncertainty.distributions import Sampler
from reporting.uncertainty.intervals import Interval, Intervals
from reporting.uncertainty.model import WITH_LULUCF, WITHOUT_LULUCF, Model
from worksheets.categories import lineage
from worksheets.facts import Facts
from worksheets.faults import Fault, InputError, quoted
from worksheets.i18n import gettext as _
from worksheets.results import Result
from worksheets.settings import Settings
from worksheets.values import Floats

#: Changing it changes what every seed gives.
BLOCK: Final = 50
DRAWS: Final = 10_000
FEWEST_DRAWS: Final = 100
MOST_DRAWS: Final = 1_000_000
LARGEST_SEED: Final = 2**32 - 1
#: The totals that are followed through years for which the categories are not.
HEADLINES: Final = ("3", WITH_LULUCF, WITHOUT_LULUCF)
#: Draws x totals: 400 MB.
_MOST_KEPT: Final = 100_000_000

#: Totals x draws, as differences from the estimates.
Deviations = NDArray[np.float32]


def _whole_number(name: str, given: object, least: int, most: int) -> int:
    """Raises InputError."""
    text = str(given).strip()
    if not (text.isdecimal() and len(text) < 18 and least <= int(text) <= most):
        said = _("%(name)s is %(value)s. Enter a whole number from %(least)d to %(most)d.")
        figures = {"name": name, "value": quoted(given), "least": least, "most": most}
        raise InputError(Fault(said % figures, column=name, value=text))
    return int(text)


def read_draws(given: object) -> int:
    return _whole_number("draws", given, FEWEST_DRAWS, MOST_DRAWS)


def read_seed(given: object) -> int:
    return _whole_number("seed", given, 0, LARGEST_SEED)


def dropped_note(count: int) -> str:
    return _("Draws left out because a formula had no result for them: %(count)d.") % {"count": count}


def block_count(draws: int) -> int:
    return math.ceil(draws / BLOCK)


def count_totals(facts: Facts, settings: Settings, years: Sequence[int], detailed: Collection[int]) -> int:
    """The number of `Simulation.places`, without the work of building a simulation."""
    filled = facts.co2e(settings.gwp)[:, np.searchsorted(facts.years, years)].is_filled.any(1)
    codes = {code for category in set(facts.dim("category")[filled]) for code in lineage(category)}
    codes |= {WITH_LULUCF, WITHOUT_LULUCF}
    return sum(len(codes if year in detailed else codes.intersection(HEADLINES)) for year in years)


def require_room(draws: int, totals: int) -> None:
    """Raises InputError."""
    if draws * totals > _MOST_KEPT:
        message = _("That is too much to hold in memory. Ask for one year, or for %(most)d draws at most.")
        raise InputError(Fault(message % {"most": _MOST_KEPT // totals}, column="draws"))


def generator(seed: int, block: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))


class Simulation:
    """Every category in the `detailed` years, and the headline totals in the other `years`."""

    def __init__(
        self,
        results: Mapping[str, Result],
        settings: Settings,
        years: Sequence[int],
        detailed: Collection[int],
    ) -> None:
        self.model = Model(results, settings, years, unknown=False)
        totals = self.model.totals
        self.places = [(y, code) for y in years for code in totals if y in detailed or code in HEADLINES]
        self._program, inputs = self.model.program([(totals[code], year) for year, code in self.places])
        self._estimates = self._program.estimates()
        self._sampler = Sampler(inputs.shapes)
        distinct, self._variables = np.unique(inputs.facts["variable"], return_inverse=True)
        #: How many random numbers one draw takes.
        self.variables = len(distinct)

    def require_room(self, draws: int) -> None:
        """Raises InputError."""
        require_room(draws, len(self.places))

    def draw(self, seed: int, blocks: range, progress: Callable[[float], None] | None = None) -> Deviations:
        found = np.empty((len(self.places), len(blocks) * BLOCK), np.float32)
        numbers, table = np.empty((self.variables, BLOCK)), np.empty((self._program.size, BLOCK))
        inputs = table[1 : 1 + self._program.inputs]
        for at, block in enumerate(blocks):
            generator(seed, block).standard_normal(out=numbers)
            numbers.take(self._variables, 0, inputs, "clip")
            self._sampler.shape(inputs)
            found[:, at * BLOCK : (at + 1) * BLOCK] = self._program.run(table) - self._estimates[:, None]
            if progress:
                progress((at + 1) / len(blocks))
        return found

    def intervals(
        self, drawn: Deviations, propagated: Intervals, year: int | None = None
    ) -> tuple[Intervals, int]:
        """The 2.5th and 97.5th percentiles, and how many draws were left out for having no finite result.

        `propagated` gives the estimates, and says of which totals nothing is known. Trends end in `year`.
        """
        finite = np.isfinite(drawn.sum(0))
        if not finite.any():
            raise InputError(_("No draw has a result. Look for an uncertainty that is far too large."))
        rows = {place: row for row, place in enumerate(self.places)}

        def deviations(place: tuple[int, str]) -> Floats:
            return drawn[rows[place], finite].astype(np.float64)

        def between(interval: Interval, moves: Floats) -> Interval:
            if interval.low is None or not isinstance(interval.value, float):
                return interval
            low, high = (interval.value + np.percentile(moves, [2.5, 97.5])).tolist()
            return replace(interval, low=low, high=high)

        found = Intervals(
            {place: between(i, deviations(place)) for place, i in propagated.levels.items() if place in rows}
        )
        for code, trend in propagated.trends.items() if year else ():
            ends = [(end, code) for end in (self.model.settings.base_year, year) if end]
            first, last = (self._estimates[rows[end]] for end in ends)
            before, after = first + deviations(ends[0]), last + deviations(ends[1])
            # A change in per cent of the base year means nothing where that may be 0 or of the other sign.
            if (before * first <= 0).mean() > 0.025:
                found.trends[code] = replace(trend, low=None, high=None)
            else:
                found.trends[code] = between(
                    trend, 100 * (after[before != 0] / before[before != 0] - last / first)
                )
        return found, int((~finite).sum())
