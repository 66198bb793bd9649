"""Land worksheets whose areas come from the matrix, and the rows that one action creates for it."""

import itertools

import pytest

from tests.support.worksheets import cell, total
from worksheets.calculation import calculate, dataset_of
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block
from worksheets.rows.land_rows import rows_for_matrix

TROPICS = {
    "climate": "tropical-moist",
    "soil": "low-activity-clay",
    "ecological_zone": "tropical-rain-forest",
    "continent": "africa",
}
CLASSES = ("FL", "CL", "GL", "WL", "SL", "OL")


def move(year, origin, to, area, **keys):
    return {"year": year, "from": origin, "to": to, "area": area, **keys}


CLEARING = [move(1999, "FL", "FL", 1000), move(1999, "CL", "CL", 500), move(2000, "FL", "CL", 100)]
EVERY_MOVE = [move(2000, a, b, 1000 if a == b else 10) for a, b in itertools.product(CLASSES, CLASSES)]


def inventory(matrix, lines=None, **settings):
    settings = {
        "first_year": 2000,
        "last_year": 2000,
        "selectors": TROPICS,
        "matrix_gaps": "no-change",
    } | settings
    return dataset_of({"land-matrix": matrix, **(lines or {})}, **settings)


def add_rows(dataset):
    existing = {name: block.rows() for name, block in dataset.blocks.items()}
    new = rows_for_matrix(calculate(dataset).results["land-areas"], existing, dataset.settings)
    for name, rows in new.items():
        dataset.blocks[name] = Block.from_rows(WORKSHEETS[name], existing.get(name, []) + rows)
    return new


def changes(result, name, key, row=0):
    cells = {year: cell(result, name, key, row, year) for year in result.settings.years}
    return {year: value for year, value in cells.items() if value}


def test_100_ha_of_forest_cleared_in_2000():
    dataset = inventory(CLEARING, first_year=1999, last_year=2021)
    add_rows(dataset)
    result = calculate(dataset)
    assert result.gaps == []
    assert changes(result, "3B2b-biomass", "dC_B") == pytest.approx({2000: 100 * (5 - 310 * 1.37 * 0.5)})
    assert changes(result, "3B2b-dom", "dC_DOM", row=1) == pytest.approx({2000: -210})
    soil = 100 * 47 * (0.48 - 1) / 20
    assert changes(result, "3B2b-mineral", "dC_mineral") == pytest.approx(
        dict.fromkeys(range(2000, 2020), soil)
    )
    assert total(result, "3.B.2.b.i", "CO2", 2020) == 0
    areas = result.results["land-areas"]
    (cropland,) = [
        at for at in range(len(areas)) if (areas.keys["land"][at], areas.keys["from"][at]) == ("CL", "")
    ]
    assert [areas.cell("area", cropland, year).number for year in (2019, 2020)] == [500, 600]
    assert cell(result, "3B1a-biomass", "dC_G", year=2000) == pytest.approx(900 * 3.1 * 1.37 * 0.47)


def test_the_whole_change_happens_within_another_transition_period():
    matrix = [move(2000, "CL", "CL", 500), move(2000, "CL", "FL", 100)]
    dataset = inventory(matrix, last_year=2040, transition_years=30)
    add_rows(dataset)
    result = calculate(dataset)
    soil, litter = changes(result, "3B1b-mineral", "dC_mineral"), changes(result, "3B1b-dom", "dC_DOM", row=1)
    assert list(soil) == list(litter) == list(range(2000, 2030))
    assert (sum(soil.values()), sum(litter.values())) == pytest.approx((100 * 47 * 0.52, 210))


def test_litter_that_goes_over_several_years_takes_the_cumulative_area():
    line = {"year": "all", "from": "FL", "pool": "litter", "A": "linked", "T": 20}
    result = calculate(inventory(CLEARING, {"3B2b-dom": [line]}, last_year=2021))
    assert changes(result, "3B2b-dom", "dC_DOM") == pytest.approx(dict.fromkeys(range(2000, 2020), -10.5))


