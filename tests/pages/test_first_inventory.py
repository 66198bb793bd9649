"""In Chromium, from an empty installation to Table 3, with no row made by hand."""

import csv
import io
import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.support.server import sign_in

SLOW = 60_000
EVERGREEN, PLANTATION = "Forest land · Evergreen", "Forest land · Plantation"
COFFEE, MAIZE, PASTURE = "Cropland · Coffee", "Cropland · Maize", "Grassland · Pasture"
HERDS = {
    "Dairy cows": 1_000_000,
    "Other cattle": 4_000_000,
    "Sheep": 3_000_000,
    "Goats": 5_000_000,
    "Swine": 200_000,
    "Poultry": 9_000_000,
}


class Compiler:
    """Does what a person would, and counts it."""

    def __init__(self, page):
        self.page, self.counts = page, Counter()

    def click(self, role, name):
        self.counts["clicks"] += 1
        self.page.get_by_role(role, name=name, exact=True).first.click(timeout=SLOW)

    def choose(self, field, option):
        self.counts["choices"] += 1
        field.wait_for(timeout=SLOW)
        self.page.wait_for_load_state()  # a choice is saved by the page's script
        field.select_option(option)

    def fill(self, label, text):
        self.counts["fields"] += 1
        self.page.get_by_label(label, exact=True).fill(text)

    def type(self, field, figure):
        self.counts["cells"] += 1
        field.wait_for(timeout=SLOW)
        self.page.wait_for_load_state()
        field.click()
        field.press_sequentially(str(figure))
        field.press("Enter")

    def follow_on_overview(self, name):
        """Once its results are current: until then it may reload, which would stop the link."""
        self.page.wait_for_selector("body:has(#progress):not(:has([hx-get*=freshness]))", timeout=SLOW)
        self.click("link", name)

    def open_matrix(self):
        with self.page.expect_navigation():
            self.click("button", "Open the matrix")

    def type_matrix(self, areas):
        for (source, target), hectares in areas.items():
            self.type(self.page.get_by_label(re.compile(f"^{source} to {target},")), hectares)
        self.wait()

    def wait(self):
        expect(self.page.locator("#grid-status")).to_have_attribute("data-state", "saved", timeout=SLOW)


def test_a_matrix_herds_and_fertiliser_give_a_table_3_with_no_open_ledger_line(serve, page):
    server, compiler = serve(), Compiler(page)
    sign_in(page, server.new_link())
    compiler.click("link", "New submission")
    for label, text in (("Name", "First report"), ("First year", "2020"), ("Last year", "2021")):
        compiler.fill(label, text)
    for label, option in {
        "Country": "KEN",
        "IPCC region": "africa",
        "Development": "developing",
        "Climate zone": "tropical-dry",
        "Soil type": "high-activity-clay",
        "Ecological zone": "tropical-dry-forest",
        "Continent": "africa",
    }.items():
        compiler.choose(page.get_by_label(re.compile(f"^{label}")).first, option)
    compiler.click("button", "Create the submission")

    compiler.follow_on_overview("Animal numbers")
    for species, head in HERDS.items():
        compiler.type(page.get_by_label(f"N, {species}, All years", exact=True), head)
    compiler.wait()
    compiler.click("link", "Overview")
    compiler.follow_on_overview("Synthetic fertiliser")
    compiler.type(page.get_by_label(re.compile("^F, Synthetic.*All years$")), 7_000_000)
    compiler.wait()

    compiler.click("link", "Land")
    compiler.click("button", "Name land types")
    compiler.fill("Stratum", "Highlands")
    compiler.fill("Forest land", "Evergreen; Plantation")
    compiler.fill("Cropland", "Coffee; Maize")
    compiler.fill("Grassland", "Pasture")
    compiler.open_matrix()
    compiler.type_matrix(
        {
            (EVERGREEN, EVERGREEN): 90_000,
            (EVERGREEN, PLANTATION): 300,
            (PLANTATION, PLANTATION): 5_000,
            (COFFEE, COFFEE): 20_000,
        }
    )
    compiler.click("button", "Add a stratum")
    compiler.fill("Name of the stratum", "Lowlands")
    compiler.open_matrix()
    compiler.type_matrix(
        {
            (EVERGREEN, EVERGREEN): 99_000,
            (EVERGREEN, MAIZE): 1_000,
            (MAIZE, MAIZE): 50_000,
            (PASTURE, PASTURE): 200_000,
        }
    )
    compiler.click("button", "Assume no conversions")
    expect(page.get_by_label("Years without a land matrix")).to_have_value("no-change", timeout=SLOW)

    compiler.click("link", "Strata")
    compiler.choose(page.get_by_label("climate, Highlands"), "tropical-moist")
    compiler.choose(page.get_by_label("ecological_zone, Highlands"), "tropical-moist-deciduous-forest")
    compiler.wait()
    compiler.click("link", "Land types")
    # 2006 Guidelines, Table 4.7: the dry and the moist deciduous forest of Africa.
    expect(page.get_by_label(f"B_W, {EVERGREEN}, All")).to_have_value("120\u2013260", timeout=SLOW)
    compiler.choose(page.get_by_label(f"crop_system, {COFFEE}, All"), "perennial")
    compiler.wait()
    compiler.click("link", "Overview")
    compiler.follow_on_overview("Table 3")

    def figure(code):
        return page.locator(f'tr[data-code="{code}"]')

    # Mineral soil alone changes in 2021: 1,000 ha x 38 t C (Table 2.3) x (1 - 0.58, Table 5.5) / 20 x 44/12.
    expect(figure("3.B.2.b")).to_contain_text("2.93", timeout=SLOW)
    expect(figure("3.A.1.a")).to_contain_text("170.00")  # Table 10.11: 46 and 31 kg CH4 a head
    expect(page.locator(".report .partial")).to_have_count(0)
    assert compiler.counts == {"clicks": 15, "choices": 10, "fields": 8, "cells": 15}

    path = re.search(r"submissions/\d+/", page.url)[0]
    page.goto(f"{page.url.partition('?')[0]}?year=2020")
    # In t C a hectare, 120 x 1.28 x 0.5 of biomass (Tables 4.7, 4.4), 2.1 of litter (2.2) and 0.798 of soil
    # are lost, and crops gain 5 (5.9): 74.698, or 273.89 t CO2.
    expect(figure("3.B.2.b")).to_contain_text("273.89")
    figure("3.C.4").locator("td a").first.click()
    # 7,000 t N x 0.01 (Table 11.1) x 44/28
    expect(page.locator("#figure tr", has_text="Synthetic")).to_contain_text("0.11")
    assert server.api("GET", f"{path}gaps/?wait=60").json()["results"] == []
    for year in (2020, 2021):
        text = server.api("GET", f"{path}tables/ledger/?year={year}&format=csv").text
        ledger = {line["code"]: line for line in csv.DictReader(io.StringIO(text))}
        assert float(ledger["animals/goats/manure-n"]["estimated"]) == pytest.approx(HERDS["Goats"])
        assert float(ledger["land/3.B.1.a/biomass"]["estimated"]) == pytest.approx(194_300)
        assert {float(line["unaccounted"] or 0) for line in ledger.values()} == {0}
    written = {
        name for change in server.api("GET", f"{path}changes/").json()["results"] for name in change["counts"]
    }
    assert written == {
        *("3A-ch4", "3C4-inputs", "3C3-urea", "3C2-liming", "3C4-crop-residues"),  # the guided start's
        *("land-matrix", "strata", "land-types"),
    }
