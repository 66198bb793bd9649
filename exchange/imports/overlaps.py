"""Finds where an import's rows would count beside rows that the submission already has."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from worksheets.calculation import Calculation
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import lineage, within
from worksheets.columns import Choice
from worksheets.dataset import Row
from worksheets.faults import Fault, listed, quoted
from worksheets.values import Value
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, slot_years

_MOST_LISTED: Final = 10
#: Categories are compared at this level, as in 3.A.1. Below it, the published tables divide in other ways.
_LEVEL: Final = 3


@dataclass
class Overlap:
    """One worksheet's rows that would count beside a published workbook's."""

    worksheet: str
    #: By their labels.
    rows: list[str]
    categories: list[str]
    years: list[int]


class _Source(NamedTuple):
    worksheet: str
    keys: tuple[tuple[str, str], ...]
    category: str
    gas: str


def beside_published(after: Calculation, published: Calculation) -> list[Overlap]:
    """The emissions after an import that are not the workbook's, in categories and years that it covers.

    Results are compared, since a row that takes its activity data by a link has no figure of its own.
    """
    theirs = _sources(published, keys=Value.of("IE").flags)
    covered: dict[str, set[int]] = defaultdict(set)
    for source, years in theirs.items():
        covered[source.category] |= years
    found: dict[str, dict[_Source, set[int]]] = defaultdict(dict)
    for source, years in _sources(after).items():
        related = (c for c in covered if within(c, source.category) or within(source.category, c))
        if doubled := (years - theirs.get(source, set())) & set().union(*map(covered.__getitem__, related)):
            found[source.worksheet][source] = doubled
    return [
        Overlap(
            name,
            list(dict.fromkeys(WORKSHEETS[name].row_label(dict(source.keys)) for source in sources)),
            sorted({source.category for source in sources}),
            sorted(set().union(*sources.values())),
        )
        for name, sources in found.items()
    ]


def _sources(calculation: Calculation, keys: int = 0) -> dict[_Source, set[int]]:
    """The years in which each emits, will once its factors are given, or has one of these notation keys."""
    facts = calculation.facts
    counts = (facts.values.amounts != 0) | facts.values.is_incomplete | (facts.values.flags & keys != 0)
    names, rows, categories, gases = map(facts.dim, ("worksheet", "row", "category", "gas"))
    years = np.array(facts.years)
    found: dict[_Source, set[int]] = defaultdict(set)
    for at in np.flatnonzero(counts.any(axis=1)).tolist():
        row = tuple(calculation.results[names[at]].keys_of(rows[at]).items())
        source = _Source(names[at], row, lineage(categories[at])[:_LEVEL][-1], gases[at])
        found[source].update(years[counts[at]].tolist())
    return found


def wholes_beside_parts(
    worksheet: Worksheet, added: list[Row], staying: list[Row], years: tuple[int, ...]
) -> Iterator[Fault]:
    """A new row without a subcategory or stratum beside old rows with one, or the other way round."""
    kinds = [key.key for key in worksheet.keys if isinstance(key, Choice) and key.required]
    # A national row is the total of its territories, and a land type's general line holds for its strata.
    optional = [key for key in worksheet.keys if not key.required and key.key != worksheet.overridden_by]

    def is_whole(row: Row) -> bool:
        return all(row.keys[key.key] == key.if_empty for key in optional)

    old: dict[tuple[object, ...], set[int]] = {}
    for row in staying:
        kind = (is_whole(row), *map(row.keys.get, kinds))
        old.setdefault(kind, set()).update(_years(worksheet, row, set(years)))
    doubled = [
        quoted(worksheet.row_label(row.keys))
        for row in added
        if _years(worksheet, row, old.get((not is_whole(row), *map(row.keys.get, kinds)), set()))
    ]
    if doubled:
        said = _(
            "%(worksheet)s: %(rows)s is new, and the submission has the same kind of row divided in another "
            "way. Both will count. If they are the same, replace the worksheet or delete one."
        )
        yield Fault(said % {"worksheet": worksheet.id, "rows": listed(doubled, _MOST_LISTED)})


def _years(worksheet: Worksheet, row: Row, among: set[int]) -> set[int]:
    """Those in which the row has activity data."""
    found: set[int] = set()
    for column in worksheet.inputs if among else ():
        for slot, cell in row.cells.get(column.key, {}).items() if column.is_activity else ():
            if isinstance(cell, float) and cell:
                found |= among if slot == ALL else among.intersection(slot_years(slot))
    return found
