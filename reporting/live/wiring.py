"""Gives every derived and linked cell of the pages its formula."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reporting.live.cases import Case
from reporting.live.pages import Field, Look, Page
from reporting.live.stocks import stock_formula
from reporting.live.sums import Cell, Subtotals, cells_of
from reporting.live.wider_rows import wire_wider_rows
from worksheets.columns import Derived, Factor, Numeric
from worksheets.engine.link_sources import Sources
from worksheets.explain import excel
from worksheets.expressions import Either, Entered, Expr, Frame
from worksheets.i18n import gettext as _
from worksheets.links import Link
from worksheets.register import LAND_TYPES
from worksheets.results import Origin
from worksheets.series import OverRows
from worksheets.values import Mask, Values


class _Upstream(Expr):
    """The sum that a link draws, before its share and scale."""

    is_activity = True

    def __init__(self, column: Numeric, sources: Sources, values: Values) -> None:
        self.column, self.sources, self.values = column, sources, values
        self.symbol = _("upstream total for %(column)s") % {"column": column.key}

    def evaluate(self, frame: Frame) -> Values:
        return self.values


class Wiring:
    def __init__(self, pages: Mapping[str, Page], subtotals: Subtotals) -> None:
        self.pages, self.subtotals = pages, subtotals
        self.results = {name: page.result for name, page in pages.items()}
        self._holds: dict[Expr, Mask] = {}

    def wire(self, page: Page) -> None:
        result = page.result
        if result.worksheet.calculator:
            return
        for column in result.worksheet.columns:
            wire_wider_rows(page, column, self.subtotals)
            origins = page.flat(result.origins[column.key])
            if column.link and (linked := origins == Origin.LINKED).any():
                self._link(page, column, column.link, linked & (page.flat(result.troubles[column.key]) == 0))
            formula = column.formula if isinstance(column, Derived) else None
            if isinstance(column, Factor) and isinstance(column.otherwise, Expr):
                formula = column.otherwise
            if formula is not None:
                self._fill(page, page.field_of(column), formula, origins == Origin.DERIVED)
        for at, reported in page.reported.items():
            report = result.worksheet.reports[at]
            self._fill(page, reported, report.value, page.reporting(report))

    def _link(self, page: Page, column: Numeric, link: Link, lines: Mask) -> None:
        result = page.result
        cells = result.origins[column.key] == Origin.LINKED
        drawn, _troubles = replace(link, share=None, scale=None).draw(result, cells, self.results)
        formula: Expr = _Upstream(column, Sources(link, result, self.results), drawn)
        for multiplier in link.multipliers:
            formula = formula * multiplier
        self._fill(page, page.field_of(column), formula, lines)

    def _step(self, page: Page, node: Expr, lines: Mask) -> Field:
        """The field that holds a formula's value, made ready in these lines."""
        found = page.field_of(node)
        if found.working:
            found.looks[lines] = Look.LINKED if isinstance(node, _Upstream) else Look.DERIVED
            self._fill(page, found, node, lines)
        return found

    def _fill(self, page: Page, target: Field, formula: Expr, lines: Mask) -> None:
        lines = lines & ~target.done
        target.done |= lines
        while lines.any():
            case = Case(page, lines)
            node, spare = case.resolved(formula), case.ask(target.spare)
            if isinstance(node, _Upstream):
                self._draw(page, target, node, case.lines, spare)
            elif isinstance(node, OverRows):
                self._sum_rows(page, target, node, case.lines)
            elif node is not None and node.reads_beyond:
                self._carry(page, target, node, case.lines)
            elif node is not None:
                written = case.formula(node, spare=spare)
                target.formulas[case.lines] = written
                for step in case.steps:
                    self._step(page, step, case.lines)
            lines = lines & ~case.lines

    def _draw(self, page: Page, target: Field, node: _Upstream, lines: Mask, spare: bool) -> None:
        is_factor = isinstance(node.column, Factor | Derived) and not node.column.is_activity
        outcomes = "in_spare_sum" if spare else "in_sum_of_factors" if is_factor else "in_sum"
        read: dict[tuple[Page, Expr], list[int]] = {}
        for line in np.flatnonzero(lines).tolist():
            year = page.result.years[page.slots[line]]
            purpose = f"{page.name}, {node.column.key}, {year}"
            summed: list[Cell] = []
            floored = []
            for feed, source, rows, _given in node.sources.of(page.rows[line], year):
                other = self.pages[feed.worksheet]
                theirs = other.lines[rows, source.years.index(year)].tolist()
                value = self._of_type(feed.value, theirs[0]) if other.name == LAND_TYPES else feed.value
                read.setdefault((other, value), []).extend(theirs)
                cells = cells_of(other, other.field_of(value), theirs)
                if feed.floored:
                    floored.append(self.subtotals.addend(cells, purpose, "MAX({},0)"))
                else:
                    summed += cells
            target.formulas[line] = excel.total([self.subtotals.addend(summed, purpose), *floored], outcomes)
        for (other, value), theirs in read.items():
            self._step(other, value, np.isin(np.arange(len(other)), theirs))

    def _of_type(self, formula: Expr, line: int) -> Expr:
        """Past the choices that a type's entries have made, so that a link leads straight to the cell."""
        page = self.pages[LAND_TYPES]
        while isinstance(formula, Either) and isinstance(formula.condition, Entered):
            if formula not in self._holds:
                self._holds[formula] = page.flat(formula.holds(page.result))
            if (branch := formula.then if self._holds[formula][line] else formula.otherwise) is None:
                break
            formula = branch
        return formula

    def _sum_rows(self, page: Page, target: Field, node: OverRows, lines: Mask) -> None:
        summed = page.per_line(node.rows).astype(bool)
        term = self._step(page, node.operands[0], summed)
        for line in np.flatnonzero(lines & target.values.is_number).tolist():
            cells = cells_of(page, term, np.flatnonzero(summed & (page.slots == page.slots[line])).tolist())
            addend = self.subtotals.addend(cells, node.symbol)
            target.formulas[line] = excel.total([addend], "in_sum_of_factors")

    def _carry(self, page: Page, target: Field, node: Expr, lines: Mask) -> None:
        """A stock that is no number rests on a hole in its series, and stays as it is."""
        for operand in node.operands:
            self._step(page, operand, np.isin(page.rows, page.rows[lines]))
        for line in np.flatnonzero(lines & target.values.is_number).tolist():
            target.formulas[line] = stock_formula(page, target, node, line)
