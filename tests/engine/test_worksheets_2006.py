"""Every worksheet of the 2006 Guidelines, against the IPCC's worked examples or a hand calculation."""

from dataclasses import dataclass

import pytest

from tests.support.worksheets import calculated, cell, total
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Activity, Factor


@dataclass
class Case:
    worksheet: str
    line: dict
    derived: dict
    #: Gg by category and gas.
    reported: dict


def carbon(tonnes):
    """Gg of CO2 emitted by a stock change."""
    return -tonnes * 44 / 12 / 1000


FOREST = {
    "A": 100000,
    "G_W": 4.0,
    "R": 0.29,
    "CF": 0.47,
    "H": 1000,
    "BCEF_R": 1.11,
    "BF": 0.1,
    "FG_trees": 500,
}
FOREST |= {"A_disturbance": 2000, "B_W": 4.0, "fd": 0.3}
NEW_FOREST = {
    "from": "non-FL",
    "A": 1000,
    "G_W": 4.0,
    "R": 0.4,
    "CF": 0.47,
    "H": 100,
    "BCEF_R": 2.0,
    "BF": 0.1,
}
NEW_FOREST |= {"FG_trees": 50, "A_disturbance": 50, "B_W": 1.0, "fd": 0.3}
CLEARED = {"from": "FL", "dA": 10, "B_before": 200, "B_after": 20, "CF": 0.5, "G_1": 5, "dC_L": 7}
CLEARED_GIVES = {"dC_conversion": -900, "dC_G": 50, "dC_B": -857}
ONES = dict.fromkeys(("F_LU_0", "F_MG_0", "F_I_0", "F_LU_0T", "F_MG_0T", "F_I_0T"), 1)
FIRE = {
    "fire": "wildfire",
    "A": 100,
    "M_B": 10,
    "C_f": 0.5,
    "G_CH4": 4.7,
    "G_CO": 107,
    "G_N2O": 0.26,
    "G_NOx": 3,
}
TO_CLASS = {"3B1b": "3.B.1.b.iv", "3B2b": "3.B.2.b.iv", "3B3b": "3.B.3.b.iv", "3B6b": "3.B.6.b.v"}

