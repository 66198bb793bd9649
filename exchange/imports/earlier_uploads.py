"""Warns where a template is uploaded again with a value changed back to the one that it was downloaded with.

That cannot be told from a copy of the template in which nobody touched the value, so it is not imported.
"""

from collections.abc import Iterator
from typing import Final

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from exchange.imports.downloads import origin_of
from exchange.imports.parts import Part, cell_at, same
from exchange.imports.plan import Plan
from exchange.imports.source_notes import first_few
from inventory.differences import changed_cells, described_cell
from inventory.models import AnyUser, Change, RowChange, Submission
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Dataset
from worksheets.faults import Fault
from worksheets.files.template_memory import Memory
from worksheets.marks import PREFIX

_NOT_COMPARED: Final = ("years", "name", "direct_gwp")


def changed_back_warnings(
    plan: Plan, incoming: Dataset, submission: Submission, user: AnyUser
) -> list[Fault]:
    if not (plan.returned and plan.changes_only):
        return []

    def imports_since(memory: Memory) -> QuerySet[Change]:
        own = memory.origin.submission == origin_of(submission).submission
        return submission.changes.filter(
            user=user.pk, route=Change.Route.IMPORT, version__gt=memory.origin.version if own else 0
        )

    names: list[str] = []
    if memory := plan.returned.settings_memory:
        names += _settings(plan, incoming, memory, imports_since(memory))
    for part in plan.parts:
        if part.untouched:
            names += _cells(part, imports_since(plan.returned.sheets[part.worksheet].memory))
    message = _(
        "You have imported other values since this template was downloaded, and they stay: %(names)s. "
        "If you changed these back in the template, enter them online or in a new template."
    )
    return [Fault(message % {"names": first_few(names)})] if names else []


def _settings(plan: Plan, incoming: Dataset, memory: Memory, imports: QuerySet[Change]) -> Iterator[str]:
    held, given, kept = (each.as_dict() for each in (memory.settings, incoming.settings, plan.settings))
    imported = {key: new for change in imports.reverse() for key, (_old, new) in change.settings.items()}
    for key, value in imported.items():
        untouched = key not in _NOT_COMPARED and same(held.get(key), given.get(key))
        if untouched and value == kept.get(key) and not same(value, given.get(key)):
            yield _named(key, value, given.get(key))


def _cells(part: Part, imports: QuerySet[Change]) -> Iterator[str]:
    logged = RowChange.objects.filter(change__in=imports, worksheet=part.worksheet).order_by("pk")
    imported = {
        (row.uid, column, slot): new for row in logged for column, slot, _old, new in changed_cells(row)
    }
    for held, stored, (column, slot) in part.untouched:
        place, value = (stored.uid, column, slot), cell_at(stored, column, slot)
        if place in imported and same(imported[place], value) and not column.startswith(PREFIX):
            label = WORKSHEETS[part.worksheet].row_label(stored.keys)
            yield _named(f"{column} ({label}, {slot})", value, cell_at(held, column, slot))


def _named(name: str, stays: object, in_template: object) -> str:
    values = {"stays": described_cell(stays), "in_template": described_cell(in_template)}
    return _("%(name)s is %(stays)s, and the template has %(in_template)s") % {"name": name, **values}
