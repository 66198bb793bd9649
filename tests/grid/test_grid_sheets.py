"""Every printed sheet and every worksheet has its form."""

from collections import Counter
from html import escape

import pytest

from inventory.grid.rows import in_grid
from tests.support.grid import form, save
from tests.support.inventory import run_jobs, submission_with
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Activity, Choice
from worksheets.faults import InputError
from worksheets.lines import parse_keys

ONE = ("1 of 1",)
TWO = ("1 of 2", "2 of 2")
THREE = ("1 of 3", "2 of 3", "3 of 3")
FOUR = ("1 of 4", "2 of 4", "3 of 4", "4 of 4")
FIRST, SECOND = TWO[:1], TWO[1:]

#: In the order of the 2006 Guidelines, Vol. 4, Annex 1: the category code, our worksheet, and the sheets.
PRINTED_2006 = [
    ("3A1 and 3A2", "3A-ch4", ONE),
    ("3A2", "3A2-n2o", ONE),
    ("3B1a", "3B1a-biomass", FOUR),
    ("3B1a", "3B1a-organic", ONE),
    ("3B1b", "3B1b-biomass", FOUR),
    ("3B1b", "3B1b-dom", ONE),
    ("3B1b", "3B1b-mineral", FIRST),
    ("3B1b", "3B1b-organic", SECOND),
    ("3B2a", "3B2a-biomass", ONE),
    ("3B2a", "3B2a-mineral", FIRST),
    ("3B2a", "3B2a-organic", SECOND),
    ("3B2b", "3B2b-biomass", ONE),
    ("3B2b", "3B2b-dom", ONE),
    ("3B2b", "3B2b-mineral", FIRST),
    ("3B2b", "3B2b-organic", SECOND),
    ("3B3a", "3B3a-mineral", FIRST),
    ("3B3a", "3B3a-organic", SECOND),
    ("3B3b", "3B3b-biomass", ONE),
    ("3B3b", "3B3b-dom", ONE),
    ("3B3b", "3B3b-mineral", FIRST),
    ("3B3b", "3B3b-organic", SECOND),
    ("3B4ai", "3B4ai-peat", THREE),
    ("3B4ai", "3B4ai-n2o", ONE),
    ("3B4bi", "3B4bi-n2o", ONE),
    ("3B4bii", "3B4bii-biomass", ONE),
    ("3B5a", "3B5a-organic", ONE),
    ("3B5b", "3B5b-biomass", ONE),
    ("3B5b", "3B5b-dom", ONE),
    ("3B5b", "3B5b-mineral", FIRST),
    ("3B5b", "3B5b-organic", SECOND),
    ("3B6b", "3B6b-biomass", ONE),
    ("3B6b", "3B6b-mineral", FIRST),
    ("3B6b", "3B6b-organic", SECOND),
    ("3C1a", "3C1a-burning", TWO),
    ("3C1b", "3C1b-burning", TWO),
    ("3C1c", "3C1c-burning", TWO),
    ("3C1d", "3C1d-burning", ONE),
    ("3C2", "3C2-liming", ONE),
    ("3C3", "3C3-urea", ONE),
    ("3C4", "3C4-inputs", FIRST),
    ("3C4", "3C4-organic-soils", SECOND),
    ("3C5", "3C5-deposition", FIRST),
    ("3C5", "3C5-leaching", SECOND),
    ("3C6", "3A2-n2o", TWO),
    ("3C7", "3C7-rice", TWO),
]
#: The 2019 Refinement, Vol. 4, Annex 2. The anthropogenic part of flooded land has sheets of its own.
PRINTED_2019 = [
    ("3B2a", "3B2a-mineral-2019", FOUR[:3]),
    ("3B2a", "3B2a-organic", FOUR[3:]),
    ("3B2b", "3B2b-mineral-2019", FOUR[:3]),
    ("3B2b", "3B2b-organic", FOUR[3:]),
    ("3B3a", "3B3a-mineral-2019", FOUR[:3]),
    ("3B3a", "3B3a-organic", FOUR[3:]),
    ("3B3b", "3B3b-mineral-2019", FOUR[:3]),
    ("3B3b", "3B3b-organic", FOUR[3:]),
    ("3B4aii", "3B4aii-flooded-ch4", THREE + TWO),
    ("3B4bii", "3B4bii-flooded-ch4", THREE + TWO),
    ("3B4bii", "3B4bii-flooded-co2", ONE + ONE),
]
#: The Revised 1996 Guidelines, Workbook, module 5.
PRINTED_1996 = [
    ("5-1", "5-1-stocks", ("1 of 3",)),
    ("5-1", "5-1-harvest", ("2 of 3",)),
    ("5-1", "5-1-net", ("3 of 3",)),
    ("5-2", "5-2-burning", ("1 of 5", "2 of 5", "3 of 5")),
    ("5-2", "5-2-decay", ("4 of 5",)),
    ("5-2", "5-2-total", ("5 of 5",)),
    ("5-3", "5-3-gases", ONE),
    ("5-4", "5-4-young", ("1 of 3",)),
    ("5-4", "5-4-old", ("2 of 3",)),
    ("5-4", "5-4-total", ("3 of 3",)),
    ("5-5", "5-5-mineral", ("1 of 4",)),
    ("5-5A", "5-5A-impacted", ONE),
    ("5-5", "5-5-organic", ("2 of 4",)),
    ("5-5", "5-5-liming", ("3 of 4",)),
    ("5-5", "5-5-total", ("4 of 4",)),
]


