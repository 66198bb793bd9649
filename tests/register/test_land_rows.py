"""The register, and the rows that a land matrix implies. Expected values are hand calculations."""

import pytest

from tests.support.register import CO2_PER_T_C, automatic, cell_of, co2, rows_of
from tests.support.worksheets import YEAR, calculated
from worksheets.results import Origin

RICH = {"land": "FL", "subcategory": "rich", "B_W": 200, "R": 0.25, "CF": 0.48, "G_W": 4}
BAMBOO = {"land": "FL", "subcategory": "bamboo", "B_W": 40, "R": 0.5, "CF": 0.5, "G_W": 2}


def moves(before, after, area, **more):
    (origin, _, origin_name), (land, _, name) = before.partition(" "), after.partition(" ")
    keys = {"from": origin, "from_subcategory": origin_name, "to": land, "to_subcategory": name}
    return keys | {"area": area} | more


def test_a_harvest_adds_to_the_growth_and_never_replaces_it():
    # Tables 4.3 to 4.12: G_W 2.0, R 0.24, CF 0.47, BCEF_R 1.67.
    done = automatic({"land-matrix": [moves("FL", "FL", 1e6)], "3B1a-biomass": [{"H": 100_000}]})
    growth, harvest = 1e6 * 2.0 * 1.24 * 0.47, 100_000 * 1.67 * 1.24 * 0.47
    assert co2(done, "3.B.1") == pytest.approx((harvest - growth) * CO2_PER_T_C)
    assert round(co2(done, "3.B.1")) == -3917


def test_a_harvest_without_a_stratum_stands_beside_the_growth_of_each():
    matrix = [moves("FL rich", "FL rich", 1000, stratum=name) for name in ("North", "South")]
    done = automatic({"land-matrix": matrix, "land-types": [RICH], "3B1a-biomass": [{"dC_L": 500}]})
    assert co2(done, "3.B.1") == pytest.approx((500 - 2000 * 4 * 1.25 * 0.48) * CO2_PER_T_C)


def test_with_the_setting_off_a_matrix_implies_no_row():
    done = calculated({"land-matrix": [moves("FL", "CL", 100), moves("FL", "FL", 900)]})
    assert set(done.results) == {"land-matrix", "land-areas"}


def test_each_forest_type_is_cleared_with_its_own_stock():
    matrix = [moves("FL rich", "CL", 100), moves("FL bamboo", "CL", 900)]
    matrix += [moves("FL rich", "FL rich", 0), moves("FL bamboo", "FL bamboo", 0)]
    done = automatic({"land-matrix": matrix, "land-types": [RICH, BAMBOO]})
    lost, first_crop = 100 * 200 * 1.25 * 0.48 + 900 * 40 * 1.5 * 0.5, 1000 * 5
    assert co2(done, "3.B.2", "biomass") == pytest.approx((lost - first_crop) * CO2_PER_T_C)


def test_land_without_a_type_does_not_take_that_of_the_types_beside_it():
    matrix = [moves("FL", "FL", 300), moves("FL rich", "FL rich", 700)]
    done = automatic({"land-matrix": matrix, "land-types": [RICH]})
    assert cell_of(done, "3B1a-biomass", "A") == 300
    assert cell_of(done, "3B1a-biomass", "A", subcategory="rich") == 700


def test_a_factor_is_the_rows_then_the_strata_lines_then_the_types_then_the_default():
    matrix = [moves("FL rich", "FL rich", 10, stratum=name) for name in "ABC"]
    types = [
        {"land": "FL", "subcategory": "rich", "G_W": 4},
        {"land": "FL", "subcategory": "rich", "stratum": "B", "G_W": 5},
    ]
    own = [{"subcategory": "rich", "stratum": "C", "G_W": 6}]
    done = automatic({"land-matrix": matrix, "land-types": types, "3B1a-biomass": own})
    growth = [cell_of(done, "3B1a-biomass", "G_W", subcategory="rich", stratum=name) for name in "ABC"]
    assert growth == [4, 5, 6]
    assert cell_of(done, "3B1a-biomass", "A", subcategory="rich", stratum="C") == 10
    assert set(done.results["3B1a-biomass"].origins["R"].ravel()) == {Origin.DEFAULT}


