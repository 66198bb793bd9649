"""Default factors of organic soils, peat extraction and flooded land."""

from functools import partial

from worksheets.columns import Choice
from worksheets.defaults.land_assumptions import assumed
from worksheets.defaults.tables import find, noted, number, scaled, worked_out
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE
from worksheets.settings import Settings

PEAT_TYPE = Choice(
    "peat_type", _("Type of peat"), {"nutrient-poor": _("Nutrient-poor"), "nutrient-rich": _("Nutrient-rich")}
)
PEAT_UNIT = Choice(
    "peat_unit",
    _("Peat is measured by"),
    {"weight": _("Weight (t)"), "volume": _("Volume (m3)")},
    aliases={"t": "weight", "m3": "volume"},
)
DRAINAGE = Choice("drainage", _("Depth of drainage"), {"deep": _("Deep"), "shallow": _("Shallow")})
ORGANIC_EDITION = Choice(
    "organic_edition",
    _("Factors for drained organic soils"),
    {"2006": _("2006 Guidelines"), "2013": _("2013 Wetlands Supplement")},
)
TROPHIC_CLASS = Choice(
    "trophic_class",
    _("Trophic class"),
    {
        "unknown": _("Unknown (Tier 1)"),
        "oligotrophic": _("Oligotrophic"),
        "mesotrophic": _("Mesotrophic"),
        "eutrophic": _("Eutrophic"),
        "hypereutrophic": _("Hypereutrophic"),
    },
)
_SITE = (CLIMATE, PEAT_TYPE, DRAINAGE)
_LAND_USES = {
    "forest": "forest-land",
    "cropland": "cropland",
    "flooded-rice": "paddy-rice",
    "grassland": "grassland",
}


def _supplement(parameter: str, land_use: str, case: Case, settings: Settings) -> Default | None:
    return find(
        settings,
        "land-organic-soils",
        parameter,
        editions=("2013",),
        land_use=land_use,
        climate=case["climate"],
        peat=case["peat_type"],
        drainage=case["drainage"],
    )


def _with_dissolved(prefix: str, land_use: str, case: Case, settings: Settings) -> Default | None:
    """CO2-C emitted on site, and from the carbon that leaves dissolved in water."""
    on_site, dissolved = (
        _supplement(f"{prefix}ef-{part}-c", land_use, case, settings) for part in ("co2", "doc")
    )
    if on_site is None or dissolved is None:
        return None
    return worked_out(round(number(on_site) + number(dissolved), 12), [on_site, dissolved])


def drained_soil_carbon(land: str) -> Lookup:
    """Settlements and other land take the factor of cropland, as their printed sheets do."""
    land_use = _LAND_USES.get(land, "cropland")

    def found(case: Case, settings: Settings) -> Default | None:
        if case["organic_edition"] == "2013":
            return _with_dissolved("", land_use, case, settings)
        return find(settings, "land-organic-soils", "ef-co2-c", land_use=land_use, climate=case["climate"])

    return Lookup((CLIMATE, ORGANIC_EDITION, PEAT_TYPE, DRAINAGE), found)


def _drained(parameter: str, case: Case, settings: Settings) -> Default | None:
    land_use = "peat-extraction" if case["wetland"] == "peat" else _LAND_USES.get(case["land"], "")
    return _supplement(parameter, land_use, case, settings)


def _methane(case: Case, settings: Settings) -> Default | None:
    if case["status"] == "drained-organic":
        return _drained("ef-ch4", case, settings)
    carbon = _supplement("rewetted-ef-ch4-c", "", case, settings)
    if carbon is None or case["status"] != "rewetted-organic":
        return None
    return noted(scaled(carbon, 16 / 12), "CH4-C x 16/12")


def _nitrous_oxide(case: Case, settings: Settings) -> Default | None:
    if case["land"] in ("cropland", "flooded-rice", "grassland"):
        return assumed("IE", "11.2.1", "reported under agriculture, from 3C4-organic-soils")
    return _drained("ef-n2o-n", case, settings)


_DRAINED_SITE = ("land", "wetland", "status", *_SITE)
SOIL_CH4 = Lookup(_DRAINED_SITE, _methane)
DITCH_CH4 = Lookup(_DRAINED_SITE, partial(_drained, "ef-ch4-ditch"))
DITCH_SHARE = Lookup(_DRAINED_SITE, partial(_drained, "frac-ditch"))
SOIL_N2O = Lookup(_DRAINED_SITE, _nitrous_oxide)
REWETTED_CARBON = Lookup(_SITE, partial(_with_dissolved, "rewetted-", ""))


def peat_extraction(parameter: str, peat: str) -> Lookup:
    return Lookup(
        (CLIMATE,),
        lambda case, settings: find(
            settings, "land-peat-extraction", parameter, climate=case["climate"], peat=peat
        ),
    )


PEAT_CARBON = Lookup(
    (CLIMATE, PEAT_TYPE, PEAT_UNIT),
    lambda case, settings: find(
        settings,
        "land-peat-extraction",
        f"c-fraction-{case['peat_unit']}",
        climate=case["climate"],
        peat=case["peat_type"],
    ),
)


def _flooded(settings: Settings, parameter: str, waterbody: str, **selectors: str) -> Default | None:
    """Only the 2019 Refinement has these, so they serve a submission of either edition."""
    return find(
        settings,
        "land-flooded-land",
        parameter,
        scale=1,
        editions=("2019",),
        table="",
        waterbody=waterbody,
        **selectors,
    )


def reservoir(parameter: str, age: str) -> Lookup:
    return Lookup(
        (CLIMATE,),
        lambda case, settings: _flooded(settings, parameter, "reservoir", age=age, climate=case["climate"]),
    )


TROPHIC_FACTOR = Lookup(
    (TROPHIC_CLASS,),
    lambda case, settings: _flooded(
        settings, "alpha", "reservoir", trophic_class=case["trophic_class"] or "unknown"
    ),
)
DOWNSTREAM_RATIO = Lookup((), lambda _case, settings: _flooded(settings, "r-d", "reservoir"))
POND_CH4 = Lookup(("waterbody",), lambda case, settings: _flooded(settings, "ef-ch4", case["waterbody"]))
