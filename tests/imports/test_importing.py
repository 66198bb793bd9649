from unittest.mock import ANY

import pytest
from django.db import OperationalError

from exchange.imports.models import Upload
from exchange.imports.reading import Reading
from inventory import jobs
from inventory.models import Job, Submission
from tests.support.imports import fetched, file_of, imported, refused, send
from tests.support.inventory import (
    administrator,
    client_of,
    entered,
    goats,
    member,
    run_jobs,
    sheep,
    submission_with,
    write,
)
from worksheets.files import limits

pytestmark = pytest.mark.django_db
FACTORS = {"EF_enteric": 8, "EF_manure": 2}


@pytest.fixture
def herd():
    return submission_with({"3A-ch4": [sheep("all", **FACTORS), sheep(2020, N=1000), goats(2020, N="NO")]})


def test_a_preview_says_what_would_change_and_changes_nothing(herd):
    before = entered(herd, "3A-ch4")
    outcome = imported(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,3000\n2021,sheep,500\n", preview=True)
    [part] = outcome["worksheets"]
    assert part["cells"] == {"added": 1, "changed": 1, "cleared": 0, "kept": 0}
    assert part["examples"][0] == {
        "row": "Sheep",
        "year": "2020",
        "column": "N",
        "before": 1000,
        "after": 3000,
        "id": ANY,
        "left_out": False,
    }
    total = next(t for t in outcome["totals"] if (t["year"], t["category"]) == (2020, "3"))
    # 1,000 head x (8 + 2) kg CH4 x 28 is 0.28 Gg CO2e.
    assert [total["before"], total["after"], total["difference"]] == pytest.approx([0.28, 0.84, 0.56])
    assert (entered(herd, "3A-ch4"), herd.version, outcome["applied"]) == (before, 1, False)


def test_merging_keeps_other_cells_and_can_be_reverted(herd):
    before = entered(herd, "3A-ch4")
    outcome = imported(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,3000\n2020,goats,\n2020,horses,7\n")
    horses = {"year": 2020, "species": "horses", "N": 7}
    assert entered(herd, "3A-ch4") == [sheep("all", **FACTORS), sheep(2020, N=3000), goats(N="NO"), horses]
    assert outcome["worksheets"][0]["cells"]["kept"] == 1
    address = f"/api/v1/submissions/{herd.pk}/changes/{outcome['change']}/revert/"
    assert client_of(administrator()).post(address, {}, format="json").status_code in (200, 201)
    assert entered(herd, "3A-ch4") == before


def test_replacing_leaves_only_the_file_and_keeps_uids(herd):
    uid = herd.entries.first().uid
    outcome = imported(herd, "3A-ch4.csv", "year,species,N\n2021,sheep,5\n", mode="replace")
    assert entered(herd, "3A-ch4") == [sheep(2021, N=5)]
    assert (herd.entries.get().uid, outcome["worksheets"][0]["rows"]["deleted"]) == (uid, 1)


def test_every_fault_is_named_and_nothing_is_applied(herd):
    error = refused(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,1\n2021,shep,2\n2022,sheep,-3\n")
    places = [(fault["file"], fault["line"], fault["column"]) for fault in error["faults"]]
    assert (places, herd.version) == ([("3A-ch4.csv", 3, "species"), ("3A-ch4.csv", 4, "N")], 1)


def test_years_that_the_submission_lacks_need_a_decision(herd):
    text = "year,species,N\n2021,sheep,1\n2024,sheep,2\n"
    assert "2024" in refused(herd, "3A-ch4.csv", text)["detail"]
    assert imported(herd, "3A-ch4.csv", text, years="leave-out")["worksheets"][0]["lines_left_out"] == 1
    assert herd.years == (2020, 2021, 2022)
    imported(herd, "3A-ch4.csv", text, years="add")
    assert herd.years == (2020, 2021, 2022, 2024)
    assert sheep(2024, N=2) in entered(herd, "3A-ch4")
    assert (
        "1999" in refused(herd, "3A-ch4.csv", "year,species,N\n1999,sheep,1\n", years="leave-out")["detail"]
    )


def test_the_decimal_mark_and_the_worksheet_can_be_given(herd):
    text = "year;species;N\nall;horses;1,234\n"
    assert "no worksheet's id" in refused(herd, "herds.csv", text)["detail"]
    assert "ambiguous" in refused(herd, "herds.csv", text, worksheet="3A-ch4")["detail"]
    imported(herd, "herds.csv", text, worksheet="3A-ch4", decimal="point")
    assert entered(herd, "3A-ch4")[-1] == {"year": "all", "species": "horses", "N": 1234}


def test_a_job_that_runs_again_does_not_undo_a_later_entry(herd):
    imported(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,3000\n")
    write(herd, "3A-ch4", sheep(N=4000))
    Job.objects.filter(kind="import").update(status="queued", finished_at=None)
    run_jobs(herd)
    assert (herd.version, Job.objects.get(kind="import").status) == (3, "done")
    assert sheep(N=4000) in entered(herd, "3A-ch4")


def test_an_interrupted_import_leaves_nothing_and_is_done_later(herd, monkeypatch):
    def lose_the_database(*_arguments):
        raise OperationalError

    number = send(herd, "3A-ch4.csv", "year,species,N\n2023,sheep,1\n", years="add").json()["id"]
    with monkeypatch.context() as patch:
        patch.setattr(Reading, "keep_mapping", lose_the_database)  # after the rows were written
        jobs.run(number)
    herd.refresh_from_db()
    assert (herd.version, herd.years[-1], len(entered(herd, "3A-ch4"))) == (1, 2022, 3)
    Job.objects.filter(pk=number).update(status="queued")
    run_jobs(herd)
    assert sheep(2023, N=1) in entered(herd, "3A-ch4")


def test_an_entry_made_since_the_preview_is_not_overwritten(herd):
    write(herd, "3A-ch4", sheep(N=4000))
    assert refused(herd, "3A-ch4.csv", "year,species,N\n2020,sheep,1\n", base_version=1)["code"] == "conflict"


def test_who_may_import_and_what_is_refused_at_once(herd, monkeypatch):
    text = "year,species,N\n2020,sheep,1\n"
    assert send(herd, "3A-ch4.csv", text, user=member("viewer")).status_code == 403
    assert send(None, "3A-ch4.csv", text, user=member("viewer")).status_code == 403
    assert send(herd, "3A-ch4.csv", text, user=member("manager", "FRA")).status_code == 404
    assert (
        refused(None, "3A-ch4.csv", text, user=member("manager", "FRA"), country="ITA")["code"] == "not-found"
    )
    for wrong in ({"mode": "append"}, {"mdoe": "replace"}, {"mapping": {"worksheet": "3A-ch4", "keep": 1}}):
        assert send(herd, "3A-ch4.csv", text, **wrong).status_code == 400
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    assert send(herd, "3A-ch4.csv", text * 10).status_code == 400
    assert send(herd, "3A-ch4.csv", text * 50_000).status_code == 413
    Submission.objects.update(status="frozen")
    assert send(herd, "3A-ch4.csv", text).status_code == 409


def test_gases_given_as_co2e_keep_their_mass():
    submission = submission_with(gwp="AR5")
    line = {"year": 2020, "category": "3.C.7", "gas": "CH4", "unit": "Gg CO2e", "value": 25}
    archive = fetched(submission_with({"direct": [line]}, gwp="AR4"), "archive/")
    imported(submission, "old.zip", archive, settings="keep")
    assert (submission.settings.gwp, submission.settings.direct_gwp) == ("AR5", "AR4")
    assert b"2020,3.C.7,CH4,1\n" in fetched(submission, "results/?format=csv")
    mixed = submission_with({"direct": [line | {"year": 2021}]}, gwp="AR5")
    assert "AR4" in refused(mixed, "old.zip", archive)["detail"]


def test_the_pages_ask_preview_and_apply(herd, client):
    client.force_login(member("compiler"))
    file = file_of("<b>.csv", "year;species;N\n2023;sheep;1,234\n")
    address = client.post(f"/submissions/{herd.pk}/imports/", {"file": file}).url

    def page(**fields):
        if fields:
            client.post(address, fields)
        run_jobs(herd)
        return client.get(address).content.decode()

    assert "Read it as this worksheet" in page()
    assert "Which is the decimal mark?" in page(worksheet="3A-ch4")
    assert "The submission lacks 2023" in page(decimal="comma")
    earlier = Upload.objects.get().job_id
    assert "<b>" not in page(years="add")
    assert "nothing has been changed" in page(apply=earlier)
    assert "The file was imported" in page(apply=Upload.objects.get().job_id, reason="Census")
    assert sheep(2023, N=1.234) in entered(herd, "3A-ch4")
    assert herd.changes.first().reason == "Census"
    client.force_login(member("manager"))
    assert client.get(address).status_code == 404
