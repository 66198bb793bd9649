"""What the user enters beside implied rows counts once, and takes no more from them than it covers."""

import pytest

from review.checks.running import run_checks
from tests.support.register import CO2_PER_T_C, automatic, cell_of, co2, rows_of
from tests.support.worksheets import YEAR
from worksheets.explain.division import Division
from worksheets.ledger.books import ledger_of

FOREST = "3B1a-biomass"
#: Each gains 1 t C/ha.
FORESTS = [
    {"year": "all", "land": "FL", "subcategory": name, "G_W": 2, "R": 0, "CF": 0.5}
    for name in ("", "rich", "poor")
]
FERTILISER = {"input": "synthetic", "land": "cropland", "F": 1000}


def stays(land, area, name="", stratum=""):
    names = {"from_subcategory": name, "to_subcategory": name, "stratum": stratum}
    return {"from": land, "to": land, "area": area} | names


def closed(lines):
    done = automatic(lines)
    assert not done.gaps
    assert [account.code for account in ledger_of(done.results) if account.is_open.any()] == []
    return done


TWO_STRATA = [stays("FL", 600, stratum="a"), stays("FL", 400, stratum="b")]
IN_NORTH = [{"year": "all", "stratum": "a", "territory": "North"}]


@pytest.mark.parametrize(
    ("matrix", "strata", "own"),
    [
        ([stays("FL", 1000)], [], [{"territory": "North", "A": 400}]),
        ([stays("FL", 1000)], [], [{"A": 1000}, {"territory": "North", "A": 400}]),
        (TWO_STRATA, IN_NORTH, [{"A": "linked"}]),
        (TWO_STRATA, IN_NORTH, [{"A": 1000}, {"territory": "North", "A": 300}]),
        (TWO_STRATA, IN_NORTH, [{"A": 500}]),
        (TWO_STRATA, [], [{"stratum": "coast", "A": 300}]),
        ([stays("FL", 600, "rich"), stays("FL", 400, "poor")], [], [{"subcategory": "mangrove", "A": 300}]),
    ],
)
def test_a_thousand_hectares_grow_however_the_rows_divide_them(matrix, strata, own):
    done = closed({"land-matrix": matrix, "strata": strata, "land-types": FORESTS, FOREST: own})
    assert co2(done, "3.B.1", "biomass") == pytest.approx(-1000 * CO2_PER_T_C)


def test_a_national_area_of_organic_soil_lies_where_the_types_have_it():
    done = closed(
        {
            "land-types": {"year": "all", "land": "CL", "stratum": "delta", "organic": 0.5},
            "land-matrix": [stays("CL", 100, stratum="delta"), stays("CL", 900, stratum="hills")],
            "3B2a-organic": {"A": 30},
        }
    )
    assert cell_of(done, "3B2a-organic", "A", stratum="delta") == pytest.approx(50 - 30)


@pytest.mark.parametrize(("disturbed", "burnt"), [(10, 1000 * 100 * 0.5), (1000, None)])
def test_a_disturbance_includes_no_fire_that_is_larger(disturbed, burnt):
    fire = {"fire": "wildfire", "A": 1000, "M_B": 100, "C_f": 0.5}
    lines = {"land-matrix": stays("FL", 9000), "3C1a-burning": fire}
    done = closed(lines | {FOREST: {"A_disturbance": disturbed, "fd": 1}})
    assert cell_of(done, FOREST, "M_fire") == burnt


@pytest.mark.parametrize(
    ("selectors", "factor"),
    [
        ({"crop_system": "perennial"}, 1.0),
        ({"crop_system": "annual"}, 0.48),
        ({"crop_system": "perennial", "cropland_use": "long-term-cultivated"}, 0.48),
    ],
)
def test_a_tree_crop_has_the_soil_factor_of_one(selectors, factor):
    """Table 5.5, tropical and moist."""
    cleared = {"from": "FL", "to": "CL", "to_subcategory": "coffee", "area": 100}
    types = {"year": "all", "land": "CL", "subcategory": "coffee", **selectors}
    done = automatic({"land-types": types, "land-matrix": [stays("FL", 1), cleared]})
    assert cell_of(done, "3B2b-mineral", "F_LU_0", **{"from": "FL", "subcategory": "coffee"}) == factor


def test_a_national_herd_is_the_total_of_territories_that_give_more_detail():
    north = {"species": "sheep", "territory": "North"}
    herds = [north | {"subcategory": "ewes", "N": 60}, north | {"subcategory": "rams", "N": 30}]
    result = closed({"3A-ch4": [{"species": "sheep", "N": 100}, *herds]}).results["3A-ch4"]
    assert result.values["N"].amounts[:, 0].tolist() == [10, 60, 30]
    assert Division(result, result.worksheet.numeric("N")).territories_of(0, 0) == [1, 2]


