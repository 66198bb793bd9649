"""Brazil's statistics as an inventory folder with automatic rows, and no figure in `direct`."""

from pathlib import Path

from scripts.brazil_demo import farming, land
from scripts.brazil_demo.statistics import YEARS, Statistics
from worksheets.calculation import dataset_of
from worksheets.files.stated import SETTINGS_FILE
from worksheets.files.writing import files_of

FOLDER = "brazil"
SETTINGS: dict[str, object] = {
    "years": YEARS,
    "country": "BRA",
    "name": "Example with automatic rows (published statistics and assumptions)",
    "base_year": YEARS[0],
    "defaults_version": "1",
    "automatic_rows": True,
    "selectors": {
        "region": "latin-america",
        "development": "developing",
        "continent": "south-america",
        "climate": "tropical-moist",
        "temperature": 25,
        "proxy": "nearest",
    },
}
HEADING = b"""\
# Statistics of IBGE, FAO and MapBiomas, with assumptions and IPCC defaults: see ../README.md.
# It is not the country's official inventory. Written by `python -m scripts.brazil_demo`.
"""


def inventory_files(source: Path) -> dict[str, bytes]:
    """The content of each file, by name."""
    statistics = Statistics(source)
    lines = {
        "territories": farming.territories(statistics),
        "3A-ch4": farming.herds(statistics),
        "3C4-inputs": farming.fertiliser(statistics),
        "3C7-rice": farming.rice(statistics),
        "strata": land.STRATA,
        "land-types": land.TYPES,
        "land-matrix": land.matrix(statistics),
        "3B1a-biomass": land.harvest(statistics),
        "3C1a-burning": land.wildfires(),
        "3C1c-burning": land.clearing_fires(statistics),
    }
    files = files_of(dataset_of({name: list(own) for name, own in lines.items()}, **SETTINGS))
    return files | {SETTINGS_FILE: HEADING + files[SETTINGS_FILE]}
