import csv
import io
import random

import pytest

from benchmarks.national import national_inventory
from tests.support.files import entered, faults, read, workbook, zipped
from tests.support.server import landledger
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Choice, Numeric
from worksheets.files.writing import files_of

HERD = {
    ("3A-ch4", "dairy-cows"): (
        ["2019", "2020"],
        {"N": {"2019": 1100, "2020": 1234500}, "EF_enteric": {"2019": 130.5, "2020": 130.5}},
    ),
    ("3A-ch4", "sheep"): (["2020"], {"N": {"2020": "IE,NO"}, "EF_enteric": {"2020": 8}}),
}
LAYOUTS = {
    "german": "sep=;\nYEAR; Species ;n;ef enteric\n2019;Dairy cattle;1.100;130,5\n"
    "2020;DAIRY COWS;1.234.500;130,5\n2020;Sheep;no, ie;8\n",
    "margins": '# a stray " quote\nLivestock, Italy\n\n'
    ",year,species,,N,EF_enteric\n,2019,dairy-cows,,1100,130.5\n"
    ",,,,,\n,2020,dairy-cows,,1 234 500,130.5\n,2020,sheep,,NO/IE,8\n,2020,Total,,1234500,\n"
    ",Total,,,1235600,\n\nSource: ISTAT, 2021\n* provisional figures\n",
    "units in the header": "year\tspecies\tN (1000 head)\tEF_enteric [kg CH4 head-1 yr-1]\n"
    '2019\tdairy-cows\t1.1\t130.5\n2020\tdairy-cows\t"1,234.5"\t130.5\n2020\tsheep\tIE NO\t8\n',
    "a row of units": "year,species,N,EF_enteric\n,,thousands,g/head\n2019,dairy-cows,1.1,130500\n"
    "2020,dairy-cows,1234.5,130500\n2020,sheep,IE NO,8000\n",
    "a unit column": "year,species,N,unit,EF_enteric\n2019,dairy-cows,1100,head,130.5\n"
    "2020,dairy-cows,1.2345,million head,130.5\n2020,sheep,IE NO,,8\n",
    "years across": "species,EF_enteric,2019,2020\nDairy cattle,130.5,1100,1234500\n"
    "Sheep,8,,IE NO\nTotal,,1100,1\n",
    "variables down": "species|variable|unit|Y2019|Y2020\ndairy-cows|N|1000 head|1.1|1234.5\n"
    "dairy-cows|EF_enteric||130.5|130.5\nsheep|N|head||IE NO\nsheep|EF_enteric|||8\n",
    "one figure a line": "year,species,variable,value\n2019,dairy,N,1100\n2019,dairy,EF_enteric,130.5\n"
    "2020,dairy,N,1234500\n2020,dairy,EF_enteric,130.5\n2020,sheep,N,IE NO\n2020,sheep,EF_enteric,8\n",
}


def cells(text, name, key, **options):
    return [row_cells[key] for _slots, row_cells in entered(read(text, name, **options)).values()]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_rows(layout):
    assert entered(read(LAYOUTS[layout])) == HERD


def test_species_may_run_across_and_a_table_may_lie_on_its_side():
    assert cells("Year,Sheep,Goats,Total\n2020,5,7,12\n", "3A-ch4.csv", "N") == [{"2020": 5}, {"2020": 7}]
    assert cells("year,2019,2020\nM (kt),1.5,2\n", "3C3-urea.csv", "M") == [{"2019": 1500, "2020": 2000}]


