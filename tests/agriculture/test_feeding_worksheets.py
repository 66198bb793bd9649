"""Tier 2 cattle, the 2019 manure method and crop residues."""

import dataclasses

import pytest

from reporting.comparison.reach import Reach
from tests.support.worksheets import YEAR, calculated, cell, total
from worksheets.calculation import calculate, dataset_of, recalculate
from worksheets.catalogue import WORKSHEETS, with_downstream, with_upstream
from worksheets.columns import Factor

TIER_2, MANURE, RESIDUES = "3A-tier2-cattle", "3A2-manure-2019", "3C4-crop-residues"
COWS = {"species": "dairy-cows"}
COW = COWS | {"BW": 600, "feeding": "stall", "Milk": 16.4, "Fat": 4, "Pregnant": 90, "DE": 70}
PLACE = {"region": "western-europe", "temperature": 10, "climate": "cool-temperate-moist"}
SYSTEMS = [
    COWS | {"system": "pasture", "MS": 0.25},
    COWS | {"system": "liquid-slurry", "variant": "no-crust", "MS": 0.75},
]
MAIZE = {"crop": "maize", "Area": 100, "Yield_Fresh": 8000}


def herd(cow=COW, systems=SYSTEMS):
    return {TIER_2: [cow], "3A-ch4": [COWS | {"N": 1000}], "3A2-n2o": systems}


@pytest.mark.parametrize(
    ("weight", "milk", "pregnant", "digestibility", "printed"),
    [(600, 23.0, 90, 75, 128), (600, 16.4, 90, 70, 117), (550, 7.0, 80, 60, 99)],
    ids=["north-america", "western-europe", "eastern-europe"],
)
def test_the_cows_of_table_10a_1_give_the_factors_of_table_10_11(
    weight, milk, pregnant, digestibility, printed
):
    cow = COW | {"BW": weight, "Milk": milk, "Pregnant": pregnant, "DE": digestibility}
    assert cell(calculated({TIER_2: cow}), TIER_2, "EF_enteric") == pytest.approx(printed, rel=0.01)


def test_tier_2_feeds_methane_nitrogen_and_the_information_columns():
    # By hand: NE_m 46.795, NE_l 50.348, NE_p 4.212, REM 0.52888; so GE 273.77 and VS 4.6415.
    done = calculated(herd(COW | {"CP": 16}), selectors=PLACE)
    assert done.gaps == []
    assert total(done, "3.A.1", "CH4") == pytest.approx(273.77 * 0.065 * 365 / 55.65 / 1000, rel=1e-4)
    mcf = 0.25 * 0.01 + 0.75 * 0.17
    assert cell(done, "3A-ch4", "EF_manure") == pytest.approx(4.6415 * 365 * 0.24 * 0.67 * mcf, rel=1e-4)
    nex = (273.77 / 18.45 * 0.16 / 6.25 - 16.4 * 0.035 / 6.38) * 365
    assert cell(done, "3A2-n2o", "NE_MMS", 1) == pytest.approx(750 * nex, rel=1e-4)
    assert [cell(done, "3A-ch4", key) for key in ("GE", "Y_m", "BW")] == pytest.approx(
        [273.77, 6.5, 600], rel=1e-4
    )


def test_growing_cattle():
    steer = {"species": "other-cattle", "cattle_type": "castrate", "feeding": "pasture", "CP": 12}
    done = calculated({TIER_2: steer | {"BW": 300, "MW": 500, "WG": 0.8, "DE": 65}})
    # By hand: NE_m 23.211, NE_a 3.946, NE_g = 22.02 × 0.68173 × 0.78287, REM 0.51382, REG 0.30848.
    assert cell(done, TIER_2, "NE_g") == pytest.approx(11.752, rel=1e-4)
    assert cell(done, TIER_2, "GE") == pytest.approx((27.157 / 0.51382 + 11.752 / 0.30848) / 0.65, rel=1e-4)
    assert cell(done, TIER_2, "N_retention") == pytest.approx(
        0.8 * (268 - 7.03 * 11.752 / 0.8) / 6250, rel=1e-4
    )


@pytest.mark.parametrize("gain", [0, None])
def test_no_weight_gain_needs_no_mature_weight(gain):
    done = calculated({TIER_2: COW | {"WG": gain, "CP": 16}})
    assert (cell(done, TIER_2, "NE_g"), cell(done, TIER_2, "N_retention")) == pytest.approx(
        (0, 16.4 * 0.035 / 6.38)
    )


