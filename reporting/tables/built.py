"""A table with its figures for every year, as plain data. `sheet` gives one year of it to the renderers."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Final, NamedTuple

import numpy as np

from worksheets.columns import Cell
from worksheets.i18n import gettext as _
from worksheets.values import INCOMPLETE, UNACCOUNTED, Floats, Indices, Value, Values

#: Flags of a built cell, above those of its value.
SHADE: Final = 1 << 12
SECRET: Final = 1 << 13
TEXT: Final = 1 << 14
#: An implied factor whose emissions include some that have no activity data.
SKEWED: Final = 1 << 15
VALUE_FLAGS: Final = SHADE - 1

#: A line's and a column's position.
Place = tuple[int, int]


@dataclass(frozen=True)
class Head:
    key: str
    heads: list[str]
    unit: str
    marks: list[int]
    decimals: int


@dataclass(frozen=True)
class Stub:
    code: str
    label: str
    level: int
    style: str
    marks: list[int]
    optional: bool
    #: The number of the detail that it belongs to, counted from 1 in its grid; 0 for a line of the form.
    detail: int = 0


class Fold(NamedTuple):
    """Details that stand on other pages."""

    #: The position of the line that follows them.
    at: int
    level: int
    details: int
    page: int


class Paging(NamedTuple):
    page: int
    pages: int
    #: The details on the page, counted from 1 among those that were `found`.
    first: int
    last: int
    found: int
    details: int


@dataclass(eq=False)
class Grid:
    key: str
    title: str
    stub: str
    columns: list[Head]
    lines: list[Stub]
    #: Years x lines x columns.
    amounts: Floats
    flags: Any
    #: One text, or one for each year.
    texts: dict[Place, list[str]] = field(default_factory=dict)
    #: Where a text is kept: `worksheet`, `keys` and `column`.
    edits: dict[Place, dict[str, Any]] = field(default_factory=dict)
    #: Positions in the table's `facts`.
    facts: dict[Place, Indices] = field(default_factory=dict)
    rows: dict[Place, Sequence[Sequence[str]]] = field(default_factory=dict)
    #: Only in a page of a table, which is never stored.
    folds: list[Fold] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "title": self.title,
            "stub": self.stub,
            "columns": [asdict(column) for column in self.columns],
            "lines": [asdict(line) for line in self.lines],
            "shape": list(self.flags.shape),
            "amounts": self.amounts.ravel().tolist(),
            "flags": self.flags.ravel().tolist(),
            "texts": [[*place, texts] for place, texts in self.texts.items()],
            "edits": [[*place, edit] for place, edit in self.edits.items()],
            "facts": [[*place, np.unique(index).tolist()] for place, index in self.facts.items()],
            "rows": [[*place, [list(row) for row in rows]] for place, rows in self.rows.items()],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Grid":
        def placed(name: str) -> dict[Place, Any]:
            return {(line, column): held for line, column, held in data[name]}

        return cls(
            data["key"],
            data["title"],
            data["stub"],
            [Head(**column) for column in data["columns"]],
            [Stub(**line) for line in data["lines"]],
            np.array(data["amounts"], np.float64).reshape(data["shape"]),
            np.array(data["flags"], np.uint16).reshape(data["shape"]),
            placed("texts"),
            placed("edits"),
            {place: np.array(index, np.intp) for place, index in placed("facts").items()},
            placed("rows"),
        )


class SheetLine(NamedTuple):
    #: Its position in the grid.
    at: int
    stub: Stub
    cells: list[Cell]
    flags: list[int]


class SheetPart(NamedTuple):
    grid: Grid
    lines: list[SheetLine]


@dataclass(eq=False)
class Sheet:
    """One year of a table; `year` is None for a table over all years."""

    table: "Built"
    year: int | None
    parts: list[SheetPart]
    notes: list[str]
    documentation: str
    incomplete: bool

    @property
    def slot(self) -> int:
        """Its place along the first axis of the grids."""
        return self.table.slot_of(self.year)

    @property
    def unaccounted(self) -> bool:
        """Whether the ledger stars any of its figures."""
        return any((part.grid.flags[self.slot] & UNACCOUNTED).any() for part in self.parts)

    @property
    def heading(self) -> str:
        return f"{self.table.name}: {self.table.title}"

    @property
    def period(self) -> str:
        years = self.table.years
        return str(self.year or "–".join(map(str, dict.fromkeys((*years[:1], *years[-1:])))))


@dataclass(eq=False)
class Built:
    id: str
    name: str
    title: str
    scheme: str
    country: str
    submission: str
    #: The name of the submission that it compares with, if any.
    previous: str | None
    gwp: str
    years: list[int]
    all_years: bool
    footnotes: list[str]
    notes: list[str]
    #: For each year.
    documentation: list[str]
    grids: list[Grid]
    #: By dimension, an entry for each fact. Grouped facts have no `uid`, `row` or `report`.
    facts: dict[str, Any]
    #: None for the whole table.
    paging: Paging | None = None
    #: For each year, the lines whose C one subtraction reveals. None in a table that 0.1.0 froze.
    revealed: list[list[str]] | None = None

    def to_json(self) -> dict[str, Any]:
        plain = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "paging"}
        facts = {name: list(dim) for name, dim in self.facts.items()}
        return plain | {"grids": [grid.to_json() for grid in self.grids], "facts": facts}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Built":
        plain = {name: held for name, held in data.items() if name != "grids"}
        return cls(**plain, grids=[Grid.from_json(grid) for grid in data["grids"]])

    def facts_behind(self, part: int, line: int, column: int) -> list[dict[str, Any]]:
        """The dimensions of each fact in a cell."""
        index = np.unique(self.grids[part].facts.get((line, column), [])).tolist()
        return [self.fact(at) for at in index]

    def fact(self, at: int) -> dict[str, Any]:
        return {name: dim[at] for name, dim in self.facts.items()}

    def value(self, code: str, key: str, year: int | None = None, part: int = 0, **texts: str) -> Value:
        """One figure. `texts` tell lines of the same code apart, such as gas="CH4". Raises KeyError."""
        grid, slot = self.grids[part], self.slot_of(year)
        column = {head.key: at for at, head in enumerate(grid.columns)}
        for at, line in enumerate(grid.lines):
            if line.code == code and all(grid.texts.get((at, column[k])) == [v] for k, v in texts.items()):
                place = slot, at, column[key]
                return Value(float(grid.amounts[place]), int(grid.flags[place]) & VALUE_FLAGS)
        raise KeyError(code)

    def slot_of(self, year: int | None) -> int:
        return -1 if year is None or self.all_years else self.years.index(year)

    def sheet(self, year: int | None = None, *, disclose: bool = False) -> Sheet:
        """The latest year unless told. Confidential numbers are C unless they are to be disclosed."""
        slot = self.slot_of(year)
        parts = [SheetPart(grid, _lines(grid, slot, disclose)) for grid in self.grids]
        flags = np.unique(np.concatenate([grid.flags[slot].ravel() for grid in self.grids])).tolist()
        incomplete = any(flag & INCOMPLETE for flag in flags)
        notes = list(self.notes)
        if incomplete:
            notes.append(_("Figures marked * are incomplete: a part of them lacks a factor."))
        if any(flag & UNACCOUNTED for flag in flags):
            notes.append(
                _(
                    "Figures marked * are not the whole: some area, animals or nitrogen are unaccounted for, "
                    "or count twice. The table “Ledger” says which."
                )
            )
        if any(flag & SHADE and flag & VALUE_FLAGS for flag in flags):
            notes.append(
                _("Some cells that the form shades hold figures. They are shown, and count in totals.")
            )
        if any(flag & SECRET for flag in flags):
            notes.append(
                _("Figures marked C are confidential. They count in totals; files and print show C alone.")
                if disclose
                else _("C: confidential. The figures count in the totals.")
            )
        if any(flag & SKEWED for flag in flags):
            said = _(
                "The implied factors of %(rows)s divide all emissions by the activity data of only a part, "
                "so they are not true averages. Enter activity data with every estimate."
            )
            rows = (n.stub.code for part in parts for n in part.lines if any(f & SKEWED for f in n.flags))
            notes.append(said % {"rows": ", ".join(dict.fromkeys(rows))})
        shown = None if self.all_years or not self.years else self.years[slot]
        return Sheet(self, shown, parts, notes, self.documentation[slot] if self.years else "", incomplete)


def _lines(grid: Grid, slot: int, disclose: bool) -> list[SheetLine]:
    flags = grid.flags[slot]
    cells = Values(grid.amounts[slot], flags & VALUE_FLAGS).plain()
    if not disclose:
        cells[flags & SECRET > 0] = "C"
    for place, texts in grid.texts.items():
        cells[place] = texts[slot if len(texts) > 1 else 0] or None
    valued = (flags & VALUE_FLAGS).any(1).tolist()
    # A line of texts alone is kept for its texts; elsewhere they only describe the figures.
    has_figures = (grid.flags & VALUE_FLAGS).any((0, 2)).tolist() if grid.texts else None
    return [
        SheetLine(at, stub, row, marks)
        for at, (stub, row, marks) in enumerate(zip(grid.lines, cells.tolist(), flags.tolist(), strict=True))
        if not stub.optional or valued[at] or (has_figures and not has_figures[at] and any(row))
    ]


def printed_code(line: Stub) -> str:
    """The code that people see. Subdivisions and rows with a code in words have none."""
    printed = line.code[:1].isdigit() or line.code in ("FL", "CL", "GL", "WL", "SL", "OL")
    return line.code if printed and "/" not in line.code else ""
