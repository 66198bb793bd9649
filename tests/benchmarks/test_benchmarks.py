"""The benchmarks run, and their baselines do the same sums. Nothing here is timed.

Those that need a server are tried in server_runs.py.
"""

import csv
import runpy
import sys

import numpy as np
import pytest

from benchmarks import implied_rows
from benchmarks.__main__ import main, names
from benchmarks.bare_numpy import script_of
from benchmarks.national import national_inventory
from benchmarks.timing import Amount, Comparison, percentile_95
from worksheets.calculation import calculate, dataset_of
from worksheets.files.writing import write_dataset, zip_of
from worksheets.results import Origin


def test_the_command_prints_each_figure_with_its_target(capsys):
    assert {"calculate", "edits", "engine", "growth", "team"} <= set(names())
    main(["engine", "calculate", "--scale", "0.02", "--repeats", "1"])
    engine, command = capsys.readouterr().out.splitlines()
    assert engine.startswith("engine: 100 rows")
    assert "(at most 20x: " in engine
    assert command.startswith("calculate: 100 rows x 35 years")
    assert "(at most 2.5x: " in command


def test_numpy_gives_the_same_totals():
    calculation = calculate(national_inventory(600, (2019, 2020, 2021)))
    totals = script_of(calculation)()
    assert totals["3", "CO2e"].all()
    for case in calculation.totals.index:
        assert totals[case] == pytest.approx(calculation.totals.series(*case).amounts, rel=1e-9), case


def test_pandas_gives_the_same_total_where_the_formula_is_a_product(tmp_path, monkeypatch, capsys):
    lines = [{"year": 2020, "subcategory": name, "M": 15_000, "EF": 0.2} for name in ("North", "South")]
    dataset = dataset_of({"3C3-urea": lines})
    write_dataset(dataset, tmp_path)
    monkeypatch.setattr(sys, "argv", ["bare_pandas", str(tmp_path)])
    runpy.run_module("benchmarks.bare_pandas", run_name="__main__")
    *_others, (_file, _year, carbon) = csv.reader(capsys.readouterr().out.splitlines())
    # 30,000 t of urea x 0.2 = 6,000 t C = 22 Gg CO2
    assert float(carbon) == 6_000
    assert calculate(dataset).totals.get("3.C.3", "CO2", 2020).amount == pytest.approx(22)


def test_implied_rows_give_the_totals_of_the_same_rows_stored():
    implied = implied_rows.described_country(2)
    calculation = calculate(implied)
    stored = calculate(implied_rows.with_rows_stored(implied, calculation))
    assert (stored.settings.automatic_rows, stored.gaps) == (False, [])
    assert stored.totals.values.amounts == pytest.approx(calculation.totals.values.amounts)


def test_a_ratio_over_its_limit_is_a_miss():
    assert [Comparison("", seconds, 1, 3).missed for seconds in (2.9, 3.1)] == [False, True]
    assert str(Amount("errors", 1, 0)) == "errors: 1 (at most 0: MISSED)"
    assert percentile_95(range(40, 0, -1)) == 38


def test_the_generated_inventory_is_seeded_complete_and_varied():
    dataset = national_inventory(300, (2019, 2020))
    assert zip_of(dataset) == zip_of(national_inventory(300, (2019, 2020)))
    calculation = calculate(dataset)
    assert not calculation.totals.values.is_incomplete.any()
    origins = {
        o for r in calculation.results.values() for cells in r.origins.values() for o in np.unique(cells)
    }
    assert {Origin.ENTERED, Origin.LINKED, Origin.DEFAULT} <= origins
