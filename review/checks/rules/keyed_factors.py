"""NO or NA typed where 0 is meant. A factor's key flows to the result, and takes the whole source with it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Final

from reporting.comparison.reach import Reach
from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection
from worksheets.columns import Derived, Factor, Numeric, formula_of
from worksheets.expressions import By
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.results import Origin, Result
from worksheets.texts import Strings
from worksheets.values import KEY_FLAGS, KEYS, Mask, Values

_NONE: Final = KEY_FLAGS["NO"] | KEY_FLAGS["NA"]
_ZERO: Final = Values.numbers(0.0)


@dataclass
class _WithZeros:
    """A result's formulas, worked out again with 0 in some cells."""

    result: Result
    zeros: Mapping[str, Mask]
    _columns: dict[str, Values] = field(default_factory=dict)

    @property
    def years(self) -> tuple[int, ...]:
        return self.result.years

    def entered(self, column: Numeric) -> Mask:
        return self.result.entered(column)

    def per_row(self, by: By[object]) -> Strings:
        return self.result.per_row(by)

    def column(self, column: Numeric) -> Values:
        if column.key not in self._columns:
            cells = self.result.column(column)
            if formula := formula_of(column):
                cells = formula.evaluate(self).where(self.result.origins[column.key] == Origin.DERIVED, cells)
            zeros = self.zeros.get(column.key)
            self._columns[column.key] = cells if zeros is None else _ZERO.where(zeros, cells)
        return self._columns[column.key]

    def regained(self) -> Iterator[tuple[Numeric, Mask]]:
        """Each outcome, and the cells where it is a key now and would be a figure."""
        columns = self.result.worksheet.columns
        only_factors = not any(column.is_activity for column in columns)
        for column in columns:
            keyed = self.result.column(column).flags & _NONE > 0
            if isinstance(column, Derived) and (column.is_activity or only_factors):
                yield column, keyed & (self.column(column).amounts != 0)
            elif column.link and column.link.scale is not None:
                scale, linked = column.link.scale, self.result.origins[column.key] == Origin.LINKED
                blocked = self.result.evaluate(scale).flags & _NONE > 0
                yield column, keyed & linked & blocked & (scale.evaluate(self).amounts != 0)


def _typed(result: Result) -> dict[str, Mask]:
    """By factor, the cells that hold NO or NA and no other key."""
    found = {}
    for column in (column for column in result.worksheet.columns if isinstance(column, Factor)):
        keys = result.column(column).flags & KEYS
        if (cells := (keys > 0) & (keys | _NONE == _NONE) & result.entered(column)).any():
            found[column.key] = cells
    return found


@check("key-for-zero", WARNING, gettext_lazy("NO or NA where 0 may be meant"))
def key_for_zero(inventory: Inspection) -> Iterator[Finding]:
    sentence = _(
        "%(column)s holds a notation key, so %(outcome)s has no figure and is left out of the totals. "
        "If you mean none, enter 0."
    )
    keyed = [(result, typed) for result in inventory.forms if (typed := _typed(result))]
    reached = Reach(inventory.results, "3").cells if keyed else {}
    for result, typed in keyed:
        used, outcomes = reached.get(result.worksheet.id, {}), _WithZeros(result, typed).regained()
        regained = [(outcome, cells) for outcome, cells in outcomes if outcome.key in used and cells.any()]
        for key, own in typed.items() if regained else ():
            others = {name: cells for name, cells in typed.items() if name != key}
            anyway = dict(_WithZeros(result, others).regained())
            for outcome, cells in regained:
                lost = own & cells & ~anyway[outcome]
                said = sentence % {"column": key, "outcome": outcome.key}
                yield from inventory.in_rows(result, lost[:, inventory.own_years(result)], key, key, said)
