"""How the amounts of one column of a result were divided among territories and groups."""

import numpy as np

from worksheets.columns import Numeric
from worksheets.engine.inputs import Inputs
from worksheets.engine.parts import herd_rows, total_rows
from worksheets.results import Origin, Result
from worksheets.values import MISSING, Indices, Mask, Values


def is_divided(result: Result, column: Numeric) -> bool:
    return column.is_amount and (column.key in result.wholes or column.key in result.owners)


def wider_rows(result: Result, column: Numeric) -> Indices:
    """For each cell, the row on which its factor or its herd is entered; -1 where that is no other row."""
    owners = result.owners.get(column.key, np.int32(-1))
    return np.where(result.origins.get(column.key, 0) == Origin.ENTERED, owners, -1).astype(np.intp)


class Division:
    """The steps of `worksheets.engine.parts`, for whatever follows them. Arrays are rows x years.

    `typed` less its territories is `base`. A group is a share of its herd's base, and a cell of the result
    is its base less its groups.
    """

    def __init__(self, result: Result, column: Numeric) -> None:
        cells, shape = result.values[column.key], result.present.shape
        wholes = result.wholes.get(column.key, np.full(shape, np.nan))
        #: The cells that keep only what their parts leave.
        self.reduced: Mask = ~np.isnan(wholes)
        #: For a group's cell, its herd's row; else -1.
        self.herds = wider_rows(result, column)
        self.is_group: Mask = self.herds >= 0
        self.typed = Values.numbers(wholes).where(self.reduced, cells).only(~self.is_group)

        rows = Inputs(result.worksheet, result.years, result.keys, result.uids, result.present)
        entered = (result.origins[column.key] == Origin.ENTERED) & ~self.is_group
        nations, totals = total_rows(rows, entered), self.reduced & entered
        in_total = (nations >= 0)[:, None] & totals[nations] & result.present
        #: For a territory's typed cell, the row from whose typed one it is deducted; else -1.
        self.nations = np.where(in_total & ~self.is_group, nations[:, None], -1)
        nations = rows.national_rows
        in_total = (nations >= 0)[:, None] & totals[nations] & result.present
        in_total &= self.is_group & ~np.isin(nations, herd_rows(rows, entered))[:, None]
        #: The same for a territory's group, which is deducted from that row's base.
        self.nations_of_groups = np.where(in_total, nations[:, None], -1)

        self.base = self.typed
        if self.is_group.any():
            left = self.typed.amounts - self.summed(self.typed, self.nations)
            exceeded = self.reduced & cells.is_incomplete & (left < 0)
            self.base = MISSING.where(exceeded, Values.numbers(np.maximum(left, 0)))
            self.base = self.base.where(self.reduced, self.typed)

    def territories_of(self, row: int, at: int) -> list[int]:
        return [*np.flatnonzero(self.nations[:, at] == row).tolist()]

    def groups_of(self, row: int, at: int) -> list[int]:
        return [*np.flatnonzero((self.herds[:, at] == row) | (self.nations_of_groups[:, at] == row)).tolist()]

    @staticmethod
    def summed(parts: Values, wider: Indices) -> np.ndarray:
        """For each cell, the sum of the numbers among its parts."""
        total = np.zeros(wider.shape)
        rows, years = np.nonzero((wider >= 0) & parts.is_number)
        np.add.at(total, (wider[rows, years], years), parts.amounts[rows, years])
        return total
