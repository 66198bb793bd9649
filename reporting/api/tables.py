"""`submissions/ID/tables/`, one table, and `submissions/ID/exports/`."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import (
    PAGING,
    WAIT,
    CsvRenderer,
    JsonView,
    ResultsView,
    currency,
    listed,
    wait_seconds,
)
from inventory.api.errors import error_responses
from inventory.api.jobs import JobSerializer, job_response
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CellField, CurrencySerializer
from inventory.results import CSV_WAIT, wait_until_current
from reporting.renderers.json import as_json
from reporting.renderers.xlsx import CONTENT_TYPE
from reporting.stored.publication import fitness_of
from reporting.stored.tables import built_tables, find_previous, live_previous, require_current
from reporting.table_exports import start_export, table_file
from reporting.tables.catalogue import TABLES, find_table, find_year
from reporting.tables.declaration import FORMATS
from worksheets.faults import InputError
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _

_PREVIOUS = _("The id of another submission of the country; unless told, the one that this follows.")


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def _numbers() -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text=_("Their numbers, from 1."))


class TableNameSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    name = serializers.CharField()
    title = serializers.CharField()
    scheme = serializers.CharField(help_text=_("Whose codes the rows have."))


class TableEntrySerializer(TableNameSerializer):
    format = serializers.CharField()
    all_years = serializers.BooleanField(help_text=_("One table over all years, instead of one per year."))
    compares = serializers.BooleanField(help_text=_("It takes `previous`."))
    url = serializers.URLField()


class TableListSerializer(serializers.Serializer[Any]):
    results = TableEntrySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class TableColumnSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    heads = _texts(help_text=_("From the top down."))
    unit = serializers.CharField(allow_blank=True)
    footnotes = _numbers()


class TableRowSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    level = serializers.IntegerField()
    style = serializers.CharField(allow_blank=True)  # type: ignore[assignment]
    footnotes = _numbers()
    values = serializers.DictField(
        child=CellField(allow_null=True), help_text=_("By column key. A confidential number is C.")
    )
    shaded = _texts(help_text=_("Column keys."))
    incomplete = _texts(help_text=_("Column keys."))
    confidential = _texts(help_text=_("Column keys."))
    unaccounted = _texts(help_text=_("Column keys of the totals that an open line of the ledger belongs in."))


class _Grid(serializers.Serializer[Any]):
    columns = TableColumnSerializer(many=True)
    rows = TableRowSerializer(many=True)


class TablePartSerializer(_Grid):
    key = serializers.CharField()
    title = serializers.CharField()


class TableSerializer(TableNameSerializer, _Grid, CurrencySerializer):
    country = serializers.CharField()
    gwp = serializers.CharField()
    year = serializers.IntegerField(allow_null=True)
    previous = serializers.IntegerField(allow_null=True)
    parts = TablePartSerializer(many=True, help_text=_("Further sheets and additional information."))
    footnotes = _texts()
    notes = _texts()
    documentation = serializers.CharField(allow_blank=True)
    warnings = _texts(help_text=_("For the team: how confidential figures could get out if it is published."))


class TableExportSerializer(serializers.Serializer[Any]):
    format = serializers.CharField(help_text=fill(_("One of %(names)s."), names=", ".join(FORMATS)))
    year = serializers.IntegerField(
        required=False, allow_null=True, help_text=_("Without it, all years as a zip.")
    )
    previous = serializers.IntegerField(required=False, allow_null=True, help_text=_PREVIOUS)


class XlsxRenderer(CsvRenderer):
    media_type = CONTENT_TYPE
    format = "xlsx"


class Tables(JsonView):
    @extend_schema(
        operation_id="submissions_tables_list",
        summary=_("The report tables"),
        parameters=PAGING,
        responses={200: TableListSerializer, **error_responses(404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        get_submission(request.user, pk)
        tables, next_page = self.page(list(TABLES.values()))
        entries = [
            {name: str(getattr(table, name)) for name in ("id", "name", "title", "scheme", "format")}
            | {"all_years": table.all_years, "compares": table.compares}
            | {"url": request.build_absolute_uri(reverse("api-table", args=[pk, table.id]))}
            for table in tables
        ]
        return listed(entries, next_page)


class OneTable(ResultsView):
    renderer_classes = [*ResultsView.renderer_classes, XlsxRenderer]

    @extend_schema(
        summary=_("One report table"),
        description=_("CSV is what `landledger report --csv` prints. `current` holds for both submissions."),
        parameters=[
            OpenApiParameter("year", int, description=_("The latest unless told.")),
            OpenApiParameter("previous", int, description=_PREVIOUS),
            WAIT,
        ],
        responses={
            (200, "application/json"): TableSerializer,
            (200, "text/csv"): str,
            (200, CONTENT_TYPE): bytes,
            **error_responses(400, 404, 409),
        },
    )
    def get(self, request: Request, pk: int, table: str) -> HttpResponse:
        submission, query = get_submission(request.user, pk), request.query_params
        try:
            declared = find_table(table)
        except InputError as error:
            raise Http404(str(error)) from None
        previous = (
            find_previous(request.user, submission, query.get("previous")) if declared.compares else None
        )
        extension = request.accepted_renderer.format
        seconds = wait_seconds(request, 0 if extension == "json" else CSV_WAIT)
        live = live_previous(submission, previous)
        if extension == "json":
            for each in filter(None, (submission, live)):
                wait_until_current(each, seconds)
        else:
            require_current([submission, live], seconds)
        state = currency(submission)
        if live and not live.results_current:
            state |= {"current": False, "failure": state["failure"] or live.results_failure or None}
        [built] = built_tables(submission, [declared], previous)
        sheet = built.sheet(find_year(built.years, query.get("year")))
        if extension != "json":
            return table_file(submission, sheet, extension)
        state["previous"] = previous.pk if previous else None
        warnings = fitness_of(submission, [built], previous, sheet.year).warnings
        return Response(state | as_json(sheet) | {"warnings": warnings})


class Exports(JsonView):
    changes_nothing = True

    @extend_schema(
        summary=_("Export a format's tables: a year's workbook, or all years as a zip"),
        description=_("The finished job names the file in `download`."),
        parameters=[WAIT],
        request=TableExportSerializer,
        responses={200: JobSerializer, 202: JobSerializer, **error_responses(400, 404, 409)},
    )
    def post(self, request: Request, pk: int) -> Response:
        submission, seconds = get_submission(request.user, pk), wait_seconds(request)
        refuse_unknown(TableExportSerializer, dict(request.data))
        wanted = validated(TableExportSerializer, request.data)
        job = start_export(
            request.user, submission, wanted["format"], wanted.get("year"), wanted.get("previous")
        )
        return job_response(request, job, seconds)
