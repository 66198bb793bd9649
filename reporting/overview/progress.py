"""What is done and what is missing in each category, over all years, and who last changed it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory.land.choice import gap_address
from inventory.land.managed_forest import has_unmanaged_forest
from inventory.models import Change, Submission
from reporting.overview.coverage import IN_GRID
from worksheets.catalogue import WORKSHEETS, with_upstream
from worksheets.categories import CATEGORIES, LAND_CODES, within
from worksheets.facts import Facts
from worksheets.gaps import Gap
from worksheets.herds import POPULATIONS
from worksheets.i18n import gettext_lazy
from worksheets.land.cover import NO_CHANGE
from worksheets.methods.land_matrix import MATRIX
from worksheets.register import LAND_TYPES, STRATA
from worksheets.rows.sources import SOURCES, Source
from worksheets.rows.starter import FIRST_STEPS
from worksheets.values import KEY_FLAGS, UNACCOUNTED, Mask
from worksheets.years import year_ranges

STATES: Final = {
    "done": gettext_lazy("Done"),
    "not-occurring": gettext_lazy("Does not occur"),
    "started": gettext_lazy("Started"),
    "not-started": gettext_lazy("Not started"),
}
_LAND: Final = "3.B"
_REGISTER: Final = (MATRIX.id, STRATA, LAND_TYPES)
#: The categories as people divide the work, each with its name and the others that go with it.
_TOPICS: Final[Mapping[str, tuple[str, Sequence[str]]]] = {
    "3.A": (gettext_lazy("Livestock and manure"), ["3.C.6"]),
    _LAND: (gettext_lazy("Land matrix and land types"), []),
    **{code: (CATEGORIES[code], []) for code in (*LAND_CODES.values(), "3.C.1", "3.C.2", "3.C.3")},
    "3.C.4": (gettext_lazy("Nitrogen on managed soils"), ["3.C.5"]),
    **{code: (CATEGORIES[code], []) for code in ("3.C.7", "3.D.1")},
}


class Task(NamedTuple):
    #: no-data, missing-years, incomplete, unaccounted or managed-forest.
    kind: str
    text: str
    address: str
    #: The name in SOURCES of a source that has no data.
    source: str = ""


@dataclass(frozen=True)
class Topic:
    code: str
    label: str
    state: str
    tasks: Sequence[Task]
    #: The labels of the sources that have data, and of those that do not occur.
    entered: Sequence[str]
    absent: Sequence[str]
    address: str
    last_change: Change | None

    @property
    def state_label(self) -> str:
        return str(STATES[self.state])

    @property
    def is_absent_land(self) -> bool:
        return self.state == "not-occurring" and self.code in LAND_CODES.values()

    @property
    def blank(self) -> list[Task]:
        return [task for task in self.tasks if task.source]

    @property
    def other_tasks(self) -> list[Task]:
        return [task for task in self.tasks if not task.source]

    @property
    def may_be_absent(self) -> bool:
        return any(SOURCES[task.source].may_be_absent for task in self.blank)


def source_state(source: Source, facts: Facts) -> str:
    """blank, not-occurring or entered."""
    total = source.facts_in(facts).values.total()
    if not total.is_filled.any():
        return "blank"
    return "not-occurring" if (total.is_nothing & (total.flags & KEY_FLAGS["NO"] > 0)).all() else "entered"


def gap_cell_address(submission: Submission, gap: Gap, year: int) -> str:
    if gap.worksheet == MATRIX.id:
        return gap_address(submission.pk, gap)
    if gap.worksheet not in IN_GRID:
        return ""
    cell = {"row": gap.uid, "column": gap.column} if gap.uid else {}
    shown = year if year in gap.years else gap.years[-1]
    return reverse("worksheet", args=[submission.pk, gap.worksheet], query={"year": shown, **cell})


def _topic_of(category: str) -> str:
    """The narrowest that holds this category, or nothing."""
    holding = (
        code
        for code, (_label, others) in _TOPICS.items()
        if any(within(category, own) for own in (code, *others))
    )
    return max(holding, key=len, default="")


def _of_topic(facts: Facts, code: str) -> Facts:
    topics = {category: _topic_of(category) for category in set(facts.dim("category"))}
    return facts.select(np.array([topics[category] == code for category in facts.dim("category")], bool))


class _Survey:
    def __init__(self, submission: Submission, facts: Facts, open_lines: Facts, gaps: Sequence[Gap]) -> None:
        self.submission, self.facts, self.open_lines, self.gaps = submission, facts, open_lines, gaps
        self.has_matrix = (
            MATRIX.id in submission.worksheet_versions
            and submission.entries.filter(worksheet=MATRIX.id).exists()
        )
        self.has_land = self.has_matrix or bool(facts.under(_LAND).values.is_number.any())
        self._versions: Mapping[str, int] = submission.worksheet_versions
        changes = submission.changes.filter(version__in=set(self._versions.values())).select_related("user")
        self._changes = {change.version: change for change in changes}

    def _address(self, route: str, *arguments: str, **query: object) -> str:
        return reverse(route, args=[self.submission.pk, *arguments], query=query)

    def _years(self, years: Mask) -> str:
        return year_ranges(np.array(self.submission.years)[years].tolist())

    def topic(self, code: str) -> Topic:
        facts = _of_topic(self.facts, code)
        sources = {name: s for name, s in SOURCES.items() if _topic_of(s.categories[0]) == code}
        states = {name: source_state(source, self.facts) for name, source in sources.items()}
        if code in LAND_CODES.values() and not self._has_land_in(facts):
            states = {name: state for name, state in states.items() if state != "blank"}
        tasks = [*self._of_land(code, facts), *self._of_sources(states), *self._of_gaps(code)]
        tasks += self._of_ledger(code, knows_years=any(task.kind == "missing-years" for task in tasks))
        flags = facts.values.total().flags
        if tasks:
            begun = self.has_matrix if code == _LAND else (flags & ~np.uint16(KEY_FLAGS["NO"])).any()
            state = "started" if begun else "not-started"
        else:
            state = "not-occurring" if (flags == KEY_FLAGS["NO"]).all() else "done"
        entered, absent = (
            [str(sources[n].label) for n in states if states[n] == s] for s in ("entered", "not-occurring")
        )
        address = self._address("land") if code == _LAND else self._address("worksheets", category=code)
        return Topic(
            code,
            str(_TOPICS[code][0]),
            state,
            tasks,
            entered,
            absent,
            address,
            self._last_change(code, facts),
        )

    def _has_land_in(self, facts: Facts) -> bool:
        """Nobody is asked about the harvest of a forest that the country does not have."""
        keys_alone = (facts.dim("source") == NO_CHANGE)[:, None] & (facts.values.flags == KEY_FLAGS["NO"])
        return bool((facts.values.is_filled & ~keys_alone).any())

    def _of_land(self, code: str, facts: Facts) -> Iterator[Task]:
        if code == _LAND:
            if not self.has_matrix:
                yield Task("no-data", _("Enter the land matrix"), self._address("land"))
            answer = self.submission.settings.managed_forest
            if not (answer == "all" or (self.has_matrix and has_unmanaged_forest(self.submission))):
                text = _("Mark the unmanaged forest") if answer else _("Say which forest is managed")
                yield Task("managed-forest", text, self._address("submission-managed-forest"))
        elif code in LAND_CODES.values() and not facts.values.is_filled.any():
            if self.has_matrix and not self.submission.settings.automatic_rows:
                text = _("Turn on automatic rows, which give this land its stock changes")
                yield Task("no-data", text, self._address("submission-automatic-rows"))
            else:
                yield Task(
                    "no-data", _("Enter its stock changes"), self._address("worksheets", category=code)
                )

    def _of_sources(self, states: Mapping[str, str]) -> Iterator[Task]:
        if states and all(SOURCES[n].worksheet == POPULATIONS and s == "blank" for n, s in states.items()):
            yield Task("no-data", _("Animal numbers"), self._address("worksheet", POPULATIONS, view="series"))
            return
        lacking: dict[tuple[str, str], list[str]] = {}
        for name, state in states.items():
            source = SOURCES[name]
            if state == "blank":
                yield Task("no-data", str(source.label), self._entry_address(source), name)
            elif (empty := ~np.asarray(source.facts_in(self.facts).values.is_filled.any(0))).any():
                lacking.setdefault((source.worksheet, self._years(empty)), []).append(str(source.label))
        for (worksheet, years), labels in lacking.items():
            text = _("Enter %(years)s for: %(sources)s") % {"years": years, "sources": ", ".join(labels)}
            yield Task("missing-years", text, self._address("worksheet", worksheet, view="series"))

    def _entry_address(self, source: Source) -> str:
        """Linked rows of the same worksheet are filtered out, so that a first paste cannot land on them."""
        query = {"view": "series"}
        for step in FIRST_STEPS if source.worksheet in self._versions else ():
            if step.filtered and step.input in source.dims.get("input", ()):
                query["q"] = str(step.label)
        return self._address("worksheet", source.worksheet, **query)

    def _of_gaps(self, code: str) -> Iterator[Task]:
        gaps = [gap for gap in self.gaps if _topic_of(WORKSHEETS[gap.worksheet].categories[0]) == code]
        if gaps:
            text = ngettext("Complete %(count)d cell", "Complete %(count)d cells", len(gaps)) % {
                "count": len(gaps)
            }
            if gaps[0].worksheet == MATRIX.id:
                text = _("Complete the land matrix")
            address = gap_cell_address(self.submission, gaps[0], gaps[0].years[-1])
            yield Task("incomplete", text, address or f"{self._address('submission-overview')}#gaps")

    def _of_ledger(self, code: str, *, knows_years: bool) -> Iterator[Task]:
        lines = _of_topic(self.open_lines, code)
        if knows_years:
            lines = lines.select(
                np.array([not book.startswith("series/") for book in lines.dim("book")], bool)
            )
        if (years := np.asarray((lines.values.flags & UNACCOUNTED).any(0))).any():
            text = _("Account for what reaches no total, or counts twice, in %(years)s") % {
                "years": self._years(years)
            }
            last = self.submission.years[np.flatnonzero(years)[-1]]
            yield Task("unaccounted", text, self._address("ledger", year=last))

    def _last_change(self, code: str, facts: Facts) -> Change | None:
        """Of the worksheets that report to it or are made for it. Land also rests on the matrix."""
        names = {
            name
            for name in self._versions
            if name in WORKSHEETS and _topic_of(WORKSHEETS[name].categories[0]) == code
        }
        names |= set(facts.dim("worksheet"))
        if within(code, _LAND):
            names = set(_REGISTER) | (set() if code == _LAND else names)
        elif not names & self._versions.keys():  # all its rows follow from others
            names = set(with_upstream(names))
        return self._changes.get(max((self._versions.get(name, 0) for name in names), default=0))


def topics_of(submission: Submission, facts: Facts, open_lines: Facts, gaps: Sequence[Gap]) -> list[Topic]:
    """From the totals and the ledger's open lines. The land classes are listed once there is land."""
    survey = _Survey(submission, facts.under("3"), open_lines, gaps)
    return [survey.topic(code) for code in _TOPICS if survey.has_land or code not in LAND_CODES.values()]
