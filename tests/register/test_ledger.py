"""The ledger's lines, and the check `unaccounted`. Each figure is worked out by hand from the lines given."""

import pytest

from landledger.examples import FOLDER
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES, tables_of
from reporting.trace.figures import find_address, traced_figure
from review.checks.running import run_checks
from tests.support.register import PLACE, automatic
from tests.support.worksheets import YEAR, calculated
from worksheets.calculation import calculate
from worksheets.files import read_dataset
from worksheets.ledger.accounts import COLUMNS
from worksheets.ledger.books import ledger_of


def by_hand(lines, **settings):
    return calculated(lines, selectors=PLACE, **settings)


def line(calculation, code, year=YEAR):
    """Entered, estimated, keyed and unaccounted, as the table has them."""
    table = build(TABLES["ledger"], calculation)
    return pytest.approx([table.value(code, column, year).number for column in COLUMNS])


def open_lines(calculation):
    return {account.code for account in ledger_of(calculation.results) if account.is_open.any()}


def findings(calculation):
    return {f.subject[0]: f.severity for f in run_checks(calculation, only=["unaccounted"])}


def moves(*cells, **keys):
    return [{"from": old, "to": new, "area": area, **keys} for old, new, area in cells]


FOREST = {"land-matrix": moves(("FL", "FL", 1000))}
GROWTH = "land/3.B.1.a/biomass"
CLEARING = moves(("FL", "FL", 900), ("FL", "CL", 100), ("GL", "GL", 500), ("GL", "CL", 50))
FERTILISER = {"input": "synthetic", "F": 1000}

