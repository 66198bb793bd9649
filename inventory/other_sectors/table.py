"""One year of `direct` as a grid of categories and gases. A cell is the value of one undivided row."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from django.utils.translation import gettext_lazy as _

from inventory.grid.alignment import line_up_shown
from inventory.grid.cells import Figures, Shown, result_text
from inventory.grid.rows import held
from worksheets.categories import CATEGORIES, children, is_memo, lineage, within
from worksheets.dataset import Row
from worksheets.facts import Facts
from worksheets.gases import CO2E, FLUORINATED, HFCS, MAIN_GASES, MIXTURES, PFCS, PRECURSORS, potentials
from worksheets.lines import parse_keys
from worksheets.methods.direct import DIRECT
from worksheets.values import Value

MASS, EQUIVALENTS = "Gg", "Gg CO2e"
_OUTSIDE_AFOLU: Final = [code for code in CATEGORIES if not within(code, "3")]
_SUMMARY: Final = [code for code in _OUTSIDE_AFOLU if not (within(code, "2") and code.count(".") > 1)]
_INDUSTRY: Final = [
    code for code in _OUTSIDE_AFOLU if code[:3] in ("2", "2.B", "2.C", "2.E", "2.F", "2.G", "2.H")
]
#: The memo items of a single gas.
_ONLY: Final = {
    **dict.fromkeys(("memo-biomass", "memo-captured", "memo-stored", "memo-indirect-co2"), "CO2"),
    "memo-indirect-n2o": "N2O",
}


class Sheet(NamedTuple):
    title: object
    categories: Sequence[str]
    gases: Sequence[str]


SHEETS: Final = {
    "main": Sheet(_("Greenhouse gases"), _SUMMARY, (*MAIN_GASES, *FLUORINATED)),
    "fgases": Sheet(_("F-gases by use"), _INDUSTRY, FLUORINATED),
    "hfcs": Sheet(_("HFC species"), _INDUSTRY, HFCS),
    "pfcs": Sheet(_("PFC species"), _INDUSTRY, PFCS),
    "precursors": Sheet(_("Precursors"), [code for code in _SUMMARY if code not in _ONLY], PRECURSORS),
}


@dataclass
class GridCell:
    uid: str
    label: str
    shown: Shown
    #: As JSON, the keys of the row that an entry would make. Empty if the row exists.
    new_keys: str = ""
    locked: bool = False


@dataclass
class GridLine:
    code: str
    name: str
    level: int
    cells: list[GridCell]
    total: str

    def __post_init__(self) -> None:
        self.shown_total = Shown("derived", self.total)


def has_two_units(gas: str) -> bool:
    return gas != "CO2" and gas not in MIXTURES and gas not in PRECURSORS


def usual_unit(rows: Sequence[Row]) -> str:
    """The unit in which most single gases outside AFOLU have been entered."""
    units = [
        r.keys["unit"] for r in rows if has_two_units(r.keys["gas"]) and not within(r.keys["category"], "3")
    ]
    return EQUIVALENTS if units.count(EQUIVALENTS) > units.count(MASS) else MASS


class SectorTable:
    def __init__(self, rows: Sequence[Row], figures: Figures, sheet: Sheet, year: int, unit: str) -> None:
        self.figures, self.sheet, self.year, self.unit = figures, sheet, year, unit
        self.uids = {row.uid for row in rows}
        self.rows = {frozenset(row.keys.items()): row for row in rows}
        #: By category and gas, the rows in or below it that have an entry in this year.
        self.filled: dict[tuple[str, str], list[Row]] = {}
        for row in (row for row in rows if self._entry(row) is not None):
            for code in lineage(row.keys["category"]):
                self.filled.setdefault((code, row.keys["gas"]), []).append(row)
        facts = figures.result.facts if figures.result else Facts.concat((), [])
        self.facts = facts.select(np.isin(facts.dim("category"), _OUTSIDE_AFOLU))

    def _entry(self, row: Row) -> object:
        return held(row, "value", str(self.year))

    def unit_of(self, gas: str) -> str:
        return self.unit if has_two_units(gas) else EQUIVALENTS if gas in MIXTURES else MASS

    def heads(self) -> list[tuple[str, str]]:
        return [(MIXTURES.get(gas, gas), self.unit_of(gas)) for gas in self.sheet.gases]

    def lines(self) -> Iterator[GridLine]:
        lines = list(self._lines())
        for column in zip(*(line.cells for line in lines), strict=True):
            line_up_shown([cell.shown for cell in column])
        line_up_shown([line.shown_total for line in lines])
        yield from lines

    def _lines(self) -> Iterator[GridLine]:
        for code in self.sheet.categories:
            cells = [self._cell(code, gas) for gas in self.sheet.gases]
            total = result_text(self._sum(code, CO2E))
            yield GridLine("" if is_memo(code) else code, CATEGORIES[code], code.count("."), cells, total)

    def _sum(self, code: str, gas: str) -> Value:
        known = self.year in self.facts.years and len(self.facts)
        return self.facts.total(code, gas, self.year, self.figures.settings.gwp) if known else Value()

    def _cell(self, code: str, gas: str) -> GridCell:
        """Where other rows already cover a cell, it shows their sum, so that nothing is entered twice."""
        given = {"category": code, "gas": gas, "unit": self.unit_of(gas)}
        row = self.rows.get(frozenset(parse_keys(DIRECT, given).items()))
        label = f"{gas}, {CATEGORIES[code] if is_memo(code) else f'{code} {CATEGORIES[code]}'}, {self.year}"
        cell = GridCell(row.uid if row else self._free_uid(given), label, Shown("empty"))
        cell.new_keys = "" if row else json.dumps(given)
        if row and self._entry(row) is not None:
            cell.shown = self.figures.shown(row, DIRECT.find("value"), str(self.year))
        elif (code, gas) in self.filled:
            total = self._in_unit(self._sum(code, gas), gas)
            cell.shown, cell.locked = Shown("derived", result_text(total), str(total)), True
        elif not _can_have(code, gas):
            cell.shown, cell.locked = Shown("lacking"), True
        return cell

    def _in_unit(self, mass: Value, gas: str) -> Value:
        if not has_two_units(gas) or self.unit == MASS:
            return mass
        settings = self.figures.settings
        potential = potentials(settings.direct_gwp or settings.gwp).get(gas)
        return Value(mass.amount * potential, mass.flags) if potential else Value.of("incomplete")

    def _free_uid(self, keys: dict[str, str]) -> str:
        """The same for everyone, so that two people who fill one cell meet in one row."""
        uid = json.dumps(keys)
        while (uid := hashlib.sha256(uid.encode()).hexdigest()[:32]) in self.uids:
            pass
        return uid

    def overlaps(self) -> list[str]:
        """The categories and gases with a number of their own beside others that add to it."""
        found = []
        for (code, gas), rows in self.filled.items():
            numbered = [row.keys for row in rows if isinstance(self._entry(row), float)]
            own = [keys["unit"] for keys in numbered if keys["category"] == code]
            twice = len(set(own)) > 1 or (own and len(own) < len(numbered) and children(code))
            if twice and not within(code, "3"):
                found.append(f"{code} {gas}")
        return found


def _can_have(code: str, gas: str) -> bool:
    if code in _ONLY:
        return gas == _ONLY[code]
    return gas in (*MAIN_GASES, *PRECURSORS) or code in _INDUSTRY or code in ("5", "5.B")
