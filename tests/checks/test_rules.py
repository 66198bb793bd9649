"""Each check on a few lines where it must speak up, and on nearly the same lines where it must not."""

import csv

import pytest

from review.checks.running import CHECKS, run_checks
from tests.support.worksheets import calculated
from worksheets.lines import lines_of
from worksheets.methods.land_matrix import TO
from worksheets.rows.land_rows import rows_for_matrix


def found(check, lines, previous=None, **settings):
    before = calculated(previous, **settings) if previous else None
    return run_checks(calculated(lines, **settings), before, only=[check])


def sheep(**cells):
    return {"species": "sheep", "N": 1000, "EF_enteric": 8, "EF_manure": 0.2} | cells


def flock(*counts):
    return {"3A-ch4": [sheep(year=2000 + at, N=n) for at, n in enumerate(counts) if n is not None]}


def with_goats(*counts):
    goats = [sheep(species="goats", year=2000 + at) for at in range(len(counts))]
    return {"3A-ch4": flock(*counts)["3A-ch4"] + goats}


def soil_nitrogen(**cells):
    return {"3C4-inputs": {"input": "synthetic", "F": 1000, **cells}}


def direct(category, gas, value, **cells):
    return {"category": category, "gas": gas, "value": value, **cells}


def system(name, share, **cells):
    factors = {"Nex": 10, "EF3": 0.005, "Frac_GasMS": 0.1, "Frac_LossMS": 20}
    return {"system": name, "species": "sheep", "MS": share} | factors | cells


def herd(*systems, **others):
    return {"3A-ch4": sheep(), "3A2-n2o": list(systems), **others}


def matrix(*cells):
    return [dict(zip(("year", "from", "to", "area"), cell, strict=True)) for cell in cells]


#: 10 ha of forest are cleared in each of two years, so that 2020 has 10 ha annual and 20 ha cumulative.
CLEARING = matrix(
    (2019, "FL", "FL", 990), (2019, "CL", "CL", 500), (2019, "FL", "CL", 10), (2020, "FL", "CL", 10)
)
FACTORS = {"SOC_ref": 50, "F_LU": 1, "F_MG": 1, "F_I": 1}
CHANGE = {"SOC_ref": 50, "F_LU_0": 0.8} | dict.fromkeys(
    ("F_MG_0", "F_I_0", "F_LU_0T", "F_MG_0T", "F_I_0T"), 1
)


def soil(area, **cells):
    return {"from": "FL", "A": area} | CHANGE | cells


def cleared(area, **cells):
    return {"from": "FL", "dA": area, "B_before": 100, "G_1": 0} | cells


def with_matrix(**worksheets):
    return {"land-matrix": CLEARING} | {name.replace("_", "-")[1:]: rows for name, rows in worksheets.items()}


def linked_soils(*shares):
    return with_matrix(
        _3B2b_mineral=[soil("linked", share=s, subcategory=f"part {at}") for at, s in enumerate(shares)]
    )


def unestimated(*sizes):
    rows = [
        direct("3.C.8", "CH4", "NE", likely_size=size, subcategory=str(at)) for at, size in enumerate(sizes)
    ]
    return {"direct": [direct("1.A.1", "CO2", 100_000), *rows]}


def formulation_a(*rows):
    lines = [
        {"subcategory": str(at), "soil": s, "A_0": a, "A_0T": b} | FACTORS
        for at, (s, a, b) in enumerate(rows)
    ]
    return {"3B2a-mineral": lines}


def module_1996(now, then):
    return {"5-5-mineral": {"soil": "sandy", "C": 30, "D": now, "E": then}}


def peat(n2o_area):
    return {
        "3B2a-organic": {"A": 100, "EF": 5},
        "3C4-organic-soils": {"organic_class": "cg-temperate", "F_OS": n2o_area, "EF2": 8},
    }


def grazing(amount):
    return herd(system("pasture", 1), **{"3C4-grazing": {"animals": "so", "F_PRP": amount}})


