"""Areas by class, and where land went over several years, from the yearly matrices."""

from dataclasses import dataclass

import numpy as np

from worksheets.land.layout import CLASSES
from worksheets.results import Result
from worksheets.values import Floats, Indices, Mask, Values

_NUMBERS = {name: at for at, name in enumerate(CLASSES)}


def _classes(matrix: Result, end: str, rows: Mask) -> Indices:
    return np.array([_NUMBERS[name] for name in matrix.keys[end][rows]], np.intp)


def final_areas(matrix: Result, rows: Mask) -> dict[str, Values]:
    """For each class that ever has land, its area at the end of each of the matrix's years."""
    totals = matrix.values["area"][rows].total_by(_classes(matrix, "to", rows), len(CLASSES))
    return {name: totals[at] for at, name in enumerate(CLASSES) if totals.amounts[at].any()}


@dataclass(frozen=True)
class Flows:
    #: Hectares by class at the start and class at the end.
    areas: dict[tuple[str, str], float]
    #: The most by which a class ends up off its final area, because years do not follow on.
    drift: float
    #: If any year is incomplete, there are no areas.
    incomplete: tuple[int, ...] = ()


def flows(matrix: Result, rows: Mask, first: int, last: int) -> Flows:
    """From the start of `first` to the end of `last`, stratum by stratum.

    Matrices do not say which parcels changed, so every hectare of a class is as likely to leave it.
    """
    span = slice(matrix.years.index(first), matrix.years.index(last) + 1)
    cells = matrix.values["area"][rows][:, span]
    if cells.is_incomplete.any():
        return Flows({}, 0, tuple(np.array(matrix.years[span])[cells.is_incomplete.any(0)].tolist()))
    names, strata = np.unique(matrix.keys["stratum"][rows].astype(str), return_inverse=True)
    places = (strata, _classes(matrix, "from", rows), _classes(matrix, "to", rows))

    def of_year(at: int) -> Floats:
        areas = np.zeros((len(names), len(CLASSES), len(CLASSES)))
        np.add.at(areas, places, cells.amounts[:, at])
        return areas

    chained = latest = of_year(0)
    for at in range(1, cells.shape[1]):
        latest = of_year(at)
        initial = latest.sum(2, keepdims=True)
        staying = np.tile(np.eye(len(CLASSES)), (len(names), 1, 1))
        chained = chained @ np.divide(latest, initial, staying, where=initial > 0)
    total, classes = chained.sum(0), list(CLASSES)
    return Flows(
        {(classes[a], classes[b]): float(total[a, b]) for a, b in np.argwhere(total > 0)},
        float(np.abs(total.sum(0) - latest.sum((0, 1))).max()),
    )
