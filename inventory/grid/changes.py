"""Applies a batch from the form through the write path, and works out what would take it back.

A cell that is refused, or that someone else has changed meanwhile, is named and left out; the others are
saved. A refused operation on a row refuses the whole batch.
"""

import uuid
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from inventory.differences import copied, described_cell, put_cell
from inventory.editing import Edit, Raw
from inventory.grid.operations import Batch, Operation, unreadable
from inventory.grid.rows import automatic_row, details_of, has_column, held, own, throughout, varies
from inventory.grid.table import slot_name
from inventory.grid.verdicts import Json, Verdicts
from inventory.implied import ImpliedRows, began_implied, in_every_year
from inventory.models import AnyUser, Change, Submission, identity_of
from inventory.refusals import Conflict
from inventory.renaming import NAMING, Name, name_of_row, rename
from inventory.writing import writing
from worksheets.columns import Cell
from worksheets.dataset import Row
from worksheets.faults import CellError, Fault, InputError
from worksheets.lines import parse_cell, parse_keys
from worksheets.marks import drop_stale_marks
from worksheets.rows.linked import linked_row
from worksheets.values import plain_text
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, sorted_slots


class RowDeleted(Conflict):
    code = "row-deleted"


def apply_batch(user: AnyUser, submission: Submission, worksheet: Worksheet, batch: Batch) -> Json:
    """The answer that static/js/grid/saving.js expects. Raises what `writing` raises."""
    with writing(user, submission, Change.Route.GRID) as edit:
        changes = _Changes(user, edit, worksheet, batch)
        for operation in batch.operations:
            changes.apply(operation)
        changes.store()
    # Pages undo through the change log. A batch without an id is a program's, which may use the inverse.
    inverse = [] if batch.id else list(changes.inverse(submission.version))
    added = changes.rows.keys() - changes.before.keys() - changes.unstored
    return changes.verdicts.answer(inverse) | {"added": len(added)}


def cell_label(column: str, row_label: str, slot: str) -> str:
    return f"{column}, {row_label}, {slot_name(slot)}"


def set_operation(worksheet: Worksheet, row: Row, column: str, slot: str, cell: Cell, was: Cell) -> Json:
    label = cell_label(column, worksheet.row_label(row.keys), slot)
    place = {"row": row.uid, "column": column, "slot": slot, "label": label}
    return {"op": "set", **place, "text": plain_text(cell), "was": plain_text(was)}


