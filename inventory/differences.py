"""What differs between two states of a row, in the form that the change log keeps."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from inventory.models import RowChange, identity_of
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Cell
from worksheets.dataset import Row
from worksheets.values import plain_text
from worksheets.years import sorted_slots

Cells = Mapping[str, Mapping[str, float | str]]


def copied(row: Row) -> Row:
    cells = {name: dict(dated) for name, dated in row.cells.items()}
    return Row(dict(row.keys), list(row.slots), cells, row.uid)


def difference(worksheet: str, old: Row | None, new: Row | None, position: int) -> RowChange | None:
    """An unsaved record of what turns `old` into `new`; None if they are equal."""
    row = new or old
    if row is None or old == new:
        return None
    action = (
        RowChange.Action.CHANGED
        if old and new
        else RowChange.Action.ADDED
        if new
        else RowChange.Action.DELETED
    )
    before = _only_in(old, new)
    return RowChange(
        worksheet=worksheet,
        uid=row.uid,
        action=action,
        keys=row.keys,
        position=position,
        former_identity=identity_of(before["keys"]) if "keys" in before else "",
        before=before,
        after=_only_in(new, old),
    )


def _only_in(row: Row | None, other: Row | None) -> dict[str, Any]:
    if row is None:
        return {}
    if other is None:
        return {"keys": row.keys, "slots": row.slots, "cells": row.cells}
    parts = {
        "keys": row.keys if row.keys != other.keys else None,
        "slots": row.slots != other.slots and [slot for slot in row.slots if slot not in other.slots],
        "cells": _cells_only_in(row.cells, other.cells),
    }
    return {name: part for name, part in parts.items() if part}


def _cells_only_in(cells: Cells, other: Cells) -> Cells:
    found = {}
    for name, dated in cells.items():
        theirs = other.get(name, {})
        if dated != theirs and (own := {s: cell for s, cell in dated.items() if theirs.get(s) != cell}):
            found[name] = own
    return found


def changed_cells(logged: RowChange) -> Iterator[tuple[str, str, Cell, Cell]]:
    """The column, slot, old value and new value of each cell that changed. None is an empty cell."""
    before, after = logged.before.get("cells", {}), logged.after.get("cells", {})
    # In the worksheet's order: PostgreSQL does not keep that of a JSON object.
    declared = WORKSHEETS[logged.worksheet].fields if logged.worksheet in WORKSHEETS else ()
    places = {name: place for place, name in enumerate(declared)}
    for name in sorted(before | after, key=lambda name: (places.get(name, len(places)), name)):
        old, new = before.get(name, {}), after.get(name, {})
        for slot in sorted_slots(old | new):
            yield name, slot, old.get(slot), new.get(slot)


def cell_count(logged: RowChange) -> int:
    before, after = logged.before.get("cells", {}), logged.after.get("cells", {})
    return sum(len(before.get(name, {}) | after.get(name, {})) for name in before | after)


def described_cell(value: object) -> str:
    """A cell or a setting, for a sentence that compares two."""
    if value is None:
        return _("nothing")
    return plain_text(value) if isinstance(value, float) else str(value)


def put_cell(row: Row, column: str, slot: str, cell: Cell) -> None:
    """Set or clear one cell, leaving no empty column behind."""
    if cell is not None:
        row.cells.setdefault(column, {})[slot] = cell
    elif slot in row.cells.get(column, ()):
        del row.cells[column][slot]
        if not row.cells[column]:
            del row.cells[column]
