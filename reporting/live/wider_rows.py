"""The formulas of cells that rest on another row of their sheet: inherited factors, groups and remainders."""

from collections.abc import Sequence

import numpy as np

from reporting.live.pages import HEAD_ROWS, OWN_ROW, Field, Head, Look, Page
from reporting.live.sums import Cell, Subtotals, cells_of
from worksheets.columns import Activity, Factor, Numeric
from worksheets.engine.parts import ROUNDING
from worksheets.explain import excel
from worksheets.explain.division import Division, is_divided, wider_rows
from worksheets.i18n import gettext as _
from worksheets.links import SHARE_TOLERANCE


def wire_wider_rows(page: Page, column: Numeric, subtotals: Subtotals) -> None:
    if is_divided(page.result, column):
        _Divided(page, column, subtotals).wire()
    elif column.key in page.result.owners:
        target, owners = page.field_of(column), page.flat(wider_rows(page.result, column))
        for line in np.flatnonzero(owners >= 0).tolist():
            typed = page.lines[owners[line], page.slots[line]]
            target.formulas[line] = excel.copy(_address(target, typed), excel.INCOMPLETE)
            target.looks[line] = Look.LINKED


def _address(column: Field, line: int) -> str:
    return f"{column.letter}{line + HEAD_ROWS + 1}"


class _Divided:
    def __init__(self, page: Page, column: Numeric, subtotals: Subtotals) -> None:
        self.page, self.column, self.subtotals = page, column, subtotals
        self.division, self.own = Division(page.result, column), page.field_of(column)
        self.reduced = page.flat(self.division.reduced)
        self.typed = page.wholes.get(column.key, self.own)
        #: By line, the cell that has what its territories leave of an amount that is divided further.
        self._bases: dict[int, str] = {}
        self._base: Field | None = None

    def wire(self) -> None:
        page, division = self.page, self.division
        for line in np.flatnonzero(self.reduced).tolist():
            row, at = page.rows[line], page.slots[line]
            territories = page.lines[division.territories_of(row, at), at].tolist()
            groups = page.lines[division.groups_of(row, at), at].tolist()
            whole = self.typed.letter + OWN_ROW
            if territories:
                parts = [cell for part in territories for cell in cells_of(page, self._typed(part), [part])]
                target = self._base_field(line) if groups else self.own
                target.formulas[line] = self._remainder(whole, parts, ROUNDING)
                whole = target.letter + OWN_ROW
            if groups:
                tolerance = SHARE_TOLERANCE - 1 if row in division.herds[:, at] else ROUNDING
                self.own.formulas[line] = self._remainder(whole, cells_of(page, self.own, groups), tolerance)
            self.own.looks[line] = Look.DERIVED
        for line in np.flatnonzero(page.flat(division.is_group)).tolist():
            assert self.column.split_by is not None
            herd = page.lines[division.herds[page.rows[line], page.slots[line]], page.slots[line]]
            whole = self._bases.get(herd) or _address(self._typed(herd), herd)
            share = page.field_of(self.column.split_by).letter + OWN_ROW
            self.own.formulas[line] = excel.term(Activity(whole, "") * Factor(share, ""))
            self.own.looks[line] = Look.DERIVED

    def _typed(self, line: int) -> Field:
        return self.typed if self.reduced[line] else self.own

    def _base_field(self, line: int) -> Field:
        if self._base is None:
            head = Head(_("Left by the territories"), f"{self.column.key} #", str(self.column.unit))
            self._base = self.page.add_working_field(head, self.division.base)
        self._base.done[line], self._base.looks[line] = True, Look.DERIVED
        self._bases[line] = _address(self._base, line)
        return self._base

    def _remainder(self, whole: str, parts: Sequence[Cell], tolerance: float) -> str:
        addend = self.subtotals.addend(parts, f"{self.page.name}, {self.column.key}")
        left = f"{whole}-SUM({','.join([*addend.cells, *addend.unused])})".replace(self.page.prefix, "")
        if self.column.bounds.low >= 0:
            left = f"IF({left}<-{tolerance:g}*{whole},{excel.INCOMPLETE},MAX({left},0))"
        return excel.if_numbers([whole], left, excel.copy(whole))
