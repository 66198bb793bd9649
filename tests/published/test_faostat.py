import pytest

from exchange.published.reading import read_path
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from tests.support.files import entered, workbook, zipped
from tests.support.published import read_any, refusal, warnings_of
from worksheets.calculation import calculate
from worksheets.faults import InputError

HEADER = "Area,Element,Item,Year,Unit,Value\n"
LONG = HEADER + (
    "Kenya,Stocks,Cattle,2020,An,1000\n"
    "Kenya,Milk Animals,Raw milk of cattle,2020,An,300\n"
    "Kenya,Stocks,Chickens,2020,1000 An,2.5\n"
    "Kenya,Stocks,Poultry Birds,2020,1000 An,2.5\n"
    "Kenya,Stocks,Bees,2020,No,9\n"
    "Peru,Stocks,Cattle,2020,An,7\n"
)
WIDE = (
    "# a comment\nArea Code (M49),Area,Item,Element,Unit,Y2019,Y2019F,Y2020,Y2020F\n"
    "'404,Kenia,Cattle,Stocks,An,,M,1000,A\n"
    "'404,Kenia,Raw milk of cattle,Milk Animals,An,,M,300,E\n"
    "'404,Kenia,Chickens,Stocks,1000 An,,M,2.5,A\n"
)
HERDS = {("dairy-cows",): 300, ("other-cattle",): 700, ("poultry", "chickens"): 2500}


def column(dataset, name, year=2020):
    rows = entered(dataset).items()
    return {
        key[1:]: cells[name][str(year)] for key, (_slots, cells) in rows if str(year) in cells.get(name, {})
    }


def lines(*rows):
    return HEADER + "".join(
        f'Kenya,{element},"{item}",2020,{unit},{value}\n' for element, item, unit, value in rows
    )


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (LONG, "FAOSTAT_data.csv"),
        (WIDE, "wide.csv"),
        (LONG.replace("2020", "2020.0"), "floats.csv"),
        (LONG.replace(",", ";").replace("2.5", "2,5"), "saved.csv"),
        (workbook({"Sheet1": [line.split(",") for line in LONG.splitlines()]}), "saved.xlsx"),
        (
            zipped({"All_Data.csv": LONG, "All_Data_NOFLAG.csv": WIDE, "Flags.csv": "Flag,Text\nA,a\n"}),
            "bulk.zip",
        ),
    ],
    ids=["long", "wide", "years-as-floats", "semicolons", "xlsx", "zip"],
)
def test_every_layout_gives_the_same_herds(content, name):
    dataset = read_any(content, name, country="KEN")
    assert column(dataset, "N") == HERDS
    assert dataset.settings.years == (2020,)


def test_what_was_left_out_is_told():
    told = warnings_of(read_any(LONG, "a.csv", country="KEN"))
    assert 'without its products: "Poultry Birds"' in told
    assert '"Stocks" of "Bees"' in told
    assert "all cattle count as other cattle" in warnings_of(read_any(LONG, "a.csv", country="PER"))


def test_the_country_is_asked_for_only_among_several():
    assert read_any(WIDE, "a.csv").settings.country == "KEN"
    assert 'several countries: KEN "Kenya", PER "Peru"' in refusal(LONG, "a.csv")
    assert "no line for ITA" in refusal(LONG, "a.csv", country="ITA")


def test_an_aggregate_counts_only_without_all_of_its_parts():
    swine = [("Stocks", "Swine", "Head", 10), ("Stocks", "Swine, market", "Head", 9)]
    assert column(read_any(lines(*swine), "a.csv"), "N") == {("swine",): 10}
    both = read_any(lines(*swine, ("Stocks", "Swine, breeding", "Head", 1)), "a.csv")
    assert column(both, "N") == {("swine", "market-swine"): 9, ("swine", "breeding-swine"): 1}


def test_nitrogen_rice_and_wood_come_in_the_worksheets_units():
    content = lines(
        ("Agricultural Use", "Nutrient nitrogen N (total)", "t", 1.1),
        ("Production", "Nutrient nitrogen N (total)", "t", 5),
        ("Area harvested", "Rice", "1000 ha", 2),
        ("Production", "Roundwood", "m3", 100),
        ("Production", "Wood fuel, coniferous", "m3", 10),
        ("Production", "Wood fuel, non-coniferous", "m3", 30),
        ("Import Quantity", "Sawnwood", "m3", 8),
        ("Import Quantity", "Sawnwood, coniferous", "m3", 6),
        ("Import Value", "Sawnwood", "1000 USD", 99),
    )
    dataset = read_any(content, "a.csv")
    assert column(dataset, "F") == {("synthetic", "cropland"): 1100}
    assert column(dataset, "A") == {("other",): 2000}
    assert (column(dataset, "H"), column(dataset, "FG_trees")) == ({(): 60}, {(): 40})
    assert column(dataset, "IM") == {("sawnwood",): 8}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("An,300", "An,3000", 'line 2, column Value: "Cattle" is less than its part'),
        ("An,1000", "kg,1000", 'line 2, column Unit: The unit "kg" does not fit'),
        ("An,1000", "An,many", 'line 2, column Value: "many" is no amount'),
        ("An,1000", "An,-1", '"-1" is no amount'),
        ("Cattle,2020,An,1000", "Cattle,20,An,1000", 'column Year: "20" is no year'),
        ("Peru", "Kenya", '"Cattle" has another figure for 2020 in a.csv, line 2'),
        ("Peru", "", "line 7, column Area: The line names no country"),
        ("An,1000\n", "An,1,000\n", "line 2: The line has 7 cells"),
    ],
)
def test_bad_lines_are_refused_with_their_place(old, new, said):
    assert said in refusal(LONG.replace(old, new, 1), "a.csv", country="KEN")


