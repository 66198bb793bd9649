"""An inventory with figures in every land worksheet, and short ways to read its tables."""

import functools

from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.tables.context import Source
from tests.support.worksheets import YEAR, calculated
from worksheets.catalogue import WORKSHEETS


def rows(table, lines, year=YEAR, part=0, **settings):
    """By code, the cells of each row that the year's table shows. `lines` may be a `Source`."""
    source = lines if isinstance(lines, Source) else calculated(lines, **settings)
    grid, shown = build(TABLES[table], source).sheet(year).parts[part]
    keys = [column.key for column in grid.columns]
    found = {line.stub.code: dict(zip(keys, line.cells, strict=True)) for line in shown}
    assert len(found) == len(shown), "Two rows have the same code."
    return found


def picked(row, keys):
    return [row[key] for key in keys.split()]


def direct(category, gas, value, activity=None, unit_of_activity="ha", **keys):
    line = {"category": category, "gas": gas, "value": value, **keys}
    return line if activity is None else line | {"activity": activity, "activity_unit": unit_of_activity}


def stock_change(category, pool, gg_carbon, hectares=None, **keys):
    return direct(category, "CO2", gg_carbon, hectares, unit="Gg C", pool=pool, **keys)


def _lines(name, *cases, **cells):
    return {name: [case | cells for case in cases or ({},)]}


_FIRE = {"A": 100, "M_B": 20, "C_f": 0.5, "G_CH4": 5, "G_CO": 100, "G_N2O": 0.2, "G_NOx": 3, "G_CO2": 1500}
_CLEARED = {"dA": 40, "B_before": 100, "B_after": 10, "CF": 0.5, "dC_G": 30, "dC_L": 10}
_LANDS = ("cropland", "grassland", "forest", "wetlands", "settlements", "other")
_PLACES = [{"land": land, "from": origin} for land in _LANDS for origin in ("", "WL", "unknown")]


def _pool_lines():
    """The worksheets that the land categories share, with any values that leave no gap."""
    by_kind = {
        "organic": {"A": 300, "EF": 2},
        "dom": {"pool": "litter", "A": 40, "C_o": 10, "C_n": 2, "T": 1},
        "biomass": _CLEARED,
    }
    lines = {}
    for name, worksheet in WORKSHEETS.items():
        code, _, kind = name.partition("-")
        if not code.startswith("3B") or len(code) < 4:
            continue
        cells = by_kind.get(kind, {})
        if not cells or code in ("3B1a", "3B2a") or name == "3B1b-biomass":
            cells = {
                column.key: 20 + 3 * at if column.is_activity else 0.9 - 0.03 * at
                for at, column in enumerate(worksheet.inputs)
                if not column.key.startswith(("share", "F_paved")) and column.key != "T"
            }
            cells = {key: value for key, value in cells.items() if not key.startswith("dC")}
        if kind.startswith("mineral"):
            cells["D"] = 20
        origin = {"from": "GL" if code[2] == "1" else "FL"} if "from" in worksheet.key_names else {}
        kinds = {"vegetation": "woody", "waterbody": "canal-ditch", "wetland": "flooded"}
        cells = cells | {key: name for key, name in kinds.items() if key in worksheet.key_names}
        lines[name] = [cells | origin | {"subcategory": name}]
    return lines


@functools.cache
def everything():
    lines = (
        _pool_lines()
        | _lines("3B-type-change", {"land": "FL", "pool": "biomass"}, A=10, C_o=90, C_n=40)
        | _lines("3B-no-change", {"land": "SL", "pool": "litter"}, dC="NA")
        | _lines("3B-biochar", {"land": "cropland"}, BC_TOT=100, F_C=0.7, F_perm=0.8)
        | _lines(
            "3B-stock-difference",
            {"category": "3.B.1.a", "pool": "litter"},
            A=50,
            t1=2015,
            C_t1=100,
            t2=2020,
            C_t2=500,
        )
        | _lines(
            "3B-drainage",
            *({"land": land, "from": origin} for land in _LANDS for origin in ("", "unknown")),
            A=100,
            EF_CH4_land=5,
            Frac_ditch=0.05,
            EF_CH4_ditch=200,
            EF_N2O=3,
        )
        | _lines("3C1a-burning", {"fire": "wildfire"}, {"fire": "savanna"}, **_FIRE)
        | _lines("3C1b-burning", {"fire": "controlled", "from": "FL"}, {"fire": "residues"}, **_FIRE)
        | _lines("3C1c-burning", {"fire": "wildfire", "from": "CL"}, {"fire": "savanna"}, **_FIRE)
        | _lines("3C1d-burning", *({"land": land} for land in _LANDS[3:]), fire="wildfire", **_FIRE)
        | _lines("3C2-liming", *({"land": land} for land in _LANDS), M_limestone=1000, M_dolomite=500)
        | _lines("3C3-urea", *({"land": land} for land in _LANDS), M=700)
        | _lines(
            "3C4-inputs",
            *(
                place | {"input": kind}
                for place in _PLACES
                for kind in ("synthetic", "manure", "mineralised")
            ),
            F=1000,
            EF=0.01,
        )
        | _lines("3C4-organic-soils", {"organic_class": "f-tropical"}, F_OS=100, EF2=8)
        | _lines("3C5-deposition", *_PLACES, F_SN=1000)
        | _lines("3C5-leaching", *_PLACES, F_SN=1000, F_SOM=500)
        | _lines("3C7-rice", {"regime": "irrigated"}, {"regime": "other"}, A=100, EF_season=200)
        | _lines("3D1-hwp", {"product": "sawnwood"}, P=9000, IM=100, EX=300, CF=0.25, f_DP=0.8)
    )
    lines["3B-drainage"].append(
        {"land": "grassland", "status": "rewetted-organic", "A": 10, "EF_CH4_land": 90, "EF_CO2": 0.5}
    )
    lines["direct"] = [
        direct("3.B.1", "CO2", -7),
        direct("3.B.2.b", "CO2", 11, 500),
        direct("3.B.4.a", "CO2", 13),
        direct("3.B.4.b", "CH4", 0.3),
        direct("3.B.6.a", "CO2", 2),
        direct("3.B.5.a", "N2O", 0.02, input="synthetic"),
        direct("3.C.1", "CH4", 0.7),
        direct("3.C.2", "CO2", 3),
        direct("3.C.5", "N2O", 0.04, land="forest"),
        direct("3.C.6", "N2O", 0.05),
        direct("3.D.1", "CO2", -17),
    ]
    calculation = calculated(lines)
    assert calculation.gaps == [], calculation.gaps
    return Source.of(calculation)
