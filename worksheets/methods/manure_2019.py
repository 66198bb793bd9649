"""Tier 1 manure CH4 from volatile solids, and total N losses (2019 Refinement, Vol. 4, ch. 10)."""

from dataclasses import replace

from worksheets.columns import FRACTION, Derived, Factor
from worksheets.defaults import livestock as defaults
from worksheets.defaults import manure_systems
from worksheets.expressions import Either, Entered, minimum
from worksheets.herds import MANAGED, MANURE_SYSTEMS, POPULATIONS, SAME_SYSTEM, cattle_rule
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Feed, Link
from worksheets.lookups import Lookup
from worksheets.methods.keys import CATTLE_CLASS, SPECIES, SYSTEM
from worksheets.rows.from_herds import manure_2019_rows
from worksheets.worksheet import Sheet, Worksheet


def _typed_once(column: Factor, *, entered_only: bool = False) -> Factor:
    """The column, taking its empty cells from that of the same key in the same row of 3A2-n2o."""
    value = Either(Entered(column), column, None) if entered_only else column
    feed = Feed(MANURE_SYSTEMS, value, SAME_SYSTEM, SAME_SYSTEM, early=True)
    return replace(column, link=Link((feed,), implicit=True))


def _fraction(key: str, label: str, table: str, default: Lookup) -> Factor:
    return Factor(
        key, label, unit="fraction", bounds=FRACTION, reference=table, default=defaults.of_2019(default)
    )


def _loss(key: str, label: str, table: str, default: Lookup) -> Factor:
    return _typed_once(replace(_fraction(key, label, table, default), only=MANAGED))


VS_rate = Factor(
    "VS_rate",
    _("Excretion rate of volatile solids"),
    unit="kg VS/1000 kg animal/day",
    reference="Table 10.13A",
    default=defaults.VS_RATE,
)
TAM = _typed_once(
    Factor(
        "TAM",
        _("Typical animal mass"),
        unit="kg",
        reference="Table 10A.5",
        default=defaults.of_2019(defaults.MASS),
    ),
    entered_only=True,
)
VS = Derived(
    "VS",
    _("Volatile solids excreted"),
    VS_rate * TAM / 1000 * 365,
    unit="kg VS/head/yr",
    reference="Eq. 10.22A",
    or_entered=True,
)
MS = _typed_once(
    _fraction(
        "MS", _("Share of the manure in this system (AWMS)"), "Tables 10A.6 to 10A.9", manure_systems.SHARE
    )
)
EF = Factor(
    "EF",
    _("Emission factor of the system"),
    unit="g CH4/kg VS",
    reference="Table 10.14",
    default=defaults.PER_KG_VS,
)
EF_manure = Derived(
    "EF_manure",
    _("This system's part of the factor per head"),
    VS * MS * EF / 1000,
    unit="kg CH4/head/yr",
    reference="Eq. 10.22",
)

Frac_GasMS = _loss(
    "Frac_GasMS", _("Share of the N that volatilises"), "Table 10.22", manure_systems.VOLATILISED
)
Frac_LeachMS = _loss(
    "Frac_LeachMS", _("Share of the N lost by leaching and run-off"), "Table 10.22", manure_systems.LEACHED
)
EF3 = _loss("EF3", _("Share of the N emitted as N2O"), "Table 10.21", manure_systems.EF3)
R_N2 = Factor(
    "R_N2",
    _("Ratio of N2 to N2O"),
    unit="kg N2-N/kg N2O-N",
    reference="Table 10.23",
    default=manure_systems.N2_RATIO,
    only=MANAGED,
)
Frac_N2MS = Derived(
    "Frac_N2MS",
    _("Share of the N lost as N2"),
    R_N2 * EF3,
    unit="fraction",
    reference="Eq. 10.34B",
    only=MANAGED,
)
Frac_LossMS = Derived(
    "Frac_LossMS",
    _("Share of the N lost in all"),
    minimum(Frac_GasMS + Frac_LeachMS + Frac_N2MS + EF3, 1) * 100,
    unit="%",
    reference="Eq. 10.34A",
    only=MANAGED,
)

_METHANE = [VS_rate, TAM, VS, MS, EF, EF_manure]
_LOSSES = [Frac_GasMS, Frac_LeachMS, EF3, R_N2, Frac_N2MS, Frac_LossMS]
MANURE = Worksheet(
    "3A2-manure-2019",
    _("Manure management by the 2019 Refinement: CH4 factor and N losses"),
    categories=["3.A.2"],
    edition="2019",
    keys=[SYSTEM, SPECIES, CATTLE_CLASS],
    key_rule=cattle_rule,
    subdividing_keys=[CATTLE_CLASS.key],
    implies=manure_2019_rows,
    follows_early=[POPULATIONS],
    columns=[*_METHANE, *_LOSSES],
    gives=[EF_manure, Frac_LossMS],
    sheets=[
        Sheet(
            _("CH4 factor from volatile solids"),
            _METHANE,
            remark=_(
                "Give the animals a row for each of their systems: the sum fills EF_manure in 3A-ch4. "
                "Type the shares in 3A2-n2o, and both worksheets use them."
            ),
        ),
        Sheet(
            _("N lost in all"),
            _LOSSES,
            rows=MANAGED,
            remark=_("They come from the same row of 3A2-n2o, whose empty Frac_LossMS takes their sum."),
        ),
    ],
)

WORKSHEETS = [MANURE]
