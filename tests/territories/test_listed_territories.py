"""A submission's list of territories holds on every way in."""

import pytest

from inventory.entries import load_rows
from inventory.writing import writing
from tests.support.imports import fetched, imported, refused
from tests.support.inventory import administrator, client_of, entered, run_jobs, sheep, submission_with, write
from tests.support.register import PLACE
from tests.support.templates import downloaded
from worksheets.faults import InputError

pytestmark = pytest.mark.django_db
LIST = [{"territory": "PA", "name": "Pará", "aliases": "15"}, {"territory": "RS"}]


@pytest.fixture
def listed():
    lines = {
        "territories": LIST,
        "3A-ch4": [sheep(territory="Pará", N=10), sheep(territory="RS", N=20)],
        "strata": [{"stratum": "Delta", "territory": "15"}],
    }
    return submission_with(lines, selectors=PLACE)


def herds(submission):
    return [(line.get("territory"), line["N"]) for line in entered(submission, "3A-ch4")]


def uid_of(submission, territory):
    return next(r.uid for r in load_rows(submission, "territories") if r.keys["territory"] == territory)


def revert(submission, version):
    address = f"/api/v1/submissions/{submission.pk}/changes/{version}/revert/"
    answer = client_of(administrator()).post(address, {}, format="json")
    submission.refresh_from_db()
    return answer


def test_an_alias_reaches_the_territory_s_row_and_an_unknown_one_is_refused(listed):
    write(listed, "3A-ch4", sheep(territory="15", N=11))
    assert herds(listed) == [("PA", 11), ("RS", 20)]
    assert entered(listed, "strata")[0]["territory"] == "PA"
    with pytest.raises(InputError, match='line 2, column territory: "Acre" is not in the list'):
        write(listed, "3A-ch4", sheep(N=1), sheep(territory="Acre", N=1))
    with pytest.raises(InputError, match="Acre"), writing(administrator(), listed, "grid") as edit:
        edit.change_keys("3A-ch4", load_rows(listed, "3A-ch4")[0].uid, {"territory": "Acre"})


def test_an_import_is_read_by_the_submission_s_list(listed):
    file = "year,species,territory,N\n2020,sheep,para,12\n2020,sheep,,40\n"
    preview = imported(listed, "3A-ch4.csv", file, preview=True)
    assert preview["worksheets"][0]["cells"] == {"added": 1, "changed": 1, "cleared": 0, "kept": 0}
    assert preview["warnings"] == []  # the national row is their total, and does not count beside them
    imported(listed, "3A-ch4.csv", file)
    assert herds(listed) == [("PA", 12), ("RS", 20), (None, 40)]
    error = refused(listed, "3A-ch4.csv", file.replace("para", "Acre"), preview=True)
    assert (error["faults"][0]["line"], error["faults"][0]["column"]) == (2, "territory")


def test_a_mapped_table_and_a_template_are_too(listed):
    mapping = {
        "worksheet": "3A-ch4",
        "columns": {"State": "territory", "Heads": "N"},
        "units": {"Heads": "head"},
        "labels": {"State": {"Brasil": "Total"}},
        "fixed": {"species": "sheep", "year": "2020"},
    }
    outcome = imported(listed, "census.csv", "State,Heads\nBrasil,5\nPará,2\nRS,3\n", mapping=mapping)
    assert (herds(listed), outcome["warnings"]) == ([("PA", 2), ("RS", 3), (None, 5)], [])
    book = downloaded(listed, "3A-ch4")
    book.lines.append({"year": 2020, "species": "goats", "territory": "Pará", "N": 7})
    imported(listed, "template.xlsx", book.saved())
    assert herds(listed) == [("PA", 2), ("RS", 3), (None, 5), ("PA", 7)]


def test_a_territory_in_use_cannot_leave_the_list(listed):
    with (
        pytest.raises(InputError, match='has rows for "RS"'),
        writing(administrator(), listed, "api") as edit,
    ):
        edit.delete("territories", [{"territory": "RS"}])
    error = refused(listed, "territories.csv", "territory\nPA\n", mode="replace", preview=True)
    assert 'has rows for "RS"' in error["faults"][0]["message"]


def test_a_new_list_takes_over_the_rows_that_use_its_names_and_can_be_reverted():
    submission = submission_with({"3A-ch4": [sheep(territory="Pará", N=10)]}, selectors=PLACE)
    imported(submission, "territories.csv", "territory,name\nPA,Pará\n")
    assert herds(submission) == [("PA", 10)]
    assert revert(submission, submission.version).status_code == 200
    assert (herds(submission), entered(submission, "territories")) == ([("Pará", 10)], [])


def test_a_territory_is_renamed_everywhere_as_one_change(listed):
    version, uids = listed.version, [row.uid for row in load_rows(listed, "3A-ch4")]
    with writing(administrator(), listed, "grid") as edit:
        edit.change_keys("territories", uid_of(listed, "PA"), {"territory": "BR-PA"})
    assert (listed.version, herds(listed)) == (version + 1, [("BR-PA", 10), ("RS", 20)])
    assert entered(listed, "strata")[0]["territory"] == "BR-PA"
    assert [row.uid for row in load_rows(listed, "3A-ch4")] == uids
    write(listed, "3C3-urea", {"year": 2020, "territory": "BR-PA", "M": 1})
    assert revert(listed, version + 1).status_code == 200
    assert (herds(listed)[0], entered(listed, "3C3-urea")[0]["territory"]) == (("PA", 10), "PA")


def test_the_csv_of_a_worksheet_has_the_column_only_where_it_is_used(listed):
    write(listed, "3C3-urea", {"year": 2020, "M": 1})
    run_jobs(listed)
    assert fetched(listed, "worksheets/3C3-urea/?format=csv").startswith(b"year,land,subcategory,M\n")
    assert b",territory," in fetched(listed, "worksheets/3A-ch4/?format=csv")
