"""The list of a country's territories, by which a name or an alias is read as the territory."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Final

import numpy as np

from worksheets.annotations import TERRITORY
from worksheets.columns import folded
from worksheets.dataset import Block, Row
from worksheets.faults import CellError, Fault, InputError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.texts import Texts, numbered, strings

TERRITORIES: Final = "territories"
#: Finding what was meant is slow, so only this many unknown territories of a worksheet are named.
_MOST_NAMED: Final = 50


@dataclass
class Territories:
    """An empty list takes every territory as it is typed."""

    #: By territory, its name. That is the territory itself where none is given.
    names: dict[str, str] = field(default_factory=dict)
    _by_spelling: dict[str, str] = field(default_factory=dict)
    #: By `_plain` spelling. Empty where that fits two territories.
    _by_letters: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Sequence[Row], file: str = TERRITORIES) -> "Territories":
        """From the rows of `territories`. Raises InputError where one spelling would stand for two."""
        territories, faults = cls(), []
        message = _("%(name)s would stand for both %(one)s and %(other)s. Keep it for one of them.")
        for row in rows:
            territory = row.keys[TERRITORY.key]
            territories.names[territory] = next(reversed(_texts(row, "name")), territory)
            for column, text in _spellings(row):
                if territories._by_letters.setdefault(_plain(text), territory) != territory:
                    territories._by_letters[_plain(text)] = ""
                holder = territories._by_spelling.setdefault(text.casefold(), territory)
                if holder != territory:
                    names = {"name": quoted(text), "one": quoted(holder), "other": quoted(territory)}
                    faults.append(Fault(message % names, file, column=column, value=text))
        if faults:
            raise InputError(faults)
        return territories

    def knows(self, text: str) -> bool:
        return bool(self._listed(text))

    def _listed(self, text: str) -> str:
        if text in self.names:
            return text
        return self._by_spelling.get(text.casefold()) or self._by_letters.get(_plain(text), "")

    def find(self, text: str) -> str:
        """The territory that a text stands for. Raises CellError."""
        if not text or not self.names:
            return text
        if territory := self._listed(text):
            return territory
        message = _("%(value)s is not in the list of territories. Add it there, or as an alias.")
        known = dict.fromkeys([*self.names.values(), *self.names])
        raise CellError(f"{message % {'value': quoted(text)}} {suggest(text, known)}")


def _texts(row: Row, column: str) -> list[str]:
    return [str(text) for text in row.cells.get(column, {}).values()]


def _spellings(row: Row) -> Iterator[tuple[str, str]]:
    yield TERRITORY.key, row.keys[TERRITORY.key]
    yield from (("name", name) for name in _texts(row, "name"))
    for aliases in _texts(row, "aliases"):
        yield from (("aliases", alias.strip()) for alias in re.split("[;|]", aliases) if alias.strip())


def _plain(text: str) -> str:
    """Without case, spacing, punctuation and Latin accents. The vowel signs of other scripts stay."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return "".join(c for c in letters if folded(c) or unicodedata.category(c)[0] == "M") or text


def territories_in(row: Row) -> set[str]:
    """Those that a row names: in its key or, for a stratum, in its cells."""
    return {row.keys.get(TERRITORY.key, ""), *_texts(row, TERRITORY.key)} - {""}


def with_listed_territories(blocks: Mapping[str, Block]) -> dict[str, Block]:
    """An inventory's blocks, read by its own list. Raises InputError."""
    listing = blocks.get(TERRITORIES)
    return (
        read_by(Territories.of(listing.rows(), listing.file or TERRITORIES), blocks)
        if listing
        else {**blocks}
    )


def read_by(territories: Territories, blocks: Mapping[str, Block]) -> dict[str, Block]:
    """With the territory in place of each name and alias. Raises InputError."""
    read, faults = dict(blocks), []
    for name, block in blocks.items():
        if territories.names and name != TERRITORIES:
            try:
                read[name] = _read_block(territories, block)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(faults)
    return read


def _read_block(territories: Territories, block: Block) -> Block:
    if TERRITORY.key in block.keys:
        keys = Texts.of(block.keys[TERRITORY.key].tolist())
        typed = Texts(keys.codes[:, None] * block.lines, keys.names)
    elif TERRITORY.key in block.texts:
        typed = block.texts[TERRITORY.key]
    else:
        return block
    found = _found(territories, block, typed)
    if found == list(typed.names):
        return block
    if TERRITORY.key in block.keys:
        return _merged(replace(block, keys=block.keys | {TERRITORY.key: strings(found)[keys.codes]}))
    distinct = Texts.of(found)
    return replace(
        block, texts=block.texts | {TERRITORY.key: Texts(distinct.codes[typed.codes], distinct.names)}
    )


def _found(territories: Territories, block: Block, typed: Texts) -> list[str]:
    found, faults = [], []
    for code, text in enumerate(typed.names):
        try:
            found.append(territories.find(text))
        except CellError as error:
            faults.append(_fault(block, str(error), np.argwhere(typed.codes == code)[0].tolist(), text))
            if len(faults) == _MOST_NAMED:
                break
    if faults:
        raise InputError(faults)
    return found


def _fault(block: Block, message: str, place: Iterable[int], text: str) -> Fault:
    line = None if block.line_numbers is None else int(block.line_numbers[tuple(place)])
    return Fault(message, block.file or block.worksheet.id, line, TERRITORY.key, text)


def _merged(block: Block) -> Block:
    """Rows that differed only in the spelling of their territory become one."""
    groups, distinct = numbered(list(zip(*block.keys.values(), strict=True)))
    if len(distinct) == len(block):
        return block
    rows, slots = np.nonzero(block.lines)
    places = (groups[rows], slots)
    _places, firsts = np.unique(places[0] * len(block.slots) + slots, return_index=True)
    message = _("Another line has the same row and year, under another name of %(territory)s. Merge the two.")
    faults = []
    for at in np.setdiff1d(np.arange(len(rows)), firsts)[:_MOST_NAMED].tolist():
        territory = block.keys[TERRITORY.key][rows[at]]
        faults.append(
            _fault(block, message % {"territory": quoted(territory)}, (rows[at], slots[at]), territory)
        )
    if faults:
        raise InputError(faults)
    kept = np.unique(groups, return_index=True)[1]
    lines = np.zeros((len(kept), len(block.slots)), bool)
    lines[places] = True
    keys = {name: key[kept] for name, key in block.keys.items()}
    merged = Block(block.worksheet, block.slots, keys, block.uids[kept], lines, {}, {}, block.file)
    if block.line_numbers is not None:
        merged.line_numbers = np.zeros(lines.shape, np.int32)
        merged.line_numbers[places] = block.line_numbers[rows, slots]
    for name, numbers in block.numbers.items():
        merged.put(name, places, numbers[rows, slots])
    for name, texts in block.texts.items():
        merged.put(name, places, Texts(texts.codes[rows, slots], texts.names))
    return merged