CASES = [
    Case(
        "3A-ch4",
        {"species": "dairy-cows", "N": 2_000_000, "EF_enteric": 117, "EF_manure": 21},
        {"CH4_enteric": 234, "CH4_manure": 42},
        {("3.A.1.a.i", "CH4"): 234, ("3.A.2.a.i", "CH4"): 42},
    ),
    Case(
        "3A2-n2o",
        {"system": "solid-storage", "species": "swine", "N": 28000, "N_rate": 0.5, "TAM": 200, "MS": 0.5}
        | {"EF3": 0.005, "Frac_GasMS": 0.4, "EF4": 0.01, "Frac_LeachMS": 0.1, "EF5": 0.0075}
        | {"Frac_LossMS": 50, "N_bedding": 2},
        {
            "Nex": 36.5,
            "NE_MMS": 511000,
            "N2O_direct": 4015,
            "N_volatilised": 204400,
            "N2O_volatilisation": 3212,
        }
        | {"N_leached": 51100, "N2O_leaching": 602.25, "N_available": 283500},
        {("3.A.2.h", "N2O"): 0.004015, ("3.C.6", "N2O"): 0.00381425},
    ),
    # Section 4.2.1.4, which prints 725.16, 336.50, 1,455.12 and 240,003.22.
    Case(
        "3B1a-biomass",
        FOREST,
        {"G_TOTAL": 5.16, "dC_G": 242520, "L_wood": 725.163, "L_fuelwood": 336.4965, "L_disturbance": 1455.12}
        | {"dC_B": 240003.2205},
        {("3.B.1.a", "CO2"): carbon(240003.2205)},
    ),
    # Section 4.3.1.4.
    Case(
        "3B1b-biomass",
        NEW_FOREST,
        {
            "dC_G": 2632,
            "L_wood": 141,
            "L_fuelwood": 65.8,
            "L_disturbance": 9.87,
            "dC_L": 216.67,
            "dC_B": 2415.33,
        },
        {("3.B.1.b", "CO2"): carbon(2415.33)},
    ),
    Case(
        "3B1b-biomass",
        {"from": "GL", "FG_part": 100, "D": 0.6, "CF": 0.5, "dA": 10, "B_before": 16, "B_after": 2},
        {"L_fuelwood": 30, "dC_conversion": -70, "dC_B": -100},
        {("3.B.1.b.ii", "CO2"): carbon(-100)},
    ),
    # Section 5.2.1.4, recalled and not checked against print; the arithmetic is by hand.
    Case(
        "3B2a-biomass",
        {"A_growing": 90000, "G": 2.6, "A_harvested": 10000, "L": 21},
        {"dC_G": 234000, "dC_L": 210000, "dC_B": 24000},
        {("3.B.2.a", "CO2"): -88},
    ),
    *(
        Case(f"{code}-biomass", CLEARED | more, CLEARED_GIVES, {(category, "CO2"): carbon(-857)})
        for code, more, category in (
            ("3B2b", {}, "3.B.2.b.i"),
            ("3B3b", {"vegetation": "woody"}, "3.B.3.b.i"),
            ("3B4bii", {}, "3.B.4.b.ii"),
            ("3B5b", {}, "3.B.5.b.i"),
            ("3B6b", {}, "3.B.6.b.i"),
        )
    ),
    Case(
        "3B1b-dom",
        {"from": "CL", "pool": "litter", "A": 100, "C_o": 0, "C_n": 24, "T": 20},
        {"dC_DOM": 120},
        {("3.B.1.b.i", "CO2"): -0.44},
    ),
    *(
        Case(
            f"{code}-dom",
            {"from": "FL", "pool": "dead-wood", "A": 100, "C_o": 12, "C_n": 0, "T": 1} | more,
            {"dC_DOM": -1200},
            {(category, "CO2"): 4.4},
        )
        for code, more, category in (
            ("3B2b", {}, "3.B.2.b.i"),
            ("3B3b", {}, "3.B.3.b.i"),
            ("3B4b", {}, "3.B.4.b.iii"),
            ("3B4b", {"wetland": "flooded"}, "3.B.4.b.ii"),
            ("3B5b", {}, "3.B.5.b.i"),
        )
    ),
    *(
        Case(
            f"{code}-mineral",
            {"A_0": 300, "A_0T": 100, "SOC_ref": 50, "F_LU": 0.8, "F_MG": 1.1, "F_I": 0.5, "D": 20, "T": 25},
            {"SOC_0": 6600, "SOC_0T": 2200, "dC_mineral": 176},
            {(category, "CO2"): carbon(176)},
        )
        for code, category in (("3B2a", "3.B.2.a"), ("3B3a", "3.B.3.a"))
    ),
    # Section 4.3.3.4, which rounds to 131,000.
    Case(
        "3B1b-mineral",
        ONES | {"from": "CL", "A": 100000, "SOC_ref": 47, "F_LU_0T": 0.48, "F_I_0T": 0.92, "D": 20, "T": 5},
        {"dC_mineral": 131224},
        {("3.B.1.b.i", "CO2"): carbon(131224)},
    ),
    # A factor that falls from 1 to 0.8 loses carbon: start and end must not be swapped.
    *(
        Case(
            f"{code}-mineral",
            ONES | {"from": "FL", "A": 100, "SOC_ref": 50, "F_LU_0": 0.8, "D": 20},
            {"dC_mineral": -50},
            {(f"3.B.{code[2]}.b.i", "CO2"): carbon(-50)},
        )
        for code in ("3B2b", "3B3b", "3B5b", "3B6b")
    ),
    *(
        Case(f"{code}-organic", {"A": 120, "EF": 5} | more, {"L_organic": 600}, {(category, "CO2"): 2.2})
        for code, more, category in (
            *((f"3B{n}a", {}, f"3.B.{n}.a") for n in "1235"),
            *((code, {"from": "SL"}, category) for code, category in TO_CLASS.items()),
            ("3B5b", {"from": "OL"}, "3.B.5.b.v"),
        )
    ),
    # Clearing adds to the emissions, although the printed sheet would subtract it.
    *(
        Case(
            "3B4ai-peat",
            {"A_rich": 1000, "EF_rich": 1.1, "A_poor": 2000, "EF_poor": 0.2, "dA": 100, "B_before": 60}
            | {"B_after": 0, "CF": 0.5, "peat": 10000, "C_fraction": 0.45, "from": origin},
            {"C_soil": 1.5, "dC_biomass": -3, "C_onsite": 4.5, "C_offsite": 4.5, "C_total": 9, "CO2": 33},
            {(category, "CO2"): 33},
        )
        for origin, category in (("", "3.B.4.a.i"), ("FL", "3.B.4.b.i"))
    ),
    Case("3B4ai-n2o", {"A_rich": 70000, "EF": 1.8}, {"N2O": 0.198}, {("3.B.4.a.i", "N2O"): 0.198}),
    Case(
        "3B4bi-n2o", {"from": "GL", "A_rich": 70000, "EF": 1.8}, {"N2O": 0.198}, {("3.B.4.b.i", "N2O"): 0.198}
    ),
    # Tonnes, not kilograms or gigagrams.
    *(
        Case(
            f"3C1{letter}-burning",
            FIRE,
            {"M_burned": 500, "CH4": 2.35, "CO": 53.5, "N2O": 0.13, "NOx": 1.5},
            {
                (f"3.C.1.{letter}", g): n
                for g, n in {"CH4": 0.00235, "CO": 0.0535, "N2O": 0.00013, "NOx": 0.0015}.items()
            },
        )
        for letter in "abcd"
    ),
    Case(
        "3C2-liming",
        {"M_limestone": 1000, "EF_limestone": 0.12, "M_dolomite": 6000, "EF_dolomite": 0.13},
        {"C": 900, "CO2": 3300},
        {("3.C.2", "CO2"): 3.3},
    ),
    # Italy, 2025 submission, Table 3.G-J for 2021.
    Case("3C3-urea", {"M": 563865, "EF": 0.2}, {"C": 112773}, {("3.C.3", "CO2"): 413.501}),
    Case(
        "3C4-inputs", {"input": "synthetic", "F": 7e6, "EF": 0.01}, {"N2O_N": 70000}, {("3.C.4", "N2O"): 0.11}
    ),
    Case(
        "3C4-organic-soils",
        {"organic_class": "cg-temperate", "F_OS": 7000, "EF2": 8},
        {"N2O_N": 56000},
        {("3.C.4", "N2O"): 0.088},
    ),
    Case(
        "3C4-grazing",
        {"animals": "cpp", "F_PRP": 7e6, "EF3_PRP": 0.02},
        {"N2O_N": 140000},
        {("3.C.4", "N2O"): 0.22},
    ),
    Case(
        "3C5-deposition",
        {"F_SN": 1e6, "Frac_GASF": 0.1, "F_ON": 2e6, "F_PRP": 1e6, "Frac_GASM": 0.2, "EF4": 0.01},
        {"N_volatilised": 700000, "N2O_N": 7000},
        {("3.C.5", "N2O"): 0.011},
    ),
    Case(
        "3C5-leaching",
        {"F_SN": 1e6, "F_ON": 2e6, "F_PRP": 3e6, "F_CR": 6e5, "F_SOM": 4e5, "Frac_LEACH": 0.3, "EF5": 0.0075},
        {"N_leached": 2.1e6, "N2O_N": 15750},
        {("3.C.5", "N2O"): 0.02475},
    ),
    # The amendments sum inside the power: (1 + 2 + 0.7 + 0.3)^0.59 = 2^1.18.
    Case(
        "3C7-rice",
        {"regime": "irrigated", "A": 1e4, "t": 100, "EF_c": 1.3, "SF_w": 0.5, "SF_p": 2, "SF_sr": 2}
        | {"ROA": 2, "CFOA": 1, "ROA_2": 5, "CFOA_2": 0.14, "ROA_3": 6, "CFOA_3": 0.05},
        {"SF_o": 2**1.18, "EF_i": 2.6 * 2**1.18, "EF_season": 260 * 2**1.18, "CH4": 2.6 * 2**1.18},
        {("3.C.7", "CH4"): 2.6 * 2**1.18},
    ),
]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.worksheet)


