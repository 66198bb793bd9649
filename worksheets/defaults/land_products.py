"""Default factors of harvested wood products, and the approach that a submission reports."""

from worksheets.columns import Choice
from worksheets.defaults.tables import find
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, REGION
from worksheets.settings import Settings

_FILE = "land-harvested-wood-products"

APPROACH = Choice(
    "hwp_approach",
    _("Approach for wood products"),
    {
        "stock-change": _("Stock change (A)"),
        "production": _("Production (B)"),
        "atmospheric-flow": _("Atmospheric flow (C)"),
    },
    aliases={"A": "stock-change", "B": "production", "C": "atmospheric-flow"},
)
APPROACH_NUMBERS = {name: float(at) for at, name in enumerate(APPROACH.options, 1)}
SHARE_EDITION = Choice(
    "hwp_share",
    _("Domestic share of wood products"),
    {"2006": _("2006 Guidelines"), "2019": _("2019 Refinement")},
)
#: The line of the 2006 Table 12.4 for products that it does not list by themselves.
_IN_2006 = {
    **dict.fromkeys(
        ("industrial-roundwood", "other-solid-wood", "wood-fuel", "chips-particles", "wood-residues"),
        "roundwood",
    ),
    **dict.fromkeys(("wood-pulp", "recovered-paper"), "paper-paperboard"),
}
_REGIONS = {
    "western-europe": "europe",
    "eastern-europe": "europe",
    "middle-east": "asia",
    "indian-subcontinent": "asia",
}


def approach_of(settings: Settings) -> str:
    return settings.selectors.get(APPROACH.key) or "production"


def _approach(case: Case, settings: Settings) -> Default | None:
    """Nothing for a row that asks for another approach than the submission's: a total may not mix them."""
    approach = approach_of(settings)
    if case[APPROACH.key] not in ("", approach):
        return None
    return Default(APPROACH_NUMBERS[approach], id=f"settings/{APPROACH.key}")


def _carbon(case: Case, settings: Settings) -> Default | None:
    climate, product = case["climate"], case["product"]
    wood = climate and ("tropical" if climate.startswith("tropical") else "temperate")
    return find(settings, _FILE, "carbon-factor", product=(product, _IN_2006.get(product, "")), region=wood)


def _half_life(case: Case, settings: Settings) -> Default | None:
    return find(settings, _FILE, "half-life", product=(case["product"], "solid-wood"))


def _growth(case: Case, settings: Settings) -> Default | None:
    region = _REGIONS.get(case["region"], case["region"])
    return find(settings, _FILE, "growth-rate-1900-1961", product="industrial-roundwood", region=region)


def _share_of_2006(case: Case, settings: Settings) -> Default:
    edition = case[SHARE_EDITION.key] or settings.defaults
    return Default(float(edition == "2006"), id=f"settings/{SHARE_EDITION.key}")


SHARE_OF_2006 = Lookup((SHARE_EDITION,), _share_of_2006)
REPORTED_APPROACH = Lookup((APPROACH,), _approach)
CARBON_FACTOR = Lookup(("product", CLIMATE), _carbon)
HALF_LIFE = Lookup(("product",), _half_life)
EARLY_GROWTH = Lookup((REGION,), _growth)
STEADY_START = Lookup(
    (), lambda _case, settings: Default(float(settings.defaults == "2019"), id="settings/defaults")
)
