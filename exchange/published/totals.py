"""Tables 3 and 4, and the two summaries: each category gets what its total has beyond the rows below it."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from exchange.published.land import CLASS_OF_LETTER
from exchange.published.sheets import Cell, Line, Sheet
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import Ledger, beyond, is_number, numbers
from worksheets import gases
from worksheets.categories import CATEGORIES, LAND_CODES
from worksheets.i18n import gettext as _

_NATIONAL = ""
_SECTORS = {"1": "energy$", "2": "industrial proc", "3": ".*agriculture$", "4": "land use|total LULUCF"}
_SECTORS |= {"5": "waste$", "6": "other"}
_MEMO = {
    "memo-aviation": "aviation",
    "memo-marine": "navigation",
    "memo-multilateral": "multilateral",
    "memo-biomass": "CO2 emissions from biomass",
    "memo-captured": "CO2 captured",
    "memo-stored": "long-term storage",
    "memo-indirect-n2o": "indirect N2O",
    "memo-indirect-co2": "indirect CO2",
}
_PRECURSORS = {"NOx": "NOx$", "CO": "CO$", "NMVOC": "NMVOC$", "SOx": "SO[x2]$"}
_MAIN = {"CO2": "(net )?CO2( emissions.*)?$", "CH4": "CH4$", "N2O": "N2O$"}
_FLUORINATED = {
    "HFCs": "HFCs$",
    "PFCs": "PFCs$",
    "HFC-PFC-mix": "unspecified mix",
    "SF6": "SF6$",
    "NF3": "NF3$",
}
_CATTLE = {"dairy cattle$": "a", "non-dairy cattle$": "b"}
_HERDS = {"": "", ".1": ".a", ".1.a": ".a.i", ".1.b": ".a.ii", ".2": ".c", ".3": ".h", ".4": ".j"}
#: The IPCC category of each CRT code that has one of its own.
_CATEGORIES = {
    **{code: code for code in CATEGORIES if code[0] in "12m"},
    **{
        f"3.{printed}{end}": f"3.A.{ours}{to}" for printed, ours in ("A1", "B2") for end, to in _HERDS.items()
    },
    "3": "3",
    "3.B.5": "3.C.6",
    "3.C": "3.C.7",
    "3.D": "3.C.4",
    "3.D.1": "3.C.4",
    "3.D.2": "3.C.5",
    "3.E": "3.C.1",
    "3.F": "3.C.1.b",
    "3.G": "3.C.2",
    "3.H": "3.C.3",
    "3.I": "3.C.8",
    "3.J": "3.C.8",
    **{
        f"4.{letter}{end}": f"{LAND_CODES[land]}{to}"
        for letter, land in CLASS_OF_LETTER.items()
        for end, to in (("", ""), (".1", ".a"), (".2", ".b"))
    },
    "4": "3.B",
    "4.G": "3.D.1",
    "4.H": "3.D.2",
    "5": "4",
    "6": "5",
    **{f"5.{letter}": f"4.{letter}" for letter in "ABCDE"},
}
_FURTHER_KEYS = {
    "3.E": {"fire": "savanna"},
    "3.F": {"fire": "residues"},
    "3.I": {"input": "carbon-fertiliser"},
}
_SPECIFIED = ("3.J", "4.H")


class Total(NamedTuple):
    code: str
    gas: str
    cell: Cell
    line: Line
    #: For a line that a country added under "Other".
    subcategory: str = ""


def _coded(sheet: Sheet, sector: str) -> Iterator[tuple[str, Line, str]]:
    """The lines with their CRT code. The CRF prints only the last part of it."""
    last, memo = sector, False
    for line in sheet.lines():
        if memo := memo or line.says("memo item"):
            yield from ((code, line, "") for code, name in _MEMO.items() if line.says(name))
        elif line.says(r"total (national|\(net)"):
            yield _NATIONAL, line, ""
        elif sector and last in _SPECIFIED:  # the country's own names, which may look like codes
            if not line.says("NA$"):
                yield last, line, f"{line.code} {line.name}".strip()
        elif line.code and not line.says("livestock$"):
            if "." in line.code or (line.code in _SECTORS and line.says(_SECTORS[line.code])):
                last = line.code
            else:
                last = ".".join([*last.split(".")[: 2 if line.code.isdigit() else 1], line.code])
            cattle = re.match(r"3\.[AB]\.1\.", last)
            if not cattle or any(map(line.says, _CATTLE)):
                yield last, line, ""
        elif re.fullmatch(r"3\.[AB]\.1", last):
            yield from ((f"{last}.{end}", line, "") for name, end in _CATTLE.items() if line.says(name))


def _totals(sheets: Iterable[Sheet], heads: Mapping[str, str], sector: str = "") -> Iterator[Total]:
    for sheet in sheets:
        columns = {gas: sheet.find(head) for gas, head in heads.items()}
        for gas in gases.MAIN_GASES:
            if gas in heads and columns[gas] is None:
                raise sheet.lacks(gas)
        for code, line, name in _coded(sheet, sector):
            if code in _CATEGORIES or code == _NATIONAL:
                cells = {gas: line.cell(column) for gas, column in columns.items()}
                yield from (
                    Total(code, gas, cell, line, name) for gas, cell in cells.items() if cell is not None
                )


def _sectoral(workbook: Workbook) -> list[Total]:
    return [t for sector in "34" for t in _totals(workbook.sheets(sector), _MAIN | _PRECURSORS, sector)]


def _in_co2e(workbook: Workbook) -> list[Total]:
    return list(_totals(workbook.sheets("summary2"), _MAIN | _FLUORINATED))


def detected_gwp(workbook: Workbook) -> str:
    """The set that turns the masses of Tables 3 and 4 into Summary 2, or nothing."""
    masses = {(t.code, t.gas): t.cell for t in _sectoral(workbook) if t.code in ("3", "4")}
    ratios = [
        (total.gas, total.cell / mass)
        for total in _in_co2e(workbook)
        if total.gas != "CO2" and is_number(total.cell) and is_number(mass := masses.get(total[:2])) and mass
    ]

    def agreeing(gwp: str) -> int:
        return sum(math.isclose(ratio, gases.potentials(gwp)[gas], rel_tol=2e-3) for gas, ratio in ratios)

    best = max(gases.GWP_SETS, key=agreeing)
    return best if 2 * agreeing(best) > len(ratios) else ""


def read_totals(workbook: Workbook, gwp: str, ledger: Ledger) -> None:
    potentials = gases.potentials(gwp)
    summary = [
        total._replace(cell=total.cell / potentials[total.gas]) if is_number(total.cell) else total
        for total in _in_co2e(workbook)
        if total.gas in potentials
    ]
    totals = [*_sectoral(workbook), *_totals(workbook.sheets("summary1"), _PRECURSORS), *summary]
    for total in sorted(totals, key=lambda t: (not t.subcategory, -len(t.code.split(".")), not t.code)):
        _settle(total, ledger)


def _settle(total: Total, ledger: Ledger) -> None:
    code, gas, cell, line, name = total
    below = [] if name else ledger.counted[code, gas]
    unit = "kt CO2e" if gas in gases.MIXTURES else "kt"
    words = {"name": f"{code} {line.name}".strip(), "gas": gas, "unit": unit, "sum": sum(numbers(below))}
    if is_number(cell) and below and not (numbers(below) or cell):
        return
    if is_number(cell) and numbers(below):
        if not (cell := beyond(cell, below)):
            return
        said = _("%(name)s: its %(gas)s less that of the rows below it is %(rest).6g %(unit)s.")
        ending = _("That is kept as its unallocated part.") if code else _("The total will differ by that.")
        ledger.remark(line, f"{said % {**words, 'rest': cell}} {ending}", gas)
    elif isinstance(cell, str) and any(numbers(below)):
        said = _(
            "%(name)s: its %(gas)s is %(key)s, but the rows below it have %(sum).6g %(unit)s, which is kept."
        )
        ledger.remark(line, said % {**words, "key": cell}, gas)
        return
    elif isinstance(cell, str) and below:
        lacking = set(cell.split(",")).difference(*(str(keys).split(",") for keys in below))
        if numbers(below) or not lacking:
            return
        cell = ",".join(sorted(lacking))
    if code == _NATIONAL:
        if is_number(cell) and cell and not numbers(below):
            said = _("%(name)s: its %(gas)s is in no sector, and was left out.")
            ledger.remark(line, said % words, gas)
        return
    keys = {"category": _CATEGORIES[code], "gas": gas, "subcategory": name, **_FURTHER_KEYS.get(code, {})}
    ledger.direct({**keys, "unit": "Gg CO2e" if gas in gases.MIXTURES else ""}, cell, line, code=code)
