"""From a mark in the grid to an answer, and on to freezing, in Chromium."""

import re

from playwright.sync_api import expect

from tests.support.server import sign_in

PATIENCE = {"timeout": 30_000}


def test_marks_follow_edits_and_an_error_holds_up_freezing(page, server):
    settings = {"country": "ITA", "name": "Checked", "first_year": 2021, "last_year": 2022}
    base = f"submissions/{server.api('POST', 'submissions/', json=settings).json()['id']}/"
    lines = [{"year": "all", "species": "sheep", "N": 1000, "EF_enteric": 8}]
    server.api("PATCH", f"{base}worksheets/3A-ch4/?wait=30", json={"lines": lines})
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/{base}status/")
    expect(page.get_by_role("button", name="Freeze…")).to_be_disabled()

    page.goto(f"{server.url}/{base}worksheets/3A-ch4/?view=year&year=2022")
    line = page.locator("#grid-findings")
    expect(line).to_contain_text("1 error remains", **PATIENCE)
    expect(page.locator("td.found-error")).to_have_attribute("data-column", "EF_manure")
    page.get_by_label("N, Sheep, 2022", exact=True).click()
    page.keyboard.type("1000000\n")
    expect(page.locator("td.found-warning")).to_have_attribute("title", re.compile("unit slip"), **PATIENCE)
    page.get_by_label("N, Sheep, 2022", exact=True).click()
    line.get_by_role("link", name="Open the finding").click()
    page.get_by_text("Answer", exact=True).click()
    page.get_by_role("textbox", name="Answer").fill("First <full> census")
    page.get_by_role("button", name="Save the answer").click()
    expect(page.locator(".finding-answer")).to_contain_text("First <full> census", **PATIENCE)

    lines = [{"year": "all", "species": "sheep", "EF_manure": 0.2}]
    server.api("PATCH", f"{base}worksheets/3A-ch4/?wait=30", json={"lines": lines})
    page.get_by_role("link", name="Status", exact=True).click()
    page.get_by_role("button", name="Freeze…").click()
    page.get_by_role("button", name="Freeze for good").click(**PATIENCE)
    expect(page.locator(".checksum")).to_have_text(server.api("GET", f"{base}status/").json()["checksum"])
