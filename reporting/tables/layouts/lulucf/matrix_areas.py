"""Divides the matrix's areas of a land class among the subdivisions that its facts name."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np

from reporting.tables.context import Context
from reporting.tables.figures import Figure
from reporting.tables.layouts.lulucf.places import REMAINING, UNKNOWN, WHOLE
from reporting.tables.stacks import picked, stack_of, total_by
from worksheets.methods.land_matrix import AREAS
from worksheets.texts import Strings, numbered, repeated, strings
from worksheets.values import Floats, Indices, Mask, Values

#: In ha. Less than this is what floating-point differences leave.
_NOISE: Final = 1e-6
#: Stands for any stratum or type. No text can equal it.
_ANY: Final = None


class Names(NamedTuple):
    """An entry for each parcel, or for each row of the areas that follow from the matrix."""

    origin: Strings
    kind: Strings
    subcategory: Strings
    stratum: Strings


def matrix_areas(context: Context, rows: Indices, column: str = "area") -> Figure:
    if not len(rows):
        return Figure(Values.empty((0, len(context.years))))
    result = context.results[AREAS.id]
    return stack_of(context.shown(result, column)[rows], result.confidential[rows])


class Cells(NamedTuple):
    """A class's rows of the areas that follow from the matrix."""

    rows: Indices
    names: Names
    from_subcategory: Strings
    area: Figure

    @classmethod
    def of(cls, context: Context, land: str) -> "Cells":
        keys = context.results[AREAS.id].keys if AREAS.id in context.results else {}
        rows = np.flatnonzero(keys.get("land", strings([])) == land)
        origin, name, before, stratum = (
            keys.get(key, strings([]))[rows] for key in ("from", "subcategory", "from_subcategory", "stratum")
        )
        names = Names(origin, repeated("", len(rows)), name, stratum)
        return cls(rows, names, before, matrix_areas(context, rows))


@dataclass(frozen=True)
class Claims:
    """What the facts say of their parcels. Arrays are parcels x years, unless they say."""

    names: Names
    #: The largest area that any pool gives, and the area of organic soil.
    area: Figure
    organic: Floats
    #: Where `direct` gives the area, which then stays as it is.
    published: Mask
    emits: Mask
    #: For each parcel, whether a row that somebody made has it, for more than its organic soil.
    entered: Mask


class _Reach:
    """The cells that each parcel may lie in. Parcels that may lie in the same cells share a pool of them."""

    def __init__(self, claims: Claims, cells: Cells) -> None:
        near = _cells_by_tag(cells, set(claims.names.origin))
        found = [
            _tag_of(near, *parcel) for parcel in zip(*claims.names, claims.entered.tolist(), strict=True)
        ]
        self.pool, tags = numbered([tag for tag, _is_whole in found])
        #: The parcels that stand for all of their cells. The others are a split that the matrix lacks.
        self.is_whole = np.array([is_whole for _tag, is_whole in found], bool)
        members = [near.get(tag, []) for tag in tags]
        self.sizes = np.array(list(map(len, members)), np.intp)
        #: A pool and a cell for each membership.
        self.pools = np.repeat(np.arange(len(members)), self.sizes)
        self.cells = np.fromiter((cell for own in members for cell in own), np.intp, len(self.pools))
        self._cell_count = len(cells.rows)

    def of_cells(self, amounts: Floats | Mask) -> Floats:
        """For each parcel, the sum over its cells."""
        return _sum_by(amounts[self.cells], self.pools, len(self.sizes))[self.pool]

    def of_parcels(self, amounts: Floats | Mask) -> Floats:
        """For each cell, the sum over the parcels that may lie in it."""
        by_pool = _sum_by(amounts, self.pool, len(self.sizes))
        return _sum_by(by_pool[self.pools], self.cells, self._cell_count)

    def narrowest(self, among: Mask) -> Indices:
        """For each cell, the one of these parcels that has the fewest cells; else -1."""
        of_pool = np.full(len(self.sizes), -1)
        of_pool[self.pool[among]] = np.flatnonzero(among)
        pairs = np.flatnonzero(of_pool[self.pools] >= 0)
        pairs = pairs[np.argsort(self.sizes[self.pools[pairs]], kind="stable")]
        cells, firsts = np.unique(self.cells[pairs], return_index=True)
        owners = np.full(self._cell_count, -1)
        owners[cells] = of_pool[self.pools[pairs[firsts]]]
        return owners


