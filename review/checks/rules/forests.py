"""Forests and perennial crops that only grow."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection
from worksheets.facts import Facts
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.land.cover import NO_CHANGE, TYPE_CHANGE
from worksheets.results import Origin

_REMAINING = "3.B.1.a"
_CROPLAND = "3.B.2.a"
_FORESTS = ("3B1a-biomass", "3B1b-biomass")
_LOSSES = ("H", "FG_trees", "FG_part", "A_disturbance", "M_fire", "dC_L")


@check("forest-losses", WARNING, gettext_lazy("Forest growth with no losses"))
def forest_losses(inventory: Inspection) -> Iterator[Finding]:
    """Losses anywhere in the forest will do: removals are seldom known for each of its parts."""
    forest = _estimates(inventory, "3.B.1")
    gains = inventory.where(forest, category=_REMAINING, pool="biomass-gains")
    growing = gains.values.amounts != 0
    losses = inventory.where(forest, pool="biomass-losses")
    # These worksheets also report what conversions and linked wildfires take, which says nothing of harvest.
    stated = losses.values[~np.isin(losses.dim("worksheet"), _FORESTS)].is_filled.any(0)
    for result in filter(None, map(inventory.results.get, _FORESTS)):
        for key in _LOSSES:
            stated |= inventory.came_from(result, key, Origin.ENTERED).any(0)
    years = growing.any(0) & ~stated
    if years.any():
        sentence = _(
            "Forest land has growth and no losses, so its uptake is overstated. Enter wood removals, "
            "fuelwood and disturbances, or NO where there are none."
        )
        burning = _(
            "Forest land has growth and no losses but wildfires, so its uptake is overstated. Enter wood "
            "removals and fuelwood, or NO where there are none."
        )
        burns = inventory.total(_FORESTS[0], "L_fire").amounts > 0
        messages = inventory.said(years, sentence) | inventory.said(years & burns, burning)
        place = inventory.place_of_fact(gains, int(np.argmax(growing[:, years].any(1))), "H")
        yield Finding(_REMAINING, messages, ("growth",), place)


@check("crop-losses", WARNING, gettext_lazy("Perennial crops that only grow"))
def crop_losses(inventory: Inspection) -> Iterator[Finding]:
    cropland = _estimates(inventory, _CROPLAND)
    gains = inventory.where(cropland, worksheet="3B2a-biomass", pool="biomass-gains")
    growing = gains.values.amounts != 0
    years = growing.any(0) & ~inventory.where(cropland, pool="biomass-losses").values.is_filled.any(0)
    if years.any():
        sentence = _(
            "Perennial crops grow and none are cleared, so their uptake is overstated. Enter the area that "
            "is cleared or replanted each year (A_harvested), or NO if there is none."
        )
        place = inventory.place_of_fact(gains, int(np.argmax(growing[:, years].any(1))), "A_harvested")
        yield Finding(_CROPLAND, inventory.said(years, sentence), ("growth",), place)


def _estimates(inventory: Inspection, category: str) -> Facts:
    """Without changes of type, and the keys that only say that there is no such land."""
    facts = inventory.facts.under(category)
    return facts.select(~np.isin(facts.dim("source"), (NO_CHANGE, TYPE_CHANGE)))
