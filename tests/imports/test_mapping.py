import re

import pytest

from exchange.imports.mapping_form import suggest_keys
from exchange.imports.models import KeptMapping
from tests.support.imports import imported, refused
from tests.support.inventory import administrator, client_of, entered, sheep, submission_with
from worksheets.faults import InputError
from worksheets.files.delimited import read_delimited
from worksheets.files.foreign import foreign_table
from worksheets.files.mapped import read_mapped
from worksheets.files.mapping import Mapping
from worksheets.files.sources import documents_at

CENSUS = "Censimento\nAnno;Specie;Capi;Fonte\n2020;Ovini;7,5;a\n2020;Agnelli;0,5;a\n2020;Struzzi;1;b\n"
HERDS = {
    "worksheet": "3A-ch4",
    "columns": {"Anno": "year", "Specie": "species", "Capi": "N", "Fonte": "(ignore)"},
    "labels": {"Specie": {"Ovini": "sheep", "Agnelli": "sheep", "Struzzi": "(ignore)"}},
    "units": {"Capi": "1000 head"},
}


def mapped(text, mapping):
    return read_mapped(read_delimited(text.encode(), "c.csv"), Mapping.parse(mapping))


def series(dataset, column):
    [block] = dataset.blocks.values()
    return {" ".join(filter(None, row.keys.values())): row.cells[column] for row in block.rows()}


def test_labels_of_one_key_become_its_subcategories():
    dataset = mapped(CENSUS, HERDS)
    assert series(dataset, "N") == {"sheep Ovini": {"2020": 7500}, "sheep Agnelli": {"2020": 500}}
    assert [warning.message for warning in dataset.warnings] == [
        'These columns were left out: "Fonte".',
        'The lines with "Struzzi" were left out.',
    ]


def test_letter_case_does_not_matter():
    assert series(mapped(CENSUS.upper(), HERDS), "N") == {
        "sheep OVINI": {"2020": 7500},
        "sheep AGNELLI": {"2020": 500},
    }


def test_an_accent_may_be_stored_apart_from_its_letter():
    labels = {"Specie": {"Bélier": "sheep"}}
    text = "Anno;Specie;Capi;Fonte\n2020;Be\u0301lier;2;a\n"
    assert series(mapped(text, HERDS | {"labels": labels}), "N") == {"sheep": {"2020": 2000}}


@pytest.mark.parametrize(
    ("text", "changes", "line", "column", "said"),
    [
        ("Anno;Specie;Capi;Fonte\n", {}, None, "", "no lines below the header"),
        (CENSUS, {"units": {}}, 2, "Capi", "which unit"),
        (CENSUS, {"units": {"Capi": "kha"}}, 2, "Capi", "does not fit"),
        (CENSUS.replace("Fonte", "Nota"), {}, 2, "Nota", "what this column is"),
        (CENSUS + "2020;Lama;1;a\n", {}, 6, "Specie", "no known species"),
        (CENSUS + "2021;Ovini;:;a\n", {}, 6, "Capi", "not a number"),
        (CENSUS + "2021;Ovini;1\n", {}, 6, "", "3 cells"),
        (CENSUS, {"units": {"Capi": "head", "Kapi": "1000 head"}}, 2, "Kapi", "the file lacks it"),
        (CENSUS, {"fixed": {"species": "goats"}}, 2, "Specie", "twice"),
    ],
)
def test_faults_name_the_files_own_line_and_column(text, changes, line, column, said):
    with pytest.raises(InputError) as caught:
        mapped(text, HERDS | changes)
    [fault] = caught.value.faults
    assert (fault.line, fault.column) == (line, column)
    assert said in fault.message


@pytest.mark.django_db
def test_a_mapping_is_kept_for_the_countrys_next_edition():
    imported(submission_with(), "capi-2020.csv", CENSUS, mapping=HERDS)
    later, text = submission_with(), CENSUS.replace("2020", "2021")
    assert imported(later, "capi-2021.csv", text)["mapping_kept_from"] == "capi-2020.csv"
    assert sheep(2021, subcategory="Ovini", N=7500) in entered(later, "3A-ch4")
    assert refused(later, "macellati-2021.csv", text)["code"] == "invalid"
    assert refused(submission_with(country="FRA"), "capi-2021.csv", text)["code"] == "invalid"
    client = client_of(administrator())
    [kept] = client.get("/api/v1/countries/ITA/mappings/").json()["results"]
    assert kept["mapping"] == HERDS
    assert client.delete(f"/api/v1/countries/FRA/mappings/{kept['id']}/").status_code == 404
    assert client.delete(f"/api/v1/countries/ITA/mappings/{kept['id']}/").status_code == 204
    assert not KeptMapping.objects.exists()


