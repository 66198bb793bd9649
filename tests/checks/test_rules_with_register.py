"""The checks on a country that is described once: one finding for one cause, where it was typed."""

import pytest

from review.checks.running import run_checks
from tests.support.random_country import Country
from tests.support.register import PLACE, automatic
from worksheets.calculation import calculate

STATES = ("North", "South", "East")


def found(check, lines, **settings):
    return run_checks(automatic(lines, **settings), only=[check])


def where(findings):
    return [(f.place.worksheet, *filter(None, f.place.keys.values()), f.place.column) for f in findings]


def cell(start, end, area, stratum="", before="", after=""):
    names = {"stratum": stratum, "from_subcategory": before, "to_subcategory": after}
    return {"from": start, "to": end, "area": area} | names


def forest(name, area=1000, stratum=""):
    return cell("FL", "FL", area, stratum, name, name)


def cows(**cells):
    return [{"species": "dairy-cows", "territory": state, "N": 1000} | cells for state in STATES]


@pytest.mark.parametrize("check", ["shares", "population", "nitrogen-balance", "double-count"])
def test_herds_by_territory_raise_nothing(check):
    herds = [*cows(), {"species": "dairy-cows", "N": 3500}, {"species": "swine", "N": 10}]
    assert found(check, {"3A-ch4": herds}) == []


def test_shares_typed_for_a_species_are_wrong_once_and_there():
    shares = [{"species": "dairy-cows", "system": name, "MS": 0.6} for name in ("pasture", "solid-storage")]
    (finding,) = found("shares", {"3A-ch4": cows(subcategory="local"), "3A2-n2o": shares})
    assert finding.message == "Dairy cows: the shares of the manure systems add up to 120%."
    assert not finding.place.keys["territory"]
    assert not finding.place.keys["subcategory"]


def test_factors_that_only_subcategories_take_are_used():
    lines = {
        "3A-ch4": cows(subcategory="local"),
        "3A2-n2o": {"species": "dairy-cows", "system": "pasture", "MS": 1},
    }
    assert found("population", lines) == []
    lines["3A2-n2o"]["species"] = "sheep"
    assert len(found("population", lines)) == 1


@pytest.mark.parametrize(("check", "factor"), [("factor-range", 900), ("key-unexplained", "NE")])
def test_an_inherited_factor_is_reported_where_it_was_typed(check, factor):
    herds = [*cows(), {"species": "dairy-cows", "EF_enteric": factor}]
    assert where(found(check, {"3A-ch4": herds})) == [("3A-ch4", "dairy-cows", "EF_enteric")]


def test_a_types_figure_is_reported_once_in_the_register():
    lines = {
        "land-matrix": [forest("rich", stratum=state) for state in STATES],
        "land-types": {"land": "FL", "subcategory": "rich", "R": 3},
    }
    assert where(found("factor-range", lines)) == [("land-types", "FL", "rich", "R")]


def test_a_types_figure_is_held_against_the_default_of_its_stratum():
    """Table 4.4: R is 0.27 to 0.28 in tropical mountain systems, and 0.22 to 0.33 in moist forest."""
    lines = {
        "land-matrix": forest("rich", stratum="Plain"),
        "strata": {"stratum": "Plain", "ecological_zone": PLACE["ecological_zone"]},
        "land-types": {"land": "FL", "subcategory": "rich", "R": 0.24},
    }
    assert (
        found("factor-range", lines, selectors=PLACE | {"ecological_zone": "tropical-mountain-systems"}) == []
    )


def test_a_national_total_does_not_jump_with_what_its_territories_leave():
    years = range(2011, 2021)
    herds = [{"year": year, "species": "sheep", "N": 1000} for year in years]
    herds += [
        {"year": y, "species": "sheep", "territory": "North", "N": 990 if y > 2015 else 900} for y in years
    ]
    assert found("jump", {"3A-ch4": herds}) == []


def test_a_missing_year_of_a_herd_is_not_repeated_by_the_rows_that_follow():
    herds = [{"year": year, "species": "dairy-cows", "N": 1000} for year in (2018, 2020)]
    findings = run_checks(
        automatic({"3A-ch4": herds}, years=[2018, 2019, 2020]), only=["series-gap", "unaccounted"]
    )
    assert {finding.place.worksheet for finding in findings} == {"3A-ch4"}
    assert len({finding.check for finding in findings}) == 1


def test_a_missing_selector_is_one_finding_for_all_strata():
    lines = {"land-matrix": [forest("", stratum=state) for state in STATES]}
    findings = found("incomplete", lines, selectors={})
    assert len(findings) == len({finding.place.column for finding in findings}) > 0
    assert "(+2)" in findings[0].message


