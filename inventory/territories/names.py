"""Holds a submission's rows to its list of territories, on every way in."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from inventory.models import RowChange, identity_of
from inventory.working_copy import WorkingCopy
from worksheets.annotations import TERRITORY
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Row
from worksheets.faults import CellError, Fault, InputError, listed, quoted
from worksheets.territories import TERRITORIES, Territories, territories_in

_MOST_NAMED = 10
CopyOf = Callable[[str], WorkingCopy]


def worksheets_with_territories(among: Collection[str]) -> list[str]:
    """Those whose rows may name one."""
    return [n for n, w in WORKSHEETS.items() if n in among and n != TERRITORIES and TERRITORY.key in w.fields]


def read_lines(
    worksheet: str, raws: Sequence[Mapping[str, object]], territories: Callable[[], Territories]
) -> tuple[list[Mapping[str, object]], list[Fault]]:
    """The lines with the territory in place of a name or an alias, and the faults of the others."""
    lines = list(raws)
    faults: list[Fault] = []
    known: Territories | None = None
    for at, raw in enumerate(raws if worksheets_with_territories([worksheet]) else ()):
        try:
            text = TERRITORY.parse(raw.get(TERRITORY.key))
        except CellError:
            continue  # whoever parses the line says so
        if text and len(faults) < 10 * _MOST_NAMED:
            known = known or territories()
            try:
                lines[at] = {**raw, TERRITORY.key: known.find(text)}
            except CellError as error:
                faults.append(Fault(str(error), worksheet, at + 1, TERRITORY.key, text))
    return lines, faults


def settle_territories(copy_of: CopyOf, stored: Collection[str], changes: Sequence[RowChange]) -> bool:
    """At the end of a write: rows follow a territory that was renamed, and must name a listed one.

    `stored` are the worksheets that had rows before. Returns whether it changed any. Raises InputError.
    """
    changed: dict[str, list[str]] = {}
    for change in changes:
        changed.setdefault(change.worksheet, []).append(change.uid)
    if TERRITORIES not in changed and TERRITORIES not in stored:
        return False
    territories = Territories.of(copy_of(TERRITORIES).all())
    before, after = (
        {row.uid: row.keys[TERRITORY.key] for row in rows}
        for rows in copy_of(TERRITORIES).before_and_after(changed.get(TERRITORIES, ()))
    )
    renamed = {old: after[uid] for uid, old in before.items() if after.get(uid, old) != old}
    faults, rewritten = [], False
    for name in worksheets_with_territories({*stored, *changed} if TERRITORIES in changed else changed):
        copy = copy_of(name)
        uids = [row.uid for row in copy.all()] if TERRITORIES in changed else changed[name]
        meant, unknown = _meant(copy, uids, territories, renamed)
        if unknown:
            faults.append(unlisted(name, unknown))
        elif meant:
            faults += _rewrite(name, copy, meant)
            rewritten = True
    if faults:
        raise InputError(faults)
    return rewritten


def unlisted(worksheet: str, territories: Collection[str]) -> Fault:
    message = _(
        "The worksheet “%(title)s” has rows for %(territories)s, which the list of territories would lack. "
        "List every territory that is in use, or change those rows first."
    )
    names = {
        "title": WORKSHEETS[worksheet].title,
        "territories": listed(map(quoted, territories), _MOST_NAMED),
    }
    return Fault(message % names, column=TERRITORY.key)


def _meant(
    copy: WorkingCopy, uids: Sequence[str], territories: Territories, renamed: Mapping[str, str]
) -> tuple[list[tuple[Row, dict[str, str]]], list[str]]:
    """Each row that is to change, with what its texts stand for; and the texts that stand for nothing."""
    old_rows, rows = copy.before_and_after(uids)
    earlier = {row.uid: territories_in(row) for row in old_rows}
    meant: list[tuple[Row, dict[str, str]]] = []
    unknown: dict[str, None] = {}
    for row in rows:
        own = {}
        for text in territories_in(row) - unknown.keys():
            follows = text in renamed and text in earlier.get(row.uid, ())
            try:
                own[text] = renamed[text] if follows else territories.find(text)
            except CellError:
                unknown[text] = None
        if any(text != territory for text, territory in own.items()):
            meant.append((row, own))
    return meant, list(unknown)


def _rewrite(name: str, copy: WorkingCopy, meant: Sequence[tuple[Row, Mapping[str, str]]]) -> Iterator[Fault]:
    new_keys: dict[str, dict[str, str]] = {}
    for row, territories in meant:
        if TERRITORY.key in row.keys:
            new_keys[row.uid] = row.keys | {TERRITORY.key: territories[row.keys[TERRITORY.key]]}
        else:
            cells = row.cells[TERRITORY.key]
            cells.update({slot: territories[str(text)] for slot, text in cells.items()})
    holders: dict[str, str] = {}
    message = _("%(title)s would have two rows %(row)s, now under different spellings. Merge them first.")
    for uid, keys in new_keys.items():
        staying = (holder := copy.by_keys(keys)) and holder.uid not in new_keys
        if staying or holders.setdefault(identity_of(keys), uid) != uid:
            names = {"title": WORKSHEETS[name].title, "row": quoted(WORKSHEETS[name].row_label(keys))}
            yield Fault(message % names, column=TERRITORY.key)
            return
    copy.rename(new_keys)
