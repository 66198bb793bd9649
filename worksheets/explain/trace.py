"""How one figure came about: its formula with the numbers filled in, and where each of them came from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Final

import numpy as np

from worksheets.columns import Numeric, formula_of
from worksheets.engine.link_sources import Drawn, Sources
from worksheets.explain.division import Division, is_divided, wider_rows
from worksheets.explain.formulas import Writer, formula_text
from worksheets.expressions import Either, Expr, When
from worksheets.i18n import gettext as _
from worksheets.links import Link
from worksheets.lookups import Default
from worksheets.methods.land_matrix import AREAS, CHANGES, CUMULATIVE, MATRIX
from worksheets.register import LAND_TYPES
from worksheets.results import Origin, Result
from worksheets.series import DecayingStock
from worksheets.values import Value, Values

#: A longer sum is written as its total.
_MOST_ADDENDS: Final = 8


@dataclass(frozen=True)
class Source:
    """What another row or year gives to a figure."""

    result: Result
    row: int
    year: int
    #: A formula of that row: mostly one column.
    formula: Expr
    value: Value

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(leaf.key for leaf in self.formula.leaves() if isinstance(leaf, Numeric)))


@dataclass(frozen=True)
class Working:
    """A formula with symbols and with numbers, and the cells that it names."""

    formula: str = ""
    working: str = ""
    inputs: tuple["Step", ...] = ()
    sources: tuple[Source, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Step(Working):
    column: Numeric
    value: Value
    origin: Origin
    default: Default | None = None
    #: Whether it counts as entered because a wider row's cell is: the same factor, or a share of its amount.
    inherited: bool = False
    #: The amount as entered, where the value is only what the row's parts leave of it.
    whole: Value | None = None


def value_text(value: Value) -> str:
    if value.number is not None:
        return f"{value.number:.10g}".replace("-", "−", value.number < 0)
    return value.keys or (_("incomplete") if value.incomplete else _("empty"))


class _CellWriter(Writer):
    def __init__(self, result: Result, row: int, year: int, *, numbers: bool) -> None:
        super().__init__(self._column)
        self.result, self.row, self.year = result, row, year
        self.place = row, result.years.index(year)
        self.numbers = numbers
        self.named: dict[str, None] = {}
        self.reaching: list[Expr] = []

    def _column(self, column: Numeric) -> str:
        self.named[column.key] = None
        return value_text(self.result.cell(column.key, self.row, self.year)) if self.numbers else column.key

    def beyond(self, node: Expr) -> str:
        self.reaching.append(node)
        value = self.result.evaluate(node).at(*self.place)
        return value_text(value) if self.numbers and value.number is not None else super().beyond(node)

    def branch(self, choice: Either) -> Expr | str:
        if isinstance(choice, When):
            self.write(choice.test)  # what decides is an input too
        holds = np.broadcast_to(choice.holds(self.result), self.result.present.shape)[self.place]
        return (choice.then if holds else choice.otherwise) or _("empty")


class Tracer:
    """One row in one year. With the results `upstream`, linked cells name the rows that feed them."""

    def __init__(
        self, result: Result, row: int, year: int, upstream: Mapping[str, Result] | None = None
    ) -> None:
        self.result, self.row, self.year, self.upstream = result, row, year, upstream
        self._steps: dict[str, Step] = {}

    def step(self, key: str) -> Step:
        if key not in self._steps:
            result, cell = self.result, (key, self.row, self.year)
            column, origin = result.worksheet.numeric(key), result.origin(*cell)
            place = self.row, result.years.index(self.year)
            whole = result.wholes[key][place] if key in result.wholes else np.nan
            self._steps[key] = Step(
                **vars(self._explained(column, origin)),
                column=column,
                value=result.cell(*cell),
                origin=origin,
                default=result.default(*cell) if origin == Origin.DEFAULT else None,
                inherited=key in result.owners and bool(wider_rows(result, column)[place] >= 0),
                whole=None if np.isnan(whole) else Value.of(float(whole)),
            )
        return self._steps[key]

    def working(self, formula: Expr, column: Numeric | None = None) -> Working:
        """Of any formula over the row's columns; `column` is the one that it fills."""
        symbols, numbers = (_CellWriter(self.result, self.row, self.year, numbers=n) for n in (False, True))
        written = symbols.write(formula), numbers.write(formula)
        sources = [source for node in symbols.reaching for source in self._beyond(node, column)]
        return Working(*written, tuple(map(self.step, symbols.named)), tuple(sources))

    def _explained(self, column: Numeric, origin: Origin) -> Working:
        if origin == Origin.DERIVED and (formula := formula_of(column)):
            return self.working(formula, column)
        if self.upstream is not None and origin == Origin.LINKED and column.link:
            return self._linked(column.link, Sources(column.link, self.result, self.upstream))
        if self.upstream and self.result.worksheet in (AREAS, CHANGES) and MATRIX.id in self.upstream:
            return Working(sources=tuple(self._transitions(self.upstream[MATRIX.id], column)))
        result, at = self.result, self.result.years.index(self.year)
        if is_divided(result, column):
            return self._divided(column, Division(result, column), at)
        if column.key in result.owners and (owner := int(wider_rows(result, column)[self.row, at])) >= 0:
            value = result.cell(column.key, owner, self.year)
            return Working(sources=(Source(result, owner, self.year, column, value),))
        return Working()

    def _divided(self, column: Numeric, division: Division, at: int) -> Working:
        """A group's share of its herd, or what the territories and groups leave of a total."""
        result, row, names = self.result, self.row, {"column": column.key}

        def sources(rows: list[int], cells: Values) -> list[Source]:
            filled = (other for other in rows if not cells.at(other, at).empty)
            return [Source(result, other, self.year, column, cells.at(other, at)) for other in filled]

        if division.is_group[row, at] and column.split_by:
            [herd] = sources([int(division.herds[row, at])], division.base)
            share = self.step(column.split_by.key)
            symbols = [_("%(column)s of the herd") % names, share.column.key]
            numbers = [value_text(herd.value), value_text(share.value)]
            return Working(" × ".join(symbols), " × ".join(numbers), (share,), (herd,))
        if not division.reduced[row, at]:
            return Working()
        territories = sources(division.territories_of(row, at), division.typed)
        groups = sources(division.groups_of(row, at), result.values[column.key])
        symbols, numbers = [_("%(column)s as entered") % names], [value_text(division.typed.at(row, at))]
        for name, parts in ((_("its territories"), territories), (_("its groups"), groups)):
            if parts:
                symbols.append(name)
                numbers.append(value_text(Value.of(sum(part.value.amount for part in parts))))
        return Working(" − ".join(symbols), " − ".join(numbers), (), (*territories, *groups))

    def _linked(self, link: Link, matches: Sources) -> Working:
        given = [(drawn, list(self._given(drawn))) for drawn in matches.of(self.row, self.year)]
        given = [(drawn, sources) for drawn, sources in given if sources]
        if not given:
            return Working()
        symbols, numbers = [], []
        for drawn, sources in given:
            values = [source.value for source in sources]
            if len(values) > _MOST_ADDENDS:
                values = [drawn.given[drawn.rows, drawn.source.years.index(self.year)].total().at()]
            named = f"{formula_text(sources[0].formula)} [{drawn.feed.worksheet}]"
            form = "max({}, 0)" if drawn.feed.floored else "{}"
            symbols.append(form.format(f"Σ {named}" if len(sources) > 1 else named))
            numbers.append(form.format(" + ".join(map(value_text, values))))
        times = [self.working(factor) for factor in link.multipliers]
        times = [each for each in times if each.formula != "1"]
        return Working(
            _product([" + ".join(symbols), *(each.formula for each in times)]),
            _product([" + ".join(numbers), *(each.working for each in times)]),
            tuple(step for each in times for step in each.inputs),
            tuple(source for _drawn, sources in given for source in sources),
        )

    def _given(self, drawn: Drawn) -> Iterator[Source]:
        at = drawn.source.years.index(self.year)
        for row in drawn.rows:
            if not (value := drawn.given.at(row, at)).empty:
                formula = drawn.feed.value
                while drawn.feed.worksheet == LAND_TYPES and isinstance(formula, Either):
                    holds = np.broadcast_to(formula.holds(drawn.source), drawn.given.shape)[row, at]
                    if (branch := formula.then if holds else formula.otherwise) is None or value.incomplete:
                        break
                    formula = branch
                yield Source(drawn.source, row, self.year, formula, value)

    def _beyond(self, node: Expr, column: Numeric | None) -> Iterator[Source]:
        """The other rows or years that a function reads. A stock rests on the year before."""
        result, at = self.result, self.result.years.index(self.year)
        own = np.zeros(result.present.shape, bool)
        own[self.row, at] = True
        reads = [next(iter(node.reaches(result, own)))]
        if isinstance(node, DecayingStock) and column:
            before = np.roll(own, -1, 1) & (at > 0) & result.evaluate(node).is_number
            reads = [(column, before), (node.operands[0], before)]
        for formula, cells in reads:
            values = result.evaluate(formula)
            for row, slot in np.argwhere(cells & ~own & values.is_filled).tolist():
                yield Source(result, row, result.years[slot], formula, values.at(row, slot))

    def _transitions(self, matrix: Result, column: Numeric) -> Iterator[Source]:
        """The cells of the matrices by which land came to a row of land areas.

        For the cumulative area of converted land, those of the transition period; else this year's.
        """
        keys, [area] = self.result.keys_of(self.row), MATRIX.columns
        changed = bool(keys["from"]) or self.result.worksheet is CHANGES
        span = self.result.settings.transition_years if changed and column is CUMULATIVE else 1
        for row in range(len(matrix)):
            cell = matrix.keys_of(row)
            same = (cell["to"], cell["to_subcategory"], cell["stratum"])
            if same != (keys["land"], keys["subcategory"], keys["stratum"]):
                continue
            if (keys["from"] or keys["land"]) not in (cell["from"], cell["from"].partition("-")[0]):
                continue
            if changed and keys["from_subcategory"] != cell["from_subcategory"]:
                continue
            for year in range(self.year, self.year - span, -1):
                if year in matrix.years and (value := matrix.cell(area.key, row, year)).amount:
                    yield Source(matrix, row, year, area, value)


def _product(factors: list[str]) -> str:
    bracketed = [f"({text})" if " + " in text or " − " in text else text for text in factors]
    return " × ".join(bracketed) if len(factors) > 1 else factors[0]


def trace(result: Result, key: str, row: int, year: int) -> Step:
    return Tracer(result, row, year).step(key)


def outline(steps: Iterable[Step], seen: set[str], depth: int = 0) -> Iterator[tuple[Step, int]]:
    """Each step before its inputs, with its depth. A column comes once, and is then added to `seen`."""
    for step in steps:
        if step.column.key not in seen:
            seen.add(step.column.key)
            yield step, depth
            yield from outline(step.inputs, seen, depth + 1)
