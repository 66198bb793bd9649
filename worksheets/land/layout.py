"""Which parcels of land the cells of a matrix lead from and to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from worksheets.categories import LAND_CLASSES
from worksheets.i18n import gettext_lazy as _
from worksheets.texts import Strings, strings
from worksheets.values import Floats, Indices, Mask

#: The classes of a matrix.
CLASSES = {
    **LAND_CLASSES,
    "FL-unmanaged": _("Forest land, unmanaged"),
    "GL-unmanaged": _("Grassland, unmanaged"),
    "WL-unmanaged": _("Wetlands, unmanaged"),
    "unmanaged": _("Other unmanaged land"),
}


def base_class(name: str) -> str:
    """A class without regard to management: FL for FL-unmanaged, and `unknown` for `unmanaged`."""
    return "unknown" if name == "unmanaged" else name.partition("-")[0]


def is_managed(name: str) -> bool:
    return not name.endswith("unmanaged")


@dataclass(frozen=True, eq=False)
class Layout:
    """A unit is one class and subcategory in one stratum. Land moves between the units of a stratum."""

    #: The stratum, class and subcategory of each unit.
    units: list[tuple[str, str, str]]
    #: For each cell of the matrix, the unit that land leaves and the one that it enters.
    source: Indices
    target: Indices

    @classmethod
    def of(cls, keys: Mapping[str, Strings]) -> "Layout":
        index: dict[tuple[str, str, str], int] = {}
        source, target = (
            np.array(
                [
                    index.setdefault(unit, len(index))
                    for unit in zip(keys["stratum"], keys[end], keys[f"{end}_subcategory"], strict=True)
                ],
                np.intp,
            )
            for end in ("from", "to")
        )
        return cls(list(index), source, target)

    @property
    def stays(self) -> Mask:
        """The cells on the diagonal."""
        return np.asarray(self.source == self.target)

    @property
    def converts(self) -> Mask:
        """The cells whose land changes class."""
        classes = np.unique([base_class(name) for _stratum, name, _part in self.units], return_inverse=True)[
            1
        ]
        return np.asarray(classes[self.source] != classes[self.target])

    @property
    def strata(self) -> Indices:
        """The stratum of each unit, as a number."""
        return np.unique(self.part(0).astype(str), return_inverse=True)[1]

    def part(self, position: int) -> Strings:
        return strings(unit[position] for unit in self.units)

    def leaving(self, areas: Floats, cells: Mask) -> Floats:
        """Per unit and year, the sum of those cells that lead from it."""
        return self._sum(areas[cells], self.source[cells])

    def entering(self, areas: Floats, cells: Mask) -> Floats:
        return self._sum(areas[cells], self.target[cells])

    def _sum(self, areas: Floats, units: Indices) -> Floats:
        width = areas.shape[1]
        places = (units[:, None] * width + np.arange(width)).ravel()
        sums = np.bincount(places, areas.ravel(), len(self.units) * width)
        return sums.astype(np.float64).reshape(-1, width)