def test_every_printed_worksheet_has_a_case():
    printed = {w.id for w in WORKSHEETS.values() for s in w.sheets for page in s.printed if page[0] == "2006"}
    assert printed | {"3B4b-dom"} == {case.worksheet for case in CASES}


@each_case
def test_results(case):
    calculation = calculated({case.worksheet: case.line})
    assert {key: cell(calculation, case.worksheet, key) for key in case.derived} == pytest.approx(
        case.derived
    )
    assert {place: total(calculation, *place) for place in case.reported} == pytest.approx(case.reported)
    assert not calculation.gaps


def factors_of(case):
    return [key for key in case.line if isinstance(WORKSHEETS[case.worksheet].fields[key], Factor)]


#: Factors of one term in a sum of several: the column, and what the other terms leave in it.
OTHER_TERMS = {
    "Frac_LossMS": ("N_available", 28000),
    "N_bedding": ("N_available", 255500),
    "EF_rich": ("C_soil", 0.4),
    "EF_poor": ("C_soil", 1.1),
    "EF_limestone": ("C", 780),
    "EF_dolomite": ("C", 120),
    "Frac_GASF": ("N_volatilised", 600000),
    "Frac_GASM": ("N_volatilised", 100000),
}


@each_case
def test_a_factor_that_is_not_estimated_is_never_zero(case):
    for key in factors_of(case):
        calculation = calculated({case.worksheet: case.line | {key: "NE"}})
        if key in OTHER_TERMS:
            column, left = OTHER_TERMS[key]
            assert cell(calculation, case.worksheet, column) == pytest.approx(left)
        else:
            assert "NE" in [cell(calculation, case.worksheet, name) for name in case.derived], key
        assert not calculation.gaps


