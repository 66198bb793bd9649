"""What must hold for any country with automatic rows, after any edit."""

import numpy as np
import pytest

from tests.support.random_country import Country
from worksheets.calculation import Calculation, calculate, recalculate
from worksheets.catalogue import with_downstream
from worksheets.ledger.accounts import COLUMNS
from worksheets.ledger.books import ledger_of
from worksheets.results import Result

SEEDS = range(3)


def assert_same_totals(one, other):
    assert one.totals.index == other.totals.index
    assert np.array_equal(one.totals.values.flags, other.totals.values.flags)
    assert one.totals.values.amounts == pytest.approx(other.totals.values.amounts, rel=1e-9, abs=1e-9)


def assert_ledger_closes(calculation):
    """The edits enter single years, and no row can follow for the others: those series alone stay open."""
    accounts = ledger_of(calculation.results)
    assert {"land", "animals", "nitrogen"} <= {account.kind for account in accounts}
    assert [own.code for own in accounts if own.is_open.any() and own.kind != "series"] == []
    for account in accounts:
        entered, *parts = map(account.total, COLUMNS)
        assert sum(parts) == pytest.approx(entered)


@pytest.mark.parametrize("seed", SEEDS)
def test_results_after_edits_are_those_calculated_from_scratch(seed):
    country = Country(seed)
    results = calculate(country.dataset()).results
    for _step in range(6):
        stale, dataset = with_downstream(country.edit()), country.dataset()
        known = {name: Result.from_bytes(r.to_bytes()) for name, r in results.items() if name not in stale}
        blocks = {name: block for name, block in dataset.blocks.items() if name in stale}
        results = known | recalculate(stale, blocks, dataset.settings, known)
        whole = calculate(dataset)
        assert not whole.gaps, whole.gaps[0].message
        assert_same_totals(Calculation(dataset.settings, results), whole)
        assert_ledger_closes(whole)


def halves(lines, amount, key, names, is_split):
    for line in lines:
        if not is_split(line):
            yield line
            continue
        for name, share in zip(names, (0.3, 0.7), strict=True):
            yield line | {key: name} | ({amount: line[amount] * share} if amount in line else {})


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("key", ["subcategory", "territory"])
def test_splitting_herds_changes_no_total(seed, key):
    country = Country(seed)
    before = calculate(country.dataset())
    herds = country.lines["3A-ch4"]
    # Territories of any herd; subcategories of those that have none.
    parts = halves(herds, "N", key, ("x", "y"), lambda line: not line.get(key))
    country.lines["3A-ch4"] = list(parts)
    assert_same_totals(calculate(country.dataset()), before)
    if key == "territory":  # nor does keeping the national totals beside them
        country.lines["3A-ch4"] += herds
        assert_same_totals(calculate(country.dataset()), before)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("in_territories", [False, True])
def test_splitting_a_stratum_changes_no_total(seed, in_territories):
    country = Country(seed)
    before = calculate(country.dataset())
    for name in ("land-matrix", "strata", "land-types"):
        parts = halves(
            country.lines[name], "area", "stratum", ("A1", "A2"), lambda line: line.get("stratum") == "A"
        )
        country.lines[name] = list(parts)
    for line in country.lines["strata"] if in_territories else ():
        line["territory"] = f"Province {line['stratum']}"
    assert_same_totals(calculate(country.dataset()), before)
