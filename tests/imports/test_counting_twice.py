import pytest

from exchange.imports.models import Upload
from tests.support.imports import file_of, imported, refused
from tests.support.inventory import entered, member, run_jobs, sheep, submission_with
from tests.support.published import published

pytestmark = pytest.mark.django_db
#: The workbook is for 2020. It has ewes and lambs, fertiliser, forest and transport, and IE for rice.
WORKBOOK = ("ISL.xlsx", published())
FLOCK = sheep(N=1e6, EF_enteric=8, EF_manure="NA")


def warnings_of(submission, name, content, **options):
    return [fault["message"] for fault in imported(submission, name, content, **options)["warnings"]]


def iceland(lines):
    return submission_with(lines, country="ISL")


def emission(category, year=2020, value=5):
    keys = {"category": category, "gas": "CH4", "subcategory": "Our model"}
    return {"direct": [{"year": year, **keys, "value": value}]}


def test_a_published_workbook_beside_own_rows_needs_acceptance():
    own = iceland({"3A-ch4": [FLOCK]})
    [overlap] = imported(own, *WORKBOOK, preview=True)["double_counting"]
    assert [overlap[key] for key in ("rows", "categories", "years")] == [["Sheep"], ["3.A.1"], [2020]]
    [fault] = refused(own, *WORKBOOK)["faults"]
    assert (fault["column"], "3A-ch4" in fault["message"], own.version) == ("double_counting", True, 1)
    assert imported(own, *WORKBOOK, double_counting="accept")["double_counting"] == [overlap]
    assert [line["N"] for line in entered(own, "3A-ch4")] == [1e6, 600_000, 400_000]


def test_replacing_the_rows_and_importing_again_need_none():
    own = iceland({"3A-ch4": [FLOCK]})
    assert imported(own, *WORKBOOK, mode="replace")["double_counting"] == []
    assert imported(own, *WORKBOOK)["changes"] is False


@pytest.mark.parametrize(
    ("lines", "worksheets"),
    [
        (emission("3.A.1.d"), ["direct"]),
        (emission("3.A"), ["direct"]),
        (emission("3.C.7"), ["direct"]),
        (emission("3.A.1", year="all"), ["direct"]),
        ({"3C4-inputs": [{"year": 2020, "input": "synthetic", "F": 9, "subcategory": "N"}]}, ["3C4-inputs"]),
        (emission("3.A.1", year=2021), []),
        (emission("3.A.1", value="NE"), []),
        ({"3C3-urea": [{"year": 2020, "M": 100}]}, []),
    ],
)
def test_rows_overlap_by_category_and_year(lines, worksheets):
    found = imported(iceland(lines), *WORKBOOK, preview=True)["double_counting"]
    assert [overlap["worksheet"] for overlap in found] == worksheets


def test_a_row_that_takes_its_figures_from_the_workbooks_rows_overlaps():
    manure = {
        "year": "all",
        "species": "sheep",
        "subcategory": "Ewes",
        "system": "pasture",
        "Nex": 9,
        "MS": 1,
    }
    grazing = {"year": "all", "animals": "so", "F_PRP": "linked"}
    found = imported(iceland({"3A2-n2o": [manure], "3C4-grazing": [grazing]}), *WORKBOOK, preview=True)
    assert [overlap["worksheet"] for overlap in found["double_counting"]] == ["3C4-grazing"]


def test_the_page_applies_only_with_the_tick(client):
    own = iceland({"3A-ch4": [FLOCK]})
    client.force_login(member("compiler", "ISL"))
    address = client.post(f"/submissions/{own.pk}/imports/", {"file": file_of(*WORKBOOK)}).url

    def page(**fields):
        if fields:
            client.post(address, fields)
        run_jobs(own)
        return client.get(address).content.decode()

    assert "Emissions would count twice" in page()
    page(double_counting="accept")  # with a new preview, which the acceptance does not outlast
    assert "Nothing was imported" in page(apply=Upload.objects.get().job_id)
    assert own.version == 1
    page(mode="merge")
    assert "now count twice" in page(apply=Upload.objects.get().job_id, double_counting="accept")
    assert own.version == 2


def test_a_whole_herd_beside_its_subcategories_is_warned_of():
    own = submission_with({"3A-ch4": [sheep(subcategory="Ewes", N=6), sheep(subcategory="Lambs", N=4)]})
    download = "Area,Element,Item,Unit,2020\nItaly,Stocks,Sheep,An,10\nItaly,Stocks,Goats,An,3\n"
    first = warnings_of(own, "FAOSTAT_data.csv", download, preview=True)[0]
    assert ("Both will count" in first, "Sheep" in first, "Goats" in first) == (True, True, False)
    assert warnings_of(own, "3A-ch4.csv", "year,species,N\n2021,sheep,10\n", preview=True) == []


def test_a_row_is_found_whatever_the_case_of_its_name():
    own = submission_with({"3A-ch4": [sheep(subcategory="Ewes", N=6)]})
    imported(own, "3A-ch4.csv", "year,species,subcategory,N\n2020,SHEEP,EWES,7\n")
    assert entered(own, "3A-ch4") == [sheep(subcategory="Ewes", N=7)]
