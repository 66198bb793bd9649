"""Nitrogen in crop residues, from yield and area (2006 Guidelines, Vol. 4, Equations 11.6 to 11.7A)."""

from dataclasses import replace

from worksheets.columns import FRACTION, Activity, Derived, Factor, Parameter
from worksheets.defaults import crop_residues as defaults
from worksheets.expressions import By, When, maximum
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Lookup
from worksheets.methods.keys import CROP, LAND
from worksheets.worksheet import Sheet, Worksheet

_CROP = replace(
    CROP,
    options={
        **{crop: label for crop, label in CROP.options.items() if crop != "other"},
        "winter-wheat": _("Winter wheat"),
        "spring-wheat": _("Spring wheat"),
        "dry-bean": _("Dry beans"),
        "potato": _("Potatoes"),
        "peanut": _("Peanuts"),
        "root-crops-other": _("Other root crops"),
        "alfalfa": _("Alfalfa"),
        "non-legume-hay": _("Non-legume hay"),
        "n-fixing-forages": _("N-fixing forages"),
        "non-n-fixing-forages": _("Other forages"),
        "perennial-grasses": _("Perennial grasses"),
        "grass-clover": _("Grass and clover"),
        "fruit": _("Fruit"),
        "vegetables": _("Vegetables"),
        "other": CROP.options["other"],
    },
    aliases={**CROP.aliases, "grains": "other-cereals", "beans-pulses": "pulses"},
    required=True,
)

_NO_DEFAULTS = _(
    "The IPCC has no residue figures for this crop, and those of grain would be several times too high. "
    "Enter the dry residue per hectare (AG_DM) and its nitrogen (N_AG). For the roots enter DRY, R_BG_BIO "
    "and N_BG, or 0 as R_BG_BIO to leave them out. If the crop is not estimated, enter NE as its area."
)
_ADVICE = By("crop", lambda crop: _NO_DEFAULTS if crop in defaults.WITHOUT_PROXY else "")


def _content(key: str, label: str, unit: str, default: Lookup) -> Factor:
    return Factor(
        key, label, unit=unit, bounds=FRACTION, reference="Table 11.2", default=default, advice=_ADVICE
    )


Area = Activity("Area", _("Area harvested"), unit="ha")
Yield_Fresh = Factor("Yield_Fresh", _("Fresh yield"), unit="kg/ha")
DRY = _content("DRY", _("Dry matter in the harvest"), "fraction", defaults.DRY)
Crop = Derived(
    "Yield_Dry",
    _("Dry yield, Crop(T)"),
    Yield_Fresh * DRY,
    unit="kg dm/ha",
    reference="Eq. 11.7",
    or_entered=True,
)
slope = Factor(
    "slope", _("Slope of residue on yield"), reference="Table 11.2", default=defaults.SLOPE, advice=_ADVICE
)
intercept = Factor(
    "intercept",
    _("Intercept"),
    unit="Mg dm/ha",
    reference="Table 11.2",
    default=defaults.INTERCEPT,
    advice=_ADVICE,
)
AG_DM = Derived(
    "AG_DM",
    _("Above-ground residue"),
    Crop / 1000 * slope + intercept,
    unit="Mg dm/ha",
    reference="Table 11.2",
    or_entered=True,
)
Frac_Burnt = Factor(
    "Frac_Burnt", _("Share of the area burned"), unit="fraction", bounds=FRACTION, otherwise=0
)
C_f = Factor(
    "C_f",
    _("Combustion factor"),
    unit="fraction",
    bounds=FRACTION,
    reference="Table 2.6",
    default=defaults.COMBUSTION,
)
Frac_Renew = Factor(
    "Frac_Renew",
    _("Share of the area renewed each year"),
    unit="fraction",
    bounds=FRACTION,
    default=defaults.RENEWED,
    advice=_("Frac_Renew is empty. For a forage that is sown again every X years, enter 1/X."),
)
Frac_Remove = Factor(
    "Frac_Remove", _("Share of the residue removed"), unit="fraction", bounds=FRACTION, otherwise=0
)
of_all = Parameter(
    "of_all",
    _("Frac_Remove is a share of all residue (1) or of the unburned (0)"),
    default=defaults.REMOVED_FROM_ALL,
)
Frac_Left = Derived(
    "Frac_Left",
    _("Share of the residue left in the field"),
    When(of_all, maximum(1 - Frac_Remove - Frac_Burnt * C_f, 0), (1 - Frac_Burnt * C_f) * (1 - Frac_Remove)),
    unit="fraction",
    bounds=FRACTION,
    reference="Eq. 11.6",
)
N_AG = _content("N_AG", _("N in above-ground residue"), "kg N/kg dm", defaults.N_ABOVE)
R_BG_BIO = Factor(
    "R_BG_BIO",
    _("Ratio of roots to above-ground biomass"),
    reference="Table 11.2",
    default=defaults.ROOT_RATIO,
    advice=_ADVICE,
)
N_BG = _content("N_BG", _("N in below-ground residue"), "kg N/kg dm", defaults.N_BELOW)
# One term, so that a key or a gap in either part reaches the result.
F_CR = Derived(
    "F_CR",
    _("N in crop residues returned to soils"),
    Area * Frac_Renew * (AG_DM * 1000 * N_AG * Frac_Left + (AG_DM * 1000 + Crop) * R_BG_BIO * N_BG),
    unit="kg N/yr",
    reference="Eq. 11.6, 11.7A",
)

_MASS = [Area, Yield_Fresh, DRY, Crop, slope, intercept, AG_DM]
_NITROGEN = [Frac_Renew, Frac_Burnt, C_f, Frac_Remove, of_all, Frac_Left, N_AG, R_BG_BIO, N_BG, F_CR]
RESIDUES = Worksheet(
    "3C4-crop-residues",
    _("Nitrogen in crop residues"),
    categories=["3.C.4"],
    keys=[_CROP, LAND],
    columns=[*_MASS, *_NITROGEN],
    sheets=[
        Sheet(
            _("Yield and residue"),
            _MASS,
            remark=_(
                "The regression is in Mg, and yields in kg. With the 2019 defaults the slope is the ratio "
                "R_AG of Table 11.1A, and the intercept 0."
            ),
        ),
        Sheet(
            _("Nitrogen returned"),
            _NITROGEN,
            remark=_(
                "This N emits nothing here. Link F of a crop-residues row on the same land in 3C4-inputs. "
                "Frac_Remove is a share of the unburned residue in the 2006 equation, and of all residue in "
                "that of 2019."
            ),
        ),
    ],
)

WORKSHEETS = [RESIDUES]
