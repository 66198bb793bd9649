"""Stock changes on land that stays in its class: where it changes its type, and where nothing changes."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from worksheets.annotations import FROM_SUBCATEGORY, STRATUM, SUBCATEGORY
from worksheets.categories import LAND_CLASSES, LAND_CODES, LAND_OF_CLASS, land_category
from worksheets.columns import POSITIVE, SIGNED, Activity, Cell, Choice, Derived, Factor
from worksheets.expressions import (
    By,
    Constant,
    Either,
    Entered,
    Expr,
    When,
    equals,
    key_in,
    key_not_in,
    maximum,
    minimum,
)
from worksheets.faults import CellError
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.implied import IMPLIED
from worksheets.land.cover import NO_CHANGE, TYPE_CHANGE
from worksheets.links import Feed, Link
from worksheets.lookups import Default, Lookup
from worksheets.methods import keys
from worksheets.methods import type_figures as types
from worksheets.methods.land_matrix import ANNUAL, AREAS, CHANGES, CUMULATIVE
from worksheets.methods.land_use import as_co2
from worksheets.register import BY_MATRIX, FORMER_TYPE, LAND_TYPES, OWN_TYPE
from worksheets.rows.from_matrix import no_change_rows, type_change_rows
from worksheets.worksheet import Coverage, Emission, Sheet, Worksheet

LAND = Choice(
    "land", _("Land class"), LAND_CLASSES, required=True, aliases={v: k for k, v in LAND_OF_CLASS.items()}
)
_POOLS = {
    "biomass": _("Living biomass"),
    "dead-wood": _("Dead wood"),
    "litter": _("Litter"),
    "mineral": _("Mineral soils"),
}
_BIOMASS = key_in("pool", "biomass")
_CATEGORY = By(("land", "from"), land_category)
_LAND = By("land", LAND_OF_CLASS.__getitem__)


def _stock(key: str, label: str, wants: types.Wants, biomass: Expr) -> Factor:
    stocks = {
        "biomass": biomass,
        "dead-wood": types.C_dead_wood,
        "litter": types.C_litter,
        "mineral": types.SOC,
    }
    feeds = (
        types.type_feed(stock, types.only_rows(wants, key_in("pool", pool))) for pool, stock in stocks.items()
    )
    return Factor(key, label, unit="t C/ha", link=Link(tuple(feeds), implicit=True))


def _changes_wanted(land: str, before: str, after: str, stratum: str, implied: str) -> Sequence[Hashable]:
    return [
        (land, before, after, where)
        for where in ((stratum,) if stratum or implied == BY_MATRIX else ("", None))
    ]


def type_changes() -> Worksheet:
    years = Lookup(
        ("pool",),
        lambda case, settings: Default(
            1.0 if case["pool"] == "biomass" else float(settings.transition_years),
            id="settings/transition_years",
        ),
    )
    T = Factor("T", _("Length of the transition"), unit="yr", bounds=POSITIVE, default=years)
    at_once = equals(T, 1)
    mineral = types.only_rows(OWN_TYPE, key_in("pool", "mineral"))
    share = replace(
        keys.SHARE, link=types.type_link(Either(Entered(types.organic), 1 - types.organic, None), mineral)
    )
    names = ("land", "from_subcategory", "subcategory", "stratum")
    offers: By[Sequence[Hashable]] = By(names, lambda *own: (own, (*own[:3], None)))
    feed = Feed(CHANGES.id, CUMULATIVE, offers, By((*names, IMPLIED), _changes_wanted), when=1 - at_once)
    link = Link((replace(feed, value=ANNUAL, when=at_once), feed), scale=share, starts_linked=True)
    A = Activity("A", _("Area undergoing the change"), unit="ha", adds_up=False, link=link)
    C_o = _stock("C_o", _("Stock of the old type"), FORMER_TYPE, types.C_biomass)
    after = When(types.from_nothing, Constant(0), types.C_biomass)
    C_n = _stock("C_n", _("Stock of the new type"), OWN_TYPE, after)
    dC = Derived(
        "dC",
        _("Change in carbon"),
        A * (C_n - C_o) / T,
        unit="t C/yr",
        bounds=SIGNED,
        reference="Eq. 2.16, 2.23, 2.25",
    )

    def report(pool: str | By[str], tonnes: Expr, rows: By[bool]) -> Emission:
        # With no area: the land is already in that of the type which it joins.
        return Emission(
            _CATEGORY,
            "CO2",
            as_co2(tonnes),
            rows=rows,
            dims={"land": _LAND, "pool": pool, "source": TYPE_CHANGE},
        )

    title, columns = _("Changes of type within a land class"), [A, share, C_o, C_n, T, dC]
    remark = _(
        "Land that becomes a plantation or a perennial crop loses its biomass in that year, and then grows "
        "from nothing. Otherwise biomass changes by the difference of the two stocks. The other pools take "
        "the transition period."
    )
    return Worksheet(
        "3B-type-change",
        title,
        categories=["3.B", *LAND_CODES.values()],
        covers=Coverage(),
        keys=[
            LAND,
            replace(FROM_SUBCATEGORY, only_if_used=False),
            SUBCATEGORY,
            Choice("pool", _("Pool"), _POOLS, required=True),
            STRATUM,
        ],
        columns=columns,
        sheets=[Sheet(title, columns, remark=remark)],
        implies=type_change_rows,
        follows=[AREAS.id, "3B-stock-difference", "direct"],
        reports=[
            report("biomass-gains", maximum(dC, 0), _BIOMASS),
            report("biomass-losses", minimum(dC, 0), _BIOMASS),
            report(By("pool", str), dC, key_not_in("pool", "biomass")),
        ],
    )


class NotationKeys(Activity):
    def parse(self, raw: object, decimal: str = ".") -> Cell:
        if isinstance(cell := super().parse(raw, decimal), float):
            raise CellError(
                gettext("Only a notation key belongs here. Enter a figure in the pool's own worksheet.")
            )
        return cell


def no_change() -> Worksheet:
    dC = NotationKeys("dC", _("Notation key of the stock change"))
    reported = {"biomass-gains": "biomass", "biomass-losses": "biomass"}
    reported |= {pool: pool for pool in ("dead-wood", "litter", "mineral", "organic")}
    title = _("Pools without a stock change")
    remark = _(
        "With automatic rows, the notation keys of pools that Tier 1 takes to be in balance, and of land "
        "that the matrix does not have. A figure for the same pool in any other worksheet wins. A row "
        "without a pool stands for all of them."
    )
    return Worksheet(
        "3B-no-change",
        title,
        categories=["3.B", *LAND_CODES.values()],
        covers=Coverage(),
        keys=[LAND, keys.FROM, Choice("pool", _("Pool"), {**_POOLS, "organic": _("Organic soils")})],
        subdivided=False,
        columns=[dC],
        sheets=[Sheet(title, [dC], remark=remark)],
        implies=no_change_rows,
        follows=[AREAS.id, LAND_TYPES],
        reports=[
            Emission(
                _CATEGORY,
                "CO2",
                dC,
                rows=key_in("pool", "", own),
                dims={"land": _LAND, "pool": pool, "source": NO_CHANGE},
            )
            for pool, own in reported.items()
        ],
    )


TYPE_CHANGES = type_changes()
WORKSHEETS = [TYPE_CHANGES, no_change()]
