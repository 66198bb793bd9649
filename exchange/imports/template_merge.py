"""Applies what was done in a template's sheet to the submission's rows, which may have changed meanwhile."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import gettext as _

from exchange.imports.conflicts import Conflicts, TemplateConflict
from exchange.imports.parts import (
    Part,
    cell_at,
    differing_places,
    filled_slots,
    keys_of,
    places_of,
    same,
)
from exchange.imports.template_edits import RowEdit
from inventory.differences import copied, put_cell
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError, quoted
from worksheets.years import sorted_slots


def merge_edits(
    part: Part, edits: list[RowEdit], conflicts: Conflicts, is_allowed: Callable[[str], bool]
) -> None:
    """Fills in the part. `is_allowed` tells the slots that the submission can have."""
    part.changes_only = True
    merge = _Merge(part, conflicts, is_allowed)
    held = {edit.held.uid for edit in edits if edit.held}
    # A row that was deleted and entered again, or that is another submission's, has only its keys.
    strangers = {keys_of(row): row for row in part.before if row.uid not in held}
    matched = set()
    for edit in edits:
        if edit.held:
            stored = merge.stored.get(edit.held.uid) or strangers.pop(keys_of(edit.held), None)
            merge.change(edit, edit.held, stored)
            matched.add(stored.uid if stored else "")
    present = {keys_of(row): row for row in merge.rows.values()}
    # As in any file, a name that differs only in letter case from one that the file lacks is that row's.
    given_keys = {keys_of(edit.given) for edit in edits if edit.given}
    alike = {
        _folded(row): row for keys, row in present.items() if row.uid not in held and keys not in given_keys
    }
    for edit in edits:
        if edit.given and not edit.held:
            stored = merge.rows.get(edit.given.uid) or present.get(keys_of(edit.given))
            stored = stored or alike.pop(_folded(edit.given), None)
            merge.add(edit, edit.given, stored)
            matched.add(stored.uid if stored else "")
    merge.take_back_refused_moves()
    part.after = [row for row in merge.rows.values() if row.slots]
    part.staying = [row for row in part.before if row.uid not in matched]
    part.changed_online += [(None, row) for row in part.staying]


def _folded(row: Row) -> tuple[str, ...]:
    return tuple(map(str.casefold, keys_of(row)))


def refuse_doubled_names(part: Part) -> None:
    """Raises InputError."""
    counts = Counter(map(keys_of, part.after))
    if doubled := {keys_of(row): row for row in part.after if counts[keys_of(row)] > 1}:
        message = _(
            "The template names a row %(row)s, and the submission has another row of that name. "
            "Rename one of them."
        )
        labels = (WORKSHEETS[part.worksheet].row_label(row.keys) for row in doubled.values())
        raise InputError(Fault(message % {"row": quoted(label)}, part.file) for label in labels)


class _Merge:
    def __init__(self, part: Part, conflicts: Conflicts, is_allowed: Callable[[str], bool]) -> None:
        self.part, self.conflicts, self.is_allowed = part, conflicts, is_allowed
        self.stored = {row.uid: row for row in part.before}
        #: What the rows become, by uid. One without slots is deleted.
        self.rows = {row.uid: copied(row) for row in part.before}
        #: The lines that the template takes out of a row, as its uid and the slot.
        self._removed_lines: set[tuple[str, str]] = set()
        #: The rows that the template gives lines to.
        self._receiving: list[tuple[RowEdit, Row]] = []

    def change(self, edit: RowEdit, held: Row, stored: Row | None) -> None:
        """Of a row that the template held."""
        changed_online = stored is None or stored.keys != held.keys or bool(differing_places(held, stored))
        if changed_online:
            self.part.changed_online.append((held, stored))
        if stored is None:
            typed = edit.renames or edit.entered_slots
            if edit.given and typed and self._file_wins("row", held, held.keys, None, edit.given.keys):
                self._append(replace(edit.given, uid=held.uid))
            return
        row = self.rows[stored.uid]
        self._removed_lines |= {(held.uid, slot) for slot in edit.removed_slots}
        self._receiving.append((edit, row))
        if edit.deletes:
            if not changed_online or self._file_wins("row", stored, held.keys, stored.keys, None):
                del self.rows[row.uid]
            return
        keys = edit.given.keys if edit.given and edit.renames else stored.keys
        if stored.keys in (keys, held.keys) or self._file_wins("name", stored, held.keys, stored.keys, keys):
            row.keys = dict(keys)
        self._set_cells(edit, row)
        if changed_online and edit.given:
            self.part.untouched += [
                (held, stored, place)
                for place in differing_places(held, stored)
                if same(cell_at(held, *place), cell_at(edit.given, *place))
                and same(cell_at(stored, *place), cell_at(row, *place))
            ]
        self.part.cells_kept += edit.kept_cells
        if kept := [slot for slot in edit.kept_slots if slot in row.slots]:
            self.part.lines_kept.append((row, kept))

    def add(self, edit: RowEdit, given: Row, stored: Row | None) -> None:
        """Of a row that is new in the template. The submission may have gained it too."""
        if stored:
            self._set_cells(edit, stored)
        else:
            self._append(given)
            if source := self.stored.get(edit.source):
                self.part.sources[given.uid] = source
        if row := stored or self.rows.get(given.uid):
            self._receiving.append((edit, row))

    def take_back_refused_moves(self) -> None:
        """A line that a conflict keeps in its row stays there whole, or it would count twice."""
        refused = [
            (source, row, slot)
            for edit, row in self._receiving
            for slot, uid in edit.line_sources.items()
            if (uid, slot) in self._removed_lines and (source := self.rows.get(uid)) and slot in source.slots
        ]
        for source, target, slot in refused:
            for row in (source, target):
                stored = self.stored.get(row.uid)
                for column in {*row.cells, *(stored.cells if stored else ())}:
                    put_cell(row, column, slot, cell_at(stored, column, slot))
                if not stored or slot not in stored.slots:
                    row.slots = [other for other in row.slots if other != slot]
        self.part.added = [row for row in self.part.added if row.slots]

    def _append(self, given: Row) -> None:
        row = copied(given)
        row.slots = [slot for slot in row.slots if self.is_allowed(slot)]
        for column, slot in places_of(row):
            if slot not in row.slots:
                put_cell(row, column, slot, None)
        self.part.lines_left_out += len(given.slots) - len(row.slots)
        if row.slots:
            self.rows[row.uid] = row
            self.part.added.append(row)

    def _set_cells(self, edit: RowEdit, row: Row) -> None:
        # A deleted line takes along what was entered in it online, and that too is a conflict.
        cells = {place: None for place in places_of(row) if place[1] in edit.removed_slots} | edit.cells
        deleted_online = set(edit.held.slots if edit.held else ()) - set(row.slots)
        self.part.lines_left_out += sum(not self.is_allowed(slot) for slot in edit.entered_slots)
        won = set()
        for (column, slot), cell in cells.items():
            was, now = cell_at(edit.held, column, slot), cell_at(row, column, slot)
            if same(now, cell) or not self.is_allowed(slot):
                continue
            if not same(now, was) or slot in deleted_online:
                if not self._file_wins("cell", row, was, now, cell, column, slot):
                    self.part.overruled.setdefault(row.uid, []).append((column, slot))
                    continue
                won.add(slot)
            put_cell(row, column, slot, cell)
        filled = filled_slots(row)
        slots = {*row.slots, *filter(self.is_allowed, edit.added_slots)} - set(edit.removed_slots)
        row.slots = sorted_slots(slots | filled)
        # A text stays if the template still has it, or if a colleague wrote it and their figure stays.
        self.part.vouched[row.uid] = {
            (column, slot)
            for column, slot in (places_of(row) if cells else ())
            if (text := cell_at(row, column, slot)) == cell_at(edit.given, column, slot)
            or (text != cell_at(edit.held, column, slot) and slot not in won)
        }

    def _file_wins(
        self, kind: str, row: Row, was: object, now: object, new: object, column: str = "", slot: str = ""
    ) -> bool:
        place = (self.part.worksheet, row.uid, dict(row.keys), column, slot)
        at_stake = row.cells if kind == "row" else None
        return self.conflicts.file_wins(TemplateConflict(kind, was, now, new, *place, at_stake=at_stake))
