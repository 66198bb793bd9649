"""The forms of the page of territories. Each makes its change through an Edit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Final

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.editing import Edit
from worksheets.annotations import TERRITORY
from worksheets.dataset import Row
from worksheets.faults import Fault, InputError, quoted
from worksheets.territories import TERRITORIES
from worksheets.years import ALL

_TEXTS: Final = ("name", "aliases")


def texts_of(row: Row) -> dict[str, str]:
    """A row of the list as the page shows it."""
    texts = {name: str(next(reversed(row.cells.get(name, {}).values()), "")) for name in _TEXTS}
    return {"uid": row.uid, **row.keys, **texts}


class AddForm(forms.Form):
    lines = forms.CharField(
        label=_("One on each line"),
        help_text=_(
            "A name, or a code and a name with a semicolon between them. Other spellings may follow. "
            "You can paste these columns from a spreadsheet."
        ),
        widget=forms.Textarea({"rows": 6}),
        strip=False,
    )

    def save(self, edit: Edit, listed: Sequence[Row]) -> None:
        """Raises InputError."""
        present = {row.keys[TERRITORY.key] for row in listed}
        lines, faults = list(self._lines()), []
        for line in lines:
            if line[TERRITORY.key] in present:
                message = gettext("%(name)s is in the list already, or is here twice. Leave its line out.")
                faults.append(Fault(message % {"name": quoted(line[TERRITORY.key])}, column="lines"))
            present.add(line[TERRITORY.key])
        if faults:
            raise InputError(faults)
        try:
            edit.upsert(TERRITORIES, lines)
        except InputError as error:
            raise InputError(replace(fault, column="lines") for fault in error.faults) from None

    def _lines(self) -> Iterator[dict[str, str]]:
        for line in filter(str.strip, self.cleaned_data["lines"].splitlines()):
            territory, name, *aliases = (part.strip() for part in re.split("[\t;]", f"{line};"))
            if (territory.casefold(), name.casefold()) != (TERRITORY.key, "name"):
                texts = {"name": name, "aliases": "; ".join(filter(None, aliases))}
                yield {TERRITORY.key: territory} | {key: text for key, text in texts.items() if text}


class ChangeForm(forms.Form):
    uid = forms.CharField(widget=forms.HiddenInput)
    base_version = forms.IntegerField(widget=forms.HiddenInput)
    territory = forms.CharField(
        label=_("Territory"),
        help_text=_("Its code or short name. If you change it, every row of this territory follows."),
        widget=forms.TextInput({"autofocus": True}),
    )
    name = forms.CharField(label=_("Name"), required=False, help_text=_("As the results show it."))
    aliases = forms.CharField(
        label=_("Other spellings"), required=False, help_text=_("With semicolons between them.")
    )

    def save(self, edit: Edit) -> None:
        """Raises InputError or Conflict."""
        given = self.cleaned_data
        row = edit.row(TERRITORIES, given["uid"])
        shown = texts_of(row)
        for name in (name for name in _TEXTS if given[name] != shown[name]):
            row.cells[name] = {ALL: given[name]}
        edit.put_row(TERRITORIES, replace(row, keys={TERRITORY.key: given[TERRITORY.key]}))


def list_the_rest(edit: Edit, in_use: Sequence[str]) -> None:
    """Adds those of these territories that the list does not know. Letter case makes no second one."""
    territories = edit.territories()
    unknown = {text.casefold(): text for text in in_use if not territories.knows(text)}
    edit.upsert(TERRITORIES, [{TERRITORY.key: text} for text in unknown.values()])
