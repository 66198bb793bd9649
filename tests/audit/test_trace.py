"""From a figure to its rows, their formulas and each input's origin."""

import math
import re

import pytest

from inventory.submissions import copy_submission
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.trace.figures import traced_figure
from tests.support.inventory import administrator, client_of, member, run_jobs, sheep, submission_with, write
from tests.support.spreadsheets import YEARS, untidy_inventory
from tests.support.worksheets import calculated
from worksheets.explain.trace import Tracer

MATRIX = [
    {"year": year, "from": origin, "to": land, "area": area}
    for year, forest, crops in ((2020, 990, 500), (2021, 980, 510), (2022, 970, 520))
    for origin, land, area in (("FL", "FL", forest), ("FL", "CL", 10), ("CL", "CL", crops))
]
LINES = {
    "3A-ch4": [sheep("all", N=1000, EF_manure=0.2, note="Census <b>2020</b>")],
    "3A2-n2o": [sheep("all", system="pasture", Nex=12, MS=0.5)],
    "3C4-grazing": [{"year": "all", "animals": "so", "F_PRP": "linked"}],
    "land-matrix": MATRIX,
    "3B2b-organic": [{"year": "all", "from": "FL", "A": "linked", "share": 0.5, "EF": 6}],
}


def arithmetic(working):
    """A working as Python reads it; None if it has a word in place of a number."""
    for written, python in {"10⁻³": "1e-3", "10⁻⁶": "1e-6", "×": "*", "−": "-", "^": "**"}.items():
        working = working.replace(written, python)
    return eval(working) if re.fullmatch(r"([-+*/(), .\de]|max|min)+", working) else None


@pytest.mark.parametrize("name", ["italy-2023", "italy-2025", "kyrgyzstan"])
def test_the_parts_sum_to_every_cell_of_table_3(name, demo):
    calculation = demo(name)
    table = build(TABLES["afolu-3"], calculation)
    grid, checked = table.grids[0], 0

    def load(names):
        return {name: calculation.results[name] for name in names}

    for slot, year in enumerate(table.years):
        for line, column in zip(*(grid.flags[slot] & 0xFFF).nonzero(), strict=True):
            figure = traced_figure(table, year, (0, line, column), load)
            numbers = [part.value.number for part in figure.parts if part.value.number is not None]
            if figure.value.number is None:
                keys = {key for part in figure.parts for key in part.value.keys.split(",") if key}
                assert ",".join(sorted(keys)) == figure.value.keys
            else:
                assert math.fsum(numbers) == pytest.approx(figure.value.number, rel=1e-12, abs=1e-9)
                checked += 1
    assert checked > 20 * len(table.years)


def test_every_working_gives_its_figure():
    results, checked = untidy_inventory(3, rows=1).results, set()
    for name, result in results.items():
        for row in range(len(result)):
            tracer = Tracer(result, row, YEARS[-1], results)
            for step in (tracer.step(column.key) for column in result.worksheet.columns):
                if step.value.number and step.working and (number := arithmetic(step.working)) is not None:
                    assert number == pytest.approx(step.value.number, rel=1e-5), (name, step.column)
                    checked.add((name, step.column.key))
    assert len(checked) > 100


def test_a_wood_stock_leads_to_the_year_before():
    lines = [
        {"year": year, "product": "sawnwood", "Inflow_DH": 10, "C_start_DH": 25} for year in (2019, 2020)
    ]
    results = calculated({"3D1-hwp": lines}).results
    step = Tracer(results["3D1-hwp"], 0, 2020, results).step("C_DH")
    assert [(s.year, s.columns, s.value.number) for s in step.sources] == [
        (2019, ["C_DH"], 25),
        (2019, ["Inflow_DH"], 10),
    ]


def get(address, status=200):
    response = client_of(member("viewer")).get(address)
    assert response.status_code == status, response.content
    return response.json()


def steps_at(address):
    trace = get(address)
    return {step["column"]: step for step in trace["steps"]} | {"row": trace}


