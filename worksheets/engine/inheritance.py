"""A row takes each factor that it lacks from the row that it is a part of.

A territory's row is a part of the national one, and a land type's line for a stratum of its general line.
With automatic rows, a subcategory or class of animals is also a part of its species.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from worksheets.columns import Derived, Numeric, formula_of
from worksheets.engine.inputs import Inputs
from worksheets.marks import PREFIX
from worksheets.results import Result
from worksheets.texts import Texts
from worksheets.values import Indices, Mask, Values
from worksheets.worksheet import key_subsets


def inherited(inputs: Inputs, rows: Result, upstream: Mapping[str, Result]) -> Inputs:
    """With the cells of the nearest wider row in every empty cell. `rows` is `inputs.rows()`."""
    names = inputs.worksheet.narrowing_keys(rows.settings.automatic_rows)
    used = [name for name in names if any(inputs.keys[name])]
    merged = inputs
    for dropped in key_subsets(used)[1:]:
        parents = inputs.wider_rows(dropped)
        if (parents >= 0).any():
            if merged is inputs:
                merged = replace(inputs, numbers=dict(inputs.numbers), texts=dict(inputs.texts), owners={})
            _inherit_texts(inputs, merged, parents)
            _inherit_numbers(inputs, merged, parents, _OwnWord(merged, rows, upstream, dropped))
    return merged


def _inherit_texts(typed: Inputs, merged: Inputs, parents: Indices) -> None:
    for name, texts in typed.texts.items():
        if not name.startswith(PREFIX):
            codes = np.broadcast_to(texts.codes, (len(typed), texts.codes.shape[1]))
            wider = Texts((codes[parents] * (parents >= 0)[:, None]).astype(np.int32), texts.names)
            merged.texts[name] = merged.texts[name].otherwise(wider)


def _inherit_numbers(typed: Inputs, merged: Inputs, parents: Indices, own_word: "_OwnWord") -> None:
    shape = typed.present.shape
    columns = (typed.worksheet.numeric(name) for name in typed.numbers)
    taken: dict[str, tuple[Values, Mask]] = {}
    for column in (column for column in columns if not column.is_amount):
        wider = typed.numbers[column.key].spread(shape)[parents]
        cells = wider.is_filled & (parents >= 0)[:, None] & ~merged.numbers[column.key].is_filled
        if column.key in typed.supplied:
            cells &= ~typed.supplied[column.key][parents]
        if cells.any():
            taken[column.key] = wider, cells & ~own_word.cells(column)
    for name, (wider, cells) in taken.items():
        merged.numbers[name] = wider.where(cells, merged.numbers[name])
        owners = merged.owners.get(name, np.int32(-1))
        merged.owners[name] = np.where(cells, parents[:, None], owners).astype(np.int32)


class _OwnWord:
    """Where a row says otherwise than the wider one, though its cell is empty."""

    def __init__(
        self, inputs: Inputs, rows: Result, upstream: Mapping[str, Result], dropped: Sequence[str]
    ) -> None:
        self._inputs, self._rows, self._upstream, self._dropped = inputs, rows, upstream, dropped

    def cells(self, column: Numeric) -> Mask:
        """It has entered an input of the column's formula, or has a row of its own upstream."""
        found = np.zeros(self._inputs.present.shape, bool)
        for name in _inputs_of(column) if isinstance(column, Derived) else ():
            found |= self._inputs.number(name).is_filled
        for feed in column.link.feeds if column.link and column.link.implicit else ():
            if (source := self._upstream.get(feed.worksheet)) is not None:
                narrow = np.logical_or.reduce([source.key(name) != "" for name in self._dropped])
                gives = source.evaluate(feed.value).is_filled & (narrow & source.is_entered)[:, None]
                found |= feed.pools(self._rows, source).count(gives) > 0
        return found


def _inputs_of(column: Numeric) -> Iterator[str]:
    formula = formula_of(column)
    for leaf in formula.leaves() if formula else ():
        if isinstance(leaf, Numeric):
            yield leaf.key
            yield from _inputs_of(leaf)
