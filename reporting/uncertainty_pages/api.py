"""`uncertainty/` and `key-categories/` of a submission."""

from dataclasses import asdict
from typing import Any, Final

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import (
    PAGING,
    WAIT,
    JsonView,
    ResultsView,
    csv_response,
    currency,
    listed,
    wait_seconds,
)
from inventory.api.errors import error_responses
from inventory.api.jobs import JobSerializer, job_response
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import NotedSerializer
from inventory.models import Submission
from inventory.results import wait_until_current
from reporting.stored.method_changes import table_notes
from reporting.tables.catalogue import find_year
from reporting.uncertainty import monte_carlo, naming
from reporting.uncertainty.model import WITH_LULUCF
from reporting.uncertainty_pages import jobs, shared_analyses
from reporting.uncertainty_pages.ranking import one_of, read_choices
from worksheets.categories import CATEGORIES
from worksheets.i18n import gettext_lazy as _

YEAR: Final = OpenApiParameter("year", int, description=_("The latest unless told."))


class UncertaintyTrendSerializer(serializers.Serializer[Any]):
    category = serializers.CharField(help_text=_("An IPCC 2006 code, or a national total."))
    value = serializers.JSONField(help_text=_("A number or notation keys."))
    low = serializers.FloatField(allow_null=True, help_text=_("Null where no input's uncertainty is known."))
    high = serializers.FloatField(allow_null=True)
    incomplete = serializers.BooleanField(
        help_text=_("A factor is missing or, for a trend, a category is blank in one of its two years.")
    )

    def get_fields(self) -> dict[str, Any]:
        said = _("The interval leaves out inputs of unknown uncertainty.")
        return super().get_fields() | {"partial": serializers.BooleanField(help_text=said)}


class UncertaintyLevelSerializer(UncertaintyTrendSerializer):
    year = serializers.IntegerField()


class UncertaintySerializer(NotedSerializer):
    results = UncertaintyLevelSerializer(many=True, help_text=_("In Gg CO2e."))
    trends = UncertaintyTrendSerializer(many=True, help_text=_("From the base year to `year`, in per cent."))
    next = serializers.URLField(allow_null=True)


class UncertainInputSerializer(serializers.Serializer[Any]):
    worksheet = serializers.CharField()
    uid = serializers.CharField()
    row = serializers.CharField(help_text=_("For a default, the largest of the rows that use it."))
    rows = serializers.IntegerField(help_text=_("How many rows use it."))
    column = serializers.CharField()
    default = serializers.CharField(allow_null=True, help_text=_("The table of a default."))
    uncertainty = serializers.FloatField(allow_null=True, help_text=_("Half the 95% interval, in per cent."))
    share = serializers.FloatField(required=False, help_text=_("Of the variance, in per cent."))
    at_stake = serializers.FloatField(required=False, help_text=_("Gg CO2e per 100% of error in the input."))


class UncertainInputsSerializer(NotedSerializer):
    results = UncertainInputSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class MonteCarloSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField(required=False, help_text=_("The latest unless told."))
    draws = serializers.IntegerField(default=monte_carlo.DRAWS)
    seed = serializers.IntegerField(default=0)
    all_years = serializers.BooleanField(default=False, help_text=_("Follow the totals through every year."))


class KeyCategorySerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text=_("In the CRT's scheme."))
    name = serializers.CharField()
    gas = serializers.CharField()
    base = serializers.JSONField(allow_null=True, help_text=_("Gg CO2e, or notation keys."))
    estimate = serializers.JSONField(allow_null=True)
    uncertainty = serializers.FloatField(allow_null=True)
    lacking = serializers.BooleanField(help_text=_("The uncertainty leaves out inputs that have none."))
    share = serializers.FloatField(allow_null=True, help_text=_("Null if it cannot be assessed."))
    cumulative = serializers.FloatField(allow_null=True)
    key = serializers.BooleanField()
    confidential = serializers.ListField(
        child=serializers.CharField(),
        help_text=_("The fields that are hidden, as C or null. After a hidden share, `cumulative` is null."),
    )


