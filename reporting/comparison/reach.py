"""The cells that a category's emissions rest on, through formulas and links."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from worksheets.columns import Numeric, formula_of
from worksheets.explain.division import Division, is_divided, wider_rows
from worksheets.expressions import Expr
from worksheets.links import Link
from worksheets.results import Origin, Result
from worksheets.values import Mask


class Reach:
    """`cells` has, by worksheet and column, a mask of the result's rows x years."""

    def __init__(self, results: Mapping[str, Result], category: str) -> None:
        self._results = results
        self.cells: dict[str, dict[str, Mask]] = defaultdict(dict)
        for result in results.values():
            facts = result.facts.under(category)
            for at, report in enumerate(result.worksheet.reports):
                rows = np.isin(
                    np.arange(len(result)), facts.dim("row")[facts.dim("report") == at].astype(int)
                )
                self._formula(result, report.value, result.present & rows[:, None])

    def _formula(self, result: Result, formula: Expr, mask: Mask) -> None:
        if not mask.any():
            return
        if not isinstance(formula, Numeric):
            for operand, cells in formula.reaches(result, mask):
                self._formula(result, operand, cells & result.present)
        elif formula.key in result.values:
            self._column(result, result.worksheet.numeric(formula.key), mask)

    def _column(self, result: Result, column: Numeric, mask: Mask) -> None:
        reached = self.cells[result.worksheet.id]
        mask = mask & ~reached.get(column.key, np.False_)
        reached[column.key] = mask | reached.get(column.key, np.False_)
        for source in (self._results[name] for name in result.worksheet.reads if name in self._results):
            for each in source.worksheet.columns:
                self._formula(source, each, source.present)
        if column.key in result.owners or column.key in result.wholes:
            self._wider_rows(result, column, mask)
        origins = result.origins.get(column.key, np.uint8(Origin.NONE))
        if formula := formula_of(column):
            self._formula(result, formula, mask & (origins == Origin.DERIVED))
        if column.link and (linked := mask & (origins == Origin.LINKED)).any():
            self._link(result, column.link, linked)

    def _wider_rows(self, result: Result, column: Numeric, mask: Mask) -> None:
        """An inherited factor or a group rests on a wider row, and a remainder on its parts."""
        owners, reached = wider_rows(result, column), np.zeros(mask.shape, bool)
        rows, years = np.nonzero(mask & (owners >= 0))
        reached[owners[rows, years], years] = True
        if is_divided(result, column):
            division = Division(result, column)
            for wider in (division.nations, division.herds, division.nations_of_groups):
                reached |= (wider >= 0) & np.take_along_axis(mask, wider, 0)
            if column.split_by:
                self._formula(result, column.split_by, mask & division.is_group)
        self._formula(result, column, reached)

    def _link(self, result: Result, link: Link, mask: Mask) -> None:
        for multiplier in link.multipliers:
            self._formula(result, multiplier, mask)
        for match in link.matches(result, self._results, mask):
            self._formula(match.source, match.feed.value, match.taken)
