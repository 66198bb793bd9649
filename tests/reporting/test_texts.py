"""Documentation boxes, reasons for recalculations and notes, as they are edited on a table's page."""

import html
import json
import re

import pytest
from django.urls import reverse

from inventory.entries import load_rows
from inventory.models import identity_of
from inventory.submissions import copy_submission
from tests.support.inventory import administrator, run_jobs, sheep, submission_with, write

pytestmark = pytest.mark.django_db
YEARS = (2020, 2021, 2022)
BOX = {"worksheet": "documentation", "keys": {"table": "afolu-3"}, "column": "text"}
REASON = {
    "worksheet": "recalculation-reasons",
    "keys": {"category": "3.A.1", "gas": "CH4"},
    "column": "activity",
}


@pytest.fixture
def revised(client):
    """2020 and 2021 are recalculated, and 2022 is not."""
    first = submission_with({"3A-ch4": [sheep("all", N=100, EF_enteric=5, EF_manure=0)]})
    second = copy_submission(administrator(), first, "Second")
    write(second, "3A-ch4", sheep(2020, N=110), sheep(2021, N=120))
    run_jobs(second)
    client.force_login(administrator())
    return second


def save(client, submission, field, year, text, **more):
    body = field | {"year": year, "text": text, "base_version": submission.version} | more
    response = client.post(reverse("table-text", args=[submission.pk]), body, "application/json")
    run_jobs(submission)
    return response


def table(client, submission, name, query):
    return client.get(f"{reverse('table', args=[submission.pk, name])}?{query}").text


def printed(client, submission):
    """For each year, the activity reasons in the lines of Table 8(b)."""
    address = f"/api/v1/submissions/{submission.pk}/tables/crf-8b/?year="
    return [
        [row["values"]["activity"] for row in client.get(f"{address}{year}").json()["rows"]] for year in YEARS
    ]


@pytest.mark.parametrize("scope", [{"slots": ["2021"]}, {"dated": True}, {"dated": False}, {}])
def test_clearing_one_years_documentation_leaves_the_general_text(client, revised, scope):
    save(client, revised, BOX, 2020, "General", slots=["all"])
    save(client, revised, BOX, 2021, "Drought", slots=["2021"])
    save(client, revised, BOX, 2021, "General, corrected", slots=["all"])
    assert load_rows(revised, "documentation")[0].cells["text"] == {
        "all": "General, corrected",
        "2021": "Drought",
    }
    save(client, revised, BOX, 2021, "", **scope)
    assert load_rows(revised, "documentation")[0].cells["text"] == {"all": "General, corrected"}


def test_a_reason_belongs_to_its_year_and_is_kept_but_not_printed_after_a_revert(client, revised):
    save(client, revised, REASON, 2020, "Census")
    assert printed(client, revised) == [["Census"], [None], []]
    assert "Also for 2021<" in table(client, revised, "crf-8b", "year=2020")
    save(client, revised, REASON, 2021, "Survey")
    assert printed(client, revised) == [["Census"], ["Survey"], []]
    write(revised, "3A-ch4", sheep(2020, N=None))
    run_jobs(revised)
    assert printed(client, revised) == [[], ["Survey"], []]
    assert re.search(
        r"not printed for 2020.*>Census</textarea>", table(client, revised, "crf-8b", "year=2020"), re.DOTALL
    )
    assert "not printed" not in table(client, revised, "crf-8b", "year=2021")
    write(revised, "3A-ch4", sheep(2020, N=110))
    run_jobs(revised)
    assert printed(client, revised)[0] == ["Census"]


def test_a_reason_for_all_years_lists_only_the_recalculated_ones(client, revised):
    save(client, revised, REASON, 2020, "Census", slots=["all"])
    assert printed(client, revised) == [["Census"], ["Census"], []]


def test_a_confirmed_draft_goes_to_its_years_and_spares_one_with_another_reason(client, revised):
    def confirm(text):
        form = {"version": revised.version, "confirmed": "3.A.1", "3.A.1/activity": text}
        assert client.post(reverse("comparison-reasons", args=[revised.pk]), form).status_code == 302
        run_jobs(revised)
        return load_rows(revised, "recalculation-reasons")[0].cells["activity"]

    assert confirm("Census") == {"2020": "Census", "2021": "Census"}
    write(revised, "recalculation-reasons", {"year": 2021, "category": "3.A.1", "activity": "Survey"})
    run_jobs(revised)
    assert confirm("The census") == {"2020": "The census", "2021": "Survey"}


def test_retyping_one_years_note_does_not_reach_the_general_one(client, revised):
    row = {"category": "3.B.5.a", "gas": "CO2"}
    write(
        revised,
        "direct",
        row | {"year": "all", "value": "NE", "note": "General"},
        row | {"year": 2021, "note": "Own"},
    )
    run_jobs(revised)
    page = table(client, revised, "afolu-3", "year=2021&explain")
    field, slots = re.search(r'data-field="(.*?)" data-slots="(.*?)"', page).groups()
    for text in ("", "Retyped"):
        save(client, revised, json.loads(html.unescape(field)), 2021, text, slots=slots.split())
    assert load_rows(revised, "direct")[0].cells["note"] == {"all": "General", "2021": "Retyped"}
    assert (
        save(client, revised, json.loads(html.unescape(field)), 2021, "New", slots=["2020"]).status_code
        == 409
    )


def test_a_queued_text_follows_the_grids_rule_for_conflicts(client, revised):
    def send(batch_id, *operations, follows=()):
        common = {"op": "set", "row": identity_of(REASON["keys"]), **REASON}
        body = {"id": batch_id, "follows": follows, "operations": [common | each for each in operations]}
        address = reverse("table-text", args=[revised.pk], query={"worksheet": REASON["worksheet"]})
        answer = client.post(address, body, "application/json").json()
        return {refusal["slot"]: refusal.get("theirs") for refusal in answer["refused"]}

    also = {"slot": "2021", "unseen": True, "version": revised.version}
    write(revised, REASON["worksheet"], {"year": 2021, **REASON["keys"], "activity": "Theirs"})
    assert send("1", {"slot": "2020", "text": "One"}, also | {"text": "One"}) == {"2021": "Theirs"}
    assert send("2", {"slot": "2020", "text": "Two"}, follows=["1"]) == {}
    assert send("3", {"slot": "2020", "text": "Blind"}) == {"2020": "Two"}
    assert send("4", {"slot": "2020", "text": "\x01", "was": "Two"}) == {"2020": None}
    assert load_rows(revised, REASON["worksheet"])[0].cells["activity"] == {"2020": "Two", "2021": "Theirs"}


def test_the_api_drafts_reasons_for_all_years_or_for_those_that_they_explain(client, revised):
    address = f"/api/v1/submissions/{revised.pk}/comparison/reasons/"
    [general] = client.get(address).json()["results"]
    dated = client.get(f"{address}?by_year=true").json()["results"]
    assert general["year"] == "all"
    assert dated == [general | {"year": "2020"}, general | {"year": "2021"}]
