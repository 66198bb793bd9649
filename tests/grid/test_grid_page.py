"""What the worksheet page and its detail line show. Expected figures are worked out by hand."""

import html
import json
import re

import pytest
from django.urls import reverse

from inventory.grid.cells import entry_text
from inventory.models import Submission
from tests.support.grid import detail, form, save, typed, uids
from tests.support.inventory import entered, goats, member, run_jobs, sheep, submission_with, write

MARKUP = '"><marquee onstart=alert(1)>{{ 7*7 }}'


@pytest.fixture
def flock(db):
    manure = {"year": "all", "species": "sheep", "Nex": 10, "MS": 0.5}
    return submission_with(
        {
            "3A-ch4": [
                sheep("all", EF_enteric=8, EF_manure="NE"),
                sheep(2022, N=1_234_567.891),
                goats(2022, N=1000, EF_enteric=5),
                goats(2021, N=900, EF_enteric=5),
            ],
            "3A2-n2o": [manure | {"system": "solid-storage"}, manure | {"system": "pasture"}],
            "3C3-urea": [{"year": 2022, "M": 3000}],
        }
    )


def test_a_row_that_is_confidential_in_any_year_says_so(compiler, flock):
    write(flock, "3A-ch4", goats(2021, confidential="yes"))
    write(flock, "3A-ch4", sheep(2022, confidential="no"))
    assert re.findall(
        r'(\w+) <span class="badge warning">Confidential', form(compiler, flock, "3A-ch4").html
    ) == ["Goats"]


def test_each_kind_of_cell_is_told_apart(compiler, flock):
    page = form(compiler, flock, "3A-ch4")
    assert page.shown("Sheep", "N") == ("entered", "1,234,567.891")
    assert page.cells["Sheep", "N", "2022"]["entered"] == "1234567.891"
    assert page.shown("Sheep", "EF_enteric") == ("inherited", "8")
    assert page.shown("Sheep", "CH4_enteric") == ("derived", "9.877")
    assert page.shown("Sheep", "CH4_manure") == ("derived", "NE")
    assert page.shown("Goats", "CH4_manure") == ("incomplete", "incomplete")
    assert not page.cells["Sheep", "CH4_enteric", "2022"]["editable"]
    assert page.sums["Total"][:5] == ["1,235,568", "", "9.882", "", "incomplete"]
    assert "276.68" in page.html  # 9.88154 Gg CH4 x 28

    manure = form(compiler, flock, "3A2-n2o")
    stored, grazing = manure.rows
    assert manure.shown(stored, "N") == ("linked", "1,234,568")
    assert manure.shown(stored, "Nex") == ("override", "10")
    assert manure.shown(grazing, "EF3") == ("lacking", "")
    urea = form(compiler, flock, "3C3-urea")
    assert urea.shown(urea.rows[0], "EF") == ("default", "0.2")


def test_the_series_has_all_years_and_the_chosen_columns(compiler, flock):
    page = form(compiler, flock, "3A-ch4", view="series", columns=["EF_enteric", "u_N"])
    assert {column for _row, column, _slot in page.cells} == {"EF_enteric", "u_N"}
    assert page.shown("Sheep", "EF_enteric", "all") == ("entered", "8")
    assert page.shown("Sheep", "EF_enteric", 2020) == ("inherited", "8")
    assert page.shown("Goats", "EF_enteric", 2020) == ("empty", "")


@pytest.mark.parametrize(
    ("entry", "text"),
    [(0.0, "0"), (0.0075, "0.0075"), (1500.0, "1,500"), (-12.3456789, "−12.3457"), (2e-9, "2.00e−09")],
)
def test_entries_are_grouped_and_get_no_extra_zeros(entry, text):
    assert entry_text(entry) == text


def test_figures_are_marked_stale_until_the_worker_has_run(compiler, flock):
    write(flock, "3A-ch4", sheep(2022, N=2_000_000))
    assert form(compiler, flock, "3A2-n2o").state["results"] == "stale"
    assert form(compiler, flock, "3C3-urea").state["results"] == "current"
    assert "Calculating" in detail(compiler, flock, "3A-ch4", uids(flock, "3A-ch4")[0], "CH4_enteric")
    run_jobs(flock)
    page = form(compiler, flock, "3A-ch4")
    assert (page.state["results"], page.shown("Sheep", "CH4_enteric")) == ("current", ("derived", "16.00"))