@pytest.mark.parametrize(
    ("name", "line", "column", "expected"),
    [
        ("3B2b-organic", {"from": "FL", "share": 0.1}, "A", 10),
        ("3B2b-mineral-2019", {"from": "FL", "share": 0.9}, "A_0T", 90),
        ("3B2a-mineral", {"share": 0.5, "share_0T": 0.2}, "A_0T", 100),
        ("3B-stock-difference", {"category": "3.B.1.a", "pool": "litter"}, "A", 900),
        ("3B-stock-difference", {"category": "3.B.2.b.i", "pool": "litter"}, "A", 100),
        ("3B-drainage", {"land": "cropland", "from": "FL", "share": 0.25}, "A", 25),
    ],
)
def test_linked_areas(name, line, column, expected):
    result = calculate(inventory(CLEARING, {name: [{"year": "all", column: "linked", **line}]}))
    assert cell(result, name, column, year=2000) == pytest.approx(expected)


@pytest.mark.parametrize("edition", ["2006", "2019"])
@pytest.mark.parametrize(
    "place",
    [
        "tropical-montane volcanic tropical-mountain-systems south-america",
        "warm-temperate-dry sandy subtropical-mountain-systems europe",
        "cool-temperate-moist spodic temperate-oceanic-forest europe",
        "boreal-moist low-activity-clay boreal-coniferous-forest north-america",
        "polar-dry wetland polar europe",
    ],
)
def test_four_selectors_and_a_matrix_give_a_complete_result(edition, place):
    dataset = inventory(
        EVERY_MOVE, defaults=edition, selectors=dict(zip(TROPICS, place.split(), strict=True))
    )
    new = add_rows(dataset)
    result = calculate(dataset)
    assert result.gaps == []
    assert len(set(result.facts.dim("category"))) == 1 + 5 * 5 + 1
    for row in itertools.chain(*new.values()):
        for key in (key for key, cells in row.cells.items() if cells == {"all": "NE"}):
            assert f"{key} is NE" in row.cells["note"]["all"]
    assert add_rows(dataset) == {}


def test_a_selector_not_chosen_yet_is_asked_for_and_not_marked_as_not_estimated():
    dataset = inventory(CLEARING, selectors={})
    new = add_rows(dataset)
    marked = [
        (name, key)
        for name, rows in new.items()
        for row in rows
        for key in row.cells
        if row.cells[key] == {"all": "NE"}
    ]
    assert marked == [("3B2b-dom", "C_o")]
    assert all(gap.names for gap in calculate(dataset).gaps)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("3B2b-mineral", {"from": "FL", "subcategory": "my own split", "A": 100}),
        ("3B2b-mineral", {"from": "unknown", "A": 100}),
        ("3B2b-mineral-2019", {"from": "FL"}),
        ("3B-stock-difference", {"category": "3.B.2.b.i", "pool": "mineral"}),
        ("direct", {"category": "3.B.2.b", "gas": "CO2", "pool": "soils", "value": 1}),
    ],
)
def test_land_that_is_covered_gets_no_second_row(name, line):
    new = add_rows(inventory(CLEARING, {name: [{"year": "all", **line}]}))
    assert list(new) == ["3B1a-biomass", "3B2b-biomass", "3B2b-dom"]


@pytest.mark.parametrize(
    "parts",
    [
        [{"stratum": "north"}, {"stratum": "south"}],
        [{"stratum": "north"}, {}],
        [{"to_subcategory": "rice"}, {"to_subcategory": "maize"}],
        [{"to_subcategory": "rice"}, {}],
        [{"from_subcategory": "natural"}, {"from_subcategory": "planted"}],
    ],
)
def test_each_hectare_is_linked_once(parts):
    matrix = []
    for area, keys in zip((30, 70), parts, strict=True):
        kind = keys.get("from_subcategory", "")
        stays = move(
            2000, "FL", "FL", 500, stratum=keys.get("stratum"), from_subcategory=kind, to_subcategory=kind
        )
        matrix += [move(2000, "FL", "CL", area, **keys), *([] if stays in matrix else [stays])]
    dataset = inventory(matrix)
    add_rows(dataset)
    assert calculate(dataset).results["3B2b-mineral"].values["A"].total().at(0).plain == 100
    assert add_rows(dataset) == {}
