"""The land-transition matrices, and the areas of the land categories."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Line, Part, Style, Table
from reporting.tables.figures import BLANK, SHADED, Content, Figure, total
from reporting.tables.layouts.lulucf.areas import (
    HA_PER_KHA,
    LAND_WORKSHEETS,
    all_of,
    history_notes,
    parcels_of,
    stock_parcels,
)
from reporting.tables.layouts.lulucf.parcel_lines import parcel_lines
from reporting.tables.layouts.lulucf.places import indented
from worksheets.categories import LAND_CLASSES
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.land_matrix import AREAS, CLASSES, MATRIX

_CRT_LABELS: Final = {
    "FL": _("Forest land (managed)"),
    "FL-unmanaged": _("Forest land (unmanaged)"),
    "CL": _("Cropland"),
    "GL": _("Grassland (managed)"),
    "GL-unmanaged": _("Grassland (unmanaged)"),
    "WL": _("Wetlands (managed)"),
    "WL-unmanaged": _("Wetlands (unmanaged)"),
    "SL": _("Settlements"),
    "OL": _("Other land"),
    "unmanaged": _("Total unmanaged land"),
}
#: Table 3(II)B tells managed from unmanaged land only in forests.
_MERGED: Final = {"GL": ("GL", "GL-unmanaged"), "WL": ("WL", "WL-unmanaged")}
_LABELS: Final = {"initial": _("Initial area"), "final": _("Final area"), "net-change": _("Net change")}


class _Matrix(NamedTuple):
    """In kha. `cells` is by initial and final class."""

    cells: Mapping[tuple[str, str], Figure]
    initial: Mapping[str, Figure]
    final: Mapping[str, Figure]
    notes: Sequence[str]


def _year_before(context: Context, figure: Figure) -> Figure:
    years = np.array(context.years, int)
    earlier = (np.arange(len(years)) - 1).clip(0)
    cells = figure.values.spread(years.shape)[earlier].only(np.isin(years - 1, years))
    if figure.secret is None:
        return Figure(cells)
    secret, part = (
        np.broadcast_to(a, years.shape)[earlier] for a in (figure.secret, figure.confidential_amounts)
    )
    return Figure(cells, secret=secret, confidential_part=part * cells.is_number)


def _without_matrix(context: Context, classes: Sequence[str]) -> _Matrix:
    """Approach 1: the worksheets' total areas, and nothing about what became what."""
    final = dict.fromkeys(classes, BLANK)
    for land in LAND_CLASSES:
        final[land] = all_of(stock_parcels(context, land)).area / HA_PER_KHA
    initial = {name: BLANK if area is BLANK else _year_before(context, area) for name, area in final.items()}
    between = Figure.of("NA").only(total(final.values()).values.is_number)
    note = gettext(
        "There is no land matrix (Approach 1). The final areas are those of the worksheets, and the "
        "initial areas are the final ones of the year before."
    )
    return _Matrix({(start, end): between for start in classes for end in classes}, initial, final, [note])


def _matrix(context: Context, classes: Sequence[str], merged: Mapping[str, Sequence[str]]) -> _Matrix:
    if MATRIX.id not in context.results:
        return _without_matrix(context, classes)
    cells = {
        (start, end): context.column(
            MATRIX.id, "area", origin=merged.get(start, start), to=merged.get(end, end)
        )
        / HA_PER_KHA
        for start in classes
        for end in classes
    }
    initial = {start: total(cells[start, end] for end in classes) for start in classes}
    final = {end: total(cells[start, end] for start in classes) for end in classes}
    return _Matrix(cells, initial, final, [])


def _change(initial: Figure, final: Figure) -> Figure:
    return (final - initial).only(initial.values.is_filled & final.values.is_filled)


