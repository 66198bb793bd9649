"""What the land worksheets share: their category, their keys, and how a stock change is reported."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Final

from worksheets.annotations import FROM_SUBCATEGORY, STRATUM, SUBCATEGORY
from worksheets.categories import CATEGORIES, LAND_CODES, LAND_OF_CLASS, land_category
from worksheets.columns import Text
from worksheets.expressions import By, Expr
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.methods.keys import SHARE, WETLAND_NUMERALS, converted_from
from worksheets.methods.land_matrix import area_link
from worksheets.register import LAND_AREAS, LAND_TYPES
from worksheets.worksheet import Coverage, Emission


def category_of(land: str, origin: str, wetland: str = "") -> str:
    code = land_category(land, origin)
    return f"{code}.{WETLAND_NUMERALS[wetland or 'other']}" if land == "WL" else code


def as_co2(tonnes: Expr) -> Expr:
    """A change in t C/yr, gains positive, as the Gg of CO2 that it emits."""
    return -tonnes * 44 / 12 / 1000


def area_link_by(keys: tuple[str, ...], place: Callable[..., tuple[str, str]]) -> Link:
    """For a worksheet that serves every class: `place` turns those keys into the class and its `from`."""

    def wants(name: str, stratum: str, *own: str) -> Sequence[Hashable]:
        land, origin = place(*own)
        tags: Sequence[Hashable] = (
            area_link(land, converted=True).feeds[0].wants.function(origin, name, stratum)
        )
        return tags

    link = area_link("FL", converted=True)
    return replace(link, feeds=(replace(link.feeds[0], wants=By(("subcategory", "stratum", *keys), wants)),))


@dataclass(frozen=True)
class LandUse:
    """Land remaining in a class, or converted to it."""

    land: str
    converted: bool
    #: For wetlands, the kind: peat, flooded or other. Empty where the row's key `wetland` says.
    wetland: str = ""

    @property
    def category(self) -> str:
        code = f"{LAND_CODES[self.land]}.{'b' if self.converted else 'a'}"
        return f"{code}.{WETLAND_NUMERALS[self.wetland]}" if self.wetland else code

    @property
    def code(self) -> str:
        """As the worksheets print it: 3B1a."""
        return self.category.replace(".", "")

    def title(self, subject: str) -> str:
        return fill(_("%(category)s: %(subject)s"), category=CATEGORIES[self.category], subject=subject)

    def keys(self, *own: Text) -> Sequence[Text]:
        origin = [converted_from(self.land)] if self.converted else []
        return [*origin, *own, SUBCATEGORY, STRATUM, *([FROM_SUBCATEGORY] if self.converted else [])]

    def coverage(self, pool: str = "", *, partial: bool = False) -> Coverage:
        whole = not (partial or pool == "organic" or self.land == "WL")
        return Coverage(self.land, self.converted, pool, whole)

    def link(self, *, annual: bool | Expr = False, whole: bool = False, share: Expr = SHARE) -> Link:
        """To the area in the matrix. Where a row usually means the `whole` of it, a new row starts linked."""
        # The matrix does not tell the kinds of wetland apart, so none of them is the whole.
        return replace(
            area_link(self.land, self.converted, annual, share), starts_linked=whole and self.land != "WL"
        )

    def _row_category(self, origin: str, wetland: str) -> str:
        return category_of(self.land, origin, self.wetland or wetland)

    def emission(self, gas: str, gigagrams: Expr, area: Expr | None, **dims: str | By[str]) -> Emission:
        """`area` is in ha, and cumulative unless `activity_unit` says ha/yr."""
        own = {"land": LAND_OF_CLASS[self.land], "activity_unit": "ha"}
        if self.wetland:
            own["wetland"] = self.wetland
        return Emission(
            By(("from", "wetland"), self._row_category), gas, gigagrams, activity=area, dims=own | dims
        )

    def stock_change(
        self, pool: str | By[str], tonnes: Expr, area: Expr | None, **dims: str | By[str]
    ) -> Emission:
        """A change in t C/yr, gains positive, as the CO2 that it emits."""
        return self.emission("CO2", as_co2(tonnes), area, pool=pool, source="stock-change", **dims)


#: What the rows that a matrix implies follow: the land, and the figures that may take their place.
FOLLOWED: Final = (LAND_AREAS, LAND_TYPES, "3B-stock-difference", "direct")


def remaining(land: str) -> LandUse:
    return LandUse(land, converted=False)


def converted(land: str, wetland: str = "") -> LandUse:
    return LandUse(land, converted=True, wetland=wetland)