@pytest.mark.django_db
def test_a_figure_is_followed_up_its_links_to_who_entered_it():
    submission = submission_with(LINES, selectors={"development": "developed"})
    write(submission, "3A-ch4", sheep(2022, N=2000), user=member("compiler"), reason="New census")
    copy = copy_submission(administrator(), submission, "Next")
    run_jobs(copy)
    base = f"/api/v1/submissions/{copy.pk}/tables/afolu-3/trace/"

    figure = get(f"{base}?row=3.C.4&column=N2O")
    assert figure["value"] == pytest.approx(2000 * 12 * 0.5 * 0.01 * 44 / 28 * 1e-6)
    assert [total["value"] / figure["value"] for total in figure["totals"]] == pytest.approx([1, 265])
    grazing = steps_at(figure["results"][0]["trace"])
    assert grazing["row"]["emissions"][0]["working"] == "120 × 44 / 28 × 10⁻⁶"
    assert grazing["N2O_N"]["working"] == "12000 × 0.01"
    default = grazing["EF3_PRP"]["default"]
    assert [default[name] for name in ("edition", "table", "low", "high")] == ["2006", "11.1", 0.003, 0.03]
    manure = steps_at(grazing["F_PRP"]["sources"][0]["trace"])
    assert manure["NE_MMS"]["working"] == "2000 × 12 × 0.5"
    herd = steps_at(manure["N"]["sources"][0]["trace"])
    entry = herd["N"]["entry"]
    assert (entry["user"], entry["reason"], entry["submission"]) == (
        "compiler-ITA",
        "New census",
        submission.pk,
    )
    assert herd["row"]["note"] == "Census <b>2020</b>"
    earlier = manure["N"]["sources"][0]["trace"].replace("2022", "2021")
    assert steps_at(earlier)["N"]["entry"]["user"] == "admin"

    # What the original is given after the copy says nothing about the copy.
    write(submission, "3A-ch4", sheep(2022, N=5), user=member("manager"))
    assert steps_at(manure["N"]["sources"][0]["trace"])["N"]["entry"]["route"] == "copy"

    soil = steps_at(get(f"{base}?row=3.B.2.b&column=CO2")["results"][0]["trace"])
    assert soil["A"]["working"] == "30 × 0.5"
    cohorts = steps_at(soil["A"]["sources"][0]["trace"])["area"]["sources"]
    assert [(each["year"], each["value"]) for each in cohorts] == [(2022, 10), (2021, 10), (2020, 10)]
    assert steps_at(cohorts[1]["trace"])["area"]["entry"]["user"] == "admin"

    for query, named in {
        "row=3.Z&column=CO2": "row",
        "row=3&column=co": "column",
        "row=3&column=CO2&nth=2": "nth",
    }.items():
        assert get(f"{base}?{query}", 400)["faults"][0]["column"] == named
    get(f"/api/v1/submissions/{copy.pk}/trace/3A-ch4/?row=none", 404)
    get(earlier.replace("column=N", "column=M"), 400)


@pytest.mark.django_db
def test_the_pages_lead_to_the_trace_and_to_the_workbook(client):
    submission = submission_with({"3A-ch4": [LINES["3A-ch4"][0] | {"EF_enteric": 8, "confidential": "yes"}]})
    client.force_login(member("viewer"))
    base = f"/submissions/{submission.pk}/"
    rows = client.get(f"{base}tables/afolu-3/?cell=0.0.1").text
    address = re.search(r'class="unfold" href="([^"]+)"', rows)[1].replace("&amp;", "&")
    page = client.get(address).text
    assert all(said in page for said in ("1000 × 8 × 10⁻⁶", "admin, ", "Census &lt;b&gt;", "Confidential"))
    assert client.get(f"{base}trace/3A-ch4/?row=x&year=soon").status_code == 400

    progress = client.post(f"{base}live-exports/").url
    job = client_of(member("viewer")).post(f"/api/v1{base}live-workbook/")
    assert job.status_code == 202
    run_jobs()
    page = client.get(progress).text
    assert "ITA-live-confidential.xlsx" in page
    assert "holds confidential figures in full" in page
    download = get(f"/api/v1/jobs/{job.json()['id']}/")["download"]
    assert client.get(download).getvalue().startswith(b"PK")
