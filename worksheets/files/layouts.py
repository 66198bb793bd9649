"""Brings any layout of a worksheet's file into one: a line for each row and year, a column for each key."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from worksheets.annotations import NOTE
from worksheets.columns import Activity, Numeric
from worksheets.faults import Fault, quoted
from worksheets.files import limits
from worksheets.files.grids import Grid, RawCell, Unreadable, text_of
from worksheets.files.headers import LEFT_OUT, TOTAL, UNIT, VALUE, VARIABLE, YEAR, Head, head_of, unknown
from worksheets.files.margins import Body, body_of, date_in
from worksheets.files.remarks import is_about_another, other_emission_units, other_units
from worksheets.files.units import is_unit
from worksheets.i18n import gettext as _
from worksheets.worksheet import Worksheet
from worksheets.years import ALL


@dataclass
class Entries:
    """One column's cells. Its name in the file and its unit hold for all of them, or are given for each."""

    cells: Sequence[RawCell]
    name: str | Sequence[str]
    unit: str | Sequence[str] = ""

    def name_at(self, line: int) -> str:
        return self.name if isinstance(self.name, str) else self.name[line]


@dataclass
class Table:
    file: str
    #: By key, `year` among them.
    columns: dict[str, Entries]
    #: Where each line, and the header, stands in the file.
    line_numbers: Sequence[int]
    header_line: int
    separator: str
    #: Where a row's year is spread over several lines: the column that each line gives.
    variables: Sequence[str] = ()
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def refuse(self, column: str, message: str) -> None:
        """A fault of the header."""
        self.faults.append(Fault(message, self.file, self.header_line, column, column))


def table_of(grid: Grid, worksheet: Worksheet) -> Table:
    """Raises InputError if the grid has no table at all."""
    body = body_of(grid, worksheet)
    table = Table(grid.name, {}, body.line_numbers, body.header_line, grid.separator)
    table.faults, table.warnings = body.faults, [*grid.warnings, *body.warnings]
    _share_corner_unit(body, worksheet)
    spread = _name_columns(table, body, worksheet)
    if spread:
        _stack(table, spread, worksheet)
        _date_by_title(table, body, worksheet)
    if grid.date and YEAR not in table.columns:
        table.columns[YEAR] = Entries([grid.date] * len(table.line_numbers), YEAR)
    if worksheet.year_optional and YEAR not in table.columns:
        table.columns[YEAR] = Entries([ALL] * len(table.line_numbers), YEAR)
    if VALUE in table.columns or (VARIABLE in table.columns and "value" in table.columns):
        _deal_out(table, body, worksheet)
    elif stray := table.columns.pop(VARIABLE, None):
        table.refuse(str(stray.name), _("This column needs a column named value, or years, beside it."))
    if UNIT in table.columns:
        _attach_units(table, worksheet)
    table.faults += _units_in_remarks(table, body, worksheet)
    for key in (YEAR, *(key.key for key in worksheet.keys if key.required)):
        if key not in table.columns:
            said = _("The column %(column)s is missing. Add it to the header.") % {"column": key}
            table.refuse(key, said)
    return table


def _share_corner_unit(body: Body, worksheet: Worksheet) -> None:
    """A unit over the row names, as in `species (1000 head)`, is that of the figures."""
    labelling = (YEAR, VARIABLE, UNIT, *worksheet.key_names)
    corners = [h for h in body.heads if h.key in labelling and not h.option and is_unit(h.unit)]
    if not (unit := _one_unit(*(h.unit for h in corners if h.unit.casefold() not in ("year", "yr")))):
        return
    shared = [bool(head.option) or head.key in (VALUE, "value") for head in body.heads]
    if any(shared):
        body.heads = [
            replace(head, unit=_one_unit(unit, head.unit)) if takes else head
            for head, takes in zip(body.heads, shared, strict=True)
        ]
    else:
        body.remarks[body.header_line] = f"({unit})"


