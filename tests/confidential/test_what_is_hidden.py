"""Which figures are confidential, and what the team is told before it publishes."""

import pytest
from django.urls import reverse

from inventory.models import FrozenPart
from inventory.submissions import copy_submission
from reporting.stored.frozen_record import frozen_tables, table_part
from reporting.tables.building import build
from reporting.tables.built import SECRET
from reporting.tables.catalogue import TABLES
from reporting.tables.confidential import without_amounts
from reporting.tables.lone_rows import subtraction_warning
from review.freezing.status import move
from tests.support.inventory import administrator, goats, run_jobs, sheep, submission_with, write
from worksheets.calculation import calculate, dataset_of

MARK = {"confidential": "yes"}
#: 100,000 head emit 0.5 Gg CH4, which is 14 Gg CO2e.
FACTORS = {"EF_enteric": 5, "EF_manure": 0}


def inventory(lines):
    return calculate(dataset_of(lines, first_year=2020, last_year=2020, gwp="AR5"))


def herds(*lines, **others):
    return inventory({"3A-ch4": [FACTORS | line for line in lines], **others})


def cells(table, code, keys, latest, previous=None):
    """Of the first line with that code that has any."""
    grid, lines = build(TABLES[table], latest, previous).sheet().parts[0]
    places = [[column.key for column in grid.columns].index(key) for key in keys.split()]
    found = ([line.cells[at] for at in places] for line in lines if line.stub.code == code)
    return next(own for own in found if any(own))


@pytest.mark.parametrize(
    ("sheep_now", "expected"),
    [(1e6, [154, 168, "C", "C"]), (1.1e6, [154, 182, 28, 100 * 28 / 154])],
)
def test_a_difference_is_hidden_where_only_confidential_rows_changed(sheep_now, expected):
    before, now = herds(sheep(N=1e6), goats(N=1e5)), herds(sheep(N=sheep_now), goats(N=2e5, **MARK))
    found = cells("afolu-8a", "3.A.1", "previous latest difference percent", now, before)
    assert found == pytest.approx(expected)


def test_a_cause_of_a_difference_is_hidden_where_confidential_rows_alone_give_it():
    before = herds(sheep(N=1e6), goats(N=1e5))
    now = herds(sheep(N=1e6, EF_enteric=6), goats(N=2e5, **MARK))
    assert cells("attribution", "3.A.1", "activity factors", now, before) == pytest.approx(["C", 28])


@pytest.mark.parametrize(
    "now",
    [
        {"3A-ch4": [FACTORS | sheep(N=1e6), FACTORS | goats(N=2e5, subcategory="Renamed", **MARK)]},
        {
            "3A-ch4": [FACTORS | sheep(N=1e6)],
            "direct": [{"year": 2020, "category": "3.A.1.d", "gas": "CH4", "value": 1, **MARK}],
        },
    ],
    ids=["renamed", "moved"],
)
def test_a_row_is_followed_to_another_name_or_worksheet(now):
    before = herds(sheep(N=1e6), goats(N=1e5, EF_manure="NO"))
    assert cells("afolu-8a", "3.A.1", "latest difference", inventory(now), before) == pytest.approx(
        [168, "C"]
    )


def test_a_mark_reaches_the_rows_that_the_other_submission_links_to_the_row():
    manure = [goats(system="dry-lot", Nex=10, MS=1, EF3=0.02)]
    before, now = herds(goats(N=1e5), **{"3A2-n2o": manure}), herds(goats(N=1e5, **MARK))
    grid, lines = build(TABLES["afolu-8a"], now, before).sheet().parts[0]
    assert [column.key for column in grid.columns[:2]] == ["gas", "previous"]
    assert [n.cells[1] for n in lines if (n.stub.code, n.cells[0]) == ("3.A.2", "N2O")] == ["C"]


def test_nitrogen_on_pasture_from_a_confidential_herd_is_confidential():
    linked = {
        "3A2-n2o": [goats(system="pasture", Nex=10, MS=1)],
        "3C4-grazing": [{"year": 2020, "animals": "so", "F_PRP": "linked", "EF3_PRP": 0.01}],
    }
    assert herds(goats(N=1e5, **MARK), **linked).results["3C4-grazing"].confidential.tolist() == [True]


def clearing(**mark):
    cells = [("FL", "FL", 7000, {}), ("CL", "CL", 6000, {}), ("FL", "CL", 2000, mark)]
    return inventory(
        {"land-matrix": [{"year": 2020, "from": a, "to": b, "area": n, **m} for a, b, n, m in cells]}
    )


def test_the_net_change_of_the_matrix_is_hidden_where_confidential_cells_alone_make_it():
    assert cells("crt-4.1", "net-change", "FL CL", clearing()) == [-2, 2]
    assert cells("crt-4.1", "net-change", "FL CL", clearing(**MARK)) == ["C", "C"]


def warning(table, latest, previous=None):
    return subtraction_warning([build(TABLES[table], latest, previous)], 2020)


