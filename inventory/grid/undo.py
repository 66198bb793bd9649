"""The Undo and Redo of every entry page: what is next, and what taking it back did."""

from datetime import timedelta
from itertools import islice
from typing import Final

from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import get_submission
from inventory.differences import changed_cells, described_cell
from inventory.grid.changes import cell_label
from inventory.grid.operations import Batch, unreadable
from inventory.grid.register import REGISTER
from inventory.grid.rows import in_grid
from inventory.grid.verdicts import Json
from inventory.grid.views import answer_batch
from inventory.history.undoing import next_change, undo
from inventory.land.choice import matrix_address
from inventory.land.table import cell_address
from inventory.models import LAND_MATRIX, AnyUser, Change, Role, RowChange, Submission
from worksheets.catalogue import WORKSHEETS
from worksheets.marks import PREFIX
from worksheets.years import ALL

#: An older change is taken back only after a question, since its author may not think of it.
_RECENT: Final = timedelta(hours=12)
_MOST_NAMED: Final = 6
_MOST_MARKED: Final = 3000


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def undo_view(request: HttpRequest, pk: int) -> JsonResponse:
    """The page first asks which change is next, and then names it. So an undo that waits takes no other."""
    if request.method == "POST":
        return answer_batch(request, pk, _apply)
    submission = get_submission(request.user, pk, Role.COMPILER)
    change = next_change(request.user, submission, redo="redo" in request.GET)
    if change is None:
        return JsonResponse({"version": None})
    here = set(change.counts) == {request.GET.get("worksheet")} and not change.settings
    evident = here and change.at > timezone.now() - _RECENT
    return JsonResponse({"version": change.version, "summary": _summary(change), "evident": evident})


def _summary(change: Change) -> str:
    cells = sum(count["cells"] for count in change.counts.values())
    titles = [str(WORKSHEETS[name].title) for name in change.counts]
    parts = [_("the settings")] if change.settings else []
    if titles:
        listed = "; ".join(titles[:3]) + ("; …" if titles[3:] else "")
        text = ngettext("%(count)d cell in %(worksheets)s", "%(count)d cells in %(worksheets)s", cells)
        parts.append(text % {"count": cells, "worksheets": listed})
    when = f"{timezone.localtime(change.at):%Y-%m-%d %H:%M %Z}"
    return f"{', '.join(parts)} ({change.get_route_display()}, {when})"


def _apply(user: AnyUser, submission: Submission, batch: Batch) -> Json:
    if [operation.op for operation in batch.operations] not in (["undo"], ["redo"]):
        raise unreadable()
    (operation,) = batch.operations
    undone = undo(user, submission, operation.version, redo=operation.op == "redo")
    answer: Json = {"version": submission.version, "saved": [], "refused": [], "left": undone.left}
    if undone.result is None:
        return answer
    named = [
        {"text": f"{key}: {described_cell(old)} → {described_cell(new)}"}
        for key, (old, new) in undone.result.settings.items()
    ]
    marked: list[Json] = []
    for logged in undone.result.rows.order_by("pk")[:_MOST_MARKED]:
        if len(named) <= _MOST_NAMED:
            named += _named(submission, logged)
        marked += islice(_addresses(logged), _MOST_MARKED - len(marked))
    history = reverse("history-change", args=[submission.pk, undone.result.version])
    more = len(named) > _MOST_NAMED
    return answer | {"named": named[:_MOST_NAMED], "more": more, "history": history, "marked": marked}


def _addresses(logged: RowChange) -> list[Json]:
    if logged.worksheet == LAND_MATRIX:
        return [cell_address(logged.keys, slot) for _column, slot, _old, _new in changed_cells(logged)]
    return [{"row": logged.uid, "column": cell[0], "slot": cell[1]} for cell in changed_cells(logged)]


def _named(submission: Submission, logged: RowChange) -> list[Json]:
    """What happened to a row, each part with the address of the page that shows it."""
    worksheet, label = WORKSHEETS[logged.worksheet], WORKSHEETS[logged.worksheet].row_label(logged.keys)
    named: list[Json] = []
    cells = [cell for cell in changed_cells(logged) if not cell[0].startswith(PREFIX)]
    if logged.action != RowChange.Action.CHANGED and logged.worksheet != LAND_MATRIX:
        gone = logged.action == RowChange.Action.DELETED
        text = _("the row %(row)s is removed") if gone else _("the row %(row)s is back")
        named.append({"text": text % {"row": label}, "url": "" if gone else _url(submission, logged)})
        cells = cells if len(cells) == 1 else []
    elif "keys" in logged.before and "keys" in logged.after:
        text = f"{worksheet.row_label(logged.before['keys'])} → {label}"
        named.append({"text": text, "url": _url(submission, logged)})
    for column, slot, old, new in cells[: _MOST_NAMED + 1]:
        in_matrix = logged.worksheet == LAND_MATRIX and column == "area"
        name = cell_address(logged.keys, slot)["label"] if in_matrix else cell_label(column, label, slot)
        text = f"{name}: {described_cell(old)[:60]} → {described_cell(new)[:60]}"
        named.append({"text": text, "url": _url(submission, logged, column, slot)})
    return named


def _url(submission: Submission, logged: RowChange, column: str = "", slot: str = "") -> str:
    if logged.worksheet == LAND_MATRIX:
        return matrix_address(submission.pk, slot, logged.keys.get("stratum", ""))
    if not in_grid(WORKSHEETS[logged.worksheet]):
        return ""
    in_series = slot == ALL and logged.worksheet not in REGISTER
    query = {"row": logged.uid, "column": column} | ({"view": "series"} if in_series else {"year": slot})
    filled = {name: value for name, value in query.items() if value}
    return reverse("worksheet", args=[submission.pk, logged.worksheet], query=filled)
