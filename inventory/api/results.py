"""`submissions/ID/results/` and `submissions/ID/gaps/`"""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.api.answers import PAGING, WAIT, ResultsView, csv_response, currency, listed
from inventory.api.errors import error_responses
from inventory.api.parsing import validated
from inventory.api.serializers import CellField, CurrencySerializer
from inventory.results import load_category_totals, load_gaps
from worksheets.categories import CATEGORIES
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.gases import CO2E, GASES
from worksheets.i18n import gettext_lazy
from worksheets.listings import csv_text, totals_listing

_FILTERS = ("year", "category", "gas")


class TotalSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    category = serializers.CharField(help_text=gettext_lazy("A dotted IPCC 2006 code."))
    gas = serializers.CharField()
    value = CellField(help_text=gettext_lazy("Gg, or notation keys."))
    incomplete = serializers.BooleanField(
        help_text=gettext_lazy("Whether a part of it could not be calculated.")
    )
    unaccounted = serializers.BooleanField(
        required=False,
        help_text=gettext_lazy("Only where it is true: an open line of the ledger belongs in this total."),
    )


class TotalsSerializer(CurrencySerializer):
    gwp = serializers.CharField()
    results = TotalSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class GapSerializer(serializers.Serializer[Any]):
    worksheet = serializers.CharField()
    uid = serializers.CharField(allow_blank=True)
    keys = serializers.DictField(child=serializers.CharField(allow_blank=True))
    column = serializers.CharField(allow_blank=True)
    years = serializers.ListField(child=serializers.IntegerField())
    message = serializers.CharField()


class GapsSerializer(CurrencySerializer):
    results = GapSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class _Query(serializers.Serializer[Any]):
    year = serializers.ListField(child=serializers.IntegerField(), required=False)
    category = serializers.ListField(child=serializers.CharField(), required=False)
    gas = serializers.ListField(child=serializers.CharField(), required=False)


class Results(ResultsView):
    @extend_schema(
        operation_id="submissions_results_list",
        summary=gettext_lazy("Totals by year, category and gas"),
        description=gettext_lazy(
            "CSV has every line, as `landledger calculate` prints them. A filter may be repeated."
        ),
        parameters=[_Query, WAIT, *PAGING],
        responses={
            (200, "application/json"): TotalsSerializer,
            (200, "text/csv"): str,
            **error_responses(400, 404, 409),
        },
        examples=[
            OpenApiExample(
                gettext_lazy("Enteric methane"),
                {
                    "version": 1,
                    "results_version": 1,
                    "current": True,
                    "failure": None,
                    "gwp": "AR5",
                    "next": None,
                }
                | {
                    "results": [
                        {"year": 2020, "category": "3.A.1", "gas": "CH4", "value": 0.008, "incomplete": False}
                    ]
                },
            )
        ],
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission = self.submission(pk)
        wanted = validated(_Query, request.query_params)
        totals, settings = load_category_totals(submission), submission.settings
        _refuse_unknown(wanted, settings.years)
        header, lines = totals_listing(totals)
        filters = [(at, set(wanted[name])) for at, name in enumerate(_FILTERS) if wanted.get(name)]
        chosen = [line for line in lines if all(line[at] in values for at, values in filters)]
        if self.wants_csv:
            return csv_response(submission, csv_text(header, chosen), "results.csv")
        page, next_page = self.page(chosen)
        shown = [dict(zip(header[:4], line, strict=False), incomplete=any(line[4:])) for line in page]
        for total in shown:
            if totals.get(str(total["category"]), str(total["gas"]), int(str(total["year"]))).unaccounted:
                total["unaccounted"] = True
        return listed(shown, next_page, **currency(submission), gwp=settings.gwp)


class Gaps(ResultsView):
    renderer_classes = [JSONRenderer]

    @extend_schema(
        operation_id="submissions_gaps_list",
        summary=gettext_lazy("The cells that keep results incomplete, and how to complete them"),
        parameters=[WAIT, *PAGING],
        responses={200: GapsSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = self.submission(pk)
        gaps, next_page = self.page(load_gaps(submission))
        return listed(list(GapSerializer(gaps, many=True).data), next_page, **currency(submission))


def _refuse_unknown(wanted: Mapping[str, list[Any]], years: tuple[int, ...]) -> None:
    """A misspelt filter must not look like an absence of emissions."""
    known = {"year": [*map(str, years)], "category": [*CATEGORIES], "gas": [*GASES, CO2E]}
    said = _("This submission has no %(name)s %(value)s.")
    faults = [
        Fault(
            f"{said % {'name': name, 'value': quoted(value)}} {suggest(value, known[name])}",
            column=name,
            value=value,
        )
        for name, values in wanted.items()
        for value in map(str, values)
        if value not in known[name]
    ]
    if faults:
        raise InputError(faults)