@pytest.mark.parametrize(
    "text",
    [
        "year,from,Forest Land,Cropland,Initial area\n2020,Forest Land,90,2,92\n2020,Cropland,5,40,45\n"
        "2020,Final area,95,42,137\n",
        "2020\nFrom \\ To,FL,CL\nFL,90,2\nCL,5,40\n",
        "Year: 2020\nto,FL,CL\nFL,90,5\nCL,2,40\n",
        "from,to,2020 (kha)\nFL,FL,0.09\nFL,CL,0.002\nCL,FL,0.005\nCL,CL,0.04\n",
    ],
)
def test_a_matrix_as_a_grid(text):
    areas = {keys[1:]: row[1]["area"]["2020"] for keys, row in entered(read(text, "land-matrix.csv")).items()}
    assert areas == {("FL", "FL"): 90, ("FL", "CL"): 2, ("CL", "FL"): 5, ("CL", "CL"): 40}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("land-matrix", "year,,FL,CL\n2020,FL,90,2\n", "which way the matrix runs"),
        ("3A-ch4", 'year,species,N\n2020,sheep,"1,234"\n', "1234 or 1.234"),
        ("3A-ch4", "year;species;N\n2020;sheep;1.234\n", "--decimal"),
        ("3A-ch4", "year;species;N\n2019;sheep;1,5\n2020;sheep;2.5\n2021;sheep;3,5\n", "line 3"),
        ("3A-ch4", "year,species,N (kha)\n2020,sheep,1\n", "does not fit N"),
        ("3A-ch4", "year,species,N\n2020,sheep,5%\n", "does not fit N"),
        ("3A-ch4", "Herd in thousands\nyear,species,N\n2020,sheep,5\n", 'speaks of "in thousands"'),
        ("3A-ch4", "species,2020,2020\nsheep,1,2\n", "same row and year"),
        ("3A-ch4", "species,2019,2020\nsheep,1,lots\n", "line 2, column 2020"),
        ("3A-ch4", "species,variable,2020\nsheep,heads,1\n", 'no column "heads"'),
        ("3A-ch4", "species,variable,note,2020\nsheep,N,a,1\nsheep,EF_manure,b,1\n", "differs from"),
        ("3C2-liming", "land,2020\ncropland,1\n", "Nothing says what the figures are"),
        ("3C2-liming", "year,M_limestone,M_dolomite,unit\n2020,1,2,kt\n", "which column these units"),
        ("3C3-urea", "year,M (t N)\n2020,1\n", "does not fit M"),
        ("3C4-inputs", "year,input,F (t N2O)\n2020,synthetic,1\n", "does not fit F"),
        ("3C4-inputs", "year,input,F (mt)\n2020,synthetic,1\n", "does not fit F"),
        ("direct", "year,category,gas,unit,value\n2020,3.A.1,CH4,t N2O,1\n", "no known unit"),
        ("direct", "year,category,gas,unit,value (t)\n2020,3.A.1,CH4,Gg,1\n", "contradicts"),
    ],
)
def test_what_could_be_misread_is_refused(name, text, words):
    assert words in "\n".join(map(str, faults(text, f"{name}.csv")))


def test_the_decimal_mark_can_be_named(tmp_path):
    (tmp_path / "3C3-urea.csv").write_text("year;M\n2020;1,234\n")
    (tmp_path / "3C2-liming.csv").write_text("year,M_limestone,EF_limestone\n2020,1.234,0.12\n")
    for mark, urea in (("comma", "1.234"), ("point", "1234")):
        out = tmp_path / f".{mark}"
        assert landledger("convert", str(tmp_path), "-o", str(out), "--decimal", mark).returncode == 0
        assert (out / "3C3-urea.csv").read_text().endswith(f",{urea}\n")
        assert (out / "3C2-liming.csv").read_text().endswith(",1.234,0.12\n")


def test_units_signs_and_per_cent():
    assert cells("year,input,F (t N)\n2020,synthetic,1.1\n", "3C4-inputs.csv", "F") == [{"2020": 1100}]
    burning = "year;fire;A (km²);C_f;u_A\n2020;wildfire;2;45,5 %;30%\n"
    row = entered(read(burning, "3C1a-burning.csv"))["3C1a-burning", "wildfire"][1]
    assert row == {"A": {"2020": 200}, "C_f": {"2020": 0.455}, "u_A": {"2020": 30}}
    direct = "year,category,gas,unit,value\n2020,3.B.1.a,CO2,Mt CO2,−1.5\n2020,3.A.1,CH4,t CO2 eq,500\n"
    assert entered(read(direct, "direct.csv")) == {
        ("direct", "3.B.1.a", "CO2", "Gg"): (["2020"], {"value": {"2020": -1500}}),
        ("direct", "3.A.1", "CH4", "Gg CO2e"): (["2020"], {"value": {"2020": 0.5}}),
    }


