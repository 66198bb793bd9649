"""Finds default factors by filters and words."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.everyday_words import one_spelling, stem_of, topics_of
from worksheets.default_versions import known_version
from worksheets.defaults.tables import Entry, every_entry
from worksheets.faults import Fault, InputError, in_column, quoted, suggest
from worksheets.ordering import natural

FILTERS: Final = {
    "edition": gettext_lazy("Edition"),
    "file": gettext_lazy("Subject"),
    "table": gettext_lazy("Table"),
    "parameter": gettext_lazy("Parameter"),
    "checked": gettext_lazy("Checked"),
}
NOTICE: Final = gettext_lazy(
    "The figures are the IPCC's, from the Revised 1996 Guidelines, the 2006 Guidelines, the 2013 Wetlands "
    "Supplement and the 2019 Refinement. A language model compiled them, and no person has checked them "
    "against the printed tables. Check those that matter to your inventory."
)


@dataclass(frozen=True)
class Found:
    version: str
    entries: list[Entry]
    #: For each filter, the values that the other filters and the words leave.
    options: dict[str, list[str]]


def _words(text: str) -> str:
    """Each word after a space, so that a search matches the starts of words."""
    return " " + " ".join(re.findall(r"[\w.]+", one_spelling(text).replace("_", " ")))


@cache
def _searchable(version: str) -> list[tuple[Entry, str]]:
    return [(entry, _words(f"{entry.id} {entry.unit}")) for entry in every_entry(version)]


def _matching(everything: list[tuple[Entry, str]], query: str) -> list[Entry]:
    """The defaults that match every word, as it stands or by its topic; the likeliest first."""
    ranked = [(0, entry, text) for entry, text in everything]
    for word in dict.fromkeys(query.split()):
        start = _words(stem_of(word))
        kinds = [
            [_words(part) for part in kind.split()] for topic in topics_of(word) for kind in topic.defaults
        ]
        ranked = [
            (rank + place, entry, text)
            for rank, entry, text in ranked
            if (place := _place(text, start, kinds)) is not None
        ]
    return [entry for _rank, entry, _text in sorted(ranked, key=itemgetter(0))]


def _place(text: str, start: str, kinds: list[list[str]]) -> int | None:
    """Defaults that have the word itself come before those that only have its topic."""
    place = next((at for at, kind in enumerate(kinds) if all(part in text for part in kind)), None)
    if start in text:
        return len(kinds) if place is None else place
    return None if place is None else len(kinds) + 1 + place


def search(query: Mapping[str, str]) -> Found:
    """By `version`, the FILTERS and `q`. Raises InputError for a value that no default has."""
    with in_column("version"):
        version = known_version(query.get("version", ""))
    everything = _searchable(version)
    wanted = {name: query[name] for name in FILTERS if query.get(name)}
    for name, value in wanted.items():
        if value not in (known := {getattr(entry, name) for entry, _text in everything}):
            said = _("No default has the %(name)s %(value)s.") % {"name": name, "value": quoted(value)}
            raise InputError(Fault(f"{said} {suggest(value, sorted(known))}", column=name, value=value))
    entries = []
    options = {name: {wanted[name]} if name in wanted else set() for name in FILTERS}
    for entry in _matching(everything, query.get("q", "")):
        failing = [name for name, value in wanted.items() if getattr(entry, name) != value]
        if not failing:
            entries.append(entry)
        for name in (failing or FILTERS) if len(failing) < 2 else ():
            options[name].add(getattr(entry, name))
    return Found(version, entries, {name: sorted(values, key=natural) for name, values in options.items()})
