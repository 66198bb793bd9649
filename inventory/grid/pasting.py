"""What a paste needs to know of rows that are not on the page, or not there yet."""

import json
from typing import Final

from inventory.grid.table import head_of, slot_name
from inventory.grid.viewport import Viewport
from worksheets.columns import Choice, Derived, Numeric, Text

#: How many rows below the page a paste reaches.
_ROWS_REACHED: Final = 2000


def paste_layout(viewport: Viewport) -> str:
    """The JSON that static/js/grid/paste-area.js reads."""
    columns = [
        {
            "column": column.key,
            "label": str(column.label),
            "zone": head_of(column).style,
            "calculated": isinstance(column, Derived)
            or (isinstance(column, Numeric) and not column.enterable),
            "editable": not isinstance(column, Numeric) or column.enterable,
            "spread": isinstance(column, Text) and not viewport.series,
        }
        for column in viewport.columns
    ]
    keys = [
        {
            "name": key.key,
            "label": str(key.label),
            "initial": viewport.sheet.new_row.get(key.key, ""),
            "choices": _optional_choices(key),
        }
        for key in viewport.worksheet.keys
    ]
    below = [uid for uid, _keys in viewport.matching[viewport.page.end_index() :][:_ROWS_REACHED]]
    slots = [{"slot": slot, "label": slot_name(slot)} for slot in viewport.slots]
    return json.dumps({"columns": columns, "slots": slots, "keys": keys, "below": below})


def _optional_choices(key: Text) -> list[str] | None:
    """Every spelling of a list that a row may leave empty."""
    if not isinstance(key, Choice) or key.required:
        return None
    return [*key.options, *map(str, key.options.values()), *key.aliases]
