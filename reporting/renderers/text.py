"""A table as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator

from reporting.renderers.display import marks_text, printed_code, rounded
from reporting.tables.built import SHADE, Sheet, SheetPart
from worksheets.columns import Cell
from worksheets.i18n import gettext as _
from worksheets.values import STARRED

WIDTH = 100
#: Heads and long texts are wrapped.
HEAD_WIDTH, TEXT_WIDTH, LABEL_WIDTH = 14, 40, 64
SHADING = "·"


def as_text(sheet: Sheet) -> str:
    table = sheet.table
    lines = [sheet.heading, ", ".join(filter(None, (table.country, table.submission, sheet.period)))]
    if table.previous:
        lines.append(_("Compared with %(name)s") % {"name": table.previous})
    for part in sheet.parts:
        lines += ["", *filter(None, [part.grid.title]), *_grid(part, table.scheme)]
    remarks = [*(f"({at}) {text}" for at, text in enumerate(table.footnotes, 1)), *sheet.notes]
    if any(flag & SHADE for part in sheet.parts for line in part.lines for flag in line.flags):
        remarks.append(_("%(mark)s marks a cell that the form shades.") % {"mark": SHADING})
    lines += ["", *(textwrap.fill(remark, WIDTH, subsequent_indent="    ") for remark in remarks)]
    if sheet.documentation:
        lines += [
            "",
            _("Documentation box"),
            *(textwrap.fill(p, WIDTH) for p in sheet.documentation.split("\n")),
        ]
    return "\n".join(lines).rstrip() + "\n"


def _cell(cell: Cell, flags: int, decimals: int) -> list[str]:
    if cell is None:
        return [SHADING if flags & SHADE else ""]
    if isinstance(cell, str):
        return textwrap.wrap(cell, TEXT_WIDTH) or [""]
    return [rounded(cell, decimals) + "*" * bool(flags & STARRED)]


def _grid(part: SheetPart, scheme: str) -> Iterator[str]:
    columns = part.grid.columns
    head = [[scheme], textwrap.wrap(part.grid.stub, LABEL_WIDTH)]
    for column in columns:
        name = f"{': '.join(column.heads)} {marks_text(column.marks)}"
        texts = (name, f"({column.unit})" if column.unit else "")
        head.append(
            [piece for text in texts for piece in textwrap.wrap(text, HEAD_WIDTH, break_long_words=False)]
        )
    rows = []
    for line in part.lines:
        indent = "  " * line.stub.level
        label = f"{line.stub.label} {marks_text(line.stub.marks)}"
        labels = textwrap.wrap(label, LABEL_WIDTH, initial_indent=indent, subsequent_indent=f"{indent}  ")
        cells = map(_cell, line.cells, line.flags, (column.decimals for column in columns))
        rows.append([[printed_code(line.stub)], labels, *cells])
    widths = [
        max((len(text) for cell in cells for text in cell), default=0)
        for cells in zip(head, *rows, strict=True)
    ]
    left = {0, 1, *(column + 2 for _line, column in part.grid.texts)}
    height = max(map(len, head))
    head = [[""] * (height - len(cell)) + cell for cell in head]
    for row in (head, [["-" * width] for width in widths], *rows):
        for at in range(max(map(len, row))):
            pieces = (cell[at] if at < len(cell) else "" for cell in row)
            padded = (p.ljust(widths[n]) if n in left else p.rjust(widths[n]) for n, p in enumerate(pieces))
            yield "  ".join(padded).rstrip()
