"""What each cell of the form shows: what was entered, or else what the calculation put there."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext as _

from inventory.grid.rows import has_column, held, own, throughout, varies
from inventory.implied import began_implied, in_every_year
from inventory.templatetags.figures import number_text
from worksheets.annotations import ANNOTATIONS
from worksheets.columns import Cell, Choice, Column, Derived, Numeric, Text
from worksheets.dataset import Row
from worksheets.herds import POPULATIONS
from worksheets.marks import METHODS, method_of
from worksheets.register import LAND_TYPES
from worksheets.results import Origin, Result
from worksheets.settings import Settings
from worksheets.stale_fills import finder_in_result, stale_fills_in_row
from worksheets.values import LINKED_WORD, Value, Values, plain_text
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

_TYPED_DIGITS = 10
_KINDS = {Origin.LINKED: "linked", Origin.DEFAULT: "default", Origin.DERIVED: "derived"}


@dataclass(slots=True)
class Shown:
    #: entered, inherited (from all years), borrowed (from a wider row or the register), override, default,
    #: linked, derived, incomplete, empty or lacking.
    kind: str
    text: str = ""
    #: At full precision: the figure shown, the cell's own entry, and the `all` entry that it inherits.
    value: str = ""
    entered: str = ""
    inherited: str = ""
    unverified: bool = False
    #: An entry here holds for every year of the row.
    spread: bool = False
    #: The name of the method by which the entry filled a gap.
    filled: str = ""
    #: It filled a gap, and what it was worked out from has changed.
    out_of_date: bool = False
    #: The figure is a total, of which other rows have parts.
    has_parts: bool = False
    #: In the register: some years have entries of their own; the strata of a land type get different values.
    dated: bool = False
    by_stratum: bool = False
    #: Markup that `alignment.line_up_shown` gives its cell: attributes, and an element that sets its width.
    room: str = ""
    widest: str = ""


def entry_text(cell: Cell) -> str:
    """An entry with grouped digits: up to six significant ones, and no zeros that were not typed."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if cell == 0 or abs(cell) < 1e-7:
        return number_text(cell)
    most = max(0, 5 - math.floor(math.log10(abs(cell))))
    return number_text(cell, len(f"{cell:.{most}f}".partition(".")[2].rstrip("0")))


def typed_text(cell: Cell) -> str:
    """An entry with every digit. One with more than anyone types came from a calculation, and is rounded."""
    if isinstance(cell, float) and abs(cell) >= 1e-7 and float(text := f"{cell:.{_TYPED_DIGITS}g}") == cell:
        return number_text(cell, max(0, -int(Decimal(text).as_tuple().exponent)))
    return entry_text(cell)


def result_text(value: Value) -> str:
    """A calculated figure, with at least four significant digits. A partial sum is starred."""
    number = value.number
    if number is None:
        return _("incomplete") if value.incomplete else value.keys
    size = abs(number)
    decimals = None if size < 1e-6 else 0 if size >= 1e4 else max(2, 3 - math.floor(math.log10(size)))
    return number_text(number, decimals) + "*" * value.starred


def is_from_land_type(column: Numeric) -> bool:
    return column.link is not None and all(feed.worksheet == LAND_TYPES for feed in column.link.feeds)


