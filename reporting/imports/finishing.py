"""The last step for every file: cells that the user leaves out, and texts about figures that are replaced."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Final

from django.utils.translation import ngettext

from inventory.differences import copied, put_cell
from reporting.imports.parts import (
    Part,
    Place,
    cell_at,
    cell_id,
    differing_places,
    filled_slots,
    identity,
    keys_of,
)
from worksheets.annotations import FACTOR_SOURCE, INCLUDED_IN, LIKELY_SIZE, NOTE
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Factor, Information
from worksheets.dataset import Row
from worksheets.faults import Fault
from worksheets.marks import PREFIX, drop_stale_marks
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, sorted_slots

#: The columns that explain a notation key.
_EXPLAINED: Final = {INCLUDED_IN.key: "IE", LIKELY_SIZE.key: "NE"}
_MOST_NAMED: Final = 5


def finish(part: Part, leave_out: Collection[str]) -> list[Fault]:
    """Brings `part.after` into its final form, and returns warnings."""
    worksheet = WORKSHEETS[part.worksheet]
    before = {row.uid: row for row in part.before}
    proposed = {identity(row): row for row in part.after}
    final, doubtful = [], []
    for key in before | proposed:
        old, new = before.get(str(key)), proposed.get(key)
        if old == new:
            final += [new] if new else []
            continue
        row = copied(new) if new else replace(before[str(key)], slots=[], cells={})
        if old and new:
            _drop_stale(worksheet, old, new, part.vouched.get(key, ()))
        kept = _left_out(part, old, new or row, leave_out)
        _restore(row, old, kept)
        if old:
            _drop_stale(worksheet, old, row, {*part.vouched.get(key, ()), *kept})
            doubtful += _outlasting(worksheet, old, row, kept)
        if row.slots:
            final.append(row)
    part.proposed, part.after = part.after, final
    if not doubtful:
        return []
    message = ngettext(
        "A figure is replaced, and a note, source or uncertainty that was given for it stays: %(lines)s. "
        "Check that it still holds.",
        "On %(count)d lines a figure is replaced, and a note, source or uncertainty that was given for it "
        "stays: %(lines)s. Check that they still hold.",
        len(doubtful),
    )
    lines = "; ".join(doubtful[:_MOST_NAMED]) + "; …" * (len(doubtful) > _MOST_NAMED)
    return [Fault(message % {"count": len(doubtful), "lines": lines}, part.file)]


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
        for name in (column, PREFIX + column):
            put_cell(row, name, slot, cell_at(old, name, slot))
    emptied = {slot for _column, slot in places} - set(old.slots if old else ())
    filled = filled_slots(row)
    row.slots = sorted_slots((set(row.slots) - emptied) | filled) if old or filled else []


def _replaced(worksheet: Worksheet, old: Row, new: Row) -> dict[str, list[str]]:
    """By slot, the columns in which one figure or notation key takes the place of another."""
    figures = {column.key for column in worksheet.inputs if not isinstance(column, Information)}
    replaced: dict[str, list[str]] = {}
    for column, slot in differing_places(old, new):
        if column in figures and None not in (cell_at(old, column, slot), cell_at(new, column, slot)):
            replaced.setdefault(slot, []).append(column)
    return replaced


def _drop_stale(worksheet: Worksheet, old: Row, new: Row, vouched: Collection[Place]) -> None:
    """Clears what described the replaced figures. What explains a notation key on the line stays."""
    drop_stale_marks(old.cells, new.cells)
    for slot, columns in _replaced(worksheet, old, new).items():
        cells = (cell_at(new, column.key, slot) for column in worksheet.inputs if column.key not in columns)
        other_keys = " ".join(cell for cell in cells if isinstance(cell, str))
        old_keys = " ".join(str(cell_at(old, column, slot)) for column in columns)
        stale = [name for name, key in _EXPLAINED.items() if key in old_keys and key not in other_keys]
        if not any(key in other_keys for key in _EXPLAINED.values()):
            stale.append(NOTE.key)
        if any(isinstance(worksheet.fields[column], Factor) for column in columns):
            stale.append(FACTOR_SOURCE.key)
        for name in stale:
            if (name, slot) not in vouched and cell_at(new, name, slot) == cell_at(old, name, slot):
                put_cell(new, name, slot, None)


def _outlasting(worksheet: Worksheet, old: Row, new: Row, kept: list[Place]) -> Iterator[str]:
    """Names each line on which a replaced figure's description still applies, and the user did not say so."""
    for slot, columns in _replaced(worksheet, old, new).items():
        names = [NOTE.key, *(f"u_{column}" for column in columns)]
        names += [FACTOR_SOURCE.key] * any(isinstance(worksheet.fields[key], Factor) for key in columns)
        for name in names:
            was, now = (cell_at(row, name, slot) or cell_at(row, name, ALL) for row in (old, new))
            if now and now == was and (name, slot) not in kept:
                yield f"{worksheet.row_label(new.keys)}, {slot}"
                break
