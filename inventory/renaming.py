"""Renames a stratum, a land type or a herd wherever a row names it, within one write."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Final

from django.utils.translation import gettext as _

from inventory.comments.models import Thread
from inventory.editing import Edit
from inventory.implied import ImpliedRows
from inventory.models import LAND_MATRIX, RowChange
from worksheets.annotations import SUBCATEGORY
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import SPECIES_CODES, within
from worksheets.dataset import Row
from worksheets.defaults.land_types import is_named_planted
from worksheets.faults import Fault, InputError, in_column, quoted
from worksheets.herds import POPULATIONS
from worksheets.land.layout import base_class
from worksheets.marks import Basis, basis_key
from worksheets.register import LAND_TYPES, STRATA, class_named
from worksheets.worksheet import Worksheet
from worksheets.years import ALL

STRATUM, LAND_TYPE, HERD = "stratum", "land-type", "herd"
#: The worksheets whose rows give names: what a row is, the key with its name, and the key of what it is in.
NAMING: Final = {
    STRATA: (STRATUM, "stratum", ""),
    LAND_TYPES: (LAND_TYPE, "subcategory", "land"),
    POPULATIONS: (HERD, "subcategory", "species"),
}
Keys = Mapping[str, str]
#: The worksheet, uid and keys of an entry.
_Stored = tuple[Worksheet, str, dict[str, str]]


@dataclass(frozen=True)
class Name:
    kind: str
    text: str
    #: A land type's class, or a herd's species.
    group: str = ""


def name_of_row(worksheet: str, keys: Keys) -> Name | None:
    """The stratum, land type or herd that a row of the register or of the populations stands for."""
    if worksheet not in NAMING:
        return None
    kind, key, group = NAMING[worksheet]
    return Name(kind, keys[key], keys.get(group, "")) if keys[key] else None


def rename(edit: Edit, name: Name, raw: object) -> None:
    """Raises InputError for a name that is not in use, and for a new one that is: nothing is merged."""
    with in_column("to"):
        new = SUBCATEGORY.parse(raw)
    if not new:
        raise InputError(Fault(_("Give the new name."), column="to"))
    entries = edit.submission.entries.order_by().values_list("worksheet", "uid", "keys")
    rows: dict[tuple[str, str], dict[str, str] | None] = {(sheet, uid): keys for sheet, uid, keys in entries}
    for logged in edit.differences():
        rows[logged.worksheet, logged.uid] = (
            None if logged.action == RowChange.Action.DELETED else logged.keys
        )
    stored = [(WORKSHEETS[sheet], uid, keys) for (sheet, uid), keys in rows.items() if keys is not None]
    places = _places(name, stored)
    if not any(places(worksheet, keys) for worksheet, _uid, keys in stored):
        message = _("No row has the name %(name)s. Perhaps it has been renamed meanwhile.")
        raise InputError(Fault(message % {"name": quoted(name.text)}, column="name"))
    if new == name.text:
        return
    taken = _places(replace(name, text=new), stored)
    if holder := next((worksheet for worksheet, _uid, keys in stored if taken(worksheet, keys)), None):
        message = _("%(name)s is already in use, in %(title)s. Choose another name.")
        raise InputError(Fault(message % {"name": quoted(new), "title": holder.title}, column="to"))

    def renamed(worksheet: Worksheet, keys: Keys) -> dict[str, str]:
        return {**keys, **dict.fromkeys(places(worksheet, keys), new)}

    changed: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for worksheet, uid, keys in stored:
        if places(worksheet, keys):
            changed[worksheet.id][uid] = renamed(worksheet, keys)
    for worksheet_id, new_keys in changed.items():
        edit.restore_keys(worksheet_id, new_keys)
        _follow_in_fills(edit, WORKSHEETS[worksheet_id], renamed)
    _keep_threads(edit, {uid for _worksheet, uid, _keys in stored}, renamed)
    if name.kind == LAND_TYPE and name.group == "FL" and edit.settings.automatic_rows:
        _keep_origin(edit, name.text, new)


def _places(name: Name, stored: list[_Stored]) -> Callable[[Worksheet, Keys], list[str]]:
    """A function that gives those keys of a row that hold the name."""
    if name.kind == STRATUM:
        return lambda _worksheet, keys: ["stratum"] * (keys.get("stratum") == name.text)
    # The classes or species that have something of this name.
    groups = {
        base_class(keys[group]) if name.kind == LAND_TYPE else keys[group]
        for worksheet, _uid, keys in stored
        for group, key in _DEFINING.get((name.kind, worksheet.id), ())
        if keys.get(key) == name.text
    }
    find = _type_keys if name.kind == LAND_TYPE else _herd_keys
    return lambda worksheet, keys: find(name, groups, worksheet, keys) if name.text in keys.values() else []


_DEFINING: Final = {
    (LAND_TYPE, LAND_MATRIX): (("from", "from_subcategory"), ("to", "to_subcategory")),
    (LAND_TYPE, LAND_TYPES): (("land", "subcategory"),),
    (HERD, POPULATIONS): (("species", "subcategory"),),
}


def _type_keys(name: Name, classes: set[str], worksheet: Worksheet, keys: Keys) -> list[str]:
    if "stratum" not in worksheet.key_names:
        return []
    origin = base_class(keys.get("from", ""))
    if worksheet.id == LAND_MATRIX:
        owners = {"from_subcategory": origin, "to_subcategory": base_class(keys["to"])}
    else:
        land = worksheet.land_class or base_class(class_named(keys.get("land", ""), keys.get("category", "")))
        # On converted land, a subcategory that is no type of its own class names the type that the land left.
        names_former = origin and not keys.get("from_subcategory") and land not in classes
        owners = {"from_subcategory": origin or land, "subcategory": origin if names_former else land}
    return [key for key, owner in owners.items() if owner == name.group and keys.get(key) == name.text]


def _herd_keys(name: Name, species: set[str], worksheet: Worksheet, keys: Keys) -> list[str]:
    if keys.get("subcategory") != name.text:
        return []
    if "species" in worksheet.key_names:
        return ["subcategory"] * (keys["species"] == name.group)
    category = keys.get("category", "")
    own = [f"{parent}.{SPECIES_CODES[name.group]}" for parent in ("3.A.1", "3.A.2")]
    of_any_species = category and any(within(code, category) for code in (*own, "3.C.6"))
    return ["subcategory"] * bool(category in own or (of_any_species and species == {name.group}))


def _follow_in_fills(edit: Edit, worksheet: Worksheet, renamed: Callable[[Worksheet, Keys], Keys]) -> None:
    """A gap that was filled from another row's series remembers that row by its keys."""
    columns = [basis_key(column.key) for column in worksheet.inputs]
    if worksheet.calculator or not columns:
        return
    marked = edit.submission.entries.filter(worksheet=worksheet.id, cells__has_any_keys=columns)
    for row in edit.existing(worksheet.id, list(marked.values_list("uid", flat=True))).values():
        for texts in (row.cells[column] for column in columns if column in row.cells):
            for slot, text in texts.items():
                basis = Basis.parse(str(text))
                if basis.source_keys and (keys := renamed(worksheet, basis.source_keys)) != basis.source_keys:
                    texts[slot] = replace(basis, source_keys=keys).text
        edit.put_row(worksheet.id, row)


