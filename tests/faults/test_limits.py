"""Each limit on an inventory's size, on every way in. The real processes run under a cap on their memory."""

import base64
import io
import random
import sys
import zipfile

import pytest
from django.urls import reverse

from inventory.entries import load_dataset, load_rows
from inventory.land.linked_rows import create_rows
from inventory.models import StoredSize, Submission
from inventory.sizes import sizes_of
from inventory.submissions import copy_submission
from inventory.writing import writing
from tests.support.grid import save, uids
from tests.support.imports import finished
from tests.support.inventory import administrator, client_of, entered, goats, sheep, submission_with, write
from tests.support.server import Server, landledger
from tests.support.services import wait_until
from worksheets.faults import InputError
from worksheets.files import limits, read_upload
from worksheets.files.writing import files_of, zip_of

CAP = 1_200_000_000
CAPPED = (
    sys.executable,
    "-c",
    f"import resource, runpy; resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP})); "
    "runpy.run_module('landledger', run_name='__main__')",
)
#: Threads reserve address space that they never use.
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1", "LANDLEDGER_API_RATE": "0"}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")


def rows(count, key="subcategory", year="all", **cells):
    return [{"year": year, key: f"r{at}", **cells} for at in range(count)]


def flocks(count, **cells):
    return rows(count, species="sheep", N=1, **cells)


def conversions(count, year):
    return rows(count, "stratum", year, area=1, to="CL", **{"from": "FL"})


#: By name: the first year (the last is 2100), the lines by worksheet, and what the refusal says.
TOO_LARGE = {
    "rows": (2100, lambda: {"3C3-urea": rows(50_001, M=1)}, "50,001 rows,"),
    "all": (1900, lambda: {"3A-ch4": flocks(25_000)}, "5,025,000 rows x years"),
    "period": (2100, lambda: {"land-matrix": conversions(25_000, "1900-2100")}, "5,025,000 rows x years"),
    "strata": (1900, lambda: {"land-matrix": conversions(21_000, "all")}, "figures"),
    "columns": (1900, lambda: {"3B1a-biomass": rows(12_000, A=1)}, "figures"),
}


def archive_of(first_year, worksheets):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("submission.toml", f'country = "ITA"\nfirst_year = {first_year}\nlast_year = 2100\n')
        for name, lines in worksheets.items():
            table = [lines[0].keys(), *(line.values() for line in lines)]
            archive.writestr(f"{name}.csv", "\n".join(",".join(map(str, cells)) for cells in table))
    return out.getvalue()


@pytest.fixture(scope="module")
def capped_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("capped"), env=ENVIRONMENT, program=CAPPED) as server:
        yield server


def refusal_of_file(folder, archive):
    (folder / "inventory.zip").write_bytes(archive)
    done = landledger("calculate", folder / "inventory.zip", env=ENVIRONMENT, program=CAPPED)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    return done.stderr


def refusal_of_upload(server, archive):
    job = server.api("POST", "submissions/imports/", files={"file": ("inventory.zip", archive)}).json()
    address = job["url"].partition("/api/v1/")[2]
    wait_until(
        lambda: server.api("GET", address).json()["status"] in ("done", "failed"), "the job", seconds=120
    )
    return server.api("GET", address).json()["error"]["detail"]


def refusal_of_request(server, first_year, worksheets):
    settings = {"country": "ITA", "name": "Large", "first_year": first_year, "last_year": 2100}
    address = f"submissions/{server.api('POST', 'submissions/', json=settings).json()['id']}/"
    [(name, lines)] = worksheets.items()
    answer = server.api("PATCH", f"{address}worksheets/{name}/", json={"lines": lines})
    assert (answer.status_code, server.api("GET", address).json()["version"]) == (400, 0)
    return answer.json()["detail"]


