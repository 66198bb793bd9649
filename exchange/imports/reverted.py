"""Tells from the change log whether an import has been taken back."""

from collections.abc import Iterable, Iterator
from typing import Any

from inventory.differences import changed_cells
from inventory.models import Change, RowChange


def reverted_by(change: Change) -> tuple[Change, bool] | None:
    """The last revert that took some of it back, and whether all of it is now taken back."""
    reverts = Change.objects.filter(
        submission=change.submission_id, version__gt=change.version, route=Change.Route.REVERT
    )
    if not reverts.exists():
        return None
    made = dict(_steps(change, change.rows.all()))
    taken_back: dict[tuple[str, ...], Change] = {}
    for revert in reverts.select_related("user").order_by("version"):
        for place, (old, new) in _steps(revert, revert.rows.filter(uid__in=change.rows.values("uid"))):
            if made.get(place) == (new, old):
                taken_back[place] = revert
            elif made.get(place) == (old, new):
                taken_back.pop(place, None)
    if not taken_back:
        return None
    return max(taken_back.values(), key=lambda revert: revert.version), len(taken_back) == len(made)


def _steps(change: Change, rows: Iterable[RowChange]) -> Iterator[tuple[tuple[str, ...], tuple[Any, Any]]]:
    """Each setting, row name and cell that it changed, with the old and new value."""
    for key, (old, new) in change.settings.items():
        yield (key,), (old, new)
    for logged in rows:
        if (keys := (logged.before.get("keys"), logged.after.get("keys"))) != (None, None):
            yield (logged.worksheet, logged.uid), keys
        for column, slot, old, new in changed_cells(logged):
            yield (logged.worksheet, logged.uid, column, slot), (old, new)
