"""Error propagation against hand calculations. 1,000 head at 1,000 kg CH4 are 28 Gg CO2e."""

import math

import pytest

from reporting.renderers.csv import as_csv
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.uncertainty.model import OtherMethods
from reporting.uncertainty.naming import row_name
from reporting.uncertainty.propagation import Propagation
from tests.support.server import landledger
from tests.support.uncertainty import herd, inventory, propagated
from worksheets.values import Values


def percent(calculation, category, year=2020):
    return propagated(calculation).levels[year, category].above


def test_ten_and_thirty_per_cent_give_31_6():
    found = propagated(inventory({"3A-ch4": [herd(u_N=10, u_EF_enteric=30)]})).levels[2020, "3.A.1"]
    assert (found.value, found.low, found.high) == pytest.approx((28, 28 - 8.854377, 28 + 8.854377))
    assert not found.partial


def test_rows_that_share_a_default_do_not_average_its_error_away():
    rows = [{"year": 2020, "subcategory": name, "M": 1000, "u_M": 0, "u_EF": 50} for name in "abcd"]
    assert percent(inventory({"3C3-urea": rows}), "3.C.3") == pytest.approx(50)
    assert percent(inventory({"3C3-urea": [row | {"EF": 0.2} for row in rows]}), "3.C.3") == pytest.approx(25)


def test_a_skewed_default_counts_with_its_longer_side_unless_the_row_states_its_own():
    row = {"year": 2020, "input": "synthetic", "F": 1e6, "u_F": 0}  # EF1 is 0.01, from 0.003 to 0.03
    assert percent(inventory({"3C4-inputs": [row]}), "3.C.4") == pytest.approx(200)
    assert percent(inventory({"3C4-inputs": [row | {"u_EF": 40}]}), "3.C.4") == pytest.approx(40)


@pytest.mark.parametrize("restated", [{}, {"u_N": 10}])
def test_a_population_is_one_variable_in_every_category_that_it_feeds(restated):
    certain = dict.fromkeys(("u_Nex", "u_MS", "u_EF3", "u_Frac_GasMS", "u_EF4"), 0)
    manure = {
        "year": 2020,
        "species": "sheep",
        "Nex": 10,
        "MS": 0.5,
        "Frac_GasMS": 0.1,
        **certain,
        **restated,
    }
    lines = {
        "3A-ch4": [herd(EF_enteric=5, EF_manure=1, u_N=10, u_EF_enteric=0, u_EF_manure=0)],
        "3A2-n2o": [manure | {"system": system} for system in ("solid-storage", "dry-lot")],
    }
    calculation = inventory(lines)
    assert [percent(calculation, code) for code in ("3.A.1", "3.A.2", "3.C.6", "3")] == pytest.approx(
        [10] * 4
    )


def test_an_area_of_the_matrix_is_one_variable_and_is_listed_until_it_has_an_uncertainty():
    matrix = [{"year": 2020, "from": "CL", "to": "CL", "area": 1000}]
    rows = [{"year": 2020, "subcategory": s, "A": "linked", "share": 0.5, "EF": 3, "u_EF": 0} for s in "ab"]
    stated = inventory({"land-matrix": matrix, "3B2a-organic": [row | {"u_A": 20} for row in rows]})
    assert percent(stated, "3.B.2") == pytest.approx(20)
    bare = inventory({"land-matrix": matrix, "3B2a-organic": rows})
    assert ("A", pytest.approx(11)) in lacking(bare)  # 1,000 ha x 3 t C


def test_the_matrix_gives_its_uncertainty_to_the_areas_that_are_linked_to_it():
    period = {"year": "2011-2020"}
    matrix = [
        period | {"from": "CL", "to": "CL", "area": 1000, "u_area": 5},
        period | {"from": "GL", "to": "CL", "area": 100, "u_area": 30},
        period | {"from": "GL", "to": "GL", "area": 500},
    ]
    row = {"year": 2020, "A": "linked", "share": 0.5, "EF": 3, "u_EF": 0, "u_share": 0}
    converted = [row | {"from": "GL", "subcategory": name} for name in "ab"]
    calculation = inventory({"land-matrix": matrix, "3B2a-organic": [row], "3B2b-organic": converted})
    assert [percent(calculation, code) for code in ("3.B.2.a", "3.B.2.b")] == pytest.approx([5, 30])
    assert lacking(calculation) == []


