"""The form on which a user says what a foreign table's columns and labels are."""

import re
from dataclasses import dataclass, field
from typing import Any, Final

from django.http import QueryDict
from django.utils.translation import gettext as _

from worksheets.columns import Choice, Column, Numeric
from worksheets.files.foreign import Foreign
from worksheets.files.headers import UNIT, VALUE, VARIABLE, YEAR
from worksheets.files.mapped import understood
from worksheets.files.mapping import FILTER, IGNORE, Mapping

#: These keep the form under Django's limit of 1,000 fields.
MOST_COLUMNS: Final = 100
MOST_LABELS: Final = 500
_DATED: Final = "(dated)"
_NO_DATA: Final = (":", "..", "...", "…")

Options = list[tuple[str, str]]


@dataclass
class Label:
    text: str
    field: str
    chosen: str
    known: bool


@dataclass
class ColumnLine:
    at: int
    name: str
    samples: list[str]
    target: str
    #: The year whose figures the column holds, where the user has to say it.
    year: str = ""
    #: filter, choice, text or year: how its labels are mapped.
    kind: str = ""
    labels: list[Label] = field(default_factory=list)
    options: Options = field(default_factory=list)
    #: The column of the worksheet whose figures it holds.
    figures: Numeric | None = None
    unit: str = ""


class MappingForm:
    def __init__(self, table: Foreign, mapping: Mapping, undated: frozenset[str] = frozenset()) -> None:
        """`undated` names the columns that hold one year's figures, where the year is still to be typed."""
        self.table, self.mapping, self.worksheet, self.undated = table, mapping, mapping.declared, undated
        self.targets = mapping.targets(table.names)
        self.years = [
            n for n in table.names if n not in mapping.columns and mapping.is_dated(self.targets[n])
        ]
        self._room = MOST_LABELS
        others = [name for name in table.names if name not in self.years]
        self.columns = [self._line(name) for name in others[:MOST_COLUMNS]]
        self.cut_short = len(others) > MOST_COLUMNS or self._room < 0
        self.shares_figures = bool(undated) or any(
            t == VALUE or mapping.is_dated(t) for t in self.targets.values()
        )
        self.unit = mapping.units.get(VALUE, "")

    @property
    def column_options(self) -> list[tuple[str, Options]]:
        worksheet = self.worksheet
        roles = [
            (IGNORE, _("Leave out")),
            (FILTER, _("Picks the lines to read")),
            (YEAR, _("The year")),
            (_DATED, _("The figures of one year")),
            (VALUE, _("The figures")),
            (VARIABLE, _("Says what the figures are")),
            (UNIT, _("The figures' unit")),
        ]
        usual: list[Column] = [*worksheet.keys, *worksheet.inputs, *worksheet.selectors, *worksheet.texts]
        shown = {"note", *self.targets.values(), *(column.key for column in usual)}
        own = [(key, f"{c.label} ({key})") for key, c in worksheet.fields.items() if key in shown]
        return [(_("Role"), roles), (_("Column of the worksheet"), own)]

    @property
    def fixed(self) -> list[dict[str, Any]]:
        """What no column gives, and so may hold for every line."""
        taken, fields = set(self.targets.values()), []
        if self.shares_figures:
            fields.append((VARIABLE, _("The figures are"), self._options(VARIABLE)))
        if not any(map(self.mapping.is_dated, taken)) and not self.undated:
            fields.append((YEAR, _("Year"), []))
        fields += [(key.key, str(key.label), self._options(key.key)) for key in self.worksheet.keys]
        return [
            {"key": key, "label": label, "options": options, "value": self.mapping.fixed.get(key, "")}
            for key, label, options in fields
            if key not in taken
        ]

    def _options(self, target: str) -> Options:
        if target == VARIABLE:
            return [
                (c.key, f"{c.label} ({', '.join(filter(None, (c.key, str(c.unit))))})")
                for c in self.worksheet.inputs
            ]
        column = self.worksheet.fields.get(target)
        return (
            [(key, str(label)) for key, label in column.options.items()] if isinstance(column, Choice) else []
        )

    def _line(self, name: str) -> ColumnLine:
        mapping, target, labels = self.mapping, self.targets[name], self.table.labels(name)
        line = ColumnLine(
            self.table.names.index(name), name, [text[:24] for text in labels if text][:3], target
        )
        if mapping.is_dated(target) or name in self.undated:
            line.target, line.year = _DATED, target
        elif isinstance(column := self.worksheet.fields.get(target), Numeric):
            line.figures, line.unit = column, mapping.units.get(name, "")
        elif target in (FILTER, YEAR, VARIABLE, *self.worksheet.key_names) or isinstance(column, Choice):
            line.options = self._options(target)
            line.kind = (
                "filter"
                if target == FILTER
                else "choice"
                if line.options
                else "year"
                if target == YEAR
                else "text"
            )
            meant = mapping.labels.get(name, {})
            if target == FILTER:
                meant = dict.fromkeys(mapping.keep.get(name, ()), "keep")
            found = [
                Label(text, f"label-{line.at}-{at}", meant.get(text, ""), understood(text, target, mapping))
                for at, text in enumerate(labels[: 10 * MOST_LABELS])
                if text or target == FILTER
            ]
            found = [label for label in found if not (label.known and target == YEAR)]
            line.labels = found[: max(self._room, 0)]
            self._room -= len(found)
        return line


