"""The headline figures of an inventory and its time series, in Gg CO2e."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final

import numpy as np

from reporting.unlike_years import unlike_base
from worksheets.categories import within
from worksheets.facts import Facts
from worksheets.gases import MAIN_GASES
from worksheets.i18n import gettext_lazy as _
from worksheets.ledger.marks import Marks, marked
from worksheets.packing import pack, unpack
from worksheets.sectors import AGRICULTURE, LULUCF, sectors
from worksheets.settings import Settings
from worksheets.texts import Strings
from worksheets.values import Mask, Value, Values

#: The chart's bars. Together they hold every category of sector 3 once.
BANDS: Final = (
    (_("Enteric fermentation"), ("3.A.1",)),
    (_("Manure management"), ("3.A.2", "3.C.6")),
    (_("Managed soils"), ("3.C.4", "3.C.5")),
    (_("Rice cultivation"), ("3.C.7",)),
    (_("Burning, lime, urea and other"), ("3.C.1", "3.C.2", "3.C.3", "3.C.8")),
    (_("Forest land"), ("3.B.1",)),
    (_("Cropland"), ("3.B.2",)),
    (_("Grassland"), ("3.B.3",)),
    (_("Wetlands, settlements, other land"), ("3.B.4", "3.B.5", "3.B.6")),
    (_("Wood products and other"), ("3.D",)),
)


@dataclass(frozen=True)
class Headline:
    label: str
    total: Value
    #: In the order of MAIN_GASES.
    by_gas: list[tuple[str, Value]]
    #: The total less the base year's, where both are complete and hold the same categories.
    change: float | None
    #: Whether a category has an emission in one of the two years, and nothing in the other.
    is_unlike_base: bool


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    values: Values
    colour: int = 0

    def as_json(self) -> dict[str, Any]:
        return {
            "label": str(self.label),
            "colour": self.colour,
            "amounts": [cell.number for cell in self.values.cells()],
            "incomplete": self.values.is_starred.tolist(),
        }

    def packed(self) -> list[Any]:
        return [str(self.label), self.values.amounts.tolist(), self.values.flags.tolist(), self.colour]

    @classmethod
    def unpacked(cls, label: str, amounts: list[float], flags: list[int], colour: int) -> "Series":
        return cls(label, Values(np.array(amounts, np.float64), np.array(flags, np.uint16)), colour)


@dataclass(frozen=True, eq=False)
class Summary:
    """Every year of all that the overview shows beside the category totals. Freezing keeps it."""

    years: tuple[int, ...]
    #: For AFOLU and each of its two parts: the total, then each main gas, then the other gases.
    parts: dict[str, list[Series]]
    #: The bands that have a figure in any year.
    bands: list[Series]
    #: For each of `parts`, the years that hold other categories than the base year.
    unlike: dict[str, list[int]]

    @classmethod
    def of(cls, facts: Facts, settings: Settings, marks: Marks | None = None) -> "Summary":
        """The two parts are as the common reporting tables split them."""
        afolu = facts.under("3")
        missing = marks.lines if marks else Facts.concat(facts.years, [])
        co2e = afolu.co2e(settings.gwp)
        gas, category = afolu.dim("gas"), afolu.dim("category")
        by_gas, unlike = {}, {}
        for (label, own), (_label, lacking) in zip(_parts(afolu), _parts(missing), strict=True):
            by_gas[str(label)] = _by_gas(gas[own], co2e[own], missing.select(lacking))
            differing = unlike_base(category[own].tolist(), co2e[own], facts.years, settings.base_year)
            unlike[str(label)] = [year for at, year in enumerate(facts.years) if differing[:, at].any()]
        return cls(facts.years, by_gas, _bands(category, co2e, missing), unlike)

    @property
    def net(self) -> Series:
        return next(iter(self.parts.values()))[0]

    def headlines(self, year: int, base_year: int) -> list[Headline]:
        return [self._headline(label, year, base_year) for label in self.parts]

    def _headline(self, label: str, year: int, base_year: int) -> Headline:
        (whole, *main, others), at = self.parts[label], self.years.index(year)
        totals = dict(zip(self.years, whole.values.cells(), strict=True))
        now, then = totals[year], totals.get(base_year, Value())
        change, unlike = None, year in self.unlike[label]
        if year != base_year and not (now.starred or then.starred or unlike):
            change = None if now.number is None or then.number is None else now.number - then.number
        gases = main if others.values.at(at).empty else [*main, others]
        return Headline(label, now, [(gas.label, gas.values.at(at)) for gas in gases], change, unlike)

    def to_bytes(self) -> bytes:
        parts = {label: [one.packed() for one in series] for label, series in self.parts.items()}
        bands = [one.packed() for one in self.bands]
        return pack({"years": self.years, "parts": parts, "bands": bands, "unlike": self.unlike}, {})

    @classmethod
    def from_bytes(cls, blob: bytes | memoryview) -> "Summary":
        data, _arrays = unpack(blob)
        parts = {label: [Series.unpacked(*one) for one in series] for label, series in data["parts"].items()}
        return cls(
            tuple(data["years"]), parts, [Series.unpacked(*one) for one in data["bands"]], data["unlike"]
        )


def net_total(facts: Facts, gwp: str) -> Values:
    """Sector 3 in each year."""
    return facts.under("3").co2e(gwp).total()


def _parts(afolu: Facts) -> list[tuple[str, Mask]]:
    sector = sectors(afolu, "crt")
    return [
        (_("AFOLU, net"), np.ones(len(afolu), bool)),
        (_("Agriculture"), sector == AGRICULTURE),
        (_("LULUCF, net"), sector == LULUCF),
    ]


def _by_gas(gas: Strings, co2e: Values, missing: Facts) -> list[Series]:
    marks = {name: missing.values[missing.dim("gas") == name] for name in MAIN_GASES}
    return [
        Series(_("Net total"), marked(co2e.total(), missing.values)),
        *(Series(name, marked(co2e[gas == name].total(), marks[name])) for name in MAIN_GASES),
        Series(_("Other gases"), co2e[~np.isin(gas, MAIN_GASES)].total()),
    ]


def _bands(categories: Strings, co2e: Values, missing: Facts) -> list[Series]:
    """What was entered for a parent category is a band too."""
    band, lacking = (
        np.array([_band_of(code) for code in own], int) for own in (categories, missing.dim("category"))
    )
    labels = [*(label for label, _codes in BANDS), _("Not split by category")]
    found = (
        Series(label, marked(co2e[band == at].total(), missing.values[lacking == at]), at)
        for at, label in enumerate(labels)
    )
    return [series for series in found if series.values.is_number.any()]


def _band_of(category: str) -> int:
    holding = (at for at, (_label, codes) in enumerate(BANDS) if any(within(category, c) for c in codes))
    return next(holding, len(BANDS))


def latest_year(years: Sequence[int], net: Values) -> int | None:
    """The last year with a number, or else with anything at all."""
    for mask in (net.is_number, net.is_filled):
        if mask.any():
            return years[int(np.flatnonzero(mask)[-1])]
    return None
