"""Every land factor with a table behind it finds its default. The figures are copied from the tables."""

import pytest

from tests.support.worksheets import YEAR, calculated, cell
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Activity, Factor, Parameter
from worksheets.methods.module_1996 import LAND_WORKSHEETS

TROPICS = {
    "climate": "tropical-moist",
    "soil": "low-activity-clay",
    "ecological_zone": "tropical-rain-forest",
    "continent": "africa",
}
EUROPE = {
    "climate": "cool-temperate-moist",
    "soil": "high-activity-clay",
    "ecological_zone": "temperate-continental-forest",
    "continent": "europe",
}
FOREST, CROPS, GRASS = ({"from": origin} for origin in ("FL", "CL", "GL"))
NOMINAL = {"F_MG_0": 1, "F_I_0": 1, "F_MG_0T": 1, "F_I_0T": 1}
PINE = {"tree_species": "pinus", "origin": "planted"}
BEECH = {"tree_species": "fagus-sylvatica", "growing_stock_class": "100-200"}
WET = {"subcategory": "Tropical wet or very moist", "continent": "africa"}
TILLED = {"land_system": "long-term-cultivated", "tillage": "reduced-tillage", "input_level": "low"}

CASES = [
    ("2006", "3B1a-biomass", TROPICS, {"G_W": 3.1, "R": 0.37, "B_W": 310, "CF": 0.47}),
    ("2019", "3B1a-biomass", TROPICS | {"stand": "primary"}, {"G_W": 1.3, "R": 0.532, "B_W": 404.2}),
    ("2006", "3B1a-biomass", EUROPE | BEECH, {"G_W": 4, "R": 0.23, "BCEF_R": 1.17, "D": 0.58}),
    ("2006", "3B1a-biomass", {"ecological_zone": "boreal-coniferous-forest"}, {"B_W": 50, "R": 0.39}),
    ("2019", "3B1a-biomass", TROPICS | {"agb_class": "le-50"}, {"R": 0.825}),
    ("2006", "3B1b-biomass", TROPICS | GRASS, {"G_W": 10, "B_before": 16.1}),
    ("2006", "3B1b-biomass", TROPICS | PINE | CROPS, {"G_W": 20, "B_W": 60, "B_before": 10}),
    ("2006", "3B1b-biomass", EUROPE | PINE | CROPS, {"G_W": 4, "R": 0.40}),
    ("2006", "3B2a-biomass", TROPICS, {"G": 2.6, "L": 21}),
    ("2019", "3B2a-biomass", EUROPE | {"crop_system": "vine"}, {"G": 0.28, "L": 5.5}),
    ("2006", "3B2b-biomass", TROPICS | FOREST, {"B_before": 310 * 1.37, "G_1": 5, "CF": 0.5}),
    ("2019", "3B2b-biomass", TROPICS | FOREST, {"B_before": 212.9 * 1.532, "G_1": 4.7}),
    ("2006", "3B2b-biomass", EUROPE | GRASS | {"crop_system": "perennial"}, {"B_before": 13.6, "G_1": 2.1}),
    (
        "2006",
        "3B3b-biomass",
        EUROPE | FOREST | {"vegetation": "woody"},
        {"B_before": 120 * 1.23, "B_after": 0},
    ),
    (
        "2006",
        "3B3b-biomass",
        EUROPE | FOREST | {"vegetation": "herbaceous", "grass_cover": "full"},
        {"B_before": 0, "B_after": 13.6, "CF": 0.47},
    ),
    ("2006", "3B5b-biomass", EUROPE | CROPS | {"crop_system_0T": "perennial"}, {"B_before": 63 / 0.5}),
    ("2006", "3B6b-biomass", EUROPE | CROPS, {"B_before": 10}),
    ("2006", "3B4bii-biomass", {"from": "OL"}, {"B_before": 0}),
    ("2006", "3B1b-dom", EUROPE | CROPS | {"pool": "litter", "tree_species": "pinus"}, {"C_n": 26, "T": 20}),
    ("2006", "3B2b-dom", TROPICS | FOREST | {"pool": "litter"}, {"C_o": 2.1, "T": 1}),
    ("2019", "3B3b-dom", TROPICS | FOREST | {"pool": "dead-wood"}, {"C_o": 14.8}),
    ("2019", "3B4b-dom", EUROPE | FOREST | {"pool": "litter", "tree_species": "pinus"}, {"C_o": 66.3}),
    ("2006", "3B5b-dom", CROPS | {"pool": "dead-wood"}, {"C_o": 0}),
    ("2006", "3B6b-dom", CROPS | {"pool": "litter"}, {"C_o": 0, "C_n": 0, "T": 1}),
    ("2006", "3B-type-change", {"land": "FL", "pool": "mineral"}, {"T": 20}),
    (
        "2006",
        "3B2a-mineral",
        EUROPE | {"tillage": "no-till", "crop_input": "low"},
        {"SOC_ref": 95, "F_LU": 0.69, "F_MG": 1.15, "F_I": 0.92},
    ),
    ("2019", "3B2a-mineral", {"cropland_use": "paddy-rice", "tillage": "no-till"}, {"F_LU": 1.35, "F_MG": 1}),
    (
        "2006",
        "3B3a-mineral",
        TROPICS | {"grassland_condition": "improved", "grassland_input": "high"},
        {"SOC_ref": 47, "F_LU": 1, "F_MG": 1.17, "F_I": 1.11},
    ),
    (
        "2006",
        "3B1b-mineral",
        TROPICS | CROPS | {"crop_input_0T": "low"},
        NOMINAL | {"SOC_ref": 47, "F_LU_0": 1, "F_LU_0T": 0.48, "F_I_0T": 0.92},
    ),
    ("2019", "3B2b-mineral", TROPICS | FOREST, NOMINAL | {"SOC_ref": 38, "F_LU_0": 0.83, "F_LU_0T": 1}),
    ("2006", "3B3b-mineral", EUROPE | {"from": "SL"}, NOMINAL | {"SOC_ref": 95, "F_LU_0": 1, "F_LU_0T": 1}),
    (
        "2006",
        "3B5b-mineral",
        EUROPE | CROPS,
        NOMINAL | {"SOC_ref": 95, "F_paved": 0.8, "F_LU_0": 0.8 * 0.69, "F_LU_0T": 0.69},
    ),
    ("2006", "3B5b-mineral", EUROPE | CROPS | {"settlement_cover": "wooded"}, {"F_LU_0": 1}),
    ("2006", "3B6b-mineral", EUROPE | GRASS, NOMINAL | {"SOC_ref": 95, "F_LU_0": 0, "F_LU_0T": 1}),
    *(
        ("2019", f"{code}-mineral-2019", TROPICS | keys, NOMINAL | {"SOC_ref_0": 38, "SOC_ref_0T": 38} | uses)
        for code, keys, uses in [
            ("3B2a", {"cropland_use_0T": "set-aside"}, {"F_LU_0": 0.83, "F_LU_0T": 0.82}),
            (
                "3B2b",
                {"forest_use_0T": "shifting-cultivation-mature-fallow"} | FOREST,
                {"F_LU_0": 0.83, "F_LU_0T": 0.8},
            ),
            (
                "3B3a",
                {"grassland_condition_0": "high-intensity-grazing"},
                {"F_LU_0": 1, "F_LU_0T": 1, "F_MG_0": 0.9},
            ),
            ("3B3b", CROPS, {"F_LU_0": 1, "F_LU_0T": 0.83}),
        ]
    ),
    *(
        ("2006", f"{code}-organic", EUROPE | ({"from": "WL"} if code.endswith("b") else {}), {"EF": factor})
        for factor, codes in [(0.68, "3B1a 3B1b"), (0.25, "3B3a 3B3b"), (5, "3B2a 3B2b 3B5a 3B5b 3B6b")]
        for code in codes.split()
    ),
    ("2019", "3B2a-organic", EUROPE | {"organic_edition": "2013"}, {"EF": 7.9 + 0.31}),
    (
        "2006",
        "3B4ai-peat",
        EUROPE | GRASS | {"peat_type": "nutrient-poor", "peat_unit": "volume"},
        {"EF_rich": 1.1, "EF_poor": 0.2, "C_fraction": 0.07, "B_before": 13.6},
    ),
    ("2006", "3B4ai-n2o", EUROPE, {"EF": 1.8}),
    ("2006", "3B4bi-n2o", TROPICS | FOREST, {"EF": 3.6}),
    ("2006", "3B4aii-flooded-ch4", EUROPE, {"EF": 54, "alpha": 1, "R_d": 0.09}),
    (
        "2019",
        "3B4bii-flooded-ch4",
        TROPICS | FOREST | {"trophic_class": "eutrophic"},
        {"EF": 251.6, "alpha": 10},
    ),
    ("2019", "3B4bii-flooded-co2", TROPICS | FOREST, {"EF": 2.77}),
    ("2006", "3B4aii-ponds", {"waterbody": "saline-pond"}, {"EF": 30}),
    (
        "2006",
        "3B-biochar",
        {"feedstock": "biosolids", "process": "gasification", "process_temperature": "gt-600"},
        {"F_C": 0.07, "F_perm": 0.89},
    ),
    (
        "2006",
        "3B-drainage",
        EUROPE | {"land": "wetlands", "wetland": "peat"},
        {"EF_CH4_land": 6.1, "Frac_ditch": 0.05, "EF_CH4_ditch": 542, "EF_N2O": 0.3},
    ),
    ("2006", "3B-drainage", TROPICS | {"land": "forest", "status": "rewetted-organic"}, {"EF_CO2": 0.51}),
    (
        "2006",
        "3B-stock-difference",
        EUROPE | BEECH | {"category": "3.B.1.a", "pool": "biomass"},
        {"BCEF_S": 1.05, "R": 0.23, "CF": 0.47},
    ),
    (
        "2006",
        "3D1-hwp",
        TROPICS | {"product": "sawnwood", "region": "africa"},
        {"CF": 0.295, "HL": 30, "U": 0.0287},
    ),
    ("2019", "3D1-hwp", {"product": "wood-based-panels"}, {"CF": 0.269, "HL": 25, "steady": 1}),
    ("2006", "3D1-hwp", {"product": "paper-paperboard"}, {"CF": 0.45, "HL": 2, "steady": 0}),
    ("2006", "5-1-stocks", {"subcategory": "eucalyptus spp"}, {"B": 14.5, "D": 0.5}),
    ("2006", "5-1-harvest", {"subcategory": "Logged forest"}, {"G": 0.95}),
    ("2006", "5-2-burning", WET, {"B": 300, "C": 10, "H": 0.9, "J": 0.5, "N": 0.9, "P": 0.5}),
    ("2006", "5-2-decay", WET, {"B": 300, "C": 10, "H": 0.5}),
    ("2006", "5-4-young", {}, {"D": 0.5}),
    ("2006", "5-4-old", {}, {"J": 0.5}),
    ("2006", "5-5A-impacted", EUROPE | TILLED, {"C": 80, "D": 0.7, "E": 1.05, "F": 0.9}),
    ("2006", "5-5-mineral", TROPICS | {"land_system": "native", "dry_season": "long"}, {"C": 50}),
    ("2006", "5-5-organic", {"subcategory": "Warm temperate, pasture or forest"}, {"B": 2.5}),
    ("2006", "5-5-liming", {"lime": "dolomite"}, {"B": 0.122}),
]


