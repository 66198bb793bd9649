"""Recalculations, trends, methods and notation keys, against hand calculations."""

import pytest

from tests.support.national import built, inventory, line
from worksheets.calculation import calculate, dataset_of

KEYS = ("previous", "latest", "difference", "percent", "impact_without_lulucf", "impact_with_lulucf")
#: With these, the latest totals are 1,000 without LULUCF and 500 with it, plus what a test adds.
REST = line("1.A.1", "CO2", 1000), line("3.B.1.a", "CO2", -500)


def compared(table, code, gas, year=None):
    return [table.value(code, key, year, gas=gas).plain for key in KEYS]


def shown(table, year=None, part=0):
    return [(n.stub.code, *n.cells) for n in table.sheet(year).parts[part].lines]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (200, 250, [200, 250, 50, 25, 4, 100 * 50 / 750]),
        (0, 250, [0, 250, 250, None, 20, 100 * 250 / 750]),
        ("NE", 250, ["NE", 250, 250, None, 20, 100 * 250 / 750]),
        (None, 250, [None, 250, 250, None, 20, 100 * 250 / 750]),
        (200, "NO", [200, "NO", -200, -100, -20, -40]),
        (200, None, [200, None, -200, -100, -20, -40]),
        ("NE", "NO", ["NE", "NO", None, None, None, None]),
    ],
)
@pytest.mark.parametrize(("table", "code"), [("crt-8", "2.A"), ("crf-8a", "2.A")])
def test_a_recalculation(table, code, old, new, expected):
    before, after = (inventory(*REST, *[line("2.A", "CO2", v)] * (v is not None)) for v in (old, new))
    assert compared(built(table, after, before), code, "CO2") == pytest.approx(expected)


@pytest.mark.parametrize(("table", "code"), [("crt-8", "4.A"), ("crf-8a", "5.A"), ("afolu-8a", "3.B.1")])
def test_lulucf_has_no_impact_without_lulucf(table, code):
    found = built(table, inventory(*REST), inventory(REST[0], line("3.B.1.a", "CO2", -400)))
    assert compared(found, code, "CO2") == [-400, -500, -100, 25, None, -20]


def test_a_mixed_afolu_row_has_the_impact_of_its_agriculture_without_lulucf():
    fires = [line("3.C.1.a", "CO2", 150, fire="wildfire"), line("3.C.1.b", "CO2", 250, fire="residues")]
    table = built("afolu-8a", inventory(*REST, *fires), inventory(*REST))
    assert compared(table, "3.C.1", "all") == pytest.approx([None, 400, 400, None, 20, 100 * 400 / 900])


def test_both_submissions_are_converted_with_the_latest_potentials():
    mixture = line("2.F", "HFCs", 30, unit="Gg CO2e")
    before = inventory(line("3.A.1", "CH4", 210, unit="Gg CO2e"), mixture, gwp="SAR")
    table = built("crt-8", inventory(line("3.A.1", "CH4", 10), mixture, gwp="AR5"), before)
    assert compared(table, "3.A", "CH4") == pytest.approx([280, 280, 0, 0, 0, 0], abs=1e-9)
    assert compared(table, "2.F", "HFCs")[:3] == [30, 30, 0]
    assert "The previous submission used SAR. Its gases are converted here with AR5." in table.notes


def test_a_year_that_the_previous_submission_lacks_is_not_compared():
    latest = inventory(line("1.A.1", "CO2", 10), line("1.A.1", "CO2", 12, 2021))
    table = built("crt-8", latest, inventory(line("1.A.1", "CO2", 8)))
    assert compared(table, "1.A.1", "CO2", 2020) == [8, 10, 2, 25, 20, 20]
    assert compared(table, "1.A.1", "CO2", 2021) == [None, 12, None, None, None, None]
    assert "The previous submission lacks 2021, so nothing is compared there." in table.notes
    assert compared(built("crt-8", latest), "1.A.1", "CO2") == [None, 12, None, None, None, None]


