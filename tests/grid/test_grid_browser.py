"""The worksheet form in Chromium, against a real server and its worker."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.grid import typed
from tests.support.server import sign_in

LINES = [
    {"year": 2022, "species": "sheep", "N": 1000.123456789, "EF_enteric": 8, "EF_manure": 0.2},
    {"year": 2022, "species": "goats", "N": 2000, "EF_enteric": 5, "EF_manure": 0.1},
]


class Sheet:
    """One submission's livestock worksheet, in the browser and through the API."""

    def __init__(self, page, server, pk):
        self.page, self.server, self.pk = page, server, pk
        self.path = f"submissions/{pk}/worksheets/3A-ch4/"

    def open(self, query=""):
        self.page.goto(f"{self.server.url}/{self.path}{query}")
        self.settled()

    def cell(self, column, row, year=2022):
        return self.page.get_by_label(f"{column}, {row}, {year}", exact=True)

    def settled(self, state="saved"):
        expect(self.page.locator("#grid-status")).to_have_attribute("data-state", state, timeout=30_000)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        self.page.keyboard.type(text)

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.press("Control+v")

    def stored(self, *columns):
        lines = self.server.api("GET", self.path).json()["lines"]
        return [tuple(line.get(column) for column in columns) for line in lines]


@pytest.fixture(scope="module")
def session(browser, demo_server):
    context = browser.new_context()
    sign_in(context.new_page(), demo_server.new_link())
    yield context.cookies()
    context.close()


@pytest.fixture
def sheet(page, demo_server, session):
    page.context.add_cookies(session)
    expect.set_options(timeout=15_000)
    settings = {"country": "FRA", "name": "Grid", "first_year": 2020, "last_year": 2022}
    sheet = Sheet(page, demo_server, demo_server.api("POST", "submissions/", json=settings).json()["id"])
    assert demo_server.api("PATCH", sheet.path, json={"lines": LINES}).ok
    return sheet


def test_changing_a_cattle_population_of_the_demo_changes_table_3(page, demo_server, session):
    page.context.add_cookies(session)
    listed = demo_server.api("GET", "submissions/").json()["results"]
    italy = min((s for s in listed if s["country"] == "ITA" and "2025" in s["name"]), key=lambda s: s["id"])
    pk = demo_server.api("POST", "submissions/", json={"copy_of": italy["id"], "name": "Copy"}).json()["id"]
    sheet = Sheet(page, demo_server, pk)

    def enteric_methane():
        assert demo_server.api("GET", f"submissions/{pk}/results/?wait=60&limit=1").json()["current"]
        page.goto(f"{demo_server.url}/submissions/{pk}/tables/afolu-3/?year=2023")
        line = page.get_by_role("row").filter(has_text=re.compile("Enteric fermentation", re.I)).first
        return float(re.search(r"\b\d{3}\.\d+", line.inner_text())[0])

    before = enteric_methane()
    sheet.open()
    sheet.cell("N", "Dairy cows", 2023).click()
    sheet.type("2574406\n")
    sheet.settled()
    # A million more cows, at Italy's published 143.46 kg a head.
    expect(sheet.cell("CH4_enteric", "Dairy cows", 2023)).to_have_value("369.33")
    assert enteric_methane() - before == pytest.approx(143.46, abs=0.02)