@pytest.mark.parametrize("where", ["matrix", "strata", "land-types"])
def test_climate_and_soil_are_typed_once(where):
    place = {"climate": "tropical-montane", "soil": "volcanic"}
    on_matrix = place if where == "matrix" else {}
    lines = {"land-matrix": [moves("FL", to, 1000, stratum="High", **on_matrix) for to in ("CL", "FL")]}
    if where != "matrix":
        lines[where] = [place | ({"stratum": "High"} if where == "strata" else {"land": "CL"})]
    done = automatic(lines)
    # Tables 2.3 and 5.5: 80 t C/ha and 0.64.
    assert co2(done, "3.B.2", "mineral") == pytest.approx(1000 * 80 * (1 - 0.64) / 20 * CO2_PER_T_C)


def test_lines_of_a_stratum_that_disagree_are_an_error():
    matrix = [moves("FL", "CL", 10, climate="tropical-dry"), moves("FL", "FL", 10, climate="tropical-wet")]
    done = automatic({"land-matrix": matrix})
    assert done.totals.get("3.B", "CO2", YEAR).incomplete
    assert "climate tropical-dry and climate tropical-wet" in done.gaps[0].message


def test_measured_soil_stocks_replace_the_factors_and_organic_soil_is_left_out():
    types = [{"land": "FL", "SOC": 90}, {"land": "CL", "SOC": 50, "organic": 0.2}]
    done = automatic({"land-matrix": [moves("FL", "CL", 1000), moves("FL", "FL", 0)], "land-types": types})
    lost = 800 * 40 / 20
    assert co2(done, "3.B.2", "mineral") == pytest.approx(lost * CO2_PER_T_C)
    assert co2(done, "3.B.2", "organic") == pytest.approx(200 * 20 * CO2_PER_T_C)  # Table 5.6, tropical
    assert cell_of(done, "3C4-organic-soils", "F_OS", organic_class="cg-tropical") == 200
    mineralised = {"land": "cropland", "from": "FL"}
    assert cell_of(done, "3C4-inputs", "F", input="mineralised", **mineralised) == pytest.approx(
        lost * 1000 / 15
    )
    assert cell_of(done, "3C5-leaching", "N_leached", **mineralised) == pytest.approx(lost * 1000 / 15 * 0.3)


def test_paving_keeps_four_fifths_of_a_measured_stock():
    matrix = [moves("FL", "SL", 100), moves("FL", "FL", 0)]
    done = automatic({"land-matrix": matrix, "land-types": [{"land": "FL", "SOC": 90}]})
    assert co2(done, "3.B.5", "mineral") == pytest.approx(100 * 90 * 0.2 / 20 * CO2_PER_T_C)


def test_a_perennial_crop_grows_from_nothing_and_goes_on_growing():
    coffee = {"year": "all", "land": "CL", "subcategory": "coffee", "B_W": 30, "G_W": 3, "R": 0.2}
    matrix = [
        moves("GL", "CL coffee", 100, year=2020),
        moves("GL", "GL", 0, year=2020),
        moves("GL", "GL", 0, year=2021),
    ]
    done = automatic({"land-matrix": matrix, "land-types": [coffee]})
    for year in (2020, 2021):
        gains = cell_of(done, "3B2b-biomass", "dC_G", year, **{"from": "GL", "subcategory": "coffee"})
        assert gains == pytest.approx(100 * 3 * 1.2 * 0.5)
    assert cell_of(done, "3B2b-biomass", "B_after", **{"from": "GL", "subcategory": "coffee"}) == 0


