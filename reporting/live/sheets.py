"""Writes the sheets that calculate: the worksheets, the totals, Table 3 and what they look up."""

from collections.abc import Iterable, Sequence
from typing import Any, Final

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from reporting.live.canvas import Canvas
from reporting.live.pages import HEAD_ROWS, OWN_ROW, Field, Head, Look, Page, TextField
from reporting.live.sums import SUBTOTALS, Subtotals
from reporting.live.totals import STUBS, TOTALS, Total, gwp_name
from reporting.tables.built import SHADE, VALUE_FLAGS, Built
from worksheets.categories import CATEGORIES
from worksheets.explain import excel
from worksheets.gases import CO2E, potentials
from worksheets.i18n import gettext as _
from worksheets.settings import Settings
from worksheets.values import Value

TABLE: Final = "Table 3"
LOOK_UPS: Final = "Look-ups"
#: In characters.
FIGURE_WIDTH, WORKING_WIDTH, KEY_WIDTH, NOTE_WIDTH = 17, 24, 28, 60
#: Wider keys scroll away, or a small screen would show no figures.
WIDEST_FROZEN = 70
_LOOKS: Final = tuple(Look)


def write_page(canvas: Canvas, page: Page) -> None:
    worksheet = page.result.worksheet
    sheet = canvas.sheet(page.name, f"{page.name}  {worksheet.title}", _remark(page))
    widths = [_width(each, at < page.stubs) for at, each in enumerate(page.fields)]
    frozen = max(count for count in range(page.stubs + 1) if sum(widths[:count]) <= WIDEST_FROZEN)
    canvas.heads(sheet, [each.head for each in page.fields], widths, frozen, len(page))
    sheet.autofilter(HEAD_ROWS - 1, 0, HEAD_ROWS + len(page) - 1, page.stubs - 1)
    texts = [(at, f.texts.tolist()) for at, f in enumerate(page.fields) if isinstance(f, TextField)]
    figures = [(at, *_cells(f)) for at, f in enumerate(page.fields) if isinstance(f, Field)]
    text_style = canvas.style("text", indent=1)
    for line in range(len(page)):
        row = line + HEAD_ROWS
        number = str(row + 1)
        for at, entries in texts:
            canvas.put(sheet, row, at, entries[line], text_style)
        for at, plain, flags, looks, formulas in figures:
            style = canvas.figure_style(_LOOKS[looks[line]], plain[line], flags[line])
            canvas.put(sheet, row, at, plain[line], style, formulas[line].replace(OWN_ROW, number))


def _cells(column: Field) -> tuple[list[Any], list[int], list[int], list[str]]:
    values = column.values.only(column.done if column.working else ~column.spare)
    return values.plain().tolist(), values.flags.tolist(), column.looks.tolist(), column.formulas.tolist()


def _width(column: Field | TextField, is_key: bool) -> float:
    if isinstance(column, Field):
        return WORKING_WIDTH if column.working or len(column.head.rule) > 70 else FIGURE_WIDTH
    longest = max(len(str(text)) for text in {*column.texts, column.head.symbol + "   "})
    return min(max(longest, *map(len, column.head.label.split())) + 4, KEY_WIDTH if is_key else NOTE_WIDTH)


def _remark(page: Page) -> str:
    worksheet = page.result.worksheet
    if worksheet.calculator:
        return _(
            "These areas are values, not formulas: Landledger follows the land's cohorts through the yearly "
            "matrices. A change in land-areas moves the worksheets; a change in land-matrix moves nothing."
        )
    printed = dict.fromkeys(f"{name} ({year})" for s in worksheet.sheets for year, name, _page in s.printed)
    named = _("IPCC worksheet %(names)s.") % {"names": ", ".join(printed)} if printed else ""
    advice = _("Filter the lines freely, but do not sort them.")
    return f"{named} {advice}".strip()