def _part(context: Context, matrix: _Matrix, labels: Mapping[str, str], *, rows_are_initial: bool) -> Part:
    """The forms differ in which way round they are."""
    sums = {"initial": matrix.initial, "final": matrix.final}
    beside, beneath = ("initial", "final") if rows_are_initial else ("final", "initial")

    def line(code: str, label: str, cells: Mapping[str, Content], style: Style = "") -> Line:
        return Line(code, label, context.nothing, cells=cells, style=style)

    lines = []
    for row, label in labels.items():
        cells = {key: matrix.cells[(row, key) if rows_are_initial else (key, row)] for key in labels}
        lines.append(line(row, label, cells | {beside: sums[beside][row]}))
    whole = {name: total(areas.values()) for name, areas in sums.items()}
    # The same cells added in two orders differ in their last digit.
    if MATRIX.id in context.results:
        whole[beside] = whole[beneath]
    changes = {key: _change(matrix.initial[key], matrix.final[key]) for key in labels}
    lines += [
        line(beneath, _LABELS[beneath], {**sums[beneath], beside: whole[beneath]}, "total"),
        line("net-change", _LABELS["net-change"], changes | {beside: _change(*whole.values())}, "total"),
    ]
    lines[-1].marks = (2,)
    heads = _("From"), _("To")
    stub, above = heads if rows_are_initial else heads[::-1]
    columns = [Column(key, (above, label), "kha") for key, label in labels.items()]
    columns.append(Column(beside, _LABELS[beside], "kha", marks=(1,)))
    return Part(columns, lines, stub=stub, notes=matrix.notes)


def _afolu_matrix(context: Context) -> list[Part]:
    labels = {name: _CRT_LABELS[name] for name in ("FL", "FL-unmanaged")}
    labels |= {name: label for name, label in LAND_CLASSES.items() if name != "FL"}
    unmanaged = (context.column(MATRIX.id, "area", **{end: "unmanaged"}) for end in ("origin", "to"))
    if total(unmanaged).values.amounts.any():
        labels["unmanaged"] = CLASSES["unmanaged"]
    return [_part(context, _matrix(context, list(labels), _MERGED), labels, rows_are_initial=False)]


def _crt_matrix(context: Context) -> list[Part]:
    return [_part(context, _matrix(context, list(_CRT_LABELS), {}), _CRT_LABELS, rows_are_initial=True)]


class _Areas(NamedTuple):
    """For a line without parcels, what the columns read of a `Land`."""

    area: Figure
    annual: Figure


def _unmanaged_lines(context: Context) -> list[list[Line]]:
    lines = []
    for name in (name for name in CLASSES if name not in LAND_CLASSES):
        area, annual = (replace(context.column(AREAS.id, k, land=name), rows=()) for k in ("area", "annual"))
        if area.values.amounts.any():
            data = _Areas(area, annual)
            lines.append([Line(f"3.B/{name}", CLASSES[name], context.nothing, style="group", data=data)])
    return lines


def _land_areas(context: Context) -> list[Part]:
    has_matrix = AREAS.id in context.results
    branches = []
    for land in LAND_CLASSES:
        parcels = parcels_of(context.nothing, land) if has_matrix else stock_parcels(context, land)
        branches.append(parcel_lines("afolu", parcels))
        for line in branches[-1]:
            line.style = "group" if line.style == "total" else "" if line.style == "group" else line.style
    branches += _unmanaged_lines(context)
    area, annual = (total(getattr(branch[0].data, key) for branch in branches) for key in ("area", "annual"))
    whole = Line("3.B", _("Total land"), context.nothing, style="total", data=_Areas(area, annual))
    columns = [
        Column("area", _("Area"), "kha", lambda line: line.data.area / HA_PER_KHA, marks=(1,)),
        Column(
            "annual",
            _("Area of the year"),
            "kha",
            lambda line: line.data.annual / HA_PER_KHA if has_matrix else SHADED,
            marks=(2,),
        ),
    ]
    notes = history_notes(context) or [
        gettext("There is no land matrix. The areas are those of the worksheets.")
    ]
    return [Part(columns, indented(whole, branches), stub=_("Land-use category"), notes=notes)]


_TITLE: Final = _("Land-transition matrix")
_FOOTNOTES: Final = (
    _("Initial areas are those at the start of the year, and final areas those at its end."),
    _("The final area less the initial area. Over all classes it is 0, unless the country's area changes."),
)
TABLES = [
    Table(
        "afolu-3-II-B",
        _("Table 3(II)B"),
        _TITLE,
        _afolu_matrix,
        order=21,
        reads=LAND_WORKSHEETS,
        footnotes=_FOOTNOTES,
    ),
    Table(
        "crt-4.1", _("Table 4.1"), _TITLE, _crt_matrix, order=21, reads=LAND_WORKSHEETS, footnotes=_FOOTNOTES
    ),
    Table(
        "land-areas",
        _("Land areas"),
        _("Areas of the land categories"),
        _land_areas,
        order=10,
        reads=LAND_WORKSHEETS,
        footnotes=(
            _("At the end of the year. For converted land it is cumulative: all that is in transition."),
            _(
                "For converted land, what was converted in this year. For remaining land, all that kept its "
                "class through the year, including land that is still in transition."
            ),
        ),
    ),
]