@pytest.mark.django_db
def test_a_mapping_with_a_fixed_year_is_not_reused_unasked():
    mapping = {"worksheet": "3A-ch4", "fixed": {"year": "2020"}}
    imported(submission_with(), "herds-2020.csv", "species,N\nsheep,1\n", mapping=mapping)
    assert KeptMapping.objects.exists()
    assert refused(submission_with(), "herds-2021.csv", "species,N\nsheep,2\n")["code"] == "invalid"


def test_eurostats_cattle(shared):
    path = shared / "real/statistics-offices/Eurostat_apro_mt_lscatl.tsv"
    mapping = {
        "worksheet": "3A-ch4",
        "columns": {"animals": "(filter)", "month": "(filter)", "unit": "(ignore)", "geo\\time": "(filter)"},
        "keep": {"animals": ["A2300F"], "month": ["M12"], "geo\\time": ["IT"]},
        "fixed": {"species": "dairy-cows", "(variable)": "N"},
        "units": {"(value)": "1000 head"},
        "missing": [":"],
        "flags": ["b"],
    }
    header, *lines = (line.split("\t") for line in path.read_text().splitlines())
    printed = next(line for line in lines if line[0] == "A2300F,M12,THS_HD,IT")
    pairs = zip(header[1:], printed[1:], strict=True)
    expected = {year.strip(): float(cell.split()[0]) * 1000 for year, cell in pairs if ":" not in cell}
    assert series(mapped(path.read_text(), mapping), "N") == {"dairy-cows": pytest.approx(expected)}
    with pytest.raises(InputError, match="same row and year"):
        mapped(path.read_text(), mapping | {"keep": mapping["keep"] | {"month": ["M12", "M05_M06"]}})


def test_conabs_rice_by_state(shared):
    path = shared / "real/statistics-offices/CONAB_safra_por_produto_dez-2025.xlsx"
    [grid] = documents_at(path)[0].grids(lambda sheet: sheet == "Arroz Irrigado")
    columns = dict.fromkeys(foreign_table(grid).names, "(ignore)") | {
        "REGIÃO/UF": "subcategory",
        "ÁREA (Em mil ha) · Safra 24/25 · (a)": "2025",
    }
    fixed = {"regime": "irrigated", "(variable)": "A"}
    mapping = Mapping("3C7-rice", columns=columns, fixed=fixed, units={"(value)": "kha"})
    totals = ["NORTE", "NORDESTE", "CENTRO-OESTE", "SUDESTE", "SUL", "NORTE/NORDESTE", "CENTRO-SUL", "BRASIL"]
    said = " ".join(warning.message for warning in read_mapped(grid, mapping).warnings)
    assert re.findall(r'(\S+)" equals the sum', said) == [*totals[:5], "BRASIL"]
    mapping.labels = {"REGIÃO/UF": dict.fromkeys(totals, "(ignore)")}
    areas = series(read_mapped(grid, mapping), "A")
    assert (len(areas), sum(area["2025"] for area in areas.values())) == (27, pytest.approx(1_369_300))


@pytest.mark.parametrize(
    ("text", "proposed"),
    [
        ("Animal,2020\nGoats,5\nCows,7\n", {"Animal": "species"}),
        ("Animal,2020\nDeer,5\nRabbits,7\n", {}),
        ("Species,Kind,2020\nGoats,Goats,5\n", {}),
    ],
)
def test_a_column_of_species_is_proposed_as_such_whatever_its_heading(text, proposed):
    mapping = Mapping.parse({"worksheet": "3A-ch4"})
    suggest_keys(foreign_table(read_delimited(text.encode(), "c.csv")), mapping)
    assert mapping.columns == proposed
