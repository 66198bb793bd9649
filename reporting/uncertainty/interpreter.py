"""Records the worksheets' own formulas and links on a tape.

What the calculation decided stays decided: which cells hold numbers, which branch of a choice holds, and
which rows a link joins. Only the numbers vary.
"""

import copy
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reporting.uncertainty.inputs import Register, stated_uncertainty
from reporting.uncertainty.land_areas import with_uncertainty
from reporting.uncertainty.tape import Cells, Tape
from worksheets.columns import Numeric, formula_of
from worksheets.explain.division import Division, is_divided
from worksheets.expressions import OPERATIONS, Constant, Either, Expr, Frame, Negation, Operation, Word
from worksheets.links import Link
from worksheets.methods.land_matrix import AREAS, CHANGES, CUMULATIVE, MATRIX
from worksheets.results import Origin, Result
from worksheets.series import OverRows, Recurrence, Unbroken
from worksheets.values import Floats, Indices, Mask, Values


def _in_years(result: Result, years: Sequence[int]) -> Result:
    """Only those years, unless its formulas read the others."""
    if result.years == tuple(years) or (result.worksheet.history and not result.worksheet.calculator):
        return result
    kept = np.searchsorted(result.years, years)
    arrays: dict[str, Any] = {
        name: {key: cells[:, kept] for key, cells in getattr(result, name).items()}
        for name in ("values", "origins", "picks", "owners", "wholes")
    }
    return replace(result, years=tuple(years), present=result.present[:, kept], **arrays)


class _Given(Expr):
    def __init__(self, cells: Values) -> None:
        self.cells = cells

    def evaluate(self, frame: Frame) -> Values:
        return self.cells


