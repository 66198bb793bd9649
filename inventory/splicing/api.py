"""`worksheets/WORKSHEET/fill/`."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import JsonView
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.editing import get_worksheet
from inventory.entries import snapshot
from inventory.models import Change
from inventory.splicing.filling import Wanted, fill_gaps, series_of, stale_fills_of, wanted_again, with_basis
from worksheets.columns import LARGEST
from worksheets.i18n import gettext_lazy
from worksheets.marks import METHODS
from worksheets.years import EARLIEST, LATEST

METHOD_NAMES = list(METHODS)


class FillSerializer(serializers.Serializer[Any]):
    uid = serializers.CharField(help_text=gettext_lazy("The row's."))
    column = serializers.CharField()
    method = serializers.ChoiceField(METHOD_NAMES)
    first_year = serializers.IntegerField(required=False, min_value=EARLIEST, max_value=LATEST)
    last_year = serializers.IntegerField(required=False, min_value=EARLIEST, max_value=LATEST)
    trend_years = serializers.IntegerField(required=False, min_value=2, max_value=200)
    reference = serializers.DictField(
        child=serializers.FloatField(min_value=-LARGEST, max_value=LARGEST),
        required=False,
        help_text=gettext_lazy(
            "By year: the earlier series for overlap, or the indicator for surrogate data."
        ),
    )
    source_uid = serializers.CharField(
        required=False, help_text=gettext_lazy("In place of `reference`: a row of this worksheet to follow.")
    )
    source_column = serializers.CharField(required=False, help_text=gettext_lazy("By default `column`."))
    base_version = serializers.IntegerField(
        required=False,
        help_text=gettext_lazy("The preview's `version`. A later change to either series refuses the fill."),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "source_uid" in attrs and "reference" not in attrs:
            attrs["source"] = attrs.pop("source_uid"), attrs.pop("source_column", attrs["column"])
        elif attrs.keys() & {"source_uid", "source_column"}:
            raise serializers.ValidationError({"source_uid": _("Give either source_uid or reference.")})
        return attrs

    def validate_reference(self, figures: dict[str, float]) -> dict[int, float]:
        if not all(year.isdecimal() and len(year) == 4 for year in figures):
            raise serializers.ValidationError(_('Give figures by year, as in {"1990": 1234.5}.'))
        return {int(year): figure for year, figure in figures.items()}


class FillQuerySerializer(serializers.Serializer[Any]):
    preview = serializers.BooleanField(default=False)


class FilledSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    filled = serializers.DictField(child=serializers.FloatField(), help_text=gettext_lazy("By year."))
    left = serializers.DictField(
        child=serializers.CharField(), help_text=gettext_lazy("Why each other gap stays.")
    )
    warnings = serializers.ListField(child=serializers.CharField())


class StaleFillSerializer(serializers.Serializer[Any]):
    uid = serializers.CharField()
    column = serializers.CharField()
    figures = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        help_text=gettext_lazy("For each year that is out of date, what the method now gives."),
    )
    again = serializers.DictField(help_text=gettext_lazy("The body to post, to fill them again."))


class StaleFillsSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    out_of_date = StaleFillSerializer(many=True)


class Fill(JsonView):
    @extend_schema(
        summary=gettext_lazy("The filled figures whose sources have changed"),
        responses={200: StaleFillsSerializer, **error_responses(404)},
    )
    def get(self, request: Request, pk: int, worksheet: str) -> Response:
        with snapshot():
            submission = get_submission(request.user, pk)
            declared, listed = get_worksheet(worksheet), []
            for row, column, fill in stale_fills_of(submission, declared):
                place = {"uid": row.uid, "column": column.key}
                again = place | _as_body(wanted_again(submission, declared, fill))
                listed.append(place | {"figures": fill.figures, "again": again})
        return Response({"version": submission.version, "out_of_date": listed})

    @extend_schema(
        summary=gettext_lazy("Fill the gaps of a series by a splicing technique"),
        parameters=[
            OpenApiParameter("preview", bool, description=gettext_lazy("Only say what would be filled."))
        ],
        request=FillSerializer,
        responses={200: FilledSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(
                gettext_lazy("Between two censuses"),
                {"uid": "0f" * 16, "column": "N", "method": "interpolation"},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, pk: int, worksheet: str) -> Response:
        submission = get_submission(request.user, pk)
        refuse_unknown(FillSerializer, self.body)
        asked = validated(FillSerializer, self.body)
        series = series_of(submission, worksheet, asked.pop("uid"), asked.pop("column"))
        base, wanted = asked.pop("base_version", None), Wanted(**asked)
        if validated(FillQuerySerializer, request.query_params)["preview"]:
            result = series.spliced(with_basis(submission, series, wanted)[0])
        else:
            result = fill_gaps(request.user, submission, Change.Route.API, series, wanted, base)
        return Response({"version": submission.version, **vars(result)})


def _as_body(wanted: Wanted) -> dict[str, Any]:
    body = {name: part for name, part in vars(wanted).items() if part}
    if "source" in body:
        body["source_uid"], body["source_column"] = body.pop("source")
    return body