@pytest.mark.parametrize(("edition", "name", "line", "expected"), CASES)
def test_defaults(edition, name, line, expected):
    result = calculated({name: line}, defaults=edition)
    assert {key: cell(result, name, key) for key in expected} == pytest.approx(expected)


def test_every_land_worksheet_with_a_default_is_among_the_cases():
    names = {
        *LAND_WORKSHEETS,
        "3D1-hwp",
        *(w.id for w in WORKSHEETS.values() if w.edition == "1996" and not w.automatic),
    }
    assert names - {"3B-no-change"} == {name for _edition, name, _line, _expected in CASES}


def test_forest_remaining_forest_from_defaults_alone():
    """The example of section 4.2.1.4, without its bark fraction."""
    line = {"A": 100000, "H": 1000, "FG_trees": 500, "A_disturbance": 2000, "B_W": 4, "fd": 0.3}
    line |= {"tree_species": "pinus", "growing_stock_class": "20-40"}
    result = calculated({"3B1a-biomass": line}, selectors=EUROPE)
    assert cell(result, "3B1a-biomass", "dC_B") == pytest.approx(240055.3905)


def test_a_default_names_what_it_assumes():
    result = calculated({"3B2b-biomass": FOREST}, selectors=EUROPE).results["3B2b-biomass"]
    assert result.default("B_before", 0, YEAR).table == (
        "4.7, 4.4 (assumed: secondary forest over 20 years old, broadleaf, about 120 t dm/ha)"
    )


