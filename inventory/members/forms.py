from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.utils.translation import gettext_lazy as _

from inventory.countries import country_names
from inventory.members.names import spellings_of
from inventory.models import Country, Role

ROLE_RIGHTS = {
    Role.VIEWER: _("reads and exports everything of this country"),
    Role.REVIEWER: _("also comments"),
    Role.COMPILER: _("also edits, imports and starts submissions"),
    Role.MANAGER: _("also manages members, and moves submissions to review or freezes them"),
}


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.COMPILER)


class InvitationForm(RoleForm):
    note = forms.CharField(
        label=_("For whom (optional)"),
        max_length=200,
        required=False,
        help_text=_("Only managers see this."),
    )


class CountryForm(forms.Form):
    code = forms.ChoiceField(label=_("Country"))

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        present = set(Country.objects.values_list("code", flat=True))
        absent = [(code, name) for code, name in country_names().items() if code not in present]
        self.fields["code"].choices = [("", _("Choose…")), *absent]  # type: ignore[attr-defined]


class NewAccountForm(UserCreationForm):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["username"].help_text = _("Shown beside your changes. Letters, digits and @ . + - _")
        self.fields["password1"].help_text = _("At least 10 characters, and not a common password.")
        self.fields["password2"].help_text = ""

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if spellings_of(name):
            raise self.instance.unique_error_message(type(self.instance), ["username"])
        return name