def test_a_lone_confidential_row_is_named_until_a_second_one_is_marked():
    lone, horses = [sheep(N=1e6), goats(N=1e5, **MARK)], {"year": 2020, "species": "horses", "N": 3e4}
    assert "3.A.1.d Goats." in warning("afolu-3", herds(*lone, horses))
    assert warning("afolu-3", herds(*lone, horses | MARK)) == ""
    assert warning("afolu-3", herds(*lone, goats(N=3e4, subcategory="Dairy", **MARK))) == ""
    assert warning("afolu-3", herds(goats(N=1e5, **MARK))) == ""
    lime = {"3C2-liming": [{"year": 2020, "M_limestone": 3000, **MARK}]}
    assert "3.C.2 Liming" in warning("afolu-10-summary", herds(*lone, **lime))
    assert "Forest land" in warning("crt-4.1", clearing(**MARK))
    assert "4.A Enteric" in warning("crf-8a", herds(*lone), herds(sheep(N=1e6), goats(N=2e5)))


@pytest.mark.parametrize("table", ["uncertainty", "key-categories"])
def test_the_only_hidden_category_is_named_where_totals_or_shares_give_it_away(table):
    urea = {"3C3-urea": [{"year": 2020, "M": 5000, **MARK}]}
    assert "3.H Urea application." in warning(table, herds(sheep(N=1e6), **urea))
    lime = {"3C2-liming": [{"year": 2020, "M_limestone": 3000, **MARK}]}
    assert warning(table, herds(sheep(N=1e6), **urea, **lime)) == ""
    assert warning(table, inventory(urea)) == ""


def test_amounts_are_taken_out_of_a_reason_and_years_stay():
    text = "In 2021 by +1,234.50 Gg CO2e, in 2020 by \u22120.0123 kt and in 1990 by 12 345,6 Gg."
    assert without_amounts(text) == "In 2021 by C Gg CO2e, in 2020 by C kt and in 1990 by C Gg."


@pytest.fixture
def signed_in(db, client):
    client.force_login(administrator())
    return client


def flocks(**mark):
    lines = [sheep(N=1e6, **FACTORS), goats(N=1e5, **FACTORS, **mark)]
    return submission_with({"3A-ch4": lines}, last_year=2021)


def test_each_download_says_whether_it_is_fit_to_publish(signed_in):
    first = flocks()
    second = copy_submission(administrator(), first, "Second")

    def page(address):
        return signed_in.get(f"/submissions/{second.pk}/{address}").text

    assert ">Fit to publish<" in page("tables/afolu-3/")
    assert (page("tables/").count(">Fit to publish<"), page("tables/").count(">Not fit to publish<")) == (
        1,
        1,
    )
    assert page("imports/").count(">Not fit to publish<") == 2
    assert all(">Not fit to publish<" in page(address) for address in ("comparison/", "checks/"))
    write(second, "3A-ch4", goats(**MARK))
    run_jobs(second)
    assert ">Check before publishing<" in page("tables/afolu-3/")
    assert "subtraction" not in page("tables/afolu-3/?year=2020&format=csv")
    export = signed_in.post(reverse("table-exports", args=[second.pk]), {"format": "afolu", "year": 2020})
    run_jobs()
    assert "3.A.1.d Goats (Table 3)" in signed_in.get(export.url).text


def test_the_export_starts_from_the_latest_year_with_figures(signed_in):
    for address in ("tables/", "tables/afolu-3/", "uncertainty/", "uncertainty/key-categories/"):
        assert "<option selected>2020<" in signed_in.get(f"/submissions/{flocks().pk}/{address}").text


def test_key_categories_are_marked_on_the_page_and_hidden_in_the_api(signed_in):
    urea = [{"year": 2020, "M": 60_000, **MARK}]
    lines = {
        "3A-ch4": [sheep(N=1e6, **FACTORS)],
        "3C3-urea": urea,
        "3C2-liming": [{"year": 2020, "M_limestone": 3000}],
    }
    submission = submission_with(lines, last_year=2020)
    page = signed_in.get(reverse("uncertainty-keys", args=[submission.pk])).text
    assert '<span class="no-print">44.00</span> <abbr' in page
    rows = signed_in.get(f"/api/v1/submissions/{submission.pk}/key-categories/").json()["results"]
    found = [(row["estimate"], row["share"] is None, row["cumulative"] is None) for row in rows]
    assert found == [(140, False, False), ("C", True, True), (pytest.approx(1.32), False, True)]


def test_a_table_that_was_frozen_with_a_leak_stays_as_it_is_and_says_so(signed_in):
    second = copy_submission(administrator(), flocks(), "Second")
    write(second, "3A-ch4", goats(N=2e5, **MARK))
    run_jobs(second)
    move(administrator(), second, "frozen")
    address = f"/submissions/{second.pk}/tables/%s/?year=2020"
    # As 0.1.0 stored them: without `revealed`, and with the column `previous` in full.
    for name, table in frozen_tables(second, ["afolu-3", "afolu-8a"]).items():
        table.revealed = None
        if name == "afolu-8a":
            table.grids[0].flags = table.grids[0].flags.copy()
            table.grids[0].flags[:, :, 1] &= 0xFFFF ^ SECRET
        part, content = table_part(table)
        FrozenPart.objects.filter(submission=second, name=part).update(content=content)
    assert "Table 8(a) may show confidential figures" in signed_in.get(address % "afolu-8a").text
    assert "3.A.1.d,Goats,CH4,14,C" in signed_in.get(address % "afolu-8a" + "&format=csv").text
    for sound in ("afolu-3", "crf-8a"):
        page = signed_in.get(address % sound).text
        assert "may show confidential" not in page
        assert "One subtraction" in page
