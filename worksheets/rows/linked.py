"""A new row, with the cells that start linked."""

from collections.abc import Mapping

from worksheets.columns import Column
from worksheets.dataset import Row
from worksheets.lines import parse_keys
from worksheets.values import LINKED_WORD
from worksheets.worksheet import Worksheet
from worksheets.years import ALL


def linked_row(worksheet: Worksheet, raw_keys: Mapping[str, object]) -> Row:
    """It exists in every year. Raises InputError."""
    keys = parse_keys(worksheet, raw_keys)
    linked = (c for c in worksheet.inputs if c.link and c.link.starts(keys) and has_column(c, keys))
    return Row(keys, [ALL], {column.key: {ALL: LINKED_WORD} for column in linked})


def has_column(column: Column, keys: Mapping[str, str]) -> bool:
    """Whether a row with these keys has a cell in that column."""
    only = getattr(column, "only", None)
    return only is None or bool(only.function(*(keys.get(name, "") for name in only.reads)))