def test_digits_of_other_scripts():
    text = 'year,M\n2019,１３０．５\n2020,"١,٢٣٤"\n'
    assert cells(text, "3C3-urea.csv", "M") == [{"2019": 130.5, "2020": 1234}]


def test_a_subcategory_called_total_is_left_out_only_if_it_is_one():
    text = "year,subcategory,A\n2020,Pine,100\n2020,Oak,200\n2020,Total,{}\n"
    for total, rows, words in ((300, 2, "left out"), (50, 3, "a row of its own")):
        dataset = read(text.format(total), "3B1a-organic.csv")
        assert len(entered(dataset)) == rows
        assert words in dataset.warnings[0].message


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[
            (code, "Südtirol")
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ],
        ("cp1251", "Крупный рогатый скот в хозяйствах населения"),
        ("cp1250", "Małopolska"),
        ("cp1250", "Středočeský kraj"),
        ("cp1254", "Şanlıurfa ve Diyarbakır"),
        ("cp1257", "Šiaulių apskritis"),
        ("cp932", "北海道の乳牛"),
        ("cp1252", "Maranhão"),
    ],
)
def test_encodings(encoding, name):
    dataset = read(f"year,subcategory,M\r\n2020,{name},1\r\n".encode(encoding), "3C3-urea.csv")
    assert list(entered(dataset)) == [("3C3-urea", "cropland", name)]
    assert bool(dataset.warnings) == encoding.startswith("cp")


def retyped(chance, name, text, mark):
    """A clean file's rows as someone else might type them, with numbers as numbers where `mark` is None."""
    header, *lines = csv.reader(io.StringIO(text))
    fields = WORKSHEETS[name].fields
    group = chance.choice(["", " ", "\u00a0", "'", {".": ",", ",": "."}.get(mark, "")])

    def cell(key, text):
        column = fields.get(key)
        if isinstance(column, Choice) and text:
            return chance.choice([text.upper(), column.label_of(text), f" {text}"])
        if not isinstance(column, Numeric) or not text[-1:].isdigit():
            return text.lower() if isinstance(column, Numeric) else text
        if mark is None:
            return float(text)
        return f"{float(text):_}".replace(".", mark).replace("_", group)

    rows = [[cell(*pair) for pair in zip(header, line, strict=True)] for line in lines]
    inputs = [at for at, key in enumerate(header) if isinstance(fields.get(key), Numeric)]
    if chance.random() < 0.4 and all(any(row[at] != "" for at in inputs) for row in rows):
        dates = sorted({row[0] for row in rows})
        wide = {}
        for row in rows:
            for at in inputs:
                wide.setdefault((*lines[rows.index(row)][1 : inputs[0]], header[at]), {})[row[0]] = row[at]
        header = [*header[1 : inputs[0]], "variable", *dates]
        rows = [[*keys, *(series.get(date, "") for date in dates)] for keys, series in wide.items()]
    order = chance.sample(range(len(header)), len(header))
    spell = chance.choice([str, " {} ".format, lambda key: key.replace("_", " ")])
    table = [[row[at] for at in order] for row in ([spell(key) for key in header], *rows)]
    above = chance.choice([[], [["National inventory; draft, not final"], []]])
    return [*above, *table, *chance.choice([[], [[], ["Source: our survey"]]])]


@pytest.mark.parametrize("seed", range(12))
def test_random_inventories_in_random_dialects_read_back(seed):
    chance = random.Random(seed)
    dataset = national_inventory(100, (2019, 2020), seed)
    files = {name: content.decode() for name, content in files_of(dataset).items()}
    settings = files.pop("submission.toml")
    mark = (".", ",", None)[seed % 3]
    tables = {name[:-4]: retyped(chance, name[:-4], text, mark) for name, text in files.items()}
    members = {"submission.toml": settings}
    if mark is None:
        members["data.xlsx"] = workbook(tables)
    else:
        for name, rows in tables.items():
            out = io.StringIO()
            ending = chance.choice(["\n", "\r\n", "\r"])
            csv.writer(out, delimiter=chance.choice(",;\t|"), lineterminator=ending).writerows(rows)
            members[f"{name}.csv"] = out.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
    again = read(zipped({f"inventory/{name}": data for name, data in members.items()}), "a.zip", decimal=mark)
    assert again.settings == dataset.settings
    assert entered(again) == entered(dataset)
