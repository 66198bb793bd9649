"""`submissions/` and `submissions/ID/`"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import PAGING, WAIT, JsonView, currency, listed, wait_seconds
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CurrencySerializer, WriteSerializer, page_of
from inventory.models import Change, Role, Submission
from inventory.results import wait_until_current
from inventory.submissions import copy_submission, create_submission, delete_submission
from inventory.writing import writing
from worksheets.faults import Fault, InputError
from worksheets.gases import GWP_SETS
from worksheets.i18n import fill, gettext_lazy
from worksheets.settings import EDITIONS, LAND_HISTORIES, MANAGED_FOREST, MATRIX_GAPS, RECONVERSIONS
from worksheets.thresholds import THRESHOLDS
from worksheets.years import EARLIEST, LATEST

STATUSES = Submission.Status.values


def _year(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=EARLIEST, max_value=LATEST, **options)


class SettingsSerializer(serializers.Serializer[Any]):
    # The keys of `submission.toml`. The engine validates them, as it does in a file.
    country = serializers.CharField(required=False, help_text=gettext_lazy("ISO 3166 alpha-3."))
    name = serializers.CharField(required=False, max_length=200)
    first_year = _year(required=False)
    last_year = _year(required=False)
    years = serializers.ListField(
        child=_year(), required=False, help_text=gettext_lazy("For a series with gaps.")
    )
    base_year = _year(required=False)
    gwp = serializers.ChoiceField(GWP_SETS, required=False)
    direct_gwp = serializers.CharField(
        required=False,
        allow_null=True,
        help_text=gettext_lazy("The set in which `direct` gives single gases as CO2e, if not `gwp`."),
    )
    defaults = serializers.ChoiceField(EDITIONS, required=False)
    defaults_version = serializers.CharField(required=False, allow_null=True)
    national_area = serializers.FloatField(required=False, allow_null=True, help_text=gettext_lazy("ha"))
    transition_years = serializers.IntegerField(required=False)
    land_history = serializers.ChoiceField(LAND_HISTORIES, required=False)
    reconversion = serializers.ChoiceField(RECONVERSIONS, required=False)
    matrix_gaps = serializers.ChoiceField(MATRIX_GAPS, required=False, allow_null=True)
    managed_forest = serializers.ChoiceField(MANAGED_FOREST, required=False, allow_null=True)
    selectors = serializers.DictField(child=serializers.CharField(), required=False)
    flexibility = serializers.ChoiceField(["yes", "no"], required=False, allow_null=True)
    automatic_rows = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text=gettext_lazy(
            "Whether worksheets have the rows that the data imply. Off unless it is given."
        ),
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            name: serializers.FloatField(
                required=False,
                allow_null=True,
                help_text=fill(gettext_lazy("Usually %(value)s."), value=limit.usual),
            )
            for name, limit in THRESHOLDS.items()
        }


class SubmissionSerializer(SettingsSerializer, CurrencySerializer):
    id = serializers.IntegerField()
    status = serializers.ChoiceField(STATUSES)
    previous = serializers.IntegerField(allow_null=True)
    created_at = serializers.DateTimeField()
    changed_at = serializers.DateTimeField()


class _Origin(serializers.Serializer[Any]):
    copy_of = serializers.IntegerField(
        required=False, help_text=gettext_lazy("The submission to copy. Give only `name` with it.")
    )
    previous = serializers.IntegerField(
        required=False, allow_null=True, help_text=gettext_lazy("The one to compare it with.")
    )


class NewSubmissionSerializer(_Origin, SettingsSerializer):
    pass


class _Options(WriteSerializer):
    previous = serializers.IntegerField(
        required=False, allow_null=True, help_text=gettext_lazy("The one to compare it with.")
    )
    add_years = serializers.ListField(child=_year(), required=False)
    remove_years = serializers.ListField(child=_year(), required=False)
    discard_entries = serializers.BooleanField(
        required=False,
        help_text=gettext_lazy("Delete the entries of years that are removed, in place of refusing."),
    )


class SettingsChangeSerializer(_Options, SettingsSerializer):
    pass


class _Filter(serializers.Serializer[Any]):
    country = serializers.CharField(required=False)
    status = serializers.ChoiceField(STATUSES, required=False)


class Submissions(JsonView):
    @extend_schema(
        operation_id="submissions_list",
        summary=gettext_lazy("The submissions that you may see, newest first"),
        parameters=[_Filter, *PAGING],
        responses={200: page_of(SubmissionSerializer), **error_responses(400)},
    )
    def get(self, request: Request) -> Response:
        wanted = validated(_Filter, request.query_params)
        if "country" in wanted:
            wanted["country"] = wanted["country"].upper()
        submissions, next_page = self.page(Submission.objects.visible_to(request.user).filter(**wanted))
        return listed([_described(submission) for submission in submissions], next_page)

    @extend_schema(
        summary=gettext_lazy("Create a submission, empty or as a copy"),
        request=NewSubmissionSerializer,
        responses={201: SubmissionSerializer, **error_responses(400, 403, 404, 415)},
        examples=[
            OpenApiExample(
                gettext_lazy("Empty"),
                {"country": "ITA", "name": "2026", "first_year": 1990, "last_year": 2024},
                request_only=True,
            ),
            OpenApiExample(gettext_lazy("A copy"), {"copy_of": 1, "name": "2027"}, request_only=True),
        ],
    )
    def post(self, request: Request) -> Response:
        refuse_unknown(NewSubmissionSerializer, self.body)
        origin = validated(_Origin, self.body)
        if "copy_of" in origin:
            source = get_submission(request.user, origin["copy_of"], Role.COMPILER)
            if others := [name for name in self.body if name not in ("copy_of", "name")]:
                said = _("A copy starts with the settings of its source. Change them afterwards.")
                raise InputError(Fault(said, column=name) for name in others)
            submission = copy_submission(request.user, source, self.body.get("name", ""))
        else:
            submission = create_submission(request.user, _settings_in(self.body), _previous(request, origin))
        return Response(
            _described(submission), 201, headers={"Location": reverse("api-submission", args=[submission.pk])}
        )


class OneSubmission(JsonView):
    @extend_schema(
        summary=gettext_lazy("A submission's settings and state"),
        parameters=[WAIT],
        responses={200: SubmissionSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk)
        wait_until_current(submission, wait_seconds(request))
        return Response(_described(submission))

    @extend_schema(
        summary=gettext_lazy("Change settings or years"),
        description=gettext_lazy(
            "A setting of null goes back to its default. `selectors` is replaced as a whole."
        ),
        parameters=[WAIT],
        request=SettingsChangeSerializer,
        responses={200: SubmissionSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(gettext_lazy("A new year"), {"add_years": [2025], "gwp": "AR5"}, request_only=True)
        ],
    )
    def patch(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        seconds = wait_seconds(request)
        refuse_unknown(SettingsChangeSerializer, self.body)
        options = validated(_Options, self.body)
        discard = options.pop("discard_entries", False)
        added, removed = options.pop("add_years", []), options.pop("remove_years", [])
        previous = options.pop("previous", None)
        with writing(request.user, submission, Change.Route.API, **options) as edit:
            if "previous" in self.body:
                edit.change_previous(previous)
            edit.change_settings(_settings_in(self.body), discard_entries=discard)
            edit.add_years(added)
            edit.remove_years(removed, discard_entries=discard)
        wait_until_current(submission, seconds)
        return Response(_described(submission))

    @extend_schema(
        summary=gettext_lazy("Delete a draft"), responses={204: None, **error_responses(403, 404, 409)}
    )
    def delete(self, request: Request, pk: int) -> Response:
        delete_submission(request.user, get_submission(request.user, pk))
        return Response(status=204)


def _settings_in(data: Mapping[str, object]) -> dict[str, object]:
    names = SettingsSerializer().fields
    return {name: value for name, value in data.items() if name in names}


def _previous(request: Request, origin: Mapping[str, Any]) -> Submission | None:
    if origin.get("previous") is None:
        return None
    try:
        return get_submission(request.user, origin["previous"])
    except Http404:
        raise Http404(
            _("The previous submission does not exist, or you are no member of its country.")
        ) from None


def _described(submission: Submission) -> dict[str, Any]:
    settings = submission.settings
    return {
        "id": submission.pk,
        "country": settings.country,
        "name": settings.name,
        "status": submission.status,
        "previous": submission.previous_id,
        "first_year": settings.years[0],
        "last_year": settings.years[-1],
        **{name: None if value == "" else value for name, value in asdict(settings).items()},
        "created_at": submission.created_at,
        "changed_at": submission.changed_at,
        **currency(submission),
    }
