"""Lays a viewport out as lines of cells. The markup is the one that static/js/grid/cells.js describes."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory.comments.marks import Commented
from inventory.grid.alignment import TableCell, line_up
from inventory.grid.cells import Figures, Shown, result_text
from inventory.grid.origins import replacing_advice
from inventory.grid.register import type_name
from inventory.grid.rows import details_of, held, throughout, varies
from inventory.grid.viewport import Viewport, has_subtotals
from inventory.renaming import NAMING, name_of_row
from worksheets.annotations import CONFIDENTIAL, NOTE
from worksheets.columns import Choice, Column, Derived, Numeric, Text
from worksheets.dataset import Row
from worksheets.explain.formulas import formula_text
from worksheets.rows.reasons import REASONS
from worksheets.values import Value, plain_text
from worksheets.years import ALL

_SHORT_LABEL = 34


@dataclass
class Head:
    column: Column
    unit: str
    formula: str
    reference: str
    #: figure, selector or note: how wide it is and how its text is aligned.
    style: str


@dataclass
class Line:
    label: str
    #: As HTML, once the table has lined up its `table_cells`.
    cells: SafeString
    #: row, subtotal or total.
    kind: str = "row"
    #: For a row: what its dialog starts from, as JSON.
    data: str = ""
    #: The column that the line is, where it is not named by its section.
    head: Head | None = None
    #: Whether the row has an open thread.
    commented: bool = False
    #: Whether the row is marked confidential in any of its years.
    confidential: bool = False
    #: What implies the row, in words.
    implied: str = ""
    #: Its source has gone, so what is typed on it counts for nothing.
    left_over: bool = False
    #: For a land type: the name and address of the list of its strata.
    strata: tuple[str, str] | None = None
    #: A stratum's line, below its land type.
    nested: bool = False
    #: A line of the register whose land is not in the matrix.
    unused: bool = False
    table_cells: list[TableCell] = field(default_factory=list)


@dataclass
class Section:
    head: Head | None
    lines: list[Line] = field(default_factory=list)


def head_of(column: Column) -> Head:
    formula = formula_text(column.formula) if isinstance(column, Derived) else ""
    unit, reference = getattr(column, "unit", ""), getattr(column, "reference", "")
    return Head(column, unit, formula, reference, _style(column))


def slot_name(slot: str) -> str:
    return _("All years") if slot == ALL else slot.replace("-", "\u2013")


def _is_confidential(row: Row) -> bool:
    return any(held(row, CONFIDENTIAL.key, slot) == "yes" for slot in row.slots)


def _style(column: Column) -> str:
    return "figure" if isinstance(column, Numeric) else "note" if column is NOTE else "selector"


class Table:
    def __init__(self, viewport: Viewport, figures: Figures, *, editable: bool, commented: Commented) -> None:
        self.viewport, self.figures, self.editable = viewport, figures, editable
        self.worksheet = viewport.worksheet
        self.commented = commented
        self.heads = [head_of(column) for column in viewport.columns]
        self.slots = viewport.slots
        self.slot_names = [slot_name(slot) for slot in self.slots]
        self.width = 1 + len(self.slots if viewport.series else self.heads)
        self.rows = [figures.as_shown(row) for row in viewport.rows]
        self._labels = {row.uid: self.worksheet.row_label(row.keys) for row in self.rows}
        self._data = {row.uid: self._row_data(row) for row in self.rows}
        self._left_over = {row.uid for row in self.rows if figures.is_left_over(row)}
        self._confidential = {row.uid for row in viewport.rows if _is_confidential(row)}
        used = {name for _uid, keys in viewport.matching for name, key in keys.items() if key}
        self.key_labels = [key.label for key in self.worksheet.keys if key.required or key.key in used]
        self.when = slot_name(self.slots[0])
        self.long_labels = any(len(label) > _SHORT_LABEL for label in self._labels.values())
        self.footer: list[Line] = []
        self.sections = self._series() if viewport.series else self._year()
        for section in self.sections:
            for column in zip(*(line.table_cells for line in (*section.lines, *self.footer)), strict=True):
                line_up(column)
            for line in (*section.lines, *self.footer):
                line.cells = mark_safe("".join(map(str, line.table_cells)))

    def _year(self) -> list[Section]:
        places = [(column, self.slots[0]) for column in self.viewport.columns]
        lines = list(self._lines(places))
        self.footer = [line for line in lines if line.kind == "total"]
        return [Section(None, [line for line in lines if line.kind != "total"])]

    def _series(self) -> list[Section]:
        rows = self.rows
        by_head = [(head, [(head.column, slot) for slot in self.slots]) for head in self.heads]
        if len(self.viewport.matching) != 1:
            return [Section(head, list(self._lines(places))) for head, places in by_head if rows]
        lines = [self._row_line(row, places, head) for head, places in by_head for row in rows]
        return [Section(None, lines)]

    def _lines(self, places: list[tuple[Column, str]]) -> Iterator[Line]:
        """The page's rows, a sub-total after the last row of each initial land use, and the total."""
        viewport = self.viewport
        adding = {c for c, _slot in places if isinstance(c, Numeric) and c.has_total}
        groups = self._origins() if adding else {}
        for row in self.rows:
            yield self._row_line(row, places)
            if row.uid in groups:
                yield self._total_line(*groups[row.uid], places, adding, "subtotal")
        if adding and viewport.rows and not self.worksheet.automatic:
            label = _("Total of all pages") if viewport.page.has_other_pages() else _("Total")
            label = _("Total of the filtered rows") if viewport.query else label
            yield self._total_line(label, [uid for uid, _keys in viewport.matching], places, adding, "total")

    def _origins(self) -> dict[str, tuple[str, list[str]]]:
        """Each sub-total's name and rows, by its last row."""
        origin = self.worksheet.fields.get("from")
        if not (has_subtotals(self.worksheet, self.viewport.sheet) and isinstance(origin, Choice)):
            return {}
        groups = {}
        for name, rows in itertools.groupby(self.viewport.matching, lambda row: row[1]["from"]):
            uids = [uid for uid, _keys in rows]
            converted = _("Sub-total, from %(land)s") % {"land": origin.label_of(name)}
            groups[uids[-1]] = (converted if name else _("Sub-total, remaining land"), uids)
        return groups if len(groups) > 1 else {}

    def _total_line(
        self, label: str, uids: list[str], places: list[tuple[Column, str]], adding: set[Numeric], kind: str
    ) -> Line:
        totals = {column.key: self.figures.totals(column, uids) for column in adding}
        values = (totals.get(column.key, {}).get(slot, Value()) for column, slot in places)
        cells = [
            TableCell(
                f' class="sum{" partial" * value.incomplete}"', escape(text := result_text(value)), text
            )
            for value in values
        ]
        return Line(label, SafeString(), kind, table_cells=cells)

    def _row_line(self, row: Row, places: list[tuple[Column, str]], head: Head | None = None) -> Line:
        cells = [self._cell(row, column, slot) for column, slot in places]
        commented = self.commented.on_row(row.uid) > 0
        confidential = row.uid in self._confidential
        line = Line(
            self._labels[row.uid], SafeString(), "row", self._data[row.uid], head, commented, confidential
        )
        line.table_cells = cells
        line.implied = str(REASONS.get(self.figures.reason(row), ""))
        line.left_over = row.uid in self._left_over
        if self.viewport.is_register:
            line.unused = self.figures.is_unmapped(row)
        if self.viewport.types and not (head or self.viewport.stratum):
            line.nested, line.strata = bool(row.keys["stratum"]), self._strata_link(row)
        return line

    def _strata_link(self, row: Row) -> tuple[str, str] | None:
        name = type_name(row.keys)
        lines = self.viewport.types[name]
        if row.keys["stratum"] or self.viewport.land_type or not lines.strata:
            return None
        text = ngettext("%(count)d stratum", "%(count)d strata", lines.strata) % {"count": lines.strata}
        if differing := len(lines.overrides):
            text += ngettext(", %(count)d differs", ", %(count)d differ", differing) % {"count": differing}
        return text, self.viewport.address(type=name, page=None, q=None)

    def _row_data(self, row: Row) -> str:
        """A detail that differs between years is null."""
        names = [column.key for column in details_of(self.worksheet) if column.key in row.cells]
        details = {name: None if varies(row, name) else plain_text(throughout(row, name)) for name in names}
        data: dict[str, object] = {"uid": row.uid, "keys": row.keys, "details": details}
        if reason := self.figures.reason(row):
            advice = replacing_advice(self.worksheet, reason)
            data["implied"] = {"advice": f"{REASONS.get(reason, '')} {advice}", "typed": bool(row.cells)}
        if name_of_row(self.worksheet.id, row.keys):
            data["naming"] = NAMING[self.worksheet.id][1]
        return json.dumps(data)

    def _cell(self, row: Row, column: Column, slot: str) -> TableCell:
        series = self.viewport.series
        shown = self.figures.shown(row, column, slot, spread=isinstance(column, Text) and not series)
        takes_entries = not isinstance(column, Numeric) or column.enterable
        open_ = self.editable and takes_entries and shown.kind != "lacking"
        texts = {
            "row": row.uid,
            "column": column.key,
            "slot": slot,
            "kind": shown.kind,
            "zone": _style(column),
            "entered": shown.entered,
            "inherited": shown.inherited,
            "value": shown.value,
            "filled": shown.filled,
        }
        marks = {
            "calculated": isinstance(column, Derived) or not takes_entries,
            "spread": shown.spread,
            "out-of-date": shown.out_of_date,
            "unverified": shown.unverified,
            "has-parts": shown.has_parts,
            "dated": shown.dated,
            "commented": self.commented.on_cell(row.uid, column.key, slot),
        }
        attributes = "".join(f' data-{name}="{escape(text)}"' for name, text in texts.items() if text)
        attributes += "".join(f" data-{name}" for name, mark in marks.items() if mark)
        name = escape(f"{column.key}, {self._labels[row.uid]}, {slot_name(slot)}")
        common = f'aria-label="{name}" tabindex="-1"'
        if open_ and isinstance(column, Choice):
            control = f"<select {common}>{self._options(column, shown)}</select>"
        else:
            value = escape(" ".join(shown.text.split()))
            control = f'<input {common} value="{value}" autocomplete="off"{"" if open_ else " readonly"}>'
        return TableCell(attributes, control, shown.text if isinstance(column, Numeric) else "")

    def _options(self, column: Choice, shown: Shown) -> str:
        fallback = (
            shown.text if shown.kind == "borrowed" or shown.by_stratum else self.figures.fallback(column)
        )
        options = {"": f"({fallback})" if fallback else "—", **column.options}
        return "".join(
            f'<option value="{escape(value)}"{" selected" * (value == shown.value)}>'
            f"{escape(str(label))}</option>"
            for value, label in options.items()
        )
