"""A figure that is typed once is one figure in the trace, the uncertainty, the comparison and Summary 3."""

import math

import pytest

from reporting.comparison.attribution import PARTS, attribute
from reporting.comparison.reach import Reach
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.uncertainty.monte_carlo import Simulation, block_count
from reporting.uncertainty.propagation import Propagation
from tests.support.inventory import administrator, client_of, submission_with
from tests.support.register import CO2_PER_T_C, PLACE, automatic, described, described_lines, rows_of
from tests.support.worksheets import YEAR, calculated
from worksheets.implied import implied_uid

#: Gg CO2 in a hectare of rich forest, for each t dm/ha above ground.
PER_TONNE = 1.25 * 0.5 * CO2_PER_T_C
COWS = {"species": "dairy-cows"}
CLEARED = {"from": "FL", "stratum": "Hills", "from_subcategory": "rich"}


@pytest.fixture
def follow(db):
    """Gives the trace at an address, or of the implied row with these keys, with its steps by column."""
    settings = {"first_year": YEAR, "last_year": YEAR, "automatic_rows": True, "selectors": PLACE}
    submission, client = submission_with(described_lines(), **settings), client_of(administrator())

    def traced(address, keys=None):
        if keys is not None:
            stored = {tuple(filter(None, e.row().keys.values())): e.uid for e in submission.entries.all()}
            uid = stored.get(tuple(keys.values())) or implied_uid(address, keys)
            address = f"/api/v1/submissions/{submission.pk}/trace/{address}/?row={uid}"
        answer = client.get(address)
        assert answer.status_code == 200, answer.text
        trace = answer.json()
        return trace | {step["column"]: step for step in trace["steps"] + trace["other_steps"]}

    return traced


def test_the_trace_leads_to_the_cell_where_a_figure_or_selector_was_typed(follow):
    cleared = follow("3B2b-biomass", CLEARED)
    assert cleared["implied"] == "The land matrix has this land."
    [line] = cleared["B_before"]["sources"]
    assert (line["worksheet"], line["formula"], line["value"]) == ("land-types", "B_total", 211 * 1.25)
    in_stratum = follow(line["trace"])["B_W"]
    assert (in_stratum["origin"], in_stratum["entry"]) == ("inherited", None)
    typed = follow(in_stratum["sources"][0]["trace"])["B_W"]
    assert (typed["origin"], typed["value"], typed["entry"]["user"]) == ("entered", 211, "admin")

    [soil] = follow("3B2b-mineral", CLEARED)["SOC_ref"]["selectors"]
    assert (soil["worksheet"], soil["label"], soil["option"]) == ("strata", "Hills", "volcanic")

    keys = {"land": "FL", "from_subcategory": "rich", "subcategory": "poor", "pool": "biomass"}
    area = follow(follow("3B-type-change", keys | {"stratum": "Hills"})["A"]["sources"][0]["trace"])
    assert [(cell["worksheet"], cell["value"]) for cell in area["annual"]["sources"]] == [("land-matrix", 40)]
    assert follow("3B-no-change", {"land": "SL"})["dC"]["origin"] == "implied"


def test_the_trace_works_out_a_remainder_and_a_share_of_a_herd(follow):
    rest = follow("3A-ch4", COWS)["N"]
    assert (rest["value"], rest["working"], rest["entry"]["user"]) == (300, "1001 − 601 − 100", "admin")
    group = follow("3A-ch4", COWS | {"subcategory": "stall-fed"})
    assert (group["N"]["working"], group["N"]["inputs"]) == ("400 × 0.25", ["share"])
    assert group["EF_enteric"]["sources"][0]["label"] == rest["sources"][0]["label"].partition(" · ")[0]


def half_widths(done, category):
    """By error propagation, and from 2,000 draws, whose standard error is 1.6%."""
    propagation = Propagation(done.results, done.settings, [YEAR])
    simulation = Simulation(done.results, done.settings, [YEAR], [YEAR])
    draws = simulation.draw(1, range(block_count(2000))).astype(float)
    spread = 1.96 * draws[list(simulation.places).index((YEAR, category))].std()
    return propagation.half_widths(propagation.model.totals[category])[0], spread


def assert_half_width(done, category, expected):
    propagated, drawn = half_widths(done, category)
    assert (propagated, drawn) == (pytest.approx(expected), pytest.approx(expected, rel=0.06))


def stored_land():
    """No default is used, so only what a test makes uncertain is."""
    lines = described_lines()
    cleared = {"year": YEAR, "from": "FL", "from_subcategory": "rich", "dA": "linked", "G_1": 0}
    degraded = {"year": YEAR, "land": "FL", "from_subcategory": "rich", "subcategory": "poor"}
    return {name: lines[name] for name in ("land-types", "land-matrix")} | {
        "3B2b-biomass": [cleared | {"stratum": stratum} for stratum in ("Hills", "Plain")],
        "3B-type-change": [
            degraded | {"pool": "biomass", "A": "linked", "stratum": stratum}
            for stratum in ("Hills", "Plain")
        ],
    }