def spreading(amount, **cells):
    return herd(system("solid-storage", 1), **{"3C4-inputs": {"input": "manure", "F": amount, **cells}})


def fertiliser(indirect):
    return {"3C4-inputs": {"input": "synthetic", "F": 5000}, "3C5-deposition": {"F_SN": indirect}}


def fires(**cells):
    burned = {"fire": "wildfire", "A": 100, "M_B": 10, "C_f": 0.5} | cells
    return {
        "3C1a-burning": burned,
        "3B1a-biomass": {"A_disturbance": 100, "B_W": 10, "R": 0, "CF": 0.5, "fd": 1},
    }


def soils_2019(subcategory):
    new = {"from": "FL", "subcategory": subcategory, "SOC_0": 4000, "SOC_0T": 5000}
    return {"3B2b-mineral": soil(100, subcategory="north"), "3B2b-mineral-2019": new}


def stocks(pool):
    difference = {
        "category": "3.B.1.a",
        "pool": pool,
        "A": 10,
        "C_t1": 50,
        "C_t2": 60,
        "t1": 2010,
        "t2": 2020,
    }
    return {"3B1a-biomass": {"dC_G": 100}, "3B-stock-difference": difference}


def fuelwood(deducted):
    burning = {"A": 1, "B": 100, "C": 0, "F": 0.5, "L": 0.2}
    return {"5-2-burning": burning, "5-1-harvest": {"I": 50}, "5-1-net": {"L": deducted}}


def pool(name, carbon):
    return {"direct": direct("3.B.1.a", "CO2", carbon, unit="Gg C", pool=name)}


def included(target):
    return {"3A-ch4": [sheep(), sheep(species="goats", N="IE", included_in=target)]}


def methods(first, second):
    return {"3A-ch4": [sheep(year=2019, method=first), sheep(method=second)]}


def tier_2(subcategory):
    animal = {"species": "dairy-cows", "subcategory": subcategory, "BW": 600}
    return {"3A-ch4": sheep(species="dairy-cows"), "3A-tier2-cattle": animal}


def regions(*counts):
    south = [line | {"subcategory": "south"} for line in flock(*counts)["3A-ch4"]]
    return {"3A-ch4": [*flock(*[1] * len(counts))["3A-ch4"], *south]}


def liming(*masses):
    return {
        "3C2-liming": [{"year": 2000 + at, "M_limestone": 1, "M_dolomite": m} for at, m in enumerate(masses)]
    }


def harvests(*years):
    forest = {"A": 100, "G_W": 4, "R": 0.2, "CF": 0.5, "BCEF_R": 1}
    return {"3B1a-biomass": [forest | {"year": 2000 + at} | cells for at, cells in enumerate(years)]}


def bulls(**cells):
    animal = {"species": "other-cattle", "BW": 600, "Cf_i": 0.37, "C_a": 0.17, "DE": 60, "Y_m": 6.5}
    return {"3A-ch4": {"species": "other-cattle", "N": 10}, "3A-tier2-cattle": animal | cells}


def unknown_clearing(note):
    return {"land-matrix": [*CLEARING[:-1], CLEARING[-1] | {"area": "NE", "note": note}]}


