"""Tables 4.1 and 4.A to 4.F: the land matrix, and areas and stock changes by subdivision and pool."""

import re
from collections.abc import Mapping

from exchange.published.sheets import Cell, Line, Sheet, filled, nested
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import CO2_PER_C, Ledger, beyond, is_number, numbers
from worksheets.categories import LAND_CLASSES, LAND_CODES, land_category
from worksheets.faults import CellError
from worksheets.i18n import gettext as _
from worksheets.methods.keys import WETLAND_NUMERALS
from worksheets.methods.land_matrix import FROM

HA_PER_KHA = 1000
CLASS_OF_LETTER = dict(zip("ABCDEF", LAND_CLASSES, strict=True))
CLASS_NAMES = {
    "FL": "forest ?lands?",
    "CL": "croplands?",
    "GL": "grasslands?",
    "WL": "wetlands?",
    "SL": "settlements?",
    "OL": "other lands?",
}
_WETLANDS = {"peat": "peat", "flooded": "flooded", "other": "other wetlands"}
_CHANGES = "(changes in carbon stock|carbon stock changes)"
_POOLS = {
    "biomass-gains": "gains",
    "biomass-losses": "losses",
    "dead-wood": ".*dead wood",
    "litter": ".*litter",
    "dom": ".*dead organic",
    "mineral": "mineral soils",
    "organic": "organic soils",
}
_AREAS = {"area": "total area", "area mineral": "area of mineral", "area organic": "area of organic"}


def read_land(workbook: Workbook, ledger: Ledger) -> None:
    for sheet in workbook.sheets("4.1"):
        _matrix(sheet, ledger)
    for letter, land in CLASS_OF_LETTER.items():
        for sheet in workbook.sheets(f"4.{letter}"):
            _Stocks(sheet, letter, land, ledger).read()


def origin_of(line: Line) -> str:
    """The class that a line such as "Cropland converted to forest land" names first."""
    return next((land for land, name in CLASS_NAMES.items() if line.says(f"{name} converted")), "")


def _matrix_class(name: str) -> str:
    try:
        return FROM.parse(re.sub(r"(?i) \(unmanaged\)", ", unmanaged", name)) or ""
    except CellError:
        return ""


def _matrix(sheet: Sheet, ledger: Ledger) -> None:
    columns = {land: at for at, head in enumerate(sheet.heads) if (land := _matrix_class(head[0]))}
    if not columns:
        raise sheet.lacks("Cropland")
    for line in sheet.lines():
        if not (origin := _matrix_class(line.name)):
            if not line.says("final area|net change"):
                said = _("%(name)s is no land class that is known, and was left out.")
                ledger.remark(line, said % {"name": line.name})
            continue
        areas = {land: line.cell(column, HA_PER_KHA) for land, column in columns.items()}
        for land, area in areas.items():
            if area is not None:
                ledger.add("land-matrix", {"from": origin, "to": land}, {"area": area}, line)
        initial = line.cell(sheet.find("initial area"), HA_PER_KHA)
        if is_number(initial) and (rest := beyond(initial, areas.values())):
            said = _(
                "%(name)s: the initial area less the cells of its line is %(rest).6g ha. The cells are used."
            )
            ledger.remark(line, said % {"name": line.name, "rest": rest})


