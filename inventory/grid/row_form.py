"""The fields of the dialog that adds, copies or changes a row."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from inventory.grid.cells import Figures
from inventory.grid.rows import details_of
from inventory.grid.viewport import Viewport
from worksheets.annotations import ANNOTATIONS, TERRITORY
from worksheets.columns import Choice, Column, Text

#: With more keys than this, the optional ones that a row does not use are folded away.
_MOST_KEYS = 5


@dataclass
class RowField:
    column: Column
    #: `keys` or `details`: the part of the operation that it goes into.
    part: str
    initial: str = ""
    #: What an empty choice is called; None if there is none.
    blank: str | None = "—"
    folded: bool = False
    #: The names that other rows have there.
    names: Sequence[str] = ()

    @property
    def options(self) -> list[tuple[str, str]]:
        return list(self.column.options.items()) if isinstance(self.column, Choice) else []


def row_fields(viewport: Viewport, figures: Figures) -> dict[str, list[RowField]]:
    worksheet = viewport.worksheet
    crowded = len(worksheet.listed_keys()) > _MOST_KEYS
    used = {key.key for key in worksheet.keys if key.only_if_used and _names_in_use(viewport, key)}
    keys = [
        RowField(
            key,
            "keys",
            viewport.sheet.new_row.get(key.key) or key.if_empty,
            None if key.if_empty else _("Choose…") if key.required else "—",
            key.key not in used and (key.only_if_used or (crowded and _is_optional_list(key))),
            _names_in_use(viewport, key),
        )
        for key in worksheet.keys
    ]
    details = [RowField(column, "details") for column in details_of(worksheet)]
    for field in details if viewport.is_register else ():
        field.folded = field.column not in ANNOTATIONS and field.column not in viewport.columns
    for field in details:
        field.names = viewport.territories if field.column.key == TERRITORY.key else ()
        if isinstance(field.column, Text) and (fallback := figures.fallback(field.column)):
            field.blank = _("%(choice)s (submission)") % {"choice": fallback}
    return {
        "keys": keys,
        "selectors": [field for field in details if field.column not in ANNOTATIONS],
        "annotations": [field for field in details if field.column in ANNOTATIONS],
    }


def _is_optional_list(key: Text) -> bool:
    return isinstance(key, Choice) and not (key.required or key.if_empty)


def _names_in_use(viewport: Viewport, key: Text) -> list[str]:
    if isinstance(key, Choice):
        return []
    if key.key == TERRITORY.key and viewport.territories:
        return viewport.territories
    return sorted({keys[key.key] for _uid, keys in viewport.everything} - {"", *key.suggestions})
