import copy
import functools
import math
import zlib

import numpy as np
import pytest

from benchmarks.national import national_inventory
from reporting.uncertainty.model import Model
from reporting.uncertainty.monte_carlo import Simulation, block_count
from reporting.uncertainty.propagation import Propagation
from tests.support.register import automatic, described_lines
from tests.support.uncertainty import herd, inventory, propagated
from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS, with_upstream
from worksheets.dataset import Block, Dataset
from worksheets.facts import Facts
from worksheets.results import Origin
from worksheets.values import Values

YEARS = (1990, 1991, 1992)


def simulated(calculation, draws=20_000, seed=0):
    years = calculation.settings.years
    simulation = Simulation(calculation.results, calculation.settings, years, years)
    drawn = simulation.draw(seed, range(block_count(draws)))
    intervals, dropped = simulation.intervals(drawn, propagated(calculation), years[-1])
    assert not dropped
    return intervals


def percents(lines, category="3"):
    found = simulated(inventory(lines)).levels[2020, category]
    return found.below, found.above


def test_a_skewed_range_is_met_at_both_ends():
    below, above = percents({"3C4-inputs": [{"year": 2020, "input": "synthetic", "F": 1e6}]}, "3.C.4")
    assert (100 + below, 100 + above) == pytest.approx((30, 300), rel=0.03)  # EF1: 0.01, 0.003 to 0.03


def test_a_wide_uncertainty_stays_positive():
    """The IPCC's equations 3.5 and 3.6: the lognormal with that mean and variance."""
    variance = math.log(1 + (1.5 / 1.96) ** 2)
    ends = [100 * math.exp(-variance / 2 + z * math.sqrt(variance)) for z in (-1.96, 1.96)]
    assert [100 + p for p in percents({"3A-ch4": [herd(u_N=150)]})] == pytest.approx(ends, rel=0.04)


def test_a_fraction_stays_within_its_bounds():
    below, above = percents({"3C3-urea": [{"year": 2020, "M": 1000, "EF": 0.8, "u_EF": 50}]})
    assert (below, above) == (pytest.approx(-50, abs=1.5), pytest.approx(25, abs=1e-4))


def test_rows_share_the_draws_of_their_default():
    rows = [{"year": 2020, "subcategory": name, "M": 1000, "u_EF": 50} for name in "abcd"]
    assert percents({"3C3-urea": rows}) == pytest.approx((-50, 50), abs=1.5)


def test_factors_keep_their_draw_through_the_years_and_activity_data_do_not():
    def trend(**errors):
        lines = [herd(year, N=heads, **errors) for year, heads in ((1990, 1000), (2020, 1500))]
        found = simulated(inventory({"3A-ch4": lines})).trends["3"]
        return found.low, found.high

    assert trend(u_EF_enteric=30) == pytest.approx((50, 50), abs=1e-3)
    assert trend(u_N=1) == pytest.approx((50 - 1.5 * 2**0.5, 50 + 1.5 * 2**0.5), abs=0.1)


@functools.cache
def national():
    return national_inventory(200, YEARS)


def with_small_errors(results):
    """0.01% for every cell that is entered, a default, or an area of the land matrix."""
    found = {name: copy.copy(result) for name, result in results.items()}
    for result in found.values():
        result.values = dict(result.values)
        for column in result.worksheet.columns if not result.worksheet.calculator else ():
            own = np.isin(result.origins[column.key], (Origin.ENTERED, Origin.DEFAULT))
            own |= bool(column.link and column.link.feeds[0].worksheet == "land-areas")
            own &= result.values[column.key].amounts != column.bounds.high
            result.values[f"u_{column.key}"] = Values.numbers(0.01).only(own)
    return found


def test_any_split_gives_the_same_draws():
    calculation = calculate(national())
    results = with_small_errors(calculation.results)
    whole, split = (Simulation(results, calculation.settings, YEARS, YEARS) for _worker in range(2))
    later, earlier = split.draw(7, range(2, 5)), split.draw(7, range(2))
    assert np.array_equal(whole.draw(7, range(5)), np.hstack([earlier, later]))
    assert not np.array_equal(whole.draw(8, range(2)), earlier)


