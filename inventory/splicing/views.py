"""The page that shows a splice in a chart before it is applied."""

import re
from contextlib import suppress
from typing import Any, Final
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.access import can_edit, get_submission
from inventory.entries import load_rows
from inventory.models import Change, Submission, identity_of
from inventory.refusals import Conflict
from inventory.results import load_result
from inventory.splicing.filling import Series, Wanted, fill_gaps, series_of, wanted_again
from worksheets.columns import SIGNED, Numeric
from worksheets.dataset import Row
from worksheets.faults import CellError, InputError
from worksheets.lines import parse_cell
from worksheets.marks import METHODS, METHODS_WITH_REFERENCE, digest_of, method_of
from worksheets.notation import decimal_marks
from worksheets.splicing import TREND_YEARS, Splice
from worksheets.stale_fills import StaleFill, entries_of, finder_in_rows, numbers_in, stale_fills_in_row
from worksheets.values import plain_text
from worksheets.years import EARLIEST, LATEST

_MOST_OFFERED: Final = 300
_ADVICE: Final = {
    "interpolation": gettext_lazy("A straight line between the figures on either side of a gap."),
    "extrapolation": gettext_lazy("Carries a steady trend a few years beyond the first or last figure."),
    "overlap": gettext_lazy(
        "Scales an earlier method's series by its mean ratio to this one (Equation 5.1)."
    ),
    "surrogate": gettext_lazy("Follows an indicator, from the nearest year that has both (Equation 5.2)."),
}


class SpliceForm(forms.Form):
    method = forms.ChoiceField(choices=list(METHODS.items()))
    first_year = forms.IntegerField(
        label=gettext_lazy("From"), required=False, min_value=EARLIEST, max_value=LATEST
    )
    last_year = forms.IntegerField(
        label=gettext_lazy("To"), required=False, min_value=EARLIEST, max_value=LATEST
    )
    trend_years = forms.IntegerField(
        label=gettext_lazy("Figures in the trend"), required=False, min_value=2, max_value=200
    )
    source = forms.CharField(required=False)
    pasted = forms.CharField(label=gettext_lazy("Years and figures"), required=False, max_length=10_000)
    version = forms.IntegerField(required=False)
    #: Of the second series as it was previewed, which may lie in another submission.
    reference_digest = forms.CharField(required=False)

    def clean_pasted(self) -> dict[int, float]:
        lines = [line.strip() for line in self.cleaned_data["pasted"].splitlines()]
        found = {
            n: re.fullmatch(r"(\d{4})(?:\s*[;:,]\s*|\s+|$)(.*)", line)
            for n, line in enumerate(lines, 1)
            if line
        }
        marks = decimal_marks(parts[2] for parts in found.values() if parts)
        figures: dict[int, float] = {}
        for number, parts in found.items():
            try:
                if not parts or int(parts[1]) in figures:
                    raise CellError(_("Give each year once, and its figure beside it: 1990 1234.5"))
                if len(marks) > 1:
                    raise CellError(
                        _("The figures have both decimal points and decimal commas. Use one mark.")
                    )
                cell = parse_cell(
                    Numeric(_("The figure"), "", bounds=SIGNED), parts[2], next(iter(marks), None)
                )
            except CellError as error:
                raise forms.ValidationError(
                    _("Line %(line)d: %(fault)s") % {"line": number, "fault": error}
                ) from None
            if isinstance(cell, float):
                figures[int(parts[1])] = cell
        return figures


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def fill_page(request: HttpRequest, pk: int, worksheet: str) -> HttpResponse:
    submission = get_submission(request.user, pk)
    try:
        series = series_of(submission, worksheet, request.GET.get("row", ""), request.GET.get("column", ""))
    except InputError as error:
        raise Http404(str(error)) from None
    place = {"view": "series", "row": series.row.uid, "column": series.column.key}
    back = f"{reverse('worksheet', args=[pk, worksheet])}?{urlencode(place)}"
    rows = load_rows(submission, worksheet)
    stale = stale_fills_in_row(series.row, series.column, series.years, finder_in_rows(rows, series.years))
    form = SpliceForm(request.POST or _first_proposal(submission, series, stale, request.GET.get("year")))
    sources = _sources(submission, series, rows, str(form["source"].value()))
    result = Splice()
    reference: dict[int, float] = {}
    if form.is_valid():
        asked = form.cleaned_data
        chosen = asked["source"] if asked["source"] in sources else ""
        if asked["method"] in METHODS_WITH_REFERENCE:
            reference = sources[chosen][1] if chosen else asked["pasted"]
        uid, _colon, column = chosen.partition(":")
        wanted = Wanted(
            asked["method"],
            asked["first_year"],
            asked["last_year"],
            asked["trend_years"] or TREND_YEARS,
            reference,
            (uid, column) if column else None,
        )
        try:
            applying = "apply" in request.POST and asked["version"] is not None
            if applying and asked["reference_digest"] not in ("", digest_of(reference)):
                raise Conflict(
                    _("The second series changed after this fill was previewed. Nothing was filled.")
                )
            if applying:
                count = len(
                    fill_gaps(
                        request.user, submission, Change.Route.PAGE, series, wanted, asked["version"]
                    ).filled
                )
                said = ngettext("%(count)d gap was filled.", "%(count)d gaps were filled.", count)
                messages.success(request, said % {"count": count})
                return redirect(back)
            if reference or wanted.method not in METHODS_WITH_REFERENCE:
                result = series.spliced(wanted)
        except InputError as error:
            form.add_error(None, [fault.message for fault in error.faults])
        except Conflict as error:
            form.add_error(None, f"{error} {_('Check the proposal, which is now up to date.')}")
            with suppress(InputError):
                result = series.spliced(wanted)
    context = {
        "submission": submission,
        "series": series,
        "label": series.worksheet.row_label(series.row.keys),
        "form": form,
        "methods": [(key, name, _ADVICE[key]) for key, name in METHODS.items()],
        "refers": form["method"].value() in METHODS_WITH_REFERENCE,
        "sources": {key: name for key, (name, _figures) in sources.items()},
        "result": result,
        "reference_digest": digest_of(reference),
        "stale_years": [year for fill in stale for year in fill.figures],
        "gaps": _gaps(series, result),
        "chart": _chart(series, result, reference, form["method"].value()),
        "editable": can_edit(request.user, submission),
        "back": back,
    }
    return render(request, "splicing/fill.html", context)