#: For each fault of release 0.1.0: its lines, and one line of the ledger with the severity of its finding.
FAULTS = {
    "a harvest row stops the growth": (FOREST | {"3B1a-biomass": {"H": 100}}, GROWTH, "error"),
    "dairy cows get a subcategory": (
        {
            "3A-ch4": [{"species": "dairy-cows", "subcategory": "local", "N": 70}],
            "3A2-n2o": {"species": "dairy-cows", "system": "solid-storage", "MS": 1},
        },
        "animals/dairy-cows/manure-n",
        "error",
    ),
    "poultry comes as chickens and ducks": (
        {
            "3A-ch4": [
                {"species": "poultry", "subcategory": name, "animal": name, "N": 500}
                for name in ("chickens", "ducks")
            ],
            "3A2-n2o": [{"species": "poultry", "system": name} for name in ("pasture", "daily-spread")],
        },
        "animals/poultry/manure-n",
        "error",
    ),
    "a conversion is added later": (
        {"land-matrix": CLEARING, "3B2b-biomass": {"from": "GL", "dA": "linked"}},
        "land/3.B.2.b.i/biomass",
        "error",
    ),
    "a wildfire's CO2 is included nowhere": (
        FOREST
        | {
            "3B1a-biomass": {"A": "linked"},
            "3C1a-burning": {"fire": "wildfire", "A": 10, "M_B": 30, "C_f": 0.5},
        },
        "wildfire/3.B.1.a/biomass",
        "error",
    ),
    "rice residues have no row on their land": (
        {
            "3C4-crop-residues": [
                {"crop": "rice", "land": "flooded-rice", "Area": 100, "Yield_Fresh": 5000},
                {"crop": "maize", "land": "cropland", "Area": 100, "Yield_Fresh": 4000},
            ],
            "3C4-inputs": {"input": "crop-residues", "land": "cropland", "F": "linked"},
        },
        "nitrogen/crop-residues/direct",
        "error",
    ),
    "natural forest becomes a plantation": (
        {
            "land-matrix": [
                *moves(("FL", "FL", 100), from_subcategory="natural", to_subcategory="plantation"),
                *moves(("FL", "FL", 0), from_subcategory="natural", to_subcategory="natural"),
            ],
            "3B1a-biomass": {"subcategory": "plantation", "A": "linked"},
        },
        "type-change/3.B.1.a/biomass",
        "error",
    ),
    "two forest types are cleared, and one has a row": (
        {
            "land-matrix": [
                *moves(("FL", "CL", 10), from_subcategory="rich"),
                *moves(("FL", "FL", 90), from_subcategory="rich", to_subcategory="rich"),
                *moves(("FL", "CL", 20), from_subcategory="bamboo"),
                *moves(("FL", "FL", 80), from_subcategory="bamboo", to_subcategory="bamboo"),
            ],
            "3B2b-biomass": {"from": "FL", "from_subcategory": "rich", "dA": "linked"},
        },
        "land/3.B.2.b.i/biomass",
        "error",
    ),
    "a stratum is described in the matrix alone": (
        {"land-matrix": moves(("FL", "CL", 10), ("FL", "FL", 90), stratum="Hills", soil="volcanic")},
        "land/3.B.2.b.i/mineral",
        "warning",
    ),
    "drained soil has no N2O": (
        {"land-matrix": moves(("CL", "CL", 1000)), "3B2a-organic": {"A": 20}, "3C4-inputs": FERTILISER},
        "organic-soil/cropland/direct",
        "error",
    ),
    "fertiliser does not leach": (
        {"3C4-inputs": FERTILISER, "3C5-deposition": {"F_SN": "linked"}},
        "nitrogen/synthetic/leaching",
        "error",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_what_vanishes_is_named_and_automatic_rows_close_it(fault):
    lines, code, severity = FAULTS[fault]
    assert findings(by_hand(lines))[code] == severity
    assert not open_lines(automatic(lines))
    assert not automatic(lines).gaps


def test_a_matrix_alone_is_a_partial_inventory():
    calculation = by_hand(FOREST)
    assert findings(calculation) == {GROWTH: "warning"}
    assert line(calculation, GROWTH) == [1000, 0, 0, 1000]
    for pool in ("dead-wood", "litter", "mineral", "organic"):
        assert line(calculation, f"land/3.B.1.a/{pool}") == [1000, 0, 1000, 0]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([{"A": 600}], [1000, 600, 0, 400]),
        ([{"A": "linked", "share": 0.6}, {"subcategory": "b", "A": 300, "G_W": "NE"}], [1000, 600, 300, 100]),
        ([{"subcategory": name, "A": "linked", "share": 0.33} for name in "abc"], [1000, 1000, 0, 0]),
        ([{"subcategory": name, "A": 700} for name in "ab"], [1000, 1400, 0, -400]),
        ([{"A": "NE"}], [1000, 0, 1000, 0]),
        ([{"dC_G": 55}], [1000, 1000, 0, 0]),
    ],
)
def test_rows_take_their_share_of_an_area(rows, expected):
    assert line(by_hand(FOREST | {"3B1a-biomass": rows}), GROWTH) == expected


def test_a_stratum_that_counts_twice_does_not_make_up_for_one_that_is_missing():
    matrix = [*moves(("FL", "FL", 500), stratum="A"), *moves(("FL", "FL", 500), stratum="B")]
    calculation = by_hand({"land-matrix": matrix, "3B1a-biomass": {"stratum": "A", "A": 1000}})
    assert line(calculation, GROWTH) == [1000, 1000, 0, 0]
    found = run_checks(calculation, only=["unaccounted"])
    assert sorted(f.message.split(". ")[0].rpartition(": ")[2] for f in found) == [
        "500 ha count twice",
        "500 of 1,000 ha have neither an estimate nor a notation key",
    ]


@pytest.mark.parametrize(
    ("figure", "expected"),
    [
        ({"value": -5}, [1000, 1000, 0, 0]),
        ({"value": "NE"}, [1000, 0, 1000, 0]),
        ({"value": -5, "pool": "biomass", "activity": 400}, [1000, 400, 0, 600]),
        ({"value": -5, "pool": "biomass", "activity": 1400}, [1000, 1000, 0, 0]),
        ({"value": -5, "pool": "litter"}, [1000, 0, 0, 1000]),
    ],
)
def test_a_direct_figure_accounts_for_what_it_covers(figure, expected):
    direct = {"category": "3.B.1.a", "gas": "CO2", **figure}
    assert line(by_hand(FOREST | {"direct": direct}), GROWTH) == expected


