"""`submissions/ID/automatic-rows/`"""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CellField, CurrencySerializer, WriteSerializer
from inventory.automatic_rows import preview, switch
from inventory.models import Change, Role
from inventory.results import wait_until_current
from worksheets.i18n import gettext_lazy as _


class ChangedTotalSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    category = serializers.CharField()
    gas = serializers.CharField()
    before = CellField(source="old.plain", allow_null=True, help_text=_("Gg, or notation keys."))
    after = CellField(source="new.plain", allow_null=True)
    difference = serializers.FloatField(allow_null=True)
    before_incomplete = serializers.BooleanField(source="old.incomplete")
    after_incomplete = serializers.BooleanField(source="new.incomplete")


class AutomaticRowsPreviewSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text=_("Give it as `base_version` to confirm this preview."))
    implied_rows = serializers.IntegerField(help_text=_("How many rows without an entry there would be."))
    totals = ChangedTotalSerializer(many=True, help_text=_("Each total that would change."))
    gaps = serializers.ListField(child=serializers.CharField(), help_text=_("What would newly be missing."))


class _Wanted(serializers.Serializer[Any]):
    automatic_rows = serializers.BooleanField(default=True, help_text=_("False turns the setting off."))


class AutomaticRowsChangeSerializer(_Wanted, WriteSerializer):
    base_version = serializers.IntegerField(
        required=False,
        min_value=0,
        help_text=_("The preview's version. Any change since then is a conflict."),
    )


class SwitchedSerializer(CurrencySerializer):
    automatic_rows = serializers.BooleanField()
    changed = serializers.BooleanField()


class AutomaticRows(answers.JsonView):
    @extend_schema(
        operation_id="submissions_automatic_rows_preview",
        summary=_("What turning automatic rows on would do to each total"),
        parameters=[_Wanted],
        responses={200: AutomaticRowsPreviewSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk)
        on = validated(_Wanted, request.query_params.dict())["automatic_rows"]
        return Response(AutomaticRowsPreviewSerializer(preview(submission, on=on)).data)

    @extend_schema(
        operation_id="submissions_automatic_rows_create",
        summary=_("Turn automatic rows on, as one change that can be reverted"),
        parameters=[answers.WAIT],
        request=AutomaticRowsChangeSerializer,
        responses={200: SwitchedSerializer, **error_responses(400, 403, 404, 409, 415)},
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        seconds = answers.wait_seconds(request)
        refuse_unknown(AutomaticRowsChangeSerializer, self.body)
        options = validated(AutomaticRowsChangeSerializer, self.body)
        on, previewed = options.pop("automatic_rows"), options.pop("base_version", None)
        change = switch(request.user, submission, Change.Route.API, on=on, previewed=previewed, **options)
        wait_until_current(submission, seconds)
        return Response({"automatic_rows": on, "changed": change is not None, **answers.currency(submission)})
