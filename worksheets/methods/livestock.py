"""Enteric fermentation and manure management (2006 Guidelines, Vol. 4, ch. 10)."""

from worksheets.categories import SPECIES_CODES
from worksheets.columns import FRACTION, PERCENT, Activity, Derived, Factor, Information, Numeric
from worksheets.defaults import livestock as defaults
from worksheets.defaults import manure_systems, soil_nitrogen
from worksheets.expressions import By, Either, key_in
from worksheets.herds import (
    ANIMALS,
    ANY_CLASS,
    GRAZED,
    MANAGED,
    MANURE_SYSTEMS,
    SAME_ANIMALS,
    SAME_SYSTEM,
    UNMANAGED,
    cattle_rule,
)
from worksheets.i18n import gettext_lazy as _
from worksheets.implied import AUTOMATIC
from worksheets.links import Feed, Link
from worksheets.methods import manure_2019, tier2_cattle
from worksheets.methods.keys import CATTLE_CLASS, SPECIES, SYSTEM
from worksheets.rows.from_herds import group_rows, manure_system_rows
from worksheets.worksheet import Emission, Sheet, Worksheet

ENTERIC_CATEGORY = By("species", lambda species: f"3.A.1.{SPECIES_CODES[species]}")
MANURE_CATEGORY = By("species", lambda species: f"3.A.2.{SPECIES_CODES[species]}")


def _from_tier_2(column: Numeric) -> Feed:
    return Feed(tier2_cattle.TIER_2.id, column, SAME_ANIMALS, ANY_CLASS)


GROUP_SHARE = Information("share", _("Share of the herd"), unit="fraction", bounds=FRACTION)
N = Activity("N", _("Number of animals"), unit="head", reference="Eq. 10.19", split_by=GROUP_SHARE)
EF_enteric = Factor(
    "EF_enteric",
    _("Emission factor for enteric fermentation"),
    unit="kg CH4/head/yr",
    reference="Tables 10.10, 10.11",
    link=Link((_from_tier_2(tier2_cattle.EF_enteric),), implicit=True),
    default=defaults.ENTERIC,
)
CH4_enteric = Derived(
    "CH4_enteric",
    _("CH4 from enteric fermentation"),
    N * EF_enteric * 1e-6,
    unit="Gg CH4/yr",
    reference="Eq. 10.19, 10.20",
)
EF_manure = Factor(
    "EF_manure",
    _("Emission factor for manure management"),
    unit="kg CH4/head/yr",
    reference="Tables 10.14-10.16",
    link=Link(
        (
            _from_tier_2(tier2_cattle.EF_manure),
            Feed(manure_2019.MANURE.id, manure_2019.EF_manure, SAME_ANIMALS, ANY_CLASS, whole=manure_2019.MS),
        ),
        implicit=True,
        first=True,
    ),
    default=defaults.MANURE,
)
CH4_manure = Derived(
    "CH4_manure",
    _("CH4 from manure management"),
    N * EF_manure * 1e-6,
    unit="Gg CH4/yr",
    reference="Eq. 10.22",
)


def _as_in_tier_2(column: Numeric) -> Information:
    link = Link((_from_tier_2(column),), implicit=True)
    return Information(column.key, column.label, unit=column.unit, bounds=column.bounds, link=link)


_INFORMATION = [
    *map(_as_in_tier_2, tier2_cattle.REPORTED),
    Information("cool", _("Animals in a cool climate"), unit="%", bounds=PERCENT),
    Information("temperate", _("Animals in a temperate climate"), unit="%", bounds=PERCENT),
    Information("warm", _("Animals in a warm climate"), unit="%", bounds=PERCENT),
]
_CH4_TITLE = _("Livestock: CH4 from enteric fermentation and manure management")
_CH4_COLUMNS = [N, EF_enteric, CH4_enteric, EF_manure, CH4_manure]
CH4 = Worksheet(
    "3A-ch4",
    _CH4_TITLE,
    categories=["3.A.1", "3.A.2"],
    keys=[SPECIES, CATTLE_CLASS],
    key_rule=cattle_rule,
    columns=[*_CH4_COLUMNS, *_INFORMATION, GROUP_SHARE],
    subdividing_keys=[CATTLE_CLASS.key],
    implies=group_rows,
    texts=[defaults.FEEDING],
    sheets=[
        Sheet(_CH4_TITLE, _CH4_COLUMNS, printed=[("2006", "3A1 and 3A2", "1 of 1")]),
        Sheet(
            _("Additional information"),
            _INFORMATION,
            remark=_(
                "Optional. The report tables show these figures; no formula uses them. "
                "Empty cells are taken from the same animals' row in 3A-tier2-cattle."
            ),
        ),
        Sheet(
            _("Age and production groups"),
            [N, GROUP_SHARE],
            remark=_(
                "Give a subcategory a share and no number, and it is that share of the species' row. "
                "The species' row keeps the rest."
            ),
        ),
    ],
    reports=[
        Emission(category, "CH4", gas, activity=N, dims={"source": source, "activity_unit": "head"})
        for category, gas, source in (
            (ENTERIC_CATEGORY, CH4_enteric, "enteric"),
            (MANURE_CATEGORY, CH4_manure, "manure"),
        )
    ],
)

