"""The files of the register and of territories, and the keys that other files have only where used."""

import pytest

from tests.support.files import entered, faults, read, zipped
from tests.support.templates import Workbook
from worksheets.calculation import dataset_of
from worksheets.files.template import template_of
from worksheets.files.writing import files_of, zip_of

SETTINGS = "first_year = 2020\nlast_year = 2021\nautomatic_rows = true\n"
LIST = "territory,name,aliases\nPA,Pará,Grão-Pará; 15\nRS,Rio Grande do Sul,\n"


def folder(**files):
    named = {f"{name.lstrip('_').replace('_', '-')}.csv": text for name, text in files.items()}
    return zipped({"submission.toml": SETTINGS, **named})


def read_folder(**files):
    return read(folder(**files), "inventory.zip")


def refusals(**files):
    return list(map(str, faults(folder(**files), "inventory.zip")))


def test_the_register_needs_no_year_and_its_last_line_is_no_footnote():
    dataset = read_folder(
        strata="stratum,climate\nUpper hills,tropical-wet\nLower plain,tropical-dry\nFar north,\n",
        land_types="land,subcategory,B_W\nFL,Rich forest,300\n",
        territories="territory\nnorth\nFar south\n",
    )
    assert entered(dataset) == {
        ("strata", "Upper hills"): (["all"], {"climate": {"all": "tropical-wet"}}),
        ("strata", "Lower plain"): (["all"], {"climate": {"all": "tropical-dry"}}),
        ("strata", "Far north"): (["all"], {}),
        ("land-types", "FL", "Rich forest"): (["all"], {"B_W": {"all": 300}}),
        ("territories", "north"): (["all"], {}),
        ("territories", "Far south"): (["all"], {}),
    }
    assert not dataset.warnings


def test_an_empty_year_beside_others_is_not_taken_for_all():
    [fault] = refusals(land_types="year,land,B_W\n2020,FL,300\n,CL,10\n")
    assert "line 3, column year: The year is empty" in fault


def test_names_and_aliases_are_read_as_the_territory_in_any_case_and_without_accents():
    dataset = read_folder(
        territories=LIST,
        strata="stratum,territory\nDelta,15\n",
        _3A_ch4="year,species,territory,N\n2020,sheep,PARA,5\n2021,sheep,grao para,6\n2020,sheep,Total,9\n",
    )
    rows = entered(dataset)
    assert rows["3A-ch4", "sheep", "PA"] == (["2020", "2021"], {"N": {"2020": 5, "2021": 6}})
    assert rows["3A-ch4", "sheep"] == (["2020"], {"N": {"2020": 9}})
    assert rows["strata", "Delta"][1] == {"territory": {"all": "PA"}}
    assert dataset.blocks["3A-ch4"].line_of(0, 2021) == 3


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"_3C3_urea": "year,territory,M\n2020,PA,1\n2020,Rio Grande do Sol,1\n"},
            'line 3, column territory: "Rio Grande do Sol" is not in the list of territories. Add it there, '
            'or as an alias. Did you mean "Rio Grande do Sul"?',
        ),
        (
            {"strata": "stratum,territory\nDelta,Acre\n"},
            'strata.csv, line 2, column territory: "Acre" is not',
        ),
        (
            {"_3C3_urea": "year,territory,M\n2020,PA,1\n2020,Pará,1\n"},
            "line 3, column territory: Another line",
        ),
        ({"territories": LIST + "PR,Paraná,pará\n"}, '"pará" would stand for both "PA" and "PR"'),
        ({"territories": LIST + "RS,,\n"}, "line 4, column territory: This line has the same name as line 3"),
        ({"territories": LIST + "Unallocated,,\n"}, "is worked out, and is no territory"),
    ],
)
def test_what_the_list_refuses(files, message):
    [fault] = refusals(**{"territories": LIST} | files)
    assert message in fault


def test_without_a_list_a_territory_is_taken_as_typed():
    assert ("3C3-urea", "cropland", "Pará") in entered(
        read_folder(_3C3_urea="year,territory,M\n2020,Pará,1\n")
    )


def test_the_new_keys_and_the_setting_survive_an_archive_and_a_template():
    dataset = read_folder(
        territories=LIST,
        strata="stratum,territory\nDelta,PA\n",
        land_types="land,subcategory,B_W,u_B_W\nFL,Rich,300,20\n",
        _3B2b_biomass="year,from,from_subcategory,territory,dA\n2020,FL,Rich,RS,10\n",
    )
    archive, template = read(zip_of(dataset), "copy.zip"), read(template_of(dataset), "copy.xlsx")
    assert entered(archive) == entered(dataset)
    assert {keys: cells for keys, (_slots, cells) in entered(template).items()} == {
        keys: cells for keys, (_slots, cells) in entered(dataset).items()
    }
    assert archive.settings.automatic_rows
    assert template.settings.automatic_rows


def test_an_inventory_that_uses_none_of_them_is_written_without():
    dataset = dataset_of({"3B2b-biomass": [{"year": 2020, "from": "FL", "dA": 10}]})
    files = files_of(dataset)
    assert files["3B2b-biomass.csv"] == b"year,from,dA\n2020,FL,10\n"
    assert b"automatic_rows" not in files["submission.toml"]
    assert Workbook(template_of(dataset), "3B2b-biomass").heads[:5] == [
        *("year", "from", "subcategory", "stratum", "dA")
    ]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"_3C3_urea": "year,M,climate\n2020,5,\n2021,5,tropical-dry\n"},
            "3C3-urea.csv, line 3, column climate: No default of 3C3-urea depends on climate",
        ),
        (
            {"strata": "stratum,soil,development\nA,sandy,developing\n"},
            "No default for land depends on development",
        ),
        (
            {"land_types": "land,G_W\nFL,3\nSL,2\n"},
            'line 3, column G_W: G_W does not apply to the row "Settlements"',
        ),
        ({"_3C4_inputs": "year,input,F,Frac_FEED\n2020,synthetic,5,0.1\n"}, "Frac_FEED does not apply"),
    ],
)
def test_a_selector_or_figure_that_no_formula_of_its_row_can_use_gets_a_warning(files, message):
    [warning] = read_folder(**files).warnings
    assert message in str(warning)