class _Changes:
    def __init__(self, user: AnyUser, edit: Edit, worksheet: Worksheet, batch: Batch) -> None:
        self.user, self.edit, self.worksheet = user, edit, worksheet
        self.verdicts = Verdicts(edit, worksheet, batch, user)
        self.from_page = bool(batch.id)
        uids = {uid for operation in batch.operations for uid in (operation.row, operation.after)}
        entries = edit.submission.entries.filter(worksheet=worksheet.id)
        by_keys = any(operation.op == "set" and operation.keys for operation in batch.operations)
        entries = entries if worksheet.automatic or by_keys else entries.filter(uid__in=uids)
        self.before = {entry.uid: entry.row() for entry in entries}
        self.positions = {entry.uid: entry.position for entry in entries}
        self.rows = {uid: copied(row) for uid, row in self.before.items()}
        if worksheet.automatic and not self.rows:
            self.before, self.rows = ({row.uid: row} for row in (automatic_row(), automatic_row()))
        self.implied = ImpliedRows(edit.submission, worksheet.id)
        #: The implied rows that the batch names and that have no entry. They are in `before` too.
        self.unstored: set[str] = set()
        #: For an implied row that has meanwhile been entered under another uid, that uid.
        self.aliases: dict[str, str] = {}
        self.renamings: list[tuple[Name, str]] = []
        if worksheet.implies and not worksheet.automatic:
            self._take_implied(batch.operations)

    def _take_implied(self, operations: list[Operation]) -> None:
        named: dict[str, Row] = {}
        for operation in operations:
            uid = operation.after if operation.copy else operation.row
            by_uid = operation.op in ("change", "delete") or (operation.op == "set" and not operation.keys)
            if uid in self.rows or uid in named or not (by_uid or operation.copy):
                continue
            if operation.implied:
                named[uid] = Row(parse_keys(self.worksheet, operation.implied), [ALL], uid=uid)
            elif row := self.implied.with_uid(uid):
                named[uid] = row
        uids = {identity_of(row.keys): uid for uid, row in named.items()}
        for entry in self.edit.submission.entries.filter(worksheet=self.worksheet.id, identity__in=uids):
            self.aliases[named.pop(uids[entry.identity]).uid] = entry.uid
            self.before[entry.uid], self.rows[entry.uid] = entry.row(), copied(entry.row())
            self.positions[entry.uid] = entry.position
        for row in named.values():
            self._take_unstored(row)

    def _take_unstored(self, row: Row) -> Row:
        self.before[row.uid], self.rows[row.uid] = copied(row), copied(row)
        self.unstored.add(row.uid)
        return self.rows[row.uid]

    def _row(self, uid: str) -> Row | None:
        return self.rows.get(self.aliases.get(uid, uid))

    def apply(self, operation: Operation) -> None:
        row = self._row(operation.row)
        if operation.op == "set":
            self._set(operation)
        elif operation.op in ("undo", "redo"):
            raise unreadable()
        elif row is None:
            self._without_row(operation)
        elif operation.op == "change":
            self._change(operation, row)
        elif operation.op == "delete":
            self._delete(row, operation.version)
        elif operation.op == "drop-line" and not any(operation.slot in d for d in row.cells.values()):
            row.slots = [slot for slot in row.slots if slot != operation.slot] or row.slots

    def store(self) -> None:
        name = self.worksheet.id
        self.edit.existing(name, list(self.before))  # one query, in place of one for each row
        self._drop_untyped()
        for uid in self.before.keys() - self.rows.keys():
            self.edit.delete_row(name, uid)
        for uid, row in self.rows.items():
            if row != self.before.get(uid):
                if uid in self.before:  # here, so that undoing brings the mark back
                    drop_stale_marks(self.before[uid].cells, row.cells)
                self.edit.put_row(name, row, self.positions.get(uid))
        for named, new in self.renamings:
            try:
                rename(self.edit, named, new)
            except InputError as error:
                raise InputError(replace(fault, column=NAMING[name][1]) for fault in error.faults) from None

    def _drop_untyped(self) -> None:
        """An implied row has an entry only while something is typed on it."""
        for uid, row in list(self.rows.items()):
            cleared = uid in self.before and self.before[uid].cells and began_implied(self.worksheet.id, row)
            if row.cells or self.worksheet.automatic:
                continue
            if uid in self.unstored or (cleared and self.implied.with_keys(row.keys)):
                del self.rows[uid]
        for uid in self.unstored:
            del self.before[uid]

    def inverse(self, version: int) -> Iterator[Json]:
        for uid in sorted(self.before.keys() - self.rows.keys(), key=self.positions.__getitem__):
            row = self.before[uid]
            parts = {
                "keys": row.keys,
                "slots": row.slots,
                "cells": row.cells,
                "position": self.positions[uid],
            }
            yield {"op": "restore", "row": uid, **parts}
        for uid, row in self.rows.items():
            old = self.before.get(uid)
            if old is None:
                yield {"op": "delete", "row": uid, "version": version}
                continue
            if old.keys != row.keys:
                yield {"op": "change", "row": uid, "keys": old.keys}
            for column in old.cells | row.cells:
                for slot in old.cells.get(column, {}) | row.cells.get(column, {}):
                    if (then := own(old, column, slot)) != (now := own(row, column, slot)):
                        yield set_operation(self.worksheet, row, column, slot, then, now)
            yield from ({"op": "drop-line", "row": uid, "slot": s} for s in row.slots if s not in old.slots)

    # Rows

    def _without_row(self, operation: Operation) -> None:
        """Deleting a row that is gone, like adding one that is there, does nothing: the batch came twice."""
        uid = operation.row
        if operation.op == "restore":
            self.rows[uid] = Row(operation.keys, operation.slots, operation.cells, uid)
            self.positions[uid] = operation.position
        elif operation.op == "add":
            self.rows[uid] = self._new_row(operation)
            if operation.after in self.positions:
                self.positions[uid] = self.positions[operation.after] + 1
        elif operation.op == "change":
            raise RowDeleted(_gone())

    def _parsed_keys(self, typed: Raw) -> dict[str, str]:
        return self.edit.parsed_keys(self.worksheet.id, typed)

    def _new_row(self, operation: Operation) -> Row:
        keys = self._parsed_keys(operation.keys)
        if not operation.copy:
            row = replace(linked_row(self.worksheet, keys), uid=operation.row)
        elif original := self._row(operation.after):
            row = replace(copied(original), keys=keys, uid=operation.row)
            if self.implied.with_keys(original.keys):  # its links are not among its entries
                row = in_every_year(replace(row, cells=linked_row(self.worksheet, keys).cells | row.cells))
        else:
            raise RowDeleted(_gone())
        for name, cell in self._parsed(operation.details).items():
            _spread(row, name, cell)
        return row

    def _parsed(self, details: Mapping[str, object]) -> dict[str, Cell]:
        cells, faults = {}, []
        for column in details_of(self.worksheet):
            try:
                if column.key in details:
                    cells[column.key] = parse_cell(column, details[column.key])
            except CellError as error:
                faults.append(Fault(str(error), column=column.key))
        if faults:
            raise InputError(faults)
        return cells

    def _change(self, operation: Operation, row: Row) -> None:
        """Each field is judged like a cell."""
        keys, details = self._parsed_keys(row.keys | operation.keys), self._parsed(operation.details)

        self._reach_every_year(row)

        def admit(part: str, name: str, stored: Cell, cell: Cell) -> bool:
            field = Operation("set", row.uid, name, was=operation.seen.get(name, plain_text(stored)))
            label = f"{self.worksheet.find(name).label}, {self.worksheet.row_label(row.keys)}"
            return self.verdicts.admit(
                field, (row.uid, name, ""), stored, cell, lambda: {"label": label, "part": part}
            )

        for name, cell in details.items():
            if admit("details", name, _in_every_year(row, name), cell):
                _spread(row, name, cell)
        changed = [name for name in keys if name in operation.keys]
        admitted = [
            name for name in changed if admit("keys", name, row.keys[name] or None, keys[name] or None)
        ]
        new_keys = {name: keys[name] for name in admitted if keys[name] != row.keys[name]}
        named = name_of_row(self.worksheet.id, row.keys) if operation.everywhere else None
        if named and (key := NAMING[self.worksheet.id][1]) in new_keys:
            if len(new_keys) > 1:
                raise InputError(_("To rename it everywhere, change nothing else that tells rows apart."))
            self.renamings.append((named, new_keys.pop(key)))
        if new_keys and row.uid in self.unstored:
            raise InputError(
                _("This row follows from other data, and so does its name. Rename it there, or copy the row.")
            )
        row.keys = parse_keys(self.worksheet, row.keys | new_keys)

    def _reach_every_year(self, row: Row) -> None:
        """What is set for a whole implied row must also hold in the years for which it has no line."""
        if ALL not in row.slots and self.implied.with_keys(row.keys):
            row.slots = in_every_year(row).slots

    def _delete(self, row: Row, version: int) -> None:
        if row.uid in self.unstored:
            row.cells = {}
            return
        later = self.verdicts.history(row.uid).filter(change__version__gt=version)
        if self.from_page:
            newer = later.exclude(change__version__in=self.verdicts.own_versions).first()
        else:
            newer = later.exclude(change__user=self.user.pk).first()
        if newer:
            said = _("%(user)s has just changed the row %(row)s, so it was not deleted. Look at it first.")
            raise Conflict(
                said % {"user": newer.change.user.username, "row": self.worksheet.row_label(row.keys)}
            )
        del self.rows[row.uid]

    # Cells

    def _set(self, operation: Operation) -> None:
        row = None
        try:
            row = self._row_by_keys(operation) if operation.keys else self._row(operation.row)
            if row is None:
                raise CellError(_gone())
            column = self.worksheet.find(operation.column)
            slot, cell = self.verdicts.read(operation, column)
            if cell is not None and not has_column(column, row.keys):
                raise CellError(_("This row has no %(column)s.") % {"column": column.key})
        except CellError as error:
            self.verdicts.refuse(operation, error, **self._found(operation, row))
            return
        if operation.spread:
            self._reach_every_year(row)
        spread = operation.spread and not varies(row, column.key)
        stored = throughout(row, column.key) if spread else own(row, column.key, slot)
        place = (row.uid, column.key, "" if spread else slot)
        if not self.verdicts.admit(operation, place, stored, cell, lambda: self._found(operation, row)):
            return
        if row.uid not in self.rows:
            if cell is None:
                return
            self.rows[row.uid] = row
        if spread:
            _spread(row, column.key, cell)
        else:
            put_cell(row, column.key, slot, cell)
            row.slots = row.slots if cell is None else sorted_slots([*row.slots, slot])

    def _found(self, operation: Operation, row: Row | None) -> dict[str, str]:
        """The row and the name of a cell that the page could not tell."""
        if row is None or not (operation.unseen or operation.keys):
            return {}
        label = cell_label(operation.column, self.worksheet.row_label(row.keys), operation.slot)
        return ({"label": label} if operation.unseen else {}) | (
            {"uid": row.uid} if row.uid in self.rows else {}
        )

    @cached_property
    def _rows_by_identity(self) -> dict[str, Row]:
        return {identity_of(row.keys): row for row in self.rows.values()}

    @cached_property
    def _rows_by_name(self) -> dict[str, list[Row]]:
        named: dict[str, list[Row]] = {}
        implied = (row for row in self.implied.rows if identity_of(row.keys) not in self._rows_by_identity)
        for row in [*self.rows.values(), *implied]:
            named.setdefault(self.worksheet.row_label(row.keys).casefold(), []).append(row)
        return named

    def _row_by_keys(self, operation: Operation) -> Row:
        """A new row is not among `rows` until something has been entered in it. Raises CellError."""
        named = self._rows_by_name.get(operation.name.casefold(), [])
        try:
            keys = named[0].keys if len(named) == 1 else self._parsed_keys(operation.keys)
        except InputError as error:
            raise CellError(error.faults[0].message) from None
        # As in an import, a name that differs only in letter case is the same row, not a second herd.
        alike = self._rows_by_name.get(self.worksheet.row_label(keys).casefold(), [])
        spellings = [
            row.keys for row in alike if all(row.keys[n].casefold() == keys[n].casefold() for n in keys)
        ]
        if spellings and keys not in spellings:
            keys = spellings[0]
        if (identity := identity_of(keys)) in self._rows_by_identity:
            return self._rows_by_identity[identity]
        if (implied := self.implied.with_keys(keys)) and implied.uid not in self.rows:
            self._rows_by_identity[identity] = self._take_unstored(implied)
        else:
            uid = uuid.uuid4().hex if operation.row in self.rows else operation.row
            self._rows_by_identity[identity] = self._new_row(Operation("add", uid, keys=operation.keys))
        return self._rows_by_identity[identity]


def _in_every_year(row: Row, column: str) -> Cell:
    """What a detail holds; where it differs between years, all its texts."""
    if not varies(row, column):
        return throughout(row, column)
    return " / ".join(dict.fromkeys(described_cell(held(row, column, slot)) for slot in row.slots))


def _spread(row: Row, column: str, cell: Cell) -> None:
    """Set a column for the whole row, without making the row exist in more years."""
    if not varies(row, column) and throughout(row, column) == cell:
        return
    row.cells.pop(column, None)
    for slot in [ALL] if ALL in row.slots else row.slots:
        put_cell(row, column, slot, cell)


def _gone() -> str:
    return _("This row has been deleted meanwhile.")
