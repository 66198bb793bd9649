"""The land-transition matrix, the land areas that follow from it, and the links to those areas."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from worksheets import annotations
from worksheets.annotations import STRATUM, SUBCATEGORY
from worksheets.categories import LAND_OF_CLASS
from worksheets.columns import Activity, Choice, Text
from worksheets.expressions import By, Expr
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.implied import IMPLIED
from worksheets.land.cohorts import land_areas, type_changes
from worksheets.land.layout import CLASSES as CLASSES
from worksheets.land.transitions import yearly_matrices
from worksheets.links import Feed, Link
from worksheets.methods import keys
from worksheets.register import BY_MATRIX, TYPE_CHANGES
from worksheets.worksheet import Worksheet

_SPELLINGS = (
    {land: name for name, land in LAND_OF_CLASS.items()}
    | {
        f"{label} (managed)": name
        for name, label in (("FL", "forest land"), ("GL", "grassland"), ("WL", "wetlands"))
    }
    | {"total unmanaged land": "unmanaged"}
)
FROM = Choice("from", _("At the start of the year"), CLASSES, required=True, aliases=_SPELLINGS)
TO = replace(FROM, key="to", label=_("At the end of the year"))
FROM_SUBCATEGORY = replace(annotations.FROM_SUBCATEGORY, only_if_used=False)


MATRIX = Worksheet(
    "land-matrix",
    _("Land-transition matrix"),
    categories=["3.B"],
    keys=[FROM, TO, STRATUM, FROM_SUBCATEGORY, Text("to_subcategory", _("To subcategory"))],
    subdivided=False,
    columns=[Activity("area", _("Area"), unit="ha")],
    history=True,
    periods=True,
    calculator=yearly_matrices,
)


class _Area(Activity):
    @property
    def enterable(self) -> bool:
        return False


def _no_rows(_keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    yield "land", gettext("Land areas are calculated. Enter the conversions in land-matrix.")


CUMULATIVE = _Area("area", _("Area; for converted land, cumulative"), unit="ha")
ANNUAL = _Area("annual", _("Area converted in the year, or that stayed in its class"), unit="ha")
AREAS = Worksheet(
    "land-areas",
    _("Land areas"),
    categories=["3.B"],
    keys=[replace(TO, key="land"), keys.FROM, SUBCATEGORY, FROM_SUBCATEGORY, STRATUM],
    key_rule=_no_rows,
    columns=[CUMULATIVE, ANNUAL],
    automatic=True,
    reads=[MATRIX.id],
    calculator=land_areas,
)
CHANGES = Worksheet(
    TYPE_CHANGES,
    _("Areas that change their type within a class"),
    categories=["3.B"],
    keys=AREAS.keys,
    key_rule=_no_rows,
    columns=AREAS.columns,
    automatic=True,
    reads=[MATRIX.id],
    calculator=type_changes,
)

#: Stands for any stratum or subcategory. No text can equal it.
_ANY = None


def _offers(land: str, origin: str, name: str, origin_name: str, stratum: str) -> list[Hashable]:
    parts = (("to", name), ("from", origin_name or _ANY), ("both", name, origin_name), _ANY)
    return [(land, origin, where, part) for where in (stratum, _ANY) for part in parts]


_OFFERS = By(AREAS.key_names, _offers)


def area_link(land: str, converted: bool, annual: bool | Expr = False, share: Expr = keys.SHARE) -> Link:
    """The link of an area of land remaining in, or converted to, a class. The worksheet needs `share`.

    `annual` asks for the year's conversion, not the cumulative area; as a formula, where it is not 0.
    A row without a stratum or subcategory takes them all. A row's subcategory is looked for among the
    matrix's `to` and then its `from` subcategories; failing that, it takes land that has none. A row that
    the matrix implies takes only the land that has exactly its keys.
    """

    def wants(
        origin: str, name: str, stratum: str, origin_name: str = "", implied: str = ""
    ) -> list[Hashable]:
        came_from = origin if converted and origin != land else ""
        if implied == BY_MATRIX:
            return [(land, came_from, stratum, ("both", name, origin_name))]
        parts: Sequence[Hashable] = (("to", name), ("from", name), ("to", "")) if name else (_ANY,)
        if origin_name:
            parts = (
                (("both", name, origin_name), ("both", "", origin_name)) if name else (("from", origin_name),)
            )
        return [
            (land, came_from, where, part)
            for where in ((stratum,) if stratum else ("", _ANY))
            for part in parts
        ]

    feed = Feed(
        AREAS.id,
        CUMULATIVE,
        _OFFERS,
        By(("from", "subcategory", "stratum", "from_subcategory", IMPLIED), wants),
    )
    if isinstance(annual, Expr):
        feeds = (replace(feed, value=ANNUAL, when=annual), replace(feed, when=1 - annual))
        return Link(feeds, scale=share)
    return Link((replace(feed, value=ANNUAL) if annual else feed,), scale=share)


WORKSHEETS = [MATRIX, AREAS, CHANGES]
