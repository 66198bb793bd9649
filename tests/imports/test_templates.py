"""A template that comes back changes only what was changed in it."""

import io
import random
import subprocess
import zipfile

import pytest

from inventory.entries import load_dataset
from inventory.models import Submission
from inventory.submissions import copy_submission
from inventory.writing import writing
from tests.support.imports import fetched, imported, refused
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    goats,
    member,
    sheep,
    submission_with,
    write,
)
from tests.support.templates import Workbook, downloaded
from worksheets.files import read_upload
from worksheets.files.template import template_of

pytestmark = pytest.mark.django_db


def ewes(year, name="Ewes", **cells):
    return sheep(year, subcategory=name, **cells)


HERD = [ewes(2020, N=100), ewes(2021, N=110), goats(2020, N=7)]


@pytest.fixture
def herd():
    return submission_with({"3A-ch4": HERD})


def online(submission):
    return writing(member("compiler", name="colleague"), submission, "api")


def upload(submission, book, **fields):
    return imported(submission, "t.xlsx", book.saved(), **fields)


def lines(submission):
    return entered(submission, "3A-ch4")


def uid_of(submission, **keys):
    return next(e.uid for e in submission.entries.all() if keys.items() <= e.keys.items())


def messages(outcome):
    return " ".join(warning["message"] for warning in outcome["warnings"])


@pytest.mark.parametrize("mode", ["merge", "replace"])
def test_a_colleagues_cell_row_and_setting_stay(herd, mode):
    book = downloaded(herd)
    with online(herd) as edit:
        edit.upsert("3A-ch4", [ewes(2020, N=105), ewes(2020, "Rams", N=3)])
        edit.delete_row("3A-ch4", uid_of(herd, species="goats"))
        edit.change_settings({"gwp": "AR4"})
    book.line(year=2021, subcategory="Ewes")["N"] = 111
    book.set("base_year", 2020)
    outcome = upload(herd, book, mode=mode)
    assert lines(herd) == [ewes(2020, N=105), ewes(2021, N=111), ewes(2020, "Rams", N=3)]
    assert (herd.settings.gwp, herd.settings.base_year, outcome["warnings"]) == ("AR4", 2020, [])
    assert [cell["submission"] for cell in outcome["worksheets"][0]["changed_since"]] == [105, None, 3]