def lacking(calculation):
    propagation = Propagation(calculation.results, calculation.settings, [2020])
    return [(w.input.column.key, w.weight) for w in propagation.lacking(propagation.model.everything, 2020)]


def test_inputs_without_an_uncertainty_are_listed_and_never_pass_as_certain():
    some, none = (inventory({"3A-ch4": [herd(**cells)]}) for cells in ({"u_N": 10}, {}))
    assert lacking(some) == [("EF_enteric", pytest.approx(28))]
    assert propagated(some).levels[2020, "3"].partial
    assert sorted(key for key, _weight in lacking(none)) == ["EF_enteric", "N"]
    found = propagated(none).levels[2020, "3"]
    assert (found.value, found.low, found.high) == (pytest.approx(28), None, None)


def test_the_contributors_are_shares_of_the_variance():
    calculation = inventory({"3A-ch4": [herd(u_N=10, u_EF_enteric=30)]})
    propagation = Propagation(calculation.results, calculation.settings, [2020])
    found = propagation.contributors(propagation.model.totals["3"], 2020)
    assert [(w.input.column.key, round(w.weight, 9)) for w in found] == [("EF_enteric", 90), ("N", 10)]


def test_factors_cancel_in_the_trend_and_activity_data_do_not():
    lines = [herd(year, N=heads, u_N=10, u_EF_enteric=30) for year, heads in ((1990, 1000), (2020, 1500))]
    trend = propagated(inventory({"3A-ch4": lines})).trends["3"]
    assert (trend.value, trend.high - trend.value) == pytest.approx((50, 1.5 * 10 * math.sqrt(2)))


def test_table_3_2():
    """Enteric methane grows from 28 to 56, and manure methane stays at 28."""
    errors = {"u_N": 10, "u_EF_enteric": 30, "u_EF_manure": 20}
    lines = [herd(year, EF_enteric=ef, EF_manure=1000, **errors) for year, ef in ((1990, 1000), (2020, 2000))]
    table = build(TABLES["uncertainty"], inventory({"3A-ch4": lines}))
    type_a = 100 * (84.56 / 56.28 - 84 / 56)
    enteric = {
        "base": 28,
        "estimate": 56,
        "activity": 10,
        "factors": 30,
        "combined": math.sqrt(1000),
        "variance": 1000 * 4 / 9,
        "type_a": type_a,
        "type_b": 1,
        "trend_factors": 30 * type_a,
        "trend_activity": math.sqrt(200),
        "trend_variance": (30 * type_a) ** 2 + 200,
    }
    assert {key: table.value("3.A", key, 2020).number for key in enteric} == pytest.approx(enteric)
    totals = {
        "combined_independent": math.sqrt(1000 * 4 / 9 + 500 / 9),
        "combined": math.hypot(10, 20, 20 / 3),  # the one population is 10% of both rows
        "trend": 50,
        "trend_independent": math.sqrt((30 * type_a) ** 2 + 200 + (20 * type_a) ** 2 + 50),
        "trend_uncertainty": math.hypot(15, 15, 30 / 4, 20 / 4),
    }
    found = {key: table.value("total-with-lulucf", key, 2020, part=1).number for key in totals}
    assert found == pytest.approx(totals)


def test_table_3_2_gives_new_zealand_s_figures():
    """Its inventory report of April 2004, Annex 7, in Gg CO2e. It gives type A a sign, and we do not.

    The two totals are worked back from one figure each: 61,599 from energy's 3.5374, and 74,929 from
    enteric fermentation's 1.7950. One row stands for the rest of the table.
    """
    emitted = {  # enteric fermentation, manure, energy, industry, all
        1990: (21371.91, 573.09, 22850.60, 2403.65, 61599),
        2002: (23584.68, 548.00, 30815.77, 2954.03, 74929),
    }
    errors, lines = {"u_N": 1, "u_EF_enteric": 46, "u_EF_manure": 90}, {"3A-ch4": [], "direct": []}
    for year, (*parts, total) in emitted.items():
        lines["3A-ch4"].append(herd(year, N=1e6, EF_enteric=parts[0] / 28, EF_manure=parts[1] / 28, **errors))
        for code, value in (("1.A.1", parts[2]), ("2.A", parts[3]), ("1.A.4", total - sum(parts))):
            lines["direct"].append(
                {"year": year, "category": code, "gas": "CO2", "value": value, "u_value": 5}
            )
    table = build(TABLES["uncertainty"], inventory(lines))
    printed = {
        "1.A.1": (2.06, 0.0489, 0.5003, 0, 3.5374, 3.54),
        "2.A": (0.20, 0.0005, 0.0480, 0, 0.3391, 0.34),
        "3.A": (14.48, 0.0390, 0.3829, 1.7950, 0.5415, 1.87),
        "3.B": (0.66, 0.0024, 0.0089, 0.2178, 0.0126, 0.22),
    }
    keys = ("variance", "type_a", "type_b", "trend_factors", "trend_activity", "trend_variance")
    for code, (level, *between, trend) in printed.items():
        first, *ours, last = (table.value(code, key, 2002).number for key in keys)
        assert ours == pytest.approx(between, abs=1e-4)
        assert (math.sqrt(first), math.sqrt(last)) == pytest.approx((level, trend), abs=0.005)


