"""The lines of the register that the matrix implies."""

from collections.abc import Iterator, Mapping
from typing import Final

import numpy as np

from worksheets.categories import LAND_CLASSES
from worksheets.defaults.land_soils import CROPLAND_USE
from worksheets.defaults.land_types import is_named_planted
from worksheets.defaults.land_vegetation import CROP_SYSTEM
from worksheets.implied import Implication, ImpliedRow, Known
from worksheets.land.layout import base_class
from worksheets.land.strata import matrix_selectors
from worksheets.register import BY_MATRIX, LAND_AREAS, LAND_TYPES, STRATA, TYPE_CHANGES
from worksheets.results import Result

#: The cropping systems that are the perennial or tree crops of Table 5.5. The others are tilled or grazed.
_TREE_CROPS: Final = (
    *("perennial", "olive", "orchard", "vine", "short-rotation-coppice", "oil-palm", "rubber", "tea"),
    *("multistrata", "shaded-perennial"),
)


def strata_of_matrix(known: Known) -> Iterator[ImpliedRow]:
    """Those that its lines describe; with automatic rows, all that it names."""
    return _strata(known, every=known.settings.automatic_rows)


def _strata(known: Known, *, every: bool = True) -> Iterator[ImpliedRow]:
    if (matrix := known.upstream.get("land-matrix")) is None:
        return
    described, always = matrix_selectors(matrix), np.ones(len(known.settings.years), bool)
    named = filter(None, matrix.keys["stratum"]) if every else ()
    for stratum in dict.fromkeys([*named, *described]):
        cells = {selector: options[0] for selector, options in described.get(stratum, {}).items()}
        yield ImpliedRow({"stratum": stratum}, BY_MATRIX, always, cells)


def types_of_matrix(known: Known) -> Iterator[ImpliedRow]:
    """Each type by itself and in each of its strata, whose defaults may differ. None where nothing asks."""
    if known.settings.automatic_rows or TYPE_CHANGES in known.upstream or known.entered():
        yield from _types(known)


def _types(known: Known) -> Iterator[ImpliedRow]:
    areas, automatic = known.upstream.get(LAND_AREAS), known.settings.automatic_rows
    if areas is None:
        return
    remaining, always = areas.keys["from"] == "", np.ones(len(known.settings.years), bool)
    classes = map(base_class, areas.keys["land"][remaining])
    units = zip(classes, areas.keys["subcategory"][remaining], areas.keys["stratum"][remaining], strict=True)
    order = {land: position for position, land in enumerate(LAND_CLASSES)}
    lines = {(land, name, own) for land, name, stratum in units if land in order for own in ("", stratum)}
    under_trees = _tree_crops(known.entered())
    for land, name, stratum in sorted(lines, key=lambda line: (order[line[0]], *line[1:])):
        planted = automatic and land == "FL" and not stratum and is_named_planted(name)
        keys = {"land": land, "subcategory": name, "stratum": stratum}
        cells = {"origin": "planted"} if planted else {}
        if (land, name, stratum) in under_trees:
            cells[CROPLAND_USE.key] = "perennial"
        yield ImpliedRow(keys, BY_MATRIX, always, cells)


def _tree_crops(types: Result | None) -> set[tuple[str, ...]]:
    """The lines whose cropping system says what the use of their soil is, where nothing else does."""
    if types is None or CROP_SYSTEM.key not in types.texts:
        return set()
    return {
        tuple(types.keys[name][row] for name in ("land", "subcategory", "stratum"))
        for row in np.flatnonzero(types.keys["land"] == "CL").tolist()
        if all(types.text(CROP_SYSTEM.key, row, year) in _TREE_CROPS for year in types.years)
        and not types.text(CROPLAND_USE.key, row, types.years[-1])
    }


#: For the register's pages, which list the matrix's land whatever the setting.
EVERY_LINE: Final[Mapping[str, Implication]] = {STRATA: _strata, LAND_TYPES: _types}
