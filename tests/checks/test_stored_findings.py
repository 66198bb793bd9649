"""Findings of a stored submission: the page, the API, the command line and answers."""

import pytest
from django.urls import reverse

from inventory.entries import load_dataset
from inventory.submissions import copy_submission
from landledger.cli import main
from review.checks import stored_findings
from tests.support.inventory import administrator, client_of, member, run_jobs, sheep, submission_with, write
from worksheets.files.writing import write_dataset

pytestmark = pytest.mark.django_db
FACTORS = sheep("all", EF_enteric=8, EF_manure=0.2)


@pytest.fixture
def submission():
    return submission_with({"3A-ch4": [FACTORS, sheep(2020, N=100), sheep(2021, N=100), sheep(2022, N=200)]})


def jumps(submission):
    return client_of(administrator()).get(f"/api/v1/submissions/{submission.pk}/checks/?check=jump").json()


def exported(submission, folder):
    write_dataset(load_dataset(submission), folder)
    return str(folder)


def test_the_api_prints_what_the_command_line_does(submission, tmp_path, capsys):
    latest = copy_submission(administrator(), submission, "Next")
    write(latest, "3A-ch4", sheep(2020, N=90, subcategory=""))
    run_jobs(latest)
    paths = [exported(latest, tmp_path / "new"), "--previous", exported(submission, tmp_path / "old")]
    assert main(["check", *paths, "--csv"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("check,severity,year,category,message\n")
    assert "recalculation,warning,2020,3.A.1," in printed
    served = client_of(member("viewer")).get(f"/api/v1/submissions/{latest.pk}/checks/?format=csv")
    assert served.content.decode() == printed


def test_the_command_fails_only_for_an_error_or_bad_input(tmp_path, capsys):
    file = tmp_path / "3C3-urea.csv"
    for content, code in (("year,M\n2020,NE\n", 0), ("year,M\n2020,many\n", 1)):
        file.write_text(content)
        assert main(["check", str(file)]) == code
    (tmp_path / "3A-ch4.csv").write_text("year,species,N\n2020,sheep,5\n")
    assert main(["check", str(tmp_path / "3A-ch4.csv")]) == 1
    assert "error: Activity data with no factor" in capsys.readouterr().out


def test_an_answer_stays_in_a_copy_and_an_export_but_covers_no_new_jump(submission, tmp_path, capsys):
    [jump] = jumps(submission)["results"]
    address = f"/api/v1/submissions/{submission.pk}/checks/{jump['id']}/"
    assert client_of(member("reviewer")).put(address, {"answer": "x"}, format="json").status_code == 403
    assert client_of(member("compiler")).put(address, {"answer": "Census"}, format="json").status_code == 200
    run_jobs(submission)
    main(["check", exported(submission, tmp_path / "out")])
    assert "Answer: Census" in capsys.readouterr().out
    latest = copy_submission(administrator(), submission, "Next")
    write(latest, "3A-ch4", sheep(2020, N=1))
    run_jobs(latest)
    assert {line["year"]: line["answer"] for line in jumps(latest)["results"]} == {2021: None, 2022: "Census"}
    client_of(member("compiler")).put(address, {"answer": ""}, format="json")
    run_jobs(submission)
    assert jumps(submission)["results"][0]["answer"] is None


def test_checks_run_once_for_each_version_and_never_for_the_grid(submission, client, monkeypatch):
    runs, run = [], stored_findings.run_checks
    monkeypatch.setattr(stored_findings, "run_checks", lambda *given: runs.append(1) or run(*given))
    client.force_login(member("viewer"))
    assert client.get(reverse("worksheet", args=[submission.pk, "3A-ch4"])).status_code == 200
    assert not runs
    [mark] = client.get(reverse("checks-marks", args=[submission.pk, "3A-ch4"])).json()["marks"]
    assert (mark["column"], list(mark["messages"])) == ("N", ["2022"])
    client.get(reverse("checks", args=[submission.pk]))
    assert len(runs) == 1
    write(submission, "3A-ch4", sheep(2022, N=100))
    assert jumps(submission)["current"] is False
    run_jobs(submission)
    assert (jumps(submission)["current"], jumps(submission)["results"], len(runs)) == (True, [], 2)


def test_the_page_filters_by_its_address_and_keeps_a_refused_answer(submission, client):
    client.force_login(member("compiler"))
    page = reverse("checks", args=[submission.pk])
    for query, shown in (
        ("year=2022", True),
        ("year=2021", False),
        ("category=3.B", False),
        ("answered=yes", False),
    ):
        assert ("100 to 200 head" in client.get(f"{page}?{query}").text) == shown
    refused = client.post(f"{page}answer/", {"finding": "jump-gone", "answer": "<b>Long story</b>"})
    assert refused.status_code == 409
    assert "&lt;b&gt;Long story" in refused.text


def test_thresholds_are_set_on_the_page_and_through_the_api(submission, client):
    client.force_login(member("compiler"))
    form = {"base_version": submission.version, "jump_percent": "150"}
    assert client.post(reverse("checks-thresholds", args=[submission.pk]), form).status_code == 302
    run_jobs(submission)
    assert jumps(submission)["results"] == []
    api = client_of(member("compiler"))
    assert api.get(f"/api/v1/submissions/{submission.pk}/").json()["jump_percent"] == 150
    api.patch(f"/api/v1/submissions/{submission.pk}/", {"jump_percent": None}, format="json")
    run_jobs(submission)
    assert len(jumps(submission)["results"]) == 1
