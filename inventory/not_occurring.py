"""Saying once that a source does not occur. It is stored as NO in the worksheets, for all years."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from inventory.editing import Edit
from inventory.results import load_totals
from worksheets.annotations import NOTE
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError, in_column
from worksheets.herds import MANURE_SYSTEMS, POPULATIONS
from worksheets.rows.sources import SOURCES, Absence, Source
from worksheets.years import ALL

_NO = "NO"


def declare(edit: Edit, names: Iterable[str], explanation: str) -> None:
    """Raises InputError for a source that has other entries, since nothing is overwritten."""
    with in_column("explanation"):
        note = NOTE.parse(explanation)
    if not note:
        message = _("Say why it does not occur. The tables print this explanation.")
        raise InputError(Fault(message, column="explanation"))
    facts = load_totals(edit.submission)
    for source in (SOURCES[name] for name in names):
        entered = (
            cell
            for absence, row in _rows_of(edit, source.absences)
            for column in _activity_of(absence)
            for cell in row.cells.get(column, {}).values()
        )
        reported = source.facts_in(facts).values
        if any(cell != _NO for cell in entered) or (reported.is_filled & ~reported.is_nothing).any():
            message = _(
                "%(source)s already has entries. Delete them first, or enter NO in %(worksheet)s for the "
                "years without it."
            )
            named = {"source": source.label, "worksheet": source.worksheet}
            raise InputError(Fault(message % named, column="sources"))
        absences = [*source.absences]
        # Without automatic rows, a species that has no row of manure would have no key for its N2O.
        if not edit.settings.automatic_rows and not any(_rows_of(edit, _manure_of(source))):
            absences += _manure_of(source, system="solid-storage")
        for absence in absences:
            cells = {"year": ALL, NOTE.key: note, **dict.fromkeys(absence.columns, _NO)}
            edit.upsert(absence.worksheet, [{**keys, **cells} for keys in absence.rows])


def withdraw(edit: Edit, names: Iterable[str]) -> None:
    """Takes out the NO for all years with its note, and the rows that then hold nothing."""
    for source in (SOURCES[name] for name in names):
        for absence, row in list(_rows_of(edit, [*source.absences, *_manure_of(source)])):
            keyed = [column for column in absence.columns if row.cells.get(column, {}).get(ALL) == _NO]
            if not keyed:
                continue
            edit.upsert(
                absence.worksheet, [{"uid": row.uid, "year": ALL, **dict.fromkeys([*keyed, NOTE.key])}]
            )
            # A species keeps its row, in which its number can then be typed.
            if absence.worksheet != POPULATIONS and not edit.row(absence.worksheet, row.uid).cells:
                edit.delete_row(absence.worksheet, row.uid)


def _manure_of(source: Source, **keys: str) -> list[Absence]:
    if source.worksheet != POPULATIONS:
        return []
    return [Absence(MANURE_SYSTEMS, ["N"], [{**source.absences[0].rows[0], **keys}])]


def _activity_of(absence: Absence) -> list[str]:
    """A mass that is burned stands for the area."""
    return [*absence.columns, "M_burned"]


def _rows_of(edit: Edit, absences: Iterable[Absence]) -> Iterator[tuple[Absence, Row]]:
    for absence in absences:
        entries = edit.submission.entries.filter(worksheet=absence.worksheet).values_list("uid", "keys")
        uids = [uid for uid, keys in entries if absence.has(keys)]
        yield from ((absence, row) for row in edit.existing(absence.worksheet, uids).values())
