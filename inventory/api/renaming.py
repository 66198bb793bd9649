"""`submissions/ID/rename/`"""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CurrencySerializer, WriteSerializer
from inventory.models import Change, Role
from inventory.renaming import NAMING, Name, rename
from inventory.results import wait_until_current
from inventory.writing import writing
from worksheets.catalogue import WORKSHEETS
from worksheets.faults import Fault, InputError, in_column
from worksheets.i18n import gettext_lazy

_WORKSHEET_OF = {kind: worksheet for worksheet, (kind, _key, _group) in NAMING.items()}


class RenamingSerializer(WriteSerializer):
    kind = serializers.ChoiceField(list(_WORKSHEET_OF))
    land = serializers.CharField(required=False, help_text=gettext_lazy("A land type's class, such as FL."))
    species = serializers.CharField(required=False, help_text=gettext_lazy("A herd's species."))
    name = serializers.CharField(help_text=gettext_lazy("The stratum or subcategory as it is called now."))
    to = serializers.CharField(help_text=gettext_lazy("The new name, which must not be in use."))


class RenamedSerializer(CurrencySerializer):
    rows = serializers.DictField(
        child=serializers.IntegerField(), help_text=gettext_lazy("How many rows changed, by worksheet.")
    )


class Rename(answers.JsonView):
    @extend_schema(
        operation_id="submissions_rename_create",
        summary=gettext_lazy("Rename a stratum, a land type or a herd everywhere, as one change"),
        parameters=[answers.WAIT],
        request=RenamingSerializer,
        responses={200: RenamedSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(
                gettext_lazy("A land type"),
                {"kind": "land-type", "land": "FL", "name": "rich", "to": "Rich evergreen forest"},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        seconds = answers.wait_seconds(request)
        refuse_unknown(RenamingSerializer, self.body)
        asked = validated(RenamingSerializer, self.body)
        name = _name(asked)
        with writing(
            request.user, submission, Change.Route.API, **validated(WriteSerializer, self.body)
        ) as edit:
            rename(edit, name, asked["to"])
        wait_until_current(submission, seconds)
        counts = edit.change.counts if edit.change else {}
        rows = {worksheet: count["rows"] for worksheet, count in counts.items()}
        return Response({"rows": rows, **answers.currency(submission)})


def _name(asked: dict[str, Any]) -> Name:
    worksheet = WORKSHEETS[_WORKSHEET_OF[asked["kind"]]]
    kind, key, group = NAMING[worksheet.id]
    for field in ("land", "species"):
        if (field in asked) != (field == group):
            message = (
                _("A %(kind)s needs %(field)s.") if field == group else _("A %(kind)s has no %(field)s.")
            )
            raise InputError(Fault(message % {"kind": kind, "field": field}, column=field))
    with in_column("name"):
        text = str(worksheet.fields[key].parse(asked["name"]))
    with in_column(group):
        return Name(kind, text, str(worksheet.fields[group].parse(asked[group])) if group else "")