def test_an_idle_page_is_sent_nothing_until_something_changes(compiler, flock):
    url, known = reverse("worksheet", args=[flock.pk, "3A-ch4"]), {"X-Grid-Refresh": str(flock.version)}
    assert compiler.get(url, headers=known).status_code == 204
    write(flock, "3A-ch4", sheep(2022, N=5))
    run_jobs(flock)
    assert compiler.get(url, headers=known).status_code == 200


def test_the_detail_line_explains_formulas_links_and_defaults(compiler, flock):
    ewes = uids(flock, "3A-ch4")[0]
    assert "1234567.891 × 8 × 10⁻⁶" in detail(compiler, flock, "3A-ch4", ewes, "CH4_enteric")
    linked = detail(compiler, flock, "3A2-n2o", uids(flock, "3A2-n2o")[0], "N")
    assert f'3A-ch4/?year=2022&amp;row={ewes}&amp;column=N">3A-ch4: Sheep</a>' in linked

    tier_1 = submission_with({"3A-ch4": [sheep(2022, N=1)]}, selectors={"development": "developed"})
    default = detail(compiler, tier_1, "3A-ch4", uids(tier_1, "3A-ch4")[0], "EF_enteric")
    assert re.search(r"Default from IPCC 2006, Table 10\.10", default)


def test_a_linked_area_leads_to_the_land_matrix(compiler):
    areas = [("FL", 900), ("CL", 100)]
    matrix = [{"year": 2022, "from": "FL", "to": to, "area": area} for to, area in areas]
    cleared = [{"year": 2022, "from": "FL", "dA": "linked", "B_before": 100}]
    land = submission_with({"land-matrix": matrix, "3B2b-biomass": cleared}, first_year=2022)
    assert form(compiler, land, "3B2b-biomass").shown("Forest land", "dA") == ("linked", "100")
    said = detail(compiler, land, "3B2b-biomass", uids(land, "3B2b-biomass")[0], "dA")
    assert f'href="{reverse("worksheet", args=[land.pk, "land-areas"])}?year=2022' in said
    assert "column=annual" in said


def test_one_action_sets_a_missing_factor_to_ne_in_every_year_that_needs_it(compiler, flock):
    said = detail(compiler, flock, "3A-ch4", uids(flock, "3A-ch4")[1], "CH4_manure")
    assert "(EF_manure) is empty and no default applies" in said
    save(compiler, flock, "3A-ch4", *json.loads(html.unescape(re.search('data-operations="(.*?)"', said)[1])))
    assert [line.get("EF_manure") for line in entered(flock, "3A-ch4")[2:]] == ["NE", "NE"]


def test_land_sheets_have_sub_totals_by_initial_use(compiler):
    areas = [("GL", "a", 5), ("FL", "b", 100), ("GL", "c", 7)]
    lines = [{"year": 2022, "from": land, "subcategory": name, "A": A, "EF": 2} for land, name, A in areas]
    page = form(compiler, submission_with({"3B2b-organic": lines}), "3B2b-organic")
    assert page.rows == ["Forest land · b", "Grassland · a", "Grassland · c"]
    assert {label: sums[0] for label, sums in page.sums.items()} == {
        "Sub-total, from Forest land": "100.00",
        "Sub-total, from Grassland": "12.00",
        "Total": "112.00",
    }


def test_paging_filtering_and_opening_on_a_cell(compiler, django_assert_num_queries):
    herds = submission_with({"3A-ch4": [sheep(2022, subcategory=f"flock {n}", N=1000) for n in range(120)]})
    last = form(compiler, herds, "3A-ch4", page=3)
    assert (len(last.rows), last.sums["Total of all pages"][0]) == (20, "120,000")
    assert form(compiler, herds, "3A-ch4", q="SHEEP 117").rows == ["Sheep · flock 117"]
    opened = form(compiler, herds, "3A-ch4", q="goats", row=uids(herds, "3A-ch4")[70], column="N", year=2021)
    assert ("Sheep · flock 70", "N", "2021") in opened.cells
    assert len(form(compiler, herds, "3A-ch4", page="x", year="1", sheet="99", view="?", row="\0").rows) == 50
    for view in ("year", "series"):
        with django_assert_num_queries(7):
            form(compiler, herds, "3A-ch4", view=view)


