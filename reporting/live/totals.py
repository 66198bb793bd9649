"""The sheet of totals: a line for each category and gas, and under it what each worksheet gives."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Final

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from reporting.live.pages import HEAD_ROWS, Page
from reporting.live.sums import Cell, Subtotals, cells_of, sum_of
from reporting.tables.layouts.afolu_3 import OTHER_ROWS
from worksheets.calculation import Calculation
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.explain import excel
from worksheets.expressions import By
from worksheets.gases import CO2E, GASES, PRECURSORS, potentials
from worksheets.values import Values

TOTALS: Final = "Totals"
#: The columns before the first year: category, its name, gas and worksheet.
STUBS: Final = 4
_SECTOR: Final = "3"


@dataclass(eq=False)
class Total:
    #: A category, or one of the things that Table 3 lists under "Other": 3.C.8/name.
    code: str
    gas: str
    #: Empty for the sum of its `parts`.
    worksheet: str = ""
    parts: list["Total"] = field(default_factory=list)
    #: For a worksheet: each row and report that it sums.
    series: list[tuple[int, int]] = field(default_factory=list)
    #: Its row in the sheet, and a formula and a value for each year.
    number: int = 0
    formulas: list[str] = field(default_factory=list)
    values: Values = field(default_factory=lambda: Values.empty(0))


def gwp_name(gas: str) -> str:
    return "GWP_" + gas.replace("-", "_")


def total_lines(calculation: Calculation, pages: Mapping[str, Page], subtotals: Subtotals) -> list[Total]:
    lines = _outline(pages)
    for number, line in enumerate(lines, HEAD_ROWS + 1):
        line.number = number
    years, gwp = calculation.settings.years, calculation.settings.gwp
    for line in reversed(lines):  # a line's parts come after it
        if line.worksheet:
            _sum_rows(line, pages[line.worksheet], years, subtotals)
        else:
            line.formulas = [_sum_parts(line, at, gwp, subtotals) for at in range(len(years))]
            line.values = Values.concat([part.values[None] for part in line.parts]).total()
            if (line.code, line.gas) in calculation.totals.index:
                line.values = calculation.totals.series(line.code, line.gas)
    return lines


def _outline(pages: Mapping[str, Page]) -> list[Total]:
    """Gas by gas down the category tree, after the CO2 equivalents of each category."""
    found: dict[tuple[str, str, str], Total] = {}

    def line(path: tuple[str, ...], gas: str, worksheet: str = "") -> Total:
        key = (path[-1], gas, worksheet)
        if key not in found:
            found[key] = Total(*key)
            if above := path if worksheet else path[:-1]:
                line(above, gas).parts.append(found[key])
        return found[key]

    for name, page in pages.items():
        for category, gas, subcategory, row, report in _series(page):
            named = (f"{category}/{subcategory}",) if category in OTHER_ROWS else ()
            line((*lineage(category), *named), gas, name).series.append((row, report))
    by_category = defaultdict(list)
    for (code, gas, worksheet), total in found.items():
        if code in CATEGORIES and not worksheet and gas not in PRECURSORS:
            by_category[code].append(total)
    equivalents = [Total(code, CO2E, parts=parts) for code, parts in by_category.items()]
    gases, codes = (CO2E, *GASES), list(CATEGORIES)

    def order(total: Total) -> tuple[int, int, str, str]:
        return gases.index(total.gas), codes.index(total.code.partition("/")[0]), total.code, total.worksheet

    return sorted([*equivalents, *found.values()], key=order)


def _series(page: Page) -> Iterator[tuple[str, str, str, int, int]]:
    """Each row's emissions in this sector, the empty ones too: a figure typed into them must count."""
    result = page.result
    subcategories = page.per_line(By("subcategory", str))
    for at in page.reported:
        report = result.worksheet.reports[at]
        categories, gases = page.per_line(report.category), page.per_line(report.gas)
        lines = np.flatnonzero(page.reporting(report))
        for line in lines[np.unique(page.rows[lines], return_index=True)[1]].tolist():
            if within(categories[line], _SECTOR):
                yield categories[line], gases[line], subcategories[line], int(page.rows[line]), at


def _sum_rows(total: Total, page: Page, years: tuple[int, ...], subtotals: Subtotals) -> None:
    rows = defaultdict(list)
    for row, report in total.series:
        rows[report].append(row)
    total.values = Values.empty(len(years))
    for at, year in enumerate(years):
        cells = []
        for report, own in rows.items():
            lines = page.lines[own, page.result.years.index(year)]
            cells += cells_of(page, page.reported[report], lines[lines >= 0].tolist())
        purpose = f"{total.code}, {total.gas}, {total.worksheet}, {year}"
        total.formulas.append(excel.total([subtotals.addend(cells, purpose)]))
        value = sum_of(cells)
        total.values.amounts[at], total.values.flags[at] = value.amount, value.flags


def _sum_parts(total: Total, at: int, gwp: str, subtotals: Subtotals) -> str:
    own, letter = f"{TOTALS}!", xl_col_to_name(STUBS + at)
    cells = [Cell(own, letter, p.number, p.values.amounts[at], p.values.flags[at]) for p in total.parts]
    if total.gas != CO2E:
        return excel.total([subtotals.addend(sorted(cells), f"{total.code}, {total.gas}")]).replace(own, "")
    # A gas without a warming potential has no number either.
    forms = [f"{{}}*{gwp_name(p.gas)}" if p.gas in potentials(gwp) else "{}" for p in total.parts]
    addends = [subtotals.addend([cell], "", form) for cell, form in zip(cells, forms, strict=True)]
    return excel.total(addends).replace(own, "")
