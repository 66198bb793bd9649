"""What takes an amount on: the cells that link to it or are typed in its place, and `direct` figures."""

from collections.abc import Callable

import numpy as np

from worksheets.categories import within
from worksheets.ledger.accounts import Results, Tally, has_figure
from worksheets.links import Feed
from worksheets.register import IN_TERRITORY
from worksheets.results import Origin, Result
from worksheets.rows.unclaimed import separate_sources
from worksheets.texts import Strings, numbered, repeated
from worksheets.values import Floats, Mask, Values


def cells_from(result: Result, key: str, origin: Origin) -> Mask:
    """None in a frozen result that lacks the column."""
    return (
        np.asarray(result.origins[key] == origin) if key in result.origins else np.zeros_like(result.present)
    )


def figures_and_keys(emissions: Values, cells: Mask) -> tuple[Mask, Mask]:
    """Those of the cells whose emission has a figure, and those where it has notation keys."""
    figure = has_figure(emissions)
    return cells & figure, cells & emissions.is_filled & ~figure


def feeds_of(target: Result, key: str, source: Result) -> list[Feed]:
    link = target.worksheet.numeric(key).link
    return [feed for feed in link.feeds if feed.worksheet == source.worksheet.id] if link else []


def linked_share(target: Result, key: str, source: Result, cells: Mask, share: str = "share") -> Floats:
    """The share of each of the source's cells that these cells of the column link to."""
    taken = np.zeros(source.present.shape)
    if (linked := cells & cells_from(target, key, Origin.LINKED)).any():
        shares = np.ones(linked.shape)
        if share:
            shares = np.where(target.values[share].is_number, target.values[share].amounts, 1)
        for feed in feeds_of(target, key, source):
            taken += feed.pools(target, source).drawn(shares * feed.serves(target, linked), len(source))
    return taken


def reached(target: Result, key: str, source: Result, cells: Mask) -> Mask:
    """The source's cells that these cells of the column would take if they were linked."""
    found = np.zeros(source.present.shape, bool)
    for feed in feeds_of(target, key, source) if cells.any() else ():
        found |= (
            feed.pools(target, source, across_territories=True).drawn(cells.astype(float), len(source)) > 0
        )
    return found


def linked_tally(
    source: Result, amounts: Floats, target: Result | None, key: str, emission: str, share: str = "share"
) -> Tally:
    """What the target's column takes of the amounts by links. A key typed in it speaks for all of them."""
    if target is None:
        return Tally.of_shares(source, amounts, np.zeros(1), np.zeros(1))
    states = figures_and_keys(target.values[emission], target.present)
    estimated, keyed = (linked_share(target, key, source, cells, share) for cells in states)
    typed_key = cells_from(target, key, Origin.ENTERED) & ~has_figure(target.values[key])
    tally = Tally.of_shares(source, amounts, estimated, keyed)
    return tally.closed(np.zeros(1), reached(target, key, source, typed_key))


def typed_amounts(target: Result, key: str, emission: str) -> tuple[Floats, Floats]:
    """For each year, the sum of what is typed in the column: with a figure, and with keys."""
    states = figures_and_keys(target.values[emission], cells_from(target, key, Origin.ENTERED))
    estimated, keyed = ((target.values[key].amounts * cells).sum(0) for cells in states)
    return estimated, keyed


def closed_directly(
    tally: Tally,
    results: Results,
    gas: str,
    category: str | Callable[[str], bool],
    **dims: str | Strings,
) -> Tally:
    """A `direct` figure or key accounts for the rows that have each dimension which it names.

    `category` is theirs, or a test of the figure's. `dims` are the same for all rows, or given for each.
    """
    direct = results.get("direct")
    if direct is None or not tally.lacking.any():
        return tally
    facts = direct.facts.select(direct.facts.dim("gas") == gas)
    test = category if callable(category) else lambda code: code != "3" and within(category, code)
    facts = facts.select(np.array([test(code) for code in facts.dim("category")], bool))
    if "subcategory" not in dims and "input" in dims and category in ("3.C.4", "3.C.5"):
        facts = facts.select(~separate_sources(facts))
    own = {
        name: repeated(keys, len(tally.rows)) if isinstance(keys, str) else keys
        for name, keys in dims.items()
    }
    own["territory"] = tally.result.key(IN_TERRITORY)[tally.rows]
    places, cases = numbered(list(zip(*own.values(), strict=True)))
    estimated, keyed = np.zeros((2, len(cases), len(facts.years)), bool)
    for at, case in enumerate(cases if len(facts) else ()):
        same = [
            (facts.dim(name) == "") | (facts.dim(name) == key) for name, key in zip(own, case, strict=True)
        ]
        cells = facts.values[np.logical_and.reduce(same)]
        estimated[at], keyed[at] = has_figure(cells).any(0), cells.is_filled.any(0)
    return tally.closed(estimated[places], keyed[places])
