"""How the live workbook's cells look, and the only ways to write one. Text is never read as a formula."""

import textwrap
from collections.abc import Sequence
from typing import Any, Final

from reporting.live.pages import HEAD_ROWS, Head, Look
from worksheets.explain.excel import INCOMPLETE as INCOMPLETE_TEXT
from worksheets.values import INCOMPLETE, NUMERIC

_BOX: Final = {"border": 1, "border_color": "#C5CDC8"}
_HEAD: Final = _BOX | {"bg_color": "#DCE9E1", "align": "center", "valign": "vcenter", "text_wrap": True}
_FIGURE: Final = _BOX | {"align": "right"}
_STYLES: Final[dict[str | Look, dict[str, Any]]] = {
    "title": {"bold": True, "font_size": 12},
    "strong": {"bold": True},
    "plain": {},
    "muted": {"font_color": "#55635D"},
    "warning": {"text_wrap": True, "valign": "top", "bold": True, "font_color": "#A3231B"},
    "link": {"font_color": "#1D6549", "underline": 1},
    "prose": {"text_wrap": True, "valign": "top"},
    "head": _HEAD | {"bold": True},
    "unit": _HEAD,
    "rule": _HEAD | {"font_size": 8, "font_color": "#3D4A44"},
    "text": _BOX | {"align": "left"},
    "shaded": _FIGURE | {"bg_color": "#BFBFBF"},
    Look.NONE: _FIGURE,
    Look.ENTERED: _FIGURE | {"bg_color": "#FFF9E0"},
    Look.OVERRIDE: _FIGURE | {"bg_color": "#FFF9E0", "font_color": "#5B3491", "bold": True},
    Look.DEFAULT: _FIGURE | {"bg_color": "#E8F0FB", "font_color": "#1C4F8F", "italic": True},
    Look.LINKED: _FIGURE | {"bg_color": "#E3F1E9", "font_color": "#1D6549"},
    Look.DERIVED: _FIGURE | {"bg_color": "#F3F5F3"},
    Look.FIXED: _FIGURE | {"bg_color": "#F3EBE3"},
}
_AS_TYPED: Final = (Look.ENTERED, Look.OVERRIDE, Look.DEFAULT)
_ROUNDED: Final = ((10, "#,##0.00"), (0.01, "#,##0.0000"), (1e-4, "#,##0.000000"))
#: In points.
LINE_HEIGHT: Final = 12


class Canvas:
    """A workbook that is written from the top of each sheet down."""

    def __init__(self, book: Any, *, cached: bool) -> None:
        self.book, self.cached = book, cached
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._alarm = book.add_format({"font_color": "#A3231B", "bold": True})

    def style(self, name: str | Look, number: str = "General", *, bold: bool = False, indent: int = 0) -> Any:
        key = name, number, bold, indent
        if key not in self._formats:
            more = {"num_format": number, "indent": indent} | ({"bold": True} if bold else {})
            self._formats[key] = self.book.add_format(_STYLES[name] | more)
        return self._formats[key]

    def sheet(self, name: str, title: str, remark: str = "") -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_default_row(LINE_HEIGHT + 2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.write_string(0, 0, title, self.style("title"))
        sheet.write_string(1, 0, remark, self.style("muted"))
        return sheet

    def heads(
        self, sheet: Any, heads: Sequence[Head], widths: Sequence[float], stubs: int, count: int
    ) -> None:
        """The four rows above `count` lines, which stay in view with the first `stubs` columns."""
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        rows = {"label": "head", "unit": "unit", "rule": "rule", "symbol": "head"}
        for row, (part, style) in enumerate(rows.items(), HEAD_ROWS - len(rows)):
            texts = [getattr(head, part) for head in heads]
            lines = max(_lines(text, width) for text, width in zip(texts, widths, strict=True))
            sheet.set_row(row, min(lines, 6) * LINE_HEIGHT + 4, None, {"hidden": not any(texts)})
            for at, text in enumerate(texts):
                sheet.write_string(row, at, text, self.style(style))
        sheet.freeze_panes(HEAD_ROWS, stubs)
        # No print titles: for each sheet with them, LibreOffice works out every page break on loading.
        self.mark_incomplete(sheet, HEAD_ROWS, HEAD_ROWS + count, len(heads))

    def mark_incomplete(self, sheet: Any, first: int, last: int, columns: int) -> None:
        rule = {"type": "cell", "criteria": "==", "value": INCOMPLETE_TEXT, "format": self._alarm}
        sheet.conditional_format(first, 0, last, columns - 1, rule)

    def figure_style(self, look: str | Look, plain: Any, flags: int, *, bold: bool = False) -> Any:
        """Inputs show as they were typed. A partial sum is starred."""
        size = abs(plain) if flags & NUMERIC else 0
        if look in _AS_TYPED:
            number = "#,##0" if size >= 1000 and size % 1 == 0 else "General"
        else:
            number = next((form for least, form in _ROUNDED if size >= least), "General")
        return self.style(look, number + ('"*"' if flags & INCOMPLETE and flags & NUMERIC else ""), bold=bold)

    def put(self, sheet: Any, row: int, column: int, plain: Any, style: Any, formula: str = "") -> None:
        """`plain` is a number, text or None; beside a formula, it is the formula's result."""
        if formula:
            sheet.write_formula(
                row, column, formula, style, plain if self.cached and plain is not None else ""
            )
        elif plain is None or plain == "":
            sheet.write_blank(row, column, None, style)
        elif isinstance(plain, str):
            sheet.write_string(row, column, plain, style)
        else:
            sheet.write_number(row, column, plain, style)

    def prose(
        self, sheet: Any, row: int, columns: int, width: float, text: str, style: str = "prose"
    ) -> None:
        sheet.set_row(row, _lines(text, width * 1.1) * LINE_HEIGHT + 3)
        sheet.merge_range(row, 0, row, columns - 1, "", self.style(style))
        sheet.write_string(row, 0, text, self.style(style))


def _lines(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(part, int(width))) or 1 for part in text.split("\n"))
