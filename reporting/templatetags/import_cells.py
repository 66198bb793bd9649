"""Cells and conflicts as an import's preview shows them."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django import template
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from inventory.templatetags.figures import entry, number_text

register = template.Library()


@register.filter
def entry_beside(cell: float | str | None, other: float | str | None) -> str:
    """Like `entry`, but with all its digits if it would otherwise look the same as the other."""
    if isinstance(cell, float) and isinstance(other, float) and entry(cell) == entry(other):
        return number_text(cell, max(0, -int(Decimal(f"{cell:.15g}").as_tuple().exponent)))
    return entry(cell)


@register.filter
def side(conflict: dict[str, Any], name: str) -> str:
    """A conflict's state when `downloaded`, in the `submission` or in the `file`."""
    value = conflict[name]
    if conflict["kind"] == "row":
        return (
            ""
            if name == "downloaded"
            else _("The row is deleted")
            if value is None
            else _("The row, changed")
        )
    if value is None:
        return _("empty")
    if isinstance(value, int) and conflict["kind"] == "setting":
        return str(value)
    return entry_beside(value, conflict["submission" if name == "file" else "file"])


@register.filter
def moment(text: str) -> str:
    """From ISO 8601."""
    return formats.date_format(timezone.localtime(datetime.fromisoformat(text)), "DATETIME_FORMAT")
