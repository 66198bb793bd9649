"""A template's share in a plan: whether its memory applies, its settings, and what the user should know."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from exchange.imports.choices import Choices
from exchange.imports.conflicts import Conflicts, TemplateConflict
from exchange.imports.parts import Part, keys_of, same
from exchange.imports.returned import Returned
from exchange.imports.template_edits import twins_among
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Dataset, Row
from worksheets.faults import Fault, quoted
from worksheets.files.template_memory import Memory, Origin
from worksheets.settings import Settings
from worksheets.years import year_ranges


def applicable(
    returned: Returned, current: Dataset, target: Origin | None, choices: Choices
) -> tuple[Returned, list[Fault]]:
    """Without the memories that do not hold for this submission, and the warnings about that."""
    messages, used = [], []
    if returned.without_memory:
        messages.append(
            _(
                "This template cannot tell what was changed in it: it comes from an earlier Landledger, or "
                "has lost its hidden sheet. Every cell and setting that differs is imported, which undoes "
                "what colleagues have changed since. Check the cells, and leave out those that are not yours."
            )
        )
    for memory in returned.memories:
        origin = memory.origin
        own = target is not None and replace(origin, version=target.version) == target
        names = {"name": quoted(memory.settings.name), "version": origin.version}
        if choices.template == "everything":
            messages.append(_("Every cell that differs is imported, also over what colleagues have changed."))
        elif own or choices.template == "changes" or _shares_rows(memory, returned, current):
            used.append(memory)
            message = _(
                "The template is of another submission: %(name)s, version %(version)d. "
                "Only what was changed in it is imported."
            )
            messages += [] if own else [message % names]
        else:
            message = _(
                "The template is of %(name)s, of which this submission is no copy. "
                "Every cell that differs is imported."
            )
            messages.append(message % names)
    sheets = {name: sheet for name, sheet in returned.sheets.items() if sheet.memory in used}
    settings_memory = returned.settings_memory if returned.settings_memory in used else None
    warnings = [Fault(message) for message in dict.fromkeys(messages)]
    return replace(returned, memories=used, sheets=sheets, settings_memory=settings_memory), warnings


def _shares_rows(memory: Memory, returned: Returned, current: Dataset) -> bool:
    """A submission's copy has its uids."""
    return any(
        not {row.uid for row in sheet.rows}.isdisjoint(current.blocks[name].uids)
        for name, sheet in returned.sheets.items()
        if sheet.memory is memory and name in current.blocks
    )


def changed_in_template(
    held: Settings, given: dict[str, Any], ours: Settings, conflicts: Conflicts | None
) -> dict[str, Any]:
    """Those of the `given` settings that the template changes. Without `conflicts`, none is asked about."""
    was, now = _flat(held.as_dict()), _flat(ours.as_dict())
    changes = {}
    for key, value in _flat(given).items():
        if same(value, was.get(key)) or same(value, now.get(key)):
            continue
        conflict = TemplateConflict("setting", was.get(key), now.get(key), value, column=key)
        if same(was.get(key), now.get(key)) or conflicts is None or conflicts.file_wins(conflict):
            changes[key] = value
    selectors = {key: changes.pop(key) for key in given.get("selectors", {}) if key in changes}
    return changes | ({"selectors": {**ours.selectors, **selectors}} if selectors else {})


def _flat(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key != "selectors"} | dict(
        settings.get("selectors", {})
    )


def removed_settings(held: Settings, given: Settings, stated: dict[str, Any]) -> list[Fault]:
    """A warning of what was taken out of the settings' sheet, since an import removes none."""
    present = _flat(given.as_dict()).keys() & _flat(stated).keys() | {"first_year", "last_year", "years"}
    removed = [key for key in _flat(held.as_dict()) if key not in {*present, "format", "country", "name"}]
    if stated.keys() & {"first_year", "years"} and (years := set(held.years) - set(given.years)):
        removed.append(year_ranges(years))
    message = _("An import removes no setting and no year, so these stay: %(names)s. See Settings.")
    return [Fault(message % {"names": ", ".join(removed)})] if removed else []


def note_missing_lines(part: Part, given: list[Row]) -> None:
    """A template had all of its worksheet's lines, so one that it lacks may have been deleted in it."""
    slots = {keys_of(row): row.slots for row in given}
    for row in part.after:
        if row.uid and (missing := [slot for slot in row.slots if slot not in slots.get(keys_of(row), ())]):
            part.lines_kept.append((row, missing))


def twin_warnings(part: Part) -> list[Fault]:
    message = _(
        "The new row %(new)s has the same figures as %(old)s, which the template lacks. If it is that row "
        "renamed, it would count twice: rename the row online first, and upload the template again."
    )
    label = WORKSHEETS[part.worksheet].row_label
    return [
        Fault(message % {"new": quoted(label(new.keys)), "old": quoted(label(old.keys))}, part.file)
        for old, new in twins_among(part.staying, part.added)
    ]