def test_a_link_finds_the_sheet_that_has_its_row_and_column(compiler, flock):
    page = form(compiler, flock, "3A2-n2o", row=uids(flock, "3A2-n2o")[0], column="Frac_GasMS")
    assert "worksheet 3C6, sheet 1 of 2" in page.html


def test_an_automatic_worksheet_has_its_one_row_by_itself(compiler):
    assert "fills itself in" in form(compiler, submission_with(), "5-1-net").html
    submission = submission_with({"5-1-harvest": [{"year": 2022, "I": 100}]})
    page = form(compiler, submission, "5-1-net", sheet=2)
    (label,) = page.rows
    assert (page.shown(label, "N"), page.shown(label, "O")) == (("default", "0.5"), ("derived", "50.00"))
    assert 'data-command="add"' not in page.html
    save(compiler, submission, "5-1-net", typed(page.cells[label, "N", "2022"]["row"], "N", 2022, "0.4"))
    run_jobs(submission)
    assert form(compiler, submission, "5-1-net", sheet=2).shown(label, "O") == ("derived", "40.00")


def test_a_worksheet_with_history_opens_earlier_years(compiler):
    wood = submission_with({"3D1-hwp": [{"year": 2020, "product": "sawnwood", "P": 10}]})
    page = form(compiler, wood, "3D1-hwp", view="series", start=2015)
    assert {slot for _row, _column, slot in page.cells} == {"all", *map(str, range(2015, 2023))}
    save(compiler, wood, "3D1-hwp", typed(uids(wood, "3D1-hwp")[0], "P", 2018, "7"))
    earlier = form(compiler, wood, "3D1-hwp", view="series")
    assert earlier.shown(earlier.rows[0], "P", 2018) == ("entered", "7")


def test_markup_stays_text(compiler):
    line = sheep(2022, subcategory=MARKUP, note=MARKUP, factor_source=MARKUP, N=1)
    submission = submission_with(
        {"3A-ch4": [line], "3A2-n2o": [line | {"system": "dry-lot", "N": None}]}, name=MARKUP
    )
    for query in ({}, {"view": "series", "columns": "note"}, {"q": MARKUP}):
        page = form(compiler, submission, "3A-ch4", **query)
        assert "marquee" not in page.tags
        assert page.shown(f"Sheep · {MARKUP}", "note") == ("entered", MARKUP)
    for name, column in (("3A-ch4", "EF_manure"), ("3A-ch4", "note"), ("3A2-n2o", "N")):
        said = detail(compiler, submission, name, uids(submission, name)[0], column)
        assert "<marquee" not in said
        assert "&lt;marquee" in said


@pytest.mark.parametrize(
    ("role", "status"), [("viewer", "draft"), ("reviewer", "draft"), ("manager", "frozen")]
)
def test_read_only(client, flock, role, status):
    Submission.objects.filter(pk=flock.pk).update(status=status)
    client.force_login(member(role))
    page = form(client, flock, "3A-ch4")
    assert page.cells
    assert not any(cell["editable"] for cell in page.cells.values())
    assert "data-command" not in page.html
    delete = {"op": "delete", "row": uids(flock, "3A-ch4")[0], "version": flock.version}
    assert save(client, flock, "3A-ch4", delete, status=409 if status == "frozen" else 403)["faults"]
    assert len(uids(flock, "3A-ch4")) == 2


def test_another_country_sees_nothing(client, flock):
    client.force_login(member("manager", "FRA"))
    page, cell, saving = (
        reverse(name, args=[flock.pk, "3A-ch4"]) for name in ("worksheet", "worksheet-cell", "worksheet-save")
    )
    query = {"row": uids(flock, "3A-ch4")[0], "column": "N", "slot": 2022}
    assert [r.status_code for r in (client.get(page), client.get(cell, query), client.post(saving))] == [
        404
    ] * 3


def test_the_decimal_marks_of_a_column_line_up(compiler):
    factors = {"a": 4.9, "b": 0.06673, "c": 1234567.25, "d": 12}
    lines = [sheep(2022, subcategory=name, EF_enteric=factor) for name, factor in factors.items()]
    page = form(compiler, submission_with({"3A-ch4": lines}), "3A-ch4")
    cells = [cell for (_row, column, _slot), cell in page.cells.items() if column == "EF_enteric"]
    assert [(cell["text"], cell.get("room"), "whole" in cell) for cell in cells] == [
        ("4.9", "4", False),
        ("0.06673", None, False),
        ("1,234,567.25", "3", False),
        ("12", "5", True),
    ]
