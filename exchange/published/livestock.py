"""Tables 3.A, 3.B(a) and 3.B(b): animals, their methane, and the nitrogen in their manure."""

import re
from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import NamedTuple

from exchange.published.sheets import Cell, Line, Sheet, filled, leaves, nested
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import (
    KG_PER_KT,
    N2O_PER_N,
    Ledger,
    amount,
    beyond,
    fits,
    implied,
    is_number,
    numbers,
)
from worksheets.categories import SPECIES_CODES
from worksheets.herds import UNMANAGED
from worksheets.i18n import gettext as _

_HEAD_PER_THOUSAND = 1000
_GROUPS = {"1": "other-cattle", "2": "sheep", "3": "swine", "4": "other"}
#: The printed names, which need no subcategory.
_SPECIES = {
    "dairy-cows": "dairy (cattle|cows)$",
    "other-cattle": "non-dairy cattle$",
    "sheep": "sheep$",
    "swine": "swine$|pigs$",
    "buffalo": "buffalo(es)?$",
    "camels": "camels( and llamas)?$",
    "goats": "goats$",
    "horses": "horses$",
    "mules-asses": "mules and asses$",
    "poultry": "poultry$",
}
_CLASSES = {
    "mature dairy cattle$": ("dairy-cows", "mature-dairy"),
    "other mature cattle$": ("other-cattle", "mature-non-dairy"),
    "growing cattle$": ("other-cattle", "young"),
}
_INFORMATION = {
    "3.A": {"GE": "average gross energy", "Y_m": "average CH4 conversion"},
    "3.B(a)": {
        **{climate: f"{climate}$" for climate in ("cool", "temperate", "warm")},
        "BW": "typical animal mass",
        "VS": "VS daily",
        "B_o": "CH4 producing",
    },
}
_METHANE = {"3.A": ("EF_enteric", "3.A.1"), "3.B(a)": ("EF_manure", "3.A.2")}
_SYSTEMS = {
    "anaerobic-lagoon": "anaerobic lagoon",
    "liquid-slurry": "liquid system",
    "daily-spread": "daily spread",
    "solid-storage": "solid storage",
    "pit-storage": "pit storage",
    "dry-lot": "dry lot",
    "deep-bedding": "deep bedding",
    "pasture": "pasture",
    "composting": "composting",
    "digester": "digester",
    "burned-for-fuel": "burned for fuel",
    "other": "other$",
}
#: The columns of the N lost and of its N2O, and the worksheet's share and factor.
_LOSSES = {
    "deposition": ("total N volatili", "atmospheric deposition", "Frac_GasMS", "EF4"),
    "leaching": ("N lost through", "nitrogen leaching", "Frac_LeachMS", "EF5"),
}


class Animal(NamedTuple):
    species: str
    cattle_class: str = ""
    subcategory: str = ""

    def result(self, category: str, gas: str) -> dict[str, str]:
        code = f"{category}.{SPECIES_CODES[self.species]}"
        return {"category": code, "gas": gas, "subcategory": self.subcategory}


def read_livestock(workbook: Workbook, ledger: Ledger) -> None:
    herds = _methane(workbook, ledger)
    for sheet in workbook.sheets("3.B(b)"):
        _Nitrogen(sheet, ledger).read(herds)


def _animal(line: Line, group: str) -> Animal:
    if group == "other-cattle":
        if classed := next((found for name, found in _CLASSES.items() if line.says(name)), None):
            return Animal(*classed)
        if line.says(r"(?!.*(non.?dairy|heifer|calf|calves|young|replace|bull)).*\bdairy (cattle|cow)"):
            group = "dairy-cows"
    elif group == "other":
        named = (key for above in line.lineage() for key, name in _SPECIES.items() if above.says(name))
        group = next(named, group)
    return Animal(group, "", "" if group in _SPECIES and line.says(_SPECIES[group]) else line.name)


def _animals(sheet: Sheet, *columns: int) -> Iterator[tuple[Animal, Line]]:
    listed = takewhile(lambda line: not line.says("indirect N2O|total N handled"), sheet.lines())
    lines = list(filled(listed, *columns))
    for line in lines:
        line.code = re.sub(r"^3\.[AB]\.", "", line.code)
    seen: list[Animal] = []
    for line in leaves(nested(lines), lambda line: map(line.cell, columns)):
        if (group := _GROUPS.get(line.lineage()[0].code[:1])) is None:
            continue
        animal = _animal(line, group)
        if animal.cattle_class and {line.cell(column) for column in columns} <= {"NA", None}:
            continue  # the option that the country did not choose
        copies = seen.count(animal)
        seen.append(animal)
        yield animal._replace(subcategory=f"{line.name} [{copies + 1}]") if copies else animal, line


def _methane(workbook: Workbook, ledger: Ledger) -> dict[Animal, Cell]:
    """Gives the head count of each animal."""
    found: dict[Animal, dict[str, tuple[Line, Cell, Cell]]] = {}
    for table in _METHANE:
        for sheet in workbook.sheets(table):
            heads, emission = sheet.column("population"), sheet.column("CH4$", "emissions")
            for animal, line in _animals(sheet, heads, emission):
                entry = line, line.cell(heads, _HEAD_PER_THOUSAND), line.cell(emission)
                found.setdefault(animal, {})[table] = entry
    herds = {}
    for animal, tables in found.items():
        lines, counts, emissions = zip(*tables.values(), strict=True)
        herd = amount(max(numbers(counts), default=counts[0]), emissions[0])
        if is_number(herd) and beyond(herd, [min(numbers(counts))]):
            said = _("%(name)s: Tables 3.A and 3.B(a) give different populations. The larger one is used.")
            ledger.remark(lines[0], said % {"name": lines[0].name})
        cells: dict[str, Cell] = {"N": herd, "EF_enteric": "NA", "EF_manure": "NA"}
        for table, (line, _count, gas) in tables.items():
            column, category = _METHANE[table]
            factor, result = implied(gas, herd, KG_PER_KT), animal.result(category, "CH4")
            cells[column] = ledger.estimate("3A-ch4", column, factor, result, gas, line)
            for name, head in _INFORMATION[table].items():
                cells[name] = line.cell(line.sheet.find(head, "activity data"))
        ledger.add("3A-ch4", animal._asdict(), cells, lines[0])
        herds[animal] = herd
    return herds


