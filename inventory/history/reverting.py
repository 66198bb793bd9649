"""Takes a change back by making its opposite, through the write path. The log keeps both."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from itertools import islice
from typing import Any, Final

from django.utils.translation import gettext as _

from inventory.differences import changed_cells, described_cell, put_cell
from inventory.editing import Edit
from inventory.history.log import Filter, get_change, last_change, row_label, rows_of
from inventory.models import LAND_MATRIX, AnyUser, Change, RowChange, Submission, identity_of
from inventory.refusals import Clash, Conflict
from inventory.writing import writing
from worksheets.annotations import CONFIDENTIAL
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric
from worksheets.dataset import Row
from worksheets.faults import InputError
from worksheets.marks import PREFIX
from worksheets.values import LINKED_WORD
from worksheets.years import ALL, sorted_slots

MOST_CLASHES: Final = 50

#: What a change did to a row, and the row as it now stands.
_Pair = tuple[RowChange, Row | None]


@dataclass(frozen=True)
class _Obstacle:
    """Something that is no longer as the change left it. Without `logged`, a setting."""

    logged: RowChange | None
    column: str
    slot: str
    now: Any
    restored: Any


def revert(user: AnyUser, submission: Submission, version: int, reason: str = "") -> Change | None:
    """The new change, or None if all is already as it was. Whole or not at all: raises as `writing` does."""
    change = get_change(submission, version)
    said = _("Reverts change %(version)d.") % {"version": version}
    with writing(user, submission, Change.Route.REVERT, reason=f"{said} {reason}") as edit:
        if not (change.counts or change.settings):
            raise Conflict(_("This change made the submission, so there is nothing before it to go back to."))
        pairs = _with_present_rows(edit, list(change.rows.order_by("position")))
        obstacles = _setting_obstacles(edit, change)
        obstacles += islice((found for pair in pairs for found in _obstacles(*pair)), MOST_CLASHES)
        if clashes := [_clash(edit.submission, change, obstacle) for obstacle in obstacles]:
            raise Conflict(_("%(what)s Nothing was reverted.") % {"what": clashes[0].message}, clashes)
        _restore_or_refuse(edit, change, pairs)
    return edit.change


def revert_remaining(
    user: AnyUser, submission: Submission, change: Change, reason: str
) -> tuple[Change | None, list[Clash]]:
    """Like `revert`, but what has been changed since stays and is named, and the rest is taken back."""
    said = _("Reverts change %(version)d.") % {"version": change.version}
    with writing(user, submission, Change.Route.REVERT, reason=f"{said} {reason}") as edit:
        obstacles = _setting_obstacles(edit, change)
        remaining = copy(change)
        blocked = {obstacle.column for obstacle in obstacles}
        remaining.settings = {key: both for key, both in change.settings.items() if key not in blocked}
        set_by_colleagues = _set_by_colleagues(change)
        pairs = []
        rows = [_in_present_row(submission, logged) for logged in change.rows.order_by("position")]
        for logged, row in _with_present_rows(edit, rows):
            in_the_way = [*_obstacles(logged, row), *_entered_again(logged, row, set_by_colleagues)]
            obstacles += in_the_way
            if rest := _without(logged, row, in_the_way):
                pairs.append((rest, row))
        clashes = [_clash(edit.submission, change, obstacle) for obstacle in obstacles[:MOST_CLASHES]]
        _restore_or_refuse(edit, remaining, pairs)
    return edit.change, clashes


def _with_present_rows(edit: Edit, rows: list[RowChange]) -> list[_Pair]:
    only = all(logged.action == RowChange.Action.CHANGED for logged in rows)
    present = {
        name: edit.existing(name, [logged.uid for logged in rows if logged.worksheet == name], only=only)
        for name in {logged.worksheet for logged in rows}
    }
    return [(logged, present[logged.worksheet].get(logged.uid)) for logged in rows]


def _in_present_row(submission: Submission, logged: RowChange) -> RowChange:
    """A matrix cell's row goes with its last figure, and comes back under a new uid with any year's next."""
    if logged.worksheet == LAND_MATRIX and logged.action == RowChange.Action.DELETED:
        holders = submission.entries.filter(worksheet=LAND_MATRIX, identity=identity_of(logged.keys))
        logged.uid = holders.values_list("uid", flat=True).first() or logged.uid
    return logged


def _set_by_colleagues(change: Change) -> set[tuple[str, str, str]]:
    """The uid, column and slot of each cell that others have set since, and have not taken back."""
    later = Change.objects.filter(submission=change.submission_id, version__gt=change.version, undone=None)
    standing = later.exclude(user=change.user_id).exclude(made_by_undo__redo=False)
    rows = RowChange.objects.filter(change__in=standing, uid__in=change.rows.values("uid"))
    return {(logged.uid, cell[0], cell[1]) for logged in rows for cell in changed_cells(logged)}


def _entered_again(
    logged: RowChange, row: Row | None, set_by_colleagues: set[tuple[str, str, str]]
) -> Iterator[_Obstacle]:
    """A colleague's entry is theirs even where it equals the one that the change made."""
    for column, slot, old, new in changed_cells(logged) if set_by_colleagues else ():
        if (
            row
            and (row.uid, column, slot) in set_by_colleagues
            and row.cells.get(column, {}).get(slot) == new
        ):
            yield _Obstacle(logged, column, slot, new, old)


