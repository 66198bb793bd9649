"""The share of wood products that is made from domestic harvest."""

from collections.abc import Iterator
from typing import Final

from review.checks.findings import WARNING, Finding, Place, check
from review.checks.inspection import Inspection, figure, quoting
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.results import Origin

_WORKSHEET: Final = "3D1-hwp"
_OF_2019: Final = ("f_IRW", "f_PULP", "q", "f_RecP")
#: Our own limit. Above it, more than half of the harvest is exported raw.
_LARGE: Final = 2


@check("wood-share", WARNING, gettext_lazy("A doubtful domestic share of wood products"))
def wood_share(inventory: Inspection) -> Iterator[Finding]:
    if (result := inventory.results.get(_WORKSHEET)) is None:
        return
    calculated = (
        inventory.came_from(result, "f_DP", Origin.DERIVED) & inventory.column(result, "f_DP").is_filled
    )
    of_2006 = inventory.column(result, "of_2006").amounts == 1
    earlier, later = calculated & of_2006, calculated & ~of_2006

    unused = _("%(column)s is not used, since the share is that of %(edition)s. Clear it, or set hwp_share.")
    for key, cells, edition in (*((key, earlier, 2006) for key in _OF_2019), ("f_H", later, 2019)):
        entered = cells & inventory.came_from(result, key, Origin.ENTERED)
        yield from inventory.in_rows(result, entered, key, key, unused % {"column": key, "edition": edition})

    ratios = inventory.column(result, "f_H").amounts

    def said(row: int, at: int) -> str:
        sentence = _(
            "the gains are %(ratio)s times the country's own production, since most raw wood is exported. "
            "Check the trade in roundwood, chips and residues, or enter f_H."
        )
        return quoting(sentence % {"ratio": figure(ratios[row, at])}, ratios[row, at])

    large = earlier & inventory.came_from(result, "f_H", Origin.DERIVED) & (ratios > _LARGE)
    yield from inventory.in_rows(result, large, "f_H", "large", said)

    if earlier.any() and later.any():
        sentence = _("The domestic share comes from both equations. Set hwp_share once, in Settings.")
        years = min(earlier, later, key=lambda cells: cells.sum()).any(0)
        yield Finding("3.D.1", inventory.said(years, sentence), ("mixed",), Place(_WORKSHEET))
