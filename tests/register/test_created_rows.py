"""The action that stores linked land rows, for inventories without automatic rows."""

import pytest

from inventory.entries import load_dataset
from inventory.land.linked_rows import create_rows
from tests.support.inventory import administrator, submission_with, write
from tests.support.register import CO2_PER_T_C, PLACE, automatic, cell_of, co2, rows_of
from tests.support.worksheets import YEAR
from worksheets.calculation import calculate, dataset_of
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block
from worksheets.rows.land_rows import rows_for_matrix


def move(origin, to, area, before="", after="", **more):
    keys = {"from": origin, "to": to, "from_subcategory": before, "to_subcategory": after}
    return {"year": YEAR, "area": area, **keys, **more}


def lacking(dataset):
    results = calculate(dataset).results
    existing = {name: block.rows() for name, block in dataset.blocks.items()}
    return rows_for_matrix(results["land-areas"], existing, dataset.settings, results=results)


def with_created_rows(lines):
    dataset = dataset_of(lines, selectors=PLACE)
    for name, rows in lacking(dataset).items():
        dataset.blocks[name] = Block.from_rows(WORKSHEETS[name], rows)
    assert lacking(dataset) == {}
    return calculate(dataset)


@pytest.mark.django_db
@pytest.mark.parametrize("subcategory", ["", "teak logs"])
def test_a_harvest_does_not_keep_the_forest_from_growing(subcategory):
    submission = submission_with(first_year=YEAR, last_year=YEAR, selectors=PLACE)
    write(submission, "land-matrix", move("FL", "FL", 1e6))
    write(submission, "3B1a-biomass", {"year": YEAR, "H": 100_000, "subcategory": subcategory})
    assert create_rows(administrator(), submission, "api") == {"3B1a-biomass": 1}
    assert create_rows(administrator(), submission, "api") == {}
    submission.refresh_from_db()
    # Tables 4.9, 4.4, 4.3 and 4.5.
    carbon = (1e6 * 2.0 - 100_000 * 1.67) * 1.24 * 0.47
    assert co2(calculate(load_dataset(submission)), "3.B.1.a") == pytest.approx(-carbon * CO2_PER_T_C)


def test_natural_forest_that_becomes_a_plantation_loses_its_stock():
    matrix = [move("FL", "FL", 1000, "natural", "plantation"), move("FL", "FL", 0, "natural", "natural")]
    done = with_created_rows({"land-matrix": matrix})
    assert co2(done, "3.B.1.a", "biomass-losses") == pytest.approx(1000 * 180 * 1.24 * 0.47 * CO2_PER_T_C)


def test_each_forest_type_is_cleared_of_its_own_stock():
    cleared = {("rich", "annual"): 100, ("bamboo", "annual"): 900, ("rich", "coffee"): 300}
    matrix = [move("FL", "CL", area, *names) for names, area in cleared.items()]
    matrix += [move("FL", "FL", 100, name, name) for name in ("rich", "bamboo")]
    types = [
        {"year": "all", "land": "FL", "subcategory": name, "B_W": stock, "R": 0.25}
        for name, stock in (("rich", 300), ("bamboo", 40))
    ]
    done = with_created_rows({"land-matrix": matrix, "land-types": types})
    assert len(rows_of(done, "3B2b-biomass")) == 3
    carbon = (400 * 300 + 900 * 40) * 1.25 * 0.47
    assert co2(done, "3.B.2.b", "biomass-losses") == pytest.approx(carbon * CO2_PER_T_C)


def test_a_row_for_all_that_a_type_gained_covers_each_origin():
    matrix = [move("FL", "CL", 10, name, "annual") for name in ("rich", "bamboo")]
    matrix += [move("FL", "FL", 100, name, name) for name in ("rich", "bamboo")]
    row = {"year": "all", "from": "FL", "subcategory": "annual", "dA": "linked"}
    assert "3B2b-biomass" not in lacking(dataset_of({"land-matrix": matrix, "3B2b-biomass": [row]}))


def test_the_climate_and_soil_in_the_matrix_pick_the_defaults():
    place = {"stratum": "Highlands", "climate": "tropical-montane", "soil": "volcanic"}
    done = with_created_rows(
        {"land-matrix": [move("FL", "CL", 1000, **place), move("FL", "FL", 9000, **place)]}
    )
    keys = {"from": "FL", "stratum": "Highlands"}
    assert [cell_of(done, "3B2b-mineral", key, **keys) for key in ("SOC_ref", "F_LU_0")] == [80, 0.64]


def test_automatic_rows_leave_nothing_to_create():
    lines = {"land-matrix": [move("FL", "CL", 10), move("FL", "FL", 90)]}
    assert lacking(dataset_of(lines, automatic_rows=True)) == {}


@pytest.mark.parametrize("crop", ["sugar-cane", "fruit", "vegetables"])
@pytest.mark.parametrize("edition", ["2006", "2019"])
def test_no_grain_stands_in_for_a_crop_that_is_mostly_water(crop, edition):
    line = {"crop": crop, "land": "cropland", "Area": 1, "Yield_Fresh": 60_000}
    done = automatic({"3C4-crop-residues": line}, defaults=edition)
    assert done.totals.get("3.C.4", "N2O", YEAR).incomplete
    assert all("Enter the dry residue per hectare (AG_DM)" in gap.advice for gap in done.gaps)
    advised = automatic({"3C4-crop-residues": line | {"AG_DM": 12, "N_AG": 0.005, "R_BG_BIO": 0}})
    assert advised.gaps == []
    assert cell_of(advised, "3C4-crop-residues", "F_CR", crop=crop, land="cropland") == pytest.approx(60)


def two_strata(**settings):
    """North has maps up to 2004, and south up to 2002."""
    matrix = [
        move("FL", to, area, stratum=stratum, year=period)
        for stratum, period in (("north", "2001-2004"), ("south", "2001-2002"))
        for to, area in (("FL", 900), ("CL", 100))
    ]
    settings = {"automatic_rows": True, "first_year": 2001, "last_year": 2005} | settings
    return calculate(dataset_of({"land-matrix": matrix}, selectors=PLACE, **settings))


def converted(done, stratum):
    keys = {"land": "CL", "from": "FL", "stratum": stratum}
    return [cell_of(done, "land-areas", "annual", year, **keys) for year in done.settings.years]


def test_a_stratum_whose_maps_end_early_is_incomplete_from_then_on():
    done = two_strata(last_year=2004)
    assert converted(done, "south") == [50, 50, "incomplete", "incomplete"]
    assert converted(done, "north") == [25] * 4
    assert [(gap.keys, gap.years) for gap in done.gaps] == [({"stratum": "south"}, (2003, 2004))]
    assert "end in 2002" in done.gaps[0].advice


@pytest.mark.parametrize(
    ("settings", "south"),
    [
        ({"matrix_gaps": "extend-rates"}, [50] * 5),
        ({"matrix_gaps": "no-change"}, [50, 50, 0, 0, 0]),
        ({"automatic_rows": False, "last_year": 2004}, [50, 50, 0, 0]),
    ],
)
def test_the_settings_say_how_such_a_stratum_goes_on(settings, south):
    done = two_strata(**settings)
    assert (converted(done, "south"), done.gaps) == (south, [])
