"""Password resets, second factors and switching accounts off."""

import re
import time

import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.contrib.auth.models import User
from django.core.mail import EmailMessage
from django.test import Client

from inventory.members.invitations import invite
from landledger import accounts
from landledger.keys.issuing import issue_key
from landledger.sign_in import sign_in_path
from landledger.users.administration import change_account, password_reset_path
from tests.support.inventory import administrator, client_of, member

pytestmark = pytest.mark.django_db
OLD, NEW = "seven hectares of rye", "nine hectares of oats"


@pytest.fixture
def analyst():
    user = member("compiler", name="analyst")
    user.set_password(OLD)
    user.save()
    return user


@pytest.fixture
def switch(settings):
    def switch(**features):
        settings.SIGN_IN_FEATURES = settings.SIGN_IN_FEATURES | features

    return switch


def signing_in(password):
    client = Client()
    client.post("/accounts/login/", {"login": "analyst", "password": password})
    return client


def confirmed():
    """Signed in, and the password given again, as changes to an account's safeguards need."""
    client = signing_in(OLD)
    client.post("/accounts/reauthenticate/", {"password": OLD})
    return client


def is_in(client):
    return client.get("/accounts/keys/").status_code == 200


def choose_password(link):
    client = Client()
    form = client.get(link, follow=True)
    return client.post(form.request["PATH_INFO"], {"password1": NEW, "password2": NEW}, follow=True)


def link_in(mail):
    return re.search(r"http://testserver/accounts/\S+", mail.body)[0]


def test_an_administrators_link_sets_a_new_password_once_and_ends_old_sessions(analyst):
    before = signing_in(OLD)
    link = client_of(administrator()).post(f"/api/v1/users/{analyst.pk}/reset-link/").json()["link"]
    assert is_in(before)
    assert "Your new password is saved" in choose_password(link).text
    assert [is_in(before), is_in(signing_in(OLD)), is_in(signing_in(NEW))] == [False, False, True]
    assert "This link no longer works" in choose_password(link).text


def test_mail_resets_a_password_only_through_a_confirmed_address(analyst, switch, mailoutbox):
    assert "/password/reset/" not in Client().get("/accounts/login/").text
    switch(mail=True)
    assert "/password/reset/" in Client().get("/accounts/login/").text
    client, address = confirmed(), {"email": "analyst@example.org"}
    client.post("/accounts/email/", address | {"action_add": ""})
    for asked in (address, {"email": "nobody@example.org"}):
        assert Client().post("/accounts/password/reset/", asked, follow=True).status_code == 200
    [confirmation] = mailoutbox

    assert client.get(link_in(confirmation)).status_code == 200
    client.post(link_in(confirmation))
    Client().post("/accounts/password/reset/", address)
    choose_password(link_in(mailoutbox[-1]))
    assert is_in(signing_in(NEW))


def test_a_mail_server_that_is_down_is_reported(analyst, switch, monkeypatch):
    def refuse(message):
        raise ConnectionRefusedError

    switch(mail=True)
    monkeypatch.setattr(EmailMessage, "send", refuse)
    answer = confirmed().post("/accounts/email/", {"email": "a@example.org", "action_add": ""}, follow=True)
    assert "The mail could not be sent" in answer.text


