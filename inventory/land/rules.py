"""Saves the settings that the land pages offer, by the rule for cells: a colleague's newer choice stays."""

from typing import Final

from django.utils.translation import gettext as _

from inventory.editing import Edit, changed_settings
from inventory.grid.operations import Batch, unreadable
from inventory.grid.receipts import versions_made_by
from inventory.grid.verdicts import Json, conflict_message
from inventory.models import AnyUser, Change, Submission
from inventory.pages.forms import SettingsForm
from inventory.writing import writing
from worksheets.catalogue import submission_selectors
from worksheets.faults import InputError, quoted
from worksheets.settings import Settings
from worksheets.values import plain_text

RULES: Final = ("matrix_gaps", "land_history", "reconversion")
SETTINGS: Final = (*RULES, "national_area")


def save_rules(user: AnyUser, submission: Submission, batch: Batch) -> Json:
    """The answer that static/js/grid/saving.js expects. An operation's `column` is a setting or selector."""
    known = {*SETTINGS, *submission_selectors()}
    if any(operation.op != "set" or operation.column not in known for operation in batch.operations):
        raise unreadable()
    saved, refused = [], []
    with writing(user, submission, Change.Route.PAGE) as edit:
        own_versions = versions_made_by(user, submission, batch.follows)
        for operation in batch.operations:
            key = operation.column
            changes = _as_change(edit.settings, key, operation.text)
            try:
                yours = _text_of(changed_settings(edit.settings, changes), key)
            except InputError as error:
                refused.append(operation.address | {"message": error.faults[0].message})
                continue
            theirs, last = _text_of(edit.settings, key), _last_change(edit, key)
            if theirs in (yours, operation.was) or (last and last.version in own_versions):
                edit.change_settings(changes)
                saved.append(operation.address | {"text": yours})
            else:
                author = last.user.username if last else _("Someone")
                message = conflict_message(author, _in_words(key, theirs), _in_words(key, yours))
                refused.append(operation.address | {"text": yours, "theirs": theirs, "message": message})
    return {"version": submission.version, "saved": saved, "refused": refused}


def _as_change(settings: Settings, key: str, text: str) -> dict[str, object]:
    if key in SETTINGS:
        return {key: text or None}
    return {"selectors": {name: one for name, one in {**settings.selectors, key: text}.items() if one}}


def _text_of(settings: Settings, key: str) -> str:
    return plain_text(getattr(settings, key)) if key in SETTINGS else settings.selectors.get(key, "")


def _in_words(key: str, text: str) -> str | None:
    """A choice as the settings page calls it."""
    labels = dict(getattr(SettingsForm.base_fields.get(key), "choices", ()))
    return quoted(str(labels[text])) if text and text in labels else text or None


def _last_change(edit: Edit, key: str) -> Change | None:
    changes = edit.submission.changes.select_related("user")
    if key in SETTINGS:
        return changes.filter(settings__has_key=key).first()
    for change in changes.filter(settings__has_key="selectors"):
        before, after = (selectors or {} for selectors in change.settings["selectors"])
        if before.get(key) != after.get(key):
            return change
    return None
