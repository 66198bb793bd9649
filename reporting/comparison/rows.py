"""The rows and input cells in which one worksheet differs between two submissions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reporting.comparison.reach import Reach
from reporting.tables.row_matching import Alignment, match_rows, texts_of
from worksheets import values
from worksheets.columns import Cell, Column, Numeric
from worksheets.results import Origin, Result
from worksheets.values import NUMERIC, Indices, Mask, Value, Values
from worksheets.worksheet import Worksheet

#: Linked sums differ by this much when their rows are merely in another order.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Used:
    """A cell as one submission used it."""

    value: Cell = None
    #: entered, linked, default or derived; empty for an empty cell.
    origin: str = ""
    #: For a default, the edition and table.
    source: str = ""


@dataclass(frozen=True)
class CellDifference:
    column: Column
    year: int
    previous: Used
    latest: Used


def _as_entered(result: Result, key: str) -> Values:
    """A column, with a total in place of what its parts leave of it."""
    cells, wholes = result.shown(key), result.wholes.get(key)
    return cells if wholes is None else Values.numbers(wholes).where(~np.isnan(wholes), cells)


class _Half:
    """One submission's side of the compared rows."""

    def __init__(self, result: Result | None, rows: Indices, years: Sequence[int]) -> None:
        self.result, self.rows = result, rows
        self.alignment = Alignment(rows, result.years if result else (), years)
        self.present: Mask = self.alignment.array(result.present if result else np.zeros(0, bool))

    def numbers(self, key: str) -> tuple[Values, Mask]:
        """A column, and where it is an input rather than a formula's result."""
        if self.result is None or key not in self.result.values:
            return Values.empty(self.present.shape), np.zeros(self.present.shape, bool)
        cells, origins = self.alignment.values(_as_entered(self.result, key)), self.result.origins.get(key)
        derived = np.False_ if origins is None else self.alignment.array(origins) == Origin.DERIVED
        return cells, cells.is_filled & ~derived

    def texts(self, key: str) -> NDArray[np.object_]:
        return texts_of(self.result, key, self.alignment) if self.result else np.full((1, 1), "", object)

    def keys(self, at: int) -> dict[str, str] | None:
        return self.result.keys_of(self.rows[at]) if self.result and self.rows[at] >= 0 else None

    def uid(self, at: int) -> str:
        return self.result.uids[self.rows[at]] if self.result and self.rows[at] >= 0 else ""

    def used(self, column: Column, at: int, year: int) -> Used:
        result, row = self.result, int(self.rows[at])
        if result is None or row < 0 or not result.present[row, result.years.index(year)]:
            return Used()
        if not isinstance(column, Numeric):
            return Used(text, "entered") if (text := result.text(column.key, row, year)) else Used()
        origin, default = result.origin(column.key, row, year), result.default(column.key, row, year)
        source = f"{default.edition} {default.table}".strip() if default else ""
        value, place = result.cell(column.key, row, year), (row, result.years.index(year))
        if column.key in result.wholes and not np.isnan(whole := result.wholes[column.key][place]):
            value = Value.of(float(whole))
        if origin == Origin.ENTERED and column.key in result.owners and result.owners[column.key][place] >= 0:
            origin = Origin.LINKED
        return Used(value.plain, origin.name.lower() if origin else "", source)

    def emissions(self, category: str, gwp: str, years: Sequence[int]) -> Values:
        """Each row's, in Gg CO2e."""
        if self.result is None:
            return Values.empty((len(self.rows), len(years)))
        facts = self.result.facts.under(category)
        by_row = facts.co2e(gwp).total_by(facts.dim("row").astype(np.intp), len(self.result))
        return Alignment(self.rows, facts.years, years).values(by_row)

    def reports(self, category: str) -> Mask:
        rows = self.result.facts.under(category).dim("row").tolist() if self.result else []
        return np.isin(self.rows, rows)


