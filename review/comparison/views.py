"""The comparison: categories, then a worksheet's rows and cells; implied factors; and the draft of 8(b)."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, Final
from urllib.parse import urlencode

import numpy as np
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from inventory.access import can_edit, get_submission, has_role
from inventory.editing import get_worksheet
from inventory.entries import load_rows
from inventory.models import Role, Submission
from inventory.parameters import whole_number
from inventory.refusals import Conflict
from inventory.results import load_totals, wait_until_current
from reporting.comparison.comparing import AFOLU, Comparison, percent
from reporting.comparison.rows import WorksheetDifference
from reporting.stored.tables import find_previous
from reporting.tables.catalogue import find_year
from review.comparison import charts
from review.comparison.drafting import COLUMNS, confirm, drafts
from review.comparison.requested import (
    compared_countries,
    comparison_notes,
    find_category,
    find_shared_year,
    load_comparison,
    peers,
)
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.faults import InputError
from worksheets.methods.direct import DIRECT
from worksheets.methods.documentation import REASONS
from worksheets.years import ALL

ROWS_PER_PAGE: Final = 30
#: Seconds. Most edits are calculated by then, which spares the page a reload.
_PATIENCE: Final = 1.0


@dataclass
class _Page:
    request: HttpRequest
    submission: Submission
    other: Submission
    comparison: Comparison
    category: str
    year: int

    def render(self, template: str, status: int = 200, **more: Any) -> HttpResponse:
        context = _frame(self.request, self.submission, self.other) | {
            "category": self.category,
            "category_name": CATEGORIES[self.category],
            "trail": [(code, CATEGORIES[code]) for code in lineage(self.category)],
            "year": self.year,
            "years": self.comparison.years,
            "gwp": self.comparison.gwp,
            "notes": comparison_notes(self.submission, self.other),
            "query": urlencode({"previous": self.other.pk, "category": self.category, "year": self.year}),
        }
        return render(self.request, f"comparison/{template}.html", context | more, status=status)


def _frame(request: HttpRequest, submission: Submission, other: Submission | None) -> dict[str, Any]:
    others = Submission.objects.visible_to(request.user).exclude(pk=submission.pk).select_related("country")
    return {
        "submission": submission,
        "other": other,
        "others": sorted(others, key=lambda each: (each.country != submission.country, each.country.name)),
        "same_country": other is not None and other.country_id == submission.country_id,
    }


def _comparing(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Hands the view a _Page, or says why there is nothing to show."""

    @wraps(view)
    @never_cache
    def loaded(request: HttpRequest, pk: int, **more: str) -> HttpResponse:
        submission, other = get_submission(request.user, pk), None
        if request.method == "POST":
            get_submission(request.user, pk, Role.COMPILER)
        try:
            other = find_previous(request.user, submission, request.GET.get("previous"), any_country=True)
            current = other and all(wait_until_current(each, _PATIENCE) for each in (submission, other))
            # What was typed into a form must not be lost to a calculation that is under way.
            if other is None or not (current or request.method == "POST"):
                return render(request, "comparison/nothing.html", _frame(request, submission, other))
            comparison, category = load_comparison(submission, other), find_category(request.GET)
            year = find_shared_year(request.GET, comparison.years)
        except InputError as error:
            context = _frame(request, submission, other) | {"fault": error.faults[0].message}
            return render(request, "comparison/nothing.html", context, status=400)
        years = comparison.series(category).differing_years or comparison.years or submission.years
        return view(_Page(request, submission, other, comparison, category, year or years[-1]), **more)

    return loaded


@require_safe
@_comparing
def categories(page: _Page) -> HttpResponse:
    comparison, category, year = page.comparison, page.category, page.year
    names = (page.other.name, page.submission.name)
    context: dict[str, Any] = {
        "series_chart": charts.both_series(comparison, category, names),
        "settings": comparison.settings(),
        "sectors": [(code, CATEGORIES[code]) for code in comparison.categories if "." not in code],
        "may_edit": can_edit(page.request.user, page.submission),
    }
    if not comparison.years:
        return page.render("categories", **context)
    ranked = comparison.ranking(category, year)
    changed = [(code, series) for code, series in ranked if series.differing_years]
    figures, parts = comparison.series(category).at(year), charts.parts_of(comparison, category, year)
    return page.render(
        "categories",
        **context,
        figures=figures,
        parts=parts,
        estimated_elsewhere=bool(comparison.worksheet_series(category, DIRECT.id).at(year).difference.amount),
        waterfall=charts.waterfall(parts, figures, year),
        ranking=[
            {
                "code": code,
                "name": CATEGORIES[code],
                "undivided": any(within(other, code) for other, _series in ranked if other != code),
                "figures": series.at(year),
                "size": series.size(year)[0] / (changed[0][1].size(year)[0] or 1),
                "years": series.differing_years,
            }
            for code, series in changed
            if code != category or len(ranked) > 1
        ],
        unchanged=len(ranked) - len(changed),
        worksheets=_worksheets(page),
    )


def _worksheets(page: _Page) -> list[dict[str, Any]]:
    lines: list[dict[str, Any]] = []
    for difference, rows in page.comparison.differing(page.category):
        statuses = [difference.status(at) for at in rows]
        series = page.comparison.worksheet_series(page.category, difference.worksheet.id)
        lines.append(
            {status: statuses.count(status) for status in ("added", "removed")}
            | {
                "worksheet": difference.worksheet,
                "changed": statuses.count("changed") + statuses.count("renamed"),
                "difference": series.at(page.year).difference,
                "size": series.size(page.year),
            }
        )
    return sorted(lines, key=lambda line: line["size"], reverse=True)


