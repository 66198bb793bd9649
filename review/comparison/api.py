"""`submissions/ID/comparison/`, its cells and drafted reasons, and `implied-factors/`."""

from collections.abc import Iterable, Sequence
from typing import Any, Final

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.answers import PAGING, WAIT, CsvRenderer, ResultsView, as_objects, currency, listed
from inventory.api.errors import error_responses
from inventory.api.parsing import validated
from inventory.api.serializers import CellField, CurrencySerializer, NotedSerializer
from inventory.downloads import csv_download, download
from inventory.models import Submission
from inventory.results import wait_until_current
from reporting.comparison.comparing import Comparison
from reporting.comparison.rows import WorksheetDifference
from reporting.renderers.workbooks import file_name
from reporting.renderers.xlsx import CONTENT_TYPE
from reporting.stored.tables import find_previous, require_current
from review.comparison import listings
from review.comparison.drafting import drafts, reason_lines
from review.comparison.requested import (
    compared_countries,
    comparison_notes,
    find_category,
    find_shared_year,
    load_comparison,
    peers,
)
from worksheets.faults import Fault, InputError
from worksheets.i18n import gettext_lazy
from worksheets.listings import csv_text


class XlsxRenderer(CsvRenderer):
    media_type = CONTENT_TYPE
    format = "xlsx"


class _Query(serializers.Serializer[Any]):
    category = serializers.CharField(
        required=False, help_text=gettext_lazy("An IPCC 2006 code; 3 unless told.")
    )
    year = serializers.IntegerField(required=False, help_text=gettext_lazy("Every year unless told."))


class _Previous(serializers.Serializer[Any]):
    previous = serializers.IntegerField(
        required=False, help_text=gettext_lazy("Any submission that you may see.")
    )


class _ByYear(serializers.Serializer[Any]):
    by_year = serializers.BooleanField(
        default=False, help_text=gettext_lazy("A line for each year that a text explains, in place of `all`.")
    )


class ComparedSerializer(NotedSerializer):
    previous = serializers.IntegerField()
    gwp = serializers.CharField(
        help_text=gettext_lazy("The latest submission's, by which both are converted.")
    )
    next = serializers.URLField(allow_null=True)


class ComparedTotalSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    category = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    gas = serializers.CharField()
    previous = CellField(allow_null=True, help_text=gettext_lazy("Gg, or notation keys."))
    latest = CellField(allow_null=True)
    difference = CellField()
    percent = serializers.FloatField(
        allow_null=True, help_text=gettext_lazy("Null where the previous is 0 or no number.")
    )
    incomplete = serializers.BooleanField()
    activity = serializers.FloatField(
        allow_null=True, help_text=gettext_lazy("The four parts are given for CO2e.")
    )
    factors = serializers.FloatField(allow_null=True)
    method = serializers.FloatField(allow_null=True)
    added_removed = serializers.FloatField(allow_null=True)


class ComparedTotalsSerializer(ComparedSerializer):
    results = ComparedTotalSerializer(many=True)


class ComparedCellSerializer(serializers.Serializer[Any]):
    column = serializers.CharField()
    year = serializers.IntegerField()
    previous = CellField(allow_null=True)
    latest = CellField(allow_null=True)
    previous_origin = serializers.CharField(
        allow_blank=True, help_text=gettext_lazy("entered, linked, default or derived.")
    )
    latest_origin = serializers.CharField(allow_blank=True)


class ComparedRowSerializer(serializers.Serializer[Any]):
    worksheet = serializers.CharField()
    status = serializers.CharField(help_text=gettext_lazy("`added`, `removed`, `renamed` or `changed`."))
    uid = serializers.CharField(allow_blank=True)
    keys = serializers.DictField(child=serializers.CharField(allow_blank=True), allow_null=True)
    previous_keys = serializers.DictField(child=serializers.CharField(allow_blank=True), allow_null=True)
    cells = ComparedCellSerializer(many=True)


