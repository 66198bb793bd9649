"""`submissions/ID/worksheets/WORKSHEET/`"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import get_submission
from inventory.api import answers
from inventory.api.errors import error_responses
from inventory.api.parsing import refuse_unknown, validated
from inventory.api.serializers import CurrencySerializer, WriteSerializer
from inventory.editing import Edit, get_worksheet
from inventory.entries import load_rows, snapshot
from inventory.implied import ImpliedRows
from inventory.models import Change, Role, Submission
from inventory.results import load_result, wait_until_current
from inventory.sizes import refuse_too_many_lines
from inventory.writing import writing
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError
from worksheets.files.subtotals import as_name
from worksheets.i18n import gettext_lazy
from worksheets.lines import lines_of
from worksheets.listings import csv_text, empty_listing, worksheet_listing
from worksheets.results import Result
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, slot_years

_WORKSHEET = OpenApiParameter("worksheet", str, OpenApiParameter.PATH, enum=list(WORKSHEETS))


@extend_schema_field({"type": "object", "additionalProperties": {}})
class LineField(serializers.Field):
    """`year`, the row's keys or `uid`, and any other columns of the worksheet."""

    def to_internal_value(self, data: object) -> object:
        if not isinstance(data, dict):
            raise serializers.ValidationError(
                _('A line must be an object, such as {"year": 2020, "N": 1000}.')
            )
        return data


class LinesSerializer(CurrencySerializer):
    worksheet = serializers.CharField()
    lines = serializers.ListField(child=LineField())
    next = serializers.URLField(allow_null=True)


class LinesChangeSerializer(WriteSerializer):
    lines = serializers.ListField(
        child=LineField(),
        required=False,
        help_text=gettext_lazy("Upserted cell by cell. null clears a cell."),
    )
    delete = serializers.ListField(
        child=LineField(),
        required=False,
        help_text=gettext_lazy(
            "Rows by their keys or `uid`; with `year`, only that line. Applied before `lines`."
        ),
    )


class WrittenSerializer(CurrencySerializer):
    changed = serializers.BooleanField(help_text=gettext_lazy("False if everything was already so."))
    rows = serializers.IntegerField(help_text=gettext_lazy("How many rows were added, changed or deleted."))
    cells = serializers.IntegerField(help_text=gettext_lazy("How many cells changed."))


class _Query(serializers.Serializer[Any]):
    view = serializers.ChoiceField(["entered", "calculated"], default="entered")
    year = serializers.IntegerField(
        required=False, help_text=gettext_lazy("Only the lines that hold in this year.")
    )
    uids = serializers.BooleanField(
        default=False, help_text=gettext_lazy("Give each line its row's `uid`, in JSON.")
    )


