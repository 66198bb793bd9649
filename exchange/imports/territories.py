"""Reads an import's territories by the list that the submission will have."""

from collections.abc import Sequence
from copy import copy

from exchange.imports.parts import Part
from inventory.territories.names import unlisted, worksheets_with_territories
from worksheets.annotations import TERRITORY
from worksheets.dataset import Block, Dataset
from worksheets.faults import InputError
from worksheets.territories import TERRITORIES, Territories, read_by


def with_territories_of(current: Dataset, incoming: Dataset) -> Dataset:
    """A file with a list of its own has been read by that. Raises InputError."""
    if TERRITORIES in incoming.blocks or TERRITORIES not in current.blocks:
        return incoming
    read = copy(incoming)
    read.blocks = read_by(Territories.of(current.blocks[TERRITORIES].rows()), incoming.blocks)
    return read


def require_listed(current: Dataset, parts: Sequence[Part]) -> None:
    """Refuses a list that would lack a territory of the rows that stay. Raises InputError."""
    listing = next((part for part in parts if part.worksheet == TERRITORIES), None)
    if listing is None or not listing.after:
        return
    territories = Territories.of(listing.after, listing.file)
    kept = {row.uid for row in listing.after}
    followed = {row.keys[TERRITORY.key] for row in listing.before if row.uid in kept}
    after = {part.worksheet: part.after for part in parts}
    faults = []
    for name in worksheets_with_territories(current.blocks):
        stored = current.blocks[name]
        block = Block.from_rows(stored.worksheet, after[name]) if name in after else stored
        texts = block.texts[TERRITORY.key].names if TERRITORY.key in block.texts else ()
        used = dict.fromkeys([*block.keys.get(TERRITORY.key, ()), *texts])
        if unknown := [
            text for text in used if text not in followed and text and not territories.knows(text)
        ]:
            faults.append(unlisted(name, unknown))
    if faults:
        raise InputError(faults)
