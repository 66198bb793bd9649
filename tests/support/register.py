"""Inventories with automatic rows, in a country of moist tropical Asia."""

import numpy as np

from tests.support.worksheets import YEAR, calculated

#: Gg CO2 in a tonne of carbon.
CO2_PER_T_C = 44 / 12 / 1000
PLACE = {
    "region": "asia",
    "development": "developing",
    "climate": "tropical-moist",
    "temperature": 24,
    "soil": "low-activity-clay",
    "ecological_zone": "tropical-moist-deciduous-forest",
    "continent": "asia-continental",
    "growing_stock_class": "80-120",
    "proxy": "nearest",
}


def automatic(lines, **settings):
    return calculated(lines, **{"automatic_rows": True, "selectors": PLACE} | settings)


def rows_of(calculation, worksheet):
    """The keys that each row has filled."""
    result = calculation.results[worksheet]
    return [{name: key for name, key in result.keys_of(row).items() if key} for row in range(len(result))]


def cell_of(calculation, worksheet, column, year=YEAR, **keys):
    """In the row with exactly these keys."""
    row = rows_of(calculation, worksheet).index({name: key for name, key in keys.items() if key})
    return calculation.results[worksheet].cell(column, row, year).plain


def co2(calculation, category, pool="", year=YEAR):
    """Of the pools whose names begin so."""
    facts = calculation.facts.under(category)
    wanted = (facts.dim("gas") == "CO2") & np.array([name.startswith(pool) for name in facts.dim("pool")])
    total = facts.values[wanted].total().at(facts.years.index(year))
    assert not total.incomplete, calculation.gaps[0].message
    return total.plain


#: What `described` has unless told otherwise. No other cell of it has one of these numbers.
FIGURES = {"stock": 211, "soil": 77, "cows": 1001, "northern_cows": 601, "factor": 63}


def described_lines(**figures):
    """Rich forest in two strata that is cleared and degraded, and a herd with a province and a group."""
    given = FIGURES | figures
    rich, cows = {"from": "FL", "from_subcategory": "rich"}, {"year": YEAR, "species": "dairy-cows"}
    fates = {("FL", "rich"): 900, ("FL", "poor"): 40, ("CL", ""): 60}
    return {
        "strata": [{"year": "all", "stratum": "Hills", "soil": "volcanic"}],
        "land-types": [
            {"year": "all", "land": "FL", "subcategory": "rich", "B_W": given["stock"], "SOC": given["soil"]}
            | {"R": 0.25, "CF": 0.5},
            {"year": "all", "land": "FL", "subcategory": "poor", "B_W": 50, "R": 0.25, "CF": 0.5},
        ],
        "land-matrix": [
            {"year": YEAR, **rich, "to": land, "to_subcategory": name, "stratum": stratum, "area": area}
            for stratum in ("Hills", "Plain")
            for (land, name), area in fates.items()
        ],
        "3A-ch4": [
            cows | {"N": given["cows"], "EF_enteric": given["factor"]},
            cows | {"N": given["northern_cows"], "territory": "North"},
            cows | {"subcategory": "stall-fed", "share": 0.25},
        ],
    }


def described(**figures):
    return automatic(described_lines(**figures))
