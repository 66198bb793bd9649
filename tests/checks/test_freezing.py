"""Draft, review and frozen, and that frozen is final."""

import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, reverse

from inventory import models
from inventory.submissions import copy_submission
from reporting.overview import summary
from reporting.stored.frozen_record import checksum_of
from reporting.tables import context
from review.freezing import status
from tests.support.inventory import administrator, client_of, member, run_jobs, sheep, submission_with, write
from worksheets.catalogue import WORKSHEETS
from worksheets.sectors import sectors

pytestmark = pytest.mark.django_db
LINES = {
    "3A-ch4": [sheep("all", N=1000, EF_enteric=8, EF_manure=0.2)],
    "3C3-urea": [{"year": "all", "M": 6000}],
    "3C2-liming": [{"year": "all", "M_limestone": 1000}],
}


@pytest.fixture
def few_tables(monkeypatch):
    """Where the tables do not matter, one of them is enough."""
    monkeypatch.setattr(status, "TABLES", {"afolu-3": status.TABLES["afolu-3"]})


def move(submission, to, user=None, query="", **more):
    address = f"/api/v1/submissions/{submission.pk}/status/{query}"
    answer = client_of(user or member("manager")).post(address, {"to": to, **more}, format="json")
    submission.refresh_from_db()
    return answer


def test_only_a_manager_moves_it_and_each_move_is_logged(few_tables):
    submission = submission_with(LINES)
    assert move(submission, "review", member("compiler")).status_code == 403
    assert move(submission, "review", member("manager", "FRA")).status_code == 404
    assert move(submission, "done").status_code == 400
    for to in ("review", "review", "draft", "frozen"):
        report = move(submission, to, message=f"To {to}").json()
    log = [(line["before"], line["after"], line["message"], line["user"]) for line in report["log"]]
    assert log[0] == ("draft", "frozen", "To frozen", "manager-ITA")
    assert [line[1] for line in log] == ["frozen", "draft", "review"]
    assert move(submission, "draft").json()["code"] == "frozen"


def test_an_error_or_stale_results_block_freezing(few_tables):
    submission = submission_with({"3A-ch4": [sheep(N=1000)]})
    refused = move(submission, "frozen")
    assert (refused.status_code, submission.status) == (409, "draft")
    assert "is empty and no default applies" in refused.json()["detail"]
    write(submission, "3A-ch4", sheep(EF_enteric=8, EF_manure=0.2))
    assert move(submission, "frozen", query="?wait=0").json()["code"] == "not-current"
    run_jobs(submission)
    assert move(submission, "frozen", base_version=submission.version - 1).status_code == 409
    assert move(submission, "frozen", base_version=submission.version).status_code == 200


@pytest.mark.parametrize("edited", ["itself", "previous"])
def test_an_edit_while_the_tables_are_built_stops_the_freezing(few_tables, monkeypatch, edited):
    previous = submission_with(LINES)
    submission, build = copy_submission(administrator(), previous, "Next"), status.built_tables

    def build_while_someone_types(*given):
        target = models.Submission.objects.get(pk=(submission if edited == "itself" else previous).pk)
        write(target, "3A-ch4", sheep(N=1001))
        run_jobs()
        return build(*given)

    monkeypatch.setattr(status, "built_tables", build_while_someone_types)
    assert move(submission, "frozen").status_code == 409
    assert (submission.status, submission.frozen_parts.count()) == ("draft", 0)


def test_the_checksum_shows_tampering_with_anything_that_is_kept(few_tables, client):
    submission = submission_with(LINES)
    checksum = move(submission, "frozen").json()["checksum"]
    client.force_login(member("viewer"))
    page = client.get(reverse("submission-status", args=[submission.pk]) + "?verify").text
    assert checksum in page
    assert "Verified" in page
    seen = {checksum}
    for records, field, value in (
        (submission.entries, "cells", {}),
        (submission.results, "result", b"x"),
        (submission.frozen_parts.filter(name="table/afolu-3"), "content", b"x"),
    ):
        records.update(**{field: value})
        seen.add(checksum_of(submission))
    assert len(seen) == 4
    report = client_of(member("viewer")).get(f"/api/v1/submissions/{submission.pk}/status/?verify=true")
    assert report.json()["verified"] is False


def routes(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern)


def test_no_route_changes_a_frozen_submission(few_tables, client):
    submission = submission_with(LINES)
    checksum = move(submission, "frozen").json()["checksum"]
    before, uid = models.Submission.objects.values().get(), submission.entries.get(worksheet="3A-ch4").uid
    guard = {"base_version": submission.version}
    bodies = [
        {"lines": [sheep(N=5)]},
        {"name": "Other"},
        {"to": "draft"},
        {"answer": "Late"},
        {
            "worksheet": "documentation",
            "keys": {"table": "afolu-3"},
            "column": "text",
            "year": 2020,
            "text": "x",
        }
        | guard,
        {"operations": [{"op": "set", "row": uid, "column": "N", "slot": "2020", "value": "5"}]} | guard,
        {},
    ]
    form = {
        "name": "Other",
        "years": "2020-2022",
        "base_year": 2020,
        "to": "draft",
        "jump_percent": 5,
    } | guard
    client.force_login(administrator())
    conflicts = set()
    for route in routes(get_resolver().url_patterns):
        if "submissions/<int:pk>" not in route:
            continue
        address = "/" + route.replace("<int:pk>", str(submission.pk)).replace("<str:worksheet>", "3A-ch4")
        address = re.sub("<.*?>", "1", address.replace("<str:table>", "afolu-3"))
        file = SimpleUploadedFile("3A-ch4.csv", b"year,species,N\n2020,sheep,5\n")
        answers = [client.post(address, form | {"file": file})]
        for method in (client.post, client.put, client.patch, client.delete):
            for body in bodies:
                answers.append(method(address, body, "application/json"))
                if answers[-1].status_code in (404, 405, 409, 415):
                    break
        conflicts |= {address for answer in answers if answer.status_code == 409}
    run_jobs()
    assert len(conflicts) >= 8
    assert models.Submission.objects.values().get(pk=submission.pk) == before
    assert checksum_of(submission) == checksum


