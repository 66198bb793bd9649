"""The `year` of a line, which we call its slot: `all`, one year, or a period."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Final

from worksheets.faults import CellError, quoted
from worksheets.i18n import gettext as _

if TYPE_CHECKING:
    from worksheets.worksheet import Worksheet

ALL: Final = "all"
EARLIEST: Final = 1900
LATEST: Final = 2100


def parse_slot(raw: object, worksheet: "Worksheet") -> str:
    """`all`, `2020` or, where the worksheet takes periods, `2001-2010`. Raises CellError."""
    text = "" if raw is None else str(raw).strip().casefold()
    if text == ALL or (raw is None and worksheet.year_optional):
        return ALL
    match = re.fullmatch(r"(\d{4})(?:[.,]0+)?(?:\s*[-–]\s*(\d{4}))?", text)
    if match and (worksheet.periods or not match[2]):
        first, last = int(match[1]), int(match[2] or match[1])
        if EARLIEST <= first <= last <= LATEST:
            return str(first) if first == last else f"{first}-{last}"
    said = _("%(value)s is not a year.") % {"value": quoted(raw)} if text else _("The year is empty.")
    if worksheet.periods:
        fix = _('Enter a year from %(first)d to %(last)d, a period such as 2001-2010, or "all".')
    else:
        fix = _('Enter a year from %(first)d to %(last)d, or "all".')
    raise CellError(f"{said} {fix % {'first': EARLIEST, 'last': LATEST}}")


def slot_years(slot: str) -> range:
    """The years that a dated slot covers."""
    first, _dash, last = slot.partition("-")
    return range(int(first), int(last or first) + 1)


def sorted_slots(slots: Iterable[str]) -> list[str]:
    """`all` first, then by date."""
    return sorted(set(slots), key=lambda slot: (slot != ALL, slot))


def check_slot(slot: str, worksheet: "Worksheet", years: tuple[int, ...]) -> None:
    """Refuse a line for a year that the inventory does not have, unless it is history. Raises CellError."""
    if slot == ALL or not years:
        return
    start = slot_years(slot)[0]
    if start in years or (worksheet.history and start < years[-1]):
        return
    raise CellError(
        _("%(year)s is not among the inventory's years (%(years)s). Correct it, or add the year.")
        % {"year": slot, "years": year_ranges(years)}
    )


def year_ranges(years: Iterable[int]) -> str:
    """Years in few words: `1990-1994, 2000`."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