class _Stocks:
    def __init__(self, sheet: Sheet, letter: str, land: str, ledger: Ledger) -> None:
        self.sheet, self.top, self.land, self.ledger = sheet, f"4.{letter}", land, ledger
        pools = {pool: sheet.find(head, _CHANGES) for pool, head in _POOLS.items()}
        self.pools = {pool: column for pool, column in pools.items() if column is not None}
        self.net_biomass = sheet.find("net change", _CHANGES)
        self.net = sheet.column("net CO2")
        self.areas = {name: sheet.find(head) for name, head in _AREAS.items()}

    def read(self) -> None:
        lines = list(filled(self.sheet.lines(), self.net, self.areas["area"], *self.pools.values()))
        for line in lines:
            if line.code and not line.code.startswith(self.top):  # the CRF prints "A.", "2." and "2.1"
                line.code = f"{self.top}.{line.code}" if line.code[0].isdigit() else self.top
        for line in nested(lines):
            if line.parent is None:
                self._add(line)

    def _figures(self, line: Line) -> dict[str, Cell]:
        figures = {pool: line.cell(column) for pool, column in self.pools.items()}
        net = line.cell(self.net_biomass)
        if is_number(net) and not numbers(figures.get(part) for part in ("biomass-gains", "biomass-losses")):
            figures["biomass"] = net
        figures[""] = line.cell(self.net)
        return figures | {name: line.cell(column, HA_PER_KHA) for name, column in self.areas.items()}

    def _add(self, line: Line) -> list[Mapping[str, Cell]]:
        """Adds a line's subdivisions, and what it has beyond them. Gives everything that was added."""
        below = [figures for child in line.children for figures in self._add(child)]
        own = self._figures(line)
        if below:
            rests = {
                name: beyond(cell, (figures.get(name) for figures in below))
                for name, cell in own.items()
                if is_number(cell) and name != "biomass"
            }
            own = {name: rest for name, rest in rests.items() if rest}
            self._remark(line, own)
            own = {name: rest for name, rest in own.items() if name not in _AREAS or rests[name] > 0}
            if "area" not in own:
                own = {name: rest for name, rest in own.items() if name not in _AREAS}
            if not own:
                return below
        self._rows(line, own)
        return [*below, own]

    def _remark(self, line: Line, rests: Mapping[str, Cell]) -> None:
        if is_number(rest := rests.get("area")):
            said = _("%(name)s: its area less that of its subdivisions is %(rest).6g ha.")
            ending = _("That is kept as its unallocated part.") if rest > 0 else _("Theirs is used.")
            self.ledger.remark(line, f"{said % {'name': line.name, 'rest': rest}} {ending}", "area")
        if any(name not in _AREAS for name in rests):
            said = _(
                "%(name)s: its stock changes are not the sum of its subdivisions'. "
                "The difference is kept as its unallocated part."
            )
            self.ledger.remark(line, said % {"name": line.name}, "stocks")

    def _keys(self, line: Line) -> dict[str, str]:
        """Lines are placed by the form's own. Deeper ones, and those without a code, name a subdivision."""
        category, origin, names = LAND_CODES[self.land], "", []
        for above in line.lineage():
            depth = above.code.count(".") - 1
            kind = next(
                (k for k, name in _WETLANDS.items() if above.says(f"(lands? converted \\w+ )?{name}")), ""
            )
            if depth == 1:
                origin = "" if above.code.endswith("1") else "unknown"
                category = land_category(self.land, origin)
            elif depth == 2 and self.land == "WL" and kind and category.count(".") == 3:
                category += f".{WETLAND_NUMERALS[kind]}"
            elif depth > 1 and origin == "unknown" and origin_of(above) not in ("", self.land):
                origin = origin_of(above)
                category = max(category, land_category(self.land, origin), key=len)
            elif depth != 0 and not above.says("total$|NA$"):
                names.append(above.name)
        return {"category": category, "gas": "CO2", "from": origin, "subcategory": "".join(names[-1:])}

    def _rows(self, line: Line, figures: Mapping[str, Cell]) -> None:
        keys, area = self._keys(line), figures.get("area")
        changes = {
            pool: cell for pool, cell in figures.items() if pool and pool not in _AREAS and cell is not None
        }
        for pool, change in changes.items():
            own_area = figures.get(f"area {pool}") if pool in ("mineral", "organic") else area
            self.ledger.direct({**keys, "unit": "Gg C", "pool": pool}, change, line, own_area)
        net, from_pools = figures.get(""), [-CO2_PER_C * change for change in numbers(changes.values())]
        rest = beyond(net, from_pools) if is_number(net) else 0.0
        if rest and from_pools:
            said = _(
                "%(name)s: its net CO2 less that of its pools is %(rest).6g kt. That is kept in no pool."
            )
            self.ledger.remark(line, said % {"name": line.name, "rest": rest}, "net")
        nets = [above.cell(self.net) for above in reversed(line.lineage())]
        key = next((cell for cell in nets if isinstance(cell, str)), "NA")
        # Rows with that key carry the areas of land whose pools the form shades or the country leaves empty.
        if "organic" not in changes and is_number(organic := figures.get("area organic")):
            self.ledger.direct({**keys, "unit": "Gg C", "pool": "organic"}, key, line, organic)
        if rest:
            self.ledger.direct(keys, rest, line, area)
        elif changes.keys() <= {"mineral", "organic"} and (is_number(area) or not changes):
            self.ledger.direct(keys, key, line, area)