#: The check, lines where it fires, lines where it must not, and what the sentence must say.
CASES = [
    ("incomplete", {"3A-ch4": sheep(EF_enteric=None)}, {"3A-ch4": sheep()}, "(EF_enteric) is empty"),
    ("series-gap", flock(1, None, 1), flock(1, None, None, None, 1), "not this one"),
    ("series-gap", with_goats(1, None, 1), with_goats(None, 1, 1), "Sheep"),
    ("series-gap", flock(1, "", 1), flock(1, "NO", 1), "Sheep"),
    ("series-gap", liming(5, None, 5), liming(5, "NO", 5), "M_dolomite has data before and after"),
    ("series-gap", liming(5, 5, None), liming(5, "NO", None), "M_dolomite has data for earlier years"),
    ("series-gap", regions(1, 1, None), with_goats(1, 1, None), "south: N has data for earlier years"),
    ("series-gap", harvests({"H": 9}, {}, {"H": 9}), harvests({"H": 9}, {"dC_L": 4}, {"H": 9}), "H has data"),
    ("key-for-zero", harvests({"H": 9, "BF": "NA"}), harvests({"H": 9, "BF": 0}), "BF holds a notation key"),
    ("key-for-zero", harvests({"H": 9, "BF": "NO"}), harvests({"BF": "NO"}), "so L_wood"),
    ("key-for-zero", harvests({"H": 9, "BF": "NA"}), harvests({"H": 9, "BF": "NA", "BCEF_R": "NA"}), "BF"),
    ("key-for-zero", harvests({"H": 9, "BF": "NA"}), harvests({"H": 9, "BF": "NE"}), "enter 0"),
    ("key-for-zero", bulls(Milk="NA"), bulls(Milk="NA", GE=150), "Milk holds"),
    ("key-for-zero", spreading("linked", Frac_FEED="NO"), spreading(70, Frac_FEED="NO"), "so F has no"),
    (
        "key-for-zero",
        spreading("linked") | herd(system("solid-storage", 1, Frac_LossMS="NA")),
        spreading(70) | herd(system("solid-storage", 1, Frac_LossMS="NA")),
        "so N_available",
    ),
    ("key-unexplained", unknown_clearing(None), unknown_clearing("No survey"), "adds nothing to the land"),
    ("key-unexplained", {"3A-ch4": sheep(N="NE")}, {"3A-ch4": sheep(N="NE", note="No census")}, "N is NE"),
    ("key-unexplained", {"3A-ch4": sheep(N="FX")}, {"3A-ch4": sheep(N="NO")}, "N is FX"),
    ("key-unexplained", included(None), included("3.A.1.c"), "N is IE"),
    ("key-unexplained", included("3.A.1.b"), included("see 3.A.1.c, sheep"), "3.A.1.b Buffalo, which has no"),
    ("key-unexplained", {"3A-ch4": sheep(EF_manure="NO")}, {"3A-ch4": sheep(EF_manure="NA")}, "1,000 head"),
    ("ne-significant", unestimated(51), unestimated(49), "51 Gg CO2e is over the limit of 50"),
    (
        "ne-significant",
        unestimated(40, 40, 40),
        unestimated(40, 40),
        "120 Gg CO2e, which is over the limit of 100",
    ),
    ("jump", flock(100, 101, 102, 130, 131), flock(100, 101, 102, 120, 121), "102 to 130 head (+27%)"),
    ("jump", flock(100, 100, 100, 150), flock(100, 150, 100, 150, 100), "100 to 150"),
    ("jump", flock(100, 100_000, 100), flock(100, None, 100_000), "x1000, which looks like a unit slip"),
    ("jump", flock(0, 0, 0, 50), flock(0, 0, 0, 0), "from 0 to 50 head."),
    ("factor-range", soil_nitrogen(EF=0.05), soil_nitrogen(EF=0.03), "range of 0.003 to 0.03"),
    (
        "factor-range",
        herd(system("solid-storage", 1, Frac_GasMS=None, N_volatilised=9000, species="swine", N=1000)),
        herd(system("solid-storage", 1, Frac_GasMS=None, N_volatilised=4000, species="swine", N=1000)),
        "implied Frac_GasMS is 0.9",
    ),
    (
        "factor-range",
        {"direct": direct("3.C.4", "N2O", 0.11, input="synthetic", activity=1e6, activity_unit="kg N")},
        {"direct": direct("3.C.4", "N2O", 0.022, input="synthetic", activity=1e6, activity_unit="kg N")},
        "implied EF is 0.07",
    ),
    ("recalculation", methods("T1", "T2"), methods("T2", "T2"), "T1 here and T2 later"),
    (
        "population",
        herd(system("pasture", 1, N=900)),
        herd(system("pasture", 1)),
        "1,000 head, and 3A2-n2o has 900",
    ),
    ("population", tier_2("Holstein"), tier_2(""), "not used"),
    ("population", {"3A2-n2o": system("pasture", 1)}, {"3A2-n2o": system("pasture", 1, N=5)}, "not used"),
    ("shares", herd(system("pasture", 0.6)), herd(system("pasture", 0.6), system("dry-lot", 0.4)), "60%"),
    ("shares", linked_soils(0.5, 0.3), linked_soils(0.5, 0.5), "80%"),
    (
        "shares",
        with_matrix(_3B2b_mineral=soil("linked"), _3B2b_organic={"from": "FL", "A": "linked", "share": 0.1}),
        with_matrix(_3B2b_organic={"from": "FL", "A": "linked", "share": 0.1}),
        "110%",
    ),
    ("nitrogen-balance", grazing(9000), grazing("linked"), "10,000 kg N on pasture"),
    ("nitrogen-balance", spreading(8100), spreading(7000), "only 8,000 kg N"),
    ("nitrogen-balance", fertiliser(4000), fertiliser(5000), "4,000 kg N, but direct N2O rests on 5,000"),
    ("land-total", {"land-matrix": [*CLEARING, *matrix((2020, "CL", "CL", 600))]}, with_matrix(), "1,590 ha"),
    (
        "land-continuity",
        {"land-matrix": [*CLEARING, *matrix((2020, "CL", "CL", 600))]},
        {"land-matrix": [*CLEARING, *matrix((2020, "CL", "CL", 510))]},
        "600 ha, but ended the year before with 510",
    ),
    (
        "land-unmanaged",
        {"land-matrix": matrix((2020, "FL", "FL", 9), (2020, "FL", "FL-unmanaged", 5))},
        {"land-matrix": matrix((2020, "FL-unmanaged", "FL-unmanaged", 9), (2020, "FL-unmanaged", "FL", 5))},
        "5 ha",
    ),
    ("land-area", with_matrix(), with_matrix(_3B2b_biomass=cleared("linked", year="all")), "converts 10 ha"),
    *(
        ("land-area", with_matrix(_3B2b_mineral=[soil(10, year=2019), soil(area)]), right, said)
        for right in [with_matrix(_3B2b_mineral=[soil(10, year=2019), soil(20)])]
        for area, said in ((15, "15 ha, and the land matrix gives 20"), (10, "the cumulative area is needed"))
    ),
    (
        "land-area",
        with_matrix(_3B2b_biomass=[cleared(10, year=2019), cleared(20)]),
        with_matrix(_3B2b_biomass=cleared(10, year="all")),
        "the year's conversion is needed",
    ),
    (
        "soil-area",
        formulation_a(("sandy", 90, 100)),
        formulation_a(("sandy", 60, 40), ("sandy", 40, 60)),
        "90",
    ),
    ("soil-area", formulation_a(("sandy", 90, None)), formulation_a(("sandy", 90, 90)), "A_0T to 0"),
    (
        "soil-area",
        formulation_a(("sandy", 60, 40), ("volcanic", 40, 60)),
        formulation_a(("sandy", 60, 60), ("volcanic", 40, 40)),
        "volcanic",
    ),
    ("soil-area", module_1996(2, 3), module_1996(3, 3), "D adds up to 2 and E to 3"),
    ("organic-soils", peat(80), peat(100), "100 ha of drained organic soil, and N2O for 80"),
    (
        "mineralisation",
        {"3B2b-mineral": soil(100)},
        {"3B2b-mineral": soil(100), "3C4-inputs": {"input": "mineralised", "from": "FL", "F": "linked"}},
        "loses 50 t C",
    ),
    ("mineralisation", {"3B2b-mineral": soil(100)}, {"3B2b-mineral": soil(100, F_LU_0=1.2)}, "loses 50 t C"),
    ("double-count", soils_2019("north"), soils_2019("south"), "3B2b-mineral-2019"),
    ("double-count", stocks("biomass"), stocks("litter"), "3B-stock-difference"),
    ("double-count", fires(G_CO2=1500), fires(), "0.75 Gg CO2"),
    ("double-count", fuelwood(0), fuelwood(None), "20 kt dm off site"),
    ("double-count", {"3B2b-biomass": cleared(10, dC_L=200)}, {"3B2b-biomass": cleared(10)}, "500 t C"),
    (
        "double-count",
        {"3A-ch4": sheep(), "direct": direct("3.A.1.c", "CH4", 1)},
        {"3A-ch4": sheep(), "direct": direct("3.A.1.d", "CH4", 1)},
        "0.008 Gg",
    ),
    (
        "double-count",
        {"direct": [direct("1.A", "CO2", 5), direct("1.A.1", "CO2", 2)]},
        {"direct": [direct("1.A", "CO2", 5), direct("1.A.1", "CH4", 2)]},
        "5 Gg CO2",
    ),
    ("sign", pool("biomass-gains", -3), pool("biomass-gains", 3), "-3 Gg C"),
    ("sign", pool("biomass-losses", 3), pool("biomass-losses", -3), "+3 Gg C"),
    ("sign", {"direct": direct("3.C.8", "N2O", -1)}, {"direct": direct("3.C.8", "CO2", -1)}, "negative"),
]


