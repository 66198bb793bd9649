"""A worksheet laid out as a sheet: a line for each year and row, and a field for each column."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, Final

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from worksheets.columns import Choice, Derived, Information, Numeric, Text, formula_of
from worksheets.explain.formulas import formula_text
from worksheets.expressions import Constant, Either, Expr, Word
from worksheets.faults import Fault, InputError
from worksheets.i18n import gettext as _
from worksheets.results import Origin, Result
from worksheets.series import OverRows, Unbroken
from worksheets.texts import Strings, strings
from worksheets.values import MISSING, Mask, Values
from worksheets.worksheet import Emission

#: The rows above a sheet's first line.
HEAD_ROWS: Final = 6
MOST_ROWS: Final = 1_048_576
#: In a formula, it stands for the number of the formula's own row.
OWN_ROW: Final = "§"


class Look(IntEnum):
    """The first five are the `Origin`s."""

    NONE = 0
    ENTERED = 1
    LINKED = 2
    DEFAULT = 3
    DERIVED = 4
    OVERRIDE = 5
    #: Calculated by Landledger, and no formula here.
    FIXED = 6


@dataclass(eq=False)
class Head:
    label: str
    symbol: str = ""
    unit: str = ""
    #: Its formula, or where its defaults are printed.
    rule: str = ""


@dataclass(eq=False)
class TextField:
    head: Head
    texts: Strings


@dataclass(eq=False)
class Field:
    """A column of figures. Its arrays have an entry for each line."""

    head: Head
    letter: str
    values: Values
    looks: Any
    #: Where it is a missing factor that nothing waits for, and so is left empty.
    spare: Mask
    #: Whether it only holds a step of other formulas.
    working: bool = False
    formulas: Strings = field(init=False)
    #: The lines whose formulas have been decided.
    done: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.formulas = np.full(len(self.looks), "", object)
        self.done = np.zeros(len(self.looks), bool)


class Page:
    def __init__(self, result: Result) -> None:
        self.result, self.name = result, result.worksheet.id
        #: For each line, the position of its year and of its row.
        self.slots, self.rows = np.nonzero(result.present.T)
        if len(self) + HEAD_ROWS > MOST_ROWS:
            said = _("%(name)s has %(count)d lines, which is more than a sheet in Excel can hold.")
            raise InputError(Fault(said % {"name": self.name, "count": len(self)}))
        #: For each row and year its line, or -1.
        self.lines = np.full(result.present.shape, -1)
        self.lines[self.rows, self.slots] = np.arange(len(self))
        self.fields: list[Field | TextField] = []
        self._by_shape: dict[Hashable, Field] = {}
        self._evaluated: dict[Hashable, Values] = {}
        #: By column, the field that has its amounts as entered, where it keeps only what their parts leave.
        self.wholes: dict[str, Field] = {}
        self._add_keys()
        #: How many fields say which year and row a line is.
        self.stubs = len(self.fields)
        for column in result.worksheet.columns:
            if not isinstance(column, Information) or result.values[column.key].flags.any():
                self._add_column(column)
        #: By position among the worksheet's reports.
        self.reported = self._add_reports()
        #: How many fields there are before the annotations and working steps.
        self.figures = len(self.fields)
        self._add_annotations()

    def __len__(self) -> int:
        return len(self.rows)

    def flat(self, cells: Any) -> Any:
        """An array that broadcasts to rows x years, by line."""
        return np.broadcast_to(cells, self.lines.shape)[self.rows, self.slots]

    def evaluate(self, node: Expr) -> Values:
        shape = _shape(node)
        if shape not in self._evaluated:
            self._evaluated[shape] = self._flat_values(node.evaluate(self.result))
        return self._evaluated[shape]

    def field_of(self, node: Expr) -> Field:
        """A column's own field. Any other formula gets a working field at the right."""
        shape = _shape(node)
        if shape not in self._by_shape and isinstance(node, Numeric):
            self._add_column(self.result.worksheet.numeric(node.key))
        if shape not in self._by_shape:
            number = 1 + sum(isinstance(other, Field) and other.working for other in self.fields)
            head = Head(_("Working step"), f"#{number}", rule=_described(node))
            self._by_shape[shape] = self.add_working_field(head, node.evaluate(self.result))
        return self._by_shape[shape]

    def add_working_field(self, head: Head, cells: Values) -> Field:
        """From rows x years. It shows only the lines that are `done`."""
        added = self._add(head, self._flat_values(cells), Look.NONE)
        added.working = True
        return added

    @cached_property
    def prefix(self) -> str:
        return f"'{self.name}'!"

    def _flat_values(self, cells: Values) -> Values:
        return Values(self.flat(cells.amounts), self.flat(cells.flags))

    def _add(self, head: Head, values: Values, looks: Any) -> Field:
        looks = np.broadcast_to(looks, len(self)).astype(np.uint8)
        added = Field(head, xl_col_to_name(len(self.fields)), values, looks, np.zeros(len(self), bool))
        self.fields.append(added)
        return added

    def _add_text(self, head: Head, texts: Strings) -> None:
        if any(texts):
            self.fields.append(TextField(head, texts))

    def _add_keys(self) -> None:
        self._add_text(Head(_("Year"), "year"), np.array(self.result.years, object)[self.slots])
        for key in self.result.worksheet.keys:
            names = strings(_label(key, name) for name in self.result.keys[key.key])
            self._add_text(Head(str(key.label), key.key), names[self.rows])

    def _add_column(self, column: Numeric) -> None:
        result, values = self.result, self.evaluate(column)
        looks = self.flat(result.origins.get(column.key, 0)).astype(np.uint8)
        if result.worksheet.calculator:
            looks = np.where(values.is_filled, Look.FIXED, Look.NONE)
        elif isinstance(column, Derived):
            looks = np.where(looks == Origin.ENTERED, Look.OVERRIDE, looks)
        elif formula_of(column) is None:
            looks = np.where(looks == Origin.DERIVED, Look.FIXED, looks)  # an implied row brought it
        if column.key in result.wholes:
            wholes = self.flat(result.wholes[column.key])
            label = _("%(column)s, with its territories and groups") % {"column": column.label}
            head = Head(label, f"{column.key} (total)", str(column.unit))
            typed = ~np.isnan(wholes)
            self.wholes[column.key] = self._add(head, Values.numbers(wholes).only(typed), looks * typed)
        rules = [f"= {formula_text(column.formula)}" if isinstance(column, Derived) else "", column.reference]
        head = Head(str(column.label), column.key, str(column.unit), "\n".join(map(str, filter(None, rules))))
        added = self._by_shape[column.key] = self._add(head, values, looks)
        if not column.is_activity:
            added.spare = values.is_incomplete & ~values.is_number
            added.spare &= ~self.flat(result.needed.get(column.key, False))
            added.spare &= np.isnan(self.flat(result.wholes.get(column.key, np.nan)))

    def _add_reports(self) -> dict[int, Field]:
        """Each row's emissions, after their category wherever that differs from the field before."""
        result, found, last = self.result, {}, None
        refused = self._refused()
        for at, report in enumerate(result.worksheet.reports):
            if not (lines := self.reporting(report)).any():
                continue
            categories = np.where(lines, self.per_line(report.category), "")
            if last is None or (categories != last)[lines].any():
                self._add_text(Head(_("Reported in category"), "IPCC 2006"), last := categories)
            values, gas = self.evaluate(report.value).only(lines), report.gas
            kinds = [kind for name in ("pool", "source") if isinstance(kind := report.dims.get(name), str)]
            head = Head(
                _("Reported emission") + (f" ({kinds[0]})" if kinds else ""),
                gas if isinstance(gas, str) else "",
                "Gg",
                f"= {formula_text(report.value)}",
            )
            found[at] = self._add(head, values, np.where(lines, Look.DERIVED, Look.NONE))
            if (withheld := values.is_number & refused).any():
                found[at].done |= withheld
                found[at].values = MISSING.where(withheld, values)
        return found

    def _refused(self) -> Mask:
        """The lines that count in no total: those of a rival method, or of an area that is linked twice."""
        result, cells = self.result, np.zeros(self.lines.shape, bool)
        for gap in (gap for gap in result.gaps if gap.worksheet == result.worksheet.id):
            if gap.reason == "said" and gap.row < 0 and result.worksheet.conflict:
                cells[:] = True
            elif gap.reason == "overdrawn" and result.worksheet.covers:
                cells[gap.row] |= np.isin(result.years, gap.years)
        return np.asarray(self.flat(cells))

    def reporting(self, report: Emission) -> Mask:
        """The lines that give this emission: wood-product history gives none."""
        lines = np.isin(self.result.years, self.result.settings.years)[self.slots]
        return lines if report.rows is None else lines & self.per_line(report.rows).astype(bool)

    def per_line(self, given: Any) -> Strings:
        if isinstance(given, str):
            return np.full(len(self), given, object)
        return self.result.per_row(given)[self.rows]

    def _add_annotations(self) -> None:
        result = self.result
        self._add_text(Head(_("Defaults used")), self._defaults_used())
        for key, column in result.worksheet.fields.items():
            if isinstance(column, Text) and (texts := result.texts.get(key)):
                names = strings(_label(column, name) for name in texts.names)
                self._add_text(Head(str(column.label), key), names[self.flat(texts.codes)])
            elif (
                isinstance(column, Information)
                and key in result.values
                and column not in result.worksheet.columns
            ):
                self._add_column(column)

    def _defaults_used(self) -> Strings:
        """For each line, where its default factors are printed."""
        result = self.result
        keys = [c.key for c in result.worksheet.columns if c.key in result.picks]
        if not keys:
            return strings([])
        used = [np.where(result.origins[key] == Origin.DEFAULT, result.picks[key], -1) for key in keys]
        cases, places = np.unique([self.flat(picks) for picks in used], axis=1, return_inverse=True)

        def cited(case: list[int]) -> str:
            by_source: dict[str, list[str]] = {}
            for key, pick in zip(keys, case, strict=True):
                if pick >= 0 and result.defaults[pick].table:
                    by_source.setdefault(result.defaults[pick].citation, []).append(key)
            return "; ".join(f"{', '.join(named)}: {source}" for source, named in by_source.items())

        return strings(map(cited, cases.T.tolist()))[places.ravel()]


def _label(column: Text, name: str) -> str:
    return column.label_of(name) if isinstance(column, Choice) else name


def _described(node: Expr) -> str:
    if isinstance(node, Unbroken):
        return _("%(series)s, with NO and NA as 0") % {"series": formula_text(node)}
    return f"= {formula_text(node)}"


def _shape(node: Expr) -> Hashable:
    """Equal for formulas that are written alike, so that they share a working field."""
    if isinstance(node, Constant):
        return node.value
    if isinstance(node, Numeric):
        return node.key  # an early feed names the columns by stand-ins
    if not node.operands or isinstance(node, Either | Word | OverRows):
        return node
    return type(node), node.symbol, *map(_shape, node.operands)
