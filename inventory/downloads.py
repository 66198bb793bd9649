"""Files as responses, for pages and the API alike."""

import codecs
from collections.abc import Callable

from django.contrib.auth import SESSION_KEY
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from inventory.models import Submission


def download(content: bytes | memoryview, content_type: str, filename: str) -> HttpResponse:
    name = "".join(c if c.isprintable() and c not in "/\\" else "-" for c in filename)
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type=content_type, headers=headers)


def csv_download(submission: Submission, text: str, filename: str) -> HttpResponse:
    response = download(text.encode(), "text/csv; charset=utf-8", filename)
    response["Landledger-Version"] = submission.version
    return response


def byte_order_mark_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Excel reads CSV as UTF-8 only after a byte-order mark. Programs, which send a key, get none."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_csv = response.get("Content-Type", "").startswith("text/csv") and not response.streaming
        if is_csv and "Authorization" not in request.headers and SESSION_KEY in request.session:
            response.content = codecs.BOM_UTF8 + response.content
        return response

    return respond
