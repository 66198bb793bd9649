"""What the entered rows of a worksheet, and figures entered directly, leave for implied rows to take."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Final

import numpy as np

from worksheets.annotations import TERRITORY
from worksheets.categories import within
from worksheets.facts import Facts
from worksheets.herds import MANURE_SYSTEMS
from worksheets.implied import ImpliedRow, Known
from worksheets.register import IN_TERRITORY
from worksheets.results import Origin, Result
from worksheets.texts import repeated
from worksheets.values import Floats, Mask

#: Shares are typed to a tenth of a per cent, so three thirds leave this much. It gets no row.
NEGLIGIBLE: Final = 0.001 + 1e-9
#: By worksheet, the land of the row that manure N implies.
MANURE_LAND: Final = {"3C4-inputs": "cropland", "3C4-grazing": "grassland"}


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
    the columns `results`, unless it is one of the `typed_parts`. A row with the keys of an implied one is
    that row, and takes nothing from it.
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
    typed &= ~on_other_land(entered, key, source)
    for match in column.link.matches(entered, upstream, typed, across_territories=True):
        rows, source_rows = match.pairs
        elsewhere = entered.key(IN_TERRITORY)[rows] != source.key(IN_TERRITORY)[source_rows]
        takes = counting[rows] | (elsewhere if among is None else elsewhere & among[rows])[:, None]
        np.add.at(claimed, source_rows, match.served[rows] & takes)
    return claimed + typed_parts(entered, key, source)


def on_other_land(target: Result, key: str, source: Result) -> Mask:
    """Where manure N is typed for other land than its implied row has, and so is only a part of it."""
    usual = MANURE_LAND.get(target.worksheet.id) if source.worksheet.id == MANURE_SYSTEMS else None
    other = (target.key("land") != usual) & (usual is not None)
    return np.asarray((target.origins[key] == Origin.ENTERED) & other[:, None])


def typed_parts(target: Result, key: str, source: Result) -> Floats:
    """The share of the source's cells that is typed `on_other_land`, or for territories that it lacks."""
    taken, link = np.zeros(source.present.shape), target.worksheet.numeric(key).link
    typed, other = target.origins[key] == Origin.ENTERED, on_other_land(target, key, source)
    named = typed & (target.key(TERRITORY.key) != "")[:, None]
    if link is None or not (named | other).any():
        return taken
    keys = {**target.keys, TERRITORY.key: repeated("", len(target))}
    as_national = Result(target.worksheet, target.settings, target.years, keys, target.uids, target.present)
    scale = 1 if link.scale is None else target.evaluate(link.scale).amounts
    for match in link.matches(target, {source.worksheet.id: source}, typed, across_territories=True):
        lacking = named & (match.source_count == 0)
        for pools, cells in ((match.feed.pools(as_national, source), lacking), (match.pools, other)):
            whole = pools.total(match.given).amounts * scale
            takes = cells & match.served & (whole > 0)
            shares = np.divide(target.values[key].amounts, whole, np.zeros(whole.shape), where=takes)
            taken += pools.drawn(shares, len(source))
    return np.minimum(taken, 1)


def separate_sources(direct: Facts) -> Mask:
    """The figures that have a name of their own, and no input or pathway that a worksheet has too."""
    return np.asarray(
        (direct.dim("subcategory") != "") & (direct.dim("input") == "") & (direct.dim("pathway") == "")
    )


def included_directly(
    known: Known,
    keys: Mapping[str, str],
    reason: str,
    years: Mask,
    factors: Mapping[str, Mapping[str, str]],
    *,
    naming: str = "",
) -> Iterator[ImpliedRow]:
    """Makes the factors of an implied row IE in the years in which `direct` has the N2O that they give.

    The row stays, since its nitrogen flows on. `factors` has the category and other dimensions of each one's
    emission. A row that the user has made to emit is left alone: the check `double-count` names it. With
    `naming`, only figures that give this dimension count.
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
        if naming:
            same &= facts.dim(naming) != ""
        if "subcategory" not in others:
            same &= ~separate_sources(facts)
        same &= _from_same_land(facts, keys.get("from", ""))
        same &= np.isin(facts.dim("territory"), ("", keys.get("territory", "")))
        if (included := years & facts.values.is_number[same].any(0) & ~_emitting(known, keys)).any():
            yield ImpliedRow(keys, reason, included, {factor: "IE", "included_in": "direct"})


def _from_same_land(direct: Facts, origin: str) -> Mask:
    """Mineralised N of a land with no origin is that of the land remaining. Other figures are for any."""
    origins = direct.dim("from")
    if not origin:
        return np.asarray(origins == "")
    remaining = (direct.dim("input") == "mineralised") & (direct.dim("land") != "")
    return np.where(origins == "", ~remaining, np.isin(origins, (origin, "unknown")) | (origin == "unknown"))


def _emitting(known: Known, keys: Mapping[str, str]) -> Mask:
    """The years in which the entered row with these keys has emissions by itself."""
    if (entered := known.entered()) is None:
        return np.zeros(1, bool)
    same = np.logical_and.reduce([own == keys.get(name, "") for name, own in entered.keys.items()])
    return np.asarray(entered.facts.values.is_filled[same[entered.facts.dim("row").astype(np.intp)]].any(0))
