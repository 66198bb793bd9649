"""A total that looks whole and is not: its star, wherever it is shown, and the ledger's page."""

import io
import re

import openpyxl
import pytest
from django.urls import reverse

from inventory.refusals import Conflict
from inventory.results import load_category_totals, load_marks
from inventory.submissions import copy_submission
from inventory.writing import writing
from landledger.cli import main
from reporting.renderers.csv import as_csv
from reporting.renderers.json import as_json
from reporting.renderers.text import as_text
from reporting.renderers.xlsx import as_xlsx
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from review.freezing.status import move
from tests.support.inventory import administrator, client_of, member, run_jobs, submission_with, write
from tests.support.register import PLACE
from tests.support.worksheets import calculated
from worksheets.ledger.marks import marks_of

#: 3.C.5 has the deposition of 1,000 t of fertiliser N, and lacks its leaching. 3.C.4 is whole.
FERTILISER = {
    "3C4-inputs": [{"year": "all", "input": "synthetic", "F": 1e6}],
    "3C5-deposition": [{"year": "all", "F_SN": "linked"}],
}
LEACHING = {"year": "all", "F_SN": "linked"}


def starred(table, lines):
    sheet = build(TABLES[table], calculated(lines, selectors=PLACE, years=[2020])).sheet()
    return {(row["code"], key) for row in as_json(sheet)["rows"] for key in row["unaccounted"]}


def test_the_category_and_each_total_above_it_are_starred():
    assert starred("afolu-3", FERTILISER) == {("3", "N2O"), ("3.C", "N2O"), ("3.C.5", "N2O")}
    assert starred("crt-3.D", FERTILISER) == {("3.D", "N2O"), ("3.D.2", "N2O")}


def test_a_blank_category_stars_nothing():
    assert not starred("afolu-3", {"3C4-inputs": FERTILISER["3C4-inputs"]})


def test_a_herd_without_manure_stars_the_total_and_not_its_neighbour():
    lines = {
        "3A-ch4": [{"species": "sheep", "N": 10}, {"species": "goats", "N": 10}],
        "3A2-n2o": {"species": "sheep", "system": "dry-lot", "MS": 1},
    }
    assert starred("crt-3.Bb", lines) == {("3.B", "N2O")}


def test_forest_that_does_not_grow_is_starred_in_the_land_tables():
    lines = {"land-matrix": {"from": "FL", "to": "FL", "area": 1000}, "3B1a-biomass": {"H": 100}}
    expected = {(code, key) for code in ("4.A", "4.A.1") for key in ("net_biomass", "CO2")}
    assert starred("crt-4.A", lines) == expected


def test_text_and_excel_have_the_star_and_csv_keeps_its_columns():
    sheet = build(TABLES["afolu-3"], calculated(FERTILISER, years=[2020])).sheet()
    assert re.search(r"3\.C\.5 .*\d\*", as_text(sheet))
    assert "are not the whole" in as_text(sheet)
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(as_xlsx([sheet]))).active for cell in row]
    assert sum(cell.number_format.endswith('"*"') for cell in cells) == 3
    assert "incomplete" not in as_csv(sheet)


def shown(lines, category, gas="CH4", **settings):
    calculation = calculated(lines, selectors=PLACE, **settings)
    totals = marks_of(calculation.results, calculation.facts).on_totals(calculation.totals)
    return totals.get(category, gas, 2020).plain


NO_SHEEP = {"species": "sheep", "N": "NO"}


@pytest.mark.parametrize(
    "cattle", [[], [{"species": "dairy-cows"}], [{"species": "dairy-cows", "year": 2019, "N": 5}]]
)
def test_a_key_does_not_speak_for_an_empty_neighbour(cattle):
    lines = {"3A-ch4": [NO_SHEEP, *cattle]}
    assert shown(lines, "3.A.1.c") == "NO"
    assert shown(lines, "3.A.1") is None
    assert build(TABLES["afolu-3"], calculated(lines, selectors=PLACE)).value("3.A.1", "CH4").empty


def test_a_key_for_the_whole_category_stands():
    lines = {"3A-ch4": NO_SHEEP, "direct": {"category": "3.A.1", "gas": "CH4", "value": "NO"}}
    assert shown(lines, "3.A.1") == "NO"


def folder(path, **files):
    (path / "submission.toml").write_text('format = 1\ncountry = "KEN"\n')
    for name, text in files.items():
        (path / f"{name.replace('_', '-')}.csv").write_text(text)
    return str(path)


MATRIX = "year,from,to,area\n2020,FL,FL,1000\n"


