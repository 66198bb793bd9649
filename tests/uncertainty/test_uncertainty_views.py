"""The Monte Carlo job, the API and the pages."""

import pytest
from django.urls import reverse

from inventory import jobs
from inventory.models import Job, JobFile
from inventory.results import load_calculation
from reporting.uncertainty import monte_carlo
from reporting.uncertainty.monte_carlo import Simulation
from reporting.uncertainty_pages import jobs as runs
from tests.support.inventory import administrator, client_of, member, run_jobs, submission_with, write
from tests.support.uncertainty import herd, propagated

pytestmark = pytest.mark.django_db
ASKED = {"draws": 1020, "seed": 5}
PAGES_WITH_TRENDS = ("uncertainty", "trends")


@pytest.fixture
def submission():
    lines = [
        herd(year, N=n, subcategory="<b>ewes", u_N=10, u_EF_enteric=30)
        for year, n in ((2020, 800), (2021, 1000))
    ]
    urea = [{"year": 2021, "M": 300, "EF": 0.2}]
    return submission_with({"3A-ch4": lines, "3C3-urea": urea}, last_year=2021, base_year=2020)


def in_one_go(submission):
    calculation = load_calculation(submission)
    simulation = Simulation(calculation.results, calculation.settings, submission.years, submission.years)
    drawn = simulation.draw(5, range(21))[:, :1020]
    return simulation.intervals(drawn, propagated(calculation), 2021)[0].as_json()


def test_other_workers_and_edits_meanwhile_do_not_change_the_answer(submission, monkeypatch):
    expected, version, run, taken = in_one_go(submission), submission.version, jobs.run, []

    def beside_another_worker(job_id):
        """It takes the first part that waits, and has only the database."""
        own = vars(runs._running).pop("job")
        write(submission, "3A-ch4", herd(2021, subcategory="<b>ewes", N=5 + len(taken)))
        run(Job.objects.filter(kind="calculate").first().pk)
        taken.append(Job.objects.filter(kind=runs.PART, status="queued").order_by("pk").first().pk)
        run(taken[-1])
        runs._running.job = own
        run(job_id)

    job = runs.start(administrator(), submission, ASKED)
    monkeypatch.setattr(jobs, "run", beside_another_worker)
    run(job.pk)
    job.refresh_from_db()
    assert job.outcome == expected | ASKED | {"version": version, "year": 2021, "dropped": 0}
    assert len(taken) == runs.PARTS // 2
    assert not Job.objects.filter(kind=runs.PART).exists()
    assert not JobFile.objects.filter(purpose="upload").exists()


def test_a_viewer_runs_monte_carlo_on_a_frozen_submission_which_stays_as_it_was(submission):
    for status in ("review", "frozen"):
        moved = client_of(administrator()).post(
            reverse("api-status", args=[submission.pk]), {"to": status}, "json"
        )
        assert moved.status_code == 200

    def record():
        kept = type(submission).objects.filter(pk=submission.pk).values().get()
        return kept, [bytes(part.content) for part in submission.frozen_parts.order_by("name")]

    before, client = record(), client_of(member("viewer"))
    answer = client.post(reverse("api-monte-carlo", args=[submission.pk]), ASKED, "json")
    assert answer.status_code == 202
    run_jobs(submission)
    job = client.get(answer["Location"]).json()
    assert job["outcome"]["results"] == in_one_go(submission)["results"]
    assert client.get(job["download"]).content.startswith(b"year,category,value,low,high\n2021,3,28.22")
    assert record() == before


def test_too_many_draws_are_refused_at_the_request(submission, monkeypatch):
    """In two years: 3, 3.A, 3.A.1, 3.A.2, a category of sheep in each, 3.C, 3.C.3 and two national totals."""
    monkeypatch.setattr(monte_carlo, "_MOST_KEPT", 2 * 10 * 500)
    client, address = client_of(member("viewer")), reverse("api-monte-carlo", args=[submission.pk])
    refused = client.post(address, {"draws": 501}, "json")
    assert (refused.status_code, Job.objects.count()) == (400, 0)
    assert "500 draws at most" in refused.json()["detail"]
    accepted = client.post(address, {"draws": 500}, "json")
    run_jobs()
    assert client.get(accepted["Location"]).json()["status"] == "done"


