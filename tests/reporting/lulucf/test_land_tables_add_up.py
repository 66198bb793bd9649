"""With figures in every land worksheet, the background tables add up to their sectoral table."""

import functools
from itertools import chain

import pytest

from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from tests.support.land_tables import everything, rows
from tests.support.worksheets import YEAR
from worksheets.catalogue import WORKSHEETS

GASES = ("CO2", "CH4", "N2O")
BACKGROUND = {
    "crf-5": [*(f"crf-5.{x}" for x in "ABCDEF"), *(f"crf-5-{x}" for x in ("I", "II", "III", "IV", "V"))],
    "crt-4": [*(f"crt-4.{x}" for x in "ABCDEFG"), *(f"crt-4-{x}" for x in ("I", "II", "III", "IV"))],
    "afolu-3-II": [
        *(f"afolu-3-II-B.{x}" for x in "12356"),
        *(f"afolu-3-II-{x}" for x in ("B.4-gases", "C.1", "C.2-8", "D")),
    ],
}


def number(cell):
    return cell if isinstance(cell, float) else 0


@functools.cache
def shown(table):
    return rows(table, everything())


def first(table):
    return next(iter(shown(table).values()))


def test_every_land_worksheet_has_figures():
    reporting = {name for name, sheet in WORKSHEETS.items() if sheet.reports and name[:2] in ("3B", "3D")}
    reporting.remove("3B-no-change")  # it has only keys
    assert {name for name in reporting if everything().results[name].facts.values.amounts.any()} == reporting


@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("sectoral", BACKGROUND)
def test_the_background_tables_make_the_sector(sectoral, gas):
    parts = [first(table).get(gas) for table in BACKGROUND[sectoral]]
    if sectoral == "crf-5":
        parts.append(shown(sectoral)["5.G/wood-products"][gas])
    if sectoral == "afolu-3-II":
        drained = rows("afolu-3-II-B.4-gases", everything(), part=1)
        parts += [row.get(gas) for code, row in drained.items() if "/" not in code]
    assert sum(map(number, parts)) == pytest.approx(first(sectoral)[gas], rel=1e-12)


@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("code", [f"{letter}{half}" for letter in "ABCDEF" for half in ("", ".1", ".2")])
def test_the_crt_background_tables_make_each_land_category(code, gas):
    parts = [shown(f"crt-4.{code[0]}")[f"4.{code}"].get(gas)]
    for table in ("I", "II", "III", "IV"):
        parts.append(shown(f"crt-4-{table}").get(f"4({table}).{code}", {}).get(gas))
    assert sum(map(number, parts)) == pytest.approx(number(shown("crt-4")[f"4.{code}"][gas]))


@pytest.mark.parametrize(
    "table", ["afolu-3-C.1", "afolu-3-C.2-8", "afolu-3-II-B.4", *BACKGROUND, *chain(*BACKGROUND.values())]
)
def test_a_row_is_the_sum_of_the_rows_below_it(table):
    for grid, lines in build(TABLES[table], everything()).sheet(YEAR).parts:
        columns = [at for at, column in enumerate(grid.columns) if column.key in GASES]
        for at, line in enumerate(lines):
            children = []
            for later in lines[at + 1 :]:
                if later.stub.level <= line.stub.level:
                    break
                if later.stub.level == line.stub.level + 1 and not repeats(table, later.stub):
                    children.append(later)
            for column in columns if children and line.stub.style != "heading" else ():
                below = sum(number(child.cells[column]) for child in children)
                assert below == pytest.approx(number(line.cells[column])), line.stub.code


def repeats(table, stub):
    """The rows where a form divides the same parent a second way."""
    twice = {"crt-4-II": ("4(II).D.1/", "4(II).D.2/"), "crf-5-III": ("5.B.2/",)}.get(table, ())
    by_soil = stub.code.startswith(twice) and stub.code.endswith(("organic", "mineral"))
    return by_soil or (table.endswith(("C.1", "5-V")) and 4 in stub.marks)


@pytest.mark.parametrize("gas", GASES)
def test_the_combined_tables_make_category_3c(gas):
    sheets = [rows("afolu-3-C.2-8", everything(), part=part)["3.C"].get(gas) for part in (0, 1)]
    expected = shown("afolu-3")["3.C"][gas]
    assert first("afolu-3-C.1")[gas] + sum(map(number, sheets)) == pytest.approx(expected)
