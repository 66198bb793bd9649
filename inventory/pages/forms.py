"""The forms that start, copy, set up and delete a submission."""

from collections.abc import Iterator, Mapping
from typing import Any, Final

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.models import Submission
from inventory.pages.fields import (
    CellField,
    YearField,
    YearsField,
    choice_field,
    edition_field,
    gwp_field,
    name_field,
    selector_field,
)
from inventory.pages.selector_groups import selector_groups
from worksheets.catalogue import submission_selectors
from worksheets.columns import POSITIVE, Numeric
from worksheets.default_versions import VERSION, VERSIONS
from worksheets.defaults.proxies import PROXY
from worksheets.gases import GWP_SETS
from worksheets.rows.starter import TOPICS, Topic
from worksheets.selectors import COMMON_SELECTORS
from worksheets.settings import Settings

_COMMON: Final = [selector.key for selector in COMMON_SELECTORS]
_ASKED: Final = [*_COMMON, PROXY.key]
_REQUIRED: Final = ("region", "development", "climate", PROXY.key)
_HWP_APPROACH: Final = "hwp_approach"
_USUAL_BASE_YEAR: Final = Settings().base_year


class NewSubmissionForm(forms.Form):
    country = forms.ChoiceField(label=_("Country"), help_text=_("Only its team sees its submissions."))
    name = name_field()
    first_year = YearField(
        label=_("First year"), initial=_USUAL_BASE_YEAR, help_text=_("Most time series begin in 1990.")
    )
    last_year = YearField(
        label=_("Last year"),
        initial=lambda: timezone.now().year - 2,
        help_text=_("Usually two years before the report is due."),
    )
    defaults = edition_field()
    gwp = gwp_field()
    topics = forms.MultipleChoiceField(
        label=_("Rows to start with"),
        required=False,
        choices=[(key, topic.title) for key, topic in TOPICS.items()],
        initial=[key for key, topic in TOPICS.items() if topic.usual],
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *arguments: Any, countries: Mapping[str, str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        country = self.fields["country"]
        assert isinstance(country, forms.ChoiceField)
        country.choices = [*([("", _("Choose…"))] if len(countries) > 1 else []), *countries.items()]
        self.fields.update({key: selector_field(key, required=key in _REQUIRED) for key in _ASKED})
        self.initial.setdefault(PROXY.key, "nearest")

    def basics(self) -> list[forms.BoundField]:
        return [self[key] for key in ("country", "name", "first_year", "last_year")]

    def conditions(self) -> list[forms.BoundField]:
        return [self[key] for key in ("region", "development", "climate", "temperature")]

    def land_conditions(self) -> list[forms.BoundField]:
        return [self[key] for key in ("soil", "ecological_zone", "continent")]

    def methods(self) -> list[forms.BoundField]:
        return [self["defaults"], self[PROXY.key], self["gwp"]]

    def topic_boxes(self) -> Iterator[tuple[Any, Topic]]:
        return zip(self["topics"], TOPICS.values(), strict=True)

    def clean(self) -> None:
        given = self.cleaned_data
        if {"first_year", "last_year"} <= given.keys() and given["first_year"] > given["last_year"]:
            self.add_error("last_year", gettext("The last year is before the first. Swap them."))

    def settings(self) -> dict[str, object]:
        """The keys of `submission.toml`."""
        given = self.cleaned_data
        usual = given["first_year"] <= _USUAL_BASE_YEAR <= given["last_year"]
        return {
            key: given[key] for key in ("country", "name", "first_year", "last_year", "defaults", "gwp")
        } | {
            "base_year": _USUAL_BASE_YEAR if usual else given["first_year"],
            "defaults_version": VERSION,
            "automatic_rows": True,
            "selectors": {key: given[key] for key in _ASKED},
        }


class CopyForm(forms.Form):
    name = name_field()
    last_year = YearField(
        label=_("Last year"), help_text=_("The years up to this one are added, ready for their data.")
    )

    def __init__(self, data: QueryDict | None, source: Submission) -> None:
        self.last = source.years[-1]
        super().__init__(data, initial={"last_year": self.last + 1})

    def clean_last_year(self) -> int:
        year: int = self.cleaned_data["last_year"]
        if year < self.last:
            said = gettext("Enter %(year)d or later. You can remove years in the copy's settings.")
            raise forms.ValidationError(said % {"year": self.last})
        return year


class DeleteForm(forms.Form):
    name = forms.CharField(
        label=_("Type its name to confirm"), widget=forms.TextInput({"autocomplete": "off"})
    )

    def __init__(self, *arguments: Any, submission: Submission, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.expected = submission.name

    def clean_name(self) -> None:
        if self.cleaned_data["name"].split() != self.expected.split():
            raise forms.ValidationError(gettext("Type “%(name)s” exactly.") % {"name": self.expected})


class SettingsForm(forms.Form):
    """Its fields are named as the keys of `submission.toml` and its selectors."""

    base_version = forms.IntegerField(min_value=0, widget=forms.HiddenInput)
    name = name_field()
    years = YearsField(label=_("Years"), help_text=_("They may have gaps: 1990, 2000-2023."))
    base_year = YearField(label=_("Base year"), help_text=_("Trends are measured from this year."))
    previous = forms.TypedChoiceField(
        label=_("Previous submission"),
        coerce=int,
        empty_value=None,
        required=False,
        help_text=_("The recalculation tables compare with it."),
    )
    discard_entries = forms.BooleanField(
        label=_("Delete the entries of the years that I remove"), required=False
    )
    gwp = gwp_field()
    direct_gwp = choice_field(
        _("Potentials behind figures entered in CO2e"),
        {"": _("The same as the submission's"), **{name: name for name in GWP_SETS}},
        required=False,
        help_text=_("For single gases entered as Gg CO2e under “Emissions estimated elsewhere”."),
    )
    defaults = edition_field()
    defaults_version = choice_field(
        _("Version of the default factors"),
        {version: version for version in reversed(VERSIONS)},
        help_text=_("A later version corrects Landledger's copy of the IPCC's tables."),
    )
    national_area = CellField(
        Numeric("national_area", "", bounds=POSITIVE),
        label=_("National area (ha)"),
        help_text=_("The land matrix should add up to it."),
    )
    transition_years = forms.IntegerField(
        label=_("Transition period (years)"),
        min_value=1,
        max_value=200,
        help_text=_("How long land counts as converted. The IPCC's default is 20."),
    )
    land_history = choice_field(
        _("Conversions before the first matrix"),
        {"none": _("None"), "carry-back": _("At the first year's rates")},
        help_text=_("They decide how much land is already converted at the start."),
    )
    reconversion = choice_field(
        _("Land that leaves a class is taken"),
        {
            "remaining-first": _("From remaining land first"),
            "proportional": _("From all its land in proportion"),
        },
        help_text=_("After remaining land, the oldest conversions are the first to go."),
    )
    matrix_gaps = choice_field(
        _("Years without a land matrix"),
        {
            "": _("Are incomplete"),
            "extend-rates": _("Continue the nearest rates"),
            "no-change": _("Have no conversions"),
        },
        required=False,
    )

    def __init__(self, data: QueryDict | None, submission: Submission, *, editable: bool) -> None:
        settings = submission.settings
        initial = vars(settings) | dict(settings.selectors) | {"base_version": submission.version}
        initial["defaults_version"] = settings.defaults_version or VERSION
        super().__init__(data, initial=initial | {"previous": submission.previous_id})
        others = Submission.objects.filter(country=submission.country_id).exclude(pk=submission.pk)
        previous = self.fields["previous"]
        assert isinstance(previous, forms.ChoiceField)
        previous.choices = [("", _("None")), *others.values_list("pk", "name")]
        self.fields.update({key: selector_field(key) for key in submission_selectors()})
        for field in self.fields.values():
            field.disabled = not editable

    def parts(self) -> Iterator[tuple[Any, Any, list[forms.BoundField]]]:
        """The title, remark and fields of each part of the page."""
        asks = self.has_error("years", "refused") or self["discard_entries"].value()
        parts = (
            (
                _("Name and years"),
                "",
                ["name", "base_year", "previous", "years", *(["discard_entries"] if asks else [])],
            ),
            (
                _("Methods"),
                _("A change here recalculates every year."),
                ["gwp", "direct_gwp", "defaults", "defaults_version", PROXY.key, _HWP_APPROACH],
            ),
            (
                _("National conditions"),
                _("They pick the default factors of every row that makes no choice of its own."),
                _COMMON,
            ),
            (
                _("Land"),
                _("How areas follow from the land matrix."),
                ["national_area", "transition_years", "land_history", "reconversion", "matrix_gaps"],
            ),
        )
        return ((title, remark, [self[key] for key in keys]) for title, remark, keys in parts)

    def further(self) -> Iterator[tuple[str, list[forms.BoundField], int]]:
        """The selectors that only some worksheets read: each subject, its fields, and how many are set."""
        for title, keys in selector_groups(without=[*_ASKED, _HWP_APPROACH]):
            fields = sorted((self[key] for key in keys), key=lambda field: str(field.label))
            yield title, fields, sum(bool(field.value()) for field in fields)

    def changes(self) -> dict[str, object]:
        """The keys of `submission.toml`."""
        given = dict(self.cleaned_data)
        selectors = {key: given.pop(key) for key in submission_selectors()}
        del given["base_version"], given["discard_entries"], given["previous"]
        return given | {"selectors": selectors}