def _first_proposal(
    submission: Submission, series: Series, stale: list[StaleFill], year: str | None
) -> dict[str, Any]:
    """Filling again what is out of date, above all in that year; or else the likeliest method."""
    if not stale:
        return {"method": _likely_method(series)}
    fill = next((fill for fill in stale if year in set(map(str, fill.figures))), stale[0])
    wanted = wanted_again(submission, series.worksheet, fill)
    pasted = (f"{year} {plain_text(figure)}" for year, figure in sorted((wanted.reference or {}).items()))
    return vars(wanted) | {"source": ":".join(wanted.source or ()), "pasted": "\n".join(pasted)}


def _likely_method(series: Series) -> str:
    entered = series.entered
    inner = entered and any(
        min(entered) < year < max(entered) for year in series.years if year not in entered
    )
    return "interpolation" if inner else "extrapolation"


def _sources(
    submission: Submission, series: Series, rows: list[Row], chosen: str
) -> dict[str, tuple[str, dict[int, float]]]:
    """Series to splice against: this one in the previous submission, and the worksheet's others."""
    worksheet, key, found = series.worksheet, series.column.key, {}
    if (previous := submission.previous) and previous.results_current:
        result = load_result(previous, worksheet.id)
        for at in range(len(result)) if result else ():
            if result and identity_of(result.keys_of(at)) == identity_of(series.row.keys):
                cells = {year: result.cell(key, at, year) for year in result.years}
                used = {y: c.number for y, c in cells.items() if c.number is not None and not c.incomplete}
                found["previous"] = (_("This series in %(name)s") % {"name": previous.name}, used)
    for row in (row for at, row in enumerate(rows) if at < _MOST_OFFERED or chosen.startswith(row.uid)):
        for column in (c for c in worksheet.inputs if len(row.cells.get(c.key, ())) > 1):
            figures = numbers_in(entries_of(row, column.key, series.years))
            if figures and (row.uid, column.key) != (series.row.uid, key):
                found[f"{row.uid}:{column.key}"] = (f"{worksheet.row_label(row.keys)}: {column.key}", figures)
    return found


def _gaps(series: Series, result: Splice) -> list[dict[str, Any]]:
    marked = series.marked
    return [
        {
            "year": year,
            "now": marked.get(year),
            "method": METHODS.get(method_of(series.row.cells, series.column.key, str(year)), ""),
            "figure": result.filled.get(year),
            "reason": result.left.get(year, ""),
        }
        for year in sorted({*result.filled, *result.left})
    ]


def _chart(series: Series, result: Splice, reference: dict[int, float], method: str) -> dict[str, Any]:
    def line(figures: dict[int, Any]) -> list[float | None]:
        return [figures[year] if isinstance(figures.get(year), float) else None for year in series.years]

    return {
        "years": series.years,
        "unit": str(series.column.unit),
        "entered": line(series.entered),
        "earlier": line({year: cell for year, cell in series.marked.items() if year not in result.filled}),
        "filled": line(result.filled),
        "reference": line(reference),
        "ownScale": method == "surrogate",
    }
