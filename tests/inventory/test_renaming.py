"""Renaming a stratum, a land type or a herd everywhere."""

import pytest
from django.urls import reverse

from inventory.history.reverting import revert
from inventory.results import load_category_totals
from tests.support.described_country import FOREST, area, described_country, uid_on_page
from tests.support.grid import form, save
from tests.support.inventory import administrator, client_of, run_jobs
from worksheets.marks import Basis

MORE = {
    "land-matrix": [
        area("North", "CL:rich", "CL:rich", 700),
        area("South", "FL:plantation", "FL:plantation", 900),
        area("South", "FL:rich", "FL:plantation", 50),
        area("South", "FL:rich", "GL", 20),
    ],
    "strata": [{"year": "all", "stratum": "North", "soil": "sandy"}],
    "land-types": [
        {"year": "all", "land": "FL", "subcategory": "rich", "B_W": 250},
        {"year": "all", "land": "FL", "subcategory": "rich", "stratum": "North", "G_W": 2},
        {"year": "all", "land": "CL", "subcategory": "rich", "SOC": 70},
    ],
    FOREST: [{"year": "all", "subcategory": "rich", "stratum": "North", "H": 1000}],
    "3B2b-biomass": [
        {"year": "all", "from": "FL", "from_subcategory": "rich", "stratum": "North", "B_after": 2}
    ],
    "3B3b-dom": [{"year": 2020, "from": "FL", "pool": "litter", "subcategory": "rich", "A": 5}],
    "3C1a-burning": [{"year": 2020, "fire": "wildfire", "subcategory": "rich", "stratum": "North", "A": 9}],
    "3A-ch4": [{"year": "all", "species": "buffalo", "subcategory": "stall-fed", "N": 10}],
    "3A2-n2o": [
        {"year": "all", "species": "dairy-cows", "subcategory": "stall-fed", "system": "dry-lot", "MS": 1}
    ],
    "direct": [
        {"year": 2020, "category": "3.A.2.a.i", "gas": "N2O", "subcategory": "stall-fed", "value": 0.001}
    ],
}
STRATUM = {"kind": "stratum", "name": "North"}
TYPE = {"kind": "land-type", "land": "FL", "name": "rich"}
HERD = {"kind": "herd", "species": "dairy-cows", "name": "stall-fed"}


@pytest.fixture
def country(db):
    return described_country(MORE)


def renamed(submission, status=200, **body):
    url = reverse("api-rename", args=[submission.pk])
    answer = client_of(administrator()).post(url, body, format="json")
    assert answer.status_code == status, answer.content
    run_jobs(submission)
    return answer.json()


def totals(submission):
    return {tuple(line): value.plain for *line, value in load_category_totals(submission).lines()}


def stored(submission):
    return {entry.uid: (entry.worksheet, entry.keys, entry.cells) for entry in submission.entries.all()}


@pytest.mark.parametrize(
    ("subject", "rows", "left"),
    [
        (
            STRATUM,
            {"land-matrix": 4, "strata": 1, "land-types": 1, FOREST: 1, "3B2b-biomass": 1, "3C1a-burning": 1},
            [],
        ),
        (
            TYPE,
            {
                "land-matrix": 6,
                "land-types": 2,
                FOREST: 1,
                "3B2b-biomass": 1,
                "3B3b-dom": 1,
                "3C1a-burning": 1,
            },
            ["land-matrix", "land-types"],  # the cropland of that name
        ),
        (HERD, {"3A-ch4": 1, "3A2-n2o": 1, "direct": 1}, ["3A-ch4"]),  # the buffalo
        (TYPE | {"name": "plantation"}, {"land-matrix": 2, "land-types": 1}, []),  # it stays planted
    ],
)
def test_it_is_one_change_that_alters_no_total_and_can_be_reverted(country, subject, rows, left):
    before, entries, version = totals(country), stored(country), country.version
    answer = renamed(country, **subject, to=" New  name ")
    assert (answer["rows"], answer["version"]) == (rows, version + 1)
    assert (
        sorted(name for name, keys, _ in stored(country).values() if subject["name"] in keys.values()) == left
    )
    assert totals(country) == pytest.approx(before)
    revert(administrator(), country, version + 1)
    assert stored(country) == entries


def test_nothing_is_merged_and_an_unknown_name_is_refused(country):
    assert "already in use" in str(renamed(country, 400, **STRATUM, to="South"))
    assert "already in use" in str(renamed(country, 400, **TYPE, to="plantation"))
    assert "No row has the name" in str(renamed(country, 400, **TYPE | {"land": "GL"}, to="poor"))
    assert "needs land" in str(renamed(country, 400, kind="land-type", name="rich", to="poor"))
    assert country.version == 1


def test_threads_follow_also_on_rows_that_have_no_entry(client, country):
    client.force_login(administrator())
    api, url = client_of(administrator()), reverse("api-comments", args=[country.pk])
    for label in ("rich · North", "rich · South"):
        place = {"worksheet": FOREST, "row": uid_on_page(client, country, FOREST, label)}
        api.post(url, place | {"column": "G_W", "year": "2021", "text": "Source?"}, format="json")

    def seen():
        cells = form(client, country, FOREST).cells
        subjects = [thread["subject"].split(" · ")[1] for thread in api.get(url).json()["results"]]
        return sorted(row for (row, _column, _slot), cell in cells.items() if "commented" in cell), subjects

    version = renamed(country, **TYPE, to="dense")["version"]
    assert seen() == (["dense · North", "dense · South"], ["dense", "dense"])
    revert(administrator(), country, version)
    run_jobs(country)
    assert seen() == (["rich · North", "rich · South"], ["rich", "rich"])


def test_a_filled_gap_goes_on_knowing_the_series_that_it_followed(db):
    cows = {"species": "dairy-cows", "subcategory": "stall-fed"}
    basis = Basis(0, {2020: 1000, 2021: 1000}, cows, "N").text
    filled = {"year": 2021, "species": "goats", "N": 5, "filled_N": "surrogate", "filled_N_basis": basis}
    country = described_country({"3A-ch4": [filled]})
    renamed(country, **HERD, to="zero-grazed")
    cells = country.entries.get(keys__species="goats").cells
    assert Basis.parse(cells["filled_N_basis"]["2021"]).source_keys == cows | {"subcategory": "zero-grazed"}


def test_the_row_dialog_renames_a_stratum_that_has_no_entry_along_with_its_other_fields(client, country):
    client.force_login(administrator())
    change = {"op": "change", "row": uid_on_page(client, country, "strata", "South"), "everywhere": True}
    refused = save(client, country, "strata", change | {"keys": {"stratum": "North"}}, status=400)
    assert refused["faults"][0]["column"] == "stratum"
    save(client, country, "strata", change | {"keys": {"stratum": "Delta"}, "details": {"soil": "volcanic"}})
    run_jobs(country)
    assert country.version == 2
    assert form(client, country, "strata").cells["Delta", "soil", "all"]["entered"] == "volcanic"
    assert "South" not in str(stored(country))