def test_without_protein_nitrogen_stays_at_tier_1():
    assert cell(calculated(herd(), selectors=PLACE), "3A2-n2o", "Nex") == pytest.approx(0.48 * 0.6 * 365)


def test_one_cattle_class_does_not_take_the_factors_of_another():
    young = COWS | {"cattle_class": "young"}
    lines = {
        TIER_2: COW | {"cattle_class": "mature-dairy", "CP": 16},
        "3A-ch4": young | {"N": 1},
        "3A2-n2o": young | {"system": "pasture"},
    }
    done = calculated(lines, selectors=PLACE)
    assert (cell(done, "3A-ch4", "EF_enteric"), cell(done, "3A2-n2o", "Nex")) == pytest.approx(
        (57, 0.33 * 0.42 * 365)
    )


def test_2019_gives_pasture_its_own_capacity():
    systems = [SYSTEMS[0], COWS | {"system": "solid-storage", "MS": 0.75}]
    done = calculated(herd(COW | {"VS": 5, "Y_m": 6}, systems), selectors=PLACE, defaults="2019")
    assert cell(done, "3A-ch4", "EF_manure") == pytest.approx(
        5 * 365 * 0.67 * (0.25 * 0.0047 * 0.19 + 0.75 * 0.02 * 0.24)
    )


@pytest.mark.parametrize(
    ("lines", "gap"),
    [
        (herd(systems=SYSTEMS[:1]), (TIER_2, "MCF", "not-whole")),
        (herd(systems=[]), (TIER_2, "MCF", "missing")),
        (
            herd(systems=[SYSTEMS[0], COWS | {"system": "digester", "MS": 0.75, "Frac_GasMS": 0}]),
            ("3A2-n2o", "MCF", "missing"),
        ),
        (herd(COW | {"Milk": None}), (TIER_2, "Milk", "missing")),
        ({"3A-ch4": COWS | {"N": 1}, MANURE: SYSTEMS[0]}, ("3A-ch4", "EF_manure", "not-whole")),
    ],
)
def test_an_unfinished_factor_is_a_gap_and_never_falls_back_to_tier_1(lines, gap):
    done = calculated(lines, selectors=PLACE)
    assert [(g.worksheet, g.column, g.reason) for g in done.gaps] == [gap]
    assert done.totals.get("3.A.2", "CH4", YEAR).incomplete


def test_a_changed_share_makes_tier_2_and_methane_stale():
    def dataset(systems):
        lines = {
            name: [{"year": YEAR, **line} for line in given] for name, given in herd(systems=systems).items()
        }
        return dataset_of(lines, selectors=PLACE)

    before, after = calculate(dataset(SYSTEMS)), dataset([SYSTEMS[0] | {"MS": 1}])
    stale = with_downstream(["3A2-n2o"])
    blocks = {name: block for name, block in after.blocks.items() if name in stale}
    redone = dataclasses.replace(before, results=recalculate(stale, blocks, after.settings, before.results))
    assert cell(redone, "3A-ch4", "EF_manure") == pytest.approx(4.6415 * 365 * 0.24 * 0.67 * 0.01, rel=1e-4)
    assert "3A2-n2o" in with_upstream(["3A-ch4"])


def test_2019_manure_takes_the_shares_and_losses_typed_in_the_n2o_worksheet():
    systems = [SYSTEMS[0], COWS | {"system": "solid-storage", "MS": 0.75, "Frac_GasMS": 0.2}]
    lines = {
        "3A-ch4": COWS | {"N": 1},
        "3A2-n2o": systems,
        MANURE: [COWS | {"system": s["system"]} for s in systems],
    }
    done = calculated(lines, selectors=PLACE, defaults="2019")
    assert cell(done, "3A-ch4", "EF_manure") == pytest.approx(
        8.4 * 0.6 * 365 * (0.25 * 0.6 + 0.75 * 3.2) / 1000
    )
    assert cell(done, "3A2-n2o", "Frac_LossMS", 1) == pytest.approx(20 + 2 + 3 + 1)


