"""Tables as a workbook, one to a sheet. Numbers keep their precision, and text is always written as text."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, Final

import xlsxwriter

from reporting.renderers.display import decimals_for, head_rows, marks_text, printed_code
from reporting.tables.built import SHADE, TEXT, Grid, Sheet, SheetLine, SheetPart
from worksheets.i18n import gettext as _
from worksheets.values import STARRED

CONTENT_TYPE: Final = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
#: The columns of the code and the label.
STUB: Final = 2
#: In characters.
NUMBER_WIDTH, TEXT_WIDTH, LABEL_WIDTH, PROSE_WIDTH = 13, 36, 58, 170
#: The most rows that are shrunk to print on one upright page.
ONE_PAGE = 90
#: In characters. A wider table, such as one of all years, is printed over several pages.
WIDEST_PAGE = 330
#: In points.
LINE_HEIGHT, TALLEST = 12.5, 409

_BOX: Final = {"border": 1, "border_color": "#9AA59F", "valign": "top"}
_HEAD: Final = _BOX | {"bg_color": "#DCE9E1", "align": "center", "valign": "vcenter", "text_wrap": True}
_LOOKS: Final[dict[str, dict[str, Any]]] = {
    "title": {"bold": True, "font_size": 12},
    "strong": {"bold": True},
    "plain": {},
    "link": {"font_color": "#1D6549", "underline": 1},
    "prose": {"text_wrap": True, "valign": "top"},
    "box": _BOX | {"text_wrap": True},
    "head": _HEAD | {"bold": True},
    "unit": _HEAD,
    "label": _BOX | {"text_wrap": True, "align": "left"},
    "figure": _BOX | {"align": "right"},
}
_ROW_STYLES: Final[dict[str, dict[str, Any]]] = {
    "total": {"bold": True, "bg_color": "#EEF3EF"},
    "group": {"bold": True},
    "heading": {"bold": True, "italic": True},
    "information": {"italic": True},
}
_UNLESS_TOLD: Final[tuple[Any, ...]] = ("", "", 0, "", False)
_SHADING: Final = {"bg_color": "#BFBFBF"}


def as_xlsx(sheets: Sequence[Sheet]) -> bytes:
    """More than one table get a list of contents."""
    out = io.BytesIO()
    options = {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 9}}
    with xlsxwriter.Workbook(out, options) as book:
        formats, names = _Formats(book), _sheet_names(sheets)
        if len(sheets) > 1:
            _contents(book.add_worksheet(_("Contents")), formats, sheets, names)
        for sheet, name in zip(sheets, names, strict=True):
            page = book.add_worksheet(name)
            _Writer(page, formats, sheet).write()
            if sheet is sheets[0]:
                page.activate()
    return out.getvalue()


class _Formats(dict[tuple[Any, ...], Any]):
    """By look, and then the row's style, the indent, the number format and whether it is shaded."""

    def __init__(self, book: Any) -> None:
        self.book = book

    def __missing__(self, key: tuple[Any, ...]) -> Any:
        look, style, indent, number, shaded = key + _UNLESS_TOLD[len(key) :]
        given = _LOOKS[look] | _ROW_STYLES.get(style, {}) | (_SHADING if shaded else {})
        self[key] = self.book.add_format(given | {"indent": indent, "num_format": number or "General"})
        return self[key]


def _sheet_names(sheets: Sequence[Sheet]) -> list[str]:
    """The printed names, or a numbered id where one is too long or taken."""
    names: dict[str, str] = {}
    for at, sheet in enumerate(sheets, 1):
        name = re.sub(r"[\[\]:*?/\\']", "-", sheet.table.name)
        name = f"{at} {sheet.table.id}"[:31] if len(name) > 31 or name.casefold() in names else name
        names[name.casefold()] = name
    return list(names.values())


def _identity(sheet: Sheet) -> str:
    table = sheet.table
    facts = {
        _("Country"): table.country,
        _("Year") if sheet.year else _("Years"): sheet.period,
        _("Submission"): table.submission,
        _("Compared with"): table.previous,
    }
    return "     ".join(f"{name}: {text}" for name, text in facts.items() if text)


