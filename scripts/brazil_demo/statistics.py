"""The published figures that the demo starts from."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from exchange.published.reading import read_path
from worksheets.dataset import Row
from worksheets.files.grids import text_of
from worksheets.files.sources import documents_at

YEARS: Final = tuple(range(2011, 2018))
Series = dict[int, float]
#: A line of a worksheet's file.
Line = dict[str, object]


def _records(path: Path, delimiter: str = ",") -> Iterator[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        yield from csv.reader(file, delimiter=delimiter)


class Statistics:
    def __init__(self, source: Path) -> None:
        self._faostat, self._others = source / "faostat", source / "foreign-tables"

    def cattle(self) -> dict[tuple[str, str], Series]:
        """IBGE's head counts, by the code and name of each state."""
        return {
            (record[1], record[2]): dict(zip(YEARS, map(float, record[3:]), strict=True))
            for record in _records(self._others / "tabela3939.csv", ";")
            if record and record[0] == "UF" and record[3].isdecimal()
        }

    def rows(self, file: str, worksheet: str) -> list[Row]:
        """What the importer makes of one of FAOSTAT's files."""
        return read_path(self._faostat / file, {"country": "BRA", "years": YEARS}).blocks[worksheet].rows()

    def rice_area(self) -> float:
        """Harvested in 2010, in ha."""
        records = _records(self._faostat / "rice_2010.csv", "|")
        return next(float(record[6]) for record in records if record[1:3] == ["Brazil", "Area harvested"])

    def net_forest_conversion(self) -> Series:
        """In ha."""
        records = _records(self._faostat / "net_forest_conversion_1990-2017.csv")
        return {int(r[4]): 1000 * float(r[6]) for r in records if r[1:3] == ["Brazil", "Area"]}

    def arable_land(self, year: int) -> float:
        """In ha."""
        header, *lines = (r for r in _records(self._faostat / "arable_land_1970-2022.csv") if r[0][0] != "#")
        line = next(line for line in lines if (line[1], line[3]) == ("Brazil", "Arable land"))
        return 1000 * float(line[header.index(str(year))])

    def land_cover(self) -> dict[tuple[str, str], Series]:
        """MapBiomas' areas of 2000 and 2020 in ha, by state and class."""
        (workbook,) = documents_at(self._others / "mapbiomas_biome_state_sample.xlsx")
        (grid,) = workbook.grids(lambda sheet: sheet.startswith("COVERAGE"))
        header, *lines = ([text_of(cell) for cell in row] for row in grid.rows)
        records = (dict(zip(header, line, strict=True)) for line in lines)
        return {
            (record["state"], record["class_level_2"].partition(" ")[2]): {
                year: float(record[str(year)]) for year in (2000, 2020)
            }
            for record in records
        }
