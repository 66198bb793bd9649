"""Tier 2 factors of cattle and buffalo, from the energy that they need (2006 Guidelines, Vol. 4, ch. 10)."""

from dataclasses import replace

from worksheets.columns import FRACTION, PERCENT, POSITIVE, SIGNED, Bounds, Derived, Factor, Parameter
from worksheets.defaults import livestock as defaults
from worksheets.expressions import By, Either, Entered, Expr
from worksheets.herds import ANIMALS, ANY_CLASS, MANURE_SYSTEMS, POPULATIONS, SAME_ANIMALS, cattle_rule
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Feed, Link
from worksheets.methods.keys import CATTLE_CLASS, SPECIES
from worksheets.rows.from_herds import tier_2_rows
from worksheets.worksheet import Sheet, Worksheet

_BOVINES = ("dairy-cows", "other-cattle", "buffalo")
_SPECIES = replace(
    SPECIES,
    options={name: SPECIES.options[name] for name in _BOVINES},
    aliases={alias: name for alias, name in SPECIES.aliases.items() if name in _BOVINES},
)
#: MJ in a kg of feed dry matter.
_FEED_ENERGY = 18.45
#: MJ in a kg of methane.
_CH4_ENERGY = 55.65


def _energy(key: str, label: str, formula: Expr, equation: str) -> Derived:
    return Derived(key, label, formula, unit="MJ/head/day", reference=f"Eq. {equation}")


BW = Factor("BW", _("Live weight"), unit="kg", bounds=POSITIVE)
Cf_i = Factor(
    "Cf_i",
    _("Coefficient for maintenance"),
    unit="MJ/day/kg^0.75",
    reference="Table 10.4",
    default=defaults.MAINTENANCE,
)
NE_m = _energy("NE_m", _("Net energy for maintenance"), Cf_i * BW**0.75, "10.3")
C_a = Factor("C_a", _("Coefficient for activity"), reference="Table 10.5", default=defaults.ACTIVITY)
NE_a = _energy("NE_a", _("Net energy for activity"), C_a * NE_m, "10.4")
WG = Factor("WG", _("Weight gain"), unit="kg/day", bounds=Bounds(0, 5), otherwise=0)
MW = Factor("MW", _("Weight of a mature female"), unit="kg", bounds=POSITIVE)
C = Factor("C", _("Coefficient for growth"), bounds=POSITIVE, reference="Eq. 10.6", default=defaults.GROWTH)
NE_g = _energy("NE_g", _("Net energy for growth"), 22.02 * (BW / (C * MW)) ** 0.75 * WG**1.097, "10.6")
Milk = Factor(
    "Milk",
    _("Milk yield, mean over the year"),
    unit="kg/day",
    bounds=Bounds(0, 100),
    default=defaults.NO_MILK,
)
Fat = Factor("Fat", _("Fat in the milk"), unit="%", bounds=Bounds(0, 20))
NE_l = _energy("NE_l", _("Net energy for lactation"), Milk * (1.47 + 0.40 * Fat), "10.8")
Hours = Factor("Hours", _("Work"), unit="h/day", bounds=Bounds(0, 24), otherwise=0)
NE_work = _energy("NE_work", _("Net energy for work"), 0.10 * NE_m * Hours, "10.11")
Pregnant = Factor("Pregnant", _("Pregnant in a year"), unit="%", bounds=PERCENT, otherwise=0)
C_pregnancy = Factor(
    "C_pregnancy", _("Coefficient for pregnancy"), reference="Table 10.7", default=defaults.PREGNANCY
)
NE_p = _energy("NE_p", _("Net energy for pregnancy"), C_pregnancy * NE_m * Pregnant / 100, "10.13")

# Below 40% the fitted curve of REG reaches zero.
DE = Factor("DE", _("Digestibility of the feed"), unit="%", bounds=Bounds(40, 100))
REM = Derived(
    "REM",
    _("Net energy for maintenance per digestible energy"),
    1.123 - 4.092e-3 * DE + 1.126e-5 * DE**2 - 25.4 / DE,
    reference="Eq. 10.14",
)
REG = Derived(
    "REG",
    _("Net energy for growth per digestible energy"),
    1.164 - 5.160e-3 * DE + 1.308e-5 * DE**2 - 37.4 / DE,
    reference="Eq. 10.15",
)
GE = Derived(
    "GE",
    _("Gross energy intake"),
    ((NE_m + NE_a + NE_l + NE_work + NE_p) / REM + NE_g / REG) / (DE / 100),
    unit="MJ/head/day",
    reference="Eq. 10.16",
    or_entered=True,
)
Y_m = Factor(
    "Y_m",
    _("Methane conversion rate"),
    unit="%",
    bounds=Bounds(0, 20),
    reference="Table 10.12",
    default=defaults.YM,
)
EF_enteric = Derived(
    "EF_enteric",
    _("Emission factor for enteric fermentation"),
    GE * Y_m / 100 * 365 / _CH4_ENERGY,
    unit="kg CH4/head/yr",
    reference="Eq. 10.21",
)

