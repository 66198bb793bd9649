"""Expected figures are those of the IPCC's tables, or hand calculations from them."""

import itertools

import pytest

from tests.support.worksheets import YEAR, calculated, cell, total
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Factor
from worksheets.defaults.animals import ANIMAL, names_of
from worksheets.defaults.manure_systems import usual_systems
from worksheets.methods.keys import SPECIES, SYSTEM
from worksheets.selectors import REGION
from worksheets.settings import Settings

EUROPE = {"region": "western-europe"}
AFRICA = {"region": "africa"}
PROXY = {"proxy": "nearest"}
COWS = {"species": "dairy-cows", "N": 1}
SHEEP = {"species": "sheep", "N": 1}
SWINE = {"species": "swine", "N": 1}
HENS = {"species": "poultry", "animal": "layers", "N": 1}
SOLID = {"system": "solid-storage"}
SLURRY = {"system": "liquid-slurry"}
RICE = {"regime": "irrigated", "A": 1}
STRAW = {"fire": "residues", "crop": "wheat", "A": 1}
FIRE = {"fire": "wildfire", "A": 1}
COOL = {"climate": "cool-temperate-moist"}
MAIZE = {"crop": "maize", "Area": 1}

CASES = [
    ("2006", "3A-ch4", COWS | EUROPE, {"EF_enteric": 117}),
    ("2006", "3A-ch4", COWS | EUROPE | {"cattle_class": "young"}, {"EF_enteric": 57}),
    ("2006", "3A-ch4", COWS | EUROPE | {"temperature": 14.5}, {"EF_manure": 34}),
    ("2006", "3A-ch4", COWS | EUROPE | {"temperature": -3}, {"EF_manure": 21}),
    ("2006", "3A-ch4", COWS | EUROPE | {"temperature": 31}, {"EF_manure": 92}),
    ("2006", "3A-ch4", COWS | EUROPE | COOL, {"EF_manure": 21}),
    ("2006", "3A-ch4", SWINE | EUROPE | COOL, {"EF_enteric": 1.5, "EF_manure": 0.9 * 6 + 0.1 * 9}),
    ("2006", "3A-ch4", SHEEP | AFRICA | {"temperature": 25}, {"EF_enteric": 5, "EF_manure": 0.15}),
    ("2006", "3A-ch4", SHEEP | AFRICA | {"temperature": 25.4}, {"EF_manure": 0.20}),
    ("2006", "3A-ch4", SHEEP | AFRICA | {"development": "developed"}, {"EF_enteric": 8}),
    ("2006", "3A-ch4", HENS | EUROPE | COOL, {"EF_enteric": "NA", "EF_manure": 0.03}),
    (
        "2006",
        "3A-ch4",
        {"species": "other", "animal": "deer", "N": 1} | EUROPE,
        {"EF_enteric": 20, "EF_manure": 0.22},
    ),
    ("2019", "3A-ch4", COWS | AFRICA, {"EF_enteric": 76}),
    ("2019", "3A-ch4", COWS | AFRICA | {"productivity": "low"}, {"EF_enteric": 66}),
    ("2019", "3A-ch4", SHEEP | EUROPE, {"EF_enteric": 9}),
    # 20% solid storage, 29% dry lot, 45% pasture, 6% burned; Table 10.14 is in g per kg of volatile solids.
    (
        "2019",
        "3A-ch4",
        COWS | AFRICA | {"climate": "tropical-dry"},
        {"EF_manure": 18.2 * 0.260 * 365 * (0.2 * 4.4 + 0.29 * 1.7 + 0.45 * 0.6 + 0.06 * 8.7) / 1000},
    ),
    (
        "2006",
        "3A2-n2o",
        COWS | SOLID | EUROPE,
        {
            "N_rate": 0.48,
            "TAM": 600,
            "MS": 0.368,
            "EF3": 0.005,
            "Frac_GasMS": 0.3,
            "Frac_LossMS": 40,
            "EF4": 0.01,
            "EF5": 0.0075,
            "Frac_LeachMS": 0,
            "N_bedding": 0,
        },
    ),
    (
        "2006",
        "3A2-n2o",
        COWS | SOLID | {"region": "indian-subcontinent"},
        {"N_rate": 0.47, "TAM": 275, "MS": 0},
    ),
    ("2006", "3A2-n2o", COWS | SLURRY | {"variant": "crust", "temperature": 15}, {"EF3": 0.005, "MCF": 17}),
    ("2006", "3A2-n2o", COWS | SLURRY | {"variant": "no-crust", "temperature": 15}, {"EF3": 0, "MCF": 27}),
    (
        "2006",
        "3A2-n2o",
        COWS | {"system": "deep-bedding", "bedding": "organic", "variant": "active-mixing"},
        {"N_bedding": 14, "EF3": 0.07},
    ),
    ("2006", "3A2-n2o", SWINE | EUROPE | {"system": "pit-storage"}, {"MS": 0.028 + 0.698, "TAM": 64.8}),
    ("2006", "3A2-n2o", SOLID | {"species": "other", "animal": "rabbits", "N": 1}, {"Nex": 8.1}),
    (
        "2019",
        "3A2-n2o",
        COWS | SOLID | EUROPE | COOL,
        {
            "N_rate": 0.54,
            "MS": 0.29,
            "EF3": 0.01,
            "Frac_LeachMS": 0.02,
            "EF5": 0.011,
            "MCF": 2,
            "Frac_LossMS": 30 + 2 + 3 + 1,
        },
    ),
    ("2006", "3C4-inputs", {"input": "synthetic", "F": 1, "moisture": "wet"}, {"EF": 0.01}),
    ("2006", "3C4-inputs", {"input": "manure", "F": 1, "land": "flooded-rice"}, {"EF": 0.003}),
    ("2019", "3C4-inputs", {"input": "manure", "F": 1, "land": "flooded-rice"}, {"EF": 0.004}),
    ("2019", "3C4-inputs", {"input": "synthetic", "F": 1, "moisture": "wet"}, {"EF": 0.016}),
    ("2019", "3C4-inputs", {"input": "manure", "F": 1, "moisture": "wet"}, {"EF": 0.006}),
    *(
        ("2019", "3C4-inputs", {"input": "synthetic", "F": 1, **place}, {"EF": value})
        for place, value in (
            ({"climate": "cool-temperate-moist"}, 0.016),
            ({"climate": "tropical-dry"}, 0.005),
            ({"climate": "tropical-montane"}, 0.01),
            ({"climate": "tropical-dry", "moisture": "overall"}, 0.01),
        )
    ),
    ("2019", "3C4-grazing", {"animals": "cpp", "F_PRP": 1, "climate": "tropical-wet"}, {"EF3_PRP": 0.006}),
    ("2019", "3C5-deposition", {"F_SN": 1, "climate": "tropical-wet"}, {"EF4": 0.014}),
    *(
        ("2006", "3C4-organic-soils", {"organic_class": name, "F_OS": 1}, {"EF2": value})
        for name, value in {
            "cg-temperate": 8,
            "cg-tropical": 16,
            "f-temperate-rich": 0.6,
            "f-temperate-poor": 0.1,
            "f-tropical": 8,
        }.items()
    ),
    ("2006", "3C4-grazing", {"animals": "cpp", "F_PRP": 1}, {"EF3_PRP": 0.02}),
    ("2019", "3C4-grazing", {"animals": "so", "F_PRP": 1}, {"EF3_PRP": 0.003}),
    ("2006", "3C5-deposition", {"F_SN": 1}, {"Frac_GASF": 0.1, "Frac_GASM": 0.2, "EF4": 0.01}),
    (
        "2019",
        "3C5-deposition",
        {"F_SN": 1, "fertiliser": "urea", "moisture": "wet"},
        {"Frac_GASF": 0.15, "Frac_GASM": 0.21, "EF4": 0.014},
    ),
    ("2019", "3C5-leaching", {"F_SN": 1}, {"Frac_LEACH": 0.24, "EF5": 0.011}),
    ("2006", "3C5-leaching", {"F_SN": 1, "leaching": "dry"}, {"Frac_LEACH": 0}),
    ("2019", "3C2-liming", {"M_limestone": 1}, {"EF_limestone": 0.12, "EF_dolomite": 0.13}),
    ("2006", "3C3-urea", {"M": 1}, {"EF": 0.2}),
    (
        "2006",
        "3C7-rice",
        RICE | {"amendment": "compost", "amendment_3": "green-manure"},
        {"EF_c": 1.3, "SF_w": 0.78, "SF_p": 1.22, "CFOA": 0.05, "CFOA_3": 0.5},
    ),
    (
        "2006",
        "3C7-rice",
        RICE | {"regime": "flood-prone", "preseason": "non-flooded-over-365-days"},
        {"SF_w": 0.28, "SF_p": 0.68},
    ),
    ("2019", "3C7-rice", RICE | EUROPE | {"regime": "rainfed"}, {"EF_c": 1.56, "t": 123, "SF_w": 0.45}),
    (
        "2006",
        "3C1b-burning",
        STRAW,
        {"M_B": 4, "C_f": 1, "G_CH4": 2.7, "G_N2O": 0.07, "G_CO": 92, "G_NOx": 2.5},
    ),
    ("2006", "3C1b-burning", STRAW | {"M_B": 5}, {"C_f": 0.9}),
    ("2006", "3C1a-burning", FIRE | {"climate": "boreal-dry"}, {"M_B": 52.8, "C_f": 1, "G_CH4": 4.7}),
    ("2019", "3C1a-burning", FIRE | {"vegetation": "primary-tropical-forest"}, {"M_B": 119.6, "G_CH4": 6.8}),
    (
        "2006",
        "3C1b-burning",
        {"fire": "controlled", "from": "FL", "A": 1, "climate": "tropical-wet"},
        {"G_CH4": 6.8},
    ),
    (
        "2006",
        "3C1c-burning",
        {"fire": "savanna", "A": 1, "vegetation": "savanna-grassland-late-dry-season"},
        {"M_B": 10, "G_CH4": 2.3},
    ),
    ("2006", "3C1d-burning", FIRE | {"vegetation": "peatland"}, {"M_B": 41}),
    (
        "2006",
        "3C4-crop-residues",
        MAIZE,
        {
            "DRY": 0.87,
            "slope": 1.03,
            "intercept": 0.61,
            "N_AG": 0.006,
            "R_BG_BIO": 0.22,
            "N_BG": 0.007,
            "C_f": 0.8,
        },
    ),
    (
        "2019",
        "3C4-crop-residues",
        MAIZE | {"crop": "potato"},
        {"slope": 0.4, "intercept": 0, "R_BG_BIO": 0.2},
    ),
    (
        "2006",
        "3A-tier2-cattle",
        {"species": "dairy-cows", "feeding": "pasture"} | EUROPE,
        {"Cf_i": 0.386, "C_a": 0.17, "C": 0.8, "C_pregnancy": 0.1, "Y_m": 6.5, "B_o": 0.24},
    ),
    (
        "2019",
        "3A-tier2-cattle",
        {"species": "other-cattle", "cattle_type": "bull", "diet": "feedlot-other-grains"},
        {"Cf_i": 0.37, "C": 1.2, "Y_m": 4, "B_o_pasture": 0.19},
    ),
]


