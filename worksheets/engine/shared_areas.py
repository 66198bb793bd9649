"""Refuses the rows of a worksheet that together link more than all of an area of the land matrix."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress

import numpy as np

from worksheets.columns import Numeric
from worksheets.gaps import Gap
from worksheets.links import SHARE_TOLERANCE
from worksheets.register import LAND_AREAS, TYPE_CHANGES
from worksheets.results import Origin, Result
from worksheets.texts import repeated
from worksheets.values import MISSING, Mask


def refuse_areas_linked_twice(result: Result, upstream: Mapping[str, Result]) -> None:
    """Their facts become incomplete. The areas stay, so that the ledger can say how much counts twice."""
    refused = np.zeros(result.present.shape, bool)
    for column in result.worksheet.inputs if result.worksheet.covers and len(result) > 1 else ():
        if column.link and column.link.feeds[0].worksheet in (LAND_AREAS, TYPE_CHANGES):
            cells = np.logical_or.reduce([np.zeros_like(refused), *_overdrawn(result, column, upstream)])
            for row in np.flatnonzero(cells.any(1)).tolist():
                place = result.worksheet.id, row, result.uids[row], result.keys_of(row), column.key
                years = tuple(compress(result.years, cells[row]))
                result.gaps.append(Gap(*place, years, "overdrawn", ("land-matrix",)))
            refused |= cells
    if refused.any() and len(facts := result.facts):
        cells = refused[facts.dim("row").astype(np.intp)] & facts.values.is_number
        result.facts = replace(facts, values=MISSING.where(cells, facts.values))


def _overdrawn(result: Result, column: Numeric, upstream: Mapping[str, Result]) -> Iterator[Mask]:
    """Each pool, and each kind of vegetation, covers the land anew."""
    assert column.link is not None
    linked = result.origins[column.key] == Origin.LINKED
    layers = result.keys.get("pool", result.keys.get("vegetation", repeated("", len(result))))
    for layer in set(layers) if linked.any() else ():
        for match in column.link.matches(result, upstream, linked & (layers == layer)[:, None]):
            too_much = match.pools.drawn(match.share, len(match.source)) > SHARE_TOLERANCE + 1e-9
            if too_much.any():
                yield (match.share > 0) & (match.pools.count(too_much & (match.given.amounts > 0)) > 0)
