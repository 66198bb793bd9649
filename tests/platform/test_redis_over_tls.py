"""`rediss://`, against a Redis with a certificate of its own making."""

import runpy
import subprocess
from types import SimpleNamespace

import pytest
import redis
from celery import Celery
from kombu.exceptions import OperationalError

from landledger import settings
from tests.support.services import Redis, find_program, free_port


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    """Its certificate names 127.0.0.1 alone. `url` is a plain port, to look at what arrived."""
    folder = tmp_path_factory.mktemp("tls")
    certificate, key, port = folder / "certificate.pem", folder / "key.pem", free_port()
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    request += ["-addext", "subjectAltName=IP:127.0.0.1"]
    command = [find_program("openssl"), *request, "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    options = ["--tls-port", str(port), "--tls-cert-file", certificate, "--tls-key-file", key]
    with Redis(folder, *options, "--tls-auth-clients", "no") as server:
        yield SimpleNamespace(url=server.url, port=port, certificate=certificate)


@pytest.mark.parametrize(
    ("address", "trusted_by_system", "arrives"),
    [
        ("127.0.0.1:{port}/0", False, False),
        ("127.0.0.1:{port}/0", True, True),
        ("localhost:{port}/0", True, False),
        ("127.0.0.1:{port}/0?ssl_ca_certs={certificate}", False, True),
        ("localhost:{port}/0?ssl_ca_certs={certificate}", False, False),
    ],
)
def test_a_message_is_sent_only_if_the_certificate_holds(
    broker, address, trusted_by_system, arrives, monkeypatch
):
    monkeypatch.setenv("REDIS_URL", "rediss://" + address.format(**vars(broker)))
    if trusted_by_system:
        monkeypatch.setenv("SSL_CERT_FILE", str(broker.certificate))
    with Celery(set_as_current=False) as app, redis.Redis.from_url(broker.url) as plain:
        app.config_from_object(runpy.run_path(settings.__file__), namespace="CELERY")
        plain.flushall()
        with app.connection_for_write() as connection:
            if arrives:
                app.send_task("trial", queue="long", connection=connection, retry=False)
            else:
                with pytest.raises(OperationalError, match="certificate verify failed"):
                    app.send_task("trial", queue="long", connection=connection, retry=False)
        assert plain.llen("long") == arrives