UE = Factor("UE", _("Energy in urine, as a share of GE"), unit="fraction", bounds=FRACTION, otherwise=0.04)
ASH = Factor("ASH", _("Ash in the manure"), unit="fraction", bounds=FRACTION, otherwise=0.08)
VS = Derived(
    "VS",
    _("Volatile solids excreted"),
    GE * (1 - DE / 100 + UE) * (1 - ASH) / _FEED_ENERGY,
    unit="kg VS/head/day",
    reference="Eq. 10.24",
    or_entered=True,
)
B_o = Factor(
    "B_o",
    _("Maximum methane capacity"),
    unit="m3 CH4/kg VS",
    bounds=FRACTION,
    reference="Tables 10A-4 to 10A-6",
    default=defaults.CAPACITY,
)
# The columns of 3A2-n2o, which imports this module. A formula finds a column by its key.
_SHARE = Factor("MS", "")
_WEIGHTED = _SHARE * Factor("MCF", "")
_ON_PASTURE = By(("system", *ANIMALS), lambda system, *animals: (animals,) if system == "pasture" else ())
MCF = Factor(
    "MCF",
    _("Methane conversion factor, mean over the systems"),
    unit="%",
    bounds=PERCENT,
    reference="Eq. 10.23",
    link=Link(
        (Feed(MANURE_SYSTEMS, _WEIGHTED, SAME_ANIMALS, ANY_CLASS, early=True, whole=_SHARE),), implicit=True
    ),
    advice=_("MCF is empty. Give these animals a row for each system in 3A2-n2o, or enter their mean MCF."),
)
MCF_pasture = Parameter(
    "MCF_pasture",
    _("Of which on pasture"),
    unit="%",
    link=Link((Feed(MANURE_SYSTEMS, _WEIGHTED, _ON_PASTURE, ANY_CLASS, early=True),), implicit=True),
    otherwise=0,
)
B_o_pasture = Factor(
    "B_o_pasture",
    _("Maximum methane capacity on pasture"),
    unit=B_o.unit,
    bounds=FRACTION,
    reference="Table 10.16A (2019)",
    default=defaults.PASTURE_CAPACITY,
    otherwise=B_o,
)
EF_manure = Derived(
    "EF_manure",
    _("Emission factor for manure management"),
    VS
    * 365
    * defaults.CH4_DENSITY
    * Either(Entered(MCF), B_o * MCF, B_o * (MCF - MCF_pasture) + B_o_pasture * MCF_pasture)
    / 100,
    unit="kg CH4/head/yr",
    reference="Eq. 10.23",
)

CP = Factor("CP", _("Crude protein in the diet"), unit="%", bounds=Bounds(1, 50))
N_intake = Derived(
    "N_intake",
    _("N eaten"),
    Either(Entered(CP), GE / _FEED_ENERGY * CP / 100 / 6.25, None),
    unit="kg N/head/day",
    reference="Eq. 10.32",
)
Milk_PR = Factor(
    "Milk_PR", _("Protein in the milk"), unit="%", bounds=Bounds(0, 20), otherwise=1.9 + 0.4 * Fat
)
# The printed equation divides NE_g by WG and multiplies again, which fails for animals that do not grow.
N_retention = Derived(
    "N_retention",
    _("N kept in milk and growth"),
    Milk * Milk_PR / 100 / 6.38 + (268 * WG - 7.03 * NE_g) / 1000 / 6.25,
    unit="kg N/head/day",
    bounds=SIGNED,
    reference="Eq. 10.33",
    or_entered=True,
)
Nex = Derived(
    "Nex",
    _("Annual N excretion per head"),
    (N_intake - N_retention) * 365,
    unit="kg N/head/yr",
    reference="Eq. 10.31",
)

#: What the report tables show of a Tier 2 estimate.
REPORTED = (GE, Y_m, BW, Milk, Hours, Pregnant, DE, VS, B_o)
_NET = [
    BW,
    Cf_i,
    NE_m,
    C_a,
    NE_a,
    WG,
    MW,
    C,
    NE_g,
    Milk,
    Fat,
    NE_l,
    Hours,
    NE_work,
    Pregnant,
    C_pregnancy,
    NE_p,
]
_ENTERIC = [DE, REM, REG, GE, Y_m, EF_enteric]
_MANURE = [UE, ASH, VS, B_o, MCF, MCF_pasture, B_o_pasture, EF_manure]
_NITROGEN = [CP, N_intake, Milk_PR, N_retention, Nex]
TIER_2 = Worksheet(
    "3A-tier2-cattle",
    _("Cattle and buffalo: Tier 2 factors"),
    categories=["3.A.1", "3.A.2"],
    keys=[_SPECIES, CATTLE_CLASS],
    key_rule=cattle_rule,
    subdividing_keys=[CATTLE_CLASS.key],
    implies=tier_2_rows,
    follows_early=[POPULATIONS],
    columns=[*_NET, *_ENTERIC, *_MANURE, *_NITROGEN],
    gives=[EF_enteric, EF_manure, Nex],
    sheets=[
        Sheet(
            _("Net energy"),
            _NET,
            remark=_(
                "Nothing is emitted here. The factors fill the empty cells of the rows with the same species "
                "and subcategory in 3A-ch4 and 3A2-n2o."
            ),
        ),
        Sheet(_("Gross energy and enteric CH4"), _ENTERIC),
        Sheet(
            _("Manure CH4"),
            _MANURE,
            remark=_(
                "An empty MCF is the mean over these animals' systems in 3A2-n2o, weighted by their shares."
            ),
        ),
        Sheet(
            _("N excretion"), _NITROGEN, remark=_("While CP is empty, 3A2-n2o keeps its Tier 1 excretion.")
        ),
    ],
)

WORKSHEETS = [TIER_2]
