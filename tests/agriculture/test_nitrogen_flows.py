import pytest

from tests.support.worksheets import calculated, cell, total
from worksheets.catalogue import WORKSHEETS

AMOUNTS = dict.fromkeys(("F_SN", "F_ON", "F_PRP"), "linked")
MANURE = {"input": "manure", "F": "linked"}
MINERALISED = {"input": "mineralised", "F": "linked"}
FACTORS = dict.fromkeys(("F_LU_0", "F_MG_0", "F_I_0", "F_LU_0T", "F_MG_0T", "F_I_0T"), 1)


def farm(head=1000, **more):
    """Cows that excrete 100 kg N: half on pasture, 30% in solid storage, 20% burned."""
    shares = {"pasture": 0.5, "solid-storage": 0.3, "burned-for-fuel": 0.2}
    lines = {
        "3A-ch4": {"species": "dairy-cows", "N": head},
        "3A2-n2o": [{"system": s, "species": "dairy-cows", "Nex": 100, "MS": MS} for s, MS in shares.items()],
        "3C4-inputs": [MANURE, {"input": "synthetic", "F": 5000}],
        "3C4-grazing": {"animals": "cpp", "F_PRP": "linked"},
        "3C5-deposition": AMOUNTS,
        "3C5-leaching": AMOUNTS | {"F_CR": "linked", "F_SOM": "linked"},
    }
    return calculated(lines | more, selectors={"region": "western-europe", "temperature": 10})


def reasons(calculation):
    return {(gap.worksheet, gap.column, gap.reason) for gap in calculation.gaps}


def test_nitrogen_balances():
    done = farm()
    pasture, managed, burned = (cell(done, "3A2-n2o", "NE_MMS", row) for row in range(3))
    assert pasture + managed + burned == pytest.approx(100_000)
    assert cell(done, "3C4-grazing", "F_PRP") == pytest.approx(50_000 + 20_000 / 2)
    assert cell(done, "3C4-inputs", "F") == pytest.approx(30_000 * (1 - 0.40))
    assert cell(done, "3C5-deposition", "N_volatilised") == pytest.approx(500 + 0.2 * 78_000)
    assert cell(done, "3C5-leaching", "N_leached") == pytest.approx(0.3 * 83_000)
    assert done.gaps == []


@pytest.mark.parametrize(
    ("category", "gas", "kg_per_head"),
    [
        ("3.A.1", "CH4", 117),
        ("3.A.2", "CH4", 21),
        ("3.A.2", "N2O", 30 * 0.005 * 44 / 28),
        ("3.C.4", "N2O", (18 * 0.01 + 60 * 0.02) * 44 / 28),
        ("3.C.5", "N2O", 78 * (0.2 * 0.01 + 0.3 * 0.0075) * 44 / 28),
        ("3.C.6", "N2O", 30 * 0.3 * 0.01 * 44 / 28),
    ],
)
def test_one_population_moves_every_category(category, gas, kg_per_head):
    assert total(farm(2000), category, gas) - total(farm(1000), category, gas) == pytest.approx(
        kg_per_head / 1000
    )


def test_manure_for_feed_fuel_and_construction_is_not_applied():
    done = farm(**{"3C4-inputs": MANURE | {"Frac_FEED": 0.1, "Frac_FUEL": 0.2, "Frac_CNST": 0.05}})
    assert cell(done, "3C4-inputs", "F") == pytest.approx(18_000 * 0.65)


def test_manure_is_shared_between_lands_and_never_counted_twice():
    split = [MANURE | {"share": 0.75}, MANURE | {"land": "grassland", "share": 0.25}]
    done = farm(**{"3C4-inputs": split})
    assert cell(done, "3C4-inputs", "F", 1) == pytest.approx(4500)
    assert cell(done, "3C5-deposition", "F_ON") == pytest.approx(13_500)
    twice = farm(**{"3C4-inputs": [MANURE, MANURE | {"land": "grassland"}]})
    assert reasons(twice) == {("3C4-inputs", "F", "overdrawn")}


def test_two_indirect_rows_cannot_take_the_same_nitrogen():
    rows = [{"F_SN": "linked"}, {"F_SN": "linked", "subcategory": "again"}]
    assert reasons(farm(**{"3C5-leaching": rows})) == {("3C5-leaching", "F_SN", "overdrawn")}


