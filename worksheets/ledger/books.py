"""The whole ledger. It is kept in books that read few worksheets each, so that an edit redoes only some."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from worksheets.catalogue import WORKSHEETS
from worksheets.ledger import animals, nitrogen
from worksheets.ledger.accounts import Account, Results
from worksheets.ledger.land import land_accounts, land_reads
from worksheets.ledger.series import has_series, series_accounts
from worksheets.register import LAND_AREAS


class Book(NamedTuple):
    #: The ids of the worksheets whose results it reads.
    reads: frozenset[str]
    accounts: Callable[[Results], Iterable[Account]]


def _series_of(name: str, results: Results) -> Iterable[Account]:
    return series_accounts(results[name], results) if name in results else ()


@functools.cache
def books() -> dict[str, Book]:
    """By name, in printed order."""
    found = {
        "land": Book(frozenset(land_reads()), land_accounts),
        "animals": Book(frozenset(animals.READS), animals.animal_accounts),
        "nitrogen": Book(frozenset(nitrogen.READS), nitrogen.nitrogen_accounts),
    }
    for name, worksheet in WORKSHEETS.items():
        if has_series(worksheet):
            reads = {name, "direct", *([LAND_AREAS] if worksheet.covers else [])}
            found[f"series/{name}"] = Book(frozenset(reads), functools.partial(_series_of, name))
    return found


def books_reading(worksheets: Iterable[str]) -> list[str]:
    changed = set(worksheets)
    return [name for name, book in books().items() if book.reads & changed]


def accounts_in(book: str, results: Results) -> Iterator[Account]:
    reads, accounts = books()[book]
    yield from accounts({name: result for name, result in results.items() if name in reads})


def ledger_of(results: Results) -> list[Account]:
    """Every line that has an amount in some year."""
    accounts = (account for book in books() for account in accounts_in(book, results))
    return [account for account in accounts if account.total("entered").any()]
