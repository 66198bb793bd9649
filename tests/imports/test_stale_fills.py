"""Filled figures whose sources change, and fills whose preview is out of date."""

import re

import pytest

from inventory.entries import load_dataset
from inventory.history.reverting import revert
from inventory.writing import writing
from review.checks.running import run_checks
from tests.support.grid import detail, form, save, typed, uids
from tests.support.imports import imported
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    goats,
    run_jobs,
    sheep,
    submission_with,
    write,
)
from worksheets.calculation import calculate
from worksheets.files import read_upload
from worksheets.files.writing import zip_of

SHEET = "3A-ch4"


@pytest.fixture
def census(db, client):
    client.force_login(administrator())
    lines = [sheep(2020, N=100), sheep(2022, N=200), sheep(2023, N=300)]
    lines += [goats(year, N=count) for year, count in {2020: 10, 2021: 12, 2022: 20, 2024: 40}.items()]
    return submission_with({SHEET: lines}, last_year=2024)


def address(submission):
    return f"/api/v1/submissions/{submission.pk}/worksheets/{SHEET}/fill/"


def fill(submission, method="interpolation", query="", **body):
    body = {"uid": uids(submission, SHEET)[0], "column": "N", "method": method} | body
    return client_of(administrator()).post(address(submission) + query, body, format="json")


def listed(submission):
    return client_of(administrator()).get(address(submission)).json()["out_of_date"]


def out_of_date(submission, client):
    """What each such year would now get. The API, the grid and the checks of an archive must agree."""
    run_jobs(submission)
    figures = {int(year): new for one in listed(submission) for year, new in one["figures"].items()}
    cells = form(client, submission, SHEET, view="series").cells.values()
    assert {int(cell["slot"]) for cell in cells if "out-of-date" in cell} == figures.keys()
    archive = read_upload(zip_of(load_dataset(submission)), "archive.zip")
    findings = run_checks(calculate(archive), only=["fill-out-of-date"])
    assert {year for finding in findings for year in finding.years} == figures.keys()
    return figures


def count_in(submission, year):
    return next(line["N"] for line in entered(submission, SHEET) if line["year"] == year)


@pytest.mark.parametrize("route", ["api", "grid", "import"])
def test_a_corrected_source_outdates_the_fill_until_it_is_filled_again(census, client, route):
    fill(census)
    write(census, SHEET, sheep(2023, N=350))  # no neighbour of the gap
    assert out_of_date(census, client) == {}
    if route == "api":
        write(census, SHEET, sheep(2022, N=300))
    elif route == "grid":
        save(client, census, SHEET, typed(uids(census, SHEET)[0], "N", 2022, "300", "200"))
    else:
        imported(census, "3A-ch4.csv", "year,species,N\n2022,sheep,300\n")
    assert out_of_date(census, client) == {2021: 200}
    assert count_in(census, 2021) == 150
    assert "Fill again" in detail(client, census, SHEET, uids(census, SHEET)[0], "N", 2021)
    [finding] = run_checks(calculate(load_dataset(census)), only=["fill-out-of-date"])
    assert "N was filled with 150 (Interpolation), and its sources now give 200." in finding.message
    client_of(administrator()).post(address(census), listed(census)[0]["again"], format="json")
    assert (count_in(census, 2021), out_of_date(census, client)) == (200, {})


def test_a_source_that_is_cleared_and_brought_back(census, client):
    fill(census)
    write(census, SHEET, sheep(2020, N=None))
    assert out_of_date(census, client) == {2021: None}
    revert(administrator(), census, census.version)
    assert out_of_date(census, client) == {}


def test_an_extrapolation_keeps_the_length_of_its_trend(census, client):
    assert fill(census, "extrapolation", trend_years=2).json()["filled"] == {"2024": 400}
    write(census, SHEET, sheep(2020, N=50))
    assert out_of_date(census, client) == {}
    write(census, SHEET, sheep(2022, N=250))
    assert out_of_date(census, client) == {2024: 350}
    write(census, SHEET, sheep(2024, N=1))
    assert entered(census, SHEET)[3] == sheep(2024, N=1)


def test_a_fill_follows_the_row_that_was_its_indicator(census, client):
    flock, herd = uids(census, SHEET)
    assert fill(census, "surrogate", source_uid=herd).json()["filled"] == {"2021": 120, "2024": 400}
    with writing(administrator(), census, "api") as edit:
        edit.change_keys(SHEET, herd, {"subcategory": "renamed"})
    assert out_of_date(census, client) == {}
    revert(administrator(), census, census.version)
    write(census, SHEET, goats(2021, N=15))
    assert out_of_date(census, client) == {2021: 150}
    page = f"/submissions/{census.pk}/worksheets/{SHEET}/fill/?row={flock}&column=N&year=2021"
    proposal = client.get(page)
    assert proposal.context["result"].filled == {2021: 150}
    assert b"2021 are out of date" in proposal.content


def test_a_fill_keeps_its_pasted_series(census, client):
    fill(census, "overlap", reference={"2020": 50, "2021": 70, "2022": 100})
    write(census, SHEET, sheep(2022, N=400))
    assert out_of_date(census, client) == {2021: 70 * (2 + 4) / 2}


def test_marks_that_name_only_their_method(census, client):
    """As the first release stored them."""
    marks = [sheep(2021, N=123, filled_N="surrogate"), sheep(2024, N=400, filled_N="extrapolation")]
    write(census, SHEET, *marks)
    assert out_of_date(census, client) == {}
    write(census, SHEET, sheep(2022, N=210))
    assert out_of_date(census, client).keys() == {2021, 2024}
    write(census, SHEET, sheep(2022, N=200))
    assert out_of_date(census, client) == {}


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (sheep(2020, N=110), 409),
        (sheep(2021, N=1), 409),
        (goats(2021, N=13), 409),
        (sheep(2020, EF_enteric=7), 200),
        (None, 409),
    ],
)
def test_a_fill_is_refused_if_what_it_reads_changed_since_its_preview(census, client, change, status):
    flock, herd = uids(census, SHEET)
    version = fill(census, "surrogate", "?preview=true", source_uid=herd).json()["version"]
    with writing(administrator(), census, "api") as edit:
        edit.upsert(SHEET, [change]) if change else edit.add_years([2025])
    before = entered(census, SHEET)
    if status == 409:
        page = f"/submissions/{census.pk}/worksheets/{SHEET}/fill/?row={flock}&column=N"
        answer = client.post(
            page, {"method": "surrogate", "source": f"{herd}:N", "version": version, "apply": ""}
        )
        assert re.search(b"admin changed .* after this fill was previewed", answer.content)
        assert 2024 in answer.context["result"].filled
    assert fill(census, "surrogate", source_uid=herd, base_version=version).status_code == status
    assert (entered(census, SHEET) == before) == (status == 409)
