"""Implied rows take memory like any other, so they count towards the limits."""

import pytest

from inventory.writing import writing
from tests.support.files import read
from tests.support.inventory import administrator, submission_with
from tests.support.register import automatic
from worksheets.calculation import dataset_of
from worksheets.engine import scale
from worksheets.faults import InputError
from worksheets.files import limits
from worksheets.files.writing import zip_of

YEARS = {"first_year": 2020, "last_year": 2022}
#: 10 rows x 3 years x 12 columns are 360 figures, and their implied rows 1,500 more.
MATRIX = {
    "land-matrix": [
        {"year": 2020, "from": "FL", "to": "FL", "stratum": f"S{n}", "area": 1} for n in range(10)
    ]
}


@pytest.fixture
def low_limit(monkeypatch):
    monkeypatch.setattr(limits, "INVENTORY_FIGURES", 1000)


def test_a_file_is_refused_for_the_rows_that_it_would_imply(low_limit):
    assert read(zip_of(dataset_of(MATRIX, **YEARS)), "a.zip").blocks
    with pytest.raises(InputError, match="1,860 figures"):
        read(zip_of(dataset_of(MATRIX, automatic_rows=True, **YEARS)), "a.zip")


@pytest.mark.django_db
def test_so_is_turning_the_setting_on(low_limit):
    submission = submission_with(MATRIX)
    with (
        pytest.raises(InputError, match="1,860 figures"),
        writing(administrator(), submission, "api") as edit,
    ):
        edit.change_settings({"automatic_rows": True})


def test_groups_times_territories_stop_at_the_limit_of_a_worksheet(monkeypatch):
    monkeypatch.setattr(scale, "WORKSHEET_ROWS", 99)
    herds = [{"species": "sheep", "territory": f"T{n}", "N": 100} for n in range(10)]
    groups = [{"species": "sheep", "subcategory": f"G{n}", "share": 0.1} for n in range(10)]
    with pytest.raises(InputError, match=r"3A-ch4.*more than the limit of 99 rows"):
        automatic({"3A-ch4": herds + groups})
