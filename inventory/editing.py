"""The operations of a write. `inventory.writing.writing` hands out an Edit, and saves what it then holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from django.http import Http404
from django.utils.translation import gettext as _

from inventory.conflicts import deleted_row
from inventory.differences import copied, put_cell
from inventory.models import Change, RowChange, Submission, identity_of
from inventory.territories.names import read_lines, settle_territories
from inventory.working_copy import WorkingCopy, is_uid
from worksheets.catalogue import WORKSHEETS
from worksheets.confidential import is_marked, keep_mark, keep_marks
from worksheets.dataset import Dataset, Row
from worksheets.default_versions import VERSION
from worksheets.faults import CellError, Fault, InputError, quoted, suggest
from worksheets.gases import MIXTURES
from worksheets.lines import Line, lines_of, parse_keys, parse_lines, rows_of
from worksheets.settings import Settings
from worksheets.territories import TERRITORIES, Territories
from worksheets.worksheet import Worksheet
from worksheets.years import ALL, check_slot, parse_slot, sorted_slots, year_ranges

Raw = Mapping[str, object]


def get_worksheet(name: str) -> Worksheet:
    """Raises Http404."""
    if name not in WORKSHEETS:
        said = _("There is no worksheet %(name)s.") % {"name": quoted(name)}
        raise Http404(f"{said} {suggest(name, WORKSHEETS)}")
    return WORKSHEETS[name]


class Edit:
    """Each operation takes a worksheet's id, validates its input, and raises InputError or Conflict."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.settings = submission.settings
        self.previous_id = submission.previous_id
        self.copies: dict[str, WorkingCopy] = {}
        #: Whether the writer sees to the marks of filled gaps. Otherwise a changed figure loses its mark.
        self.sets_marks = False
        #: Whether earlier states are put back, in any order. Territories are then checked only at the end.
        self.restores = False
        #: After the write: its record, or None if it changed nothing.
        self.change: Change | None = None

    def _copy(self, worksheet: str) -> WorkingCopy:
        return self.copies.setdefault(get_worksheet(worksheet).id, WorkingCopy(self.submission, worksheet))

    def territories(self) -> Territories:
        """The list as it now stands."""
        listed = TERRITORIES in self.copies or TERRITORIES in self.submission.worksheet_versions
        return Territories.of(self._copy(TERRITORIES).all() if listed and not self.restores else [])

    def parsed_keys(self, worksheet: str, raw: Raw) -> dict[str, str]:
        """Every key of a row, with the territory in place of its name or alias."""
        (named,), faults = read_lines(worksheet, [raw], self.territories)
        if faults:
            raise InputError(replace(fault, file="", line=None) for fault in faults)
        return parse_keys(WORKSHEETS[worksheet], named)

    def settled_differences(self) -> list[RowChange]:
        """The `differences`, once the rows agree with the list of territories."""
        rows = self.differences()
        rewritten = settle_territories(self._copy, self.submission.worksheet_versions, rows)
        return self.differences() if rewritten else rows

    def _row(self, worksheet: str, uid: object, line: int | None = None) -> Row:
        if is_uid(uid):
            if row := self._copy(worksheet).by_uid(str(uid)):
                return row
            if conflict := deleted_row(self.submission, worksheet, str(uid)):
                raise conflict
        said = _("No row has the uid %(uid)s. Load the worksheet again.") % {"uid": quoted(uid)}
        raise InputError(Fault(said, worksheet, line, "uid", str(uid)))

    def row(self, worksheet: str, uid: str) -> Row:
        """A copy of a row as it now stands."""
        return copied(self._row(worksheet, uid))

    def existing(self, worksheet: str, uids: Sequence[str], *, only: bool = False) -> dict[str, Row]:
        """Copies of those of these rows that are there, by uid. With `only`, no other row will be needed."""
        copy = self._copy(worksheet)
        copy.fetch("uid", uids, only=only)
        return {uid: copied(row) for uid in uids if (row := copy.by_uid(uid))}

    def with_keys(self, worksheet: str, keys: dict[str, str]) -> Row | None:
        """A copy of the row that now has these keys."""
        row = self._copy(worksheet).by_keys(keys)
        return copied(row) if row else None

    def differences(self) -> list[RowChange]:
        """What the operations so far would do to entries."""
        return [logged for copy in self.copies.values() for logged in copy.differences()]

    def upsert(self, worksheet: str, raws: Sequence[Raw]) -> list[str]:
        """Set cells from lines as in the files; None clears. A line may give `uid` in place of the keys.

        Returns the uid of each line's row, or "" where a line only clears cells of a row that is not there.
        """
        copy = self._copy(worksheet)
        keyed, faults = self._with_keys(worksheet, raws)
        try:
            lines = parse_lines(WORKSHEETS[worksheet], keyed, self.settings.years)
        except InputError as error:
            unknown = {fault.line for fault in faults}
            faults += [fault for fault in error.faults if fault.line not in unknown]
        if faults:
            raise InputError(sorted(faults, key=lambda fault: fault.line or 0))
        copy.fetch("identity", [identity_of(line.keys) for line in lines])
        return [_apply(copy, line) for line in lines]

    def _with_keys(self, worksheet: str, raws: Sequence[Raw]) -> tuple[list[Raw], list[Fault]]:
        """The lines with their rows' keys in place of any `uid`."""
        self._copy(worksheet).fetch("uid", [str(raw["uid"]) for raw in raws if is_uid(raw.get("uid"))])
        keyed, faults = read_lines(worksheet, raws, self.territories)
        for at, raw in enumerate(keyed):
            if "uid" not in raw:
                continue
            try:
                keys = self._row(worksheet, raw["uid"], at + 1).keys
            except InputError as error:
                faults += error.faults
                continue
            said = _("The row with this uid has another %(column)s. Give the uid or the keys, not both.")
            faults += [
                Fault(said % {"column": name}, worksheet, at + 1, name, str(raw[name]))
                for name in keys
                if raw.get(name, keys[name]) != keys[name]
            ]
            keyed[at] = {name: cell for name, cell in raw.items() if name != "uid"} | keys
        return keyed, faults

    def add_row(self, worksheet: str, row: Row, position: int | None = None) -> str:
        """Add a row, last or at an `Entry.position`, and return its uid: `row.uid` if that is free.

        A row without slots gets the line `all`.
        """
        valid = self._valid(worksheet, row)
        self._require_free(worksheet, valid.keys)
        return self._copy(worksheet).add(valid, position).uid

    def put_row(self, worksheet: str, row: Row, position: int | None = None) -> str:
        """Make the row with this uid exactly so, or add it."""
        stored = self._copy(worksheet).by_uid(row.uid) if is_uid(row.uid) else None
        if stored is None:
            return self.add_row(worksheet, row, position)
        valid = self._valid(worksheet, row)
        self.change_keys(worksheet, row.uid, valid.keys)
        stored.slots, stored.cells = valid.slots, valid.cells
        return stored.uid

    def _valid(self, worksheet: str, row: Row) -> Row:
        keys = self.parsed_keys(worksheet, row.keys)
        slots = [*row.slots, *(slot for dated in row.cells.values() for slot in dated)] or [ALL]
        raws = list(lines_of([Row(keys, slots, row.cells)]))
        (valid,) = rows_of(parse_lines(WORKSHEETS[worksheet], raws, self.settings.years))
        return replace(valid, uid=row.uid)

    def change_keys(self, worksheet: str, uid: str, raw_keys: Raw) -> None:
        """Change some of a row's keys. It keeps its uid, position and cells."""
        row = self._row(worksheet, uid)
        if unknown := [name for name in raw_keys if name not in row.keys]:
            said = _("%(name)s is no key of this worksheet.")
            raise InputError(Fault(said % {"name": quoted(name)}, column=name) for name in unknown)
        keys = self.parsed_keys(worksheet, {**row.keys, **raw_keys})
        if keys != row.keys:
            self._require_free(worksheet, keys)
            self._copy(worksheet).rename({row.uid: keys})

    def restore_keys(self, worksheet: str, former: Mapping[str, Raw]) -> None:
        """Give rows, by uid, the keys that they once had together. They may take each other's."""
        copy = self._copy(worksheet)
        copy.fetch("uid", list(former), only=True)
        new_keys = {
            self._row(worksheet, uid).uid: parse_keys(WORKSHEETS[worksheet], raw)
            for uid, raw in former.items()
        }
        for holder in copy.holders(new_keys.values()):
            if holder.uid not in new_keys:
                self._require_free(worksheet, holder.keys)
        copy.rename(new_keys)

    def _require_free(self, worksheet: str, keys: dict[str, str]) -> None:
        if self._copy(worksheet).by_keys(keys):
            said = _("There is already a row %(row)s. Edit that one, or tell the two apart by a subcategory.")
            label = quoted(WORKSHEETS[worksheet].row_label(keys))
            raise InputError(Fault(said % {"row": label}, column=next(reversed(keys), "")))

    def delete_row(self, worksheet: str, uid: str) -> None:
        self._copy(worksheet).remove(self._row(worksheet, uid))

    def delete_line(self, worksheet: str, uid: str, slot: str) -> None:
        """Delete a row's line for one year, period or `all`. The row goes with its last line."""
        _drop_lines(self._copy(worksheet), self._row(worksheet, uid), [slot])

    def delete(self, worksheet: str, raws: Sequence[Raw]) -> None:
        """Delete rows given by keys or `uid`; with a `year`, only that line. Each must be there."""
        copy = self._copy(worksheet)
        keyed, faults = self._with_keys(worksheet, raws)
        unknown = {fault.line for fault in faults}
        targets = []
        for number, raw in enumerate(keyed, 1):
            try:
                targets += [] if number in unknown else [self._target(WORKSHEETS[worksheet], raw)]
            except InputError as error:
                faults += [replace(fault, file=worksheet, line=number) for fault in error.faults]
        if faults:
            raise InputError(faults)
        for row, slots in targets:
            if row.slots:
                _drop_lines(copy, row, slots)

    def _target(self, worksheet: Worksheet, raw: Raw) -> tuple[Row, list[str]]:
        if others := [name for name in raw if name not in ("year", *worksheet.key_names)]:
            said = _("%(name)s is no key of this worksheet. To clear a cell, set it to null.")
            raise InputError(Fault(said % {"name": quoted(name)}, column=name) for name in others)
        keys = parse_keys(worksheet, raw)
        row = self._copy(worksheet.id).by_keys(keys)
        if row is None:
            raise InputError(
                _("There is no row %(row)s to delete.") % {"row": quoted(worksheet.row_label(keys))}
            )
        if "year" not in raw:
            return row, list(row.slots)
        try:
            if (slot := parse_slot(raw["year"], worksheet)) not in row.slots:
                raise CellError(_("This row has no line for %(year)s to delete.") % {"year": slot})
        except CellError as error:
            raise InputError(Fault(str(error), column="year", value=str(raw["year"]))) from None
        return row, [slot]

    def load(self, dataset: Dataset, *, replacing: bool = False) -> None:
        """Take a dataset's entries, which its reader has validated, but not its settings.

        Its cells are laid over ours. With `replacing`, each of its worksheets ends up exactly as it has it,
        but that confidential rows stay so.
        """
        faults = [
            Fault(said, block.file or name, column="year", value=slot)
            for name, block in dataset.blocks.items()
            for slot in block.slots
            if (said := _outside(slot, block.worksheet, self.settings.years))
        ]
        if faults:
            raise InputError(faults)
        for name, block in dataset.blocks.items():
            copy = self._copy(name)
            unmatched = {row.uid: row for row in copy.all()}
            before = [copied(row) if is_marked(row) else row for row in unmatched.values()]
            for given in block.rows():
                row = copy.by_keys(given.keys)
                if row is None:
                    copy.add(given)
                    continue
                unmatched.pop(row.uid, None)
                if replacing:
                    row.slots, row.cells = [], {}
                row.slots = sorted_slots([*row.slots, *given.slots])
                for column, dated in given.cells.items():
                    row.cells.setdefault(column, {}).update(dated)
            if replacing:
                for row in unmatched.values():
                    copy.remove(row)
                keep_marks(block.worksheet, before, copy.all())

    def change_settings(self, changes: Raw, *, discard_entries: bool = False) -> None:
        """Change some of the keys of `submission.toml`; None restores a default.

        Removing a year that has entries is refused, unless `discard_entries` says to delete them.
        """
        old = self.settings
        new = changed_settings(old, changes)
        if new.gwp != old.gwp and not (old.direct_gwp or new.direct_gwp) and self._has_co2e_entries():
            new = replace(new, direct_gwp=old.gwp)  # those figures must go on meaning the same mass
        if set(old.years) - set(new.years):
            self._clear_outside(new.years, discard_entries)
        self.settings = new

    def change_previous(self, pk: int | None) -> None:
        """Choose the submission that recalculations compare with: another of the country's, or none."""
        others = Submission.objects.filter(country=self.submission.country_id).exclude(pk=self.submission.pk)
        earlier: dict[int, int | None] = dict(others.values_list("pk", "previous"))
        if pk is not None and pk not in earlier:
            raise InputError(Fault(_("Choose another submission of the same country."), column="previous"))
        link = pk
        while link in earlier:
            link = earlier.pop(link)
        if link == self.submission.pk:
            said = _("That submission follows this one, so it cannot also come before it.")
            raise InputError(Fault(said, column="previous"))
        self.previous_id = pk

    def add_years(self, years: Iterable[int]) -> None:
        self.change_settings({"years": [*self.settings.years, *years]})

    def remove_years(self, years: Iterable[int], *, discard_entries: bool = False) -> None:
        kept = sorted(set(self.settings.years) - set(years))
        self.change_settings({"years": kept}, discard_entries=discard_entries)

    def _has_co2e_entries(self) -> bool:
        keys = (row.keys for row in self._copy("direct").all())
        return any(key["unit"] == "Gg CO2e" and key["gas"] not in ("CO2", *MIXTURES) for key in keys)

    def _clear_outside(self, years: tuple[int, ...], discard_entries: bool) -> None:
        faults = []
        for name, worksheet in WORKSHEETS.items():
            if name not in self.copies and name not in self.submission.worksheet_versions:
                continue
            copy = self._copy(name)
            rows = copy.all()
            outside = {s for s in {s for row in rows for s in row.slots} if _outside(s, worksheet, years)}
            lost: set[str] = set()
            for row in rows:
                filled = {slot for dated in row.cells.values() for slot in dated}
                lost |= set(row.slots) if outside.issuperset(row.slots) else outside & filled
                _drop_lines(copy, row, outside)
            if lost:
                said = _(
                    "%(title)s has entries for %(years)s. Keep those years, or agree to delete the entries."
                )
                named = {"title": worksheet.title, "years": year_ranges({int(slot[:4]) for slot in lost})}
                faults.append(Fault(said % named, name, column="years"))
        if faults and not discard_entries:
            raise InputError(faults)