@pytest.mark.parametrize(
    ("name", "line", "column", "selectors"),
    [
        ("3B1a-biomass", {"A": 1, "R": 0}, "G_W", ("ecological_zone",)),
        ("3B1a-biomass", EUROPE | {"H": 1}, "BCEF_R", ("growing_stock_class",)),
        ("3B1b-mineral", {"climate": "boreal-dry", "A": 1} | CROPS, "SOC_ref", ("soil",)),
        ("3B2b-dom", TROPICS | FOREST | {"pool": "dead-wood", "A": 1}, "C_o", ()),
        ("3B2b-biomass", TROPICS | {"from": "unknown", "dA": 1}, "B_before", ()),
        ("3B5b-biomass", EUROPE | CROPS | {"dA": 1, "CF": 0.4, "crop_system_0T": "vine"}, "B_before", ()),
    ],
)
def test_where_no_default_applies_the_gap_names_the_selector_that_finds_one(name, line, column, selectors):
    assert [(gap.column, gap.names) for gap in calculated({name: line}).gaps] == [(column, selectors)]


NEWER = [
    w for w in WORKSHEETS.values() if w.edition != "2006" and w.id[:2] in ("3B", "5-") and not w.automatic
]
NEWER += [WORKSHEETS[name] for name in ("3B-drainage", "3B-stock-difference", "3D1-hwp")]
#: Factors that the lines below do not use: of a linked area, of stocks from volume, of a steady state.
UNUSED = {"share", "share_0T", "V_t1", "V_t2", "BCEF_S", "steady", "BF", "q", "EF_CO2"}
KEYS = {
    **{name: {"B": 9} for name in ("5-2-burning", "5-2-decay")},
    "3B-drainage": {"land": "forest"},
    "3B-stock-difference": {"pool": "litter", "C_t1": 1, "C_t2": 2, "t2": 9},
    "3D1-hwp": {"f_DP": 1, "steady": 0},
}
FACTORS = [
    (worksheet, column)
    for worksheet in NEWER
    for column in worksheet.columns
    if isinstance(column, Factor) and not isinstance(column, Parameter) and column.key not in UNUSED
    if not (worksheet.id == "3B-stock-difference" and column.only)
]


