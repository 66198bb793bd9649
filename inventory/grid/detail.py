"""The line under the form, which says where the current cell's figure comes from."""

import json
import math
from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from inventory.grid.cells import Figures, Shown, entry_text, result_text
from inventory.grid.changes import set_operation
from inventory.grid.origins import (
    Implication,
    Place,
    implication_of,
    land_type_source,
    owner_of,
    selector_source,
)
from inventory.grid.rows import held, own
from inventory.grid.table import Head, head_of, slot_name
from inventory.models import Submission
from inventory.results import load_calculation
from worksheets.annotations import ANNOTATIONS
from worksheets.columns import Choice, Column, Numeric, Text, formula_of
from worksheets.dataset import Row
from worksheets.engine.gap_causes import explain
from worksheets.engine.link_sources import Sources
from worksheets.explain.trace import Step, trace
from worksheets.links import Link
from worksheets.lookups import Default
from worksheets.marks import PREFIX
from worksheets.register import LAND_TYPES, STRATA
from worksheets.results import Origin, Result
from worksheets.values import LINKED_WORD, plain_text
from worksheets.years import ALL, year_ranges

_MOST_SOURCES = 4


@dataclass
class Detail:
    head: Head
    row_label: str
    slot_name: str
    shown: Shown
    #: The row's note and other annotations, each with its label.
    annotations: list[tuple[str, str]]
    #: The cell's series has figures, and years that splicing could fill or has filled.
    has_gaps: bool = False
    #: The figure is calculated, and a newer one is on its way.
    stale: bool = False
    default: Default | None = None
    step: Step | None = None
    #: The name and address of what feeds a linked cell, and how many more there are.
    sources: list[tuple[str, str]] = field(default_factory=list)
    more_sources: int = 0
    advice: list[str] = field(default_factory=list)
    #: A selector that would help to find a missing default.
    selector: str = ""
    #: The action that sets every missing factor to NE: its label, and its operations as JSON.
    remedy: tuple[str, str] | None = None
    implication: Implication | None = None
    left_over: bool = False
    #: For a borrowed cell: the sentence that says whose it is, and where it is typed.
    borrowed: str = ""
    typed_in: Place | None = None
    #: The rule that implies the row gave this figure.
    supplied: bool = False
    #: For a total whose parts other rows have: what they leave of it.
    remainder: str = ""
    #: The filter that finds the row and those parts.
    family: str = ""

    @property
    def table(self) -> str:
        """Where the default is printed."""
        return self.default.table_name if self.default else ""


def detail_of(
    submission: Submission, figures: Figures, row: Row, column: Column, slot: str, *, spread: bool
) -> Detail:
    worksheet = figures.worksheet
    shown = figures.shown(row, column, slot, spread=spread)
    notes = [(other, held(row, other.key, slot)) for other in ANNOTATIONS if other is not column]
    annotations = [
        (str(other.label), other.label_of(str(cell)) if isinstance(other, Choice) else plain_text(cell))
        for other, cell in notes
        if cell is not None
    ]
    detail = Detail(head_of(column), worksheet.row_label(row.keys), slot_name(slot), shown, annotations)
    if isinstance(column, Numeric) and column.key in row.cells and shown.kind != "lacking":
        empty = any(held(row, column.key, str(year)) is None for year in figures.settings.years)
        detail.has_gaps = empty or PREFIX + column.key in row.cells or worksheet.history
    if reason := figures.reason(row):
        detail.implication = implication_of(submission.pk, worksheet, reason, row.keys)
    detail.left_over = figures.is_left_over(row)
    place = figures.place(row, slot, column)
    if place and shown.has_parts:
        left = place[0].cell(column.key, *place[1:])
        detail.remainder = result_text(left) if left.incomplete else entry_text(left.plain)
        detail.family = " ".join(filter(None, row.keys.values()))
    if place and shown.kind == "borrowed":
        detail.borrowed, detail.typed_in = _borrowed(submission, column, *place)
    if not isinstance(column, Numeric) or shown.kind in ("entered", "inherited", "override", "lacking"):
        return detail
    detail.stale = (slot != ALL or worksheet.id == LAND_TYPES) and not submission.worksheet_current(
        worksheet.id
    )
    if detail.stale or place is None:
        return detail
    result, at, year = place
    detail.step = trace(result, column.key, at, year)
    detail.default = detail.step.default
    detail.supplied = bool(reason) and _is_supplied(result, column, at, year)
    if (
        not detail.typed_in
        and column.link
        and (detail.step.origin == Origin.LINKED or held(row, column.key, slot) == LINKED_WORD)
    ):
        sources = _sources(submission, result, column.link, at, year)
        detail.sources, detail.more_sources = sources[:_MOST_SOURCES], len(sources[_MOST_SOURCES:])
    if shown.kind == "incomplete":
        gaps = explain(result, column.key, at, year)
        detail.advice = list(dict.fromkeys(gap.advice for gap in gaps))
        gaps = [gap for gap in gaps if gap.reason == "missing" and gap.worksheet == worksheet.id]
        detail.selector = next((gap.names[0] for gap in gaps if gap.names), "")
        missing = [gap.column for gap in gaps]
        detail.remedy = _not_estimated(
            result, row, at, [k for k in missing if worksheet.numeric(k).enterable]
        )
    return detail


