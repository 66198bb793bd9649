"""Turns a table's cells into a worksheet's block, naming every fault by line and column."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from worksheets.columns import Cell, Choice, Numeric, Reading, Text
from worksheets.dataset import Block
from worksheets.faults import CellError, Fault, quoted
from worksheets.files import limits
from worksheets.files.decimals import joined, marks_of
from worksheets.files.doubts import doubtful_rows
from worksheets.files.figures import number_in, plain_numbers, read_figure
from worksheets.files.grids import RawCell, Unreadable, text_of
from worksheets.files.headers import YEAR
from worksheets.files.layouts import Entries, Table
from worksheets.files.sizes import Size, first_excess
from worksheets.files.subtotals import from_name, subtotal_lines
from worksheets.files.units import conversion, is_unit, own_unit
from worksheets.i18n import gettext as _
from worksheets.lines import repeated_line
from worksheets.listings import unguarded
from worksheets.texts import Texts, distinct_cases, numbered, strings
from worksheets.values import NUMBER, Indices, Mask, Values
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, check_slot, parse_slot, sorted_slots

_REFUSED = "\0"
#: A column is given up after this many bad cells; a list's sooner, since finding what was meant is slow.
_MOST_NAMED = limits.FAULTS
_MOST_GUESSED = 300
_ONE = Decimal(1)


def read_block(
    table: Table, worksheet: Worksheet, years: tuple[int, ...], decimal: str | None = None
) -> Block | None:
    """None if the table has no lines, or faults, which are added to it. `years` are the inventory's."""
    if not table.line_numbers:
        return None
    reader = _Reader(table, worksheet)
    keys, cells = reader.read(years, decimal)
    if not {YEAR, *(key.key for key in worksheet.keys if key.required)} <= keys.keys():
        return None
    dates = keys.pop(YEAR)
    rows, identities = reader.rows(keys)
    slots = sorted_slots({ALL, *dates.names} - {""})
    at = np.array([slots.index(name) if name else 0 for name in dates.names])[dates.codes]
    filled = (name for name, read in cells.items() if _filled(read).any())
    outline = Size(len(identities), slots=Counter(set(slots) - {_REFUSED}), columns=Counter(filled))
    if excess := first_excess({worksheet.id: outline}, years):  # before the block's arrays are made
        table.faults.append(excess.fault(table.file))
    reader.find_repeats(rows, at, slots, identities)
    if table.faults:
        return None
    kept = ~subtotal_lines(table, worksheet, keys, at, cells)
    table.warnings += doubtful_rows(table, worksheet, keys, at, cells)
    used, rows[kept] = np.unique(rows[kept], return_inverse=True)
    line_numbers = np.zeros((len(used), len(slots)), np.int32)
    line_numbers[rows[kept], at[kept]] = np.asarray(table.line_numbers)[kept]
    block = Block(
        worksheet,
        slots,
        {name: strings(identities[row][name] for row in used.tolist()) for name in worksheet.key_names},
        strings([""] * len(used)),
        line_numbers > 0,
        {},
        {},
        table.file,
        line_numbers,
    )
    for name, read in cells.items():
        lines = np.flatnonzero(kept & _filled(read))
        if len(lines):
            given = Texts(read.codes[lines], read.names) if isinstance(read, Texts) else read[lines]
            block.put(name, (rows[lines], at[lines]), given)
            if table.variables:
                reader.find_clashes(block, name, lines, (rows[lines], at[lines]), given)
    return None if table.faults else block


def _filled(cells: Values | Texts) -> Mask:
    return (cells.codes if isinstance(cells, Texts) else cells.flags).astype(bool)


