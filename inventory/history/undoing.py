"""Undo and redo: which of a user's changes to a submission is next, whatever made it, and taking it back."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from inventory.history.log import get_change
from inventory.history.reverting import revert_remaining
from inventory.models import AnyUser, Change, Submission, Undo
from inventory.refusals import Conflict, Frozen
from inventory.writing import locked


@dataclass(frozen=True)
class Undone:
    #: The change that took it back; None if nothing could be, or needed to be.
    result: Change | None
    #: What was left as it is, and why.
    left: list[str]


def next_change(user: AnyUser, submission: Submission, *, redo: bool) -> Change | None:
    """The change that undo would take back; for redo, the undo that it would."""
    own = submission.changes.filter(user=user.pk).exclude(Q(counts={}) & Q(settings={}))
    standing = own.filter(undone=None)
    if not redo:
        return standing.exclude(made_by_undo__redo=False).first()
    last_edit = own.filter(made_by_undo=None).values_list("version", flat=True).first()
    return standing.filter(made_by_undo__redo=False, version__gt=last_edit or 0).first()


def undo(user: AnyUser, submission: Submission, version: int, *, redo: bool) -> Undone:
    """Even where nothing can be taken back, the next undo goes on to the change before.

    Raises as `writing` does.
    """
    with transaction.atomic():
        locked(submission.pk)
        change = get_change(submission, version)
        if change.user_id != user.pk:
            raise Conflict(_("That change is a colleague's. Revert it in the history."))
        if Undo.objects.filter(change=change).exists():
            raise Conflict(_("That change has been taken back already."))
        reason = _("Redo.") if redo else _("Undo.")
        try:
            result, clashes = revert_remaining(user, submission, change, reason)
            left = [clash.message for clash in clashes]
        except Frozen:
            raise
        except Conflict as error:
            result, left = None, [str(error)]
        Undo.objects.create(change=change, redo=redo, result=result)
    return Undone(result, left)
