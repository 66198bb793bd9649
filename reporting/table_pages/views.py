"""The list of tables, one table, and exports."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.loader import get_template
from django.utils.safestring import mark_safe
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from inventory.access import can_edit, get_job, get_submission
from inventory.models import Submission
from inventory.parameters import whole_number
from inventory.results import CSV_WAIT, NotCurrent
from reporting.live import exports as live
from reporting.overview.latest import latest_year_with_figures
from reporting.renderers.html import Links, as_html, formulas
from reporting.stored.publication import fitness_of, marked_rows
from reporting.stored.recent_tables import recent_table
from reporting.stored.tables import comparable, find_previous, live_previous, require_current
from reporting.table_exports import KIND, start_export, table_file
from reporting.table_pages.rows import explanations_context, figure_context
from reporting.table_pages.texts import StoredTexts, listed_years, unprinted_reasons
from reporting.tables.built import Built, Grid, Place
from reporting.tables.catalogue import TABLES, find_year, tables_of
from reporting.tables.declaration import FORMATS
from reporting.tables.paging import PAGE_SIZE, Window
from worksheets.faults import InputError
from worksheets.methods.documentation import DOCUMENTATION


def _explaining_refusals(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def explained(request: HttpRequest, pk: int, **more: Any) -> HttpResponse:
        submission = get_submission(request.user, pk)
        try:
            return view(request, submission, **more)
        except (InputError, NotCurrent) as error:
            bad_input = isinstance(error, InputError)
            reasons = [fault.message for fault in error.faults] if isinstance(error, InputError) else [error]
            context = {"submission": submission, "reasons": reasons}
            return render(request, "tables/refused.html", context, status=400 if bad_input else 409)

    return explained


def _formats() -> list[tuple[str, str, list[Any]]]:
    return [(name, label, tables) for name, label in FORMATS.items() if (tables := tables_of(name))]


@require_safe
@_explaining_refusals
def index(request: HttpRequest, submission: Submission) -> HttpResponse:
    context = {
        "submission": submission,
        "formats": _formats(),
        "year": find_year(submission.years, request.GET.get("year") or latest_year_with_figures(submission)),
        "others": comparable(request.user, submission),
        "any_confidential": bool(marked_rows([submission, *comparable(request.user, submission)])),
    }
    return render(request, "tables/index.html", context)


@require_safe
@never_cache
@_explaining_refusals
def table(request: HttpRequest, submission: Submission, table: str) -> HttpResponse:
    """With `format`, a download; with `cell`, the rows behind it; with `explain`, those behind NE and IE.

    `page` and `q` choose the details that are shown, and a cell's address counts the lines of that page.
    """
    if table not in TABLES:
        raise Http404
    declared, query = TABLES[table], request.GET
    previous = find_previous(request.user, submission, query.get("previous")) if declared.compares else None
    downloads = query.get("format") in ("csv", "xlsx")
    live = live_previous(submission, previous)
    if downloads:
        require_current([submission, live], CSV_WAIT)
    window = None if downloads or "explain" in query else _window(query)
    built = recent_table(submission, declared, previous, window)
    year = find_year(
        built.years, query.get("year") or (None if downloads else latest_year_with_figures(submission))
    )
    if downloads:
        return table_file(submission, built.sheet(year), query["format"])
    whole: dict[str, Any] = {"year": year} | ({"previous": previous.pk} if previous else {})
    searched = whole | ({"q": query["q"]} if query.get("q") else {})
    place = urlencode(searched | ({"page": query["page"]} if query.get("page") else {}))
    context = {
        "submission": submission,
        "table": declared,
        "year": year,
        "previous": previous,
        "query": urlencode(whole),
        "place": place,
        "may_edit": can_edit(request.user, submission),
    }
    if "cell" in query:
        context |= figure_context(submission, built, year, query["cell"])
        return render(
            request, "tables/figure.html" if "HX-Request" in request.headers else "tables/cell.html", context
        )
    if "explain" in query:
        return render(
            request, "tables/explanations.html", context | explanations_context(submission, built, year)
        )
    links = Links(f"?{place}&cell=", f"?{urlencode(searched)}&page=")
    context |= _sheet_context(submission, built, year, links, bool(context["may_edit"]))
    at = built.years.index(year)
    shared = set(built.years) & set(previous.years if previous else ())
    context |= {
        "formats": _formats(),
        "fitness": fitness_of(submission, [built], previous, year),
        "window": window,
        "paging": built.paging,
        "is_long": bool(built.paging and built.paging.details > PAGE_SIZE),
        "others": comparable(request.user, submission) if declared.compares else (),
        "compared_year": max(shared, default=None) if year not in shared else None,
        "has_figures": any(grid.facts or grid.rows for grid in built.grids),
        "earlier": built.years[at - 1] if at else None,
        "later": next(iter(built.years[at + 1 :]), None),
        "current": submission.results_current and (live is None or live.results_current),
    }
    return render(request, "tables/table.html", context)


def _window(query: QueryDict) -> Window:
    """`page` is a number or `all`. As in any list of ours, another one stands for the first."""
    page = query.get("page", "")
    return Window(None if page == "all" else whole_number(page) or 1, query.get("q", "").strip())


def _sheet_context(
    submission: Submission, built: Built, year: int, links: Links, may_edit: bool
) -> dict[str, Any]:
    sheet, box = built.sheet(year, disclose=True), (DOCUMENTATION.id, {"table": built.id})
    edited = [(edit["worksheet"], edit["keys"]) for grid in built.grids for edit in grid.edits.values()]
    texts, template = StoredTexts(submission, [box, *edited]), get_template("tables/editor.html")

    def editor(grid: Grid, place: Place, name: str) -> str:
        editable = texts.editable(**grid.edits[place], year=year, listed_in=listed_years(built, grid, place))
        return template.render(
            {"field": editable, "name": name, "may_edit": may_edit, "submission": submission}
        )

    return {
        "sheet": sheet,
        "left_out": sum(
            len({line.detail for line in grid.lines} - {0} - {line.stub.detail for line in lines})
            for grid, lines in sheet.parts
        ),
        "grids": as_html(sheet, links, editor),
        "footnotes": [mark_safe(formulas(text)) for text in built.footnotes],
        "unprinted": unprinted_reasons(submission, sheet) if built.id == "crf-8b" else [],
        "documentation": texts.editable(*box, "text", year),
    }


@require_POST
@_explaining_refusals
def export(request: HttpRequest, submission: Submission) -> HttpResponse:
    form = request.POST
    job = start_export(
        request.user, submission, form.get("format", ""), form.get("year"), form.get("previous")
    )
    return redirect("table-export", submission.pk, job.pk)


@require_POST
@_explaining_refusals
def live_export(request: HttpRequest, submission: Submission) -> HttpResponse:
    return redirect("table-export", submission.pk, live.start_export(request.user, submission).pk)


@require_safe
@never_cache
def export_progress(request: HttpRequest, pk: int, job_id: int) -> HttpResponse:
    submission, job = get_submission(request.user, pk), get_job(request.user, job_id)
    if job.kind not in (KIND, live.KIND) or job.submission_id != pk:
        raise Http404
    subject = live.TITLE if job.kind == live.KIND else FORMATS[job.arguments["format"]]
    context = {"submission": submission, "job": job, "format": subject}
    template = "tables/progress.html" if "HX-Request" in request.headers else "tables/export.html"
    return render(request, template, context)
