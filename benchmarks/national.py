"""A made-up national inventory of any size, drawn from the worksheets' declarations.

It is complete, and has notation keys, defaults, links and a land matrix. Its figures mean nothing.
"""

import functools
import io
import random
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS, submission_selectors
from worksheets.categories import LAND_CLASSES
from worksheets.columns import LARGEST, Activity, Choice, Factor, Numeric
from worksheets.dataset import Block, Dataset, Row
from worksheets.files.writing import zip_of
from worksheets.settings import Settings
from worksheets.values import LINKED_WORD
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

ROWS = 5_000
YEARS = tuple(range(1990, 2025))
_ROWS_PER_STRATUM = 50
_CONVERSIONS = 4
_MATRIX = "land-matrix"
#: The register has a benchmark of its own, and the other takes only notation keys.
_NOT_DRAWN = ("land-types", "3B-no-change")


def national_inventory(rows: int = ROWS, years: tuple[int, ...] = YEARS, seed: int = 0) -> Dataset:
    """`rows` in all, with a stratum for every 50; but at least one row in each worksheet."""
    strata = [f"Stratum {n}" for n in range(1, max(1, rows // _ROWS_PER_STRATUM) + 1)]
    draw = _Draw(random.Random(seed), years, strata)
    filled = [
        w
        for w in WORKSHEETS.values()
        if _inputs(w) and w.id not in (_MATRIX, *_NOT_DRAWN) and not w.automatic and w.edition != "1996"
    ]
    drawn = {_MATRIX: [row for stratum in strata for row in draw.matrix(stratum)]}
    each, more = divmod(max(rows - len(drawn[_MATRIX]), len(filled)), len(filled))
    for at, worksheet in enumerate(filled):
        drawn[worksheet.id] = draw.rows(worksheet, each + (at < more))
    selectors = {k: next(iter(s.options)) for k, s in submission_selectors().items() if isinstance(s, Choice)}
    selectors |= {"region": "western-europe", "climate": "warm-temperate-dry", "temperature": "14"}
    settings = Settings(years, "ITA", "Benchmark", years[0], selectors=selectors)
    return _completed(drawn, settings, draw)


@functools.cache
def national_zip(rows: int) -> bytes:
    """Drawn once for all the benchmarks of a run."""
    return zip_of(national_inventory(rows))


def national_folder(rows: int, scratch: Path) -> Path:
    folder = scratch / f"inventory-{rows}"
    with zipfile.ZipFile(io.BytesIO(national_zip(rows))) as files:
        files.extractall(folder)
    return folder


def _completed(drawn: dict[str, list[Row]], settings: Settings, draw: "_Draw") -> Dataset:
    """Enters figures wherever a default or a link, left to chance, finds nothing."""
    for _round in range(10):
        blocks = {name: Block.from_rows(WORKSHEETS[name], rows) for name, rows in drawn.items() if rows}
        dataset = Dataset(settings, blocks)
        gaps = calculate(dataset).gaps
        if not gaps:
            return dataset
        for gap in gaps:
            worksheet = WORKSHEETS[gap.worksheet]
            if gap.row < 0 or gap.worksheet not in drawn or worksheet.calculator:
                continue
            row, column = drawn[gap.worksheet][gap.row], worksheet.numeric(gap.column)
            for entered in [column] if column.enterable else _inputs(worksheet):
                row.cells[entered.key] = draw.series(entered)
    raise ValueError(f"The inventory stays incomplete: {gaps[0].worksheet}, {gaps[0].message}")


def _inputs(worksheet: Worksheet) -> list[Numeric]:
    return [column for column in worksheet.inputs if isinstance(column, Activity | Factor)]


@dataclass
class _Draw:
    chance: random.Random
    years: tuple[int, ...]
    strata: list[str]

    def rows(self, worksheet: Worksheet, count: int) -> list[Row]:
        """Fewer than `count` if the keys allow no more."""
        found: dict[tuple[str, ...], Row] = {}
        for _attempt in range(count * 200):
            keys = self._keys(worksheet, len(found))
            if tuple(keys.values()) not in found and not any(worksheet.key_faults(keys)):
                found[tuple(keys.values())] = self._row(worksheet, keys)
                if len(found) == count:
                    break
        return list(found.values())

    def _keys(self, worksheet: Worksheet, number: int) -> dict[str, str]:
        keys = {}
        for key in worksheet.keys:
            if isinstance(key, Choice):
                chosen = key.required or self.chance.random() < 0.2
                keys[key.key] = self.chance.choice(list(key.options)) if chosen else key.if_empty
            elif key.key == "stratum":
                keys[key.key] = self.chance.choice(self.strata)
            else:
                keys[key.key] = f"Part {number + 1}" if key.required or key.key == "subcategory" else ""
        return keys

    def _row(self, worksheet: Worksheet, keys: dict[str, str]) -> Row:
        row = Row(keys, [str(year) for year in self.years])
        by_default = self.chance.random() < 0.3
        for column in _inputs(worksheet):
            if isinstance(column, Factor) and (
                column.otherwise is not None or (by_default and column.default)
            ):
                continue
            if column.link and self.chance.random() < 0.5:
                row.cells[column.key] = {ALL: LINKED_WORD}
            else:
                row.cells[column.key] = self.series(column)
        if any(ALL in cells for cells in row.cells.values()):
            row.slots.insert(0, ALL)
        return row

    def series(self, column: Numeric) -> dict[str, float | str]:
        """A figure for each year, to 6 digits. One activity in 20 starts with notation keys."""
        low = max(column.bounds.low, 0)
        high = (
            column.bounds.high if column.bounds.high < LARGEST else low + (1e5 if column.is_activity else 20)
        )
        level = self.chance.uniform(0.1, 0.8) * (high - low)
        cells: dict[str, float | str] = {
            str(year): float(f"{low + level * self.chance.uniform(0.9, 1.1):.6g}") for year in self.years
        }
        if column.is_activity and self.chance.random() < 0.05:
            early = map(str, self.years[: len(self.years) // 3 + 1])
            cells |= dict.fromkeys(early, self.chance.choice(["NO", "NE", "IE"]))
        return cells

    def matrix(self, stratum: str) -> list[Row]:
        """Each year starts with the areas that the year before ended with."""
        pairs = [(origin, land) for origin in LAND_CLASSES for land in LAND_CLASSES if origin != land]
        conversions = self.chance.sample(pairs, _CONVERSIONS)
        areas = {land: float(self.chance.randrange(50_000, 100_000)) for land in LAND_CLASSES}
        cells: dict[tuple[str, str], dict[str, float | str]] = {}
        for year in self.years:
            moved = {pair: float(self.chance.randrange(1, 100)) for pair in conversions}
            for land, area in areas.items():
                moved[land, land] = area - sum(moved[pair] for pair in conversions if pair[0] == land)
            areas = {land: sum(area for pair, area in moved.items() if pair[1] == land) for land in areas}
            for pair, area in moved.items():
                cells.setdefault(pair, {})[str(year)] = area
        blank = Row(dict.fromkeys(WORKSHEETS[_MATRIX].key_names, ""))
        return [
            replace(
                blank,
                keys=blank.keys | {"from": origin, "to": land, "stratum": stratum},
                slots=list(series),
                cells={"area": series},
            )
            for (origin, land), series in cells.items()
        ]