def _without(logged: RowChange, row: Row | None, obstacles: list[_Obstacle]) -> RowChange | None:
    """The part of a row's change that is clear of these obstacles."""
    if not obstacles:
        return logged
    blocked = {(obstacle.column, obstacle.slot) for obstacle in obstacles}
    added, renamed = logged.action == RowChange.Action.ADDED, ("", "") in blocked
    if row is None or (added and renamed):
        return None
    fields = WORKSHEETS[logged.worksheet].fields

    def stays(column: str, slot: str, cell: object) -> bool:
        # A row in which a colleague now works keeps its links and selectors, and stays confidential.
        # A figure keeps its mark.
        describes_row = column == CONFIDENTIAL.key or (
            slot == ALL and (cell == LINKED_WORD or not isinstance(fields.get(column), Numeric))
        )
        figure = column.removeprefix(PREFIX).removesuffix("_basis") if column.startswith(PREFIX) else column
        return (figure, slot) in blocked or (added and describes_row)

    def rest_of(side: dict[str, Any]) -> dict[str, Any]:
        cells = {
            column: {slot: cell for slot, cell in dated.items() if not stays(column, slot, cell)}
            for column, dated in side.get("cells", {}).items()
        }
        keys = {"keys": side["keys"]} if "keys" in side and not (added or renamed) else {}
        return {
            "cells": cells,
            "slots": [s for s in side.get("slots", ()) if not (added and s == ALL)],
            **keys,
        }

    rest = copy(logged)
    rest.action = RowChange.Action.CHANGED
    rest.before, rest.after = rest_of(logged.before), rest_of(logged.after)
    return rest


def _setting_obstacles(edit: Edit, change: Change) -> list[_Obstacle]:
    now = edit.settings.as_dict() | {"years": list(edit.settings.years), "previous": edit.previous_id}
    return [
        _Obstacle(None, key, "", now.get(key), old)
        for key, (old, new) in change.settings.items()
        if now.get(key) not in (old, new)
    ]


