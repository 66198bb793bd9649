"""One page of a table: all of the form's own lines, and some of the details that the data add to them."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Final, Generic, NamedTuple, TypeVar

from reporting.tables.built import Built, Fold, Grid, Paging, Place

PAGE_SIZE: Final = 100
_Held = TypeVar("_Held")


@dataclass(frozen=True)
class Window:
    #: Counted from 1. None for all pages at once.
    page: int | None = 1
    #: Only the details whose label has all of these words.
    words: str = ""


class Cut(NamedTuple):
    """What a page has of one run of details."""

    shown: Sequence[int]
    #: How many of them stand on earlier and on later pages, and the nearest of those pages.
    before: tuple[int, int] | None = None
    after: tuple[int, int] | None = None


def cuts(runs: Sequence[Sequence[str]], window: Window) -> tuple[list[Cut], Paging]:
    """Each run is the labels of neighbouring details. A page beyond the last is the last."""
    words = window.words.casefold().split()
    found = [_matching(labels, words) for labels in runs]
    count = sum(map(len, found))
    size = PAGE_SIZE if window.page else max(count, 1)
    pages = max(math.ceil(count / size), 1)
    page = min(window.page or 1, pages)
    first, last = (page - 1) * size, min(page * size, count)
    made, offset = [], 0
    for own in found:
        start, end = (min(max(edge - offset, 0), len(own)) for edge in (first, last))
        before = (start, (offset + start - 1) // size + 1) if start else None
        after = (len(own) - end, (offset + end) // size + 1) if end < len(own) else None
        made.append(Cut(own[start:end], before, after))
        offset += len(own)
    return made, Paging(page, pages, first + 1, last, count, sum(map(len, runs)))


def _matching(labels: Sequence[str], words: Sequence[str]) -> Sequence[int]:
    found: Sequence[int] = range(len(labels))
    for word in words:
        found = [at for at in found if word in labels[at].casefold()]
    return found


@dataclass(frozen=True)
class Run(Generic[_Held]):
    """Neighbouring details of a grid."""

    labels: Sequence[str]
    level: int
    #: The lines of the detail at a position.
    lines: Callable[[int], Iterable[_Held]]


@dataclass
class GridPage(Generic[_Held]):
    """What a page has of one grid."""

    #: Each line with the number of its detail on this page, or 0 if it is one of the form's own.
    lines: list[tuple[_Held, int]] = field(default_factory=list)
    folds: list[Fold] = field(default_factory=list)
    #: One for each of the grid's runs.
    cuts: list[Cut] = field(default_factory=list)


def paged(
    grids: Sequence[Sequence[_Held | Run[_Held]]], window: Window
) -> tuple[list[GridPage[_Held]], Paging]:
    """Each grid is its own lines and its runs, in order. Only the details that are shown give their lines."""
    made, paging = cuts([item.labels for grid in grids for item in grid if isinstance(item, Run)], window)
    remaining, pages = iter(made), [GridPage[_Held]() for _grid in grids]
    for grid, page in zip(grids, pages, strict=True):
        numbers = itertools.count(1)
        for item in grid:
            if not isinstance(item, Run):
                page.lines.append((item, 0))
                continue
            cut, start = next(remaining), len(page.lines)
            for at, number in zip(cut.shown, numbers, strict=False):
                page.lines += ((line, number) for line in item.lines(at))
            page.folds += folds_of(cut, start, len(page.lines), item.level)
            page.cuts.append(cut)
    return pages, paging


def page_of(table: Built, window: Window) -> Built:
    """The same page as `build` gives, of a table that is there whole, as a frozen one is."""
    pages, paging = paged([list(_items(grid)) for grid in table.grids], window)
    grids = [
        _with_lines(grid, [line for line, _number in page.lines], page.folds)
        for grid, page in zip(table.grids, pages, strict=True)
    ]
    return replace(table, grids=grids, paging=paging)


def folds_of(cut: Cut, start: int, end: int, level: int) -> list[Fold]:
    """For a run whose shown lines are those from `start` up to `end`."""
    return [Fold(at, level, *hidden) for at, hidden in ((start, cut.before), (end, cut.after)) if hidden]


def _items(grid: Grid) -> Iterator[int | Run[int]]:
    """The grid as `paged` takes it. A line is its position."""
    details = [
        list(own)
        for _number, own in itertools.groupby(range(len(grid.lines)), lambda n: grid.lines[n].detail)
    ]

    def kind(lines: list[int]) -> tuple[bool, int]:
        return bool(grid.lines[lines[0]].detail), grid.lines[lines[0]].level

    for (is_detail, level), neighbours in itertools.groupby(details, kind):
        run = list(neighbours)
        if is_detail:
            yield Run([grid.lines[lines[0]].label for lines in run], level, run.__getitem__)
        else:
            yield from itertools.chain.from_iterable(run)


def _with_lines(grid: Grid, kept: list[int], folds: list[Fold]) -> Grid:
    now = {line: at for at, line in enumerate(kept)}

    def moved(cells: dict[Place, _Held]) -> dict[Place, _Held]:
        return {(now[line], column): held for (line, column), held in cells.items() if line in now}

    return replace(
        grid,
        lines=[grid.lines[at] for at in kept],
        amounts=grid.amounts[:, kept],
        flags=grid.flags[:, kept],
        texts=moved(grid.texts),
        edits=moved(grid.edits),
        facts=moved(grid.facts),
        rows=moved(grid.rows),
        folds=folds,
    )
