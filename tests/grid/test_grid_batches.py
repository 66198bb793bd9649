"""Batches that come twice, that follow each other, that name their rows, or that meet a colleague's edit."""

import pytest
from django.urls import reverse

from inventory.entries import load_rows
from inventory.models import Submission
from inventory.writing import writing
from tests.support.grid import save, typed, uids
from tests.support.inventory import entered, goats, member, sheep, submission_with, write

CH4 = "3A-ch4"
NEW = "b" * 32


@pytest.fixture
def flock(db):
    return submission_with({CH4: [sheep(2020, N=10, note="Census"), goats(2020, N=5)]})


@pytest.fixture
def analyst(db):
    return member("compiler", name="analyst")


def test_a_batch_that_comes_again_gets_its_first_answer_and_changes_nothing(compiler, flock, analyst):
    operation = typed(uids(flock, CH4)[0], "N", 2020, "11", was="10")
    first = save(compiler, flock, CH4, operation, id="1-a")
    write(flock, CH4, sheep(2020, N=10), user=analyst)  # what the batch expects to find
    Submission.objects.update(status=Submission.Status.FROZEN)
    assert save(compiler, flock, CH4, operation, id="1-a") == first
    assert entered(flock, CH4)[0]["N"] == 10
    assert "frozen" in save(compiler, flock, CH4, operation, id="2-a", status=409)["faults"][0]["message"]


def test_a_batch_is_in_no_conflict_with_those_it_follows_but_with_any_other(compiler, flock):
    row = uids(flock, CH4)[0]
    save(compiler, flock, CH4, typed(row, "N", 2020, "1 100", was="10"), id="1-a")
    save(compiler, flock, CH4, typed(row, "N", 2020, "lots", was="10"), id="2-a", follows=["1-a"])
    save(compiler, flock, CH4, typed(row, "N", 2020, "12", was="10"), id="3-a", follows=["1-a", "2-a"])
    other_browser = save(compiler, flock, CH4, typed(row, "N", 2020, "13", was="10"), id="4-b")
    assert (other_browser["refused"][0]["theirs"], entered(flock, CH4)[0]["N"]) == ("12", 12)
    delete = {"op": "delete", "row": row, "version": flock.version}
    save(compiler, flock, CH4, delete, id="5-b", status=409)
    save(compiler, flock, CH4, delete, id="6-a", follows=["1-a", "3-a"])
    assert row not in uids(flock, CH4)


def test_edits_wait_while_someone_else_is_signed_in(compiler, flock, analyst):
    url, body = (
        reverse("worksheet-save", args=[flock.pk, CH4]),
        {"operations": [typed(uids(flock, CH4)[0], "N", 2021, "1")]},
    )
    response = compiler.post(
        url, body, content_type="application/json", headers={"X-Edits-Of": str(analyst.pk)}
    )
    assert (response.json(), len(entered(flock, CH4))) == ({"trouble": "signed-out"}, 2)


@pytest.mark.parametrize("extra", [{"id": 5}, {"id": "x" * 9}, {"follows": [None]}, {"follows": 3}])
def test_a_batch_with_unreadable_names_is_refused(compiler, flock, extra):
    assert "cannot be read" in save(compiler, flock, CH4, status=400, **extra)["faults"][0]["message"]


def test_each_field_of_the_row_dialog_meets_a_conflict_like_a_cell(compiler, flock, analyst):
    row = uids(flock, CH4)[0]
    write(flock, CH4, sheep(2020, note="Survey"), user=analyst)
    with writing(analyst, flock, "api") as edit:
        edit.change_keys(CH4, row, {"subcategory": "Rams"})
    mine = {
        "op": "change",
        "row": row,
        "keys": {"subcategory": "Ewes"},
        "details": {"note": "Register", "region": "asia"},
    }
    answer = save(compiler, flock, CH4, mine | {"seen": {"subcategory": "", "note": "Census", "region": ""}})
    assert [refusal["message"] for refusal in answer["refused"]] == [
        "analyst changed this to Survey after you loaded it; yours is Register.",
        "analyst changed this to Rams after you loaded it; yours is Ewes.",
    ]
    assert entered(flock, CH4)[0] == sheep(2020, subcategory="Rams", N=10, note="Survey", region="asia")
    save(compiler, flock, CH4, mine | {"seen": {"subcategory": "Rams", "note": "Survey"}})
    assert entered(flock, CH4)[0] == sheep(2020, subcategory="Ewes", N=10, note="Register", region="asia")