def _obstacles(logged: RowChange, row: Row | None) -> Iterator[_Obstacle]:
    old_keys = logged.before.get("keys")
    if row is None:
        if logged.action == RowChange.Action.CHANGED:
            yield _Obstacle(logged, "", "", None, row_label(logged.worksheet, old_keys or logged.keys))
        return
    if (old_keys or "keys" in logged.after) and row.keys not in (old_keys, logged.after.get("keys")):
        restored = row_label(logged.worksheet, old_keys) if old_keys else None
        yield _Obstacle(logged, "", "", row_label(logged.worksheet, row.keys), restored)
    for column, slot, old, new in changed_cells(logged):
        if (now := row.cells.get(column, {}).get(slot)) not in (old, new):
            yield _Obstacle(logged, column, slot, now, old)
    if logged.action == RowChange.Action.ADDED:
        # The row would go, and with it whatever has been entered in it since.
        for column, dated in row.cells.items():
            for slot in sorted_slots(dated.keys() - logged.after["cells"].get(column, {}).keys()):
                yield _Obstacle(logged, column, slot, dated[slot], None)


def _clash(submission: Submission, change: Change, obstacle: _Obstacle) -> Clash:
    logged, column, slot = obstacle.logged, obstacle.column, obstacle.slot
    place: dict[str, Any] = {"column": column, "slot": slot}
    if logged is None:
        what, last = column, submission.changes.filter(settings__has_key=column).first()
    else:
        place |= {"worksheet": logged.worksheet, "uid": logged.uid, "keys": logged.keys}
        label, wanted = row_label(logged.worksheet, logged.keys), Filter(row=logged.uid)
        if column:
            found = last_change(submission, Filter(logged.worksheet, logged.uid, column, slot))
            what, last = f"{column} ({label}, {slot})", found[0] if found else None
        else:
            newest = rows_of(submission, wanted).exclude(former_identity="").last()
            what, last = _("the row %(row)s") % {"row": label}, newest.change if newest else None
    last = last or change
    said = _("%(user)s has since changed %(what)s to %(now)s; reverting would make it %(restored)s.")
    values = {"now": described_cell(obstacle.now), "restored": described_cell(obstacle.restored)}
    message = said % {"user": last.user.username, "what": what, **values}
    return Clash(message, obstacle.now, obstacle.restored, last.user.username, last.at, last.version, **place)


def _restore_or_refuse(edit: Edit, change: Change, pairs: list[_Pair]) -> None:
    try:
        _restore(edit, change, pairs)
    except InputError as error:
        said = _("This change no longer fits the submission, so nothing was reverted. %(why)s")
        raise Conflict(said % {"why": error.faults[0].message}) from None


def _restore(edit: Edit, change: Change, pairs: list[_Pair]) -> None:
    """Years return before the rows that need them, and rows go before others take their keys."""
    settings = {key: old for key, (old, _new) in change.settings.items()}
    if "previous" in settings:
        edit.change_previous(settings.pop("previous"))
    if "years" in settings:
        edit.add_years(set(settings["years"]) - set(edit.settings.years))
    for logged, row in pairs:
        if row and logged.action == RowChange.Action.ADDED:
            edit.delete_row(logged.worksheet, row.uid)
    changed = [(logged, row) for logged, row in pairs if row and logged.action != RowChange.Action.ADDED]
    renamed = [logged for logged, _row in changed if "keys" in logged.before]
    for name in change.counts:
        edit.restore_keys(name, {one.uid: one.before["keys"] for one in renamed if one.worksheet == name})
    for logged, row in changed:
        if any(side.get("cells") or side.get("slots") for side in (logged.before, logged.after)):
            edit.put_row(logged.worksheet, _as_before(logged, row))
    for logged, row in pairs:
        if row is None and logged.action == RowChange.Action.DELETED:
            edit.add_row(logged.worksheet, Row(**logged.before, uid=logged.uid), logged.position)
    if settings:
        edit.change_settings(settings)


def _as_before(logged: RowChange, row: Row) -> Row:
    """A line that the change added stays if something else has been entered in it since."""
    for column, slot, old, _new in changed_cells(logged):
        put_cell(row, column, slot, old)
    filled = {slot for dated in row.cells.values() for slot in dated}
    kept = [slot for slot in row.slots if slot in filled or slot not in logged.after.get("slots", ())]
    row.slots = sorted_slots([*kept, *logged.before.get("slots", ())]) or row.slots
    row.keys = logged.before.get("keys", row.keys)
    return row
