"""`landledger user add` and `landledger token`, beside a running server."""

import pytest
import requests

from inventory.models import Role
from landledger.commands.user import ROLES
from tests.support.server import landledger, sign_in


def test_the_command_offers_every_role():
    assert Role.values == ROLES


def test_a_member_gets_a_link_to_the_running_server_and_a_key_to_their_country_alone(server):
    server.command("user", "add", "observer", "--country", "EST", "--role", "viewer")
    link = server.command("user", "add", "statistician", "--country", "nor", "--role", "compiler")
    assert link.startswith(f"{server.url}/accounts/link/")
    assert "statistician" in sign_in(requests.Session(), link).text

    countries = server.api("GET", "countries/", key=server.command("token", "statistician")).json()
    assert [country["code"] for country in countries["results"]] == ["NOR"]
    assert countries["next"] is None
    assert server.api("GET", "countries/", key="wrong").status_code == 401


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["two words"], "cannot be a user name"),
        (["analyst", "--country", "ITA"], "--country and --role together"),
    ],
)
def test_bad_arguments_are_explained(server, arguments, message):
    done = landledger("user", "add", *arguments, "--data-dir", server.data_dir)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_an_unknown_country_adds_no_user(server):
    added = landledger(
        "user", "add", "outsider", "--country", "XXX", "--role", "viewer", "--data-dir", server.data_dir
    )
    assert "no country code" in added.stderr
    token = landledger("token", "outsider", "--data-dir", server.data_dir)
    assert (token.returncode, token.stdout) == (1, "")
    assert "There is no user outsider" in token.stderr


def test_a_link_for_a_switched_off_account_comes_with_a_warning(server):
    server.new_link("retired")
    [user] = [user for user in server.api("GET", "users/").json()["results"] if user["name"] == "retired"]
    server.api("PATCH", f"users/{user['id']}/", json={"active": False}).raise_for_status()
    assert (
        "retired is switched off"
        in landledger("user", "add", "RETIRED", "--data-dir", server.data_dir).stderr
    )
