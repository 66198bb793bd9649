"""The rows that populations and nitrogen imply, and territories. Expected values are hand calculations."""

import pytest

from tests.support.register import automatic, cell_of, rows_of
from tests.support.worksheets import YEAR, calculated

COWS = {"species": "dairy-cows"}
SYSTEMS = [
    COWS | {"system": "pasture", "MS": 0.25, "Nex": 100},
    COWS | {"system": "solid-storage", "MS": 0.75, "Nex": 100, "Frac_LossMS": 40},
]
COW = COWS | {"BW": 600, "feeding": "stall", "Milk": 16.4, "Fat": 4, "Pregnant": 90, "DE": 70}


def n2o(done, category):
    return done.totals.get(category, "N2O", YEAR).number


def co2e(done):
    total = done.totals.get("3", "CO2e", YEAR)
    assert not total.incomplete, done.gaps[0].message
    return total.number


def test_a_population_alone_reaches_every_source():
    done = automatic({"3A-ch4": [COWS | {"N": 1000}]})
    # Asia, Tables 10.19 and 10A-4: 0.47 x 350 kg; 20% on pasture, and 7% burned with half of it left.
    grazed = 1000 * 0.47 * 0.35 * 365 * (0.20 + 0.07 / 2)
    assert cell_of(done, "3C4-grazing", "F_PRP", animals="cpp", land="grassland") == pytest.approx(grazed)
    assert cell_of(done, "3C5-deposition", "N_volatilised", land="grassland") == pytest.approx(grazed * 0.2)
    assert all(n2o(done, category) is not None for category in ("3.A.2", "3.C.4", "3.C.5", "3.C.6"))
    assert not done.gaps


def test_what_is_entered_for_a_species_holds_for_its_subcategories():
    herds = [COWS | {"EF_enteric": 100}, COWS | {"subcategory": "stall", "N": 600}]
    herds.append(COWS | {"subcategory": "pastoral", "N": 400, "EF_enteric": 50})
    own = COWS | {"subcategory": "pastoral", "system": "pasture", "MS": 1}
    done = automatic({"3A-ch4": herds, "3A2-n2o": [*SYSTEMS, own]})
    assert done.totals.get("3.A.1", "CH4", YEAR).number == pytest.approx((600 * 100 + 400 * 50) * 1e-6)
    assert cell_of(done, "3C4-grazing", "F_PRP", animals="cpp", land="grassland") == pytest.approx(55_000)
    assert cell_of(done, "3C4-inputs", "F", input="manure", land="cropland") == pytest.approx(600 * 75 * 0.6)


def test_with_the_setting_off_a_subcategory_takes_nothing_from_its_species():
    herds = [COWS | {"EF_enteric": 100}, COWS | {"subcategory": "stall", "N": 600}]
    done = calculated({"3A-ch4": herds}, selectors={"region": "asia"})
    assert cell_of(done, "3A-ch4", "EF_enteric", subcategory="stall", **COWS) == 68  # Table 10.11


def test_one_typed_share_leaves_the_rest_to_the_other_systems():
    done = automatic({"3A-ch4": [COWS | {"N": 1000}], "3A2-n2o": [COWS | {"system": "pasture", "MS": 0.6}]})
    assert done.results["3A2-n2o"].values["MS"].amounts.sum() == pytest.approx(1)
    # Table 10A-4 has 38% in slurry, of the 80% that are not on pasture.
    assert cell_of(done, "3A2-n2o", "MS", system="liquid-slurry", **COWS) == pytest.approx(0.4 * 38 / 80)


def test_a_species_tier_2_row_serves_its_subcategories_unless_they_say_otherwise():
    herds = [COWS | {"subcategory": name, "N": 10} for name in ("a", "b")]
    lines = {"3A-ch4": herds, "3A-tier2-cattle": [COW, COWS | {"subcategory": "b", "Y_m": 3.25}]}
    done = automatic(lines)
    factors = [cell_of(done, "3A-ch4", "EF_enteric", subcategory=name, **COWS) for name in "ab"]
    assert factors == pytest.approx([117, 117 / 2], rel=0.01)  # Table 10.11, Western Europe
    assert not done.gaps


def test_a_kind_of_animal_reaches_its_manure():
    ducks = {"species": "poultry", "subcategory": "ducks"}
    done = automatic({"3A-ch4": [ducks | {"animal": "ducks", "N": 1000}]})
    # Tables 10.19 and 10A-9
    assert cell_of(done, "3A2-n2o", "Nex", system="pasture", **ducks) == pytest.approx(0.83 * 2.7e-3 * 365)


