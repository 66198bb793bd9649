"""What a preview lists and lets the user choose, and what becomes of a replaced figure's notes."""

import pytest

from exchange.imports import jobs
from exchange.imports.models import Upload
from exchange.imports.reading import Reading
from inventory.history.reverting import revert
from inventory.models import Job
from inventory.submissions import delete_submission
from tests.support.imports import file_of, imported, refused, send
from tests.support.inventory import administrator, entered, goats, run_jobs, sheep, submission_with, write
from tests.support.templates import downloaded

pytestmark = pytest.mark.django_db
NOTED = sheep(2020, N=100, note="Census")


def ids(outcome, *places):
    cells = {(c["row"], c["year"], c["column"]): c["id"] for c in outcome["worksheets"][0]["examples"]}
    return ",".join(cells[place] for place in places)


def test_single_cells_can_be_left_out():
    filled = sheep(2021, N=2, filled_N="interpolation")
    herd = submission_with({"3A-ch4": [NOTED, filled]})
    text = "year,species,N\n2020,sheep,1\n2021,sheep,3\n2022,sheep,4\n2020,goats,5\n2020,horses,6\n"
    preview = imported(herd, "3A-ch4.csv", text, preview=True)
    places = [("Sheep", year, "N") for year in ("2020", "2021", "2022")]
    left_out = ids(preview, *places, ("Horses", "2020", "N"))
    [part] = imported(herd, "3A-ch4.csv", text, leave_out=left_out)["worksheets"]
    assert entered(herd, "3A-ch4") == [NOTED, filled, goats(N=5)]
    assert (part["cells_left_out"], sum(cell["left_out"] for cell in part["examples"])) == (4, 4)
    assert send(herd, "3A-ch4.csv", text, leave_out="N 2020").status_code == 400


def test_a_cell_that_is_left_out_outlasts_replace():
    herd = submission_with({"3A-ch4": [sheep(N=1), goats(N=2), goats(2021, N=3)]})
    text = "year,species,N\n2020,sheep,1\n"
    preview = imported(herd, "3A-ch4.csv", text, preview=True, mode="replace")
    imported(herd, "3A-ch4.csv", text, mode="replace", leave_out=ids(preview, ("Goats", "2021", "N")))
    assert entered(herd, "3A-ch4") == [sheep(N=1), goats(2021, N=3)]


