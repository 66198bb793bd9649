"""Totals and inputs in words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, Final

from reporting.uncertainty.inputs import Input
from reporting.uncertainty.model import WITH_LULUCF, WITHOUT_LULUCF
from reporting.uncertainty.propagation import Weighed
from worksheets.categories import CATEGORIES
from worksheets.faults import Fault
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy

NATIONAL_TOTALS: Final = {
    WITH_LULUCF: gettext_lazy("National total with LULUCF"),
    WITHOUT_LULUCF: gettext_lazy("National total without LULUCF"),
}
_NAMED_ROWS: Final = 5


def total_name(code: str) -> str:
    return str(NATIONAL_TOTALS[code]) if code in NATIONAL_TOTALS else f"{code} {CATEGORIES[code]}"


def row_name(given: Input) -> str:
    """For a default that rows share: how many they are, and the largest."""
    if given.rows == 1:
        return _row_label(given)
    return _("%(count)d rows, above all %(row)s") % {"row": _row_label(given), "count": given.rows}


def _row_label(given: Input) -> str:
    return given.result.worksheet.row_label(given.result.keys_of(given.row))


def source_name(given: Input) -> str:
    """The table of a default; empty for any other input."""
    return (given.default.citation or _("the worksheet's own")) if given.default else ""


def as_json(weighed: Weighed, weight: str) -> dict[str, Any]:
    given = weighed.input
    return {
        "worksheet": given.result.worksheet.id,
        "uid": given.result.uids[given.row],
        "row": _row_label(given),
        "rows": given.rows,
        "column": given.column.key,
        "default": source_name(given) or None,
        "uncertainty": given.percent,
        weight: weighed.weight,
    }


def lacking_warnings(lacking: Sequence[Weighed]) -> Iterator[Fault]:
    """One for each column."""
    rows: dict[tuple[str, str], list[str]] = defaultdict(list)
    for given in (weighed.input for weighed in lacking):
        rows[given.result.worksheet.id, given.column.key].append(row_name(given))
    said = _("%(column)s has no uncertainty, so its error is left out. Enter u_%(column)s for: %(rows)s.")
    for (worksheet, column), names in rows.items():
        listed = "; ".join(names[:_NAMED_ROWS])
        if len(names) > _NAMED_ROWS:
            listed = _("%(rows)s and %(count)d more") % {"rows": listed, "count": len(names) - _NAMED_ROWS}
        yield Fault(said % {"column": column, "rows": listed}, worksheet)
