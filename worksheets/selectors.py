"""The selectors that any row, and the submission as a whole, may give to pick default factors."""

from worksheets.columns import Bounds, Choice, Reading, Text
from worksheets.i18n import gettext_lazy as _

REGION = Choice(
    "region",
    _("IPCC region"),
    {
        "north-america": _("North America"),
        "western-europe": _("Western Europe"),
        "eastern-europe": _("Eastern Europe"),
        "oceania": _("Oceania"),
        "latin-america": _("Latin America"),
        "africa": _("Africa"),
        "middle-east": _("Middle East"),
        "asia": _("Asia"),
        "indian-subcontinent": _("Indian subcontinent"),
    },
)
DEVELOPMENT = Choice(
    "development",
    _("Development"),
    {"developed": _("Developed country"), "developing": _("Developing country")},
)
CLIMATE = Choice(
    "climate",
    _("Climate zone"),
    {
        "polar-dry": _("Polar, dry"),
        "polar-moist": _("Polar, moist"),
        "boreal-dry": _("Boreal, dry"),
        "boreal-moist": _("Boreal, moist"),
        "cool-temperate-dry": _("Cool temperate, dry"),
        "cool-temperate-moist": _("Cool temperate, moist"),
        "warm-temperate-dry": _("Warm temperate, dry"),
        "warm-temperate-moist": _("Warm temperate, moist"),
        "tropical-dry": _("Tropical, dry"),
        "tropical-moist": _("Tropical, moist"),
        "tropical-wet": _("Tropical, wet"),
        "tropical-montane": _("Tropical montane"),
    },
)
TEMPERATURE = Reading("temperature", _("Annual mean temperature"), unit="°C", bounds=Bounds(-40, 45))
SOIL = Choice(
    "soil",
    _("Soil type"),
    {
        "high-activity-clay": _("High-activity clay"),
        "low-activity-clay": _("Low-activity clay"),
        "sandy": _("Sandy"),
        "spodic": _("Spodic"),
        "volcanic": _("Volcanic"),
        "wetland": _("Wetland"),
    },
    aliases={"HAC": "high-activity-clay", "LAC": "low-activity-clay", "aquic": "wetland"},
)
ECOLOGICAL_ZONE = Choice(
    "ecological_zone",
    _("Ecological zone"),
    {
        "tropical-rain-forest": _("Tropical rain forest"),
        "tropical-moist-deciduous-forest": _("Tropical moist deciduous forest"),
        "tropical-dry-forest": _("Tropical dry forest"),
        "tropical-shrubland": _("Tropical shrubland"),
        "tropical-mountain-systems": _("Tropical mountain systems"),
        "subtropical-humid-forest": _("Subtropical humid forest"),
        "subtropical-dry-forest": _("Subtropical dry forest"),
        "subtropical-steppe": _("Subtropical steppe"),
        "subtropical-desert": _("Subtropical desert"),
        "subtropical-mountain-systems": _("Subtropical mountain systems"),
        "temperate-oceanic-forest": _("Temperate oceanic forest"),
        "temperate-continental-forest": _("Temperate continental forest"),
        "temperate-steppe": _("Temperate steppe"),
        "temperate-desert": _("Temperate desert"),
        "temperate-mountain-systems": _("Temperate mountain systems"),
        "boreal-coniferous-forest": _("Boreal coniferous forest"),
        "boreal-tundra-woodland": _("Boreal tundra woodland"),
        "boreal-mountain-systems": _("Boreal mountain systems"),
        "polar": _("Polar"),
    },
)
CONTINENT = Choice(
    "continent",
    _("Continent"),
    {
        "africa": _("Africa"),
        "asia-continental": _("Asia, continental"),
        "asia-insular": _("Asia, insular"),
        "europe": _("Europe"),
        "north-america": _("North America"),
        "south-america": _("South America"),
        "new-zealand": _("New Zealand"),
        "oceania": _("Oceania"),
    },
)

COMMON_SELECTORS: tuple[Text, ...] = (
    REGION,
    DEVELOPMENT,
    CLIMATE,
    TEMPERATURE,
    SOIL,
    ECOLOGICAL_ZONE,
    CONTINENT,
)
