"""Rows that a worksheet has because of the data upstream. They are worked out, and never stored."""

import hashlib
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final, NamedTuple

from worksheets.values import Floats, Mask

if TYPE_CHECKING:
    from worksheets.results import Result
    from worksheets.settings import Settings
    from worksheets.worksheet import Worksheet

#: What formulas, links and lookups can read of a row beside its keys: why it is implied, or "".
IMPLIED: Final = "@implied"
#: Whether a row has an entry, in a result that also has implied ones.
HAS_ENTRY: Final = "@has-entry"
#: Whether the setting `automatic_rows` is on. It is the same for every row.
AUTOMATIC: Final = "@automatic"
#: The uid of the implied row that has no keys.
KEYLESS_UID: Final = "0" * 32


class ImpliedRow(NamedTuple):
    """Where a row with the same keys is entered, the two are one row, and what is entered wins."""

    #: Keys that are empty may be left out.
    keys: Mapping[str, str]
    #: What implies it.
    reason: str
    #: In which of the inventory's years it exists.
    years: Mask
    #: What its cells hold where nothing is entered: `linked`, keys, an option, or a number for each year.
    cells: Mapping[str, str | Floats] = {}


@dataclass(frozen=True)
class Known:
    """What there is to imply a worksheet's rows from."""

    worksheet: "Worksheet"
    settings: "Settings"
    #: By worksheet id.
    upstream: Mapping[str, "Result"]
    #: Works out the worksheet's entered rows alone. None if it has none.
    entered: Callable[[], "Result | None"]
    #: Whether a column has entries, which is known without working anything out.
    has_entries: Callable[[str], bool]


Implication = Callable[[Known], Iterable[ImpliedRow]]


def implied_uid(worksheet: str, keys: Mapping[str, str]) -> str:
    """The same in every calculation, so that a page can point at the row before anything is stored."""
    filled = "\0".join([f"{name}\0{key}" for name, key in keys.items() if key])
    return (
        hashlib.blake2s(f"{worksheet}\0{filled}".encode(), digest_size=16).hexdigest()
        if filled
        else KEYLESS_UID
    )


def free_uid(worksheet: str, keys: Mapping[str, str], taken: Container[str]) -> str:
    """A row that was typed on and then renamed keeps its uid, so a new row of its old name needs another."""
    uid = implied_uid(worksheet, keys)
    while uid in taken and uid != KEYLESS_UID:
        uid = implied_uid(uid, keys)
    return uid