def test_a_group_of_one_territory_is_taken_from_the_nation_once():
    north = {"species": "sheep", "territory": "North"}
    herds = [
        {"species": "sheep", "N": 100},
        north | {"N": 60},
        north | {"subcategory": "lambs", "share": 0.25},
    ]
    assert closed({"3A-ch4": herds}).results["3A-ch4"].values["N"].amounts[:, 0].tolist() == [40, 45, 15]


@pytest.mark.parametrize("place", [{"territory": "North"}, {"land": "forest"}])
@pytest.mark.parametrize(
    ("system", "worksheet", "column", "usual"),
    [
        ("pasture", "3C4-grazing", "F_PRP", {"animals": "so", "land": "grassland"}),
        ("dry-lot", "3C4-inputs", "F", {"input": "manure", "land": "cropland"}),
    ],
)
def test_manure_typed_for_one_place_leaves_the_rest(system, worksheet, column, usual, place):
    kept = {"species": "sheep", "system": system, "MS": 1, "Nex": 10, "Frac_LossMS": 0}
    herd = {"3A-ch4": {"species": "sheep", "N": 100}, "3A2-n2o": kept}
    done = closed(herd | {worksheet: usual | place | {column: 300}})
    assert cell_of(done, worksheet, column, **usual) == pytest.approx(100 * 10 - 300)


@pytest.mark.parametrize("origin", ["", "unknown"])
def test_published_leaching_of_mineralised_nitrogen_leaves_that_of_fertiliser(origin):
    mineralised = {"input": "mineralised", "land": "cropland", "from": origin}
    published = {"category": "3.C.5", "gas": "N2O", "pathway": "leaching", "value": 2} | mineralised
    done = closed({"3C4-inputs": [FERTILISER, mineralised | {"F": 500}], "direct": published})
    fertiliser = 1000 * (0.1 * 0.01 + 0.3 * 0.0075) * 44 / 28 / 1e6
    assert done.totals.get("3.C.5", "N2O", YEAR).plain - 2 == pytest.approx(fertiliser)


@pytest.mark.parametrize(("origin", "factor"), [("", 0.01), ("GL", 0.01), ("FL", "IE"), ("unknown", "IE")])
def test_a_direct_figure_for_mineralised_nitrogen_is_for_its_own_origin(origin, factor):
    keys = {"input": "mineralised", "land": "cropland"}
    published = {"category": "3.C.4", "gas": "N2O", "value": 2, "from": origin} | keys
    matrix = [stays("FL", 1000), {"from": "FL", "to": "CL", "area": 100}]
    done = automatic({"land-matrix": matrix, "direct": published})
    assert cell_of(done, "3C4-inputs", "EF", **keys, **{"from": "FL"}) == factor


@pytest.mark.parametrize("value", [2, "NO"])
def test_another_source_of_soil_n2o_does_not_speak_for_grazing(value):
    lines = {
        "3A-ch4": {"species": "sheep", "N": 100},
        "3A2-n2o": {"species": "sheep", "system": "pasture", "MS": 1, "Nex": 10},
        "direct": {"category": "3.C.4", "gas": "N2O", "subcategory": "Other", "value": value},
    }
    done = closed(lines)
    assert cell_of(done, "3C4-grazing", "N2O_N", **rows_of(done, "3C4-grazing")[0]) == pytest.approx(10)
    off = ledger_of(automatic(lines, automatic_rows=False).results)
    assert "nitrogen/grazing/direct" in [account.code for account in off if account.is_open.any()]


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"category": "3.B.1.a", "territory": "North"}, "no stratum of the matrix lies in this territory"),
        ({"category": "3.B.1.a", "subcategory": "mangrove"}, "the matrix has no such land type"),
        ({"category": "3.B.2.b", "pool": "biomass-gains"}, "Both count in the total"),
        ({"category": "3.B.1.a", "subcategory": "mangrove", "activity": 300, "activity_unit": "ha"}, None),
        ({"category": "3.B.1.a"}, None),
    ],
)
def test_a_direct_figure_whose_land_is_unclear_is_named(figure, words):
    matrix = [stays("FL", 1000), {"from": "FL", "to": "CL", "area": 100}]
    done = automatic({"land-matrix": matrix, "direct": {"gas": "CO2", "value": -3} | figure})
    found = [finding.message for finding in run_checks(done, only=["double-count"])]
    assert [words in message for message in found] == ([True] if words else [])


@pytest.mark.parametrize(("ewes", "count"), [({"N": 60}, 1), ({"share": 0.6}, 0)])
def test_national_subcategories_beside_whole_herds_of_territories_are_named(ewes, count):
    herds = [
        {"species": "sheep", "territory": "North", "N": 100},
        {"species": "sheep", "subcategory": "ewes"} | ewes,
    ]
    assert len(run_checks(automatic({"3A-ch4": herds}), only=["double-count"])) == count
