"""Default stocks of crops, grass, dead wood and litter, and of the biomass before a conversion."""

from dataclasses import replace
from functools import partial

from worksheets.columns import Choice, Text
from worksheets.defaults import land_forest
from worksheets.defaults.land_assumptions import assumed, unless_told
from worksheets.defaults.tables import find, noted, scaled
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, ECOLOGICAL_ZONE
from worksheets.settings import Settings

_CROPS = "land-cropland-biomass"
#: Hedgerows are left out: their figures are per km.
CROP_SYSTEM = Choice(
    "crop_system",
    _("Cropping system"),
    {
        "annual": _("Annual crops"),
        "perennial": _("Perennial woody crops"),
        "olive": _("Olive"),
        "orchard": _("Orchard"),
        "vine": _("Vine"),
        "short-rotation-coppice": _("Short-rotation coppice"),
        "oil-palm": _("Oil palm"),
        "rubber": _("Rubber"),
        "tea": _("Tea"),
        "fallow": _("Agroforestry: fallow"),
        "alley-cropping": _("Agroforestry: alley cropping"),
        "multistrata": _("Agroforestry: multistrata"),
        "parkland": _("Agroforestry: parkland"),
        "shaded-perennial": _("Agroforestry: shaded perennial"),
        "silvoarable": _("Agroforestry: silvoarable"),
        "silvopasture": _("Agroforestry: silvopasture"),
    },
)
CROP_SYSTEM_BEFORE = replace(CROP_SYSTEM, key="crop_system_0T", label=_("Cropping system before"))
GRASS_COVER = Choice(
    "grass_cover",
    _("Grass after conversion"),
    {"none": _("Not counted"), "full": _("Full cover within the year (Table 6.4)")},
)


def _woody_crop(settings: Settings, system: str, climate: str, of_2019: str, of_2006: str) -> Default | None:
    """The 2019 figure of the system. The 2006 tables have one figure for all perennial crops."""
    if settings.defaults == "2019" and system not in ("", "perennial"):
        return find(settings, _CROPS, of_2019, climate=climate, crop_system=system)
    return find(settings, _CROPS, of_2006, climate=climate, crop_system="perennial")


def _perennial(of_2019: str, of_2006: str) -> Lookup:
    def found(case: Case, settings: Settings) -> Default | None:
        if case["crop_system"] == "annual":
            return assumed(0.0, "5.2.1", "annual crops gain in a year what they lose")
        return _woody_crop(settings, case["crop_system"], case["climate"], of_2019, of_2006)

    return Lookup((CLIMATE, CROP_SYSTEM), found, (CROP_SYSTEM,))


def _first_year(case: Case, settings: Settings) -> Default | None:
    if case["crop_system"] not in ("", "annual"):
        return _woody_crop(settings, case["crop_system"], case["climate"], "g", "c-after-one-year")
    found = find(settings, _CROPS, "c-after-one-year", crop_system="annual")
    return found if case["crop_system"] else noted(found, "assumed: annual crops")


CROP_GROWTH = _perennial("g", "g")
CROP_LOSS = _perennial("c-at-harvest", "l")
FIRST_YEAR_GROWTH = Lookup((CLIMATE, CROP_SYSTEM), _first_year)


def _grass(case: Case, settings: Settings) -> Default | None:
    return find(settings, "land-grassland-biomass", "total-non-woody-biomass", climate=case["climate"])


def _grass_after(case: Case, settings: Settings) -> Default | None:
    if (case["vegetation"], case["grass_cover"]) == ("herbaceous", "full"):
        return _grass(case, settings)
    return assumed(0.0, "6.3.1", "all biomass is cleared")


GRASS_AFTER = Lookup(("vegetation", CLIMATE, GRASS_COVER), _grass_after)


def _before(carbon_fraction: float, case: Case, settings: Settings) -> Default | None:
    origin, system = case["from"], case.get("crop_system_0T", "")
    if origin == "OL":
        return assumed(0.0, "9.1", "other land bears no biomass")
    if origin not in ("FL", "CL", "GL"):
        return None
    woody = origin == "FL" or (origin == "CL" and system not in ("", "annual"))
    if case.get("vegetation") == ("herbaceous" if woody else "woody"):
        return assumed(0.0, "6.3.1", f"the biomass before is all {'woody' if woody else 'herbaceous'}")
    if origin == "FL":
        return land_forest.whole_biomass(case, settings)
    if origin == "GL":
        return _grass(case, settings)
    if not woody:
        found = find(settings, _CROPS, "biomass-before-conversion", crop_system="annual")
        return found if system else noted(found, "assumed: annual crops")
    carbon = _woody_crop(settings, system, case["climate"], "c-mean", "l")
    # The table is in carbon. As dry matter it holds only with the default CF, which turns it back.
    if carbon is None or case["CF"]:
        return None
    return noted(scaled(carbon, 1 / carbon_fraction), f"carbon / {carbon_fraction}")


def biomass_before(land: str) -> Lookup:
    """Dry matter above and below ground, by the row's `from`, on land converted to the class `land`."""
    reads: list[str | Text] = ["from", "CF", CLIMATE]
    reads += ["vegetation"] if land == "GL" else []
    reads += land_forest.FOREST_SELECTORS if land != "FL" else []
    reads += [CROP_SYSTEM_BEFORE] if land != "CL" else []
    return Lookup(
        tuple(reads),
        partial(_before, 0.47 if land == "FL" else 0.5),
        (*land_forest.REFINING, CROP_SYSTEM_BEFORE),
    )


def _forest_floor(case: Case, settings: Settings) -> Default | None:
    kind = "needleleaf-evergreen" if land_forest.is_conifer(case) else "broadleaf-deciduous"
    table = partial(find, settings, "land-dead-organic-matter", f"{case['pool']}-c")
    if settings.defaults == "2019":
        zone = case["ecological_zone"]
        if found := table(
            editions=("2019",), ecological_zone=zone, forest_type=case["tree_species"] and kind
        ):
            return found
    found = table(editions=("2006",), climate=case["climate"] or land_forest.domain(case), forest_type=kind)
    return unless_told(found, {} if case["tree_species"] else {kind: kind.replace("-", " ")})


def _floor_before(case: Case, settings: Settings) -> Default | None:
    if case["from"] == "unknown":
        return None
    if case["from"] == "FL":
        return _forest_floor(case, settings)
    return assumed(0.0, "2.3.2.2", "no dead wood or litter outside forest")


_FLOOR = ("pool", CLIMATE, ECOLOGICAL_ZONE, land_forest.TREE_SPECIES)
DEAD_MATTER_OF_FOREST = Lookup(_FLOOR, _forest_floor, land_forest.REFINING)
DEAD_MATTER_BEFORE = Lookup(("from", *_FLOOR), _floor_before, land_forest.REFINING)
