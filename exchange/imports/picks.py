"""Reads the preview's boxes for cells to leave out, and its buttons for conflicts, as the API's fields."""

from django.http import QueryDict

from exchange.imports.choices import Choices
from exchange.imports.conflicts import FILE, SUBMISSION

_CONFLICT = "conflict-"


def picked(form: QueryDict, earlier: Choices) -> dict[str, str]:
    """What the page did not list stays as it was chosen before."""
    listed = set(" ".join(form.getlist("listed_cells")).split())
    left_out = [cell for cell in earlier.leave_out if cell not in listed] + form.getlist("leave_out")
    sides = dict.fromkeys(earlier.take_file, FILE) | dict.fromkeys(earlier.keep_submission, SUBMISSION)
    sides |= {name.removeprefix(_CONFLICT): str(form[name]) for name in form if name.startswith(_CONFLICT)}
    if form.get("conflicts", earlier.conflicts) != earlier.conflicts:
        sides = {}  # a choice for all replaces the single ones
    return {
        "leave_out": ",".join(dict.fromkeys(left_out)),
        "take_file": ",".join(conflict for conflict, side in sides.items() if side == FILE),
        "keep_submission": ",".join(conflict for conflict, side in sides.items() if side == SUBMISSION),
    }
