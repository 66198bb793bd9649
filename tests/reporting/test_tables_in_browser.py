"""A table's page, driven in Chromium."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.support.server import sign_in


def test_a_compiler_follows_a_figure_documents_the_table_and_exports(page, server):
    settings = {"country": "GHA", "name": "Tables", "first_year": 2020, "last_year": 2021}
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    sheep = {"year": 2020, "species": "sheep", "N": 2_000_000, "EF_enteric": 5, "EF_manure": 0.2}
    goats = {"year": 2020, "species": "goats", "N": "NE"}
    server.api("PATCH", f"submissions/{pk}/worksheets/3A-ch4/", json={"lines": [sheep, goats]})
    server.api("GET", f"submissions/{pk}/results/?wait=30")
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{pk}/tables/afolu-3/")
    page.get_by_role("combobox", name="Year").select_option("2020")

    page.locator('tr[data-code="3.A.1.c"]').get_by_role("link", name="10.00").click()
    expect(page.get_by_role("dialog").get_by_role("link", name="Livestock: CH4")).to_have_attribute(
        "href", re.compile(r"3A-ch4/\?view=year&year=2020&row=\w+")
    )
    page.get_by_role("button", name="Close").click()

    page.get_by_text("Explanations for NE and IE").click()
    page.get_by_role("textbox", name="Why").fill("No census of goats.")
    page.get_by_role("textbox", name="Documentation box").fill("=See chapter 5.")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Saved", exact=True)).to_have_count(2)
    lines = server.api("GET", f"submissions/{pk}/worksheets/3A-ch4/").json()["lines"]
    assert [line.get("note") for line in lines] == [None, "No census of goats."]

    page.get_by_role("navigation", name="Submission").get_by_role("link", name="Tables").click()
    page.get_by_role("combobox", name="Year").select_option("2020")
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download GHA-afolu-2020.xlsx").click()
    rows = list(openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))["Table 3"].values)
    assert [row[3] for row in rows if row[0] == "3.A.1.c"] == [10]
    assert "=See chapter 5." in [row[0] for row in rows]
