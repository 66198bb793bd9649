"""What the form sends to be saved."""

import json
import re
from dataclasses import dataclass, field, fields
from typing import Any, get_origin

from django.utils.translation import gettext as _

from inventory.api.parsing import check_json_size
from inventory.working_copy import is_uid
from worksheets.faults import InputError


@dataclass
class Operation:
    """One step on the row with the uid `row`. `op` says which, and what else it reads:

    set        `text` replaces `was` in `column` and `slot`; with `spread`, in all the row's years. With
               `unseen`, the page did not show the cell, and it replaces what was there at `version`. With
               `keys`, the row is the one called `name` or that has them, and is added if there is none
    add        a row with `keys` and `details`, after the row `after`; with `copy`, holding that row's cells
    change     new `keys` and `details`, each in place of its text in `seen`. With `everywhere`, a new name
               of a stratum, land type or herd reaches all rows that have the old one
    delete     unless someone else has changed the row since `version`
    restore    a deleted row: its `keys`, `slots`, `cells` and `position`
    drop-line  the line for `slot`, if it is empty
    undo, redo the user's change `version`

    On an implied row, `set` and `change` may give its keys as `implied`: they are saved even if it has gone.
    """

    op: str
    row: str
    column: str = ""
    slot: str = ""
    text: str = ""
    was: str = ""
    spread: bool = False
    keys: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    after: str = ""
    copy: bool = False
    version: int = 0
    slots: list[Any] = field(default_factory=list)
    cells: dict[str, Any] = field(default_factory=dict)
    position: int = 0
    unseen: bool = False
    everywhere: bool = False
    name: str = ""
    seen: dict[str, Any] = field(default_factory=dict)
    implied: dict[str, Any] = field(default_factory=dict)

    @property
    def address(self) -> dict[str, str]:
        return {"row": self.row, "column": self.column, "slot": self.slot}


@dataclass
class Batch:
    operations: list[Operation]
    #: The decimal mark, where the user has said it.
    decimal: str | None
    #: Every text of a pasted block, also those that were left out, to tell its decimal mark from.
    evidence: list[str]
    #: The name by which the batch is known if it comes again.
    id: str = ""
    #: The browser's earlier batches that concern the same cells.
    follows: list[str] = field(default_factory=list)


_KINDS = ("set", "add", "change", "delete", "restore", "drop-line", "undo", "redo")
_BATCH_ID = re.compile("[0-9a-f-]{1,64}")
_MOST_FOLLOWED = 500
_TYPES: dict[str, Any] = {f.name: get_origin(f.type) or f.type for f in fields(Operation)}


def read_batch(body: bytes) -> Batch:
    """Raises InputError."""
    check_json_size(body)
    try:
        sent = json.loads(body)
        operations = [
            Operation(**{k: v for k, v in one.items() if k in _TYPES}) for one in sent["operations"]
        ]
        batch = Batch(operations, sent.get("decimal"), list(map(str, sent.get("evidence", ()))))
        batch.id, batch.follows = sent.get("id", ""), sent.get("follows", [])[-_MOST_FOLLOWED:]
        if not all(map(_BATCH_ID.fullmatch, [batch.id or "0", *batch.follows])):
            raise unreadable()
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        batch = None
    if batch is None or batch.decimal not in (None, ".", ",") or not all(map(_well_formed, batch.operations)):
        raise unreadable()
    return batch


def unreadable() -> InputError:
    return InputError(_("The page sent something that cannot be read. Reload it and try again."))


def _well_formed(operation: Operation) -> bool:
    return (
        all(isinstance(getattr(operation, name), kind) for name, kind in _TYPES.items())
        and operation.op in _KINDS
        and is_uid(operation.row)
        and all(0 <= number < 2**30 for number in (operation.version, operation.position))
        and all(isinstance(text, str) for text in (*operation.slots, *operation.seen.values()))
        and all(isinstance(dated, dict) for dated in operation.cells.values())
    )
