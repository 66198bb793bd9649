"""A published table's columns and lines, found by their labels."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from worksheets.categories import within
from worksheets.faults import Fault, InputError, quoted
from worksheets.files.grids import Grid, Percent, RawCell, Unreadable, text_of
from worksheets.i18n import gettext as _
from worksheets.notation import read_keys, read_number

#: A number, notation keys, or nothing.
Cell = float | str | None

_CORNER = re.compile(r"greenhouse gas source|to:")
_STUB_HEADS = re.compile(r"$|(and )?(sink )?categories|land-use category|from:")
_END = re.compile(r"\.$|\(\w{1,2}\)|note\b|documentation box|additional information")
_FOOTNOTE_MARKS = re.compile(r"(\s*,?\s*\(\d{1,2}(,\s*\d{1,2})*\))+")
_PART = r"(?:\d{1,2}|[A-J]|[a-h]|[ivx]{1,4})"
#: "3.A.1.a.", "4(II).A.1", "2.1" or "B.". A single part needs its point.
_NUMBERING = re.compile(rf"(\d\([IV]+\)|{_PART})((?:\.{_PART}(?![^.\s]))+\.?|\.)\s*")
_NAME_LENGTH = 180


def plain(cell: RawCell) -> str:
    """A label without footnote marks and uneven spacing."""
    return " ".join(_FOOTNOTE_MARKS.sub("", " ".join(text_of(cell)[:400].split())).split())


@dataclass(eq=False)
class Line:
    sheet: "Sheet"
    number: int
    #: As printed, without the table's own numeral: "4.A.1" for "4(II).A.1". Empty for a subdivision.
    code: str
    #: Without the code.
    name: str
    raw: Sequence[RawCell]
    parent: "Line | None" = None
    children: list["Line"] = field(default_factory=list)

    def says(self, pattern: str) -> bool:
        return bool(re.match(pattern, self.name, re.IGNORECASE))

    def lineage(self) -> list["Line"]:
        """From the top down to itself."""
        lines = [self]
        while lines[0].parent:
            lines.insert(0, lines[0].parent)
        return lines

    def text(self, column: int | None) -> str:
        return "" if column is None else plain(self.raw[column])

    def cell(self, column: int | None, scale: float = 1) -> Cell:
        """Raises InputError for anything but a number, notation keys or nothing."""
        raw = "" if column is None else self.raw[column]
        if column is None or not (text := text_of(raw)):
            return None
        if isinstance(raw, str) and (keys := read_keys(text)):
            return keys
        number = raw.fraction if isinstance(raw, Percent) else raw
        if isinstance(number, str):
            # The reporting tools write a point, so a comma is somebody's edit and could mean either.
            number = text if "," in text or (read := read_number(text)) is None else read
        if isinstance(number, float) and math.isfinite(number) and abs(number) < 1e18:
            return number * scale
        said = _("%(value)s is neither a number nor a notation key. Use the workbook as it was published.")
        said = raw.reason if isinstance(raw, Unreadable) else said % {"value": quoted(text)}
        raise InputError(Fault(said, self.sheet.grid.name, self.number, _letters(column), text))


class Sheet:
    """Raises InputError if the grid has no header of a published table."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        corners = (
            (at, column)
            for at, row in enumerate(grid.rows[:20])
            for column, cell in enumerate(row[:5])
            if _CORNER.match(plain(cell).casefold())
        )
        if (corner := next(corners, None)) is None:
            raise self.lacks("GREENHOUSE GAS SOURCE AND SINK CATEGORIES")
        top, self.stub = corner
        first = top + 1
        while first < len(grid.rows) and _STUB_HEADS.match(plain(grid.rows[first][self.stub]).casefold()):
            first += 1
        self._top, self._first = top, first
        self.heads = [[plain(cell) for cell in cells] for cells in zip(*grid.rows[top:first], strict=True)]
        self._groups: list[str] = []
        for head in self.heads:
            self._groups.append(head[0] or (self._groups[-1] if self._groups else ""))

    def lacks(self, label: str) -> InputError:
        said = _(
            "The heading %(label)s is missing, so this is not laid out as a CRF or CRT table. "
            "Use a workbook as the UNFCCC has published it since 2015."
        )
        return InputError(Fault(said % {"label": quoted(label)}, self.grid.name))

    def stamp(self) -> list[str]:
        """What stands at the top right: the year, the submission and the country."""
        rows = (row[self.stub + 1 :] for row in self.grid.rows[: self._top])
        return [texts[-1] for row in rows if (texts := list(filter(None, map(plain, row))))]

    def find(self, head: str, under: str = "") -> int | None:
        """The first column with a heading that starts like `head`, below one that starts like `under`."""
        for column in range(self.stub + 1, len(self.heads)):
            named = any(re.match(head, text, re.IGNORECASE) for text in self.heads[column] if text)
            if named and re.match(under, self._groups[column], re.IGNORECASE):
                return column
        return None

    def column(self, head: str, under: str = "") -> int:
        if (column := self.find(head, under)) is None:
            raise self.lacks(head.partition("|")[0].rstrip("$"))
        return column

    def lines(self) -> Iterator[Line]:
        """Down to the footnotes. A line named in the column of subdivisions has a code only if it is full."""
        divided = self.find("subdiv")
        for at in range(self._first, len(self.grid.rows)):
            row = self.grid.rows[at]
            if _END.match(text_of(row[self.stub]).casefold()):
                return
            subdivision = "" if divided is None else plain(row[divided])
            if name := plain(row[self.stub]) or subdivision:
                code = ""
                found = _NUMBERING.match(name)
                if found and (not subdivision or re.match(r"4\.[A-F]\.", name)):
                    code = (re.sub(r"\(.*", "", found[1]) + found[2]).rstrip(".")
                    name = name[found.end() :]
                yield Line(self, self.grid.line_numbers[at], code, name[:_NAME_LENGTH], row)


def nested(lines: Iterable[Line]) -> list[Line]:
    """Sets parents and children by code. A line without one belongs to the last that has one."""
    listed = list(lines)
    path: list[Line] = []
    for line in listed:
        while line.code and path and not (within(line.code, path[-1].code) and line.code != path[-1].code):
            path.pop()
        if path:
            line.parent = path[-1]
            path[-1].children.append(line)
        if line.code:
            path.append(line)
    return listed


def filled(lines: Iterable[Line], *columns: int | None) -> Iterator[Line]:
    """Without headings, and without the unnumbered "Other (please specify)" that repeats what follows."""
    for line in lines:
        if not line.code and line.says(r"other \((please|as) specif|option|drop"):
            continue
        if line.code or any(line.cell(column) is not None for column in columns):
            yield line


def leaves(lines: Iterable[Line], figure: Callable[[Line], Iterable[Cell]]) -> Iterator[Line]:
    """The deepest nested lines that hold something. A parent stands in for children that have no numbers."""

    def has(line: Line, kinds: tuple[type, ...]) -> bool:
        return any(isinstance(cell, kinds) for cell in figure(line))

    def below(line: Line) -> list[Line]:
        deepest = [leaf for child in line.children for leaf in below(child)]
        if not deepest or (has(line, (float,)) and not any(has(leaf, (float,)) for leaf in deepest)):
            return [line] if has(line, (float, str)) else []
        return deepest

    return (leaf for line in lines if line.parent is None for leaf in below(line))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)
