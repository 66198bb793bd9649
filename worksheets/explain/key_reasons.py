"""Why a row has an NE or IE that nobody typed on it, in words that are fit to print."""

import functools
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from worksheets.annotations import INCLUDED_IN, NOTE
from worksheets.columns import Numeric
from worksheets.defaults.land_assumptions import NOT_ESTIMATED
from worksheets.i18n import gettext as _
from worksheets.results import Origin, Result
from worksheets.values import KEY_FLAGS


class KeyReason(NamedTuple):
    explanation: str = ""
    included_in: str = ""


class KeyReasons:
    """Follows a key through the links to the cell that it comes from."""

    def __init__(self, results: Mapping[str, Result]) -> None:
        self._results = results
        self._sources = functools.cache(self._sources_of)

    def of(self, result: Result, row: int, key: str, gas: str = "") -> KeyReason:
        """For the last year in which an input has the key."""
        for column in result.worksheet.inputs:
            years = np.flatnonzero(result.values[column.key].flags[row] & KEY_FLAGS[key])
            if len(years) and (reason := self._of_cell(result, row, column, result.years[years[-1]], key)):
                return reason
        if key == "IE" and gas == "CO2" and "M_burned" in result.values:
            explanation = _("The carbon of biomass that burns is counted as a loss of carbon stock.")
            return KeyReason(explanation, _("The carbon stock changes of the same land category"))
        if key == "IE" and result.worksheet.id == "3B-stock-difference":
            explanation = _("The stock-difference method gives only the net change in biomass.")
            return KeyReason(explanation, _("The net gain or loss of the same land category"))
        return KeyReason()

    def _of_cell(self, result: Result, row: int, column: Numeric, year: int, key: str) -> KeyReason | None:
        origin, default = result.origin(column.key, row, year), result.default(column.key, row, year)
        if origin == Origin.ENTERED:
            return KeyReason(*(result.text(text.key, row, year) for text in (NOTE, INCLUDED_IN)))
        if default and default.id == NOT_ESTIMATED.id:
            explanation = _(
                "The 2006 IPCC Guidelines give no default for this land, and there is no national figure "
                "(%(factor)s)."
            )
            return KeyReason(explanation % {"factor": column.label})
        if default:
            return KeyReason(_("As in %(source)s.") % {"source": default.citation})
        if origin == Origin.LINKED:
            sources = self._sources(result, column.key).get(row, ())
            return next(filter(any, (self.of(*source, key) for source in sources)), None)
        if key == "IE" and not column.is_activity and result.text(INCLUDED_IN.key, row, year) == "direct":
            explanation = _("These emissions are part of a total that was estimated by another method.")
            return KeyReason(explanation, _("The total of the same category, or of the one above it"))
        return None

    def _sources_of(self, result: Result, key: str) -> dict[int, list[tuple[Result, int]]]:
        link = result.worksheet.numeric(key).link
        found = defaultdict(list)
        for match in link.matches(result, self._results) if link else ():
            keyed = np.asarray((match.given.flags & (KEY_FLAGS["NE"] | KEY_FLAGS["IE"])).any(1))
            for row, source_row in np.transpose(match.pairs).tolist():
                if keyed[source_row] and not match.feed.early:
                    found[row].append((match.source, source_row))
        return found
