"""`imports/`, `archive/`, `template/` and a country's kept mappings."""

from typing import Any, Final

from django.http import Http404, HttpResponse
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from exchange.imports import jobs
from exchange.imports.choices import ID_LISTS, OPTIONS, Choices
from exchange.imports.downloads import archive_download, template_download
from exchange.imports.models import KeptMapping
from exchange.imports.views import require_compiler
from inventory.access import get_country, get_submission
from inventory.api.answers import PAGING, WAIT, JsonView, listed, wait_seconds
from inventory.api.errors import error_response, error_responses
from inventory.api.jobs import JobSerializer, job_response
from inventory.api.parsing import refuse_unknown
from inventory.models import Role, Submission
from inventory.refusals import error_body
from reporting.renderers.xlsx import CONTENT_TYPE
from worksheets.faults import Fault, InputError
from worksheets.files import limits
from worksheets.i18n import gettext_lazy

_YES_NO: Final = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def _option(name: str, help_text: str) -> serializers.RegexField:
    return serializers.RegexField("|".join(OPTIONS[name]), required=False, help_text=help_text)


def _ids(help_text: str) -> serializers.CharField:
    how = gettext_lazy("Give the `id` of each, with commas between them.")
    return serializers.CharField(required=False, help_text=format_lazy("{} {}", help_text, how))


class NewImportSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    decimal = _option("decimal", gettext_lazy("`point` or `comma`, for a file that leaves it open."))
    encoding = serializers.CharField(
        required=False,
        help_text=gettext_lazy("Of text files, such as `windows-1250`, if the guess is wrong."),
    )
    worksheet = serializers.CharField(
        required=False, help_text=gettext_lazy("Where the file's name does not say.")
    )
    sheet = serializers.CharField(
        required=False, help_text=gettext_lazy("The one sheet that holds `worksheet`.")
    )
    mapping = serializers.CharField(
        required=False, help_text=gettext_lazy("As JSON. It is kept for the country.")
    )
    reason = serializers.CharField(required=False)
    country = serializers.CharField(required=False, help_text=gettext_lazy("In place of the file's."))
    name = serializers.CharField(required=False, help_text=gettext_lazy("In place of the file's."))


class ImportSerializer(NewImportSerializer):
    country = name = None  # type: ignore[assignment]
    mode = _option(
        "mode", gettext_lazy("`merge` cell by cell (the default), or `replace` the file's worksheets.")
    )
    years = _option("years", gettext_lazy("`add` or `leave-out` the years that the submission lacks."))
    settings = _option(
        "settings", gettext_lazy("`take` those that the file states (the default), or `keep` ours.")
    )
    double_counting = _option(
        "double_counting",
        gettext_lazy("`refuse` (the default) or `accept` a published workbook beside rows of our own."),
    )
    template = _option(
        "template", gettext_lazy("Take only the `changes` made in a template, or `everything` in it.")
    )
    conflicts = _option(
        "conflicts",
        gettext_lazy("Where a template and the submission both changed: `ask`, `file` or `submission`."),
    )
    take_file = _ids(gettext_lazy("The preview's `conflicts` that the file wins."))
    keep_submission = _ids(gettext_lazy("The preview's `conflicts` that the submission wins."))
    leave_out = _ids(gettext_lazy("The cells among the preview's `examples` that are not imported."))
    listed = _option(
        "listed", gettext_lazy("List the `first` 50 cells of a worksheet, or `all` up to 2,000.")
    )
    base_version = serializers.IntegerField(
        required=False, help_text=gettext_lazy("The preview's `version`.")
    )


class KeptMappingSerializer(serializers.ModelSerializer[KeptMapping]):
    class Meta:
        model = KeptMapping
        fields = ["id", "file", "mapping", "used_at"]


class KeptMappingListSerializer(serializers.Serializer[Any]):
    results = KeptMappingSerializer(many=True)
    next = serializers.URLField(allow_null=True)


