"""`submissions/ID/progress/`, `not-occurring/` and `managed-forest/`."""

from typing import Any

from django.utils.text import format_lazy
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CurrencySerializer, WriteSerializer
from inventory.entries import snapshot
from inventory.land.managed_forest import forests_of, set_unmanaged
from inventory.models import Change, Role, Submission
from inventory.not_occurring import declare, withdraw
from inventory.results import load_gaps, load_totals, load_totals_and_open_lines, wait_until_current
from inventory.writing import writing
from reporting.overview.progress import STATES, Topic, source_state, topics_of
from worksheets.facts import Facts
from worksheets.i18n import gettext_lazy
from worksheets.rows.sources import SOURCES
from worksheets.settings import MANAGED_FOREST

_ABSENT = [name for name, source in SOURCES.items() if source.may_be_absent]
_WRITE_ERRORS = error_responses(400, 403, 404, 409, 415)
_STATE = {"version": 2, "results_version": 2, "current": True, "failure": None}


class TaskSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(
        help_text=gettext_lazy("no-data, missing-years, incomplete, unaccounted or managed-forest.")
    )
    text = serializers.CharField()
    url = serializers.URLField(help_text=gettext_lazy("The page on which to do it."))


class TopicSerializer(serializers.Serializer[Any]):
    category = serializers.CharField()
    name = serializers.CharField()
    state = serializers.CharField(
        help_text=format_lazy(gettext_lazy("One of {states}."), states=", ".join(STATES))
    )
    tasks = TaskSerializer(many=True)
    changed_by = serializers.CharField(allow_null=True)
    changed_at = serializers.DateTimeField(allow_null=True)


class ProgressSerializer(CurrencySerializer):
    results = TopicSerializer(many=True)


class SourcesSerializer(CurrencySerializer):
    sources = serializers.DictField(
        child=serializers.CharField(), help_text=gettext_lazy("For each: blank, not-occurring or entered.")
    )


class AbsenceSerializer(WriteSerializer):
    sources = serializers.ListField(child=serializers.ChoiceField(_ABSENT), allow_empty=False)
    explanation = serializers.CharField(required=False, help_text=gettext_lazy("Why they do not occur."))
    occurs = serializers.BooleanField(required=False, help_text=gettext_lazy("true takes the NO back."))


class ForestNameSerializer(serializers.Serializer[Any]):
    subcategory = serializers.CharField(allow_blank=True, default="")
    stratum = serializers.CharField(allow_blank=True, default="")


class ForestSerializer(ForestNameSerializer):
    managed = serializers.BooleanField()
    unmanaged = serializers.BooleanField()
    area = serializers.FloatField(allow_null=True, help_text=gettext_lazy("In ha, in the last year."))


class ForestsSerializer(CurrencySerializer):
    managed_forest = serializers.CharField(allow_null=True)
    forests = ForestSerializer(many=True)


class ForestAnswerSerializer(WriteSerializer):
    managed_forest = serializers.ChoiceField(MANAGED_FOREST)
    unmanaged = ForestNameSerializer(many=True, required=False)


def _when_current(request: Request, pk: int) -> Submission:
    submission = get_submission(request.user, pk)
    wait_until_current(submission, answers.wait_seconds(request))
    return submission