@pytest.mark.parametrize(
    ("worksheet", "line", "named"),
    [
        ("3C4-inputs", MANURE, ("Animal manure", "3A2-n2o")),
        ("3C4-inputs", {"input": "crop-residues", "F": "linked"}, ("Crop residues", "3C4-crop-residues")),
        ("3C5-deposition", AMOUNTS, ("Cropland", "3C4-inputs")),
    ],
)
def test_a_link_with_nothing_upstream_names_the_row_and_year(worksheet, line, named):
    done = calculated({worksheet: line})
    assert total(done, "3.C", "N2O") == "incomplete"
    assert all(word in done.gaps[0].message for word in (*named, "2020"))


def test_only_rows_with_a_source_start_linked():
    link = WORKSHEETS["3C4-inputs"].numeric("F").link
    assert [link.starts({"input": kind}) for kind in ("manure", "synthetic")] == [True, False]


def test_mineralised_nitrogen_follows_losses_alone():
    def converted(origin, stratum, after):
        return {"from": origin, "stratum": stratum, "A": 1000, "SOC_ref": 60, **FACTORS, "F_LU_0": after}

    soils = [converted("FL", "a", 0.8), converted("FL", "b", 1.5), converted("GL", "a", 1.1)]
    rows = [MINERALISED | {"from": origin} for origin in ("FL", "GL")]
    done = calculated(
        {"3B2b-mineral": soils, "3C4-inputs": rows, "3C5-leaching": {"from": "FL", "F_SOM": "linked"}}
    )
    lost = 1000 * 60 * 0.2 / 20
    assert [cell(done, "3C4-inputs", "F", row) for row in (0, 1)] == pytest.approx([lost / 15 * 1000, 0])
    assert cell(done, "3C5-leaching", "F_SOM") == pytest.approx(40_000)
    whole = calculated({"3B2b-mineral": soils, "3C4-inputs": MINERALISED | {"from": "unknown", "R": 12}})
    assert cell(whole, "3C4-inputs", "F") == pytest.approx(50_000)


@pytest.mark.parametrize(("F_MG", "expected"), [(0.9, 100 * 50 * 0.1 / 20 / 10 * 1000), (1.1, 0)])
def test_area_that_moves_between_systems_mineralises_only_its_net_loss(F_MG, expected):
    common = {"SOC_ref": 50, "F_LU": 1, "F_I": 1}
    soils = [
        {"subcategory": "old", "A_0T": 100, "A_0": 0, "F_MG": 1, **common},
        {"subcategory": "new", "A_0T": 0, "A_0": 100, "F_MG": F_MG, **common},
    ]
    assert cell(
        calculated({"3B2a-mineral": soils, "3C4-inputs": MINERALISED}), "3C4-inputs", "F"
    ) == pytest.approx(expected)


def test_the_2019_worksheets_feed_mineralised_nitrogen():
    soils = {"from": "FL", "SOC_0": 4000, "SOC_0T": 7000}
    done = calculated({"3B2b-mineral-2019": soils, "3C4-inputs": MINERALISED | {"from": "FL"}})
    assert cell(done, "3C4-inputs", "F") == pytest.approx(3000 / 20 / 15 * 1000)


def test_every_mineral_soil_worksheet_feeds_mineralised_nitrogen():
    assert {
        name
        for name, worksheet in WORKSHEETS.items()
        if "dC_mineral" in worksheet.fields and "-mineral" in name
    } | {"3B-stock-difference", "3B-type-change"} == {
        name for name in WORKSHEETS["3C4-inputs"].upstream if name.startswith("3B")
    }


def test_a_measured_loss_of_mineral_soil_feeds_mineralised_nitrogen():
    measured = {"category": "3.B.2.b.i", "pool": "mineral", "A": 100, "t1": 2010, "t2": 2020, "C_t1": 50}
    others = [{"subcategory": "gaining", "C_t2": 70}, {"pool": "litter"}, {"category": "3.B.2.b.ii"}]
    stocks = [measured | {"C_t2": 35} | more for more in ({}, *others)]
    done = calculated({"3B-stock-difference": stocks, "3C4-inputs": MINERALISED | {"from": "FL"}})
    assert cell(done, "3C4-inputs", "F") == pytest.approx(100 * 15 / 10 / 15 * 1000)


def test_a_link_with_no_source_names_only_where_to_enter_it():
    done = calculated({"3C4-inputs": MANURE, "3B1a-organic": {"A": "linked", "EF": 1}})
    assert {gap.names for gap in done.gaps} == {("3A2-n2o",), ("land-matrix",)}
