"""The routes by which nitrogen reaches the soil worksheets, so that it is typed once."""

from collections.abc import Hashable, Sequence
from typing import Final

from worksheets.categories import CLASS_OF_LAND
from worksheets.columns import Numeric
from worksheets.expressions import By, maximum
from worksheets.herds import MANAGED, grazing_group
from worksheets.implied import IMPLIED
from worksheets.links import Feed
from worksheets.methods import (
    crop_residues,
    livestock,
    mineral_soils,
    organic_soils,
    stock_difference,
    type_changes,
)
from worksheets.rows.from_nitrogen import BY_NITROGEN, ORGANIC_CLASS_READS, organic_class
from worksheets.worksheet import Worksheet

Tags = Sequence[Hashable]


def _origin(land: str, origin: str) -> str:
    """Empty for land that came from its own class."""
    return "" if origin == CLASS_OF_LAND[land] else origin


def on_same_land(worksheet: str, value: Numeric, inputs: Sequence[str]) -> Feed:
    """The rows of the same `land` and `from`; with `inputs`, only those of these kinds."""

    def place(land: str, origin: str) -> Tags:
        return ((land, _origin(land, origin)),)

    def offers(kind: str, land: str, origin: str) -> Tags:
        return place(land, origin) if not inputs or kind in inputs else ()

    return Feed(worksheet, value, By(("input", "land", "from"), offers), By(("land", "from"), place))


def _soil_of(land: str, origin: str) -> Tags:
    return ((land, origin), (land, "converted")) if origin else ((land, ""),)


def _soil_wanted(kind: str, land: str, origin: str, implied: str) -> Tags:
    if kind != "mineralised":
        return ()
    tags = _soil_of(CLASS_OF_LAND[land], _origin(land, origin))
    return tags if origin == "unknown" and implied != BY_NITROGEN else tags[:1]


def _measured_soil(category: str, pool: str) -> Tags:
    return _soil_of(*stock_difference.PLACES[category][:2]) if pool == "mineral" else ()


_WANTS_SOIL: Final = By(("input", "land", "from", IMPLIED), _soil_wanted)


def _carbon_lost(soils: Worksheet, own: str) -> Feed:
    """In t C. Where rows are systems between which area moves, only their sum is a loss or a gain."""
    lost = -soils.numeric("dC_mineral")
    value = lost if "A_0T" in soils.fields else maximum(lost, 0)
    offers = By("from", lambda origin: _soil_of(own, origin))
    wants = By(_WANTS_SOIL.reads, lambda *keys: _soil_wanted(*keys) if CLASS_OF_LAND[keys[1]] == own else ())
    return Feed(soils.id, value, offers, wants, floored=True)


ON_PASTURE: Final = Feed(
    livestock.N2O.id,
    livestock.N_grazing,
    offers=By(
        ("system", "species"),
        lambda system, species: () if MANAGED.function(system) else (grazing_group(species),),
    ),
    wants=By("animals", lambda animals: (animals,)),
)
TO_SOILS: Final = (
    Feed(
        livestock.N2O.id,
        livestock.N_available,
        offers=By("system", lambda system: ("manure",) if MANAGED.function(system) else ()),
        wants=By("input", lambda kind: (kind,) if kind == "manure" else ()),
    ),
    Feed(
        crop_residues.RESIDUES.id,
        crop_residues.F_CR,
        offers=By("land", lambda land: (land,)),
        wants=By(("input", "land"), lambda kind, land: (land,) if kind == "crop-residues" else ()),
    ),
    *(_carbon_lost(soils, use.land) for soils, use in mineral_soils.MINERAL_SOILS),
    Feed(
        stock_difference.STOCK_DIFFERENCE.id,
        maximum(-stock_difference.dC, 0),
        By(("category", "pool"), _measured_soil),
        _WANTS_SOIL,
    ),
    Feed(
        type_changes.TYPE_CHANGES.id,
        maximum(-type_changes.TYPE_CHANGES.numeric("dC"), 0),
        By(("land", "pool"), lambda land, pool: _soil_of(land, "") if pool == "mineral" else ()),
        _WANTS_SOIL,
    ),
)
#: The area of drained organic soil, by its class in Table 11.1.
FROM_ORGANIC_SOILS: Final = tuple(
    Feed(
        soils.id,
        soils.numeric("A"),
        By(ORGANIC_CLASS_READS, organic_class),
        By("organic_class", lambda name: (name,)),
    )
    for soils in organic_soils.WORKSHEETS
    if soils.land_class in ("FL", "CL", "GL")
)