CLEARING = {"B_after": 0, "CF": 0.5}
PERIOD = {"D": 20, "T": 0}
#: What the 2006 Guidelines give for the lines of CASES, which name no region, climate, soil or vegetation.
#: Every other factor depends on one of those, or is the country's own to give. A term that is optional is 0.
DEFAULTS = {
    # Tables 10.21, 10.22 and 10.23 for swine in solid storage, and Table 11.3.
    "3A2-n2o": {"EF3": 0.005, "Frac_GasMS": 0.45, "Frac_LossMS": 50, "EF4": 0.01, "EF5": 0.0075}
    | {"Frac_LeachMS": 0, "N_bedding": 0},
    # Table 4.3.
    "3B1a-biomass": {"CF": 0.47, "BF": 0},
    "3B1b-biomass": {"CF": 0.47, "BF": 0, "B_after": 0},
    # Conversion clears all biomass. Annual crops then grow 5 t C/ha in the first year: Table 5.9.
    "3B2b-biomass": CLEARING | {"G_1": 5},
    **{f"{code}-biomass": CLEARING | {"G_1": 0} for code in ("3B3b", "3B4bii", "3B5b", "3B6b")},
    "3B4ai-peat": CLEARING,
    # Equation 2.23: dead organic matter builds up from nothing in 20 years, and is all lost in one.
    "3B1b-dom": {"C_o": 0, "T": 20},
    **{f"{code}-dom": {"C_n": 0, "T": 1} for code in ("3B2b", "3B3b", "3B4b", "3B5b")},
    # Equation 2.25, Tables 5.5 and 6.2. Forest and nominal management are 1. Cropland's F_LU needs a climate.
    "3B2a-mineral": PERIOD | {"F_MG": 1, "F_I": 1},
    "3B3a-mineral": PERIOD | {"F_LU": 1, "F_MG": 1, "F_I": 1},
    "3B1b-mineral": PERIOD | {key: 1 for key in ONES if key != "F_LU_0T"},
    "3B2b-mineral": PERIOD | {key: 1 for key in ONES if key != "F_LU_0"},
    "3B3b-mineral": PERIOD | ONES,
    # Paved land keeps 80% of its stock (section 8.3.3.2), and other land none (section 9.3.3.2).
    "3B5b-mineral": PERIOD | ONES | {"F_LU_0": 0.8},
    "3B6b-mineral": PERIOD | ONES | {"F_LU_0": 0},
    # Table 2.5, savanna and grassland.
    "3C1c-burning": {"G_CH4": 2.3, "G_CO": 65, "G_N2O": 0.21, "G_NOx": 3.9},
    # Equations 11.12 and 11.13.
    "3C2-liming": {"EF_limestone": 0.12, "EF_dolomite": 0.13},
    "3C3-urea": {"EF": 0.2},
    # Tables 11.1 and 11.3.
    "3C4-inputs": {"EF": 0.01},
    "3C4-organic-soils": {"EF2": 8},
    "3C4-grazing": {"EF3_PRP": 0.02},
    "3C5-deposition": {"Frac_GASF": 0.1, "Frac_GASM": 0.2, "EF4": 0.01},
    "3C5-leaching": {"Frac_LEACH": 0.3, "EF5": 0.0075},
    # Table 5.11, and the aggregated cases of Tables 5.12 and 5.13.
    "3C7-rice": {"EF_c": 1.3, "SF_w": 0.78, "SF_p": 1.22, "SF_sr": 1, "ROA": 0, "ROA_2": 0, "ROA_3": 0},
}


@each_case
def test_an_empty_factor_has_a_default_or_is_named(case):
    defaults = DEFAULTS.get(case.worksheet, {})
    for key in factors_of(case):
        calculation = calculated({case.worksheet: case.line | {key: None}})
        result = calculation.results[case.worksheet]
        if key in defaults:
            assert cell(calculation, case.worksheet, key) == pytest.approx(defaults[key]), key
            assert not calculation.gaps, key
        else:
            assert result.default(key, 0, 2020) is None, key
            assert cell(calculation, case.worksheet, key) == "incomplete", key
            assert any(result.cell(name, 0, 2020).incomplete for name in case.derived), key
            assert [gap.column for gap in calculation.gaps] == [key]
            assert calculation.totals.get("3", "CO2e", 2020).incomplete or key in ("G_CO", "G_NOx")