def test_a_second_factor_guards_passwords_and_links_until_an_administrator_removes_it(analyst, switch):
    client = confirmed()
    assert client.get("/accounts/2fa/activate/").status_code == 404
    switch(mfa=True)
    secret = client.get("/accounts/2fa/activate/").context["form"].secret

    def code(steps_ahead):
        return {"code": format_hotp_value(hotp_value(secret, int(time.time()) // 30 + steps_ahead))}

    assert "Unused codes" in client.post("/accounts/2fa/activate/", code(0), follow=True).text
    switch(mfa=False)
    by_link, by_password = Client(), signing_in(OLD)
    assert by_link.post(sign_in_path(analyst)).url == "/accounts/2fa/authenticate/"
    by_password.post("/accounts/2fa/authenticate/", code(9))
    assert [is_in(by_link), is_in(by_password)] == [False, False]
    by_password.post("/accounts/2fa/authenticate/", code(1))
    assert is_in(by_password)

    client_of(administrator()).patch(f"/api/v1/users/{analyst.pk}/", {"remove_second_factor": True})
    assert is_in(signing_in(OLD))


@pytest.mark.django_db(transaction=True)
def test_someone_without_a_password_can_add_a_second_factor(client, switch):
    switch(mfa=True)
    client.post(sign_in_path(accounts.ensure_user("assistant")))
    secret = client.get("/accounts/2fa/activate/").context["form"].secret
    code = format_hotp_value(hotp_value(secret, int(time.time()) // 30))
    assert (
        "Unused codes: 10 of 10" in client.post("/accounts/2fa/activate/", {"code": code}, follow=True).text
    )


@pytest.mark.parametrize("by_an_earlier_version", [False, True])
def test_switching_an_account_off_ends_its_sessions_keys_and_links_for_good(
    client, analyst, switch, mailoutbox, by_an_earlier_version
):
    switch(mail=True)
    analyst.memberships.update(role="manager")
    session, key = confirmed(), {"Authorization": f"Token {issue_key(analyst, 'Census')[1]}"}
    session.post("/accounts/email/", {"email": "analyst@example.org", "action_add": ""})
    analyst.refresh_from_db()
    links = [
        sign_in_path(analyst),
        password_reset_path(analyst),
        invite(analyst, analyst.memberships.get().country, "viewer")[1],
        link_in(mailoutbox[0]),
    ]

    def working():
        pages = [Client().get(link, follow=True).text for link in links]
        return [Client().get("/api/v1/countries/", headers=key).status_code == 200] + [
            "csrfmiddlewaretoken" in page for page in pages
        ]

    assert working() == [True] * 5
    client.force_login(administrator())
    if by_an_earlier_version:
        User.objects.filter(pk=analyst.pk).update(is_active=False)
    else:
        client.post(f"/accounts/users/{analyst.pk}/", {"action": "switch-off"})
    assert [is_in(session), is_in(signing_in(OLD))] == [False, False]
    client.post(f"/accounts/users/{analyst.pk}/", {"action": "switch-on"})
    assert working() == [False] * 5
    assert [is_in(session), is_in(client)] == [False, True]

    again = Client()
    again.post(sign_in_path(analyst))
    client.post(f"/accounts/users/{analyst.pk}/", {"action": "switch-on"})  # which changes nothing
    assert [is_in(again), is_in(signing_in(OLD))] == [True, True]


def test_switching_off_ends_a_sign_in_that_awaits_its_code(analyst):
    secret = generate_totp_secret()
    TOTP.activate(analyst, secret)
    halfway = signing_in(OLD)
    assert halfway.get("/accounts/2fa/authenticate/").status_code == 200
    change_account(analyst, active=False)
    change_account(analyst, active=True)
    code = format_hotp_value(hotp_value(secret, int(time.time()) // 30))
    halfway.post("/accounts/2fa/authenticate/", {"code": code})
    assert not is_in(halfway)


def test_an_administrator_can_switch_their_own_account_off(client, analyst):
    change_account(analyst, administrator=True)
    client.force_login(administrator())
    answer = client.post(f"/accounts/users/{administrator().pk}/", {"action": "switch-off"}, follow=True)
    assert (answer.status_code, is_in(client)) == (200, False)


def test_a_changed_password_ends_other_sessions_and_pending_links(analyst):
    here, elsewhere = confirmed(), signing_in(OLD)
    analyst.refresh_from_db()
    links = [sign_in_path(analyst), password_reset_path(analyst)]
    here.post("/accounts/password/change/", {"oldpassword": OLD, "password1": NEW, "password2": NEW})
    assert [is_in(here), is_in(elsewhere)] == [True, False]
    assert all("This link no longer works" in Client().get(link, follow=True).text for link in links)


def test_the_only_administrator_stays(analyst):
    api, own = client_of(administrator()), f"/api/v1/users/{administrator().pk}/"
    assert [api.patch(own, {name: False}).status_code for name in ("active", "administrator")] == [409, 409]
    api.patch(f"/api/v1/users/{analyst.pk}/", {"administrator": True})
    assert api.patch(own, {"administrator": False}).json()["administrator"] is False