def read_form(
    table: Foreign, shown: Mapping, data: QueryDict, *, final: bool
) -> tuple[Mapping, frozenset[str]]:
    """The mapping as the form now stands, and its undated columns. Labels that this file lacks are kept."""
    mapping = Mapping(shown.worksheet, shown.sheet, shown.header_line, labels=dict(shown.labels))
    rest = IGNORE if final and "rest" in data else ""
    undated = set()
    for at, name in enumerate(table.names):
        target = data.get(f"column-{at}", mapping.recognised(name)) or rest
        if target == _DATED and not (target := data.get(f"year-{at}", "").strip()):
            undated.add(name)
        if target and target != mapping.recognised(name):
            mapping.columns[name] = target
        if unit := data.get(f"unit-{at}", "").strip():
            mapping.units[name] = unit
        if data.get(f"labelled-{at}") == target:
            _read_labels(mapping, name, target, table, data, rest)
        elif f"column-{at}" in data and target != shown.targets([name])[name]:
            mapping.labels.pop(name, None)
    taken = set(mapping.targets(table.names).values())
    fixed = {
        key.removeprefix("fixed-"): str(text).strip()
        for key, text in data.items()
        if key.startswith("fixed-")
    }
    mapping.fixed = {key: text for key, text in fixed.items() if text and key not in taken}
    if any(map(mapping.is_dated, taken)):
        mapping.fixed.pop(YEAR, None)
    if unit := data.get("unit", "").strip():
        mapping.units[VALUE] = unit
    mapping.missing, mapping.flags = data.get("missing", "").split(), data.get("flags", "").split()
    return Mapping.parse(mapping.as_dict()), frozenset(undated)


def _read_labels(
    mapping: Mapping, name: str, target: str, table: Foreign, data: QueryDict, rest: str
) -> None:
    at = table.names.index(name)
    fields = {text: f"label-{at}-{place}" for place, text in enumerate(table.labels(name))}
    if target == FILTER:
        mapping.keep[name] = [text for text, field_name in fields.items() if field_name in data]
        return
    meant = dict(mapping.labels.get(name, {}))
    for text, field_name in fields.items():
        meant[text] = data.get(field_name, "").strip()
        if text and rest and not meant[text] and not understood(text, target, mapping):
            meant[text] = rest
    mapping.labels[name] = {text: option for text, option in meant.items() if option}


def suggest_marks(table: Foreign, mapping: Mapping) -> None:
    """Start a mapping with the marks for "no data", and the footnote letters, that the table seems to use."""
    texts = {cell.strip() for row in table.rows[:5000] for cell in row if isinstance(cell, str)}
    mapping.missing = [mark for mark in _NO_DATA if mark in texts]
    flagged = (re.fullmatch(r"[\d.,:-]+ ([bcdefnprsuz]{1,3})", text) for text in texts)
    mapping.flags = sorted({found[1] for found in flagged if found})


def suggest_keys(table: Foreign, mapping: Mapping) -> None:
    """Propose for a key that every row needs the column whose labels are mostly its options.

    A column headed "Animal" usually holds species, although a selector has that name.
    """
    worksheet = mapping.declared
    spare = {"", *(selector.key for selector in worksheet.selectors)}
    for key in worksheet.keys:
        targets = mapping.targets(table.names)
        if not (key.required and isinstance(key, Choice)) or key.key in targets.values():
            continue
        for name in (name for name, target in targets.items() if target in spare):
            labels = [text for text in table.labels(name)[:MOST_LABELS] if text]
            if labels and 2 * sum(understood(text, key.key, mapping) for text in labels) >= len(labels):
                mapping.columns[name] = key.key
                break
