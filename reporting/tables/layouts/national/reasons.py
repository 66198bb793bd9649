"""Table 8(b): why each category and gas was recalculated."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import BLANK, Content, Figure, Words
from reporting.tables.gas_groups import GROUP_OF
from reporting.tables.layouts.national.recalculations import ALL_GASES, missing_years_notes
from reporting.tables.printed_rows import LATER_MEMO_ITEMS, MEMO_ITEMS, SECTORS
from reporting.tables.routing import Case, route
from worksheets.categories import CATEGORIES, is_memo, lineage, within
from worksheets.gases import GASES
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.values import Mask

_ROWS: Final = {row.code: row.label for row in (*SECTORS["crf"], *MEMO_ITEMS["crf"], *LATER_MEMO_ITEMS)}
_REASONS: Final = ("methods", "factors", "activity", "added_removed", "other")
#: A smaller relative difference is what floating-point sums leave.
_NOISE: Final = 1e-9


class _Subject(NamedTuple):
    #: The row of Table 8(a), and the IPCC 2006 category and gas under which the reasons are kept.
    code: str
    category: str
    gas: str

    @property
    def place(self) -> tuple[int, int, int]:
        gases = ("", *GASES)
        return list(_ROWS).index(self.code), list(CATEGORIES).index(self.category), gases.index(self.gas)


def _printed(code: str) -> str:
    return next(above for above in reversed(lineage(code)) if above in _ROWS)


def _figures(context: Context) -> dict[_Subject, Figure]:
    found: dict[_Subject, Figure] = {}
    for (code, category, gas), facts in context.facts.where(gas=tuple(GROUP_OF)).split(
        "crf", "category", "gas"
    ):
        subject = _Subject(_printed(code), lineage(category)[:3][-1], GROUP_OF[gas])
        found[subject] = found.get(subject, BLANK) + facts.co2e()
    return found


def _recalculated(context: Context) -> dict[_Subject, Mask]:
    """For each subject of either submission, the years in which its number changed."""
    if context.previous is None:
        return {}
    new, old = _figures(context), _figures(context.previous)
    return {
        subject: _differ(new.get(subject, BLANK), old.get(subject, BLANK)) & context.previous.covers
        for subject in new | old
    }


def _differ(latest: Figure, before: Figure) -> Mask:
    return ~np.isclose(latest.values.amounts, before.values.amounts, rtol=_NOISE, atol=0)


def _has_confidential_change(context: Context, category: str) -> bool:
    """Then an amount in its reasons may give a row away: it may have been drafted before the mark was set."""

    def figure(side: Context | None) -> Figure:
        if side is None or side.confidential is None:
            return BLANK
        return side.facts.where(category=lambda code: within(code, category)).co2e()

    latest, before = (figure(side).confidential_amounts for side in (context, context.previous))
    changed = ~np.isclose(latest, before, rtol=_NOISE, atol=0)
    return bool((changed & (context.previous or context).covers).any())


def _changed_within(context: Context, previous: Context, subject: _Subject) -> Mask:
    """For a reason on all gases, or on a wider or narrower category: the years in which any part changed."""

    def parts(side: Context) -> dict[tuple[str, ...], Figure]:
        facts = side.facts.where(category=lambda code: within(code, subject.category))
        facts = facts.where(gas=subject.gas) if subject.gas else facts
        return {case: own.sum() for case, own in facts.split("category", "gas")}

    new, old = parts(context), parts(previous)
    changed = np.zeros(len(context.years), bool)
    for case in new | old:
        changed |= _differ(new.get(case, BLANK), old.get(case, BLANK))
    return changed & previous.covers


def _lines(context: Context) -> Iterator[Line]:
    changed, explained = _recalculated(context), set(context.explained())
    never = np.zeros(len(context.years), bool)
    subjects = {subject for subject, years in changed.items() if years.any()}
    for category, gas in explained - {subject[1:] for subject in subjects}:
        code = route("crf", Case(category, gas or "CO2")).code
        known = [subject for subject in changed if subject[1:] == (category, gas)]
        subjects.update(known or [_Subject(_printed(code), category, gas)])
    for subject in sorted(subjects, key=lambda subject: subject.place):
        reasons = {key: context.reason(subject.category, subject.gas, key) for key in _REASONS}
        if _has_confidential_change(context, subject.category):
            reasons = {key: replace(words, secret=~never) for key, words in reasons.items()}
        written: Mask = np.asarray(np.array([words.texts for words in reasons.values()], bool).any(0))
        if context.previous is None:
            shown = written
        elif subject in changed:
            shown = changed[subject]
        else:
            shown = written & _changed_within(context, context.previous, subject)
        reasons = {
            key: replace(
                words, texts=[text if kept else "" for text, kept in zip(words.texts, shown, strict=True)]
            )
            for key, words in reasons.items()
        }
        named = Words([(subject.gas or ALL_GASES) if year else "" for year in shown.tolist()])
        cells: dict[str, Content] = {"gas": named, **reasons}
        yield Line(subject.code, _label(subject), context.nothing, cells=cells, optional=True)


def _label(subject: _Subject) -> str:
    row, name = str(_ROWS[subject.code]), str(CATEGORIES[subject.category])
    if is_memo(subject.category):
        return name
    label = row if row == name else f"{row}: {name}"
    return gettext("%(label)s (IPCC 2006: %(code)s)") % {"label": label, "code": subject.category}


def _parts(context: Context) -> list[Part]:
    due, changes = _("Recalculation due to"), _("Changes in")
    columns = [
        Column("gas", _("Gas")),
        Column("methods", (due, changes, _("Methods")), marks=(1,)),
        Column("factors", (due, changes, _("Emission factors"))),
        Column("activity", (due, changes, _("Activity data"))),
        Column("added_removed", (due, _("Addition, removal or reallocation of categories"))),
        Column("other", (due, _("Other changes, such as corrected errors"))),
    ]
    stub = _("Categories whose estimates have changed")
    return [Part(columns, _lines(context), stub=stub, notes=missing_years_notes(context))]


TABLES = [
    Table(
        "crf-8b",
        _("Table 8(b)"),
        _("Recalculation: explanatory information"),
        _parts,
        order=71,
        compares=True,
        footnotes=(
            _("Changed assumptions and coefficients belong under methods."),
            _(
                "Listed are the categories and gases that differ from the previous submission in this year. "
                "A reason belongs to an IPCC 2006 category and gas, so rows may share one."
            ),
        ),
    )
]