def everything_shown(submission, client):
    api, base = client_of(member("viewer")), f"/api/v1/submissions/{submission.pk}"
    shown = {
        path: api.get(f"{base}/{path}").content
        for path in (
            *(f"tables/{table}/?year=2021" for table in ("afolu-3", "crt-3", "afolu-8a")),
            *(f"worksheets/{name}/?view=calculated&format=csv" for name in ("3C3-urea", "3C2-liming")),
            "tables/afolu-3/?format=csv",
            "results/?format=csv",
            "checks/?format=csv",
        )
    }
    page = client.get(reverse("table", args=[submission.pk, "crt-3"])).text
    job = api.post(f"{base}/exports/", {"format": "afolu", "year": 2020}, format="json").json()
    run_jobs()
    with zipfile.ZipFile(io.BytesIO(models.JobFile.objects.get(job=job["id"]).content)) as book:
        sheets = [book.read(name) for name in book.namelist() if name.startswith("xl/")]
    overview = client.get(reverse("submission-overview", args=[submission.pk])).context
    shown["headlines"], shown["chart"] = overview["headlines"], overview["chart"]["series"]
    trends = client.get(reverse("trends", args=[submission.pk]), {"scope": "3"}).context
    shown["trends"] = [(chart["series"], trends["net"]) for chart in trends["charts"]]
    return shown | {"page": re.findall("<table.*?</table>", page, re.S), "export": sheets}


def test_it_stays_the_same_when_a_default_a_formula_a_routing_rule_and_its_previous_change(
    client, monkeypatch
):
    previous = submission_with(LINES)
    submission = copy_submission(administrator(), previous, "Next")
    write(submission, "3A-ch4", sheep("all", N=2000))
    run_jobs(submission)
    client.force_login(member("viewer"))
    as_draft = everything_shown(submission, client)
    assert move(submission, "frozen").status_code == 200
    assert submission.frozen_parts.filter(name__startswith="table/").count() == len(status.TABLES)
    assert everything_shown(submission, client) == as_draft

    factor, carbon = WORKSHEETS["3C3-urea"].fields["EF"], WORKSHEETS["3C2-liming"].fields["C"]
    monkeypatch.setattr(factor, "default", None)
    monkeypatch.setattr(factor, "otherwise", 0.1)
    monkeypatch.setattr(carbon, "formula", carbon.formula * 2)
    route = context.routes
    monkeypatch.setattr(context, "routes", lambda *asked: (route(*asked)[0][::-1], route(*asked)[1]))
    monkeypatch.setattr(summary, "sectors", lambda facts, _scheme: sectors(facts, "crf"))
    for module in ("models", "recalculation"):
        monkeypatch.setattr(f"inventory.{module}.engine_mark", lambda: "another engine")
    correction = copy_submission(administrator(), submission, "Next")
    write(previous, "3A-ch4", sheep("all", N=3000))
    write(correction, "3A-ch4", sheep("all", N=2000, note="Recalculated"))
    assert everything_shown(submission, client) == as_draft  # while the previous one is stale
    run_jobs(previous, correction)
    assert everything_shown(submission, client) == as_draft
    recalculated = everything_shown(correction, client)
    assert [name for name in as_draft if recalculated[name] == as_draft[name]] == []
    other = client_of(member("viewer")).get(
        f"/api/v1/submissions/{submission.pk}/tables/afolu-8a/?previous={correction.pk}"
    )
    assert "no part of the frozen record" in " ".join(other.json()["notes"])


def test_a_failure_of_the_uncertainty_tables_does_not_block_freezing_and_is_logged(monkeypatch):
    def fail(*_arguments):
        raise TypeError("The uncertainty of a new formula is not known")

    monkeypatch.setattr(status, "TABLES", {name: status.TABLES[name] for name in ("afolu-3", "uncertainty")})
    submission = submission_with(LINES)
    with monkeypatch.context() as patch:
        patch.setattr("reporting.tables.layouts.uncertainty.Propagation", fail)
        report = move(submission, "frozen", message="As sent").json()
    assert submission.frozen
    assert report["log"][0]["message"].startswith("As sent\nThe table “uncertainty” could not be built")
    kept = submission.frozen_parts.filter(name__startswith="table/")
    assert [part.name for part in kept] == ["table/afolu-3"]
    later = client_of(member("viewer")).get(f"/api/v1/submissions/{submission.pk}/tables/uncertainty/")
    assert "no part of the frozen record" in later.content.decode()