def test_degradation_loses_the_difference_of_the_stocks():
    matrix = [moves("FL rich", "FL bamboo", 100), moves("FL rich", "FL rich", 0)]
    types = [RICH | {"SOC": 80}, BAMBOO | {"SOC": 60}]
    done = automatic({"land-matrix": matrix, "land-types": types})
    assert co2(done, "3.B.1", "biomass-losses") == pytest.approx(100 * (120 - 30) * CO2_PER_T_C)
    assert co2(done, "3.B.1", "mineral") == pytest.approx(100 * 20 / 20 * CO2_PER_T_C)


def test_forest_that_becomes_a_plantation_loses_its_whole_stock():
    matrix = [moves("FL natural", "FL plantation", 1000), moves("FL natural", "FL natural", 0)]
    done = automatic({"land-matrix": matrix})
    # Tables 4.7, 4.4 and 4.3
    assert co2(done, "3.B.1", "biomass-losses") == pytest.approx(1000 * 180 * 1.24 * 0.47 * CO2_PER_T_C)


@pytest.mark.parametrize(
    ("lines", "implied_area"),
    [
        ({"3B1a-biomass": [{"subcategory": "reserve", "A": 300}]}, 700),
        ({"3B1a-biomass": [{"subcategory": "reserve", "A": "linked", "share": 0.25}]}, 750),
        ({"3B-stock-difference": [{"category": "3.B.1.a", "pool": "biomass", "A": 400}]}, 600),
        ({"3B-stock-difference": [{"category": "3.B.1.a", "pool": "litter", "A": 400}]}, 1000),
        ({"direct": [{"category": "3.B.1", "gas": "CO2", "value": -5}]}, None),
        ({"direct": [{"category": "3.B.1.a", "gas": "CO2", "pool": "biomass-losses", "value": 5}]}, 1000),
        ({"direct": [{"category": "3.B.1.b", "gas": "CO2", "value": -5}]}, 1000),
    ],
)
def test_another_row_takes_the_place_of_an_implied_one_as_far_as_it_covers(lines, implied_area):
    done = automatic({"land-matrix": [moves("FL", "FL", 1000)], **lines})
    if implied_area is None:
        assert "3B1a-biomass" not in done.results
    else:
        assert cell_of(done, "3B1a-biomass", "A") == pytest.approx(implied_area)


def test_a_row_linked_to_all_strata_leaves_nothing_to_imply():
    matrix = [moves("FL", "FL", 500, stratum=name) for name in "AB"]
    done = automatic({"land-matrix": matrix, "3B1a-biomass": [{"A": "linked"}]})
    assert rows_of(done, "3B1a-biomass") == [{}]


def test_a_wildfire_loses_the_biomass_that_it_burns_once():
    fire = {"fire": "wildfire", "A": 100, "M_B": 50, "C_f": 0.4}
    lines = {"land-matrix": [moves("FL", "FL", 1000)], "3C1a-burning": [fire]}
    assert co2(automatic(lines), "3.B.1", "biomass-losses") == pytest.approx(2000 * 0.47 * CO2_PER_T_C)
    disturbed = automatic(lines | {"3B1a-biomass": [{"A_disturbance": 100, "B_W": 50, "R": 0, "fd": 1}]})
    assert co2(disturbed, "3.B.1", "biomass-losses") == pytest.approx(5000 * 0.47 * CO2_PER_T_C)
    with_its_co2 = automatic(lines | {"3C1a-burning": [fire | {"G_CO2": 1580}]})
    assert cell_of(with_its_co2, "3B1a-biomass", "M_fire") is None


def test_pools_in_balance_are_na_and_absent_conversions_no():
    done = automatic({"land-matrix": [moves("CL", "CL", 1000)]})
    assert done.totals.get("3.B.2.a", "CO2", YEAR).keys == "NA,NO"
    assert done.totals.get("3.B.2.b.i", "CO2", YEAR).keys == "NO"
