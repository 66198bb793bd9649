"""The last step for every file: cells that the user leaves out, and texts about figures that are replaced."""

from collections.abc import Collection
from dataclasses import replace

from exchange.imports.parts import (
    Part,
    Place,
    cell_at,
    cell_id,
    differing_places,
    filled_slots,
    identity,
    keys_of,
)
from exchange.imports.source_notes import SourceNotes
from inventory.differences import copied, put_cell
from worksheets.dataset import Row
from worksheets.faults import Fault
from worksheets.marks import PREFIX, basis_key
from worksheets.years import sorted_slots


def finish(part: Part, leave_out: Collection[str]) -> list[Fault]:
    """Brings `part.after` into its final form, and returns warnings."""
    notes = SourceNotes(part)
    before = {row.uid: row for row in part.before}
    proposed = {identity(row): row for row in part.after}
    final = []
    for key in before | proposed:
        old, new = before.get(str(key)), proposed.get(key)
        if old == new:
            final += [new] if new else []
            continue
        row = copied(new) if new else replace(before[str(key)], slots=[], cells={})
        if old and new:
            notes.drop_stale(old, new)
        kept = _left_out(part, old, new or row, leave_out)
        _restore(row, old, kept)
        if old:
            notes.drop_stale(old, row, kept)
            notes.look_over(old, row, kept)
        if row.slots:
            final.append(row)
    part.proposed, part.after = part.after, final
    return notes.warnings()


def _left_out(part: Part, old: Row | None, new: Row, leave_out: Collection[str]) -> list[Place]:
    """A preview named a new row by its keys, and someone may have added that row since."""
    places = []
    for place in differing_places(old, new) if leave_out else ():
        if any(cell_id(part.worksheet, name, *place) in leave_out for name in (identity(new), keys_of(new))):
            part.left_out.add(cell_id(part.worksheet, new.uid if old else keys_of(new), *place))
            places.append(place)
    return places


def _restore(row: Row, old: Row | None, places: list[Place]) -> None:
    """A figure stays with its mark. A new line that is left with nothing is not added."""
    if not places:
        return
    for column, slot in places:
        for name in (column, PREFIX + column, basis_key(column)):
            put_cell(row, name, slot, cell_at(old, name, slot))
    emptied = {slot for _column, slot in places} - set(old.slots if old else ())
    filled = filled_slots(row)
    row.slots = sorted_slots((set(row.slots) - emptied) | filled) if old or filled else []
