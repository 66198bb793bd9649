"""Confidential rows get figures that can be recognised, and all that is published is searched for them."""

import html
import io
import json
import re
import zipfile

import numpy as np
import pytest
from django.urls import reverse

from inventory.submissions import copy_submission
from inventory.writing import writing
from landledger.cli import main
from reporting.comparison.comparing import Comparison
from reporting.renderers.csv import as_csv
from reporting.renderers.html import Links, as_html
from reporting.renderers.json import as_json
from reporting.renderers.text import as_text
from reporting.renderers.xlsx import as_xlsx
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.tables.context import Source
from review.comparison.drafting import drafts
from tests.support.farm import farm
from tests.support.imports import fetched
from tests.support.inventory import administrator, client_of, run_jobs, submission_with
from tests.support.land_tables import everything
from worksheets.calculation import calculate, dataset_of
from worksheets.confidential import with_marks

SETTINGS = {"first_year": 2020, "last_year": 2021, "base_year": 2020, "gwp": "AR5"}
CH4, N2O, CO2_PER_C, N2O_PER_N = 28, 265, 44 / 12, 44 / 28
#: Per row: its worksheet, its other cells, the column of its figure, that figure in the previous submission,
#: and what one unit of it gives in the tables, apart from powers of 1,000.
ROWS = {
    "livestock": (
        *("3A-ch4", {"species": "goats", "EF_enteric": 7, "EF_manure": 0.3}, "N", 73_914_827),
        [7, 7 * CH4, 0.3, 0.3 * CH4, 7.3, 7.3 * CH4],
    ),
    "land": (
        *("3B2a-organic", {"subcategory": "Estate", "EF": 9}, "A", 4_826_351.7),
        [9, 9 * CO2_PER_C],
    ),
    "matrix": ("land-matrix", {"from": "FL", "to": "SL"}, "area", 3_591_748.3, []),
    "rice": ("3C7-rice", {"regime": "rainfed", "EF_season": 130}, "A", 6_182_937.4, [130, 130 * CH4]),
    "fertiliser": (
        *("3C4-inputs", {"input": "sewage-sludge", "EF": 0.02}, "F", 928_471_635.2),
        [0.02 * N2O_PER_N, 0.02 * N2O_PER_N * N2O],
    ),
    "urea": ("3C3-urea", {}, "M", 8_357_192.6, [0.2, 0.2 * CO2_PER_C]),
    "direct": ("direct", {"category": "3.C.2", "gas": "CO2"}, "value", 2_748.1593, []),
    "industry": ("direct", {"category": "2.B", "gas": "N2O"}, "value", 51.739284, [N2O]),
}
#: Each figure is multiplied by these, by submission and year.
GROWTH = {"previous": {2020: 1, 2021: 1.0731}, "latest": {2020: 1.2917, 2021: 1.4383}}
PUBLIC = {
    "3A-ch4": [{"species": "sheep", "N": 9e6, "EF_enteric": 5, "EF_manure": 0.2}],
    "3B2a-organic": [{"subcategory": "Commons", "A": 2e5, "EF": 5}],
    "land-matrix": [
        {"from": "FL", "to": "FL", "area": 5e7},
        {"from": "SL", "to": "SL", "area": 2e6},
        {"from": "CL", "to": "CL", "area": 8e6},
    ],
    "3C4-inputs": [{"input": "synthetic", "F": 4e8, "EF": 0.01}],
    "direct": [{"category": "1.A.1", "gas": "CO2", "value": 9e4}],
}
NUMBER = re.compile(r"(?<![\w.])(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?(?!\w)")


def lines_of(side, marked):
    """The mark stands in one year only."""
    lines = {name: [{"year": "all", **line} for line in public] for name, public in PUBLIC.items()}
    for worksheet, cells, column, figure, _factors in ROWS.values():
        for year, growth in GROWTH[side].items():
            mark = {"confidential": "yes"} if marked and year == 2020 else {}
            lines.setdefault(worksheet, []).append({"year": year, **cells, column: figure * growth, **mark})
    return lines


