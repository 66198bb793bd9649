"""An inventory with automatic rows, turned into one that has the same rows as entries."""

from dataclasses import replace

import numpy as np

from worksheets.columns import Activity
from worksheets.dataset import Block, Dataset, Row
from worksheets.results import Origin


def _stored(result, at, row):
    """The row with what its rule supplied: links, shares, keys and selectors."""
    years = [str(year) for year in np.array(result.years)[result.present[at]].tolist()]
    row.slots = list(dict.fromkeys([*row.slots, *years]))
    for column in result.worksheet.inputs:
        origins, cells = result.origins[column.key][at], result.values[column.key]
        for position, year in enumerate(map(str, result.years)):
            if origins[position] == Origin.LINKED and not column.link.implicit:
                row.cells.setdefault(column.key, {})[year] = "linked"
            elif origins[position] == Origin.DERIVED and (
                isinstance(column, Activity) or column.key in ("share", "MS")
            ):
                row.cells.setdefault(column.key, {})[year] = cells.at(at, position).plain
    for name in result.texts.keys() & {"animal", "grass_cover"}:
        if name not in row.cells and (text := result.text(name, at, int(years[-1]))):
            row.cells[name] = dict.fromkeys(years, text)
    return row


def with_stored_rows(dataset, calculation):
    """With the setting off."""
    blocks = dict(dataset.blocks)
    for name, result in calculation.results.items():
        if result.implied.any() and result.worksheet.reports:
            rows = blocks[name].rows() if name in blocks else []
            rows += [Row(result.keys_of(at), uid=result.uids[at]) for at in range(len(rows), len(result))]
            rows = [_stored(result, at, row) if result.implied[at] else row for at, row in enumerate(rows)]
            blocks[name] = Block.from_rows(result.worksheet, rows)
    return Dataset(replace(dataset.settings, automatic_rows=False), blocks)
