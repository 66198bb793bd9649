"""The table `ledger`: how much of each area, herd and amount of nitrogen has reached a total."""

from dataclasses import replace
from typing import Final

import numpy as np

from reporting.tables.behind import row_reference
from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Content, Figure, secret_years, sum_of_rows
from worksheets.i18n import gettext_lazy as _
from worksheets.ledger.accounts import COLUMNS, Account
from worksheets.ledger.books import ledger_of
from worksheets.ledger.wording import label_of
from worksheets.values import Values

HEADS: Final = {
    "entered": _("Entered"),
    "estimated": _("Estimated"),
    "keyed": _("Keyed"),
    "unaccounted": _("Unaccounted"),
}
#: A figure leads to its largest rows. A frozen table would otherwise list each stratum twenty times.
_MOST_ROWS: Final = 200


def _cells(context: Context, account: Account) -> dict[str, Content]:
    used, confidential = account.total("entered") > 0, account.confidential
    figures: dict[str, Figure] = {}
    for name in COLUMNS:
        rows = account.rows(name)[:_MOST_ROWS]
        figures[name] = sum_of_rows(
            Values.numbers(account.by_row[name]).only(used),
            confidential,
            rows=tuple((result.worksheet.id, row_reference(result, row)) for result, row in rows),
        )
    # One column is the sum of the others, so none may be shown beside one that confidential rows alone make.
    hidden = np.zeros(len(used), bool)
    for figure in figures.values():
        if figure.secret is not None:
            hidden |= figure.secret & (figure.values.amounts != 0)
    if context.confidential is not None:  # the rows that take the amount on may have typed their own
        takers = account.takers(context.series)
        hidden |= secret_years(context.series.values[takers], context.confidential[takers])
    if confidential.any() or hidden.any():
        figures = {name: replace(figure, secret=hidden) for name, figure in figures.items()}
    return {"unit": account.unit, **figures}


def _parts(context: Context) -> list[Part]:
    columns = [
        Column("unit", _("Unit")),
        *(Column(name, HEADS[name], marks=[at], decimals=0) for at, name in enumerate(COLUMNS, 1)),
    ]
    lines = [
        Line(account.code, label_of(account), context.nothing, cells=_cells(context, account), optional=True)
        for account in ledger_of(context.results)
    ]
    return [Part(columns, lines, stub=_("Activity data, and where they should arrive"))]


TABLES = [
    Table(
        "ledger",
        _("Ledger"),
        _("Area, animals and nitrogen accounted for"),
        _parts,
        reads=EVERY_WORKSHEET,
        footnotes=(
            _(
                "The area in the land matrix, the animals, or the nitrogen. For a series with no figure in "
                "this year, its figure in the nearest year."
            ),
            _("What rows with a figure take, or a figure entered directly. It includes rounding up to 2%."),
            _("What has a notation key, and the pools that Tier 1 takes to be in balance."),
            _("What has reached no total. It is negative where something counts twice."),
        ),
    )
]
