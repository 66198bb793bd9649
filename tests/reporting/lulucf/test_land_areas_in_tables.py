"""Stock changes, areas and matrices, against hand calculations."""

import pytest

from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from tests.support.land_tables import direct, picked, rows, stock_change
from tests.support.worksheets import calculated


def matrix(*cells):
    names = ("year", "from", "to", "area", "stratum")
    return {"land-matrix": [dict(zip(names, cell, strict=False)) for cell in cells]}


#: 1 kha of forest is cleared in 2019, and 2 kha in 2020.
CLEARING = matrix(
    (2019, "FL", "FL", 9000), (2019, "CL", "CL", 5000), (2019, "FL", "CL", 1000), (2020, "FL", "CL", 2000)
)
CLEARED = {"from": "FL", "dA": 2000, "B_before": 100, "B_after": 0, "CF": 0.5, "dC_G": 0, "dC_L": 0}
POOLS = {
    "direct": [
        stock_change("3.B.1.a", "biomass-gains", 30, 10_000, subcategory="Pine"),
        stock_change("3.B.1.a", "biomass-losses", -10, 10_000, subcategory="Pine"),
        stock_change("3.B.1.a", "litter", 1, 10_000, subcategory="Pine"),
        stock_change("3.B.1.a", "dead-wood", 2, 10_000, subcategory="Pine"),
        stock_change("3.B.1.a", "mineral", 4, 8000, subcategory="Pine"),
        stock_change("3.B.1.a", "biomass", 5, 5000, subcategory="Oak"),
    ],
    "3B1a-organic": {"subcategory": "Pine", "A": 2000, "EF": 1.5},
}


@pytest.mark.parametrize("table", ["land-areas", "afolu-3-II-B.2"])
@pytest.mark.parametrize("linked", [{}, {"3B2b-organic": [{"from": "FL", "A": "linked", "EF": 10}]}])
def test_an_area_from_a_confidential_cell_of_the_matrix_is_not_exported(table, linked):
    cells = [
        cell | {"confidential": "yes"} if cell["from"] != cell["to"] else cell
        for cell in CLEARING["land-matrix"]
    ]
    found = rows(table, {"land-matrix": cells} | {k: [v[0] | {"year": "all"}] for k, v in linked.items()})
    assert [found[code]["area"] for code in ("3.B.2.b.i", "3.B.2.a", "3.B.2")] == ["C", 5, 8]


def test_a_note_names_the_implied_factors_that_take_in_emissions_without_activity_data():
    def named(table, lines):
        notes = build(TABLES[table], calculated(lines)).sheet().notes
        return [note.split(" divide")[0] for note in notes if "true averages" in note]

    pine = stock_change("3.B.1.a", "biomass", 30, 10_000, subcategory="Pine")
    oak = stock_change("3.B.1.a", "biomass", 5, subcategory="Oak")
    assert named("crf-5.A", {"direct": [pine, oak]}) == ["The implied factors of 5.A, 5.A.1"]
    assert named("crf-5.A", {"direct": [pine, oak | {"activity": 10, "activity_unit": "ha"}]}) == []
    urea = {"3C3-urea": {"M": 6000}}
    assert named("crt-3.G-J", urea | {"direct": [direct("3.C.3", "CO2", 2)]}) == [
        "The implied factors of 3.H"
    ]
    assert named("crt-3.G-J", urea | {"direct": [direct("3.C.3", "CO2", 2, 3000, "t")]}) == []


@pytest.mark.parametrize(("table", "code"), [("afolu-3-II-B.1", "3.B.1.a"), ("crf-5.A", "5.A.1")])
def test_pools_share_one_area(table, code):
    found = rows(table, POOLS)
    pine = found[f"{code}/Pine"]
    assert picked(pine, "area area_organic") == [10, 2]
    assert picked(pine, "gains losses net_biomass dom mineral organic") == pytest.approx(
        [30, -10, 20, 3, 4, -3]
    )
    assert picked(pine, "ief_gains ief_losses ief_dom ief_mineral ief_organic") == pytest.approx(
        [3, -1, 0.3, 0.5, -1.5]
    )
    assert pine["CO2"] == pytest.approx(-88)
    assert picked(found[code], "area net_biomass ief_mineral") == pytest.approx([15, 25, 4 / 13])
    assert picked(found[f"{code}/Oak"], "gains net_biomass ief_mineral") == [None, pytest.approx(5), None]


def test_the_crt_divides_soil_areas_and_dead_matter():
    pine = rows("crt-4.A", POOLS)["4.A.1/Pine"]
    assert picked(pine, "area area_mineral area_organic dead_wood litter ief_litter") == pytest.approx(
        [10, 8, 2, 2, 1, 0.1]
    )


def test_a_form_with_one_soil_column_adds_the_soils():
    lines = [stock_change("3.B.5.b.i", "mineral", -6, 3000), stock_change("3.B.5.b.i", "organic", -2, 1000)]
    assert picked(rows("crf-5.E", {"direct": lines})["5.E.2.1"], "area soils ief_soils") == pytest.approx(
        [4, -8, -2]
    )


def test_a_years_conversion_is_not_the_cumulative_area():
    alone = rows("afolu-3-II-B.2", {"3B2b-biomass": CLEARED})["3.B.2.b.i"]
    assert picked(alone, "area ief_losses losses") == [None, None, pytest.approx(-100)]
    found = rows("afolu-3-II-B.2", {"3B2b-biomass": CLEARED} | CLEARING)
    assert picked(found["3.B.2.b.i"], "area ief_losses CO2") == pytest.approx([3, -100 / 3, 1100 / 3])
    assert [found[code]["area"] for code in ("3.B.2", "3.B.2.a")] == [8, 5]


