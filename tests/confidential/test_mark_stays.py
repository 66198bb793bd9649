"""The mark is typed on one line, and nothing takes it off the row unasked."""

import pytest

from inventory.history.reverting import revert_remaining
from inventory.results import load_result
from inventory.submissions import copy_submission
from inventory.writing import writing
from tests.support.imports import imported
from tests.support.inventory import administrator, entered, goats, run_jobs, sheep, submission_with, write
from worksheets.calculation import calculate, dataset_of

FARM = {"species": "goats", "subcategory": "Farm"}
HEAD = "year,species,subcategory,N,confidential\n"


@pytest.fixture
def flock(db):
    lines = [goats(2020, **FARM, N=10, confidential="yes"), goats(2021, **FARM, N=20), sheep(2021, N=30)]
    return submission_with({"3A-ch4": lines}, last_year=2021)


def confidential(submission):
    run_jobs(submission)
    result = load_result(submission, "3A-ch4")
    return result.keys["subcategory"][result.confidential].tolist()


def edited(submission):
    return writing(administrator(), submission, "api")


def test_the_mark_outlasts_its_year(flock):
    copy = copy_submission(administrator(), flock, "Next")
    with edited(copy) as edit:
        edit.remove_years([2020], discard_entries=True)
    assert confidential(copy) == ["Farm"]
    assert [line["year"] for line in entered(copy, "3A-ch4")] == [2021, 2021]


@pytest.mark.parametrize("deleted", [[2020], [2020, 2021]])
def test_the_mark_outlasts_its_line(flock, deleted):
    with edited(flock) as edit:
        edit.delete("3A-ch4", [{**FARM, "year": year} for year in deleted])
        edit.upsert("3A-ch4", [goats(2021, **FARM, N=21)])
    assert confidential(flock) == ["Farm"]


def test_the_mark_outlasts_a_new_name(flock):
    (uid,) = write(flock, "3A-ch4", goats(2021, **FARM, N=20))
    with edited(flock) as edit:
        edit.change_keys("3A-ch4", uid, {"subcategory": "Estate"})
    assert confidential(flock) == ["Estate"]


@pytest.mark.parametrize("name", ["Farm", "Estate"])
def test_the_mark_outlasts_a_file_that_replaces_the_row_and_the_import_says_so(flock, name):
    text = f"{HEAD}2020,goats,{name},11,\n2021,sheep,Hill,30,\n"
    outcome = imported(flock, "3A-ch4.csv", text, mode="replace")
    assert confidential(flock) == [name]
    assert f"Goats · {name} stays confidential" in str(outcome["warnings"])


def test_the_mark_outlasts_the_undoing_of_a_row_in_which_more_was_entered(flock):
    write(flock, "3A-ch4", sheep(2020, subcategory="Hill", N=5, confidential="yes"))
    added = flock.changes.latest("version")
    write(flock, "3A-ch4", sheep(2021, subcategory="Hill", N=6))
    revert_remaining(administrator(), flock, added, "")
    assert confidential(flock) == ["Farm", "Hill"]
    assert [line["N"] for line in entered(flock, "3A-ch4") if "N" in line] == [10, 20, 30, 6]


def test_a_file_that_says_no_makes_the_row_public(flock):
    imported(flock, "3A-ch4.csv", f"{HEAD}2021,goats,Farm,11,no\n", mode="replace")
    assert confidential(flock) == []


@pytest.mark.parametrize("mark", ["no", None])
def test_changing_the_mark_itself_makes_the_row_public(flock, mark):
    write(flock, "3A-ch4", goats(2020, **FARM, confidential=mark))
    assert confidential(flock) == []


def test_a_mark_on_a_period_of_the_matrix_counts():
    cells = [
        {"year": "2020-2021", "from": "FL", "to": "FL", "area": 900},
        {"year": "2020-2021", "from": "FL", "to": "CL", "area": 100, "confidential": "yes"},
    ]
    result = calculate(dataset_of({"land-matrix": cells})).results["land-matrix"]
    assert result.keys["to"][result.confidential].tolist() == ["CL"]
