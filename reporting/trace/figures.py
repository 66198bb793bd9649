"""A table's figure with the rows behind it, and what they add up to. It touches no database."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reporting.tables.behind import Contribution, contributions, rows_by_uid
from reporting.tables.built import VALUE_FLAGS, Built, Head, Stub
from worksheets import gases
from worksheets.explain.trace import value_text
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.results import Result
from worksheets.values import INCOMPLETE, Value, Values

#: The positions of a cell's part, line and column.
Address = tuple[int, int, int]


class Equivalent(NamedTuple):
    value: Value
    working: str


@dataclass(frozen=True)
class TracedFigure:
    line: Stub
    head: Head
    value: Value
    year: int
    gwp: str
    parts: list[Contribution]

    @cached_property
    def totals(self) -> dict[str, Value]:
        """The sum of the parts of each gas, in Gg."""
        by_gas: dict[str, list[Value]] = {}
        for part in self.parts:
            if part.value:
                by_gas.setdefault(part.gas, []).append(part.value)
        return {gas: _sum(values) for gas, values in by_gas.items()}

    @cached_property
    def co2e(self) -> Equivalent | None:
        """The totals in CO2 equivalents, unless they are CO2 or precursors alone."""
        known = gases.potentials(self.gwp)
        totals = {gas: total for gas, total in self.totals.items() if gas not in gases.PRECURSORS}
        counted = {gas: total for gas, total in totals.items() if total.number is not None and gas in known}
        if not counted.keys() - {"CO2"}:
            return None
        terms = [Value(total.amount * known[gas], total.flags) for gas, total in counted.items()]
        terms += [Value(0, INCOMPLETE) for total in totals.values() if total.incomplete]
        working = " + ".join(f"{value_text(total)} × {known[gas]:g}" for gas, total in counted.items())
        return Equivalent(_sum(terms), working)


def _sum(values: Sequence[Value]) -> Value:
    flags = np.array([value.flags for value in values], np.uint16)
    return Values(np.array([value.amount for value in values]), flags).total().at()


def traced_figure(
    table: Built,
    year: int,
    address: Address,
    load: Callable[[Iterable[str]], Mapping[str, Result]],
    base_year: int | None = None,
) -> TracedFigure:
    """`load` gives the results of some worksheets. In a table over all years, the column says the year."""
    part, line, column = address
    grid, place = table.grids[part], (table.slot_of(year), line, column)
    head = grid.columns[column]
    if table.all_years:
        named = base_year if head.key == "base" else head.key
        year = next((y for y in table.years if str(y) == str(named)), table.years[-1])
    facts, rows = table.facts_behind(part, line, column), grid.rows.get((line, column), ())
    results = load({*(fact["worksheet"] for fact in facts), *(row[0] for row in rows)})
    parts = [*contributions(facts, results, year), *rows_by_uid(rows, results, year)]
    value = Value(float(grid.amounts[place]), int(grid.flags[place]) & VALUE_FLAGS)
    return TracedFigure(grid.lines[line], head, value, year, table.gwp, parts)


def find_address(table: Built, year: int, row: str, column: str, part: str = "", nth: int = 0) -> Address:
    """From the keys that the table's JSON has. `nth` tells rows of one code apart. Raises InputError."""
    at = _position(part, [grid.key for grid in table.grids], "part") if part else 0
    grid, shown = table.sheet(year).parts[at]
    _position(row, [line.stub.code for line in shown], "row")
    lines = [line.at for line in shown if line.stub.code == row]
    if not 1 <= (nth or len(lines) == 1) <= len(lines):
        said = _("%(count)d rows have the code %(code)s. Say which with nth, from 1 to %(count)d.")
        raise InputError(Fault(said % {"count": len(lines), "code": quoted(row)}, column="nth"))
    return at, lines[max(nth, 1) - 1], _position(column, [head.key for head in grid.columns], "column")


def _position(name: str, names: list[str], parameter: str) -> int:
    if name not in names:
        said = _("The table has no %(what)s %(name)s.") % {"what": parameter, "name": quoted(name)}
        raise InputError(Fault(f"{said} {suggest(name, names)}", column=parameter, value=name))
    return names.index(name)