class Lines(answers.ResultsView):
    @extend_schema(
        summary=gettext_lazy("A worksheet's lines, as entered or as calculated"),
        description=gettext_lazy("All lines come at once unless `limit` is given."),
        parameters=[_WORKSHEET, _Query, answers.WAIT, *answers.PAGING],
        responses={
            (200, "application/json"): LinesSerializer,
            (200, "text/csv"): str,
            **error_responses(400, 404, 409),
        },
    )
    def get(self, request: Request, pk: int, worksheet: str) -> HttpResponse:
        declared = get_worksheet(worksheet)
        query = validated(_Query, request.query_params)
        if query["view"] == "calculated":
            return self._calculated(pk, declared, query.get("year"), uids=query["uids"])
        with snapshot():
            submission = get_submission(request.user, pk)
            rows = load_rows(submission, worksheet)
        lines = [
            line | {"uid": row.uid} if query["uids"] else line
            for row in rows
            for line in lines_of([row])
            if _holds(str(line["year"]), query.get("year"))
        ]
        if not self.wants_csv:
            return self._answer(worksheet, lines, answers.currency(submission, worksheet))
        keys = declared.listed_keys(lambda name: any(row.keys[name] for row in rows))
        used = {*(key.key for key in keys), *(name for row in rows for name in row.cells)}
        header = ["year", *(name for name in declared.fields if name in used)]
        for line in lines:
            line |= {name: as_name(str(line[name])) for name in declared.key_names if name in line}
        text = csv_text(header, ([line.get(name) for name in header] for line in lines))
        return answers.csv_download(submission, text, f"{worksheet}.csv")

    def _calculated(self, pk: int, worksheet: Worksheet, year: int | None, *, uids: bool) -> HttpResponse:
        submission = self.submission(pk, worksheet.id)
        result = load_result(submission, worksheet.id)
        header, lines = empty_listing(worksheet) if result is None else worksheet_listing(result)
        lines = (line for line in lines if year in (None, line[0]))
        if self.wants_csv:
            name = f"{worksheet.id}-calculated.csv"
            return answers.csv_response(submission, csv_text(header, lines), name, worksheet.id)
        state = answers.currency(submission, worksheet.id)
        objects = answers.as_objects(header, lines)
        if result is not None and not worksheet.automatic and not worksheet.calculator:
            _describe_rows(objects, result, uids=uids)
        return self._answer(worksheet.id, objects, state)

    def _answer(self, worksheet: str, lines: Sequence[Any], state: Mapping[str, Any]) -> Response:
        paged = self.request.query_params.keys() & {"limit", "offset"}
        lines, next_page = self.page(lines) if paged else (lines, None)
        return Response({"worksheet": worksheet, **state, "lines": lines, "next": next_page})

    @extend_schema(
        summary=gettext_lazy("Change a worksheet's lines, all or nothing"),
        parameters=[_WORKSHEET, answers.WAIT, OpenApiParameter("format", exclude=True)],
        request=LinesChangeSerializer,
        responses={(200, "application/json"): WrittenSerializer, **error_responses(400, 403, 404, 409, 415)},
        examples=[
            OpenApiExample(
                gettext_lazy("Sheep in 3A-ch4"),
                {"lines": [{"year": 2020, "species": "sheep", "N": 1000}], "reason": "Census of 2020"},
                request_only=True,
            ),
            OpenApiExample(
                gettext_lazy("Delete a row, unless it has changed"),
                {"delete": [{"species": "sheep"}], "base_version": 1},
                request_only=True,
            ),
        ],
    )
    def patch(self, request: Request, pk: int, worksheet: str) -> Response:
        submission = get_submission(request.user, pk, Role.COMPILER)
        get_worksheet(worksheet)
        seconds = answers.wait_seconds(request)
        refuse_unknown(LinesChangeSerializer, self.body)
        options = validated(LinesChangeSerializer, self.body)
        if not options.keys() & {"lines", "delete"}:
            raise InputError(Fault(_("Give lines to write, or rows to delete."), column="lines"))
        lines, deleted = options.pop("lines", []), options.pop("delete", [])
        lines = _with_implied_rows(submission, worksheet, lines, deleted)
        with writing(request.user, submission, Change.Route.API, **options) as edit:
            _apply(edit, worksheet, lines, deleted)
        counts = edit.change.counts[worksheet] if edit.change else {"rows": 0, "cells": 0}
        wait_until_current(submission, seconds)
        return Response({"changed": edit.change is not None, **counts, **answers.currency(submission)})


def _describe_rows(lines: list[dict[str, Any]], result: Result, *, uids: bool) -> None:
    """Say what implies each line's row, if the worksheet has implied rows at all."""
    reasons, names = result.implied, result.worksheet.key_names
    has_implied = any(reasons)
    if has_implied or uids:
        rows = {tuple(result.keys_of(at)[name] for name in names): at for at in range(len(result))}
        for line in lines:
            at = rows[tuple(line.get(name, "") for name in names)]
            line |= {"implied": reasons[at] or None} if has_implied else {}
            line |= {"uid": result.uids[at]} if uids else {}


def _with_implied_rows(
    submission: Submission, worksheet: str, lines: list[Any], deleted: list[Any]
) -> list[Any]:
    """A line may give the uid of an implied row that has no entry. Raises InputError for deleting one."""
    if not WORKSHEETS[worksheet].implies or not any("uid" in line for line in (*lines, *deleted)):
        return lines
    stored = set(submission.entries.filter(worksheet=worksheet).values_list("uid", flat=True))
    implied = ImpliedRows(submission, worksheet)

    def unstored(line: dict[str, Any]) -> Row | None:
        uid = line.get("uid")
        row = implied.with_uid(uid) if isinstance(uid, str) and uid not in stored else None
        return row if row and all(line.get(name, key) == key for name, key in row.keys.items()) else None

    message = _("This row is implied, and nothing is entered on it. It goes when its source does.")
    if faults := [
        Fault(message, "delete", at, "uid") for at, line in enumerate(deleted, 1) if unstored(line)
    ]:
        raise InputError(faults)
    keyed = (
        {name: cell for name, cell in line.items() if name != "uid"} | row.keys
        if (row := unstored(line))
        else line
        for line in lines
    )
    return list(keyed)


def _apply(edit: Edit, worksheet: str, lines: list[Any], deleted: list[Any]) -> None:
    """Tries both parts, so that the answer has the faults of both."""
    refuse_too_many_lines(edit, worksheet, lines)
    faults: list[Fault] = []
    try:
        edit.delete(worksheet, deleted)
    except InputError as error:
        faults += [replace(fault, file="delete") for fault in error.faults]
    try:
        edit.upsert(worksheet, lines)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(faults)


def _holds(slot: str, year: int | None) -> bool:
    return year is None or slot == ALL or year in slot_years(slot)
