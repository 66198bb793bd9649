"""Where a figure entered directly, or a stock difference, takes the place of a row that the data imply."""

from collections.abc import Collection, Mapping, Sequence
from typing import Final

from worksheets.categories import lineage, within
from worksheets.dataset import Row

REPLACING_WORKSHEETS: Final = ("3B-stock-difference", "direct")


def estimated_otherwise(
    existing: Mapping[str, Sequence[Row]], category: str, gas: str, options: Mapping[str, Collection[str]]
) -> bool:
    """Whether a row of those worksheets gives this gas for the category, a part of it or a category above.

    `options` has, for further keys, what such a row may have in them. A key that it lacks is empty.
    A figure for all of sector 3 says too little to replace anything.
    """
    subsector = lineage(category)[1]
    return any(
        (within(category, code := row.keys["category"]) or within(code, category))
        and within(code, subsector)
        and row.keys.get("gas", "CO2") == gas
        and all(row.keys.get(key, "") in allowed for key, allowed in options.items())
        for name in REPLACING_WORKSHEETS
        for row in existing.get(name, ())
    )