@pytest.mark.parametrize(("check", "faulty", "sound", "said"), CASES, ids=[case[0] for case in CASES])
def test_a_check_fires_and_stays_silent(check, faulty, sound, said):
    findings = found(check, faulty)
    assert said in " ".join(finding.message for finding in findings)
    assert [finding.message for finding in found(check, sound)] == []


def test_the_rows_that_a_matrix_calls_for_raise_no_alarm():
    classes = ("FL", "CL", "GL", "WL", "SL", "OL")
    cells = [(year, a, b, 10) for year in (2019, 2020) for a in classes for b in classes if a != b]
    lines = {"land-matrix": matrix(*cells, *((2019, name, name, 1000) for name in classes))}
    selectors = {
        "climate": "warm-temperate-moist",
        "soil": "sandy",
        "ecological_zone": "temperate-oceanic-forest",
    }
    start = calculated(lines, selectors=selectors)
    rows = rows_for_matrix(start.results["land-areas"], {}, start.settings)
    assert len(rows) > 10
    whole = calculated(lines | {name: list(lines_of(own)) for name, own in rows.items()}, selectors=selectors)
    findings = run_checks(whole, only=["shares", "land-area", "double-count", "soil-area", "sign"])
    # Some conversions, such as those to wetland, get no Tier 1 row, and the check rightly says so.
    assert [finding.message for finding in findings if "unestimated" not in finding.subject] == []


