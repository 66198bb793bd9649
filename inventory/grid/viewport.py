"""Which part of a worksheet an address asks for: its view, sheet, years, columns and page of rows."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final
from urllib.parse import urlencode

import numpy as np
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import QueryDict

from inventory.grid.register import (
    REGISTER,
    Listed,
    TypeLines,
    first_sheet_columns,
    lines_by_type,
    national_lines,
    type_name,
)
from inventory.grid.rows import lists
from inventory.implied import filled_keys
from inventory.models import Entry, Submission
from inventory.parameters import whole_number
from worksheets.annotations import NOTE
from worksheets.columns import Choice, Column, Derived, Factor, Text
from worksheets.dataset import Row
from worksheets.register import LAND_TYPES
from worksheets.results import Result
from worksheets.territories import TERRITORIES
from worksheets.worksheet import Sheet, Worksheet
from worksheets.years import ALL, EARLIEST, sorted_slots

ROWS_PER_PAGE: Final = 50
#: A time series has a line for each row and column, and a cell for each year of it.
LINES_PER_PAGE: Final = 80
_FEWEST_ROWS: Final = 10
_PARTS: Final = ("system", "pool", "vegetation")


@dataclass
class Viewport:
    worksheet: Worksheet
    series: bool
    sheet_number: int
    #: The years that can be chosen, and the one that is.
    years: tuple[int, ...]
    year: int
    #: For a worksheet with history: the earliest year that was asked for.
    start: int | None
    query: str
    columns: list[Column]
    columns_chosen: bool
    #: The uid and keys of every row of the worksheet, and of those of the sheet that pass the filter.
    everything: list[Listed]
    matching: list[Listed]
    page: Page[Listed]
    rows: list[Row]
    #: For the register: the one-year view shows what holds in all years.
    undated: bool = False
    #: For land types: the lines of each, and the one type or stratum whose lines are listed.
    types: dict[str, TypeLines] = field(default_factory=dict)
    land_type: str = ""
    stratum: str = ""
    #: Those that the submission lists.
    territories: list[str] = field(default_factory=list)

    @property
    def is_register(self) -> bool:
        return self.worksheet.id in REGISTER

    @property
    def strata(self) -> list[str]:
        return sorted({keys["stratum"] for _uid, keys in self.everything} - {""}, key=str.casefold)

    @property
    def sheet(self) -> Sheet:
        return self.worksheet.sheets[self.sheet_number - 1]

    @property
    def slots(self) -> list[str]:
        if not self.series:
            return [ALL if self.undated else str(self.year)]
        return sorted_slots([ALL, *map(str, self.years), *(slot for row in self.rows for slot in row.slots)])

    def parameters(self, **changes: object) -> dict[str, object]:
        """The query that leads here, or with `changes` nearby. None leaves a parameter out."""
        own = {
            "view": "series" if self.series else "year",
            "year": None if self.is_register else self.year,
            "dated": self.year if self.is_register and not self.undated else None,
            "type": self.land_type,
            "stratum": self.stratum,
            "sheet": self.sheet_number,
            "start": self.start,
            "q": self.query,
            "columns": [column.key for column in self.columns] if self.columns_chosen else None,
            "page": self.page.number if self.page.number > 1 else None,
        }
        return {name: value for name, value in (own | changes).items() if value}

    def address(self, **changes: object) -> str:
        return f"?{urlencode(self.parameters(**changes), doseq=True)}"


def open_viewport(
    submission: Submission, worksheet: Worksheet, asked: QueryDict, result: Result | None
) -> Viewport:
    """Whatever in the address makes no sense gives way to the default."""
    entries = Entry.objects.filter(submission=submission, worksheet=worksheet.id)
    blank = dict.fromkeys(worksheet.key_names, "")
    everything = [(uid, blank | keys) for uid, keys in entries.values_list("uid", "keys")]
    stored_uids = {uid for uid, _keys in everything}
    everything = _with_implied(everything, result)
    wanted_keys = dict(everything).get(asked.get("row", ""))
    wanted_column = worksheet.fields.get(asked.get("column", ""))

    used = _used_selectors(worksheet, entries)
    number = _sheet_number(worksheet, whole_number(asked.get("sheet")), wanted_keys, wanted_column, used)
    sheet = worksheet.sheets[number - 1]
    query = " ".join(asked.get("q", "").split())
    if wanted_keys is not None and not _matches(worksheet, wanted_keys, query):
        query = ""
    types = lines_by_type(everything, stored_uids) if worksheet.id == LAND_TYPES else {}
    listed, land_type, stratum = _type_lines(types, asked, wanted_keys) if types else (everything, "", "")
    matching = [row for row in listed if lists(sheet, row[1]) and _matches(worksheet, row[1], query)]
    _group_by_origin(worksheet, sheet, matching)

    series, printed = asked.get("view") == "series", year_columns(worksheet, sheet, used)
    if wanted_column and wanted_column.key not in worksheet.key_names:
        series = series or wanted_column not in printed
    else:
        wanted_column = None
    chosen = _chosen(worksheet, asked.getlist("columns"), wanted_column) if series else []
    columns = chosen or (_first_columns(sheet.columns or printed, len(matching)) if series else printed)

    size = min(ROWS_PER_PAGE, max(_FEWEST_ROWS, LINES_PER_PAGE // len(columns))) if series else ROWS_PER_PAGE
    place = next((at for at, (uid, _keys) in enumerate(matching) if uid == asked.get("row")), None)
    page = Paginator(matching, size).get_page(asked.get("page") if place is None else place // size + 1)
    stored = {entry.uid: entry.row() for entry in entries.filter(uid__in=[uid for uid, _keys in page])}
    rows = [stored.get(uid) or Row(keys, [ALL], uid=uid) for uid, keys in page]

    years, year, start = submission.years, whole_number(asked.get("year")), whole_number(asked.get("start"))
    undated = worksheet.id in REGISTER
    if undated and (dated_year := _dated_year(asked, stored.get(asked.get("row", "")))) in years:
        year, undated = dated_year, False
    if worksheet.history:
        dated = [int(slot[:4]) for row in rows for slot in row.slots if slot != ALL]
        firsts = [years[0], *dated, *(result.years[:1] if result else ()), start, year]
        years = (*range(min(y for y in firsts if y and y >= EARLIEST), years[0]), *years)
    return Viewport(
        worksheet=worksheet,
        series=series,
        sheet_number=number,
        years=years,
        year=year if year is not None and year in years else years[-1],
        start=start if worksheet.history and start in years else None,
        query=query,
        columns=columns,
        columns_chosen=bool(chosen),
        everything=everything,
        matching=matching,
        page=page,
        rows=rows,
        undated=undated,
        types=types,
        land_type=land_type,
        stratum=stratum,
        territories=_territories(submission),
    )


def _territories(submission: Submission) -> list[str]:
    if TERRITORIES not in submission.worksheet_versions:
        return []
    return [
        keys["territory"]
        for keys in submission.entries.filter(worksheet=TERRITORIES).values_list("keys", flat=True)
    ]


def _dated_year(asked: QueryDict, row: Row | None) -> int | None:
    """In the register, a link to a cell in some year leads to that year only if the entry is dated."""
    is_dated = row is not None and asked.get("year") in row.cells.get(asked.get("column", ""), ())
    return whole_number(asked.get("year" if is_dated else "dated"))


def _type_lines(
    types: dict[str, TypeLines], asked: QueryDict, wanted: dict[str, str] | None
) -> tuple[list[Listed], str, str]:
    """The lines to list, and the type or the stratum that they are limited to."""
    name, stratum = asked.get("type", ""), asked.get("stratum", "")
    rows = national_lines(types)
    if name in types:
        lines = types[name]
        rows, stratum = [*filter(None, [lines.general]), *lines.overrides, *lines.untyped], ""
    else:
        every = (row for lines in types.values() for row in (*lines.overrides, *lines.untyped))
        own = [row for row in every if row[1]["stratum"] == stratum]
        rows, name, stratum = own or rows, "", stratum if own else ""
    if wanted and all(keys != wanted for _uid, keys in rows):
        return _type_lines(types, QueryDict(urlencode({"type": type_name(wanted)})), None)
    return rows, name, stratum


def _used_selectors(worksheet: Worksheet, entries: QuerySet[Entry]) -> set[str]:
    """For the register, which has too many to list them all."""
    if worksheet.id not in REGISTER:
        return set()
    return {name for cells in entries.values_list("cells", flat=True) for name in cells}


def _with_implied(stored: list[Listed], result: Result | None) -> list[Listed]:
    """The user's own rows come first. An implied row keeps its place when something is typed on it."""
    if result is None or not (positions := np.flatnonzero(result.implied != "").tolist()):
        return stored
    own = {filled_keys(keys): (uid, keys) for uid, keys in stored}
    taken = {uid for uid, _keys in stored}
    implied = []
    for uid, keys in ((result.uids[at], result.keys_of(at)) for at in positions):
        # The results may be older than a change of the row's keys.
        if (row := own.pop(filled_keys(keys), None)) or uid not in taken:
            implied.append(row or (uid, keys))
    return [*own.values(), *sorted(implied, key=_order_of_keys(result.worksheet))]