def _is_supplied(result: Result, column: Numeric, at: int, year: int) -> bool:
    """A calculated cell that is not what its formula gives."""
    if result.origin(column.key, at, year) != Origin.DERIVED:
        return False
    formula, cell = formula_of(column), (at, result.years.index(year))
    is_part = column.key in result.wholes and not math.isnan(result.wholes[column.key][cell])
    return not is_part and (
        formula is None or result.evaluate(formula).at(*cell) != result.values[column.key].at(*cell)
    )


def _borrowed(
    submission: Submission, column: Column, result: Result, at: int, year: int
) -> tuple[str, Place | None]:
    if isinstance(column, Text):
        worksheet, place = selector_source(submission, result, column, at, year) or ("", None)
        sentences = {
            "": _("It comes with the row."),
            LAND_TYPES: _("Chosen for the land type"),
            STRATA: _("Chosen for the stratum"),
        }
        return sentences.get(worksheet, _("Chosen on the row")), place
    if place := owner_of(submission, result, column.key, at, year):
        return _("This row's share of the figure on") if column.is_amount else _("Inherited from"), place
    return _("From the land type"), land_type_source(submission, result, column, at, year)


def _sources(submission: Submission, result: Result, link: Link, at: int, year: int) -> list[tuple[str, str]]:
    """The rows that feed a cell or, if none does, the worksheets that could."""
    upstream = load_calculation(submission, [feed.worksheet for feed in link.feeds]).results

    def address(worksheet: str, **query: str) -> str:
        return f"{reverse('worksheet', args=[submission.pk, worksheet])}?{urlencode({'year': year, **query})}"

    found = []
    for feed, source, rows, given in Sources(link, result, upstream).of(at, year):
        key = next((leaf.key for leaf in feed.value.leaves() if isinstance(leaf, Numeric)), "")
        for row in rows:
            if not given.at(row, source.years.index(year)).empty:
                name = f"{feed.worksheet}: {source.worksheet.row_label(source.keys_of(row))}"
                uid = source.uids[row]
                place = {"row": uid} if uid else {"stratum": source.keys_of(row).get("stratum", "")}
                found.append((name, address(feed.worksheet, **place, column=key)))
    return list(dict(found or [(feed.worksheet, address(feed.worksheet)) for feed in link.feeds]).items())


def _not_estimated(result: Result, row: Row, at: int, keys: list[str]) -> tuple[str, str] | None:
    """Sets NE in every year in which these factors are waited for."""
    operations, years = [], set()
    for key in dict.fromkeys(keys):
        waiting = [year for year in result.years if result.cell(key, at, year).incomplete]
        missing = [year for year in waiting if result.origin(key, at, year) == Origin.NONE]
        slots = [ALL] if ALL in row.slots and len(missing) == len(result.years) else map(str, missing)
        operations += [set_operation(result.worksheet, row, key, s, "NE", own(row, key, s)) for s in slots]
        years.update(missing)
    if not operations:
        return None
    named = {"columns": ", ".join(dict.fromkeys(keys)), "years": year_ranges(years)}
    return _("Set %(columns)s to NE (%(years)s)") % named, json.dumps(operations)
