"""Tables on the page, in the API and on the command line."""

import csv
import html
import io
import re
import zipfile

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inventory.entries import load_rows
from inventory.models import Job
from inventory.submissions import copy_submission
from inventory.writing import writing
from landledger.cli import main
from reporting.tables.catalogue import TABLES, tables_of
from reporting.tables.declaration import Column, Line, Part, Table
from tests.support.inventory import administrator, member, run_jobs, submission_with

pytestmark = pytest.mark.django_db

RICE = {"year": 2020, "regime": "irrigated", "EF_c": 1.3, "SF_w": 1, "SF_p": 1}
LINES = {
    "3C7-rice": [
        RICE | {"subcategory": "wet", "A": 100_000, "t": 120},
        RICE | {"subcategory": "dry", "A": 50_000, "t": 100},
    ],
    "direct": [{"year": year, "category": "3.B.5.a", "gas": "CO2", "value": "NE"} for year in (2020, 2021)],
}
BOX = {"worksheet": "documentation", "keys": {"table": "afolu-3"}, "column": "text"}


@pytest.fixture
def submission(client):
    client.force_login(member("compiler"))
    return submission_with(LINES)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "submission.toml").write_text('country = "ITA"\nfirst_year = 2020\nlast_year = 2022\n')
    for name, lines in LINES.items():
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, lines[0])
            writer.writeheader()
            writer.writerows(lines)
    return tmp_path


def page_url(submission, query=""):
    return f"/submissions/{submission.pk}/tables/afolu-3/?year=2020{query}"


def api_url(submission, query=""):
    return f"/api/v1{page_url(submission, query)}"


def save(client, submission, field, text, year=2020, **more):
    body = {**field, "year": year, "text": text, "base_version": submission.version, **more}
    response = client.post(f"/submissions/{submission.pk}/table-texts/", body, "application/json")
    run_jobs(submission)
    return response


def test_the_command_line_the_api_and_the_page_agree(client, submission, folder, capsys):
    """Two seasons of rice: (100,000 ha x 120 days + 50,000 ha x 100 days) x 1.3 kg = 22.1 Gg."""
    assert main(["report", str(folder), "--year", "2020", "--csv"]) == 0
    printed = capsys.readouterr().out
    assert client.get(api_url(submission, "&format=csv")).text == "\ufeff" + printed
    assert client.get(page_url(submission, "&format=csv")).text == "\ufeff" + printed
    answer = client.get(api_url(submission)).json()
    [rice] = [row for row in answer["rows"] if row["code"] == "3.C.7"]
    assert (rice["values"]["CH4"], answer["current"]) == (pytest.approx(22.1), True)
    assert f"3.C.7,Rice cultivation,,{rice['values']['CH4']}," in printed
    row = re.search(r'data-code="3.C.7".*?</tr>', client.get(page_url(submission)).text)[0]
    link = re.search(r'href="(\?[^"]+)">22.10<', row)[1]
    behind = client.get(page_url(submission).partition("?")[0] + html.unescape(link)).text
    for entry, gigagrams in zip(load_rows(submission, "3C7-rice"), ("15.60", "6.50"), strict=True):
        assert re.search(
            rf"3C7-rice/\?view=year&amp;year=2020&amp;row={entry.uid}(?s:(?!</tr>).)*{gigagrams}", behind
        )


