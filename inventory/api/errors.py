"""Every error of the API in one shape. Views raise InputError, Conflict, PermissionDenied or Http404."""

import logging
from collections.abc import Iterator
from typing import Any, Final

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.utils import OpenApiExample, OpenApiResponse
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from inventory import outages
from inventory.deleted_drafts import DELETED, caused_by_deletion
from inventory.refusals import REFUSALS, described, error_body
from worksheets.faults import Fault, InputError
from worksheets.i18n import gettext_lazy

STATUSES: Final = {
    "invalid": 400,
    "not-signed-in": 401,
    "forbidden": 403,
    "not-found": 404,
    "conflict": 409,
    "frozen": 409,
    "cancelled": 409,
    "not-current": 409,
    "too-large": 413,
    "too-many-requests": 429,
    "server-error": 500,
    "unavailable": 503,
}
_CODES: Final = {status: code for code, status in reversed(STATUSES.items())}

logger = logging.getLogger(__name__)


class FaultSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(help_text=gettext_lazy("What is wrong, and how to fix it."))
    file = serializers.CharField(
        allow_blank=True, help_text=gettext_lazy("The file, worksheet or part of the request.")
    )
    line = serializers.IntegerField(allow_null=True, help_text=gettext_lazy("Counted from 1."))
    column = serializers.CharField(allow_blank=True)
    value = serializers.CharField(allow_blank=True)


class ClashSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    theirs = serializers.JSONField(allow_null=True, help_text=gettext_lazy("The value that is stored."))
    yours = serializers.JSONField(allow_null=True, help_text=gettext_lazy("The value that was refused."))
    user = serializers.CharField()
    at = serializers.DateTimeField()
    version = serializers.IntegerField()
    worksheet = serializers.CharField(allow_blank=True)
    uid = serializers.CharField(allow_blank=True)
    keys = serializers.DictField(child=serializers.CharField(allow_blank=True))
    column = serializers.CharField(allow_blank=True)
    slot = serializers.CharField(
        allow_blank=True, help_text=gettext_lazy("The line's year, period or `all`.")
    )


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    faults = FaultSerializer(many=True)
    conflicts = ClashSerializer(many=True)


_MEANINGS: Final = {
    400: gettext_lazy("Bad input. `faults` has every fault, and nothing was changed."),
    401: gettext_lazy("No valid key was sent."),
    403: gettext_lazy("Your role is too low, or your key is limited to reading."),
    404: gettext_lazy("It does not exist, or you are no member of its country."),
    409: gettext_lazy(
        "The submission is frozen, a value has changed since `base_version`, or results are not current."
    ),
    415: gettext_lazy("The body is not JSON."),
    429: gettext_lazy("Too many requests. `Retry-After` says how many seconds to wait."),
}
_NEGATIVE: Final = {
    "message": "N is -5. Enter 0 or more.",
    "file": "3A-ch4",
    "line": 1,
    "column": "N",
    "value": "-5",
}
_EXAMPLE: Final = OpenApiExample(
    gettext_lazy("A negative population"),
    error_body("invalid", "1 fault: 3A-ch4, line 1, column N: N is -5. Enter 0 or more.")
    | {"faults": [_NEGATIVE]},
)


def error_responses(*statuses: int) -> dict[Any, OpenApiResponse]:
    """For `extend_schema(responses=...)`. Every route can answer 401 and 429."""
    return {
        (status, "application/json"): OpenApiResponse(
            ErrorSerializer, _MEANINGS[status], [_EXAMPLE] if status == 400 else None
        )
        for status in sorted({401, 429, *statuses})
    }


def error_response(body: dict[str, Any]) -> Response:
    return Response(body, STATUSES[body["code"]])


@csrf_exempt
@login_not_required
def no_route(request: HttpRequest) -> HttpResponse:
    """The API's last route. A write that lacks its slash is not redirected, since clients would drop it."""
    if request.method == "GET" and not request.path.endswith("/"):
        return redirect(request.get_full_path(force_append_slash=True))
    said = _("The API has no such address. Each ends with a slash; /api/v1/docs/ lists them.")
    return JsonResponse(error_body("not-found", said), status=404)


def exception_handler(error: Exception, context: dict[str, Any]) -> Response:
    if caused_by_deletion(error):
        error = Http404(str(DELETED))
    elif isinstance(error, exceptions.ValidationError):
        error = InputError(_faults(error.detail))
    elif isinstance(error, exceptions.ParseError):
        error = InputError(str(error.detail))
    elif isinstance(error, RequestDataTooBig):
        return error_response(error_body("too-large", _("The request is too large. Send it in parts.")))
    elif isinstance(error, SuspiciousOperation):
        error = InputError(str(error))
    elif isinstance(error, Http404) and not error.args:
        error = Http404(_("There is nothing at this address, or not in this format."))
    if isinstance(error, REFUSALS):
        return error_response(described(error))
    if isinstance(error, exceptions.APIException):
        return _framework_refusal(error)
    logger.error("Could not answer %s", context["request"].path, exc_info=error)
    if outages.is_outage(error):
        return Response(error_body("unavailable", str(outages.ADVICE)), 503, headers=outages.RETRY_SOON)
    said = _("Landledger ran into an error of its own. The server's log has the details.")
    return error_response(error_body("server-error", said))


def _framework_refusal(error: exceptions.APIException) -> Response:
    detail = str(error.detail)
    if isinstance(error, exceptions.UnsupportedMediaType):
        detail += " " + _("To send JSON, add the header Content-Type: application/json.")
    code = _CODES.get(error.status_code, error.default_code.replace("_", "-"))
    response = Response(error_body(code, detail), error.status_code)
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if wait := getattr(error, "wait", None):
        response["Retry-After"] = str(int(wait))
    return response


def _faults(detail: object, column: str = "", line: int | None = None) -> Iterator[Fault]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            if isinstance(name, int):
                yield from _faults(inner, column, name + 1)
            else:
                yield from _faults(inner, column if name == "non_field_errors" else name, line)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _faults(inner, column, line)
    else:
        yield Fault(str(detail), line=line, column=column)
