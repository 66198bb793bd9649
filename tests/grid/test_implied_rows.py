"""Rows that other data imply, on the worksheet page."""

import re

import pytest
from django.urls import reverse

from inventory.history.undoing import undo
from inventory.implied import ImpliedRows
from inventory.results import load_category_totals, load_result
from inventory.writing import writing
from tests.support.described_country import FOREST, area, described_country, type_on, uid_on_page
from tests.support.grid import detail, form, save, typed, uids
from tests.support.inventory import administrator, client_of, entered, member, run_jobs, write
from worksheets.catalogue import WORKSHEETS
from worksheets.listings import csv_text, totals_listing

NORTH, SOUTH = "rich · North", "rich · South"


@pytest.fixture
def country(db):
    return described_country()


def totals(submission):
    return csv_text(*totals_listing(load_category_totals(submission)))


def link_in(markup, name):
    return re.search(rf'<a href="([^"]+)">{name}</a>', markup)[1].replace("&amp;", "&")


def remove_south(submission):
    with writing(administrator(), submission, "api") as edit:
        for entry in submission.entries.filter(worksheet="land-matrix", keys__stratum="South"):
            edit.delete_row("land-matrix", entry.uid)
    run_jobs(submission)


def test_an_implied_row_is_listed_says_why_and_stores_only_what_is_typed(compiler, country):
    page = form(compiler, country, FOREST)
    assert page.rows == [NORTH, SOUTH]
    assert page.shown(SOUTH, "A", 2021) == ("linked", "10,000")
    uid = type_on(compiler, country, FOREST, SOUTH, "G_W", "4", 2021)
    assert "The land matrix has this land." in detail(compiler, country, FOREST, uid, "R", 2021)
    assert [(entry.uid, entry.cells) for entry in country.entries.filter(worksheet=FOREST)] == [
        (uid, {"G_W": {"2021": 4}})
    ]
    page = form(compiler, country, FOREST)
    assert page.rows == [NORTH, SOUTH]
    assert (page.shown(SOUTH, "A", 2021), page.shown(SOUTH, "G_W", 2021)) == (
        ("linked", "10,000"),
        ("entered", "4"),
    )

    save(compiler, country, FOREST, typed(uid, "G_W", 2021, "", was="4"))
    assert uids(country, FOREST) == []
    undo(administrator(), country, country.version + 1, redo=False)
    assert uids(country, FOREST) == [uid]


def test_a_note_on_every_implied_row_changes_no_total(compiler, country):
    before, count = totals(country), 0
    for name in (name for name, worksheet in WORKSHEETS.items() if not worksheet.automatic):
        if rows := ImpliedRows(country, name).rows:
            notes = (typed(row.uid, "note", 2021, "Seen", spread=True) for row in rows)
            count += len(save(compiler, country, name, *notes)["saved"])
    run_jobs(country)
    assert country.entries.filter(cells__has_key="note").count() == count > 30
    assert totals(country) == before


def test_two_people_on_one_implied_row_make_one_entry_and_meet_the_rule_for_conflicts(client, country):
    client.force_login(administrator())
    uid = uid_on_page(client, country, FOREST, NORTH)
    write(country, FOREST, {"year": 2021, "subcategory": "rich", "stratum": "North", "G_W": 3})
    client.force_login(member("compiler"))
    answer = save(client, country, FOREST, typed(uid, "G_W", 2021, "5"), typed(uid, "R", 2021, "0.3"))
    assert [cell["theirs"] for cell in answer["refused"]] == ["3"]
    assert [entry.cells for entry in country.entries.filter(worksheet=FOREST)] == [
        {"G_W": {"2021": 3}, "R": {"2021": 0.3}}
    ]