def test_a_small_share_of_organic_soil_is_no_rounding():
    lines = {"land-matrix": moves(("CL", "CL", 1000)), "land-types": {"land": "CL", "organic": 0.01}}
    assert line(by_hand(lines), "land/3.B.2.a/organic") == [1000, 0, 990, 10]
    assert line(automatic(lines), "land/3.B.2.a/organic") == [1000, 10, 990, 0]
    assert line(automatic(lines), "organic-soil/cropland/direct") == [10, 10, 0, 0]


def test_forest_cleared_for_grassland_needs_its_herbs_and_its_trees():
    matrix = {"land-matrix": moves(("FL", "FL", 90), ("FL", "GL", 10))}
    rows = [{"from": "FL", "vegetation": kind, "dA": "linked"} for kind in ("herbaceous", "woody")]
    code = "land/3.B.3.b.i/biomass"
    assert line(by_hand(matrix | {"3B3b-biomass": rows}), code) == [10, 10, 0, 0]
    assert line(by_hand(matrix | {"3B3b-biomass": rows[:1]}), code) == [10, 0, 0, 10]


SHEEP = {"3A-ch4": {"species": "sheep", "N": 200}}
MANURE = "animals/sheep/manure-n"


@pytest.mark.parametrize(
    ("systems", "expected"),
    [
        ({"pasture": {"MS": 0.5}, "dry-lot": {"MS": 0.3}}, [200, 160, 0, 40]),
        ({"pasture": {"MS": 0.5}, "dry-lot": {"MS": "NO"}}, [200, 100, 0, 100]),
        ({"pasture": {"MS": 0.5}, "dry-lot": {"MS": 0.49}}, [200, 200, 0, 0]),
        ({"pasture": {"MS": 0.9}, "dry-lot": {"MS": 0.6}}, [200, 300, 0, -100]),
        ({"pasture": {"MS": 1, "N": 150}}, [200, 150, 0, 50]),
        ({"pasture": {"NE_MMS": 900}}, [200, 200, 0, 0]),
        ({"pasture": {"MS": "NE"}}, [200, 0, 200, 0]),
    ],
)
def test_manure_systems_take_their_share_of_a_herd(systems, expected):
    rows = [{"species": "sheep", "system": name, **cells} for name, cells in systems.items()]
    assert line(by_hand(SHEEP | {"3A2-n2o": rows}), MANURE) == expected


def test_methane_alone_is_a_partial_inventory_and_a_direct_figure_completes_it():
    calculation = by_hand({"3A-ch4": {"species": "sheep", "N": 200, "EF_manure": "NE"}})
    assert line(calculation, "animals/sheep/enteric") == [200, 200, 0, 0]
    assert line(calculation, "animals/sheep/manure-ch4") == [200, 0, 200, 0]
    assert findings(by_hand(SHEEP)) == {MANURE: "warning"}
    assert not findings(by_hand(SHEEP | {"direct": {"category": "3.A.2", "gas": "N2O", "value": 1}}))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([{"F_SN": "linked", "share": 0.7}], [1000, 700, 0, 300]),
        ([{"F_SN": 400}], [1000, 400, 0, 600]),
        ([{"F_SN": "linked", "EF4": "NE"}], [1000, 0, 1000, 0]),
        ([{"N_volatilised": 80}], [1000, 1000, 0, 0]),
        ([{"F_SN": "linked"}, {"subcategory": "again", "F_SN": "linked"}], [1000, 2000, 0, -1000]),
        ([{"F_SN": "linked"}, {"subcategory": "again", "F_SN": 300}], [1000, 1300, 0, -300]),
    ],
)
def test_rows_take_their_share_of_nitrogen(rows, expected):
    calculation = by_hand({"3C4-inputs": FERTILISER, "3C5-deposition": rows})
    assert line(calculation, "nitrogen/synthetic/deposition") == expected


