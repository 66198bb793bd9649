"""Implied rows in Chromium."""

from playwright.sync_api import expect

from tests.support.described_country import FOREST, MATRIX, area
from tests.support.register import PLACE
from tests.support.server import sign_in

SLOW = 60_000


def test_a_row_arrives_is_typed_on_cleared_and_renamed(server, page):
    settings = {"country": "KEN", "name": "Implied", "first_year": 2020, "last_year": 2021}
    made = server.api("POST", "submissions/", json=settings | {"automatic_rows": True, "selectors": PLACE})
    path = f"submissions/{made.json()['id']}/"
    server.api("PATCH", f"{path}worksheets/land-matrix/?wait=60", json={"lines": MATRIX})
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/{path}worksheets/{FOREST}/")
    east = area("<b>East</b>", "FL:rich", "FL:rich", 700)
    server.api("PATCH", f"{path}worksheets/land-matrix/", json={"lines": [east]})
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")  # in place of the next look
    growth = page.get_by_label("G_W, rich · <b>East</b>, 2021")
    growth.click(timeout=SLOW)
    growth.press_sequentially("4")
    growth.press("Tab")
    expect(page.locator("#grid-status")).to_have_attribute("data-state", "saved", timeout=SLOW)
    page.get_by_role("button", name="Clear row").click()
    expect(page.locator("#grid-message")).to_contain_text("Cleared what was typed", timeout=SLOW)
    expect(growth).not_to_have_value("4", timeout=SLOW)
    assert server.api("GET", f"{path}worksheets/{FOREST}/").json()["lines"] == []

    page.goto(f"{server.url}/{path}land/types/")
    page.get_by_role("button", name="Rename").click()
    page.get_by_label("Land type", exact=True).fill("dense")
    page.get_by_role("button", name="Save row").click()
    expect(page.locator("#grid tbody th").first).to_contain_text("Forest land · dense", timeout=SLOW)
    assert "rich" not in server.api("GET", f"{path}worksheets/land-matrix/").text
