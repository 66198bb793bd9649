"""Recognises our templates among an upload's files, and finds the row that each of their lines came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block
from worksheets.files.grids import Grid, text_of
from worksheets.files.headers import ROW_ID
from worksheets.files.layouts import table_of
from worksheets.files.reading import worksheet_named
from worksheets.files.sources import WORKBOOK_SUFFIXES, Document
from worksheets.files.template_memory import LISTS_SHEET, MEMORY_SHEET

#: A row's keys, in the worksheet's order.
Keys = tuple[str, ...]
#: The uid that stands on each line, by the line's keys and year.
LineUids = dict[tuple[Keys, str], str]


@dataclass(eq=False)
class Template(Document):
    """A workbook that was downloaded as a template. Its sheets are read once."""

    sheets: list[Grid] = field(default_factory=list)

    def grids(self, wanted: Callable[[str], bool] = lambda sheet: True) -> list[Grid]:
        return [grid for grid in self.sheets if wanted(grid.sheet)]

    @property
    def memory_sheet(self) -> Grid | None:
        """The templates of release 0.1.0 have none."""
        return next((grid for grid in self.sheets if grid.sheet == MEMORY_SHEET), None)

    @property
    def settings_sheet(self) -> Grid | None:
        return next((grid for grid in self.sheets if worksheet_named(grid.sheet) == "submission"), None)

    def empty_sheets(self, with_lines: set[str]) -> Iterator[tuple[str, Grid]]:
        """The worksheets whose sheet is there and has no lines, given those that are known to have some."""
        for grid in self.sheets:
            name = "" if grid.sheet.startswith(("_", "#")) else worksheet_named(grid.sheet)
            if name not in WORKSHEETS or name in with_lines:
                continue
            if not grid.rows or not table_of(grid, WORKSHEETS[name]).line_numbers:
                yield name, grid


def as_template(document: Document) -> Document:
    """A Template if it is one, or else the document itself. Raises InputError."""
    if not (document.alone or document.suffix in WORKBOOK_SUFFIXES) or "/" in document.name:
        return document
    names: set[str] = set()
    if document.is_workbook():
        document.grids(lambda sheet: bool(names.add(sheet)))  # type: ignore[func-returns-value]
    if names.isdisjoint((MEMORY_SHEET, LISTS_SHEET)):
        return document
    return Template(document.name, document.read, document.alone, sheets=document.grids())


def line_uids(grid: Grid, block: Block) -> LineUids:
    """Of the block that was read from this sheet. Empty if the column of uids was removed."""
    column = next((row.index(ROW_ID) for row in grid.rows if ROW_ID in row), None)
    if column is None or block.line_numbers is None:
        return {}
    by_line = {line: text_of(row[column]) for line, row in zip(grid.line_numbers, grid.rows, strict=True)}
    keys = [tuple(block.keys_of(row).values()) for row in range(len(block))]
    return {
        (keys[row], block.slots[slot]): uid
        for row, slot in np.argwhere(block.lines).tolist()
        if (uid := by_line.get(int(block.line_numbers[row, slot])))
    }
