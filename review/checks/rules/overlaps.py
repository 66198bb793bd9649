"""Parts of one whole that are entered in different places, and together are more than all of it."""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

import numpy as np

from review.checks.findings import ERROR, WARNING, Finding, Place, check
from review.checks.inspection import Inspection, figure, named, place_of, quoting
from worksheets.categories import land_category
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.land.layout import is_managed
from worksheets.links import SHARE_TOLERANCE
from worksheets.methods.land_matrix import AREAS
from worksheets.results import Origin, Result
from worksheets.values import Floats


class _Part(NamedTuple):
    """The linked areas of a worksheet, or of its rows for one pool."""

    worksheet: str
    columns: tuple[str, ...] = ("A",)
    pool: str = ""

    @property
    def name(self) -> str:
        return f"{self.worksheet} ({self.pool})" if self.pool else self.worksheet


#: Parts that cannot have the same hectare. The check `shares` looks within each of them.
_RIVALS: Final = {
    "wetlands": (
        _Part("3B4ai-peat", ("A_rich", "A_poor")),
        *map(_Part, ("3B4aii-flooded-ch4", "3B4bii-flooded-ch4", "3B4aii-ponds")),
    ),
    **{
        pool: (_Part("3B-stock-difference", pool="dom"), _Part("3B-stock-difference", pool=pool))
        for pool in ("dead-wood", "litter")
    },
}


@check("land-overlap", ERROR, gettext_lazy("Land that rows of different kinds both take"))
def land_overlap(inventory: Inspection) -> Iterator[Finding]:
    if areas := inventory.results.get(AREAS.id):
        for group, parts in _RIVALS.items():
            yield from _overlaps(inventory, areas, group, parts)


def _overlaps(inventory: Inspection, areas: Result, group: str, rivals: Sequence[_Part]) -> Iterator[Finding]:
    parts = [part for part in rivals if part.worksheet in inventory.results]
    if len(parts) < 2:
        return
    shares, places = zip(*(_taken(inventory, areas, part) for part in parts), strict=True)
    taken = np.array(shares) * (inventory.column(areas, "area").amounts > 0)
    total = taken.sum(0)
    over = ((taken > 0).sum(0) > 1) & (total > SHARE_TOLERANCE + 1e-9)
    sentence = _(
        "%(name)s: %(parts)s together take %(sum)s%% of this area, so some of it counts twice. "
        "Give their rows shares that add up to 1 at most."
    )
    for source in np.flatnonzero(over.any(1)).tolist():
        keys = areas.keys_of(source)
        if not is_managed(keys["land"]):
            continue
        category = land_category(keys["land"], keys["from"])
        takers = np.flatnonzero(taken[:, source, over[source]].any(1)).tolist()
        messages = inventory.said(
            over[source],
            sentence,
            name=" · ".join(filter(None, (named(category), keys["subcategory"], keys["stratum"]))),
            parts=", ".join(parts[at].name for at in takers),
            sum=total[source] * 100,
        )
        yield Finding(category, messages, (group, *keys.values()), places[takers[0]][source])


def _taken(inventory: Inspection, areas: Result, part: _Part) -> tuple[Floats, dict[int, Place]]:
    """The share that a part takes of each land area in each year, and a cell that holds it."""
    result = inventory.results[part.worksheet]
    own = (result.keys["pool"] == part.pool)[:, None] if part.pool else np.True_
    total = np.zeros((len(areas), len(inventory.years)))
    places: dict[int, Place] = {}
    for key in part.columns:
        link = result.worksheet.numeric(key).link
        assert link is not None
        linked = inventory.came_from(result, key, Origin.LINKED) & own
        for match in link.matches(result, {AREAS.id: areas}, linked):
            rows, sources = match.pairs
            share = match.share[rows]
            np.add.at(total, sources, share)
            taking = share.any(1)
            last_rows = dict(zip(sources[taking].tolist(), rows[taking].tolist(), strict=True))
            places |= {source: place_of(result, row, key) for source, row in last_rows.items()}
    return total, places


@check("clearing-1996", WARNING, gettext_lazy("More wood burned than was cleared or consumed"))
def clearing_1996(inventory: Inspection) -> Iterator[Finding]:
    if (burning := inventory.results.get("5-2-burning")) is None:
        return
    burned = inventory.column(burning, "F").amounts + inventory.column(burning, "L").amounts

    def said(row: int, at: int) -> str:
        sentence = _("the shares burned on site (F) and off site (L) add up to %(sum)s%%. Lower them.")
        return quoting(sentence % {"sum": figure(burned[row, at] * 100)}, burned[row, at])

    cells = (burned > 1) & inventory.differ(burned, np.ones(burned.shape))
    yield from inventory.in_rows(burning, cells, "L", "burned", said)

    consumed, cleared = (inventory.total("5-1-net", key).amounts for key in "KL")
    sentence = _(
        "5-1-net deducts %(cleared)s kt dm of wood from clearing from a consumption of only %(consumed)s, "
        "and counts the rest as a removal. Include the wood burned off site in 5-1-harvest."
    )
    years = (consumed > 0) & (cleared > consumed) & inventory.differ(cleared, consumed)
    messages = inventory.said(years, sentence, cleared=cleared, consumed=consumed)
    yield Finding("3.D.2", messages, ("consumption",), Place("5-1-harvest"))
