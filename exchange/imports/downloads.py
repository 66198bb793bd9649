"""A submission's entries as files that can be uploaded again."""

from django.http import HttpResponse
from django.utils.text import slugify

from inventory.downloads import download
from inventory.editing import get_worksheet
from inventory.entries import load_dataset
from inventory.models import Submission
from inventory.sharing import limited
from reporting.renderers.xlsx import CONTENT_TYPE
from worksheets.files.template_memory import Origin
from worksheets.files.writing import zip_of


def archive_download(submission: Submission) -> HttpResponse:
    with limited(("download", submission.pk)):
        return _named(submission, zip_of(load_dataset(submission)), "application/zip", ".zip")


def template_download(submission: Submission, worksheet: str = "") -> HttpResponse:
    """Of one worksheet, or of all that have rows. Raises Http404."""
    from worksheets.files.template import template_of  # XlsxWriter is slow to import

    wanted = [get_worksheet(worksheet).id] if worksheet else None
    with limited(("download", submission.pk)):
        dataset = load_dataset(submission, wanted)
        content = template_of(dataset, wanted, origin_of(submission))
    return _named(submission, content, CONTENT_TYPE, f"-{worksheet}.xlsx" if worksheet else ".xlsx")


def origin_of(submission: Submission) -> Origin:
    return Origin(submission.pk, int(submission.created_at.timestamp()), submission.version)


def _named(submission: Submission, content: bytes, content_type: str, ending: str) -> HttpResponse:
    name = slugify(submission.name, allow_unicode=True)[:80]
    response = download(content, content_type, f"{submission.country_id}-{name}{ending}")
    response["Landledger-Version"] = submission.version
    return response
