"""What was made before the register gains no row, and its listings keep their columns."""

from pathlib import Path

import pytest

import landledger
from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS
from worksheets.files import read_dataset
from worksheets.listings import empty_listing, worksheet_listing

HERE = Path(__file__).parent
LINES = (HERE / "listed_columns.txt").read_text("utf-8").splitlines()[1:]
LISTED = {name: columns.split() for name, columns in (line.split(": ") for line in LINES)}
DEMOS = Path(landledger.__file__).parent / "demo"


def test_new_columns_come_last():
    headers = {name: empty_listing(WORKSHEETS[name])[0][: len(old)] for name, old in LISTED.items()}
    assert headers == LISTED


@pytest.mark.parametrize(
    "path",
    [HERE / "samples/0.1.0/archive.zip", DEMOS / "italy-2025", DEMOS / "kyrgyzstan"],
    ids=lambda p: p.name,
)
def test_an_inventory_has_the_rows_and_keys_that_it_had(path):
    dataset = read_dataset(path)
    results = calculate(dataset).results
    assert results.keys() - LISTED.keys() == set()
    for name, result in results.items():
        assert worksheet_listing(result)[0][: len(LISTED[name])] == LISTED[name]
        if not (result.worksheet.calculator or result.worksheet.automatic):
            assert len(result) == len(dataset.blocks[name]), name
