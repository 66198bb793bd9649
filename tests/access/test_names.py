"""Case does not count in a name or an address, in any alphabet and on either database."""

import pytest
from allauth.account.adapter import get_adapter
from allauth.account.models import EmailAddress
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.test import Client

from inventory.members.forms import NewAccountForm
from landledger import accounts
from landledger.commands import CommandError

pytestmark = pytest.mark.django_db
RYE, OATS = "seven hectares of rye", "nine hectares of oats"


def signed_in_as(name, password):
    client = Client()
    client.post("/accounts/login/", {"login": name, "password": password})
    return client.get("/healthz").wsgi_request.user.username


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("Élodie", "élodie"), ("Élodie", "E\u0301LODIE"), ("Айгуль", "айгуль"), ("Weiß", "WEISS")],
)
def test_another_case_is_the_same_account_on_every_way_in(stored, typed):
    user = User.objects.create_user(stored, password=RYE)
    assert signed_in_as(typed, RYE) == stored
    assert accounts.ensure_user(typed) == user
    form = NewAccountForm({"username": typed, "password1": OATS, "password2": OATS})
    assert form.errors == {"username": ["A user with that username already exists."]}
    with pytest.raises(ValidationError, match="already exists"):
        get_adapter().clean_username(typed)


@pytest.mark.parametrize("names", [("Élodie", "élodie", "ÉLODIE"), ("Anna", "anna", "ANNA")])
def test_two_spellings_that_are_already_stored_each_sign_in(names):
    upper, lower, neither = names
    users = [User.objects.create_user(upper, password=RYE), User.objects.create_user(lower, password=OATS)]
    assert [signed_in_as(upper, RYE), signed_in_as(lower, OATS)] == [upper, lower]
    assert [signed_in_as(upper, OATS), signed_in_as(lower, RYE)] == ["", ""]
    assert [accounts.find_user(upper), accounts.find_user(lower)] == users
    with pytest.raises(CommandError, match="Spell the name exactly"):
        accounts.ensure_user(neither)


def test_all_spellings_share_the_count_of_wrong_passwords():
    User.objects.create_user("Weiß", password=RYE)
    for _ in range(5):
        signed_in_as("weiss", OATS)
    assert signed_in_as("Weiß", RYE) == ""


def test_an_address_is_found_in_another_case(client, settings, mailoutbox):
    settings.SIGN_IN_FEATURES = settings.SIGN_IN_FEATURES | {"mail": True}
    user = User.objects.create_user("Élodie", password=RYE)
    EmailAddress.objects.create(user=user, email="elodie@école.example", verified=True)
    client.post("/accounts/password/reset/", {"email": "Elodie@ÉCOLE.example"})
    assert [mail.to for mail in mailoutbox] == [["elodie@école.example"]]
