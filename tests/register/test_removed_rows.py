"""With automatic rows off, no row can go missing from a total without a finding."""

import os
from dataclasses import replace

import numpy as np
import pytest

from landledger.examples import FOLDER
from review.checks.running import run_checks
from tests.support.register import PLACE
from tests.support.stored_rows import with_stored_rows
from tests.support.worksheets import calculated
from worksheets.calculation import Calculation, calculate, recalculate
from worksheets.catalogue import with_downstream
from worksheets.dataset import Block, Dataset
from worksheets.files import read_dataset

#: The checks that say that something is missing. Others may change with any total.
NAMING = ("unaccounted", "incomplete", "empty-neighbour", "undescribed", "blank", "shares", "population")
#: All 600 rows take some minutes.
EVERY_ROW = bool(os.environ.get("REMOVE_EVERY_ROW"))


def amounts(calculation):
    totals = calculation.totals
    return {case: own for case, row in totals.index.items() if (own := totals.values.amounts[row]).any()}


def have_same_totals(one, other):
    ours, theirs = amounts(one), amounts(other)
    return ours.keys() == theirs.keys() and all(np.allclose(ours[case], theirs[case], 1e-9) for case in ours)


def messages(calculation, check):
    return {message for found in run_checks(calculation, only=[check]) for message in found.messages.items()}


def without(dataset, whole, worksheet, rows):
    stale = with_downstream([worksheet])
    blocks = {name: block for name, block in dataset.blocks.items() if name != worksheet}
    blocks |= {worksheet: Block.from_rows(dataset.blocks[worksheet].worksheet, rows)} if rows else {}
    known = {name: result for name, result in whole.results.items() if name not in stale}
    return Calculation(dataset.settings, known | recalculate(stale, blocks, dataset.settings, known))


@pytest.mark.parametrize("stored", [True, False] if EVERY_ROW else [True])
def test_a_row_of_the_brazilian_demo_is_missed_or_changes_no_total(stored):
    demo = read_dataset(FOLDER / "brazil")
    dataset = Dataset(replace(demo.settings, automatic_rows=False), demo.blocks)
    if stored:
        dataset = with_stored_rows(demo, automatic := calculate(demo))
    whole = calculate(dataset)
    if stored:
        assert have_same_totals(whole, automatic)
        assert not messages(whole, "unaccounted")
    before, unnoticed = {check: messages(whole, check) for check in NAMING}, []
    for name, block in dataset.blocks.items():
        rows = block.rows()
        for at in range(len(rows) if EVERY_ROW else 1):
            rest = without(dataset, whole, name, rows[:at] + rows[at + 1 :])
            if not (
                have_same_totals(rest, whole) or any(messages(rest, own) - before[own] for own in NAMING)
            ):
                unnoticed.append((name, rows[at].keys))
    assert unnoticed == []


def moves(*cells):
    names = ("from", "to", "area", "stratum", "to_subcategory")
    return [dict(zip(names, cell, strict=False)) for cell in cells]


FIRE = {"from": "FL", "fire": "controlled", "A": 5, "M_B": 9, "C_f": 1}
CLEARED = moves(*((*cell, stratum) for stratum in "AB" for cell in (("FL", "FL", 90), ("FL", "GL", 10))))
PLANTED = moves(("GL", "GL", 90), ("GL", "FL", 10))
TEAK = [
    {"from": "FL", "to": "FL", "from_subcategory": n, "to_subcategory": n, "area": 5} for n in ("oak", "teak")
]


@pytest.mark.parametrize(
    ("check", "lines", "worksheet", "missing"),
    [
        (
            "empty-neighbour",
            {"3C4-inputs": [{"input": "manure", "F": 9}]},
            "3C4-inputs",
            {"input": "synthetic", "F": "NO"},
        ),
        (
            "empty-neighbour",
            {"3C7-rice": [{"regime": "upland", "A": 9, "t": 99}]},
            "3C7-rice",
            {"regime": "continuously-flooded", "A": "NO"},
        ),
        (
            "empty-neighbour",
            {"land-matrix": CLEARED, "3C1c-burning": [FIRE | {"stratum": "A"}]},
            "3C1c-burning",
            FIRE | {"stratum": "B", "A": "NO"},
        ),
        ("empty-neighbour", {"land-matrix": PLANTED}, "land-matrix", {"from": "FL", "to": "FL", "area": 0}),
        (
            "undescribed",
            {"land-matrix": TEAK, "land-types": [{"land": "FL", "subcategory": "oak", "G_W": 2}]},
            "land-types",
            {"land": "FL", "subcategory": "teak", "G_W": 5},
        ),
        (
            "undescribed",
            {"land-matrix": CLEARED, "strata": [{"stratum": "A", "soil": "sandy"}]},
            "strata",
            {"stratum": "B", "soil": "sandy"},
        ),
    ],
)
def test_a_row_that_its_neighbours_call_for_is_named_until_it_is_there(check, lines, worksheet, missing):
    [finding] = run_checks(calculated(lines, selectors=PLACE), only=[check])
    assert finding.place.worksheet == worksheet
    complete = lines | {worksheet: [*lines[worksheet], missing]}
    assert not run_checks(calculated(complete, selectors=PLACE), only=[check])
