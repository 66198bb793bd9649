"""Finds the table in a grid: its header, and its lines without titles, totals and footnotes."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from worksheets.columns import Choice, Numeric
from worksheets.faults import Fault, InputError, quoted
from worksheets.files import limits
from worksheets.files.grids import Grid, RawCell, Unreadable, empty_file, is_comment, text_of
from worksheets.files.headers import LEFT_OUT, ROW_ID, TOTAL, VALUE, VARIABLE, YEAR, Head, across, head_of
from worksheets.files.units import is_unit
from worksheets.i18n import gettext as _
from worksheets.notation import read_keys, read_number
from worksheets.worksheet import Worksheet

TOTAL_WORDS = re.compile(
    r"((grand |sub-? ?)?totals?|sum|totale|totaal|gesamt|summe|итого|всего|final area|net change)\b.*"
    r"|.* total|.*\(total\)",
    re.IGNORECASE,
)
_REMARK = re.compile(r"//|(data )?(sources?|notes?|footnotes?|fonte|fuente|quelle)\s*:", re.IGNORECASE)
#: A figure with a footnote's mark, such as `5*` or `5 (p)`.
_MARKED_FIGURE = re.compile(r"\d[\d.,' ]*\D{1,4}")
_HEADER_WITHIN = 60
#: In words.
_LONGEST_NAME = 5
#: So many different unknown keys are no totals or footnotes. The rest go on as data, to be refused there.
_MOST_MISFITS = 300


@dataclass
class Body:
    """What is left of a grid when its margins are taken off."""

    heads: list[Head]
    header_line: int
    columns: list[Sequence[RawCell]]
    line_numbers: Sequence[int]
    #: The titles and footnotes, by line.
    remarks: dict[int, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def body_of(grid: Grid, worksheet: Worksheet) -> Body:
    """Raises InputError if the grid is empty."""
    at, heads = _header(grid, worksheet)
    rows, lines = list(grid.rows[at + 1 :]), grid.line_numbers[at + 1 :]
    body = Body(heads, grid.line_numbers[at], [], lines)
    for row, line in zip(grid.rows[:at], grid.line_numbers, strict=False):
        body.remarks[line] = _text(row)
        if (
            any(
                h.key == YEAR and not h.option and _fits(h, c, worksheet)
                for h, c in zip(heads, row, strict=False)
            )
            and sum(map(bool, map(text_of, row))) > 2
        ):
            said = _("This looks like data, but stands above the header. Move it below, or remove it.")
            body.faults.append(Fault(said, grid.name, line))
    if rows and _is_unit_row(rows[0], heads, worksheet):
        units = [text_of(cell).strip("()[]") for cell in rows.pop(0)] + [""] * len(heads)
        body.heads = [replace(h, unit=f"{h.unit} {u}".strip()) for h, u in zip(heads, units, strict=False)]
        body.line_numbers = lines[1:]
    _Sorter(grid, worksheet, body, rows, grid.rows[at]).run()
    return body


def date_in(title: str, worksheet: Worksheet) -> str:
    """The year or period, if the title is no more than that."""
    head = across(re.sub(r"(?i)^year\W*", "", title), YEAR, worksheet)
    return head.option if head else ""


def _header(grid: Grid, worksheet: Worksheet) -> tuple[int, list[Head]]:
    """The first of the rows that name the most."""
    best: tuple[tuple[int, bool], int, list[Head]] | None = None
    filled = ((at, row) for at, row in enumerate(grid.rows) if any(map(text_of, row)))
    for at, row in islice(filled, _HEADER_WITHIN):
        names = [text_of(cell) for cell in row]
        heads = _heads([names[0].removeprefix("#").strip(), *names[1:]], worksheet)
        known = sum(bool(head.key) for head in heads)
        commented = names[0].startswith("#")
        if (
            known == sum(name not in ("", ROW_ID) for name in names) > 2
            and not commented
            and any(h.key and not h.option for h in heads)
        ):
            return at, heads
        # Years and options alone may be data, so they count for less than a column's name.
        score = sum(1 if h.option else 3 for h in heads if h.key) - commented
        rank = (score, sum(map(bool, names)) > 1)
        if best is None or rank > best[0]:
            best = (rank, at, heads)
    if best is None:
        raise empty_file(grid.name)
    if not any(head.key and (not head.option or head.key != YEAR) for head in best[2]) and best[0][0] < 2:
        said = _("No line names the columns of %(worksheet)s. Start with a header such as: %(header)s")
        names = [YEAR, *(k.key for k in worksheet.keys if k.required), *(c.key for c in worksheet.inputs[:2])]
        if worksheet.year_optional and not worksheet.inputs:
            names = [column.key for column in (*worksheet.keys, *worksheet.texts[:2])]
        header = {"worksheet": worksheet.id, "header": ",".join(names)}
        raise InputError(Fault(said % header, grid.name, grid.line_numbers[0]))
    return best[1:]


def _heads(names: list[str], worksheet: Worksheet) -> list[Head]:
    """Unknown names may be years, or the options of a key that has no column."""
    heads = [head_of(name, worksheet) for name in names]
    dates = list(filter(None, names[1:]))
    if heads[0].key == YEAR and len(dates) > 1 and all(across(name, YEAR, worksheet) for name in dates):
        heads[0] = Head(names[0], VARIABLE)  # a table turned on its side
    named = {head.key for head in heads}
    for key in (YEAR, *(key.key for key in worksheet.keys if key.required)):
        if key not in named:
            found = [
                None if h.key or h.name[:1] in ("", LEFT_OUT) else across(h.name, key, worksheet)
                for h in heads
            ]
            if any(found):
                return [new or old for new, old in zip(found, heads, strict=True)]
    return heads


def _is_unit_row(row: Sequence[RawCell], heads: list[Head], worksheet: Worksheet) -> bool:
    texts = [(head, text) for head, cell in zip(heads, row, strict=False) if (text := text_of(cell))]
    units = [text for head, text in texts if _holds_figures(head, worksheet)]
    others = {text.casefold() for head, text in texts if not _holds_figures(head, worksheet)}
    return (
        others <= {"unit", "units", "-"}
        and any(is_unit(unit.strip("()[]")) for unit in units)
        and not any(map(_is_figure, units))
    )


def _holds_figures(head: Head, worksheet: Worksheet) -> bool:
    return bool(head.option) or isinstance(worksheet.fields.get(head.key), Numeric)


def _is_figure(text: str) -> bool:
    return any(read_number(text.rstrip("%"), mark) is not None for mark in ".,") or bool(read_keys(text))


def _fits(head: Head, cell: RawCell, worksheet: Worksheet) -> bool:
    if head.key == VARIABLE:
        return head_of(text_of(cell), worksheet).key in worksheet.fields
    return across(text_of(cell), head.key, worksheet) is not None


def _text(row: Sequence[RawCell]) -> str:
    return ", ".join(filter(None, map(text_of, row)))


@dataclass
class _Sorter:
    """Looks closely at those lines only that have an odd length, an odd year or the word "total"."""

    grid: Grid
    worksheet: Worksheet
    body: Body
    rows: list[Sequence[RawCell]]
    header: Sequence[RawCell]
    _fitting: dict[tuple[str, RawCell], bool] = field(default_factory=dict)
    _misfits: int = 0

    def run(self) -> None:
        body, rows = self.body, self.rows
        lengths = set(map(len, rows))
        filled = lengths - {0}
        extra = max(filled) - len(body.heads) if len(filled) == 1 else 0
        if extra > 0 and not any(any(row[-extra:]) for row in rows):  # every line ends in a separator
            body.heads += [Head("")] * extra
        width = len(body.heads)
        ragged = {at: row for at, row in enumerate(rows) if len(row) != width} if lengths - {width} else {}
        for at, row in ragged.items():
            rows[at] = [*row[:width], *[""] * (width - len(row))]
        body.columns = list(zip(*rows, strict=True)) or [()] * width
        self._fill_widened()
        self._fill_merged()
        odd = self._odd() | ragged.keys()
        dropped: set[int] = set()
        below = True
        for at in sorted(odd, reverse=True):
            below = below and len(dropped) == len(rows) - 1 - at
            if not self._is_data(at, ragged.get(at, rows[at]), below):
                dropped.add(at)
            if (
                len(body.faults) > limits.FAULTS
                or len(body.remarks) + len(body.warnings) > 10 * limits.FAULTS
            ):
                raise InputError([*body.faults[-10:], limits.too_faulty(self.grid.name)])
        if dropped:
            kept = [at for at in range(len(rows)) if at not in dropped]
            body.columns = [list(map(cells.__getitem__, kept)) for cells in body.columns]
            body.line_numbers = list(map(body.line_numbers.__getitem__, kept))
        body.warnings.reverse()

    def _fill_widened(self) -> None:
        """Notation keys hold for each column that they are merged over. A number might be their sum."""
        body = self.body
        figures = {at for at, head in enumerate(body.heads) if _holds_figures(head, self.worksheet)}
        copied: dict[int, list[RawCell]] = {}
        for line, left, right in self.grid.widened:
            at = bisect_left(body.line_numbers, line)
            if left not in figures or line not in body.line_numbers[at : at + 1]:
                continue
            text = text_of(body.columns[left][at])
            others = [column for column in figures if left < column <= right]
            if read_keys(text):
                for column in others:
                    if column not in copied:
                        body.columns[column] = copied[column] = list(body.columns[column])
                    copied[column][at] = text
            elif others and _is_figure(text):
                said = _("This figure is merged over several columns. Unmerge it, and fill in each.")
                body.faults.append(Fault(said, self.grid.name, line, body.heads[left].name, text))

    def _counts_once(self, head: Head, at: int) -> bool:
        key = head.key
        if head.option or key == VALUE:
            named = [n for n, other in enumerate(self.body.heads) if other.key == VARIABLE]
            if not named:
                return True
            key = head_of(text_of(self.body.columns[named[0]][at]), self.worksheet).key
        return getattr(self.worksheet.fields.get(key), "is_activity", False)

    def _fill_merged(self) -> None:
        """A merged cell holds for each of its lines, unless it is activity data, which count once."""
        body = self.body
        filled: dict[int, list[RawCell]] = {}
        reached: dict[int, int] = {}
        for first, last, column in sorted(self.grid.merged):
            top, end = bisect_left(body.line_numbers, first), bisect_right(body.line_numbers, last)
            if column >= len(body.heads) or top >= end or body.line_numbers[top] != first:
                continue
            if top >= reached.get(column, 0) and not self._counts_once(body.heads[column], top):
                if column not in filled:
                    body.columns[column] = filled[column] = list(body.columns[column])
                filled[column][top:end] = [filled[column][top]] * (end - top)
                reached[column] = end

    def _fits(self, head: Head, cell: RawCell) -> bool:
        if (head.key, cell) not in self._fitting:
            if self._misfits >= _MOST_MISFITS:
                return True
            self._fitting[head.key, cell] = fits = _fits(head, cell, self.worksheet)
            self._misfits += not fits
        return self._fitting[head.key, cell]

    @cached_property
    def _signposts(self) -> list[tuple[int, Head]]:
        """The columns whose cells come from a known list."""
        return [
            (at, head)
            for at, head in enumerate(self.body.heads)
            if not head.option
            and (
                head.key in (YEAR, VARIABLE)
                or (
                    head.key in self.worksheet.key_names
                    and isinstance(self.worksheet.fields[head.key], Choice)
                )
            )
        ]

    def _odd(self) -> set[int]:
        signposts = self._signposts
        if not any(head.key == YEAR for _at, head in signposts):
            return set(range(len(self.rows)))
        odd: set[int] = set()
        for at, head in signposts:
            cells = self.body.columns[at]
            if head.key == YEAR:
                strange = {cell for cell in set(cells) if not self._fits(head, cell)}
                if strange and sum(map((strange - {""}).__contains__, cells)) > 10 * limits.FAULTS:
                    said = _("Too many cells of this column are no year. Is it the right column?")
                    raise InputError(Fault(said, self.grid.name, self.body.header_line, head.name))
            else:
                strange = {cell for cell in set(cells) if TOTAL_WORDS.fullmatch(text_of(cell))}
            if strange:
                odd.update(line for line, cell in enumerate(cells) if cell in strange)
        return odd

    def _dates_a_table(self, text: str) -> bool:
        years_across = any(head.option and head.key == YEAR for head in self.body.heads)
        return not years_across and bool(date_in(text, self.worksheet))

    def _is_data(self, at: int, row: Sequence[RawCell], below: bool) -> bool:
        """`below` says that no data follow."""
        body, line = self.body, self.body.line_numbers[at]
        texts = [text for text in map(text_of, row) if text]
        if not texts or list(row) == list(self.header):
            return False
        if any(h.name == ROW_ID and [text_of(c)] == texts for h, c in zip(body.heads, row, strict=False)):
            return False  # a template's line that was emptied, up to its uid
        posts = [(head, body.columns[column][at]) for column, head in self._signposts]
        fitting = {head.key for head, cell in posts if self._fits(head, cell)}
        labels = [text_of(cell) for head, cell in posts if head.key not in fitting]
        has_year = any(head.key == YEAR for head, _cell in posts)
        if has_year and YEAR not in fitting:
            labels.append(texts[0])
        if label := next(filter(TOTAL_WORDS.fullmatch, labels), ""):
            said = _("The line %(label)s was left out as a total.") % {"label": quoted(label)}
            body.warnings.append(Fault(said, self.grid.name, line))
            return False
        figures = any(map(_is_figure, texts[1:])) or any(isinstance(cell, Unreadable) for cell in row)
        alone = len(texts) == 1 and not fitting
        if alone and not has_year and self._dates_a_table(texts[0]):
            said = _("Another year's table starts here. Give each year a sheet, or add a column year.")
            body.faults.append(Fault(said, self.grid.name, line))
            return False
        if is_comment(texts[0]) or _REMARK.match(texts[0]):
            misplaced = any(text_of(cell) == texts[0] for _head, cell in posts)
            uneven = len(row) != len(body.heads) and fitting <= {YEAR}
            remark = misplaced or uneven or not (fitting or figures)
        elif not posts and self.worksheet.year_optional:
            # In a list of names, nothing but its length tells a footnote from a name.
            words = len(texts[0].split())
            remark = below and alone and (words > _LONGEST_NAME or (words > 1 and len(row) < len(body.heads)))
            if remark:
                said = _("The line %(label)s was left out as a footnote.") % {"label": quoted(texts[0])}
                body.warnings.append(Fault(said, self.grid.name, line))
        else:
            marked = len(row) == len(body.heads) and any(map(_MARKED_FIGURE.fullmatch, texts[1:]))
            prose = (len(texts) == 1 or " " in texts[0]) and not _is_figure(texts[0]) and not marked
            heading = alone and any(head.option for head in body.heads)
            remark = not fitting and not figures and prose and (below or heading)
        if remark:
            body.remarks[line] = _text(row)
            return False
        needed = max(
            (n for n, head in enumerate(body.heads, 1) if head.name and head.key != TOTAL), default=0
        )
        if not needed <= len(row) <= len(body.heads):
            if len(row) < needed:
                said = _(
                    "This line has %(cells)d cells, and the header has %(columns)d. Add a %(separator)s for "
                    "each empty cell, also at the end. If the file was cut off, copy it again."
                )
            else:
                said = _(
                    "This line has %(cells)d cells, and the header has %(columns)d. Give it one for each "
                    "column, and put quotes around a cell that holds the separator %(separator)s."
                )
            counts = {"cells": len(row), "columns": len(body.heads), "separator": quoted(self.grid.separator)}
            body.faults.append(Fault(said % counts, self.grid.name, line))
            return False
        return True