@dataclass
class _Reader:
    table: Table
    worksheet: Worksheet
    #: The decimal mark of each column that holds numbers.
    marks: dict[str, str | None] = field(default_factory=dict)

    def fault(self, line: int, key: str, message: str) -> None:
        entries = self.table.columns.get(key)
        name, value = (entries.name_at(line), text_of(entries.cells[line])) if entries else (key, "")
        self.table.faults.append(Fault(message, self.table.file, self.table.line_numbers[line], name, value))

    def read(
        self, years: tuple[int, ...], decimal: str | None
    ) -> tuple[dict[str, Texts], dict[str, Values | Texts]]:
        """The year and the keys of each line, and its other cells."""
        columns, fields = self.table.columns, self.worksheet.fields
        figures = {
            k: joined(e.cells) for k, e in columns.items() if isinstance(fields.get(k), Numeric | Reading)
        }
        self.marks = marks_of(figures, decimal, self.table.separator)
        factors = self._own_units()

        def slot(cell: RawCell) -> str:
            check_slot(read := parse_slot(_readable(cell), self.worksheet), self.worksheet, years)
            return read

        keys = {YEAR: self._texts(YEAR, slot)} if YEAR in columns else {}
        cells: dict[str, Values | Texts] = {}
        for key in (key for key in columns if key != YEAR):
            column = fields[key]
            if isinstance(column, Numeric):
                cells[key] = self._numbers(column, figures[key], factors.get(key) or self._factors(column))
            elif key in self.worksheet.key_names:
                keys[key] = self._texts(key, self._text_parser(column)).filled(column.if_empty)
            else:
                cells[key] = self._texts(key, self._text_parser(column))
        return keys, cells

    def _parsed(
        self, key: str, cells: Sequence[Hashable], parse: Callable[[Any], object], lines: Sequence[int] = ()
    ) -> tuple[list[Any], Indices]:
        """Each distinct cell parsed once, or its CellError, and every cell's position among them."""
        codes, index = numbered(cells)
        distinct: list[object] = []
        refused = np.zeros(len(index), bool)
        patience = _MOST_GUESSED if isinstance(self.worksheet.fields.get(key), Choice) else _MOST_NAMED
        for at, cell in enumerate(index):
            try:
                distinct.append(parse(cell))
            except CellError as error:
                distinct.append(error)
                refused[at] = True
                if not (patience := patience - 1):
                    distinct += [error] * (len(index) - len(distinct))
                    break
        bad = np.flatnonzero(refused[codes])
        for at in bad[:_MOST_NAMED].tolist():
            self.fault(lines[at] if lines else at, key, str(distinct[codes[at]]))
        if not patience or len(bad) > _MOST_NAMED:
            said = _("This column has too many faults to list them all. Is it the right column?")
            self.table.faults.append(Fault(said, self.table.file, column=key))
        return distinct, codes

    def _named_lines(self, faulty: Mask) -> list[int]:
        lines = np.flatnonzero(faulty)
        if len(lines) > limits.FAULTS:
            self.table.faults.append(limits.too_faulty(self.table.file))
        return lines[: limits.FAULTS].tolist()

    def _texts(self, key: str, parse: Callable[[RawCell], str | None]) -> Texts:
        distinct, codes = self._parsed(key, self.table.columns[key].cells, parse)
        texts = Texts.of(_REFUSED if isinstance(item, CellError) else item or "" for item in distinct)
        return Texts(texts.codes[codes], texts.names)

    def _text_parser(self, column: Text) -> Callable[[RawCell], str | None]:
        entries, mark = self.table.columns[column.key], self.marks.get(column.key)
        if isinstance(column, Reading):
            for unit in {entries.unit} if isinstance(entries.unit, str) else set(entries.unit):
                if unit and unit.strip("°º ") != column.unit.strip("° "):
                    said = _("%(column)s must be in %(unit)s. Convert the figures to that.")
                    self.table.refuse(entries.name_at(0), said % {"column": column.key, "unit": column.unit})

        def parse(cell: RawCell) -> str | None:
            text = unguarded(_readable(cell))
            if isinstance(column, Reading) and isinstance(cell, str):
                number_in(text, mark)
                return column.parse(text, mark or ".")
            return column.parse(from_name(text) if column.key in self.worksheet.key_names else text)

        return parse

    def _factors(self, column: Numeric) -> Decimal | list[Decimal]:
        """What converts the column's figures, or each line's, to its own unit."""
        entries = self.table.columns[column.key]
        if isinstance(entries.unit, str):
            try:
                return conversion(entries.unit, column) if entries.unit else _ONE
            except CellError as error:
                self.table.refuse(entries.name_at(0), str(error))
                return _ONE
        units = [
            unit if text_of(cell) else "" for unit, cell in zip(entries.unit, entries.cells, strict=True)
        ]
        distinct, codes = self._parsed(column.key, units, lambda u: conversion(u, column) if u else _ONE)
        if any(isinstance(factor, Decimal) and factor != 1 for factor in distinct):
            self._require_units(column.key, units)
        return [_ONE if isinstance(distinct[code], CellError) else distinct[code] for code in codes.tolist()]

    def _require_units(self, key: str, units: Sequence[str]) -> None:
        """Beside figures that are converted, one without a unit may mean the same unit or the usual one."""
        cells = self.table.columns[key].cells
        said = _("This figure has no unit, but others beside it have one. State the unit of each.")
        bare = (n for n, unit in enumerate(units) if not unit and re.search("[1-9]", text_of(cells[n])))
        for line in islice((n for n in bare if not text_of(cells[n]).endswith("%")), _MOST_NAMED):
            self.fault(line, key, said)

    def _own_units(self) -> dict[str, list[Decimal]]:
        """Where `unit` is a key of the rows, brings any unit of `value` to one of that key's options."""
        columns, count = self.table.columns, len(self.table.line_numbers)
        if "unit" not in self.worksheet.key_names or not {"value", "gas"} <= columns.keys():
            return {}
        key, value = self.worksheet.fields["unit"], columns["value"]
        units = columns.get("unit") or Entries([""] * count, value.name)
        if not any(value.unit) and not any(is_unit(text_of(u)) and _fails(key, u) for u in set(units.cells)):
            return {}
        headed = [value.unit] * count if isinstance(value.unit, str) else value.unit
        columns["unit"] = units
        cases = list(zip(units.cells, headed, columns["gas"].cells, strict=True))
        distinct, codes = self._parsed("unit", cases, lambda case: own_unit(key, *map(text_of, case)))
        found = [("", _ONE) if isinstance(item, CellError) else item for item in distinct]
        if any(factor != 1 for _option, factor in found):
            self._require_units("value", [text_of(cell) or unit for cell, unit, _gas in cases])
        units.cells = [found[code][0] for code in codes.tolist()]
        return {"value": [found[code][1] for code in codes.tolist()]}

    def _numbers(self, column: Numeric, text: str, factor: Decimal | list[Decimal]) -> Values:
        """Plain numbers in bulk; everything else cell by cell."""
        cells, mark, bounds = self.table.columns[column.key].cells, self.marks[column.key], column.bounds
        amounts = plain_numbers(cells, text, mark) if factor == 1 else np.full(len(cells), np.nan)
        plain = (amounts > bounds.low if bounds.above else amounts >= bounds.low) & (amounts <= bounds.high)
        values = Values(np.where(plain, amounts + 0.0, 0.0), plain * np.uint16(NUMBER))

        def parse(case: tuple[RawCell, Decimal]) -> Cell:
            try:
                return read_figure(column, case[0], mark, case[1])
            except CellError:
                if not column.enterable:
                    return None  # a calculated column is ignored, whatever it holds
                raise

        if (
            lines := np.flatnonzero(~plain & (strings(cells, len(cells)) != "")).tolist()
            if not plain.all()
            else []
        ):
            cases = [(cells[n], factor[n] if isinstance(factor, list) else factor) for n in lines]
            distinct, codes = self._parsed(column.key, cases, parse, lines)
            read = Values.of([None if isinstance(item, CellError) else item for item in distinct])[codes]
            values.amounts[lines], values.flags[lines] = read.amounts, read.flags
        return values

    def rows(self, keys: dict[str, Texts]) -> tuple[Indices, list[dict[str, str]]]:
        """Each line's row, and each row's keys, in order of first appearance."""
        merged = []
        for texts in keys.values():
            same = Texts.of(texts.names)  # an empty key and its default are one
            merged.append(Texts(same.codes[texts.codes], same.names))
        firsts, rows = distinct_cases(merged, len(self.table.line_numbers))
        order = np.argsort(firsts)
        rows, firsts = np.argsort(order)[rows], firsts[order]
        given = [strings(texts.names)[texts.codes[firsts]] for texts in merged]
        blank = {key.key: key.if_empty for key in self.worksheet.keys}
        identities = [
            blank | {name: key[row] for name, key in zip(keys, given, strict=True)}
            for row in range(len(firsts))
        ]
        broken = {
            row: faults
            for row, identity in enumerate(identities)
            if _REFUSED not in identity.values() and (faults := list(self.worksheet.key_faults(identity)))
        }
        for line in self._named_lines(np.isin(rows, list(broken))) if broken else ():
            for name, said in broken[rows[line]]:
                self.fault(line, name, said)
        return rows, identities

    def find_repeats(
        self, rows: Indices, at: Indices, slots: list[str], identities: list[dict[str, str]]
    ) -> None:
        places = rows * len(slots) + at
        if self.table.variables:
            variables = Texts.of(self.table.variables)
            places = places * len(variables.names) + variables.codes
        _places, firsts, inverse = np.unique(places, return_index=True, return_inverse=True)
        for line in self._named_lines(firsts[inverse] != np.arange(len(rows))):
            if slots[at[line]] != _REFUSED and _REFUSED not in identities[rows[line]].values():
                first = self.table.line_numbers[firsts[inverse[line]]]
                if self.worksheet.year_optional and slots[at[line]] == ALL:
                    message = _(
                        "This line has the same name as line %(first)d. Merge the two, or rename one."
                    )
                    self.fault(line, self.worksheet.key_names[0], message % {"first": first})
                else:
                    self.fault(line, YEAR, repeated_line(first))

    def find_clashes(
        self,
        block: Block,
        key: str,
        lines: Iterable[int],
        places: tuple[Indices, Indices],
        given: Values | Texts,
    ) -> None:
        """Several lines of one row and year may repeat a cell, but must agree on it."""
        if isinstance(given, Texts):
            differs = block.texts[key].codes[places] != given.codes
        else:
            kept = block.numbers[key][places]
            differs = (kept.amounts != given.amounts) | (kept.flags != given.flags)
        for line in np.asarray(lines)[differs].tolist():
            said = _("%(value)s differs from what a later line gives for the same row and year. Keep one.")
            self.fault(line, key, said % {"value": quoted(text_of(self.table.columns[key].cells[line]))})


def _readable(cell: RawCell) -> str:
    if isinstance(cell, Unreadable):
        raise CellError(cell.reason)
    return text_of(cell)


def _fails(column: Numeric | Text, cell: RawCell) -> bool:
    try:
        column.parse(text_of(cell))
    except CellError:
        return True
    return False