def test_a_row_added_by_hand_meanwhile_takes_what_is_typed_on_the_implied_one(compiler, country):
    uid = uid_on_page(compiler, country, FOREST, NORTH)
    keys = {"subcategory": "rich", "stratum": "North"}
    save(compiler, country, FOREST, {"op": "add", "row": "a" * 32, "keys": keys})
    save(compiler, country, FOREST, typed(uid, "G_W", 2021, "5"))
    assert uids(country, FOREST) == ["a" * 32]
    assert entered(country, FOREST)[-1]["G_W"] == 5


def test_a_paste_finds_an_implied_row_by_its_name_and_links_nothing(compiler, country):
    named = {"keys": {"subcategory": NORTH}, "name": NORTH, "unseen": True, "version": country.version}
    answer = save(compiler, country, FOREST, typed("c" * 32, "G_W", 2021, "5", **named))
    assert answer["added"] == 0
    (entry,) = country.entries.filter(worksheet=FOREST)
    assert (entry.keys, entry.cells) == ({"subcategory": "rich", "stratum": "North"}, {"G_W": {"2021": 5}})


def test_deleting_only_clears_and_its_name_cannot_be_changed(compiler, country):
    uid = type_on(compiler, country, FOREST, NORTH, "G_W", "4")
    other = uid_on_page(compiler, country, FOREST, SOUTH)
    save(compiler, country, FOREST, *({"op": "delete", "row": row, "version": 9} for row in (uid, other)))
    run_jobs(country)
    assert (uids(country, FOREST), form(compiler, country, FOREST).rows) == ([], [NORTH, SOUTH])
    change = {"op": "change", "row": uid, "keys": {"stratum": "East"}}
    assert "follows from other data" in str(save(compiler, country, FOREST, change, status=400))


def test_what_was_typed_outlives_its_source_and_counts_for_nothing(compiler, country):
    uid = type_on(compiler, country, FOREST, SOUTH, "G_W", "4")
    assert "Counts for nothing" not in form(compiler, country, FOREST).html
    remove_south(country)
    page = form(compiler, country, FOREST)
    assert page.shown(SOUTH, "G_W", 2021) == ("inherited", "4")
    assert page.html.count("Counts for nothing") == 1
    assert "counts again if its source returns" in detail(compiler, country, FOREST, uid, "G_W", 2021)
    with_row = totals(country)
    save(compiler, country, FOREST, {"op": "delete", "row": uid, "version": country.version})
    run_jobs(country)
    assert totals(country) == with_row


def test_an_edit_that_waited_while_the_source_went_is_kept(compiler, country):
    uid = uid_on_page(compiler, country, FOREST, SOUTH)
    remove_south(country)
    keys = {"subcategory": "rich", "stratum": "South"}
    assert save(compiler, country, FOREST, typed(uid, "G_W", 2021, "4", implied=keys))["saved"]
    assert uids(country, FOREST) == [uid]


def test_a_renamed_row_and_the_implied_row_of_its_old_name_are_two_rows(compiler, country):
    uid = type_on(compiler, country, FOREST, SOUTH, "G_W", "4")
    save(compiler, country, FOREST, {"op": "change", "row": uid, "keys": {"stratum": "East"}})
    run_jobs(country)
    assert len(set(load_result(country, FOREST).uids)) == 3
    assert type_on(compiler, country, FOREST, SOUTH, "G_W", "6") != uid
    assert [line["G_W"] for line in entered(country, FOREST)] == [4, 6]


def test_a_selector_for_the_row_holds_in_years_without_a_line(compiler, country):
    write(country, FOREST, {"year": 2021, "subcategory": "rich", "stratum": "North", "G_W": 3})
    run_jobs(country)
    type_on(compiler, country, FOREST, NORTH, "origin", "planted", 2021, spread=True)
    assert country.entries.get(worksheet=FOREST).cells["origin"] == {"all": "planted"}


