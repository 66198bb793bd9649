"""One series of a submission, and the change that fills its gaps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

from django.utils.translation import gettext as _

from inventory.differences import changed_cells, copied, described_cell, put_cell
from inventory.editing import get_worksheet
from inventory.entries import load_rows
from inventory.grid.rows import has_column, held, in_grid, throughout, varies
from inventory.models import AnyUser, Change, RowChange, Submission, identity_of
from inventory.refusals import Clash, Conflict
from inventory.writing import writing
from worksheets.columns import Cell, Numeric
from worksheets.dataset import Row
from worksheets.faults import CellError, Fault, InputError, in_column, quoted
from worksheets.marks import METHODS, METHODS_WITH_REFERENCE, PREFIX, Basis, basis_key, method_of
from worksheets.splicing import TREND_YEARS, Splice, splice
from worksheets.stale_fills import StaleFill, entries_of, finder_in_rows, numbers_in, stale_fills_in_row
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, EARLIEST, LATEST, sorted_slots, year_ranges


@dataclass(frozen=True)
class Wanted:
    method: str
    first_year: int | None = None
    last_year: int | None = None
    trend_years: int = TREND_YEARS
    reference: Mapping[int, float] | None = None
    #: In place of `reference`: the uid and column of a series in the same worksheet.
    source: tuple[str, str] | None = None


@dataclass
class Series:
    worksheet: Worksheet
    row: Row
    column: Numeric
    years: list[int]

    @property
    def entered(self) -> dict[int, float | str]:
        """What people entered. A figure that filled a gap is no evidence, and may be filled anew."""
        cells = {year: held(self.row, self.column.key, str(year)) for year in self.years}
        return {year: cell for year, cell in cells.items() if cell is not None and year not in self.marked}

    @property
    def marked(self) -> dict[int, float | str]:
        cells = self.row.cells.get(self.column.key, {})
        slots = (slot for slot in cells if slot != ALL and method_of(self.row.cells, self.column.key, slot))
        return {int(slot): cells[slot] for slot in slots}

    def spliced(self, wanted: Wanted) -> Splice:
        """Raises InputError."""
        first, last = wanted.first_year or self.years[0], wanted.last_year or self.years[-1]
        if first > last:
            raise InputError(Fault(_("first_year is after last_year. Swap them."), column="first_year"))
        years = [year for year in self.years if first <= year <= last]
        return splice(
            wanted.method,
            self.entered,
            years,
            self.column.bounds,
            reference=wanted.reference,
            trend_years=wanted.trend_years,
        )

    def filled_row(self, figures: Mapping[int, float], method: str, basis: Basis | None = None) -> Row:
        row, key = copied(self.row), self.column.key
        # A new line takes the row's climate and the like along, or it would get other defaults.
        details = [*self.worksheet.selectors, *self.worksheet.texts, self.worksheet.fields["confidential"]]
        constant = {c.key: throughout(row, c.key) for c in details if not varies(row, c.key)}
        for year, figure in figures.items():
            slot = str(year)
            for name, cell in constant.items() if {slot, ALL}.isdisjoint(row.slots) else ():
                put_cell(row, name, slot, cell)
            put_cell(row, key, slot, figure)
            put_cell(row, PREFIX + key, slot, method)
            put_cell(row, basis_key(key), slot, (basis and basis.text) or None)
        row.slots = sorted_slots([*row.slots, *map(str, figures)])
        return row


def series_of(submission: Submission, worksheet: str, uid: str, column: str) -> Series:
    """Raises InputError or Http404."""
    declared = get_worksheet(worksheet)
    entry = submission.entries.filter(worksheet=worksheet, uid=uid).first() if uid.isalnum() else None
    if entry is None:
        said = _("No row has the uid %(uid)s. Load the worksheet again.") % {"uid": quoted(uid)}
        raise InputError(Fault(said, column="uid"))
    row = entry.row()
    with in_column("column"):
        found = declared.find(column)
        if not (
            isinstance(found, Numeric)
            and found.enterable
            and in_grid(declared)
            and has_column(found, row.keys)
        ):
            raise CellError(_("%(column)s takes no yearly figures in this row.") % {"column": found.key})
    years = list(submission.years)
    if declared.history:
        years[:0] = range(min([years[0], *(int(slot) for slot in row.slots if slot != ALL)]), years[0])
    return Series(declared, row, found, years)


def stale_fills_of(submission: Submission, worksheet: Worksheet) -> Iterator[tuple[Row, Numeric, StaleFill]]:
    rows = load_rows(submission, worksheet.id) if in_grid(worksheet) else []
    find_series = finder_in_rows(rows, submission.years)
    for row, column in product(rows, worksheet.inputs):
        for fill in stale_fills_in_row(row, column, submission.years, find_series):
            yield from ((row, column, run) for run in fill.runs())


def wanted_again(submission: Submission, worksheet: Worksheet, fill: StaleFill) -> Wanted:
    """The fill that brings these cells up to date."""
    basis = fill.basis
    wanted = Wanted(fill.method, min(fill.figures), max(fill.figures), basis.trend_years or TREND_YEARS)
    if not basis.source_column:
        return replace(wanted, reference=basis.reference)
    entry = submission.entries.filter(worksheet=worksheet.id, identity=identity_of(basis.source_keys)).first()
    return replace(wanted, source=(entry.uid, basis.source_column)) if entry else wanted


def with_basis(submission: Submission, series: Series, wanted: Wanted) -> tuple[Wanted, Basis]:
    """What is wanted, with the figures of its source; and the basis for its marks. Raises InputError."""
    if wanted.method not in METHODS_WITH_REFERENCE:
        return wanted, Basis(wanted.trend_years if wanted.method == "extrapolation" else 0)
    if not wanted.source:
        known = {
            year: figure for year, figure in (wanted.reference or {}).items() if EARLIEST <= year <= LATEST
        }
        return wanted, Basis(reference=known)
    source = series_of(submission, series.worksheet.id, *wanted.source)
    if (source.row.uid, source.column) == (series.row.uid, series.column):
        raise InputError(
            Fault(_("A series cannot be filled from itself. Choose another."), column="source_uid")
        )
    figures = numbers_in(entries_of(source.row, source.column.key, series.years))
    keys = {name: key for name, key in source.row.keys.items() if key}
    return replace(wanted, reference=figures), Basis(0, figures, keys, source.column.key)


def fill_gaps(
    user: AnyUser, submission: Submission, route: str, shown: Series, wanted: Wanted, base_version: int | None
) -> Splice:
    """As one change, from the series as it stands under the lock. Raises what `writing` raises.

    `base_version` is that of the preview: any later change to what the fill reads is a Conflict.
    """
    reason = _reason(shown, with_basis(submission, shown, wanted)[0])
    with writing(user, submission, route, reason=reason, base_version=base_version) as edit:
        series = series_of(edit.submission, shown.worksheet.id, shown.row.uid, shown.column.key)
        wanted, basis = with_basis(edit.submission, series, wanted)
        if base_version is not None:
            _refuse_outdated_preview(edit.submission, series, wanted, basis, base_version)
        result = series.spliced(wanted)
        edit.sets_marks = True
        edit.put_row(series.worksheet.id, series.filled_row(result.filled, wanted.method, basis))
    return result


def _refuse_outdated_preview(
    submission: Submission, series: Series, wanted: Wanted, basis: Basis, base_version: int
) -> None:
    since = Change.objects.filter(submission=submission, version__gt=base_version)
    if change := since.filter(settings__has_key="years").first():
        message = _("%(user)s changed the years after this fill was previewed. Nothing was filled.")
        raise Conflict(message % {"user": change.user.username})
    read = {(series.row.uid, series.column.key), (series.row.uid, PREFIX + series.column.key)}
    if wanted.source and basis.source_column:
        read.add((wanted.source[0], basis.source_column))
    history = RowChange.objects.filter(
        change__in=since, worksheet=series.worksheet.id, uid__in=[uid for uid, _column in read]
    )
    clashes = [
        _clash(logged, column, slot, new)
        for logged in history.select_related("change__user").order_by("-pk")
        for column, slot, _old, new in changed_cells(logged)
        if (logged.uid, column) in read
    ]
    if clashes:
        raise Conflict(_("%(what)s Nothing was filled.") % {"what": clashes[0].message}, clashes)


def _clash(logged: RowChange, column: str, slot: str, cell: Cell) -> Clash:
    change = logged.change
    message = _(
        "%(user)s changed %(column)s (%(row)s, %(year)s) to %(cell)s after this fill was previewed."
    ) % {
        "user": change.user.username,
        "column": column,
        "row": get_worksheet(logged.worksheet).row_label(logged.keys),
        "year": slot,
        "cell": described_cell(cell),
    }
    place = (logged.worksheet, logged.uid, logged.keys, column, slot)
    return Clash(message, cell, None, change.user.username, change.at, change.version, *place)


def _reason(series: Series, wanted: Wanted) -> str:
    """It keeps the second series, so that a reviewer can repeat the calculation."""
    reason = _("Gaps of %(column)s filled: %(method)s") % {
        "column": series.column.key,
        "method": METHODS[wanted.method],
    }
    if wanted.method == "extrapolation":
        nearest = _("%(count)d nearest figures") % {"count": wanted.trend_years}
        return f"{reason} ({nearest})"
    if wanted.method == "interpolation" or not wanted.reference:
        return reason
    figures = "; ".join(f"{year}: {figure:.10g}" for year, figure in sorted(wanted.reference.items()))
    return f"{reason} ({figures if len(figures) < 1800 else year_ranges(wanted.reference)})"