class KeyCategoriesSerializer(NotedSerializer):
    threshold = serializers.IntegerField()
    results = KeyCategorySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class Uncertainty(ResultsView):
    @extend_schema(
        summary=_("The 95% interval of each category, by error propagation"),
        parameters=[
            OpenApiParameter("year", int, description=_("Every year unless told.")),
            OpenApiParameter("category", description=_("For JSON: only this total.")),
            WAIT,
            *PAGING,
        ],
        responses={
            (200, "application/json"): UncertaintySerializer,
            (200, "text/csv"): str,
            **error_responses(400, 404, 409),
        },
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission, asked = self.submission(pk), request.query_params.get("year")
        year = find_year(submission.years, asked)
        analysis = shared_analyses.propagated(submission, year, all_years=not asked)
        intervals, years = analysis.intervals, analysis.propagation.years
        if self.wants_csv:
            text = intervals.as_csv([year] if asked else years)
            return csv_response(submission, text, f"{submission.country_id}-uncertainty.csv")
        found = intervals.as_json()
        if request.query_params.get("category"):
            code = one_of(request.query_params, "category", [*CATEGORIES, *naming.NATIONAL_TOTALS])
            found = {
                name: [item for item in items if item["category"] == code] for name, items in found.items()
            }
        levels = [level for level in found["results"] if not asked or level["year"] == year]
        notes = table_notes(submission, "uncertainty")
        return listed(*self.page(levels), **currency(submission), notes=notes, trends=found["trends"])


class _Current(JsonView):
    def submission(self, pk: int) -> Submission:
        submission = get_submission(self.request.user, pk)
        wait_until_current(submission, wait_seconds(self.request))
        return submission


class Inputs(_Current):
    @extend_schema(
        summary=_("The inputs by their share of the variance, or those whose uncertainty is not known"),
        parameters=[
            YEAR,
            OpenApiParameter("category", description=_("An IPCC 2006 code; the national total unless told.")),
            OpenApiParameter(
                "known", enum=["true", "false"], description=_("`false` lists those with no uncertainty.")
            ),
            WAIT,
            *PAGING,
        ],
        responses={200: UncertainInputsSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission, query = self.submission(pk), request.query_params
        year = find_year(submission.years, query.get("year"))
        propagation = shared_analyses.propagation_in(submission, year)
        parts = propagation.model.totals[one_of(query, "category", [WITH_LULUCF, *propagation.model.totals])]
        known = one_of(query, "known", ["true", "false"]) == "true"
        shown, next_page = self.page(
            (propagation.contributors if known else propagation.lacking)(parts, year)
        )
        items = [naming.as_json(weighed, "share" if known else "at_stake") for weighed in shown]
        return listed(items, next_page, **currency(submission), notes=table_notes(submission, "uncertainty"))


class MonteCarlo(JsonView):
    changes_nothing = True

    @extend_schema(
        summary=_("Run Monte Carlo for a year and the base year"),
        description=_(
            "The finished job's `outcome` has `results` and `trends` as `uncertainty/` gives them, "
            "and the `version` that they came from. Its `download` is the year's CSV."
        ),
        parameters=[WAIT],
        request=MonteCarloSerializer,
        responses={200: JobSerializer, 202: JobSerializer, **error_responses(400, 404, 409)},
        examples=[
            OpenApiExample(_("Repeatable"), {"year": 2020, "draws": 10000, "seed": 1}, request_only=True)
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission, seconds = get_submission(request.user, pk), wait_seconds(request)
        refuse_unknown(MonteCarloSerializer, dict(request.data))
        job = jobs.start(request.user, submission, validated(MonteCarloSerializer, request.data))
        return job_response(request, job, seconds)


class KeyCategories(_Current):
    @extend_schema(
        summary=_("The categories, ranked by one assessment"),
        parameters=[
            YEAR,
            OpenApiParameter("assessment", enum=["level", "trend"]),
            OpenApiParameter("approach", int, enum=[1, 2]),
            OpenApiParameter("lulucf", enum=["with", "without"]),
            OpenApiParameter(
                "threshold", int, enum=[95, 85], description=_("That of the settings unless told.")
            ),
            WAIT,
            *PAGING,
        ],
        responses={200: KeyCategoriesSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = self.submission(pk)
        found = shared_analyses.ranking(submission, read_choices(submission.settings, request.query_params))
        items = [
            asdict(row) | {"base": row.base.plain, "estimate": row.estimate.plain}
            for row in found.published()
        ]
        notes = [*table_notes(submission, "key-categories"), *found.notes]
        return listed(*self.page(items), **currency(submission), threshold=found.threshold, notes=notes)
