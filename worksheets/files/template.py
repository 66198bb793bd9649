"""An Excel workbook to fill in offline: the present entries, with labels, units and drop-down lists."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, Final

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from worksheets.annotations import NOTE, TERRITORY
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Cell, Choice, Column, Numeric
from worksheets.dataset import Dataset, Row
from worksheets.files.headers import ROW_ID
from worksheets.files.subtotals import as_name
from worksheets.files.template_memory import LISTS_SHEET, MEMORY_SHEET, Origin, memory_cells
from worksheets.i18n import gettext as _
from worksheets.listings import guarded
from worksheets.territories import TERRITORIES
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, sorted_slots

_FIRST_LINE: Final = 3
#: Drop-down lists reach this far below the last line.
_SPARE_LINES: Final = 1000
_STYLES: Final[dict[str, dict[str, object]]] = {
    "title": {"bold": True, "font_size": 13},
    "label": {"text_wrap": True, "valign": "bottom", "bg_color": "#eef1ee", "font_color": "#55635d"},
    "head": {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#eef1ee", "bottom": 1},
    "text": {"num_format": "@"},
    "uid": {"num_format": "@", "font_color": "#8a958f", "font_size": 8},
    "left": {"align": "left"},
    "prose": {"text_wrap": True, "valign": "top"},
}


def template_of(
    dataset: Dataset, worksheets: Sequence[str] | None = None, origin: Origin | None = None
) -> bytes:
    """A sheet for each of these worksheets; or else the settings, and each worksheet that has rows.

    With an `origin`, the template remembers what it held, and each line has its row's uid.
    """
    out = io.BytesIO()
    book = _Book(xlsxwriter.Workbook(out, {"in_memory": True}), dataset, origin)
    names = list(worksheets or [name for name in WORKSHEETS if name in dataset.blocks])
    for name in names:
        book.add_worksheet(WORKSHEETS[name])
    if not worksheets:
        book.add_settings()
    book.add_help()
    book.add_memory(names)
    book.close()
    return out.getvalue()


class _Book:
    def __init__(self, book: Any, dataset: Dataset, origin: Origin | None) -> None:
        self.book, self.dataset, self.origin = book, dataset, origin
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        listing = dataset.blocks.get(TERRITORIES)
        self.territories = tuple(listing.keys[TERRITORY.key]) if listing else ()
        self._has_territories = any(
            any(block.keys.get(TERRITORY.key, ())) for block in dataset.blocks.values()
        )
        #: Each drop-down list, and its column in the hidden sheet.
        self.lists: dict[tuple[str | int, ...], int] = {}

    def add_worksheet(self, worksheet: Worksheet) -> None:
        block = self.dataset.blocks.get(worksheet.id)
        rows = block.rows() if block else []
        columns = _columns(worksheet, rows, self._has_territories)
        sheet = self.book.add_worksheet(worksheet.id[:31])
        sheet.write_string(0, 0, f"# {worksheet.title}", self.styles["title"])
        sheet.write_string(1, 0, "#", self.styles["label"])
        sheet.write_string(2, 0, "year", self.styles["head"])
        sheet.set_column(0, 0, 10, self.styles["left"])
        sheet.set_row(1, 62)
        sheet.set_row(2, 32)
        last = _FIRST_LINE - 1
        for last, cells in enumerate(self._lines(worksheet, rows, columns), _FIRST_LINE):
            for at, cell in enumerate(cells):
                _write(sheet, last, at, cell)
        if not (worksheet.history or worksheet.periods):
            self._offer(sheet, 0, last, (ALL, *self.dataset.settings.years), strict=False)
        for at, column in enumerate(columns, 1):
            unit = str(column.unit) if isinstance(column, Numeric) else ""
            sheet.write_string(1, at, str(column.label), self.styles["label"])
            sheet.write_string(
                2, at, f"{column.key} [{unit}]" if _fits_head(unit) else column.key, self.styles["head"]
            )
            text = None if isinstance(column, Numeric) else self.styles["text"]
            sheet.set_column(at, at, 40 if getattr(column, "multiline", False) else 19, text)
            if isinstance(column, Choice):
                self._offer(sheet, at, last, tuple(column.options), strict=True)
            elif column is TERRITORY and self.territories:
                self._offer(sheet, at, last, self.territories, strict=False)
        width = len(columns) + bool(self.origin)
        if self.origin:
            # Shown and within the filter, so that it is sorted and copied with its line.
            sheet.write_string(1, width, _("Leave as it is, or empty"), self.styles["label"])
            sheet.write_string(2, width, ROW_ID, self.styles["head"])
            sheet.set_column(width, width, 30, self.styles["uid"])
        sheet.freeze_panes(_FIRST_LINE, 1 + min(2, sum(key in columns for key in worksheet.keys)))
        sheet.autofilter(_FIRST_LINE - 1, 0, last, width)

    def _lines(self, worksheet: Worksheet, rows: list[Row], columns: list[Column]) -> Iterator[list[Cell]]:
        """Each row's lines, and an empty one for each year that it lacks."""
        yearly = worksheet.inputs and not (worksheet.periods or worksheet.year_optional)
        years = list(map(str, self.dataset.settings.years)) if yearly else []
        for row in rows:
            keys = {name: as_name(key) for name, key in row.keys.items()}
            for slot in sorted_slots([*row.slots, *years]):
                cells = (keys.get(c.key) or row.cells.get(c.key, {}).get(slot) for c in columns)
                yield [float(slot) if slot.isdecimal() else slot, *cells, row.uid if self.origin else None]

    def _offer(
        self, sheet: Any, column: int, last: int, options: tuple[str | int, ...], strict: bool
    ) -> None:
        at = self.lists.setdefault(options, len(self.lists))
        source = f"='{LISTS_SHEET}'!{xl_range_abs(0, at, len(options) - 1, at)}"
        rule = {"validate": "list", "source": source, "error_type": "stop" if strict else "warning"}
        sheet.data_validation(_FIRST_LINE, column, last + _SPARE_LINES, column, rule)

    def add_settings(self) -> None:
        sheet = self.book.add_worksheet("submission")
        sheet.set_column(0, 1, 32, self.styles["left"])
        sheet.write_row(0, 0, ["setting", "value"], self.styles["head"])
        settings = self.dataset.settings.as_dict()
        settings |= settings.pop("selectors", {})
        for line, (key, value) in enumerate(settings.items(), 1):
            sheet.write_string(line, 0, key)
            _write(sheet, line, 1, " ".join(map(str, value)) if isinstance(value, list) else value)

    def add_help(self) -> None:
        sheet = self.book.add_worksheet("Instructions")
        sheet.set_column(0, 0, 110, self.styles["prose"])
        sheet.write_string(0, 0, self.dataset.settings.name, self.styles["title"])
        advice = [
            _("Each line is one row of the worksheet in one year. Add lines below the last, in any order."),
            _("A line whose year is all holds for every year. A dated line overrides it cell by cell."),
            _("Enter a number in the header's unit, or a notation key: NO, NE, NA, IE or C."),
            _("An empty factor takes the IPCC default, where there is one."),
            _("Keep the sheets' names and the bold header. A sheet whose name starts with _ is not read."),
            _("Upload the workbook under Import and export. You see what would change before it does."),
            _("To delete figures or lines, remove them here and choose Replace when you upload."),
        ]
        if self.origin:
            advice += [
                _("Only what you change here is imported. If a colleague changed the same cell, you choose."),
                _("To rename a row, change the name on all of its lines. To add a row, type or copy lines."),
                _("After you have imported this template, download a new one to go on."),
                _(
                    "Do not publish this workbook. It has any confidential figures in full, "
                    "and a hidden sheet keeps them even if you delete their lines."
                ),
            ]
        for line, text in enumerate(advice, 2):
            sheet.write_string(line, 0, text)

    def add_memory(self, worksheets: list[str]) -> None:
        if self.origin is None:
            return
        blocks = self.dataset.blocks
        rows = ((name, row) for name in worksheets if name in blocks for row in blocks[name].rows())
        sheet = self.book.add_worksheet(MEMORY_SHEET)
        sheet.hide()
        sheet.protect()
        for line, text in enumerate(memory_cells(self.origin, self.dataset.settings, worksheets, rows)):
            sheet.write_string(line, 0, text)

    def close(self) -> None:
        sheet = self.book.add_worksheet(LISTS_SHEET)
        sheet.hide()
        for options, at in self.lists.items():
            for line, option in enumerate(options):
                _write(sheet, line, at, option)
        self.book.close()


def _columns(worksheet: Worksheet, rows: list[Row], has_territories: bool) -> list[Column]:
    filled = {name for row in rows for name, key in row.keys.items() if key}
    keys = worksheet.listed_keys(lambda name: name in filled or (name == TERRITORY.key and has_territories))
    usual: list[Column] = [*keys, *worksheet.inputs, *worksheet.selectors, *worksheet.texts, NOTE]
    used = {name for row in rows for name in row.cells}
    names = [*(column.key for column in usual), *(name for name in worksheet.fields if name in used)]
    return [worksheet.fields[name] for name in dict.fromkeys(names)]


def _fits_head(unit: str) -> bool:
    return bool(unit) and set(unit).isdisjoint("()[]")


def _write(sheet: Any, line: int, column: int, cell: Cell) -> None:
    """Text is stored as text, so it never runs; only a leading apostrophe of its own needs guarding."""
    if isinstance(cell, str):
        sheet.write_string(line, column, guarded(cell) if cell.startswith("'") else cell)
    elif cell is not None:
        sheet.write_number(line, column, cell)
