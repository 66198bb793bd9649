"""Creating, copying and deleting submissions, and who may."""

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.http import Http404

from inventory.access import get_submission
from inventory.entries import load_rows
from inventory.models import Country, Entry, Submission
from inventory.refusals import Conflict
from inventory.submissions import copy_submission, create_submission, delete_submission
from tests.support.inventory import (
    administrator,
    assert_results_as_from_scratch,
    entered,
    goats,
    member,
    run_jobs,
    sheep,
    submission_with,
    write,
)
from worksheets.default_versions import VERSION
from worksheets.faults import InputError

pytestmark = pytest.mark.django_db
CH4 = "3A-ch4"
KENYA = {"country": "KEN", "name": "First", "first_year": 2020, "last_year": 2021}


def test_the_migrations_match_the_models():
    call_command("makemigrations", "inventory", check=True, dry_run=True, verbosity=0)


def test_only_an_administrators_use_creates_a_country():
    with pytest.raises(Http404):
        create_submission(member("manager"), KENYA)
    with pytest.raises(InputError, match="no country code"):
        create_submission(administrator(), KENYA | {"country": "XXX"})
    assert not Country.objects.exclude(code="ITA").exists()
    assert create_submission(administrator(), KENYA).country.name == "Kenya"


def test_a_new_submission_is_pinned_to_todays_defaults():
    assert create_submission(administrator(), KENYA).stored_settings["defaults_version"] == VERSION


def test_each_sees_only_their_own_countries():
    italy, kenya = submission_with(), submission_with(country="KEN")
    kenyan, retired = member("manager", "KEN"), member("manager", "ITA")
    retired.is_active = False
    seen = [
        list(Submission.objects.visible_to(u)) for u in (administrator(), kenyan, retired, AnonymousUser())
    ]
    assert seen == [[kenya, italy], [kenya], [], []]
    with pytest.raises(Http404):
        get_submission(kenyan, italy.pk)
    with pytest.raises(Http404):
        write(italy, CH4, sheep(N=1), user=kenyan)
    with pytest.raises(InputError, match="same country"):
        create_submission(administrator(), KENYA, previous=italy)


def test_a_role_holds_only_in_its_country():
    italy = submission_with()
    member("manager", "KEN", name="analyst")
    with pytest.raises(PermissionDenied, match="compiler"):
        write(italy, CH4, sheep(N=1), user=member("reviewer", "ITA", name="analyst"))


def test_a_copy_has_the_same_rows_and_results_and_then_goes_its_own_way():
    source = submission_with({CH4: [sheep(N=1000, EF_enteric=8), goats(N=5)]}, gwp="AR6")
    Submission.objects.update(status="frozen")
    copy = copy_submission(member("compiler"), source, "Next")
    assert (copy.name, copy.status, copy.previous, copy.settings.gwp) == ("Next", "draft", source, "AR6")
    assert load_rows(copy, CH4) == load_rows(source, CH4)
    assert_results_as_from_scratch(copy)
    write(copy, CH4, sheep(N=1))
    assert entered(source, CH4)[0]["N"] == 1000


def test_a_copy_does_not_inherit_stale_results():
    source = submission_with({CH4: [sheep(N=1000, EF_enteric=8)]})
    write(source, CH4, sheep(N=1))
    copy = copy_submission(administrator(), source, "Next")
    assert not copy.results_current
    run_jobs(copy)
    assert_results_as_from_scratch(copy)


def test_a_draft_is_deleted_unless_a_frozen_submission_rests_on_it():
    source = submission_with({CH4: [sheep(N=1)]})
    copy = copy_submission(administrator(), source, "Next")
    Submission.objects.filter(pk=copy.pk).update(status="frozen")
    for submission in (source, copy):
        with pytest.raises(Conflict):
            delete_submission(administrator(), submission)
    Submission.objects.update(status="draft")
    delete_submission(member("manager"), source)
    assert [entry.submission for entry in Entry.objects.all()] == [copy]
