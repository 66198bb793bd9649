"""A made-up CRT workbook, small enough to work out by hand, and the reader that takes it."""

import pytest

from exchange.published.reading import read_bytes
from tests.support.files import workbook
from worksheets.faults import InputError

CORNER = "GREENHOUSE GAS SOURCE AND SINK CATEGORIES"


def tables(year=2020, country="Iceland", ch4=28, n2o=265):
    """Rows by sheet. Sheep emit 8 kt CH4 of enteric's 10; forest gains 36 kt C, which is -132 kt CO2."""

    def sheet(title, *rows):
        width = max(map(len, rows))
        stamp = (f"Inventory {year}", "Submission 2024", country)
        top = [[title if at == 0 else "", *[""] * (width - 2), text] for at, text in enumerate(stamp)]
        return [
            ["", *row] for row in (*top, [], *rows, ["(1) A footnote."], ["Documentation box:", "By A. N."])
        ]

    return {
        "Table3": sheet(
            "TABLE 3",
            [CORNER, "CO2", "CH4", "N2O", "NOx"],
            ["3. Total agriculture", "NO", 10, 0.11, 5],
            ["3.A. Enteric fermentation", "", 10],
            ["3.A.2. Sheep", "", 8],
            ["3.C. Rice cultivation", "", "NO,IE"],
            ["3.D. Agricultural soils(4,5)", "", "", 0.11, 5],
            ["3.G. Liming", "NO"],
        ),
        "Table3.A": sheet(
            "TABLE 3.A",
            [CORNER, "ACTIVITY DATA", "IMPLIED EMISSION FACTORS", "EMISSIONS"],
            ["", "Population size (1)", "CH4", "CH4"],
            ["3.A.2.   Sheep", 1000, 8, 8],
            ["3.A.2.a. Other (please specify)", 1000, 8, 8],
            ["Ewes", 600, 10, 6],
            ["Lambs", 400, 5, 2],
        ),
        "Table3.D": sheet(
            "TABLE 3.D",
            [CORNER, "ACTIVITY DATA", "EMISSIONS"],
            ["", "Value", "N2O"],
            ["", "t N/year", "(kt)"],
            ["3.D.1. Direct N2O emissions from managed soils", "", 0.11],
            ["3.D.1.a. Inorganic N fertilizers (3)", 7000, 0.11],
        ),
        "Table4": sheet(
            "TABLE 4",
            [CORNER, "Net CO2 emissions/removals (1,2)", "CH4(2)", "N2O(2)"],
            ["4. Total LULUCF", -132, "NE", "NO"],
            ["4.A. Forest land", -132, "NE", "NO"],
            ["4.A.1. Forest land remaining forest land", -121, "NE", "NO"],
            ["4.A.2. Land converted to forest land", -11],
        ),
        "Table4.1": sheet(
            "Table 4.1",
            ["TO:", "Forest land (managed)", "Forest land (unmanaged)", "Cropland", "Initial area"],
            ["FROM:", "(kha)"],
            ["Forest land (managed) (2)", 30, "NO", "NO", 30],
            ["Cropland (2)", 1, "NO", 49, 50],
            ["Final area", 31, "NO", 49, 80],
        ),
        "Table4.A ": sheet(
            "TABLE 4.A",
            [CORNER, "", "ACTIVITY DATA", "CARBON STOCK CHANGES (1)", "", "NET CO2 EMISSIONS/ REMOVALS"],
            ["Land-use category", "Subdivision (2)", "Total area (3)", "Gains", "Losses (6)"],
            ["4.A. Total forest land", "", 31, 46, -10, -132],
            ["4.A.1. Forest land remaining forest land", "", 30, 43, -10, -121],
            ["", "Birch", 20, 40, -10, -110],
            ["4.A.2. Land converted to forest land", "", 1, 3, "IE", -11],
            ["4.A.2.a. Cropland converted to forest land", "", 1, 3, "IE", -11],
        ),
        "Summary2": sheet(
            "SUMMARY 2",
            [CORNER, "CO2 (1)", "CH4", "N2O", "HFCs"],
            ["Total (net emissions) (1)", 868, 10 * ch4, 0.11 * n2o, 7],
            ["1. Energy", 1000],
            ["1.A. Fuel combustion", 1000],
            ["1.A.3. Transport", 1000],
            ["2. Industrial processes and product use", "", "", "", 7],
            ["2.F. Product uses as ODS substitutes", "", "", "", 7],
            ["3. Agriculture", "NO", 10 * ch4, 0.11 * n2o],
            ["3.A. Enteric fermentation", "", 10 * ch4],
            ["4. Land use, land-use change and forestry (1)", -132, "NE", "NO"],
            ["Memo items: (3)"],
            ["1.D.1. International bunkers", 400],
            ["1.D.1.a. Aviation", 400],
        ),
    }


def published(**options):
    return workbook(tables(**options))


def read_any(content, name, decimal=None, **overrides):
    return read_bytes(
        content.encode() if isinstance(content, str) else content, name, overrides, decimal=decimal
    )


def refusal(content, name, **options):
    with pytest.raises(InputError) as error:
        read_any(content, name, **options)
    return str(error.value)


def warnings_of(dataset):
    return "\n".join(map(str, dataset.warnings))
