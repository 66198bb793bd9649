"""Each release's database, backup and archive, as `write_sample` left them, must open whole."""

import csv
import io
import lzma
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
import requests

from tests.support.server import Server, landledger, sign_in

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())
SHEEP = {"species": "sheep", "subcategory": "Brebis d’élevage"}
#: In Gg, for 2021.
FROZEN = {
    ("3.A.1", "CH4"): 8.8,  # 1,100,000 head × 8 kg
    ("3.A.2", "CH4"): 0.22,  # 1,100,000 head × 0.2 kg
    ("3.B.1", "CO2"): -100,
    ("3.B.2", "CO2"): 11,  # 300 ha × 10 t C × 44/12
    ("3.C.3", "CO2"): 44,  # 60,000 t × the default of 0.2 × 44/12
    ("3.C.4", "N2O"): 0.44,  # 28,000,000 kg N × 0.01 × 44/28
    ("3", "CO2e"): 324.16,  # 9.02 × 28 + 0.44 × 265 − 45
}
DRAFT = FROZEN | {("3.A.1", "CH4"): 9.9, ("3", "CO2e"): 354.96}  # at 9 kg a head: 1.1 × 28 more
PAGES = (
    "",
    "worksheets/3A-ch4/",
    "land/",
    "tables/afolu-3/",
    "checks/",
    "history/",
    "comments/",
    "comparison/",
    "worksheets/3B2b-biomass/",
    "land/rows/",
    "uncertainty/",
)


def figures_in(text):
    lines = csv.DictReader(io.StringIO(text))
    found = {(line["category"], line["gas"]): line["value"] for line in lines if line["year"] == "2021"}
    return pytest.approx({key: float(found[key]) for key in FROZEN}, rel=1e-12)


def unpacked(sample, folder):
    path = folder / "landledger.sqlite3"
    path.write_bytes(lzma.decompress((sample / f"{path.name}.xz").read_bytes()))
    return path


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda path: path.name)
def sample(request):
    return request.param


@pytest.fixture(scope="module", params=["database", "backup on PostgreSQL"])
def opened(request, sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    if request.param == "database":
        server = Server(folder)
        server.data_dir.mkdir()
        unpacked(sample, server.data_dir)
    else:
        server = Server(folder, env={"DATABASE_URL": request.getfixturevalue("postgresql").new_database()})
        server.command("restore", sample / "backup.zip")
    with server:
        yield server


@pytest.fixture
def get(opened):
    def fetch(path):
        answer = opened.api("GET", path)
        assert answer.ok, answer.text
        return answer.text if "format=csv" in path else answer.json()

    return fetch


def test_both_submissions_have_their_figures_and_entries(get):
    assert figures_in(get("submissions/1/results/?format=csv&wait=120")) == FROZEN
    assert figures_in(get("submissions/2/results/?format=csv&wait=120")) == DRAFT
    assert get("submissions/1/worksheets/3A-ch4/")["lines"] == [
        {"year": "all", **SHEEP, "EF_enteric": 8, "EF_manure": 0.2, "u_N": 5, "note": "Census,\nDecember"},
        {"year": 2020, **SHEEP, "N": 1_000_000},
        {"year": 2021, **SHEEP, "N": 1_100_000},
        {"year": "all", "species": "goats", "N": "NO"},
    ]
    matrix = get("submissions/2/worksheets/land-matrix/")["lines"]
    assert sorted(line["area"] for line in matrix) == [10, 10, 500, 510, 980, 990]


def test_the_frozen_one_is_as_it_was_frozen(opened, get):
    status = get("submissions/1/status/?verify=true")
    assert (status["status"], status["verified"]) == ("frozen", True)
    table = csv.DictReader(io.StringIO(get("submissions/1/tables/afolu-3/?year=2021&format=csv")))
    assert next(float(line["CH4"]) for line in table if line["code"] == "3.A") == pytest.approx(9.02)
    assert "Planned for the next report." in {
        line["answer"] for line in get("submissions/1/checks/")["results"]
    }
    edit = {"lines": [{"year": 2021, **SHEEP, "N": 1}]}
    assert opened.api("PATCH", "submissions/1/worksheets/3A-ch4/", json=edit).status_code == 409


def test_history_comments_and_members_are_there(get):
    changes = get("submissions/1/changes/")["results"]
    assert [change["version"] for change in changes] == list(range(9, 0, -1))
    assert (changes[1]["user"], changes[1]["reason"]) == ("compiler", "Final census")
    (cell,) = changes[1]["cells"]
    assert (cell["column"], cell["old"], cell["new"]) == ("N", 1_050_000, 1_100_000)

    (thread,) = get("submissions/1/comments/")["results"]
    said = [(comment["user"], comment["text"]) for comment in thread["comments"]]
    assert said == [("reviewer", "Is this the final census?"), ("compiler", "It is now.")]
    assert (thread["column"], thread["year"], thread["resolved"]) == ("N", "2021", True)

    members = {member["name"]: member["role"] for member in get("countries/ITA/members/")["results"]}
    assert members == {role: role for role in ("viewer", "reviewer", "compiler", "manager")}


def test_its_pages_open(opened, get):
    get("submissions/2/results/?wait=120")
    with requests.Session() as visitor:
        sign_in(visitor, opened.link)
        for address in (f"{opened.url}/submissions/{pk}/{page}" for pk in (1, 2) for page in PAGES):
            answer = visitor.get(address)
            assert (answer.status_code, answer.url) == (200, address)


def test_the_frozen_one_has_its_formulas_though_its_worksheets_have_gained_columns(opened, get):
    for code, gas in (("3.A.1", "CH4"), ("3.B.2", "CO2"), ("3.C.4", "N2O")):
        [part, *_others] = get(f"submissions/1/tables/afolu-3/trace/?row={code}&column={gas}")["results"]
        trace = get(part["trace"].partition("/api/v1/")[2])
        assert (trace["notes"], bool(trace["emissions"][0]["formula"])) == ([], True)
    assert "may differ from" not in str(get("submissions/1/uncertainty/"))
    job = opened.api("POST", "submissions/1/live-workbook/?wait=120", json={}).json()
    assert job["outcome"]["warning"] == ""


def test_work_goes_on_from_the_frozen_one_and_from_the_archive(opened, sample, get):
    copy = opened.api("POST", "submissions/", json={"copy_of": 1, "name": "Third report"}).json()["id"]
    file = ("archive.zip", (sample / "archive.zip").read_bytes())
    job = opened.api("POST", "submissions/imports/?wait=120", files={"file": file}).json()
    for pk in (copy, job["outcome"]["submission"]):
        assert figures_in(get(f"submissions/{pk}/results/?format=csv&wait=120")) == FROZEN
        assert get(f"submissions/{pk}/worksheets/documentation/")["lines"][0]["text"] == "Tier 1 throughout."


def test_the_archive_calculates_without_a_server(sample):
    done = landledger("calculate", sample / "archive.zip")
    assert done.returncode == 0, done.stderr
    assert figures_in(done.stdout) == FROZEN


def test_nobody_can_sign_in_to_a_sample(sample, tmp_path):
    with closing(sqlite3.connect(unpacked(sample, tmp_path))) as database:
        assert database.execute("SELECT DISTINCT substr(password, 1, 1) FROM auth_user").fetchall() == [
            ("!",)
        ]
        for table in ("knox_authtoken", "django_session"):
            assert database.execute(f"SELECT * FROM {table}").fetchall() == []
    with zipfile.ZipFile(sample / "backup.zip") as backup:
        assert backup.read("knox.authtoken.jsonl") == b""