def test_a_stock_is_one_variable_in_every_stratum_and_worksheet():
    lines = stored_land()
    lines["land-types"][0]["u_B_W"] = 20
    done = calculated(lines)
    assert_half_width(done, "3.B", 0.2 * 211 * 2 * (60 + 40) * PER_TONNE)
    propagation = Propagation(done.results, done.settings, [YEAR])
    [only] = (weighed.input for weighed in propagation.contributors(propagation.model.totals["3.B"], YEAR))
    assert (only.column.key, only.result.keys_of(only.row)["stratum"]) == ("B_W", "")


def test_a_change_of_type_has_the_uncertainty_of_its_cell_in_the_matrix():
    lines = stored_land()
    for line in lines["land-matrix"]:
        line["u_area"] = 10 if line["to_subcategory"] == "poor" else None
    assert_half_width(calculated(lines), "3.B", math.sqrt(2) * 0.1 * 40 * (211 - 50) * PER_TONNE)


def test_crops_planted_in_earlier_years_vary_with_their_cumulative_area():
    move = {"from": "GL", "to": "CL", "area": 100, "u_area": 10}
    matrix = [move | {"year": year} for year in (YEAR - 1, YEAR)]
    matrix.append({"year": YEAR - 1, "from": "GL", "to": "GL", "area": 900})
    grown = {"year": YEAR, "from": "GL", "A_growing": "linked", "G": 2}
    done = calculated({"land-matrix": matrix, "3B2b-biomass": grown}, first_year=YEAR, last_year=YEAR)
    assert_half_width(done, "3.B", 0.1 * 100 * 2 * CO2_PER_T_C)


@pytest.mark.parametrize("northern_cows", [601, 1001, 1003])
def test_territories_and_groups_only_divide_a_total_and_share_its_factor(northern_cows):
    herd, north, group = described_lines(northern_cows=northern_cows)["3A-ch4"]
    lines = [herd | {"u_N": 10, "u_EF_enteric": 20}, north | {"u_N": 30}, group | {"u_N": 15}]
    emitted = max(1001, northern_cows) * 63 * 28e-6
    assert_half_width(automatic({"3A-ch4": lines}), "3.A.1", emitted * math.hypot(0.1, 0.2))


def causes(latest, previous, category):
    amounts = attribute(latest.results, previous.results, [YEAR], "AR5").under(category)[:, 0]
    return {part: pytest.approx(amount) for part, amount in zip(PARTS, amounts, strict=True) if amount}


def test_the_comparison_tells_a_revised_stock_factor_and_total_apart():
    before = described()
    assert causes(described(stock=311), before, "3.B") == {"factors": 100 * 2 * (60 + 40) * PER_TONNE}
    assert causes(described(factor=73), before, "3.A.1") == {"factors": 1001 * 10 * 28e-6}
    assert causes(described(cows=2001), before, "3.A.1") == {"activity": 1000 * 63 * 28e-6}
    assert causes(described(cows=2001), before, "3.C").keys() == {"activity"}
    assert Reach(before.results, "3.B.2").cells["land-types"]["B_W"][0].all()


def test_a_stock_typed_in_place_of_a_default_is_a_change_of_factor():
    lines = described_lines()
    assert causes(described(), automatic(lines | {"land-types": []}), "3.B.2.b").keys() == {"factors"}


def test_the_share_that_is_left_for_an_implied_row_is_no_change_of_method():
    def with_pasture(share):
        return automatic(described_lines() | {"3A2-n2o": [COWS | {"system": "pasture", "MS": share}]})

    assert causes(with_pasture(0.6), with_pasture(0.5), "3.C").keys() == {"factors"}


def test_summary_3_has_country_specific_factors_only_where_one_was_typed():
    def factors(lines):
        table = build(TABLES["crt-summary-3"], automatic(lines))
        [grid] = table.grids
        [line] = (line for line in table.sheet(YEAR).parts[0][1] if line.stub.code == "4.A")
        return line.cells[[head.key for head in grid.columns].index("factor_CO2")]

    lines = described_lines()
    # NA is for the pools that Tier 1 takes to be in balance.
    assert (factors(lines | {"land-types": []}), factors(lines)) == ("D, NA", "D, CS, NA")


def secret_rows(lines, worksheet):
    done = automatic(lines)
    marks = done.results[worksheet].confidential
    return [keys for keys, marked in zip(rows_of(done, worksheet), marks, strict=True) if marked]


def test_a_confidential_type_or_stratum_marks_the_rows_of_its_land():
    lines = described_lines()
    lines["land-types"][1]["confidential"] = "yes"
    assert {keys["subcategory"] for keys in secret_rows(lines, "3B1a-biomass")} == {"poor"}
    assert len(secret_rows(lines, "3B-type-change")) == len(rows_of(automatic(lines), "3B-type-change"))
    assert secret_rows(lines, "3B2b-biomass") == []
    lines["strata"][0]["confidential"] = "yes"
    assert secret_rows(lines, "3B2b-biomass") == [CLEARED]


def test_a_confidential_herd_marks_its_groups_territories_and_manure():
    lines = described_lines()
    lines["3A-ch4"][0]["confidential"] = "yes"
    assert calculated({"3A-ch4": lines["3A-ch4"]}).results["3A-ch4"].confidential.all()
    for name in ("3A-ch4", "3A2-n2o", "3C4-grazing", "3C5-leaching"):
        assert automatic({"3A-ch4": lines["3A-ch4"]}).results[name].confidential.all(), name