def _order_of_keys(worksheet: Worksheet) -> Callable[[Listed], list[tuple[int, str]]]:
    """Lists in their own order and names by the alphabet; the pools and systems of one subject together."""
    keys = sorted(worksheet.keys, key=lambda key: key.key in _PARTS)
    places = [
        (key.key, {option: at for at, option in enumerate(key.options, 1)} if isinstance(key, Choice) else {})
        for key in keys
    ]
    return lambda row: [(order.get(row[1][name], 0), row[1][name].casefold()) for name, order in places]


def year_columns(worksheet: Worksheet, sheet: Sheet, used: Collection[str] = ()) -> list[Column]:
    """The printed columns, then the selectors that pick their defaults, then the row's texts."""
    if worksheet.id in REGISTER and sheet is worksheet.sheets[0]:
        return first_sheet_columns(worksheet, sheet, used)
    lookups = [c.default for c in sheet.columns if isinstance(c, Factor | Derived) and c.default]
    read = {name for lookup in lookups for name in lookup.names}
    selectors: list[Text] = [selector for selector in worksheet.selectors if selector.key in read]
    return [*sheet.columns, *selectors, *(() if worksheet.id in REGISTER else worksheet.texts), NOTE]


def has_subtotals(worksheet: Worksheet, sheet: Sheet) -> bool:
    return "from" in worksheet.key_names and any(column.has_total for column in sheet.columns)


