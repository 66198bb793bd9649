"""A plan as data that JSON can hold: what was recognised, what changes, and the effect on totals."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Final

from exchange.imports.conflicts import MOST_CONFLICTS, TemplateConflict
from exchange.imports.overlaps import Overlap
from exchange.imports.parts import (
    ROUNDING,
    Identity,
    Part,
    cell_at,
    cell_id,
    differing_places,
    identity,
    keys_of,
)
from exchange.imports.plan import Plan
from inventory.differences import changed_cells, difference
from inventory.models import Submission
from inventory.refusals import described
from worksheets.calculation import Calculation, calculate
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CATEGORIES
from worksheets.columns import Cell
from worksheets.dataset import Block, Dataset, Row
from worksheets.faults import Fault, InputError
from worksheets.gases import CO2E
from worksheets.marks import PREFIX
from worksheets.values import Value

Json = dict[str, Any]

#: The cells that a preview lists of each worksheet, and those when it is asked for all.
MOST_CELLS: Final = 50
ALL_CELLS: Final = 2_000
_ONE_GRAM: Final = 1e-9
_MOST_GAPS: Final = 5
_MOST_ROWS: Final = 5
_COMPARED: Final = ("3", "3.A", "3.B", "3.C", "3.D", "1", "2", "4", "5")


def summary_of(
    plan: Plan, incoming: Dataset, submission: Submission | None = None, listed: str = "first"
) -> Json:
    """With the `submission`, it tells who made the other side of each conflict."""
    most = ALL_CELLS if listed == "all" else MOST_CELLS
    ours = plan.current.settings.as_dict()
    worksheets = [_part(part, incoming.blocks[part.worksheet], most) for part in plan.parts]
    return {
        "changes": plan.settings != plan.current.settings or any(p.before != p.after for p in plan.parts),
        "worksheets": worksheets,
        "years": {"lacking": plan.lacking, "choice": plan.years or None},
        "settings": [
            {"setting": key, "before": before, "after": after}
            for name, value in plan.offered.items()
            for key, before, after in _settings(name, ours.get(name), value)
        ],
        "double_counting": [_overlap(overlap) for overlap in plan.overlaps],
        "template": _template(plan),
        "conflicts": _conflicts(plan, submission, MOST_CONFLICTS),
        "conflict_count": len(plan.conflicts.found),
        "undecided": len(plan.conflicts.undecided),
        "warnings": listed_faults(plan.warnings),
    }


def effect_of(plan: Plan) -> Json:
    """The totals that change, in Gg CO2e, and the gaps that are new."""
    before, after = calculate(plan.current), plan.after
    known = {gap.message for gap in before.gaps}
    gaps = [gap.message for gap in after.gaps if gap.message not in known]
    return {"totals": list(_totals(before, after)), "gaps": gaps[:_MOST_GAPS], "gap_count": len(gaps)}


def listed_faults(faults: Iterable[Fault]) -> list[Json]:
    listed = list(faults)
    return list(described(InputError(listed))["faults"]) if listed else []


def _settings(name: str, before: Any, after: Any) -> Iterator[tuple[str, Any, Any]]:
    if name != "selectors":
        yield name, before, after
        return
    ours = before or {}
    yield from (
        (key, ours.get(key), after.get(key)) for key in ours | after if ours.get(key) != after.get(key)
    )


def _overlap(overlap: Overlap) -> Json:
    return {
        "worksheet": overlap.worksheet,
        "title": str(WORKSHEETS[overlap.worksheet].title),
        "rows": overlap.rows[:_MOST_ROWS],
        "row_count": len(overlap.rows),
        "categories": overlap.categories,
        "years": overlap.years,
    }


def _conflicts(plan: Plan, submission: Submission | None, most: int) -> list[Json]:
    """If there are too many to list, those that are still open come first."""
    conflicts = plan.conflicts.found
    if len(conflicts) > most:
        conflicts = sorted(conflicts, key=lambda conflict: bool(conflict.choice))[:most]
    return [_conflict(conflict, submission) for conflict in conflicts]


def _conflict(conflict: TemplateConflict, submission: Submission | None) -> Json:
    change = conflict.last_change(submission) if submission else None
    return {
        "id": conflict.id,
        "kind": conflict.kind,
        "worksheet": conflict.worksheet,
        "row": conflict.row,
        "year": conflict.slot,
        "column": conflict.column,
        **{side: conflict.shown(getattr(conflict, side)) for side in ("downloaded", "submission", "file")},
        "user": change.user.username if change else None,
        "at": change.at.isoformat() if change else None,
        "choice": conflict.choice or None,
    }


def _template(plan: Plan) -> Json | None:
    if plan.returned is None:
        return None
    origins = [
        {"submission": one.origin.submission, "name": one.settings.name, "version": one.origin.version}
        for one in plan.returned.memories
    ]
    return {"origins": origins, "taken": "changes" if plan.changes_only else "everything"}


def _part(part: Part, block: Block, most: int) -> Json:
    worksheet = WORKSHEETS[part.worksheet]
    label = worksheet.row_label
    old, new, proposed = ({identity(r): r for r in rows} for rows in (part.before, part.after, part.proposed))
    rows = dict.fromkeys(("added", "changed", "deleted"), 0)
    counts = Counter[str]()
    examples: dict[str, list[Json]] = {"changed": [], "cleared": [], "added": []}
    renamed = []
    for key in old | proposed:
        before, after = old.get(key), new.get(key)
        row = after or before or proposed[key]
        cells = []
        if logged := difference(part.worksheet, before, after, 0):
            rows[logged.action] += 1
            cells = list(changed_cells(logged))
            counts.update(_kind(was, now) for _column, _slot, was, now in cells)
        if before and after and before.keys != after.keys:
            renamed.append({"before": label(before.keys), "after": label(after.keys)})
        name = key if before else keys_of(row)
        if part.left_out and (logged := difference(part.worksheet, before, proposed.get(key), 0)):
            # What is left out keeps its place in the list.
            made = {cell[:2] for cell in cells}
            cells = [
                cell
                for cell in changed_cells(logged)
                if cell[:2] in made or cell_id(part.worksheet, name, *cell[:2]) in part.left_out
            ]
        for column, slot, was, now in cells:
            if len(listed := examples[_kind(was, now)]) < most:
                # A filled gap's mark follows its figure, so it has no id to be left out by.
                id_ = None if column.startswith(PREFIX) else cell_id(part.worksheet, name, column, slot)
                place = {"row": label(row.keys), "year": slot, "column": column}
                listed.append(
                    place | {"before": was, "after": now, "id": id_, "left_out": id_ in part.left_out}
                )
    missing = [{"row": label(row.keys), "years": slots} for row, slots in part.lines_kept]
    return {
        "worksheet": worksheet.id,
        "title": str(worksheet.title),
        "file": listed_faults([Fault("", part.file)])[0]["file"],
        "columns": [name for name in worksheet.fields if name in block.numbers or name in block.texts],
        "lines": part.lines,
        "lines_left_out": part.lines_left_out,
        "rows": rows,
        "cells": {kind: counts[kind] for kind in examples} | {"kept": part.cells_kept},
        "examples": [cell for cells in examples.values() for cell in cells][:most],
        "cells_left_out": len(part.left_out),
        "cell_count": counts.total() + len(part.left_out),
        "renamed": renamed[:most],
        "renamed_count": len(renamed),
        "missing_lines": missing[:MOST_CELLS],
        "missing_line_count": sum(len(slots) for _row, slots in part.lines_kept),
        "changed_since": list(islice(_changed_since(part, new), MOST_CELLS)),
    }


def _kind(was: Cell, now: Cell) -> str:
    return "added" if was is None else "cleared" if now is None else "changed"


def _changed_since(part: Part, after: dict[Identity, Row]) -> Iterator[Json]:
    """The cells that were changed in the submission since the template was downloaded, and stay so."""
    for held, stored in part.changed_online:
        if row := stored or held:
            label = WORKSHEETS[part.worksheet].row_label(row.keys)
            for column, slot in differing_places(held, stored):
                was, now = cell_at(held, column, slot), cell_at(stored, column, slot)
                if cell_at(after.get(row.uid), column, slot) == now:
                    yield {"row": label, "year": slot, "column": column, "downloaded": was, "submission": now}


def _same_total(old: Value, new: Value) -> bool:
    """Sums in another order differ in their last digits."""
    if old.number is not None and new.number is not None and old.incomplete == new.incomplete:
        return math.isclose(old.number, new.number, rel_tol=ROUNDING, abs_tol=_ONE_GRAM)
    return (old.plain, old.incomplete) == (new.plain, new.incomplete)


def _totals(before: Calculation, after: Calculation) -> Iterator[Json]:
    for year in after.settings.years:
        for category in _COMPARED:
            old = before.totals.get(category, CO2E, year) if year in before.settings.years else Value()
            new = after.totals.get(category, CO2E, year)
            only_keys = year not in before.settings.years and new.number is None and not new.incomplete
            if only_keys or _same_total(old, new):
                continue
            numbers = [
                number
                for number in (new.number, None if old.number is None else -old.number)
                if number is not None
            ]
            yield {
                "year": year,
                "category": category,
                "name": str(CATEGORIES[category]),
                "before": old.plain,
                "after": new.plain,
                "difference": sum(numbers) if numbers else None,
                "before_incomplete": old.incomplete,
                "after_incomplete": new.incomplete,
            }