def test_an_open_decimal_mark_is_asked_for():
    content = lines(("Stocks", "Sheep", "An", "1.234")).replace(",", ";")
    assert "can be read in two ways" in refusal(content, "a.csv")
    assert column(read_any(content, "a.csv", decimal=","), "N") == {("sheep",): 1234}


def test_settings_beside_the_downloads_choose_country_and_defaults(tmp_path):
    (tmp_path / "stocks.csv").write_text(
        lines(("Stocks", "Sheep", "An", 1e6)) + "Peru,Stocks,Sheep,2020,An,7\n"
    )
    (tmp_path / "submission.toml").write_text('country = "KEN"\n[selectors]\ndevelopment = "developing"\n')
    table = build(TABLES["crt-3"], calculate(read_path(tmp_path)))
    assert table.value("3.A", "CH4", 2020).plain == pytest.approx(5)  # Table 10.10: 5 kg a head


#: Each real file that has activity data, and a worksheet that it fills.
REAL = {
    "faostat/enteric_2017.csv": "3A-ch4",
    "faostat/fertilizer_N_1970-2022.csv": "3C4-inputs",
    "faostat/forest_products_1973-2022.csv": "3D1-hwp",
    "faostat/livestock_stocks_1970-2022.csv": "3A-ch4",
    "faostat/manure_applied_2010.csv": "3A-ch4",
    "faostat/manure_management_2010.csv": "3A-ch4",
    "faostat/manure_on_pasture_2010.csv": "3A-ch4",
    "faostat/rice_2010.csv": "3C7-rice",
    "faostat/synthetic_fertilizer_2010.csv": "3C4-inputs",
    "italy/FAOSTAT_roundwood_removals.csv": "3B1a-biomass",
}


def test_real_downloads_are_read_or_refused_with_the_reason(shared):
    for name, worksheet in REAL.items():
        assert worksheet in read_path(shared / "real" / name, {"country": "ITA"}).blocks
    others = [path for path in (shared / "real/faostat").iterdir() if f"faostat/{path.name}" not in REAL]
    assert len(others) == 4
    for path in others:
        with pytest.raises(InputError, match="no activity data"):
            read_path(path, {"country": "KGZ"})


def test_real_nitrogen_gives_faos_own_emissions(shared):
    """FAO's N2O is the N used x 0.01325 x 44/28, in a file of its own."""
    nitrogen = read_path(shared / "real/faostat/fertilizer_N_1970-2022.csv", {"country": "KEN"})
    emissions = (shared / "real/faostat/synthetic_fertilizer_N2O_1961-2022.csv").read_text(encoding="utf-8")
    cells = next(line for line in emissions.splitlines() if '"Kenya"' in line and '"2015"' in line).split(
        '","'
    )
    (kg,) = column(nitrogen, "F", 2015).values()
    assert kg * 0.01325 * 44 / 28 / 1e6 == pytest.approx(float(cells[13]), abs=1e-4)


def test_a_download_that_breaks_off_in_its_last_figure_is_refused():
    text = "Area,Element,Item,Year,Unit,Value,Flag\nKenya,Stocks,Sheep,2019,An,2700,A\n"
    assert "line 3: The line has 6 cells" in refusal(text + "Kenya,Stocks,Sheep,2020,An,25", "data.csv")


def test_an_accent_stored_apart_makes_no_second_area():
    text = f"{HEADER}Région,Stocks,Sheep,2020,An,5\nRe\u0301gion,Stocks,Goats,2020,An,7\n"
    assert column(read_any(text, "data.csv"), "N") == {("sheep",): 5, ("goats",): 7}


def test_an_ambiguous_figure_is_given_for_the_page_to_ask_about():
    with pytest.raises(InputError) as caught:
        read_any(HEADER.replace(",", ";") + "Kenya;Stocks;Sheep;2020;An;1,234\n", "data.csv")
    assert [(fault.line, fault.value) for fault in caught.value.faults] == [(2, "1,234")]
