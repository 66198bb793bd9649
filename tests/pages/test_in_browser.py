"""The guided start and the overview, in Chromium."""

import re

from playwright.sync_api import expect

from tests.support.server import sign_in


def test_from_the_guided_start_to_totals_with_no_factor_typed(serve, page):
    server = serve()
    sign_in(page, server.new_link())
    page.get_by_role("link", name="New submission").click()
    page.get_by_label("Country", exact=True).select_option(label="Kenya")
    page.get_by_label("Name", exact=True).fill("First <b>report</b>")
    page.get_by_label("First year").fill("2020")
    page.get_by_label("Last year").fill("2022")
    page.get_by_label("Region").select_option("africa")
    page.get_by_label("Development").select_option("developing")
    page.get_by_label("Climate zone").select_option("tropical-dry")
    page.get_by_label("Annual mean temperature").fill("24")
    page.get_by_role("button", name="Create the submission").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("First <b>report</b>")
    expect(page.get_by_role("link", name="Animal numbers")).to_be_visible(timeout=20_000)

    pk = re.search(r"submissions/(\d+)", page.url)[1]
    lines = [{"year": "all", "species": "dairy-cows", "N": 1_000_000}]
    server.api("PATCH", f"submissions/{pk}/worksheets/3A-ch4/", json={"lines": lines})
    page.reload()
    # 2006 Guidelines, Table 10.11: 46 kg CH4 a head in Africa, which is 46 x 28 Gg CO2e in all.
    expect(page.locator('tr[data-code="3.A.1"]')).to_contain_text("1,288.00", timeout=20_000)
    expect(page.locator("#gaps")).to_have_count(0)
    expect(page.locator("#chart .legendtext").first).to_have_text("Enteric fermentation", timeout=30_000)
    with page.expect_download() as download:
        page.locator('#chart [data-title="Save as a picture"]').click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    expect(page.locator("#chart .modebar-btn")).to_have_count(1)

    cattle = page.locator('tr[data-code="3.A.1.a"]')
    expect(cattle).to_be_hidden()
    page.get_by_role("button", name="3.A.1 Enteric fermentation").press("Enter")
    expect(cattle).to_contain_text("Entered")

    page.evaluate(
        """async () => {
            const { drawChart } = await import("/static/js/charts.js");
            const bar = { type: "bar", name: "<b>R&D</b>", x: ["<i>x</i>"], y: [1] };
            await drawChart(document.getElementById("chart"), [bar], { showlegend: true });
        }"""
    )
    expect(page.locator("#chart .legendtext")).to_have_text("<b>R&D</b>")
    expect(page.locator("#chart .xtick")).to_have_text("<i>x</i>")

    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_label("Show").select_option("used")
    page.get_by_label("Search").fill("urea")
    expect(page.locator("#found tbody a")).to_have_text(["Urea fertilisation"], timeout=20_000)
    expect(page).to_have_url(re.compile("q=urea"))
