"""Tables 4(I) to 4(V): nitrogen inputs, drainage, mineralisation and fires, by land category."""

import re
from collections.abc import Callable, Iterator, Mapping

from exchange.published.land import CLASS_NAMES, CLASS_OF_LETTER, HA_PER_KHA, origin_of
from exchange.published.sheets import Line, Sheet, leaves, nested
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import Ledger
from worksheets.categories import LAND_CODES, LAND_OF_CLASS, land_category
from worksheets.gases import MAIN_GASES

_KG_PER_TONNE = 1000
_INPUTS = {"inorganic N": "synthetic", "organic N": "other-organic"}
_FIRES = {"controlled burning": "controlled", "wildfires": "wildfire"}
_BURNED = {"FL": "3.C.1.a", "CL": "3.C.1.b", "GL": "3.C.1.c"}


def read_land_gases(workbook: Workbook, ledger: Ledger) -> None:
    # The CRF's own Table 4(IV) has indirect N2O without a land use. It stays the sector's unallocated part.
    fires = "4(IV)" if workbook.is_crt else "4(V)"
    for table, read in {"4(I)": _inputs, "4(II)": _drainage, "4(III)": _mineralised, fires: _fires}.items():
        for sheet in workbook.sheets(table):
            read(sheet, ledger)


def _by_label(names: Mapping[str, str]) -> Callable[[Line], str]:
    return lambda line: next((key for name, key in names.items() if line.says(name)), "")


def _places(
    sheet: Sheet, columns: list[int | None], detail: Callable[[Line], str]
) -> Iterator[tuple[Line, str, str, str]]:
    """The deepest lines, each with its class, "remaining", "converted" or nothing, and its `detail`."""
    lines, land, half = [], "", ""
    for line in sheet.lines():
        if heading := re.fullmatch(r"(?:4\.)?([A-H])", line.code):
            land, half, found = CLASS_OF_LETTER.get(heading[1], ""), "", ""
        elif not land:
            continue
        elif line.code and line.says(
            f"{CLASS_NAMES[land]} remaining|lands? converted to {CLASS_NAMES[land]}"
        ):
            half, found = "remaining" if line.says(".* remaining") else "converted", ""
        elif not (half and (found := detail(line))):
            continue
        line.code = ".".join(filter(None, (land, half, found)))
        lines += [line] * bool(land)
    for line in leaves(nested(lines), lambda line: map(line.cell, columns)):
        land, half, found, *_rest = *line.code.split("."), "", ""
        yield line, land, half, found


def _land_keys(land: str, half: str) -> dict[str, str]:
    return {"land": LAND_OF_CLASS[land], "from": "unknown" if half == "converted" else ""}


def _inputs(sheet: Sheet, ledger: Ledger) -> None:
    gases = "(N2O )?emissions"
    direct = sheet.column("direct emissions|N2O$", gases)
    indirect = {
        "deposition": (sheet.find("from atmospheric", gases), sheet.find("N volatili")),
        "leaching": (sheet.find("from N leaching", gases), sheet.find("N from fertili")),
    }
    amounts = sheet.column("nitrogen input|value", "activity data")
    kg = _KG_PER_TONNE if sheet.find("t N/") is not None else 1
    columns = [direct, *(column for column, _lost in indirect.values())]
    for line, land, half, name in _places(sheet, columns, _by_label(_INPUTS)):
        if land in ("CL", "GL"):  # a row of that kind would count as agriculture, so Table 4 gives it
            continue
        keys = {"gas": "N2O", "input": name or "synthetic", **_land_keys(land, half)}
        ledger.direct({"category": "3.C.4", **keys}, line.cell(direct), line, line.cell(amounts, kg), "kg N")
        for pathway, (column, lost) in indirect.items():
            result = {"category": "3.C.5", "pathway": pathway, **keys}
            ledger.direct(result, line.cell(column), line, line.cell(lost, kg), "kg N")


def _drainage(sheet: Sheet, ledger: Ledger) -> None:
    columns = {gas: sheet.column(f"{gas}$", "emissions") for gas in MAIN_GASES}
    for line, land, half, _detail in _places(sheet, list(columns.values()), _by_label({})):
        category = land_category(land, _land_keys(land, half)["from"]) if half else LAND_CODES[land]
        for gas, column in columns.items():
            ledger.direct({"category": category, "gas": gas, "input": "drainage"}, line.cell(column), line)


def _mineralised(sheet: Sheet, ledger: Ledger) -> None:
    gases = "(N2O )?emissions"
    direct, leached = sheet.column("direct emissions|N2O$", gases), sheet.find("indirect emissions", gases)
    for line, land, half, origin in _places(sheet, [direct, leached], origin_of):
        keys = {"gas": "N2O", "input": "mineralised", **_land_keys(land, half)}
        if origin not in ("", land) or land == "CL":  # that of remaining cropland is in Table 3.D
            keys["from"] = origin or "unknown"
        nitrogen = line.cell(sheet.find("N minerali"), _KG_PER_TONNE)
        area = line.cell(sheet.find("area$"), HA_PER_KHA)
        activity = (area, "ha") if nitrogen is None else (nitrogen, "kg N")
        ledger.direct({"category": "3.C.4", **keys}, line.cell(direct), line, *activity)
        ledger.direct({"category": "3.C.5", "pathway": "leaching", **keys}, line.cell(leached), line)


def _fires(sheet: Sheet, ledger: Ledger) -> None:
    columns = {gas: sheet.column(f"{gas}$", "emissions") for gas in MAIN_GASES}
    amounts, units = sheet.column("values", "activity data"), sheet.find("unit")
    for line, land, half, fire in _places(sheet, list(columns.values()), _by_label(_FIRES)):
        keys = {"category": _BURNED.get(land, "3.C.1.d"), "fire": fire, **_land_keys(land, half)}
        unit, scale = {"ha": ("ha", 1.0), "kg dm": ("t dm", 1 / _KG_PER_TONNE)}.get(
            line.text(units), ("", 1.0)
        )
        for gas, column in columns.items():
            activity = line.cell(amounts, scale) if unit else None
            ledger.direct({**keys, "gas": gas}, line.cell(column), line, activity, unit)
