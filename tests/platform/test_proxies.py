"""Whose word the server takes for a client's address and scheme."""

import runpy

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from landledger import settings as settings_module
from landledger.web_server import _behind_proxies


def settings_from(monkeypatch, **env):
    for name, value in env.items():
        monkeypatch.setenv(f"LANDLEDGER_{name}", value)
    return runpy.run_path(settings_module.__file__)


@pytest.mark.parametrize(
    ("trusted", "count", "sender", "expected"),
    [
        ("10.0.0.0/24", "", "10.0.0.7", ("https", "192.0.2.3")),
        ("10.0.0.0/24", "2", "10.0.0.7", ("https", "192.0.2.2")),
        ("10.0.0.0/24", "2", "10.0.1.7", ("http", "10.0.1.7")),
        ("10.0.0.1, ::1", "", "::1", ("https", "192.0.2.3")),
        ("*", "", "::1", ("https", "192.0.2.3")),
        ("", "", "127.0.0.1", ("http", "127.0.0.1")),
    ],
)
def test_only_trusted_proxies_are_believed(trusted, count, sender, expected, settings, monkeypatch):
    read = settings_from(monkeypatch, TRUSTED_PROXY=trusted, PROXY_COUNT=count)
    settings.TRUSTED_PROXY_NETWORKS, settings.PROXY_COUNT = (
        read["TRUSTED_PROXY_NETWORKS"],
        read["PROXY_COUNT"],
    )
    request = {
        "REMOTE_ADDR": sender,
        "wsgi.url_scheme": "http",
        "HTTP_X_FORWARDED_PROTO": "https",
        "HTTP_X_FORWARDED_FOR": "192.0.2.1, 192.0.2.2, 192.0.2.3",
    }
    seen = _behind_proxies(lambda environ, start_response: environ)(request, None)
    assert (seen["wsgi.url_scheme"], seen["REMOTE_ADDR"]) == expected
    assert ("HTTP_X_FORWARDED_FOR" in seen) == (expected[0] == "https")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TRUSTED_PROXY", "nginx"),
        ("TRUSTED_PROXY", "10.0.0.*"),
        ("PROXY_COUNT", "0"),
        ("JOB_TIME_LIMIT", "1h"),
    ],
)
def test_a_faulty_setting_is_refused_by_name(name, value, monkeypatch):
    with pytest.raises(ImproperlyConfigured, match=f"LANDLEDGER_{name} must be"):
        settings_from(monkeypatch, **{name: value})


def test_behind_a_proxy_given_as_a_range_https_is_not_redirected(serve):
    env = {"LANDLEDGER_URL": "https://inventory.example.org", "LANDLEDGER_TRUSTED_PROXY": "127.0.0.0/8"}
    headers = {"Host": "inventory.example.org", "X-Forwarded-Proto": "https"}
    answer = requests.get(f"{serve(env=env).url}/accounts/login/", headers=headers, allow_redirects=False)
    assert answer.status_code == 200