# With automatic rows each class has rows of its own, and a row without one only lends them its factors.
_COUNTED = By(
    (*ANIMALS, AUTOMATIC), lambda *keys: (SAME_ANIMALS if keys[-1] else ANY_CLASS).function(*keys[:-1])
)
HEAD = Activity(
    "N",
    N.label,
    unit="head",
    reference="Eq. 10.25",
    adds_up=False,
    link=Link((Feed(CH4.id, N, _COUNTED, SAME_ANIMALS),), implicit=True, single=True),
)
N_rate = Factor(
    "N_rate",
    _("N excretion rate"),
    unit="kg N/1000 kg animal/day",
    reference="Table 10.19",
    default=defaults.N_RATE,
)
TAM = Factor(
    "TAM", _("Typical animal mass"), unit="kg", reference="Tables 10A-4 to 10A-9", default=defaults.MASS
)
# A row without a cattle class takes the one class that Tier 2 has; a row with one never takes another's.
_OFFERS_NEX = By(ANIMALS, lambda species, name, class_: ((species, name, class_), (species, name)))
_WANTS_NEX = By(
    ANIMALS,
    lambda species, name, class_: (
        (species, name, class_),
        (species, name, "") if class_ else (species, name),
    ),
)
Nex = Derived(
    "Nex",
    _("Annual N excretion per head"),
    N_rate * TAM * 1e-3 * 365,
    unit="kg N/head/yr",
    reference="Eq. 10.30",
    or_entered=True,
    link=Link(
        (Feed(tier2_cattle.TIER_2.id, tier2_cattle.Nex, _OFFERS_NEX, _WANTS_NEX),), implicit=True, single=True
    ),
    default=defaults.N_PER_HEAD,
)
MS = Factor(
    "MS",
    _("Share of the N managed in this system"),
    unit="fraction",
    bounds=FRACTION,
    reference="Tables 10A-4 to 10A-8",
    default=manure_systems.SHARE_OF_N,
)
NE_MMS = Derived(
    "NE_MMS",
    _("N excreted in this system"),
    HEAD * Nex * MS,
    unit="kg N/yr",
    reference="Eq. 10.25",
    or_entered=True,
)
EF3 = Factor(
    "EF3",
    _("Emission factor for direct N2O"),
    unit="kg N2O-N/kg N",
    bounds=FRACTION,
    reference="Table 10.21",
    default=manure_systems.EF3,
    only=MANAGED,
)
N2O_direct = Derived(
    "N2O_direct",
    _("Direct N2O"),
    NE_MMS * EF3 * 44 / 28,
    unit="kg N2O/yr",
    reference="Eq. 10.25",
    only=MANAGED,
)
Frac_urine = Factor(
    "Frac_urine",
    _("Share of the N in urine, where dung is burned"),
    unit="fraction",
    bounds=FRACTION,
    otherwise=0.5,
    only=key_in("system", "burned-for-fuel"),
)
N_grazing = Derived(
    "N_grazing",
    _("N left on pasture, range and paddock"),
    Either(GRAZED, NE_MMS, NE_MMS * Frac_urine),
    unit="kg N/yr",
    reference="Eq. 11.5",
    only=key_in("system", *UNMANAGED),
)
Frac_GasMS = Factor(
    "Frac_GasMS",
    _("Share of the N that volatilises"),
    unit="fraction",
    bounds=FRACTION,
    reference="Table 10.22",
    default=manure_systems.VOLATILISED,
    only=MANAGED,
)
N_volatilised = Derived(
    "N_volatilised",
    _("N lost as NH3 and NOx"),
    NE_MMS * Frac_GasMS,
    unit="kg N/yr",
    reference="Eq. 10.26",
    or_entered=True,
    only=MANAGED,
)
EF4 = Factor(
    "EF4",
    _("Emission factor for deposited N"),
    unit="kg N2O-N/kg N",
    bounds=FRACTION,
    reference="Table 11.3",
    default=soil_nitrogen.EF4,
    otherwise=0.01,
    only=MANAGED,
)
N2O_volatilisation = Derived(
    "N2O_volatilisation",
    _("Indirect N2O from volatilisation"),
    N_volatilised * EF4 * 44 / 28,
    unit="kg N2O/yr",
    reference="Eq. 10.27",
    only=MANAGED,
)
Frac_LeachMS = Factor(
    "Frac_LeachMS",
    _("Share of the N lost by leaching and run-off"),
    unit="fraction",
    bounds=FRACTION,
    default=manure_systems.LEACHED,
    otherwise=0,
    only=MANAGED,
)
N_leached = Derived(
    "N_leached",
    _("N lost by leaching and run-off"),
    NE_MMS * Frac_LeachMS,
    unit="kg N/yr",
    reference="Eq. 10.28",
    or_entered=True,
    only=MANAGED,
)
EF5 = Factor(
    "EF5",
    _("Emission factor for leached N"),
    unit="kg N2O-N/kg N",
    bounds=FRACTION,
    reference="Table 11.3",
    default=soil_nitrogen.EF5,
    otherwise=0.0075,
    only=MANAGED,
)
N2O_leaching = Derived(
    "N2O_leaching",
    _("Indirect N2O from leaching and run-off"),
    N_leached * EF5 * 44 / 28,
    unit="kg N2O/yr",
    reference="Eq. 10.29",
    only=MANAGED,
)
Frac_LossMS = Factor(
    "Frac_LossMS",
    _("Share of the N lost in all"),
    unit="%",
    bounds=PERCENT,
    reference="Table 10.23",
    link=Link(
        (Feed(manure_2019.MANURE.id, manure_2019.Frac_LossMS, SAME_SYSTEM, SAME_SYSTEM),), implicit=True
    ),
    default=manure_systems.LOST,
    only=MANAGED,
)
N_bedding = Factor(
    "N_bedding",
    _("N from bedding"),
    unit="kg N/head/yr",
    default=manure_systems.BEDDING_N,
    otherwise=0,
    only=MANAGED,
)
N_available = Derived(
    "N_available",
    _("N available for soils, feed, fuel or construction"),
    NE_MMS * (1 - Frac_LossMS / 100) + HEAD * MS * N_bedding,
    unit="kg N/yr",
    reference="Eq. 10.34",
    only=MANAGED,
)
MCF = Factor(
    "MCF",
    _("Methane conversion factor"),
    unit="%",
    bounds=PERCENT,
    reference="Table 10.17",
    default=manure_systems.MCF,
)
_MCF_BY_CLIMATE = [
    Information("MCF_cool", _("MCF in a cool climate"), unit="%", bounds=PERCENT),
    Information("MCF_temperate", _("MCF in a temperate climate"), unit="%", bounds=PERCENT),
    Information("MCF_warm", _("MCF in a warm climate"), unit="%", bounds=PERCENT),
]
_DIRECT = [HEAD, N_rate, TAM, Nex, MS, NE_MMS, EF3, N2O_direct]
_VOLATILISED = [Frac_GasMS, N_volatilised, EF4, N2O_volatilisation]
_LEACHED = [Frac_LeachMS, N_leached, EF5, N2O_leaching]
N2O = Worksheet(
    MANURE_SYSTEMS,
    _("Manure management: direct and indirect N2O"),
    categories=["3.A.2", "3.C.6"],
    keys=[SYSTEM, SPECIES, CATTLE_CLASS],
    key_rule=cattle_rule,
    subdividing_keys=[CATTLE_CLASS.key],
    implies=manure_system_rows,
    follows=["direct"],
    columns=[
        *_DIRECT,
        *_VOLATILISED,
        Frac_LossMS,
        N_bedding,
        N_available,
        *_LEACHED,
        Frac_urine,
        N_grazing,
        MCF,
        *_MCF_BY_CLIMATE,
    ],
    sheets=[
        Sheet(
            _("Direct N2O"),
            _DIRECT,
            printed=[("2006", "3A2", "1 of 1")],
            remark=_(
                "An empty number of animals is taken from the same animals' row in 3A-ch4. "
                "Give the animals a row for each of their systems, so that the shares add up to 1."
            ),
        ),
        Sheet(
            _("Volatilisation"),
            [NE_MMS, *_VOLATILISED],
            printed=[("2006", "3C6", "1 of 2")],
            remark=_("Table 10.22 gives Frac_GasMS in per cent. Enter it here as a fraction."),
        ),
        Sheet(
            _("N available"),
            [NE_MMS, Frac_LossMS, HEAD, MS, N_bedding, N_available],
            printed=[("2006", "3C6", "2 of 2")],
            remark=_(
                "The 2019 Refinement has no table of Frac_LossMS. With losses of your own, add the same row "
                "to 3A2-manure-2019, which sums them."
            ),
        ),
        Sheet(_("Leaching"), [NE_MMS, *_LEACHED]),
        Sheet(
            _("N left on pasture"),
            [NE_MMS, Frac_urine, N_grazing],
            rows=N_grazing.only,
            new_row={"system": "pasture"},
            remark=_(
                "This N emits nothing here. It feeds 3C4-grazing; burned dung belongs to Energy or Waste."
            ),
        ),
        Sheet(
            _("Methane conversion factors"),
            [MS, MCF, *_MCF_BY_CLIMATE],
            remark=_("Only 3A-tier2-cattle uses MCF. Those by climate are optional, for the report tables."),
        ),
    ],
    reports=[
        Emission(category, "N2O", gas * 1e-6, activity=nitrogen, dims={"activity_unit": "kg N", **dims})
        for category, gas, nitrogen, dims in (
            (MANURE_CATEGORY, N2O_direct, NE_MMS, {"source": "manure"}),
            ("3.C.6", N2O_volatilisation, N_volatilised, {"source": "manure", "pathway": "deposition"}),
            ("3.C.6", N2O_leaching, N_leached, {"source": "manure", "pathway": "leaching"}),
        )
    ],
)

WORKSHEETS = [CH4, N2O]