class ComparedRowsSerializer(ComparedSerializer):
    results = ComparedRowSerializer(many=True)


class DraftedReasonsSerializer(ComparedSerializer):
    results = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))


class ImpliedFactorSerializer(serializers.Serializer[Any]):
    country = serializers.CharField()
    submission = serializers.CharField()
    year = serializers.IntegerField()
    category = serializers.CharField()
    gas = serializers.CharField()
    factor = serializers.FloatField()
    unit = serializers.CharField()
    emissions = serializers.FloatField(help_text=gettext_lazy("Gg, of the rows that have activity data."))
    activity = serializers.FloatField()
    activity_unit = serializers.CharField()
    incomplete = serializers.BooleanField()


class ImpliedFactorsSerializer(CurrencySerializer):
    results = ImpliedFactorSerializer(many=True)
    next = serializers.URLField(allow_null=True)


def _responses(serializer: type[CurrencySerializer], *, xlsx: bool = True) -> dict[Any, Any]:
    workbook = {(200, CONTENT_TYPE): OpenApiTypes.BINARY} if xlsx else {}
    own = {(200, "application/json"): serializer, (200, "text/csv"): str, **workbook}
    return own | error_responses(400, 404, 409)


class _Comparing(ResultsView):
    renderer_classes = [JSONRenderer, CsvRenderer, XlsxRenderer]

    @property
    def file_format(self) -> str:
        wanted = str(self.request.accepted_renderer.format)
        return "" if wanted == JSONRenderer.format else wanted

    def state(self, submissions: Sequence[Submission]) -> dict[str, Any]:
        """Waits for them all. A file cannot say that it is stale, so it is refused."""
        seconds = answers.wait_seconds(self.request, answers.CSV_WAIT * bool(self.file_format))
        if self.file_format:
            require_current(submissions, seconds)
        current = all(wait_until_current(each, seconds) for each in submissions)
        return currency(submissions[0]) | {"current": current}

    def load(self, pk: int) -> tuple[Submission, Comparison, dict[str, Any]]:
        submission = get_submission(self.request.user, pk)
        wanted = self.request.query_params.get("previous")
        other = find_previous(self.request.user, submission, wanted, any_country=True)
        if other is None:
            said = _("This submission follows no other. Give the id of one to compare with.")
            raise InputError(Fault(said, column="previous"))
        state = self.state([submission, other]) | {"previous": other.pk, "gwp": submission.settings.gwp}
        state["notes"] = comparison_notes(submission, other)
        return submission, load_comparison(submission, other), state

    def scope(self, comparison: Comparison) -> tuple[str, int | None]:
        query = self.request.query_params
        return find_category(query), find_shared_year(query, comparison.years)

    def file(
        self, submission: Submission, subject: str, header: Sequence[str], lines: Iterable[Any]
    ) -> HttpResponse:
        name = file_name(submission.country_id, subject, "", self.file_format)
        if self.wants_csv:
            return csv_download(submission, csv_text(header, listings.for_files(lines)), name)
        return download(listings.workbook((subject, header, lines)), CONTENT_TYPE, name)


_TOTAL: Final = (
    2020,
    "3.A.1",
    "Enteric fermentation",
    "CO2e",
    14.0,
    18.48,
    4.48,
    32.0,
    False,
    1.54,
    2.94,
    0,
    0,
)
_STATE: Final = {"version": 2, "results_version": 2, "current": True, "failure": None, "next": None}