class Interpreter:
    def __init__(self, results: Mapping[str, Result], years: Sequence[int], *, unknown: bool) -> None:
        self.tape = Tape()
        self.register = Register(self.tape, unknown=unknown)
        for name in (AREAS.id, CHANGES.id):
            if name in results:
                results = {**results, name: with_uncertainty(results[name], results[MATRIX.id])}
        self.results = {name: _in_years(result, years) for name, result in results.items()}
        self._known: dict[tuple[Result, Expr | str], Cells] = {}

    def cells(self, result: Result, formula: Expr) -> Cells:
        """Rows x years. A cell without a number is a certain 0."""
        key = (result, formula.key if isinstance(formula, Numeric) else formula)
        if key not in self._known:
            point = result.evaluate(formula)
            found, estimate = self._recorded(result, formula, point), Cells.certain(point.amounts)
            self._known[key] = (
                found.where(point.is_number & (found.nodes > 0), estimate) if found else estimate
            )
        return self._known[key]

    def _recorded(self, result: Result, formula: Expr, point: Values) -> Cells | None:
        if isinstance(formula, Constant | Word) or not point.is_number.any():
            return None
        match formula:
            case Numeric():
                column = result.worksheet.numeric(formula.key)
                if is_divided(result, column):
                    return self._divided(result, column, point)
                return self._column(result, column, point)
            case Operation():
                return self._operation(formula.symbol, *(self.cells(result, o) for o in formula.operands))
            case Negation():
                return self.cells(result, formula.operands[0]).scaled(-1)
            case Unbroken():
                return self.cells(result, formula.operands[0])
            case Either():
                found = Cells.certain(point.amounts)
                holds = formula.holds(result) & result.present
                for branch, cells in ((formula.then, holds), (formula.otherwise, ~holds & result.present)):
                    if branch is not None and cells.any():
                        found = self.cells(result, branch).where(cells, found)
                return found
            case OverRows():
                terms = self.cells(result, formula.operands[0])[result.per_row(formula.rows).astype(bool)]
                return self._summed(terms, np.zeros(len(terms.nodes), np.intp), 1)
            case Recurrence():
                return self._pool(result, formula, point)
        raise TypeError(f"The uncertainty of {type(formula).__name__} is not known")

    def _operation(self, symbol: str, left: Cells, right: Cells) -> Cells | None:
        match symbol:
            case "+" | "-":
                return self.tape.sum(left, right.scaled(-1) if symbol == "-" else right)
            case "*":
                return self.tape.product(left, right)
            case "/":
                return self.tape.quotient(left, right)
            case "=":
                return None
        return self.tape.applied(OPERATIONS[symbol], left, right)

    def _summed(self, terms: Cells, rows: Indices, count: int) -> Cells:
        """Terms x years as `count` rows x years."""
        years = terms.nodes.shape[1]
        totals = self.tape.totals(terms, rows[:, None] * years + np.arange(years), count * years)
        return Cells(totals.nodes.reshape(count, years), totals.scales.reshape(count, years))

    def _divided(self, result: Result, column: Numeric, point: Values) -> Cells:
        """A total is one variable, which its parts only divide: what they gain, the remainder loses."""
        division = Division(result, column)
        as_typed = replace(result, values={**result.values, column.key: division.typed})
        typed = self._column(result, column, division.typed, as_typed)
        territories = [(typed, division.typed, division.nations)]
        if not (division.is_group.any() and column.split_by):
            return self._remainder(typed, division.typed, territories, point)
        base = self._remainder(typed, division.typed, territories, division.base)
        # An uncertainty that is typed on a group is that of its share.
        own = division.is_group & (point.amounts != 0) & ~np.isnan(stated_uncertainty(result, column))
        own &= result.owners.get(f"u_{column.key}", np.int32(-1)) < 0
        shares = Cells(self.register.of_rows(result, column, own), result.column(column.split_by).amounts)
        herds = base[division.herds, np.arange(len(result.years))].scaled(division.is_group)
        groups = self.tape.product(herds, shares)
        parts = [(groups, point, wider) for wider in (division.herds, division.nations_of_groups)]
        return groups.where(division.is_group, self._remainder(base, division.base, parts, point))

    def _remainder(
        self, whole: Cells, total: Values, parts: Sequence[tuple[Cells, Values, Indices]], left: Values
    ) -> Cells:
        """The whole less its parts, each with its estimate and the row that it is a part of.

        `total` and `left` are the estimates before and after. Parts that are rounded up raise the total.
        """
        taken = sum(Division.summed(amounts, wider) for _cells, amounts, wider in parts)
        raised = (taken != 0) & left.is_number & (total.amounts != 0)
        whole = whole.scaled(
            np.divide(left.amounts + taken, total.amounts, np.ones(raised.shape), where=raised)
        )
        for cells, amounts, wider in parts:
            rows, years = np.nonzero((wider >= 0) & amounts.is_number)
            sums = self.tape.totals(
                cells[rows, years], wider[rows, years] * wider.shape[1] + years, wider.size
            )
            whole = self.tape.sum(
                whole, Cells(sums.nodes.reshape(wider.shape), -sums.scales.reshape(wider.shape))
            )
        return whole

    def _column(
        self, result: Result, column: Numeric, point: Values, as_typed: Result | None = None
    ) -> Cells:
        origins = result.origins[column.key] * point.is_number
        sized, stated = point.amounts != 0, ~np.isnan(stated_uncertainty(result, column))
        if result.worksheet.calculator:
            return Cells(self.register.of_rows(result, column, sized & stated), point.amounts)
        nodes = np.zeros(origins.shape, np.intp)
        if (entered := (origins == Origin.ENTERED) & sized).any():
            nodes += self.register.of_rows(as_typed or result, column, entered)
        if (defaults := (origins == Origin.DEFAULT) & sized).any():
            nodes += self.register.of_defaults(result, column, defaults)
        found = Cells(nodes, point.amounts)
        if column.link and (linked := origins == Origin.LINKED).any():
            found = self._linked(result, column, column.link, linked).where(linked, found)
        if (formula := formula_of(column)) and (derived := origins == Origin.DERIVED).any():
            found = self.cells(result, formula).where(derived, found)
            if (own := derived & sized & stated).any():
                found = Cells(self.register.of_rows(result, column, own), point.amounts).where(own, found)
        return found

    def _linked(self, result: Result, column: Numeric, link: Link, linked: Mask) -> Cells:
        """The uncertainty of the sources, unless the cell states its own. A land area without one is
        an input here, where it can be given one. Either way, cells with the same sources are one variable.
        """
        count, shape = len(result), linked.shape
        total, amounts = Cells.certain(np.zeros(shape)), np.zeros(shape)
        own = ~np.isnan(stated_uncertainty(result, column))
        sources: dict[int, set[Hashable]] = defaultdict(set)
        for match in link.matches(result, self.results, linked):
            feed, source, (rows, source_rows) = match.feed, match.source, match.pairs
            live = match.served[rows] & source.present[source_rows]
            if not (used := live.any(1)).any():
                continue
            rows, source_rows, live = rows[used], source_rows[used], live[used]
            given = feed.value
            if source.worksheet.calculator and not isinstance(given, Numeric):
                # A part of the cumulative area varies with it.
                given = CUMULATIVE
                offered = Cells(self.cells(source, given).nodes, match.given.amounts)
            else:
                offered = self.cells(source, given)
            summed = self._summed(offered[source_rows].scaled(live), rows, count)
            if feed.floored:
                summed = self.tape.applied(np.maximum, summed, Cells.certain(np.zeros(shape)))
            total = self.tape.sum(total, summed)
            amounts += match.total.amounts
            if source.worksheet.calculator and isinstance(given, Numeric):
                unknown = (match.given.amounts != 0) & np.isnan(stated_uncertainty(source, given))
                np.logical_or.at(own, rows, unknown[source_rows] & live)
            name = given.key if isinstance(given, Numeric) else column.key
            for row, source_row in zip(rows.tolist(), source_rows.tolist(), strict=True):
                sources[row].add((feed.worksheet, name, source_row))
        if (own := own & linked & (result.values[column.key].amounts != 0)).any():
            names = [tuple(sorted(sources[row], key=str)) for row in range(count)]
            total = Cells(self.register.of_rows(result, column, own, names), amounts).where(own, total)
        for multiplier in link.multipliers:
            total = self.tape.product(total, self.cells(result, multiplier))
        return total

    def _pool(self, result: Result, formula: Expr, point: Values) -> Cells:
        """A stock that reads its row's other years. The formula evaluates itself, with each draw as a row."""
        operands = Cells.joined([self.cells(result, operand) for operand in formula.operands], 1)
        rows = np.flatnonzero(operands.nodes.any(1) & point.is_number.any(1))
        flags = np.stack([result.evaluate(operand).flags[rows] for operand in formula.operands])
        years = len(result.years)

        def stocks(drawn: Floats, units: Indices) -> Floats:
            draws = drawn.shape[2]
            amounts = drawn.reshape(len(units), -1, years, draws).transpose(1, 0, 3, 2)
            stacked = copy.copy(formula)
            stacked.operands = tuple(
                _Given(Values(own.reshape(-1, years), marks[units].repeat(draws, 0)))
                for own, marks in zip(amounts, flags, strict=True)
            )
            return stacked.evaluate(result).amounts.reshape(len(units), draws, years).transpose(0, 2, 1)

        nodes = np.zeros(point.shape, np.intp)
        nodes[rows] = self.tape.record(operands[rows], stocks, years).reshape(-1, years)
        return Cells(nodes, np.ones(point.shape))
