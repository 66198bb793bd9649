"""The live workbook's first sheet: what it holds, and how to read it."""

from collections.abc import Mapping
from typing import Final

from reporting.live.canvas import Canvas
from reporting.live.pages import Look
from worksheets.i18n import gettext as _

CONTENTS: Final = "Contents"
_WIDTHS: Final = (24, 100)


def write_contents(canvas: Canvas, identity: str, warnings: list[str], sheets: Mapping[str, str]) -> None:
    """`sheets` are the other sheets' names and titles."""
    sheet = canvas.sheet(CONTENTS, _("AFOLU inventory with live formulas"), identity)
    sheet.set_portrait()
    sheet.fit_to_pages(1, 0)
    for at, width in enumerate(_WIDTHS):
        sheet.set_column(at, at, width)
    row = 3
    for text, style in (*((said, "warning") for said in warnings), *((said, "prose") for said in _guide())):
        canvas.prose(sheet, row, len(_WIDTHS), sum(_WIDTHS), text, style)
        row += 1
    sheet.write_string(row + 1, 0, _("Kinds of cell"), canvas.style("strong"))
    row += 2
    for look, (name, meaning) in _legend().items():
        sheet.write_string(row, 0, name, canvas.style(look))
        sheet.write_string(row, 1, meaning, canvas.style("plain", indent=1))
        row += 1
    sheet.write_string(row + 1, 0, _("Sheets"), canvas.style("strong"))
    for at, (name, title) in enumerate(sheets.items(), row + 2):
        sheet.write_url(at, 0, f"internal:'{name}'!A1", canvas.style("link"), name)
        sheet.write_string(at, 1, title, canvas.style("plain", indent=1))


def _guide() -> list[str]:
    return [
        _(
            "Change an input, and the derived cells, the linked cells of other worksheets, the totals and "
            "Table 3 follow. Nothing that you change here goes back to Landledger."
        ),
        _(
            "A formula begins with its arithmetic. The rest says what it gives without numbers: an empty "
            "activity adds nothing, a notation key (in capitals) flows to the result, and a missing factor "
            'gives "incomplete". In a sum, numbers win, and keys alone give their union.'
        ),
        _(
            "Fixed at the export: the rows and years, which default each cell has, which rows a link takes, "
            "which formula applies where that depends on what is entered, and the land areas."
        ),
    ]


def _legend() -> dict[Look, tuple[str, str]]:
    return {
        Look.ENTERED: (_("Entered"), _("Typed or imported by the inventory's compilers.")),
        Look.OVERRIDE: (_("Entered instead"), _("Entered in place of the column's formula.")),
        Look.DEFAULT: (_("Default"), _('A default factor. The column "Defaults used" names its table.')),
        Look.LINKED: (_("Linked"), _("A formula that takes its figure from another sheet or row.")),
        Look.DERIVED: (_("Derived"), _("A formula. Long ones use working steps at the right of the sheet.")),
        Look.FIXED: (_("Worked out"), _("A land area, or a share or key of an implied row; a value here.")),
    }
