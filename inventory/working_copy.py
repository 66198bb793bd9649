"""The rows of one worksheet while a write is under way: read when first needed, and saved together."""

import uuid
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from django.db.models import F, Max, QuerySet

from inventory.differences import copied, difference
from inventory.inserting import insert
from inventory.models import Entry, RowChange, Submission, identity_of
from worksheets.catalogue import WORKSHEETS
from worksheets.confidential import keep_marks
from worksheets.dataset import Row
from worksheets.implied import implied_uid
from worksheets.marks import drop_stale_marks

#: Beyond this many rows, reading a whole worksheet is quicker than naming each.
_FEW = 400
_FIELDS = ("submission", "worksheet", "uid", "position", "identity", "keys", "slots", "cells")


class WorkingCopy:
    """Valid only under the submission's lock. Change a row's cells and slots in place."""

    def __init__(self, submission: Submission, worksheet: str) -> None:
        self._submission, self._worksheet = submission, worksheet
        self._stored: dict[str, Row] = {}
        self._rows: dict[str, Row] = {}
        self._uids: dict[str, str] = {}
        self._positions: dict[str, int] = {}
        self._asked: set[str] = set()
        self._complete = False
        self._end: int | None = None
        #: The positions at which stored rows must make room, in the order that they were asked to.
        self._insertions: list[int] = []

    @property
    def _entries(self) -> QuerySet[Entry]:
        return Entry.objects.filter(submission=self._submission, worksheet=self._worksheet)

    def fetch(self, field: str, wanted: Collection[str], *, only: bool = False) -> None:
        """Read the rows with these values of `uid` or `identity`. For many it reads all, unless `only`."""
        new = list(set(wanted) - self._asked)
        if len(new) > _FEW and not only:
            self.all()
        elif not self._complete:
            for start in range(0, len(new), _FEW):
                self._read(self._entries.filter(**{f"{field}__in": new[start : start + _FEW]}))
            self._asked.update(new)

    def _read(self, entries: QuerySet[Entry]) -> None:
        blank = dict.fromkeys(WORKSHEETS[self._worksheet].key_names, "")
        # Not as models, which take longer to make than the rows do to read.
        for uid, place, identity, keys, slots, cells in entries.values_list(*_FIELDS[2:]):
            if uid not in self._stored:
                self._stored[uid] = Row(blank | keys, slots, cells, uid)
                self._rows[uid] = copied(self._stored[uid])
                self._uids[identity] = uid
                self._positions[uid] = place
                for position in self._insertions:
                    self._positions[uid] += self._positions[uid] >= position
                self._asked.update((uid, identity))

    def all(self) -> list[Row]:
        if not self._complete:
            self._read(self._entries)
            self._complete = True
        return sorted(self._rows.values(), key=lambda row: self._positions[row.uid])

    def by_uid(self, uid: str) -> Row | None:
        self.fetch("uid", [uid])
        return self._rows.get(uid)

    def holders(self, keys: Iterable[dict[str, str]]) -> list[Row]:
        """The rows that have any of these keys."""
        identities = [identity_of(own) for own in keys]
        self.fetch("identity", identities, only=True)
        return [self._rows[self._uids[identity]] for identity in identities if identity in self._uids]

    def by_keys(self, keys: dict[str, str]) -> Row | None:
        identity = identity_of(keys)
        self.fetch("identity", [identity])
        return self._rows[self._uids[identity]] if identity in self._uids else None

    def add(self, row: Row, position: int | None = None) -> Row:
        """Take over a row whose keys are free. It keeps its uid if that is free too."""
        if not (is_uid(row.uid) and self.by_uid(row.uid) is None):
            row.uid = self._new_uid(row.keys)
        if self._end is None:
            last = self._entries.aggregate(last=Max("position"))["last"]
            self._end = 0 if last is None else last + 1
        position = self._end if position is None else max(0, min(position, self._end))
        if position < self._end:
            self._insertions.append(position)
            self._positions = {uid: at + (at >= position) for uid, at in self._positions.items()}
        self._end += 1
        self._rows[row.uid], self._positions[row.uid] = row, position
        self._uids[identity_of(row.keys)] = row.uid
        return row

    def _new_uid(self, keys: dict[str, str]) -> str:
        """That of the implied row with these keys, so that its comments and open pages find the entry."""
        worksheet = WORKSHEETS[self._worksheet]
        if worksheet.implies and not worksheet.automatic and self._submission.settings.automatic_rows:
            uid = implied_uid(self._worksheet, {name: keys.get(name, "") for name in worksheet.key_names})
            if uid not in self._stored_uids and uid not in self._rows:
                return uid
        return uuid.uuid4().hex

    @cached_property
    def _stored_uids(self) -> set[str]:
        return set(self._entries.values_list("uid", flat=True))

    def remove(self, row: Row) -> None:
        del self._rows[row.uid], self._uids[identity_of(row.keys)]

    def rename(self, new_keys: Mapping[str, dict[str, str]]) -> None:
        """Give rows, by uid, keys that are free or that another of them gives up."""
        for uid in new_keys:
            del self._uids[identity_of(self._rows[uid].keys)]
        for uid, keys in new_keys.items():
            self._rows[uid].keys = keys
            self._uids[identity_of(keys)] = uid

    def keep_replaced_confidential(self) -> None:
        """A row that one write deletes and enters again keeps its confidential mark."""
        removed = [row for uid, row in self._stored.items() if uid not in self._rows]
        added = [row for uid, row in self._rows.items() if uid not in self._stored]
        keep_marks(WORKSHEETS[self._worksheet], removed, added)

    def unmark_overtyped(self) -> None:
        for uid, row in self._rows.items():
            drop_stale_marks(self._stored[uid].cells if uid in self._stored else {}, row.cells)

    def differences(self) -> list[RowChange]:
        found = (
            difference(self._worksheet, self._stored.get(uid), self._rows.get(uid), position)
            for uid, position in self._positions.items()
        )
        return [logged for logged in found if logged]

    def before_and_after(self, uids: Collection[str]) -> tuple[list[Row], list[Row]]:
        """Those of these rows that are stored, and those that will be."""
        return [self._stored[u] for u in uids if u in self._stored], [
            self._rows[u] for u in uids if u in self._rows
        ]

    def save(self, uids: list[str]) -> None:
        """Write these rows. Replacing their records lets two rows swap keys within one change."""
        stored = [uid for uid in uids if uid in self._stored]
        for start in range(0, len(stored), _FEW):
            self._entries.filter(uid__in=stored[start : start + _FEW]).delete()
        for position in self._insertions:
            self._entries.filter(position__gte=position).update(position=F("position") + 1)
        identities = {uid: identity for identity, uid in self._uids.items()}
        insert(Entry, _FIELDS, (self._record(self._rows[u], identities[u]) for u in uids if u in self._rows))

    def _record(self, row: Row, identity: str) -> tuple[object, ...]:
        keys = {name: key for name, key in row.keys.items() if key}
        place = (self._submission.pk, self._worksheet, row.uid, self._positions[row.uid])
        return *place, identity, keys, row.slots, row.cells


def is_uid(text: object) -> bool:
    return isinstance(text, str) and len(text) == 32 and set(text) <= set("0123456789abcdef")
