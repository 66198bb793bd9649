"""Default stocks of a land type, by its class. They are those of the worksheets that use the type."""

import re
from typing import Final

from worksheets.defaults import land_forest, land_soils, land_vegetation
from worksheets.defaults.land_assumptions import assumed
from worksheets.defaults.land_vegetation import CROP_SYSTEM, CROP_SYSTEM_BEFORE
from worksheets.defaults.tables import noted, scaled
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, ECOLOGICAL_ZONE
from worksheets.settings import Settings

#: In English, French and Spanish.
_PLANTED: Final = re.compile(r"\bplant(ations?|ed|aci[oó]n(es)?|ad[oa]s?|ées?|és?)\b", re.IGNORECASE)
#: What the tables of crops take, whose figures are in carbon.
_CROP_CARBON_FRACTION: Final = 0.5
_FOREST: Final = land_forest.FOREST_SELECTORS
_REFINING: Final = (*land_forest.REFINING, CROP_SYSTEM)
_ABOVE_GROUND: Final = land_forest.biomass(young=False)
_BEFORE: Final = land_vegetation.biomass_before("OL")


def is_named_planted(name: str) -> bool:
    return bool(_PLANTED.search(name.replace("_", " ")))


def _is_perennial(case: Case) -> bool:
    return case[CROP_SYSTEM.key] not in ("", "annual")


def _biomass(case: Case, settings: Settings) -> Default | None:
    if case["land"] == "FL":
        return _ABOVE_GROUND.find(case, settings)
    if case["R"]:  # the tables' figures have the roots in them
        return None
    return _BEFORE.find(
        {**case, "from": case["land"], CROP_SYSTEM_BEFORE.key: case[CROP_SYSTEM.key]}, settings
    )


def _roots(case: Case, settings: Settings) -> Default | None:
    if case["land"] == "FL":
        return land_forest.root_ratio(case, settings)
    return assumed(0.0, "2.3.1", "outside forest, no roots are added to the biomass")


def _carbon_fraction(case: Case, settings: Settings) -> Default | None:
    if case["land"] == "FL":
        return land_forest.CARBON_FRACTION.find(case, settings)
    return Default(0.47, id="land-types/CF/grass") if case["land"] == "GL" else None


def _growth(case: Case, settings: Settings) -> Default | None:
    if case["land"] == "FL":
        return land_forest.of_stand("gw", case, settings)
    carbon = land_vegetation.CROP_GROWTH.find(
        {**case, CROP_SYSTEM.key: case[CROP_SYSTEM.key] or "annual"}, settings
    )
    return carbon and noted(scaled(carbon, 1 / _CROP_CARBON_FRACTION), f"carbon / {_CROP_CARBON_FRACTION}")


def _grows_from_nothing(case: Case, _settings: Settings) -> Default:
    if case["land"] == "FL":
        origin = case[land_forest.ORIGIN.key]
        return Default(float(origin == "planted" if origin else is_named_planted(case["subcategory"])))
    return Default(float(case["land"] == "CL" and (_is_perennial(case) or bool(case["G_W"]))))


BIOMASS = Lookup(("land", "R", "CF", CLIMATE, CROP_SYSTEM, *_FOREST), _biomass, _REFINING)
ROOTS = Lookup(("land", *_FOREST), _roots, _REFINING)
CARBON_FRACTION = Lookup(("land", ECOLOGICAL_ZONE), _carbon_fraction)
GROWTH = Lookup(("land", CLIMATE, CROP_SYSTEM, *land_forest.STAND_SELECTORS), _growth, _REFINING)
GROWS_FROM_NOTHING = Lookup(
    ("land", "subcategory", "G_W", CROP_SYSTEM, land_forest.ORIGIN), _grows_from_nothing
)


def dead_matter(pool: str) -> Lookup:
    before = land_vegetation.DEAD_MATTER_BEFORE
    return Lookup(
        ("land", *before.selectors),
        lambda case, settings: before.find({**case, "from": case["land"], "pool": pool}, settings),
        before.refining,
    )


def stock_factor(factor: str) -> Lookup:
    """F_LU, F_MG or F_I. Wetlands have none, and settlements only where they are wooded."""
    lookups = {land: land_soils.stock_factor(factor, land, "") for land in ("FL", "CL", "GL", "SL", "OL")}
    selectors = tuple({s.key: s for lookup in lookups.values() for s in lookup.selectors}.values())
    return Lookup(
        ("land", *selectors),
        lambda case, settings: (
            lookups[case["land"]].find(case, settings) if case["land"] in lookups else None
        ),
        tuple(selector for selector in selectors if selector is not CLIMATE),
    )
