"""Which rows are confidential. The mark is typed on one line, and belongs to the whole row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from worksheets.annotations import CONFIDENTIAL
from worksheets.columns import Choice
from worksheets.dataset import Row
from worksheets.links import Link
from worksheets.results import Result
from worksheets.texts import Texts, strings
from worksheets.values import Mask
from worksheets.worksheet import Worksheet
from worksheets.years import ALL


def is_marked(row: Row) -> bool:
    return "yes" in row.cells.get(CONFIDENTIAL.key, {}).values()


def keep_mark(before: Row, after: Row) -> bool:
    """Mark `after` again if it has lost the mark of `before`, unless it newly says `no`. True if it did."""
    if not is_marked(before) or is_marked(after) or not after.slots:
        return False
    old_marks, marks = before.cells[CONFIDENTIAL.key], after.cells.get(CONFIDENTIAL.key, {})
    if any(old_marks.get(slot) != mark for slot, mark in marks.items()):
        return False
    # A new line `all` would make the row exist in every year.
    after.cells[CONFIDENTIAL.key] = marks | {ALL if ALL in after.slots else after.slots[-1]: "yes"}
    return True


def keep_marks(worksheet: Worksheet, before: Sequence[Row], after: Sequence[Row]) -> list[Row]:
    """`keep_mark` for a worksheet whose rows a file replaces. Returns the rows that it marked again.

    A file cannot say that it renames a row. So a new row counts as a removed one from which it differs only
    in the names that people type, such as the subcategory.
    """
    if not any(map(is_marked, before)):
        return []
    chosen = [name for name in worksheet.key_names if isinstance(worksheet.fields[name], Choice)]

    def keys(row: Row, names: Sequence[str] = worksheet.key_names) -> tuple[str, ...]:
        return tuple(row.keys[name] for name in names)

    by_keys, by_uid = {keys(row): row for row in before}, {row.uid: row for row in before if row.uid}
    pairs = [(by_uid.get(row.uid) or by_keys.get(keys(row)), row) for row in after]
    staying = {keys(old) for old, _new in pairs if old}
    removed = {keys(row, chosen): row for row in before if is_marked(row) and keys(row) not in staying}
    pairs = [(old or removed.get(keys(new, chosen)), new) for old, new in pairs]
    return [new for old, new in pairs if old and keep_mark(old, new)]


def repeating_rows(result: Result, link: Link, copied: Mask, upstream: Mapping[str, Result]) -> Mask:
    """The rows whose `copied` cells repeat a figure of a confidential row.

    A linked figure may be a sum of several rows: then it takes one year in which only confidential ones add
    to it.
    """
    if not any(
        CONFIDENTIAL.key in upstream[f.worksheet].texts for f in link.feeds if f.worksheet in upstream
    ):
        return np.zeros(len(result), bool)
    secret, mixed = np.zeros(copied.shape, bool), np.zeros(copied.shape, bool)
    for match in (match for match in link.matches(result, upstream, copied) if not match.feed.early):
        marked = match.source.confidential[:, None]
        gives = np.ones(marked.shape, bool) if link.single else match.given.amounts != 0
        secret |= match.served & (match.pools.count(gives & marked) > 0)
        if not link.single:
            mixed |= match.served & (match.pools.count(gives & ~marked) > 0)
    return np.asarray((secret & ~mixed).any(1))


def marks_of(rows: Mask) -> Texts:
    """The column `confidential` of a result in which these rows are marked."""
    return Texts(rows.astype(np.int32)[:, None], ("", "yes"))


def with_marks(result: Result, rows: Mask) -> Result:
    """A copy in which these rows are confidential too; the result itself if they already are."""
    marked = rows | result.confidential
    if np.array_equal(marked, result.confidential):
        return result
    copy = replace(result, texts={**result.texts, CONFIDENTIAL.key: marks_of(marked)})
    of_facts = marked[result.facts.dim("row").astype(np.intp)]
    dims = {**result.facts.dims, CONFIDENTIAL.key: strings(["", "yes"])[of_facts * 1]}
    copy.facts = replace(result.facts, dims=dims)
    return copy
