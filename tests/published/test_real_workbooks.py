"""Nine real workbooks against the figures that they print, which are taken here by fixed column."""

import csv
import functools
import io

import pytest

from exchange.published.reading import read_path
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from tests.support.server import landledger
from worksheets.calculation import calculate, gap_faults
from worksheets.files.sources import documents_at

WORKBOOKS = {
    "AUS_2024": ("AUS", 2022, "AR5"),
    "DEU_2022": ("DEU", 2020, "AR4"),
    "DEU_2023": ("DEU", 2020, "AR5"),
    "ITA-CRT-2025-V0.2-2021": ("ITA", 2021, "AR5"),
    "ITA-CRT-2025-V0.2-2023": ("ITA", 2023, "AR5"),
    "ITA_2023_1990": ("ITA", 1990, "AR5"),
    "ITA_2023_2021": ("ITA", 2021, "AR5"),
    "JPN_2023": ("JPN", 2020, "AR4"),
    "NZL-CRT": ("NZL", 2022, "AR5"),
}


read = functools.cache(read_path)


def path_of(shared, start):
    return next((shared / "real" / "workbooks").glob(f"{start}*"))


@functools.cache
def calculated(path):
    dataset = read(path)
    calculation = calculate(dataset)
    assert not list(gap_faults(dataset, calculation))
    return calculation


def printed(path, sheet):
    """Each row from its label on."""
    (grid,) = documents_at(path)[0].grids(lambda name: name == sheet)
    stub = int(not grid.rows[0][0])
    return [[" ".join(str(row[stub]).split()), *row[stub + 1 :]] for row in grid.rows]


def line(rows, start):
    return next(row for row in rows if row[0].startswith(start))


@pytest.mark.parametrize("start", WORKBOOKS)
def test_summary_2_gives_the_published_totals(shared, start):
    path = path_of(shared, start)
    calculation, rows = calculated(path), printed(path, "Summary2")
    country, year, gwp = WORKBOOKS[start]
    settings = calculation.settings
    assert (settings.country, settings.years, settings.gwp) == (country, (year,), gwp)
    table = build(TABLES["crt-summary-2"], calculation)
    labels = {"total-with-lulucf": "Total (net", "1": "1. Energy", "2": "2. Industrial", "3": "3. Agri"}
    for code, label in (labels | {"4": "4. Land use", "5": "5. Waste"}).items():
        for key, column in {"CO2": 1, "CH4": 2, "N2O": 3, "total": 9}.items():
            if isinstance(figure := line(rows, label)[column], float):
                assert table.value(code, key, year).plain == pytest.approx(figure, rel=1e-9), (code, key)
    bunkers = next(row for row in rows if "International bunkers" in row[0])
    assert table.value("1.D.1", "total", year).plain == pytest.approx(bunkers[9], rel=1e-9)


@pytest.mark.parametrize("start", ["AUS_2024", "DEU_2023", "JPN_2023", "NZL-CRT"])
def test_land_tables_give_the_published_areas_and_pools(shared, start):
    path, year = path_of(shared, start), WORKBOOKS[start][1]
    for letter in "ACD":
        table = build(TABLES[f"crt-4.{letter}"], calculated(path))
        total = next(row for row in printed(path, f"Table4.{letter}") if f"{letter}. Total" in row[0])
        gains = 12 if letter == "A" else 11
        for key, column in {"area": 2, "area_organic": 4, "gains": gains, "losses": gains + 1}.items():
            if isinstance(total[column], float):
                assert table.value(f"4.{letter}", key, year).plain == pytest.approx(total[column]), (
                    letter,
                    key,
                )


def test_activity_data_are_in_the_worksheets_own_units(shared):
    def cell(start, worksheet, column, **keys):
        block = read(path_of(shared, start)).blocks[worksheet]
        (row,) = (row for row in block.rows() if keys.items() <= row.keys.items())
        return row.cells[column][str(WORKBOOKS[start][1])]

    assert cell("AUS_2024", "3A-ch4", "N", species="dairy-cows") == pytest.approx(2.209e6, rel=1e-3)
    assert cell("DEU_2023", "3C4-inputs", "F", input="synthetic") == pytest.approx(1.327e9, rel=1e-3)
    assert cell("NZL-CRT", "3C4-inputs", "F", input="synthetic") == pytest.approx(3.35e8, rel=1e-3)


def test_germanys_two_submissions_give_its_table_8(shared):
    latest, previous = path_of(shared, "DEU_2023"), path_of(shared, "DEU_2022")
    done = landledger("report", str(latest), "crt-8", "--previous", str(previous), "--csv")
    ours = {(row["code"], row["gas"]): row for row in csv.DictReader(io.StringIO(done.stdout))}
    keys = ("previous", "latest", "difference", "percent", "impact_without_lulucf", "impact_with_lulucf")
    rows = [row for sheet in ("Table8s1", "Table8s2", "Table8s3") for row in printed(latest, sheet)]
    sectors = ("1. Energy", "2. Industrial", "3. Agriculture", "4. Land use", "5. Waste", "6. Other")
    compared, code = 0, ""
    for label, *cells in rows[: rows.index(line(rows, "6. Other"))]:
        if label.startswith("Total national"):
            code = "total-with-lulucf"
        elif label.startswith(sectors) and not label.startswith("1. Energy Ind"):
            code = label[0]
        elif label[1:3] == ". ":
            code = f"{code[: 3 if label[0].isdigit() else 1]}.{label[0]}"
        else:
            continue
        for gas, start in {"CO2": 0, "CH4": 6, "N2O": 12}.items():
            for key, figure in zip(keys, cells[start : start + 6], strict=True):
                if isinstance(figure, float) and isinstance(cells[start + 1], float):
                    assert float(ours[code, gas][key]) == pytest.approx(figure, abs=1e-4), (code, gas, key)
                    compared += 1
    assert compared > 500
