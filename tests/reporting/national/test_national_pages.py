"""The previous submission in Settings, the Trends page and the page of the other sectors."""

import json
import re

import pytest
from playwright.sync_api import expect

from inventory.pages.forms import SettingsForm
from inventory.submissions import copy_submission
from tests.support.inventory import administrator, client_of, member, run_jobs, submission_with
from tests.support.national import line
from tests.support.server import sign_in


def charted(response, key):
    data = json.loads(re.search(rf'id="{key}" type="application/json">(.*?)</script>', response.text)[1])
    return {one["label"]: one["amounts"] for one in (*data["series"], data["net"])}


@pytest.mark.django_db
def test_the_previous_submission_is_chosen_in_settings(client):
    old = submission_with({"direct": [line("1.A.1", "CO2", 80)]}, name="Old")
    new = submission_with({"direct": [line("1.A.1", "CO2", 100)]}, name="New")
    foreign = submission_with(country="GHA")
    client.force_login(member("compiler"))

    def choose(previous):
        new.refresh_from_db()
        form = SettingsForm(None, new, editable=True)
        data = {field.name: field.value() for field in form if field.value() is not None}
        answer = client.post(f"/submissions/{new.pk}/settings/", data | {"previous": previous})
        run_jobs(new)
        return answer.status_code, new.previous_id

    assert choose(old.pk) == (302, old.pk)
    assert new.changes.first().settings == {"previous": [None, old.pk]}
    text = client.get(f"/submissions/{new.pk}/tables/crt-8/?year=2020&format=csv").text
    assert "1.A.1,Energy industries,CO2,80,100,20,25,20,20" in text
    assert choose(foreign.pk) == (200, old.pk)
    assert choose("") == (302, None)


@pytest.mark.django_db
def test_the_api_changes_the_previous_submission_and_refuses_a_circle():
    first = submission_with(name="First")
    second = copy_submission(administrator(), first, "Second")
    api = client_of(administrator())

    def patch(submission, previous):
        return api.patch(f"/api/v1/submissions/{submission.pk}/", {"previous": previous}, format="json")

    assert "follows this one" in patch(first, second.pk).text
    assert patch(first, first.pk).status_code == 400
    assert patch(second, None).json()["previous"] is None
    assert patch(first, second.pk).json()["previous"] == second.pk


@pytest.mark.django_db
def test_the_next_submission_starts_without_the_reasons_of_the_last(client):
    reason = {"year": "all", "category": "3.A.1", "gas": "CH4", "methods": "Moved to Tier 2"}
    first = submission_with({"recalculation-reasons": [reason]})
    second = copy_submission(administrator(), first, "Second")
    client.force_login(member("viewer"))
    pages = [client.get(f"/submissions/{each.pk}/tables/crf-8b/?format=csv").text for each in (first, second)]
    assert ["Moved to Tier 2" in text for text in pages] == [True, False]


@pytest.mark.django_db
def test_trends_chart_a_scope_and_keep_confidential_figures_out(client):
    lines = [
        line("3.A.1", "CH4", 1, "all"),
        line("3.C.3", "CO2", 7777, "all", confidential="yes"),
        line("3.B.1.a", "CO2", -50, "all"),
    ]
    submission = submission_with({"direct": lines}, last_year=2021)
    client.force_login(member("viewer"))
    page = client.get(f"/submissions/{submission.pk}/trends/?scheme=crt&scope=3")
    assert charted(page, "by-category") == {
        "3.A Enteric fermentation": [28, 28],
        "3.H Urea application": [None, None],
        "Net total": [7805, 7805],
    }
    assert "The base year, 1990, is not among" in page.text
    assert charted(client.get(f"/submissions/{submission.pk}/trends/"), "by-gas")["CO2"] == [7727, 7727]
    for scheme in ("afolu", "crf", "crt", "unknown"):
        empty = client.get(f"/submissions/{submission_with(name=scheme).pk}/trends/?scheme={scheme}")
        assert "no figures to chart" in empty.text


@pytest.mark.django_db
def test_strangers_see_neither_page_and_viewers_cannot_type(client):
    submission = submission_with()
    client.force_login(member("compiler", "GHA"))
    for page in ("trends", "other-sectors"):
        assert client.get(f"/submissions/{submission.pk}/{page}/").status_code == 404
    client.force_login(member("viewer"))
    for sheet in ("main", "fgases", "hfcs", "pfcs", "precursors"):
        text = client.get(f"/submissions/{submission.pk}/other-sectors/?sheet={sheet}").text
        assert text.count('data-column="value"') == text.count(" readonly>") > 0


def test_a_compiler_enters_other_sectors_explains_the_change_and_saves_a_chart(page, server):
    settings = {"country": "KEN", "name": "Old", "first_year": 2020, "last_year": 2021, "base_year": 2020}
    old = server.api("POST", "submissions/", json=settings).json()["id"]
    pk = server.api("POST", "submissions/", json={"copy_of": old, "name": "New"}).json()["id"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{pk}/other-sectors/")

    def cell(name):
        return page.get_by_role("textbox", name=f"{name}, 2021", exact=True)

    def enter(name, text):
        cell(name).click()
        page.keyboard.type(text)
        page.keyboard.press("Enter")

    enter("CO2, 1.A Fuel combustion", "500")
    enter("CH4, 1.A.3 Transport", "2")
    enter("CO2, 1.A.3 Transport", "100")
    expect(page.get_by_text("they count twice: 1.A CO2")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(cell("CO2, 1 Energy")).to_have_value("500.00")
    page.get_by_role("button", name="Redo").click()
    expect(cell("CO2, 1 Energy")).to_have_value("600.00")
    enter("CO2, 1.A.3 Transport", "150")
    expect(page.get_by_role("row").filter(has=cell("CO2, 1 Energy"))).to_contain_text("706.00")
    page.get_by_role("combobox", name="Single gases in").select_option("Gg CO2e")
    expect(cell("CH4, 1.A.3 Transport")).to_have_value("56.00")
    expect(cell("CH4, 1.A.3 Transport")).not_to_be_editable()

    server.api("GET", f"submissions/{pk}/results/?wait=30")
    page.goto(f"{server.url}/submissions/{pk}/tables/crt-8/")
    page.get_by_role("link", name="Reasons").click()
    transport = page.get_by_role("textbox", name=re.compile("Transport.*Activity data"))
    expect(transport).to_have_count(2)  # CO2 and CH4
    transport.last.fill("Fuel sales")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    text = server.api("GET", f"submissions/{pk}/tables/crf-8b/?format=csv").text
    assert "1.A.3,Transport (IPCC 2006: 1.A.3),CH4,,,Fuel sales,," in text

    server.api("GET", f"submissions/{pk}/results/?wait=30")
    page.get_by_role("link", name="Trends").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the chart as a picture").first.click()
    assert download.value.suggested_filename == "KEN-crt-total-with-lulucf-by-gas.png"
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