@on_linux
@pytest.mark.parametrize("case", TOO_LARGE)
def test_files_uploads_and_requests_are_refused_alike_in_little_memory(capped_server, tmp_path, case):
    first_year, make, message = TOO_LARGE[case]
    worksheets = make()
    archive = archive_of(first_year, worksheets)
    assert message in refusal_of_file(tmp_path, archive)
    assert message in refusal_of_upload(capped_server, archive)
    assert message in refusal_of_request(capped_server, first_year, worksheets)


@on_linux
def test_worksheets_that_each_fit_are_counted_together(capped_server, tmp_path):
    names = ("3B1a-biomass", "3B2a-mineral", "3B3a-mineral", "3B2a-biomass")
    archive = archive_of(1900, dict.fromkeys(names, rows(6_000)))
    assert "figures" in refusal_of_file(tmp_path, archive)
    assert "figures" in refusal_of_upload(capped_server, archive)


@on_linux
def test_a_body_of_empty_objects_is_not_parsed(capped_server):
    assert "larger than the limit" in refusal_of_request(capped_server, 2100, {"3A-ch4": [{}] * 1_500_001})


def test_the_scale_lets_a_larger_archive_in(tmp_path):
    (tmp_path / "old.zip").write_bytes(archive_of(1900, {"3C3-urea": rows(25_000, M=12)}))
    done = landledger("calculate", tmp_path / "old.zip", env={"LANDLEDGER_LIMIT_SCALE": "2"})
    assert "2100,3.C.3,CO2,220" in done.stdout  # 300,000 t x 0.2 x 44/12


def years_added(submission, *years):
    with writing(administrator(), submission, "api") as edit:
        edit.add_years(years)


@pytest.fixture
def farm(db):
    return submission_with({"3A-ch4": [sheep(N=1), goats(N=2)], "3C3-urea": [{"year": "all", "M": 1}]})


@pytest.mark.parametrize(
    ("name", "limit", "message"),
    [
        ("ROWS", 30, "32 rows,"),
        ("LINES", 32, "33 lines"),
        ("CELLS", 160, "165 cells"),
        ("FILE_BYTES", limits.MEGABYTE + 3_150, "bytes as a file"),
        ("UNPACKED_BYTES", limits.MEGABYTE + 3_150, "bytes as files"),
        ("INVENTORY_ROWS", 32, "33 rows,"),
        ("INVENTORY_CELLS", 165, "171 cells"),
    ],
)
def test_what_could_not_be_read_back_is_refused(farm, monkeypatch, name, limit, message):
    monkeypatch.setattr(limits, name, limit)
    lines = flocks(30, note="n" * 100)
    address = f"/api/v1/submissions/{farm.pk}/worksheets/3A-ch4/"
    assert message in client_of(administrator()).patch(address, {"lines": lines}, "json").json()["detail"]
    archive = archive_of(2100, {"3A-ch4": lines})
    table = zipfile.ZipFile(io.BytesIO(archive)).read("3A-ch4.csv")
    assert "than the limit" in finished(farm, "3A-ch4.csv", table)["error"]["detail"]
    assert len(entered(farm, "3A-ch4")) == 2


@pytest.mark.parametrize(
    ("name", "limit", "message"),
    [("ROWS", 29, "30 rows,"), ("CELLS", 123, "124 cells")],
)
def test_too_many_lines_are_refused_before_they_are_read(farm, monkeypatch, name, limit, message):
    monkeypatch.setattr(limits, name, limit)
    address = f"/api/v1/submissions/{farm.pk}/worksheets/3A-ch4/"
    unreadable = rows(30, species="sheep", N="many")
    answer = client_of(administrator()).patch(address, {"lines": unreadable}, "json")
    assert message in answer.json()["detail"]


def test_what_is_stored_above_a_limit_may_be_sent_again(farm, monkeypatch):
    write(farm, "3A-ch4", *flocks(3))
    monkeypatch.setattr(limits, "ROWS", 2)
    address = f"/api/v1/submissions/{farm.pk}/worksheets/3A-ch4/"
    again = rows(3, species="sheep", N=7)
    assert client_of(administrator()).patch(address, {"lines": again}, "json").json()["cells"] == 3