def _import_schema(summary: str, operation: str, fields: type[NewImportSerializer]) -> Any:
    return extend_schema(
        operation_id=operation,
        summary=summary,
        description=gettext_lazy(
            "The job's `outcome` says what was recognised and changed. Fields work in the query."
        ),
        parameters=[
            OpenApiParameter("preview", bool, description=gettext_lazy("Only say what would change.")),
            WAIT,
        ],
        request={"multipart/form-data": fields},
        responses={200: JobSerializer, 202: JobSerializer, **error_responses(400, 403, 404, 409)},
        examples=[
            OpenApiExample(
                gettext_lazy("A file with decimal commas"),
                {"file": "@herds.csv", "worksheet": "3A-ch4", "decimal": "comma"},
                request_only=True,
                media_type="multipart/form-data",
            )
        ],
    )


def _start(request: Request, submission: Submission | None, fields: type[NewImportSerializer]) -> Response:
    seconds = wait_seconds(request)
    if int(request.META.get("CONTENT_LENGTH") or 0) > limits.FILE_BYTES + limits.MEGABYTE:
        said = _(
            "The file is larger than the limit of %(limit)d MB. Split it, or leave out what is not data."
        )
        return error_response(error_body("too-large", said % {"limit": limits.FILE_BYTES // limits.MEGABYTE}))
    if not request.content_type.startswith("multipart/form-data"):
        raise InputError(_("No file was sent. Send it as the field file of a multipart form."))
    given: dict[str, Any] = {**request.query_params.dict(), **request.POST.dict()}
    for name in given.keys() & set(ID_LISTS):
        given[name] = ",".join([*request.query_params.getlist(name), *request.POST.getlist(name)])
    preview = _YES_NO.get(given.pop("preview", "false").casefold())
    base = given.get("base_version")
    given.pop("wait", None)
    refuse_unknown(fields, given)
    wrong = {
        "preview": preview is None and _("Say true or false."),
        "base_version": base and not (base.isdecimal() and len(base) < 10) and _("Give a whole number."),
        "file": len(request.FILES.getlist("file")) > 1 and _("Send one file. Several can go in a zip."),
    }
    if faults := [Fault(said, column=name) for name, said in wrong.items() if said]:
        raise InputError(faults)
    upload = jobs.receive(request.user, submission, request.FILES.get("file"), Choices().updated(given))
    kind = jobs.PREVIEW if preview else jobs.APPLY
    job = jobs.start(kind, upload, strict=True, base_version=int(base) if base else None)
    return job_response(request, job, seconds)


class Imports(APIView):
    parser_classes = [MultiPartParser]

    @_import_schema(gettext_lazy("Import a file as one change"), "submissions_import", ImportSerializer)
    def post(self, request: Request, pk: int) -> Response:
        return _start(request, get_submission(request.user, pk, Role.COMPILER), ImportSerializer)


class NewImports(APIView):
    parser_classes = [MultiPartParser]

    @_import_schema(
        gettext_lazy("Start a submission from a file"), "submissions_import_new", NewImportSerializer
    )
    def post(self, request: Request) -> Response:
        require_compiler(request.user)
        return _start(request, None, NewImportSerializer)


class Archive(JsonView):
    @extend_schema(
        summary=gettext_lazy("All entries and settings, as a zip of clean files"),
        responses={(200, "application/zip"): bytes, **error_responses(404)},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        return archive_download(get_submission(request.user, pk))


class Template(JsonView):
    @extend_schema(
        summary=gettext_lazy("An Excel template with the present entries"),
        parameters=[
            OpenApiParameter("worksheet", str, description=gettext_lazy("Without it, all that have rows."))
        ],
        responses={(200, CONTENT_TYPE): bytes, **error_responses(404)},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        return template_download(get_submission(request.user, pk), request.query_params.get("worksheet", ""))


class Mappings(JsonView):
    @extend_schema(
        summary=gettext_lazy("The mappings that a country has kept"),
        parameters=PAGING,
        responses={200: KeptMappingListSerializer, **error_responses(404)},
    )
    def get(self, request: Request, code: str) -> Response:
        kept, next_page = self.page(KeptMapping.objects.filter(country=get_country(request.user, code)))
        return listed([KeptMappingSerializer(each).data for each in kept], next_page)


class OneMapping(JsonView):
    @extend_schema(
        summary=gettext_lazy("Forget a mapping"), responses={204: None, **error_responses(403, 404)}
    )
    def delete(self, request: Request, code: str, pk: int) -> Response:
        country = get_country(request.user, code, Role.COMPILER)
        if not KeptMapping.objects.filter(country=country, pk=pk).delete()[0]:
            raise Http404
        return Response(status=204)