def test_mineral_soil_is_the_matrixs_area_less_the_organic():
    lines = CLEARING | {"3B2b-organic": {"from": "FL", "A": 500, "EF": 10}}
    assert picked(rows("crt-4.B", lines)["4.B.2"], "area area_mineral area_organic") == [3, 2.5, 0.5]


def test_subdivisions_that_share_the_matrixs_land_do_not_repeat_it():
    lines = CLEARING | {"3B2b-biomass": [CLEARED | {"subcategory": name} for name in ("Maize", "Soy")]}
    found = rows("afolu-3-II-B.2", lines)
    assert [found[f"3.B.2.b.i{end}"]["area"] for end in ("", "/Maize", "/Soy", "/")] == [3, None, None, 3]


def test_a_stratum_takes_its_own_area_and_one_without_rows_is_still_listed():
    lines = matrix((2020, "FL", "CL", 1000, "North"), (2020, "FL", "CL", 400, "South"))
    lines["land-matrix"] += matrix(*((2020, c, c, 10, s) for c in ("FL", "CL") for s in ("North", "South")))[
        "land-matrix"
    ]
    found = rows("crf-5.B", lines | {"3B2b-biomass": CLEARED | {"stratum": "North"}})
    assert [found[f"5.B.2.1{end}"]["area"] for end in ("", "/North", "/South")] == [1.4, 1, 0.4]


@pytest.mark.parametrize(("category", "hectares"), [("3.B.2.b", 3000), ("3.B.2", 8000)])
def test_an_aggregate_area_is_not_added_to_the_matrixs(category, hectares):
    lines = CLEARING | {"direct": direct(category, "CO2", 9, hectares)}
    assert picked(rows("crf-5.B", lines)["5.B"], "area CO2") == [8, 9]


def test_wetlands_go_by_origin_in_the_crf_and_by_kind_in_the_crt():
    lines = {"direct": stock_change("3.B.4.b.ii", "biomass-losses", -12, 4000, **{"from": "GL"})}
    for table, code in (("afolu-3-II-B.4", "3.B.4.b/GL"), ("crf-5.D", "5.D.2.3"), ("crt-4.D", "4.D.2.b.iii")):
        assert picked(rows(table, lines)[code], "area ief_losses CO2") == pytest.approx([4, -3, 44])


def test_keys_pass_into_the_implied_factors():
    row = rows("crt-4.C", {"direct": stock_change("3.B.3.a", "dom", "NE", 1000)})["4.C.1"]
    assert picked(row, "area dom ief_dom CO2") == [1, "NE", "NE", "NE"]


def test_a_confidential_subdivision_hides_its_area_and_factors():
    lines = {"direct": stock_change("3.B.1.a", "biomass", 5, 5000, subcategory="Estate", confidential="yes")}
    assert set(picked(rows("crt-4.A", lines)["4.A.1/Estate"], "area area_mineral ief_net_biomass CO2")) == {
        "C"
    }


def test_the_two_matrices_are_the_other_way_round():
    afolu, crt = rows("afolu-3-II-B", CLEARING), rows("crt-4.1", CLEARING)
    assert picked(afolu["CL"], "FL CL final") == [2, 6, 8]
    assert picked(afolu["initial"], "FL CL final") == [9, 6, 15]
    assert picked(crt["FL"], "FL CL initial") == [7, 2, 9]
    assert picked(crt["final"], "FL CL initial") == [7, 8, 15]
    assert (
        picked(afolu["net-change"], "FL CL final") == picked(crt["net-change"], "FL CL initial") == [-2, 2, 0]
    )


def test_unmanaged_land_is_in_the_totals():
    lines = matrix(
        (2020, "GL", "GL", 1000),
        (2020, "GL-unmanaged", "GL-unmanaged", 500),
        (2020, "unmanaged", "unmanaged", 250),
    )
    afolu, areas = rows("afolu-3-II-B", lines), rows("land-areas", lines)
    assert [afolu[code]["final"] for code in ("GL", "unmanaged", "initial")] == [1.5, 0.25, 1.75]
    assert [areas[code]["area"] for code in ("3.B", "3.B.3", "3.B/GL-unmanaged")] == [1.75, 1, 0.5]


def test_without_a_matrix_only_initial_and_final_areas_are_known():
    lines = {
        "direct": [
            stock_change("3.B.1.a", "biomass", 1, area, year=y) for y, area in ((2019, 9000), (2020, 7000))
        ]
    }
    found = rows("afolu-3-II-B", lines)
    assert picked(found["FL"], "FL CL final") == ["NA", "NA", 7]
    assert [found[code]["FL"] for code in ("initial", "net-change")] == [9, -2]
    assert [rows("crt-4.1", lines, 2019)[code]["FL"] for code in ("final", "net-change")] == [9, None]
    assert picked(rows("land-areas", lines)["3.B.1.a"], "area annual") == [7, None]


def test_land_areas_are_cumulative_and_annual():
    found = rows("land-areas", CLEARING)
    assert picked(found["3.B.2.b.i"], "area annual") == [3, 2]
    assert picked(found["3.B.2.a"], "area annual") == [5, 6]
    assert picked(found["3.B"], "area annual") == [15, 15]


@pytest.mark.parametrize("history", ["none", "carry-back"])
@pytest.mark.parametrize("table", ["land-areas", "afolu-3-II-B.2", "crf-5.B", "crt-4.B"])
def test_the_tables_say_which_history_applies(table, history):
    notes = build(TABLES[table], calculated(CLEARING, land_history=history)).notes
    assert any(f"land_history: {history}" in note and "2019" in note for note in notes)
