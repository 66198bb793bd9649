from playwright.sync_api import expect

from tests.support.server import sign_in
from tests.support.uncertainty import herd


def test_a_compiler_supplies_an_uncertainty_and_runs_monte_carlo(page, server):
    settings = {"country": "KEN", "name": "Uncertainty", "first_year": 2020, "last_year": 2021}
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    lines = [herd(year, u_EF_enteric=30) for year in (2020, 2021)]
    server.api("PATCH", f"submissions/{pk}/worksheets/3A-ch4/", json={"lines": lines})
    server.api("GET", f"submissions/{pk}/results/?wait=30")
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{pk}/uncertainty/")

    page.get_by_role("link", name="List them").click()
    page.get_by_role("link", name="Number of animals").click()
    page.wait_for_selector('[data-column="u_N"][data-slot="all"]:focus-within')
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.keyboard.type("10")
        page.keyboard.press("Enter")
    page.goto(f"{server.url}/submissions/{pk}/uncertainty/")
    expect(page.get_by_text("±31.6%")).to_be_visible(timeout=30_000)
    expect(page.get_by_role("link", name="List them")).to_have_count(0)

    page.get_by_role("button", name="Run").click()
    expect(page.locator("#band-chart .legendtext", has_text="Monte Carlo")).to_be_visible(timeout=30_000)

    page.goto(f"{server.url}/submissions/{pk}/")
    page.get_by_label("Show the 95% interval").check()
    expect(page.locator("#chart .errorbar")).to_have_count(2, timeout=30_000)
