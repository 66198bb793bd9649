"""`submissions/ID/comments/`, one thread, and one comment."""

from typing import Any, Final

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api.answers import PAGING, JsonView, listed
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import page_of
from inventory.models import Role
from review.comments.threads import (
    edit_comment,
    get_thread,
    subject_of,
    threads_of,
    withdraw_comment,
    write_comment,
)
from worksheets.i18n import gettext_lazy as _


class CommentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    user = serializers.CharField(source="user.username")
    at = serializers.DateTimeField()
    text = serializers.CharField(allow_blank=True, help_text=_("Empty once it is withdrawn."))
    edited_at = serializers.DateTimeField(allow_null=True)
    withdrawn_at = serializers.DateTimeField(allow_null=True)


class EditedCommentSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()


class ThreadSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text=_("`cell`, `row`, `table`, `finding` or `submission`."))
    subject = serializers.CharField(help_text=_("What it is about, in words."))
    worksheet = serializers.CharField(allow_blank=True)
    row = serializers.CharField(source="uid", allow_blank=True)
    column = serializers.CharField(allow_blank=True)
    year = serializers.CharField(source="slot", allow_blank=True)
    table = serializers.CharField(allow_blank=True)
    finding = serializers.CharField(allow_blank=True)
    resolved = serializers.BooleanField()
    resolved_by = serializers.CharField(source="resolved_by.username", allow_null=True)
    resolved_at = serializers.DateTimeField(allow_null=True)
    comments = CommentSerializer(many=True)


class NewThreadSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    worksheet = serializers.CharField(required=False, help_text=_("With `row` or `keys`."))
    row = serializers.CharField(required=False, help_text=_("The row's uid."))
    keys = serializers.DictField(child=serializers.CharField(allow_blank=True), required=False)
    column = serializers.CharField(required=False, help_text=_("Without it, the thread is on the row."))
    year = serializers.CharField(required=False, help_text=_("Of the cell or the table."))
    table = serializers.CharField(required=False)
    finding = serializers.CharField(required=False, help_text=_("The id of a finding of the checks."))


class AnswerSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(required=False, help_text=_("Opens a resolved thread again."))
    resolved = serializers.BooleanField(required=False)


class _Query(serializers.Serializer[Any]):
    resolved = serializers.BooleanField(required=False, allow_null=True)
    worksheet = serializers.CharField(required=False)
    row = serializers.CharField(required=False, source="uid")
    table = serializers.CharField(required=False)
    finding = serializers.CharField(required=False)


_ON_A_CELL: Final = {"worksheet": "3A-ch4", "keys": {"species": "sheep"}, "column": "N", "year": "2020"}


class Threads(JsonView):
    @extend_schema(
        operation_id="submissions_comments_list",
        summary=_("Threads of comments, newest first"),
        parameters=[_Query, *PAGING],
        responses={200: page_of(ThreadSerializer), **error_responses(400, 404)},
    )
    def get(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk)
        wanted = validated(_Query, request.query_params)
        state = {None: "all", True: "resolved", False: "open"}[wanted.pop("resolved", None)]
        threads, next_page = self.page(threads_of(submission, state).filter(**wanted))
        return listed(list(ThreadSerializer(threads, many=True).data), next_page)

    @extend_schema(
        operation_id="submissions_comments_create",
        summary=_("Start a thread on a cell, a row, a table, a finding or the whole submission"),
        request=NewThreadSerializer,
        responses={201: ThreadSerializer, **error_responses(400, 403, 404, 415)},
        examples=[OpenApiExample(_("On a cell"), {"text": "Which census?", **_ON_A_CELL}, request_only=True)],
    )
    def post(self, request: Request, pk: int) -> Response:
        submission = get_submission(request.user, pk, Role.REVIEWER)
        refuse_unknown(NewThreadSerializer, self.body)
        given = validated(NewThreadSerializer, self.body)
        thread = subject_of(submission, given)
        write_comment(request.user, thread, given["text"])
        return Response(ThreadSerializer(thread).data, 201)


class OneThread(JsonView):
    @extend_schema(
        operation_id="submissions_comments_retrieve",
        summary=_("One thread"),
        responses={200: ThreadSerializer, **error_responses(404)},
    )
    def get(self, request: Request, pk: int, thread: int) -> Response:
        return Response(ThreadSerializer(get_thread(get_submission(request.user, pk), thread)).data)

    @extend_schema(
        operation_id="submissions_comments_answer",
        summary=_("Answer a thread, resolve it, or open it again"),
        request=AnswerSerializer,
        responses={200: ThreadSerializer, **error_responses(400, 403, 404, 415)},
        examples=[
            OpenApiExample(_("Answer and resolve"), {"text": "Done.", "resolved": True}, request_only=True)
        ],
    )
    def post(self, request: Request, pk: int, thread: int) -> Response:
        submission = get_submission(request.user, pk, Role.REVIEWER)
        refuse_unknown(AnswerSerializer, self.body)
        given = validated(AnswerSerializer, self.body)
        write_comment(request.user, get_thread(submission, thread), given.get("text"), given.get("resolved"))
        return Response(ThreadSerializer(get_thread(submission, thread)).data)


class OneComment(JsonView):
    @extend_schema(
        operation_id="submissions_comments_edit",
        summary=_("Edit your own comment"),
        request=EditedCommentSerializer,
        responses={200: ThreadSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[OpenApiExample(_("A correction"), {"text": "Which census, 2019?"}, request_only=True)],
    )
    def patch(self, request: Request, pk: int, thread: int, comment: int) -> Response:
        submission = get_submission(request.user, pk, Role.REVIEWER)
        refuse_unknown(EditedCommentSerializer, self.body)
        given = validated(EditedCommentSerializer, self.body)
        edit_comment(request.user, get_thread(submission, thread), comment, given["text"])
        return Response(ThreadSerializer(get_thread(submission, thread)).data)

    @extend_schema(
        operation_id="submissions_comments_withdraw",
        summary=_("Withdraw your own comment, which erases its text"),
        responses={204: None, **error_responses(403, 404)},
    )
    def delete(self, request: Request, pk: int, thread: int, comment: int) -> Response:
        submission = get_submission(request.user, pk, Role.REVIEWER)
        withdraw_comment(request.user, get_thread(submission, thread), comment)
        return Response(status=204)