class Totals(_Comparing):
    @extend_schema(
        operation_id="submissions_comparison_list",
        summary=gettext_lazy("Totals beside those of another submission, and why they differ"),
        description=gettext_lazy(
            "In JSON the largest difference comes first. The workbook has the differing cells too."
        ),
        parameters=[_Previous, _Query, WAIT, *PAGING],
        responses=_responses(ComparedTotalsSerializer),
        examples=[
            OpenApiExample(
                gettext_lazy("More animals and a higher factor"),
                _STATE
                | {
                    "previous": 1,
                    "gwp": "AR5",
                    "notes": [],
                    "results": as_objects(listings.TOTALS, [_TOTAL]),
                },
            )
        ],
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission, comparison, state = self.load(pk)
        scope = self.scope(comparison)
        if self.file_format == XlsxRenderer.format:
            name = file_name(submission.country_id, "comparison", "", "xlsx")
            book = listings.comparison_workbook(comparison, *scope, state["notes"])
            return download(book, CONTENT_TYPE, name)
        lines = listings.total_lines(comparison, *scope)
        if self.wants_csv:
            return self.file(submission, "comparison", listings.TOTALS, lines)
        return listed(*self.page(sorted(as_objects(listings.TOTALS, lines), key=_rank)), **state)


def _rank(line: dict[str, Any]) -> tuple[bool, float]:
    difference = line["difference"]
    return line["gas"] != "CO2e", -abs(difference) if isinstance(difference, float) else 0.0


class Rows(_Comparing):
    renderer_classes = [JSONRenderer, CsvRenderer]

    @extend_schema(
        operation_id="submissions_comparison_rows",
        summary=gettext_lazy("The worksheet rows that differ, with their inputs as used"),
        description=gettext_lazy("Rows are matched by uid, then by keys. CSV has a line for each cell."),
        parameters=[_Previous, _Query, WAIT, *PAGING],
        responses=_responses(ComparedRowsSerializer, xlsx=False),
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission, comparison, state = self.load(pk)
        category, year = self.scope(comparison)
        if self.wants_csv:
            lines = listings.cell_lines(comparison, category, year)
            return self.file(submission, "comparison-cells", listings.CELLS, lines)
        rows, next_page = self.page(
            [(each, at) for each, own in comparison.differing(category) for at in own]
        )
        return listed([_row(each, at, year) for each, at in rows], next_page, **state)


def _row(difference: WorksheetDifference, at: int, year: int | None) -> dict[str, Any]:
    cells = as_objects(
        listings.CELLS, (listings.cell_line(difference, at, c) for c in difference.cells(at, year))
    )
    return {
        "worksheet": difference.worksheet.id,
        "status": difference.status(at),
        "uid": difference.latest.uid(at) or difference.previous.uid(at),
        "keys": difference.latest.keys(at),
        "previous_keys": difference.previous.keys(at),
        "cells": ComparedCellSerializer(cells, many=True).data,
    }


class Reasons(_Comparing):
    renderer_classes = [JSONRenderer]

    @extend_schema(
        operation_id="submissions_comparison_reasons",
        summary=gettext_lazy("A draft of the reasons for recalculations"),
        description=gettext_lazy("To confirm lines, PATCH them to the worksheet `recalculation-reasons`."),
        parameters=[_Previous, _ByYear, WAIT, *PAGING],
        responses={200: DraftedReasonsSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        _submission, comparison, state = self.load(pk)
        by_year, drafted = validated(_ByYear, request.query_params)["by_year"], list(drafts(comparison))
        years = {(draft.category, column): own for draft in drafted for column, own in draft.years.items()}
        lines = reason_lines({draft.category: draft.texts for draft in drafted}, years if by_year else None)
        return listed(*self.page(lines), **state)


class ImpliedFactors(_Comparing):
    @extend_schema(
        operation_id="submissions_implied_factors",
        summary=gettext_lazy(
            "A category's implied factors, here and in the other countries that you may see"
        ),
        parameters=[_Query, WAIT, *PAGING],
        responses=_responses(ImpliedFactorsSerializer),
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission, query = get_submission(request.user, pk), request.query_params
        category, year = find_category(query), find_shared_year(query, submission.years)
        compared = compared_countries(request.user, submission)
        state = self.state(compared)
        lines = listings.factor_lines(peers(compared, category), category, year)
        if self.file_format:
            return self.file(submission, "implied-factors", listings.FACTORS, lines)
        return listed(*self.page(as_objects(listings.FACTORS, lines)), **state)
