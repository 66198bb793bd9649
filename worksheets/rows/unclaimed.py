"""What the entered rows of a worksheet, and figures entered directly, leave for implied rows to take."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Final

import numpy as np

from worksheets.categories import within
from worksheets.implied import ImpliedRow, Known
from worksheets.register import IN_TERRITORY
from worksheets.results import Origin, Result
from worksheets.values import Floats, Mask

#: Shares are typed to a tenth of a per cent, so three thirds leave this much. It gets no row.
NEGLIGIBLE: Final = 0.001 + 1e-9


def claimed_shares(
    entered: Result | None,
    key: str,
    source: Result,
    implied_keys: Sequence[Mapping[str, str]],
    among: Mask | None = None,
    *,
    results: Sequence[str] = (),
) -> Floats:
    """The share of each of the source's cells that entered rows take in the column `key`.

    A linked cell takes its share. One that is typed stands for all of it, as does a figure typed in one of
    the columns `results`. A row with the keys of an implied one is that row, and takes nothing from it.
    """
    claimed = np.zeros(source.present.shape)
    if entered is None:
        return claimed
    column = entered.worksheet.numeric(key)
    assert column.link is not None
    implied = {tuple(keys.get(name, "") for name in entered.keys) for keys in implied_keys}
    counting = np.array([keys not in implied for keys in zip(*entered.keys.values(), strict=True)])
    counting = (counting if among is None else counting & among)[:, None]
    typed = np.logical_or.reduce([entered.origins[name] == Origin.ENTERED for name in (key, *results)])
    linked = (entered.origins[key] == Origin.LINKED) & ~typed & counting
    shares = entered.values["share"].amounts
    upstream = {source.worksheet.id: source}
    for match in column.link.matches(entered, upstream, linked):
        claimed += match.pools.drawn(shares * match.served, len(source))
    # A typed national figure is the total of all territories, even on the row that is implied for the rest.
    for match in column.link.matches(entered, upstream, typed, across_territories=True):
        rows, source_rows = match.pairs
        elsewhere = entered.key(IN_TERRITORY)[rows] != source.key(IN_TERRITORY)[source_rows]
        takes = counting[rows] | (elsewhere if among is None else elsewhere & among[rows])[:, None]
        np.add.at(claimed, source_rows, match.served[rows] & takes)
    return claimed


def included_directly(
    known: Known, keys: Mapping[str, str], reason: str, years: Mask, factors: Mapping[str, Mapping[str, str]]
) -> Iterator[ImpliedRow]:
    """Makes the factors of an implied row IE in the years in which `direct` has the N2O that they give.

    The row stays, since its nitrogen flows on. `factors` has the category and other dimensions of each one's
    emission. A row that the user has made to emit is left alone: the check `double-count` names it.
    """
    if (direct := known.upstream.get("direct")) is None:
        return
    facts = direct.facts
    for factor, dimensions in factors.items():
        category, others = dimensions["category"], dimensions.keys() - {"category"}
        same = np.array([code != "3" and within(category, code) for code in facts.dim("category")], bool)
        same &= facts.dim("gas") == "N2O"
        for name in others:
            same &= np.isin(facts.dim(name), ("", dimensions[name]))
        same &= np.isin(facts.dim("territory"), ("", keys.get("territory", "")))
        if (included := years & facts.values.is_number[same].any(0) & ~_emitting(known, keys)).any():
            yield ImpliedRow(keys, reason, included, {factor: "IE", "included_in": "direct"})


def _emitting(known: Known, keys: Mapping[str, str]) -> Mask:
    """The years in which the entered row with these keys has emissions by itself."""
    if (entered := known.entered()) is None:
        return np.zeros(1, bool)
    same = np.logical_and.reduce([own == keys.get(name, "") for name, own in entered.keys.items()])
    return np.asarray(entered.facts.values.is_filled[same[entered.facts.dim("row").astype(np.intp)]].any(0))