def test_calculate_warns_and_keeps_its_columns_and_status(tmp_path, capsys):
    forest = {"3B1a_biomass": "year,A,G_W,R,CF\n2020,600,4,0.25,0.5\n"}
    assert main(["calculate", folder(tmp_path, land_matrix=MATRIX, **forest)]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("year,category,gas,value\n")
    assert "unaccounted in 3.B.1.a, 2020" in err
    assert "400 of 1,000 ha" in err


def test_calculate_refuses_an_area_that_is_linked_twice(tmp_path, capsys):
    rows = (
        "year,subcategory,A,share,G_W,R,CF\n2020,oak,linked,{0},4,0.25,0.5\n2020,pine,linked,{0},4,0.25,0.5\n"
    )
    assert main(["calculate", folder(tmp_path, land_matrix=MATRIX, **{"3B1a_biomass": rows.format("")})]) == 1
    assert "take more than all of it" in capsys.readouterr().err
    assert main(["report", str(tmp_path), "ledger", "--csv", "--allow-incomplete"]) == 0
    assert "living biomass,ha,1000,2000,0,-1000\n" in capsys.readouterr().out
    assert main(["calculate", folder(tmp_path, **{"3B1a_biomass": rows.format(0.505)})]) == 0


@pytest.fixture
def submission(db):
    return submission_with(FERTILISER)


@pytest.fixture
def signed_in(client, db):
    client.force_login(administrator())
    return client


def test_every_page_stars_the_total_until_the_line_closes(submission, signed_in):
    pages = {
        reverse("home"): "the ledger has an open line",
        reverse("submission-overview", args=[submission.pk]): "the ledger has an open line",
        reverse("trends", args=[submission.pk]): "the ledger has an open line",
        reverse("worksheet", args=[submission.pk, "3C5-deposition"]): "the ledger has an open line",
        reverse("table", args=[submission.pk, "crt-3"]): "*</a>",
    }
    assert [page for page, star in pages.items() if star not in signed_in.get(page).text] == []
    write(submission, "3C5-leaching", LEACHING)
    run_jobs()
    assert [page for page, star in pages.items() if star in signed_in.get(page).text] == []


def test_the_api_says_which_totals_are_not_whole(submission):
    api, address = client_of(administrator()), f"/api/v1/submissions/{submission.pk}"
    totals = api.get(f"{address}/results/?year=2020&gas=N2O").json()["results"]
    assert [total["category"] for total in totals if total.get("unaccounted")] == ["3", "3.C", "3.C.5"]
    assert not any(total["incomplete"] for total in totals)
    rows = api.get(f"{address}/tables/afolu-3/").json()["rows"]
    assert [row["code"] for row in rows if row["unaccounted"]] == ["3", "3.C", "3.C.5"]
    ledger = {row["code"]: row["values"] for row in api.get(f"{address}/tables/ledger/").json()["rows"]}
    assert ledger["nitrogen/synthetic/leaching"]["unaccounted"] == 1e6


def test_stars_outlast_an_edit_elsewhere_and_a_copy_and_go_with_their_rows(submission):
    def is_starred(one):
        one.refresh_from_db()
        return load_category_totals(one).get("3.C.5", "N2O", 2020).unaccounted

    write(submission, "3C3-urea", {"year": "all", "M": 5})
    run_jobs()
    assert is_starred(submission)
    assert is_starred(copy_submission(administrator(), submission, "Next"))
    with writing(administrator(), submission, "api") as edit:
        for name in FERTILISER:
            edit.delete_row(name, submission.entries.get(worksheet=name).uid)
    run_jobs()
    submission.refresh_from_db()
    assert not len(load_marks(submission).lines)


def test_an_error_blocks_freezing_and_the_record_keeps_the_ledger(submission):
    with pytest.raises(Conflict, match="Synthetic fertiliser: leaching"):
        move(administrator(), submission, "frozen")
    write(submission, "3C5-leaching", LEACHING)
    run_jobs()
    submission.refresh_from_db()
    move(administrator(), submission, "frozen")
    assert submission.frozen_parts.filter(name="table/ledger").exists()


def test_an_open_line_leads_to_its_rows_and_to_what_closes_it(submission, signed_in):
    address = reverse("ledger", args=[submission.pk])
    page = signed_in.get(address).text
    assert "1 line of 3 is open in 2022" in page
    assert f"3C4-inputs/?year=2022&amp;row={submission.entries.get(worksheet='3C4-inputs').uid}" in page
    assert "3C5-leaching/?year=2022" in page
    action = reverse("submission-automatic-rows", args=[submission.pk])
    assert action in page
    signed_in.force_login(member("viewer"))
    assert action not in signed_in.get(address).text
    assert signed_in.get(address, {"year": "1999"}).status_code == 404


def test_the_diagram_has_the_flows_of_the_year(db, signed_in):
    herd = {"year": "all", "species": "sheep", "N": 100}
    systems = [
        {"year": "all", "species": "sheep", "system": name, "MS": share, "Nex": 10, "Frac_LossMS": loss}
        for name, share, loss in (("pasture", 0.6, None), ("dry-lot", 0.4, 25))
    ]
    manure = {"year": "all", "input": "manure", "F": "linked"}
    lines = {"3A-ch4": [herd], "3A2-n2o": systems, "3C4-inputs": [manure]}
    submission = submission_with(lines, selectors=PLACE)
    ribbons = signed_in.get(reverse("ledger", args=[submission.pk])).context["diagram"]["ribbons"]
    assert {each["ribbon"].flow[:2]: each["ribbon"].flow.amount for each in ribbons} == pytest.approx(
        {
            ("excreted", "managed-manure"): 400,
            ("excreted", "grazing"): 600,
            ("managed-manure", "not-applied"): 100,
            ("managed-manure", "manure"): 300,
            ("manure", "soils"): 300,
            ("grazing", "unaccounted"): 600,
            ("soils", "direct"): 3,
            ("soils", "stays"): 297,
        }
    )
