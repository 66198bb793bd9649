"""Starting, copying, setting up and deleting a submission."""

import pytest
from django.urls import reverse

from inventory.models import Country, Submission
from inventory.writing import writing
from tests.support.inventory import administrator, member, submission_with, write
from worksheets.rows.starter import starter_lines

NEW = {
    "country": "KEN",
    "name": "First report",
    "first_year": 2020,
    "last_year": 2022,
    "region": "africa",
    "development": "developing",
    "climate": "tropical-dry",
    "temperature": "24,5",
    "defaults": "2006",
    "proxy": "nearest",
    "gwp": "AR5",
    "topics": ["livestock", "urea"],
}
UREA = {"3C3-urea": [{"year": 2020, "M": 100}, {"year": 2022, "M": 300}]}


def settings_page(submission):
    return reverse("submission-settings", args=[submission.pk])


def as_shown(client, submission):
    """What a browser would send back from the settings page."""
    form = client.get(settings_page(submission)).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


def test_an_administrator_starts_a_country(admin):
    assert "Start your first inventory" in admin.get("/").text
    response = admin.post(reverse("submission-new"), NEW)
    submission = Submission.objects.get()
    assert response.url == reverse("submission-overview", args=[submission.pk])
    settings = submission.settings
    assert (submission.country.name, settings.years, settings.base_year) == (
        "Kenya",
        (2020, 2021, 2022),
        2020,
    )
    assert settings.selectors["temperature"] == "24.5"
    assert settings.automatic_rows
    assert {"3A-ch4", "3C3-urea"} <= submission.worksheet_versions.keys()
    assert not {"3C7-rice", "3A2-n2o", "3C4-grazing", "3C5-leaching"} & submission.worksheet_versions.keys()


@pytest.mark.parametrize(
    ("field", "value"),
    [("last_year", 2019), ("region", ""), ("temperature", "warm"), ("name", " "), ("country", "XXX")],
)
def test_a_bad_start_names_its_field_and_creates_nothing(admin, field, value):
    response = admin.post(reverse("submission-new"), NEW | {field: value})
    assert list(response.context["form"].errors) == [field]
    assert not Country.objects.exists()


def test_only_compilers_start_and_only_in_their_country(client, db):
    client.force_login(member("reviewer", "KEN"))
    assert "New submission" not in client.get("/").text
    assert client.post(reverse("submission-new"), NEW).status_code == 403
    member("viewer", "KEN", name="both")
    client.force_login(member("compiler", "ITA", name="both"))
    assert list(client.post(reverse("submission-new"), NEW).context["form"].errors) == ["country"]
    assert client.post(reverse("submission-new"), NEW | {"country": "ITA"}).status_code == 302


def test_the_next_submission_is_a_copy_with_one_more_year(admin):
    source = submission_with(UREA)
    address = reverse("submission-copy", args=[source.pk])
    assert admin.get(address).context["form"]["last_year"].value() == 2023
    assert admin.post(address, {"name": "Next", "last_year": 2021}).context["form"].has_error("last_year")
    admin.post(address, {"name": "Next", "last_year": 2023})
    copy = source.successors.get()
    assert (copy.name, copy.years) == ("Next", (2020, 2021, 2022, 2023))
    assert copy.entries.get().cells == {"M": {"2020": 100, "2022": 300}}
    assert Submission.objects.get(pk=source.pk).years == (2020, 2021, 2022)


def test_saving_settings_changes_only_what_was_changed(admin):
    submission = submission_with(
        UREA, defaults_version="1", national_area=30_133_601.5, selectors={"temperature": 13.25}
    )
    shown, before = as_shown(admin, submission), submission.settings
    admin.post(settings_page(submission), shown)
    submission.refresh_from_db()
    assert submission.settings == before
    admin.post(
        settings_page(submission), shown | {"years": "1990, 2020 - 2023", "gwp": "AR4", "region": "asia"}
    )
    submission.refresh_from_db()
    assert submission.years == (1990, 2020, 2021, 2022, 2023)
    assert submission.changes.first().settings.keys() == {"years", "gwp", "selectors"}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("years", "2022-2020"),
        ("years", "20x0"),
        ("years", ","),
        ("national_area", "-5"),
        ("national_area", "NE"),
    ],
)
def test_a_bad_setting_is_refused_beside_its_field(admin, field, value):
    submission = submission_with()
    form = admin.post(settings_page(submission), as_shown(admin, submission) | {field: value}).context["form"]
    assert list(form.errors) == [field]
    assert form[field].value() == value


def test_removing_a_year_with_entries_needs_consent(admin):
    submission = submission_with(UREA)
    assert "discard_entries" not in admin.get(settings_page(submission)).text
    shorter = as_shown(admin, submission) | {"years": "2021-2022"}
    refused = admin.post(settings_page(submission), shorter).text
    assert "has entries for 2020" in refused
    assert "discard_entries" in refused
    assert "2020" in submission.entries.get().cells["M"]
    admin.post(settings_page(submission), shorter | {"discard_entries": "on"})
    assert submission.entries.get().cells == {"M": {"2022": 300}}


def test_a_stale_settings_page_does_not_undo_a_colleague(admin):
    submission = submission_with()
    shown = as_shown(admin, submission)
    with writing(administrator("ada"), submission, "api") as edit:
        edit.change_settings({"gwp": "AR6"})
    response = admin.post(settings_page(submission), shown | {"name": "Mine"})
    assert "ada changed gwp to AR6" in response.text
    assert Submission.objects.get().settings.gwp == "AR6"
    again = {"name": "Mine", "base_version": response.context["form"]["base_version"].value()}
    assert admin.post(settings_page(submission), shown | again).status_code == 302


def test_a_viewer_reads_settings_and_changes_nothing(client, db):
    submission = submission_with()
    client.force_login(member("viewer"))
    assert "Save the settings" not in client.get(settings_page(submission)).text
    for name in ("submission-settings", "submission-copy", "submission-delete"):
        assert client.post(reverse(name, args=[submission.pk]), {"name": "Test"}).status_code == 403


def test_only_a_draft_is_deleted_and_only_by_its_name(admin):
    submission = submission_with(UREA)
    address = reverse("submission-delete", args=[submission.pk])
    assert admin.post(address, {"name": "Other"}).context["form"].has_error("name")
    Submission.objects.update(status="frozen")
    assert "Only a draft" in admin.post(address, {"name": "Test"}).text
    Submission.objects.update(status="draft")
    assert admin.post(address, {"name": "Test"}).url == "/"
    assert not Submission.objects.exists()


def test_another_region_warns_of_manure_systems_without_a_row(admin):
    """2006 Guidelines, Table 10A-4: North America keeps dairy manure in lagoons, and Africa does not."""
    submission = submission_with(selectors={"region": "africa", "development": "developing"})
    write(submission, "3A2-n2o", *starter_lines(submission.settings, ["livestock"])["3A2-n2o"])
    shown = as_shown(admin, submission)
    assert "have no row" not in admin.post(settings_page(submission), shown, follow=True).text
    moved = admin.post(settings_page(submission), shown | {"region": "north-america"}, follow=True).text
    assert "Anaerobic lagoon · Dairy cows" in moved
    admin.post(reverse("submission-automatic-rows", args=[submission.pk]))
    submission.refresh_from_db()
    saved = admin.post(settings_page(submission), as_shown(admin, submission), follow=True).text
    submission.refresh_from_db()
    assert submission.settings.automatic_rows
    assert "have no row" not in saved
