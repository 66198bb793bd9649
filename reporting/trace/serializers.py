"""The shapes of a trace in the API."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inventory.api.serializers import CurrencySerializer
from reporting.trace.stored import ORIGINS
from worksheets.i18n import fill
from worksheets.i18n import gettext_lazy as _


def _text(help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, help_text=help_text)


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}], "nullable": True})
class _Plain(serializers.ReadOnlyField):
    def to_representation(self, value: Any) -> Any:
        return value.plain


class _Address(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(self.context["request"].build_absolute_uri(value)) if value else ""


class _Valued(serializers.Serializer[Any]):
    value = _Plain(help_text=_("A number, notation keys, `incomplete` or null."))
    incomplete = serializers.BooleanField(source="value.incomplete", default=False)


class _Row(serializers.Serializer[Any]):
    worksheet = serializers.CharField()
    row = serializers.CharField()
    keys = serializers.DictField(child=_text())
    label = serializers.CharField()  # type: ignore[assignment]


class _Worked(_Valued):
    formula = _text(_("With the columns' keys."))
    working = _text(_("With the numbers filled in, to 10 digits."))
    inputs = serializers.ListField(child=serializers.CharField(), help_text=_("The steps that it rests on."))


class TraceEntrySerializer(serializers.Serializer[Any]):
    user = serializers.CharField()
    at = serializers.DateTimeField()
    route = serializers.CharField(help_text=_("`copy` if nothing earlier than the copy is known."))
    reason = _text()
    submission = serializers.IntegerField(
        help_text=_("Whose history has the change: this one or an earlier.")
    )
    version = serializers.IntegerField()
    gap_filled_by = _text()


class TraceDefaultSerializer(serializers.Serializer[Any]):
    edition = _text()
    table = _text(_("Empty for a constant of the worksheet."))
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    checked = _text()


class TraceSourceSerializer(_Row, _Valued):
    year = serializers.IntegerField()
    formula = serializers.CharField(help_text=_("What that row gives: mostly one column."))
    trace = _Address(help_text=_("Follow it upstream."))


class TraceSelectorSerializer(_Row):
    selector = serializers.CharField(help_text=_("Its key in that row."))
    option = serializers.CharField()


class TraceStepSerializer(_Worked):
    column = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = _text()
    reference = _text()
    origin = serializers.CharField(help_text=fill(_("One of %(names)s."), names=", ".join(ORIGINS)))
    entry = TraceEntrySerializer(allow_null=True)
    default = TraceDefaultSerializer(allow_null=True)
    selectors = TraceSelectorSerializer(many=True, help_text=_("Those of a default that other rows give."))
    sources = TraceSourceSerializer(many=True)
    remark = _text()


class TraceEmissionSerializer(_Worked):
    category = serializers.CharField()
    gas = serializers.CharField()
    pool = _text()


class RowTraceSerializer(_Row, CurrencySerializer):
    year = serializers.IntegerField()
    confidential = serializers.BooleanField()
    implied = _text(_("What implies the row, if anything does."))
    notes = serializers.ListField(
        child=serializers.CharField(), help_text=_("Why there are no formulas, if so.")
    )
    note = _text()
    method = _text()
    factor_source = _text()
    included_in = _text()
    emissions = TraceEmissionSerializer(many=True, help_text=_("In Gg."))
    steps = TraceStepSerializer(many=True, help_text=_("Each column once, before its inputs."))
    other_steps = TraceStepSerializer(many=True, help_text=_("The row's other figures."))


class TracePartSerializer(_Row, _Valued):
    category = _text()
    gas = _text(_("Empty for a row that reports no emission."))
    confidential = serializers.BooleanField()
    trace = _Address(help_text=_("The row's formulas and inputs."))


class TraceTotalSerializer(_Valued):
    gas = serializers.CharField()


class FigureTraceSerializer(_Valued, CurrencySerializer):
    table = serializers.CharField()
    row = serializers.CharField(allow_blank=True)
    column = serializers.CharField()
    unit = _text()
    year = serializers.IntegerField()
    totals = TraceTotalSerializer(many=True, help_text=_("The sums of all parts in Gg, by gas and as CO2e."))
    results = TracePartSerializer(many=True, help_text=_("What each row emits, in Gg."))
    next = serializers.URLField(allow_null=True)