def secrets_of(row):
    """Its figures and emissions in both submissions, and the differences, each in every unit."""
    _worksheet, _cells, _column, figure, factors = ROWS[row]
    before, after = (np.array(list(GROWTH[side].values())) for side in ("previous", "latest"))
    if row == "matrix":  # converted land adds up over the years
        before, after = np.append(before, before.sum()), np.append(after, after.sum())
    amounts = np.outer(figure * np.concatenate([before, after, after - before]), [1, *factors])
    return np.outer(amounts, 1000.0 ** np.arange(-3, 2)).ravel()


SECRETS = {row: secrets_of(row) for row in ROWS}


def found_in(text, *, grouped=True):
    """The rows of which the text holds a secret, rounded to five digits or more, and the number found."""
    found = {}
    for whole, fraction in set(NUMBER.findall(text if grouped else text.replace(",", " "))):
        printed = whole.replace(",", "") + fraction
        if len(printed.replace(".", "").strip("0")) >= 5:
            slack = max(0.5001 * 10.0 ** -len(fraction[1:]), float(printed) * 1e-12)
            found |= {
                row: printed
                for row, secrets in SECRETS.items()
                if (abs(secrets - float(printed)) <= slack).any()
            }
    return found


def text_of_workbook(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return " ".join(
        text_of_workbook(part) if name.endswith(".xlsx") else re.sub("<[^>]*>", " ", part.decode())
        for name, part in parts.items()
        if name.endswith(".xlsx") or "/worksheets/sheet" in name or "sharedStrings" in name
    )


def printed(page):
    """Members see confidential figures on a page, in an element that is not printed."""
    return re.sub("<[^>]*>", " ", re.sub(r'<span class="no-print">.*?</span>', "", page))


def leaks(latest_marked, previous_marked, tables):
    """By output, what it gives away."""
    latest, previous = (
        calculate(dataset_of(lines_of(side, marked), **SETTINGS))
        for side, marked in (("latest", latest_marked), ("previous", previous_marked))
    )
    sources, found, sheets = (Source.of(latest), Source.of(previous)), {}, []
    for table in tables:
        built = build(table, *sources)
        sheets.append(sheet := built.sheet(2021))
        page = as_html(built.sheet(2021, disclose=True), Links("", ""))
        found[table.id] = found_in(as_csv(built.sheet(2020)) + as_csv(sheet), grouped=False) | found_in(
            f"{as_text(sheet)} {json.dumps(as_json(sheet))} {printed(page)}"
        )
    found["xlsx"] = found_in(text_of_workbook(as_xlsx(sheets)))
    texts = [text for draft in drafts(Comparison(latest, previous)) for text in draft.texts.values()]
    found["draft"] = found_in(" ".join(texts))
    return {output: rows for output, rows in found.items() if rows}


COMPARING = [table for table in TABLES.values() if table.compares]


def test_without_marks_the_search_finds_every_row():
    found = leaks(False, False, TABLES.values())
    assert found["xlsx"].keys() == ROWS.keys()
    assert found["draft"].keys() == ROWS.keys() - {"matrix", "industry"}
    assert found["crt-8"].keys() >= {"livestock", "rice", "urea", "direct", "industry"}
    assert all("matrix" in found[table] for table in ("crt-4.1", "afolu-3-II-B", "land-areas"))
    assert all(found[table] for table in ("attribution", "key-categories", "uncertainty"))


def test_no_table_or_draft_gives_a_marked_row_away():
    assert leaks(True, False, TABLES.values()) == {}


@pytest.mark.parametrize("latest_marked", [True, False])
def test_a_mark_in_the_previous_submission_hides_the_row_in_comparisons(latest_marked):
    assert leaks(latest_marked, True, COMPARING) == {}


@pytest.mark.parametrize("inventory", [farm, everything])
def test_with_every_row_marked_no_table_has_a_number(inventory):
    public = inventory()
    marked = {name: with_marks(result, np.ones(len(result), bool)) for name, result in public.results.items()}
    source, shown = Source(public.settings, marked), {}
    for table in TABLES.values():
        for grid, rows in build(table, source, source).sheet().parts:
            for row in rows:
                cells = zip(grid.columns, row.cells, strict=True)
                shown |= {(table.id, c.key): cell for c, cell in cells if isinstance(cell, float) and cell}
    assert shown == {}


def stored_pair(previous_marked):
    previous = submission_with(lines_of("previous", previous_marked), name="Before", **SETTINGS)
    latest = copy_submission(administrator(), previous, "After")
    store(latest, lines_of("latest", False))
    return previous, latest


def store(submission, lines):
    with writing(administrator(), submission, "api") as edit:
        for worksheet, own in lines.items():
            edit.upsert(worksheet, own)
    run_jobs(submission)


def served(client, submission):
    """By address, what the pages and the API offer for publication."""
    pages, api = f"/submissions/{submission.pk}/", f"/api/v1/submissions/{submission.pk}/"

    def get(address):
        answer = client.get(address)
        assert answer.status_code == 200, address
        return answer

    found = {}
    for table in COMPARING:
        address = f"{pages}tables/{table.id}/?year=2021&format=csv"
        found[address] = found_in(get(address).text, grouped=table.id == "crf-8b")
    for address in (f"{api}tables/crt-8/", f"{api}key-categories/", f"{pages}trends/?scheme=afolu&scope=3.C"):
        found[address] = found_in(get(address).text)
    for address in (reverse("uncertainty-keys", args=[submission.pk]), f"{pages}tables/afolu-8a/"):
        found[address] = found_in(printed(get(address).text))
    job = client_of(administrator()).post(f"{api}exports/", {"format": "crf"}).json()
    run_jobs()
    found["export"] = found_in(text_of_workbook(get(f"/api/v1/jobs/{job['id']}/download/").content))
    return found


def drafted(client, submission):
    page = client.get(f"/submissions/{submission.pk}/comparison/reasons/").text
    texts = re.findall(r'<textarea[^>]* name="([^"]+)"[^>]*>([^<]*)', page)
    return {name: html.unescape(text) for name, text in texts}


@pytest.mark.django_db
def test_the_server_hides_rows_that_are_marked_after_their_reasons_were_confirmed(client):
    client.force_login(administrator())
    previous, latest = stored_pair(previous_marked=False)
    texts = drafted(client, latest)
    assert "livestock" in found_in(" ".join(texts.values()))
    with writing(administrator(), latest, "api") as edit:
        for name, text in texts.items():
            category, column = name.split("/")[:2]
            edit.upsert("recalculation-reasons", [{"year": 2021, "category": category, column: text}])
    run_jobs(latest)
    assert [address for address, rows in served(client, latest).items() if not rows] == []
    for submission, side in ((latest, "latest"), (previous, "previous")):
        store(submission, lines_of(side, True))
        assert {address: rows for address, rows in served(client, latest).items() if rows} == {}


@pytest.mark.django_db
def test_the_command_line_hides_a_row_that_the_previous_archive_does_not_mark(tmp_path, capsys):
    previous, latest = stored_pair(previous_marked=False)
    found = []
    for marked in (False, True):
        store(latest, lines_of("latest", marked))
        for submission in (previous, latest):
            (tmp_path / f"{submission.name}.zip").write_bytes(fetched(submission, "archive/"))
        assert main(["report", f"{tmp_path}/After.zip", "afolu-8a", f"--previous={tmp_path}/Before.zip"]) == 0
        output = capsys.readouterr()
        found.append(
            (bool(found_in(output.out)), "One subtraction" in output.err, "subtraction" in output.out)
        )
    assert found == [(True, False, False), (False, True, False)]
