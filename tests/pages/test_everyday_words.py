"""Searching the worksheets and the defaults in everyday words."""

import pytest

from inventory.defaults.search import search
from inventory.everyday_words import TOPICS
from reporting.overview.coverage import IN_GRID
from reporting.overview.index import FilterForm, Listed


def worksheets_for(words):
    form = FilterForm({"q": words})
    assert form.is_valid()
    groups = form.groups(Listed(worksheet, 0, "unused") for worksheet in IN_GRID.values())
    return [one.worksheet.id for _title, listed in groups for one in listed]


@pytest.mark.parametrize(
    ("words", "worksheet", "default"),
    [
        ("fertiliser", "3C4-inputs", "/ef1/"),
        ("Fertilizers", "3C4-inputs", "/ef1/"),
        ("urea fertilizer", "3C3-urea", "/urea"),
        ("deforestation", "3B2b-biomass", "/agb/"),
        ("cattle", "3A-ch4", "agriculture-enteric"),
        ("cows", "3A-ch4", "agriculture-enteric"),
        ("pigs", "3A-ch4", "pigs"),
        ("goat", "3A-ch4", "goats"),
        ("forest fires", "3C1a-burning", "agriculture-burning"),
        ("dolomite", "3C2-liming", "dolomite"),
    ],
)
def test_the_right_worksheet_and_default_come_first(words, worksheet, default):
    assert worksheets_for(words)[0] == worksheet
    assert default in search({"q": words}).entries[0].id


def test_every_topic_leads_somewhere():
    for topic in TOPICS:
        assert set(topic.worksheets.split()) <= IN_GRID.keys()
        assert all(search({"q": kind}).entries for kind in topic.defaults), topic