class Progress(answers.JsonView):
    @extend_schema(
        operation_id="submissions_progress_retrieve",
        summary=gettext_lazy("What is done and what is missing, by category"),
        parameters=[answers.WAIT],
        responses={200: ProgressSerializer, **error_responses(400, 404)},
        examples=[
            OpenApiExample(
                gettext_lazy("Done"),
                _STATE
                | {
                    "results": [
                        {
                            "category": "3.C.2",
                            "name": "Liming",
                            "state": "done",
                            "tasks": [],
                            "changed_by": "admin",
                            "changed_at": "2025-03-01T10:00:00Z",
                        }
                    ]
                },
            )
        ],
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = _when_current(request, pk)
        with snapshot():
            submission.refresh_from_db()
            parts, open_lines = load_totals_and_open_lines(submission)
            facts = Facts.concat(submission.years, parts.values())
            topics = topics_of(submission, facts, open_lines, load_gaps(submission))
        return Response({"results": list(map(self._line, topics)), **answers.currency(submission)})

    def _line(self, topic: Topic) -> dict[str, Any]:
        change, absolute = topic.last_change, self.request.build_absolute_uri
        return {
            "category": topic.code,
            "name": topic.label,
            "state": topic.state,
            "tasks": [
                {"kind": task.kind, "text": task.text, "url": absolute(task.address)} for task in topic.tasks
            ],
            "changed_by": change and change.user.get_username(),
            "changed_at": change and change.at,
        }


class NotOccurring(answers.JsonView):
    @extend_schema(
        operation_id="submissions_not_occurring_retrieve",
        summary=gettext_lazy("The sources that can be said not to occur"),
        parameters=[answers.WAIT],
        responses={200: SourcesSerializer, **error_responses(400, 404)},
        examples=[
            OpenApiExample(gettext_lazy("No rice"), _STATE | {"sources": {"flooded-rice": "not-occurring"}})
        ],
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = _when_current(request, pk)
        facts = load_totals(submission)
        states = {name: source_state(SOURCES[name], facts) for name in _ABSENT}
        return Response({"sources": states, **answers.currency(submission)})

    @extend_schema(
        operation_id="submissions_not_occurring_create",
        summary=gettext_lazy("Say that sources do not occur, as one change"),
        parameters=[answers.WAIT],
        request=AbsenceSerializer,
        responses={200: SourcesSerializer, **_WRITE_ERRORS},
        examples=[
            OpenApiExample(
                gettext_lazy("No rice"),
                {"sources": ["flooded-rice"], "explanation": "No rice is grown."},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        answers.wait_seconds(request)
        refuse_unknown(AbsenceSerializer, self.body)
        asked = validated(AbsenceSerializer, self.body)
        with writing(
            request.user, submission, Change.Route.API, **validated(WriteSerializer, self.body)
        ) as edit:
            if asked.get("occurs"):
                withdraw(edit, asked["sources"])
            else:
                declare(edit, asked["sources"], asked.get("explanation", ""))
        return self.get(request, pk)


class ManagedForest(answers.JsonView):
    @extend_schema(
        operation_id="submissions_managed_forest_retrieve",
        summary=gettext_lazy("The forests of the land matrix, and which are managed"),
        parameters=[answers.WAIT],
        responses={200: ForestsSerializer, **error_responses(400, 404)},
        examples=[
            OpenApiExample(gettext_lazy("Not yet said"), _STATE | {"managed_forest": None, "forests": []})
        ],
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = _when_current(request, pk)
        forests = [vars(forest) for forest in forests_of(submission)]
        answer = submission.settings.managed_forest or None
        return Response({"managed_forest": answer, "forests": forests, **answers.currency(submission)})

    @extend_schema(
        operation_id="submissions_managed_forest_create",
        summary=gettext_lazy("Say which forest is managed, and change the matrix's classes to match"),
        parameters=[answers.WAIT],
        request=ForestAnswerSerializer,
        responses={200: ForestsSerializer, **_WRITE_ERRORS},
        examples=[
            OpenApiExample(
                gettext_lazy("Remote forest is unmanaged"),
                {"managed_forest": "part", "unmanaged": [{"subcategory": "Primary", "stratum": "North"}]},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        answers.wait_seconds(request)
        refuse_unknown(ForestAnswerSerializer, self.body)
        asked = validated(ForestAnswerSerializer, self.body)
        for forest in self.body.get("unmanaged", ()):
            refuse_unknown(ForestNameSerializer, forest)
        unmanaged = [(forest["subcategory"], forest["stratum"]) for forest in asked.get("unmanaged", ())]
        with writing(
            request.user, submission, Change.Route.API, **validated(WriteSerializer, self.body)
        ) as edit:
            set_unmanaged(edit, unmanaged, partly=asked["managed_forest"] == "part")
        return self.get(request, pk)
