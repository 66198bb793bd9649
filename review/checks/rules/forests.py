"""Forests that only grow."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy

_REMAINING = "3.B.1.a"
_CONVERTED = "3B1b-biomass"


@check("forest-losses", WARNING, gettext_lazy("Forest growth with no losses"))
def forest_losses(inventory: Inspection) -> Iterator[Finding]:
    """Losses anywhere in the forest will do: removals are seldom known for each of its parts."""
    forest = inventory.facts.under("3.B.1")
    gains = inventory.where(forest, category=_REMAINING, pool="biomass-gains")
    growing = gains.values.amounts != 0
    losses = inventory.where(forest, pool="biomass-losses")
    stated = losses.select(losses.dim("worksheet") != _CONVERTED).values.is_filled.any(0)
    # That worksheet reports the vegetation cleared at conversion among its losses too.
    years = growing.any(0) & ~stated & ~inventory.total(_CONVERTED, "dC_L").is_filled
    if years.any():
        sentence = _(
            "Forest land has growth and no losses, so its uptake is overstated. Enter wood removals, "
            "fuelwood and disturbances, or NO where there are none."
        )
        place = inventory.place_of_fact(gains, int(np.argmax(growing[:, years].any(1))), "H")
        yield Finding(_REMAINING, inventory.said(years, sentence), ("growth",), place)