def test_8b_lists_what_changed_in_the_year_and_what_has_a_reason():
    def lines(sheep):
        return [
            line("3.A.1.c", "CH4", sheep),
            line("3.A.1.c", "CH4", 5, 2021),
            line("3.C.7", "CH4", 1, "all"),
        ]

    reasons = [
        {"year": 2020, "category": "3.A.1", "gas": "CH4", "activity": "New census"},
        {"year": "all", "category": "3.B.1", "other": "Renamed strata"},
        {"year": "all", "category": "3.A.1", "other": "Corrected"},
    ]
    latest = calculate(dataset_of({"direct": lines(4), "recalculation-reasons": reasons}))
    table = built("crf-8b", latest, inventory(*lines(3), line("3.C.3", "CO2", 2)))
    assert shown(table, 2020) == [
        ("4.A", "all", None, None, None, None, "Corrected"),
        ("4.A", "CH4", None, None, "New census", None, None),
        ("5.B", "CO2", None, None, None, None, None),
    ]
    assert shown(table, 2021) == []


def trend(values, **settings):
    lines = (
        line("3.B.1.a", "CO2", value, year) for year, value in zip((1990, 2005, 2020), values, strict=True)
    )
    table = built("afolu-10-co2", inventory(*lines, **settings))
    assert [column.key for column in table.grids[0].columns] == ["base", "1990", "2005", "2020", "change"]
    return table, [table.value("3.B.1", key).plain for key in ("base", "change")]


@pytest.mark.parametrize(
    ("values", "base_year", "expected"),
    [
        ((40, 50, 60), 1990, [40, 50]),
        ((40, 50, 60), 2005, [50, 20]),
        ((-40, -50, -60), 1990, [-40, 50]),
        ((0, 50, 60), 1990, [0, None]),
        (("NE", 50, 60), 1990, ["NE", None]),
        ((40, 50, "NO"), 1990, [40, None]),
    ],
)
def test_the_change_since_the_base_year(values, base_year, expected):
    assert trend(values, base_year=base_year)[1] == expected


def test_a_base_year_that_the_inventory_lacks_leaves_the_change_empty_and_says_why():
    table, cells = trend((40, 50, 60), base_year=1988)
    assert cells == [None, None]
    assert "The base year, 1988, is not among the inventory's years" in table.notes[0]


def test_species_are_masses_and_their_totals_co2e():
    lines = (
        line("2.F.1", "HFC-134a", 0.5),
        line("2.F.2", "HFCs", 50, unit="Gg CO2e"),
        line("2.C.3", "CF4", 0.01),
    )
    table = built("crt-10-fgases", inventory(*lines))
    rows = ("HFC-134a", "HFCs", "total-HFCs", "CF4", "total-PFCs", "total-HFCs-PFCs")
    # AR5, Table 8.A.1: 1,300 and 6,630.
    assert [table.value(code, "2020").plain for code in rows] == pytest.approx(
        [0.5, 50, 700, 0.01, 66.3, 766.3]
    )


def test_summary_3_gives_the_methods_and_factors_of_each_gas():
    given = {
        "3A-ch4": [
            {"year": 2020, "species": "sheep", "N": 10, "EF_enteric": 7, "EF_manure": 1, "method": "T2"}
        ],
        "3C3-urea": [{"year": 2020, "M": 100}],
        "direct": [
            line("3.B.1.a", "CO2", -5, method="T3", factor_source="cs, M"),
            line("3.B.2.a", "CO2", 5, factor_source="A survey"),
            line("3.B.2.b", "CO2", "NO"),
        ],
    }
    rows = {row[0]: row[1:5] for row in shown(built("crt-summary-3", calculate(dataset_of(given))))}
    assert rows["3.A"] == (None, None, "T2", "CS")
    assert rows["3.H"] == ("T1", "D", None, None)
    assert rows["3"] == ("T1", "D", "T2", "CS")
    assert rows["4.A"][:2] == ("T3", "CS, M")
    assert rows["4.B"][:2] == ("NA, ?", "NA, ?")


def test_table_9_lists_each_ne_and_ie_in_its_years():
    table = built(
        "crt-9",
        inventory(
            line("3.B.5.a", "CO2", "NE", note="No data"),
            line("3.B.5.a", "CO2", 3, 2021),
            line("3.C.3", "CO2", "IE", "all", included_in="2.B", note="Counted at the plant"),
            line("3.C.7", "CH4", "NO", "all"),
        ),
    )
    assert shown(table, 2020) == [("4.E.1", "CO2", "Land use, land-use change and forestry", "No data")]
    assert shown(table, 2021) == []
    assert shown(table, 2021, 1) == [("3.H", "CO2", "3.C.3 Urea application", "2.B", "Counted at the plant")]