def write_totals(canvas: Canvas, lines: Sequence[Total], settings: Settings) -> None:
    remark = _("In Gg of each gas. CO2 equivalents use the 100-year warming potentials of %(gwp)s.")
    sheet = canvas.sheet(TOTALS, _("Totals by category, gas and year"), remark % {"gwp": settings.gwp})
    stubs = {_("Category"): 11, _("Name"): 54, _("Gas"): 8, _("Worksheet"): 20}
    heads = [Head("", label) for label in (*stubs, *map(str, settings.years))]
    canvas.heads(sheet, heads, [*stubs.values(), *[13] * len(settings.years)], STUBS, len(lines))
    sheet.autofilter(HEAD_ROWS - 1, 0, HEAD_ROWS + len(lines) - 1, STUBS - 1)
    for line in lines:
        row, (code, is_named, name) = line.number - 1, line.code.partition("/")
        label = name or _("Not subdivided") if is_named else str(CATEGORIES[code])
        bold = not line.worksheet and not is_named and code.count(".") < 2
        indent = code.count(".") + bool(is_named) + bool(line.worksheet)
        for at, text in enumerate((code, label, line.gas, line.worksheet)):
            canvas.put(sheet, row, at, text, canvas.style("text", bold=bold, indent=indent * (at == 1)))
        look = Look.LINKED if line.worksheet else Look.DERIVED
        for at, (value, formula) in enumerate(zip(line.values.cells(), line.formulas, strict=True), STUBS):
            style = canvas.figure_style(look, value.plain, value.flags, bold=bold)
            canvas.put(sheet, row, at, value.plain, style, formula)


def write_table(
    canvas: Canvas, table: Built, lines: Sequence[Total], pages: Iterable[Page], year: int, identity: str
) -> None:
    """Table 3 of the year that its cell B3 names, with a column of CO2 equivalents."""
    sheet = canvas.sheet(TABLE, f"{table.name}: {table.title}", identity)
    grid, slot = table.grids[0], table.slot_of(year)
    totals = {(line.code, line.gas): line for line in lines if not line.worksheet}
    gases = [*(head.key for head in grid.columns), CO2E]
    sheet.set_portrait()
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, 11)
    sheet.set_column(1, 1, 56)
    sheet.set_column(2, len(gases) + 1, 13)
    sheet.write_string(2, 0, _("Year"), canvas.style("strong"))
    sheet.write_number(2, 1, year, canvas.style(Look.ENTERED, bold=True))
    sheet.write_string(2, 2, _("← Choose any year of the inventory."), canvas.style("muted", indent=1))
    _write_incomplete(canvas, sheet, pages)
    years = xl_range_abs(HEAD_ROWS - 1, STUBS, HEAD_ROWS - 1, STUBS + len(table.years) - 1)
    canvas.book.define_name("years", f"={TOTALS}!{years}")
    sheet.data_validation(2, 1, 2, 1, {"validate": "list", "source": "=years"})
    heads = [_("Code"), _("Category"), *(head.heads[-1] for head in grid.columns), f"{CO2E} ({table.gwp})"]
    for at, head in enumerate(heads):
        sheet.write_string(4, at, head, canvas.style("head"))
    for at in range(len(heads)):
        sheet.write_string(5, at, "Gg" * (at > 1), canvas.style("unit"))
    sheet.freeze_panes(HEAD_ROWS, 2)
    for at, stub in enumerate(grid.lines):
        row, bold = HEAD_ROWS + at, stub.style in ("total", "group")
        canvas.put(sheet, row, 0, "" if "/" in stub.code else stub.code, canvas.style("text", bold=bold))
        canvas.put(sheet, row, 1, stub.label, canvas.style("text", bold=bold, indent=stub.level))
        for column, gas in enumerate(gases):
            total, shaded = totals.get((stub.code, gas)), False
            if gas == CO2E:
                value = total.values.at(slot) if total else Value()
            else:
                flags = int(grid.flags[slot, at, column])
                value = Value(float(grid.amounts[slot, at, column]), flags & VALUE_FLAGS)
                shaded = bool(flags & SHADE)
            style = canvas.figure_style(
                "shaded" if shaded else Look.NONE, value.plain, value.flags, bold=bold
            )
            formula = _of_year(total, len(table.years), shaded) if total else ""
            canvas.put(sheet, row, column + 2, value.plain, style, formula)
    end = HEAD_ROWS + len(grid.lines)
    canvas.mark_incomplete(sheet, HEAD_ROWS, end, len(heads))
    for row, note in enumerate([*table.footnotes[:1], *table.notes], end + 1):
        sheet.write_string(row, 0, note, canvas.style("muted"))


