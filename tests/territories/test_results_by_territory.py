"""The table `territories`, and its detail by category and year."""

import csv
import io

import pytest

from reporting.renderers.csv import as_csv
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES, tables_of
from tests.support.imports import fetched
from tests.support.inventory import administrator, client_of, run_jobs, submission_with, write
from tests.support.register import automatic
from tests.support.worksheets import calculated

#: A tonne of urea gives 0.2 t C, and a sheep 10 kg CH4, which is 0.00028 Gg CO2e.
UREA, SHEEP = 0.2 * 44 / 12 / 1000, 10 * 28 / 1e6
LINES = {
    "territories": [{"year": "all", "territory": code, "name": f"{code}land"} for code in ("S", "N", "E")],
    "strata": [{"year": "all", "stratum": "Hills", "territory": "N"}],
    "3A-ch4": [
        {"year": 2020, "species": "sheep", "N": 1000, "EF_enteric": 8, "EF_manure": 2},
        {"year": 2020, "species": "sheep", "territory": "N", "N": 600},
        {"year": 2020, "species": "sheep", "territory": "S", "N": 300},
    ],
    "3C3-urea": [{"year": 2020, "territory": "S", "M": 3000}],
    "direct": [
        {"year": 2020, "category": "3.B.1.a", "gas": "CO2", "stratum": "Hills", "value": -50},
        {"year": 2020, "category": "3.B.1.a", "gas": "CO2", "stratum": "Plain", "value": -7},
        {"year": 2020, "category": "1.A.1", "gas": "CO2", "value": 999},
    ],
}


def lines_of(text):
    _header, *lines = csv.reader(io.StringIO(text))
    return {
        code: [label, *(c if c in ("", "C") else float(c) for c in cells)] for code, label, *cells in lines
    }


def table(calculation, name="territories"):
    return lines_of(as_csv(build(TABLES[name], calculation).sheet()))


def test_the_territories_and_what_is_unallocated_add_up_to_the_nation():
    south, farms = 300 * SHEEP + 3000 * UREA, 1000 * SHEEP + 3000 * UREA
    assert list(table(calculated(LINES)).items()) == [
        ("S", pytest.approx(["Sland", south, "", south])),
        ("N", pytest.approx(["Nland", 600 * SHEEP, -50, 600 * SHEEP - 50])),
        ("E", ["Eland", "", "", ""]),
        ("unallocated", pytest.approx(["Unallocated", 100 * SHEEP, -7, 100 * SHEEP - 7])),
        ("total", pytest.approx(["Total", farms, -57, farms - 57])),
    ]


def test_the_detail_has_each_territory_s_categories():
    lines = table(calculated(LINES), "territories-by-category")
    assert {code: cells[1] for code, cells in lines.items() if code.startswith("N")} == pytest.approx(
        {"N": 600 * SHEEP - 50, "N/3": 600 * SHEEP, "N/3.A": 480 * SHEEP, "N/3.B": 120 * SHEEP}
        | {"N/4": -50, "N/4.A": -50}
    )


def test_a_confidential_herd_is_hidden_with_the_nitrogen_that_follows_from_it():
    herds = [
        {"species": "swine", "territory": "N", "N": 600, "confidential": "yes"},
        {"species": "swine", "territory": "S", "N": 300},
    ]
    calculation = automatic({"3A-ch4": herds})
    lines, details = table(calculation), table(calculation, "territories-by-category")
    assert lines["N"] == ["N", "C", "", "C"]
    assert isinstance(lines["S"][1], float)
    assert {details[code][1] for code in ("N", "N/3", "N/3.A", "N/3.B", "N/3.D")} == {"C"}


def test_it_is_in_none_of_the_unfccc_s_workbooks():
    assert not [t for name in ("afolu", "crf", "crt") for t in tables_of(name) if "territor" in t.id]


@pytest.mark.django_db
def test_it_is_served_with_the_list_s_present_names_and_kept_by_freezing():
    submission = submission_with(LINES, last_year=2020)
    write(submission, "territories", {"territory": "N", "name": "Highlands"})
    run_jobs(submission)
    served = fetched(submission, "tables/territories/?format=csv")
    assert lines_of(served.decode())["N"] == pytest.approx(["Highlands", 600 * SHEEP, -50, 600 * SHEEP - 50])
    for status in ("review", "frozen"):
        address = f"/api/v1/submissions/{submission.pk}/status/"
        answer = client_of(administrator()).post(address, {"to": status, "message": "Done"}, format="json")
        assert answer.status_code == 200, answer.json()
    assert submission.frozen_parts.filter(name__contains="territories").count() == 2
    assert fetched(submission, "tables/territories/?format=csv") == served