def _cells_by_tag(cells: Cells, origins: set[str]) -> dict[Hashable, list[int]]:
    """Land of unknown origin is the matrix's, or else all converted land."""
    lumps = not cells.area.values.amounts[cells.names.origin == UNKNOWN].any()
    near: dict[Hashable, list[int]] = defaultdict(list)
    for cell, (origin, _kind, name, stratum) in enumerate(zip(*cells.names, strict=True)):
        parts = (_ANY, ("to", name), ("from", cells.from_subcategory[cell]))
        for wider in origins & {origin, WHOLE, UNKNOWN if lumps and origin != REMAINING else origin}:
            for where in (_ANY, stratum):
                for part in parts:
                    near[wider, where, part].append(cell)
    return dict(near)


def _tag_of(
    near: dict[Hashable, list[int]], origin: str, kind: str, name: str, stratum: str, entered: bool
) -> tuple[Hashable, bool]:
    """A parcel's cells, as a linked area finds them, and whether it stands for all of them."""
    where = next((own for own in (stratum, "") if (origin, own, _ANY) in near), _ANY)
    parts = [("to", name), ("from", name), ("to", "")] if name else [] if entered else [("to", "")]
    part = next((own for own in parts if (origin, where, own) in near), _ANY)
    exact = where == stratum and part == ("to", name)
    wider = entered and stratum in ("", where) and (not name or part == ("to", name))
    return (origin, where, part), not kind and origin not in (WHOLE, UNKNOWN) and (exact or wider)


def _sum_by(amounts: Floats | Mask, groups: Indices, count: int) -> Floats:
    width = amounts.shape[1]
    places = (groups[:, None] * width + np.arange(width)).ravel()
    return np.bincount(places, amounts.ravel(), count * width).astype(float).reshape(count, width)


def _share(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, np.zeros(whole.shape), where=whole > 0)


def _secret(figure: Figure) -> Mask:
    return np.zeros(figure.values.shape, bool) if figure.secret is None else figure.secret


def _with_amounts(figure: Figure, amounts: Floats, secret: Mask) -> Figure:
    cells = Values(amounts, figure.values.flags)
    return Figure(cells, secret=secret & cells.is_number if secret.any() else None)


class _Division:
    """Parcels take land in turn, so that no hectare is given twice."""

    def __init__(self, claims: Claims, cells: Cells) -> None:
        self.claims, self.cells, self.reach = claims, cells, _Reach(claims, cells)
        self.left, self._left_secret = cells.area.values.amounts.copy(), _secret(cells.area).copy()
        self.taken = np.zeros(claims.organic.shape)
        self._received: list[Figure] = []

    def take(self, wanted: Floats) -> None:
        """From each of a parcel's cells in proportion. Where parcels want too much, all get less."""
        if not (wanted := np.maximum(wanted - self.taken, 0)).any():
            return
        shares = _share(wanted, self.reach.of_cells(self.left))
        demand = self.reach.of_parcels(shares)
        given = shares * self.reach.of_cells(self.left / np.maximum(demand, 1))
        self.taken += np.where(np.abs(given - wanted) < _NOISE, wanted, given)
        self.left *= 1 - np.minimum(demand, 1)
        self.left[self.left < _NOISE] = 0
        self._left_secret |= self.reach.of_parcels((shares > 0) & _secret(self.claims.area)) > 0

    def give_rest(self, among: Mask, years: Mask) -> Mask:
        """Each cell's rest to the narrowest of these parcels, in its `years`. Returns the cells so given."""
        owners = self.reach.narrowest(among)
        given = np.zeros(self.left.shape, bool)
        owned = np.flatnonzero(owners >= 0)
        given[owned] = years[owners[owned]]
        self._received.append(total_by(picked(self.rest.only(given), owned), owners[owned], len(among)))
        self.left[given] = 0
        return given

    @property
    def rest(self) -> Figure:
        return _with_amounts(self.cells.area, self.left.copy(), self._left_secret)

    @property
    def areas(self) -> Figure:
        area = Figure(Values.numbers(self.taken).only(self.taken > 0))
        area = sum(self._received, area)
        from_secret = (self.taken > 0) & (self.reach.of_cells(_secret(self.cells.area)) > 0)
        secret = _secret(area) | _secret(self.claims.area) | from_secret
        secret |= np.logical_or.reduce([_secret(received) for received in self._received])
        return _with_amounts(area, area.values.amounts, secret)


