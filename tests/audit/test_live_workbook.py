"""LibreOffice calculates the live workbook from nothing, and gets what the engine gets."""

import io
import re
import zipfile
from itertools import zip_longest

import openpyxl
import pytest

from benchmarks.national import national_inventory
from reporting.live import sums
from reporting.live.workbook import live_workbook
from reporting.tables.building import build
from reporting.tables.built import SHADE
from reporting.tables.catalogue import TABLES
from tests.support.farm import LINES
from tests.support.register import FIGURES, described
from tests.support.server import landledger
from tests.support.spreadsheets import YEARS, recalculated, untidy_inventory
from tests.support.worksheets import calculated
from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS

DEMOS = ("italy-2025", "kyrgyzstan")
RANDOM = ("complete", "untidy", "untidy-1996", "automatic")
HERDS = {
    "3A-ch4": [line | {"year": "all"} for line in LINES["3A-ch4"]],
    **{
        name: [line | {"year": "all"} for line in LINES[name]]
        for name in ("3A2-n2o", "3A2-manure-2019", "3C4-grazing")
    },
    "3C4-inputs": [{"year": "all", "input": "manure", "F": "linked"}],
    "3C5-leaching": [{"year": "all", "F_ON": "linked", "F_PRP": "linked"}],
}
#: What a reviewer types for the populations of 2019, in a workbook whose Table 3 they turn to 2019.
TYPED = {"swine": 7500, "sheep": "NE", "other-cattle": None, "goats": 0}
RETYPED = {"stock": 310, "soil": 90, "cows": 5000, "northern_cows": 1500, "factor": 70}


def herds(**populations):
    lines = [
        line | {"year": year, "N": populations.get(line["species"], line["N"]) if year == 2019 else line["N"]}
        for line in HERDS["3A-ch4"]
        for year in (2019, 2020)
    ]
    return calculated(HERDS | {"3A-ch4": lines})


