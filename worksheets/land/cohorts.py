"""Follows converted land until it counts as remaining, or is converted again."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from worksheets.annotations import CONFIDENTIAL
from worksheets.dataset import Block
from worksheets.land.layout import Layout, base_class, is_managed
from worksheets.land.strata import disagreements
from worksheets.register import STRATA
from worksheets.results import Origin, Result
from worksheets.settings import Settings
from worksheets.texts import Texts, numbered, strings
from worksheets.values import KEYS, MISSING, Floats, Indices, Mask, Values
from worksheets.worksheet import Worksheet


def land_areas(
    worksheet: Worksheet, _block: Block | None, settings: Settings, upstream: Mapping[str, Result]
) -> Result | None:
    """One row for the land remaining in each unit, then one for each kind of conversion into managed land."""
    matrix = upstream.get(worksheet.reads[0])
    if matrix is None:
        return None
    layout, cells = Layout.of(matrix.keys), matrix.values["area"]
    every = np.ones(len(matrix), bool)
    managed = np.array([is_managed(name) for name in layout.part(1)], bool)
    tracked = layout.converts & managed[layout.target]
    final = layout.entering(cells.amounts, every)
    converted = _converted(layout, cells.amounts, tracked, settings)
    of_cells = np.zeros(cells.shape)
    of_cells[tracked] = converted
    remaining = np.maximum(final - layout.entering(of_cells, tracked), 0)

    order = np.argsort(layout.source[layout.stays])
    diagonals = cells[layout.stays][order]
    stayed = layout.entering(cells.amounts, ~tracked)
    area = Values.concat([_keyed(remaining, diagonals), _keyed(converted, cells[tracked])])
    annual = Values.concat([_keyed(stayed, diagonals), _keyed(cells.amounts[tracked], cells[tracked])])
    units = np.concatenate([np.arange(len(layout.units)), layout.target[tracked]])
    cases = [(name, "", part, "", stratum) for stratum, name, part in layout.units] + _cases(matrix, tracked)
    # An area is confidential if a cell that it comes from is: for remaining land, the diagonal.
    marked = np.concatenate([matrix.confidential[layout.stays][order], matrix.confidential[tracked]])
    return _result(worksheet, matrix, upstream.get(STRATA), layout, _Rows(cases, units, area, annual, marked))


def type_changes(
    worksheet: Worksheet, _block: Block | None, settings: Settings, upstream: Mapping[str, Result]
) -> Result | None:
    """One row for each change of type within a class, into managed land. It counts as remaining."""
    matrix = upstream.get(worksheet.reads[0])
    if (
        matrix is None
        or not (renamed := matrix.keys["from_subcategory"] != matrix.keys["to_subcategory"]).any()
    ):
        return None
    layout, cells = Layout.of(matrix.keys), matrix.values["area"]
    managed = np.array([is_managed(name) for name in layout.part(1)], bool)
    if not (tracked := renamed & ~layout.converts & managed[layout.target]).any():
        return None
    area = _keyed(_converted(layout, cells.amounts, tracked, settings), cells[tracked])
    annual = _keyed(cells.amounts[tracked], cells[tracked])
    cases = [(land, "", *rest) for land, _origin, *rest in _cases(matrix, tracked)]
    rows = _Rows(cases, layout.target[tracked], area, annual, matrix.confidential[tracked])
    return _result(worksheet, matrix, upstream.get(STRATA), layout, rows)


class _Rows(NamedTuple):
    """Areas in the matrix's years. Several may have the same keys."""

    keys: Sequence[tuple[str, ...]]
    units: Indices
    area: Values
    annual: Values
    confidential: Mask


def _cases(matrix: Result, cells: Mask) -> list[tuple[str, ...]]:
    """The keys of the land areas to which these cells of the matrix lead."""
    names = ("to", "from", "to_subcategory", "from_subcategory", "stratum")
    keys = zip(*(matrix.keys[name][cells] for name in names), strict=True)
    return [(name, base_class(origin), *rest) for name, origin, *rest in keys]


