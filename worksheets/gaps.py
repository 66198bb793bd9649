"""What keeps a result incomplete, in words that say how to complete it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from worksheets.catalogue import WORKSHEETS
from worksheets.expressions import By
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.years import year_ranges

_OF_THE_MATRIX = {
    "no-matrix": gettext_lazy(
        "A land matrix is missing. Enter it, or choose under “Years without a land matrix” (matrix_gaps) "
        "to continue the nearest rates or to have no conversions."
    ),
    "stratum-ends": gettext_lazy(
        "The matrices of this stratum end in %(first)s, before those of others. Enter the later ones, or "
        "choose under “Years without a land matrix” (matrix_gaps) to continue its rates or to have no "
        "conversions."
    ),
    "no-diagonal": gettext_lazy(
        "Land leaves this class, whose area is not known. Enter the area that stays in it (the diagonal)."
    ),
    "too-much-leaves": gettext_lazy(
        "%(first)s ha leave this class, which has only %(second)s ha. "
        "Lower the conversions, or correct the area that stays in it."
    ),
    "selectors-disagree": gettext_lazy(
        "This stratum is described in two ways: %(first)s and %(second)s. A stratum has one of each "
        "selector. Correct the matrix's lines or the stratum, or give the land strata of its own."
    ),
    "periods-overlap": gettext_lazy(
        "The matrices for %(first)s and %(second)s overlap. Change or remove one."
    ),
}


@dataclass(frozen=True)
class Gap:
    worksheet: str
    #: The row's position in its worksheet's result (-1 for the worksheet as a whole), its uid and keys.
    row: int
    uid: str
    keys: Mapping[str, str]
    column: str
    years: tuple[int, ...]
    #: missing, no-source, several, overdrawn, upstream, undefined; a fault of the land matrix; or
    #: `said`, whose text is in `names`.
    reason: str
    #: For `missing`, the selectors that would find a default; for links, the worksheets upstream.
    names: tuple[str, ...] = field(default=())

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Gap":
        return cls(**{**data, "years": tuple(data["years"]), "names": tuple(data["names"])})

    @property
    def row_label(self) -> str:
        return WORKSHEETS[self.worksheet].row_label(self.keys)

    @property
    def advice(self) -> str:
        """What is wrong with the cell, and the fix."""
        if self.reason == "said":
            return self.names[0]
        if self.reason in _OF_THE_MATRIX:
            return str(_OF_THE_MATRIX[self.reason]) % dict(zip(("first", "second"), self.names, strict=False))
        own = getattr(WORKSHEETS[self.worksheet].fields.get(self.column), "advice", "")
        if isinstance(own, By):
            own = own.function(*(self.keys.get(name, "") for name in own.reads))
        if own and self.reason == "undefined":
            return str(own)
        if self.reason != "missing":
            said = {
                "no-source": _(
                    "%(column)s is linked, but %(names)s has nothing for this row. "
                    "Enter the data there, or a number here."
                ),
                "several": _(
                    "%(column)s matches several rows of %(names)s. "
                    "Give this row the keys of one of them, or enter a number."
                ),
                "overdrawn": _(
                    "Several rows link %(column)s to the same figure of %(names)s, and together take more "
                    "than all of it. Give them shares that add up to 1."
                ),
                "not-whole": _(
                    "%(column)s is a mean over the manure systems in %(names)s, whose shares for these "
                    "animals do not add up to 1. Add the missing systems there, or correct the shares."
                ),
                "exceeded": _(
                    "%(column)s is the total of this row's territories or groups, and they add up to more. "
                    "Correct the total, or their figures or shares."
                ),
                "upstream": _("%(column)s comes from %(names)s, which is incomplete. Complete it there."),
                "undefined": _(
                    "%(column)s cannot be calculated: its formula divides by zero or has no real result. "
                    "Check its inputs."
                ),
            }[self.reason]
        elif own:
            return str(own)
        elif self.names:
            said = _(
                "%(column)s is empty and no default applies. "
                "Choose %(names)s for this row or in the settings, or enter a value or NE."
            )
        else:
            said = _("%(column)s is empty and no default applies. Enter a value, or NE if not estimated.")
        names = map(self._named, self.names) if self.reason == "missing" else self.names
        return said % {"column": self._named(self.column), "names": ", ".join(names)}

    def _named(self, key: str) -> str:
        """A column by its label on the page and its key in a file."""
        column = WORKSHEETS[self.worksheet].fields.get(key)
        return _("“%(label)s” (%(key)s)") % {"label": column.label, "key": key} if column else key

    @property
    def message(self) -> str:
        """The row, the years and the advice."""
        years = year_ranges(self.years)
        place = f"{self.row_label}, {years}" if self.row >= 0 or any(self.keys.values()) else years
        return f"{place}: {self.advice}"


def merged(gaps: Iterable[Gap]) -> list[Gap]:
    """Each cell's gap once, however many results wait for it."""
    found: dict[tuple[object, ...], Gap] = {}
    for gap in gaps:
        case = (gap.worksheet, tuple(gap.keys.items()), gap.column, gap.reason, gap.names)
        known = found.setdefault(case, gap)
        if known.years != gap.years:
            found[case] = replace(known, years=tuple(sorted({*known.years, *gap.years})))
    return list(found.values())