@each_case
@pytest.mark.parametrize(("activity", "expected"), [(None, None), ("NO", "NO"), (0, 0)])
def test_without_activity_no_factor_is_needed(case, activity, expected):
    fields = WORKSHEETS[case.worksheet].fields
    line = {
        k: activity if isinstance(fields[k], Activity) else v
        for k, v in case.line.items()
        if k not in factors_of(case)
    }
    calculation = calculated({case.worksheet: line})
    assert [total(calculation, *place) for place in case.reported] == [expected] * len(case.reported)
    assert not calculation.gaps


@pytest.mark.parametrize(
    ("now", "before", "period", "expected"),
    [
        ((2, 2, 2), (2, 2, 2), 0, 0),
        ((0, 1, 5), (2, 2, 2), 5, -1.1165),
        ((1, 1, 4), (2, 2, 2), 10, -0.8085),
        ((1, 3, 2), (2, 2, 2), 20, 0.1925),
        ((1, 3, 2), (0, 1, 5), 20, 1.309),
        ((1, 3, 2), (1, 1, 4), 20, 1.001),
    ],
)
def test_box_2_2_by_formulation_a(now, before, period, expected):
    """Areas in Mha and results in Mt C/yr, which the box prints as 0, -1.1, -0.8, 0.2, 1.3 and 1.0."""
    lines = [
        {
            "subcategory": str(f),
            "A_0": a * 1e6,
            "A_0T": b * 1e6,
            "SOC_ref": 77,
            "F_LU": f,
            "F_MG": 1,
            "F_I": 1,
            "T": period,
        }
        for f, a, b in zip((1, 1.05, 0.92), now, before, strict=True)
    ]
    assert total(calculated({"3B2a-mineral": lines}), "3.B", "CO2") == pytest.approx(
        carbon(expected * 1e6), abs=1e-6
    )


def test_box_2_2_by_formulation_b():
    """The year 2010, printed as 0.5 Mt C/yr."""

    def moved(origin, hectares, before, after):
        return ONES | {"from": origin, "A": hectares, "SOC_ref": 77, "F_LU_0T": before, "F_LU_0": after}

    lines = {
        "3B2b-mineral": [moved("FL", 1e6, 1, 0.92), moved("GL", 1e6, 1.05, 0.92)],
        "3B1b-mineral": moved("GL", 1e6, 1.05, 1),
        "3B3b-mineral": moved("CL", 3e6, 0.92, 1.05),
    }
    assert total(calculated(lines), "3.B", "CO2") == pytest.approx(carbon(500500))


@pytest.mark.parametrize(
    ("worksheet", "line", "constants"),
    [
        (
            "3A2-n2o",
            {"system": "dry-lot", "species": "goats"},
            {"EF4": 0.01, "EF5": 0.0075, "Frac_LeachMS": 0},
        ),
        ("3A2-n2o", {"system": "burned-for-fuel", "species": "goats"}, {"Frac_urine": 0.5}),
        ("3B1a-biomass", {}, {"BF": 0}),
        ("3B1b-dom", {"from": "CL", "pool": "litter"}, {"C_o": 0, "T": 20}),
        ("3B5b-dom", {"from": "FL", "pool": "litter"}, {"C_n": 0, "T": 1}),
        ("3B2a-mineral", {"SOC_ref": 38}, {"SOC_ref_0T": 38, "D": 20, "T": 0}),
        ("3B3b-biomass", {"from": "CL", "vegetation": "herbaceous"}, {"CF": 0.47, "B_after": 0, "G_1": 0}),
        ("3B3b-biomass", {"from": "CL", "vegetation": "woody"}, {"CF": 0.5}),
        ("3C2-liming", {}, {"EF_limestone": 0.12, "EF_dolomite": 0.13}),
        ("3C3-urea", {}, {"EF": 0.2}),
        ("3C4-inputs", {"input": "manure"}, {"EF": 0.01}),
        ("3C4-inputs", {"input": "manure", "land": "flooded-rice"}, {"EF": 0.003}),
        ("3C5-deposition", {}, {"Frac_GASF": 0.1, "Frac_GASM": 0.2, "EF4": 0.01}),
        ("3C5-leaching", {}, {"Frac_LEACH": 0.3, "EF5": 0.0075}),
        ("3C7-rice", {"regime": "other"}, {"EF_c": 1.3, "ROA": 0, "SF_sr": 1, "SF_o": 1}),
    ],
)
def test_constants(worksheet, line, constants):
    calculation = calculated({worksheet: line})
    assert {key: cell(calculation, worksheet, key) for key in constants} == constants
