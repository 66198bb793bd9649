"""The table `ledger`: how much of each area, herd and amount of nitrogen has reached a total."""

from dataclasses import replace
from typing import Final

import numpy as np

from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Content, Figure, sum_of_rows
from reporting.tables.selection import Selection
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
_POOLS_OF_FACTS: Final = {
    "biomass": ("biomass", "biomass-gains", "biomass-losses"),
    "dead-wood": ("dead-wood", "dom"),
    "litter": ("litter", "dom"),
    "mineral": ("mineral", "soils"),
    "organic": ("organic",),
}


def _takers(context: Context, account: Account) -> Selection:
    """The facts of the rows that take a line's amount on, where they may have an amount of their own."""
    facts = context.facts.under(account.category).where(gas=account.dims["gas"])
    if account.kind in ("land", "type-change", "wildfire"):
        return facts.where(pool=_POOLS_OF_FACTS[account.aspect])
    return facts.where(**{name: key for name, key in account.dims.items() if name in ("input", "pathway")})


def _cells(context: Context, account: Account) -> dict[str, Content]:
    used, confidential = account.total("entered") > 0, account.confidential
    figures: dict[str, Figure] = {}
    for name in COLUMNS:
        rows = account.rows(name)[:_MOST_ROWS]
        figures[name] = sum_of_rows(
            Values.numbers(account.by_row[name]).only(used),
            confidential,
            rows=tuple((result.worksheet.id, result.uids[row]) for result, row in rows),
        )
    # One column is the sum of the others, so none may be shown beside one that confidential rows alone make.
    hidden = np.zeros(len(used), bool)
    for figure in figures.values():
        if figure.secret is not None:
            hidden |= figure.secret & (figure.values.amounts != 0)
    if context.confidential is not None and (secret := _takers(context, account).sum().secret) is not None:
        hidden |= secret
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