def test_tier_2_wins_over_the_2019_factor_and_is_not_added_to_it():
    done = calculated(herd(COW | {"VS": 5, "MCF": 10}) | {MANURE: SYSTEMS}, selectors=PLACE)
    assert cell(done, "3A-ch4", "EF_manure") == pytest.approx(5 * 365 * 0.24 * 0.67 * 0.1)


@pytest.mark.parametrize(
    ("edition", "more", "expected"),
    [
        # 6,960 kg of dry grain; residue = 6.96 × 1.03 + 0.61 = 7.7788 Mg.
        ("2006", {}, 100 * (7778.8 * 0.006 + 14738.8 * 0.22 * 0.007)),
        (
            "2006",
            {"Frac_Burnt": 0.25, "Frac_Remove": 0.5},
            80 * 7778.8 * 0.006 * 0.5 + 100 * 14738.8 * 0.22 * 0.007,
        ),
        ("2019", {}, 100 * (6960 * 0.006 + 13920 * 0.22 * 0.007)),
        (
            "2019",
            {"Frac_Burnt": 0.25, "Frac_Remove": 0.5},
            100 * (6960 * 0.006 * (1 - 0.5 - 0.25 * 0.8) + 13920 * 0.22 * 0.007),
        ),
    ],
)
def test_crop_residues_reach_direct_n2o(edition, more, expected):
    done = calculated(
        {RESIDUES: MAIZE | more, "3C4-inputs": {"input": "crop-residues", "F": "linked"}}, defaults=edition
    )
    assert total(done, "3.C.4", "N2O") == pytest.approx(expected * 0.01 * 44 / 28 * 1e-6)


#: Rows in which every factor matters, and the results that they give.
FULL = {
    TIER_2: (
        COW | {"WG": 0.1, "MW": 650, "Hours": 1, "CP": 16, "MCF": 10},
        ("EF_enteric", "EF_manure", "Nex"),
    ),
    MANURE: (COWS | {"system": "solid-storage"}, ("EF_manure", "Frac_LossMS")),
    RESIDUES: (MAIZE | {"Frac_Burnt": 0.1}, ("F_CR",)),
}
FACTORS = [
    (name, column)
    for name in FULL
    for column in WORKSHEETS[name].inputs
    if isinstance(column, Factor) and column.key != "B_o_pasture"  # not used beside an entered MCF
]


def _results(name, change):
    line, keys = FULL[name]
    done = calculated({name: line | change}, selectors=PLACE)
    return [cell(done, name, key) for key in keys], done.results[name]


@pytest.mark.parametrize(("name", "column"), FACTORS, ids=str)
def test_a_factor_of_ne_reaches_the_result(name, column):
    assert all(isinstance(value, float) for value in _results(name, {})[0])
    assert "NE" in _results(name, {column.key: "NE"})[0]


@pytest.mark.parametrize(("name", "column"), FACTORS, ids=str)
def test_an_empty_factor_takes_a_default_or_leaves_the_result_open(name, column):
    values, result = _results(name, {column.key: None})
    if column.key == "CP":
        assert values[-1] is None
    elif column.key in ("BW", "MW", "Milk", "Fat", "DE", "MCF", "Yield_Fresh"):
        assert "incomplete" in values
        assert result.cell(column.key, 0, YEAR).incomplete
    else:
        assert result.cell(column.key, 0, YEAR).number is not None
        assert all(isinstance(value, float) for value in values)


def test_the_residue_regression_is_in_megagrams():
    line = {"crop": "wheat", "Area": 1, "Yield_Dry": 3000, "slope": 1.5, "intercept": 0.5}
    assert cell(calculated({"3C4-crop-residues": line}), "3C4-crop-residues", "AG_DM") == pytest.approx(5)


def test_an_incomplete_tier_2_cow_asks_for_no_factor_of_the_2019_method():
    # With no region, neither method has defaults. Tier 2 comes first, so the 2019 row is in no total.
    lines = herd(COW | {"CP": 16}, [SYSTEMS[0], COWS | {"system": "solid-storage", "MS": 0.75}])
    done = calculated(lines | {MANURE: [COWS | {"system": "solid-storage"}]})
    methane = done.results["3A-ch4"].gaps
    assert {gap.column for gap in methane} == {"B_o", "MCF"}
    assert MANURE not in {gap.worksheet for gap in methane}
    assert MANURE not in Reach(done.results, "3.A.2").cells
