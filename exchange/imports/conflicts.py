"""What was changed both in a template and in the submission, and which side the user chose."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Final

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exchange.imports.choices import Choices
from exchange.imports.parts import digest
from inventory.differences import described_cell
from inventory.history.log import Filter, last_change, rows_of
from inventory.models import Change, Submission
from inventory.refusals import Clash, Conflict
from worksheets.catalogue import WORKSHEETS

FILE: Final = "file"
SUBMISSION: Final = "submission"
MOST_CONFLICTS: Final = 200


@dataclass
class TemplateConflict:
    #: `cell`, `name` of a row, `row` that one side deleted, or `setting`.
    kind: str
    #: The three states. For a row they are its keys, and None stands for an empty cell or a deleted row.
    downloaded: Any
    submission: Any
    file: Any
    worksheet: str = ""
    uid: str = ""
    keys: dict[str, str] = field(default_factory=dict)
    #: A cell's column, or the setting.
    column: str = ""
    slot: str = ""
    #: FILE, SUBMISSION, or empty until the user has chosen.
    choice: str = ""
    #: The cells of a row that the file would delete.
    at_stake: object = None

    @cached_property
    def id(self) -> str:
        """It changes with the submission's side, so a choice holds only for what the user saw."""
        place = (self.kind, self.worksheet, self.uid, self.column, self.slot)
        return digest(place, self.submission, self.at_stake)[:16]

    @property
    def row(self) -> str:
        return WORKSHEETS[self.worksheet].row_label(self.keys) if self.worksheet else ""

    def shown(self, state: Any) -> Any:
        """One of its three states, with a row as its name."""
        return WORKSHEETS[self.worksheet].row_label(state) if isinstance(state, dict) else state

    def last_change(self, submission: Submission) -> Change | None:
        """The one that made the submission's side."""
        if self.kind == "setting":
            name = self.column if self.column in vars(submission.settings) else "selectors"
            return submission.changes.filter(settings__has_key=name).select_related("user").first()
        if self.kind == "cell" and (
            found := last_change(submission, Filter(self.worksheet, self.uid, self.column, self.slot))
        ):
            return found[0]
        logged = rows_of(submission, Filter(self.worksheet, self.uid)).select_related("change__user").last()
        return logged.change if logged else None


class Conflicts:
    """Collects an import's conflicts, and answers each as the user chose."""

    def __init__(self, choices: Choices) -> None:
        self.found: list[TemplateConflict] = []
        self._chosen = dict.fromkeys(choices.take_file, FILE) | dict.fromkeys(
            choices.keep_submission, SUBMISSION
        )
        self._otherwise = choices.conflicts if choices.conflicts in (FILE, SUBMISSION) else ""

    def file_wins(self, conflict: TemplateConflict) -> bool:
        conflict.choice = self._chosen.get(conflict.id, self._otherwise)
        self.found.append(conflict)
        return conflict.choice == FILE

    @property
    def undecided(self) -> list[TemplateConflict]:
        return [conflict for conflict in self.found if not conflict.choice]

    def require_decided(self, submission: Submission) -> None:
        """Raises Conflict."""
        if not (undecided := self.undecided):
            return
        message = ngettext(
            "%(count)d entry was changed both in the template and in the submission. "
            "Preview the import, and choose which to keep.",
            "%(count)d entries were changed both in the template and in the submission. "
            "Preview the import, and choose which to keep.",
            len(undecided),
        )
        clashes = [_clash(conflict, submission) for conflict in undecided[:MOST_CONFLICTS]]
        raise Conflict(message % {"count": len(undecided)}, clashes)


def _clash(conflict: TemplateConflict, submission: Submission) -> Clash:
    what = f"{conflict.column} ({conflict.row}, {conflict.slot})" if conflict.kind == "cell" else ""
    message = _("%(what)s: the submission has %(theirs)s, and the template has %(yours)s.") % {
        "what": what or conflict.column or conflict.row,
        "theirs": described_cell(conflict.shown(conflict.submission)),
        "yours": described_cell(conflict.shown(conflict.file)),
    }
    change = conflict.last_change(submission)
    who = (change.user.username, change.at, change.version) if change else ("", submission.created_at, 0)
    user, at, version = who
    place = (conflict.worksheet, conflict.uid, conflict.keys, conflict.column, conflict.slot)
    return Clash(message, conflict.submission, conflict.file, user, at, version, *place)
