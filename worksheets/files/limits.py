"""How much input is read. Each limit is far above a real inventory, and keeps a bad file cheap to refuse."""

from typing import Final

from worksheets.engine import scale
from worksheets.faults import Fault, InputError
from worksheets.i18n import gettext as _

SCALE_VARIABLE: Final = scale.SCALE_VARIABLE
SCALE: Final = scale.SCALE
MEGABYTE: Final = 1_000_000
FILE_BYTES: Final = 100 * MEGABYTE * SCALE
#: Of one zip or workbook, and of a zip with all the workbooks in it.
UNPACKED_BYTES: Final = 250 * MEGABYTE * SCALE
NESTED_BYTES: Final = 2_000 * MEGABYTE * SCALE
#: Beyond SMALL_BYTES, a file may unpack to this many times its size.
PACKING_RATIO: Final = 200
SMALL_BYTES: Final = 2 * MEGABYTE
MEMBERS: Final = 2_000
#: Of one text file or sheet. The cells are also those of a whole workbook, and a worksheet's rows x years.
LINES: Final = 1_500_000 * SCALE
COLUMNS: Final = 2_000
CELLS: Final = scale.ROW_YEARS
#: The limit of Python's csv module.
CELL_LENGTH: Final = 131_072
#: Of one worksheet.
ROWS: Final = scale.WORKSHEET_ROWS
#: Of all worksheets together. A figure is one column of one row in one year, and takes about 20 bytes.
INVENTORY_ROWS: Final = 150_000 * SCALE
INVENTORY_FIGURES: Final = 50_000_000 * SCALE
INVENTORY_CELLS: Final = 25_000_000 * SCALE
#: Of one column, or of one kind. Each costs memory, so the rest are not named.
FAULTS: Final = 10_000


def check_size(size: int, file: str) -> None:
    if size > FILE_BYTES:
        said = _(
            "The file is larger than the limit of %(limit)d MB. Split it, or leave out what is not data."
        )
        raise InputError(Fault(said % {"limit": FILE_BYTES // MEGABYTE}, file))


def check_shape(lines: int, columns: int, file: str) -> None:
    if lines > LINES or columns > COLUMNS or lines * columns > CELLS:
        raise too_large(file)


def too_large(file: str) -> InputError:
    said = _(
        "The table is larger than the limit of %(lines)s lines, %(columns)s columns or %(cells)s cells. "
        "Remove what is not inventory data, and any stray cells far from it."
    )
    limits = {"lines": f"{LINES:,}", "columns": f"{COLUMNS:,}", "cells": f"{CELLS:,}"}
    return InputError(Fault(said % limits, file))


def check_cells_held(cells: int, file: str) -> None:
    """For the cells that the reader holds at once."""
    if cells > INVENTORY_CELLS:
        message = _("Together the tables have more than the limit of %(limit)s cells. Import them in parts.")
        raise InputError(Fault(message % {"limit": f"{INVENTORY_CELLS:,}"}, file))


def too_faulty(file: str) -> Fault:
    return Fault(_("There are too many faults to list them all. Is it the right file?"), file)


def too_long(file: str, line: int | None) -> InputError:
    said = _("A cell is longer than the limit of %(limit)s characters. Shorten it, or close its quotes.")
    return InputError(Fault(said % {"limit": f"{CELL_LENGTH:,}"}, file, line))
