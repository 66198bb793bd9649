"""Warns of selectors and figures that a file has, and that no formula of their row can use."""

from collections.abc import Iterator

import numpy as np

from worksheets.annotations import STRATUM
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric
from worksheets.dataset import Block
from worksheets.engine.described_land import split_time
from worksheets.faults import Fault, quoted
from worksheets.i18n import gettext as _
from worksheets.register import LAND_TYPES, STRATA
from worksheets.selectors import COMMON_SELECTORS
from worksheets.values import Mask
from worksheets.worksheet import Worksheet


def unused_cells(block: Block) -> Iterator[Fault]:
    """One warning for each such column, at its first line."""
    worksheet = block.worksheet
    used = _selectors_used(worksheet)
    message = _("No default of %(worksheet)s depends on %(column)s, so it changes no figure here.")
    if _describes_land(worksheet):
        message = _("No default for land depends on %(column)s, so it changes no figure here.")
    for key in (selector.key for selector in COMMON_SELECTORS):
        if key in block.texts and key not in used:
            names = {"worksheet": worksheet.id, "column": key}
            yield _warning(block, key, block.texts[key].codes != 0, message % names)
    for key, cells in block.numbers.items():
        column = worksheet.fields.get(key.removeprefix("u_"))
        if not (isinstance(column, Numeric) and column.enterable and column.only):
            continue
        has_column = map(column.only.function, *(block.keys[name] for name in column.only.reads))
        unused = cells.is_number & ~np.fromiter(has_column, bool, len(block))[:, None]
        if unused.any():
            message = _("%(column)s does not apply to the row %(row)s, so its figure is not used.")
            label = quoted(worksheet.row_label(block.keys_of(int(unused.any(1).argmax()))))
            yield _warning(block, key, unused, message % {"column": key, "row": label})


def _describes_land(worksheet: Worksheet) -> bool:
    return worksheet.id in (STRATA, LAND_TYPES) or worksheet.periods


def _selectors_used(worksheet: Worksheet) -> set[str]:
    """The register and the matrix hand theirs on to every worksheet that has strata."""
    on_land = (other for other in WORKSHEETS.values() if STRATUM.key in other.key_names)
    readers = on_land if _describes_land(worksheet) else [worksheet]
    return {split_time(selector.key)[0] for reader in readers for selector in reader.selectors}


def _warning(block: Block, key: str, cells: Mask, message: str) -> Fault:
    lines = [] if block.line_numbers is None else np.unique(block.line_numbers[cells]).tolist()
    if len(lines) > 1:
        message += " " + _("This concerns %(count)d lines.") % {"count": len(lines)}
    return Fault(message, block.file, lines[0] if lines else None, key)
