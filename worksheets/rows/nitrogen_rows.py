"""The rows for N2O from the nitrogen that is mineralised where a conversion costs the soil carbon."""

from collections.abc import Mapping, Sequence
from typing import Final

from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CLASS_OF_LAND, LAND_OF_CLASS, within
from worksheets.dataset import Row
from worksheets.defaults.proxies import PROXY
from worksheets.lines import parse_keys
from worksheets.methods.mineral_soils import MINERAL_SOILS
from worksheets.settings import Settings
from worksheets.values import LINKED_WORD
from worksheets.years import ALL

#: Each worksheet, with its IPCC category and the keys that its new rows have beside the land.
NITROGEN: Final = {"3C4-inputs": ("3.C.4", {"input": "mineralised"}), "3C5-leaching": ("3.C.5", {})}


def nitrogen_rows(
    new: Mapping[str, Sequence[Row]], existing: Mapping[str, Sequence[Row]], settings: Settings
) -> dict[str, list[Row]]:
    """Linked rows for the conversions among the `new` soil rows, wherever Equation 11.8 has a C:N ratio.

    `existing` holds the rows of the NITROGEN worksheets and `direct`. Land that they cover gets none.
    """
    conversions = dict.fromkeys(
        (use.land, row.keys["from"])
        for soils, use in MINERAL_SOILS
        for row in new.get(soils.id, ())
        if use.converted
        and (settings.selectors.get(PROXY.key) or (use.land == "CL" and row.keys["from"] in ("FL", "GL")))
    )
    # A row of unknown origin would take the loss of every conversion to its class, so it stands alone.
    conversions = {
        case: None for case in conversions if case[1] == "unknown" or (case[0], "unknown") not in conversions
    }
    rows: dict[str, list[Row]] = {}
    for land, origin in conversions:
        for name, (category, kind) in NITROGEN.items():
            if _entered_directly(category, existing) or any(
                CLASS_OF_LAND[row.keys["land"]] == land
                and (
                    origin == row.keys["from"]
                    or (row.keys["from"] and "unknown" in (origin, row.keys["from"]))
                )
                and kind.items() <= row.keys.items()
                for row in existing.get(name, ())
            ):
                break  # the user accounts for this land, and so for what leaches from it
            rows.setdefault(name, []).append(
                _linked(name, {**kind, "land": LAND_OF_CLASS[land], "from": origin})
            )
    return rows


def _entered_directly(category: str, existing: Mapping[str, Sequence[Row]]) -> bool:
    keys = (row.keys for row in existing.get("direct", ()))
    return any(
        key["gas"] == "N2O" and within(key["category"], "3.C") and within(category, key["category"])
        for key in keys
    )


def _linked(name: str, given: dict[str, str]) -> Row:
    keys = parse_keys(WORKSHEETS[name], given)
    linked = (column.key for column in WORKSHEETS[name].inputs if column.link and column.link.starts(keys))
    return Row(keys, [ALL], {column: {ALL: LINKED_WORD} for column in linked})
