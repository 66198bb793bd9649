from tests.support.server import sign_in
from tests.support.templates import Workbook


def test_a_conflict_is_chosen_and_a_cell_left_out(server, page):
    settings = {"country": "SMR", "name": "Offline", "first_year": 2020, "last_year": 2022}
    number = server.api("POST", "submissions/", json=settings).json()["id"]
    rows = f"submissions/{number}/worksheets/3A-ch4/"
    lines = [{"year": year, "species": "sheep", "N": 100} for year in (2020, 2021, 2022)]
    assert server.api("PATCH", rows, json={"lines": lines}).ok
    book = Workbook(server.api("GET", f"submissions/{number}/template/").content)
    assert server.api("PATCH", rows, json={"lines": [lines[0] | {"N": 105}]}).ok
    for line in book.lines:
        line["N"] = 200
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{number}/imports/")
    page.set_input_files("#file", {"name": "t.xlsx", "mimeType": "application/zip", "buffer": book.saved()})
    page.get_by_text("Upload and preview").click()
    page.get_by_label("Leave out N of Sheep, 2021").check()
    page.get_by_label("Replace: delete it here too").check()
    page.get_by_text("1 cell is left out.").wait_for()
    page.get_by_text("Apply the import").click()  # the browser asks for a side first
    page.get_by_role("radio", name="200").check()
    page.get_by_text("Apply the import").click()
    page.get_by_text("The file was imported.").wait_for()
    stored = Workbook(server.api("GET", f"submissions/{number}/template/").content)
    assert [line["N"] for line in stored.lines] == [200, 100, 200]