class Figures:
    """A worksheet's newest results, found by the rows' uids: rows may have come and gone since."""

    def __init__(self, worksheet: Worksheet, settings: Settings, result: Result | None) -> None:
        self._find_series = finder_in_result(result) if result else None
        self._stale_slots: dict[tuple[str, str], set[str]] = {}
        self.worksheet, self.settings, self.result = worksheet, settings, result
        self._rows = {uid: at for at, uid in enumerate(result.uids)} if result else {}
        self._reasons = result.implied if result and not worksheet.automatic else None
        self._years = {str(year): at for at, year in enumerate(result.years)} if result else {}

    def index(self, uid: str) -> int | None:
        return 0 if self.worksheet.automatic and self.result else self._rows.get(uid)

    def reason(self, row: Row) -> str:
        """What implies the row, if anything does."""
        at = self._rows.get(row.uid)
        if self.result is None or self._reasons is None or at is None:
            return ""
        return str(self._reasons[at]) if self.result.keys_of(at) == row.keys else ""

    def implied_row(self, uid: str) -> Row | None:
        at = self._rows.get(uid)
        row = Row(self.result.keys_of(at), [ALL], uid=uid) if self.result and at is not None else None
        return row if row and self.reason(row) else None

    def as_shown(self, row: Row) -> Row:
        return in_every_year(row) if self.reason(row) else row

    def is_left_over(self, row: Row) -> bool:
        """Something is typed on it, but nothing implies it, it has no activity, and no row takes from it."""
        result, at, worksheet = self.result, self._rows.get(row.uid), self.worksheet
        if result is None or at is None or not (worksheet.implies and row.cells) or self.reason(row):
            return False
        if not (self.settings.automatic_rows or began_implied(worksheet.id, row)):
            return False
        activity = [column.key for column in worksheet.inputs if column.is_amount]
        if worksheet.automatic or worksheet.id == POPULATIONS or not activity or row.cells.keys() & activity:
            return False
        counts = any(result.values[key].is_filled[at].any() for key in activity if key in result.values)
        return not (counts or self._has_narrower(row))

    def is_unmapped(self, row: Row) -> bool:
        """For a line of the register: there is a matrix, and it does not have this land."""
        if self._reasons is None or row.uid not in self._rows or self.reason(row):
            return False
        return any(row.keys.values()) and bool(self._reasons.astype(bool).any())

    def _has_narrower(self, row: Row) -> bool:
        assert self.result is not None
        narrowing = self.worksheet.narrowing_keys(self.settings.automatic_rows)
        fixed = [name for name, key in row.keys.items() if key or name not in narrowing]
        alike = np.logical_and.reduce([self.result.keys[name] == row.keys[name] for name in fixed])
        return bool(np.count_nonzero(alike) > 1)

    def place(self, row: Row, slot: str, column: Column | None = None) -> tuple[Result, int, int] | None:
        """The result, row and year in which to look a cell up, if it was calculated."""
        at = self.index(row.uid)
        if self.result is None or at is None or slot not in self._years:
            return None
        return self.result, at, self.result.years[self._years[slot]]

    def totals(self, column: Numeric, uids: Iterable[str]) -> dict[str, Value]:
        """The sum over these rows, by slot."""
        rows = [at for at in map(self.index, uids) if at is not None]
        if not (self.result and rows):
            return {}
        total: Values = self.result.shown(column.key)[rows].total()
        return dict(zip(self._years, total.cells(), strict=True))

    def shown(self, row: Row, column: Column, slot: str, *, spread: bool = False) -> Shown:
        """With `spread`, a text that is the same in all the row's years is shown as one entry."""
        if not has_column(column, row.keys):
            return Shown("lacking")
        spread = spread and not varies(row, column.key)
        entry = throughout(row, column.key) if spread else held(row, column.key, slot)
        mine = spread or own(row, column.key, slot) is not None
        full = plain_text(entry)
        if entry is None:
            if isinstance(column, Text):
                shown = self._fallback(row, column, slot)
            else:
                shown = self._given(row, column, slot)
        elif isinstance(column, Numeric) and entry == LINKED_WORD:
            shown = self._given(row, column, slot)
            if shown.kind == "empty":
                shown = Shown("linked", _("linked"))
        else:
            kind = "override" if isinstance(column, Derived) else "entered" if mine else "inherited"
            shown = Shown(
                kind, column.label_of(full) if isinstance(column, Choice) else typed_text(entry), full
            )
        shown.entered, shown.inherited = (full, "") if mine else ("", full)
        shown.spread = spread
        shown.has_parts = self.whole(row, column.key, slot) is not None
        shown.filled = str(METHODS.get(method_of(row.cells, column.key, slot), ""))
        if shown.filled and isinstance(column, Numeric):
            shown.out_of_date = slot in self._out_of_date(row, column)
        return shown

    def whole(self, row: Row, key: str, slot: str) -> float | None:
        """The figure before its parts were taken from it, if it has any."""
        if self.result is None or key not in self.result.wholes or (place := self.place(row, slot)) is None:
            return None
        result, at, year = place
        whole = float(result.wholes[key][at, result.years.index(year)])
        return None if math.isnan(whole) else whole

    def _out_of_date(self, row: Row, column: Numeric) -> set[str]:
        if (place := (row.uid, column.key)) not in self._stale_slots:
            find_series = self._find_series
            fills = stale_fills_in_row(row, column, self.settings.years, find_series) if find_series else []
            self._stale_slots[place] = {str(year) for fill in fills for year in fill.figures}
        return self._stale_slots[place]

    def fallback(self, column: Text) -> str:
        """The submission's choice for a selector, in words."""
        chosen = self.settings.selectors.get(column.key, "")
        return column.label_of(chosen) if isinstance(column, Choice) else chosen

    def _fallback(self, row: Row, column: Text, slot: str) -> Shown:
        place = self.place(row, slot, column)
        if place and column not in ANNOTATIONS and (option := place[0].text(column.key, *place[1:])):
            return Shown("borrowed", column.label_of(option) if isinstance(column, Choice) else option)
        text = self.fallback(column) if slot != ALL or ALL in self._years else ""
        return Shown("default" if text else "empty", text)

    def _given(self, row: Row, column: Numeric, slot: str) -> Shown:
        place = self.place(row, slot, column)
        if place is None:
            return Shown("empty")
        result, at, year = place
        value, origin = result.cell(column.key, at, year), result.origin(column.key, at, year)
        if value.incomplete:
            return Shown("incomplete", result_text(value))
        owners = result.owners.get(column.key)
        if not value.empty and owners is not None and owners[at, result.years.index(year)] >= 0:
            return Shown("borrowed", entry_text(value.plain), str(value))
        if value.empty or origin == Origin.ENTERED:  # an entry that has since been cleared
            return Shown("empty")
        kind = _KINDS.get(origin, "derived")
        if kind == "linked" and is_from_land_type(column):
            kind = "borrowed"
        default = result.default(column.key, at, year) if kind == "default" else None
        text = result_text(value) if kind == "derived" else entry_text(value.plain)
        return Shown(kind, text, str(value), unverified=bool(default and default.unverified))
