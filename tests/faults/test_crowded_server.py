"""A server with many waiting requests, idle connections and Monte Carlo runs, which must go on serving."""

import re
import socket
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from json import load
from select import select
from types import SimpleNamespace

import pytest
import requests

from tests.support.faults import Flocks
from tests.support.grid import typed
from tests.support.server import Server, sign_in
from tests.support.services import wait_until
from tests.support.uncertainty import herd

RUNS = 16
MOST_WAITING_OF_ONE_USER = 250
MOST_CONNECTIONS = 500


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    """Italy has asked for 16 runs of 2,000 million random numbers each, so the last waits throughout."""
    env = {"LANDLEDGER_JOB_LEASE": "5"}
    if request.param == "PostgreSQL":  # which admits 100 connections
        env["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
    with Server(tmp_path_factory.mktemp("crowded"), env=env) as server:
        italy = Flocks(server)
        lines = [herd(subcategory=f"flock {number}", u_N=10, u_EF_enteric=30) for number in range(1000)]
        italy.api("PATCH", "worksheets/3A-ch4/?wait=100", json={"lines": lines}).raise_for_status()
        runs = [
            italy.api("POST", "uncertainty/monte-carlo/", json={"draws": 1_000_000, "seed": seed}).json()[
                "id"
            ]
            for seed in range(RUNS)
        ]
        yield SimpleNamespace(server=server, italy=italy, runs=runs)
        for run in reversed(runs):
            server.api("POST", f"jobs/{run}/cancel/")
        assert "Traceback" not in server.output


@contextmanager
def waiting_for(server, job, count):
    with ExitStack() as stack:
        clients = []
        for _ in range(count):
            client = stack.enter_context(closing(HTTPConnection("127.0.0.1", server.port, timeout=120)))
            headers = {"Authorization": f"Token {server.key}"}
            client.request("GET", f"/api/v1/jobs/{job}/?wait=120", headers=headers)
            clients.append(client)
        yield clients


def answered(clients):
    return select([client.sock for client in clients], [], [], 0)[0]


def assert_healthy(server):
    assert requests.get(f"{server.url}/healthz", timeout=60).json() == {"status": "ok"}


def save_in_grid(server, submission):
    """Doubles the only row's 1,000 sheep."""
    worksheet = f"{server.url}/submissions/{submission}/worksheets/3A-ch4/"
    with requests.Session() as browser:
        sign_in(browser, server.link)
        row = re.search(r'data-row="(\w{32})"', browser.get(worksheet, timeout=60).text)[1]
        operations = [typed(row, "N", 2020, "2000", was="1000")]
        headers = {"X-CSRFToken": browser.cookies["csrftoken"]}
        answer = browser.post(
            f"{worksheet}save/", json={"operations": operations}, headers=headers, timeout=60
        )
    assert [cell["text"] for cell in answer.json()["saved"]] == ["2000"]


@pytest.mark.parametrize("site", ["SQLite", "PostgreSQL"], indirect=True)
def test_with_200_waiting_clients_and_16_runs_health_a_save_and_an_import_are_served(site):
    server = site.server
    with waiting_for(server, site.runs[-1], 200) as clients:
        assert_healthy(server)

        new = {"country": "KEN", "name": "Flocks", "first_year": 2020, "last_year": 2020}
        kenya = server.api("POST", "submissions/", json=new).json()["id"]
        file = ("3A-ch4.csv", "year,species,N,EF_enteric,EF_manure\n2020,sheep,1000,8,0.2\n")
        imported = server.api("POST", f"submissions/{kenya}/imports/?wait=60", files={"file": file})
        assert imported.json()["status"] == "done"

        save_in_grid(server, kenya)
        results = server.api("GET", f"submissions/{kenya}/results/?category=3.A.1&gas=CH4&wait=60").json()
        assert (results["current"], results["results"][0]["value"]) == (True, pytest.approx(2000 * 8e-6))

        assert not answered(clients)
        server.api("POST", f"jobs/{site.runs[-1]}/cancel/").raise_for_status()
        assert [load(client.getresponse())["error"]["code"] for client in clients] == ["cancelled"] * 200


@pytest.mark.parametrize("site", ["SQLite"], indirect=True)
def test_past_the_limit_a_wait_is_refused_until_clients_have_gone(site):
    server, job = site.server, site.runs[-2]
    with waiting_for(server, job, MOST_WAITING_OF_ONE_USER + 1) as clients:
        [refused] = wait_until(lambda: answered(clients), "a refusal")
        answer = next(client for client in clients if client.sock is refused).getresponse()
        assert (answer.status, answer.headers["Retry-After"]) == (429, "5")
        assert load(answer)["code"] == "too-many-requests"

        asked = {"draws": 100, "seed": 99}
        assert site.italy.api("POST", "uncertainty/monte-carlo/?wait=100", json=asked).status_code == 202
    wait_until(lambda: server.api("GET", f"jobs/{job}/?wait=0.01").ok, "the waits to end", seconds=60)


@pytest.mark.parametrize("site", ["SQLite"], indirect=True)
def test_idle_connections_make_way_and_a_waiting_one_stays(site):
    server = site.server
    with waiting_for(server, site.runs[-3], 1) as clients, ExitStack() as stack:
        idle = [
            stack.enter_context(socket.create_connection(("127.0.0.1", server.port), timeout=60))
            for _ in range(MOST_CONNECTIONS + 20)
        ]
        assert_healthy(server)
        assert idle[0].recv(1) == b""
        assert not answered(clients)