def test_the_same_run_asked_for_twice_is_one_until_the_data_change(submission):
    def start(**asked):
        return runs.start(administrator(), submission, ASKED | asked).pk

    first = start()
    assert start() == first != start(seed=6)
    write(submission, "3C3-urea", {"year": 2021, "u_M": 5})
    assert start() != first


def test_the_api(submission):
    client = client_of(member("viewer"))

    def get(name, **query):
        return client.get(reverse(name, args=[submission.pk]), query)

    found = get("api-uncertainty", year=2021).json()
    enteric = next(line for line in found["results"] if line["category"] == "3.A.1")
    assert (enteric["year"], enteric["high"], found["current"]) == (2021, pytest.approx(36.854377), True)
    assert "\n2021,3.C.3,0.22" in get("api-uncertainty", format="csv").content.decode()
    assert [round(i["share"]) for i in get("api-uncertain-inputs").json()["results"]] == [90, 10]
    assert {i["column"] for i in get("api-uncertain-inputs", known="false").json()["results"]} == {"M", "EF"}
    ranking = get("api-key-categories").json()["results"]
    assert [(row["code"], row["key"]) for row in ranking] == [("3.A", True), ("3.H", False)]
    refused = [
        get("api-uncertainty", year=1800),
        get("api-uncertain-inputs", category="9"),
        get("api-key-categories", threshold=50),
        client.post(reverse("api-monte-carlo", args=[submission.pk]), {"draws": 5}, "json"),
    ]
    assert [answer.json()["faults"][0]["column"] for answer in refused] == [
        "year",
        "category",
        "threshold",
        "draws",
    ]


def test_the_pages(submission, client, monkeypatch):
    client.force_login(member("viewer"))

    def page(name, **query):
        return client.get(reverse(name, args=[submission.pk]), query).content.decode()

    assert "2 inputs have no uncertainty" in page("uncertainty")
    assert "&lt;b&gt;ewes" in page("uncertainty")
    assert "(u_M) is empty" in page("uncertainty-lacking")
    assert "Not assessed" in page("uncertainty-keys", approach=2)
    assert "no year" in page("uncertainty", year=1800)
    start = reverse("uncertainty-start", args=[submission.pk])
    assert "Enter a whole number" in client.post(start, {"draws": "x"}, follow=True).content.decode()
    assert "Waiting for a worker" in client.post(start, ASKED, follow=True).content.decode()
    run_jobs(submission)
    assert "Low, %" in page("uncertainty")
    with monkeypatch.context() as upgraded:
        upgraded.setattr(runs, "engine_mark", lambda: "another engine")
        assert "Low, %" not in page("uncertainty")
    write(submission, "3C3-urea", {"year": 2021, "u_M": 5})
    assert "Low, %" not in page("uncertainty")
    assert "have changed since the last run" in page("uncertainty")


def test_a_trend_between_unlike_years_is_marked(submission, client):
    client.force_login(administrator())

    def marked():
        run_jobs(submission)
        trends = client_of(administrator()).get(reverse("api-uncertainty", args=[submission.pk])).json()
        pages = (client.get(reverse(name, args=[submission.pk])) for name in PAGES_WITH_TRENDS)
        warned = ["compares unlike totals" in page.content.decode() for page in pages]
        return {trend["category"] for trend in trends["trends"] if trend["incomplete"]} & {"3", "3.A"}, warned

    assert marked() == ({"3"}, [True, True])  # urea is blank in the base year
    write(submission, "3C3-urea", {"year": 2020, "M": "NO"})
    assert marked() == (set(), [False, False])
    write(submission, "3A-ch4", {"year": 2020, "species": "goats", "N": 5})  # no region, so no default
    assert marked()[0] == {"3", "3.A"}


def test_an_empty_submission_has_its_pages(client):
    empty = submission_with()
    client.force_login(administrator())
    for name in ("uncertainty", "uncertainty-lacking", "uncertainty-keys"):
        assert "empty-state" in client.get(reverse(name, args=[empty.pk]), {"approach": 2}).content.decode()
    job = runs.start(administrator(), empty, ASKED)
    run_jobs()
    job.refresh_from_db()
    assert job.outcome["results"] == []
