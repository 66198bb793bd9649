"""The one write path. The grid, the pages, the API and imports all change a submission through `writing`."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from inventory.access import require_role
from inventory.conflicts import refuse_overwriting
from inventory.differences import cell_count
from inventory.editing import Edit
from inventory.inserting import insert
from inventory.models import AnyUser, Change, InventoryYear, Job, Role, RowChange, Submission
from inventory.recalculation import queue_calculation
from inventory.refusals import Frozen
from inventory.sizes import checked_sizes, store_sizes
from worksheets.columns import Text
from worksheets.faults import Fault, InputError, in_column
from worksheets.settings import Settings

_REASON = Text("reason", "", longest=2000, multiline=True)
_LOGGED = [field.name for field in RowChange._meta.concrete_fields if field.name not in ("id", "change")]


@contextmanager
def writing(
    user: AnyUser,
    submission: Submission,
    route: str,
    *,
    reason: str = "",
    base_version: int | None = None,
    seen: Collection[int] = (),
    job: Job | None = None,
) -> Iterator[Edit]:
    """All operations on the Edit become one change, or none if anything is raised or nothing differs.

    With `base_version`, changing a value that was set after that version is a Conflict, except where it was
    set by one of the versions in `seen`: the writer's own, or others that it has since been shown.
    Afterwards `submission` is up to date. Raises InputError, Conflict, PermissionDenied or Http404.
    """
    require_role(user, submission.country_id, Role.COMPILER)
    with in_column("reason"):
        reason = _REASON.parse(reason) or ""
    with transaction.atomic():
        current = locked(submission.pk)
        if current.frozen:
            raise Frozen
        if base_version is not None and not 0 <= base_version <= current.version:
            said = _("This submission is at version %(version)d. Give the version that you loaded.")
            raise InputError(Fault(said % {"version": current.version}, column="base_version"))
        edit = Edit(current)
        edit.sets_marks = edit.restores = route == Change.Route.REVERT
        yield edit
        for copy in () if edit.sets_marks else edit.copies.values():
            copy.unmark_overtyped()
            copy.keep_replaced_confidential()
        rows, settings = edit.settled_differences(), _differing(current.settings, edit.settings)
        if edit.previous_id != current.previous_id:
            settings["previous"] = [current.previous_id, edit.previous_id]
        if rows or settings:
            if base_version is not None and base_version < current.version:
                refuse_overwriting(current, rows, settings, base_version, seen)
            sizes = checked_sizes(edit, rows)
            edit.change = Change(user_id=user.pk, route=route, reason=reason, settings=settings, job=job)
            _save(edit, edit.change, rows)
            store_sizes(current, sizes)
    for field in Submission._meta.concrete_fields:
        setattr(submission, field.attname, getattr(current, field.attname))


def locked(pk: int) -> Submission:
    """The submission, which no one else can change until the transaction ends. Raises Http404."""
    submission = Submission.objects.select_for_update(no_key=True).filter(pk=pk).first()
    if submission is None:
        raise Http404(_("This submission has been deleted."))
    return submission


def store_years(submission: Submission) -> None:
    years = submission.years
    submission.inventory_years.exclude(year__in=years).delete()
    records = [InventoryYear(submission=submission, year=year) for year in years]
    InventoryYear.objects.bulk_create(records, ignore_conflicts=True)


def _differing(old: Settings, new: Settings) -> dict[str, list[Any]]:
    before, after = (settings.as_dict() | {"years": list(settings.years)} for settings in (old, new))
    keys = (key for key in before | after if key not in ("first_year", "last_year"))
    return {key: [before.get(key), after.get(key)] for key in keys if before.get(key) != after.get(key)}


def _save(edit: Edit, change: Change, rows: list[RowChange]) -> None:
    submission = edit.submission
    submission.version += 1
    submission.changed_at = timezone.now()
    for name, copy in edit.copies.items():
        if own := [row for row in rows if row.worksheet == name]:
            copy.save([row.uid for row in own])
            submission.worksheet_versions[name] = submission.version
            change.counts[name] = {"rows": len(own), "cells": sum(map(cell_count, own))}
    if change.settings:
        submission.stored_settings, submission.name = edit.settings.as_dict(), edit.settings.name
        submission.previous_id = edit.previous_id
        submission.settings_version = submission.version
        store_years(submission)
    submission.save()

    change.submission, change.version, change.at = submission, submission.version, submission.changed_at
    change.save()
    logged = attrgetter(*_LOGGED)
    insert(RowChange, ("change", *_LOGGED), ((change.pk, *logged(row)) for row in rows))
    queue_calculation(submission)