def _result(
    worksheet: Worksheet, matrix: Result, strata: Result | None, layout: Layout, rows: _Rows
) -> Result:
    settings, in_strata = matrix.settings, layout.strata
    # One unknown or impossible year leaves every later cumulative area of its stratum unknown.
    unsure = np.zeros((in_strata.max() + 1, len(matrix.years)), bool)
    np.logical_or.at(
        unsure, in_strata[layout.source[layout.stays]], matrix.values["area"].is_incomplete[layout.stays]
    )
    gaps = disagreements(matrix, strata)
    unsure[in_strata[np.isin(layout.part(0), [gap.keys["stratum"] for gap in gaps])]] = True
    unsure = unsure[in_strata[rows.units]]
    area = MISSING.where(np.logical_or.accumulate(unsure, 1), rows.area)
    annual = MISSING.where(unsure, rows.annual)

    groups, index = numbered(rows.keys)
    years = np.searchsorted(matrix.years, settings.years)
    values = {"area": area.take(years, 1), "annual": annual.take(years, 1)}
    if len(index) < len(rows.keys):
        values = {name: column.total_by(groups, len(index)) for name, column in values.items()}
    present = np.ones((len(index), len(years)), bool)
    secret = (np.bincount(groups, rows.confidential) > 0).astype(np.int32)
    return Result(
        worksheet,
        settings,
        settings.years,
        {name: strings(case[at] for case in index) for at, name in enumerate(worksheet.key_names)},
        strings([""] * len(index)),
        present,
        values=values,
        origins={name: np.full(present.shape, Origin.DERIVED, np.uint8) for name in values},
        texts={CONFIDENTIAL.key: Texts(secret[:, None], ("", "yes"))} if secret.any() else {},
        needed={name: column.is_incomplete for name, column in values.items()},
        gaps=[*matrix.gaps, *gaps],
    )


def _keyed(areas: Floats, cells: Values) -> Values:
    """The areas, with the matrix's notation key where there is no area."""
    return cells.where((areas == 0) & (cells.flags & KEYS > 0), Values.numbers(areas))


def _converted(layout: Layout, areas: Floats, tracked: Mask, settings: Settings) -> Floats:
    """For each tracked cell and year, the area of that conversion which still counts as converted."""
    span = settings.transition_years
    before = span - 1 if settings.land_history == "carry-back" else 0
    areas = _carried_back(layout, areas, before)
    staying = layout.leaving(areas, layout.stays)
    initial = layout.leaving(areas, np.ones(len(areas), bool))
    converting = layout.leaving(areas, layout.converts)
    # Conversions into one unit in one year share their fate, so a cohort is a unit and a year.
    sizes = layout.entering(areas, tracked)
    left = np.ones(sizes.shape)
    conversions = areas[tracked]
    targets: Indices = layout.target[tracked]
    converted = np.empty(conversions.shape)
    for year in range(areas.shape[1]):
        oldest = max(year - span + 1, 0)
        older = slice(oldest, year)
        if settings.reconversion == "proportional":
            left[:, older] *= _share_kept(sizes[:, older] * left[:, older], initial[:, year])
            lost = np.divide(
                converting[:, year], initial[:, year], np.zeros(len(sizes)), where=initial[:, year] > 0
            )
            left[:, older] *= 1 - lost[:, None]
        left[:, older] *= _share_kept(sizes[:, older] * left[:, older], staying[:, year])
        window = slice(oldest, year + 1)
        converted[:, year] = np.einsum("ij,ij->i", conversions[:, window], left[:, window][targets])
    return converted[:, before:]


def _share_kept(cohorts: Floats, room: Floats) -> Floats:
    """The share of each cohort (oldest first) that fits into its unit's room. The oldest give way."""
    younger = np.cumsum(cohorts[:, ::-1], 1)[:, ::-1] - cohorts
    fits = np.clip(room[:, None] - younger, 0, cohorts)
    return np.divide(fits, cohorts, np.ones(cohorts.shape), where=cohorts > 0)


def _carried_back(layout: Layout, areas: Floats, count: int) -> Floats:
    """With `count` earlier years that have the first year's conversions, and the diagonals that follow."""
    if not count:
        return areas
    first, moves = areas[:, :1], ~layout.stays
    net = layout.entering(first, moves) - layout.leaving(first, moves)
    earlier = np.repeat(first, count, 1)
    stays = layout.stays
    earlier[stays] = np.maximum(first[stays] - net[layout.source[stays]] * np.arange(count, 0, -1), 0)
    return np.concatenate([earlier, areas], 1)
