"""A table's grids as HTML. They are joined here, since a template takes seconds over thousands of rows."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory.templatetags.figures import number_text
from reporting.renderers.display import decimals_for, head_rows, printed_code
from reporting.tables.built import SECRET, SHADE, TEXT, Fold, Grid, Place, Sheet, SheetLine, SheetPart
from worksheets.values import INCOMPLETE, STARRED

#: Given a grid, a cell and its name for screen readers, the HTML that edits it.
Editor = Callable[[Grid, Place, str], str]
DEEPEST = 6


class Links(NamedTuple):
    """The starts of two addresses."""

    #: A figure's part, line and column follow.
    cell: str
    #: A page's number follows.
    page: str


def as_html(sheet: Sheet, links: Links, editor: Editor | None = None) -> SafeString:
    parts = (_Part(sheet, at, part, links, editor).html() for at, part in enumerate(sheet.parts))
    return mark_safe("".join(piece for part in parts for piece in part))


def formulas(text: str) -> str:
    """Escaped, with the digits of CO2, CH4 and the like lowered."""
    return re.sub(r"\b(CO|CH|N|SF|NF|NH)([2-6])(?=O\b|e?\b)", r"\1<sub>\2</sub>", escape(text))


def _marks(marks: Sequence[int]) -> str:
    return "".join(f' <sup><a href="#footnote-{mark}">({mark})</a></sup>' for mark in marks)


class _Part:
    def __init__(self, sheet: Sheet, at: int, part: SheetPart, links: Links, editor: Editor | None) -> None:
        self.sheet, self.grid, self.lines, self.editor = sheet, part.grid, part.lines, editor
        self.address, self.pages = f"{escape(links.cell)}{at}", escape(links.page)
        self.has_codes = any(printed_code(line) for line in part.grid.lines)

    def html(self) -> Iterator[str]:
        grid = self.grid
        if grid.title:
            yield f'<h2 class="part-title">{formulas(grid.title)}</h2>'
        name = escape(grid.title or self.sheet.heading)
        width = "widest" if len(grid.columns) > 22 else "wider" if len(grid.columns) > 9 else ""
        width += " pins-change" * (grid.columns[-1].key == "change")
        yield f'<div class="table-wrap report-wrap {width}" role="region" tabindex="0" aria-label="{name}">'
        yield '<table class="table report"><thead>'
        yield from self._heads()
        yield "</thead><tbody>"
        folds = deque(grid.folds)
        for line in self.lines:
            while folds and folds[0].at <= line.at:
                yield self._fold(folds.popleft())
            yield from self._line(line)
        yield from map(self._fold, folds)
        if not self.lines and not grid.folds:
            paging = self.sheet.table.paging
            sought = paging and paging.found < paging.details
            said = escape(_("No line here matches the search.") if sought else _("Nothing to report."))
            yield f'<tr><td class="muted" colspan="{len(grid.columns) + 1}">{said}</td></tr>'
        yield "</tbody></table></div>"

    def _stub(self, code: str, level: int, label: str) -> str:
        coded = f'<span class="code">{escape(code)}</span>' * self.has_codes
        indented = f'<span class="level-{min(level, DEEPEST)}">{label}</span>'
        return f'<th scope="row" class="stub"><div>{coded}{indented}</div></th>'

    def _line(self, line: SheetLine) -> Iterator[str]:
        stub = line.stub
        label = escape(stub.label) if stub.style == "subdivision" else formulas(stub.label)
        yield f'<tr class="{stub.style}" data-code="{escape(stub.code)}">'
        yield self._stub(printed_code(stub), stub.level, label + _marks(stub.marks))
        yield from (self._cell(line, column) for column in range(len(self.grid.columns)))
        yield "</tr>"

    def _fold(self, fold: Fold) -> str:
        said = ngettext("%(count)s line on another page", "%(count)s lines on other pages", fold.details)
        link = (
            f'<a href="{self.pages}{fold.page}">{escape(said % {"count": number_text(fold.details, 0)})}</a>'
        )
        rest = f'<td colspan="{len(self.grid.columns)}"></td>'
        return f'<tr class="fold">{self._stub("", fold.level, link)}{rest}</tr>'

    def _heads(self) -> Iterator[str]:
        rows = head_rows(self.grid)
        for cells in rows:
            yield "<tr>"
            if cells is rows[0]:
                scheme = escape(_("%(scheme)s codes") % {"scheme": self.sheet.table.scheme})
                yield f'<th scope="col" class="stub" rowspan="{len(rows)}">{formulas(self.grid.stub)}'
                yield f' <span class="unit">({scheme})</span>' * self.has_codes + "</th>"
            for cell in cells:
                text = formulas(f"({cell.text})" if cell.is_unit and cell.text else cell.text)
                tag, own = ("td", 'class="unit"') if cell.is_unit else ("th", 'scope="col"')
                yield f'<{tag} {own} rowspan="{cell.rows}" colspan="{cell.columns}">'
                yield f"<span>{text}{_marks(cell.marks)}</span></{tag}>"
            yield "</tr>"

    def _cell(self, line: SheetLine, column: int) -> str:
        grid, place, cell, flags = self.grid, (line.at, column), line.cells[column], line.flags[column]
        if self.editor and place in grid.edits:
            name = f"{line.stub.label}: {grid.columns[column].heads[-1]}"
            editor = self.editor(grid, place, name)
            if flags & SECRET:
                label = f'<span class="muted no-print">{escape(_("Published as:"))}</span>'
                published = f'<div class="prose">{label} {escape(str(cell))}</div>'
                editor = f'<div class="no-print">{editor}</div>{published}'
            return f'<td class="text">{editor}</td>'
        if cell is None:
            return '<td class="shaded"></td>' if flags & SHADE else "<td></td>"
        if flags & TEXT:
            return f'<td class="text">{escape(str(cell))}</td>'
        if isinstance(cell, str):
            text = escape(_("incomplete") if flags & INCOMPLETE else cell).replace(",", ",<wbr>")
        else:
            decimals = decimals_for(cell, grid.columns[column].decimals)
            text = number_text(round(cell, decimals), decimals) + "*" * bool(flags & STARRED)
        if place in grid.facts or place in grid.rows:
            text = f'<a href="{self.address}.{line.at}.{column}">{text}</a>'
        if flags & SECRET:
            text = f'<span class="no-print">{text}</span> <abbr title="{escape(_("confidential"))}">C</abbr>'
        kind = "partial" if flags & STARRED else "keys" if isinstance(cell, str) else ""
        return f'<td class="num {kind}">{text}</td>'