class _Nitrogen:
    """The table gives N2O by animal and by system, but not by both, and indirect N2O for all together."""

    def __init__(self, sheet: Sheet, ledger: Ledger) -> None:
        self.sheet, self.ledger = sheet, ledger
        self.heads, self.direct = sheet.column("population"), sheet.column("direct", "emissions")
        columns = {system: sheet.find(head, "activity data") for system, head in _SYSTEMS.items()}
        self.systems = {system: column for system, column in columns.items() if column is not None}
        self.factors = next((line for line in sheet.lines() if line.says("IEF direct")), None)
        self.indirect = next((line for line in sheet.lines() if line.says("indirect N2O")), None)

    def read(self, herds: Mapping[Animal, Cell]) -> None:
        animals = list(_animals(self.sheet, self.heads, self.direct))
        losses = self._losses(sum(sum(self._managed(line).values()) for _animal, line in animals))
        for animal, line in animals:
            self._add(animal, line, herds.get(animal), losses)

    def _managed(self, line: Line) -> dict[str, float]:
        cells = {system: line.cell(at) for system, at in self.systems.items() if system not in UNMANAGED}
        return {system: cell for system, cell in cells.items() if is_number(cell) and cell > 0}

    def _losses(self, managed: float) -> dict[str, Cell]:
        """The national averages, for every managed system."""
        cells: dict[str, Cell] = {"Frac_LossMS": "NA", "Frac_GasMS": "IE", "Frac_LeachMS": "IE"}
        if (line := self.indirect) is None:
            return cells
        for pathway, (lost_head, gas_head, share_column, factor_column) in _LOSSES.items():
            lost = line.cell(self.sheet.find(lost_head))
            gas = line.cell(self.sheet.find(gas_head, "emissions"))
            share, factor = implied(lost, managed, 1), implied(gas, lost, KG_PER_KT / N2O_PER_N)
            result = {"category": "3.C.6", "gas": "N2O", "pathway": pathway}
            if managed and share is not None and fits("3A2-n2o", share_column, share):
                cells[share_column] = share
                if gas is not None:
                    cells[factor_column] = self.ledger.estimate(
                        "3A2-n2o", factor_column, factor, result, gas, line
                    )
                else:
                    cells[factor_column] = "IE"
            else:
                self.ledger.direct(result, gas, line)
        return cells

    def _factors(self, animal: Animal, line: Line) -> dict[str, Cell]:
        """Each system's national factor, scaled so that together they give this animal's N2O."""
        gas, managed = line.cell(self.direct), self._managed(line)
        usual = {
            system: self.factors.cell(self.systems[system]) if self.factors else None for system in managed
        }
        weights = {system: cell for system, cell in usual.items() if is_number(cell) and cell >= 0}
        if not any(weights.values()):
            weights = dict.fromkeys(managed, 1.0)
        scale = implied(
            gas, sum(managed[system] * weights[system] for system in weights), KG_PER_KT / N2O_PER_N
        )
        result = animal.result("3.A.2", "N2O")
        if not managed:
            self.ledger.direct(result, gas, line)
            return {}
        highest = scale * max(weights.values()) if is_number(scale) else scale
        cell = self.ledger.estimate("3A2-n2o", "EF3", highest, result, gas, line)
        if not (is_number(cell) and is_number(scale)):
            return dict.fromkeys(managed, cell)
        keys = {system: key if isinstance(key, str) else "NA" for system, key in usual.items()}
        return {**keys, **{system: weight * scale for system, weight in weights.items()}}

    def _add(self, animal: Animal, line: Line, herd: Cell, losses: Mapping[str, Cell]) -> None:
        heads = amount(line.cell(self.heads, _HEAD_PER_THOUSAND), "IE")
        rate = line.cell(self.sheet.find("nitrogen excretion rate"))
        excreted = {system: line.cell(column) for system, column in self.systems.items()}
        in_all = sum(nitrogen for nitrogen in numbers(excreted.values()) if nitrogen > 0)
        factors = self._factors(animal, line)
        shared = {
            "N": None if heads == herd else heads,
            "Nex": amount(rate, "NA"),
            "TAM": line.cell(self.sheet.find("typical animal mass")),
        }
        for system, nitrogen in excreted.items():
            if nitrogen is None:
                continue
            share = implied(amount(nitrogen, "NA"), in_all, 1)
            cells = {**shared, "MS": share}
            follows = is_number(heads) and is_number(rate) and not beyond(in_all, [heads * rate])
            if is_number(share) and not follows:
                cells["NE_MMS"] = nitrogen
            if system in factors:
                cells |= {"EF3": factors[system], **losses}
            elif is_number(share) and system not in UNMANAGED:
                cells["MS"] = "NO"
                cells.pop("NE_MMS", None)
            self.ledger.add("3A2-n2o", {"system": system, **animal._asdict()}, cells, line)