@require_safe
@_comparing
def worksheet_rows(page: _Page, worksheet: str) -> HttpResponse:
    comparison = page.comparison
    difference = comparison.worksheet(get_worksheet(worksheet).id)
    emissions = difference.emissions(page.category, comparison.gwp)
    rows = comparison.rows(worksheet, page.category) if comparison.years else []
    column = comparison.years.index(page.year) if rows else 0
    sizes = np.abs(emissions.amounts)
    rows.sort(key=lambda at: (sizes[at, column], sizes[at].sum()), reverse=True)
    shown = Paginator(rows, ROWS_PER_PAGE).get_page(page.request.GET.get("page"))
    return page.render(
        "worksheet",
        worksheet=difference.worksheet,
        page_obj=shown,
        rows=[_row(difference, at, page.year) | {"difference": emissions.at(at, column)} for at in shown],
        may_comment=has_role(page.request.user, page.submission.country_id, Role.REVIEWER),
    )


def _row(difference: WorksheetDifference, at: int, year: int) -> dict[str, Any]:
    """Each column once: in that year or, if it is the same there, in the last in which it differs."""
    cells = []
    for key, years in difference.differing_years(at).items():
        cell = difference.cell(at, key, year if year in years else years[-1])
        cells.append(
            {"cell": cell, "years": years, "percent": percent(cell.previous.value, cell.latest.value)}
        )
    return {
        "label": difference.worksheet.row_label(difference.keys(at)),
        "former_label": difference.worksheet.row_label(difference.previous.keys(at) or {}),
        "status": difference.status(at),
        "uid": difference.latest.uid(at),
        "former_uid": difference.previous.uid(at),
        "cells": cells,
    }


def _saved_reason(texts: Mapping[str, object], years: Sequence[int]) -> tuple[object, list[str]]:
    """The saved text to offer for a draft's years, if any, and its lines. A year with another keeps that."""
    if ALL in texts:
        return texts[ALL], [ALL]
    slots = [str(year) for year in years]
    counts = Counter(texts[slot] for slot in slots if slot in texts)
    text = max(counts, key=counts.__getitem__, default=None)
    return text, [slot for slot in slots if texts.get(slot, text) == text]


@require_http_methods(["GET", "HEAD", "POST"])
@_comparing
def reasons(page: _Page) -> HttpResponse:
    """A text that is already there is offered in place of the draft, so that none is lost unseen."""
    request, form = page.request, page.request.POST
    refused: dict[str, Any] = {}
    drafted = list(drafts(page.comparison))
    stored = {
        r.keys["category"]: r.cells for r in load_rows(page.submission, REASONS.id) if not r.keys["gas"]
    }
    saved = {
        (draft.category, column): _saved_reason(
            stored.get(draft.category, {}).get(column, {}), draft.years[column]
        )
        for draft in drafted
        for column in draft.texts
    }
    if request.method == "POST":
        offered = {place: slots for place, (_text, slots) in saved.items()}
        texts = {
            code: {column: form[name] for column in COLUMNS.values() if (name := f"{code}/{column}") in form}
            for code in form.getlist("confirmed")
        }
        try:
            if not texts:
                raise InputError(_("Tick the categories whose reasons you confirm."))
            # The years that the form showed beside each text: the data may have changed since.
            years = {
                (code, column): form.get(f"{code}/{column}/years", "").split()
                or offered.get((code, column), [ALL])
                for code in texts
                for column in texts[code]
            }
            confirm(request.user, page.submission, texts, whole_number(form.get("version")) or 0, years)
        except (InputError, Conflict) as error:
            refused = {"fault": str(error), "status": 409 if isinstance(error, Conflict) else 400}
        else:
            messages.success(request, _("The reasons are saved. Edit them here at any time."))
            query = {"year": page.year, "previous": page.other.pk}
            return redirect(reverse("table", args=[page.submission.pk, "crf-8b"], query=query))
    groups = []
    for draft in drafted:
        fields = []
        for column, text in draft.texts.items():
            name, (kept, slots) = f"{draft.category}/{column}", saved[draft.category, column]
            shown = {
                "text": form.get(name, kept or text),
                "draft": text if kept not in (None, text) else "",
                "slots": slots,
                "years": [int(slot) for slot in slots if slot != ALL],
                "other_years": [y for y in draft.years[column] if ALL not in slots and str(y) not in slots],
            }
            fields.append({"name": name, "label": REASONS.fields[column].label, "kept": kept, **shown})
        ticked = draft.category in form.getlist("confirmed")
        groups.append((draft.category, CATEGORIES[draft.category], fields, ticked))
    return page.render("reasons", groups=groups, may_edit=can_edit(request.user, page.submission), **refused)


@require_safe
@never_cache
def factors(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    used = {above for code in load_totals(submission).dim("category") for above in lineage(code)}
    # Above these, unlike sources would share one denominator.
    offered = [code for code in CATEGORIES if code in used and within(code, AFOLU) and code.count(".") > 1]
    try:
        category = find_category(request.GET, next(iter(offered), "3.A.1"))
        year = find_year(submission.years, request.GET.get("year"))
    except InputError as error:
        context = _frame(request, submission, None) | {"fault": error.faults[0].message}
        return render(request, "comparison/nothing.html", context, status=400)
    compared = compared_countries(request.user, submission)
    found = peers(compared, category)
    context = {
        "submission": submission,
        "category": category,
        "category_name": CATEGORIES[category],
        "offered": [(code, CATEGORIES[code]) for code in CATEGORIES if code in (category, *offered)],
        "year": year,
        "measures": charts.measures(found, year),
        "compared": compared,
        "alone": len(found) == 1,
        "stale": [peer.submission for peer in found[1:] if not peer.submission.results_current],
    }
    return render(request, "comparison/factors.html", context)
