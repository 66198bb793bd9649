"""The Land tab in Chromium."""

import re

from playwright.sync_api import expect

from tests.support.server import sign_in

SLOW = 30_000


def cell(page, source, target):
    return page.get_by_label(re.compile(f"^{source} to {target},"))


def enter(field, text):
    field.click()
    field.press_sequentially(text)
    field.press("Enter")


def settled(page):
    expect(page.locator("#grid-status")).to_have_attribute("data-state", "saved", timeout=SLOW)


def sums(page, name):
    return page.locator(f'[data-sum="{name}"]')


def add(page, what, **fields):
    if what.startswith("A "):
        page.locator("summary", has_text="Add years").click()
    page.get_by_role("button", name=what).click()
    for name, text in fields.items():
        page.locator(f'dialog[open] [name="{name}"]').fill(text)
    with page.expect_navigation():
        page.get_by_role("button", name="Open the matrix").click()


def test_typing_pasting_and_mending_matrices(server, page):
    settings = {
        "country": "KEN",
        "name": "Land",
        "first_year": 2020,
        "last_year": 2023,
        "national_area": 1500,
    }
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{pk}/land/")
    add(page, "Name a stratum", stratum="<i>North</i>")
    page.evaluate("navigator.clipboard.writeText('900\\t100\\nNO\\t400')")
    cell(page, "Forest land", "Forest land").press("Control+v")
    expect(sums(page, "final")).to_have_text(["900", "500", "0", "0", "0", "0"])
    expect(sums(page, "net")).to_have_text(["\u2212100", "+100", "0", "0", "0", "0"])
    expect(page.locator("#land-balance")).to_contain_text("100 ha less than the national area")
    settled(page)

    page.get_by_role("link", name="Later").click()
    staying, cleared = cell(page, "Forest land", "Forest land"), cell(page, "Forest land", "Cropland")
    expect(staying).to_have_value("900")
    cleared.click()
    cleared.press_sequentially("95")
    expect(staying).to_have_value("805")  # before anything is saved
    cleared.press_sequentially("0")
    expect(sums(page, "balance").first).to_have_text("50 too many leave")
    cleared.press("Enter")
    settled(page)
    expect(page.locator("#land-gaps")).to_contain_text("Forest land · <i>North</i>, 2021: 950 ha leave")
    enter(cleared, "50")
    enter(staying, "840")
    expect(sums(page, "balance").first).to_have_text("\u221210")
    settled(page)
    page.get_by_role("button", name="Remove this matrix").click()
    expect(cleared).to_have_value("")
    settled(page)
    page.get_by_role("link", name="Earlier").click()
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("link", name="Forest land to Forest land, <i>North</i>, 2021: nothing → 840").click()
    expect(page).to_have_url(re.compile("year=2021"))
    expect(staying).to_have_value("840")

    add(page, "A period between two maps", first_map="2021", second_map="2023")
    add(page, "Name land types", **{"types-FL": "Plantation"})
    enter(cell(page, "Cropland", "Forest land · Plantation"), "60")
    settled(page)
    expect(cell(page, "Cropland", "Cropland")).to_have_value("490")
    page.get_by_label("Unmanaged land", exact=True).check()
    expect(cell(page, "Forest land, unmanaged", "Cropland")).to_be_visible()
    add(page, "A year of history", year="2010")
    enter(cell(page, "Forest land", "Cropland"), "7")
    settled(page)
    expect(page.locator("#land-gaps .notice")).to_have_count(0)

    page.get_by_role("link", name="Areas and flows").click()
    cropland = page.locator("#land-areas tbody tr", has_text="Cropland").locator("td")
    expect(cropland).to_have_text(["333.0", "157.0", "", "", "", "", "", "157.0", "490.0"], timeout=SLOW)
    expect(page.locator("#land-series .legendtext").first).to_have_text("Forest land", timeout=SLOW)
    page.get_by_label("Start of").select_option("2022")
    expect(page.locator("#land-flows .node-label")).to_have_text(["Cropland", "Forest land"], timeout=SLOW)


def test_a_setting_chosen_offline_waits_and_meets_a_colleagues_choice(server, page, browser_errors):
    settings = {"country": "KEN", "name": "Rules", "first_year": 2020, "last_year": 2021}
    path = f"submissions/{server.api('POST', 'submissions/', json=settings).json()['id']}/"
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/{path}land/")
    rule, banner = page.get_by_label("Years without a land matrix"), page.locator("#waiting-edits")
    page.context.set_offline(True)
    rule.select_option("no-change")
    page.get_by_role("button", name="Apply").click()
    expect(banner).to_contain_text("1 edit is waiting", timeout=SLOW)
    assert server.api("PATCH", path, json={"matrix_gaps": "extend-rates"}).ok
    page.context.set_offline(False)
    expect(banner).to_contain_text('after you loaded it; yours is "Have no conversions"', timeout=SLOW)
    expect(rule).to_have_value("extend-rates")
    banner.get_by_role("button", name="Keep mine").click()
    settled(page)
    page.reload()
    expect(rule).to_have_value("no-change")
    assert all("INTERNET_DISCONNECTED" in error for error in browser_errors)
    browser_errors.clear()
