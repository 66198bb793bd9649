"""A comparison as lines, which the downloads and the API share."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Final

import xlsxwriter

from reporting.comparison.attribution import PARTS
from reporting.comparison.comparing import Comparison
from reporting.comparison.rows import CellDifference, WorksheetDifference
from review.comparison.requested import Peer
from worksheets.categories import CATEGORIES
from worksheets.faults import InputError
from worksheets.gases import CO2E
from worksheets.i18n import gettext as _
from worksheets.years import year_ranges

Line = Sequence[Any]

TOTALS: Final = (
    *("year", "category", "label", "gas", "previous", "latest", "difference", "percent", "incomplete"),
    *PARTS,
)
CELLS: Final = (
    *("worksheet", "row", "status", "column", "year"),
    *("previous", "latest", "previous_origin", "latest_origin"),
)
FACTORS: Final = (
    *("country", "submission", "year", "category", "gas", "factor", "unit"),
    *("emissions", "activity", "activity_unit", "incomplete"),
)
#: A workbook is written while its reader waits.
MOST_CELLS: Final = 100_000


def total_lines(comparison: Comparison, category: str, year: int | None) -> Iterator[Line]:
    """In Gg. The lines in CO2e have the parts of the difference."""
    attribution = comparison.attribution(category)
    for code, gas, series in comparison.totals(category):
        split = attribution.under(code).T.tolist() if gas == CO2E else None
        for at, each in enumerate(comparison.years):
            figures = series.at(each)
            if year in (None, each) and not figures.difference.empty:
                parts = split[at] if split and figures.difference.number is not None else [None] * len(PARTS)
                yield (
                    *(each, code, str(CATEGORIES[code]), gas, figures.previous.plain, figures.latest.plain),
                    *(figures.difference.plain, figures.percent, figures.difference.incomplete, *parts),
                )


def cell_line(difference: WorksheetDifference, at: int, cell: CellDifference) -> Line:
    label = difference.worksheet.row_label(difference.keys(at))
    return (
        *(difference.worksheet.id, label, difference.status(at), cell.column.key, cell.year),
        *(cell.previous.value, cell.latest.value, cell.previous.origin, cell.latest.origin),
    )


def cell_lines(comparison: Comparison, category: str, year: int | None) -> Iterator[Line]:
    """A renamed row has a line without a column, with its two names."""
    for difference, rows in comparison.differing(category):
        worksheet = difference.worksheet
        for at in rows:
            if difference.status(at) == "renamed":
                old, new = (
                    worksheet.row_label(h.keys(at) or {}) for h in (difference.previous, difference.latest)
                )
                yield worksheet.id, new, "renamed", None, None, old, new, None, None
            yield from (cell_line(difference, at, cell) for cell in difference.cells(at, year))


def factor_lines(found: Iterable[Peer], category: str, year: int | None) -> Iterator[Line]:
    for peer in found:
        for each in (each for each in peer.factors if year in (None, each.year)):
            yield (
                *(peer.submission.country_id, peer.submission.name, each.year, category, each.gas),
                *(each.factor, each.unit, each.emissions, each.activity, each.activity_unit, each.incomplete),
            )


def for_files(lines: Iterable[Line]) -> Iterator[Line]:
    """With `yes` or nothing for true and false, as in the other CSV files."""
    for line in lines:
        yield [("yes" if cell else None) if isinstance(cell, bool) else cell for cell in line]


def comparison_workbook(
    comparison: Comparison, category: str, year: int | None, notes: Iterable[str]
) -> bytes:
    """Raises InputError if too many cells differ."""
    count = sum(difference.count(rows, year) for difference, rows in comparison.differing(category))
    if count > MOST_CELLS:
        said = _("%(count)d cells differ, too many for a workbook. Choose a category or a year, or take CSV.")
        raise InputError(said % {"count": count})
    old, new = comparison.previous.settings, comparison.latest.settings
    about: list[Line] = [
        ("name", old.name, new.name),
        *((key, *map(_setting, pair)) for key, *pair in comparison.settings()),
        (_("Totals are in Gg. CO2e of both is by the GWPs of %(gwp)s.") % {"gwp": comparison.gwp},),
        *((note,) for note in notes),
    ]
    return workbook(
        (_("Categories"), TOTALS, total_lines(comparison, category, year)),
        (_("Cells"), CELLS, cell_lines(comparison, category, year)),
        (_("Submissions"), ("setting", "previous", "latest"), about),
    )


def _setting(value: object) -> object:
    return year_ranges(value) if isinstance(value, list) else value


def workbook(*sheets: tuple[str, Sequence[str], Iterable[Line]]) -> bytes:
    """A name, a header and lines for each sheet. Text is always written as text."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        head = book.add_format({"bold": True, "bg_color": "#DCE9E1"})
        for name, header, lines in sheets:
            sheet, last = book.add_worksheet(name), 0
            sheet.write_row(0, 0, header, head)
            for last, line in enumerate(for_files(lines), 1):
                for at, cell in enumerate(line):
                    if cell is not None:
                        (sheet.write_string if isinstance(cell, str) else sheet.write_number)(last, at, cell)
            for at, key in enumerate(header):
                sheet.set_column(at, at, 44 if key in ("label", "row", "submission", "setting") else 16)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, last, len(header) - 1)
    return out.getvalue()
