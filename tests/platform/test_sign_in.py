from datetime import datetime, timedelta

import pytest
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.test import Client

from landledger import accounts
from landledger.sign_in import sign_in_path

pytestmark = pytest.mark.django_db
PASSWORD = "seven hectares of rye"


@pytest.fixture
def analyst():
    return accounts.ensure_user("analyst")


def signed_in(client):
    return "_auth_user_id" in client.session


def test_pages_ask_for_sign_in_and_the_health_check_does_not(client):
    assert client.get("/accounts/password/set/").url.startswith("/accounts/login/")
    assert client.get("/healthz").json() == {"status": "ok"}


def test_nobody_can_sign_up(client):
    assert client.get("/accounts/signup/").status_code == 404


def test_a_link_signs_in_once_and_opens_its_destination(client, analyst):
    link = sign_in_path(analyst, "/submissions/7/")
    assert client.post(link).url == "/submissions/7/"
    assert signed_in(client)

    second = Client()
    assert b"This link no longer works" in second.post(link).content
    assert not signed_in(second)


def test_opening_a_link_signs_nobody_in_and_leaves_it_working(client, analyst):
    link, scanner = sign_in_path(analyst), Client(enforce_csrf_checks=True)
    assert scanner.head(link).status_code == 200
    assert "signs you in as <strong>analyst" in scanner.get(link).text
    assert scanner.post(link).status_code == 403  # without the form's own token
    assert not signed_in(scanner)

    client.post(link)
    assert signed_in(client)
    assert "This link no longer works" in scanner.get(link).text


def test_a_link_made_in_the_second_of_the_last_sign_in_also_works_only_once(analyst):
    Client().post(sign_in_path(analyst))
    link = sign_in_path(analyst)
    assert [Client().post(link).status_code for _ in range(2)] == [302, 403]


def test_a_used_link_still_leads_its_signed_in_owner_on(client, analyst):
    link = sign_in_path(analyst, "/submissions/7/")
    client.post(link)
    assert client.get(link).url == client.post(link).url == "/submissions/7/"


def test_a_link_lapses_after_three_days(client, analyst, monkeypatch):
    link = sign_in_path(analyst)
    later = datetime.now() + timedelta(days=3, minutes=1)  # noqa: DTZ005 (Django's tokens use naive times)
    monkeypatch.setattr(PasswordResetTokenGenerator, "_now", lambda self: later)
    assert client.post(link).status_code == 403


def test_a_link_is_good_for_its_own_user_only(client, analyst):
    other = accounts.ensure_user("assistant")
    assert client.post(sign_in_path(analyst).replace(f"/{analyst.pk}/", f"/{other.pk}/")).status_code == 403


def test_a_link_never_leads_to_another_site(client, analyst, settings):
    settings.ALLOWED_HOSTS = ["testserver", "*"]
    assert client.post(sign_in_path(analyst, "https://elsewhere.invalid/")).url == "/"


def test_a_password_set_after_a_link_signs_in_from_then_on(client, analyst):
    client.post(sign_in_path(analyst))
    client.post("/accounts/password/set/", {"password1": PASSWORD, "password2": PASSWORD})
    client.post("/accounts/logout/")
    assert not signed_in(client)

    client.post("/accounts/login/", {"login": "Analyst", "password": PASSWORD})
    assert signed_in(client)


def test_repeated_wrong_passwords_lock_the_account_for_a_while(client, analyst):
    analyst.set_password(PASSWORD)
    analyst.save()
    for _ in range(5):
        client.post("/accounts/login/", {"login": "analyst", "password": "wrong"})
    answer = client.post("/accounts/login/", {"login": "analyst", "password": PASSWORD})
    assert b"Too many failed" in answer.content
    assert not signed_in(client)


def test_an_ordinary_user_named_admin_is_not_made_the_first_administrator():
    ordinary = accounts.ensure_user("admin")
    assert accounts.first_administrator().username == "admin2"
    ordinary.refresh_from_db()
    assert not ordinary.is_superuser
