"""The worksheet rows behind one figure, and those behind a table's NE and IE."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Final
from urllib.parse import urlencode

import numpy as np
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _

from inventory.models import Submission
from inventory.results import load_calculation
from reporting.table_pages.texts import Editable, StoredTexts
from reporting.tables.behind import Contribution, contributions
from reporting.tables.built import Built
from reporting.trace.addresses import trace_url
from reporting.trace.stored import stored_figure
from worksheets.annotations import INCLUDED_IN, NOTE
from worksheets.catalogue import with_upstream
from worksheets.explain.key_reasons import KeyReasons
from worksheets.gases import MIXTURES
from worksheets.rows.reasons import KEY_OF_REASON, REASONS
from worksheets.values import KEY_FLAGS

MOST_ROWS: Final = 200
_NE, _IE = KEY_FLAGS["NE"], KEY_FLAGS["IE"]


@dataclass
class ListedRow:
    #: A row's, for each category and gas.
    contributions: list[Contribution] = field(default_factory=list)
    url: str = ""
    trace_url: str = ""
    #: Where the row has NE or IE, and IE.
    note: Editable | None = None
    included_in: Editable | None = None
    #: Why it has a key that nobody typed on it.
    reason: str = ""


def figure_context(submission: Submission, table: Built, year: int, address: str) -> dict[str, Any]:
    """`address` is a cell's part, line and column."""
    found = re.fullmatch(r"(\d{1,3})\.(\d{1,7})\.(\d{1,3})", address)
    try:
        part, line, column = map(int, found.groups() if found else ())
        exists = line < len(table.grids[part].lines) and column < len(table.grids[part].columns)
    except (ValueError, IndexError):
        exists = False
    if not exists:
        raise Http404(_("The table has no such cell."))
    figure = stored_figure(submission, table, year, (part, line, column))
    shown = {"line": figure.line, "head": figure.head, "value": figure.value, "figure": figure}
    return shown | _listed(submission, figure.parts, figure.year)


def explanations_context(submission: Submission, table: Built, year: int) -> dict[str, Any]:
    used = np.unique(np.concatenate([[], *(i for grid in table.grids for i in grid.facts.values())]))
    facts = [table.fact(int(at)) for at in used]
    results = load_calculation(submission, {fact["worksheet"] for fact in facts}).results
    keyed = [c for c in contributions(facts, results, year) if c.value and c.value.flags & (_NE | _IE)]
    return _listed(submission, sorted(keyed, key=lambda c: c.category), year)


def _reason(row: ListedRow, year: int, explain: Callable[[str], KeyReasons]) -> str:
    """`explain` takes a worksheet's id. A typed note is shown in its editor, and not here."""
    result, at = row.contributions[0].result, row.contributions[0].row
    if result.implied[at] in KEY_OF_REASON:
        return result.text(NOTE.key, at, year) or str(REASONS[result.implied[at]])
    keyed = (
        (key, c.gas) for c in row.contributions for key in ("NE", "IE") if c.value and key in c.value.keys
    )
    reasons = (explain(result.worksheet.id).of(result, at, key, gas).explanation for key, gas in keyed)
    typed = result.text(NOTE.key, at, year) if result.is_entered[at] else ""
    return " ".join(dict.fromkeys(reason for reason in reasons if reason and reason != typed))


def _listed(submission: Submission, behind: list[Contribution], year: int) -> dict[str, Any]:
    by_row: dict[tuple[str, int], ListedRow] = {}
    for each in behind:
        by_row.setdefault((each.result.worksheet.id, each.row), ListedRow()).contributions.append(each)
    rows = list(by_row.values())[:MOST_ROWS]
    firsts = [row.contributions[0] for row in rows]
    texts = StoredTexts(submission, [(first.result.worksheet.id, first.keys) for first in firsts])
    explain = functools.cache(
        lambda name: KeyReasons(load_calculation(submission, with_upstream([name])).results)
    )
    for row, first in zip(rows, firsts, strict=True):
        worksheet = first.result.worksheet.id
        query = urlencode({"view": "year", "year": year, "row": first.uid})
        row.url = f"{reverse('worksheet', args=[submission.pk, worksheet])}?{query}"
        reports = [report for each in row.contributions for report in each.reports]
        row.trace_url = trace_url("trace", submission, first.result, first.row, year, report=reports)
        flags = np.bitwise_or.reduce([each.value.flags if each.value else 0 for each in row.contributions])
        if submission.settings.automatic_rows:
            row.reason = _reason(row, year, explain)
        if flags & (_NE | _IE) and texts.row(worksheet, first.keys):
            row.note = texts.editable(worksheet, first.keys, NOTE.key, year)
            if flags & _IE:
                row.included_in = texts.editable(worksheet, first.keys, INCLUDED_IN.key, year)
    return {
        "rows": rows,
        "left_out": len(by_row) - len(rows),
        "rows_year": year,
        "explained": any(row.note or row.reason for row in rows),
        "mixtures": MIXTURES,
    }