def changed_settings(old: Settings, changes: Raw) -> Settings:
    """Valid settings of a submission: with a name, years, and the country that it had. Raises InputError."""
    kept = {key: value for key, value in old.as_dict().items() if key not in ("first_year", "last_year")}
    kept["years"] = list(old.years)
    if "years" not in changes and changes.keys() & {"first_year", "last_year"}:
        ends = {"first_year": old.years[0], "last_year": old.years[-1]} if old.years else {}
        span = Settings.parse({**ends, **changes}).years
        kept["years"] = [
            y for y in span if y in old.years or not ends or not old.years[0] < y < old.years[-1]
        ]
    new = Settings.parse({**kept, **changes})
    given = new.years if changes.get("years") else ()
    ends = {"first_year": given[0], "last_year": given[-1]} if given else {}
    wrong = {
        **{
            key: _("This does not agree with years. Give one or the other.")
            for key, year in ends.items()
            if changes.get(key) and str(changes[key]) != str(year)
        },
        "name": not new.name and _("Give the submission a name."),
        "years": not new.years and _("A submission needs years. Give first_year and last_year."),
        "country": old.country not in ("", new.country) and _("A submission cannot move to another country."),
    }
    if faults := [Fault(said, column=key) for key, said in wrong.items() if said]:
        raise InputError(faults)
    # Pinned, so that an upgrade's newer defaults change no figure until someone chooses them.
    return replace(new, defaults_version=new.defaults_version or VERSION)


def _apply(copy: WorkingCopy, line: Line) -> str:
    only_clears = line.cells and all(cell is None for cell in line.cells.values())
    row = copy.by_keys(line.keys)
    if row is None:
        if only_clears:
            return ""
        row = copy.add(Row(line.keys))
    if line.slot not in row.slots and not only_clears:
        row.slots = sorted_slots([*row.slots, line.slot])
    for column, cell in line.cells.items():
        put_cell(row, column, line.slot, cell)
    return row.uid


def _drop_lines(copy: WorkingCopy, row: Row, slots: Iterable[str]) -> None:
    before = copied(row) if is_marked(row) else row
    for slot in set(slots).intersection(row.slots):
        row.slots.remove(slot)
        for column in list(row.cells):
            put_cell(row, column, slot, None)
    keep_mark(before, row)
    if not row.slots:
        copy.remove(row)


def _outside(slot: str, worksheet: Worksheet, years: tuple[int, ...]) -> str:
    """Why an inventory of these years can have no such line; empty if it can."""
    try:
        check_slot(slot, worksheet, years)
    except CellError as error:
        return str(error)
    return ""
