"""The rows for N2O from the nitrogen that is mineralised where a conversion costs the soil carbon."""

from collections.abc import Mapping, Sequence
from typing import Final

from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CLASS_OF_LAND, LAND_OF_CLASS
from worksheets.dataset import Row
from worksheets.defaults.proxies import PROXY
from worksheets.rows.linked import linked_row
from worksheets.rows.replacements import estimated_otherwise
from worksheets.settings import Settings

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
        for name, worksheet in WORKSHEETS.items()
        if (use := worksheet.covers) and use.pool == "mineral"
        for row in new.get(name, ())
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
            if estimated_otherwise(existing, category, "N2O", {}) or any(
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
                linked_row(WORKSHEETS[name], {**kind, "land": LAND_OF_CLASS[land], "from": origin})
            )
    return rows
