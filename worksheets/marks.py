"""The mark on a figure that filled a gap: the column `filled_KEY` names the method, line by line.

`filled_KEY_basis` holds what else is needed to repeat the fill.
"""

import hashlib
import json
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass, field
from typing import Final

from worksheets.columns import LARGEST, Choice, Numeric, Text
from worksheets.i18n import gettext_lazy as _

PREFIX: Final = "filled_"
METHODS: Final = {
    "interpolation": _("Interpolation"),
    "extrapolation": _("Trend extrapolation"),
    "overlap": _("Overlap"),
    "surrogate": _("Surrogate data"),
}
#: The methods that follow a second series.
METHODS_WITH_REFERENCE: Final = ("overlap", "surrogate")
_BASIS: Final = "_basis"

Cells = Mapping[str, Mapping[str, float | str]]


def mark_column(column: Numeric) -> Choice:
    return Choice(PREFIX + column.key, _("Gap filled by"), METHODS)


def basis_key(key: str) -> str:
    return PREFIX + key + _BASIS


def basis_column(column: Numeric) -> Text:
    return Text(basis_key(column.key), _("Gap filled from"), longest=10_000)


@dataclass(frozen=True)
class Basis:
    """What a fill used beside its own series. Interpolation needs none."""

    trend_years: int = 0
    reference: Mapping[int, float] = field(default_factory=dict)
    #: The row and column that the reference was taken from, if they are in the same worksheet.
    source_keys: Mapping[str, str] = field(default_factory=dict)
    source_column: str = ""
    #: In place of an unknown reference: the `digest_of` the series' entered figures.
    entered_digest: str = ""

    @property
    def text(self) -> str:
        parts = {name: part for name, part in vars(self).items() if part}
        return json.dumps(parts, ensure_ascii=False, sort_keys=True) if parts else ""

    @classmethod
    def parse(cls, text: str) -> "Basis":
        """A text that is not ours counts as no basis."""
        try:
            parts = json.loads(text)
            figures = {int(year): float(figure) for year, figure in parts.get("reference", {}).items()}
            return cls(
                max(2, int(parts["trend_years"])) if "trend_years" in parts else 0,
                {year: figure for year, figure in figures.items() if abs(figure) <= LARGEST},
                {name: str(key) for name, key in parts.get("source_keys", {}).items()},
                str(parts.get("source_column", "")),
                str(parts.get("entered_digest", "")),
            )
        except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
            return cls()


def method_of(cells: Cells, key: str, slot: str) -> str:
    """The method that filled a row's cell, or nothing."""
    return str(cells.get(PREFIX + key, {}).get(slot, ""))


def drop_stale_marks(before: Cells, after: MutableMapping[str, dict[str, float | str]]) -> None:
    """Unmark each cell that holds no number, or has been given another while its mark stayed as it was."""
    marked = {name.removeprefix(PREFIX).removesuffix(_BASIS) for name in after if name.startswith(PREFIX)}
    for key in marked:
        old, new = before.get(key, {}), after.get(key, {})
        old_bases, bases = before.get(basis_key(key), {}), after.pop(basis_key(key), {})
        methods = {
            slot: method
            for slot, method in after.pop(PREFIX + key, {}).items()
            if isinstance(new.get(slot), float)
            and (new[slot] == old.get(slot) or method != method_of(before, key, slot))
        }
        same_method = {slot for slot, method in methods.items() if method == method_of(before, key, slot)}
        bases = {
            slot: basis
            for slot, basis in bases.items()
            if slot in same_method or (slot in methods and basis != old_bases.get(slot))
        }
        if methods:
            after[PREFIX + key] = methods
        if (sources := _entered_numbers(before, key)) != _entered_numbers(after, key):
            # Without its second series a fill cannot be repeated, so note what it rested on until now.
            for slot in same_method - bases.keys():
                if methods[slot] in METHODS_WITH_REFERENCE:
                    bases[slot] = old_bases.get(slot) or Basis(entered_digest=digest_of(sources)).text
        if bases:
            after[basis_key(key)] = bases


def _entered_numbers(cells: Cells, key: str) -> dict[int, float]:
    return {
        int(slot): cell
        for slot, cell in cells.get(key, {}).items()
        if slot.isdecimal() and isinstance(cell, float) and not method_of(cells, key, slot)
    }


def digest_of(figures: Mapping[int, float]) -> str:
    """The same after a spreadsheet has rounded the figures' last digits."""
    text = ";".join(f"{year}:{figure:.12g}" for year, figure in sorted(figures.items()))
    return hashlib.sha256(text.encode()).hexdigest()[:12]
