"""Calculating the rows that a matrix of 500 strata implies, against the same rows stored."""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.national import YEARS
from benchmarks.timing import Comparison, Options, cpu_seconds, in_turns
from worksheets.calculation import Calculation, calculate, dataset_of
from worksheets.columns import formula_of
from worksheets.dataset import Block, Dataset, Row
from worksheets.lookups import Default
from worksheets.methods.land_matrix import MATRIX
from worksheets.results import Origin, Result
from worksheets.values import LINKED_WORD
from worksheets.years import ALL

STRATA = 500
LIMIT = 1.5
_TYPES: dict[tuple[str, str], dict[str, float | str]] = {
    ("FL", "natural"): {"B_W": 220, "C_dead_wood": 8, "SOC": 70},
    ("FL", "plantation"): {"B_W": 110, "G_W": 9, "C_dead_wood": 3, "origin": "planted"},
    ("CL", "annual"): {"organic": 0.02},
    ("CL", "coffee"): {"B_W": 40, "G_W": 3, "crop_system": "perennial"},
    ("GL", "pasture"): {},
    ("SL", "towns"): {},
}
_MOVES = 12
_PLACE = {
    "soil": "low-activity-clay",
    "ecological_zone": "tropical-moist-deciduous-forest",
    "continent": "asia-continental",
    "proxy": "nearest",
}


def described_country(strata: int) -> Dataset:
    """A register, and a matrix with six land types and twelve moves between them in each stratum."""
    chance, names, slots = random.Random(0), [f"Stratum {n}" for n in range(strata)], list(map(str, YEARS))
    lines: dict[str, list[dict[str, object]]] = {
        "strata": [
            {"year": ALL, "stratum": name, "climate": chance.choice(["tropical-moist", "tropical-wet"])}
            for name in names
        ],
        "land-types": [
            {"year": ALL, "land": land, "subcategory": name, **cells}
            for (land, name), cells in _TYPES.items()
        ],
    }
    dataset = dataset_of(lines, years=list(YEARS), selectors=_PLACE, automatic_rows=True)
    moves, rows = [(old, new) for old in _TYPES for new in _TYPES if old != new], []
    for name in names:
        for old, new in [*((kind, kind) for kind in _TYPES), *chance.sample(moves, _MOVES)]:
            keys = dict(zip(("from", "from_subcategory", "to", "to_subcategory"), old + new, strict=True))
            dated, low, high = (slots[:1], 5e4, 1e5) if old == new else (slots, 1, 100)
            areas: dict[str, float | str] = {slot: chance.uniform(low, high) for slot in dated}
            rows.append(Row(keys | {"stratum": name}, dated, {"area": areas}))
    dataset.blocks[MATRIX.id] = Block.from_rows(MATRIX, rows)
    return dataset


def with_rows_stored(dataset: Dataset, calculation: Calculation) -> Dataset:
    """With the setting off. The register's lines stay implied, as they are for any entered type."""
    blocks = {
        name: Block.from_rows(result.worksheet, _as_entered(result))
        for name, result in calculation.results.items()
        if name not in dataset.blocks and not result.worksheet.calculator
    }
    return Dataset(replace(dataset.settings, automatic_rows=False), dataset.blocks | blocks)


def _as_entered(result: Result) -> list[Row]:
    """What a compiler would type to get each row: its links, and what it has only because it is implied."""
    rows = [Row(result.keys_of(row), [ALL]) for row in range(len(result))]
    year = result.years[-1]
    for column in result.worksheet.inputs:
        for row, origin in enumerate(result.origins[column.key][:, -1].tolist()):
            default = result.default(column.key, row, year) or Default(0.0)
            if origin == Origin.LINKED and column.link and not column.link.implicit:
                rows[row].cells[column.key] = {ALL: LINKED_WORD}
            elif (origin == Origin.DERIVED and not formula_of(column)) or default.id == "not-estimated":
                rows[row].cells[column.key] = {ALL: result.cell(column.key, row, year).plain or 0.0}
    for grass in (each for each in rows if each.keys.get("vegetation") == "herbaceous"):
        grass.cells["grass_cover"] = {ALL: "full"}
    return rows


def run(options: Options) -> Iterator[Comparison]:
    strata = max(1, round(STRATA * options.scale))
    implied = described_country(strata)
    calculation = calculate(implied)
    if calculation.gaps:
        raise ValueError(f"The country is incomplete: {calculation.gaps[0].message}")
    stored = with_rows_stored(implied, calculation)
    ours, theirs = calculation.totals, calculate(stored).totals
    for case in ours.index:
        expected = theirs.series(*case).amounts
        np.testing.assert_allclose(ours.series(*case).amounts, expected, 1e-9, 1e-9, err_msg=str(case))
    rows = sum(len(block) for name, block in stored.blocks.items() if name not in implied.blocks)
    del calculation

    def seconds(dataset: Dataset) -> float:
        return cpu_seconds(lambda: calculate(dataset).totals)

    subject = f"{strata} strata x {len(YEARS)} years, {rows:,} rows implied, against the same rows stored"
    yield Comparison(
        subject, *in_turns(partial(seconds, implied), partial(seconds, stored), options.repeats), LIMIT
    )
