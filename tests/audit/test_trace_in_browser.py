"""The trace unfolds in the table's dialog, from a figure up to the population behind it."""

from playwright.sync_api import expect

from tests.support.server import sign_in

LINES = {
    "3A-ch4": [{"species": "sheep", "N": 1250000, "note": "Livestock census, December count"}],
    "3A2-n2o": [{"species": "sheep", "system": "pasture", "MS": 0.8}],
    "3C4-grazing": [{"animals": "so", "F_PRP": "linked"}],
    "3C4-inputs": [{"input": "synthetic", "F": 4e7}],
}


def test_a_figure_unfolds_link_by_link(server, page):
    selectors = {"region": "western-europe", "development": "developed", "temperature": "14"}
    settings = {"country": "PRT", "name": "Traced", "first_year": 2020, "last_year": 2020}
    made = server.api("POST", "submissions/", json=settings | {"selectors": selectors}).json()
    base = f"submissions/{made['id']}/"
    for name, lines in LINES.items():
        dated = [line | {"year": 2020} for line in lines]
        server.api("PATCH", f"{base}worksheets/{name}/", json={"lines": dated})
    assert server.api("GET", f"{base}results/?wait=60").json()["current"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url.rstrip('/')}/{base}tables/afolu-3/")
    page.locator(".report tr", has_text="3.C.4").locator("td > a").click()
    dialog = page.locator("#figure")
    for name in ("Sheep", "3A2-n2o: ", "3A-ch4: "):
        dialog.locator("a[data-unfold][aria-expanded=false]", has_text=name).first.click()
    expect(dialog.get_by_text("Livestock census, December count")).to_be_visible(timeout=30_000)
    expect(dialog.get_by_text("IPCC 2006, Table 11.1")).to_be_visible()
    dialog.locator("a[data-unfold][aria-expanded=true]").first.click()
    expect(dialog.locator(".trace").first).to_be_hidden()
