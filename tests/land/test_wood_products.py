"""Harvested wood products, against a year-by-year calculation of Equation 12.1."""

from math import exp, log

import pytest

from review.checks.running import run_checks
from tests.support.worksheets import calculated, cell, total
from worksheets.explain.trace import trace

HWP = "3D1-hwp"


def change_in_last_year(inflows, half_life, stock=0.0):
    k = log(2) / half_life
    for inflow in inflows:
        before, stock = stock, exp(-k) * stock + (1 - exp(-k)) / k * inflow
    return stock - before


def series(product, years, **cells):
    return [
        {"year": year, "product": product} | {k: v(year) if callable(v) else v for k, v in cells.items()}
        for year in years
    ]


def of(lines, first_year=2020, **settings):
    return calculated({HWP: lines}, first_year=first_year, last_year=2020, **settings)


def rising(year):
    return 1e6 + 2e4 * (year - 2010)


YEARS = range(2010, 2021)
SAWNWOOD = series("sawnwood", YEARS, P=rising, IM=3e5, EX=1e5)
ROUNDWOOD = series("industrial-roundwood", YEARS, P=9e6, IM=2e6, EX=1e6)


def from_steady_state(inflows):
    return change_in_last_year(inflows, 35, sum(inflows[:5]) / 5 / (log(2) / 35))


def test_a_pool_that_gains_12_kt_of_carbon_removes_44_of_co2():
    assert total(of({"product": "sawnwood", "dC_IU_DH": 12}), "3.D.1", "CO2") == pytest.approx(-44)


CONSUMED = from_steady_state([(rising(year) + 2e5) * 0.229e-3 for year in YEARS])
HARVESTED = from_steady_state([rising(year) * 0.8 * 0.229e-3 for year in YEARS])


@pytest.mark.parametrize(
    ("approach", "carbon"),
    [
        ("", HARVESTED),
        ("production", HARVESTED),
        ("stock-change", CONSUMED),
        ("atmospheric-flow", CONSUMED + (1.1e6 - 2.3e6) * 0.229e-3),
    ],
)
def test_exactly_one_approach_is_in_the_total(approach, carbon):
    result = of(SAWNWOOD + ROUNDWOOD, defaults="2019", selectors={"hwp_approach": approach})
    assert result.gaps == []
    assert total(result, "3", "CO2") == pytest.approx(-carbon * 44 / 12)


def test_the_seven_variables():
    disposal = {"dC_SWDS_DC": 5, "dC_SWDS_DH": 3}
    fuel = series("wood-fuel", [2020], P=1e6)
    result = of([*SAWNWOOD[:-1], SAWNWOOD[-1] | disposal, *ROUNDWOOD, *fuel], defaults="2019")
    keys = ("dC_IU_DC", "dC_SWDS_DC", "dC_IU_DH", "dC_SWDS_DH", "P_IM", "P_EX", "H")
    sums = [result.results[HWP].values[key].total().at(-1).number for key in keys]
    assert sums == pytest.approx([CONSUMED, 5, HARVESTED, 3, 526.7, 251.9, (9000 * 1.13 + 1000) * 0.229])
    assert total(result, "3.D.1", "CO2") == pytest.approx(-(HARVESTED + 3) * 44 / 12)
    assert cell(result, HWP, "Inflow_DH") + cell(result, HWP, "Loss_DH") == pytest.approx(HARVESTED)


def test_the_2006_pool_starts_empty_in_1900():
    lines = series("wood-based-panels", range(1961, 2021), P=1e6, f_DP=1)
    inflows = [294 * exp(0.0151 * min(year - 1961, 0)) for year in range(1900, 2021)]
    result = of(lines, selectors={"region": "western-europe"})
    assert cell(result, HWP, "dC_IU_DH") == pytest.approx(change_in_last_year(inflows, 30))


def test_a_product_that_did_not_occur_before_starts_from_nothing():
    lines = series("sawnwood", YEARS, P=lambda year: 1e6 if year in (2015, 2016) else "NO", f_DP=1)
    expected = change_in_last_year([229, 229, 0, 0, 0, 0], 35)
    assert cell(of(lines, defaults="2019"), HWP, "dC_IU_DH") == pytest.approx(expected)


TRADED = [
    *series("industrial-roundwood", [2020], P=900, IM=200, EX=100),
    *series("chips-particles", [2020], P=5000, IM=300, EX=50),
    *series("wood-residues", [2020], IM=50, EX=100),
]
BOREAL = {"climate": "boreal-moist"}


@pytest.mark.parametrize(
    ("edition", "chosen", "share"),
    [("2006", "", 900 / 1200), ("2006", "2019", 0.8), ("2019", "", 0.8), ("2019", "2006", 900 / 1200)],
)
def test_the_domestic_share_follows_the_edition(edition, chosen, share):
    """Equation 12.3 of 2006: 900 / (900 + 200 - 100 + 300 - 50 + 50 - 100). In 2019, 800 / 1000."""
    lines = [*series("sawnwood", [2020], P=1e6, CF=0.25), *TRADED]
    result = of(lines, defaults=edition, selectors=BOREAL | {"hwp_share": chosen})
    assert (result.gaps, cell(result, HWP, "Inflow_DH")) == ([], pytest.approx(250 * share))


