"""What stands beside a download in which confidential figures are not hidden."""

from typing import Any

from django import template

from inventory.models import Submission
from reporting.stored.publication import marked_rows

register = template.Library()
_MOST_NAMED = 3


@register.inclusion_tag("partials/confidential.html")
def confidential_downloads(*submissions: Submission | list[Submission]) -> dict[str, Any]:
    """A warning that names the rows, if one of them has any that are marked."""
    rows = marked_rows([one for each in submissions for one in (each if isinstance(each, list) else [each])])
    return {"rows": rows[:_MOST_NAMED], "count": len(rows)}
