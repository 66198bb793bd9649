"""docker-compose.yml as Compose reads it, and its commands and settings as plain processes."""

import re
import secrets
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
import requests
import yaml

from tests.support.inventory import sheep
from tests.support.server import LANDLEDGER, environment, landledger
from tests.support.services import find_program, wait_until

ROOT = Path(__file__).resolve().parents[2]
NEEDED = {
    "POSTGRES_PASSWORD": "p@ss/word",
    "LANDLEDGER_SECRET_KEY": secrets.token_hex(32),
    "LANDLEDGER_URL": "https://inventory.example.org",
}
PROXIED = {"Host": "inventory.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.1"}


@pytest.fixture(scope="module")
def compose_config(tmp_path_factory):
    no_settings = tmp_path_factory.mktemp("compose") / "env"  # in place of a developer's own .env
    no_settings.touch()
    plugin = ["docker", "compose"]
    has_plugin = (
        shutil.which("docker") and not subprocess.run([*plugin, "version"], capture_output=True).returncode
    )
    program = plugin if has_plugin else [find_program("docker-compose")]
    command = [*program, "--env-file", no_settings, "config"]
    return lambda env: subprocess.run(command, cwd=ROOT, env=environment(env), capture_output=True, text=True)


@pytest.fixture(scope="module")
def services(compose_config):
    done = compose_config(NEEDED)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


@pytest.mark.parametrize("missing", NEEDED)
def test_there_is_no_default_secret_or_address(compose_config, missing):
    done = compose_config(NEEDED | {missing: ""})
    assert done.returncode != 0
    assert f"Set {missing}" in done.stderr


def test_every_service_has_a_health_check_and_only_the_web_server_a_port(services):
    assert {name for name in services if "healthcheck" in services[name]} == {
        "web",
        "worker",
        "postgres",
        "redis",
    }
    assert [name for name in services if "ports" in services[name]] == ["web"]
    assert "127.0.0.1" in str(services["web"]["ports"])


def test_every_setting_is_passed_on():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))
    read = re.findall(r"LANDLEDGER_[A-Z_]+", (ROOT / "landledger/settings.py").read_text(encoding="utf-8"))
    passed = compose["x-landledger"]["environment"]
    assert [name for name in read if not passed.get(name, "").startswith("${" + name)] == []


def test_djangos_deployment_checks_find_nothing(services, postgresql):
    env = services["web"]["environment"] | {"DATABASE_URL": postgresql.new_database()}
    manage = (sys.executable, ROOT / "manage.py")
    done = landledger("check", "--deploy", "--fail-level", "WARNING", program=manage, env=env)
    assert done.returncode == 0, done.stderr


def test_the_web_server_and_two_workers_start_together_and_share_the_work(
    services, serve, postgresql, redis_server, tmp_path
):
    """Only what a container would give is replaced: the addresses, the port and the folder /tmp."""
    assert services["worker"]["environment"] == services["web"]["environment"]
    env = services["web"]["environment"] | {
        "DATABASE_URL": postgresql.new_database(),
        "REDIS_URL": redis_server.url,
    }

    def healthy(service, old, new):
        kind, *check = (part.replace(old, new) for part in services[service]["healthcheck"]["test"])
        command = ["sh", "-c", *check] if kind == "CMD-SHELL" else [sys.executable, *check[1:]]
        return subprocess.run(command, capture_output=True).returncode == 0

    def api(method, path, **options):
        headers = PROXIED | {"Authorization": f"Token {server.key}"}
        answer = requests.request(
            method, f"{server.url}/api/v1/{path}", headers=headers, timeout=90, **options
        )
        assert answer.ok, answer.text
        return answer.json()

    def methane(thousands):
        new = {"country": "ITA", "name": "Trial", "first_year": 2020, "last_year": 2020}
        path = f"submissions/{api('POST', 'submissions/', json=new)['id']}"
        lines = [sheep(N=1000 * thousands, EF_enteric=8, EF_manure=0.2)]
        api("PATCH", f"{path}/worksheets/3A-ch4/", json={"lines": lines})
        return api("GET", f"{path}/results/?category=3.A.1&gas=CH4&wait=60")["results"][0]["value"]

    with ExitStack() as stack:
        folders, workers = [str(tmp_path / name) for name in ("one", "two")], []
        for folder in folders:
            Path(folder).mkdir()
            assert not healthy("worker", "/tmp", folder)
            command = [part.replace("/tmp", folder) for part in services["worker"]["command"][1:]]
            workers.append(
                stack.enter_context(subprocess.Popen([*LANDLEDGER, *command], env=environment(env)))
            )
            stack.callback(workers[-1].kill)
        assert services["web"]["command"][:2] == ["landledger", "serve"]
        server = serve(*services["web"]["command"][2:], "--host", "127.0.0.1", "--port", "0", env=env)
        assert server.link.startswith("https://inventory.example.org/")
        assert healthy("web", "8000", str(server.port))
        wait_until(lambda: all(healthy("worker", "/tmp", folder) for folder in folders), "healthy workers")

        api("POST", "countries/", json={"code": "ITA"})
        with ThreadPoolExecutor(4) as pool:  # a thousand head at 8 kg are 0.008 Gg
            assert list(pool.map(methane, [1, 2, 3, 4])) == pytest.approx([0.008, 0.016, 0.024, 0.032])
        workers[0].terminate()
        assert workers[0].wait(30) == 0
        assert methane(5) == pytest.approx(0.04)
    assert not (server.data_dir / "landledger.sqlite3").exists()
