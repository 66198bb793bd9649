"""The worksheet rows made from one workbook, and what they add up to under each published code."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from exchange.published.sheets import Cell, Line
from reporting.tables.routing import Case, route
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import lineage
from worksheets.faults import CellError
from worksheets.i18n import gettext as _
from worksheets.lines import parse_cell

CO2_PER_C = 44 / 12
N2O_PER_N = 44 / 28
KG_PER_KT = 1e6
#: Sums of published figures agree to about 1e-15 of their largest term, unless a part is really missing.
_NOISE = 1e-9

Keys = Mapping[str, str]


class Remark(NamedTuple):
    """Remarks on the same subject are told once for all years, in the words of the latest."""

    subject: tuple[str, ...]
    message: str
    line: Line


def is_number(cell: Cell) -> TypeGuard[float]:
    return isinstance(cell, float)


def numbers(cells: Iterable[Cell]) -> list[float]:
    return [cell for cell in cells if is_number(cell)]


def beyond(whole: float, parts: Iterable[Cell]) -> float:
    """What `whole` has beyond the sum of its parts; 0 if that is only noise."""
    terms = numbers(parts)
    rest = whole - sum(terms)
    return rest if abs(rest) > _NOISE * max(1e-3, abs(whole), *map(abs, terms)) else 0.0


def fits(worksheet: str, column: str, cell: Cell) -> bool:
    try:
        parse_cell(WORKSHEETS[worksheet].fields[column], cell)
    except CellError:
        return False
    return True


def implied(emission: Cell, activity: Cell, scale: float) -> Cell:
    """The factor that gives `emission` from `activity`, or the emission's keys. None if there is none."""
    if not is_number(emission):
        return emission
    if is_number(activity) and activity > 0:
        return emission * scale / activity
    return 0.0 if emission == 0 and activity == 0 else None


@dataclass
class Ledger:
    #: By worksheet, and by the keys of the row.
    rows: dict[str, dict[tuple[tuple[str, str], ...], dict[str, Cell]]] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    #: By CRT code and gas, in kt: everything at or below that code.
    counted: dict[tuple[str, str], list[Cell]] = field(default_factory=lambda: defaultdict(list))

    def remark(self, line: Line, message: str, *subject: str) -> None:
        self.remarks.append(Remark((line.sheet.grid.sheet, line.code, line.name, *subject), message, line))

    def count(self, code: str, gas: str, emission: Cell) -> None:
        if emission is not None:
            for ancestor in lineage(code) + ("",) * (not code.startswith("memo-")):
                self.counted[ancestor, gas].append(emission)

    def unused(self, worksheet: str, keys: Keys) -> dict[str, str]:
        """The keys, with a number after the subcategory if a table repeats a name."""
        free, copy = dict(keys), 1
        while _identity(free) in self.rows.get(worksheet, {}):
            copy += 1
            free["subcategory"] = f"{keys.get('subcategory', '')} [{copy}]".strip()
        return free

    def add(self, worksheet: str, keys: Keys, cells: Mapping[str, Cell], line: Line) -> None:
        """A figure that its column refuses is left out with a remark, so check first those that count."""
        kept: dict[str, Cell] = {name: cell for name, cell in cells.items() if cell is not None}
        for name in [name for name, cell in kept.items() if not fits(worksheet, name, cell)]:
            said = _("%(name)s: %(value)s is no possible value of %(column)s, and was left out.")
            self.remark(line, said % {"name": line.name, "value": kept.pop(name), "column": name}, name)
        self.rows.setdefault(worksheet, {})[_identity(self.unused(worksheet, keys))] = kept

    def direct(
        self, keys: Keys, value: Cell, line: Line, activity: Cell = None, unit: str = "ha", code: str = ""
    ) -> None:
        """A result as it stands. It counts under `code`, or else where the CRT would report it."""
        if value is None:
            return
        cells = {"value": value, "activity": activity, "activity_unit": None if activity is None else unit}
        self.add("direct", keys, cells, line)
        if is_number(value) and keys.get("unit") == "Gg C":
            value *= -CO2_PER_C
        self.count(code or _code(keys), keys["gas"], value)

    def estimate(
        self, worksheet: str, column: str, factor: Cell, result: Keys, emission: Cell, line: Line
    ) -> Cell:
        """The cell for an implied factor. Where none can give the emission, that is entered directly."""
        if emission is None:
            return "NA"
        if factor is None or not fits(worksheet, column, factor):
            self.direct(result, emission, line)
            return "IE"
        self.count(_code(result), result["gas"], emission)
        return factor


def _identity(keys: Keys) -> tuple[tuple[str, str], ...]:
    return tuple(sorted((name, key) for name, key in keys.items() if key))


def _code(keys: Keys) -> str:
    names = ("category", "gas", "land", "from", "input", "fire", "pathway")
    return route("crt", Case(*(keys.get(name, "") for name in names))).code


def amount(activity: Cell, emission: Cell) -> Cell:
    """The cell for activity data, which a worksheet needs even where the table leaves them empty."""
    if isinstance(activity, str) or (is_number(activity) and activity >= 0):
        return activity
    return emission if isinstance(emission, str) else "IE"