@pytest.mark.parametrize(
    ("worksheet", "factor"), FACTORS, ids=lambda part: getattr(part, "id", None) or part.key
)
def test_a_factor_that_is_empty_or_not_estimated_is_never_zero(worksheet, factor):
    line = {key.key: next(iter(key.options)) for key in worksheet.keys if key.required}
    line |= {
        c.key: 0.5 for c in worksheet.inputs if isinstance(c, Factor) or c.key in ("A", "A_0", "A_0T", "P")
    }
    if worksheet.edition == "1996" or worksheet.id == "3B-biochar":
        line |= {c.key: 2 for c in worksheet.inputs if isinstance(c, Activity)}
    line |= KEYS.get(worksheet.id, {})

    def affected(value):
        """What the calculated columns hold, where that is no whole number."""
        result = calculated({worksheet.id: line | {factor.key: value}}).results[worksheet.id]
        cells = (
            result.values[c.key].at(0, 0) for c in worksheet.columns if not isinstance(c, Activity | Factor)
        )
        found = {"incomplete" if c.incomplete else c.keys for c in cells} - {""}
        return found, result.default(factor.key, 0, YEAR)

    usual = affected(line[factor.key])[0]
    assert affected("NE")[0] - usual == {"NE"}
    found, default = affected(None)
    assert found == usual if default else "incomplete" in found


@pytest.mark.parametrize(
    ("place", "biomass", "said"),
    [
        ({"region": "africa"}, 310, "africa"),
        ({"region": "africa", "continent": "asia-insular"}, 350, "4.7"),
        ({"region": "asia"}, 300, "any continent"),
    ],
)
def test_the_continent_follows_from_a_region_that_lies_in_one(place, biomass, said):
    selectors = {"ecological_zone": "tropical-rain-forest", **place}
    done = calculated({"3B1a-biomass": {"A_disturbance": 1, "fd": 1}}, selectors=selectors)
    default = done.results["3B1a-biomass"].default("B_W", 0, YEAR)
    assert default.value == biomass
    assert said in default.table