@pytest.mark.parametrize("check", ["double-count", "shares", "land-area"])
def test_the_row_that_takes_the_rest_is_no_rival_of_a_stock_difference(check):
    measured = {
        "category": "3.B.1.a",
        "pool": "biomass",
        "A": 300,
        "t1": 2015,
        "t2": 2020,
        "C_t1": 10,
        "C_t2": 20,
    }
    assert found(check, {"land-matrix": forest(""), "3B-stock-difference": measured}) == []


@pytest.mark.parametrize("seed", range(3))
def test_a_random_country_has_no_finding_about_rows_that_nobody_made(seed):
    quiet = [
        "shares",
        "nitrogen-balance",
        "organic-soils",
        "mineralisation",
        "key-unexplained",
        "entry-unused",
    ]
    quiet += ["type-ignored", "soil-area", "land-overlap", "sign"]
    assert run_checks(calculate(Country(seed).dataset()), only=quiet) == []


def test_neither_keys_nor_degradation_nor_wildfire_pass_for_a_harvest():
    lines = {
        "land-matrix": [forest("rich"), forest("poor"), cell("FL", "FL", 10, "", "rich", "poor")],
        "land-types": [{"land": "FL", "subcategory": n, "B_W": b} for n, b in (("rich", 200), ("poor", 80))],
        "3C1a-burning": {"fire": "wildfire", "A": 10, "M_B": 30, "C_f": 0.5},
    }
    (finding,) = found("forest-losses", lines)
    assert "no losses but wildfires" in finding.message
    assert found("forest-losses", lines | {"3B1a-biomass": {"subcategory": "rich", "H": "NO"}}) == []


def test_perennial_crops_that_only_grow():
    lines = {
        "land-matrix": cell("CL", "CL", 100, "", "coffee", "coffee"),
        "land-types": {"land": "CL", "subcategory": "coffee", "crop_system": "perennial"},
    }
    assert where(found("crop-losses", lines)) == [("3B2a-biomass", "coffee", "A_harvested")]
    assert found("crop-losses", lines | {"3B2a-biomass": {"subcategory": "coffee", "A_harvested": 4}}) == []


def test_what_was_typed_on_a_row_whose_source_has_gone_is_listed():
    typed = {"3B1a-biomass": {"subcategory": "rich", "G_W": 3}}
    assert found("entry-unused", typed | {"land-matrix": forest("rich")}) == []
    assert where(found("entry-unused", typed | {"land-matrix": forest("dense")})) == [
        ("3B1a-biomass", "rich", "")
    ]


@pytest.mark.parametrize("setting", [False, True])
def test_types_and_strata_that_the_matrix_lacks_are_listed(setting):
    lines = {
        "land-matrix": forest("rich", stratum="North"),
        "strata": [{"stratum": name, "climate": "tropical-wet"} for name in ("North", "Nord")],
        "land-types": [
            {"land": "FL", "subcategory": name, "stratum": stratum, "B_W": 200}
            for name, stratum in (
                ("rich", ""),
                ("rich", "North"),
                ("rich", "South"),
                ("riche", ""),
                ("logged", ""),
            )
        ],
        "3B1a-biomass": {"subcategory": "logged", "H": 10},
    }
    assert sorted(where(found("entry-unused", lines, automatic_rows=setting))) == [
        ("land-types", "FL", "rich", "South", ""),
        ("land-types", "FL", "riche", ""),
        ("strata", "Nord", ""),
    ]


def test_a_change_between_types_with_the_same_default():
    matrix = [
        c
        for s in STATES
        for c in (forest("rich", 900, s), forest("poor", 50, s), cell("FL", "FL", 10, s, "rich", "poor"))
    ]
    (finding,) = found("type-same-stock", {"land-matrix": matrix})
    assert finding.message.startswith("Forest land: 30 ha change from rich to poor with no stock change")
    assert where([finding]) == [("land-types", "FL", "poor", "B_W")]
    described = {"land": "FL", "subcategory": "poor", "B_W": 80}
    assert found("type-same-stock", {"land-matrix": matrix, "land-types": described}) == []


def test_a_row_that_spans_several_types_passes_over_their_stocks():
    cleared = [cell("FL", "CL", 10, "", name) for name in ("rich", "poor")]
    lines = {
        "land-matrix": [forest("rich"), forest("poor"), cell("CL", "CL", 10), *cleared],
        "land-types": [{"land": "FL", "subcategory": n, "B_W": b} for n, b in (("rich", 200), ("poor", 80))],
    }
    row = {"from": "FL", "dA": "linked"}
    assert found("type-ignored", lines) == []
    (finding,) = found("type-ignored", lines | {"3B2b-biomass": row})
    assert "the land of poor, rich as one" in finding.message
    assert finding.place.column == "B_before"
    assert found("type-ignored", lines | {"3B2b-biomass": row | {"B_before": 150}}) == []
    assert found("type-ignored", lines | {"3B2b-biomass": row | {"from_subcategory": "rich"}}) == []
