"""Saves cells of a matrix. A row is made with its first figure, and goes with its last."""

import json

from inventory.editing import Edit
from inventory.grid.operations import Batch, Operation, unreadable
from inventory.grid.rows import own
from inventory.grid.verdicts import Json, Verdicts
from inventory.land.table import cell_address
from inventory.models import AnyUser, Change, Submission, identity_of
from inventory.writing import writing
from worksheets.dataset import Row
from worksheets.faults import CellError
from worksheets.lines import parse_keys
from worksheets.methods.land_matrix import MATRIX
from worksheets.values import plain_text


def save_cells(user: AnyUser, submission: Submission, batch: Batch) -> Json:
    """The answer that static/js/grid/saving.js expects. Raises what `writing` raises."""
    keyed = [(operation, _keys(operation)) for operation in batch.operations]
    undo, lines = [], {}
    with writing(user, submission, Change.Route.GRID) as edit:
        verdicts = Verdicts(edit, MATRIX, batch, user)
        identities = [identity_of(keys) for _operation, keys in keyed]
        entries = submission.entries.filter(worksheet=MATRIX.id, identity__in=identities)
        rows = {entry.identity: entry.row() for entry in entries}
        for (operation, keys), identity in zip(keyed, identities, strict=True):
            try:
                slot, cell = verdicts.read(operation, MATRIX.numeric("area"))
            except CellError as error:
                verdicts.refuse(operation, error)
                continue
            row = rows.get(identity) or Row(keys)
            stored = own(row, "area", slot)
            if verdicts.admit(operation, (row.uid, "area", slot), stored, cell) and stored != cell:
                lines[identity, slot] = {"year": slot, **keys, "area": cell}
                back = {"text": plain_text(stored), "was": plain_text(cell)}
                undo.append({"op": "set", **cell_address(keys, slot), **back})
        _store(edit, list(lines.values()))
    return verdicts.answer(undo)


def _keys(operation: Operation) -> dict[str, str]:
    try:
        keys = json.loads(operation.column)
    except (ValueError, RecursionError):
        keys = None
    if operation.op != "set" or not isinstance(keys, dict):
        raise unreadable()
    return parse_keys(MATRIX, keys)


def _store(edit: Edit, lines: list[Json]) -> None:
    """A line that still holds a note or an uncertainty stays."""
    for uid, line in zip(edit.upsert(MATRIX.id, lines), lines, strict=True):
        if uid and not any(line["year"] in dated for dated in edit.row(MATRIX.id, uid).cells.values()):
            edit.delete_line(MATRIX.id, uid, line["year"])
