"""Tables 3.C to 3.J: rice, farm soils, burning, lime and urea."""

import re
from collections.abc import Iterator, Mapping

from exchange.published.sheets import Cell, Line, Sheet, filled, leaves, nested
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import (
    CO2_PER_C,
    KG_PER_KT,
    N2O_PER_N,
    Ledger,
    amount,
    beyond,
    implied,
    is_number,
)

_HA_PER_BILLION_M2 = 1e5
_THOUSAND = 1000
_REGIMES = {
    "continuously-flooded": "continuously",
    "single-aeration": ".*single aeration",
    "multiple-aeration": ".*multiple aeration",
    "flood-prone": "flood.prone",
    "drought-prone": "drought.prone",
    "deep-50-100": "water depth 50",
    "deep-over-100": "water depth >",
    "upland": "upland",
    "irrigated": "irrigated|intermittently",
    "rainfed": "rain.?fed",
    "deep-water": "deep water",
}
_INPUTS = {
    "synthetic": "inorganic N",
    "manure": "animal manure",
    "sewage-sludge": "sewage sludge",
    "other-organic": "other organic",
    "crop-residues": "crop residues",
    "mineralised": "minerali[sz]ation",
    "grazing": "urine and dung",
    "organic-soils": "cultivation of organic soils",
}
_PATHWAYS = {
    "deposition": ("atmospheric deposition", "N_volatilised", "EF4"),
    "leaching": ("nitrogen leaching", "N_leached", "EF5"),
}
_CROPS = {
    **{crop: f"{crop}$" for crop in ("wheat", "barley", "maize", "oats", "rye", "rice", "millet", "sorghum")},
    "soybean": "soy(a )?beans?$",
    "sugar-cane": "sugar.?cane$",
    "other-cereals": "cereals$",
    "pulses": "pulses$",
    "tubers": "tubers and roots$",
}
#: The worksheet, its columns for the amount and the factor, and the category.
_CARBONATES = {
    "limestone": ("3C2-liming", "M_limestone", "EF_limestone", "3.C.2"),
    "dolomite": ("3C2-liming", "M_dolomite", "EF_dolomite", "3.C.2"),
    "urea": ("3C3-urea", "M", "EF", "3.C.3"),
}


def read_crops(workbook: Workbook, ledger: Ledger) -> None:
    for table, read in {
        "3.C": _rice,
        "3.D": _soils,
        "3.E": _savanna,
        "3.F": _residues,
        "3.G": _carbon,
    }.items():
        for sheet in workbook.sheets(table):
            read(sheet, ledger)


def _named(line: Line, names: Mapping[str, str]) -> str:
    return next((key for key, name in names.items() if line.says(name)), "")


def _deepest(sheet: Sheet, *columns: int) -> Iterator[Line]:
    lines = [line for line in filled(sheet.lines(), *columns) if not line.says("total$|upland rice")]
    return leaves(nested(lines), lambda line: map(line.cell, columns))


def _own_name(line: Line) -> str:
    """Nothing for a placeholder."""
    return "" if line.says(r"(other( \(please specify\))?|NA|unspecified|total)$") else line.name


def _rice(sheet: Sheet, ledger: Ledger) -> None:
    areas, emissions = sheet.column("harvested area"), sheet.column("CH4$", "emissions")
    upland = [line for line in sheet.lines() if line.says("upland rice") and line.cell(areas) is not None]
    for line in (*_deepest(sheet, areas, emissions), *upland):
        regimes = [_named(above, _REGIMES) for above in line.lineage()]
        regime = next(filter(None, reversed(regimes)), "other")
        area, gas = line.cell(areas, _HA_PER_BILLION_M2), line.cell(emissions)
        if gas is None and isinstance(area, str):
            gas = area  # the form shades the CH4 of upland rice
        result = {"category": "3.C.7", "gas": "CH4", "subcategory": line.name}
        cells = {
            "A": amount(area, gas),
            "EF_season": ledger.estimate(
                "3C7-rice", "EF_season", implied(gas, area, KG_PER_KT), result, gas, line
            ),
            "ROA": line.cell(sheet.find(r"\(t/ha")),
        }
        ledger.add(
            "3C7-rice", {"regime": regime, "subcategory": "" if regimes[-1] else _own_name(line)}, cells, line
        )