def test_what_would_not_fit_into_an_archive_is_refused(farm, monkeypatch):
    """Each worksheet fits a file, but random notes hardly pack."""
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE + 10_000)
    notes = random.Random(0)

    def noted(lines):
        return [line | {"note": base64.b32encode(notes.randbytes(2_000)).decode()} for line in lines]

    write(farm, "3A-ch4", *noted(flocks(3)))
    with pytest.raises(InputError, match="bytes as an archive"):
        write(farm, "3C3-urea", *noted(rows(3, M=1)))


def test_years_rows_and_land_rows_are_held_to_the_limits(farm, client, monkeypatch):
    write(farm, "land-matrix", {"year": "all", "from": "FL", "to": "CL", "area": 1})
    write(farm, "land-matrix", {"year": "all", "from": "FL", "to": "FL", "area": 100})
    monkeypatch.setattr(limits, "CELLS", 20)
    years_added(farm, *range(2023, 2030))
    with pytest.raises(InputError, match="22 rows x years"):
        years_added(farm, 2030)
    preview = finished(farm, "3C3-urea.csv", "year,M\n2030,1\n", years="add", preview=True)
    assert "22 rows x years" in str(preview["error"])
    client.force_login(administrator())
    page = client.post(reverse("submission-copy", args=[farm.pk]), {"name": "Next", "last_year": 2030})
    assert "22 rows x years" in page.text
    assert Submission.objects.count() == 1
    added = {"op": "add", "row": "a" * 32, "keys": {"species": "horses"}}
    assert "30 rows x years" in str(save(client, farm, "3A-ch4", added, status=400))
    monkeypatch.setattr(limits, "INVENTORY_ROWS", 10)
    with pytest.raises(InputError, match="the inventory has"):
        create_rows(administrator(), farm, "api")


def test_what_is_stored_above_a_limit_is_edited_and_shrunk_but_does_not_grow(farm, monkeypatch):
    write(farm, "3A-ch4", *flocks(2))
    StoredSize.objects.all().delete()  # as in a database of the first release
    monkeypatch.setattr(limits, "ROWS", 2)
    write(farm, "3A-ch4", sheep(N=1234.5), sheep(2021, N=7, note="Counted again"))
    write(farm, "3C3-urea", {"year": 2020, "subcategory": "more", "M": 1})
    with pytest.raises(InputError, match="5 rows"):
        write(farm, "3A-ch4", sheep(subcategory="lambs", N=1))
    with pytest.raises(InputError, match="too large to copy"):
        copy_submission(administrator(), farm, "Next")
    for uid in uids(farm, "3A-ch4")[2:]:
        with writing(administrator(), farm, "api") as edit:
            edit.delete_row("3A-ch4", uid)
    copy = copy_submission(administrator(), farm, "Next")
    kept = sizes_of(copy)
    StoredSize.objects.all().delete()
    assert kept == sizes_of(copy)


def test_the_measured_bytes_are_those_of_the_archive_which_reads_back_however_repetitive(farm):
    note = 'Said "да",\n' + "x" * 3_900
    write(farm, "3A-ch4", *flocks(600, note=note), sheep(subcategory="=Total", N=0.1 + 0.2))
    dataset, size = load_dataset(farm), sizes_of(farm)["3A-ch4"]
    lines = files_of(dataset)["3A-ch4.csv"].partition(b"\n")[2]
    assert size.text_bytes + size.lines * (len(size.columns) + 1) == len(lines)
    read = read_upload(zip_of(dataset), "archive.zip").blocks["3A-ch4"].rows()
    assert [row.cells for row in read] == [row.cells for row in load_rows(farm, "3A-ch4")]
