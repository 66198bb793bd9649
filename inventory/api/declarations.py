"""`worksheets/`: what each worksheet takes and calculates."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.api.answers import PAGING, JsonView, listed
from inventory.api.errors import error_responses
from inventory.api.serializers import page_of
from inventory.editing import get_worksheet
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import LARGEST, Activity, Choice, Column, Derived, Factor, Numeric
from worksheets.explain.formulas import formula_text
from worksheets.i18n import gettext_lazy as _
from worksheets.worksheet import Worksheet

_KINDS: dict[type, str] = {Activity: "activity", Factor: "factor", Derived: "derived", Numeric: "information"}


class ColumnSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text=_("Its name in a line."))
    label = serializers.CharField()  # type: ignore[assignment]
    kind = serializers.ChoiceField([*_KINDS.values(), "choice", "text"])
    enterable = serializers.BooleanField()
    required = serializers.BooleanField(help_text=_("Whether every line must give it."))  # type: ignore[assignment]
    unit = serializers.CharField(required=False, allow_blank=True)
    reference = serializers.CharField(
        required=False, allow_blank=True, help_text=_("The IPCC's equation or table.")
    )
    minimum = serializers.FloatField(required=False)
    maximum = serializers.FloatField(required=False)
    formula = serializers.CharField(required=False)
    links_to = serializers.ListField(
        child=serializers.CharField(), required=False, help_text=_('The worksheets that "linked" draws on.')
    )
    options = serializers.DictField(child=serializers.CharField(), required=False)


class WorksheetSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    edition = serializers.CharField()
    categories = serializers.ListField(child=serializers.CharField())
    upstream = serializers.ListField(
        child=serializers.CharField(), help_text=_("The worksheets that feed it.")
    )
    history = serializers.BooleanField(help_text=_("Whether lines may predate the inventory's first year."))
    periods = serializers.BooleanField(help_text=_("Whether `year` may be a period, such as 2001-2010."))
    keys = ColumnSerializer(many=True, help_text=_("What identifies a row."))
    columns = ColumnSerializer(many=True)
    other_columns = ColumnSerializer(many=True, help_text=_("Selectors, uncertainties and notes."))


class Worksheets(JsonView):
    @extend_schema(
        operation_id="worksheets_list",
        summary=_("Every worksheet, with its keys and columns"),
        parameters=PAGING,
        responses={200: page_of(WorksheetSerializer), **error_responses()},
    )
    def get(self, request: Request) -> Response:
        worksheets, next_page = self.page(list(WORKSHEETS.values()))
        return listed([_declaration(worksheet) for worksheet in worksheets], next_page)


class OneWorksheet(JsonView):
    @extend_schema(
        summary=_("One worksheet's keys and columns"),
        responses={200: WorksheetSerializer, **error_responses(404)},
    )
    def get(self, request: Request, worksheet: str) -> Response:
        return Response(_declaration(get_worksheet(worksheet)))


def _declaration(worksheet: Worksheet) -> dict[str, Any]:
    main = {*worksheet.key_names, *(column.key for column in worksheet.columns)}
    return {
        "id": worksheet.id,
        "title": worksheet.title,
        "edition": worksheet.edition,
        "categories": worksheet.categories,
        "upstream": worksheet.upstream,
        "history": worksheet.history,
        "periods": worksheet.periods,
        "keys": [_column(key) | {"required": key.required} for key in worksheet.keys],
        "columns": [_column(column) for column in worksheet.columns],
        "other_columns": [_column(column) for key, column in worksheet.fields.items() if key not in main],
    }


def _column(column: Column) -> dict[str, Any]:
    data = {"key": column.key, "label": column.label, "kind": "text", "enterable": True, "required": False}
    if isinstance(column, Choice):
        return data | {"kind": "choice", "options": dict(column.options)}
    if not isinstance(column, Numeric):
        return data
    kind = next(name for cls, name in _KINDS.items() if isinstance(column, cls))
    data |= {"kind": kind, "enterable": column.enterable, "unit": column.unit, "reference": column.reference}
    if column.enterable:
        limits = {"minimum": column.bounds.low, "maximum": column.bounds.high}
        data |= {name: limit for name, limit in limits.items() if abs(limit) < LARGEST}
    if isinstance(column, Derived):
        data["formula"] = formula_text(column.formula)
    if column.link:
        data["links_to"] = list(dict.fromkeys(feed.worksheet for feed in column.link.feeds))
    return data
