"""Amounts that are parts of another row's: a territory's of the nation's, and a group's of its herd.

The wider row keeps what its parts leave, so that nothing counts twice.
"""

from collections.abc import Iterator, Mapping
from typing import Final, NamedTuple

import numpy as np

from worksheets.annotations import STRATUM, SUBCATEGORY, TERRITORY
from worksheets.columns import Numeric
from worksheets.engine.inputs import Inputs
from worksheets.implied import ImpliedRow
from worksheets.links import SHARE_TOLERANCE
from worksheets.register import IN_TERRITORY
from worksheets.results import Result
from worksheets.values import LINKED, LINKED_WORD, MISSING, Floats, Indices, Mask, Values, combine
from worksheets.worksheet import key_subsets

#: The reason of a territory's row that a linked national row implies.
BY_TERRITORY: Final = "territory"
#: Published parts are rounded, so they may exceed their total by this share of it.
ROUNDING: Final = 0.005


def territory_rows(inputs: Inputs, rows: Result, upstream: Mapping[str, Result]) -> Iterator[ImpliedRow]:
    """A national row that links an amount stands for each territory that has some of it."""
    if TERRITORY.key not in inputs.keys:
        return
    national = (rows.key(IN_TERRITORY) == "")[:, None] & inputs.present
    for column in inputs.worksheet.inputs:
        if not (column.link and column.is_activity):
            continue
        for feed in column.link.feeds:
            source = upstream.get(feed.worksheet)
            if source is None or IN_TERRITORY not in source.traits or not feed.value.is_activity:
                continue
            flags = inputs.number(column.key).flags
            linked = national & ((flags == LINKED) | ((flags == 0) & column.link.implicit))
            years: dict[tuple[int, str], Mask] = {}
            for row, source_row in np.transpose(feed.pairs(rows, source, across_territories=True)).tolist():
                if territory := source.traits[IN_TERRITORY][source_row]:
                    own = linked[row] & source.present[source_row]
                    years[row, territory] = years.get((row, territory), own) | own
            for (row, territory), own in years.items():
                if own.any():
                    cells = {} if column.link.implicit else {column.key: LINKED_WORD}
                    yield ImpliedRow(rows.keys_of(row) | {TERRITORY.key: territory}, BY_TERRITORY, own, cells)


class Parted(NamedTuple):
    """A column after its parts were taken from their wholes."""

    cells: Values
    #: The figure before, where parts were taken from it. Elsewhere NaN.
    wholes: Floats
    #: The row of whose figure a cell is a share, or -1.
    owners: Indices


def herd_rows(inputs: Inputs, typed: Mask) -> Indices:
    """For each row, the nearest wider one in its territory whose amount is typed in some year; else -1."""
    herds = np.full(len(inputs), -1)
    for dropped in reversed(key_subsets([*inputs.worksheet.subdividing_keys, SUBCATEGORY.key])[1:]):
        wider = inputs.wider_rows(dropped)
        herds = np.where((wider >= 0) & typed[wider].any(1), wider, herds)
    return herds


def total_rows(inputs: Inputs, typed: Mask) -> Indices:
    """For a territory's row, the nearest national one whose amount is typed in some year; else -1.

    Territories may give more detail than the nation: ewes and rams, where it has only sheep.
    """
    totals = np.full(len(inputs), -1)
    if TERRITORY.key not in inputs.keys or not (named := inputs.keys[TERRITORY.key] != "").any():
        return totals
    details = (*inputs.worksheet.subdividing_keys, SUBCATEGORY.key, STRATUM.key)
    used = [name for name in details if name in inputs.keys and any(inputs.keys[name][named])]
    for dropped in reversed(key_subsets(used) if typed[~named].any() else []):
        wider = inputs.wider_rows([TERRITORY.key, *dropped])
        totals = np.where(named & (wider >= 0) & typed[wider].any(1), wider, totals)
    return totals


def parted(
    inputs: Inputs, column: Numeric, cells: Values, typed: Mask, shares: Values | None
) -> Parted | None:
    """None if no row is a part of another. With `shares`, an empty cell is that share of the wider row's."""
    nations = total_rows(inputs, typed)
    if not (nations >= 0).any() and (shares is None or not shares.is_filled.any()):
        return None
    wholes, owners = np.full(cells.shape, np.nan), np.full(cells.shape, -1)

    def deduct(parts: Values, wider: Indices, totals: Mask, tolerance: float) -> Values:
        summed = parts[wider >= 0].total_by(wider[wider >= 0], len(wider))
        reduced = totals & cells.is_number & summed.is_number
        np.copyto(wholes, cells.amounts, where=reduced & np.isnan(wholes))
        left = cells.amounts - summed.amounts
        if column.bounds.low < 0:
            return Values.numbers(left).where(reduced, cells)
        exceeded = left < -tolerance * wholes
        return MISSING.where(exceeded, Values.numbers(np.maximum(left, 0))).where(reduced, cells)

    cells = deduct(cells, nations, typed, ROUNDING)
    if shares is not None:
        herds = herd_rows(inputs, typed)
        split = shares.is_filled & ~cells.is_filled & (herds >= 0)[:, None] & cells.is_filled[herds]
        groups = combine(np.multiply, cells[herds], shares).only(split)
        owners = np.where(split, herds[:, None], -1)
        # The herd's own total is the one to exceed, not the nation's from which it was reduced.
        national, wholes = wholes, np.full(cells.shape, np.nan)
        cells = groups.where(split, deduct(groups, herds, np.ones(cells.shape, bool), SHARE_TOLERANCE - 1))
        wholes = np.where(np.isnan(national), wholes, national)
        no_herd = ~np.isin(np.arange(len(herds)), herds)[:, None]
        cells = deduct(groups, inputs.national_rows, typed & no_herd, ROUNDING)
    return Parted(cells, wholes, owners)