class WorksheetDifference:
    """Its rows are the latest's, then those that only the previous has. Its years are those of both."""

    def __init__(
        self, worksheet: Worksheet, latest: Result | None, previous: Result | None, years: Sequence[int]
    ) -> None:
        self.worksheet, self.inventory_years = worksheet, years
        # History before the inventory counts too, where both have it.
        self.years = sorted(set(latest.years) & set(previous.years)) if latest and previous else list(years)
        matched = match_rows(latest, previous) if latest else np.empty(0, np.intp)
        removed = np.setdiff1d(np.arange(len(previous) if previous else 0), matched)
        own = np.concatenate([np.arange(len(matched)), np.full(len(removed), -1)])
        self.latest = _Half(latest, own, self.years)
        self.previous = _Half(previous, np.concatenate([matched, removed]), self.years)

    @cached_property
    def masks(self) -> dict[str, Mask]:
        """For each column that has any, the cells that differ."""
        results = [half.result for half in (self.latest, self.previous) if half.result]
        held = {key for result in results for key in (*result.values, *result.texts)}
        masks = {key: self._differing(c) for key, c in self.worksheet.fields.items() if key in held}
        return {key: mask for key, mask in masks.items() if mask.any()}

    def _differing(self, column: Column) -> Mask:
        halves = (self.latest, self.previous)
        if not isinstance(column, Numeric):
            return np.asarray(halves[0].texts(column.key) != halves[1].texts(column.key))
        (new, new_input), (old, old_input) = (half.numbers(column.key) for half in halves)
        same = np.isclose(new.amounts, old.amounts, _ROUNDING if column.link else 0, 0)
        same &= (new.is_number == old.is_number) & (new.flags | NUMERIC == old.flags | NUMERIC)
        return np.asarray(~same & (new_input | old_input))

    def status(self, at: int) -> str:
        """added, removed, renamed or changed."""
        new, old = self.latest.keys(at), self.previous.keys(at)
        return (
            "added" if old is None else "removed" if new is None else "changed" if new == old else "renamed"
        )

    def keys(self, at: int) -> dict[str, str]:
        return self.latest.keys(at) or self.previous.keys(at) or {}

    def causes(self, latest: Reach, previous: Reach) -> dict[str, Mask]:
        """For each column, the rows in which it differs in a cell that either reaches."""
        found: dict[str, Mask] = {}
        for key, mask in self.masks.items():
            for half, reach in ((self.latest, latest), (self.previous, previous)):
                if (cells := reach.cells[self.worksheet.id].get(key)) is not None:
                    found[key] = found.get(key, np.False_) | (mask & half.alignment.array(cells)).any(1)
        return found

    def reporting(self, category: str) -> Mask:
        """The rows with emissions in a category, in either submission."""
        return self.latest.reports(category) | self.previous.reports(category)

    @cached_property
    def differs(self) -> Mask:
        """For each row."""
        new, old = self.latest, self.previous
        differs = (new.present != old.present).any(1)
        for mask in self.masks.values():
            differs |= mask.any(1)
        if new.result and old.result:
            both = (new.rows >= 0) & (old.rows >= 0)
            for name in new.result.keys.keys() & old.result.keys.keys():
                differs |= both & (new.result.keys[name][new.rows] != old.result.keys[name][old.rows])
        return np.asarray(differs)

    def emissions(self, category: str, gwp: str) -> Values:
        """Latest less previous, as rows x the inventory years that both have."""
        new, old = (h.emissions(category, gwp, self.inventory_years) for h in (self.latest, self.previous))
        return values.add(new, old.scaled(-1))

    def differing_years(self, at: int) -> dict[str, list[int]]:
        """By column."""
        found = {key: np.array(self.years)[mask[at]].tolist() for key, mask in self.masks.items()}
        return {key: years for key, years in found.items() if years}

    def cell(self, at: int, key: str, year: int) -> CellDifference:
        column = self.worksheet.fields[key]
        return CellDifference(column, year, *(h.used(column, at, year) for h in (self.previous, self.latest)))

    def cells(self, at: int, year: int | None = None) -> Iterator[CellDifference]:
        for key, years in self.differing_years(at).items():
            yield from (self.cell(at, key, each) for each in years if year in (None, each))

    def count(self, rows: Sequence[int], year: int | None = None) -> int:
        """Of the cells that differ."""
        wanted = np.array([year in (None, each) for each in self.years], bool)
        return sum(int(mask[list(rows)][:, wanted].sum()) for mask in self.masks.values())
