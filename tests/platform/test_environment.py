"""Secrets reach their servers as they were written, and no message repeats one."""

import runpy
import traceback
from urllib.parse import quote

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu.utils.url import parse_url
from redis.connection import parse_url as parse_redis_url

from landledger import settings

MAIL = {"LANDLEDGER_URL": "http://127.0.0.1", "LANDLEDGER_MAIL_FROM": "inventory@example.org"}


@pytest.fixture
def settings_with(monkeypatch):
    def read(**variables):
        for name, value in (MAIL | variables).items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(settings.__file__)

    return read


def test_a_secret_may_start_with_a_dollar_sign(settings_with):
    read = settings_with(
        LANDLEDGER_SECRET_KEY="$" + "k" * 60,
        LANDLEDGER_OIDC_URL="http://127.0.0.1:1",
        LANDLEDGER_OIDC_CLIENT_ID="$client",
        LANDLEDGER_OIDC_SECRET="$PATH",
    )
    [provider] = read["SOCIALACCOUNT_PROVIDERS"]["openid_connect"]["APPS"]
    assert (read["SECRET_KEY"], provider["client_id"], provider["secret"]) == (
        "$" + "k" * 60,
        "$client",
        "$PATH",
    )


@pytest.mark.parametrize("password", ["ab/cd+ef==", "12/34", "a#b", "a?b", "p@ss:w[or]d", "$a b,c", "100%"])
@pytest.mark.parametrize(
    "written", [str, lambda password: quote(password, safe="")], ids=["plain", "encoded"]
)
def test_a_password_in_an_address_arrives_whole(settings_with, password, written):
    read = settings_with(
        DATABASE_URL=f"postgresql://me:{written(password)}@127.0.0.1:5432/inventory?sslmode=require",
        REDIS_URL=f"redis://:{written(password)}@127.0.0.1:6379/0",
        LANDLEDGER_MAIL_URL=f"smtp+tls://me@example.org:{written(password)}@127.0.0.1:587",
    )
    database = [read["DATABASES"]["default"][part] for part in ("USER", "PASSWORD", "HOST", "PORT", "NAME")]
    assert database == ["me", password, "127.0.0.1", 5432, "inventory"]
    mail = [read[f"EMAIL_{part}"] for part in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")]
    assert mail == ["me@example.org", password, "127.0.0.1", 587]
    assert parse_url(read["CELERY_BROKER_URL"])["password"] == password
    assert parse_redis_url(read["REDIS_URL"])["password"] == password


def test_a_database_address_may_have_several_hosts_and_an_at_sign_in_its_options(settings_with):
    read = settings_with(DATABASE_URL="postgresql://127.0.0.1:5432,127.0.0.1:5433/inventory?user=me@office")
    database = read["DATABASES"]["default"]
    assert (database["PORT"], database["OPTIONS"]["user"]) == ("5432,5433", "me@office")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgresql://me:hush?x=1@127.0.0.1/inventory"),
        ("DATABASE_URL", "postgresql://me:12?hush=1@127.0.0.1/inventory"),
        ("DATABASE_URL", "postgresql://me:hush/inventory"),
        ("DATABASE_URL", "postgresql://me:hush@127.0.0.1:5432"),
        ("DATABASE_URL", "mysql://me:hush@127.0.0.1/inventory"),
        ("REDIS_URL", "redis://:hush@[::1/0"),
        ("LANDLEDGER_MAIL_URL", "smtp://me:hush@127.0.0.1:port"),
        ("LANDLEDGER_MAIL_URL", "smtp://me:hushé@127.0.0.1:25"),
    ],
)
def test_a_faulty_address_is_named_without_its_password(settings_with, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        settings_with(**{name: value})
    assert "hush" not in "".join(traceback.format_exception(refusal.value))
