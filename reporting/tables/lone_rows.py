"""Finds the confidential rows that one subtraction reveals: each is alone beside public ones in a total."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from reporting.tables.built import SECRET, Built, Grid, Place
from reporting.tables.context import Context
from reporting.tables.declaration import Line
from reporting.tables.figures import Content, Figure
from worksheets.facts import ROUTING, Facts
from worksheets.i18n import gettext as _
from worksheets.texts import numbered
from worksheets.values import Floats, Indices, Mask

_ROUNDING = 1e-9
_MOST_NAMED = 4


def subtraction_warning(tables: Sequence[Built], year: int | None) -> str:
    """For one year, or for all. It is for the team: in a download it would say where to look."""
    names: dict[str, str] = {}
    for table in tables:
        years = table.revealed or []
        for lines in [years[table.slot_of(year)]] if years and year else years:
            for line in lines:
                names.setdefault(line, f"{line} ({table.name})" if len(tables) > 1 else line)
    listed = [*list(names.values())[:_MOST_NAMED], *[_("and others")] * (len(names) > _MOST_NAMED)]
    message = _(
        "One subtraction reveals what is shown as C in: %(lines)s. Each rests on a lone confidential row "
        "beside public ones. To protect it, mark a second row of the same total."
    )
    return message % {"lines": "; ".join(listed)} if names else ""


def revealed_lines(
    context: Context, grid: Grid, lines: Sequence[Line], contents: Sequence[Sequence[Content]]
) -> Mask:
    """Years x lines: where a figure that is shown as C comes from one row, and follows from shown ones."""
    hidden = grid.flags & SECRET > 0
    revealed = np.zeros(hidden.shape[:2], bool)
    if not hidden.any():
        return revealed
    figures = dict(_figures(contents[: len(lines)]))
    in_totals, derivable = np.zeros(hidden.shape), np.zeros(hidden.shape, bool)
    for (line, column), figure in figures.items():
        in_totals[:, line, column] = figure.confidential_amounts
        if figure.derivable is not None:
            derivable[:, line, column] = figure.derivable
    for slot, amounts in enumerate(grid.amounts):
        derivable[slot] |= _among(amounts, in_totals[slot][~hidden[slot]])
    for line, column in _left_over(context, figures, hidden):
        derivable[:, line, column] = True
    derivable &= hidden & (grid.amounts != 0)
    rows = _ConfidentialRows(context, len(hidden))
    for line, column in np.argwhere(derivable.any(0)).tolist():
        if (line, column) in figures:
            figure, below = figures[line, column], lines[line + 1 : line + 2]
            facts = figure.facts if len(figure.facts) else lines[line].facts.index
            if len(facts):
                lone = ~rows.are_several(facts)
            else:
                # Areas from the matrix know no rows, so the lines below them stand for those.
                lone = np.array(len(figure.rows) < 2 and not (below and below[0].level > lines[line].level))
            revealed[:, line] |= derivable[:, line, column] & lone
    return revealed


def _figures(contents: Sequence[Sequence[Content]]) -> Iterator[tuple[Place, Figure]]:
    """Those that a confidential row adds to."""
    for line, cells in enumerate(contents):
        for column, cell in enumerate(cells):
            if isinstance(cell, Figure) and cell.secret is not None:
                yield (line, column), cell


def _left_over(context: Context, figures: Mapping[Place, Figure], hidden: Mask) -> Iterator[Place]:
    """The hidden figures that hold just the confidential facts which a total has beyond its shown parts.

    Where those parts have confidential rows of their own, comparing the amounts does not find them.
    """
    if context.confidential is None:
        return
    secret: dict[frozenset[int], list[Place]] = defaultdict(list)
    shown: dict[tuple[int, int], set[frozenset[int]]] = defaultdict(set)
    for place, figure in figures.items():
        if figure.confidential_part is not None and figure.confidential_part.any():
            facts = frozenset(figure.facts[context.confidential[figure.facts]].tolist())
            if hidden[:, *place].any():
                secret[facts].append(place)
            else:
                for axis, position in enumerate(place):
                    shown[axis, position].add(facts)
    for (axis, position), totals in shown.items():
        for total in totals:
            if rest := total.difference(*(part for part in totals if part < total)):
                yield from (place for place in secret.get(rest, ()) if place[axis] == position)


def _among(amounts: Floats, others: Floats) -> Mask:
    ordered, slack = np.sort(others[others != 0]), np.abs(amounts) * _ROUNDING
    return np.searchsorted(ordered, amounts - slack) < np.searchsorted(ordered, amounts + slack, "right")


class _ConfidentialRows:
    """The rows behind a context's confidential facts, most of which are grouped."""

    def __init__(self, context: Context, slots: int) -> None:
        self.context, self.slots = context, slots

    @cached_property
    def _series(self) -> tuple[Indices, Indices, Mask]:
        """For each row's series: its fact in the context, a number for the row, and its years."""
        context = self.context
        parts = (r.facts for r in context.source.results.values() if r.confidential.any())
        own = Facts.concat(context.years, (part.select(part.dim("confidential") == "yes") for part in parts))
        marked = np.flatnonzero(context.series.dim("confidential") == "yes")
        places = dict(zip(self._cases(context.series.select(marked)), marked.tolist(), strict=True))
        owners = np.array([places.get(case, -1) for case in self._cases(own)], np.intp)
        rows, _names = numbered(list(zip(own.dim("worksheet"), own.dim("row"), strict=True)))
        years = own.values.amounts != 0
        return owners, rows, years if years.shape[1] == self.slots else years.any(1, keepdims=True)

    def _cases(self, facts: Facts) -> Iterator[tuple[object, ...]]:
        """What tells facts apart in the context: the row and report too, where it reads their worksheet."""
        by_row = np.isin(facts.dim("worksheet"), list(self.context.results))
        details = (np.where(by_row, facts.dim(name), "") for name in ("row", "report"))
        return zip(*map(facts.dim, ROUTING), *details, strict=True)

    def are_several(self, facts: Indices) -> Mask:
        """The years in which more than one confidential row adds to these facts."""
        owners, rows, years = self._series
        chosen = np.isin(owners, facts)
        numbers, years = rows[chosen, None], years[chosen]
        lowest = np.where(years, numbers, len(rows)).min(0, initial=len(rows))
        return np.asarray(lowest < np.where(years, numbers, -1).max(0, initial=-1))