@pytest.mark.parametrize(("edition", "worksheet", "line", "expected"), CASES)
def test_a_factor_finds_its_default(edition, worksheet, line, expected):
    done = calculated({worksheet: line}, defaults=edition)
    assert {key: cell(done, worksheet, key) for key in expected} == pytest.approx(expected)
    assert all(done.results[worksheet].default(key, 0, YEAR) for key in expected)


def test_every_agricultural_factor_that_cites_a_table_has_a_lookup():
    without = {
        column.key
        for name, worksheet in WORKSHEETS.items()
        if name.startswith(("3A", "3C"))
        for column in worksheet.columns
        if isinstance(column, Factor) and "Table" in column.reference and not column.default
    }
    assert without == {"G_CO2"}  # with a default, the CO2 of fires would be counted twice


def test_a_default_shows_its_edition_table_range_and_check():
    result = calculated({"3A2-n2o": COWS | SOLID | EUROPE}).results["3A2-n2o"]
    ef4, share = result.default("EF4", 0, YEAR), result.default("MS", 0, YEAR)
    assert (ef4.edition, ef4.table, ef4.low, ef4.high, ef4.unverified) == ("2006", "11.3", 0.002, 0.05, False)
    assert (share.table, share.unverified) == ("10A-4", True)


@pytest.mark.parametrize(
    ("worksheet", "line", "column", "selectors"),
    [
        ("3A-ch4", COWS, "EF_enteric", ("region",)),
        ("3A-ch4", COWS | EUROPE | {"climate": "warm-temperate-dry"}, "EF_manure", ("temperature",)),
        ("3A-ch4", {"species": "poultry", "N": 1} | EUROPE | COOL, "EF_manure", ("animal",)),
        ("3A2-n2o", COWS | SLURRY | EUROPE, "EF3", ("variant",)),
        ("3A2-n2o", SHEEP | SOLID | EUROPE, "MS", ("proxy",)),
        ("3C7-rice", RICE | {"t": 100, "ROA": 2}, "CFOA", ("amendment",)),
        ("3C1c-burning", FIRE, "M_B", ("vegetation",)),
    ],
)
def test_nothing_is_guessed_and_the_gap_names_the_selector(worksheet, line, column, selectors):
    assert {gap.column: gap.names for gap in calculated({worksheet: line}).gaps}[column] == selectors


