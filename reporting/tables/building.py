"""Builds a declared table, for all years at once."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from reporting.tables.built import SECRET, SHADE, TEXT, Built, Grid, Head, Place, Stub, printed_code
from reporting.tables.confidential import without_amounts
from reporting.tables.context import Context, Source
from reporting.tables.declaration import Column, Details, Line, Part, Table
from reporting.tables.figures import BLANK, SHADED, Content, Figure, Words
from reporting.tables.lone_rows import revealed_lines
from reporting.tables.paging import GridPage, Run, Window, paged
from reporting.tables.skew import is_implied, mark_skewed
from worksheets.calculation import Calculation
from worksheets.i18n import gettext as _
from worksheets.methods.documentation import DOCUMENTATION
from worksheets.values import INCOMPLETE, NUMERIC


def build(
    table: Table,
    latest: Calculation | Source,
    previous: Calculation | Source | None = None,
    window: Window | None = None,
) -> Built:
    """Whole, or the page in a `window`. Tables that are given the same `Source` share their groundwork."""
    before = Source.of(previous) if previous and table.compares else None
    context = Source.of(latest).context(table.reads, before)
    parts = [replace(part, lines=list(part.lines)) for part in table.parts(context)]
    pages, paging = paged([list(map(_as_run, part.lines)) for part in parts], window or Window(None))
    slots = 1 if table.all_years else max(len(context.years), 1)
    revealed: list[list[str]] = [[] for _slot in range(slots)]
    grids = [_grid(context, part, page, revealed) for part, page in zip(parts, pages, strict=True)]
    notes = [*_general_notes(table, context), *(str(note) for part in parts for note in part.notes)]
    return Built(
        id=table.id,
        name=str(table.name),
        title=str(table.title),
        scheme=table.scheme,
        country=context.settings.country,
        submission=context.settings.name,
        previous=before.settings.name if before else None,
        gwp=context.gwp,
        years=list(context.years),
        all_years=table.all_years,
        footnotes=[str(footnote) for footnote in table.footnotes],
        notes=list(dict.fromkeys(notes)),
        documentation=list(context.words(DOCUMENTATION.id, "text", table=table.id).texts),
        grids=grids,
        facts=dict(context.series.dims),
        paging=paging if window else None,
        revealed=[list(dict.fromkeys(names)) for names in revealed],
    )


def _general_notes(table: Table, context: Context) -> list[str]:
    notes = []
    if table.national and not context.has_other_sectors:
        notes.append(_("No other sector has been entered, so the national totals are AFOLU alone."))
    if table.compares and context.previous is None:
        notes.append(_("There is no previous submission to compare with."))
    return notes


def _as_run(line: Line | Details) -> Line | Run[Line]:
    return Run(line.labels, line.level, partial(line.make, line)) if isinstance(line, Details) else line


def _unshown(part: Part, page: GridPage[Line]) -> Iterator[Line]:
    """The lines on other pages that may skew an implied factor."""
    runs = (line for line in part.lines if isinstance(line, Details))
    for run, cut in zip(runs, page.cuts, strict=True):
        if run.unmeasured and len(cut.shown) < len(run.labels) and any(map(is_implied, part.columns)):
            yield from (own for at in set(run.unmeasured()) - set(cut.shown) for own in run.make(run, at))


def _grid(context: Context, part: Part, page: GridPage[Line], revealed: list[list[str]]) -> Grid:
    """Adds its own lines to those that are `revealed` in each year."""
    lines, unshown = [line for line, _number in page.lines], list(_unshown(part, page))
    stubs = [
        Stub(n.code, str(n.label), n.level, n.style, list(n.marks), n.optional, at) for n, at in page.lines
    ]
    shape = (len(revealed), len(lines), len(part.columns))
    grid = Grid(
        part.key,
        str(part.title),
        str(part.stub),
        [_head(column) for column in part.columns],
        stubs,
        np.zeros(shape),
        np.zeros(shape, np.uint16),
        folds=page.folds,
    )
    shaded = np.zeros(shape[1:], bool)
    contents = [_contents(part, line) for line in lines + unshown]
    for row, line in enumerate(lines):
        for at, (column, content) in enumerate(zip(part.columns, contents[row], strict=True)):
            shaded[row, at] = content is SHADED or column.key in line.shaded
            if content is not None and content is not BLANK and content is not SHADED:
                _put(grid, (row, at), content)
    for at, column in enumerate(part.columns):
        if is_implied(column):
            mark_skewed(context, grid, at, [own[at] for own in contents])
    # Shading hides notation keys and zeros, and nothing that counts in a total.
    hidden = shaded & (grid.amounts == 0) & (grid.flags & (INCOMPLETE | TEXT) == 0)
    grid.flags = np.where(hidden, 0, grid.flags).astype(np.uint16) | shaded * np.uint16(SHADE)
    if not np.isfinite(grid.amounts).all():
        raise ValueError("A table's cell is no finite number. Divide with `ratio`.")
    places = np.argwhere(revealed_lines(context, grid, lines, contents)).tolist()
    for slot, row in sorted(places, key=lambda place: -stubs[place[1]].level):  # the narrowest first
        revealed[slot].append(f"{printed_code(stubs[row])} {stubs[row].label}".strip())
    return grid


def _head(column: Column) -> Head:
    heads = column.head if isinstance(column.head, tuple) else (column.head,)
    return Head(
        column.key, [str(head) for head in heads], str(column.unit), list(column.marks), column.decimals
    )


def _contents(part: Part, line: Line) -> list[Content]:
    cells = {**part.cells(line), **line.cells} if part.cells else line.cells

    def content(column: Column) -> Content:
        if column.key in cells:
            return cells[column.key]
        return column.cell(line) if column.cell and line.style != "heading" else None

    return list(map(content, part.columns))


def _put(grid: Grid, place: Place, content: Figure | Words | str) -> None:
    cells = (slice(None), *place)
    if isinstance(content, Figure):
        flags = content.values.flags
        if content.secret is not None:
            flags = flags | (content.secret & (flags & NUMERIC > 0)) * np.uint16(SECRET)
        grid.amounts[cells], grid.flags[cells] = content.values.amounts, flags
        if len(content.facts):
            grid.facts[place] = content.facts
        if content.rows:
            grid.rows[place] = content.rows
        return
    texts = [str(text) for text in content.texts] if isinstance(content, Words) else [str(content)]
    grid.flags[cells] = TEXT
    if isinstance(content, Words) and content.secret is not None:
        for slot in np.flatnonzero(content.secret).tolist():
            if (hidden := without_amounts(texts[slot])) != texts[slot]:
                texts[slot], grid.flags[slot, *place] = hidden, TEXT | SECRET
    grid.texts[place] = texts if len(set(texts)) > 1 else texts[:1] or [""]
    if isinstance(content, Words) and content.worksheet:
        grid.edits[place] = {
            "worksheet": content.worksheet,
            "keys": dict(content.keys),
            "column": content.column,
        }
