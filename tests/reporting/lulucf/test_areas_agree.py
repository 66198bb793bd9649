"""The areas of the land tables are those of the matrix, whatever rows the worksheets have."""

import pytest

from reporting.tables.context import Source
from tests.support.land_tables import direct, picked, rows, stock_change
from tests.support.random_country import YEARS, Country
from tests.support.register import automatic
from worksheets.calculation import calculate
from worksheets.categories import LAND_CLASSES

AREAS = "area area_mineral area_organic"


def cell(start, end, area, stratum="", before="", after=""):
    names = {"stratum": stratum, "from_subcategory": before, "to_subcategory": after}
    return {"from": start, "to": end, "area": area} | names


def table(name, lines, **settings):
    return rows(name, Source.of(automatic(lines, **settings)))


def below(found, code):
    return {name.partition("/")[2]: row["area"] for name, row in found.items() if name.startswith(f"{code}/")}


@pytest.mark.parametrize("setting", [False, True])
@pytest.mark.parametrize("stratum", ["", "Mekong"])
def test_cropland_with_a_row_only_for_its_organic_soil_keeps_its_area(setting, stratum):
    lines = {
        "land-matrix": cell("CL", "CL", 1_000_000, stratum),
        "3B2a-organic": {"stratum": stratum, "A": 20_000},
    }
    found = table("crt-4.B", lines, automatic_rows=setting)
    assert picked(found["4.B"], AREAS) == picked(found["4.B.1"], AREAS) == [1000, 980, 20]
    assert found["4.B.1"]["ief_organic"] == pytest.approx(-20)  # Table 5.6, tropical


def test_a_line_without_an_area_adds_no_land_to_published_areas():
    lines = {
        "land-matrix": [cell("SL", "SL", 9900), cell("CL", "SL", 100), cell("CL", "CL", 5000)],
        "direct": [
            stock_change("3.B.5.a", "mineral", -1, 8500, subcategory="towns"),
            direct("3.B.5.a", "CO2", 2),
            stock_change("3.B.5.b.ii", "mineral", -3, 1500, subcategory="towns"),
        ],
    }
    found = rows("crt-4.E", lines)
    assert [found[code]["area"] for code in ("4.E", "4.E.1", "4.E.2")] == [10, 8.5, 1.5]


@pytest.mark.parametrize("published", [9000, 11_000])
def test_a_published_area_stays_though_the_matrix_differs(published):
    lines = {
        "land-matrix": cell("FL", "FL", 10_000),
        "direct": stock_change("3.B.1.a", "biomass", 5, published),
    }
    assert rows("crt-4.A", lines)["4.A"]["area"] == published / 1000


@pytest.mark.parametrize(
    ("typed", "expected"),
    [((3000, 1000), {"Pine": 3, "Oak": 1, "": 6}), ((15_000, 5000), {"Pine": 7.5, "Oak": 2.5})],
)
def test_a_split_that_the_matrix_lacks_is_a_part_of_its_area(typed, expected):
    stands = [{"subcategory": name, "A": area} for name, area in zip(("Pine", "Oak"), typed, strict=True)]
    found = table(
        "crt-4.A", {"land-matrix": cell("FL", "FL", 10_000), "3B1a-biomass": stands}, automatic_rows=False
    )
    assert below(found, "4.A.1") == pytest.approx(expected)


FORESTS = {
    "land-matrix": [
        cell("FL", "FL", 6000, "North", "rich", "rich"),
        cell("FL", "FL", 3000, "North", "poor", "poor"),
        cell("FL", "FL", 1000, "North", "rich", "poor"),
        cell("FL", "FL", 2000, "South", "rich", "rich"),
        cell("CL", "CL", 500, "North"),
        cell("FL", "CL", 100, "North", "rich"),
        cell("FL", "CL", 300, "North", "poor"),
    ],
    "land-types": [
        {"land": "FL", "subcategory": name, "B_W": stock, "R": 0, "CF": 0.5, "G_W": 2}
        for name, stock in (("rich", 200), ("poor", 80))
    ],
}


def test_types_and_strata_are_the_subdivisions_and_no_area_counts_twice():
    fire = {"fire": "wildfire", "subcategory": "rich", "stratum": "South", "A": 100, "M_B": 40, "C_f": 0.5}
    measured = {
        "category": "3.B.1.a",
        "pool": "litter",
        "A": 12_000,
        "t1": 2015,
        "t2": 2020,
        "C_t1": 0,
        "C_t2": 5,
    }
    found = table("crt-4.A", FORESTS | {"3C1a-burning": fire, "3B-stock-difference": measured})
    assert below(found, "4.A.1") == {"rich, North": 6, "poor, North": 4, "rich, South": 2, "": None}
    # 1,000 ha x (200 - 80) x 0.5 by degradation; 100 ha x 40 x 0.5 x 0.5 by fire.
    assert found["4.A.1/poor, North"]["losses"] == pytest.approx(-60)
    assert found["4.A.1/rich, South"]["losses"] == pytest.approx(-1)
    cropland = table("crt-4.B", FORESTS)
    assert below(cropland, "4.B.2.a") == pytest.approx({"North": 0.4})
    assert cropland["4.B.2.a/North"]["losses"] == pytest.approx(-(100 * 200 + 300 * 80) * 0.5 / 1000)


def test_the_keys_of_pools_in_balance_stand_in_every_line_and_make_none():
    found = table("crt-4.A", FORESTS)
    assert set(below(found, "4.A.1")) == {"rich, North", "poor, North", "rich, South"}
    for code in ("4.A.1", "4.A.1/rich, South"):
        assert picked(found[code], "dead_wood litter mineral organic area_organic") == ["NA"] * 3 + ["NO"] * 2
    assert picked(found["4.A.2.a"], "area gains litter CO2") == ["NO"] * 4
    undisturbed = table("crt-4.A", {"land-matrix": cell("FL", "FL", 1000)})
    assert [undisturbed[code]["losses"] for code in ("4.A", "4.A.1", "4.A.2")] == [None, None, "NO"]
    wetlands = table("crt-4.D", FORESTS)
    assert {row["CO2"] for row in wetlands.values()} == {"NO"}
    assert not any("/" in code for code in wetlands)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("setting", [False, True])
def test_a_random_countrys_areas_are_those_of_its_matrix(seed, setting):
    country = Country(seed)
    country.put("3B2a-organic", year="all", A=700)
    country.put("3B3a-organic", year="all", stratum="A", subcategory="fen", A=300)
    source = Source.of(calculate(country.dataset(automatic_rows=setting)))
    final = rows("crt-4.1", source, YEARS[-1])["final"]
    for letter, land in zip("ABCDEF", LAND_CLASSES, strict=True):
        found = rows(f"crt-4.{letter}", source, YEARS[-1])
        area, mineral, organic = picked(found[f"4.{letter}"], AREAS)
        assert area == pytest.approx(final[land])
        assert mineral + (organic if isinstance(organic, float) else 0) == pytest.approx(area)
        parts = [row["area"] for code, row in found.items() if code.endswith((", A", ", B", "/A", "/B", "/"))]
        assert sum(part for part in parts if isinstance(part, float)) == pytest.approx(area)
        for code in (f"afolu-3-II-B.{'ABCDEF'.index(letter) + 1}", f"crf-5.{letter}"):
            assert next(iter(rows(code, source, YEARS[-1]).values()))["area"] == pytest.approx(area)