def test_table_2_4_is_not_multiplied_by_a_second_combustion_factor():
    (gap,) = calculated({"3C1b-burning": STRAW | {"C_f": 0.5}}).gaps
    assert (gap.column, "leave C_f empty" in gap.message) == ("M_B", True)


def test_a_proxy_or_an_inference_is_named_in_the_default():
    result = calculated({"3A2-n2o": SHEEP | SOLID | EUROPE | PROXY}).results["3A2-n2o"]
    share = result.default("MS", 0, YEAR)
    assert (share.value, share.edition) == (0.13, "2019")
    assert "proxy" in share.table
    assert "developed, from the region" in result.default("TAM", 0, YEAR).table


def _kinds():
    for species, animal in itertools.product(SPECIES.options, ["", *ANIMAL.options]):
        own, general = (names_of({"species": species, "cattle_class": "", "animal": a}) for a in (animal, ""))
        if own.own and (not animal or own != general):
            yield species, animal


@pytest.mark.parametrize("edition", ["2006", "2019"])
@pytest.mark.parametrize("region", REGION.options)
def test_populations_alone_give_a_complete_result_with_proxies(edition, region):
    selectors = {"region": region, "climate": "warm-temperate-dry", "temperature": "16", **PROXY}
    settings = Settings(defaults=edition, selectors=selectors)
    herds = [{"species": species, "subcategory": animal, "animal": animal} for species, animal in _kinds()]
    systems = {at: usual_systems(settings, herd["species"], herd["animal"]) for at, herd in enumerate(herds)}
    assert all(systems.values())
    lines = {
        "3A-ch4": [herd | {"N": 100} for herd in herds],
        "3A2-n2o": [herds[at] | {"system": system} for at, names in systems.items() for system in names],
        "3C4-inputs": {"input": "manure", "F": "linked"},
        "3C4-grazing": [{"animals": animals, "F_PRP": "linked"} for animals in ("cpp", "so")],
    }
    done = calculated(lines, defaults=edition, selectors=selectors)
    assert [gap.message for gap in done.gaps] == []
    assert total(done, "3", "N2O") > 0
    shares = iter(done.results["3A2-n2o"].values["MS"].amounts[:, 0])
    for at, names in systems.items():
        assert sum(next(shares) for _name in names) == pytest.approx(1, abs=0.0201), herds[at]


