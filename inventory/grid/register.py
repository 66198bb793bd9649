"""What sets the register's two worksheets apart in the grid.

Their figures hold for all years unless a year is chosen, and a land type stands for its lines in all strata.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final

import numpy as np
from django.utils.translation import gettext as _

from inventory.grid.cells import Figures, Shown, entry_text
from worksheets.annotations import NOTE
from worksheets.categories import LAND_CLASSES
from worksheets.columns import Column, Numeric
from worksheets.dataset import Row
from worksheets.register import LAND_TYPES, STRATA
from worksheets.results import Result
from worksheets.settings import Settings
from worksheets.worksheet import Sheet, Worksheet
from worksheets.years import ALL

REGISTER: Final = (STRATA, LAND_TYPES)
#: The selectors that the first sheet always has. Any other joins them once it is used.
USUAL_SELECTORS: Final = {
    STRATA: ("climate", "soil", "ecological_zone", "continent", "territory"),
    LAND_TYPES: ("origin", "crop_system"),
}
#: A type lists its strata's own lines if it has no more than these.
_MOST_OVERRIDES: Final = 3
#: The classes to which a selector can apply, if not all.
_CLASSES_OF: Final = {
    **dict.fromkeys(("origin", "stand", "tree_species", "agb_class"), ("FL",)),
    **dict.fromkeys(("crop_system", "cropland_use", "tillage", "crop_input"), ("CL",)),
    **dict.fromkeys(("grassland_condition", "grassland_input"), ("GL",)),
    "settlement_cover": ("SL",),
}

Listed = tuple[str, dict[str, str]]


@dataclass
class TypeLines:
    """The lines of one land type."""

    general: Listed | None = None
    overrides: list[Listed] = field(default_factory=list)
    #: Its lines for strata on which nothing is typed.
    untyped: list[Listed] = field(default_factory=list)

    @property
    def strata(self) -> int:
        return len(self.overrides) + len(self.untyped)


def lines_by_type(rows: Iterable[Listed], stored: Collection[str]) -> dict[str, TypeLines]:
    """By `type_name`, in the order of the classes."""
    order = list(LAND_CLASSES)
    types: dict[str, TypeLines] = defaultdict(TypeLines)
    for row in sorted(rows, key=lambda row: (order.index(row[1]["land"]), row[1]["subcategory"].casefold())):
        uid, keys = row
        lines = types[type_name(keys)]
        if not keys["stratum"]:
            lines.general = row
        else:
            (lines.overrides if uid in stored else lines.untyped).append(row)
    return dict(types)


def type_name(keys: dict[str, str]) -> str:
    """As an address gives it."""
    return f"{keys['land']}:{keys['subcategory']}"


def national_lines(types: dict[str, TypeLines]) -> list[Listed]:
    """Each type's general line, and below it the few strata that differ."""
    rows: list[Listed] = []
    for lines in types.values():
        rows += [lines.general] if lines.general else []
        rows += lines.overrides if len(lines.overrides) <= _MOST_OVERRIDES or not lines.general else []
    return rows


def first_sheet_columns(worksheet: Worksheet, sheet: Sheet, used: Collection[str]) -> list[Column]:
    selectors = [column.key for column in (*worksheet.selectors, *worksheet.texts) if column.key in used]
    names = dict.fromkeys([*USUAL_SELECTORS[worksheet.id], *selectors])
    return [*sheet.columns, *(worksheet.fields[name] for name in names), NOTE]


class RegisterFigures(Figures):
    """Under "all years" a cell shows what holds in the last. A general line shows what its strata get."""

    def __init__(self, worksheet: Worksheet, settings: Settings, result: Result | None) -> None:
        super().__init__(worksheet, settings, result)
        if result:
            self._years[ALL] = len(result.years) - 1

    def shown(self, row: Row, column: Column, slot: str, *, spread: bool = False) -> Shown:
        classes = _CLASSES_OF.get(column.key) if self.worksheet.id == LAND_TYPES else None
        if classes and row.keys["land"] not in classes and column.key not in row.cells:
            return Shown("lacking")
        shown = super().shown(row, column, slot, spread=spread)
        shown.dated = slot == ALL and not shown.spread and bool(row.cells.get(column.key, {}).keys() - {ALL})
        if shown.entered or shown.inherited or shown.kind == "lacking":
            return shown
        if shown.dated and shown.kind == "empty":
            shown.text = _("by year")
        elif len(cells := self._in_strata(row, column, slot)) > 1:
            return Shown(
                "default", _range_text(cells), spread=shown.spread, dated=shown.dated, by_stratum=True
            )
        return shown

    def place(self, row: Row, slot: str, column: Column | None = None) -> tuple[Result, int, int] | None:
        place = super().place(row, slot)
        if place and column and len(cells := self._in_strata(row, column, slot)) == 1:
            return place[0], next(iter(cells.values())), place[2]
        return place

    @cached_property
    def _strata_lines(self) -> dict[str, list[int]]:
        lines = defaultdict(list)
        if self.result and self.worksheet.id == LAND_TYPES:
            for at in np.flatnonzero(self.result.keys["stratum"] != "").tolist():
                lines[type_name(self.result.keys_of(at))].append(at)
        return lines

    def _in_strata(self, row: Row, column: Column, slot: str) -> dict[float | str | None, int]:
        """For a general line: each value that its strata get where they have no entry, with a line of it."""
        if self.worksheet.id != LAND_TYPES or row.keys["stratum"] or slot not in self._years:
            return {}
        result, year, lines = self.result, self._years[slot], self._strata_lines.get(type_name(row.keys))
        if not (result and lines) or column is NOTE or row.cells.get(column.key):
            return {}
        if not isinstance(column, Numeric):
            chosen = self.settings.selectors.get(column.key, "")
            return {result.text(column.key, at, result.years[year]) or chosen: at for at in lines}
        if column.key not in result.values:
            return {}
        untyped = np.array(lines)[~result.typed_here(column)[lines, year]]
        cells = result.values[column.key][untyped, year].cells()
        return {cell.plain: at for cell, at in zip(cells, untyped.tolist(), strict=True)}


def _range_text(cells: Collection[float | str | None]) -> str:
    numbers = [cell for cell in cells if isinstance(cell, float)]
    if len(numbers) < len(cells):
        return _("by stratum")
    return "\u2013".join(entry_text(float(f"{number:.3g}")) for number in (min(numbers), max(numbers)))


def figures_of(worksheet: Worksheet, settings: Settings, result: Result | None) -> Figures:
    return (RegisterFigures if worksheet.id in REGISTER else Figures)(worksheet, settings, result)
