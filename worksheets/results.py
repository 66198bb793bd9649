"""One worksheet, calculated: every input as used, where it came from, and every derived column."""

import functools
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from worksheets.annotations import CONFIDENTIAL
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric
from worksheets.expressions import By, Expr
from worksheets.facts import Facts
from worksheets.gaps import Gap
from worksheets.implied import AUTOMATIC, HAS_ENTRY, IMPLIED
from worksheets.links import Pools
from worksheets.lookups import Default
from worksheets.packing import OnDemand, bundle, pack, unbundle, unpack
from worksheets.register import LAND_CLASS, class_named
from worksheets.settings import Settings
from worksheets.texts import BLANK, Strings, Texts, repeated, strings
from worksheets.values import Floats, Indices, Mask, Value, Values
from worksheets.worksheet import Worksheet

_NAMED_CLASS = By(("land", "category"), class_named)


class Origin(IntEnum):
    NONE = 0
    ENTERED = 1
    LINKED = 2
    DEFAULT = 3
    DERIVED = 4


@dataclass(eq=False)
class Result:
    """Arrays are rows x years. Those of single columns are keyed by the column's key."""

    worksheet: Worksheet
    settings: Settings
    #: The inventory's years; for a worksheet with history, every year from its earliest line.
    years: tuple[int, ...]
    keys: dict[str, Strings]
    uids: Strings
    #: In which years each row exists. Elsewhere every column is empty.
    present: Mask
    #: Every column of the worksheet, and those `u_KEY` and `likely_size` that have entries. A factor that
    #: nothing gives is incomplete here even where no result needs it: `cell` tells the two apart.
    values: dict[str, Values] = field(default_factory=dict)
    origins: dict[str, NDArray[np.uint8]] = field(default_factory=dict)
    #: The row's own selectors and annotations, where it has entries.
    texts: dict[str, Texts] = field(default_factory=dict)
    #: The defaults used, and for each cell its position among them, or -1.
    defaults: list[Default] = field(default_factory=list)
    picks: dict[str, NDArray[np.int32]] = field(default_factory=dict)
    #: The Trouble of each linked cell.
    troubles: dict[str, NDArray[np.uint8]] = field(default_factory=dict)
    #: The incomplete cells that activity data are waiting for.
    needed: dict[str, Mask] = field(default_factory=dict)
    #: What keeps its emissions incomplete. A gap may lie in a worksheet upstream.
    gaps: list[Gap] = field(default_factory=list)
    #: What is known of each row beside its keys, such as IMPLIED. A `By` reads these like keys.
    traits: dict[str, Strings] = field(default_factory=dict)
    #: For a cell that counts as entered because another row's is, that row; elsewhere -1. The cell is the
    #: same factor as the other, or a share of the same amount.
    owners: dict[str, NDArray[np.int32]] = field(default_factory=dict)
    #: An amount as entered, where the cell has only what the row's parts leave of it. Elsewhere NaN.
    wholes: dict[str, Floats] = field(default_factory=dict)
    #: The columns that a frozen result was stored without, and that were worked out when it was read.
    gained: frozenset[str] = frozenset()
    facts: Facts = field(init=False)

    def __post_init__(self) -> None:
        self.facts = Facts.concat(self.settings.years, [])
        self._tagged: dict[By[Sequence[Hashable]], dict[Hashable, list[int]]] = {}
        #: The upstream rows that its links have matched, kept for other columns that match alike.
        self.pools: dict[Hashable, Pools] = {}
        #: The same for the lines of the register: dozens of worksheets ask for those of the land areas.
        self.register_lines: dict[Hashable, Indices] = {}

    def __len__(self) -> int:
        return len(self.present)

    @property
    def confidential(self) -> Mask:
        """The rows that are marked in any year."""
        if (marks := self.texts.get(CONFIDENTIAL.key)) is None:
            return np.zeros(len(self), bool)
        return np.broadcast_to((np.array(marks.names) == "yes")[marks.codes].any(1), len(self))

    @property
    def implied(self) -> Strings:
        """For each row what implies it, or nothing. Something may be entered on it all the same."""
        return self.key(IMPLIED)

    @property
    def is_entered(self) -> Mask:
        """The rows that have an entry."""
        return (
            np.asarray(self.traits[HAS_ENTRY] != "") if HAS_ENTRY in self.traits else np.ones(len(self), bool)
        )

    def key(self, name: str) -> Strings:
        """A key or trait of every row, or after @ a selector in the last year. What it lacks is empty."""
        if (found := self.keys.get(name, self.traits.get(name))) is not None:
            return found
        if name == AUTOMATIC:
            return repeated("yes" * self.settings.automatic_rows, len(self))
        if name == LAND_CLASS:
            fixed = self.worksheet.land_class
            return repeated(fixed, len(self)) if fixed else self.per_row(_NAMED_CLASS)
        if name.startswith("@"):
            texts = self.texts.get(name[1:], BLANK).filled(self.settings.selectors.get(name[1:], ""))
            return strings(texts.names)[np.broadcast_to(texts.codes[:, -1], len(self))]
        return repeated("", len(self))

    def typed_here(self, column: Numeric) -> Mask:
        """The cells that are entered on their own row."""
        entered = self.entered(column)
        return entered & (self.owners[column.key] < 0) if column.key in self.owners else entered

    def column(self, column: Numeric) -> Values:
        return self.values[column.key]

    def entered(self, column: Numeric) -> Mask:
        self.column(column)
        return np.asarray(self.origins[column.key] == Origin.ENTERED)

    def per_row(self, by: By[object]) -> Strings:
        """A function of the keys, for every row. A key that the worksheet lacks is empty."""
        if not by.reads:
            return repeated(by.function(), len(self))
        return strings(map(by.function, *map(self.key, by.reads)), len(self))

    def rows_by_tag(self, tags: By[Sequence[Hashable]]) -> Mapping[Hashable, Sequence[int]]:
        """The rows that have each tag. Kept, since dozens of worksheets link to the same land areas."""
        if tags not in self._tagged:
            found: dict[Hashable, list[int]] = {}
            for row, own in enumerate(self.per_row(tags)):
                for tag in set(own):
                    found.setdefault(tag, []).append(row)
            self._tagged[tags] = found
        return self._tagged[tags]

    def evaluate(self, formula: Expr) -> Values:
        """Any formula over this worksheet's columns."""
        return formula.evaluate(self).only(self.present)

    def keys_of(self, row: int) -> dict[str, str]:
        return {name: key[row] for name, key in self.keys.items()}

    def shown(self, key: str) -> Values:
        """A column as people see it: a missing factor that nothing waits for is simply empty."""
        cells = self.values.get(key, Values.empty(self.present.shape))
        return cells.only(~cells.is_incomplete | self.needed.get(key, np.False_))

    def cell(self, key: str, row: int, year: int) -> Value:
        """One cell of `shown`."""
        at = self.years.index(year)
        value = self.values[key].at(row, at) if key in self.values else Value()
        waited_for = key in self.needed and self.needed[key][row, at]
        return value if waited_for or not value.incomplete else Value()

    def origin(self, key: str, row: int, year: int) -> Origin:
        return Origin(self.origins[key][row, self.years.index(year)]) if key in self.origins else Origin.NONE

    def default(self, key: str, row: int, year: int) -> Default | None:
        pick = self.picks[key][row, self.years.index(year)] if key in self.picks else -1
        return self.defaults[pick] if pick >= 0 else None

    def text(self, key: str, row: int, year: int) -> str:
        return self.texts.get(key, BLANK).at(row, self.years.index(year))

    def to_bytes(self) -> bytes:
        meta = {
            "worksheet": self.worksheet.id,
            "settings": self.settings.as_dict(),
            "years": self.years,
            "keys": {name: key.tolist() for name, key in self.keys.items()},
            "traits": {name: trait.tolist() for name, trait in self.traits.items()},
            "uids": self.uids.tolist(),
            "names": {name: texts.names for name, texts in self.texts.items()},
            "defaults": [asdict(default) for default in self.defaults],
            "gaps": [asdict(gap) for gap in self.gaps],
            "columns": {group: list(getattr(self, group)) for group in ("values", *_PLAIN_ARRAYS)},
        }
        columns: dict[str, dict[str, Any]] = defaultdict(dict)
        for key, cells in self.values.items():
            columns[key].update(amounts=cells.amounts, flags=cells.flags)
        for group in _PLAIN_ARRAYS:
            for key, array in getattr(self, group).items():
                columns[key][group] = array
        codes = {f"codes/{name}": texts.codes for name, texts in self.texts.items()}
        sections = {"rows": pack(meta, {"present": self.present, **codes}), "facts": self.facts.to_bytes()}
        return bundle(sections | {f"column/{key}": pack({}, arrays) for key, arrays in columns.items()})

    @classmethod
    def from_bytes(cls, blob: bytes | memoryview) -> "Result":
        """A column is unpacked when it is first read: a table needs few of them."""
        sections = unbundle(blob)
        meta, arrays = unpack(sections["rows"])

        @functools.cache
        def column(key: str) -> dict[str, Any]:
            own = unpack(sections[f"column/{key}"])[1]
            return {**own, "values": Values(own["amounts"], own["flags"])} if "flags" in own else own

        def part(group: str, key: str) -> Any:
            return column(key)[group]

        worksheet = WORKSHEETS[meta["worksheet"]]
        # A frozen result lacks the keys that its worksheet has gained since.
        keys = dict.fromkeys(worksheet.key_names, [""] * len(meta["uids"])) | meta["keys"]
        result = cls(
            worksheet,
            Settings.parse(meta["settings"]),
            tuple(meta["years"]),
            {name: strings(key) for name, key in keys.items()},
            strings(meta["uids"]),
            arrays["present"],
            texts={name: Texts(arrays[f"codes/{name}"], tuple(own)) for name, own in meta["names"].items()},
            defaults=[Default(**default) for default in meta["defaults"]],
            gaps=[Gap.from_dict(gap) for gap in meta["gaps"]],
            traits={name: strings(trait) for name, trait in meta.get("traits", {}).items()},
        )
        if "traits" not in meta and result.worksheet.automatic and result.worksheet.implies:
            result.traits[IMPLIED] = repeated("totals", len(result))  # as release 0.1.0 stored that row
        for group, names in meta["columns"].items():
            setattr(result, group, OnDemand({key: functools.partial(part, group, key) for key in names}))
        result.facts = Facts.from_bytes(sections["facts"])
        return result


_PLAIN_ARRAYS = ("origins", "picks", "troubles", "needed", "owners", "wholes")
