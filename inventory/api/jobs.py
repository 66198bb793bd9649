"""`jobs/ID/`, and the answer of every route that starts a job."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory import jobs
from inventory.access import get_job, get_job_to_cancel
from inventory.api.answers import WAIT, JsonView, wait_seconds
from inventory.api.errors import ErrorSerializer, error_response, error_responses
from inventory.downloads import download
from inventory.models import Job, JobFile
from inventory.waiting import wait_for
from worksheets.i18n import gettext_lazy

STATUSES = Job.Status.values


class JobSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    url = serializers.URLField()
    kind = serializers.CharField()
    submission = serializers.IntegerField(allow_null=True)
    status = serializers.ChoiceField(STATUSES)
    progress = serializers.FloatField(help_text=gettext_lazy("From 0 to 1."))
    outcome = serializers.JSONField(allow_null=True)
    error = ErrorSerializer(allow_null=True)
    download = serializers.URLField(allow_null=True, help_text=gettext_lazy("The file that it made."))
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)


def job_response(request: Request, job: Job, seconds: float) -> Response:
    """202 with the job; or, if it ends in time, 200 with it or its own error.

    Read `seconds` with `wait_seconds` before queueing the job.
    """
    wait_for(job, lambda: job.finished, seconds)
    if job.status == Job.Status.FAILED and job.error:
        return error_response(job.error)
    data = _described(request, job)
    return Response(data) if job.finished else Response(data, 202, headers={"Location": data["url"]})


class OneJob(JsonView):
    @extend_schema(
        summary=gettext_lazy("One of your jobs"),
        parameters=[WAIT],
        responses={200: JobSerializer, **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        job = get_job(request.user, pk)
        wait_for(job, lambda: job.finished, wait_seconds(request))
        return Response(_described(request, job))


class Cancel(JsonView):
    @extend_schema(
        summary=gettext_lazy("Cancel a job that is waiting or running"),
        description=gettext_lazy(
            "For whoever started it, and the country's managers. The job ends as `failed`, with the error "
            "code `cancelled`, and has changed nothing."
        ),
        request=None,
        responses={200: JobSerializer, **error_responses(403, 404, 409)},
    )
    def post(self, request: Request, pk: int) -> Response:
        job = get_job_to_cancel(request.user, pk)
        jobs.cancel(job, request.user)
        return Response(_described(request, job))


class Download(JsonView):
    @extend_schema(
        summary=gettext_lazy("The file that a job made"),
        responses={(200, "*/*"): bytes, **error_responses(404)},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        job = get_job(request.user, pk)
        file = job.files.filter(purpose=JobFile.Purpose.DOWNLOAD, job__status=Job.Status.DONE).first()
        if file is None:
            raise Http404(_("This job has made no file."))
        return download(file.content, file.content_type, file.name)


def _described(request: Request, job: Job) -> dict[str, Any]:
    def address(name: str) -> str:
        return request.build_absolute_uri(reverse(name, args=[job.pk]))

    has_file = job.status == Job.Status.DONE and job.files.filter(purpose=JobFile.Purpose.DOWNLOAD).exists()
    plain = ("kind", "status", "progress", "outcome", "error", "created_at", "finished_at")
    return {
        "id": job.pk,
        "url": address("api-job"),
        "submission": job.submission_id,
        **{name: getattr(job, name) for name in plain},
        "download": address("api-job-download") if has_file else None,
    }
