"""Results as lines, which the command line prints and the API serves, so that the two cannot differ."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from worksheets.columns import Cell
from worksheets.results import Result
from worksheets.totals import Totals
from worksheets.values import plain_text
from worksheets.worksheet import Worksheet

Listing = tuple[list[str], Iterable[Sequence[Cell]]]


def totals_listing(totals: Totals) -> Listing:
    """If any total is incomplete, a last column `incomplete` marks each one that is."""
    marked = bool(totals.values.is_incomplete.any())
    lines = (
        (year, category, gas, value.plain, *(["yes" if value.incomplete else None] * marked))
        for year, category, gas, value in totals.lines()
    )
    return ["year", "category", "gas", "value", *["incomplete"] * marked], lines


def worksheet_listing(result: Result) -> Listing:
    """Keys, inputs as used and derived columns. A cell that is only partly known is `incomplete`."""
    # A frozen result lacks the columns that its worksheet has gained since.
    names = [
        column.key
        for column in result.worksheet.columns
        if column.key in result.values.keys() - result.gained
    ]
    years, rows = np.nonzero(result.present.T)
    keys = [key.key for key in result.worksheet.listed_keys(lambda name: any(result.keys[name]))]
    columns = [
        np.array(result.years)[years].tolist(),
        *(result.keys[k][rows] for k in keys),
    ]
    for name in names:
        cells = result.shown(name)[rows, years]
        columns.append(np.where(cells.is_incomplete, "incomplete", cells.plain()))
    return ["year", *keys, *names], zip(*columns, strict=True)


def empty_listing(worksheet: Worksheet) -> Listing:
    """The header of `worksheet_listing`, for a worksheet without rows."""
    return ["year", *(key.key for key in worksheet.listed_keys()), *(c.key for c in worksheet.columns)], []


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. `unguarded` undoes it."""
    return f"'{text}" if text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r")) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text) != text else text


def csv_text(header: Sequence[str], lines: Iterable[Sequence[Cell]]) -> str:
    """UTF-8 CSV with a point and full precision."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(guarded, header))
    writer.writerows(map(_cells, lines))
    return out.getvalue()


def _cells(line: Sequence[Cell]) -> list[str]:
    return [guarded(cell) if isinstance(cell, str) else plain_text(cell) for cell in line]
