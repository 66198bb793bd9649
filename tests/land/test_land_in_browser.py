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
    page.locator("summary", has_text="Add").click()
    page.get_by_role("button", name=what).click()
    for name, text in fields.items():
        page.locator(f'dialog[open] [name="{name}"]').fill(text)
    with page.expect_navigation():
        page.get_by_role("button", name="Open the matrix").click()


def test_from_an_empty_installation_to_table_3_with_no_factor_typed(serve, page):
    sign_in(page, serve().new_link())
    page.get_by_role("link", name="New submission").click()
    page.get_by_label("Country", exact=True).select_option(label="Kenya")
    for label, text in (("Name", "First report"), ("First year", "2020"), ("Last year", "2021")):
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Region").select_option("africa")
    page.get_by_label("Development").select_option("developing")
    page.get_by_label("Climate zone").select_option("tropical-dry")
    page.get_by_label("Annual mean temperature").fill("24")
    page.get_by_label("Continent").select_option("africa")
    page.get_by_role("button", name="Create the submission").click()

    for step, column, row, text in (
        ("Animal numbers", "N", "Dairy cows", "1000000"),
        ("Synthetic fertiliser", "F", "N applied", "7000000"),
    ):
        page.get_by_role("link", name="Overview").click()
        page.get_by_role("link", name=step, exact=True).click(timeout=SLOW)
        line = page.locator("#grid tbody tr", has_text=row)
        enter(line.locator(f'td[data-column="{column}"][data-slot="all"] input'), text)
        settled(page)

    page.get_by_role("link", name="Land", exact=True).click()
    expect(page.locator('[data-sum="total"][data-tone]')).to_have_text("")  # worked out, and not 0
    enter(cell(page, "Forest land", "Forest land"), "99000")
    enter(cell(page, "Forest land", "Cropland"), "1000")
    enter(cell(page, "Cropland", "Cropland"), "50000")
    settled(page)
    page.get_by_role("button", name="Assume no conversions").click()
    expect(page.get_by_label("Years without a land matrix")).to_have_value("no-change")
    page.get_by_role("link", name="Create their rows from the matrix").click()
    page.get_by_role("button", name="Create the linked rows").click(timeout=SLOW)
    expect(page.get_by_text("Everything in the matrix has its rows.")).to_be_visible(timeout=SLOW)
    expect(page.locator("#land-notes")).to_contain_text("Growth only")
    page.get_by_label("Soil type").select_option("high-activity-clay", timeout=SLOW)
    page.get_by_label("Ecological zone").select_option("tropical-dry-forest")
    page.get_by_role("button", name="Apply").click()
    page.get_by_role("link", name="See Table 3").click(timeout=SLOW)

    def figure(code):
        return page.locator(f'tr[data-code="{code}"]')

    # Mineral soil alone changes in 2021: 1,000 ha x 38 t C (Table 2.3) x (1 - 0.58, Table 5.5) / 20 x 44/12.
    expect(figure("3.B.2.b")).to_contain_text("2.93")
    expect(figure("3.A.1")).to_contain_text("46.00")  # Table 10.11: 46 kg CH4 a head
    expect(page.locator(".report .partial")).to_have_count(0)
    page.goto(f"{page.url.partition('?')[0]}?year=2020")
    # In t C a hectare, 120 x 1.28 x 0.5 of biomass (Tables 4.7, 4.4), 2.1 of litter (2.2) and 0.798 of soil
    # are lost, and crops gain 5 (5.9): 74.698, or 273.89 t CO2.
    expect(figure("3.B.2.b")).to_contain_text("273.89")
    figure("3.C.4").locator("td a").first.click()
    # 7,000 t N x 0.01 (Table 11.1) x 44/28
    expect(page.locator("#figure tr", has_text="Synthetic")).to_contain_text("0.11")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Overview").click()
    expect(figure("3.C.4")).to_be_attached()
    expect(page.locator("#gaps")).to_have_count(0)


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
    add(page, "A stratum", stratum="<i>North</i>")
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
    add(page, "A subcategory", subcategory="Plantation")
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
