"""The size of one worksheet that a calculation takes on. `worksheets.files.limits` has the other limits."""

import os
from typing import Final

from worksheets.faults import Fault, InputError
from worksheets.i18n import gettext as _

SCALE_VARIABLE: Final = "LANDLEDGER_LIMIT_SCALE"


def _scale() -> int:
    text = os.environ.get(SCALE_VARIABLE) or "1"
    if not (text.isdecimal() and 1 <= int(text) <= 100):
        raise SystemExit(f"{SCALE_VARIABLE} must be a whole number from 1 to 100.")
    return int(text)


#: Multiplies the limits on size, for a machine that has the memory.
SCALE: Final = _scale()
WORKSHEET_ROWS: Final = 50_000 * SCALE
ROW_YEARS: Final = 5_000_000 * SCALE


def most_implied_rows(years: int) -> int:
    """They can grow as a product of what is entered, such as groups x territories."""
    return min(WORKSHEET_ROWS, ROW_YEARS // years)


def too_many_implied(worksheet: str, limit: int) -> InputError:
    message = _(
        "The data imply more than the limit of %(limit)s rows in this worksheet. Merge strata, land types, "
        "groups or territories. Given more memory, %(name)s raises the limits."
    )
    return InputError(Fault(message % {"limit": f"{limit:,}", "name": SCALE_VARIABLE}, worksheet))