@pytest.mark.parametrize("edition", ["2006", "2019"])
def test_every_system_fire_regime_and_crop_has_its_factors_with_proxies(edition):
    def options(worksheet, key):
        return WORKSHEETS[worksheet].fields[key].options

    fires = [{"fire": fire, "A": 1} for fire in options("3C1a-burning", "fire")]
    lines = {
        "3A2-n2o": [
            {"system": system, "species": species, "NE_MMS": 1}
            for system in SYSTEM.options
            for species in SPECIES.options
            if species == "poultry" or not system.startswith("poultry")
        ],
        "3C7-rice": [
            {"regime": regime, "A": 1} for regime in options("3C7-rice", "regime") if regime != "other"
        ],
        "3C4-crop-residues": [
            {"crop": crop, "Area": 1, "Yield_Fresh": 2000, "Frac_Renew": 1, "Frac_Burnt": 0.1}
            for crop in options("3C4-crop-residues", "crop")
            if crop not in ("sugar-cane", "fruit", "vegetables")
        ],
        "3C4-inputs": [{"input": kind, "F": "linked"} for kind in ("crop-residues", "manure")],
        **{f"3C1{letter}-burning": fires for letter in "abcd"},
    }
    done = calculated(lines, defaults=edition, selectors={"climate": "tropical-moist", **PROXY})
    assert [gap.message for gap in done.gaps] == []
    manure = {key: cells.amounts for key, cells in done.results["3A2-n2o"].values.items()}
    assert (manure["Frac_LossMS"] / 100 >= manure["Frac_GasMS"] + manure["Frac_LeachMS"] - 1e-12).all()