def _sheet_number(
    worksheet: Worksheet,
    asked: int | None,
    keys: Mapping[str, str] | None,
    column: Column | None,
    used: Collection[str],
) -> int:
    """The sheet asked for, unless another one is needed to show the row and column."""

    def fitness(number: int) -> tuple[bool, ...]:
        sheet = worksheet.sheets[number - 1]
        return (
            keys is None or lists(sheet, keys),
            column in year_columns(worksheet, sheet, used),
            number == asked,
        )

    return max(range(1, len(worksheet.sheets) + 1), key=fitness)


def _matches(worksheet: Worksheet, keys: Mapping[str, str], query: str) -> bool:
    if not query:
        return True
    text = " ".join([worksheet.row_label(keys), *keys.values()]).casefold()
    return all(word in text for word in query.casefold().split())


def _group_by_origin(worksheet: Worksheet, sheet: Sheet, rows: list[Listed]) -> None:
    origin = worksheet.fields.get("from")
    if has_subtotals(worksheet, sheet) and isinstance(origin, Choice):
        order = {option: at for at, option in enumerate(origin.options)}
        rows.sort(key=lambda row: order.get(row[1]["from"], -1))


def _chosen(worksheet: Worksheet, names: Sequence[str], wanted: Column | None) -> list[Column]:
    keys = {*names, wanted.key if wanted else ""} - set(worksheet.key_names)
    return [column for key, column in worksheet.fields.items() if key in keys]


def _first_columns(columns: Sequence[Column], rows: int) -> list[Column]:
    """Every column of the sheet if they fit on one page, or else its first that takes entries."""
    if rows * len(columns) <= LINES_PER_PAGE:
        return list(columns)
    return [next((column for column in columns if isinstance(column, Text) or column.enterable), columns[0])]