def test_a_page_costs_the_same_queries_whatever_its_size_and_calculates_nothing(client, submission):
    many = [RICE | {"subcategory": f"field {at}", "A": 1, "t": 1} for at in range(60)]
    larger = submission_with(LINES | {"3C7-rice": many, "3C3-urea": [{"year": 2020, "M": 5}]})
    counts = []
    for each in (submission, larger):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(page_url(each)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 10
    assert not Job.objects.exists()


def test_a_table_that_was_open_shows_the_next_edit(client, submission):
    assert "1,234.00" not in client.get(page_url(submission)).text
    with writing(administrator(), submission, "api") as edit:
        # 1,234,000 t of urea x 3/11 t C/t x 44/12 = 1,234 Gg CO2
        edit.upsert("3C3-urea", [{"year": 2020, "M": 1_234_000, "EF": 3 / 11}])
    assert "1,234.00" not in client.get(page_url(submission)).text
    run_jobs(submission)
    assert "1,234.00" in client.get(page_url(submission)).text


def test_stale_figures_say_so_and_are_no_download(client, submission):
    with writing(administrator(), submission, "api") as edit:
        edit.upsert("3C3-urea", [{"year": 2020, "M": 5}])
    assert "report-sheet outdated" in client.get(page_url(submission)).text
    assert client.get(api_url(submission)).json()["current"] is False
    assert client.get(api_url(submission, "&format=xlsx&wait=0")).status_code == 409


def test_bad_requests_name_their_fault(client, submission):
    assert "2020-2022" in client.get(api_url(submission, "0")).json()["detail"]
    assert client.get(page_url(submission, "x")).status_code == 400
    assert client.get(page_url(submission, "&cell=0.999.0")).status_code == 404
    assert "afolu-3" in client.get(f"/api/v1/submissions/{submission.pk}/tables/afolu3/").json()["detail"]
    foreign = submission_with(country="KEN")
    assert [client.get(url(foreign)).status_code for url in (page_url, api_url)] == [404, 404]
    for body in (
        {"format": "xyz"},
        {"format": "afolu", "year": 1980},
        {"format": "afolu", "previous": foreign.pk},
    ):
        response = client.post(f"/api/v1/submissions/{submission.pk}/exports/", body, "application/json")
        assert (response.status_code, response.json()["faults"][0]["column"]) == (400, list(body)[-1])


def test_a_documentation_box_is_logged_copied_and_may_differ_in_one_year(client, submission):
    def boxes(of):
        url = f"/api/v1/submissions/{of.pk}/tables/afolu-3/?year="
        return [client.get(f"{url}{year}").json()["documentation"] for year in (2020, 2021)]

    save(client, submission, BOX, "See chapter 5.", dated=False)
    save(client, submission, BOX, "A drought year.", year=2021, dated=True)
    assert list(submission.changes.first().counts) == ["documentation"]
    copy = copy_submission(administrator(), submission, "Next")
    run_jobs(copy)
    assert boxes(copy) == ["See chapter 5.", "A drought year."]
    assert save(client, submission, BOX, "Late", dated=False, base_version=1).status_code == 409
    save(client, submission, BOX, "Both", year=2021, dated=False)
    assert boxes(submission) == ["Both", "Both"]
    client.force_login(member("viewer"))
    assert save(client, submission, BOX, "No", dated=False).status_code == 403
    assert "<textarea" not in client.get(page_url(submission)).text


def test_an_explanation_goes_to_its_row_and_adds_no_year(client, submission):
    assert "3.B.5.a" in client.get(page_url(submission, "&explain")).text
    [row] = load_rows(submission, "direct")
    field = {"worksheet": "direct", "keys": row.keys, "column": "note"}
    assert save(client, submission, field, "No survey yet.").status_code == 200
    [row] = load_rows(submission, "direct")
    assert (row.slots, row.cells["note"]) == (
        ["2020", "2021"],
        dict.fromkeys(("2020", "2021"), "No survey yet."),
    )
    assert save(client, submission, field | {"column": "value"}, "5").status_code == 400


def test_a_comparison_takes_any_other_submission_and_its_reasons_are_edited(client, submission, monkeypatch):
    def parts(context):
        before = context.previous.facts.under("3.C.7").sum() if context.previous else None
        cells = {"previous": before, "methods": context.reason("3.C.7", "CH4", "methods")}
        return [
            Part([Column(key, key) for key in cells], [Line("3.C.7", "Rice", context.nothing, cells=cells)])
        ]

    def cells(of, query=""):
        answer = client.get(f"/api/v1/submissions/{of.pk}/tables/changes/?year=2020{query}").json()
        return list(answer["rows"][0]["values"].values())

    monkeypatch.setitem(TABLES, "changes", Table("changes", "Changes", "Rice", parts, compares=True))
    other = submission_with({"direct": [{"year": 2020, "category": "3.C.7", "gas": "CH4", "value": 7}]})
    latest = copy_submission(administrator(), submission, "Next")
    field = {"worksheet": "recalculation-reasons", "keys": {"category": "3.C.7", "gas": "CH4"}}
    save(client, latest, field | {"column": "methods"}, "Tier 2 <now>")
    assert cells(submission) == [None, None]
    assert cells(latest) == [pytest.approx(22.1), "Tier 2 <now>"]
    assert cells(latest, f"&previous={other.pk}")[0] == 7
    assert "Tier 2 &lt;now&gt;</textarea>" in client.get(f"/submissions/{latest.pk}/tables/changes/").text


def test_all_years_are_exported_by_a_job(client, submission):
    url = f"/api/v1/submissions/{submission.pk}/exports/"
    job = client.post(url, {"format": "afolu"}, "application/json").json()
    run_jobs()
    archive = zipfile.ZipFile(io.BytesIO(client.get(client.get(job["url"]).json()["download"]).content))
    assert archive.namelist() == [f"ITA-afolu-{year}.xlsx" for year in (2020, 2021, 2022)]
    workbook = openpyxl.load_workbook(archive.open("ITA-afolu-2020.xlsx"), read_only=True)
    assert len(workbook.sheetnames) == 1 + len(tables_of("afolu"))
    assert [row[3] for row in workbook["Table 3"].values if row[0] == "3.C.7"] == [pytest.approx(22.1)]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["afolu3"], 'Did you mean "afolu-3"'),
        (["afolu"], "Add -o FILE.xlsx"),
        (["--year", "1999"], "It has 2020-2022"),
        (["-o", "out.pdf"], "FILE.xlsx or FILE.zip"),
        (["afolu-3", "-o", "missing/out.xlsx"], "could not be written"),
    ],
)
def test_the_command_refuses_with_a_reason(folder, capsys, monkeypatch, arguments, said):
    monkeypatch.chdir(folder)
    assert main(["report", str(folder), *arguments]) == 1
    assert said in capsys.readouterr().err


def test_the_command_writes_a_workbook(folder):
    assert main(["report", str(folder), "--year", "2021", "-o", str(folder / "out.xlsx")]) == 0
    page = openpyxl.load_workbook(folder / "out.xlsx").active
    assert [row[2] for row in page.values if row[0] == "3.B.5.a"] == ["NE"]
