"""Rewrites a foreign table by a mapping, and hands it to the one reader with its own line numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from worksheets.annotations import TERRITORY
from worksheets.columns import Choice
from worksheets.dataset import Dataset
from worksheets.faults import Fault, InputError, listed, quoted
from worksheets.files.digest import digest
from worksheets.files.foreign import Foreign, foreign_table
from worksheets.files.grids import Grid, RawCell, text_of
from worksheets.files.headers import UNIT, VALUE, VARIABLE, YEAR, across, head_of
from worksheets.files.mapping import FILTER, IGNORE, Mapping
from worksheets.files.reading import Overrides, read_grids
from worksheets.i18n import gettext as _

_MOST_LISTED = 12
_MOST_COMPARED = 200


def read_mapped(
    grid: Grid, mapping: Mapping, overrides: Overrides = None, *, decimal: str | None = None
) -> Dataset:
    """Raises InputError. What the mapping left out is among the warnings."""
    if not mapping.rewrites:
        return read_grids({mapping.worksheet: grid}, overrides, decimal=decimal)
    table = foreign_table(grid, mapping.header_line)
    rewriting = _Rewriting(table, mapping.spelt_as(table))
    try:
        dataset = read_grids({mapping.worksheet: rewriting.grid()}, overrides, decimal=decimal)
    except InputError as error:
        theirs = rewriting.original_names
        raise InputError(replace(f, column=theirs.get(f.column, f.column)) for f in error.faults) from None
    dataset.warnings += [*_sums_among_parts(dataset, mapping), *rewriting.notes]
    return dataset


def understood(label: str, target: str, mapping: Mapping) -> bool:
    """Whether the reader knows a label of a column as it stands."""
    worksheet = mapping.declared
    if target == VARIABLE:
        return head_of(label, worksheet).key in worksheet.fields
    if target == YEAR or isinstance(worksheet.fields.get(target), Choice):
        return across(label, target, worksheet) is not None
    return True


@dataclass
class _Rewriting:
    table: Foreign
    mapping: Mapping
    notes: list[Fault] = field(default_factory=list)
    original_names: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.targets = self.mapping.targets(self.table.names)
        self.faults = list(self.table.faults)

    def grid(self) -> Grid:
        table = self.table
        self._check_columns()
        kept = self._kept_lines()
        if self.faults:
            raise InputError(digest(self.faults))
        columns = list(self._columns([table.rows[at] for at in kept]))
        lines: dict[int, Sequence[RawCell]] = {line: [f"# {text}"] for line, text in table.remarks.items()}
        lines[table.header_line] = [name for name, _cells in columns]
        for place, at in enumerate(kept):
            lines[table.line_numbers[at]] = [cells[place] for _name, cells in columns]
        used = [table.names.index(name) for name in self.original_names.values()]
        moved = len(table.names) != len(table.grid.rows[0])
        merged = [(a, b, used.index(c)) for a, b, c in table.grid.merged if c in used and not moved]
        numbers = sorted(lines)
        widened = [
            (line, used.index(left), used.index(left) + sum(left < at <= right for at in used))
            for line, left, right in table.grid.widened
            if left in used and not moved
        ]
        rows = [lines[n] for n in numbers]
        return replace(table.grid, rows=rows, line_numbers=numbers, merged=merged, widened=widened)

    def _refuse(self, column: str, message: str) -> None:
        self.faults.append(Fault(message, self.table.grid.name, self.table.header_line, column))

    def _note(self, message: str, items: Sequence[str], column: str = "") -> None:
        if items:
            shown = listed(map(quoted, items), _MOST_LISTED)
            self.notes.append(Fault(message % {"items": shown}, self.table.grid.name, column=column))

    def _check_columns(self) -> None:
        mapping, unitless = self.mapping, []
        for name, target in self.targets.items():
            if not target:
                self._refuse(
                    name, _("The mapping does not say what this column is. Map it, or leave it out.")
                )
            elif target != FILTER and target != IGNORE and target in mapping.fixed:
                self._refuse(name, _("%(column)s is given twice. Keep one.") % {"column": target.strip("()")})
            elif mapping.holds_figures(target) and not self._unit(name) and UNIT not in self.targets.values():
                column = mapping.declared.fields.get(mapping.fixed.get(VARIABLE, target))
                ours = column is not None and mapping.recognised(name) == column.key
                if not ours and getattr(column, "unit", True) and "unit" not in mapping.declared.key_names:
                    unitless.append(name)
        for name in [name for name in (*mapping.units, *mapping.keep) if name not in (VALUE, *self.targets)]:
            self._refuse(
                name, _("The mapping names this column, and the file lacks it. Correct one of them.")
            )
        named = VARIABLE in self.targets.values()
        for name in [] if named else unitless[:1]:
            self._refuse(name, _("The mapping does not say in which unit these figures are. Give it."))
        ignored = [name for name, target in self.targets.items() if target == IGNORE]
        self._note(_("These columns were left out: %(items)s."), ignored)

    def _unit(self, name: str) -> str:
        target, worksheet = self.targets[name], self.mapping.declared
        shared = target == VALUE or self.mapping.is_dated(target)
        own = (across(name, YEAR, worksheet) or head_of(name, worksheet)).unit
        return self.mapping.units.get(name) or (shared and self.mapping.units.get(VALUE)) or own

    def _kept_lines(self) -> list[int]:
        table, mapping = self.table, self.mapping
        kept = list(range(len(table.rows)))
        for name in sorted(self.targets, key=lambda name: self.targets[name] != FILTER):
            target = self.targets[name]
            if target in ("", IGNORE) or mapping.holds_figures(target):
                continue
            labels = self._labels(name)
            seen = list(dict.fromkeys(labels[at] for at in kept))
            if target == FILTER:
                dropped = [label for label in seen if label not in mapping.keep.get(name, ())]
            else:
                dropped = [label for label in seen if mapping.labels.get(name, {}).get(label) == IGNORE]
            self._note(_("The lines with %(items)s were left out."), dropped, name)
            gone = set(dropped)
            kept = [at for at in kept if labels[at] not in gone]
            if dropped and not kept:
                self._refuse(name, _("The mapping leaves out every line. Choose the labels to read."))
        return kept

    def _labels(self, name: str) -> list[str]:
        """A cell that is merged downwards labels each of its lines."""
        table, column = self.table, self.table.names.index(name)
        labels = [text_of(row[column]) for row in table.rows]
        spans = {first: last for first, last, at in table.grid.merged if at == column}
        until = 0
        for at, line in enumerate(table.line_numbers):
            if line <= until and not labels[at]:
                labels[at] = labels[at - 1]
            until = max(until, spans.get(line, 0))
        return labels

    def _columns(self, rows: list[Sequence[RawCell]]) -> Iterator[tuple[str, Sequence[RawCell]]]:
        mapping, flagged = self.mapping, Counter[str]()
        subcategories: list[RawCell] = []
        for at, (name, target) in enumerate(self.targets.items()):
            if target in (IGNORE, FILTER):
                continue
            cells, head = [row[at] for row in rows], target.strip("()")
            if mapping.holds_figures(target):
                cells = [self._figure(cell, flagged) for cell in cells]
                head += f" [{unit}]" if (unit := self._unit(name)) else ""
            else:
                meant = mapping.labels.get(name, {})
                labels, cells = cells, [meant.get(text_of(cell), cell) for cell in cells]
                if meant and target in mapping.declared.key_names and not subcategories:
                    subcategories = _telling_apart(labels, cells)
            if head in self.original_names:
                said = _("%(column)s is given twice. Keep one.") % {"column": target.strip("()")}
                raise InputError(Fault(said, self.table.grid.name, self.table.header_line, name))
            self.original_names[head] = name
            yield head, cells
        given = {*self.targets.values(), *mapping.fixed}
        if subcategories and "subcategory" in mapping.declared.key_names and "subcategory" not in given:
            yield "subcategory", subcategories
        yield from ((key.strip("()"), [value] * len(rows)) for key, value in mapping.fixed.items())
        self._note(_("Figures marked %(items)s were read without the mark."), list(flagged))

    def _figure(self, cell: RawCell, flagged: Counter[str]) -> RawCell:
        if not isinstance(cell, str):
            return cell
        text = cell.strip()
        stem, _space, flag = text.rpartition(" ")
        if stem and flag in self.mapping.flags:
            text = stem.strip()
            flagged[flag] += 1
        return "" if text in self.mapping.missing else text


def _telling_apart(labels: list[RawCell], keys: list[RawCell]) -> list[RawCell]:
    """Labels that stand for the same key become its subcategories."""
    shared = Counter(key for _label, key in set(zip(labels, keys, strict=True)))
    names = [label if shared[key] > 1 else "" for label, key in zip(labels, keys, strict=True)]
    return names if any(names) else []


def _sums_among_parts(dataset: Dataset, mapping: Mapping) -> Iterator[Fault]:
    """Regional totals go by any name, and so can be told only by their figures."""
    block = dataset.blocks.get(mapping.worksheet)
    if block is None or not 2 < len(block) <= _MOST_COMPARED:
        return
    adding = [c.key for c in block.worksheet.inputs if c.is_activity]
    figures = [block.numbers[key].amounts for key in adding if key in block.numbers]
    if not figures:
        return
    amounts = np.hstack(figures)
    amounts = amounts[:, amounts.any(axis=0)][:, -8:]
    rows = np.flatnonzero(amounts.any(axis=1))
    running = np.vstack([np.zeros(amounts.shape[1]), amounts[rows].cumsum(axis=0)])
    territories = block.keys.get(TERRITORY.key)
    for place, row in enumerate(rows.tolist()):
        if territories is not None and any(territories) and not territories[row]:
            continue  # the nation's row is meant to be their total
        above, below = (
            running[place] - running[: max(place - 1, 0)],
            running[place + 3 :] - running[place + 1],
        )
        if np.isclose(np.vstack([above, below]), amounts[row], 1e-6, 1e-9).all(axis=1).any():
            said = _(
                "%(row)s equals the sum of the lines beside it. If it is their total, leave its label out."
            )
            label = quoted(block.worksheet.row_label(block.keys_of(row)))
            line = None if block.line_numbers is None else int(block.line_numbers[row].max())
            yield Fault(said % {"row": label}, block.file, line)
