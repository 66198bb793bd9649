import io
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

import landledger
from inventory.entries import load_dataset
from inventory.models import Country, Submission
from inventory.submissions import create_from_dataset
from tests.support.imports import fetched, imported
from tests.support.inventory import administrator, entered, run_jobs, sheep, submission_with, write
from worksheets.calculation import calculate, dataset_of
from worksheets.columns import Choice
from worksheets.files import read_dataset, read_upload
from worksheets.files.mapping import importable
from worksheets.files.template import template_of
from worksheets.files.writing import files_of, zip_of
from worksheets.listings import csv_text, totals_listing

DEMOS = Path(landledger.__file__).parent / "demo"
AWKWARD = [
    sheep(2020, subcategory="Hill", N=0.1 + 0.2, note="=1+1\nsecond line"),
    sheep(2020, subcategory="'=007", N=1 / 3, EF_enteric="NE"),
    sheep(2020, subcategory="Total", N=0.1 + 0.2 + 1 / 3),
    sheep("all", subcategory="007", EF_manure=1e-7, climate="cool-temperate-moist"),
]


@pytest.mark.django_db
@pytest.mark.parametrize("demo", ["italy-2025", "kyrgyzstan"])
def test_an_archive_gives_the_same_files_and_tables_in_an_empty_installation(demo):
    shown = ("afolu-3", "crt-3", "uncertainty")

    def exported(submission):
        run_jobs(submission)
        tables = [fetched(submission, f"tables/{table}/?format=csv") for table in shown]
        return fetched(submission, "archive/"), tables

    first = create_from_dataset(administrator(), read_dataset(DEMOS / demo))
    write(first, "documentation", {"year": "all", "table": "afolu-3", "text": "From the census."})
    write(first, "recalculation-reasons", {"year": "all", "category": "3.A.1", "methods": "Tier 2,\nat last"})
    write(first, "finding-answers", {"year": "all", "finding": "jump-1", "answer": "=A new census"})
    write(first, "3A-ch4", {"year": "all", "species": "dairy-cows", "u_N": 3})
    archive, tables = exported(first)
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        assert b"format = 1" in files.read("submission.toml")
        assert b"From the census." in files.read("documentation.csv")
        assert b"at last" in files.read("recalculation-reasons.csv")
        assert b"A new census" in files.read("finding-answers.csv")
    Submission.objects.all().delete()
    Country.objects.all().delete()
    imported(None, "archive.zip", archive)
    assert exported(Submission.objects.get()) == (archive, tables)


@pytest.mark.django_db
def test_an_archive_brings_its_settings_and_years_to_an_empty_submission():
    source = submission_with({"3A-ch4": AWKWARD}, gwp="AR4", selectors={"region": "oceania"}, last_year=2024)
    target = submission_with()
    imported(target, "archive.zip", fetched(source, "archive/"))
    assert fetched(target, "archive/") == fetched(source, "archive/")


def test_a_subcategory_named_total_survives_our_own_files():
    dataset = dataset_of({"3A-ch4": AWKWARD}, first_year=2020, last_year=2020)
    back = read_upload(zip_of(dataset), "a.zip")
    assert (back.blocks["3A-ch4"].rows(), back.warnings) == (dataset.blocks["3A-ch4"].rows(), [])
    typed = files_of(dataset)["3A-ch4.csv"].replace(b"'Total", b"Total")
    assert len(read_upload(typed, "3A-ch4.csv").blocks["3A-ch4"]) == 3


@pytest.mark.django_db
def test_an_unchanged_template_changes_nothing_also_after_libreoffice(libreoffice, tmp_path):
    submission = submission_with({"3A-ch4": AWKWARD}, national_area=30e6 / 7, selectors={"temperature": 12.5})
    (tmp_path / "t.xlsx").write_bytes(fetched(submission, "template/"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [libreoffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "t.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for path in ("t.xlsx", "saved/t.xlsx"):
        for mode in ("merge", "replace"):
            outcome = imported(submission, "t.xlsx", (tmp_path / path).read_bytes(), mode=mode)
            assert (outcome["changes"], outcome["warnings"], submission.version) == (False, [], 1)


@pytest.mark.django_db
def test_a_filled_in_template_changes_what_was_typed():
    lines = [sheep(2020, N=1), sheep(2021, N=2, filled_N="interpolation")]
    submission = submission_with({"3A-ch4": lines})
    book = openpyxl.load_workbook(io.BytesIO(fetched(submission, "template/?worksheet=3A-ch4")))
    sheet = book["3A-ch4"]
    heads = {cell.value: cell.column_letter for cell in sheet[3]}
    assert any("B4" in rule.sqref for rule in sheet.data_validations.dataValidation)
    sheet[heads["N [head]"] + "5"], sheet[heads["N [head]"] + "6"] = 20, "NE"
    book.save(saved := io.BytesIO())
    imported(submission, "mine.xlsx", saved.getvalue())
    assert entered(submission, "3A-ch4") == [sheep(2020, N=1), sheep(2021, N=20), sheep(2022, N="NE")]
    assert load_dataset(submission).blocks["3A-ch4"].texts == {}


def test_the_template_of_every_worksheet_reads_back():
    dataset = dataset_of({}, first_year=2020, last_year=2020)
    book = openpyxl.load_workbook(io.BytesIO(template_of(dataset, list(importable()))))
    for name, worksheet in importable().items():
        keys = {
            k.key: next(iter(k.options)) if isinstance(k, Choice) else "x" for k in worksheet.listed_keys()
        }
        if not any(worksheet.key_faults(dict.fromkeys(worksheet.key_names, "") | keys)):
            book[name].append(
                [2020, *keys.values(), *(min(column.bounds.high, 50) for column in worksheet.inputs)]
            )
    book.save(saved := io.BytesIO())
    back = read_upload(saved.getvalue(), "all.xlsx")
    assert len(back.blocks) > 50
    assert [warning for warning in back.warnings if "does not apply to the row" not in warning.message] == []
    for block in back.blocks.values():
        cells = block.rows()[0].cells
        assert cells == {c.key: {"2020": min(c.bounds.high, 50)} for c in block.worksheet.inputs}


def test_a_whole_template_gives_the_same_totals():
    dataset = read_dataset(DEMOS / "kyrgyzstan")
    back = read_upload(template_of(dataset), "t.xlsx")
    assert back.settings == dataset.settings
    assert csv_text(*totals_listing(calculate(back).totals)) == csv_text(
        *totals_listing(calculate(dataset).totals)
    )
