"""The settings of a shared server."""

import runpy

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from landledger import settings

BEHIND_A_PROXY = {"LANDLEDGER_URL": "https://inventory.example.org", "LANDLEDGER_TRUSTED_PROXY": "127.0.0.1"}


def test_behind_a_tls_proxy_cookies_are_secure_and_plain_http_is_redirected(serve):
    server = serve(env=BEHIND_A_PROXY)
    assert server.link.startswith("https://inventory.example.org/")
    url = server.link.replace("https://inventory.example.org", server.url)
    host = {"Host": "inventory.example.org"}

    assert requests.get(url, headers=host, allow_redirects=False).headers["Location"] == server.link
    proxied = host | {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.1"}
    token = requests.get(url, headers=proxied).cookies["csrftoken"]
    form = {"Origin": "https://inventory.example.org", "Cookie": f"csrftoken={token}", "X-CSRFToken": token}
    signed_in = requests.post(url, headers=proxied | form, allow_redirects=False)
    assert {(cookie.name, cookie.secure) for cookie in signed_in.cookies} >= {("landledger_session", True)}
    assert requests.get(f"{server.url}/healthz", allow_redirects=False).status_code == 200

    server.stop()
    server.start()
    assert server.link is None


@pytest.mark.parametrize(
    ("env", "advice"),
    [
        ({"LANDLEDGER_SECRET_KEY": "change-me"}, "50 characters"),
        ({"LANDLEDGER_MAIL_URL": "smtp://127.0.0.1:25"}, "also set LANDLEDGER_MAIL_FROM"),
        ({"LANDLEDGER_OIDC_URL": "127.0.0.1"}, "starting with https://"),
        ({"LANDLEDGER_MFA": "maybe"}, "on or off"),
        ({"LANDLEDGER_API_RATE": "100/min"}, "a number of requests"),
    ],
)
def test_a_faulty_setting_is_named(env, advice, monkeypatch):
    for name, value in env.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=advice):
        runpy.run_path(settings.__file__)
