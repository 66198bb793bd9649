"""The figures of a land type, and the links by which the land worksheets take them.

A worksheet takes only what rests on an entered figure. Otherwise it finds its own default, for which the
type gives the selectors, and its own row may give others.
"""

from collections.abc import Hashable, Sequence

from worksheets.columns import FRACTION, Derived, Factor, Numeric, Parameter
from worksheets.defaults import land_soils
from worksheets.defaults import land_types as defaults
from worksheets.expressions import By, Constant, Either, Entered, Expr, When, key_in, key_not_in
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Feed, Link
from worksheets.register import LAND_TYPES, TYPE_LINE

Wants = By[Sequence[Hashable]]
_FOREST = key_in("land", "FL")

B_W = Factor(
    "B_W", _("Above-ground biomass"), unit="t dm/ha", reference="Tables 4.7, 4.8", default=defaults.BIOMASS
)
R = Factor(
    "R",
    _("Ratio of below-ground to above-ground biomass"),
    unit="t dm/t dm",
    reference="Table 4.4",
    default=defaults.ROOTS,
)
CF = Factor(
    "CF",
    _("Carbon fraction of dry matter"),
    unit="t C/t dm",
    bounds=FRACTION,
    reference="Table 4.3",
    default=defaults.CARBON_FRACTION,
    otherwise=0.5,
)
G_W = Factor(
    "G_W",
    _("Above-ground biomass growth"),
    unit="t dm/ha/yr",
    reference="Tables 4.9, 4.10, 5.1",
    default=defaults.GROWTH,
    only=key_in("land", "FL", "CL"),
)
B_total = Derived("B_total", _("Biomass above and below ground"), B_W * (1 + R), unit="t dm/ha")
C_biomass = Derived("C_biomass", _("Carbon in biomass"), B_total * CF, unit="t C/ha")
C_growth = Derived(
    "C_growth", _("Carbon gained by growth"), G_W * (1 + R) * CF, unit="t C/ha/yr", only=G_W.only
)
from_nothing = Parameter(
    "from_nothing",
    _("Grows from nothing (1), as plantations and perennial crops do"),
    default=defaults.GROWS_FROM_NOTHING,
)
C_dead_wood, C_litter = (
    Factor(key, label, unit="t C/ha", reference="Table 2.2", default=defaults.dead_matter(pool))
    for key, label, pool in (
        ("C_dead_wood", _("Carbon in dead wood"), "dead-wood"),
        ("C_litter", _("Carbon in litter"), "litter"),
    )
)
SOC_ref = Factor(
    "SOC_ref",
    _("Reference carbon stock"),
    unit="t C/ha",
    reference="Table 2.3",
    default=land_soils.REFERENCE_STOCK,
)
STOCK_FACTORS = {
    key: Factor(key, label, reference="Tables 5.5, 6.2", default=defaults.stock_factor(key))
    for key, label in (
        ("F_LU", _("Land-use factor")),
        ("F_MG", _("Management factor")),
        ("F_I", _("Input factor")),
    )
}
SOC = Derived(
    "SOC",
    _("Carbon in mineral soil"),
    SOC_ref * STOCK_FACTORS["F_LU"] * STOCK_FACTORS["F_MG"] * STOCK_FACTORS["F_I"],
    unit="t C/ha",
    reference="Eq. 2.25",
    or_entered=True,
)
organic = Factor(
    "organic",
    _("Share on drained organic soil"),
    unit="fraction",
    bounds=FRACTION,
    otherwise=0,
    only=key_not_in("land", "WL"),
)
BCEF_R = Factor("BCEF_R", _("Biomass conversion and expansion factor"), unit="t dm/m3", only=_FOREST)
D = Factor("D", _("Basic wood density"), unit="t dm/m3", only=_FOREST)


def if_entered(value: Expr, *columns: Numeric, otherwise: Expr | None = None) -> Expr:
    """The value where any of these columns is entered; by default, where it is itself."""
    if not columns:
        assert isinstance(value, Numeric)
        columns = (value,)
    for column in reversed(columns):
        otherwise = Either(Entered(column), value, otherwise)
    assert otherwise is not None
    return otherwise


def none_entered(*columns: Numeric) -> Expr:
    """1 where none of these columns is entered, and else 0."""
    return if_entered(Constant(0), *columns, otherwise=Constant(1))


def if_stock_entered(value: Expr) -> Expr:
    return if_entered(value, B_W, R, CF)


def if_at_full_stock(value: Expr) -> Expr:
    """The value for a type whose stock is entered, and is there as soon as the land is converted."""
    return Either(Entered(B_W), When(1 - from_nothing, value, None), None)


def type_feed(value: Expr, wants: Wants, when: Expr | None = None) -> Feed:
    return Feed(LAND_TYPES, value, TYPE_LINE, wants, when)


def type_link(value: Expr, wants: Wants, when: Expr | None = None) -> Link:
    """It fills empty cells. `wants` is OWN_TYPE or FORMER_TYPE of `worksheets.register`."""
    return Link((type_feed(value, wants, when),), implicit=True)


def only_rows(wants: Wants, rows: By[bool]) -> Wants:
    """No type for the other rows."""
    count = len(wants.reads)
    return By(
        (*wants.reads, *rows.reads),
        lambda *keys: wants.function(*keys[:count]) if rows.function(*keys[count:]) else (),
    )
