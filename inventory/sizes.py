"""Holds a submission to the limits. Its size is kept with it, so that a write measures only its own rows."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Final

from django.utils.translation import gettext as _

from inventory.editing import Edit
from inventory.models import Entry, RowChange, StoredSize, Submission
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError
from worksheets.files.sizes import Size, check_growth, first_excess, size_of_rows

_MANY_ROWS: Final = 400


def sizes_of(submission: Submission) -> dict[str, Size]:
    """By worksheet. Call it under the submission's lock."""
    if stored := StoredSize.objects.filter(submission=submission, version=submission.version).first():
        return {name: Size.from_json(size) for name, size in stored.worksheets.items()}
    entries = Entry.objects.filter(submission=submission)
    return {
        name: size_of_rows(entry.row() for entry in entries.filter(worksheet=name).iterator())
        for name in submission.worksheet_versions
        if name in WORKSHEETS
    }


def store_sizes(submission: Submission, sizes: dict[str, Size]) -> None:
    worksheets = {name: vars(size) for name, size in sizes.items() if size.rows}
    record = StoredSize(submission=submission, version=submission.version, worksheets=worksheets)
    StoredSize.objects.bulk_create(
        [record], update_conflicts=True, unique_fields=["submission"], update_fields=["version", "worksheets"]
    )


def checked_sizes(edit: Edit, rows: Collection[RowChange]) -> dict[str, Size]:
    """The sizes once these changes are saved. Raises InputError if they pass a limit."""
    before = sizes_of(edit.submission)
    after = dict(before)
    for name, copy in edit.copies.items():
        if uids := [row.uid for row in rows if row.worksheet == name]:
            old, new = _to_measure(*copy.before_and_after(uids))
            after[name] = before.get(name, Size()) - size_of_rows(old) + size_of_rows(new)
    automatic_rows = edit.submission.settings.automatic_rows, edit.settings.automatic_rows
    check_growth(before, edit.submission.years, after, edit.settings.years, automatic_rows)
    return after


def refuse_too_many_lines(edit: Edit, name: str, lines: Iterable[Mapping[str, object]]) -> None:
    """Raises InputError if these lines by themselves pass a limit. Reading them all might take a minute.

    What is stored above a limit may be sent again, so that is left to `checked_sizes`.
    """
    worksheet, keys = WORKSHEETS[name], ("uid", *WORKSHEETS[name].key_names)
    not_cells, size, rows = {"year", *keys}, Size(), set()
    columns: set[str] = set()
    for line in lines:
        filled = {column for column, cell in line.items() if cell not in (None, "")}
        if not filled <= not_cells:  # or else it may only clear
            size.lines += 1
            rows.add(str([line.get(key) or "" for key in keys]))
            columns |= filled
    size.rows, size.columns = len(rows), Counter(columns.intersection(worksheet.fields))
    years = edit.settings.years
    if (excess := first_excess({name: size}, years)) and not first_excess(sizes_of(edit.submission), years):
        raise InputError(excess.fault())


def _to_measure(old: list[Row], new: list[Row]) -> tuple[list[Row], list[Row]]:
    """Very many rows are measured without cells that stay. That is exact but for a few packed bytes each."""
    if len(old) <= _MANY_ROWS:
        return old, new
    cells = {row.uid: row.cells for row in old}
    same = {row.uid for row in new if cells.get(row.uid) == row.cells}
    before, after = (
        [replace(row, cells={}) if row.uid in same else row for row in rows] for rows in (old, new)
    )
    return before, after


def require_copyable(source: Submission, sizes: dict[str, Size]) -> None:
    """A frozen submission is copied whatever its size, since there is no other way to correct it."""
    if not source.frozen and (excess := first_excess(sizes, source.years, source.settings.automatic_rows)):
        message = _("This submission is too large to copy. Shrink it first.")
        raise InputError(Fault(f"{message} {excess.fault().message}", excess.worksheet))
