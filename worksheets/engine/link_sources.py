"""Which upstream rows a linked cell takes its value from."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from worksheets.links import Feed, Link
from worksheets.results import Result
from worksheets.values import Mask, Values


class Drawn(NamedTuple):
    """The rows that one feed gives a cell. Some of them may be empty."""

    feed: Feed
    source: Result
    rows: list[int]
    #: What each of the source's rows gives, in all of its years.
    given: Values


@dataclass(frozen=True)
class _Matches:
    feed: Feed
    source: Result
    serves: Mask
    given: Values
    rows: Mapping[int, list[int]]


class Sources:
    """One link of one result. The matching is done once, for all cells."""

    def __init__(self, link: Link, result: Result, upstream: Mapping[str, Result]) -> None:
        self.link, self.result = link, result
        self._matches = []
        for feed in link.feeds:
            if (source := upstream.get(feed.worksheet)) is not None:
                rows = defaultdict(list)
                for target, row in np.transpose(feed.pairs(result, source)).tolist():
                    rows[target].append(row)
                serves = feed.serves(result, result.present)
                self._matches.append(_Matches(feed, source, serves, source.evaluate(feed.value), rows))

    def of(self, row: int, year: int) -> list[Drawn]:
        found = []
        for match in self._matches:
            source = match.source
            if (
                row in match.rows
                and year in source.years
                and match.serves[row, self.result.years.index(year)]
            ):
                at = source.years.index(year)
                rows = [other for other in match.rows[row] if source.present[other, at]]
                drawn = Drawn(match.feed, source, rows, match.given)
                if self.link.first and match.given.flags[rows, at].any():
                    return [drawn]
                if rows:
                    found.append(drawn)
        return found