def _write_incomplete(canvas: Canvas, sheet: Any, pages: Iterable[Page]) -> None:
    """A sum shows the part that is known, so a count must tell when a change leaves something out."""
    counts, found = [], 0
    for page in pages:
        shown = [f for f in page.fields[: page.figures] if isinstance(f, Field)]
        if shown:
            place = f"{shown[0].letter}{HEAD_ROWS + 1}:{shown[-1].letter}{HEAD_ROWS + len(page)}"
            counts.append(f"COUNTIF({page.prefix}{place},{excel.INCOMPLETE})")
            found += sum(int((f.values.is_incomplete & ~f.values.is_number & ~f.spare).sum()) for f in shown)
    sheet.write_string(3, 0, _("Incomplete"), canvas.style("strong"))
    canvas.put(sheet, 3, 1, found, canvas.style(Look.DERIVED, "[Red]#,##0;;0", bold=True), "+".join(counts))
    said = _("← Cells that lack a factor, in all worksheets and years. The sums leave them out.")
    sheet.write_string(3, 2, said, canvas.style("muted", indent=1))


def _of_year(total: Total, years: int, shaded: bool) -> str:
    first, last = (f"{xl_col_to_name(STUBS + at)}{total.number}" for at in (0, years - 1))
    cell = f'INDEX({TOTALS}!{first}:{last},MATCH($B$3&"",years,0))'
    # Shading hides notation keys and zeros, and nothing that counts in a total.
    return f'IF(OR(N({cell})<>0,{cell}={excel.INCOMPLETE}),{cell},"")' if shaded else excel.copy(cell)


def write_subtotals(canvas: Canvas, subtotals: Subtotals) -> None:
    remark = _("A sum over many scattered cells is added up in parts, since a formula's length is limited.")
    sheet = canvas.sheet(SUBTOTALS, _("Parts of long sums"), remark)
    heads = [Head("", _("Part of")), Head("", _("Subtotal"))]
    canvas.heads(sheet, heads, [NOTE_WIDTH, FIGURE_WIDTH], 0, len(subtotals.lines))
    for row, (purpose, formula, value) in enumerate(subtotals.lines, HEAD_ROWS):
        canvas.put(sheet, row, 0, purpose, canvas.style("text"))
        style = canvas.figure_style(Look.LINKED, value.plain, value.flags)
        canvas.put(sheet, row, 1, value.plain, style, formula)


def write_look_ups(canvas: Canvas, lines: Sequence[Total], gwp: str) -> None:
    """The named lists that formulas use, side by side."""
    remark = _(
        "Where a formula finds no numbers, it adds up the bits of the words that it finds, and takes the "
        "outcome for that total. Only the warming potentials are meant to be changed."
    )
    sheet = canvas.sheet(LOOK_UPS, _("Warming potentials and notation keys"), remark)
    gases = [gas for gas in dict.fromkeys(line.gas for line in lines) if gas in potentials(gwp)]
    totals = range(2 * excel.BITS[-1])
    lists: list[tuple[Head, Sequence[str | float]]] = [
        (Head(_("Gas")), gases),
        (Head(_("Warming potential, %(gwp)s") % {"gwp": gwp}), [potentials(gwp)[gas] for gas in gases]),
        (Head(_("Word"), "key_words"), excel.WORDS),
        (Head(_("Pattern"), "key_patterns"), excel.PATTERNS),
        (Head(_("Bit"), "key_bits"), excel.BITS),
        (Head(_("Total of the bits")), totals),
        *((Head(_("Outcome"), name), [*map(rule, totals)]) for name, rule in excel.OUTCOMES.items()),
    ]
    canvas.heads(sheet, [head for head, _entries in lists], [12] * 6 + [20] * len(excel.OUTCOMES), 0, 0)
    for at, (head, entries) in enumerate(lists):
        if head.symbol:
            place = xl_range_abs(HEAD_ROWS, at, HEAD_ROWS + len(entries) - 1, at)
            canvas.book.define_name(head.symbol, f"='{LOOK_UPS}'!{place}")
    for row, gas in enumerate(gases, HEAD_ROWS + 1):
        canvas.book.define_name(gwp_name(gas), f"='{LOOK_UPS}'!$B${row}")
    for line in totals:
        for at, (_head, entries) in enumerate(lists):
            if line < len(entries):
                style = canvas.style(Look.DEFAULT if at == 1 else "text")
                # A blank cell would be read as 0.
                canvas.put(sheet, HEAD_ROWS + line, at, entries[line], style, '""' * (entries[line] == ""))
