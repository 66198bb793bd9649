"""A real server process, with a mail server and an OpenID Connect provider of the tests' own."""

import re

import pytest
import requests
from playwright.sync_api import expect

from tests.support.identity_provider import IdentityProvider
from tests.support.mail_server import MailServer
from tests.support.server import Server, sign_in
from tests.support.services import free_port

OLD, NEW = "seven hectares of rye", "nine hectares of oats"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("office"), free_port()
    with MailServer(folder) as mail, IdentityProvider() as provider:
        server = Server(folder, env=mail.env | provider.env | {"LANDLEDGER_URL": f"http://127.0.0.1:{port}"})
        server.port, server.mail, server.provider = port, mail, provider
        with server:
            yield server


def submit(visitor, address, **fields):
    address = visitor.get(address).url
    return visitor.post(address, fields | {"csrfmiddlewaretoken": visitor.cookies["csrftoken"]})


def is_in(visitor, office):
    return visitor.get(f"{office.url}/accounts/keys/", allow_redirects=False).status_code == 200


def test_a_forgotten_password_is_reset_by_mail(office, page, monkeypatch):
    def mailed_link():
        recipients, mail = office.mail.received.pop()
        assert (recipients, mail["From"]) == (["elodie@example.org"], "inventory@example.org")
        [link] = re.findall(rf"{office.url}/\S+", mail.get_content())
        requests.get(link).raise_for_status()  # as a mail scanner does
        return link

    def ask_for_a_link():
        page.goto(office.url)
        page.get_by_role("link", name="Forgotten your password?").click()
        page.get_by_label("Email").fill("Elodie@example.org")
        with page.expect_navigation():
            page.get_by_role("button", name="Reset My Password").click()

    laptop, accounts = requests.Session(), f"{office.url}/accounts"
    sign_in(laptop, office.new_link("Élodie"))
    submit(laptop, f"{accounts}/password/set/", password1=OLD, password2=OLD)
    submit(laptop, f"{accounts}/reauthenticate/", password=OLD)
    submit(laptop, f"{accounts}/email/", email="elodie@example.org", action_add="")
    confirmation = mailed_link()
    ask_for_a_link()
    assert office.mail.received == []  # opening the link has not confirmed the address
    submit(laptop, confirmation)

    with monkeypatch.context() as patch:
        patch.setattr(office.mail, "password", "changed by the office")
        ask_for_a_link()
        expect(page.get_by_role("alert")).to_contain_text("The mail could not be sent")
    assert "LANDLEDGER_MAIL_URL" in office.output
    assert office.mail.password not in office.output

    ask_for_a_link()
    link = mailed_link()
    assert is_in(laptop, office)
    page.goto(link)
    page.locator("[name=password1]").fill(NEW)
    page.locator("[name=password2]").fill(NEW)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Your new password is saved")).to_be_visible()
    assert not is_in(laptop, office)
    assert "This link no longer works" in requests.get(link).text
    for password, admitted in ((OLD, False), (NEW, True)):
        submit(laptop, f"{accounts}/login/", login="élodie", password=password)
        assert is_in(laptop, office) == admitted


def through_the_provider(office, subject, invitation=None):
    office.provider.subject, visitor = subject, requests.Session()
    if invitation:
        visitor.get(invitation).raise_for_status()
    return visitor, submit(visitor, f"{office.url}/accounts/oidc/sso/")


@pytest.fixture(scope="module")
def member(office):
    """Someone who joined Kenya through the provider, where their name is Wanjiru."""
    office.api("POST", "countries/", json={"code": "KEN"}).raise_for_status()
    link = office.api("POST", "countries/KEN/invitations/", json={"role": "compiler"}).json()["link"]
    assert "Kenya" in through_the_provider(office, "Wanjiru", link)[1].text
    return next(user for user in office.api("GET", "users/").json()["results"] if user["name"] == "Wanjiru")


def test_the_provider_signs_a_member_in_unless_they_are_switched_off(office, member):
    assert not is_in(through_the_provider(office, "wanjiru")[0], office)
    before, answer = through_the_provider(office, "Wanjiru")
    assert "Kenya" in answer.text
    office.api("PATCH", f"users/{member['id']}/", json={"active": False})
    assert not is_in(through_the_provider(office, "Wanjiru")[0], office)
    office.api("PATCH", f"users/{member['id']}/", json={"active": True})
    assert [is_in(before, office), is_in(through_the_provider(office, "Wanjiru")[0], office)] == [False, True]


@pytest.mark.parametrize(
    ("fault", "value"),
    [
        ("secret", "another secret than the one that Landledger has"),
        ("token_claims", {"aud": "another application"}),
        ("token_claims", {"iss": "another provider"}),
        ("token_claims", {"exp": 1}),
        ("answer", {"state": "of another browser"}),
    ],
)
def test_a_faulty_answer_of_the_provider_signs_nobody_in(office, member, monkeypatch, fault, value):
    monkeypatch.setattr(office.provider, fault, value)
    visitor, answer = through_the_provider(office, "Wanjiru")
    assert "Signing in did not work" in answer.text
    assert not is_in(visitor, office)