def _soils(sheet: Sheet, ledger: Ledger) -> None:
    values, emissions = sheet.column("value", "activity data"), sheet.column("N2O", "emissions")
    kg = _THOUSAND if any(re.match("t N", head) for head in sheet.heads[values]) else 1
    for line in sheet.lines():
        name = _named(line, _INPUTS)
        pathway = _named(line, {key: printed[0] for key, printed in _PATHWAYS.items()})
        if not (line.code and (name or pathway or line.says("other$"))):
            continue
        activity, gas = line.cell(values, 1 if name == "organic-soils" else kg), line.cell(emissions)
        result = {
            "category": "3.C.5" if pathway else "3.C.4",
            "gas": "N2O",
            "input": name,
            "pathway": pathway,
        }
        if name in ("grazing", "organic-soils") or not (name or pathway):
            # Their worksheets need the kind of animal or the climate, which the table does not give.
            result["subcategory"] = "" if name else line.name
            ledger.direct(result, gas, line, activity, "ha" if name == "organic-soils" else "kg N")
        elif activity is not None or gas is not None:
            worksheet = f"3C5-{pathway}" if pathway else "3C4-inputs"
            nitrogen, column = _PATHWAYS[pathway][1:] if pathway else ("F", "EF")
            factor = implied(gas, activity, KG_PER_KT / N2O_PER_N)
            cells = {
                nitrogen: amount(activity, gas),
                column: ledger.estimate(worksheet, column, factor, result, gas, line),
            }
            ledger.add(worksheet, {"input": name, "land": "cropland"}, cells, line)


def _savanna(sheet: Sheet, ledger: Ledger) -> None:
    areas = sheet.column("area of savanna")
    emissions = {gas: sheet.column(gas, "emissions") for gas in ("CH4", "N2O")}
    lines = list(filled(sheet.lines(), areas, *emissions.values()))
    for line in lines:
        line.code = (
            "3.C.1.a" if line.says(r"forest land \(") else "3.C.1.c" if line.says(r"grassland \(") else ""
        )
    for line in leaves(nested(lines), lambda line: map(line.cell, emissions.values())):
        keys = {"category": line.lineage()[0].code or "3.C.1.c", "fire": "savanna"}
        keys["subcategory"] = "" if line.code else _own_name(line)
        for gas, column in emissions.items():
            ledger.direct({**keys, "gas": gas}, line.cell(column), line, line.cell(areas, _THOUSAND))


def _residues(sheet: Sheet, ledger: Ledger) -> None:
    burned = sheet.column("total biomass burned")
    emissions = {gas: sheet.column(gas, "emissions") for gas in ("CH4", "N2O")}
    for line in _deepest(sheet, burned, *emissions.values()):
        crops = [_named(above, _CROPS) for above in line.lineage()]
        keys = {"fire": "residues", "subcategory": "" if crops[-1] else _own_name(line)}
        mass = line.cell(burned, _THOUSAND)
        inputs = {
            "A": amount(
                line.cell(sheet.find("area burned"), _THOUSAND), mass if isinstance(mass, str) else "NA"
            ),
            "M_B": line.cell(sheet.find("biomass available")),
            "C_f": line.cell(sheet.find("combustion factor")),
        }
        cells: dict[str, Cell] = {**inputs, "G_CO": "IE", "G_NOx": "IE", "included_in": "3.C.1.b"}
        area, fuel, share = inputs.values()
        follows = is_number(area) and is_number(fuel) and is_number(share) and 0 <= share <= 1
        if not (follows and is_number(mass) and not beyond(mass, [area * fuel * share])):  # type: ignore[operator]
            cells["M_burned"] = amount(mass, line.cell(emissions["CH4"]))
        for gas, column in emissions.items():
            result = {"category": "3.C.1.b", "gas": gas, **keys}
            factor = implied(line.cell(column), mass, KG_PER_KT)
            cells[f"G_{gas}"] = ledger.estimate(
                "3C1b-burning", f"G_{gas}", factor, result, line.cell(column), line
            )
        ledger.add(
            "3C1b-burning", {**keys, "crop": next(filter(None, reversed(crops)), "other")}, cells, line
        )


def _carbon(sheet: Sheet, ledger: Ledger) -> None:
    amounts, emissions = sheet.column("amount applied"), sheet.column("CO2$", "emissions")
    rows: dict[str, tuple[dict[str, Cell], Line]] = {}
    for line in sheet.lines():
        if line.says("other carbon"):
            keys = {"category": "3.C.8", "gas": "CO2", "input": "carbon-fertiliser"}
            ledger.direct(keys, line.cell(emissions), line, line.cell(amounts), "t")
            break
        if name := next((name for name in _CARBONATES if line.says(name)), ""):
            worksheet, mass, column, category = _CARBONATES[name]
            tonnes, gas = line.cell(amounts), line.cell(emissions)
            cells, _first = rows.setdefault(worksheet, ({}, line))
            if mass not in cells:
                factor = implied(gas, tonnes, _THOUSAND / CO2_PER_C)
                cells[mass] = amount(tonnes, gas)
                cells[column] = ledger.estimate(
                    worksheet, column, factor, {"category": category, "gas": "CO2"}, gas, line
                )
    for worksheet, (cells, line) in rows.items():
        unlisted = {mass: "NA" for own, mass, *_rest in _CARBONATES.values() if own == worksheet}
        ledger.add(worksheet, {"land": "cropland"}, {**unlisted, **cells}, line)
