"""Undo takes back the user's last change, whatever made it, and leaves what colleagues have done since."""

import json

import pytest
from django.test import Client
from django.urls import reverse

from inventory.entries import load_rows
from inventory.writing import writing
from tests.support.grid import save, typed, uids
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    goats,
    member,
    sheep,
    submission_with,
    write,
)

CH4 = "3A-ch4"


@pytest.fixture
def flock(db):
    return submission_with({CH4: [sheep(2020, N=10), goats(2020, N=5)]})


@pytest.fixture
def analyst(db):
    return member("compiler", name="analyst")


def upcoming(client, submission, direction="undo"):
    return client.get(reverse("undo", args=[submission.pk]), {"worksheet": CH4, direction: 1}).json()


def take_back(client, submission, direction="undo", version=None):
    version = version or upcoming(client, submission, direction)["version"]
    body = {"operations": [{"op": direction, "row": "0" * 32, "version": version}]}
    return client.post(reverse("undo", args=[submission.pk]), body, content_type="application/json").json()


def fill(submission):
    asked = {"uid": uids(submission, CH4)[0], "column": "N", "method": "interpolation"}
    url = f"/api/v1/submissions/{submission.pk}/worksheets/{CH4}/fill/"
    assert client_of(administrator()).post(url, asked, format="json").status_code == 200


def test_undo_after_a_gap_fill_removes_the_filled_figure_and_keeps_the_entered_ones(compiler, flock):
    states = [load_rows(flock, CH4)]
    save(compiler, flock, CH4, typed(uids(flock, CH4)[0], "N", 2022, "30"))
    states.append(load_rows(flock, CH4))
    fill(flock)
    states.append(load_rows(flock, CH4))

    answer = take_back(compiler, flock)
    assert [part["text"] for part in answer["named"]] == ["N, Sheep, 2021: 20 → nothing"]
    assert load_rows(flock, CH4) == states[1]
    for direction, state in (("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)):
        take_back(compiler, flock, direction)
        assert load_rows(flock, CH4) == states[state]
    write(flock, CH4, goats(2020, N=6))
    assert upcoming(compiler, flock, "redo") == {"version": None}


def test_a_change_that_reaches_beyond_the_page_is_described_first(compiler, flock):
    assert upcoming(compiler, flock)["evident"]
    before = flock.settings
    with writing(administrator(), flock, "import") as edit:
        edit.upsert("3C3-urea", [{"year": 2020, "M": 7}])
        edit.change_settings({"national_area": 900})
    question = upcoming(compiler, flock)
    assert not question["evident"]
    assert question["summary"].startswith("the settings, 1 cell in ")
    take_back(compiler, flock)
    flock.refresh_from_db()
    assert (entered(flock, "3C3-urea"), flock.settings) == ([], before)


@pytest.mark.parametrize("theirs", [[12], [12, 11]])
def test_a_colleagues_later_entry_stays_and_is_named(compiler, flock, analyst, theirs):
    write(flock, CH4, sheep(2020, N=11), goats(2020, N=6))
    for figure in theirs:
        write(flock, CH4, sheep(2020, N=figure), user=analyst)
    (left,) = take_back(compiler, flock)["left"]
    assert left.startswith(f"analyst has since changed N (Sheep, 2020) to {theirs[-1]}")
    assert [line["N"] for line in entered(flock, CH4)] == [theirs[-1], 5]


def test_a_colleagues_entry_that_they_have_undone_is_no_obstacle(compiler, flock, analyst):
    write(flock, CH4, sheep(2020, N=11))
    mine = flock.version
    write(flock, CH4, sheep(2020, N=12), user=analyst)
    colleague = Client()
    colleague.force_login(analyst)
    assert "colleague's" in take_back(colleague, flock, version=mine)["faults"][0]["message"]
    take_back(colleague, flock)
    assert upcoming(colleague, flock) == {"version": None}
    assert (take_back(compiler, flock)["left"], entered(flock, CH4)[0]["N"]) == ([], 10)
    assert "already" in take_back(compiler, flock, version=mine)["faults"][0]["message"]


def test_a_colleagues_figure_does_not_get_back_the_mark_of_a_filled_gap(compiler, flock, analyst):
    write(flock, CH4, sheep(2022, N=30))
    fill(flock)
    write(flock, CH4, sheep(2021, N=21))
    write(flock, CH4, sheep(2021, N=22), user=analyst)
    take_back(compiler, flock)
    assert entered(flock, CH4)[1] == sheep(2021, N=22)


def test_undo_goes_on_past_a_change_that_cannot_be_taken_back(compiler, flock, analyst):
    write(flock, CH4, sheep(2020, N=11))
    save(compiler, flock, CH4, {"op": "delete", "row": uids(flock, CH4)[1], "version": flock.version})
    write(flock, CH4, goats(2020, N=8), user=analyst)
    assert "There is already a row" in take_back(compiler, flock)["left"][0]
    take_back(compiler, flock)
    assert [line["N"] for line in entered(flock, CH4)] == [10, 8]


def test_a_new_row_in_which_a_colleague_works_stays_with_its_selectors(compiler, flock, analyst):
    write(
        flock,
        CH4,
        {"year": "all", "species": "swine", "region": "asia"},
        {"year": 2020, "species": "swine", "N": 1},
    )
    write(flock, CH4, {"year": 2021, "species": "swine", "N": 2}, user=analyst)
    take_back(compiler, flock)
    assert load_rows(flock, CH4)[2].cells == {"region": {"all": "asia"}, "N": {"2021": 2}}


def test_years_of_one_matrix_cell_are_undone_apart(compiler, flock, analyst):
    keys = {"from": "FL", "to": "CL"}
    write(flock, "land-matrix", {"year": 2020, **keys, "area": 5})
    clearing = {"operations": [typed("a" * 32, json.dumps(keys), 2020, "", was="5")]}
    compiler.post(reverse("land-save", args=[flock.pk]), clearing, content_type="application/json")
    write(flock, "land-matrix", {"year": 2021, **keys, "area": 7}, user=analyst)
    assert take_back(compiler, flock)["named"][0]["text"] == "Forest land to Cropland, 2020: nothing → 5"
    assert load_rows(flock, "land-matrix")[0].cells == {"area": {"2020": 5, "2021": 7}}
