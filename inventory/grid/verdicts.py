"""Decides which cells of a batch are saved: one rule for worksheets, row dialogs, land pages and texts."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inventory.differences import changed_cells, described_cell
from inventory.editing import Edit
from inventory.grid.cells import entry_text
from inventory.grid.operations import Batch, Operation
from inventory.grid.receipts import versions_made_by
from inventory.models import AnyUser, RowChange, identity_of
from worksheets.columns import Cell, Column, Numeric, Reading
from worksheets.faults import CellError, quoted
from worksheets.lines import parse_cell
from worksheets.notation import decimal_marks, depends_on_mark, read_number
from worksheets.values import plain_text
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, check_slot, parse_slot

Json = dict[str, Any]
#: A row's uid, a column or key, and a slot. The slot is empty for what holds in all the row's years.
Place = tuple[str, str, str]

_CHANGES_SEARCHED = 50


class AmbiguousNumber(CellError):
    """The user must say which decimal mark holds."""


def conflict_message(user: str, theirs: object, yours: object) -> str:
    message = _("%(user)s changed this to %(theirs)s after you loaded it; yours is %(yours)s.")
    return message % {"user": user, "theirs": described_cell(theirs), "yours": described_cell(yours)}


class Verdicts:
    """A cell that cannot be read, or that someone else has changed meanwhile, is named and left out."""

    def __init__(self, edit: Edit, worksheet: Worksheet, batch: Batch, user: AnyUser | None = None) -> None:
        """With the `user`, the batches that this one follows cause no conflict."""
        self._user, self._edit, self._worksheet, self._batch = user, edit, worksheet, batch
        self._saved: list[Json] = []
        self._refused: list[Json] = []
        self._changed_since: dict[int, set[Place]] = {}
        texts = [*batch.evidence, *(operation.text for operation in batch.operations)]
        self._marks = {batch.decimal: ""} if batch.decimal else decimal_marks(texts)

    def read(self, operation: Operation, column: Column) -> tuple[str, Cell]:
        """The slot, and what is to go there. Raises CellError."""
        slot, marks, text = parse_slot(operation.slot, self._worksheet), self._marks, operation.text
        check_slot(slot, self._worksheet, self._edit.settings.years)
        if len(marks) > 1 and isinstance(column, Numeric | Reading) and depends_on_mark(text):
            said = _("The block has a decimal point in %(point)s and a decimal comma in %(comma)s.")
            raise CellError(said % {"point": quoted(marks["."]), "comma": quoted(marks[","])})
        if not marks and isinstance(column, Numeric) and "." in text:
            self._ask_about_point(column, text.strip())
        return slot, parse_cell(column, text, next(iter(marks), None))

    def _ask_about_point(self, column: Numeric, text: str) -> None:
        """A typed point is the decimal mark, as the page shows it; but no one counts 125.000 animals so."""
        if not (self._batch.evidence or (column.unit == "head" and text.endswith("0"))):
            return
        fraction, grouped = read_number(text, "."), read_number(text, ",")
        if fraction is None or grouped is None or fraction == grouped or not column.bounds.hold(grouped):
            return
        message = _("%(value)s can be read in two ways. Type %(grouped)s or %(fraction)s.")
        readings = {"grouped": plain_text(grouped), "fraction": plain_text(fraction)}
        raise AmbiguousNumber(message % {"value": text, **readings})

    def refuse(self, operation: Operation, error: CellError, **more: str) -> None:
        open_mark = len(self._marks) > 1 or (not self._marks and "," in operation.text)
        ambiguous = isinstance(error, AmbiguousNumber) or (open_mark and depends_on_mark(operation.text))
        self._refused.append(operation.address | more | {"message": str(error), "ambiguous": ambiguous})

    def admit(
        self,
        operation: Operation,
        place: Place,
        stored: Cell,
        cell: Cell,
        name: Callable[[], Json] = dict,
    ) -> bool:
        """Whether `cell` may replace what is stored. `name` gives what else a refusal says of the cell."""
        # As it was read here. Sent again without its block, the typed text could be another figure.
        answer = operation.address | {"text": plain_text(cell)}
        if stored == cell or self._was_seen(operation, place, stored):
            self._saved.append(answer | {"shown": entry_text(cell)})
            return True
        author = self._last_author(place, operation)
        conflict = {"message": conflict_message(author, stored, cell), "theirs": plain_text(stored)}
        self._refused.append(answer | name() | conflict | {"author": author})
        return False

    def _was_seen(self, operation: Operation, place: Place, stored: Cell) -> bool:
        """Whether the author knew of what is stored: the page showed it, or it is their own earlier edit."""
        if operation.unseen:
            if place not in self._others_changes(operation.version):
                return True
        elif plain_text(stored) == operation.was:
            return True
        own_place = place if place in self._own_entries else (operation.row, *place[1:])
        return self._own_entries.get(own_place) == plain_text(stored)

    @cached_property
    def own_versions(self) -> set[int]:
        """The changes made by the batches that this one follows, which its page may not have shown yet."""
        if self._user is None:
            return set()
        return versions_made_by(self._user, self._edit.submission, self._batch.follows)

    @cached_property
    def _own_entries(self) -> dict[Place, str]:
        """What those changes left in each cell. The matrix knows a row by its identity, not its uid."""
        entries: dict[Place, str] = {}
        for logged in self._log.filter(change__version__in=self.own_versions).order_by("pk"):
            for row in (logged.uid, identity_of(logged.keys)):
                entries |= {(row, name, ""): key for name, key in logged.after.get("keys", {}).items()}
                for column, slot, _old, new in changed_cells(logged):
                    entries[row, column, slot] = plain_text(new)
                    entries[row, column, ""] = plain_text(
                        next(iter(logged.after.get("cells", {}).get(column, {}).values()), None)
                    )
        return entries

    def _others_changes(self, version: int) -> set[Place]:
        if version not in self._changed_since:
            later = self._log.filter(change__version__gt=version)
            self._changed_since[version] = {
                (logged.uid, column, either)
                for logged in later.exclude(change__version__in=self.own_versions)
                for column, slot, _old, _new in changed_cells(logged)
                for either in (slot, "")
            }
        return self._changed_since[version]

    def answer(self, undo: list[Json]) -> Json:
        """After the write: what static/js/grid/saving.js expects."""
        version = self._edit.submission.version
        return {"version": version, "saved": self._saved, "refused": self._refused, "undo": undo}

    @property
    def _log(self) -> QuerySet[RowChange]:
        return RowChange.objects.filter(
            change__submission=self._edit.submission, worksheet=self._worksheet.id
        )

    def history(self, uid: str) -> QuerySet[RowChange]:
        """A row's changes, the latest first."""
        return self._log.filter(uid=uid).select_related("change__user").order_by("-pk")

    def _last_author(self, place: Place, operation: Operation) -> str:
        uid, column, slot = place
        if not uid:  # a cell of the matrix, whose row went with its last figure
            uid = self._log.filter(former_identity=operation.row).values_list("uid", flat=True).last() or ""
        for logged in self.history(uid)[:_CHANGES_SEARCHED]:
            renamed = logged.before.get("keys", {}).get(column) != logged.after.get("keys", {}).get(column)
            slots = {cell[1] for cell in changed_cells(logged) if cell[0] == column}
            if renamed or (slots & {slot, ALL} if slot else slots):
                return logged.change.user.username
        return _("Someone")
