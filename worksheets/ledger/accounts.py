"""A line of the ledger, and the worksheet rows that it sums."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Final

import numpy as np

from worksheets.categories import within
from worksheets.facts import Facts
from worksheets.links import SHARE_TOLERANCE
from worksheets.results import Result
from worksheets.values import Floats, Indices, Mask, Values

COLUMNS: Final = ("entered", "estimated", "keyed", "unaccounted")
#: Published shares are rounded, so a row's amount counts as whole if this much of it is over or short.
ROUNDING: Final = SHARE_TOLERANCE - 1 + 1e-9
_POOLS_OF_FACTS: Final = {
    "biomass": ("biomass", "biomass-gains", "biomass-losses"),
    "dead-wood": ("dead-wood", "dom"),
    "litter": ("litter", "dom"),
    "mineral": ("mineral", "soils"),
    "organic": ("organic",),
}

Results = Mapping[str, Result]


def has_figure(cells: Values) -> Mask:
    """A missing factor counts: the activity has its row, and the total is marked as incomplete."""
    return cells.is_number | cells.is_incomplete


@dataclass(frozen=True, eq=False)
class Tally:
    """What became of an amount in some rows of one worksheet. Arrays are those rows x years."""

    result: Result
    rows: Indices
    entered: Floats
    estimated: Floats
    keyed: Floats
    #: The amount that rounding is measured against, if not all that is entered.
    base: Floats | None = None

    @classmethod
    def of_shares(
        cls, result: Result, amounts: Floats, estimated: Mask | Floats, keyed: Mask | Floats
    ) -> "Tally":
        """For all rows, given the shares that have a figure and a notation key."""
        return cls(result, np.arange(len(result)), amounts, amounts * estimated, amounts * keyed)

    @classmethod
    def of_emissions(cls, result: Result, amounts: Floats, emissions: Values) -> "Tally":
        """For rows that have the amount and its emission side by side."""
        figure = has_figure(emissions)
        return cls.of_shares(result, amounts, figure, emissions.is_filled & ~figure)

    @cached_property
    def unaccounted(self) -> Floats:
        """Negative where something counts twice."""
        rest = self.entered - self.estimated - self.keyed
        allowed = ROUNDING * (self.entered if self.base is None else self.base) + 1e-9 * self.entered
        return np.where(np.abs(rest) > allowed, rest, 0.0)

    @property
    def lacking(self) -> Floats:
        return np.maximum(self.unaccounted, 0)

    def only(self, chosen: Mask) -> "Tally":
        amounts = self.entered[chosen], self.estimated[chosen], self.keyed[chosen]
        return Tally(
            self.result, self.rows[chosen], *amounts, None if self.base is None else self.base[chosen]
        )

    def closed(self, estimated: Mask | Floats, keyed: Mask | Floats) -> "Tally":
        """With these shares of what it lacks accounted for. A figure comes before a key."""
        by_figure = self.lacking * estimated
        by_key = np.minimum(self.lacking * keyed, self.lacking - by_figure)
        return replace(self, estimated=self.estimated + by_figure, keyed=self.keyed + by_key)

    def columns(self) -> dict[str, Floats]:
        """Rounding is spread over what is accounted for, so that the columns add up."""
        taken = self.estimated + self.keyed
        scale = np.divide(self.entered - self.unaccounted, taken, np.zeros(taken.shape), where=taken > 0)
        rounded = (self.unaccounted == 0) & (taken != self.entered)
        estimated = np.where(
            rounded, np.where(self.keyed == 0, self.entered, self.estimated * scale), self.estimated
        )
        keyed = np.where(rounded, self.entered - estimated, self.keyed)
        return dict(zip(COLUMNS, (self.entered, estimated, keyed, self.unaccounted), strict=True))


def closed_by_amount(tallies: Sequence[Tally], estimated: Floats, keyed: Floats) -> list[Tally]:
    """Amounts that are typed, one for each year, name no rows. So each row gets its part of them."""
    lacking = sum((tally.lacking.sum(0) for tally in tallies), np.zeros(len(estimated)))
    shares = [
        np.divide(typed, lacking, np.zeros(len(typed)), where=lacking > 0) for typed in (estimated, keyed)
    ]
    return [tally.closed(np.minimum(shares[0], 1), shares[1]) for tally in tallies]


@dataclass(eq=False)
class Account:
    """One line of the ledger, in every year."""

    #: land, type-change, wildfire, animals, nitrogen, organic-soil or series.
    kind: str
    #: Whose amount it is: a land category, a species, a source of nitrogen or a worksheet's column.
    subject: str
    #: Where it should arrive: a pool, a source of emissions or a pathway.
    aspect: str
    tallies: Sequence[Tally]
    _kw: KW_ONLY
    unit: str
    #: The dimensions of the facts that it should give, `category` and `gas` among them.
    dims: Mapping[str, str]
    #: The category that looks whole if it has a figure, and the gas of that figure or "" for any.
    whole: tuple[str, str]
    #: The worksheet whose rows close it.
    worksheet: str
    #: Whether `automatic_rows` gives those rows.
    follows: bool = True
    #: The years in which nothing has been said of it yet, so that its neighbours' keys are not the whole.
    awaited: Mask = field(default_factory=lambda: np.zeros(1, bool))

    @property
    def code(self) -> str:
        return f"{self.kind}/{self.subject}/{self.aspect}"

    @property
    def category(self) -> str:
        return self.dims["category"]

    @cached_property
    def by_row(self) -> dict[str, Floats]:
        """Each column for the rows of all tallies."""
        columns = [tally.columns() for tally in self.tallies]
        return {name: np.concatenate([own[name] for own in columns]) for name in COLUMNS}

    def total(self, column: str) -> Floats:
        return np.asarray(self.by_row[column].sum(0))

    @cached_property
    def lacking(self) -> Floats:
        return np.asarray(np.maximum(self.by_row["unaccounted"], 0).sum(0))

    @cached_property
    def twice(self) -> Floats:
        return np.asarray(np.maximum(-self.by_row["unaccounted"], 0).sum(0))

    @property
    def is_open(self) -> Mask:
        """What one row lacks is not made good by another that counts twice."""
        return np.asarray((self.lacking > 0) | (self.twice > 0))

    @property
    def confidential(self) -> Mask:
        """For each row of `by_row`."""
        return np.concatenate([tally.result.confidential[tally.rows] for tally in self.tallies])

    def takers(self, facts: Facts) -> Mask:
        """The facts of the rows that take its amount on."""
        own = np.array([within(code, self.category) for code in facts.dim("category")], bool)
        own &= facts.dim("gas") == self.dims["gas"]
        if self.aspect in _POOLS_OF_FACTS:
            return own & np.isin(facts.dim("pool"), _POOLS_OF_FACTS[self.aspect])
        for name in self.dims.keys() & {"input", "pathway"}:
            own &= facts.dim(name) == self.dims[name]
        return own

    def rows(self, column: str, years: Mask | None = None) -> list[tuple[Result, int]]:
        """The rows that add to a column in any of these years, the largest first."""
        sizes = np.abs(self.by_row[column][:, slice(None) if years is None else years]).sum(1)
        owners = np.repeat(np.arange(len(self.tallies)), [len(tally.rows) for tally in self.tallies])
        rows = np.concatenate([tally.rows for tally in self.tallies])
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        return [
            (self.tallies[at].result, row)
            for at, row in zip(owners[order].tolist(), rows[order].tolist(), strict=True)
        ]
