"""How a cell takes its value from another worksheet, so that each figure is typed once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import chain, product
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import NDArray

from worksheets import values
from worksheets.expressions import By, Expr
from worksheets.register import IN_TERRITORY
from worksheets.texts import numbered
from worksheets.values import Indices, Mask, Values, anywhere, everywhere

if TYPE_CHECKING:
    from worksheets.results import Result

#: Published shares are rounded, so they may add up to a little over 100%.
SHARE_TOLERANCE: Final = 1.02

EVERY_ROW: Final[By[Sequence[Hashable]]] = By((), lambda: ("all",))
_NO_TAG: Final = object()


class Trouble(IntEnum):
    """Why a link gave no value."""

    NONE = 0
    NO_SOURCE = 1
    SEVERAL = 2
    OVERDRAWN = 3
    NOT_WHOLE = 4


@dataclass(frozen=True, eq=False)
class Feed:
    """Rows of one upstream worksheet, and what each of them gives.

    An upstream row `offers` itself under any number of tags. A downstream row `wants` tags in order of
    preference, and takes every row under the first one that any row offers.
    """

    worksheet: str
    value: Expr
    offers: By[Sequence[Hashable]] = EVERY_ROW
    wants: By[Sequence[Hashable]] = EVERY_ROW
    #: A formula of the downstream worksheet: the feed serves only the cells where it is not 0.
    when: Expr | None = None
    #: It reads columns that only entries and defaults fill, so its worksheet may lie downstream.
    early: bool = False
    #: A formula of the upstream worksheet: shares that must add up to 1 over the rows that a cell takes.
    whole: Expr | None = None
    #: A negative sum gives 0.
    floored: bool = False

    def pairs(
        self, target: "Result", source: "Result", *, across_territories: bool = False
    ) -> tuple[Indices, Indices]:
        """The downstream row and the upstream row of every match."""
        taken, offered = self._taken(target, source, across_territories)
        return _flattened([offered.get(tag, ()) for tag in taken])

    def pools(self, target: "Result", source: "Result", *, across_territories: bool = False) -> "Pools":
        """`pairs`, with each set of upstream rows once. Many rows may take the same many rows."""
        case = (self.offers, self.wants, source, self.value.is_activity, across_territories)
        if case not in target.pools:
            taken_tags, offered = self._taken(target, source, across_territories)
            taken, tags = numbered(taken_tags)
            members = _flattened([offered.get(tag, ()) for tag in tags])
            target.pools[case] = Pools(len(tags), taken, *members)
        return target.pools[case]

    def _taken(
        self, target: "Result", source: "Result", across_territories: bool
    ) -> tuple[list[Hashable], Mapping[Hashable, Sequence[int]]]:
        """For each downstream row the first of the tags it wants that is offered, and the rows of each tag.

        An amount stays in its territory, and a factor is the territory's or else the nation's. Only
        `across_territories` does a national row take the rows of every territory.
        """
        offered, wanted = source.rows_by_tag(self.offers), target.per_row(self.wants)
        taken = [next(filter(offered.__contains__, tags), _NO_TAG) for tags in wanted]
        if (
            not (IN_TERRITORY in source.traits or IN_TERRITORY in target.traits)
            or "territory" not in target.keys
        ):
            return taken, offered
        placed: dict[Hashable, list[int]] = {}
        theirs, ours = source.key(IN_TERRITORY), target.key(IN_TERRITORY)
        for tag, rows in offered.items():
            for row in rows:
                placed.setdefault((tag, theirs[row]), []).append(row)
            if across_territories:
                placed[tag, ""] = list(rows)
        if self.value.is_activity:
            return list(zip(taken, ours, strict=True)), placed
        choices = (product(tags, (own, "")) for tags, own in zip(wanted, ours, strict=True))
        return [next(filter(placed.__contains__, tags), _NO_TAG) for tags in choices], placed

    def serves(self, target: "Result", mask: Mask) -> Mask:
        return mask if self.when is None else mask & (self.when.evaluate(target).amounts != 0)


@dataclass(frozen=True, eq=False)
class Link:
    """The sum of what its feeds give, times `share` and `scale`."""

    feeds: tuple[Feed, ...]
    _: KW_ONLY
    #: A formula of the downstream worksheet.
    scale: Expr | None = None
    #: An empty cell is linked too, and stays empty where nothing is upstream.
    implicit: bool = False
    #: More than one upstream row is an error, not a sum.
    single: bool = False
    #: Nothing upstream is no error as long as the row has other activity data.
    optional: bool = False
    #: The share of its source that a row takes. Rows that together take more than all of it are an error.
    share: Expr | None = None
    #: A row added in the browser starts with this cell linked: every row, or by its keys. See `starts`.
    starts_linked: bool | By[bool] = False
    #: The first feed that gives something wins, in place of the sum.
    first: bool = False

    def starts(self, keys: Mapping[str, str]) -> bool:
        """Whether a new row with these keys starts with the cell linked."""
        if isinstance(self.starts_linked, By):
            return self.starts_linked.function(*(keys.get(name, "") for name in self.starts_linked.reads))
        return self.starts_linked

    def takes_from(self, worksheet: str) -> bool:
        return any(feed.worksheet == worksheet for feed in self.feeds)

    @property
    def multipliers(self) -> list[Expr]:
        """What the sum of the feeds is multiplied by."""
        return [multiplier for multiplier in (self.share, self.scale) if multiplier is not None]

    def matches(
        self,
        target: "Result",
        upstream: Mapping[str, "Result"],
        mask: Mask | None = None,
        *,
        across_territories: bool = False,
    ) -> list["Match"]:
        """Which upstream rows the target's cells take, or only the masked ones: a Match for each feed.

        Whatever follows a link asks here: the calculation, the trace, the uncertainty and the checks.
        """
        wanted = target.present if mask is None else mask
        matches = [
            Match(self, feed, target, source, feed.serves(target, wanted), across_territories)
            for feed in self.feeds
            if (source := upstream.get(feed.worksheet)) is not None
        ]
        if self.first:
            # A cell that no feed fills rests on them all.
            gives = np.array([match.total.is_filled for match in matches])
            matches = [
                replace(match, served=match.served & (~gives.any(0) | (gives.argmax(0) == position)))
                for position, match in enumerate(matches)
            ]
        return matches

    def draw(
        self, target: "Result", mask: Mask, upstream: Mapping[str, "Result"]
    ) -> tuple[Values, NDArray[np.uint8]]:
        """The value of the masked cells, and the Trouble of each."""
        total = Values.empty(mask.shape)
        sources = np.zeros(mask.shape)
        overdrawn = np.zeros(mask.shape, bool)
        not_whole = np.zeros(mask.shape, bool)
        for match in self.matches(target, upstream, mask):
            source, pools, served = match.source, match.pools, match.served
            if match.feed.whole is not None:
                whole = pools.total(source.evaluate(match.feed.whole))
                off = np.abs(whole.amounts - 1) > SHARE_TOLERANCE - 1 + 1e-9
                not_whole |= served & off & whole.is_number & ~whole.is_incomplete
            total = values.add(total, match.total)
            sources += match.source_count
            if self.share is not None:
                drawn = pools.drawn(target.evaluate(self.share).amounts * served, len(source.present))
                if anywhere(too_much := drawn > SHARE_TOLERANCE):
                    overdrawn |= served & (pools.count(too_much & match.given.is_number) > 0)
        for multiplier in self.multipliers:
            total = values.combine(np.multiply, total, multiplier.evaluate(target))
        trouble = not_whole * np.uint8(Trouble.NOT_WHOLE.value)
        trouble[overdrawn] = Trouble.OVERDRAWN.value
        if self.single:
            trouble[sources > 1] = Trouble.SEVERAL.value
        trouble[mask & (sources == 0)] = Trouble.NO_SOURCE.value
        return total, trouble

    def has_source(self, target: "Result", mask: Mask, upstream: Mapping[str, "Result"]) -> Mask:
        """The masked cells for which there is a row upstream. For a national row, any territory's."""
        found = np.zeros(mask.shape, bool)
        for match in self.matches(target, upstream, mask, across_territories=True):
            found |= match.source_count > 0
        return found


