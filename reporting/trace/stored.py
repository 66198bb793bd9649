"""Traces in a stored submission. The page and the API show the same plain data."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Final

from django.http import Http404
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from rest_framework import serializers

from inventory.history.log import Filter
from inventory.models import Submission
from inventory.results import load_calculation
from reporting.stored.method_changes import changed_worksheets
from reporting.tables.built import Built
from reporting.tables.catalogue import find_year
from reporting.trace.addresses import cell_url, row_id, trace_url
from reporting.trace.authors import Author, author_of
from reporting.trace.figures import Address, TracedFigure, traced_figure
from worksheets.annotations import FACTOR_SOURCE, INCLUDED_IN, METHOD, NOTE
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Choice, Derived, Factor, Numeric, formula_of
from worksheets.dataset import Row
from worksheets.engine.gap_causes import explain
from worksheets.explain.formulas import formula_text
from worksheets.explain.selector_sources import places_of
from worksheets.explain.trace import Source, Step, Tracer, Working, outline
from worksheets.expressions import Expr
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.i18n import gettext_lazy
from worksheets.lookups import Default
from worksheets.marks import METHODS, PREFIX
from worksheets.methods.land_matrix import AREAS, CHANGES, CUMULATIVE, MATRIX
from worksheets.register import LAND_TYPES, STRATA
from worksheets.results import Origin, Result
from worksheets.rows.reasons import REASONS
from worksheets.years import ALL

ANNOTATIONS: Final = (NOTE, METHOD, FACTOR_SOURCE, INCLUDED_IN)
ORIGINS: Final = (
    "entered",
    "linked",
    "default",
    "derived",
    "land",
    "missing",
    "empty",
    "inherited",
    "implied",
)


class RowQuery(serializers.Serializer[Any]):
    row = serializers.CharField(help_text=gettext_lazy("The row's uid, as a figure's trace gives it."))
    year = serializers.IntegerField(required=False, help_text=gettext_lazy("The latest unless told."))
    column = serializers.ListField(
        child=serializers.CharField(), required=False, help_text=gettext_lazy("Trace these.")
    )
    report = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        help_text=gettext_lazy("Trace these of the row's emissions. With no `column` either, all of them."),
    )


def stored_figure(submission: Submission, table: Built, year: int, address: Address) -> TracedFigure:
    def load(worksheets: Iterable[str]) -> Mapping[str, Result]:
        return load_calculation(submission, worksheets).results

    return traced_figure(table, year, address, load, submission.settings.base_year)


def row_trace(submission: Submission, name: str, query: Any, route: str) -> dict[str, Any]:
    """`route` names the address of further traces. Raises InputError and Http404."""
    if name not in WORKSHEETS:
        raise Http404(_("There is no worksheet %(name)s.") % {"name": quoted(name)})
    reader = RowQuery(data=query)
    if not reader.is_valid():
        said = _("%(name)s is missing, or cannot be read. Take the address from a figure's trace.")
        raise InputError(Fault(said % {"name": key}, column=key) for key in reader.errors)
    worksheet, wanted = WORKSHEETS[name], reader.validated_data
    keys = [column.key for column in worksheet.columns]
    for key in wanted.get("column", ()):
        if key not in keys:
            said = _("%(worksheet)s has no column %(name)s.") % {"worksheet": name, "name": quoted(key)}
            raise InputError(Fault(f"{said} {suggest(key, keys)}", column="column", value=key))
    register = (source for source in (STRATA, LAND_TYPES) if source in worksheet.prerequisites)
    read = [name, *worksheet.upstream, *worksheet.read_early, *register]
    results = load_calculation(submission, read).results
    result = results.get(name)
    row = next((at for at in range(len(result)) if row_id(result, at) == wanted["row"]), -1) if result else -1
    if result is None or row < 0:
        raise Http404(_("The results of %(worksheet)s have no such row.") % {"worksheet": name})
    year = find_year(result.years, wanted.get("year"))
    changed = changed_worksheets(submission, read)
    tracer = _FiguresAlone(result, row, year) if changed else Tracer(result, row, year, results)
    said = _(
        "The methods of %(worksheets)s have changed since this submission was frozen. These are the frozen "
        "figures. Their formulas are not shown, because today's may not give them."
    )
    traced = _RowTrace(submission, tracer, route).described(
        wanted.get("column", []), wanted.get("report", [])
    )
    return traced | {"notes": [said % {"worksheets": ", ".join(dict.fromkeys(changed))}] if changed else []}


class _FiguresAlone(Tracer):
    def working(self, formula: Expr, column: Numeric | None = None) -> Working:
        return Working()


@dataclass
class _RowTrace:
    submission: Submission
    tracer: Tracer
    route: str
    #: The stored rows that were asked for, by worksheet and uid.
    _rows: dict[tuple[str, str], Row] = field(default_factory=dict)

    def described(self, columns: list[str], reports: list[int]) -> dict[str, Any]:
        result, row, year = self.tracer.result, self.tracer.row, self.tracer.year
        worksheet, seen = result.worksheet, set[str]()
        emissions = [] if columns and not reports else list(self._emissions(reports))
        roots = [step for _said, working in emissions for step in working.inputs]
        steps = list(outline([*roots, *map(self.tracer.step, columns)], seen))
        # Results come last in a worksheet, and rest on what is before them.
        others = (self.tracer.step(column.key) for column in reversed(worksheet.columns))
        further = list(outline((step for step in others if not step.value.empty), seen))
        if not steps:
            steps, further = further, []
        return {
            **_named(result, row),
            "title": str(worksheet.title),
            "year": year,
            "page": cell_url(self.submission, result, row, year),
            "confidential": bool(result.confidential[row]),
            "implied": str(REASONS.get(result.implied[row], "")),
            **{column.key: result.text(column.key, row, year) for column in ANNOTATIONS},
            "emissions": [said | self._working(working) for said, working in emissions],
            "steps": [self._step(*each) for each in steps],
            "other_steps": [self._step(*each) for each in further],
        }

    def _emissions(self, wanted: list[int]) -> Iterator[tuple[dict[str, Any], Working]]:
        result, year = self.tracer.result, self.tracer.year
        facts = result.facts.select(result.facts.dim("row") == self.tracer.row)
        for at, report in enumerate(facts.dim("report") if year in facts.years else ()):
            value = facts.values.at(at, facts.years.index(year))
            if not value.empty and (not wanted or report in wanted):
                said = {name: facts.dim(name)[at] for name in ("report", "category", "gas", "pool")}
                explained = not isinstance(self.tracer, _FiguresAlone)
                working = (
                    self.tracer.working(result.worksheet.reports[report].value) if explained else Working()
                )
                yield said | {"value": value}, working

    def _working(self, working: Working) -> dict[str, Any]:
        return {
            "formula": working.formula,
            "working": working.working,
            "inputs": [step.column.key for step in working.inputs],
        }

    def _step(self, step: Step, depth: int) -> dict[str, Any]:
        result, row, year, column = self.tracer.result, self.tracer.row, self.tracer.year, step.column
        origin = self._origin(step)
        is_gap = step.value.incomplete and origin in ("missing", "linked", "derived", "entered")
        gaps = explain(result, column.key, row, year) if is_gap else []
        return {
            "column": column.key,
            "label": str(column.label),
            "unit": str(column.unit),
            "reference": str(column.reference),
            "depth": depth,
            "value": step.value,
            "origin": origin,
            **self._working(step),
            "entry": self._entry(step) if origin == "entered" else None,
            "default": _default(step.default) if step.default else None,
            "selectors": list(self._selectors(step)),
            "sources": [self._source(source) for source in step.sources],
            "remark": " ".join(dict.fromkeys(g.advice for g in gaps if g.column == column.key))
            or self._remark(step, origin),
            "page": cell_url(self.submission, result, row, year, column.key),
        }

    def _origin(self, step: Step) -> str:
        result = self.tracer.result
        if result.worksheet.calculator and not step.value.empty:
            return "entered" if result.worksheet is MATRIX and self._author(step) else "land"
        if step.origin == Origin.NONE:
            return "missing" if step.value.incomplete else "empty"
        if step.inherited:
            return "derived" if step.column.is_amount else "inherited"
        if step.origin == Origin.DERIVED and formula_of(step.column) is None:
            return "implied"
        return step.origin.name.lower()

    def _selectors(self, step: Step) -> Iterator[dict[str, Any]]:
        """Those of a default that come from a wider row, a land type or a stratum."""
        result, row, year = self.tracer.result, self.tracer.row, self.tracer.year
        lookup = step.column.default if step.default and isinstance(step.column, Factor | Derived) else None
        for selector in lookup.selectors if lookup else ():
            if not (option := result.text(selector.key, row, year)):
                continue
            places = places_of(result, row, selector.key, self.tracer.upstream or {})
            same = [(source, at, key) for source, at, key in places if source.text(key, at, year) == option]
            # A stratum's line may have it from the matrix, and a type's from its name.
            source, at, key = next((place for place in same if self._is_typed(*place)), same[-1])
            if (source, at) != (result, row):
                yield {
                    **_named(source, at),
                    "selector": key,
                    "name": str(selector.label),
                    "option": option,
                    "text": selector.label_of(option) if isinstance(selector, Choice) else option,
                    "page": cell_url(self.submission, source, at, year, key),
                }

    def _is_typed(self, result: Result, row: int, key: str) -> bool:
        place = (result.worksheet.id, result.uids[row])
        if place not in self._rows:
            entry = self.submission.entries.filter(worksheet=place[0], uid=place[1]).first()
            self._rows[place] = entry.row() if entry else Row({})
        return bool(self._rows[place].cells.get(key, {}).keys() & {ALL, str(self.tracer.year)})

    def _remark(self, step: Step, origin: str) -> str:
        if isinstance(self.tracer, _FiguresAlone):
            return ""
        if origin == "entered" and isinstance(step.column, Derived):
            return _("It stands in place of %(formula)s.") % {"formula": formula_text(step.column.formula)}
        if origin == "implied":
            if step.value.number is None:
                return _("It comes with the implied row. Whatever is entered here takes its place.")
            return _("What the other rows leave. Whatever is entered here takes its place.")
        if origin != "land":
            return ""
        if self.tracer.result.worksheet is CHANGES and step.column is CUMULATIVE:
            said = _("The changes of %(count)d years, assumed ones included, less land that has left again.")
            return said % {"count": self.submission.settings.transition_years}
        if self.tracer.result.worksheet not in (AREAS, CHANGES):
            return _("Worked out from the matrices that were entered, for other years or for a period.")
        if step.column is not CUMULATIVE:
            return _("From this year's land matrix.")
        if self.tracer.result.keys["from"][self.tracer.row]:
            said = _("The conversions of %(count)d years, assumed ones included, less land converted again.")
        else:
            said = _(
                "The class's area in this year's matrix, less land converted to it within %(count)d years."
            )
        return said % {"count": self.submission.settings.transition_years}

    def _author(self, step: Step) -> Author | None:
        result, row = self.tracer.result, self.tracer.row
        cell = Filter(result.worksheet.id, result.uids[row], step.column.key, str(self.tracer.year))
        return author_of(self.submission, cell, step.whole or step.value) if cell.row else None

    def _entry(self, step: Step) -> dict[str, Any] | None:
        if (author := self._author(step)) is None:
            return None
        change = author.change
        filled = self.tracer.result.text(PREFIX + step.column.key, self.tracer.row, self.tracer.year)
        return {
            "user": change.user.username,
            "at": change.at,
            "route": change.route,
            "reason": change.reason,
            "submission": author.submission.pk,
            "submission_name": author.submission.name,
            "version": change.version,
            "gap_filled_by": str(METHODS.get(filled, "")),
        }

    def _source(self, source: Source) -> dict[str, Any]:
        place = self.submission, source.result, source.row, source.year
        return {
            **_named(source.result, source.row),
            "year": source.year,
            "formula": formula_text(source.formula),
            "value": source.value,
            "trace": trace_url(self.route, *place, column=source.columns),
        }


def _named(result: Result, row: int) -> dict[str, Any]:
    keys = result.keys_of(row)
    label = result.worksheet.row_label(keys)
    if result.worksheet is MATRIX:
        label = label.replace(" · ", " → ", 1)
    return {"worksheet": result.worksheet.id, "row": row_id(result, row), "keys": keys, "label": label}


def _default(default: Default) -> dict[str, Any]:
    named = ("edition", "table", "citation", "low", "high", "checked")
    table = urlencode({"edition": default.edition, "table": default.table})
    is_one_table = re.fullmatch(r"[\w.-]+", default.table)
    page = f"{reverse('defaults')}?{table}" if is_one_table else ""
    return {name: getattr(default, name) for name in named} | {"page": page}
