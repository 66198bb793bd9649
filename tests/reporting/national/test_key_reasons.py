"""Table 9 and the land tables explain the keys that automatic rows bring."""

from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from tests.support.land_tables import direct, stock_change
from tests.support.register import automatic
from tests.support.worksheets import YEAR

CLEARING = {
    "land-matrix": [{"from": a, "to": b, "area": 100} for a, b in (("FL", "FL"), ("CL", "CL"), ("FL", "CL"))]
}


def listed(lines, part, **settings):
    """Each line's label and cells."""
    _grid, shown = build(TABLES["crt-9"], automatic(lines, **settings)).sheet(YEAR).parts[part]
    return {line.stub.label: list(line.cells) for line in shown}


def test_a_pool_without_a_default_says_so():
    ((_gas, _sector, explanation),) = listed(CLEARING, 0).values()
    assert explanation.startswith("The 2006 IPCC Guidelines give no default for this land")


def test_a_note_explains_the_keys_that_follow_from_it():
    lines = listed({"3A-ch4": {"species": "swine", "N": "NE", "note": "No census."}}, 0)
    assert len(lines) > 2
    assert {cells[-1] for cells in lines.values()} == {"No census."}


def test_nitrogen_whose_emission_is_entered_directly_is_included_there():
    lines = {
        "3C4-inputs": {"input": "synthetic", "land": "cropland", "F": 1000},
        "direct": direct("3.C.5", "N2O", 0.1),
    }
    assert {tuple(cells[-2:]) for cells in listed(lines, 1).values()} == {
        (
            "The total of the same category, or of the one above it",
            "These emissions are part of a total that was estimated by another method.",
        )
    }


def test_na_and_no_are_listed_unless_a_figure_has_taken_their_place():
    lines = listed(CLEARING | {"direct": stock_change("3.B.1.a", "dom", 2)}, 2)
    assert lines["Forest land remaining Forest land, Mineral soils"] == [
        "CO2",
        "NA",
        "Tier 1 of the 2006 IPCC Guidelines takes this pool to be in balance.",
    ]
    assert lines["Cropland converted to Forest land"][1:] == [
        "NO",
        "The land-transition matrix has no such land in any year.",
    ]
    assert "Forest land remaining Forest land, Litter" not in lines


def test_without_automatic_rows_the_table_has_its_two_parts():
    assert len(build(TABLES["crt-9"], automatic(CLEARING, automatic_rows=False)).sheet(YEAR).parts) == 2


def test_a_land_table_explains_its_keys():
    notes = build(TABLES["crt-4.A"], automatic(CLEARING)).notes
    assert "NA: Tier 1 of the 2006 IPCC Guidelines takes this pool to be in balance." in notes
    assert "NO: The land-transition matrix has no such land in any year." in notes
