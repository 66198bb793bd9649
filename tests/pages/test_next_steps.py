"""The start of the overview, and its two questions."""

import json

import pytest
from django.urls import reverse

from inventory.history.reverting import revert
from inventory.models import Role
from inventory.results import load_calculation
from inventory.submissions import copy_submission
from inventory.writing import writing
from reporting.tables.context import Source
from review.checks.running import run_checks
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    member,
    run_jobs,
    submission_with,
    write,
)
from tests.support.land_tables import rows
from tests.support.register import CO2_PER_T_C, PLACE, co2
from worksheets.rows.sources import SOURCES

pytestmark = pytest.mark.django_db


def country(lines=None, **settings):
    return submission_with(
        lines, **{"automatic_rows": True, "selectors": PLACE, "matrix_gaps": "no-change"} | settings
    )


def api(name, submission, body=None):
    client, address = client_of(administrator()), reverse(f"api-{name}", args=[submission.pk])
    answer = client.get(address) if body is None else client.post(address, body, format="json")
    run_jobs(submission)
    return answer


def progress(submission):
    return {topic["category"]: topic for topic in api("progress", submission).json()["results"]}


def tasks(submission, category):
    return [task["text"] for task in progress(submission)[category]["tasks"]]


def table(name, submission, year=2020):
    return rows(name, Source.of(load_calculation(submission)), year)


def declare(submission, *sources, explanation="None is grown."):
    return api("not-occurring", submission, {"sources": sources, "explanation": explanation})


def cell(start, end, area, before="", after=""):
    return {
        "year": 2020,
        "from": start,
        "to": end,
        "area": area,
        "from_subcategory": before,
        "to_subcategory": after,
    }


FORESTS = {
    "land-matrix": [
        cell("FL", "FL", 9000, "Primary", "Primary"),
        cell("FL", "FL", 1000, "Logged", "Logged"),
        cell("CL", "CL", 500),
        cell("FL", "CL", 100, "Primary"),
    ],
    "land-types": [
        {"year": "all", "land": "FL", "subcategory": name, "G_W": 2, "R": 0, "CF": 0.5, "B_W": 200}
        for name in ("Primary", "Logged")
    ],
}


def test_an_empty_submission_says_where_to_begin(admin):
    submission = country()
    assert {topic["state"] for topic in progress(submission).values()} == {"not-started"}
    assert tasks(submission, "3.A") == ["Animal numbers"]
    assert tasks(submission, "3.B") == ["Enter the land matrix", "Say which forest is managed"]
    for topic in progress(submission).values():
        for task in topic["tasks"]:
            assert admin.get(task["url"]).status_code == 200


def test_each_category_has_its_state_what_it_lacks_and_its_last_author():
    submission = country({"3C3-urea": [{"year": "all", "M": 10}]})
    write(submission, "3C2-liming", {"year": 2020, "M_limestone": 5}, user=member(Role.COMPILER, name="ana"))
    write(submission, "3A-ch4", {"year": "all", "species": "other", "N": 5})
    run_jobs(submission)
    found = progress(submission)
    assert [(found[code]["state"], found[code]["changed_by"]) for code in ("3.C.2", "3.C.3", "3.C.7")] == [
        ("started", "ana"),
        ("done", "admin"),
        ("not-started", None),
    ]
    (years,) = tasks(submission, "3.C.2")
    assert years.startswith("Enter 2021")
    assert years.endswith("2022 for: Liming")
    assert "incomplete" in [task["kind"] for task in found["3.A"]["tasks"]]


def test_an_open_line_of_the_ledger_is_a_task(admin):
    fertiliser = {"3C4-inputs": [{"year": "all", "input": "synthetic", "F": 1000}]}
    for setting, expected in ((False, 1), (True, 0)):
        listed = progress(country(fertiliser, automatic_rows=setting, name=str(setting)))["3.C.4"]["tasks"]
        open_lines = [task for task in listed if task["kind"] == "unaccounted"]
        assert [admin.get(task["url"]).status_code for task in open_lines] == [200] * expected


def test_no_rice_is_one_change_that_reaches_every_line_and_the_next_submission(admin):
    submission = country()
    version, page = submission.version, reverse("submission-not-occurring", args=[submission.pk])
    form = {"source": ["flooded-rice", "liming"], "explanation": "<b>Too dry</b>", "base_version": version}
    assert admin.post(page, form).status_code == 302
    run_jobs(submission)
    assert submission.version == version + 1
    assert progress(submission)["3.C.7"]["state"] == "not-occurring"
    assert {row["CH4"] for code, row in table("crt-3.C", submission).items() if "upland" not in code} == {
        "NO"
    }
    assert [table("crt-3", submission)[code]["total"] for code in ("3.C", "3.G")] == ["NO", "NO"]
    assert table("afolu-3", submission)["3.C.7"]["CH4"] == "NO"
    assert "&lt;b&gt;Too dry&lt;/b&gt;" in admin.get(reverse("table", args=[submission.pk, "crt-9"])).text

    following = copy_submission(administrator(), submission, "Next")
    with writing(administrator(), following, "api") as edit:
        edit.add_years([2023])
    run_jobs(following)
    assert table("crt-3", following, 2023)["3.C"]["CH4"] == "NO"

    revert(administrator(), submission, submission.version)
    run_jobs(submission)
    assert entered(submission, "3C7-rice") == []
    assert tasks(submission, "3.C.7") == ["Flooded rice"]


