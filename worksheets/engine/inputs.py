"""What a worksheet is evaluated from: its entered rows and its implied ones, year by year."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from worksheets.annotations import TERRITORY
from worksheets.columns import Numeric
from worksheets.dataset import Block
from worksheets.engine.described_land import territory_trait
from worksheets.engine.scale import most_implied_rows, too_many_implied
from worksheets.implied import HAS_ENTRY, IMPLIED, ImpliedRow, free_uid
from worksheets.register import IN_TERRITORY
from worksheets.results import Result
from worksheets.settings import Settings
from worksheets.texts import Strings, Texts, repeated, strings
from worksheets.values import EMPTY, NUMBER, Floats, Indices, Mask, Value, Values
from worksheets.worksheet import Worksheet
from worksheets.years import slot_years


@dataclass(eq=False)
class Inputs:
    """Arrays are rows x years. Entered rows come first, in the order of their block."""

    worksheet: Worksheet
    years: tuple[int, ...]
    keys: dict[str, Strings]
    uids: Strings
    present: Mask
    #: Only the columns that have entries.
    numbers: dict[str, Values] = field(default_factory=dict)
    texts: dict[str, Texts] = field(default_factory=dict)
    #: As in a Result.
    traits: dict[str, Strings] = field(default_factory=dict)
    #: The cells of `numbers` that nobody typed: an implied row brought them.
    supplied: dict[str, Mask] = field(default_factory=dict)
    #: As in a Result.
    owners: dict[str, NDArray[np.int32]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.present)

    @classmethod
    def of(cls, worksheet: Worksheet, block: Block | None, settings: Settings) -> "Inputs":
        years = settings.years
        if not block:
            keys = {name: strings([]) for name in worksheet.key_names}
            return cls(worksheet, years, keys, strings([]), np.zeros((0, len(years)), bool))
        if worksheet.history:
            years = tuple(range(min([years[0], *(slot_years(s)[0] for s in block.slots[1:])]), years[-1] + 1))
        slots = block.slots_of(years)
        present = block.present(slots)
        if worksheet.history:
            # A year without a line is a hole in the row's series, not its end.
            present = np.logical_or.accumulate(present, 1)
        if worksheet.automatic:
            present = np.zeros(present.shape, bool)  # it exists only as far as it is implied
        numbers = {name: block.number(name, slots) for name in block.numbers}
        return cls(worksheet, years, block.keys, block.uids, present, numbers, block.texts_in(slots))

    def number(self, name: str) -> Values:
        return self.numbers.get(name, EMPTY)

    def identities(self) -> list[tuple[str, ...]]:
        """Each row's keys, in the worksheet's order."""
        keys = [self.keys[name].tolist() for name in self.worksheet.key_names]
        return list(zip(*keys, strict=True)) if keys else [()] * len(self)

    def wider_rows(self, dropped: Sequence[str]) -> Indices:
        """For each row, the one that differs only in leaving these keys empty; else -1."""
        identities = self.identities()
        positions = {identity: at for at, identity in enumerate(identities)}
        kept = [name not in dropped for name in self.worksheet.key_names]
        wider = (tuple([key * keep for key, keep in zip(own, kept, strict=True)]) for own in identities)
        found = np.fromiter((positions.get(identity, -1) for identity in wider), np.intp, len(self))
        return np.where(found == np.arange(len(self)), -1, found)

    @cached_property
    def national_rows(self) -> Indices:
        """For a territory's row, the national row with the same other keys; else -1."""
        if any(self.keys.get(TERRITORY.key, ())):
            return self.wider_rows([TERRITORY.key])
        return np.full(len(self), -1)

    def rows(self, settings: Settings, upstream: Mapping[str, Result]) -> Result:
        """The rows without any values, which is enough to match them with others."""
        traits = {name: trait for name, trait in self.traits.items() if name != IN_TERRITORY}
        rows = Result(self.worksheet, settings, self.years, self.keys, self.uids, self.present, traits=traits)
        traits |= territory_trait(rows, upstream)
        return rows

    def with_implied(self, implied_rows: Iterable[ImpliedRow]) -> "Inputs":
        """These rows too. Of two with the same keys, the first one's cells win. Raises InputError."""
        remaining = iter(implied_rows)
        if (first := next(remaining, None)) is None:
            return self
        names, limit = self.worksheet.key_names, most_implied_rows(len(self.years))
        positions = {identity: at for at, identity in enumerate(self.identities())}
        rows, places, beyond = [], [], len(self) + limit
        for row in chain([first], remaining):
            rows.append(row)
            places.append(
                positions.setdefault(tuple([row.keys.get(name, "") for name in names]), len(positions))
            )
            if places[-1] == beyond:
                raise too_many_implied(self.worksheet.id, limit)
        traits = {HAS_ENTRY: repeated("yes", len(self))} | self.traits
        merged = replace(self, traits=traits)._lengthened(list(positions)[len(self) :])
        years = np.array([row.years for row in rows])
        if len(set(places)) == len(places):
            merged.present[places] |= years
        else:
            np.logical_or.at(merged.present, places, years)
        reasons = merged.traits.setdefault(IMPLIED, repeated("", len(merged)))
        reasons[places[::-1]] = strings(row.reason for row in reversed(rows))
        givers: dict[str, list[int]] = defaultdict(list)
        for at, row in enumerate(rows):
            for name in row.cells:
                givers[name].append(at)
        for name, own in givers.items():
            cells = [rows[at].cells[name] for at in own]
            merged._supply(name, np.array(places)[own], years[own], cells)
        return merged

    def _lengthened(self, added: Sequence[tuple[str, ...]]) -> "Inputs":
        """A copy that shares no array, with empty rows that have these keys."""
        names, count, shape = self.worksheet.key_names, len(added), self.present.shape
        padding = ((0, count), (0, 0))
        taken = set(self.uids)
        uids = (free_uid(self.worksheet.id, dict(zip(names, keys, strict=True)), taken) for keys in added)

        def longer(cells: Values) -> Values:
            return Values.concat([cells.spread(shape), Values.empty((count, shape[1]))])

        return replace(
            self,
            keys={
                name: np.concatenate([self.keys[name], strings([keys[at] for keys in added], count)])
                for at, name in enumerate(names)
            },
            uids=np.concatenate([self.uids, strings(uids, count)]),
            present=np.pad(self.present, padding),
            numbers={name: longer(cells) for name, cells in self.numbers.items()},
            texts={name: Texts(np.pad(t.codes, padding), t.names) for name, t in self.texts.items()},
            traits={name: np.concatenate([own, repeated("", count)]) for name, own in self.traits.items()},
            supplied={name: np.pad(cells, padding) for name, cells in self.supplied.items()},
        )

    def _supply(self, name: str, rows: Indices, years: Mask, cells: Sequence[str | Floats]) -> None:
        """Fill what is empty of these rows' cells in these years."""
        if not isinstance(self.worksheet.fields[name], Numeric):
            given = repeated("", len(self))
            given[rows[::-1]] = strings(reversed(cells))
            texts = Texts.of(given.tolist())
            self.texts[name] = self.text(name).otherwise(Texts(texts.codes[:, None], texts.names))
            return
        column = self.numbers.setdefault(name, Values.empty(self.present.shape))
        words: Mapping[str, int] = {
            cell: Value.of(cell).flags for cell in {c for c in cells if isinstance(c, str)}
        }
        flags = np.array([words[cell] if isinstance(cell, str) else NUMBER for cell in cells], np.uint16)
        at, year = np.nonzero(years & ~column.is_filled[rows])
        at, year = at[::-1], year[::-1]
        column.flags[rows[at], year] = flags[at]
        if (flags == NUMBER).any():
            nothing = np.zeros(len(self.years))
            amounts = np.array([nothing if isinstance(cell, str) else cell for cell in cells])
            column.amounts[rows[at], year] = amounts[at, year]
        self.supplied.setdefault(name, np.zeros(self.present.shape, bool))[rows[at], year] = True

    def text(self, name: str) -> Texts:
        return self.texts.get(name) or Texts(np.zeros((len(self), 1), np.int32), ("",))
