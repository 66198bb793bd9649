"""`submissions/ID/tables/TABLE/trace/` and `submissions/ID/trace/WORKSHEET/`."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import PAGING, WAIT, JsonView, currency, wait_seconds
from inventory.api.errors import error_responses
from inventory.api.parsing import validated
from inventory.models import Submission
from inventory.results import wait_until_current
from reporting.stored.tables import built_tables, find_previous
from reporting.tables.behind import Contribution
from reporting.tables.catalogue import find_table, find_year
from reporting.trace.addresses import row_id, trace_url
from reporting.trace.figures import find_address
from reporting.trace.serializers import FigureTraceSerializer, RowTraceSerializer
from reporting.trace.stored import RowQuery, row_trace, stored_figure
from worksheets.faults import InputError
from worksheets.gases import CO2E
from worksheets.i18n import gettext_lazy as _
from worksheets.values import Value

_STATE = {"version": 1, "results_version": 1, "current": True, "failure": None}
_UREA = {"worksheet": "3C3-urea", "row": "7c1e", "keys": {"land": "cropland"}, "label": "Cropland"}
_CO2 = {"gas": "CO2", "value": 4.4, "incomplete": False}
_PART = _UREA | _CO2 | {"category": "3.C.3", "confidential": False, "trace": ".../trace/3C3-urea/?row=7c1e"}
_FIGURE = {"table": "afolu-3", "row": "3.C.3", "column": "CO2", "unit": "Gg", "year": 2023, "value": 4.4}
_STEP = {"column": "C", "value": 1200, "origin": "derived", "formula": "M × EF", "working": "6000 × 0.2"}


class _FigureQuery(serializers.Serializer[Any]):
    row = serializers.CharField(allow_blank=True, help_text=_("The row's `code`."))
    column = serializers.CharField(help_text=_("The column's `key`."))
    year = serializers.IntegerField(required=False, help_text=_("The latest unless told."))
    part = serializers.CharField(
        required=False, help_text=_("The `key` of one of the table's further parts.")
    )
    nth = serializers.IntegerField(required=False, min_value=1, help_text=_("Among rows of the same code."))


def _submission(request: Request, pk: int) -> Submission:
    submission = get_submission(request.user, pk)
    wait_until_current(submission, wait_seconds(request))
    return submission


class FigureTrace(JsonView):
    @extend_schema(
        operation_id="submissions_tables_trace",
        summary=_("The worksheet rows behind a table's figure"),
        description=_("Confidential figures are given in full, as in the worksheets, and marked."),
        parameters=[_FigureQuery, OpenApiParameter("previous", int), WAIT, *PAGING],
        responses={200: FigureTraceSerializer, **error_responses(400, 404)},
        examples=[
            OpenApiExample(_("Urea"), _STATE | _FIGURE | {"totals": [_CO2], "results": [_PART], "next": None})
        ],
    )
    def get(self, request: Request, pk: int, table: str) -> Response:
        submission, query = _submission(request, pk), request.query_params
        try:
            declared = find_table(table)
        except InputError as error:
            raise Http404(str(error)) from None
        wanted, state = validated(_FigureQuery, query), currency(submission)
        previous = find_previous(request.user, submission, query.get("previous"))
        [built] = built_tables(submission, [declared], previous if declared.compares else None)
        year = find_year(built.years, wanted.pop("year", None))
        figure = stored_figure(submission, built, year, find_address(built, year, **wanted))
        parts, next_page = self.page(figure.parts)
        totals = figure.totals | ({CO2E: figure.co2e.value} if figure.co2e else {})
        answer = state | {
            "table": built.id,
            "row": figure.line.code,
            "column": figure.head.key,
            "unit": figure.head.unit,
            "year": figure.year,
            "value": figure.value,
            "totals": [{"gas": gas, "value": value} for gas, value in totals.items()],
            "results": [_part(submission, part, figure.year) for part in parts],
            "next": next_page,
        }
        return Response(FigureTraceSerializer(answer, context={"request": request}).data)


def _part(submission: Submission, part: Contribution, year: int) -> dict[str, Any]:
    return {
        "worksheet": part.result.worksheet.id,
        "row": row_id(part.result, part.row),
        **{name: getattr(part, name) for name in ("keys", "label", "category", "gas")},
        "value": part.value or Value(),
        "confidential": bool(part.result.confidential[part.row]),
        "trace": trace_url("api-trace", submission, part.result, part.row, year, report=part.reports),
    }


class RowTrace(JsonView):
    @extend_schema(
        operation_id="submissions_trace",
        summary=_("A row's formulas with the numbers filled in, and the origin of each input"),
        parameters=[RowQuery, WAIT],
        responses={200: RowTraceSerializer, **error_responses(400, 404)},
        examples=[OpenApiExample(_("Urea, shortened"), _STATE | _UREA | {"year": 2023, "steps": [_STEP]})],
    )
    def get(self, request: Request, pk: int, worksheet: str) -> Response:
        submission = _submission(request, pk)
        answer = currency(submission) | row_trace(submission, worksheet, request.query_params, "api-trace")
        return Response(RowTraceSerializer(answer, context={"request": request}).data)