def divided(claims: Claims, cells: Cells, *, pad_published: bool) -> tuple[Figure, Figure]:
    """The area of each parcel, and what is left of each cell. Together they are the matrix's.

    Organic soil and the splits that the matrix lacks take the areas that they give, and a parcel with the
    matrix's own names the rest. Published areas stay as they are. What they leave is shown only if other
    rows need it, or with `pad_published`.
    """
    if not (len(cells.rows) and len(claims.entered)):
        return claims.area, cells.area
    division, own, published = _Division(claims, cells), claims.area.values, claims.published
    reach, undivided = division.reach, np.isin(claims.names.origin, (WHOLE, UNKNOWN))
    division.take(own.amounts * published)
    division.take(claims.organic)
    division.take(own.amounts * (~reach.is_whole & ~undivided)[:, None])

    needy = ~published & (own.is_number | claims.emits & ~own.is_filled)
    closed = (reach.of_parcels(published & claims.entered[:, None]) > 0) & (reach.of_parcels(needy) == 0)
    closed &= not pad_published
    division.left[closed] = 0
    given = division.give_rest(reach.is_whole, ~published & (reach.of_cells(~closed) > 0))
    division.take(own.amounts * undivided[:, None])
    given |= division.give_rest(
        _sole_splits(claims, reach) & ~undivided, ~own.is_number & (reach.of_cells(~(closed | given)) > 0)
    )

    in_matrix = cells.area.values.is_number.any(0)
    area = claims.area.otherwise(division.areas).where(published | ~in_matrix, division.areas)
    area = area.otherwise(claims.area.only(~own.is_number))
    rest = division.rest
    untouched = reach.of_parcels(area.values.is_filled) == 0
    rest = rest.only(~given & ~closed & (untouched | (rest.values.amounts > 0)))
    return _within_class(claims, cells, area, rest) if published.any() else (area, rest)


def _sole_splits(claims: Claims, reach: _Reach) -> Mask:
    """The splits that have their cells to themselves, or are the only ones there to emit with no area."""
    lacking = np.asarray((claims.emits & ~claims.area.values.is_filled).any(1))
    alone = np.zeros(len(lacking), bool)
    for among in (np.ones(len(lacking), bool), lacking):
        shared = reach.of_parcels(among[:, None]) > 1
        alone |= among & (reach.of_cells(shared)[:, 0] == 0)
    return alone & ~reach.is_whole


def _within_class(claims: Claims, cells: Cells, area: Figure, rest: Figure) -> tuple[Figure, Figure]:
    """A published area may count more land as converted than the matrix does. Remaining land gives way."""
    amounts = np.concatenate([area.values.amounts, rest.values.amounts])
    yielding = np.concatenate([~claims.published, np.ones(rest.values.shape, bool)])
    yielding &= cells.area.values.is_number.any(0)
    remains = np.concatenate([claims.names.origin, cells.names.origin])[:, None] == REMAINING
    emptied = np.zeros(amounts.shape, bool)
    for rows in (yielding & remains, yielding & ~remains):
        excess = amounts.sum(0) - cells.area.values.amounts.sum(0)
        cut = np.minimum(_share(excess * (excess > _NOISE), (amounts * rows).sum(0)), 1) * rows
        emptied |= (amounts > 0) & (cut > 0) & (amounts * (1 - cut) < _NOISE)
        amounts = amounts * (1 - cut)
    count = len(claims.entered)
    return (
        _with_amounts(area, amounts[:count], _secret(area)).only(~emptied[:count]),
        _with_amounts(rest, amounts[count:], _secret(rest)).only(~emptied[count:]),
    )
