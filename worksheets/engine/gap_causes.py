"""Follows incomplete results back through formulas and links to the cells that cause them."""

import itertools
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Choice, Derived, Factor, Numeric, Reading, Text, formula_of
from worksheets.engine.lookup_cases import told
from worksheets.expressions import Expr
from worksheets.gaps import Gap, merged
from worksheets.links import Link, Trouble
from worksheets.lookups import Lookup
from worksheets.results import Origin, Result
from worksheets.values import Mask, anywhere

_TROUBLES = {
    Trouble.NO_SOURCE: "no-source",
    Trouble.SEVERAL: "several",
    Trouble.OVERDRAWN: "overdrawn",
    Trouble.NOT_WHOLE: "not-whole",
}


def waiting(result: Result, formulas: Iterable[Expr], mask: Mask) -> dict[Numeric, Mask]:
    """Every incomplete cell of this worksheet that the masked cells of these formulas rest on, by column."""
    found: dict[Numeric, Mask] = {}
    pending = [(formula, mask) for formula in formulas][::-1]
    while pending:
        formula, cells = pending.pop()
        cells = cells & formula.evaluate(result).is_incomplete
        if isinstance(formula, Numeric) and formula in found:
            cells &= ~found[formula]
        if not anywhere(cells):
            continue
        if isinstance(formula, Numeric):
            found[formula] = found[formula] | cells if formula in found else cells
            further = _inner_formulas(result, formula, cells)
        else:
            further = formula.reaches(result, cells)
        pending += [(operand, reached) for operand, reached in further if anywhere(reached)][::-1]
    return found


def _inner_formulas(result: Result, column: Numeric, mask: Mask) -> Iterator[tuple[Expr, Mask]]:
    origins = result.origins[column.key]
    if inner := formula_of(column):
        yield inner, mask & (origins == Origin.DERIVED)
    for multiplier in column.link.multipliers if column.link else ():
        yield multiplier, mask & (origins == Origin.LINKED)


def gaps_of(result: Result, formula: Expr, mask: Mask, upstream: Mapping[str, Result]) -> list[Gap]:
    """Why the masked cells of a formula are incomplete. Links are followed as far as `upstream` goes."""
    found: list[Gap] = []
    for column, cells in waiting(result, [formula], mask).items():
        origins = result.origins[column.key]
        if result.worksheet.calculator:
            found += result.gaps
            continue
        found += _missing(result, column, cells & (origins == Origin.NONE))
        if column.key in result.wholes:
            found += _gaps(result, column, cells & ~np.isnan(result.wholes[column.key]), "exceeded")
        if column.link:
            found += _link_gaps(result, column, column.link, cells & (origins == Origin.LINKED), upstream)
        if isinstance(column, Derived):
            unexplained = cells & (origins == Origin.DERIVED)
            for explained in waiting(result, [column.formula], unexplained).values():
                unexplained = unexplained & ~explained
            found += _gaps(result, column, unexplained, "undefined")
    return merged(found)


def explain(result: Result, key: str, row: int, year: int) -> list[Gap]:
    """Why one cell is incomplete."""
    mask = np.zeros(result.present.shape, bool)
    mask[row, result.years.index(year)] = True
    return gaps_of(result, result.worksheet.numeric(key), mask, {})


def _gaps(result: Result, column: Numeric, mask: Mask, reason: str, names: tuple[str, ...] = ()) -> list[Gap]:
    return [_gap(result, column, row, mask, reason, names) for row in np.flatnonzero(mask.any(1)).tolist()]


def _gap(result: Result, column: Numeric, row: int, mask: Mask, reason: str, names: tuple[str, ...]) -> Gap:
    years = tuple(itertools.compress(result.years, mask[row]))
    return Gap(
        result.worksheet.id, row, result.uids[row], result.keys_of(row), column.key, years, reason, names
    )


def _sources(link: Link, keys: Mapping[str, str]) -> tuple[str, ...]:
    """Where the figure that a row with these keys links to is entered."""
    names: list[str] = []
    for feed in link.feeds:
        if feed.wants.function(*(keys.get(name, "") for name in feed.wants.reads)):
            names += WORKSHEETS[feed.worksheet].reads or [feed.worksheet]
    return tuple(dict.fromkeys(names))


def _link_gaps(
    result: Result, column: Numeric, link: Link, mask: Mask, upstream: Mapping[str, Result]
) -> Iterator[Gap]:
    if not mask.any():
        return
    troubles = result.troubles[column.key]
    names = tuple(dict.fromkeys(feed.worksheet for feed in link.feeds))
    for trouble, reason in _TROUBLES.items():
        cells = mask & (troubles == trouble)
        for row in np.flatnonzero(cells.any(1)).tolist():
            yield _gap(result, column, row, cells, reason, _sources(link, result.keys_of(row)) or names)
    mask = mask & (troubles == Trouble.NONE)
    if not any(name in upstream for name in names):
        yield from _gaps(result, column, mask, "upstream", names)
    for match in link.matches(result, upstream, mask):
        yield from gaps_of(match.source, match.feed.value, match.taken, upstream)


def _missing(result: Result, column: Numeric, mask: Mask) -> Iterator[Gap]:
    lookup = column.default if isinstance(column, Factor) else None
    reads = {name: told(result, name) for name in lookup.names} if lookup and anywhere(mask) else {}
    hints: dict[tuple[str, ...], tuple[str, ...]] = {}
    for row in np.flatnonzero(mask.any(1)).tolist():
        names: tuple[str, ...] = ()
        if lookup is not None:
            case = {name: read.at(row, int(mask[row].argmax())) for name, read in reads.items()}
            if (known := tuple(case.values())) not in hints:
                hints[known] = _helpful_selectors(result, lookup, case)
            names = hints[known]
        yield _gap(result, column, row, mask, "missing", names)


def _helpful_selectors(result: Result, lookup: Lookup, case: Mapping[str, str]) -> tuple[str, ...]:
    """The fewest empty selectors that, once chosen, can find a default. None if a short search finds none."""
    empty = [
        selector
        for selector in lookup.selectors
        if not case[selector.key] and selector not in lookup.refining
    ]
    tries = 0
    for count in range(1, len(empty) + 1):
        for selectors in itertools.combinations(empty, count):
            names = tuple(selector.key for selector in selectors)
            for options in itertools.product(*map(_options, selectors)):
                if lookup.find({**case, **dict(zip(names, options, strict=True))}, result.settings):
                    return names
                if (tries := tries + 1) > 3000:
                    return tuple(selector.key for selector in empty)
    return ()


def _options(selector: Text) -> tuple[str, ...]:
    if isinstance(selector, Reading):
        return (str((selector.bounds.low + selector.bounds.high) / 2),)
    return tuple(selector.options) if isinstance(selector, Choice) else selector.suggestions