def _contents(page: Any, formats: _Formats, sheets: Sequence[Sheet], names: Sequence[str]) -> None:
    page.hide_gridlines(2)
    page.fit_to_pages(1, 0)
    page.set_column(0, 0, 30)
    page.set_column(1, 1, 100)
    page.write_string(0, 0, _("Contents"), formats["title",])
    page.write_string(1, 0, _identity(sheets[0]), formats["plain",])
    for row, (sheet, name) in enumerate(zip(sheets, names, strict=True), 3):
        page.write_url(row, 0, f"internal:'{name}'!A1", formats["link",], sheet.table.name)
        page.write_string(row, 1, sheet.table.title, formats["plain",])


def _line_count(text: str, width: float) -> int:
    """How many lines a text wraps to. Spreadsheets do not fit the height of merged cells by themselves."""
    return sum(math.ceil(len(line) / width) or 1 for line in text.split("\n"))


def _widths(sheet: Sheet) -> list[float]:
    lines = [line.stub for part in sheet.parts for line in part.lines]
    codes = max((len(printed_code(line)) for line in lines), default=0)
    labels = max((len(line.label) + 2 * line.level for line in lines), default=0)
    widths: list[float] = [max(codes + 1, 10), min(max(labels, 30), LABEL_WIDTH)]
    widths += [NUMBER_WIDTH] * max(len(part.grid.columns) for part in sheet.parts)
    for grid, part_lines in sheet.parts:
        for at, column in enumerate(grid.columns, STUB):
            words = " ".join((*column.heads, column.unit)).split()
            # A column's width would tell how large a hidden figure is.
            shown = (line.cells[at - STUB] for line in part_lines)
            largest = max((abs(cell) for cell in shown if isinstance(cell, float)), default=0)
            digits = len(f"{largest:,.{column.decimals}f}")
            widths[at] = max(widths[at], digits + 3, *(min(len(word) + 3, 20) for word in words))
        for (_line, at), texts in grid.texts.items():
            wanted = (
                TEXT_WIDTH if (_line, at) in grid.edits else min(len(max(texts, key=len)) + 1, TEXT_WIDTH)
            )
            widths[at + STUB] = max(widths[at + STUB], wanted)
    return widths


