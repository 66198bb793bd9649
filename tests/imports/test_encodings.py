"""No guess of an encoding is always right, so the user sees it and can name another."""

import pytest

from tests.support.imports import finished, send
from tests.support.inventory import submission_with
from tests.support.server import landledger, sign_in

# The same bytes are a Western "Montès" and a Central European "Montčs".
UREA = b"year,subcategory,M\r\n2022,Mont\xe8s,15\r\n"


@pytest.mark.django_db
@pytest.mark.parametrize(("encoding", "name"), [("windows-1252", "Montès"), ("windows-1250", "Montčs")])
def test_an_upload_is_read_in_the_encoding_that_is_named(encoding, name):
    submission = submission_with()
    outcome = finished(submission, "3C3-urea.csv", UREA, encoding=encoding)["outcome"]
    assert outcome["encoding"] == {"name": encoding.replace("windows-", "cp"), "sample": f"2022,{name},15"}
    assert submission.entries.get().keys["subcategory"] == name


@pytest.mark.django_db
def test_an_unknown_encoding_is_refused():
    for name in ("klingon", "base64"):
        answer = send(submission_with(), "3C3-urea.csv", UREA, encoding=name)
        assert answer.status_code == 400
        assert "no known encoding" in answer.json()["detail"]


def test_the_command_line_takes_an_encoding(tmp_path):
    (path := tmp_path / "3C3-urea.csv").write_bytes(UREA)
    named = landledger("calculate", path, "--worksheet", "3C3-urea", "--encoding", "windows-1250")
    assert "Montčs" in named.stdout
    assert named.stderr == ""
    wrong = landledger("calculate", path, "--encoding", "utf-8")
    assert wrong.returncode == 1
    assert "not all utf-8" in wrong.stderr


def test_the_preview_shows_a_sample_and_takes_another_encoding(page, server):
    settings = {"country": "SMR", "name": "Encoded", "first_year": 2022, "last_year": 2022}
    number = server.api("POST", "submissions/", json=settings).json()["id"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{number}/imports/")
    page.set_input_files("#file", {"name": "3C3-urea.csv", "mimeType": "text/csv", "buffer": UREA})
    page.get_by_text("Upload and preview").click()
    page.get_by_label("Encoding of the text").select_option(label="Cyrillic (Windows-1251)")
    page.locator("samp", has_text="Montиs").wait_for()
    page.get_by_text("Apply the import").click()
    page.get_by_text("The file was imported.").wait_for()
    assert "Montиs" in server.api("GET", f"submissions/{number}/worksheets/3C3-urea/").text
