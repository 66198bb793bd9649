"""Keeps an imported figure from inheriting the note and other texts that described the one it replaces."""

from collections.abc import Collection
from typing import Final

from django.utils.translation import gettext as _

from exchange.imports.parts import Part, Place, cell_at, differing_places, places_of, same
from inventory.differences import put_cell
from worksheets.annotations import FACTOR_SOURCE, INCLUDED_IN, LIKELY_SIZE, NOTE
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Cell, Factor, Information
from worksheets.dataset import Row
from worksheets.faults import Fault
from worksheets.marks import drop_stale_marks
from worksheets.years import ALL

#: The columns that explain a notation key, as the note also does.
_EXPLAINED: Final = {INCLUDED_IN.key: "IE", LIKELY_SIZE.key: "NE"}
_MOST_NAMED: Final = 5


class SourceNotes:
    """For one part's rows. `kept` are always the cells that the user left out of the import."""

    def __init__(self, part: Part) -> None:
        self.part, self.worksheet = part, WORKSHEETS[part.worksheet]
        self.figures = {c.key for c in self.worksheet.inputs if not isinstance(c, Information)}
        # It is stored, so it is not translated.
        self.own_note = f"Imported from {part.file.partition(' [')[0]}"
        self._outlasting: list[str] = []
        self._without_figure: list[str] = []

    def drop_stale(self, old: Row, new: Row, kept: Collection[Place] = ()) -> None:
        """Clears the marks and texts of replaced figures, unless the file or the user vouches for them."""
        drop_stale_marks(old.cells, new.cells)
        replaced = self._replaced(old, new)
        vouched = {*self.part.vouched.get(new.uid, ()), *kept}

        def is_stale(name: str, slot: str) -> bool:
            return (name, slot) not in vouched and cell_at(new, name, slot) == cell_at(old, name, slot)

        if replaced and is_stale(NOTE.key, ALL) and self._all_replaced(old, new):
            put_cell(new, NOTE.key, ALL, None)
        # A template has the note for all years only because it was downloaded with it.
        general = (
            cell_at(new, NOTE.key, ALL) if (NOTE.key, ALL) not in vouched or self.part.changes_only else None
        )
        inherits = general is not None and general == cell_at(old, NOTE.key, ALL)
        for slot, columns in replaced.items():
            others = _notation_keys(new, self.figures - set(columns), slot)
            gone = _notation_keys(old, columns, slot) - _notation_keys(new, self.figures, slot)
            stale = [name for name, key in _EXPLAINED.items() if key in gone]
            for name in stale + [FACTOR_SOURCE.key] * self._has_factor(columns):
                if is_stale(name, slot):
                    put_cell(new, name, slot, None)
            if not others and is_stale(NOTE.key, slot):
                overrides = inherits and slot != ALL and not _notation_keys(new, columns, slot)
                put_cell(new, NOTE.key, slot, self.own_note if overrides else None)

    def look_over(self, old: Row, new: Row, kept: Collection[Place]) -> None:
        """Notes each line on which a text may now stand beside a figure that it was not written for."""
        label = self.worksheet.row_label(new.keys)
        for slot, columns in self._replaced(old, new).items():
            names = [
                NOTE.key,
                *(f"u_{key}" for key in columns),
                *[FACTOR_SOURCE.key] * self._has_factor(columns),
            ]
            texts = [
                (_in_force(old, n, slot), _in_force(new, n, slot)) for n in names if (n, slot) not in kept
            ]
            if any(now == was and now not in (None, self.own_note) for was, now in texts):
                self._outlasting.append(f"{label}, {slot}")
        refused = [*kept, *self.part.overruled.get(new.uid, ())]
        for slot in dict.fromkeys(slot for column, slot in refused if column in self.figures):
            if cell_at(new, NOTE.key, slot) not in (None, self.own_note, cell_at(old, NOTE.key, slot)):
                self._without_figure.append(f"{label}, {slot}")

    def warnings(self) -> list[Fault]:
        outlasting = _(
            "A figure is replaced, and a note, source or uncertainty that was given for it stays: %(lines)s. "
            "Check that it still holds."
        )
        without_figure = _(
            "A note is imported, but not its figure: %(lines)s. Leave it out if it does not fit."
        )
        return [
            Fault(message % {"lines": first_few(lines)}, self.part.file)
            for message, lines in ((outlasting, self._outlasting), (without_figure, self._without_figure))
            if lines
        ]

    def _replaced(self, old: Row, new: Row) -> dict[str, list[str]]:
        """By slot, the columns in which one figure or notation key takes the place of another."""
        replaced: dict[str, list[str]] = {}
        for column, slot in differing_places(old, new):
            was, now = _in_force(old, column, slot), cell_at(new, column, slot)
            if column in self.figures and None not in (was, now) and not same(was, now):
                replaced.setdefault(slot, []).append(column)
        return replaced

    def _all_replaced(self, old: Row, new: Row) -> bool:
        places = (place for place in places_of(old) if place[0] in self.figures)
        return not any(same(cell_at(old, *place), cell_at(new, *place)) for place in places)

    def _has_factor(self, columns: list[str]) -> bool:
        return any(isinstance(self.worksheet.fields[column], Factor) for column in columns)


def _in_force(row: Row, column: str, slot: str) -> Cell:
    dated = row.cells.get(column, {})
    return dated.get(slot, dated.get(ALL))


def _notation_keys(row: Row, columns: Collection[str], slot: str) -> set[str]:
    """Those among these cells that need an explanation."""
    cells = [cell for column in columns if isinstance(cell := _in_force(row, column, slot), str)]
    return {key for key in _EXPLAINED.values() if any(key in cell for cell in cells)}


def first_few(lines: list[str]) -> str:
    more = _("; and %(count)d more") % {"count": len(lines) - _MOST_NAMED} if len(lines) > _MOST_NAMED else ""
    return "; ".join(lines[:_MOST_NAMED]) + more
