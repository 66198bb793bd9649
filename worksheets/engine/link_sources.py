"""Which upstream rows a linked cell takes its value from."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from worksheets.links import Feed, Link
from worksheets.results import Result
from worksheets.values import Values


class Drawn(NamedTuple):
    """The rows that one feed gives a cell. Some of them may be empty."""

    feed: Feed
    source: Result
    rows: list[int]
    #: What each of the source's rows gives, in all of its years.
    given: Values


class Sources:
    """One link of one result. The matching is done once, for all cells."""

    def __init__(self, link: Link, result: Result, upstream: Mapping[str, Result]) -> None:
        self.link, self.result = link, result
        self._matches = []
        for match in link.matches(result, upstream):
            source_rows = defaultdict(list)
            for row, source_row in np.transpose(match.pairs).tolist():
                source_rows[row].append(source_row)
            self._matches.append((match, source_rows))

    def of(self, row: int, year: int) -> list[Drawn]:
        found = []
        for match, source_rows in self._matches:
            source = match.source
            if year in source.years and match.served[row, self.result.years.index(year)]:
                at = source.years.index(year)
                if rows := [other for other in source_rows.get(row, ()) if source.present[other, at]]:
                    found.append(Drawn(match.feed, source, rows, match.given))
        return found
