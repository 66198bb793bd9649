"""`submissions/ID/status/`"""

from typing import Any

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import WAIT, JsonView, wait_seconds
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.models import Role, Submission
from inventory.results import CSV_WAIT
from reporting.stored.frozen_record import checksum_of, freezing_of
from review.freezing.status import move
from worksheets.i18n import gettext_lazy as _

_STATUSES = _("draft, review or frozen.")


class MoveSerializer(serializers.Serializer[Any]):
    to = serializers.CharField(help_text=_STATUSES)
    message = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    base_version = serializers.IntegerField(
        required=False, help_text=_("409 unless the data are at this version.")
    )


class StatusChangeSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    user = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()
    message = serializers.CharField(allow_blank=True)
    version = serializers.IntegerField()


class StatusReportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    status = serializers.CharField(help_text=_STATUSES)
    version = serializers.IntegerField()
    checksum = serializers.CharField(allow_null=True, help_text=_("SHA-256, once it is frozen."))
    verified = serializers.BooleanField(
        allow_null=True, help_text=_("Whether what is stored still gives it.")
    )
    log = StatusChangeSerializer(many=True, help_text=_("The newest first."))


class _Query(serializers.Serializer[Any]):
    verify = serializers.BooleanField(default=False, help_text=_("Work the checksum out again."))


class Status(JsonView):
    @extend_schema(
        summary=_("The status, its log, and a frozen submission's checksum"),
        parameters=[_Query],
        responses={200: StatusReportSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk)
        return _report(submission, **validated(_Query, request.query_params))

    @extend_schema(
        summary=_("Move a submission to draft, review or frozen"),
        description=_(
            "Freezing waits for current results, is 409 while a check finds an error, and is final."
        ),
        parameters=[WAIT],
        request=MoveSerializer,
        responses={200: StatusReportSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(_("Freeze"), {"to": "frozen", "message": "As sent on 15 April"}, request_only=True)
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.MANAGER)
        refuse_unknown(MoveSerializer, self.body)
        move(
            request.user,
            submission,
            **validated(MoveSerializer, self.body),
            wait=wait_seconds(request, CSV_WAIT),
        )
        return _report(submission)


def _report(submission: Submission, verify: bool = False) -> Response:
    freezing = freezing_of(submission)
    return Response(
        {
            "id": submission.pk,
            "status": submission.status,
            "version": submission.version,
            "checksum": freezing.checksum if freezing else None,
            "verified": checksum_of(submission) == freezing.checksum if freezing and verify else None,
            "log": StatusChangeSerializer(submission.status_changes.select_related("user"), many=True).data,
        }
    )
