"""The columns that every worksheet has beside its own."""

from typing import Final

from worksheets.columns import Choice, Information, Numeric, Text, folded
from worksheets.faults import CellError, quoted
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _

#: What territories leave of a national figure, and their sum. No territory has these names.
UNALLOCATED: Final = "unallocated"
_NATION: Final = ("total", "nationaltotal", "grandtotal")


class ListedTerritory(Text):
    def parse(self, raw: object, decimal: str = ".") -> str | None:
        text = super().parse(raw)
        if text and folded(text) in (UNALLOCATED, *_NATION):
            message = gettext(
                "%(value)s is worked out, and is no territory. Give the nation's row no territory."
            )
            raise CellError(message % {"value": quoted(text)})
        return text


class _TerritoryOrNation(ListedTerritory):
    """Statistics call the national figure "Total"."""

    def parse(self, raw: object, decimal: str = ".") -> str | None:
        return None if isinstance(raw, str) and folded(raw) in _NATION else super().parse(raw)


SUBCATEGORY = Text("subcategory", _("Subcategory"))
STRATUM = Text("stratum", _("Stratum"))
FROM_SUBCATEGORY = Text("from_subcategory", _("From subcategory"), only_if_used=True)
TERRITORY = _TerritoryOrNation("territory", _("Territory"), only_if_used=True)

NOTE = Text("note", _("Note"), longest=4000, multiline=True)
METHOD = Choice(
    "method",
    _("Method"),
    {"T1": _("Tier 1"), "T2": _("Tier 2"), "T3": _("Tier 3"), "CS": _("Country-specific")},
)
FACTOR_SOURCE = Text("factor_source", _("Source of the factors"), longest=500)
INCLUDED_IN = Text("included_in", _("Included in (for IE)"))
LIKELY_SIZE = Information("likely_size", _("Likely size (for NE)"), unit="Gg CO2e", own_amount=True)
CONFIDENTIAL = Choice(
    "confidential",
    _("Confidential"),
    {"yes": _("Yes"), "no": _("No")},
    aliases={"true": "yes", "1": "yes", "y": "yes", "x": "yes", "false": "no", "0": "no", "n": "no"},
)
ANNOTATIONS: tuple[Text | Information, ...] = (
    NOTE,
    METHOD,
    FACTOR_SOURCE,
    INCLUDED_IN,
    LIKELY_SIZE,
    CONFIDENTIAL,
)


def uncertainty_of(column: Numeric) -> Information:
    """The column `u_KEY` of an input."""
    return Information(f"u_{column.key}", _("Uncertainty: half the 95% interval"), unit="%")