class _Writer:
    def __init__(self, page: Any, formats: _Formats, sheet: Sheet) -> None:
        self.page, self.formats, self.sheet = page, formats, sheet
        self.widths = _widths(sheet)
        #: How many printed pages stand side by side. Each repeats the labels, and the prose below them.
        self.across = math.ceil(sum(self.widths) / PROSE_WIDTH) if sum(self.widths) > WIDEST_PAGE else 1
        self.row = 0

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        for at, width in enumerate(self.widths):
            page.set_column(at, at, width)
        page.hide_gridlines(2)
        page.set_paper(9)  # A4
        page.set_margins(0.4, 0.4, 0.5, 0.6)
        page.set_footer("&L&8&A&R&8&P / &N")
        wide = sum(self.widths) > PROSE_WIDTH
        if wide:
            page.set_landscape()
        page.set_row(0, 18)
        self._text(sheet.heading, "title")
        self._text(_identity(sheet), "plain")
        for part in sheet.parts:
            self._part(part)
        self.row += 1
        for at, footnote in enumerate(sheet.table.footnotes, 1):
            self._prose(f"({at}) {footnote}", "prose")
        for note in sheet.notes:
            self._prose(note, "prose")
        self.row += 1
        self._text(_("Documentation box"), "strong")
        self._prose(sheet.documentation, "box", least=3)
        if self.across > 1:
            page.repeat_columns(0, STUB - 1)
        page.fit_to_pages(self.across, 1 if self.row <= (ONE_PAGE // 2 if wide else ONE_PAGE) else 0)

    def _text(self, text: str, look: str) -> None:
        self.page.write_string(self.row, 0, text, self.formats[look,])
        self.row += 1

    def _merged(self, row: int, column: int, rows: int, columns: int, text: str, look: str) -> None:
        if rows > 1 or columns > 1:
            self.page.merge_range(row, column, row + rows - 1, column + columns - 1, "", self.formats[look,])
        if text or rows == columns == 1:
            self.page.write_string(row, column, text, self.formats[look,])

    def _prose(self, text: str, look: str, least: int = 1) -> None:
        columns = STUB if self.across > 1 else len(self.widths)
        while columns > STUB + 1 and sum(self.widths[:columns]) > PROSE_WIDTH:
            columns -= 1
        height = max(_line_count(text, sum(self.widths[:columns])), least) * LINE_HEIGHT
        rows = math.ceil(height / TALLEST)
        self._merged(self.row, 0, rows, columns, text, look)
        for _row in range(rows):
            self.page.set_row(self.row, height / rows)
            self.row += 1

    def _part(self, part: SheetPart) -> None:
        self.row += 1
        if part.grid.title:
            self._text(part.grid.title, "strong")
        self._heads(part.grid)
        if part is self.sheet.parts[0]:
            # Frozen heads would stand over the other columns of a further part.
            alone = all(other.grid.columns == part.grid.columns for other in self.sheet.parts)
            self.page.freeze_panes(self.row, STUB)
            self.page.repeat_rows(0, self.row - 1 if alone else 1)
        decimals = [column.decimals for column in part.grid.columns]
        for line in part.lines:
            self._line(line, decimals)

    def _heads(self, grid: Grid) -> None:
        rows = head_rows(grid)
        self._merged(self.row, 0, len(rows), 1, self.sheet.table.scheme, "head")
        self._merged(self.row, 1, len(rows), 1, grid.stub, "head")
        needs = [2 if len(rows) == 1 else 1] * len(rows)
        for cell in sorted((cell for cells in rows for cell in cells), key=lambda cell: cell.rows):
            text = f"({cell.text})" if cell.is_unit and cell.text else f"{cell.text} {marks_text(cell.marks)}"
            at, look = cell.column + STUB, "unit" if cell.is_unit else "head"
            if cell.is_unit and sum(self.widths[at : at + cell.columns]) > WIDEST_PAGE:
                # Merged, it would be out of sight on most screens and pages.
                self.page.write_row(self.row + cell.row, at, [text] * cell.columns, self.formats[look,])
                continue
            self._merged(self.row + cell.row, at, cell.rows, cell.columns, text.strip(), look)
            lines = _line_count(text, sum(self.widths[at : at + cell.columns]) * 0.8)
            needs[cell.row] += max(lines - sum(needs[cell.row : cell.row + cell.rows]), 0)
        for lines in needs:
            self.page.set_row(self.row, lines * LINE_HEIGHT + 3)
            self.row += 1

    def _line(self, line: SheetLine, decimals: Sequence[int]) -> None:
        page, formats, row, stub = self.page, self.formats, self.row, line.stub
        style, label = stub.style, f"{stub.label} {marks_text(stub.marks)}" if stub.marks else stub.label
        page.write_string(row, 0, printed_code(stub), formats["label", style])
        page.write_string(row, 1, label, formats["label", style, stub.level])
        # LibreOffice does not fit every row to its wrapped text by itself.
        lines = math.ceil(len(label) / (self.widths[1] - 2 * stub.level))
        for at, (cell, flags, usual) in enumerate(zip(line.cells, line.flags, decimals, strict=True), STUB):
            if cell is None:
                page.write_blank(row, at, None, formats["figure", style, 0, "", flags & SHADE])
            elif isinstance(cell, str):
                page.write_string(row, at, cell, formats["label" if flags & TEXT else "figure", style])
                lines = max(lines, _line_count(cell, self.widths[at])) if flags & TEXT else lines
            else:
                number = _NUMBER_FORMATS[decimals_for(cell, usual)] + ('"*"' if flags & STARRED else "")
                page.write_number(row, at, cell, formats["figure", style, 0, number])
        if lines > 1:
            page.set_row(row, min(lines * LINE_HEIGHT, TALLEST))
        self.row += 1


_NUMBER_FORMATS: Final = ["#,##0", *(f"#,##0.{'0' * decimals}" for decimals in range(1, 16))]
