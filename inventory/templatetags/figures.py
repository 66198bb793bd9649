"""Figures as pages show them: grouped digits, notation keys, and a mark on what is incomplete."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from django import template
from django.utils.formats import number_format
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from worksheets.values import Value
from worksheets.years import year_ranges

register = template.Library()

_SIGNIFICANT = 3
_SMALLEST = 1e-6


def number_text(number: float, decimals: int | None = None) -> str:
    """With `decimals` places; by default 2, or as many as three significant digits need."""
    if decimals is None:
        if number == 0:
            return "0"
        if abs(number) < _SMALLEST:
            return f"{number:.2e}".replace("-", "\u2212")
        decimals = max(2, _SIGNIFICANT - 1 - math.floor(math.log10(abs(number))))
    digits = number_format(f"{abs(number):.{decimals}f}", use_l10n=True, force_grouping=True)
    return f"\u2212{digits}" if number < 0 else digits


@register.filter
def star_reason(value: Value) -> str:
    if value.incomplete:
        return _("incomplete: only the part that is known")
    return _("not the whole: the ledger has an open line")


@register.filter
def figure(value: Value | float | str | None, decimals: int | None = None) -> SafeString | str:
    """A Value, a number or notation keys. An empty cell stays empty, and a partial sum is starred."""
    if value is None or isinstance(value, str):
        return value or ""
    if not isinstance(value, Value):
        return number_text(value, decimals)
    if value.number is not None:
        text = number_text(value.number, decimals)
        if not value.starred:
            return text
        return format_html(
            '<span class="incomplete" title="{0}">{1}<span aria-hidden="true">*</span>'
            '<span class="visually-hidden"> ({0})</span></span>',
            star_reason(value),
            text,
        )
    if value.incomplete:
        return format_html('<span class="incomplete">{}</span>', _("incomplete"))
    return value.keys


@register.filter
def entry(cell: float | str | None) -> str:
    """An entered cell with up to ten significant digits, and no zeros that were not typed."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    return number_text(cell, max(0, -int(Decimal(f"{cell:.10g}").as_tuple().exponent)))


@register.filter
def traced(value: Value) -> SafeString | str:
    """To 10 digits, as a trace fills it into a formula."""
    number = value.number
    if not number or abs(number) < _SMALLEST:
        return figure(value)
    return figure(value, len(f"{Decimal(f'{number:.10g}'):f}".partition(".")[2]))


@register.filter
def ranges(years: Iterable[int]) -> str:
    """Years in few words."""
    return year_ranges(years).replace("-", "\u2013")


@register.filter
def gas(name: str) -> SafeString:
    """A gas's formula with its digits lowered."""
    return mark_safe(re.sub(r"(?<=[A-Z])(\d+)", r"<sub>\1</sub>", escape(str(name))))
