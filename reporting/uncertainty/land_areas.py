"""The uncertainty of the land areas, from `u_area` in the land matrix."""

from dataclasses import replace

import numpy as np

from worksheets.land.layout import Layout, base_class
from worksheets.register import TYPE_CHANGES
from worksheets.results import Result
from worksheets.values import Values


def with_uncertainty(areas: Result, matrix: Result) -> Result:
    """An area has the largest uncertainty among the cells that lead to it. In a year that states none, it
    keeps that of the year before, as land converted then still counts.
    """
    if (stated := matrix.values.get("u_area")) is None:
        return areas
    names = ("land", "from", "subcategory", "from_subcategory", "stratum")
    rows = {case: row for row, case in enumerate(zip(*(areas.keys[name] for name in names), strict=True))}
    percent = np.full((len(areas), len(matrix.years)), np.nan)
    for cell, converts in enumerate(Layout.of(matrix.keys).converts.tolist()):
        keys = matrix.keys_of(cell)
        origin = base_class(keys["from"]) if converts else ""
        part = keys["from_subcategory"] if converts or areas.worksheet.id == TYPE_CHANGES else ""
        if (row := rows.get((keys["to"], origin, keys["to_subcategory"], part, keys["stratum"]))) is not None:
            np.fmax(percent[row], stated.amounts[cell], percent[row], where=stated[cell].is_number)
    latest = np.maximum.accumulate(~np.isnan(percent) * np.arange(len(matrix.years)), 1)
    percent = np.take_along_axis(percent, latest, 1)[:, np.searchsorted(matrix.years, areas.years)]
    cells = Values.numbers(percent).only(~np.isnan(percent))
    return replace(
        areas, values=areas.values | {f"u_{column.key}": cells for column in areas.worksheet.columns}
    )
