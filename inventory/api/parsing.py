"""Reads requests so that nothing in them is silently dropped or guessed."""

import json
import math
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.files import limits


class NotFinite:
    """NaN, Infinity or 1e999. No column takes it, so it is refused where it stands, with the other faults."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


class ObjectParser(JSONParser):
    """A JSON object, in which no name is given twice."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        check_json_size(body)
        try:
            data = json.loads(body, parse_constant=NotFinite, parse_float=_finite, object_pairs_hook=_object)
        except (ValueError, RecursionError) as error:
            raise ParseError(_("The body is not valid JSON in UTF-8: %(cause)s") % {"cause": error}) from None
        if not isinstance(data, dict):
            raise ParseError(_("The body must be a JSON object, in curly brackets."))
        return data


def check_json_size(body: bytes) -> None:
    """Parsed, `{}` takes thirty times its bytes. A body is held to the lines and cells of a file."""
    if body.count(b"{") + body.count(b"[") > limits.LINES or body.count(b",") > limits.CELLS:
        raise limits.too_large("")


def _finite(text: str) -> float | NotFinite:
    return number if math.isfinite(number := float(text)) else NotFinite(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, value in pairs:
        if name in data:
            raise ParseError(_("%(name)s is given twice in one object. Keep one.") % {"name": quoted(name)})
        data[name] = value
    return data


def validated(serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    """What a serializer makes of a body or a query. Raises ValidationError."""
    reader = serializer(data=data)
    reader.is_valid(raise_exception=True)
    return dict(reader.validated_data)


def refuse_unknown(serializer: type[serializers.Serializer[Any]], data: Mapping[str, Any]) -> None:
    """A misspelt `base_version` must not pass for none. Raises InputError."""
    known = serializer().fields
    said = _("There is no field %(name)s.")
    if unknown := [name for name in data if name not in known]:
        raise InputError(
            Fault(f"{said % {'name': quoted(name)}} {suggest(name, known)}", column=name) for name in unknown
        )
