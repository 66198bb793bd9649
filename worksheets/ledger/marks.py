"""Which totals the ledger's open lines mark. This much of the ledger is stored with the results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from worksheets.categories import within
from worksheets.facts import Facts
from worksheets.gases import CO2E
from worksheets.ledger.accounts import Results
from worksheets.ledger.books import accounts_in, books
from worksheets.texts import strings
from worksheets.totals import Totals
from worksheets.values import NUMBER, UNACCOUNTED, Mask, Values

#: The flag of a line that lacks nothing that is known, but of which nothing has been said either.
_AWAITED: Final = 1 << 11


def looks_whole(facts: Facts, category: str, gas: str) -> Mask:
    """The years in which a category has a figure for that gas, or with "" for any."""
    pairs = zip(facts.dim("category"), facts.dim("gas"), strict=True)
    own = np.array([within(code, category) and gas in ("", its_gas) for code, its_gas in pairs], bool)
    return np.asarray(facts.values[own].is_number.any(0))


def open_lines(results: Results, years: tuple[int, ...], names: Iterable[str] | None = None) -> Facts:
    """For each open line of these books, or of all, the fact that it fails to give. It has flags alone."""
    parts = []
    for book in books() if names is None else names:
        for account in accounts_in(book, results):
            flags = (account.is_open * UNACCOUNTED | account.awaited * _AWAITED).astype(np.uint16)[None]
            if flags.any():
                category, gas = account.whole
                dims = {**account.dims, "book": book, "whole": category, "whole_gas": gas}
                cells = Values(np.zeros(flags.shape), flags)
                listed = {name: strings([key]) for name, key in dims.items()}
                parts.append(Facts(years, listed, cells, Values.empty(flags.shape)))
    return Facts.concat(years, parts)


def updated_lines(before: Facts, redone: Sequence[str], results: Results) -> Facts:
    """The open lines with some books worked out again. `results` has all that those read."""
    kept = before.select(~np.isin(before.dim("book"), redone)) if before else before
    return Facts.concat(before.years, [kept, open_lines(results, before.years, redone)])


def marked(total: Values, marks: Values) -> Values:
    """A sum, given the lines of `Marks` that belong in it.

    A figure is starred. NO and NA are taken out, since they would speak for what is missing.
    """
    flags = np.bitwise_or.reduce(marks.flags, 0)
    starred = total.flags | (flags & UNACCOUNTED) * (total.flags & NUMBER > 0)
    return Values(total.amounts, np.where(total.is_nothing & (flags > 0), 0, starred).astype(np.uint16))


@dataclass(frozen=True, eq=False)
class Marks:
    """The open lines, flagged UNACCOUNTED only in the years in which their category looks whole."""

    lines: Facts

    @classmethod
    def of(cls, lines: Facts, facts: Facts) -> "Marks":
        """From `open_lines`, and the inventory's facts."""
        if not len(lines):
            return cls(lines)
        totals = facts.grouped(("category", "gas"))
        cases = list(zip(lines.dim("whole"), lines.dim("whole_gas"), strict=True))
        whole = {case: looks_whole(totals, *case) for case in set(cases)}
        is_open = lines.values.flags & UNACCOUNTED > 0
        is_starred = is_open & np.array([whole[case] for case in cases])
        # A `direct` figure or key for the category, or one above it, has said what was awaited.
        direct = facts.select(facts.dim("worksheet") == "direct")
        said = [
            direct.values[
                np.array([within(own, code) for code in direct.dim("category")], bool)
            ].is_filled.any(0)
            for own in lines.dim("category")
        ]
        is_silent = is_open | (lines.values.is_filled & ~np.array(said))
        flags = np.where(is_starred, UNACCOUNTED, is_silent * _AWAITED).astype(np.uint16)
        return cls(replace(lines, values=Values(lines.values.amounts, flags)))

    def on(self, total: Values, category: str, gas: str = CO2E) -> Values:
        """A category's total in every year, with its marks."""
        own = self.lines.under(category)
        return marked(total, own.values if gas == CO2E else own.values[own.dim("gas") == gas])

    def on_totals(self, totals: Totals) -> Totals:
        if not (len(self.lines) and totals.index):
            return totals
        rows = [self.on(totals.values[row], *case)[None] for case, row in totals.index.items()]
        return replace(totals, values=Values.concat(rows))


def marks_of(results: Results, facts: Facts) -> Marks:
    """From all the results of an inventory, and its facts."""
    return Marks.of(open_lines(results, facts.years), facts)
