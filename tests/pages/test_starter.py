"""The promise of the starter rows: activity data alone give a complete result."""

import itertools

import pytest

from worksheets.calculation import calculate, dataset_of
from worksheets.rows.starter import FIRST_STEPS, TOPICS, starter_lines
from worksheets.selectors import CLIMATE, REGION
from worksheets.settings import Settings

KENYA = {"region": "africa", "development": "developing", "climate": "tropical-dry", "proxy": "nearest"}
ACTIVITY = {
    "3A-ch4": {"N": 1000},
    "3C3-urea": {"M": 1000},
    "3C2-liming": {"M_limestone": 1000},
    "3C4-crop-residues": {"Area": 1000, "Yield_Fresh": 3000},
    "3C7-rice": {"A": 1000},
}


def started(typed, topics=TOPICS, selectors=KENYA, edition="2006"):
    """Calculate the starter rows for 2020 and 2021, with `typed(worksheet, line)` entered in 2021 alone."""
    settings = {"first_year": 2020, "last_year": 2021, "defaults": edition, "selectors": selectors}
    lines = starter_lines(Settings.parse(settings), topics)
    for name, own in lines.items():
        for line in list(own):
            if cells := typed(name, line):
                own.append(line | {"year": 2021} | cells)
    return calculate(dataset_of(lines, **settings))


def everything(name, line):
    return {"F": 1e6} if line.get("input") == "synthetic" else ACTIVITY.get(name)


def gaps(calculation):
    return [f"{gap.worksheet}: {gap.message}" for gap in calculation.gaps]


@pytest.mark.parametrize("edition", ["2006", "2019"])
@pytest.mark.parametrize(("region", "climate"), [*zip(itertools.cycle(REGION.options), CLIMATE.options)])
def test_activity_data_alone_give_a_complete_result(region, climate, edition):
    development = "developed" if region in ("north-america", "western-europe", "oceania") else "developing"
    selectors = KENYA | {"region": region, "climate": climate, "development": development}
    calculation = started(everything, selectors=selectors, edition=edition)
    assert gaps(calculation) == []
    for category in ("3.A.1", "3.A.2", "3.C.2", "3.C.3", "3.C.4", "3.C.5", "3.C.6", "3.C.7"):
        total = calculation.totals.get(category, "CO2e", 2021)
        assert total.number > 0, category
        assert not total.incomplete, category
    assert calculation.totals.get("3", "CO2e", 2020).empty
    assert all(step.taken(calculation.facts, calculation.settings.years[-1]) for step in FIRST_STEPS)

    manure = calculation.results["3A2-n2o"]
    for species in set(manure.keys["species"]):
        shares = manure.values["MS"].amounts[manure.keys["species"] == species, 1]
        assert shares.sum() == pytest.approx(1, abs=0.021), species


@pytest.mark.parametrize("topics", [*([topic] for topic in TOPICS), list(TOPICS)], ids="+".join)
def test_any_topic_stands_alone_and_untouched_rows_report_nothing(topics):
    untouched = started(lambda *_: None, topics)
    assert gaps(untouched) == []
    assert not untouched.facts.values.is_filled.any()
    assert not any(step.taken(untouched.facts, untouched.settings.years[-1]) for step in FIRST_STEPS)
    assert gaps(started(everything, topics)) == []


def test_fertiliser_alone_gives_direct_and_indirect_n2o():
    """2006 Guidelines, Tables 11.1 and 11.3: 1% directly; 10% volatilises at 1%, and 30% leaches at 0.75%."""
    calculation = started(lambda _name, line: {"F": 1e6} if line.get("input") == "synthetic" else None)
    assert gaps(calculation) == []
    assert calculation.totals.get("3.C.4", "N2O", 2021).number == pytest.approx(0.01 * 44 / 28)
    assert calculation.totals.get("3.C.5", "N2O", 2021).number == pytest.approx(0.00325 * 44 / 28)


def test_all_grazing_nitrogen_reaches_the_indirect_worksheets():
    results = started(everything).results
    excreted = results["3A2-n2o"].values["N_grazing"].total().at(1).number
    assert excreted > 0
    for name in ("3C4-grazing", "3C5-deposition", "3C5-leaching"):
        assert results[name].values["F_PRP"].total().at(1).number == pytest.approx(excreted)


def test_without_proxies_what_the_ipcc_lacks_is_a_gap_and_not_left_out():
    def horses(name, line):
        return {"N": 1000} if (name, line.get("species")) == ("3A-ch4", "horses") else None

    calculation = started(horses, selectors=KENYA | {"proxy": "none"})
    assert ("3A2-n2o", "MS") in {(gap.worksheet, gap.column) for gap in calculation.gaps}
    assert calculation.totals.get("3.C.4", "N2O", 2021).incomplete