@pytest.mark.parametrize(
    ("edition", "count", "printed"),
    [("2006", 58, PRINTED_2006), ("2019", 28, PRINTED_2019), ("1996", 17, PRINTED_1996)],
    ids=["2006", "2019", "1996"],
)
def test_all_103_printed_sheets_are_rendered_with_their_columns(compiler, edition, count, printed):
    submission = submission_with()
    listed = Counter((code, name, place) for code, name, places in printed for place in places)
    assert listed.total() == count
    for (code, name, place), times in listed.items():
        sheets = enumerate(WORKSHEETS[name].sheets, 1)
        found = {number: sheet for number, sheet in sheets if (edition, code, place) in sheet.printed}
        assert len(found) == times, (name, place)
        for number, sheet in found.items():
            html = form(compiler, submission, name, sheet=number).html
            assert f"IPCC {edition} worksheet {code}, sheet {place}" in html
            for column in sheet.columns:
                assert f'<span class="title">{escape(str(column.label))}</span>' in html
                assert f'<span class="symbol">{column.key}</span>' in html


def some_keys(worksheet):
    """The first keys, counting through the options of the required ones, that can stand together."""
    required = [key for key in worksheet.keys if key.required]
    for at in range(20):
        choices = {key.key: list(key.options) if isinstance(key, Choice) else ["x"] for key in required}
        try:
            return parse_keys(worksheet, {name: each[at % len(each)] for name, each in choices.items()})
        except InputError:
            continue
    raise AssertionError(f"No keys found for {worksheet.id}")


def test_every_worksheet_takes_a_row_and_shows_it_in_both_views(compiler):
    submission = submission_with(selectors={"region": "western-europe"})
    worksheets = [worksheet for worksheet in WORKSHEETS.values() if in_grid(worksheet)]
    uid, activities = "a" * 32, {}
    for worksheet in worksheets:
        if worksheet.automatic:
            continue
        column = next((c for c in worksheet.inputs if isinstance(c, Activity) and not c.only), None)
        column = None if worksheet.id == "3B-no-change" else column  # it takes only notation keys
        add = {"op": "add", "row": uid, "keys": some_keys(worksheet)}
        entry = (
            [{"op": "set", "row": uid, "column": column.key, "slot": "2022", "text": "1"}] if column else []
        )
        assert save(compiler, submission, worksheet.id, add, *entry)["refused"] == []
        activities[worksheet.id] = column.key if column else ""
    run_jobs(submission)
    assert submission.results_current, submission.results_failure
    for worksheet in worksheets:
        key = activities.get(worksheet.id, "")
        for view, slots in (("year", {"2022"}), ("series", {"all", "2020", "2021", "2022"})):
            page = form(compiler, submission, worksheet.id, view=view, row=uid, column=key, dated=2022)
            assert len(page.rows) == 1, worksheet.id
            assert {slot for _row, _column, slot in page.cells} >= slots, worksheet.id
            if key:
                assert page.shown(page.rows[0], key) == ("entered", "1"), worksheet.id
