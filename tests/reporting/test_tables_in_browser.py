"""A table's page, driven in Chromium."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.support.server import sign_in
from tests.support.services import wait_until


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
    page.get_by_role("textbox", name="Documentation box. For every year").fill("=See chapter 5.")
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


def test_a_text_survives_a_lost_connection_a_closed_tab_and_a_conflict(page, server, browser_errors):
    def stored():
        lines = server.api("GET", f"submissions/{pk}/worksheets/documentation/").json()["lines"]
        return {str(line["year"]): line.get("text") for line in lines}

    def colleague_writes(text):
        line = {"year": "all", "table": "afolu-3", "text": text}
        server.api("PATCH", f"submissions/{pk}/worksheets/documentation/?wait=30", json={"lines": [line]})

    def type_text(tab, years, text):
        tab.get_by_role("textbox", name=years).fill(text)
        tab.get_by_role("textbox", name=years).blur()

    settings = {"country": "GHA", "name": "Texts", "first_year": 2020, "last_year": 2021}
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    address = f"{server.url}/submissions/{pk}/tables/afolu-3/?year=2021"
    sign_in(page, server.new_link())
    page.goto(address)
    page.route("**/table-texts/?*", lambda route: route.fulfill(status=503, body="Away"))
    type_text(page, "For every year", "Mine")
    expect(page.get_by_text("Not saved yet")).to_be_visible(timeout=30_000)
    tab = page.context.new_page()
    page.close()
    assert all("503" in error for error in browser_errors)
    browser_errors.clear()

    colleague_writes("Theirs, " * 40 + "to the end.")
    tab.goto(f"{server.url}/submissions/{pk}/history/")
    tab.get_by_text("1 edit was not saved").click()
    expect(tab.locator("#waiting-edits")).to_contain_text("yours is Mine")
    tab.get_by_role("link", name="Open that page").click()
    expect(tab.locator(".other-text")).to_contain_text("to the end.", timeout=30_000)
    expect(tab.get_by_role("textbox", name="For every year")).to_have_value("Mine")
    tab.locator(".editor").get_by_role("button", name="Keep mine").click()
    expect(tab.get_by_text("Saved", exact=True)).to_be_visible(timeout=30_000)
    type_text(tab, "For 2021 only", "Drought")
    expect(tab.get_by_text("Saved", exact=True)).to_have_count(2, timeout=30_000)
    assert stored() == {"all": "Mine", "2021": "Drought"}

    colleague_writes("Theirs again")
    type_text(tab, "For every year", "Mine again")
    tab.locator(".editor").get_by_role("button", name="Keep theirs").click()
    expect(tab.get_by_role("textbox", name="For every year")).to_have_value("Theirs again")
    assert (stored()["all"], tab.evaluate("localStorage.length")) == ("Theirs again", 0)

    tab.get_by_role("textbox", name="For every year").fill("Typed while leaving")
    tab.goto(f"{server.url}/submissions/{pk}/history/")
    wait_until(lambda: stored()["all"] == "Typed while leaving", "the text to be saved")


def test_a_text_typed_while_the_page_is_still_loading_is_saved(page, server):
    settings = {"country": "GHA", "name": "Slow line", "first_year": 2020, "last_year": 2021}
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    sign_in(page, server.new_link())
    held = []
    page.route("**/js/texts.js", lambda route: held.append(route))
    page.goto(f"{server.url}/submissions/{pk}/tables/afolu-3/", wait_until="commit")
    page.get_by_role("textbox", name="For every year").fill("Typed early")
    wait_until(lambda: page.title() and held, "the script to be asked for")
    held[0].continue_()
    expect(page.get_by_text("Saved", exact=True)).to_be_visible(timeout=30_000)
    lines = server.api("GET", f"submissions/{pk}/worksheets/documentation/").json()["lines"]
    assert [line["text"] for line in lines] == ["Typed early"]