@pytest.mark.parametrize(
    ("losses", "count"), [({}, 1), ({"H": "NO"}, 0), ({"dC_L": 30}, 0), ({"A": "NO"}, 0)]
)
def test_forest_growth_needs_losses_or_a_key_for_them(losses, count):
    forest = {"A": 100, "G_W": 4, "R": 0.2, "CF": 0.5} | losses
    findings = found("forest-losses", {"3B1a-biomass": forest})
    assert [(finding.place.worksheet, finding.place.column) for finding in findings] == [
        ("3B1a-biomass", "H")
    ] * count


@pytest.mark.parametrize(("losses", "count"), [({}, 1), ({"H": "NO"}, 0)])
def test_clearing_before_planting_is_not_the_forests_losses(losses, count):
    forest = {"year": 2000, "A": 10, "G_W": 4, "R": 0.2, "CF": 0.5}
    planted = forest | {"from": "GL", "dA": 1, "B_before": 6} | losses
    assert len(found("forest-losses", {"3B1a-biomass": forest, "3B1b-biomass": planted})) == count


def test_severities_are_as_published():
    errors = {name for name, check in CHECKS.items() if check.severity == "error"}
    assert errors == {"incomplete", "land-overlap", "unaccounted"}
    for share, severity in ((0.42, "warning"), (0.43, "error")):
        [finding] = found("shares", herd(system("pasture", 0.6), system("dry-lot", share)))
        assert (finding.severity, finding.category) == (severity, "3.A.2.c")


