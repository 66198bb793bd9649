"""What was done to a template's sheet, found by comparing it with what it held."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from exchange.imports.parts import Place, cell_at, differing_places, digest, filled_slots, keys_of
from exchange.imports.returned import RememberedSheet
from worksheets.columns import Cell
from worksheets.dataset import Row
from worksheets.files.template_reading import Keys
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, slot_years


@dataclass
class RowEdit:
    """One row as it was downloaded and as it came back. A new row has no `held`, a deleted one no `given`."""

    held: Row | None
    given: Row | None
    #: For a new row: the uid of the row whose lines were moved or copied to it.
    source: str = ""
    #: For each slot that it gains, the uid of the row whose line that was.
    line_sources: dict[str, str] = field(default_factory=dict)
    #: The cells to set; None clears.
    cells: dict[Place, Cell] = field(default_factory=dict)
    added_slots: list[str] = field(default_factory=list)
    removed_slots: list[str] = field(default_factory=list)
    #: What was removed in the template and stays, because the import merges.
    kept_slots: list[str] = field(default_factory=list)
    kept_cells: int = 0

    @property
    def renames(self) -> bool:
        return bool(self.held and self.given and self.held.keys != self.given.keys)

    @property
    def deletes(self) -> bool:
        return bool(self.held and not self.given and not self.kept_slots)

    @property
    def entered_slots(self) -> set[str]:
        """Those in which something was typed, as opposed to only removed."""
        return {
            *self.added_slots,
            *(slot for (_column, slot), cell in self.cells.items() if cell is not None),
        }


def edits_of(
    worksheet: Worksheet, sheet: RememberedSheet, rows: list[Row], *, replacing: bool
) -> list[RowEdit]:
    """One for each row that the sheet held or has."""
    held = {keys_of(row): row for row in sheet.rows}
    given = _without_offered_lines(rows, sheet)
    # The lines that carry each uid, wherever they stand now.
    carriers: dict[str, list[tuple[Keys, str]]] = defaultdict(list)
    for keys, row in given.items():
        for slot in row.slots:
            carriers[sheet.uids.get((keys, slot), "")].append((keys, slot))
    renamed = _renamed(held, given, carriers)
    taken = set(renamed.values())
    edits = []
    for keys, row in held.items():
        new_keys = renamed.get(keys, () if keys in taken else keys)
        returned = _meant(given.pop(new_keys), row.slots) if new_keys in given else None
        moved = {slot for _keys, slot in carriers.get(row.uid, ())}
        edits.append(_edit(worksheet, row, returned, set(row.slots) if replacing else moved, replacing))
    for keys, row in given.items():
        # The same uid at each upload, so that a second one finds the row also under another name.
        uid = digest(vars(sheet.memory.origin), worksheet.id, keys)
        edits.append(_edit(worksheet, None, replace(_meant(row, []) or row, uid=uid), set(), replacing))
        edits[-1].source = next(filter(None, (sheet.uids.get((keys, slot)) for slot in row.slots)), "")
    for edit in edits:
        if edit.given:
            keys = keys_of(edit.given)
            edit.line_sources = {slot: sheet.uids.get((keys, slot), "") for slot in edit.added_slots}
    return edits


def _meant(row: Row, held_slots: list[str]) -> Row | None:
    """A template offers an empty line for each year, which means nothing until it is filled in."""
    meant = {ALL, *held_slots, *filled_slots(row)}
    slots = [slot for slot in row.slots if slot in meant]
    return replace(row, slots=slots) if slots else None


def _without_offered_lines(rows: list[Row], sheet: RememberedSheet) -> dict[Keys, Row]:
    """The rows by their keys, before it is known which held row each is."""
    by_keys = {keys_of(row): row for row in sheet.rows}
    by_uid = {row.uid: row for row in sheet.rows}
    given = {}
    for row in rows:
        keys = keys_of(row)
        sources = [by_keys.get(keys), *map(by_uid.get, {sheet.uids.get((keys, s), "") for s in row.slots})]
        meant = _meant(row, [slot for source in sources if source for slot in source.slots])
        if meant or keys not in by_keys:
            given[keys] = meant or row
    return given


def _renamed(
    held: dict[Keys, Row], given: dict[Keys, Row], carriers: dict[str, list[tuple[Keys, str]]]
) -> dict[Keys, Keys]:
    """The new keys of each row whose own are gone, by its old keys.

    Keys count before uids, which a careless sort may have shuffled. So a row may take another's name only if
    that one was renamed too, and so on until a name is new.
    """
    renamed: dict[Keys, Keys] = {}
    taken: set[Keys] = set()
    for first in (keys for keys in held if keys not in given):
        chain: dict[Keys, Keys] = {}
        keys = first
        while keys in held and keys not in chain and (lines := carriers.get(held[keys].uid)):
            chain[keys] = Counter(new_keys for new_keys, _slot in lines).most_common(1)[0][0]
            keys = chain[keys]
        if keys not in held and taken.isdisjoint(chain.values()):
            renamed |= chain
            taken.update(chain.values())
    # Lines that lost their uids: a row that is gone and a new one, which alone have the very same cells.
    gone = [keys for keys in held if keys not in given and keys not in renamed]
    new = [keys for keys in given if keys not in held and keys not in taken]
    twins = twins_among([held[keys] for keys in gone], [given[keys] for keys in new])
    return renamed | {keys_of(old): keys_of(twin) for old, twin in twins}


def twins_among(old: list[Row], new: list[Row]) -> list[tuple[Row, Row]]:
    """The pairs of an old and a new row that differ in one key alone, and whose cells no other row has."""
    if not (old and new):
        return []
    alike: dict[frozenset[object], tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((old, new)):
        for row in rows:
            numbers = frozenset(
                (column, slot, f"{cell:.11g}")
                for column, dated in row.cells.items()
                for slot, cell in dated.items()
                if isinstance(cell, float) and cell
            )
            if numbers:
                alike[numbers][side].append(row)
    pairs = [(ours[0], theirs[0]) for ours, theirs in alike.values() if len(ours) == len(theirs) == 1]
    return [(one, other) for one, other in pairs if len(one.keys.items() - other.keys.items()) == 1]


def _edit(
    worksheet: Worksheet, held: Row | None, given: Row | None, removable: set[str], replacing: bool
) -> RowEdit:
    """`removable` are the slots whose lines go if the row no longer has them."""
    old_slots, new_slots = (row.slots if row else [] for row in (held, given))
    edit = RowEdit(held, given, added_slots=[slot for slot in new_slots if slot not in old_slots])
    for slot in (slot for slot in old_slots if slot not in new_slots):
        # A period whose dates were corrected would otherwise count beside its correction.
        corrected = worksheet.periods and any(_overlap(slot, added) for added in edit.added_slots)
        (edit.removed_slots if slot in removable or corrected else edit.kept_slots).append(slot)
    for column, slot in differing_places(held, given):
        cell = cell_at(given, column, slot)
        if cell is not None or replacing or slot in edit.removed_slots:
            edit.cells[column, slot] = cell
        elif slot not in edit.kept_slots:
            edit.kept_cells += 1
    return edit


def _overlap(one: str, other: str) -> bool:
    return ALL not in (one, other) and not set(slot_years(one)).isdisjoint(slot_years(other))
