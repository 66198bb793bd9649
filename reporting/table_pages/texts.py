"""Texts that are edited in place: documentation boxes, reasons for recalculations, and notes on NE and IE.

They are read from the entries, never from results, so that nobody edits an outdated one.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from rest_framework import serializers

from inventory.access import get_submission
from inventory.api.errors import STATUSES
from inventory.entries import load_rows
from inventory.grid.operations import Batch, unreadable
from inventory.grid.verdicts import Json, Verdicts
from inventory.grid.views import answer_batch
from inventory.models import AnyUser, Change, Entry, Role, Submission, identity_of
from inventory.refusals import REFUSALS, Conflict, described
from inventory.writing import writing
from reporting.tables.built import Built, Grid, Place, Sheet
from reporting.tables.catalogue import find_year
from reporting.tables.context import TEXT_WORKSHEETS
from worksheets.annotations import INCLUDED_IN, NOTE
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Text
from worksheets.dataset import Row
from worksheets.faults import CellError, InputError
from worksheets.lines import parse_keys
from worksheets.methods.documentation import DOCUMENTATION, REASONS
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, year_ranges


@dataclass(frozen=True)
class TextBox:
    """One field of an editor. What is typed in it goes to its own lines of the row, and to no others."""

    slots: Sequence[str]
    text: str
    #: Other years that the writer may choose to give the same text.
    more_years: Sequence[int] = ()

    @property
    def text_as_json(self) -> str:
        return json.dumps(self.text)

    @property
    def general(self) -> bool:
        return ALL in self.slots

    @property
    def years(self) -> str:
        dated = all(slot.isdecimal() for slot in self.slots)
        return year_ranges(map(int, self.slots)) if dated else ", ".join(self.slots)


@dataclass(frozen=True)
class Editable:
    worksheet: str
    keys: Mapping[str, str]
    column: str
    year: int
    text: str
    #: Whether the year has a text of its own.
    dated: bool
    #: The last with a text is the one that holds in the year.
    boxes: Sequence[TextBox] = ()

    @property
    def identity(self) -> str:
        return identity_of(self.keys)

    @property
    def address(self) -> str:
        return json.dumps({name: getattr(self, name) for name in ("worksheet", "keys", "column", "year")})


class StoredTexts:
    """The entries of some rows, each given by its worksheet and keys. One query."""

    def __init__(self, submission: Submission, rows: Iterable[tuple[str, Mapping[str, str]]]) -> None:
        wanted = {(worksheet, identity_of(keys)) for worksheet, keys in rows}
        entries = Entry.objects.filter(
            submission=submission,
            worksheet__in={worksheet for worksheet, _identity in wanted},
            identity__in={identity for _worksheet, identity in wanted},
        )
        self._entries = {(entry.worksheet, entry.identity): entry for entry in entries}

    def row(self, worksheet: str, keys: Mapping[str, str]) -> Row | None:
        entry = self._entries.get((worksheet, identity_of(keys)))
        return entry.row() if entry else None

    def editable(
        self, worksheet: str, keys: Mapping[str, str], column: str, year: int, listed_in: Sequence[int] = ()
    ) -> Editable:
        """`listed_in` are the years whose table has this text. Those without another one may share it."""
        row = self.row(worksheet, keys)
        texts = row.cells.get(column, {}) if row else {}
        text = str(texts.get(str(year), texts.get(ALL, "")))
        if worksheet in TEXT_WORKSHEETS:
            own_text = str(texts.get(str(year), ""))
            others = [
                each for each in listed_in if each != year and texts.get(str(each), own_text) == own_text
            ]
            boxes = [TextBox([str(year)], own_text, others)]
            if ALL in texts or worksheet == DOCUMENTATION.id:
                boxes.insert(0, TextBox([ALL], str(texts.get(ALL, ""))))
        else:
            boxes = [TextBox(list(_slots(row, column, str(year), text, None)), text)]
        return Editable(worksheet, keys, column, year, text, str(year) in texts, boxes)


def listed_years(table: Built, grid: Grid, place: Place) -> list[int]:
    """The years in which a cell's line is listed, for a line that its first cell's text brings in."""
    texts = grid.texts.get((place[0], 0), [""])
    return [year for at, year in enumerate(table.years) if texts[at if len(texts) > 1 else 0]]


def unprinted_reasons(submission: Submission, sheet: Sheet) -> list[tuple[str, Editable]]:
    """The reasons, with their names, that hold for a year but have no line in its Table 8(b)."""
    [(grid, lines)], year = sheet.parts, sheet.year or 0
    listed = {line.at for line in lines}
    printed = [edit["keys"] for (line, _column), edit in grid.edits.items() if line in listed]
    rows = [row for row in load_rows(submission, REASONS.id) if row.keys not in printed]
    texts = StoredTexts(submission, [(REASONS.id, row.keys) for row in rows])
    return [
        (f"{REASONS.row_label(row.keys)}: {column.label}", field)
        for row in rows
        for column in REASONS.texts
        if (field := texts.editable(REASONS.id, row.keys, column.key, year)).text
    ]


class _Edit(serializers.Serializer[Any]):
    worksheet = serializers.ChoiceField(list(WORKSHEETS))
    keys = serializers.DictField(child=serializers.CharField(allow_blank=True))
    column = serializers.CharField()
    year = serializers.IntegerField()
    text = serializers.CharField(allow_blank=True)
    #: Whether the text is for this year alone. Unless told, it stays where it stands.
    dated = serializers.BooleanField(allow_null=True, default=None)
    #: In place of `dated`: the years, periods or `all` that get the text.
    slots = serializers.ListField(child=serializers.CharField(), default=list)
    base_version = serializers.IntegerField()
    seen = serializers.ListField(child=serializers.IntegerField(), default=list)


def _read(request: HttpRequest) -> dict[str, Any]:
    try:
        form = _Edit(data=json.loads(request.body))
    except ValueError:
        raise InputError(_("The request is not JSON.")) from None
    if not form.is_valid():
        raise InputError(" ".join(f"{name}: {faults}" for name, faults in form.errors.items()))
    given, worksheet = dict(form.validated_data), WORKSHEETS[form.validated_data["worksheet"]]
    _editable_column(worksheet, given["column"], given["keys"])
    return given


def _editable_column(worksheet: Worksheet, key: str, row_keys: Mapping[str, str]) -> Text:
    columns = worksheet.texts if worksheet.id in TEXT_WORKSHEETS else (NOTE, INCLUDED_IN)
    column = next((column for column in columns if column.key == key), None)
    if column is None or row_keys.keys() - worksheet.key_names:
        raise InputError(_("This cell cannot be edited here. Open its worksheet."))
    return column


def _row_gone() -> Conflict:
    return Conflict(_("The row has since been renamed or deleted. Reload the page."))


def _save_batch(name: str, user: AnyUser, submission: Submission, batch: Batch) -> Json:
    """Each operation sets one text in one slot of the row that has its `keys`."""
    if name not in WORKSHEETS or any(operation.op != "set" for operation in batch.operations):
        raise unreadable()
    worksheet, lines = WORKSHEETS[name], []
    keyed = [(operation, parse_keys(worksheet, operation.keys)) for operation in batch.operations]
    with writing(user, submission, Change.Route.PAGE) as edit:
        verdicts = Verdicts(edit, worksheet, batch, user)
        stored_texts = StoredTexts(submission, [(name, keys) for _operation, keys in keyed])
        for operation, keys in keyed:
            column, row = _editable_column(worksheet, operation.column, keys), stored_texts.row(name, keys)
            try:
                slot, text = verdicts.read(operation, column)
            except CellError as error:
                verdicts.refuse(operation, error)
                continue
            if name not in TEXT_WORKSHEETS and (row is None or slot not in row.slots):
                raise _row_gone()
            stored = row.cells.get(column.key, {}).get(slot) if row else None
            place = (row.uid if row else "", column.key, slot)
            if verdicts.admit(operation, place, stored, text) and stored != text:
                lines.append({**keys, "year": slot, column.key: text})
        if lines:
            edit.upsert(name, lines)
    return verdicts.answer([])


def _slots(row: Row | None, column: str, year: str, text: str, dated: bool | None) -> dict[str, str]:
    """The text for each line that is to change. A row with data gains no year that it did not have."""
    texts = row.cells.get(column, {}) if row else {}
    if dated or (dated is not None and not text and year in texts):
        return {year: text}
    if row is None or dated is not None:
        return {ALL: text, year: ""}
    if year in texts:
        return {slot: text for slot, other in texts.items() if other == texts[year]}
    if ALL in row.slots:
        return {ALL: text}
    return {slot: text for slot in row.slots if slot not in texts}


@require_POST
def save_text(request: HttpRequest, pk: int) -> JsonResponse:
    """With `?worksheet=`, a batch from the browser's queue. Without, one text as release 0.1.0 sends it."""
    if name := request.GET.get("worksheet"):
        return answer_batch(request, pk, partial(_save_batch, name))
    try:
        submission, given = get_submission(request.user, pk, Role.COMPILER), _read(request)
        worksheet, keys, column = given["worksheet"], given["keys"], given["column"]
        year = str(find_year(submission.years, given["year"]))
        guard = {"base_version": given["base_version"], "seen": given["seen"]}
        with writing(request.user, submission, Change.Route.PAGE, **guard) as edit:
            row = StoredTexts(submission, [(worksheet, keys)]).row(worksheet, keys)
            dated = given["dated"]
            if worksheet in TEXT_WORKSHEETS:
                own_year = worksheet == REASONS.id or bool(row and year in row.cells.get(column, {}))
                dated = own_year if dated is None else dated
            elif row is None or not set(given["slots"]) <= set(row.slots):
                raise _row_gone()
            else:
                dated = None
            slots = dict.fromkeys(given["slots"], given["text"]) or _slots(
                row, column, year, given["text"], dated
            )
            edit.upsert(
                worksheet, [{**keys, "year": slot, column: text or None} for slot, text in slots.items()]
            )
    except REFUSALS as refusal:
        body = described(refusal)
        return JsonResponse(body, status=STATUSES[body["code"]])
    return JsonResponse(
        {"version": edit.change.version if edit.change else None, "current_version": submission.version}
    )
