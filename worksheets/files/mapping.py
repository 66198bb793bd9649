"""What a user says of a foreign table's columns and labels, so that it can be read as a worksheet."""

import re
import unicodedata
from collections.abc import Callable
from collections.abc import Mapping as Map
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Final

from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.files.foreign import Foreign
from worksheets.files.headers import TOTAL, UNIT, VALUE, VARIABLE, YEAR, across, head_of
from worksheets.i18n import gettext as _
from worksheets.register import LAND_AREAS, TYPE_CHANGES
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

#: What a column can be, beside the year, a column of the worksheet, or one year's figures.
IGNORE, FILTER = "(ignore)", "(filter)"
ROLES: Final = (IGNORE, FILTER, YEAR, VARIABLE, VALUE, UNIT)


@dataclass
class Mapping:
    worksheet: str
    sheet: str = ""
    header_line: int | None = None
    #: By name in the file: a role, a key of the worksheet, or a year. A name that we know needs no entry.
    columns: dict[str, str] = field(default_factory=dict)
    #: By column: what each label stands for, or IGNORE to leave its lines out.
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    #: By FILTER column: the labels whose lines are read.
    keep: dict[str, list[str]] = field(default_factory=dict)
    #: By key: what holds for every line. `year` and VARIABLE may be among them.
    fixed: dict[str, str] = field(default_factory=dict)
    #: By column; under VALUE, for the figures under years or in the value column.
    units: dict[str, str] = field(default_factory=dict)
    #: What the file writes for "no data", and the footnote letters that follow its figures.
    missing: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    @classmethod
    def parse(cls, data: object) -> "Mapping":
        """From what `as_dict` gives. Raises InputError."""
        if not isinstance(data, dict) or "worksheet" not in data:
            raise _refused(_('Give an object such as {"worksheet": "3A-ch4", "columns": {"Heads": "N"}}.'))
        for name, value in data.items():
            if name not in _SHAPES:
                said = _("There is no field %(name)s.") % {"name": quoted(name)}
                raise _refused(f"{said} {suggest(name, _SHAPES)}")
            if not _fits(value, _SHAPES[name]) and (name, value) != ("header_line", None):
                raise _refused(_("%(name)s has the wrong form. The manual shows a mapping.") % {"name": name})
        mapping = cls(**data)
        if mapping.worksheet not in importable():
            said = _("There is no worksheet %(name)s.") % {"name": quoted(mapping.worksheet)}
            raise _refused(f"{said} {suggest(mapping.worksheet, importable())}")
        known = [*ROLES, *mapping.declared.fields]
        for target in (*mapping.columns.values(), *mapping.fixed):
            if target not in known and (
                target in mapping.fixed or not across(target, YEAR, mapping.declared)
            ):
                said = _("%(worksheet)s has no column %(name)s.")
                names = {"worksheet": mapping.worksheet, "name": quoted(target)}
                raise _refused(f"{said % names} {suggest(target, known)}")
        return mapping

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    @property
    def declared(self) -> Worksheet:
        return WORKSHEETS[self.worksheet]

    @property
    def rewrites(self) -> bool:
        """Whether it says more than which sheet holds which worksheet."""
        return any(getattr(self, f.name) for f in fields(self)[2:])

    @property
    def names_a_year(self) -> bool:
        """Whether it gives a year that nothing in the table would correct in the next edition."""
        dated = [name for name, target in self.columns.items() if self.is_dated(target)]
        return self.fixed.get(YEAR, ALL) != ALL or not all(re.search(r"\d\d", name) for name in dated)

    def spelt_as(self, table: Foreign) -> "Mapping":
        """With the table's own letter case and spacing in its names and labels."""
        name = _speller(table.names)
        labelled = {name(ours) for ours in (*self.labels, *self.keep)}
        label = {n: _speller(table.labels(n) if n in table.names else []) for n in labelled}
        return replace(
            self,
            columns={name(n): target for n, target in self.columns.items()},
            units={name(n): unit for n, unit in self.units.items()},
            keep={name(n): list(map(label[name(n)], kept)) for n, kept in self.keep.items()},
            labels={name(n): {label[name(n)](k): v for k, v in m.items()} for n, m in self.labels.items()},
        )

    def targets(self, names: list[str]) -> dict[str, str]:
        """What each column is; nothing where that is still open."""
        return {name: self.columns.get(name) or self.recognised(name) for name in names}

    def recognised(self, name: str) -> str:
        key = head_of(name, self.declared).key
        dated = None if key else across(name, YEAR, self.declared)
        return dated.option if dated else "" if key == TOTAL else key

    def is_dated(self, target: str) -> bool:
        return bool(target) and target not in ROLES and target not in self.declared.fields

    def holds_figures(self, target: str) -> bool:
        return (
            target == VALUE or self.is_dated(target) or isinstance(self.declared.fields.get(target), Numeric)
        )


def importable() -> dict[str, Worksheet]:
    """The worksheets that take entries. Those of texts alone come last."""
    ordered = sorted(WORKSHEETS.values(), key=lambda worksheet: not worksheet.columns)
    return {
        worksheet.id: worksheet for worksheet in ordered if worksheet.id not in (LAND_AREAS, TYPE_CHANGES)
    }


_SHAPES: Final[Map[str, object]] = {
    "worksheet": str,
    "sheet": str,
    "header_line": int,
    "columns": {str: str},
    "labels": {str: {str: str}},
    "keep": {str: [str]},
    "fixed": {str: str},
    "units": {str: str},
    "missing": [str],
    "flags": [str],
}


def _speller(texts: list[str]) -> Callable[[str], str]:
    def loosely(text: str) -> str:
        return "".join(unicodedata.normalize("NFKC", text).casefold().split())

    exact, loose = set(texts), {loosely(text): text for text in texts}
    return lambda text: text if text in exact else loose.get(loosely(text), text)


def _fits(value: object, shape: Any) -> bool:
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            _fits(k, str) and _fits(v, shape[str]) for k, v in value.items()
        )
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(item, shape[0]) for item in value)
    if isinstance(value, str) and any(c == "\0" or "\ud800" <= c <= "\udfff" for c in value):
        return False
    return type(value) is shape


def _refused(message: str) -> InputError:
    return InputError(Fault(message, column="mapping"))