def inventories():
    """The national inventory, and what it lacks: the 1996 module, and worksheets that only feed others."""
    cattle, swine = {"year": 2020, "species": "dairy-cows"}, {"year": 2020, "species": "swine"}
    fed = {"BW": 600, "Milk": 20, "Fat": 4, "DE": 70, "Y_m": 6.5, "CP": 16, "C_a": 0, "Pregnant": 0.9}
    lines = {
        "3A-ch4": [cattle | {"N": 1000}, swine | {"N": 500, "EF_enteric": 1}],
        "3A-tier2-cattle": [cattle | fed | {"B_o": 0.24, "MCF": 10}],
        "3A2-manure-2019": [swine | {"system": "pit-storage", "VS": 146, "EF": 50}],
        "3A2-n2o": [
            cattle | {"system": "solid-storage", "MS": 1},
            swine | {"system": "pit-storage", "MS": 1},
        ],
        "3C4-crop-residues": [{"year": 2020, "crop": "wheat", "Area": 100, "Yield_Fresh": 4000}],
        "3C4-inputs": [{"year": 2020, "input": "crop-residues", "F": "linked"}],
    }
    for worksheet in (w for w in WORKSHEETS.values() if w.edition == "1996" and not w.automatic):
        keys = {key.key: next(iter(key.options)) for key in worksheet.keys if key.required}
        cells = {column.key: 0.9 / at for at, column in enumerate(worksheet.inputs, 1) if not column.link}
        lines[worksheet.id] = [{"year": 2020, **keys, **cells}]
    cleared = {"year": 2020, "from": "FL", "A": 10}
    land = {"3B4b-dom": [cleared | {"pool": "litter"}], "3B3b-mineral": [cleared | {"F_MG_0": 0.7}]}
    sources = (calculate(national()), inventory(lines), automatic(described_lines() | land))
    return [(with_small_errors(source.results), source.settings) for source in sources]


def test_with_small_errors_it_agrees_with_propagation_for_every_worksheet():
    """The standard deviation of 2,000 draws has a standard error of 1.6%."""
    varied = set()
    for results, settings in inventories():
        years = settings.years[-1:]
        for name in (name for name, result in results.items() if result.facts.values.amounts.any()):
            alone = {other: copy.copy(results[other]) for other in with_upstream([name]) if other in results}
            for other in alone.keys() - {name}:
                alone[other].facts = Facts.concat(settings.years, [])
            simulation, propagation = (
                Simulation(alone, settings, years, years),
                Propagation(alone, settings, years),
            )
            spreads = 1.96 * simulation.draw(1, range(block_count(2000))).astype(float).std(1)
            for (_year, code), spread in zip(simulation.places, spreads, strict=True):
                parts = propagation.model.totals[code]
                half = np.nan_to_num(propagation.half_widths(parts)[0])
                assert spread == pytest.approx(half, rel=0.065, abs=1e-12), (name, code)
                varied |= {w.input.result.worksheet.id for w in propagation.contributors(parts, years[0])}
    with_figures = {w.id for w in WORKSHEETS.values() if w.inputs and not (w.calculator or w.automatic)}
    assert varied >= with_figures - {"3B-no-change"}


def test_a_draw_is_what_the_worksheets_give_for_the_drawn_inputs():
    """Every entered figure is lowered by up to 20%, by column, in the data and in one draw."""

    def multiple(worksheet, key):
        return 1 - zlib.crc32(f"{worksheet}/{key}".encode()) % 200 / 1000

    dataset, blocks = national(), dict(national().blocks)
    for name in blocks.keys() - {"land-matrix"}:
        rows = blocks[name].rows()
        for key, cells in (item for row in rows for item in row.cells.items()):
            cells.update({y: c * multiple(name, key) for y, c in cells.items() if isinstance(c, float)})
        blocks[name] = Block.from_rows(WORKSHEETS[name], rows)
    before, after = calculate(dataset), calculate(Dataset(dataset.settings, blocks))
    program, inputs = Model(before.results, before.settings, YEARS, unknown=True).program()
    table = np.ones((program.size, 1))
    for at in range(program.inputs):
        cell = inputs.described(at)
        if (cell.result.origins[cell.column.key][cell.row] == Origin.ENTERED).any():
            table[1 + at] = multiple(cell.result.worksheet.id, cell.column.key)
    expected = Model(after.results, after.settings, YEARS, unknown=False).values.amounts.ravel()
    assert program.run(table)[:, 0] == pytest.approx(expected, rel=1e-9)
    assert program.estimates() != pytest.approx(expected, rel=0.01)
