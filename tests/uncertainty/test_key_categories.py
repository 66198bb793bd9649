"""A case worked by hand, with a removal (4.A.1) and a category that is 0 in the base year (2.A).

The total grows from 650 to 800, by 3/13. Trend scores are |change - 3/13 x |base||: 15.385, 169.231, 6.923,
60, 53.846 and 14.615, which sum to 320. Without LULUCF the total grows by 60/830, and they are 63.855,
121.687, 2.169 and 60.
"""

import pytest

from reporting.renderers.csv import as_csv
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.uncertainty_pages.ranking import ranked, read_choices
from review.checks.running import run_checks
from tests.support.uncertainty import herd, inventory, propagated

#: Category, 1990, 2020, uncertainty.
CASE = [
    ("1.A.1", 500, 600, 2),
    ("1.A.2", 300, 200, 5),
    ("1.A.4", 30, 30, 50),
    ("2.A", "NO", 60, 10),
    ("3.B.1.a", -200, -100, 40),
    ("3.B.2.b.i", 20, 10, 100),
    ("memo-aviation", 900, 9000, 10),
]


def case(rows=CASE, **settings):
    lines = [
        {"year": year, "category": code, "gas": "CO2", "value": value, "u_value": error}
        for code, *values, error in rows
        for year, value in zip((1990, 2020), values, strict=True)
    ]
    return inventory({"direct": lines}, **settings)


def rows_of(calculation, **query):
    return ranked(calculation, read_choices(calculation.settings, query)).rows


@pytest.mark.parametrize(
    ("query", "keys", "shares"),
    [
        ({}, "1.A.1 1.A.2 4.A.1 2.A", [60, 20, 10, 6, 3, 1]),
        ({"threshold": "85"}, "1.A.1 1.A.2 4.A.1", [60, 20, 10, 6, 3, 1]),
        ({"lulucf": "without"}, "1.A.1 1.A.2 2.A", [600, 200, 60, 30]),
        (
            {"assessment": "trend"},
            "1.A.2 2.A 4.A.1 1.A.1 4.B.2",
            [169.231, 60, 53.846, 15.385, 14.615, 6.923],
        ),
        ({"assessment": "trend", "lulucf": "without"}, "1.A.2 1.A.1 2.A", [121.687, 63.855, 60, 2.169]),
        ({"approach": "2"}, "4.A.1 1.A.4 1.A.1 1.A.2 4.B.2", [4000, 1500, 1200, 1000, 1000, 600]),
        (
            {"approach": "2", "assessment": "trend"},
            "4.A.1 4.B.2 1.A.2 2.A",
            [2153.85, 1461.54, 846.15, 600, 346.15, 30.77],
        ),
    ],
)
def test_the_assessments(query, keys, shares):
    rows = rows_of(case(), **query)
    assert sorted(row.code for row in rows if row.key) == sorted(keys.split())
    assert [row.share for row in rows] == pytest.approx([100 * s / sum(shares) for s in shares], abs=1e-3)


def test_a_sum_of_exactly_95_per_cent_takes_no_further_category():
    rows = rows_of(case([("1.A.1", 1, 0.6, 1), ("1.A.2", 1, 0.35, 1), ("1.A.4", 1, 0.05, 1)]))
    assert [row.key for row in rows] == [True, True, False]


def test_a_category_that_has_ceased_keeps_its_trend_and_one_without_uncertainty_is_not_assessed():
    calculation = case([("1.A.1", 100, 100, 5), ("1.A.2", 100, "NO", 50), ("1.A.4", 10, 10, None)])
    first, _second, last = rows_of(calculation, approach="2", assessment="trend")
    assert (first.code, first.uncertainty, first.key) == ("1.A.2", pytest.approx(50), True)
    assert (last.code, last.share, last.key) == ("1.A.4", None, False)


def test_table_7():
    def marks(**settings):
        _header, *lines = as_csv(build(TABLES["crt-7"], case(**settings)).sheet()).splitlines()
        cells = [line.split(",") for line in lines]
        return {line[0]: "".join(mark or "-" for mark in line[-4:]) for line in cells if any(line[-4:])}

    assert marks() == {"1.A.1": "XXXX", "1.A.2": "XXXX", "2.A": "XXXX", "4.A.1": "XX-X", "4.B.2": "-X-X"}
    assert marks(flexibility="yes") == {"1.A.1": "XXXX", "1.A.2": "XXXX", "2.A": "-XXX", "4.A.1": "XX-X"}


@pytest.mark.parametrize(
    ("cells", "energy", "found"),
    [({"EF_enteric": None}, 1, ["3.A.1.c"]), ({"EF_enteric": 8}, 1, []), ({"EF_enteric": None}, 1e6, [])],
    ids=["key, by default", "key, own factor", "not key"],
)
def test_the_check_finds_a_key_category_that_rests_on_defaults(cells, energy, found):
    lines = {
        "3A-ch4": [herd(N=1e6, **cells)],
        "direct": [{"year": 2020, "category": "1.A.1", "gas": "CO2", "value": energy}],
    }
    calculation = inventory(lines, selectors={"development": "developed"})
    findings = run_checks(calculation, only=["key-category-tier"])
    assert [finding.category for finding in findings] == found
    assert all("(CRT 3.A) is a key category, at 224 Gg CO2e" in finding.message for finding in findings)


def test_a_base_year_that_cancels_but_for_rounding_has_no_trend():
    """In floating point, -0.3 + 0.1 + 0.2 is 2.8e-17."""
    calculation = case([("3.B.1.a", -0.3, -0.3, 20), ("3.B.2.a", 0.1, 5, 10), ("3.B.3.a", 0.2, 0.2, 10)])
    found = ranked(calculation, read_choices(calculation.settings, {"assessment": "trend"}))
    assert not any(row.key for row in found.rows)
    assert found.notes == ["The total of the base year is 0, so no trend is assessed."]
    assert set(propagated(calculation).trends) & {"3", "3.B", "3.B.2"} == {"3.B.2"}
    table = build(TABLES["uncertainty"], calculation)
    assert table.value("4.B.1", "type_b", 2020).empty
    assert table.value("total-with-lulucf", "combined", 1990, part=1).empty
