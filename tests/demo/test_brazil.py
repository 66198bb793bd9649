"""The demo whose rows follow its data, against the statistics that it was made from."""

import csv
import re

import pytest

from landledger.examples import FOLDER
from scripts.brazil_demo.folder import inventory_files
from worksheets.calculation import calculate
from worksheets.files import read_dataset

DEMO = FOLDER / "brazil"


@pytest.fixture(scope="module")
def dataset():
    return read_dataset(DEMO)


@pytest.fixture(scope="module")
def brazil(dataset):
    return calculate(dataset)


def total(calculation, gas, *categories, year=2016):
    return sum(calculation.totals.get(category, gas, year).plain for category in categories)


def records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_it_is_complete_with_no_direct_figure_and_no_row_that_the_data_imply(dataset, brazil):
    assert (dataset.warnings, brazil.gaps) == ([], [])
    implied = {"3A2-n2o", "3C4-grazing", "3C5-leaching", "3B3b-biomass", "3B2b-mineral", "3B-type-change"}
    assert implied <= brazil.results.keys()
    assert dataset.blocks.keys().isdisjoint({"direct", *implied})


def test_the_states_cattle_are_ibge_s_national_herd_and_count_once(brazil):
    """SIDRA table 3939 has 212,815,311 head in 2011. Each gives 1 kg of manure CH4 (2006, Table 10.14)."""
    assert total(brazil, "CH4", "3.A.2.a", year=2011) == pytest.approx(212.815311, rel=1e-12)


def test_enteric_methane_of_sheep_and_goats_is_faostat_s(brazil):
    """FAOSTAT, enteric fermentation, 2017."""
    assert total(brazil, "CH4", "3.A.1.c", year=2017) == pytest.approx(93.0338, abs=1e-4)
    assert total(brazil, "CH4", "3.A.1.d", year=2017) == pytest.approx(51.289, abs=1e-3)


def test_fertiliser_n2o_is_faostat_s_in_every_year(shared, dataset, brazil):
    without = read_dataset(DEMO)
    del without.blocks["3C4-inputs"]
    rest = calculate(without)
    lines = records(shared / "real" / "faostat" / "synthetic_fertilizer_N2O_1961-2022.csv")
    published = {int(line["Year"]): float(line["Value"]) for line in lines if line["Area"] == "Brazil"}
    for year in dataset.settings.years:
        whole, other = (total(one, "N2O", "3.C.4", "3.C.5", year=year) for one in (brazil, rest))
        assert whole - other == pytest.approx(published[year], abs=1e-4)


def test_the_readme_s_comparison_has_the_demo_s_figures_and_brazil_s(shared, brazil):
    lines = records(shared / "real" / "unfccc-data-interface" / "non-annex-I_by_category.csv")
    published = {
        (line["Category"].split()[0], line["Gas"].translate(str.maketrans("₂₄", "24"))): line["2016"]
        for line in lines
        if line["Party"] == "Brazil"
    }
    compared = {
        "Enteric CH4": ("CH4", "4.A", "3.A.1"),
        "Manure CH4": ("CH4", "4.B", "3.A.2"),
        "Manure N2O, direct": ("N2O", "4.B", "3.A.2"),
        "Rice CH4": ("CH4", "4.C", "3.C.7"),
        "Soil N2O": ("N2O", "4.D", "3.C.4", "3.C.5"),
        "Land CO2": ("CO2", "5.", "3.B"),
        "Fire CH4 on land": ("CH4", "5.", "3.C.1"),
    }
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    for label, (gas, theirs, *ours) in compared.items():
        printed = re.search(rf"\| {label} \| ([\d,.]+) \| ([\d,.]+) \|", readme).groups()
        figures = [total(brazil, gas, *ours), float(published[theirs, gas])]
        assert [float(text.replace(",", "")) for text in printed] == pytest.approx(figures, rel=0.002), label


def test_the_folder_is_what_the_script_writes(shared):
    assert {path.name: path.read_bytes() for path in DEMO.iterdir()} == inventory_files(shared / "real")
