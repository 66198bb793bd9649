"""`submissions/ID/checks/` and the answer to one finding."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CurrencySerializer
from inventory.models import Change, Role
from inventory.refusals import Frozen
from review.checks.findings import SEVERITIES, Finding
from review.checks.running import CHECKS, as_csv, chosen
from review.checks.stored_findings import address_of, answer, find, findings_of
from worksheets.categories import CATEGORIES
from worksheets.i18n import gettext_lazy


class FindingSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(
        help_text=gettext_lazy("The same in every year, version and copy that has this fault.")
    )
    check = serializers.CharField()
    severity = serializers.CharField(help_text=gettext_lazy("error, warning or note."))
    year = serializers.IntegerField()
    category = serializers.CharField(help_text=gettext_lazy("A dotted IPCC 2006 code."))
    message = serializers.CharField()
    answer = serializers.CharField(allow_null=True)
    outdated_answer = serializers.CharField(
        allow_null=True,
        help_text=gettext_lazy("An answer that was given for other figures, and does not count."),
    )
    fingerprint = serializers.CharField(
        help_text=gettext_lazy("Changes with the finding's figures in any year.")
    )
    worksheet = serializers.CharField(allow_blank=True)
    uid = serializers.CharField(allow_blank=True)
    column = serializers.CharField(allow_blank=True)
    url = serializers.URLField(help_text=gettext_lazy("The page that shows the cell."))


class FindingsSerializer(CurrencySerializer):
    results = FindingSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class FindingAnswerSerializer(serializers.Serializer[Any]):
    answer = serializers.CharField(
        allow_blank=True, allow_null=True, help_text=gettext_lazy("Empty to withdraw it.")
    )
    base_version = serializers.IntegerField(required=False, min_value=0)
    fingerprint = serializers.CharField(
        required=False,
        help_text=gettext_lazy("The finding's, as you read it. Other figures are then a conflict."),
    )


class _Query(serializers.Serializer[Any]):
    check = serializers.ListField(child=serializers.ChoiceField(list(CHECKS)), required=False)
    severity = serializers.ListField(child=serializers.ChoiceField(list(SEVERITIES)), required=False)
    category = serializers.ListField(
        child=serializers.ChoiceField(list(CATEGORIES)),
        required=False,
        help_text=gettext_lazy("With all below it."),
    )
    year = serializers.ListField(child=serializers.IntegerField(), required=False)
    answered = serializers.BooleanField(required=False, allow_null=True, default=None)


_EXAMPLE = {"id": "jump-5d41402abc4b", "check": "jump", "severity": "warning", "year": 2021} | {
    "category": "3.A.1.c",
    "message": "3A-ch4, Sheep: N goes from 1,000 to 1,500 head (+50%).",
    "answer": None,
    "outdated_answer": None,
    "fingerprint": "7d793037a0",
    "worksheet": "3A-ch4",
    "uid": "0" * 32,
    "column": "N",
    "url": "https://landledger.example/submissions/1/worksheets/3A-ch4/?year=2021",
}
_STATE = {"version": 2, "results_version": 2, "current": True, "failure": None}


class Findings(answers.ResultsView):
    @extend_schema(
        operation_id="submissions_checks_list",
        summary=gettext_lazy("What the checks find, a line for each finding and year"),
        description=gettext_lazy(
            "CSV is what `landledger check --csv` prints, given the previous submission, if any."
        ),
        parameters=[_Query, answers.WAIT, *answers.PAGING],
        responses={
            (200, "application/json"): FindingsSerializer,
            (200, "text/csv"): str,
            **error_responses(400, 404, 409),
        },
        examples=[OpenApiExample(gettext_lazy("A jump"), _STATE | {"results": [_EXAMPLE], "next": None})],
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        submission, wanted = get_submission(request.user, pk), validated(_Query, request.query_params)
        checked = findings_of(submission, answers.wait_seconds(request, answers.CSV_WAIT * self.wants_csv))
        findings = chosen(checked.findings, **wanted)
        if self.wants_csv:
            if not checked.current:
                said = _("The results are still being calculated. Ask again with ?wait=60.")
                raise answers.NotCurrent(submission.results_failure or said)
            return answers.csv_download(submission, as_csv(findings), "checks.csv")
        page, next_page = self.page([(finding, year) for finding in findings for year in finding.years])
        lines = [self._line(pk, finding, year) for finding, year in page]
        return answers.listed(lines, next_page, **answers.currency(submission) | {"current": checked.current})

    def _line(self, pk: int, finding: Finding, year: int) -> dict[str, Any]:
        return {
            **{name: getattr(finding, name) for name in ("id", "check", "severity", "category")},
            "year": year,
            "message": finding.messages[year],
            "answer": finding.answers.get(year),
            "outdated_answer": finding.outdated.get(year),
            "fingerprint": finding.fingerprint,
            **{name: getattr(finding.place, name) for name in ("worksheet", "uid", "column")},
            "url": self.request.build_absolute_uri(address_of(pk, finding, year)),
        }


class FindingAnswer(answers.JsonView):
    @extend_schema(
        operation_id="submissions_checks_answer",
        summary=gettext_lazy("Answer a finding"),
        request=FindingAnswerSerializer,
        responses={200: CurrencySerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(
                gettext_lazy("A reason"), {"answer": "The census of 2021 counts lambs."}, request_only=True
            )
        ],
    )
    def put(self, request: Request, pk: int, finding: str) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        if submission.frozen:
            raise Frozen
        refuse_unknown(FindingAnswerSerializer, self.body)
        given = validated(FindingAnswerSerializer, self.body)
        found = find(findings_of(submission, answers.CSV_WAIT), finding)
        answer(
            request.user,
            submission,
            found,
            given["answer"] or "",
            Change.Route.API,
            given.get("base_version"),
            given.get("fingerprint"),
        )
        return Response(answers.currency(submission))
