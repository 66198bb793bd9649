"""FAOSTAT's livestock and fertiliser series as an inventory folder in which no factor is typed."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import tomli_w

from exchange.published.reading import read_path
from worksheets.categories import SPECIES_CODES
from worksheets.dataset import Row
from worksheets.defaults.manure_systems import usual_systems
from worksheets.settings import Settings
from worksheets.values import plain_text

FOLDER = "kyrgyzstan"
SETTINGS = Settings(
    years=tuple(range(1992, 2023)),
    country="KGZ",
    name="Tier 1 example (FAOSTAT activity data, IPCC defaults)",
    base_year=1992,
    defaults_version="1",
    selectors={
        "region": "asia",
        "development": "developing",
        "climate": "cool-temperate-dry",
        "proxy": "nearest",
    },
)
HEADING = """\
# Activity data from FAOSTAT (FAO), with IPCC defaults. It is not the country's official inventory.
# Written by `python -m scripts.faostat_demo`.
"""

Line = Mapping[str, str]


def _rows(path: Path, worksheet: str) -> list[Row]:
    return read_path(path, SETTINGS.as_dict()).blocks[worksheet].rows()


def _lines(row: Row, column: str) -> list[Line]:
    """The note and the kind of animal go on the `all` line, and the figures on dated ones."""
    keys = {name: row.keys[name] for name in ("species", "subcategory", "input") if name in row.keys}
    texts = {name: str(cells[row.slots[-1]]) for name, cells in row.cells.items() if name != column}
    dated = ({"year": year, **keys, column: plain_text(float(n))} for year, n in row.cells[column].items())
    return [{"year": "all", **keys, column: "", **texts}, *dated]


def _livestock(rows: Sequence[Row]) -> tuple[list[Line], list[Line]]:
    herds: list[Line] = []
    systems: list[Line] = []
    for row in sorted(rows, key=lambda row: list(SPECIES_CODES).index(row.keys["species"])):
        lines = _lines(row, "N")
        keys = {name: lines[0].get(name, "") for name in ("species", "subcategory", "animal")}
        herds += lines
        systems += [
            {"year": "all", "system": system, **keys}
            for system in usual_systems(SETTINGS, keys["species"], keys["animal"])
        ]
    return herds, systems


def _text(lines: Sequence[Line]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(dict.fromkeys(key for line in lines for key in line)), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue()


def inventory_files(source: Path) -> dict[str, str]:
    """The text of each file, by name."""
    herds, systems = _livestock(_rows(source / "livestock_stocks_1970-2022.csv", "3A-ch4"))
    (fertiliser,) = _rows(source / "fertilizer_N_1970-2022.csv", "3C4-inputs")
    indirect = {"year": "all", "land": "cropland", **dict.fromkeys(("F_SN", "F_ON", "F_PRP"), "linked")}
    worksheets: dict[str, Sequence[Line]] = {
        "3A-ch4": herds,
        "3A2-n2o": systems,
        "3C4-inputs": [
            *_lines(fertiliser, "F"),
            {"year": "all", "input": "manure", "F": "linked"},
        ],
        "3C4-grazing": [
            {"year": "all", "animals": animals, "land": "grassland", "F_PRP": "linked"}
            for animals in ("cpp", "so")
        ],
        **dict.fromkeys(("3C5-deposition", "3C5-leaching"), (indirect, {**indirect, "land": "grassland"})),
    }
    files = {f"{name}.csv": _text(lines) for name, lines in worksheets.items()}
    return {"submission.toml": HEADING + tomli_w.dumps(SETTINGS.as_dict()), **files}