def _name_columns(table: Table, body: Body, worksheet: Worksheet) -> list[tuple[Head, Sequence[RawCell]]]:
    """Puts the named columns in the table, and returns those of a year or an option."""
    spread = []
    runs_across = any(head.option for head in body.heads)
    for position, (head, cells) in enumerate(zip(body.heads, body.columns, strict=True), 1):
        if head.option:
            spread.append((head, cells))
        elif not head.name:
            if any(map(text_of, cells)):
                said = _("This column has entries and no name. Name it, or remove it.")
                if runs_across and "to" in worksheet.key_names:
                    said = _('Say which way the matrix runs: name this column "from" or "to".')
                table.refuse(str(position), said)
        elif head.name.startswith(LEFT_OUT) or (head.key == TOTAL and runs_across):
            continue
        elif head.key in ("", TOTAL):
            fix = _("To leave the column out, start its name with _.")
            table.refuse(head.name, f"{unknown(head.name, worksheet)} {fix}")
        elif head.key == NOTE.key and head.key in table.columns:
            notes = table.columns[head.key]
            notes.cells = list(map(_one_note, notes.cells, cells))
        elif head.key in table.columns or (runs_across and head.key in (VALUE, "value")):
            table.refuse(
                head.name, _("%(column)s is given twice. Keep one.") % {"column": head.key.strip("()")}
            )
        else:
            table.columns[head.key] = Entries(cells, head.name, head.unit)
    return spread


def _one_note(*cells: RawCell) -> RawCell:
    unreadable = next((cell for cell in cells if isinstance(cell, Unreadable)), None)
    return unreadable or "; ".join(filter(None, map(text_of, cells)))


def _stack(table: Table, spread: list[tuple[Head, Sequence[RawCell]]], worksheet: Worksheet) -> None:
    """One line for each filled cell under a year or an option."""
    places = [
        (line, head, cells[line])
        for line in range(len(table.line_numbers))
        for head, cells in spread
        if text_of(cells[line])
    ]
    limits.check_shape(len(places), len(table.columns) + 2, table.file)
    lines = [line for line, _head, _cell in places]
    undated = set(range(len(table.line_numbers))) - set(lines)
    for key, entries in table.columns.items():
        if isinstance(worksheet.fields.get(key), Numeric):
            said = _(
                "This line has no figure under %(name)s or beside it, so this cell would be lost. Add one."
            )
            said %= {"name": quoted(spread[0][0].name)}
            lost = [line for line in sorted(undated) if text_of(entries.cells[line])]
            table.faults += [Fault(said, table.file, table.line_numbers[n], entries.name_at(n)) for n in lost]
        entries.cells = [entries.cells[line] for line in lines]
    table.line_numbers = [table.line_numbers[line] for line in lines]
    names = [head.name for _line, head, _cell in places]
    table.columns[spread[0][0].key] = Entries([head.option for _line, head, _cell in places], names)
    table.columns[VALUE] = Entries([place[2] for place in places], names, [place[1].unit for place in places])


def _date_by_title(table: Table, body: Body, worksheet: Worksheet) -> None:
    """A matrix may give its year on a line of its own, above the header."""
    dates = [date for title in _titles(body) if (date := date_in(title, worksheet))]
    if YEAR not in table.columns and len(dates) == 1:
        table.columns[YEAR] = Entries(dates * len(table.line_numbers), YEAR)


def _titles(body: Body) -> list[str]:
    return [text for line, text in body.remarks.items() if line < body.header_line]


