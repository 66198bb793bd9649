"""A table as the API gives it."""

from typing import Any

from reporting.tables.built import SECRET, SHADE, Sheet, SheetPart
from worksheets.values import INCOMPLETE, UNACCOUNTED

_MARKS = {"shaded": SHADE, "incomplete": INCOMPLETE, "confidential": SECRET, "unaccounted": UNACCOUNTED}


def as_json(sheet: Sheet) -> dict[str, Any]:
    """The table's own `columns` and `rows`, and any further `parts` in the same shape."""
    table, (first, *further) = sheet.table, sheet.parts
    return {
        **{name: getattr(table, name) for name in ("id", "name", "title", "scheme", "country", "gwp")},
        "year": sheet.year,
        **_grid(first),
        "parts": [{"key": part.grid.key, "title": part.grid.title, **_grid(part)} for part in further],
        "footnotes": table.footnotes,
        "notes": sheet.notes,
        "documentation": sheet.documentation,
    }


def _grid(part: SheetPart) -> dict[str, Any]:
    keys = [column.key for column in part.grid.columns]
    columns = [
        {"key": c.key, "heads": c.heads, "unit": c.unit, "footnotes": c.marks} for c in part.grid.columns
    ]
    rows = [
        {
            "code": line.stub.code,
            "label": line.stub.label,
            "level": line.stub.level,
            "style": line.stub.style,
            "footnotes": line.stub.marks,
            "values": dict(zip(keys, line.cells, strict=True)),
            **{
                name: [key for key, flags in zip(keys, line.flags, strict=True) if flags & mark]
                for name, mark in _MARKS.items()
            },
        }
        for line in part.lines
    ]
    return {"columns": columns, "rows": rows}