def test_results_that_the_formulas_no_longer_give_are_refused():
    calculation = inventory({"3A-ch4": [herd(u_N=10)]})
    calculation.results["3A-ch4"].values["EF_enteric"] = Values.numbers([[999]])
    with pytest.raises(OtherMethods):
        propagated(calculation)


def test_the_command(tmp_path):
    (tmp_path / "3A-ch4.csv").write_text(
        "year,species,N,EF_enteric,EF_manure,u_N\n2020,sheep,1000,1000,NE,10\n2021,sheep,2000,1000,NE,10\n"
    )
    done = landledger("uncertainty", str(tmp_path), "--year", "2020")
    header, first, *_others, last = (line.split(",") for line in done.stdout.splitlines())
    assert header == ["year", "category", "value", "low", "high"]
    assert [float(cell) for cell in first] == pytest.approx([2020, 3, 28, 25.2, 30.8])
    assert last == ["2020", "3.A.2.c", "NE", "", ""]
    assert "Enter u_EF_enteric for: Sheep" in done.stderr
    drawn = landledger("uncertainty", str(tmp_path), "--method", "monte-carlo", "--seed", "3").stdout
    latest = next(line for line in drawn.splitlines() if line.startswith("2021,3,"))
    assert [float(cell) for cell in latest.split(",")[2:]] == pytest.approx([56, 50.4, 61.6], rel=0.005)
    refused = landledger("uncertainty", str(tmp_path), "--draws", "1e4")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "Enter a whole number from 100" in refused.stderr


def test_a_default_without_a_range_is_listed_although_it_has_the_symbol_of_a_transition_period():
    calculation = inventory({"5-4-young": [{"year": 2020, "A": 10, "B": 2}]})
    propagation = Propagation(calculation.results, calculation.settings, [2020])
    assert "D" in {each.input.column.key for each in propagation.lacking(propagation.model.everything)}


def test_a_trend_says_that_it_leaves_out_an_error_of_the_base_year():
    """Liming has ceased, and nobody knows how uncertain it was."""
    figures = [("3.C.2", 1990, 50, None), ("3.C.2", 2020, "NO", None)]
    figures += [("3.C.3", year, 100, 10) for year in (1990, 2020)]
    lines = [{"category": c, "year": y, "gas": "CO2", "value": v, "u_value": u} for c, y, v, u in figures]
    calculation = inventory({"direct": lines})
    found = propagated(calculation)
    assert not found.levels[2020, "3"].partial
    trends = {trend["category"]: trend["partial"] for trend in found.as_json()["trends"]}
    assert (trends["3"], trends["3.C.3"]) == (True, False)
    _header, *rows = as_csv(build(TABLES["uncertainty"], calculation).sheet()).splitlines()
    assert [",X," in row for row in rows] == [True, False, True, True]


def test_a_shared_default_is_named_for_its_largest_row():
    amounts = {"gardens": 10, "arable": 1_000_000, "lawns": 500}
    lines = [{"year": 2020, "input": "synthetic", "subcategory": name, "F": F} for name, F in amounts.items()]
    calculation = inventory({"3C4-inputs": lines})
    propagation = Propagation(calculation.results, calculation.settings, [2020])
    [factor] = propagation.contributors(propagation.model.totals["3"], 2020)
    assert row_name(factor.input).startswith("3 rows, above all")
    assert factor.input.result.keys_of(factor.input.row)["subcategory"] == "arable"