def _deal_out(table: Table, body: Body, worksheet: Worksheet) -> None:
    """Gives each figure to the column that its line names, or that the whole table is about."""
    figures = table.columns.pop(VALUE if VALUE in table.columns else "value")
    count = len(table.line_numbers)
    if named := table.columns.pop(VARIABLE, None):
        known = {cell: head_of(text_of(cell), worksheet) for cell in set(named.cells)}
        heads = [known[cell] for cell in named.cells]
    else:
        heads = [_subject(table, body, worksheet)] * count
    stated = table.columns.pop(UNIT, None)
    units = [
        _one_unit(own, head.unit, text_of(stated.cells[line]) if stated else "")
        for line, (own, head) in enumerate(zip(_each(figures.unit, count), heads, strict=True))
    ]
    table.variables = [head.key for head in heads]
    free = worksheet.fields.keys() - table.columns.keys() - set(worksheet.key_names)
    limits.check_cells_held(count * len(free.intersection(table.variables)), table.file)
    for key in free.intersection(table.variables):
        own = [variable == key for variable in table.variables]
        table.columns[key] = Entries(
            [cell if mine else "" for cell, mine in zip(figures.cells, own, strict=True)],
            figures.name,
            [unit if mine else "" for unit, mine in zip(units, own, strict=True)],
        )
    if named:
        strange = {(table.line_numbers[at], head) for at, head in enumerate(heads) if head.key not in free}
        reasons = {
            head: unknown(head.name, worksheet) for head in {head for _line, head in strange} if not head.key
        }
        for line, head in strange:
            said = reasons.get(head) or _("%(column)s is given twice. Keep one.") % {"column": head.name}
            table.faults.append(Fault(said, table.file, line, str(named.name), head.name))


def _subject(table: Table, body: Body, worksheet: Worksheet) -> Head:
    """What a table's figures are, where no column says: what its title names, or the one kind of activity."""
    free = [column for column in worksheet.inputs if column.key not in table.columns]
    for title in _titles(body):
        head = head_of(title, worksheet)
        if any(column.key == head.key for column in free):
            return head
    activities = [column for column in worksheet.inputs if isinstance(column, Activity)]
    doubted = bool(activities) and "unit" not in worksheet.key_names and len(free) > 1
    doubted = doubted and any(is_about_another(title, activities[0]) for title in _titles(body))
    if len(activities) == 1 and activities[0] in free and not doubted:
        if len(free) > 1 and "unit" not in worksheet.key_names:
            said = _(
                "The figures were read as %(column)s (%(label)s). If they are not, add a column variable."
            )
            names = {"column": activities[0].key, "label": activities[0].label}
            table.warnings.append(Fault(said % names, table.file, body.header_line))
        return Head("", activities[0].key)
    said = _("Nothing says what the figures are. Add a column named variable, with one of: %(options)s.")
    table.refuse("variable", said % {"options": ", ".join(column.key for column in free)})
    return Head("")


def _attach_units(table: Table, worksheet: Worksheet) -> None:
    """A unit column is about the table's only column of figures, or its only activity data."""
    units = table.columns.pop(UNIT)
    given = [column for column in worksheet.inputs if column.key in table.columns]
    about = given if len(given) == 1 else [column for column in given if column.is_activity]
    if len(about) == 1:
        entries = table.columns[about[0].key]
        own = _each(entries.unit, len(units.cells))
        stated = [_one_unit(unit, text_of(cell)) for unit, cell in zip(own, units.cells, strict=True)]
        table.columns[about[0].key] = replace(entries, unit=stated)
    elif any(map(text_of, units.cells)):
        said = _("It is not clear which column these units are for. Put each in its header, as in A (kha).")
        table.refuse(str(units.name), said)


def _each(unit: str | Sequence[str], count: int) -> Sequence[str]:
    return [unit] * count if isinstance(unit, str) else unit


def _one_unit(*units: str) -> str:
    """Units that contradict each other are joined into one that fits no column. A dash contradicts none."""
    stated = dict.fromkeys(filter(None, units))
    return " / ".join(unit for unit in stated if unit != "-" or len(stated) == 1)


def _units_in_remarks(table: Table, body: Body, worksheet: Worksheet) -> Iterator[Fault]:
    bare = [
        column
        for column in worksheet.inputs
        if column.is_activity and column.key in table.columns and not any(table.columns[column.key].unit)
    ]
    if "unit" not in worksheet.key_names:
        yield from other_units(body.remarks, bare, table.file)
    elif bare and body.remarks:
        units = table.columns.get("unit")
        if not units or not any(map(text_of, units.cells)):
            yield from other_emission_units(body.remarks, table.file)
