"""Lines up the decimal marks of a column. Figures keep their own digits, and get empty room after them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Final

from django.utils.formats import get_format
from django.utils.safestring import mark_safe

from inventory.grid.cells import Shown

#: static/css/grid.css has a rule for each number of places up to this.
_MOST_PLACES: Final = 12


@dataclass(slots=True)
class TableCell:
    attributes: str
    content: str
    #: As shown, if the cell is in a column of figures.
    figure: str = ""

    def __str__(self) -> str:
        return f"<td{self.attributes}>{self.content}</td>"


def line_up(column: Sequence[TableCell]) -> None:
    mark = get_format("DECIMAL_SEPARATOR")
    number = re.compile(rf"(\u2212?\d[^a-z*\u2013{re.escape(mark)}]*)(?:{re.escape(mark)}(\d+))?\*?")
    figures = [
        (cell, parts[1], len(parts[2] or "")) for cell in column if (parts := number.fullmatch(cell.figure))
    ]
    if not figures:
        return
    most = max(places for _cell, _whole, places in figures)
    for cell, _whole, places in figures:
        if places < most:
            cell.attributes += f' data-room="{min(most - places, _MOST_PLACES)}"' + " data-whole" * (
                not places
            )
    widest = max((whole for _cell, whole, _places in figures), key=len) + mark * bool(most) + "0" * most
    figures[0][0].content += f'<span class="widest" data-text="{escape(widest)}"></span>'


def line_up_shown(column: Sequence[Shown]) -> None:
    """For a table whose cells a template writes."""
    cells = [TableCell("", "", shown.text) for shown in column]
    line_up(cells)
    for shown, cell in zip(column, cells, strict=True):
        shown.room, shown.widest = mark_safe(cell.attributes), mark_safe(cell.content)