@pytest.mark.parametrize(("exported", "inflow"), [(500, 900), (1000, "incomplete"), (1500, "incomplete")])
def test_the_share_of_2006_includes_exported_roundwood_and_needs_no_pulp(exported, inflow):
    result = of([PAPER, roundwood(exported)], selectors=BOREAL)
    assert cell(result, HWP, "Inflow_DH") == pytest.approx(inflow)
    assert [gap.column for gap in result.gaps] == (["f_H"] if inflow == "incomplete" else [])


PAPER = {"year": 2020, "product": "paper-paperboard", "P": 1e6}


def roundwood(exported):
    return {"year": 2020, "product": "industrial-roundwood", "P": 1000, "EX": exported}


def test_an_input_of_2019_does_not_change_the_equation():
    result = of([PAPER | {"q": 0}, roundwood(200)], selectors=BOREAL)
    assert cell(result, HWP, "f_DP") == pytest.approx(1000 / 800)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ([PAPER, roundwood(400)], []),
        ([PAPER | {"q": 0.2}, roundwood(400)], ["q is not used"]),
        ([PAPER | {"f_IRW": 0.5}], ["f_IRW is not used"]),
        ([PAPER, roundwood(990)], ["100 times"]),
        ([PAPER | {"f_H": 3}, roundwood(990)], []),
        ([PAPER | {"f_DP": 1}, roundwood(990)], []),
        ([PAPER, PAPER | {"product": "sawnwood", "hwp_share": "2019"}, roundwood(0)], ["both equations"]),
    ],
)
def test_a_doubtful_domestic_share_is_found(lines, said):
    findings = run_checks(of(lines, selectors=BOREAL), only=["wood-share"])
    assert len(findings) == len(said)
    assert all(words in finding.message for words, finding in zip(said, findings, strict=True))


def test_the_domestic_share_of_paper():
    lines = [
        *series("paper-paperboard", [2020], P=1e6, q=0.25),
        *series("wood-pulp", [2020], P=600, IM=500, EX=100),
        *series("recovered-paper", [2020], P=900, IM=100),
        ROUNDWOOD[-1],
    ]
    assert cell(of(lines, defaults="2019"), HWP, "f_DP") == pytest.approx(0.8 * 0.75 * 0.5 + 0.25 * 0.9)


@pytest.mark.parametrize("hole", [[], [{"year": 2017, "product": "sawnwood", "P": "NE"}]])
def test_a_hole_in_the_series_is_never_zero(hole):
    lines = [line for line in SAWNWOOD if line["year"] != 2017] + hole + ROUNDWOOD
    result = of(lines, first_year=2016, defaults="2019")
    marked = [result.totals.get("3.D.1", "CO2", year).incomplete for year in range(2016, 2021)]
    assert marked == [False, True, True, True, True]
    assert any(gap.message.startswith("Sawnwood, 2017: The series has a hole") for gap in result.gaps)


def test_a_series_that_stops_early_is_incomplete():
    assert total(of(SAWNWOOD[:-1] + ROUNDWOOD, defaults="2019"), "3.D.1", "CO2") == "incomplete"


def test_the_production_approach_asks_for_roundwood():
    result = of(SAWNWOOD, defaults="2019")
    assert total(result, "3.D.1", "CO2") == "incomplete"
    assert ["industrial-roundwood" in gap.message for gap in result.gaps] == [True]


def test_a_row_cannot_have_an_approach_of_its_own():
    result = of({"product": "sawnwood", "dC_IU_DH": 12, "dC_IU_DC": 3, "hwp_approach": "stock-change"})
    assert total(result, "3.D.1", "CO2") == "incomplete"
    assert ["One approach holds for all" in gap.message for gap in result.gaps] == [True]


def test_a_stock_is_a_number_in_a_trace():
    result = of(series("paper-paperboard", [2020], Inflow_DH=10, C_start_DH=25)).results[HWP]
    step = trace(result, "C_DH", 0, 2020)
    assert (step.formula, step.working) == ("decay(Inflow_DH, k, C_start_DH)", "25")


def test_paper_needs_no_recovered_paper_unless_it_is_made_from_it():
    lines = [*series("paper-paperboard", [2020], P=1e6), *series("wood-pulp", [2020], P=600, IM=400)]
    result = of([*lines, ROUNDWOOD[-1]], defaults="2019")
    assert (result.gaps, cell(result, HWP, "f_DP")) == ([], pytest.approx(0.48))


def test_a_country_that_exports_more_roundwood_than_it_has_keeps_no_domestic_share():
    roundwood = {"product": "industrial-roundwood", "P": 10, "IM": 5, "EX": 30}
    done = calculated({HWP: [{"product": "sawnwood", "P": 100}, roundwood]}, defaults="2019")
    assert cell(done, HWP, "f_IRW") == 0
