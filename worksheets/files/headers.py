"""Tells what a header's cell names: a column by its key or its label, perhaps with a unit."""

import contextlib
import re
from dataclasses import dataclass

from worksheets.columns import Choice, Column, folded
from worksheets.faults import CellError
from worksheets.i18n import gettext as _
from worksheets.worksheet import Worksheet
from worksheets.years import parse_slot

YEAR = "year"
#: Columns that describe the figures beside them. A column of the worksheet by that name comes first.
UNIT, VARIABLE, VALUE, TOTAL = "(unit)", "(variable)", "(value)", "(total)"
#: Starts the name of a column that is not to be read.
LEFT_OUT = "_"
#: The column in which a template has the uid of each line's row.
ROW_ID = "_row"
_WORDS = {
    **dict.fromkeys(("year", "years", "inventoryyear", "period"), YEAR),
    **dict.fromkeys(("unit", "units"), UNIT),
    **dict.fromkeys(("variable", "parameter", "column", "quantity", "indicator"), VARIABLE),
    **dict.fromkeys(("total", "sum", "initialarea", "finalarea"), TOTAL),
    **dict.fromkeys(("notes", "remark", "remarks", "comment", "comments"), "note"),
    "value": VALUE,
}
_WITH_UNIT = re.compile(r"(.+)\s*[(\[]([^()\[\]]*)[)\]]|(.+)(?:,|\sin\s|\n)(.+)", re.DOTALL)
_CORNER = re.compile(r"(from)\W+to\W*|(to)\s*\\\s*from", re.IGNORECASE)


@dataclass(frozen=True)
class Head:
    #: As written.
    name: str
    #: A column's key, or one of the constants above. Empty if the name is unknown.
    key: str = ""
    unit: str = ""
    #: In a table that runs across: the year, or the option of the key, that the figures below belong to.
    option: str = ""


def head_of(name: str, worksheet: Worksheet) -> Head:
    if len(name) > 300 or name.startswith(LEFT_OUT):
        return Head(name)
    if key := _key(name, worksheet):
        return Head(name, key)
    stem, unit = _split(name)
    if {"from", "to"} <= set(worksheet.key_names):
        for words, stated in ((name, ""), (stem, unit)):
            if corner := _CORNER.fullmatch(words):
                return Head(name, (corner[1] or corner[2]).casefold(), stated)
    key = _key(stem, worksheet) if unit else ""
    if key and key == _key(unit, worksheet) and folded(stem) != folded(key):
        return Head(name, key)  # a label, and its symbol in brackets
    if unit and not key and "(" in stem:
        inner = head_of(stem, worksheet)
        key = "" if inner.unit else inner.key
    return Head(name, key, unit if key else "")


def across(name: str, key: str, worksheet: Worksheet) -> Head | None:
    """The head, if it is a year or an option of that key."""
    for stem, unit in ((name, ""), _split(name)):
        with contextlib.suppress(CellError):
            if key == YEAR:
                return Head(name, key, unit, parse_slot(re.sub(r"^[YyXx](?=\d{4})", "", stem), worksheet))
            column = worksheet.fields[key]
            if isinstance(column, Choice) and (option := column.parse(stem)):
                return Head(name, key, unit, option)
    return None


def unknown(name: str, worksheet: Worksheet) -> str:
    """Why a name is no column, and what was probably meant."""
    try:
        worksheet.find(name)
    except CellError as error:
        return str(error)
    return _("Name the column by its key.")


def _split(name: str) -> tuple[str, str]:
    parts = _WITH_UNIT.fullmatch(name[:300])
    return ((parts[1] or parts[3]).strip(), (parts[2] or parts[4] or "").strip()) if parts else (name, "")


def _key(name: str, worksheet: Worksheet) -> str:
    if name in worksheet.fields or name == YEAR:
        return name
    wanted = folded(name)
    if not wanted or "%" in name:
        return ""
    fields: list[Column] = list(worksheet.fields.values())
    found = [column.key for column in fields if folded(column.key) == wanted]
    if not found and wanted in _WORDS:
        return _WORDS[wanted]
    found = found or [column.key for column in fields if folded(str(column.label)) == wanted]
    return found[0] if len(found) == 1 else ""
