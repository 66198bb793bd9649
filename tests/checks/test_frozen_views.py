"""After an upgrade, a view of a frozen submission shows its record, or says that it does not."""

from dataclasses import replace

import pytest
from django.urls import reverse

from inventory.models import Submission
from inventory.submissions import copy_submission
from reporting.key_categories import assessment
from reporting.live.exports import start_export
from reporting.overview import summary
from reporting.stored import method_changes
from reporting.uncertainty import inputs
from review.checks.running import CHECKS
from review.freezing import status
from tests.support.inventory import administrator, run_jobs, sheep, submission_with, write
from worksheets.catalogue import WORKSHEETS
from worksheets.results import Result

pytestmark = pytest.mark.django_db
LINES = {
    "3A-ch4": [sheep("all", N=1000, EF_enteric=8, EF_manure=0.2, u_N=10)],
    "3C2-liming": [{"year": "all", "M_limestone": 1000, "u_M_limestone": 5}],
}
TABLES = ("afolu-3", "uncertainty", "key-categories", "attribution")
DIFFERS = "may differ from"


@pytest.fixture
def frozen(client, monkeypatch):
    """It follows a draft, and has twice the sheep."""
    monkeypatch.setattr(status, "TABLES", {name: status.TABLES[name] for name in TABLES})
    submission = copy_submission(administrator(), submission_with(LINES, base_year=2020), "Sent")
    write(submission, "3A-ch4", sheep("all", N=2000))
    run_jobs(submission)
    status.move(administrator(), submission, "frozen")
    client.force_login(administrator())
    return submission


def upgrade(submission):
    """A new process, with another engine than the one that it was frozen with."""
    Submission.objects.filter(pk=submission.pk).update(results_engine="earlier")
    method_changes._table_holds.cache_clear()
    method_changes._changed_worksheets.cache_clear()


def trace(client, submission, worksheet, route="api-trace"):
    row = submission.entries.get(worksheet=worksheet).uid
    return client.get(reverse(route, args=[submission.pk, worksheet]), {"row": row})


def workbook(submission):
    job = start_export(administrator(), submission)
    run_jobs(job)
    return job


def warning(client, submission):
    """The pages and API routes that warn of a difference from a frozen table."""
    pages = ("uncertainty", "uncertainty-lacking", "uncertainty-keys", "comparison")
    routes = ("api-uncertainty", "api-uncertain-inputs", "api-key-categories", "api-comparison")
    return [n for n in (*pages, *routes) if DIFFERS in client.get(reverse(n, args=[submission.pk])).text]


def test_an_upgrade_that_changes_no_figure_brings_no_warning(frozen, client):
    upgrade(frozen)
    assert warning(client, frozen) == []
    assert trace(client, frozen, "3C2-liming").json()["notes"] == []
    assert workbook(frozen).outcome["warning"] == ""


def test_other_rules_for_key_categories_or_uncertainty_are_named_where_they_apply(
    frozen, client, monkeypatch
):
    upgrade(frozen)
    monkeypatch.setattr(assessment, "THRESHOLDS", (30, 20))
    assert warning(client, frozen) == ["uncertainty-keys", "api-key-categories"]
    upgrade(frozen)
    stated = inputs.stated_uncertainty
    monkeypatch.setattr(inputs, "stated_uncertainty", lambda *cell: stated(*cell) / 2)
    assert {"uncertainty", "uncertainty-lacking", "api-uncertainty"} < set(warning(client, frozen))


def test_a_comparison_says_that_the_previous_submission_was_edited_afterwards(frozen, client):
    assert warning(client, frozen) == []
    write(frozen.previous, "3A-ch4", sheep("all", N=1500))
    run_jobs()
    assert warning(client, frozen) == ["comparison", "api-comparison"]


def test_a_worksheet_that_only_gained_columns_keeps_its_formulas(frozen, client):
    stored = frozen.results.get(worksheet="3C2-liming")
    result = Result.from_bytes(stored.result)
    for held in (result.values, result.origins):
        del held["M_dolomite"], held["EF_dolomite"]
    stored.result = result.to_bytes()
    stored.save()
    upgrade(frozen)
    lime = trace(client, frozen, "3C2-liming").json()
    assert (lime["notes"], bool(lime["emissions"][0]["formula"])) == ([], True)
    assert (warning(client, frozen), workbook(frozen).outcome["warning"]) == ([], "")
    listing = client.get(reverse("api-lines", args=[frozen.pk, "3C2-liming"]), {"view": "calculated"})
    assert "M_limestone" in listing.text
    assert "M_dolomite" not in listing.text


def test_a_changed_worksheet_keeps_its_figures_and_loses_its_formulas(frozen, client, monkeypatch):
    liming = WORKSHEETS["3C2-liming"]
    monkeypatch.setitem(vars(liming), "reports", [replace(r, value=r.value * 2) for r in liming.reports])
    upgrade(frozen)
    lime = trace(client, frozen, "3C2-liming").json()
    steps = {step["column"]: (step["value"], step["formula"]) for step in lime["steps"]}
    assert steps["C"] == (120, "")  # 1,000 t x 0.12
    assert [(each["value"], each["formula"]) for each in lime["emissions"]] == [(pytest.approx(0.44), "")]
    assert "The methods of 3C2-liming have changed" in trace(client, frozen, "3C2-liming", "trace").text
    assert trace(client, frozen, "3A-ch4").json()["emissions"][0]["formula"]
    assert "The methods of 3C2-liming have changed" in workbook(frozen).error["detail"]
    assert "Uncertainty as frozen" in client.get(reverse("uncertainty", args=[frozen.pk])).text
    later = client.get(reverse("comparison", args=[frozen.previous_id]), {"previous": frozen.pk})
    assert "The methods of 3C2-liming have changed since “Sent” was frozen" in later.text


def test_the_list_of_countries_and_the_checks_that_passed_are_the_frozen_ones(frozen, client, monkeypatch):
    monkeypatch.setattr(summary.Facts, "co2e", lambda facts, _gwp: facts.values)
    monkeypatch.setitem(CHECKS, "later", CHECKS["sign"])
    [(_country, listed, _may_add)] = client.get("/").context["countries"]
    assert listed[0].total.number == pytest.approx(2000 * 8.2 * 28 / 1e6 + 0.44)
    passed = client.get(reverse("checks", args=[frozen.pk])).context["passed"]
    assert passed.count("Figures with the wrong sign") == 1