def test_a_blank_branch_is_reported_once_at_its_top():
    blank = {
        finding.category for finding in found("blank", {"3A-ch4": [sheep(), sheep(species="goats", N="NO")]})
    }
    assert {"3.B", "3.C", "3.A.1.a", "3.A.1.b"} <= blank
    assert not blank & {"3.A", "3.A.1.c", "3.A.1.d", "3.B.1", "3.A.1.a.i"}
    everything = {"direct": [direct(code, "CO2", "NO") for code in ("3.A", "3.B", "3.C", "3.D")]}
    assert found("blank", everything) == []


def test_a_gas_that_was_reported_before_is_missed():
    before = {"direct": [direct("3", "CO2", 1), direct("3.C.7", "CH4", 2)]}
    [finding] = found("blank", {"direct": direct("3", "CO2", 1)}, before)
    assert "had 2 Gg for CH4" in finding.message
    assert found("blank", before, before) == []


def test_a_recalculation_needs_a_reason_of_its_own():
    def methane(rice, **more):
        return {"direct": [direct("3.A.1", "CH4", 990), direct("3.C.7", "CH4", rice)], **more}

    reason = {"recalculation-reasons": {"category": "3.C.7", "activity": "New map"}}
    [finding] = found("recalculation", methane(10), methane(4))
    assert (finding.category, finding.years) == ("3.C.7", [2020])
    assert "was 4 and is now 10" in finding.message
    assert found("recalculation", methane(10), methane(6)) == []
    assert found("recalculation", methane(10, **reason), methane(4)) == []
    assert len(found("recalculation", methane(10, **reason), methane(4, **reason))) == 1


def test_only_a_recalled_default_that_is_used_is_noted():
    settings = {"selectors": {"region": "asia"}}
    line = {"system": "dry-lot", "species": "other-cattle", "N": 10}
    [result] = calculated({"3A2-n2o": line}, **settings).results.values()
    assert result.default("MS", 0, 2020).unverified
    assert "MS is the default" in found("default-unverified", {"3A2-n2o": line}, **settings)[0].message
    for unused in ({"MS": 0.46}, {"N": "NO"}, {"NE_MMS": 5}):
        findings = found("default-unverified", {"3A2-n2o": line | unused}, **settings)
        assert "MS" not in [finding.place.column for finding in findings]


def test_thresholds_are_settings():
    assert found("jump", flock(100, 100, 100, 150), jump_percent=60) == []
    assert len(found("jump", flock(100, 100, 100, 110), jump_percent=5)) == 1
    assert found("ne-significant", unestimated(99), flexibility=True) == []
    assert found("land-total", with_matrix(), national_area=1500) == []
    assert "national area is 1,600" in found("land-total", with_matrix(), national_area=1600)[0].message


def test_a_run_of_years_is_one_finding_whose_identity_ignores_figures_and_years():
    def lacking(years, count):
        return found("incomplete", {"3A-ch4": [sheep(year=year, N=count, EF_manure=None) for year in years]})

    [short], [long] = lacking([2020], 1), lacking(range(1990, 2025), 7)
    assert (short.id, len(long.years)) == (long.id, 35)
    assert (long.category, long.place.column) == ("3.A.2.c", "EF_manure")


@pytest.mark.parametrize(
    ("name", "fires"),
    [("ITA_2023", False), ("ITA_2025", False), ("DEU_2023", False), ("JPN_2023", True), ("NZL_2024", True)],
)
def test_land_continuity_in_published_matrices(shared, name, fires):
    with (shared / "real" / "land-transitions" / f"{name}_Table4.1.csv").open(encoding="utf-8") as file:
        lines = [
            {"year": line["year"], "from": TO.parse(line["from"]), "to": TO.parse(line["to"])}
            | {"area": line["area_kha"] if line["area_kha"][:1].isalpha() else float(line["area_kha"]) * 1000}
            for line in csv.DictReader(file)
            if line["area_kha"]
            and line["to"] != "Initial area"
            and not line["from"].startswith(("Final", "Net"))
        ]
    assert bool(found("land-continuity", {"land-matrix": lines})) == fires
