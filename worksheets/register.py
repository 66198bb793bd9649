"""How a row finds its land types and its stratum in the register, which describes the country's land once."""

from collections.abc import Hashable, Sequence
from typing import Final

from worksheets.categories import CLASS_OF_LAND, LAND_CODES, within
from worksheets.expressions import By
from worksheets.implied import IMPLIED

STRATA: Final = "strata"
LAND_TYPES: Final = "land-types"
LAND_AREAS: Final = "land-areas"
TYPE_CHANGES: Final = "land-type-changes"

#: A trait of a row: the class of its land, such as FL.
LAND_CLASS: Final = "@class"
#: A trait of a row: its key `territory`, or else that of its stratum.
IN_TERRITORY: Final = "@in-territory"
#: The reason of a row that stands for exactly one row of land areas. In it, an empty key does not mean all.
BY_MATRIX: Final = "land-matrix"


def class_named(land: str, category: str) -> str:
    """The class in a row's key `land` or `category`."""
    if land:
        return CLASS_OF_LAND.get(land, land)
    return next((name for name, code in LAND_CODES.items() if category and within(category, code)), "")


def _lines(land: str, names: Sequence[str], stratum: str) -> list[Hashable]:
    """A line with the stratum overrides the one without."""
    return [(land, name, where) for name in dict.fromkeys(names) for where in dict.fromkeys((stratum, ""))]


def _former(
    land: str, origin: str, origin_name: str, name: str, stratum: str, implied: str
) -> list[Hashable]:
    """Without `from_subcategory`, an entered row's subcategory may name the type that its land has left."""
    names = (origin_name,) if origin_name or (origin and implied == BY_MATRIX) else (name, "")
    return _lines(origin or land, names, stratum)


#: The tag of a line of `land-types`.
TYPE_LINE: Final[By[Sequence[Hashable]]] = By(("land", "subcategory", "stratum"), lambda *keys: (keys,))
#: The lines that may describe a row's land, the best first. A subcategory that is no type is the user's own
#: split of the land that has none.
OWN_TYPE: Final[By[Sequence[Hashable]]] = By(
    (LAND_CLASS, "subcategory", "stratum"), lambda land, name, stratum: _lines(land, (name, ""), stratum)
)
#: The same for the type that the land has left. For land that stays as it is, that is its own.
FORMER_TYPE: Final[By[Sequence[Hashable]]] = By(
    (LAND_CLASS, "from", "from_subcategory", "subcategory", "stratum", IMPLIED), _former
)
