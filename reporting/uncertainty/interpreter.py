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
from worksheets.expressions import OPERATIONS, Constant, Either, Expr, Frame, Negation, Operation, Word
from worksheets.links import Link
from worksheets.methods.land_matrix import AREAS, MATRIX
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
        if AREAS.id in results:
            results = {**results, AREAS.id: with_uncertainty(results[AREAS.id], results[MATRIX.id])}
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
                return self._column(result, result.worksheet.numeric(formula.key), point)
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

    def _column(self, result: Result, column: Numeric, point: Values) -> Cells:
        origins = result.origins[column.key] * point.is_number
        sized, stated = point.amounts != 0, ~np.isnan(stated_uncertainty(result, column))
        if result.worksheet.calculator:
            return Cells(self.register.of_rows(result, column, sized & stated), point.amounts)
        nodes = np.zeros(origins.shape, np.intp)
        if (entered := (origins == Origin.ENTERED) & sized).any():
            nodes += self.register.of_rows(result, column, entered)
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
            summed = self._summed(self.cells(source, feed.value)[source_rows].scaled(live), rows, count)
            if feed.floored:
                summed = self.tape.applied(np.maximum, summed, Cells.certain(np.zeros(shape)))
            total = self.tape.sum(total, summed)
            amounts += match.total.amounts
            if source.worksheet is AREAS:
                assert isinstance(feed.value, Numeric)
                areas = source.column(feed.value).amounts
                unknown = (areas != 0) & np.isnan(stated_uncertainty(source, feed.value))
                np.logical_or.at(own, rows, unknown[source_rows] & live)
            name = feed.value.key if isinstance(feed.value, Numeric) else column.key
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
