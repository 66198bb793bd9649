"""What holds for every table that is declared."""

import csv
import functools
import io
import json
import re
import zipfile
from pathlib import Path

import pytest

import landledger
from reporting.renderers.csv import as_csv
from reporting.renderers.html import Links, as_html
from reporting.renderers.json import as_json
from reporting.renderers.text import as_text
from reporting.renderers.xlsx import as_xlsx
from reporting.tables.building import build
from reporting.tables.built import Built
from reporting.tables.catalogue import TABLES
from reporting.tables.context import Source
from worksheets.calculation import calculate, dataset_of
from worksheets.catalogue import WORKSHEETS
from worksheets.files import read_dataset
from worksheets.rows.starter import TOPICS, starter_lines
from worksheets.settings import Settings

DEMO_FOLDER = Path(landledger.__file__).parent / "demo"
DEMOS = sorted(path.parent.name for path in DEMO_FOLDER.glob("*/submission.toml"))
NONSENSE = re.compile(r"\b(nan|NaN|inf|Infinity|None)\b(?! [a-z])|#NUM|#DIV|__proxy__")


@functools.cache
def source(name):
    if name in DEMOS:
        return Source.of(calculate(read_dataset(DEMO_FOLDER / name)))
    lines = {}
    if name == "keys":
        for worksheet, starters in starter_lines(Settings((2020, 2021)), TOPICS).items():
            keys = {column.key: "NO" for column in WORKSHEETS[worksheet].inputs if column.is_activity}
            lines[worksheet] = [{**line, "year": "all", **keys} for line in starters]
        lines["direct"] = [
            {"year": "all", "category": code, "gas": gas, "value": key, "activity": key}
            for code, key in (("1.A.1", "NE"), ("3.A.1.c", "NO"), ("3.B.2.b.i", "IE"), ("3.C.1.a", "NA"))
            for gas in ("CO2", "CH4", "N2O")
        ]
    return Source.of(calculate(dataset_of(lines, first_year=2020, last_year=2021)))


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_table_renders_in_every_format(table):
    sheets = []
    cases = [*((name, "italy-2023") for name in DEMOS), ("empty", None), ("keys", "keys")]
    for name, previous in cases + [("empty", "keys"), ("keys", "italy-2023")] * table.compares:
        sheet = build(table, source(name), previous and source(previous)).sheet()
        sheets.append(sheet)
        text = as_csv(sheet)
        for rendered in (
            text,
            as_text(sheet),
            as_html(sheet, Links("?cell=", "?page=")),
            json.dumps(as_json(sheet), allow_nan=False),
        ):
            assert not NONSENSE.search(rendered), name
        header, *lines = csv.reader(io.StringIO(text))
        assert header[:2] == ["code", "label"]
        assert len(set(header)) == len(header)
        assert {len(line) for line in lines} <= {len(header)}
    with zipfile.ZipFile(io.BytesIO(as_xlsx(sheets))) as workbook:
        assert not NONSENSE.search(workbook.read("xl/sharedStrings.xml").decode())


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_table_is_well_declared_and_can_be_stored(table):
    built = build(table, source("italy-2023"), source("keys"))
    assert set(table.reads) <= set(WORKSHEETS)
    assert all(grid.key and grid.title for grid in built.grids[1:])
    for grid in built.grids:
        assert len({column.key for column in grid.columns}) == len(grid.columns)
        marks = {mark for marked in (*grid.columns, *grid.lines) for mark in marked.marks}
        assert marks <= set(range(1, len(table.footnotes) + 1))
    stored = Built.from_json(json.loads(json.dumps(built.to_json(), allow_nan=False)))
    assert as_json(stored.sheet()) == as_json(built.sheet())
