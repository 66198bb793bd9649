"""What static/js/comparison.js draws."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from reporting.comparison.attribution import PARTS
from reporting.comparison.comparing import Comparison, Figures
from review.comparison.requested import Peer

Chart = dict[str, Any]


def both_series(comparison: Comparison, category: str, names: Sequence[str]) -> Chart:
    """The previous and the latest, each over all its own years."""
    lines = [
        {
            "name": name,
            "years": list(years),
            "amounts": [cell.number for cell in series.cells()],
            "incomplete": series.is_incomplete.tolist(),
        }
        for name, (years, series) in zip(names, comparison.whole_series(category), strict=True)
    ]
    return {"lines": lines, "unit": _("Gg CO₂e"), "paired": True}


def parts_of(comparison: Comparison, category: str, year: int) -> list[tuple[str, float]]:
    amounts = comparison.attribution(category).under(category)[:, comparison.years.index(year)]
    return list(zip(map(str, PARTS.values()), amounts.tolist(), strict=True))


def waterfall(parts: list[tuple[str, float]], figures: Figures, year: int) -> Chart:
    """From no change to the difference: beside the totals themselves, most parts would be invisible."""
    steps = [*parts, (_("Difference"), figures.difference.amount)]
    return {"steps": steps, "unit": _("Gg CO₂e in %(year)d") % {"year": year}}


def measures(peers: Sequence[Peer], year: int) -> list[dict[str, Any]]:
    """For each unit of factor: every country's line, and its factor in that year or else its nearest."""
    found: list[dict[str, Any]] = []
    for unit in dict.fromkeys(each.unit for peer in peers for each in peer.factors):
        series = [(p.submission, own) for p in peers if (own := [f for f in p.factors if f.unit == unit])]
        lines = [
            {
                "name": submission.country.name,
                "years": [each.year for each in own],
                "amounts": [each.factor for each in own],
                "incomplete": [each.incomplete for each in own],
            }
            for submission, own in series
        ]
        nearest = [(s, min(own, key=lambda each: abs(each.year - year))) for s, own in series]
        chart = {"lines": lines, "unit": unit}
        found.append({"unit": unit, "chart": chart, "id": f"factors-{len(found)}", "countries": nearest})
    return found
