"""Offers the listed territories in the dialog of a row."""

from inventory.entries import load_rows
from inventory.grid.row_form import RowField
from inventory.models import Submission
from worksheets.annotations import TERRITORY
from worksheets.territories import TERRITORIES


def with_territories(groups: dict[str, list[RowField]], submission: Submission) -> dict[str, list[RowField]]:
    """Where there is a list, the field is not folded away, even before any row uses it."""
    for field in (field for fields in groups.values() for field in fields if field.column is TERRITORY):
        if TERRITORIES in submission.worksheet_versions and (rows := load_rows(submission, TERRITORIES)):
            field.names, field.folded = [row.keys[TERRITORY.key] for row in rows], False
    return groups
