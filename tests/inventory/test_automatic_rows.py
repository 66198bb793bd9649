"""The setting `automatic_rows`: who starts with it, turning it on, and keeping it."""

import pytest
from django.urls import reverse

from inventory.history.reverting import revert
from inventory.models import Submission
from inventory.results import load_category_totals
from inventory.submissions import copy_submission
from tests.support.described_country import FOREST, described_country
from tests.support.imports import fetched, imported
from tests.support.inventory import administrator, client_of, member, run_jobs, sheep, write


@pytest.fixture
def country(db):
    return described_country(automatic_rows=False)


@pytest.fixture
def api(db):
    return client_of(administrator())


def totals(submission):
    return {tuple(line): value.plain for *line, value in load_category_totals(submission).lines()}


def test_the_api_starts_without_it_unless_asked(api):
    body = {"country": "KEN", "name": "New", "first_year": 2020, "last_year": 2020}
    made = [
        api.post(reverse("api-submissions"), body | more, format="json")
        for more in ({}, {"automatic_rows": True})
    ]
    assert [answer.json()["automatic_rows"] for answer in made] == [False, True]


def test_the_preview_has_exactly_the_totals_that_change_and_the_history_reverts_it(api, country):
    url, before = reverse("api-automatic-rows", args=[country.pk]), totals(country)
    preview = api.get(url).json()
    assert (preview["version"], totals(country)) == (1, before)
    assert api.post(url, {"base_version": 1}, format="json").json()["changed"]
    run_jobs(country)
    after = totals(country)
    listed = {(t["year"], t["category"], t["gas"]): (t["before"], t["after"]) for t in preview["totals"]}
    changed = {case for case in before | after if before.get(case) != after.get(case)}
    assert listed == {case: (before.get(case), after.get(case)) for case in changed}
    assert (2021, "3.B.1.a", "CO2") in listed
    assert (2021, "3.A.1", "CH4") not in listed
    assert not country.entries.filter(worksheet=FOREST)
    assert copy_submission(administrator(), country, "Next").settings.automatic_rows
    assert api.get(url).json()["totals"] == []
    assert len(api.get(url, {"automatic_rows": "false"}).json()["totals"]) == len(listed)

    revert(administrator(), country, 2)
    run_jobs(country)
    assert (country.settings.automatic_rows, totals(country)) == (False, before)


def test_the_page_confirms_only_the_preview_that_it_showed(client, country):
    url = reverse("submission-automatic-rows", args=[country.pk])
    client.force_login(member("viewer"))
    shown = client.get(url).text
    assert "3.B.1.a " in shown
    assert "Turn them on" not in shown
    client.force_login(member("compiler"))
    write(country, "3A-ch4", sheep(N=7))
    assert "have changed since this preview" in client.post(url, {"version": 1}, follow=True).text
    client.post(url, {"version": 2, "turn": "on"})
    country.refresh_from_db()
    assert country.changes.first().settings == {"automatic_rows": [None, True]}


def test_the_api_says_which_rows_are_implied_and_writes_on_one_by_its_uid(api):
    country = described_country()

    def calculated(worksheet):
        url = reverse("api-lines", args=[country.pk, worksheet])
        return api.get(url, {"view": "calculated", "year": 2021, "uids": "true"}).json()["lines"]

    assert all("implied" not in line for line in calculated("3A-ch4"))
    north, south = calculated(FOREST)
    assert (north["stratum"], north["implied"]) == ("North", "land-matrix")
    url = reverse("api-lines", args=[country.pk, FOREST])
    api.patch(url, {"lines": [{"uid": north["uid"], "year": "all", "G_W": 3}]}, format="json")
    assert api.get(url, {"uids": "true"}).json()["lines"] == [
        {"year": "all", "subcategory": "rich", "stratum": "North", "G_W": 3, "uid": north["uid"]}
    ]
    assert "is implied" in api.patch(url, {"delete": [{"uid": south["uid"]}]}, format="json").text


def test_archives_and_templates_keep_it_and_hold_no_implied_row(api):
    first = described_country(
        {FOREST: [{"year": "all", "subcategory": "rich", "stratum": "North", "G_W": 3}]}
    )
    before = totals(first)
    for name, route in (("archive.zip", "archive/"), ("template.xlsx", "template/")):
        imported(None, name, fetched(first, route))
        newest = Submission.objects.latest("pk")
        assert (newest.settings.automatic_rows, newest.entries.count()) == (True, first.entries.count()), name
        assert totals(newest) == pytest.approx(before)
