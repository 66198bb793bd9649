"""The list of countries, a submission's overview and its worksheets index."""

from typing import Any, Final

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inventory.access import get_submission, has_role
from inventory.entries import snapshot
from inventory.implied import untyped_counts
from inventory.models import Country, Role, Submission
from inventory.pages.permissions import countries_to_compile
from inventory.results import load_category_totals, load_gaps, load_totals, load_totals_and_open_lines
from reporting.overview import coverage, index, progress, summary
from reporting.overview.latest import latest_totals
from reporting.stored.frozen_record import FROZEN_OVERVIEW, frozen_part
from worksheets.facts import Facts
from worksheets.gases import CO2E, MAIN_GASES
from worksheets.ledger.marks import Marks
from worksheets.totals import Totals

_GAPS_PER_PAGE: Final = 10


@require_safe
@never_cache
def home(request: HttpRequest) -> HttpResponse:
    with snapshot():
        countries = list(Country.objects.visible_to(request.user))
        latest = latest_totals(list(Submission.objects.visible_to(request.user)))
    compiled = set(countries_to_compile(request.user))
    context = {
        "countries": [
            (country, [one for one in latest if one.submission.country_id == country.pk], country in compiled)
            for country in countries
        ],
        "may_start": request.user.is_superuser or bool(compiled),
        "updating": any(
            not (one.submission.results_current or one.submission.results_failure) for one in latest
        ),
        "any_incomplete": any(one.total and one.total.incomplete for one in latest),
        "any_unaccounted": any(one.total and one.total.unaccounted for one in latest),
    }
    return render(request, "overview/home.html", context)


@require_safe
@never_cache
def overview(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        submission = get_submission(request.user, pk)
        parts, open_lines = load_totals_and_open_lines(submission)
        facts = Facts.concat(submission.years, parts.values())
        gaps, rows = load_gaps(submission), _row_counts(submission)
        topics = progress.topics_of(submission, facts, open_lines, gaps)
    marks, tasks = Marks.of(open_lines, facts), [task for topic in topics for task in topic.tasks]
    settings = submission.settings
    kept = frozen_part(submission, FROZEN_OVERVIEW)
    figures = summary.Summary.from_bytes(kept) if kept else summary.Summary.of(facts, settings, marks)
    totals = (
        load_category_totals(submission)
        if submission.frozen
        else marks.on_totals(Totals.of(facts, settings.gwp))
    )
    net = figures.net
    year = _chosen_year(request, settings.years) or summary.latest_year(settings.years, net.values)
    year = year or settings.years[-1]
    gaps.sort(key=lambda gap: year not in gap.years)
    page = Paginator(gaps, _GAPS_PER_PAGE).get_page(request.GET.get("page"))
    is_compiler = has_role(request.user, submission.country_id, Role.COMPILER)
    context = {
        "submission": submission,
        "settings": settings,
        "year": year,
        "may_copy": is_compiler,
        "headlines": figures.headlines(year, settings.base_year),
        "gaps": page,
        "gap_links": [(gap, progress.gap_cell_address(submission, gap, year)) for gap in page],
        "gases": (*MAIN_GASES, CO2E),
        "tree": coverage.tree(facts, totals, year, rows),
        "any_confidential": (facts.under("3").dim("confidential") == "yes").any(),
        "has_figures": net.values.is_filled.any(),
        "may_edit": is_compiler and not submission.frozen,
        "topics": topics,
        "topics_done": sum(not topic.tasks for topic in topics),
        "any_tasks": bool(tasks),
        "forest_question": next((task for task in tasks if task.kind == "managed-forest"), None),
    }
    return render(request, "overview/submission.html", context | _time_series(submission, figures, year))


@require_safe
@never_cache
def worksheets(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        submission = get_submission(request.user, pk)
        facts, gaps, rows = load_totals(submission), load_gaps(submission), _row_counts(submission)
        implied = untyped_counts(submission)
    rows = {name: rows.get(name, 0) + implied.get(name, 0) for name in rows | implied}
    form = index.FilterForm(request.GET)
    form.full_clean()
    listed = index.listing(rows, facts, {gap.worksheet for gap in gaps}, implied)
    context = {
        "submission": submission,
        "form": form,
        "groups": form.groups(listed),
        "any_implied": bool(implied),
    }
    return render(request, "overview/worksheets.html", context)


def _row_counts(submission: Submission) -> dict[str, int]:
    return dict(submission.entries.order_by().values_list("worksheet").annotate(rows=Count("pk")))


def _chosen_year(request: HttpRequest, years: tuple[int, ...]) -> int | None:
    if not (asked := request.GET.get("year")):
        return None
    if asked not in map(str, years):
        raise Http404(_("This submission has no such year."))
    return int(asked)


def _time_series(submission: Submission, figures: summary.Summary, year: int) -> dict[str, Any]:
    """The chart and its table; nothing where there is nothing to draw."""
    bands, net, years = figures.bands, figures.net, figures.years
    if not bands:
        return {}
    series = [*bands, net]
    return {
        "series": series,
        "series_rows": [(each, [one.values.at(at) for one in series]) for at, each in enumerate(years)],
        "any_incomplete": net.values.is_starred.any(),
        "chart": {
            "years": years,
            "year": year,
            "series": [band.as_json() for band in bands],
            "net": net.as_json(),
            "unit": "Gg CO₂e",
            "filename": slugify(f"{submission.country_id} {submission.name}"),
        },
    }
