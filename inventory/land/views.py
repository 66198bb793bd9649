"""The pages of the Land tab."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from inventory.access import can_edit, get_submission
from inventory.entries import snapshot
from inventory.grid.freshness import nothing_new, results_state
from inventory.grid.table import slot_name
from inventory.grid.views import answer_batch
from inventory.land.areas import area_table, chart_data
from inventory.land.choice import MatrixChoice, gap_address, matrix_address, read_choice
from inventory.land.rules import RULES, SETTINGS, save_rules
from inventory.land.saving import save_cells
from inventory.land.table import MatrixTable
from inventory.models import Change, Submission
from inventory.pages.forms import SettingsForm
from inventory.parameters import year_among
from inventory.refusals import Conflict
from inventory.results import load_calculation, load_result
from inventory.writing import writing
from worksheets.catalogue import submission_selectors
from worksheets.categories import LAND_CLASSES
from worksheets.faults import InputError
from worksheets.gaps import Gap
from worksheets.methods.land_matrix import AREAS, CLASSES, MATRIX
from worksheets.values import plain_text

_MOST_GAPS = 6


@require_safe
@never_cache
def matrix_page(request: HttpRequest, pk: int) -> HttpResponse:
    if nothing_new(request, pk, MATRIX.id):
        return HttpResponse(status=204)
    with snapshot():
        submission = get_submission(request.user, pk)
        choice, result = read_choice(submission, request.GET), load_result(submission, MATRIX.id)
    gaps = _gaps(pk, result.gaps if result else [], choice)
    context = {
        "submission": submission,
        "choice": choice,
        "table": MatrixTable(choice, result),
        "editable": can_edit(request.user, submission),
        "results": results_state(submission, MATRIX.id),
        "has_matrix": bool(result or choice.rows),
        "gaps": gaps[:_MOST_GAPS],
        "more_gaps": len(gaps[_MOST_GAPS:]),
        "rules": _rules(submission),
        "national_area": plain_text(submission.settings.national_area),
        "type_fields": [
            (name, label, [part for land, part in choice.known_types if land == name])
            for name, label in CLASSES.items()
            if name in LAND_CLASSES or (choice.unmanaged and "-" in name)
        ],
        **_navigation(choice),
    }
    return render(request, "land/matrix.html", context)


def _gaps(pk: int, gaps: list[Gap], choice: MatrixChoice) -> list[tuple[Gap, str]]:
    """Each with its matrix's address. Those of this matrix have none and come first, then its stratum's."""
    here = matrix_address(pk, choice.slot, choice.stratum)
    placed = [(gap, gap_address(pk, gap, choice.stratum)) for gap in gaps]
    placed.sort(
        key=lambda one: (one[1] != here, one[0].keys.get("stratum", choice.stratum) != choice.stratum)
    )
    return [(gap, "" if address == here else address) for gap, address in placed]


def _navigation(choice: MatrixChoice) -> dict[str, Any]:
    slots, filled = choice.slots, choice.filled
    at = slots.index(choice.slot)
    return {
        "slots": [(slot, slot_name(slot), slot in filled) for slot in slots],
        "slot_name": slot_name(choice.slot),
        "period_name": slot_name(choice.period),
        "addresses": {
            "here": choice.address(),
            "earlier": choice.address(year=slots[at - 1]) if at else "",
            "later": choice.address(year=slots[at + 1]) if at + 2 < len(slots) else "",
            "period": choice.address(year=choice.period),
        },
    }


def _rules(submission: Submission) -> list[dict[str, Any]]:
    """The settings that decide how areas follow, in the words of the settings page."""
    settings = submission.settings
    return [
        {"key": key, "field": SettingsForm.base_fields[key], "value": getattr(settings, key)} for key in RULES
    ]


@require_POST
def save(request: HttpRequest, pk: int) -> JsonResponse:
    return answer_batch(request, pk, save_cells)


@require_POST
def change_rules(request: HttpRequest, pk: int) -> HttpResponse:
    """Set the land settings and selectors: from a page's batch, or from a form, which goes back to `next`."""
    if request.content_type == "application/json":
        return answer_batch(request, pk, save_rules)
    submission = get_submission(request.user, pk)
    changes: dict[str, object] = {key: request.POST[key] for key in SETTINGS if key in request.POST}
    chosen = {key: request.POST[key] for key in submission_selectors() if request.POST.get(key)}
    try:
        with writing(request.user, submission, Change.Route.PAGE) as edit:
            edit.change_settings(changes | {"selectors": {**edit.settings.selectors, **chosen}})
    except (InputError, Conflict) as error:
        messages.error(request, str(error))
    back = request.POST.get("next", "")
    ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if ours else reverse("land", args=[pk]))


@require_safe
@never_cache
def areas_page(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    results = load_calculation(submission, [MATRIX.id, AREAS.id]).results
    context: dict[str, Any] = {"submission": submission}
    if MATRIX.id in results and AREAS.id in results:
        matrix, areas, query = results[MATRIX.id], results[AREAS.id], request.GET
        strata = list(dict.fromkeys(matrix.keys["stratum"]))
        stratum = query["stratum"] if query.get("stratum") and query["stratum"] in strata else None
        year = year_among(query.get("year"), areas.years, -1)
        ends = sorted(
            [year_among(query.get("first"), matrix.years, 0), year_among(query.get("last"), matrix.years, -1)]
        )
        column = "annual" if query.get("column") == "annual" else "area"
        context |= {
            "strata": [name for name in strata if name],
            "stratum": stratum,
            "year": year,
            "column": column,
            "areas": area_table(areas, stratum, year, column),
            "charts": chart_data(matrix, stratum, {"first": ends[0], "last": ends[1]}),
            "gaps": len(matrix.gaps),
            "matrix_address": matrix_address(pk, year, stratum),
            "rules": _rules(submission),
            "editable": can_edit(request.user, submission),
        }
    return render(request, "land/areas.html", context)