def test_a_country_that_has_said_what_it_lacks_has_no_blank_category():
    lines = {
        "3A-ch4": [{"year": "all", "species": "sheep", "N": 1000}],
        "3C4-crop-residues": [{"year": "all", "crop": "maize", "Area": 100, "Yield_Fresh": 2000}],
    }
    submission = country(FORESTS | lines, managed_forest="all")
    assert len(run_checks(load_calculation(submission), only=["blank"])) > 20
    blank = [
        name for name, state in api("not-occurring", submission).json()["sources"].items() if state == "blank"
    ]
    assert declare(submission, *blank).status_code == 200
    checks = [
        "blank",
        "incomplete",
        "key-unexplained",
        "unaccounted",
        "entry-unused",
        "forest-losses",
        "shares",
    ]
    assert [finding.message for finding in run_checks(load_calculation(submission), only=checks)] == []
    assert [task for topic in progress(submission).values() for task in topic["tasks"]] == []


@pytest.mark.parametrize("setting", [False, True])
def test_every_source_can_be_declared_and_taken_back(setting):
    submission = country(automatic_rows=setting)
    names = [name for name, source in SOURCES.items() if source.may_be_absent]
    declare(submission, *names)
    assert api("not-occurring", submission).json()["sources"] == dict.fromkeys(names, "not-occurring")
    assert table("crt-3", submission)["3.B.2"]["N2O"] == "NO"
    fires = table("crt-4-IV", submission)
    assert {row["CH4"] for code, row in fires.items() if code != "4(IV).H"} == {"NO"}
    api("not-occurring", submission, {"sources": names, "occurs": True})
    assert api("not-occurring", submission).json()["sources"] == dict.fromkeys(names, "blank")
    assert set(submission.entries.values_list("worksheet", flat=True)) == {"3A-ch4"}


@pytest.mark.parametrize(
    "lines",
    [
        {"3C7-rice": [{"year": 2021, "regime": "irrigated", "A": 10, "t": 100}]},
        {"3C7-rice": [{"year": 2021, "regime": "irrigated", "A": "NE"}]},
        {"3C7-rice": [{"year": "all", "regime": "other", "A": "NE"}]},
        {"direct": [{"year": 2020, "category": "3.C.7", "gas": "CH4", "value": 2}]},
    ],
)
def test_a_source_with_entries_is_refused_and_nothing_is_written(lines):
    submission = country(lines)
    answer = declare(submission, "liming", "flooded-rice")
    assert (answer.status_code, "Flooded rice already has entries" in answer.text) == (400, True)
    assert entered(submission, "3C2-liming") == []


def test_an_explanation_is_needed_and_the_ticks_are_kept(admin):
    submission = country()
    page = admin.post(
        reverse("submission-not-occurring", args=[submission.pk]), {"source": "camels", "explanation": " "}
    )
    assert page.status_code == 400
    assert "Say why it does not occur" in page.text
    assert 'value="camels" checked' in page.text


def test_a_viewer_sees_the_list_and_no_button(client):
    submission = country()
    client.force_login(member(Role.VIEWER))
    page = client.get(reverse("submission-overview", args=[submission.pk])).text
    assert "Flooded rice" in page
    assert "Does not occur…" not in page


def test_unmanaged_forest_has_no_sink_and_its_clearing_still_counts(admin):
    def carbon():
        run_jobs(submission)
        calculation = load_calculation(submission)
        return [
            co2(calculation, *place) / CO2_PER_T_C for place in (("3.B.1.a",), ("3.B.2.b", "biomass-losses"))
        ]

    submission = country(FORESTS)
    page = reverse("submission-managed-forest", args=[submission.pk])
    # A hectare gains 2 x 0.5 t C, and has 200 x 0.5.
    assert carbon() == pytest.approx([-10_000, 10_000])
    assert "9,000" in admin.get(page).text
    assert admin.post(page, {"managed": "part", "unmanaged": json.dumps(["Primary", ""])}).status_code == 302
    assert carbon() == pytest.approx([-1000, 10_000])
    assert tasks(submission, "3.B") == []
    assert api("managed-forest", submission, {"managed_forest": "all"}).json()["managed_forest"] == "all"
    assert carbon() == pytest.approx([-10_000, 10_000])
    assert tasks(submission, "3.B") == []


def test_without_a_forest_to_tick_the_answer_leads_to_the_matrixs_classes(admin):
    submission = country()
    answer = admin.post(reverse("submission-managed-forest", args=[submission.pk]), {"managed": "part"})
    assert answer.url == reverse("land", args=[submission.pk], query={"unmanaged": 1})
    run_jobs(submission)
    assert "Mark the unmanaged forest" in tasks(submission, "3.B")


@pytest.mark.parametrize(
    ("name", "message"), [("Logged", "once managed stays so"), ("Mangrove", "has no forest")]
)
def test_a_forest_that_cannot_be_unmanaged_is_refused(name, message):
    submission = country(
        FORESTS | {"land-matrix": [*FORESTS["land-matrix"], cell("CL", "FL", 10, "", "Logged")]}
    )
    version = submission.version
    answer = api(
        "managed-forest", submission, {"managed_forest": "part", "unmanaged": [{"subcategory": name}]}
    )
    assert (answer.status_code, message in answer.text, submission.version) == (400, True, version)


def test_the_pages_of_the_tables_give_the_reasons_of_automatic_keys(admin):
    submission, reason = country(FORESTS), "The 2006 IPCC Guidelines give no default for this land"
    assert reason in admin.get(reverse("table", args=[submission.pk, "crt-9"]), {"year": 2020}).text
    panel = admin.get(reverse("table", args=[submission.pk, "crt-4.B"]), {"year": 2020, "explain": ""})
    assert reason in panel.text