def test_borrowed_cells_are_told_apart_and_lead_to_where_they_are_typed(compiler, db):
    country = described_country(
        {
            "land-types": [{"year": "all", "land": "FL", "subcategory": "rich", "G_W": 7}],
            "strata": [{"year": "all", "stratum": "North", "ecological_zone": "tropical-rainforest"}],
            "3A-ch4": [
                {"year": "all", "species": "dairy-cows", "EF_enteric": 70},
                {"year": "all", "species": "sheep", "territory": "Hills", "N": 200},
            ],
            "3A2-n2o": [{"year": "all", "species": "sheep", "system": "solid-storage", "MS": 0.25}],
        }
    )

    def explained(worksheet, label, column):
        uid = uid_on_page(compiler, country, worksheet, label)
        return detail(compiler, country, worksheet, uid, column, 2021)

    assert form(compiler, country, FOREST).shown(NORTH, "G_W", 2021) == ("borrowed", "7")
    text = explained(FOREST, NORTH, "G_W")
    assert "From the land type" in text
    assert f"row={uids(country, 'land-types')[0]}&column=G_W" in link_in(text, "Forest land · rich")
    text = explained(FOREST, NORTH, "ecological_zone")
    assert "Chosen for the stratum" in text
    assert uids(country, "strata")[0] in link_in(text, "North")
    text = explained("3A-ch4", "Dairy cows · stall-fed", "EF_enteric")
    assert "Inherited from" in text
    assert uids(country, "3A-ch4")[2] in link_in(text, "Dairy cows")
    assert "They leave 300 head" in explained("3A-ch4", "Sheep", "N")
    grazed = next(row for row in form(compiler, country, "3A2-n2o").rows if re.match("Pasture.*Sheep$", row))
    assert form(compiler, country, "3A2-n2o").shown(grazed, "MS", 2021)[0] == "derived"
    assert "the share that other rows leave" in explained("3A2-n2o", grazed, "MS")


def test_a_comment_on_an_implied_row_stays_with_it_when_a_program_enters_a_figure(compiler, country):
    api, uid = client_of(administrator()), uid_on_page(compiler, country, FOREST, NORTH)
    comment = {"worksheet": FOREST, "row": uid, "column": "G_W", "year": "2021", "text": "Too high?"}
    answer = api.post(reverse("api-comments", args=[country.pk]), comment, format="json")
    assert answer.json()["subject"] == f"{FOREST} · {NORTH} · G_W · 2021"
    write(country, FOREST, {"year": 2021, "subcategory": "rich", "stratum": "North", "G_W": 3})
    run_jobs(country)
    assert "commented" in form(compiler, country, FOREST).cells[NORTH, "G_W", "2021"]


def test_gaps_are_filled_on_an_implied_row(compiler, db):
    country = described_country({"land-matrix": [area("North", "FL:rich", "CL", 9, 2022)]}, last_year=2022)
    type_on(compiler, country, FOREST, NORTH, "G_W", "2", 2020)
    uid = type_on(compiler, country, FOREST, NORTH, "G_W", "4", 2022)
    body = {"uid": uid, "column": "G_W", "method": "interpolation"}
    client_of(administrator()).post(reverse("api-fill", args=[country.pk, FOREST]), body, format="json")
    assert country.entries.get(worksheet=FOREST).cells["G_W"]["2021"] == 3


def test_the_list_of_worksheets_counts_implied_rows(compiler, country):
    type_on(compiler, country, FOREST, NORTH, "G_W", "4")
    groups = compiler.get(reverse("worksheets", args=[country.pk])).context["groups"]
    counts = {one.worksheet.id: (one.rows, one.implied) for _title, listed in groups for one in listed}
    assert (counts[FOREST], counts["3A-ch4"]) == ((2, 1), (2, 0))


def test_the_dialog_folds_a_territory_away_until_one_is_used(compiler, country):
    def folded():
        fields = compiler.get(reverse("worksheet", args=[country.pk, "3B2b-biomass"])).context["row_fields"]
        return [field.column.key for field in fields["keys"] if field.folded]

    assert folded() == ["territory"]
    write(country, "3B2b-biomass", {"year": 2021, "from": "GL", "territory": "Hills", "dA": 5})
    assert folded() == []