def _keep_threads(edit: Edit, stored: set[str], renamed: Callable[[Worksheet, Keys], dict[str, str]]) -> None:
    """An implied row's uid follows from its keys. One with a thread gets an empty entry to keep it."""
    threads = Thread.objects.filter(submission=edit.submission).exclude(uid="")
    commented: dict[str, set[str]] = defaultdict(set)
    for worksheet, uid in threads.values_list("worksheet", "uid"):
        commented[worksheet].add(uid)
    for worksheet, uids in commented.items():
        implied = ImpliedRows(edit.submission, worksheet)
        for row in filter(None, map(implied.with_uid, sorted(uids - stored))):
            keys = renamed(WORKSHEETS[worksheet], row.keys)
            if keys != row.keys and not edit.with_keys(worksheet, keys):
                edit.add_row(worksheet, Row(keys, [ALL], uid=row.uid))


def _keep_origin(edit: Edit, old: str, new: str) -> None:
    """A forest type counts as planted if its name says so, and a new name must change no figure."""
    if is_named_planted(old) == is_named_planted(new):
        return
    keys = {"land": "FL", "subcategory": new}
    line = edit.with_keys(LAND_TYPES, keys)
    if line is None or ALL not in line.cells.get("origin", ()):
        origin = "planted" if is_named_planted(old) else edit.settings.selectors.get("origin", "natural")
        edit.upsert(LAND_TYPES, [{"year": ALL, **keys, "origin": origin}])