def test_a_row_added_since_the_preview_is_not_deleted_by_replace():
    herd = submission_with({"3A-ch4": [sheep(N=1)]})
    write(herd, "3A-ch4", goats(N=2))
    error = refused(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,5\n", mode="replace", base_version=1)
    assert (error["code"], entered(herd, "3A-ch4")) == ("conflict", [sheep(N=1), goats(N=2)])


@pytest.mark.parametrize(
    ("stored", "cells", "expected"),
    [
        (NOTED, "5,,", sheep(N=5)),
        (NOTED, "5,,Survey", sheep(N=5, note="Survey")),
        (NOTED, "100,8,", NOTED | {"EF_enteric": 8}),
        (sheep(N=1, EF_enteric=7, factor_source="CS"), ",8,", sheep(N=1, EF_enteric=8)),
        (sheep(N=1, EF_enteric=7, factor_source="CS"), "2,,", sheep(N=2, EF_enteric=7, factor_source="CS")),
        (sheep(N="IE", included_in="Goats", confidential="yes"), "5,,", sheep(N=5, confidential="yes")),
        (sheep(N="NE", likely_size=0.1, note="No data"), "5,,", sheep(N=5)),
        (sheep(N=1, EF_manure="NE", note="Why NE"), "5,,", sheep(N=5, EF_manure="NE", note="Why NE")),
    ],
)
def test_a_figure_does_not_keep_what_described_the_one_it_replaced(stored, cells, expected):
    herd = submission_with({"3A-ch4": [stored]})
    imported(herd, "3A-ch4.csv", f"year,species,N,EF_enteric,note\n2020,sheep,{cells}\n")
    assert entered(herd, "3A-ch4") == [expected]


def test_a_note_for_all_years_does_not_pass_to_an_imported_figure():
    source = sheep("all", note="FAOSTAT")
    herd = submission_with({"3A-ch4": [source, sheep(2020, N=1), sheep(2021, N=2)]})
    imported(herd, "census.csv", "year,species,N\n2020,sheep,5\n", worksheet="3A-ch4")
    census = sheep(2020, N=5, note="Imported from census.csv")
    assert entered(herd, "3A-ch4") == [source, census, sheep(2021, N=2)]
    book = downloaded(herd)
    book.line(year=2021)["N"] = 6
    assert imported(herd, "mine.xlsx", book.saved())["warnings"] == []
    assert entered(herd, "3A-ch4") == [source, census, sheep(2021, N=6, note="Imported from mine.xlsx")]
    imported(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,7\n2021,sheep,8\n")
    assert entered(herd, "3A-ch4") == [sheep("all"), sheep(2020, N=7), sheep(2021, N=8)]


def test_the_files_name_never_stands_as_the_reason_for_a_notation_key():
    lines = [
        sheep("all", EF_manure="NE", note="No factor"),
        sheep(2020, N=1),
        goats("all", N=3, note="Census"),
    ]
    herd = submission_with({"3A-ch4": lines})
    [warning] = imported(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,5\n2020,goats,NE\n")["warnings"]
    assert entered(herd, "3A-ch4") == [lines[0], sheep(2020, N=5), lines[2], goats(N="NE")]
    assert "stays: Sheep, 2020; Goats, 2020." in warning["message"]


def test_a_note_that_comes_without_its_figure_is_pointed_out():
    herd = submission_with({"3A-ch4": [sheep(N=1)]})
    book = downloaded(herd)
    write(herd, "3A-ch4", sheep(N=2))
    book.lines[0].update(N=3, note="My survey")
    [warning] = imported(herd, "t.xlsx", book.saved(), conflicts="submission", preview=True)["warnings"]
    assert "but not its figure: Sheep, 2020." in warning["message"]


def test_a_note_stays_if_its_clearing_is_left_out():
    herd, text = submission_with({"3A-ch4": [NOTED]}), "year,species,N\n2020,sheep,5\n"
    left_out = ids(imported(herd, "3A-ch4.csv", text, preview=True), ("Sheep", "2020", "note"))
    outcome = imported(herd, "3A-ch4.csv", text, leave_out=left_out)
    assert (entered(herd, "3A-ch4"), outcome["warnings"]) == ([NOTED | {"N": 5}], [])


def test_notes_in_a_template():
    herd = submission_with({"3A-ch4": [NOTED, NOTED | {"year": 2021}, sheep(2022, N=100), goats(N=1)]})
    book = downloaded(herd)
    write(herd, "3A-ch4", sheep(2022, N=7, note="Their survey"), goats(note="Ask the ministry"))
    for line in book.lines[:4]:
        line["N"] = 5
    book.lines[1]["note"] = None
    [warning] = imported(herd, "t.xlsx", book.saved(), conflicts="file")["warnings"]
    expected = [NOTED | {"N": 5}, sheep(2021, N=5), sheep(2022, N=5), goats(N=5, note="Ask the ministry")]
    assert entered(herd, "3A-ch4") == expected
    assert "stays: Sheep, 2020; Goats, 2020." in warning["message"]


def test_rounding_noise_is_no_change():
    factors = {"EF_enteric": 1, "EF_manure": 0}
    parts = [sheep(subcategory=name, N=number, **factors) for name, number in (("a", 0.1), ("b", 0.7))]
    herd = submission_with({"3A-ch4": [*parts, goats(N=1000 / 3, **factors)]})
    head = "year,species,subcategory,N\n"
    assert not imported(herd, "3A-ch4.csv", head + "2020,goats,,333.3333333333\n", preview=True)["changes"]
    herd = submission_with({"3A-ch4": parts})
    moved = imported(herd, "3A-ch4.csv", head + "2020,sheep,a,0.3\n2020,sheep,b,0.5\n", preview=True)
    assert (moved["changes"], moved["totals"]) == (True, [])


@pytest.fixture
def preview_page(client):
    """Uploads a file, and gives a function that posts to its page and reads it."""

    def upload(submission, name, content):
        client.force_login(administrator())
        address = client.post(f"/submissions/{submission.pk}/imports/", {"file": file_of(name, content)}).url

        def page(*posts):
            for fields in posts:
                client.post(address, fields)
            run_jobs(submission)
            return client.get(address).content.decode()

        return page

    return upload


def test_an_upload_is_applied_once_and_says_when_it_was_reverted(preview_page):
    herd = submission_with({"3A-ch4": [sheep(N=1234.56789012)]})
    page = preview_page(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,1234.56789\n2020,goats,1\n")
    assert "1,234.56789012<" in page()
    apply = {"apply": Upload.objects.get().job_id}
    page(apply, apply)
    assert "The file was imported" in page(apply)
    assert (herd.version, Job.objects.filter(kind="import").count()) == (2, 1)
    revert(administrator(), herd, 2)
    write(herd, "3A-ch4", sheep(N=3))
    assert ("This import was reverted" in page(), "The file was imported" in page()) == (True, False)
    revert(administrator(), herd, 4)
    revert(administrator(), herd, 3)
    assert "The file was imported" in page()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("route", ["apply", "api", "worker"])
def test_a_draft_deleted_under_an_import_is_no_error_of_the_server(
    preview_page, client, monkeypatch, caplog, route
):
    herd, text = submission_with({"3A-ch4": [sheep(N=1)]}), "year,species,N\n2020,sheep,2\n"
    preview_page(herd, "3A-ch4.csv", text)()
    upload = Upload.objects.get()
    owner, name = (Reading, "run") if route == "worker" else (jobs, "start")
    step = getattr(owner, name)

    def delete_first(*arguments, **keywords):
        delete_submission(administrator(), herd)
        return step(*arguments, **keywords)

    monkeypatch.setattr(owner, name, delete_first)
    address = f"/uploads/{upload.pk}/"
    answer = (
        send(herd, "3A-ch4.csv", text) if route == "api" else client.post(address, {"apply": upload.job_id})
    )
    run_jobs()
    assert (answer.status_code, client.get(address).status_code) == (302 if route == "worker" else 404, 404)
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []


def test_a_conflict_that_arises_after_the_preview_is_asked_about(preview_page):
    herd = submission_with({"3A-ch4": [sheep(N=1)]})
    book = downloaded(herd)
    book.lines[0]["N"] = 2
    page = preview_page(herd, "t.xlsx", book.saved())
    page()
    write(herd, "3A-ch4", sheep(N=3))
    assert "Nothing was imported" in page({"apply": Upload.objects.get().job_id})
    assert "Choose which to keep" in page({})
    assert entered(herd, "3A-ch4") == [sheep(N=3)]
