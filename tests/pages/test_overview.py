"""The list of countries, the overview and the worksheets index."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from inventory import recalculation
from inventory.writing import writing
from reporting.overview.summary import BANDS
from tests.support.inventory import administrator, member, run_jobs, submission_with
from worksheets.categories import CATEGORIES, children, within

# By hand, in Gg CO2e with AR5: 1,000,000 sheep x 8 kg = 8 Gg CH4 = 224; 30,000 t urea x 0.2 x 44/12 = 22;
# the forest removes 1,000. Energy is no part of any AFOLU total.
LINES = {
    "3A-ch4": [
        {"year": "all", "species": "sheep", "N": 1e6, "EF_enteric": 8, "EF_manure": "NE"},
        {"year": 2020, "species": "sheep", "N": 5e5},
    ],
    "3C3-urea": [{"year": "all", "M": 30_000}],
    "direct": [
        {"year": "all", "category": "3.B.1.a", "gas": "CO2", "value": -1000},
        {"year": "all", "category": "1.A.1", "gas": "CO2", "value": 9000},
    ],
}
WITH_A_GAP = LINES | {"3B2a-organic": [{"year": 2022, "subcategory": "<i>Fen</i>", "A": 10}]}


def overview(client, submission, **query):
    return client.get(reverse("submission-overview", args=[submission.pk]), query)


def change_urea(submission):
    with writing(administrator(), submission, "api") as edit:
        edit.upsert("3C3-urea", [{"year": "all", "M": 60_000}])


def test_totals_are_split_as_in_the_common_reporting_tables(admin):
    submission = submission_with(LINES, base_year=2020)
    afolu, agriculture, lulucf = overview(admin, submission).context["headlines"]
    assert [one.total.number for one in (afolu, agriculture, lulucf)] == pytest.approx([-754, 246, -1000])
    assert [value.number for _gas, value in agriculture.by_gas] == pytest.approx([22, 224, None])
    assert afolu.change == pytest.approx(112)
    assert "\u2212866.0" in overview(admin, submission, year=2020).text
    assert overview(admin, submission, year=1999).status_code == 404
    assert "\u2212754.0" in admin.get("/").text


def test_forest_fires_in_one_year_withhold_the_trend_of_lulucf_alone(admin):
    fires = {"year": 2020, "category": "3.C.1.a", "gas": "CH4", "value": 100}
    submission = submission_with(LINES | {"direct": [*LINES["direct"], fires]}, base_year=2020)
    headlines = overview(admin, submission).context["headlines"]
    assert [one.change is None for one in headlines] == [True, False, True]


def test_a_year_that_lacks_its_animals_asks_for_them_and_shows_no_trend(admin):
    lines = LINES | {"3A-ch4": [LINES["3A-ch4"][0] | {"year": year} for year in (2020, 2021)]}
    submission = submission_with(lines, base_year=2020)
    whole, lacking = (overview(admin, submission, year=year) for year in (2021, 2022))
    assert [one.change for one in whole.context["headlines"]] == [0, 0, 0]
    assert [one.change for one in lacking.context["headlines"]] == [None, None, 0]
    assert "No trend: categories differ from 2020" in lacking.text
    assert "Enter 2022 for: Sheep" in lacking.text


def test_the_chart_has_removals_below_zero_and_a_net_line(admin):
    chart = overview(admin, submission_with(LINES)).context["chart"]
    assert {one["label"]: one["amounts"][0] for one in chart["series"]} == pytest.approx(
        {"Enteric fermentation": 112, "Burning, lime, urea and other": 22, "Forest land": -1000}
    )
    assert chart["net"]["amounts"] == pytest.approx([-866, -754, -754])


def test_each_category_is_in_one_band():
    for leaf in (code for code in CATEGORIES if within(code, "3") and not children(code)):
        assert sum(within(leaf, code) for _label, codes in BANDS for code in codes) == 1, leaf


def test_a_mix_of_gases_counts_among_the_other_gases(admin):
    mix = {"year": "all", "category": "3.C.8", "gas": "GHG-mix", "unit": "Gg CO2e", "value": 5}
    assert "Other gases" in overview(admin, submission_with({"direct": [mix]})).text


def test_the_tree_tells_the_four_states_apart(admin):
    submission = submission_with(WITH_A_GAP)
    tree = {branch.code: branch for branch in overview(admin, submission).context["tree"]}
    states = {code: tree[code].state for code in ("3.A.1", "3.A.2", "3.B.2", "3.C.7", "3")}
    assert list(states.values()) == ["entered", "keyed", "incomplete", "blank", "incomplete"]
    assert [worksheet.id for worksheet in tree["3.B.1"].used] == ["direct"]
    assert [worksheet.id for worksheet in tree["3.C.7"].used] == ["3C7-rice"]
    assert overview(admin, submission, year=2021).context["tree"][0].state == "entered"


def test_a_gap_leads_to_its_cell_and_marks_the_total(admin):
    submission = submission_with(WITH_A_GAP)
    response = overview(admin, submission)
    ((_gap, address),) = response.context["gap_links"]
    uid = submission.entries.get(worksheet="3B2a-organic").uid
    assert address.endswith(f"?year=2022&row={uid}&column=EF")
    assert admin.get(address).status_code == 200
    assert "&lt;i&gt;Fen" in response.text
    assert "<i>Fen" not in response.text
    assert '\u2212754.0<span aria-hidden="true">*' in response.text
    assert response.context["headlines"][0].change is None


def test_stale_figures_are_never_shown_as_current(admin):
    submission = submission_with(LINES)
    poll = reverse("submission-freshness", args=[submission.pk])
    assert "being updated" not in overview(admin, submission).text
    change_urea(submission)
    assert "Results are being updated" in overview(admin, submission).text
    listed = admin.get("/").text
    assert "Being updated" in listed
    assert "754" not in listed
    assert admin.get(poll).status_code == 204
    run_jobs()
    assert admin.get(poll).headers["HX-Refresh"] == "true"
    assert "\u2212732.0" in overview(admin, submission).text


def test_a_calculation_that_no_worker_takes_is_said(admin):
    submission, other = submission_with(LINES), submission_with(LINES)
    poll = reverse("submission-freshness", args=[submission.pk])
    change_urea(submission)
    assert admin.get(f"{poll}?updating").status_code == 204
    submission.jobs.update(created_at=timezone.now() - timedelta(minutes=1))
    assert admin.get(f"{poll}?updating").headers["HX-Refresh"] == "true"
    assert "No worker is calculating" in overview(admin, submission).text
    assert admin.get(poll).status_code == 204
    refused = admin.get(f"/api/v1/submissions/{submission.pk}/results/?format=csv&wait=0")
    assert "No worker is calculating" in refused.json()["detail"]
    change_urea(other)
    other.jobs.update(status="running")
    assert "Results are being updated" in overview(admin, submission).text


def test_a_failed_calculation_is_said(admin, monkeypatch):
    submission = submission_with(LINES)
    poll = reverse("submission-freshness", args=[submission.pk])
    monkeypatch.setattr(recalculation, "recalculate", lambda *_: 1 / 0)
    change_urea(submission)
    run_jobs()
    assert "The calculation failed" in overview(admin, submission).text
    assert "Calculation failed" in admin.get("/").text
    assert admin.get(poll).headers["HX-Refresh"] == "true"
    assert admin.get(f"{poll}?failed").status_code == 204


def test_queries_do_not_grow_with_the_data(admin):
    def counts(submission):
        pages = [reverse(name, args=[submission.pk]) for name in ("submission-overview", "worksheets")]
        for address in ("/", *pages):
            with CaptureQueriesContext(connection) as queries:
                assert admin.get(address).status_code == 200
            yield len(queries)

    small = list(counts(submission_with({"3C3-urea": LINES["3C3-urea"]})))
    assert list(counts(submission_with(WITH_A_GAP, country="KEN"))) == small
    assert max(small) <= 7


def test_the_index_counts_rows_and_filters(admin):
    address = reverse("worksheets", args=[submission_with(WITH_A_GAP).pk])

    def found(**query):
        groups = admin.get(address, query).context["groups"]
        return {one.worksheet.id: (one.rows, one.state) for _title, listed in groups for one in listed}

    assert found(show="used") == {
        "3A-ch4": (1, "entered"),
        "3B2a-organic": (1, "incomplete"),
        "3C3-urea": (1, "entered"),
        "direct": (2, "entered"),
    }
    assert list(found(show="incomplete")) == ["3B2a-organic"]
    assert list(found(q="UREA fert", edition="2006")) == ["3C3-urea"]
    assert found(category="3.C.7", edition="2006").keys() == {"3C7-rice", "direct"}
    assert "No worksheet matches" in admin.get(address, {"q": "zebra"}).text


def test_other_countries_do_not_exist(client, db):
    submission = submission_with(name="Secret")
    client.force_login(member("manager", "KEN"))
    listed = client.get("/").text
    assert "Kenya" in listed
    assert "Italy" not in listed
    assert "Secret" not in listed
    pages = ("overview", "settings", "copy", "delete", "freshness")
    for name in ("worksheets", *(f"submission-{page}" for page in pages)):
        assert client.get(reverse(name, args=[submission.pk])).status_code == 404, name


def test_markup_in_a_name_stays_text(admin):
    submission = submission_with(LINES, name="</script><b>Bold</b>")
    pages = ("worksheets", *(f"submission-{page}" for page in ("overview", "settings", "copy", "delete")))
    for address in ("/", *(reverse(name, args=[submission.pk]) for name in pages)):
        text = admin.get(address).text
        assert "&lt;b&gt;Bold" in text, address
        assert "<b>Bold" not in text, address