def edited(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    symbols = [cell.value for cell in book["3A-ch4"][6]]
    species = WORKSHEETS["3A-ch4"].fields["species"]
    typed = {species.label_of(name): cell for name, cell in TYPED.items()}
    for cells in book["3A-ch4"].iter_rows(min_row=7):
        if cells[0].value == 2019 and cells[1].value in typed:
            cells[symbols.index("N")].value = typed[cells[1].value]
    book["Table 3"]["B3"] = 2019
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def retyped(content):
    """Each figure is changed in the one cell that has it as a number."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for name, new in RETYPED.items():
        sheets = (book[sheet] for sheet in ("land-types", "3A-ch4"))
        [cell] = (c for sheet in sheets for line in sheet for c in line if c.value == FIGURES[name])
        cell.value = new
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@pytest.fixture(scope="module")
def inventories(demo):
    return {name: demo(name) for name in DEMOS} | {
        "complete": calculate(national_inventory(130, YEARS, seed=1)),
        "untidy": untidy_inventory(1, defaults="2019"),
        "untidy-1996": untidy_inventory(2, editions=("1996",)),
        "automatic": untidy_inventory(3, rows=1, automatic_rows=True),
        "edited": herds(**TYPED),
        "described": described(**RETYPED),
    }


def written(name, calculation, **options):
    """The untidy inventories also take the way of very long sums."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sums, "MOST_RANGES", 2 if name == "untidy" else sums.MOST_RANGES)
        return live_workbook(calculation, **options)


@pytest.fixture(scope="module")
def theirs(inventories, libreoffice, tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    files = [folder / f"{at}.xlsx" for at in range(len(inventories))]
    for file, (name, calculation) in zip(files, inventories.items(), strict=True):
        if name == "edited":
            content = edited(live_workbook(herds()))
        elif name == "described":
            content = retyped(live_workbook(described()))
        else:
            content = written(name, calculation, cached=False)
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            sheets = [parts.read(part) for part in parts.namelist() if part.startswith("xl/worksheets/sheet")]
        assert not any(re.search(b"</f><v>[^<]", sheet) for sheet in sheets), (
            "A formula has a result already."
        )
        file.write_bytes(content)
    return dict(zip(inventories, recalculated(libreoffice, files, folder / "out"), strict=True))


def results_in(content):
    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)


def same(cell, expected):
    if isinstance(cell, int | float) and isinstance(expected, int | float):
        return abs(cell - expected) <= 1e-9 * max(abs(expected), 1e-3)
    return (None if cell == "" else cell) == (None if expected == "" else expected)


@pytest.mark.parametrize("name", [*DEMOS, *RANDOM, "edited", "described"])
def test_table_3_comes_out_as_ours_in_every_year(name, inventories, theirs):
    calculation, book = inventories[name], theirs[name]
    table = build(TABLES["afolu-3"], calculation)
    grid, shown = table.grids[0], book["Table 3"]
    gases, opened = [head.key for head in grid.columns], shown[2][1]
    assert opened == (2019 if name == "edited" else table.years[-1])
    totals = {(line[0], line[2]): line[4:] for line in book["Totals"] if line[2] and not line[3]}
    wrong, numbers = [], 0
    for at, line in enumerate(grid.lines):
        for column, gas in enumerate(gases):
            if not same(cell := shown[6 + at][2 + column], table.value(line.code, gas, opened).plain):
                wrong.append((line.code, gas, "Table 3", cell))
        for slot, year in enumerate(table.years if "/" not in line.code else ()):
            ours = {gas: table.value(line.code, gas, year) for gas in gases}
            ours = {g: v for c, (g, v) in enumerate(ours.items()) if not grid.flags[slot, at, c] & SHADE}
            for gas, value in (ours | {"CO2e": calculation.totals.get(line.code, "CO2e", year)}).items():
                cell = totals[line.code, gas][slot] if (line.code, gas) in totals else None
                numbers += bool(value.number)
                if not same(cell, value.plain):
                    wrong.append((line.code, gas, year, cell, value.plain))
    assert wrong == []
    assert numbers > 20


@pytest.mark.parametrize("name", RANDOM)
def test_every_cell_of_the_download_is_what_its_formula_gives(name, inventories, theirs):
    wrong = [
        (sheet.title, row, column, cell, expected)
        for sheet in results_in(written(name, inventories[name]))
        for row, lines in enumerate(zip_longest(theirs[name][sheet.title], sheet.values, fillvalue=()), 1)
        for column, (cell, expected) in enumerate(zip_longest(*lines), 1)
        if not same(cell, expected)
    ]
    assert wrong[:10] == []


def test_the_random_inventories_have_every_worksheet_and_every_kind_of_cell(theirs):
    names = {name for case in RANDOM for name in theirs[case]}
    assert names >= {name for name, worksheet in WORKSHEETS.items() if worksheet.columns} | {"Subtotals"}
    words = {cell for line in theirs["untidy"]["Totals"] for cell in line[4:] if isinstance(cell, str)}
    assert {"NE", "IE", "incomplete"} <= words
    assert any("," in word for word in words)


def test_a_changed_population_moves_the_totals_through_the_links(theirs):
    table = {line[0]: line[2:] for line in theirs["edited"]["Table 3"]}
    assert table["3.A.1.h"][1] == pytest.approx(7500 * 1.5e-6)
    assert table["3.A.2.h"][2] == pytest.approx(7500 * 10 * 0.002 * 44 / 28 * 1e-6)
    assert table["3.A.1.c"][1] == "NE"
    assert table["3.C.5"][2] != pytest.approx(herds().totals.get("3.C.5", "N2O", 2019).number)


def test_the_command_writes_formulas_and_keeps_text_as_text(tmp_path):
    source, target = tmp_path / "3C3-urea.csv", tmp_path / "live.xlsx"
    source.write_text("year,subcategory,M,note,confidential\n2020,=1+1,6000,{=SUM(1)},yes\n")
    done = landledger("report", str(source), "--live", "-o", str(target))
    assert done.returncode == 0
    assert "confidential figures in full, in 3C3-urea" in done.stderr
    book = openpyxl.load_workbook(target)
    cells = {head.value: cell for head, cell in zip(book["3C3-urea"][6], book["3C3-urea"][7], strict=True)}
    assert [(cells[key].value, cells[key].data_type) for key in ("subcategory", "note")] == [
        ("=1+1", "s"),
        ("{=SUM(1)}", "s"),
    ]
    assert cells["C"].value.startswith("=IF(COUNT(D7,E7)=2,D7*E7,")
    assert len({cells[key].fill.fgColor.rgb for key in ("M", "EF", "C")}) == 3
    assert book["3C3-urea"].freeze_panes == "D7"
    assert "confidential figures" in book["Contents"]["A4"].value
    assert list(results_in(target.read_bytes())["Table 3"].values)[6][2] == pytest.approx(4.4)
    refused = landledger("report", str(source), "--live")
    assert (refused.returncode, "Add -o FILE.xlsx" in refused.stderr) == (1, True)