def test_a_herd_is_split_by_shares_and_keeps_the_rest():
    herds = [
        COWS | {"N": 1000, "EF_enteric": 100},
        COWS | {"subcategory": "young", "share": 0.3, "EF_enteric": 40},
    ]
    done = automatic({"3A-ch4": herds})
    assert done.totals.get("3.A.1", "CH4", YEAR).number == pytest.approx((700 * 100 + 300 * 40) * 1e-6)
    over = automatic({"3A-ch4": [*herds, COWS | {"subcategory": "old", "share": 0.8}]})
    assert over.totals.get("3.A.1", "CH4", YEAR).incomplete


def test_residues_reach_the_soil_of_their_own_land():
    crops = [{"crop": "rice", "land": "flooded-rice", "Area": 100, "Yield_Fresh": 5000}]
    own = [{"input": "crop-residues", "land": "cropland", "F": 7}]
    done = automatic({"3C4-crop-residues": crops, "3C4-inputs": own})
    # Table 11.2: 4.45 t of grain leave 0.95 x 4.45 + 2.46 t of straw with 0.7% N, and roots.
    nitrogen = cell_of(done, "3C4-crop-residues", "F_CR", crop="rice", land="flooded-rice")
    assert nitrogen > 100 * 6687.5 * 0.007
    assert n2o(done, "3.C.4") == pytest.approx((nitrogen * 0.003 + 7 * 0.01) * 44 / 28e6)
    assert n2o(done, "3.C.5") == pytest.approx((nitrogen + 7) * 0.3 * 0.0075 * 44 / 28e6)


def test_a_direct_figure_replaces_the_emission_and_the_nitrogen_flows_on():
    direct = [{"category": "3.C.4", "gas": "N2O", "input": "grazing", "value": 2}]
    done = automatic({"3A-ch4": [COWS | {"N": 1000}], "3A2-n2o": SYSTEMS, "direct": direct})
    assert n2o(done, "3.C.4") == pytest.approx(2 + 45_000 * 0.01 * 44 / 28e6)
    assert cell_of(done, "3C5-leaching", "F_PRP", land="grassland") == pytest.approx(25_000)


def test_national_activity_is_the_total_of_its_territories():
    herds = [COWS | {"N": 1000, "EF_enteric": 100}, COWS | {"territory": "North", "N": 600}]
    herds.append(COWS | {"territory": "South", "N": 300, "EF_enteric": 50})
    done = automatic({"3A-ch4": herds, "3A2-n2o": SYSTEMS})
    assert done.totals.get("3.A.1", "CH4", YEAR).number == pytest.approx((700 * 100 + 300 * 50) * 1e-6)
    applied = {"input": "manure", "land": "cropland"}
    manure = [cell_of(done, "3C4-inputs", "F", territory=name, **applied) for name in ("North", "South", "")]
    assert manure == pytest.approx([600 * 45, 300 * 45, 100 * 45])


def test_territories_that_exceed_their_total_are_an_error():
    done = calculated({"3C3-urea": [{"M": 100}, {"territory": "North", "M": 101}]})
    assert done.totals.get("3.C.3", "CO2", YEAR).incomplete
    assert "they add up to more" in done.gaps[0].message
    rounded = calculated({"3C3-urea": [{"M": 100}, {"territory": "North", "M": 100.2}]})
    assert rounded.totals.get("3.C.3", "CO2", YEAR).number == pytest.approx(100.2 * 0.2 * 44 / 12e3)


def test_linked_national_rows_serve_each_territory_with_the_setting_off():
    rows = {"3A2-n2o": SYSTEMS, "3C4-inputs": [{"input": "manure", "F": "linked"}]}
    rows["3C5-leaching"] = [{"F_ON": "linked", "F_SN": "linked"}]
    place = {"selectors": {"region": "asia", "temperature": 24}}
    provinces = [COWS | {"territory": name, "N": 500} for name in ("North", "South")]
    done = calculated(rows | {"3A-ch4": provinces}, **place)
    assert n2o(done, "3.C.5") == pytest.approx(45_000 * 0.3 * 0.0075 * 44 / 28e6)
    assert co2e(done) == pytest.approx(co2e(calculated(rows | {"3A-ch4": [COWS | {"N": 1000}]}, **place)))


def test_typed_national_nitrogen_is_not_implied_again_by_territory():
    provinces = [COWS | {"territory": name, "N": 500} for name in ("North", "South")]
    done = automatic({"3A-ch4": provinces, "3C4-inputs": [{"input": "manure", "F": 1234}]})
    assert rows_of(done, "3C4-inputs") == [{"input": "manure", "land": "cropland"}]