def test_nitrogen_on_pasture_is_followed_to_every_pathway():
    lines = SHEEP | {"3A2-n2o": {"species": "sheep", "system": "pasture", "MS": 1, "Nex": 10}}
    calculation = by_hand(lines | {"3C4-grazing": {"animals": "so", "F_PRP": "linked", "share": 0.25}})
    assert line(calculation, "nitrogen/grazing/direct") == [2000, 500, 0, 1500]
    assert line(calculation, "nitrogen/grazing/leaching") == [2000, 0, 0, 2000]
    assert line(automatic(lines), "nitrogen/grazing/leaching") == [2000, 2000, 0, 0]


def herds(*counts):
    return {
        "3A-ch4": [
            {"species": kind, "year": year, "N": head, **dict(keys)} for kind, year, head, *keys in counts
        ]
    }


def test_a_series_with_no_figure_in_a_year_is_unaccounted():
    counts = [("goats", 2019, 30), ("sheep", 2019, 5), ("sheep", 2020, 6), ("goats", 2021, "NO")]
    calculation = automatic(herds(*counts), years=[2019, 2020, 2021])
    code = "series/3A-ch4/N/3.A.1.d/CH4"
    assert line(calculation, code) == [30, 0, 0, 30]
    found = {(f.subject[0], f.severity): f.years for f in run_checks(calculation, only=["unaccounted"])}
    assert found[code, "error"] == [2020]
    assert found["series/3A-ch4/N/3.A.1.c/CH4", "warning"] == [2021]


def test_a_series_that_is_split_from_some_year_on_has_no_gap():
    parts = [("sheep", 2020, 3, ("subcategory", name)) for name in ("ewes", "lambs")]
    assert not open_lines(automatic(herds(("sheep", 2019, 5), *parts)))


def test_confidential_figures_are_hidden_with_what_would_reveal_them():
    goats = {"species": "goats", "N": 77, "confidential": "yes"}
    sheet = build(TABLES["ledger"], by_hand({"3A-ch4": [goats, SHEEP["3A-ch4"]]})).sheet()
    cells = {each.stub.code: each.cells[1:] for each in sheet.parts[0].lines}
    assert cells["animals/goats/manure-n"] == ["C"] * 4
    assert cells[MANURE] == [200, 0, 0, 200]


def test_a_confidential_area_does_not_show_as_the_estimated_part_of_a_public_one():
    calculation = by_hand(FOREST | {"3B1a-biomass": {"A": 123, "confidential": "yes"}})
    [growth] = (
        n for n in build(TABLES["ledger"], calculation).sheet().parts[0].lines if n.stub.code == GROWTH
    )
    assert growth.cells[1:] == ["C"] * 4


def test_an_open_area_leads_to_its_own_stratum():
    matrix = [*moves(("FL", "FL", 500), stratum="A"), *moves(("FL", "FL", 500), stratum="B")]
    calculation = by_hand({"land-matrix": matrix, "3B1a-biomass": {"stratum": "A", "A": "linked"}})
    table = build(TABLES["ledger"], calculation)
    address = find_address(table, YEAR, GROWTH, "unaccounted")
    [row] = traced_figure(table, YEAR, address, lambda _names: calculation.results).parts
    assert row.keys["stratum"] == "B"


@pytest.mark.parametrize("demo", ["italy-2025", "kyrgyzstan", "brazil"])
def test_the_demos_close(demo):
    assert not open_lines(calculate(read_dataset(FOLDER / demo)))


def test_it_is_in_none_of_the_official_workbooks():
    assert not any(TABLES["ledger"] in tables_of(name) for name in ("afolu", "crf", "crt"))