@dataclass(frozen=True, eq=False)
class Match:
    """What one feed of a link gives one worksheet. Arrays are the target's rows x years, unless they say."""

    link: Link
    feed: Feed
    target: "Result"
    source: "Result"
    #: The cells that take this feed.
    served: Mask
    across_territories: bool = False

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """The target's row and the source's row of every match, whether or not a cell of it is served."""
        return self.feed.pairs(self.target, self.source, across_territories=self.across_territories)

    @cached_property
    def pools(self) -> "Pools":
        return self.feed.pools(self.target, self.source, across_territories=self.across_territories)

    @cached_property
    def given(self) -> Values:
        """What each of the source's rows gives."""
        return self.source.evaluate(self.feed.value)

    @property
    def total(self) -> Values:
        """What each served cell gets, before its share."""
        summed = self.pools.total(self.given).only(self.served)
        return Values(np.maximum(summed.amounts, 0), summed.flags) if self.feed.floored else summed

    @property
    def source_count(self) -> values.Floats:
        return self.pools.count(self.source.present) * self.served

    @property
    def share(self) -> values.Floats:
        """The part of its sources that each served cell takes, and 0 elsewhere."""
        share = self.served.astype(float)
        for multiplier in self.link.multipliers:
            share *= self.target.evaluate(multiplier).amounts
        return share

    @property
    def taken(self) -> Mask:
        """The source's cells that a served cell takes."""
        return (self.pools.drawn(self.served.astype(float), len(self.source)) > 0) & self.source.present


@dataclass(frozen=True, eq=False)
class Pools:
    """A pool is the upstream rows under one tag. Each downstream row takes one pool, which may be empty."""

    size: int
    #: The pool of each downstream row.
    taken: Indices
    #: A pool and an upstream row for every membership.
    pools: Indices
    members: Indices

    def total(self, upstream: Values) -> Values:
        """For each downstream row, the sum over its pool."""
        return upstream.take(self.members).total_by(self.pools, self.size).take(self.taken)

    def count(self, upstream: Mask) -> values.Floats:
        """For each downstream row, how many of its pool are marked. One column wide if all are."""
        if everywhere(marked := upstream.take(self.members, 0)):
            marked = marked[:, :1]
        return _sum_by(marked, self.pools, self.size).take(self.taken, 0)

    def drawn(self, shares: values.Floats, upstream_rows: int) -> values.Floats:
        """For each upstream row, the sum of the shares of the downstream rows that take it."""
        taken = _sum_by(shares, self.taken, self.size).take(self.pools, 0)
        return _sum_by(taken, self.members, upstream_rows)


def _flattened(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """For every item, the position of its list and the item."""
    positions = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    return positions, np.fromiter(chain.from_iterable(lists), np.intp, len(positions))


def _sum_by(cells: Mask | values.Floats, groups: Indices, count: int) -> values.Floats:
    width = cells.shape[1]
    places = (groups[:, None] * width + np.arange(width)).ravel()
    return np.bincount(places, cells.ravel(), count * width).astype(float, copy=False).reshape(count, width)
