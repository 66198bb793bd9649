"""The page on which territories are listed."""

import pytest

from inventory.entries import load_rows
from tests.support.grid import form, save, typed
from tests.support.inventory import administrator, entered, member, sheep, submission_with, write
from tests.support.register import PLACE

pytestmark = pytest.mark.django_db


@pytest.fixture
def submission(client):
    client.force_login(administrator())
    herds = [sheep(territory="Pará", N=10), sheep(territory="Acre", N=20)]
    return submission_with({"3A-ch4": herds}, selectors=PLACE)


def address(submission):
    return f"/submissions/{submission.pk}/territories/"


def posted(client, submission, **fields):
    text = client.post(address(submission), fields, follow=True).content.decode()
    submission.refresh_from_db()
    return text


def in_rows(submission, worksheet="3A-ch4"):
    return [line["territory"] for line in entered(submission, worksheet)]


def test_pasted_territories_are_listed_together_with_the_others_in_use(client, submission):
    assert "In use so far: Acre, Pará." in client.get(address(submission)).content.decode()
    page = posted(client, submission, action="add", lines="Territory\tName\r\nPA\tPará\t15\r\n\r\n<b>RS</b>")
    assert entered(submission, "territories") == [
        {"year": "all", "territory": "PA", "name": "Pará", "aliases": "15"},
        {"year": "all", "territory": "<b>RS</b>"},
        {"year": "all", "territory": "Acre"},
    ]
    assert in_rows(submission) == ["PA", "Acre"]
    assert "<b>RS" not in page


@pytest.mark.parametrize(
    ("lines", "message"),
    [("Acre", "is in the list already"), ("AC;acre", "would stand for both"), ("Total", "is no territory")],
)
def test_a_refused_line_is_explained_and_stays_in_the_form(client, submission, lines, message):
    posted(client, submission)
    page = posted(client, submission, action="add", lines=f"Bahia\n{lines}")
    assert message in page
    assert f"Bahia\n{lines}</textarea>" in page
    assert in_rows(submission, "territories") == ["Acre", "Pará"]


def test_renaming_reaches_the_rows_and_removing_one_in_use_is_refused(client, submission):
    posted(client, submission)
    acre = load_rows(submission, "territories")[0].uid
    change = {"action": "change", "uid": acre, "territory": "AC", "name": "Acre", "aliases": ""}
    posted(client, submission, **change, base_version=submission.version)
    assert in_rows(submission) == ["Pará", "AC"]
    assert "has rows for &quot;AC&quot;" in posted(client, submission, remove=acre)
    seen = submission.version
    write(submission, "territories", {"territory": "AC", "name": "Estado do Acre"}, user=member("compiler"))
    assert "compiler-ITA" in posted(client, submission, **change | {"name": "Mine"}, base_version=seen)
    assert entered(submission, "territories")[0]["name"] == "Estado do Acre"


def test_the_grid_offers_the_list_reads_its_names_and_refuses_others(client, submission):
    posted(client, submission, action="add", lines="PA;Pará")
    assert '<option value="PA"></option><option value="Acre">' in form(client, submission, "3C3-urea").html
    save(client, submission, "3C3-urea", {"op": "add", "row": "a" * 32, "keys": {"territory": "pará"}})
    pasted = [
        typed(letter * 32, "M", 2020, "5", keys={"territory": name})
        for letter, name in (("b", "Para"), ("c", "Bahia"))
    ]
    assert "is not in the list of territories" in str(save(client, submission, "3C3-urea", *pasted))
    assert [(line["territory"], line.get("M")) for line in entered(submission, "3C3-urea")][-1] == ("PA", 5)
    assert len(load_rows(submission, "3C3-urea")) == 1
