"""What the history, the comments and the comparison share in templates, and their links on other pages."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse

from inventory.access import has_role
from inventory.comments.marks import Commented, open_threads
from inventory.grid.register import REGISTER
from inventory.grid.rows import in_grid
from inventory.grid.table import slot_name
from inventory.history.log import Filter, last_change
from inventory.models import Change, Role, Submission
from inventory.templatetags.figures import number_text
from worksheets.catalogue import WORKSHEETS
from worksheets.values import plain_text
from worksheets.years import ALL, year_ranges

register = template.Library()


@register.filter
def exact(value: object) -> str:
    """A cell or a setting with every digit, since a change may lie in the last."""
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {each}" for name, each in value.items())
    if isinstance(value, list):
        return year_ranges(value)
    return plain_text(value) if value is None or isinstance(value, float) else str(value)


@register.filter
def readable(value: object, beside: object) -> str:
    """A cell with seven significant digits, or with all where they would hide how it differs from another."""
    if not isinstance(value, float) or (isinstance(beside, float) and f"{value:.7g}" == f"{beside:.7g}"):
        return exact(value)
    short = format(Decimal(f"{value:.7g}") if abs(value) < 1e6 else round(Decimal(value)), ",")
    return number_text(value, len(short.partition(".")[2])) if "E" not in short else exact(value)


@register.filter
def slot_label(slot: str) -> str:
    return slot_name(slot)


@register.filter
def counted(change: Change, what: str) -> int:
    """Its number of `rows` or `cells`."""
    return sum(count[what] for count in change.counts.values())


@register.simple_tag
def cell_url(submission: Submission, worksheet: str, uid: str, column: str = "", slot: object = "") -> str:
    """Where a row or cell is entered. Empty for texts that are edited on the tables."""
    declared = WORKSHEETS[worksheet]
    if not (in_grid(declared) or declared.calculator):
        return ""
    year = str(slot)[-4:] if slot != ALL else ""
    in_series = slot == ALL and worksheet not in REGISTER
    query = {"row": uid, "column": column, "year": year, "view": "series" * in_series}
    query = {name: value for name, value in query.items() if value}
    return f"{reverse('worksheet', args=[submission.pk, worksheet])}?{urlencode(query)}"


@register.inclusion_tag("history/cell_links.html", takes_context=True)
def cell_review(
    context: Mapping[str, Any], submission: Submission, worksheet: str, uid: str, column: str, slot: str
) -> dict[str, Any]:
    """For the grid's detail line: the cell's last change, and the ways to its history and comments."""
    commented = Commented(submission, worksheet)
    return {
        "submission": submission,
        "query": urlencode({"worksheet": worksheet, "row": uid, "column": column, "year": slot}),
        "stored": bool(uid),
        "last": last_change(submission, Filter(worksheet, uid, column, slot)) if uid else None,
        "threads": commented.on_cell(uid, column, slot) + commented.on_row(uid),
        "may_comment": has_role(context["request"].user, submission.country_id, Role.REVIEWER),
    }


@register.inclusion_tag("comments/on_table.html")
def table_comments(submission: Submission, table: str, year: int | None) -> dict[str, Any]:
    query = urlencode({"table": table} | ({"year": year} if year else {}))
    count = open_threads(submission).filter(table=table).count()
    return {"submission": submission, "query": query, "count": count}