def test_the_dialog_does_not_flatten_notes_that_a_colleague_has_dated(compiler, flock, analyst):
    write(flock, CH4, sheep(2021, note="Survey"), user=analyst)
    mine = {"op": "change", "row": uids(flock, CH4)[0], "details": {"note": "x"}, "seen": {"note": "Census"}}
    assert save(compiler, flock, CH4, mine)["refused"][0]["theirs"] == "Census / Survey"


def test_a_cell_that_the_page_did_not_show_conflicts_only_if_it_has_changed(compiler, flock, analyst):
    loaded = flock.version
    write(flock, CH4, goats(2020, N=6), user=analyst)
    block = [typed(row, "N", 2020, "7", unseen=True, version=loaded) for row in uids(flock, CH4)]
    (conflict,) = save(compiler, flock, CH4, *block)["refused"]
    assert (conflict["label"], conflict["theirs"]) == ("N, Goats, 2020", "6")
    assert [line["N"] for line in entered(flock, CH4)] == [7, 6]


def test_cells_find_their_rows_by_keys_and_add_those_that_get_a_figure(compiler, flock):
    lines = {
        "a": ("SHEEP", "1"),
        "b": ("Swine", "2"),
        "c": ("Horses", "lots"),
        "d": ("Yetis", "4"),
        "e": ("Camels", ""),
    }
    block = [
        typed(
            letter * 32,
            "N",
            2020,
            text,
            keys={"species": name},
            name=name,
            unseen=True,
            version=flock.version,
        )
        for letter, (name, text) in lines.items()
    ]
    answer = save(compiler, flock, CH4, *block)
    assert (answer["added"], [refusal["row"][0] for refusal in answer["refused"]]) == (1, ["c", "d"])
    stored = [(row.keys["species"], row.cells["N"]["2020"]) for row in load_rows(flock, CH4)]
    assert stored == [("sheep", 1), ("goats", 5), ("swine", 2)]


def test_pasted_keys_in_another_letter_case_add_no_second_row(compiler, db):
    flock = submission_with({CH4: [sheep(2020, subcategory="Ewes", N=10)]})
    keys = {"species": "Sheep", "subcategory": "EWES"}
    save(compiler, flock, CH4, typed(NEW, "N", 2020, "11", keys=keys, unseen=True, version=flock.version))
    assert entered(flock, CH4) == [sheep(2020, subcategory="Ewes", N=11)]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("125.000", {"evidence": ["125.000", "900"]}, None),
        ("125.123", {"evidence": ["125.123"]}, None),
        ("125.000", {}, None),
        ("125.123", {}, 125.123),
        ("125.000", {"evidence": ["1.125.000"]}, 125000),
        ("125.000", {"evidence": ["7.5"]}, 125),
        ("125.000", {"decimal": ","}, 125000),
        ("0.125", {"evidence": ["0.125"]}, 0.125),
        ("1250.000", {"evidence": ["1250.000"]}, 1250),
    ],
)
def test_a_point_that_may_group_thousands_is_asked_about(compiler, flock, text, options, expected):
    answer = save(compiler, flock, CH4, typed(uids(flock, CH4)[0], "N", 2021, text), **options)
    assert load_rows(flock, CH4)[0].cells["N"].get("2021") == expected
    assert [cell["ambiguous"] for cell in answer["refused"]] == [True] * (expected is None)


def test_a_land_setting_meets_a_conflict_like_a_cell(compiler, flock, analyst):
    with writing(analyst, flock, "page") as edit:
        edit.change_settings({"national_area": 900})
    operations = [
        typed(NEW, "national_area", "", "1000"),
        typed(NEW, "matrix_gaps", "", "no-change", was=flock.settings.matrix_gaps),
        typed(NEW, "region", "", "atlantis"),
    ]
    url = reverse("land-rules", args=[flock.pk])
    conflict, refusal = compiler.post(
        url, {"operations": operations}, content_type="application/json"
    ).json()["refused"]
    assert conflict["message"] == "analyst changed this to 900 after you loaded it; yours is 1000."
    assert "atlantis" in refusal["message"]
    flock.refresh_from_db()
    assert (flock.settings.national_area, flock.settings.matrix_gaps) == (900, "no-change")
