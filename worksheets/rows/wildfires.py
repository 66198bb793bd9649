"""The loss of the forest biomass that wildfires burn. A fire's CO2 is IE, so some row must include it."""

from collections.abc import Iterable, Iterator
from typing import Final

import numpy as np

from worksheets.categories import land_category, within
from worksheets.implied import ImpliedRow, Known
from worksheets.links import SHARE_TOLERANCE
from worksheets.register import IN_TERRITORY
from worksheets.results import Origin, Result
from worksheets.values import LINKED_WORD, Mask

FOREST_FIRES: Final = "3C1a-burning"
BY_WILDFIRE: Final = "wildfire"
FIRE_KEYS: Final = ("from", "subcategory", "stratum", "territory")


def uncounted_fires(fires: Result) -> Mask:
    """The cells of wildfires that burn something, and whose CO2 is not reported with them."""
    burned = fires.values["M_burned"]
    wild = (fires.keys["fire"] == "wildfire")[:, None] & (fires.origins["G_CO2"] != Origin.ENTERED)
    return np.asarray(wild & ((burned.amounts > 0) | burned.is_incomplete))


def included_in_losses(fires: Result, results: Iterable[Result]) -> Mask:
    """The cells of fires on whose land these results have a typed loss, a net change or disturbances.

    Disturbances include only fires that are no larger than they are.
    """
    included, disturbed = np.zeros(fires.present.shape, bool), np.zeros(fires.present.shape)
    burnt = fires.values["A"].amounts * uncounted_fires(fires)
    places = {name: fires.key(name) for name in ("subcategory", "stratum")}
    places["territory"] = fires.key(IN_TERRITORY)
    categories = [land_category("FL", origin) for origin in fires.keys["from"]]
    for result in results:
        facts = result.facts.select(
            (result.facts.dim("gas") == "CO2")
            & np.isin(result.facts.dim("pool"), ("biomass-losses", "biomass", ""))
        )
        losses = facts.values.is_filled & (facts.values.is_number | (result.worksheet.covers is not None))
        areas = np.zeros(losses.shape)
        if "A_disturbance" in result.values:
            rows, typed = facts.dim("row").astype(np.intp), result.origins["dC_L"] == Origin.ENTERED
            if "M_fire" in result.values:
                typed |= result.origins["M_fire"] == Origin.ENTERED
            losses, areas = typed[rows], result.values["A_disturbance"].amounts[rows]
        for at in np.flatnonzero((losses | (areas > 0)).any(1)).tolist():
            code = facts.dim("category")[at]
            same = np.array([code != "3" and (within(own, code) or within(code, own)) for own in categories])
            for name, keys in places.items():
                if own := facts.dim(name)[at]:
                    same &= np.isin(keys, ("", own))
            included |= same[:, None] & (losses[at] | ((areas[at] > 0) & (burnt == 0)))
            total = burnt[same].sum(0)
            disturbed[same] += np.divide(areas[at], total, np.zeros(len(total)), where=total > 0)
    return included | (disturbed * SHARE_TOLERANCE >= 1)


def wildfire_rows(known: Known) -> Iterator[ImpliedRow]:
    """For the worksheet of biomass in forest that remains forest, or in land converted to it."""
    if (fires := known.upstream.get(FOREST_FIRES)) is None:
        return
    assert known.worksheet.covers is not None
    others = [known.upstream.get("3B-stock-difference"), known.upstream.get("direct"), known.entered()]
    open_ = uncounted_fires(fires) & ~included_in_losses(fires, filter(None, others))
    open_ &= ((fires.keys["from"] != "") == known.worksheet.covers.converted)[:, None]
    for row in np.flatnonzero(open_.any(1)).tolist():
        keys = {name: fires.keys[name][row] for name in FIRE_KEYS}
        yield ImpliedRow(keys, BY_WILDFIRE, open_[row], {"M_fire": LINKED_WORD})
