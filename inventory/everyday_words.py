"""The words that people search with, and what the IPCC calls the same things."""

from dataclasses import dataclass
from typing import Final

from worksheets.i18n import gettext_lazy as _

#: The start of a word stands for it from this many letters on.
_SHORTEST_START: Final = 4


@dataclass(frozen=True)
class Topic:
    #: Separated by spaces, in the singular. A translation may have more or fewer.
    words: str
    #: Worksheet ids, the likeliest first, separated by spaces.
    worksheets: str
    #: The likeliest first: for each kind of default, words that its id has.
    defaults: tuple[str, ...] = ()


_HERDS: Final = "3A-ch4 3A2-n2o 3A-tier2-cattle 3A2-manure-2019 3C4-grazing"
TOPICS: Final = (
    Topic(
        _("fertiliser fertilisation npk nitrate ammonium compost sludge"),
        "3C4-inputs 3C3-urea 3C5-deposition 3C5-leaching",
        ("ef1", "frac gasf", "liming urea urea", "soil n2o frac leach", "ef4", "ef5"),
    ),
    Topic(
        _("deforestation clearing clearance"),
        "3B2b-biomass 3B2b-dom 3B2b-mineral 3B3b-biomass 3B3b-dom 3B3b-mineral 3B5b-biomass 3B5b-dom "
        "3B5b-mineral 3B6b-biomass 3B6b-mineral 3B4bii-biomass 5-2-burning 5-2-decay 5-2-total 5-3-gases",
        ("forest tier1 agb", "forest biomass natural", "dead organic matter", "after one year", "soc ref"),
    ),
    Topic(
        _("afforestation reforestation regrowth regeneration planting"),
        "3B1b-biomass 3B1b-dom 3B1b-mineral 3B1b-organic 5-4-young 5-4-old",
        ("forest growth", "forest tier1 gw", "forest root shoot"),
    ),
    Topic(
        _("tree plantation logging timber firewood fuelwood charcoal felling forestry"),
        "3B1a-biomass 3B1b-biomass 3B-stock-difference 3D1-hwp 5-1-stocks 5-1-harvest",
        ("forest growth plantation", "forest bcef", "wood density"),
    ),
    Topic(
        _("cattle cow bull calf calves heifer ox oxen beef milk bovine"),
        "3A-ch4 3A-tier2-cattle 3A2-n2o 3A2-manure-2019 3C4-grazing",
        ("enteric cattle", "cattle"),
    ),
    Topic(_("livestock animal herd"), _HERDS, ("enteric", "manure", "excretion", "animal mass")),
    Topic(_("pig hog pork sow"), "3A-ch4 3A2-n2o 3A2-manure-2019", ("enteric swine", "swine")),
    Topic(
        _("chicken hen poultry"),
        "3A-ch4 3A2-n2o 3A2-manure-2019",
        ("poultry", "chickens", "layers", "broilers"),
    ),
    Topic(_("donkey"), "3A-ch4 3A2-n2o", ("asses",)),
    Topic(
        _("manure dung slurry excreta urine"),
        "3A2-n2o 3A-ch4 3A2-manure-2019 3C4-grazing 3C4-inputs",
        ("manure", "excretion", "ef3"),
    ),
    Topic(
        _("pasture paddock rangeland meadow"),
        "3C4-grazing 3B3a-mineral 3B3a-organic 3C1c-burning",
        ("ef3 prp", "grassland"),
    ),
    Topic(
        _("fire wildfire bushfire burning burnt"),
        "3C1a-burning 3C1c-burning 3C1b-burning 3C1d-burning 5-2-burning 5-3-gases",
        ("burning",),
    ),
    Topic(_("savanna savannah"), "3C1c-burning", ("savanna",)),
    Topic(_("straw stubble"), "3C4-crop-residues 3C1b-burning 3C7-rice", ("straw", "crop residues")),
    Topic(_("paddy paddies"), "3C7-rice", ("agriculture rice",)),
    Topic(_("lime limestone dolomite"), "3C2-liming 5-5-liming", ("liming limestone", "liming dolomite")),
    Topic(
        _("peat peatland bog histosol drainage rewetting"),
        "3B-drainage 3B4ai-peat 3B2a-organic 3B3a-organic 3B1a-organic 3C4-organic-soils",
        ("land organic soils", "peat extraction", "ef2"),
    ),
    Topic(
        _("dam reservoir hydropower lake"),
        "3B4aii-flooded-ch4 3B4bii-flooded-ch4 3B4bii-flooded-co2 3B4bii-biomass",
        ("flooded land",),
    ),
    Topic(_("orchard vineyard agroforestry perennial"), "3B2a-biomass 3B2b-biomass", ("cropland biomass",)),
    Topic(_("tillage ploughing plowing"), "3B2a-mineral 3B2a-mineral-2019", ("stock change mg", "tillage")),
    Topic(
        _("urban urbanisation city cities town"),
        "3B5b-biomass 3B5b-dom 3B5b-mineral 3B5a-organic",
        ("settlements",),
    ),
    Topic(_("paper lumber sawnwood furniture hwp"), "3D1-hwp", ("harvested wood products",)),
    Topic(
        _("methane"),
        "3A-ch4 3C7-rice 3A-tier2-cattle 3A2-manure-2019 3B4aii-flooded-ch4 3B4aii-ponds",
        ("ch4",),
    ),
    Topic(
        _("nitrous oxide nitrogen"),
        "3C4-inputs 3A2-n2o 3C4-grazing 3C4-crop-residues 3C5-deposition 3C5-leaching",
        ("n2o", "excretion"),
    ),
)


def one_spelling(text: str) -> str:
    """In lower case, with fertilizer spelt as fertiliser."""
    return text.casefold().replace("iz", "is")


def stem_of(word: str) -> str:
    """In one spelling and without a plural's s, so that it is the start of either form."""
    word = one_spelling(word)
    return word.removesuffix("s") if len(word) > 3 and word.isalpha() and not word.endswith("ss") else word


def topics_of(word: str) -> list[Topic]:
    stem = stem_of(word)
    return [topic for topic in TOPICS if stem in map(stem_of, str(topic.words).split())]


def topics_starting(word: str) -> list[Topic]:
    """For a word that is still being typed."""
    stem = stem_of(word)
    return [t for t in TOPICS if len(stem) >= _SHORTEST_START and f" {stem}" in one_spelling(f" {t.words}")]
