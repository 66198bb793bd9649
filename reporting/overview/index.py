"""The list of worksheets: filtered, grouped by category, each with its rows and state."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.everyday_words import one_spelling, stem_of, topics_of, topics_starting
from reporting.overview.coverage import IN_GRID, STATES, serves, state_of
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.columns import Choice
from worksheets.facts import Facts
from worksheets.register import STRATA
from worksheets.worksheet import Worksheet

_LABELS = STATES | {"blank": _("No results yet"), "unused": _("Not used"), "feeds": _("Feeds others")}
#: More than a topic has worksheets, so that those come first.
_RANK_STEP = 100
_FEEDING = {name for worksheet in WORKSHEETS.values() for name in worksheet.upstream} | {STRATA}


@dataclass(frozen=True)
class Listed:
    worksheet: Worksheet
    rows: int
    state: str
    #: How many of its rows are implied and have no entry.
    implied: int = 0

    @property
    def state_label(self) -> Any:
        return _LABELS[self.state]


class FilterForm(forms.Form):
    q = forms.CharField(label=_("Search"), required=False, widget=forms.SearchInput)
    category = forms.ChoiceField(
        label=_("Category"),
        required=False,
        choices=lambda: [
            ("", _("All")),
            *((code, f"{code} {name}") for code, name in CATEGORIES.items() if within(code, "3")),
        ],
    )
    edition = forms.ChoiceField(
        label=_("Edition"),
        required=False,
        choices=[("", _("All")), *((e, e) for e in sorted({w.edition for w in WORKSHEETS.values()}))],
    )
    show = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[("", _("All")), ("used", _("In use")), ("incomplete", _("Incomplete"))],
    )

    def admits(self, one: Listed) -> bool:
        """Whether a worksheet passes every filter that is valid."""
        wanted, worksheet = self.cleaned_data, one.worksheet
        return (
            self._rank(one) is not None
            and (not wanted.get("category") or serves(worksheet, wanted["category"]))
            and wanted.get("edition", "") in ("", worksheet.edition)
            and (wanted.get("show") != "used" or one.state != "unused")
            and (wanted.get("show") != "incomplete" or one.state == "incomplete")
        )

    def groups(self, listed: Iterable[Listed]) -> list[tuple[str, list[Listed]]]:
        """The worksheets that pass: by category, or the best matches first if there are words."""
        admitted = list(filter(self.admits, listed))
        if not (admitted and self.cleaned_data.get("q")):
            return grouped(admitted)
        return [(str(_("Best matches first")), sorted(admitted, key=lambda one: self._rank(one) or 0))]

    def _rank(self, one: Listed) -> int | None:
        """Lower is better. None if a word does not match."""
        ranks = [_rank_for(one.worksheet, word) for word in set(self.cleaned_data.get("q", "").split())]
        return None if None in ranks else sum(filter(None, ranks))


def _rank_for(worksheet: Worksheet, word: str) -> int | None:
    for topic in topics_of(word):
        if worksheet.id in (names := topic.worksheets.split()):
            return names.index(worksheet.id)
    categories = (f"{code} {CATEGORIES[code]}" for code in worksheet.categories)
    # The lists of land classes are the same everywhere, and `direct` has every list.
    lists = [k for k in worksheet.keys if isinstance(k, Choice) and k.key not in ("land", "from", "category")]
    places: list[Iterable[object]] = [
        [worksheet.id, worksheet.title],
        [*(sheet.title for sheet in worksheet.sheets), *categories],
        [label for key in lists for label in key.options.values() if worksheet.id != "direct"],
    ]
    start = re.compile(r"(?<![a-z])" + re.escape(stem_of(word)))
    matches = (
        at for at, texts in enumerate(places, 1) if start.search(one_spelling(" ".join(map(str, texts))))
    )
    started = any(worksheet.id in topic.worksheets.split() for topic in topics_starting(word))
    return next((at * _RANK_STEP for at in matches), (len(places) + 1) * _RANK_STEP if started else None)


def listing(
    rows: Mapping[str, int], facts: Facts, with_gaps: Collection[str], implied: Mapping[str, int] = {}
) -> list[Listed]:
    """Every worksheet, given the number of rows in each, all totals, and the worksheets that have gaps."""
    reported = facts.grouped(("worksheet",))
    cells = {name: reported.values[at].cells() for at, name in enumerate(reported.dim("worksheet"))}
    listed = []
    for name, worksheet in IN_GRID.items():
        state = "incomplete" if name in with_gaps else state_of(cells.get(name, ()))
        if state == "blank" and not rows.get(name):
            state = "unused"
        elif state == "blank" and not worksheet.reports and name in _FEEDING:
            state = "feeds"
        listed.append(Listed(worksheet, rows.get(name, 0), state, implied.get(name, 0)))
    return listed


def grouped(listed: Iterable[Listed]) -> list[tuple[str, list[Listed]]]:
    """In the catalogue's order of groups, and within a group by edition."""
    groups: dict[str, list[Listed]] = {}
    for one in listed:
        groups.setdefault(_group_of(one.worksheet), []).append(one)
    return [(title, sorted(group, key=lambda one: one.worksheet.edition)) for title, group in groups.items()]


def _group_of(worksheet: Worksheet) -> str:
    if worksheet.edition == "1996":
        return str(_("Revised 1996 Guidelines: land-use change and forestry"))
    own = worksheet.categories[0]
    code = lineage(own)[: 3 if within(own, "3.B") else 2][-1]
    return str(_("Any category")) if code == "3" else f"{code} {CATEGORIES[code]}"
