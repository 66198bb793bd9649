"""The Uncertainty tab: the intervals, the inputs that lack one, and the key categories."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Final

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from inventory.access import get_submission, may_cancel
from inventory.downloads import csv_download
from inventory.models import Job, Submission
from reporting.overview.latest import latest_year_with_figures
from reporting.stored.method_changes import table_notes
from reporting.tables.catalogue import find_year
from reporting.tables.context import Source
from reporting.tables.selection import Selection
from reporting.uncertainty import monte_carlo
from reporting.uncertainty.intervals import Interval, Intervals
from reporting.uncertainty.model import WITH_LULUCF, OtherMethods
from reporting.uncertainty.naming import NATIONAL_TOTALS, row_name, source_name, total_name
from reporting.uncertainty.propagation import Propagation, Weighed
from reporting.uncertainty_pages import jobs, shared_analyses
from reporting.uncertainty_pages.ranking import read_choices
from worksheets.calculation import Calculation
from worksheets.categories import CATEGORIES, is_memo, within
from worksheets.faults import InputError
from worksheets.values import INCOMPLETE, Value
from worksheets.years import ALL

_CONTRIBUTORS: Final = 10
_INPUTS_PER_PAGE: Final = 50
_LEVELS_SHOWN: Final = 2


def _page(view: Callable[[HttpRequest, Submission], HttpResponse]) -> Callable[..., HttpResponse]:
    @require_safe
    @never_cache
    @wraps(view)
    def page(request: HttpRequest, pk: int) -> HttpResponse:
        submission = get_submission(request.user, pk)
        try:
            return view(request, submission)
        except InputError as error:
            context = {"submission": submission, "faults": error.faults}
            context["recorded"] = isinstance(error, OtherMethods) and submission.frozen
            return render(request, "uncertainty/refused.html", context, status=400)

    return page


def _wanted_year(request: HttpRequest, submission: Submission) -> str | int | None:
    return request.GET.get("year") or latest_year_with_figures(submission)


def _scope(
    request: HttpRequest, submission: Submission, propagation: Propagation, year: int
) -> dict[str, Any]:
    """The total that is asked for, and those on offer. Without other sectors, sector 3 is the first."""
    totals = propagation.model.totals
    national = any(not within(code, "3") for code in totals if code in CATEGORIES and not is_memo(code))
    codes = sorted(totals, key=lambda code: (code in NATIONAL_TOTALS) != national)
    codes = [code for code in codes if not is_memo(code)]
    asked = request.GET.get("category", "")
    category = asked if asked in totals else codes[0]
    return {
        "submission": submission,
        "year": year,
        "category": category,
        "title": total_name(category),
        "choices": [(code, total_name(code)) for code in codes if code.count(".") <= 2 or code == category],
        "afolu_alone": category in NATIONAL_TOTALS and not national,
        "notes": table_notes(submission, "uncertainty"),
    }


def _input_lines(submission: Submission, inputs: Iterable[Weighed]) -> list[dict[str, Any]]:
    def line(weighed: Weighed) -> dict[str, Any]:
        given = weighed.input
        key = f"u_{given.column.key}" if given.column.enterable else given.column.key
        query = {"view": "series", "year": ALL, "row": given.result.uids[given.row], "column": key}
        address = reverse("worksheet", args=[submission.pk, given.result.worksheet.id], query=query)
        named = {"row": row_name(given), "source": source_name(given), "worksheet": given.result.worksheet}
        return {"input": given, "weight": weighed.weight, "address": address, **named}

    return [line(weighed) for weighed in inputs]


@dataclass(frozen=True)
class _Line:
    code: str
    name: str
    depth: int
    propagated: Interval
    drawn: Interval | None
    trend: Interval | None

    @property
    def value(self) -> Value:
        value = Value.of(self.propagated.value)
        return Value(value.amount, value.flags | INCOMPLETE * self.propagated.incomplete)


def _category_lines(
    codes: Iterable[str], scope: str, year: int, found: Intervals, drawn: Intervals
) -> list[_Line]:
    """The total, and two levels below it."""

    def depth(code: str) -> int:
        return 0 if code in NATIONAL_TOTALS else code.count(".") + 1

    def is_below(code: str) -> bool:
        inside = not is_memo(code) if scope == WITH_LULUCF else within(code, scope)
        return code in CATEGORIES and inside and 0 < depth(code) - depth(scope) <= _LEVELS_SHOWN

    return [
        _Line(
            code,
            total_name(code),
            depth(code) - depth(scope),
            found.levels[year, code],
            drawn.levels.get((year, code)),
            found.trends.get(code),
        )
        for code in (scope, *filter(is_below, codes))
        if (year, code) in found.levels
    ]


def _confidential(calculation: Calculation, codes: Iterable[str], year: int) -> list[str]:
    """Those of these totals that the tables hide."""
    context = Source(calculation.settings, calculation.results).context()

    def facts_of(code: str) -> Selection:
        if code in NATIONAL_TOTALS:
            return context.facts.national("crt", lulucf=code == WITH_LULUCF)
        return context.facts.where(category=lambda category: within(category, code))

    return [code for code in codes if facts_of(code).co2e().is_secret(context.years.index(year))]


def _band(intervals: Intervals, years: Iterable[int], code: str) -> dict[str, list[float | None]]:
    levels = [intervals.levels.get((year, code), Interval(None, None, None)) for year in years]
    return {
        "value": [level.value if isinstance(level.value, float) else None for level in levels],
        "low": [level.low for level in levels],
        "high": [level.high for level in levels],
    }


@_page
def uncertainty(request: HttpRequest, submission: Submission) -> HttpResponse:
    year = find_year(submission.years, _wanted_year(request, submission))
    analysis = shared_analyses.propagated(submission, year, all_years=True)
    calculation, propagation = analysis.calculation, analysis.propagation
    settings = calculation.settings
    context = _scope(request, submission, propagation, year)
    category, found = context["category"], analysis.intervals
    parts = propagation.model.totals[category]
    runs = jobs.runs_of(submission).filter(arguments__year=year)
    done = runs.filter(status=Job.Status.DONE).first()
    outcome = done.outcome if done and jobs.is_current(done, submission) else None
    drawn = Intervals.from_json(outcome) if outcome else Intervals()
    lines = _category_lines(propagation.model.totals, category, year, found, drawn)
    job = runs.filter(finished_at=None).last() or runs.defer("outcome").first()
    context |= {
        "lines": lines,
        "confidential": _confidential(calculation, [line.code for line in lines], year),
        "total": lines[0] if lines and lines[0].code == category else None,
        "drawn_trend": drawn.trends.get(category),
        "contributors": _input_lines(submission, propagation.contributors(parts, year)[:_CONTRIBUTORS]),
        "lacking": len(propagation.lacking(parts, year)),
        "job": job,
        "may_cancel": job is not None and may_cancel(request.user, job),
        "done": done,
        "outcome": outcome,
        "dropped": outcome and outcome["dropped"] and monte_carlo.dropped_note(outcome["dropped"]),
        "limits": monte_carlo,
        "chart": {
            "title": f"{submission.country.name}: {context['title']}",
            "years": settings.years,
            "propagated": _band(found, settings.years, category),
            "drawn": _band(drawn, settings.years, category) if outcome else None,
            "unit": f"Gg CO₂e ({settings.gwp})",
            "filename": f"{submission.country_id}-uncertainty-{category}",
        },
    }
    return render(request, "uncertainty/intervals.html", context)


@_page
def lacking(request: HttpRequest, submission: Submission) -> HttpResponse:
    year = find_year(submission.years, _wanted_year(request, submission))
    propagation = shared_analyses.propagation_in(submission, year)
    context = _scope(request, submission, propagation, year)
    inputs = propagation.lacking(propagation.model.totals[context["category"]], year)
    page = Paginator(inputs, _INPUTS_PER_PAGE).get_page(request.GET.get("page"))
    context |= {"page_obj": page, "lines": _input_lines(submission, page)}
    return render(request, "uncertainty/lacking.html", context)


@_page
def key_categories(request: HttpRequest, submission: Submission) -> HttpResponse:
    choices = read_choices(
        submission.settings, request.GET.dict() | {"year": _wanted_year(request, submission)}
    )
    found = shared_analyses.ranking(submission, choices)
    context = {
        "submission": submission,
        "year": choices.year,
        "choices": choices,
        "found": found,
        "notes": [*table_notes(submission, "key-categories"), *found.notes],
        "any_confidential": any(row.confidential for row in found.rows),
        "first_hidden": found.first_hidden_share,
        "count": sum(row.key for row in found.rows),
        "afolu_alone": all(row.code[0] in "34" for row in found.rows),
    }
    return render(request, "uncertainty/key_categories.html", context)


@require_POST
def run_monte_carlo(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    try:
        jobs.start(request.user, submission, request.POST)
    except InputError as error:
        messages.error(request, " ".join(fault.message for fault in error.faults))
    query = {name: request.POST[name] for name in ("year", "category") if request.POST.get(name)}
    return redirect(reverse("uncertainty", args=[pk], query=query))


@require_safe
@never_cache
def monte_carlo_run(request: HttpRequest, pk: int, job_id: int) -> HttpResponse:
    """Its progress, for the page; or its CSV, once it is done. Any member may see a run."""
    submission = get_submission(request.user, pk)
    job = jobs.runs_of(submission).filter(pk=job_id).first()
    if job is None:
        raise Http404
    if job.outcome and "HX-Request" not in request.headers:
        year = job.outcome["year"]
        text = Intervals.from_json(job.outcome).as_csv([year])
        response = csv_download(submission, text, f"{submission.country_id}-monte-carlo-{year}.csv")
        response["Landledger-Version"] = job.outcome["version"]
        return response
    if job.finished:
        return HttpResponseClientRefresh()
    return render(request, "uncertainty/progress.html", {"submission": submission, "job": job})
