"""Four strata, their land types, their matrices and their fires.

Acre and Goiás have MapBiomas' forests, and the other two what is left of FAOSTAT's national figures.
"""

from collections.abc import Iterator
from typing import Final

from scripts.brazil_demo.farming import series_lines
from scripts.brazil_demo.statistics import YEARS, Line, Series, Statistics

ACRE, GOIAS, AMAZON, ELSEWHERE = "Acre", "Goiás", "Rest of the Amazon", "Rest of the country"
#: A class and a subcategory.
LandType = tuple[str, str]
FOREST, FLOODABLE = ("FL", "Natural forest"), ("FL", "Floodable forest")
SAVANNA, PLANTATION = ("FL", "Savanna woodland"), ("FL", "Plantation")
UNMANAGED, PASTURE, CROPS = ("FL-unmanaged", ""), ("GL", ""), ("CL", "")
#: The area that changes in each year, by the types before and after.
Changes = dict[tuple[LandType, LandType], Series]

_PLACES: Final = (
    (ACRE, "AC", "tropical-wet", "tropical-rain-forest"),
    (GOIAS, "GO", "tropical-moist", "tropical-moist-deciduous-forest"),
    (AMAZON, "", "tropical-wet", "tropical-rain-forest"),
    (ELSEWHERE, "", "tropical-moist", "tropical-moist-deciduous-forest"),
)
STRATA: Final[list[Line]] = [
    {
        "stratum": name,
        "territory": territory,
        "climate": climate,
        "ecological_zone": zone,
        "soil": "low-activity-clay",
        "note": "Assumed: one climate, zone and soil for the whole stratum.",
    }
    for name, territory, climate, zone in _PLACES
]
_OLD_GROWTH: Final = "Assumed: old growth gains 0.5 t dm/ha a year, far less than the IPCC's default."
TYPES: Final[list[Line]] = [
    {"land": "FL", "subcategory": FOREST[1], "G_W": 0.5, "u_G_W": 80, "note": _OLD_GROWTH},
    {"land": "FL", "subcategory": FLOODABLE[1], "B_W": 220, "u_B_W": 30, "G_W": 0.5, "u_G_W": 80}
    | {"note": "Assumed stock and growth."},
    {"land": "FL", "subcategory": SAVANNA[1], "B_W": 40, "u_B_W": 40, "R": 1, "G_W": 0.2, "u_G_W": 80}
    | {"note": "Assumed stock, roots and growth."},
    {"land": "FL", "subcategory": PLANTATION[1], "origin": "planted", "B_W": 90, "u_B_W": 30}
    | {"G_W": 15, "u_G_W": 30, "BCEF_R": 0.7, "note": "Assumed stock, growth and BCEF."},
]
_MAPPED: Final = {
    ACRE: {FOREST: "Forest Formation", FLOODABLE: "Floodable Forest"},
    GOIAS: {FOREST: "Forest Formation", SAVANNA: "Savanna Formation", PLANTATION: "Forest Plantation"},
}
#: In ha, at the start of the first year.
_ASSUMED_AREAS: Final[dict[str, dict[LandType, float]]] = {
    ACRE: {PASTURE: 1.7e6},
    GOIAS: {PASTURE: 15e6, CROPS: 4e6},
    AMAZON: {FOREST: 190e6, UNMANAGED: 130e6, PASTURE: 50e6},
    ELSEWHERE: {FOREST: 60e6, SAVANNA: 90e6, PLANTATION: 7e6, PASTURE: 110e6}
    | {("WL", ""): 20e6, ("SL", ""): 4e6, ("OL", ""): 1e6},
}


def _mapped_land(statistics: Statistics) -> Iterator[tuple[str, dict[LandType, float], Changes]]:
    """Each forest changes evenly between two maps. Losses become pasture, and gains come from it."""
    cover = statistics.land_cover()
    for stratum, classes in _MAPPED.items():
        areas, changes = dict(_ASSUMED_AREAS[stratum]), {}
        for forest, name in classes.items():
            yearly = (cover[stratum, name][2020] - cover[stratum, name][2000]) / 20
            areas[forest] = cover[stratum, name][2000] + yearly * (YEARS[0] - 1 - 2000)
            ends = (PASTURE, forest) if yearly > 0 else (forest, PASTURE)
            changes[ends] = dict.fromkeys(YEARS, abs(yearly))
        yield stratum, areas, changes


def _land(statistics: Statistics) -> list[tuple[str, dict[LandType, float], Changes]]:
    mapped, national = list(_mapped_land(statistics)), statistics.net_forest_conversion()
    lost = [area for _name, _areas, changes in mapped for ends, area in changes.items() if ends[1] == PASTURE]
    half = {year: (national[year] - sum(area[year] for area in lost)) / 2 for year in YEARS}
    arable = statistics.arable_land(YEARS[0] - 1) - _ASSUMED_AREAS[GOIAS][CROPS]
    elsewhere = {(SAVANNA, CROPS): half, (SAVANNA, PLANTATION): dict.fromkeys(YEARS, 20_000.0)}
    return [
        *mapped,
        (AMAZON, _ASSUMED_AREAS[AMAZON], {(FOREST, PASTURE): half}),
        (ELSEWHERE, _ASSUMED_AREAS[ELSEWHERE] | {CROPS: arable}, elsewhere),
    ]


def _cell(year: int, stratum: str, before: LandType, after: LandType, area: float) -> Line:
    ends = {"from": before[0], "from_subcategory": before[1], "to": after[0], "to_subcategory": after[1]}
    return {"year": year, "stratum": stratum, **ends, "area": round(area)}


def matrix(statistics: Statistics) -> Iterator[Line]:
    """Only the first year needs the land that stays."""
    for stratum, areas, changes in _land(statistics):
        for own, area in areas.items():
            leaving = sum(series[YEARS[0]] for ends, series in changes.items() if ends[0] == own)
            yield _cell(YEARS[0], stratum, own, own, area - leaving)
        for ends, series in changes.items():
            yield from (_cell(year, stratum, *ends, series[year]) for year in YEARS)


def harvest(statistics: Statistics) -> Iterator[Line]:
    (row,) = statistics.rows("forest_products_1973-2022.csv", "3B1a-biomass")
    row.keys |= {"subcategory": PLANTATION[1], "stratum": ELSEWHERE}
    row.cells["note"] = {row.slots[-1]: "FAOSTAT: industrial roundwood. Assumed: all of it from plantations."}
    return series_lines(row, "H")


def wildfires() -> Iterator[Line]:
    for stratum, area in ((ACRE, 10_000), (AMAZON, 200_000)):
        place = {"year": "all", "fire": "wildfire", "subcategory": FOREST[1], "stratum": stratum}
        yield place | {"A": area, "vegetation": "primary-tropical-forest", "note": "Assumed area."}


def clearing_fires(statistics: Statistics) -> Iterator[Line]:
    for stratum, _areas, changes in _land(statistics):
        if stratum in (ACRE, AMAZON):
            place = {"from": "FL", "fire": "controlled", "stratum": stratum}
            note = "Assumed: all rain forest that is cleared for pasture is burnt."
            yield {"year": "all", **place, "vegetation": "primary-tropical-forest", "note": note}
            yield from (
                {"year": y, **place, "A": round(area)} for y, area in changes[FOREST, PASTURE].items()
            )