def test_paste_undo_and_a_bad_value(sheet, page):
    columns = ("N", "EF_enteric", "EF_manure")
    before = sheet.stored(*columns)
    sheet.open()
    sheet.paste("1.000.000\t7,5\tNE\r\n3000\tlots\t0,3\r\n4\t5\t6\r\n")
    sheet.settled("refused")
    assert sheet.stored(*columns) == [(1e6, 7.5, "NE"), (3000, 5, 0.3)]
    expect(sheet.cell("CH4_enteric", "Sheep")).to_have_value("7.500")
    expect(page.locator("tfoot")).to_contain_text("1,003,000")
    expect(page.locator("#grid-message")).to_contain_text("Pasted 5 cells. 1 cell was not saved.")
    expect(page.locator("#grid-message")).to_contain_text('3 values did not fit: "4" (line 3, column 1)')
    expect(page.locator("#grid-refusals")).to_contain_text('EF_enteric, Goats, 2022 "lots" is not a number')

    sheet.press("Control+z")
    expect(sheet.cell("N", "Sheep")).to_have_value("1,000.12")
    sheet.settled()
    assert sheet.stored(*columns) == before
    sheet.press("Control+y")
    expect(sheet.cell("N", "Sheep")).to_have_value("1,000,000")

    sheet.paste("10\t20\t999\t30\t999")  # copied with the calculated columns in place
    expect(sheet.cell("EF_manure", "Sheep")).to_have_value("30")
    sheet.type("-5\n")
    sheet.settled("refused")
    page.reload()
    expect(sheet.cell("N", "Sheep")).to_have_value("-5")
    expect(sheet.cell("N", "Sheep")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#grid-refusals")).to_contain_text("Enter 0 or more")
    assert sheet.stored(*columns)[0] == (10, 20, 30)
    sheet.press("Escape")
    expect(sheet.cell("N", "Sheep")).to_have_value("10")

    sheet.press("F2")
    sheet.paste("1\r\n234\r\n")  # into an open cell, which would make "1 234" of it
    expect(sheet.cell("N", "Goats")).to_have_value("234")
    sheet.paste("1,234\n5,678")
    page.get_by_role("button", name="The decimal mark is a point").click()
    sheet.settled()
    assert sheet.stored("N") == [(1234,), (5678,)]


def test_keys_copy_and_fill_right(sheet, page):
    sheet.open()
    sheet.press("F2")
    expect(sheet.cell("N", "Sheep")).to_have_value("1000.123456789")
    sheet.press("Enter", "ArrowUp")
    sheet.type("77")
    sheet.press("Escape", "Shift+ArrowDown", "Shift+ArrowRight", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "1000.123456789\t8\n2000\t5"
    sheet.press("Tab", "Tab")
    expect(sheet.cell("EF_manure", "Sheep")).to_be_focused()
    sheet.type("no\n")
    expect(sheet.cell("N", "Goats")).to_be_focused()
    sheet.type("1\n2\n3\n")  # faster than the saves, into the last row
    sheet.press("ArrowRight", "Delete")
    sheet.settled()
    assert sheet.stored("N", "EF_enteric", "EF_manure") == [(1000.123456789, 8, "NO"), (3, None, 0.1)]

    sheet.press("ArrowRight")
    page.get_by_role("button", name="Choose…").click()
    expect(page.locator("dialog select[data-part=details]:focus")).to_be_visible()
    sheet.press("Escape")
    page.get_by_role("button", name="Set EF_enteric to NE").click()
    expect(sheet.cell("CH4_enteric", "Goats")).to_have_value("NE")
    page.get_by_label("region, Goats, 2022").select_option("asia")
    page.get_by_role("link", name="Time series").click()
    expect(sheet.cell("N", "Sheep", 2020)).to_be_focused()
    sheet.type("42\n")
    sheet.press("ArrowUp", "Control+r")
    expect(sheet.cell("CH4_enteric", "Sheep")).to_have_value("0.0003360")
    assert sheet.stored("year", "N", "region") == [
        (2020, 42, None),
        (2021, 42, None),
        (2022, 42, None),
        (2022, 3, "asia"),
    ]


def test_rows_are_added_copied_renamed_deleted_and_filtered(sheet, page):
    sheet.open()
    dialog = page.get_by_role("dialog")
    page.get_by_role("button", name="Copy row").click()
    sheet.press("Enter")
    expect(dialog).to_contain_text("There is already a row")
    dialog.get_by_label("Subcategory").fill("<b>Lambs</b>")
    sheet.press("Enter")
    expect(sheet.cell("N", "Sheep · <b>Lambs</b>")).to_be_focused()

    sheet.press("Shift+F2")
    sheet.type("Census\nTable 2")
    dialog.get_by_label("Subcategory").fill("Rams")
    sheet.press("Enter")
    expect(page.locator("#grid-detail")).to_contain_text("Note: Census Table 2")

    page.get_by_role("button", name="Add row").click()
    dialog.get_by_label("Species").select_option("swine")
    dialog.get_by_role("button", name="Save row").click()
    expect(sheet.cell("N", "Swine")).to_be_focused()
    before = sheet.stored("species", "subcategory", "N", "note")
    assert before[1] == ("sheep", "Rams", 1000.123456789, "Census\nTable 2")

    sheet.cell("N", "Sheep · Rams").click()
    page.get_by_role("button", name="Delete row").click()
    expect(sheet.cell("N", "Sheep · Rams")).to_have_count(0)
    sheet.press("Control+z")
    expect(sheet.cell("N", "Sheep · Rams")).to_have_value("1,000.12")
    assert sheet.stored("species", "subcategory", "N", "note") == before

    page.get_by_label("Filter rows").fill("goat")
    expect(page.locator("#grid tbody th")).to_have_text(["Goats"])


def test_a_conflict_shows_both_values(sheet, page, demo_server):
    sheet.open()
    sheet.type("222")
    demo_server.api("PATCH", sheet.path, json={"lines": [{"year": 2022, "species": "sheep", "N": 111}]})
    sheet.press("Enter")
    expect(page.locator("#grid-refusals")).to_contain_text("to 111 after you loaded it; yours is 222")
    page.get_by_role("button", name="Keep mine").click()
    sheet.settled()
    assert sheet.stored("N")[0] == (222,)

    # Mine is the figure that its block made of it: beside 7,5 the text 1.234 is 1234.
    page.route("**/3A-ch4/?*", lambda route: route.fulfill(status=204))  # the page hears of no change
    demo_server.api("PATCH", sheet.path, json={"lines": [{"year": 2022, "species": "sheep", "N": 333}]})
    sheet.cell("N", "Sheep").click()
    sheet.paste("1.234\t7,5")
    page.get_by_role("button", name="Keep mine").click()
    page.unroute("**/3A-ch4/?*")
    sheet.settled()
    assert sheet.stored("N", "EF_enteric")[0] == (1234, 7.5)
    sheet.cell("N", "Goats").click()

    # A figure that changes under the cursor is still replaced by typing, not added to.
    demo_server.api("PATCH", sheet.path, json={"lines": [{"year": 2022, "species": "goats", "N": 5}]})
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(sheet.cell("N", "Goats")).to_have_value("5")
    sheet.type("6\n")
    sheet.settled()
    assert sheet.stored("N")[1] == (6,)


def test_what_is_typed_offline_or_signed_out_is_kept_and_saved_afterwards(
    sheet, page, session, browser_errors
):
    sheet.open()
    page.context.set_offline(True)
    sheet.type("11\n22\n")
    sheet.settled("unsaved")
    expect(page.locator("#grid-offline")).to_be_visible()
    expect(sheet.cell("N", "Goats")).to_have_value("22")
    page.context.set_offline(False)
    sheet.settled()
    assert sheet.stored("N") == [(11,), (22,)]

    page.context.clear_cookies()
    sheet.type("33\n")
    expect(page.locator("#grid-signed-out")).to_be_visible()
    context = page.context
    page.close()
    assert sheet.stored("N") == [(11,), (22,)]
    context.add_cookies(session)
    sheet.page = context.new_page()
    sheet.open()
    assert sheet.stored("N") == [(11,), (33,)]
    assert all(re.search("INTERNET_DISCONNECTED|status of 403", error) for error in browser_errors)
    browser_errors.clear()


def edit_note(sheet, row, note):
    sheet.cell("N", row).click()
    sheet.press("Shift+F2")
    sheet.page.get_by_role("dialog").get_by_label("Note", exact=True).fill(note)
    sheet.page.get_by_role("button", name="Save row").click()
    expect(sheet.page.get_by_role("dialog")).to_be_hidden()


def test_rows_and_conflicts_made_offline_outlive_the_tab(sheet, page, demo_server, browser_errors):
    sheet.open()
    context = page.context
    context.route("**/save/", lambda route: route.abort())
    sheet.type("11\n")
    for species in ("swine", "horses", "sheep"):
        page.get_by_role("button", name="Add row").click()
        page.get_by_role("dialog").get_by_label("Species").select_option(species)
        page.get_by_role("button", name="Save row").click()
    edit_note(sheet, "Sheep", "Mine")
    edit_note(sheet, "Goats", "First")
    edit_note(sheet, "Goats", "Second")
    expect(page.locator("#grid-waiting-rows")).to_contain_text("Add row Swine; Add row Horses")
    theirs = [
        {"year": 2022, "species": "sheep", "N": 99, "note": "Theirs"},
        {"year": 2022, "species": "goats", "region": "asia"},
    ]
    assert demo_server.api("PATCH", sheet.path, json={"lines": theirs}).ok
    page.close()

    page = context.new_page()
    page.goto(demo_server.url)
    expect(page.locator("#waiting-edits")).to_contain_text("7 edits are waiting")
    context.unroute("**/save/")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator("#waiting-edits")).to_contain_text("3 edits were not saved")
    expect(page.locator("#waiting-edits")).not_to_contain_text("waiting")
    page.close()

    page = sheet.page = context.new_page()
    page.goto(f"{demo_server.url}/{sheet.path}")
    sheet.settled("refused")
    assert sheet.stored("N", "note", "region")[:2] == [(99, "Theirs", None), (2000, "Second", "asia")]
    page.locator("#grid-refusals li", has_text="yours is Mine").get_by_text("Keep mine").click()
    page.locator("#grid-refusals li", has_text="yours is 11").get_by_text("Keep theirs").click()
    page.get_by_role("button", name="Correct…").click()
    page.get_by_role("dialog").get_by_label("Subcategory").fill("Rams")
    sheet.press("Enter")
    expect(sheet.cell("N", "Sheep · Rams")).to_be_visible()
    sheet.settled()
    assert sheet.stored("species", "N", "note") == [
        ("sheep", 99, "Mine"),
        ("goats", 2000, "Second"),
        *((species, None, None) for species in ("swine", "horses", "sheep")),
    ]
    assert all("ERR_FAILED" in error for error in browser_errors)
    browser_errors.clear()


def test_a_paste_adds_the_rows_that_it_names_and_runs_over_pages(sheet, page, demo_server):
    gone = [{"species": "sheep"}, {"species": "goats"}]
    assert demo_server.api("PATCH", sheet.path, json={"delete": gone}).ok
    sheet.open("?view=series&columns=N")
    message = page.locator("#grid-message")
    sheet.paste("Sheep\t\t5\nGoats\t\t6")
    expect(message).to_contain_text("unclear where the names of the rows end")
    sheet.paste("\n".join(f"Sheep\tFlock {n}\t{n}" for n in range(60)))
    expect(message).to_have_text("Pasted 60 cells. Added 60 rows.")
    sheet.cell("N", "Sheep · Flock 0", 2021).click()
    sheet.paste("\n".join(f"{100 + n}\t{200 + n}" for n in range(59)) + "\n125.000\t259")
    expect(message).to_have_text("Pasted 119 cells. 1 cell was not saved.")
    expect(page.locator("#grid-refusals")).to_contain_text(
        "N, Sheep · Flock 59, 2021 125.000 can be read in two"
    )
    page.get_by_role("button", name="The decimal mark is a comma").click()
    sheet.settled()
    sheet.paste("Species\tSubcategory\t2022\t2020\nSheep\tFlock 58\t7\t8\nGoats\t\t9\t")
    expect(message).to_have_text("Pasted 4 cells. Added 1 row.")
    figures = [figure for (figure,) in sheet.stored("N") if figure is not None]
    assert figures == [
        *(base + n for n in range(58) for base in (0, 100, 200)),
        8,
        158,
        7,
        59,
        125000,
        259,
        9,
    ]


def test_undo_takes_back_a_gap_fill_and_shows_its_cells(sheet, page, demo_server):
    sheet.open("?view=series&columns=N")
    sheet.cell("N", "Goats", 2020).click()
    sheet.type("1000")
    sheet.settled("editing")
    sheet.press("Enter")
    sheet.settled()
    goats = sheet.cell("N", "Goats").evaluate("field => field.parentElement.dataset.row")
    asked = {"uid": goats, "column": "N", "method": "interpolation"}
    assert demo_server.api("POST", f"{sheet.path}fill/", json=asked).ok
    # Ctrl+Z on a Russian keyboard
    sheet.cell("N", "Goats", 2020).dispatch_event("keydown", {"key": "я", "code": "KeyZ", "ctrlKey": True})
    expect(page.locator("#grid-message")).to_have_text("Undone: N, Goats, 2021: 1500 → nothing.")
    expect(page.locator("td.undone input")).to_have_attribute("aria-label", "N, Goats, 2021")
    assert sheet.stored("year", "N")[1:] == [(2020, 1000), (2022, 2000)]


#: What Safari is reported to do: no `copy` unless text is selected, and no `showPicker` on a list.
LIKE_SAFARI = """
delete HTMLSelectElement.prototype.showPicker;
addEventListener("copy", (event) => {
  const field = document.activeElement;
  if (!(field.selectionEnd > field.selectionStart)) event.stopImmediatePropagation();
}, true);
"""


def test_copying_and_lists_work_without_what_safari_lacks(sheet, page):
    page.add_init_script(LIKE_SAFARI)
    sheet.open("?view=series&columns=N")
    sheet.cell("N", "Sheep", 2021).click()
    sheet.press("Shift+ArrowRight", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "\t1000.123456789"
    expect(sheet.cell("N", "Sheep", 2021)).to_be_focused()

    sheet.open()
    sheet.cell("region", "Goats").focus()
    sheet.press("F2")
    page.get_by_role("dialog").get_by_role("listbox").select_option("asia")
    sheet.press("Enter")
    expect(sheet.cell("region", "Goats")).to_be_focused()
    sheet.settled()
    assert sheet.stored("region") == [(None,), ("asia",)]


def test_an_edit_that_release_0_1_0_left_waiting_is_sent_for_its_author_alone(
    sheet, page, demo_server, session
):
    sheet.open()
    row = sheet.cell("N", "Goats").evaluate("field => field.parentElement.dataset.row")
    user = page.locator("#waiting-edits").get_attribute("data-user")
    batch = {"id": "1700000000000-000000-0a1b2c3d", "operations": [typed(row, "N", 2022, "7", was="2000")]}
    key = f"grid/{user}/{sheet.path}save//{batch['id']}"
    page.evaluate("([key, batch]) => localStorage.setItem(key, JSON.stringify(batch))", [key, batch])
    page.goto("about:blank")
    page.context.clear_cookies()
    sign_in(page, demo_server.new_link("next-at-this-desk", "--admin"))
    sheet.open()
    assert sheet.stored("N")[1] == (2000,)
    page.context.add_cookies(session)
    sheet.open()
    assert sheet.stored("N")[1] == (7,)