@pytest.mark.parametrize("form", ["xlsx", "ods", "xls"])
def test_the_memory_survives_sorting_and_libreoffice(libreoffice, tmp_path, form):
    herd = submission_with({"3A-ch4": [*HERD, goats(2021, N=1 / 3, note="a\nb")]}, national_area=30e6 / 7)
    uid, book = uid_of(herd, species="sheep"), downloaded(herd)
    with online(herd) as edit:
        edit.upsert("3A-ch4", [ewes(2020, N=105), goats(2021, N=2, note="c")])
        edit.change_settings({"national_area": 5})
    book.line(year=2021, subcategory="Ewes")["N"] = 111
    book.rename("Ewes", "Old ewes")
    book.lines.sort(key=lambda line: -line["year"])
    book.lines.insert(2, {})
    (tmp_path / "t.xlsx").write_bytes(book.saved())
    profile = f"-env:UserInstallation={(tmp_path.parent / 'template-profile').as_uri()}"
    command = [libreoffice, profile, "--headless", "--convert-to", form, "--outdir", "saved", "t.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    outcome = imported(herd, f"t.{form}", (tmp_path / "saved" / f"t.{form}").read_bytes(), mode="replace")
    renamed = [ewes(2020, "Old ewes", N=105), ewes(2021, "Old ewes", N=111)]
    assert lines(herd) == [*renamed, goats(2020, N=7), goats(2021, N=2, note="c")]
    assert (uid_of(herd, species="sheep"), herd.settings.national_area, outcome["warnings"]) == (uid, 5, [])


def test_what_both_sides_changed_must_be_chosen(herd):
    book = downloaded(herd)
    with online(herd) as edit:
        edit.upsert("3A-ch4", [ewes(2020, N=105), ewes(2021, N=115), goats(2020, N=8)])
        edit.change_settings({"gwp": "AR4"})
    for line, number in zip(book.lines, (101, 111, None, 8), strict=False):
        line["N"] = number
    book.set("gwp", "AR6")
    error = refused(herd, "t.xlsx", book.saved())
    assert (error["code"], len(error["conflicts"]), herd.version) == ("conflict", 3, 2)
    setting, first, second = upload(herd, book, preview=True)["conflicts"]
    shown = [[c[name] for name in ("downloaded", "submission", "file", "user")] for c in (setting, first)]
    assert shown == [["AR5", "AR4", "AR6", "colleague"], [100, 105, 101, "colleague"]]
    chosen = {"take_file": f"{setting['id']},{first['id']}", "keep_submission": second["id"]}

    write(herd, "3A-ch4", ewes(2020, N=106))
    assert [clash["theirs"] for clash in refused(herd, "t.xlsx", book.saved(), **chosen)["conflicts"]] == [
        106
    ]
    assert refused(herd, "t.xlsx", book.saved(), conflicts="file", base_version=2)["code"] == "conflict"
    upload(herd, book, conflicts="file", **chosen)
    assert (lines(herd), herd.settings.gwp) == ([ewes(2020, N=101), ewes(2021, N=115), goats(N=8)], "AR6")


@pytest.mark.parametrize(
    ("side", "expected"),
    [
        ("submission", [ewes(2020, "Theirs", N=100), ewes(2021, "Theirs", N=110), ewes(2020, "Rams", N=4)]),
        ("file", [ewes(2020, "Mine", N=100), ewes(2021, "Mine", N=110), goats(N=9)]),
    ],
)
def test_rows_renamed_or_deleted_on_one_side_and_changed_on_the_other(side, expected):
    herd = submission_with({"3A-ch4": [*HERD, ewes(2020, "Rams", N=3)]})
    book = downloaded(herd, "3A-ch4")
    with online(herd) as edit:
        edit.change_keys("3A-ch4", uid_of(herd, subcategory="Ewes"), {"subcategory": "Theirs"})
        edit.delete_row("3A-ch4", uid_of(herd, species="goats"))
        edit.upsert("3A-ch4", [ewes(2020, "Rams", N=4)])
    book.rename("Ewes", "Mine")
    book.line(year=2020, species="goats")["N"] = 9
    book.delete(subcategory="Rams")
    outcome = upload(herd, book, mode="replace", conflicts=side)
    assert ([conflict["kind"] for conflict in outcome["conflicts"]], lines(herd)) == (
        ["name", "row", "row"],
        expected,
    )


def test_a_deleted_line_does_not_take_a_colleagues_entry_along(herd):
    book = downloaded(herd)
    write(herd, "3A-ch4", ewes(2021, EF_enteric=9))
    book.delete(year=2021)
    [clash] = refused(herd, "t.xlsx", book.saved(), mode="replace")["conflicts"]
    assert (clash["column"], clash["theirs"], clash["yours"]) == ("EF_enteric", 9, None)


@pytest.mark.parametrize("name", ["Rams", "rams"])
def test_a_row_added_on_both_sides_is_one_row(herd, name):
    book = downloaded(herd)
    write(herd, "3A-ch4", ewes(2020, "Rams", N=3))
    book.lines += [ewes(2020, name, N=4), ewes(2021, name, N=5)]
    assert upload(herd, book, conflicts="submission")["conflict_count"] == 1
    assert lines(herd) == [*HERD, ewes(2020, "Rams", N=3), ewes(2021, "Rams", N=5)]


@pytest.mark.parametrize("how", ["all lines", "filled lines", "without uids"])
def test_a_renamed_subcategory_is_the_same_row_and_can_be_reverted(herd, how):
    uid, book = uid_of(herd, species="sheep"), downloaded(herd)
    for line in book.all(subcategory="Ewes"):
        if line["N"] or how != "filled lines":
            line.update(subcategory="Hill", _row=None if how == "without uids" else line["_row"])
    outcome = upload(herd, book)
    assert lines(herd) == [ewes(2020, "Hill", N=100), ewes(2021, "Hill", N=110), goats(N=7)]
    assert outcome["worksheets"][0]["renamed"] == [{"before": "Sheep · Ewes", "after": "Sheep · Hill"}]
    assert uid_of(herd, species="sheep") == uid
    client_of(administrator()).post(f"/api/v1/submissions/{herd.pk}/changes/2/revert/", {}, format="json")
    assert lines(herd) == HERD


def test_one_renamed_line_moves_and_a_copied_line_is_a_new_row(herd):
    book = downloaded(herd)
    book.line(year=2021, subcategory="Ewes")["subcategory"] = "Hill"
    book.lines.insert(0, book.line(year=2020, species="goats") | {"subcategory": "Kids"})
    upload(herd, book)
    assert lines(herd) == [HERD[0], HERD[2], goats(subcategory="Kids", N=7), ewes(2021, "Hill", N=110)]


@pytest.mark.parametrize("name", ["Hill", "Rams"])
def test_a_moved_line_that_a_conflict_keeps_in_its_row_counts_once(name):
    herd = submission_with({"3A-ch4": [HERD[0], ewes(2021, N=110, EF_enteric=9), ewes(2020, "Rams", N=3)]})
    book = downloaded(herd)
    write(herd, "3A-ch4", ewes(2021, N=115))
    book.delete(year=2021, subcategory="Rams")
    book.line(year=2021, subcategory="Ewes")["subcategory"] = name
    assert upload(herd, book, conflicts="submission")["conflict_count"] == 1
    assert lines(herd) == [HERD[0], ewes(2021, N=115, EF_enteric=9), ewes(2020, "Rams", N=3)]
    upload(herd, book, conflicts="file")
    assert [line for line in lines(herd) if line["year"] == 2021] == [ewes(2021, name, N=110, EF_enteric=9)]


def test_a_line_moved_out_of_a_confidential_row_stays_confidential(herd):
    write(herd, "3A-ch4", ewes(2020, confidential="yes"))
    book = downloaded(herd)
    book.line(year=2021, subcategory="Ewes")["subcategory"] = "Hill"
    assert "Hill stays confidential" in messages(upload(herd, book))
    assert "yes" in [line.get("confidential") for line in lines(herd) if line.get("subcategory") == "Hill"]


def test_a_row_may_take_the_name_of_one_that_is_renamed_too():
    herd = submission_with({"3A-ch4": [ewes(2020, "A", N=1), ewes(2020, "B", N=2)]})
    book = downloaded(herd)
    write(herd, "3A-ch4", ewes(2021, "A", N=5), ewes(2020, "D", N=9))
    book.rename("B", "D")
    book.rename("A", "B")
    assert "another row of that name" in refused(herd, "t.xlsx", book.saved())["detail"]
    book.rename("D", "C")
    upload(herd, book)
    assert lines(herd) == [
        ewes(2020, "B", N=1),
        ewes(2021, "B", N=5),
        ewes(2020, "C", N=2),
        ewes(2020, "D", N=9),
    ]


def test_sorting_without_the_uids_changes_nothing(herd):
    book = downloaded(herd)
    uids = [line["_row"] for line in book.lines]
    book.lines.sort(key=lambda line: line["species"])
    for line, uid in zip(book.lines, uids, strict=True):
        line["_row"] = uid
    assert not upload(herd, book, mode="replace")["changes"]


def test_a_deleted_line_is_noticed_and_goes_only_with_replace(herd):
    book = downloaded(herd)
    book.delete(year=2021, subcategory="Ewes")
    emptied = book.line(year=2020, species="goats")
    emptied.update(year=None, species=None, N=None)
    [part] = upload(herd, book)["worksheets"]
    missing = [{"row": "Sheep · Ewes", "years": ["2021"]}, {"row": "Goats", "years": ["2020"]}]
    assert (part["missing_lines"], lines(herd)) == (missing, HERD)
    upload(herd, book, mode="replace")
    assert lines(herd) == HERD[:1]


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_done_to_the_lines_replace_gives_what_the_template_shows(seed):
    chance = random.Random(seed)
    herd = submission_with(
        {"3A-ch4": [ewes(y, name, N=chance.randrange(3)) for name in "ABC" for y in (2020, 2021)]}
    )
    book = downloaded(herd, "3A-ch4")
    for _step in range(10):
        line, name, action = chance.choice(book.lines), chance.choice("ABCDE"), chance.randrange(5)
        free = not book.all(year=line["year"], subcategory=name)
        if action == 0:
            book.delete(subcategory=name if name != line["subcategory"] else None)
            book.rename(line["subcategory"], name)
        elif action == 1 and free:
            line["subcategory"] = name
        elif action == 2 and free:
            book.lines.append(line | {"subcategory": name})
        elif action == 3 and len(book.lines) > 1:
            book.lines.remove(line)
        else:
            line["N"] = chance.randrange(3)
    chance.shuffle(book.lines)
    upload(herd, book, mode="replace")

    def figures(lines):
        return {(line["subcategory"], line["year"]): line["N"] for line in lines if line.get("N") is not None}

    assert figures(lines(herd)) == figures(book.lines)


def as_in_0_1_0(submission, worksheet=""):
    return Workbook(template_of(load_dataset(submission), [worksheet] if worksheet else None))


@pytest.mark.parametrize("worksheet", ["", "3A-ch4"])
@pytest.mark.parametrize("download", [downloaded, as_in_0_1_0])
def test_replace_with_an_emptied_sheet_deletes(herd, download, worksheet):
    book = download(herd, worksheet)
    book.lines = []
    assert (upload(herd, book)["worksheets"][0]["missing_line_count"], lines(herd)) == (3, HERD)
    upload(herd, book, mode="replace")
    assert lines(herd) == []


@pytest.mark.parametrize("download", [downloaded, as_in_0_1_0])
def test_a_new_year_is_taken_where_the_submission_has_it_and_else_asked_about(herd, download):
    book = download(herd)
    with online(herd) as edit:
        edit.add_years([2023])
    book.lines.append(goats(2023, N=9))
    upload(herd, book)
    assert lines(herd) == [*HERD, goats(2023, N=9)]
    book.lines.append(goats(2024, N=10))
    assert "years=add" in refused(herd, "t.xlsx", book.saved())["detail"]
    book.set("last_year", 2024)
    upload(herd, book)
    assert (herd.years[-1], lines(herd)[-1]) == (2024, goats(2024, N=10))


def test_a_year_removed_online_does_not_come_back(herd):
    book = downloaded(herd)
    with online(herd) as edit:
        edit.remove_years([2021], discard_entries=True)
    book.line(year=2020, species="goats")["N"] = 8
    upload(herd, book)
    assert (herd.years, lines(herd)) == ((2020, 2022), [HERD[0], goats(N=8)])


def test_a_template_of_0_1_0_uploads_with_warnings(herd):
    book = as_in_0_1_0(herd)
    book.rename("Ewes", "Hill")
    book.line(year=2020, species="goats")["N"] = 8
    outcome = upload(herd, book)
    assert "cannot tell what was changed" in messages(outcome)
    assert "would count twice" in messages(outcome)
    assert goats(N=8) in lines(herd)


def test_a_sheet_saved_as_csv_has_the_same_warning(herd):
    outcome = imported(herd, "3A-ch4.csv", "year,species,N,_row\n2020,goats,8,abc\n,,,def\n2021,goats,9,\n")
    assert "cannot tell what was changed" in messages(outcome)
    assert lines(herd)[2:] == [goats(N=8), goats(2021, N=9)]


def test_a_damaged_memory_is_refused(herd):
    book = downloaded(herd)
    book.book["_downloaded"]["A1"] = book.book["_downloaded"]["A1"].value[:-40]
    assert "cannot be read" in refused(herd, "t.xlsx", book.saved())["detail"]


def test_a_second_upload_changes_nothing_even_after_a_rename_online(herd):
    book = downloaded(herd)
    book.rename("Ewes", "Hill")
    book.line(year=2020, species="goats")["N"] = 8
    book.lines.append(ewes(2020, "Rams", N=3))
    upload(herd, book)
    with online(herd) as edit:
        edit.change_keys("3A-ch4", uid_of(herd, subcategory="Rams"), {"subcategory": "Tups"})
    again = upload(herd, book)
    assert (again["changes"], again["conflicts"], len(lines(herd))) == (False, [], 4)


def test_a_second_upload_names_what_was_changed_back(herd):
    book = downloaded(herd)
    write(herd, "3A-ch4", ewes(2020, N=105))
    book.line(year=2020, species="goats")["N"] = 8
    book.set("gwp", "AR6")
    upload(herd, book)
    assert upload(herd, book)["warnings"] == []
    book.line(year=2020, species="goats")["N"] = 7
    book.set("gwp", "AR5")
    named = "gwp is AR6, and the template has AR5; N (Goats, 2020) is 8, and the template has 7. If"
    assert named in messages(upload(herd, book, preview=True))


def test_a_copy_takes_the_changes_and_an_unrelated_submission_everything(herd):
    book = downloaded(herd)
    book.line(year=2020, species="goats")["N"] = 8
    copy, empty = copy_submission(administrator(), herd, "Next"), submission_with()
    write(copy, "3A-ch4", ewes(2020, N=105))
    assert "another submission" in messages(upload(copy, book))
    assert lines(copy) == [ewes(2020, N=105), HERD[1], goats(N=8)]
    assert "is no copy" in messages(upload(empty, book))
    assert [line for line in lines(empty) if "N" in line] == [*HERD[:2], goats(N=8)]
    upload(copy, book, template="everything")
    assert lines(copy) == [*HERD[:2], goats(N=8)]


def test_a_template_starts_a_submission_and_is_read_without_a_server(herd):
    content = fetched(herd, "template/")
    dataset = read_upload(content, "t.xlsx")
    assert [row.cells["N"] for row in dataset.blocks["3A-ch4"].rows()] == [
        {"2020": 100, "2021": 110},
        {"2020": 7},
    ]
    assert (dataset.settings, dataset.warnings) == (herd.settings, [])
    started = Submission.objects.get(pk=imported(None, "t.xlsx", content)["submission"])
    assert [line for line in lines(started) if "N" in line] == HERD


def test_the_memory_holds_in_a_zip_and_with_a_named_sheet(herd):
    book = downloaded(herd, "3A-ch4")
    write(herd, "3A-ch4", ewes(2020, N=105))
    book.line(year=2020, species="goats")["N"] = 8
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as files:
        files.writestr("livestock.xlsx", book.saved())
        files.writestr("urea.xlsx", fetched(herd, "template/?worksheet=3C3-urea"))
    imported(herd, "all.zip", packed.getvalue())
    book.line(year=2021, species="goats")["N"] = 9
    upload(herd, book, worksheet="3A-ch4", sheet="3A-ch4")
    assert lines(herd) == [ewes(2020, N=105), HERD[1], goats(N=8), goats(2021, N=9)]


def test_a_corrected_period_of_the_matrix_replaces_the_old_one():
    cell = {"year": "2020-2022", "from": "CL", "to": "GL", "area": 30}
    land = submission_with({"land-matrix": [cell, cell | {"to": "SL"}]})
    book = downloaded(land, "land-matrix")
    write(land, "land-matrix", cell | {"to": "SL", "area": 31})
    book.lines[0]["year"] = "2020-2021"
    upload(land, book)
    assert entered(land, "land-matrix") == [cell | {"year": "2020-2021"}, cell | {"to": "SL", "area": 31}]


@pytest.mark.parametrize("worksheet", ["", "direct"])
def test_gases_given_as_co2e_keep_their_mass_when_the_gwps_changed_online(worksheet):
    line = {"year": 2020, "category": "3.C.7", "gas": "CH4", "unit": "Gg CO2e", "value": 28}
    submission = submission_with({"3A-ch4": HERD[:1]}, gwp="AR5")
    write(submission, "direct", line | {"unit": "Gg", "value": "NO", "category": "3.C.1"})
    book = Workbook(fetched(submission, f"template/?worksheet={worksheet}"), "direct")
    with online(submission) as edit:
        edit.change_settings({"gwp": "AR4"})
    book.lines.append(line)
    upload(submission, book)
    assert (submission.settings.gwp, submission.settings.direct_gwp) == ("AR4", "AR5")
    assert b"2020,3.C.7,CH4,1,\n" in fetched(submission, "results/?format=csv")
