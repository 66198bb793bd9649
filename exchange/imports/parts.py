"""One worksheet's share of an import, and how its rows and cells are named and compared."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from typing import Final

from worksheets.columns import Cell
from worksheets.dataset import Row
from worksheets.files.template_reading import Keys

#: Spreadsheets keep 15 digits, and their formulas lose a few more. A smaller difference is no change.
ROUNDING: Final = 1e-12

#: A cell of a row: its column and its slot.
Place = tuple[str, str]
#: A row's uid, or the keys of one that has none yet.
Identity = str | Keys


@dataclass
class Part:
    """One worksheet's rows, before and after."""

    worksheet: str
    file: str
    before: list[Row]
    after: list[Row] = field(default_factory=list)
    #: The file's lines that were read, and those for years that the submission lacks.
    lines: int = 0
    lines_left_out: int = 0
    #: Entered cells that are empty in the file, and that merging keeps.
    cells_kept: int = 0
    #: Of `after`: the rows that only the file has, and those that only the submission has.
    added: list[Row] = field(default_factory=list)
    staying: list[Row] = field(default_factory=list)
    #: What `after` would be with no cell left out, and the ids of those that are.
    proposed: list[Row] = field(default_factory=list)
    left_out: set[str] = field(default_factory=set)
    #: By row: the notes and other texts that the file vouches for, so that they outlast a replaced figure.
    vouched: dict[Identity, set[Place]] = field(default_factory=dict)
    #: Whether only what was changed in a template is taken.
    changes_only: bool = False
    #: By uid: the template's cells that lost a conflict.
    overruled: dict[str, list[Place]] = field(default_factory=dict)
    #: By the uid of a template's new row: the stored row that its lines were moved or copied from.
    sources: dict[str, Row] = field(default_factory=dict)
    #: Lines that were deleted in a template and that merging keeps: each row with those slots.
    lines_kept: list[tuple[Row, list[str]]] = field(default_factory=list)
    #: A template's rows as they were downloaded and as the submission has them, where those differ.
    changed_online: list[tuple[Row | None, Row | None]] = field(default_factory=list)
    #: The cells that only the submission has changed: the row as downloaded and as stored, and the place.
    untouched: list[tuple[Row, Row, Place]] = field(default_factory=list)


def keys_of(row: Row) -> Keys:
    return tuple(row.keys.values())


def identity(row: Row) -> Identity:
    return row.uid or keys_of(row)


def cell_at(row: Row | None, column: str, slot: str) -> Cell:
    return row.cells.get(column, {}).get(slot) if row else None


def places_of(row: Row | None) -> list[Place]:
    """Those of its filled cells."""
    return [(column, slot) for column, dated in row.cells.items() for slot in dated] if row else []


def filled_slots(row: Row) -> set[str]:
    return {slot for dated in row.cells.values() for slot in dated}


def same(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=ROUNDING)
    return one == other


def differing_places(one: Row | None, other: Row | None) -> list[Place]:
    if one and other and one.cells == other.cells:
        return []
    places = dict.fromkeys([*places_of(one), *places_of(other)])
    return [place for place in places if not same(cell_at(one, *place), cell_at(other, *place))]


def digest(*parts: object) -> str:
    """32 hexadecimal digits, which are the same for the same parts in every process."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def cell_id(worksheet: str, row: Identity, column: str, slot: str) -> str:
    return digest(worksheet, row, column, slot)[:16]
