"""What is hidden. Tables, charts, key categories and drafted text all ask here.

A figure is confidential when confidential rows alone make it: a sum to which no public row adds, or a
difference in which the public rows cancel. `Figure` applies that in its arithmetic, `Built.sheet` turns such
figures into C, and this module says which rows count as confidential where two submissions meet.
"""

import re
from collections.abc import Mapping
from typing import Final

import numpy as np

from reporting.tables.row_matching import match_rows
from worksheets.catalogue import in_order
from worksheets.confidential import repeating_rows, with_marks
from worksheets.results import Origin, Result
from worksheets.values import Indices, Mask

Results = Mapping[str, Result]

_AMOUNT: Final = re.compile(r"[-+\u2212]?\d(?:[\d.,\u00a0\u202f]|e[-+\u2212]| (?=\d{3}))*(?= (?:Gg|kt)\b)")


def without_amounts(text: str) -> str:
    """With C in place of each amount in Gg or kt."""
    return _AMOUNT.sub("C", text)


def with_shared_marks(latest: Results, previous: Results) -> tuple[Results, Results]:
    """Both submissions' results, in which a row that either has marked is confidential."""
    if not any(result.confidential.any() for results in (latest, previous) for result in results.values()):
        return latest, previous
    return _marked_like(latest, previous), _marked_like(previous, latest)


def _marked_like(own: Results, other: Results) -> Results:
    """A row without a counterpart is marked if a confidential one without a counterpart reports in its
    category and gas: the figure may have been renamed in a file, or moved to another worksheet.
    """
    vacated: set[tuple[str, str]] = set()
    for name, result in other.items():
        if result.confidential.any():
            unmatched = result.confidential & (match_rows(result, own.get(name)) < 0)
            facts = result.facts.select(unmatched[_rows_of_facts(result)])
            vacated.update(zip(facts.dim("category"), facts.dim("gas"), strict=True))
    marked: dict[str, Result] = {}
    for name in in_order(own):
        result, theirs = own[name], other.get(name)
        rows = np.zeros(len(result), bool)
        if vacated or (theirs is not None and theirs.confidential.any()):
            matches = match_rows(result, theirs)
            if theirs is not None:
                rows = (matches >= 0) & theirs.confidential[matches]
            cases = zip(result.facts.dim("category"), result.facts.dim("gas"), strict=True)
            successors = _rows_of_facts(result)[np.array([case in vacated for case in cases], bool)]
            rows[successors[matches[successors] < 0]] = True
        if any(marked.get(source) is not own.get(source) for source in result.worksheet.upstream):
            rows |= _fed_by_confidential(result, marked)
        marked[name] = with_marks(result, rows)
    return marked


def _rows_of_facts(result: Result) -> Indices:
    return result.facts.dim("row").astype(np.intp)


def _fed_by_confidential(result: Result, upstream: Results) -> Mask:
    """The rows that the calculation would have marked, had their sources been marked then."""
    worksheet, rows = result.worksheet, np.zeros(len(result), bool)
    if worksheet.calculator:
        again = worksheet.calculator(worksheet, None, result.settings, upstream)
        return again.confidential if again is not None and len(again) == len(result) else rows
    for column in worksheet.columns:
        if column.link and column.key in result.origins:
            copied = (result.origins[column.key] == Origin.LINKED) & result.values[column.key].is_number
            rows |= repeating_rows(result, column.link, copied, upstream)
    return rows
