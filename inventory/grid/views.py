"""The worksheet page, the detail of one cell, and saving."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from inventory.access import can_edit, get_submission, require_role
from inventory.comments.marks import Commented
from inventory.editing import get_worksheet
from inventory.entries import snapshot
from inventory.grid.cells import Figures, result_text
from inventory.grid.changes import apply_batch
from inventory.grid.detail import detail_of
from inventory.grid.freshness import nothing_new, results_state, version_shown
from inventory.grid.operations import Batch, read_batch
from inventory.grid.pasting import paste_layout
from inventory.grid.receipts import answer_once
from inventory.grid.register import figures_of
from inventory.grid.row_form import row_fields
from inventory.grid.rows import automatic_row, in_grid, lists
from inventory.grid.table import Table
from inventory.grid.territory_field import with_territories
from inventory.grid.verdicts import Json
from inventory.grid.viewport import Viewport, open_viewport
from inventory.implied import shown_result
from inventory.models import AnyUser, Role, Submission
from inventory.refusals import Conflict, described
from inventory.renaming import NAMING
from inventory.results import load_marked_totals
from inventory.working_copy import is_uid
from worksheets.categories import CATEGORIES, within
from worksheets.faults import CellError, InputError
from worksheets.marks import PREFIX
from worksheets.worksheet import Worksheet
from worksheets.years import parse_slot

_MOST_CATEGORIES = 3


@require_safe
@never_cache
def worksheet_page(request: HttpRequest, pk: int, worksheet: str) -> HttpResponse:
    declared = _form_of(worksheet)
    if nothing_new(request, pk, worksheet):
        return HttpResponse(status=204)
    with snapshot():
        submission = get_submission(request.user, pk)
        figures = figures_of(declared, submission.settings, shown_result(submission, worksheet))
        viewport = open_viewport(submission, declared, request.GET, figures.result)
        emissions = _emissions(submission, figures, viewport.year)
    editable = can_edit(request.user, submission)
    context = {
        "submission": submission,
        "worksheet": declared,
        "viewport": viewport,
        "table": Table(viewport, figures, editable=editable, commented=Commented(submission, worksheet)),
        "editable": editable,
        "results": results_state(submission, worksheet),
        "emissions": emissions,
        "waits_for": _waits_for(figures),
        "follows_data": bool(declared.implies and submission.settings.automatic_rows)
        and worksheet not in NAMING,
        "conflicts": _conflicts(figures),
        "paste_layout": paste_layout(viewport),
        "names_rows": worksheet in NAMING,
        "row_fields": with_territories(row_fields(viewport, figures), submission),
        **_navigation(viewport),
    }
    return render(request, "grid/refresh.html" if version_shown(request) else "grid/worksheet.html", context)


def _form_of(name: str) -> Worksheet:
    worksheet = get_worksheet(name)
    if not in_grid(worksheet):
        raise Http404(_("%(worksheet)s is not edited as a worksheet.") % {"worksheet": name})
    return worksheet


def _waits_for(figures: Figures) -> list[Worksheet]:
    """For an automatic worksheet that has no figures yet, the worksheets that would give it some."""
    if not figures.worksheet.automatic or (figures.result and figures.result.present.any()):
        return []
    return list(filter(in_grid, map(get_worksheet, figures.worksheet.upstream)))


def _conflicts(figures: Figures) -> list[str]:
    """What keeps the worksheet as a whole out of the totals, and so has no cell to show it."""
    gaps = figures.result.gaps if figures.result else []
    return [gap.advice for gap in gaps if gap.row < 0 and gap.worksheet == figures.worksheet.id]


def _emissions(submission: Submission, figures: Figures, year: int) -> list[dict[str, Any]]:
    """The total of each category that the worksheet serves, from all worksheets."""
    (facts, marks), worksheet = load_marked_totals(submission), figures.worksheet
    if year not in facts.years:
        return []
    reported = sorted(set(figures.result.facts.dim("category"))) if figures.result else []
    served = [code for code in worksheet.categories if not reported or any(within(r, code) for r in reported)]
    sums = {code: facts.under(code).co2e(figures.settings.gwp).total() for code in served or reported}
    totals = {code: marks.on(series, code).at(facts.years.index(year)) for code, series in sums.items()}
    return [
        {"code": code, "name": CATEGORIES[code], "text": result_text(total), "value": total}
        for code, total in totals.items()
        if not total.empty
    ][:_MOST_CATEGORIES]


def _navigation(viewport: Viewport) -> dict[str, Any]:
    worksheet, page = viewport.worksheet, viewport.page
    sheets = [
        {
            "sheet": sheet,
            "address": viewport.address(sheet=number, page=None, columns=None),
            "rows": sum(lists(sheet, keys) for _uid, keys in viewport.everything) if sheet.rows else None,
        }
        for number, sheet in enumerate(worksheet.sheets, 1)
    ]
    others = [
        c
        for key, c in worksheet.fields.items()
        if key not in worksheet.key_names and not key.startswith(PREFIX)
    ]
    return {
        "sheets": sheets,
        "other_columns": [column for column in others if column not in viewport.sheet.columns],
        "addresses": {
            "here": viewport.address(),
            "year": viewport.address(view="year", page=None, columns=None),
            "series": viewport.address(view="series", page=None),
            "unfiltered": viewport.address(q=None, page=None),
            "all_types": viewport.address(type=None, page=None, q=None),
            "previous": viewport.address(page=page.number - 1) if page.has_previous() else "",
            "next": viewport.address(page=page.number + 1) if page.has_next() else "",
        },
    }


@require_safe
@never_cache
def cell_detail(request: HttpRequest, pk: int, worksheet: str) -> HttpResponse:
    """Empty for a row that is gone."""
    declared = _form_of(worksheet)
    uid = request.GET.get("row", "")
    with snapshot():
        submission = get_submission(request.user, pk)
        try:
            column = declared.find(request.GET.get("column", ""))
            slot = parse_slot(request.GET.get("slot"), declared)
        except CellError as error:
            raise Http404(str(error)) from None
        entry = submission.entries.filter(worksheet=worksheet, uid=uid).first() if is_uid(uid) else None
        figures = figures_of(declared, submission.settings, shown_result(submission, worksheet))
        row = entry.row() if entry else automatic_row() if declared.automatic else figures.implied_row(uid)
        if row is None:
            return HttpResponse()
        row = figures.as_shown(row)
        detail = detail_of(submission, figures, row, column, slot, spread="spread" in request.GET)
    place = {
        "submission": submission,
        "worksheet": worksheet,
        "uid": "" if declared.automatic and entry is None else uid,
        "slot": slot,
    }
    context = {"detail": detail, "keys": row.keys, "editable": can_edit(request.user, submission), **place}
    return render(request, "grid/detail.html", context)


@require_POST
def save(request: HttpRequest, pk: int, worksheet: str) -> JsonResponse:
    return answer_batch(
        request,
        pk,
        lambda user, submission, batch: apply_batch(user, submission, get_worksheet(worksheet), batch),
    )


def answer_batch(
    request: HttpRequest, pk: int, apply: Callable[[AnyUser, Submission, Batch], Json]
) -> JsonResponse:
    """Too low a role is JSON like any refusal: the page takes a 403 in HTML for a lost sign-in."""
    if request.headers.get("X-Edits-Of", str(request.user.pk)) != str(request.user.pk):
        # Someone else has signed in to that browser since. The edits wait for their author.
        return JsonResponse({"trouble": "signed-out"}, status=403)
    submission = get_submission(request.user, pk)

    def answer(batch: Batch) -> Json:
        try:
            return apply(request.user, submission, batch)
        except (InputError, Conflict) as error:
            return _refusal(error)

    try:
        require_role(request.user, submission.country_id, Role.COMPILER)
        batch = read_batch(request.body)
        body = answer_once(request.user, submission, batch.id, lambda: answer(batch))
    except (InputError, PermissionDenied) as error:
        body = _refusal(error)
    return JsonResponse(body, status=body.pop("status", 200))


def _refusal(error: InputError | Conflict | PermissionDenied) -> Json:
    if isinstance(error, InputError):
        return {"faults": described(error)["faults"], "status": 400}
    if isinstance(error, Conflict):
        return {"faults": [{"message": str(error), "code": error.code}], "status": 409}
    return {"faults": [{"message": str(error)}], "status": 403}
