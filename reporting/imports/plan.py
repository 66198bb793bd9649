"""What a submission would become by an import. The preview and the import itself both follow from it."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any, Final

from django.utils.translation import gettext as _

from inventory.differences import copied
from inventory.editing import changed_settings
from reporting.imports.choices import Choices
from reporting.imports.overlaps import Overlap, beside_published, wholes_beside_parts
from reporting.published.submission import Published
from worksheets.calculation import Calculation, calculate
from worksheets.catalogue import WORKSHEETS
from worksheets.confidential import keep_marks
from worksheets.dataset import Block, Dataset, Row
from worksheets.faults import CellError, Fault, InputError
from worksheets.files.mapping import Mapping
from worksheets.files.reading import worksheet_named
from worksheets.files.sizes import check_growth, outline_of_rows, size_of_block
from worksheets.gases import MIXTURES
from worksheets.marks import drop_stale_marks
from worksheets.settings import Settings
from worksheets.years import ALL, check_slot, slot_years, sorted_slots, year_ranges

#: Spreadsheets keep 15 digits. A figure that has only lost the rest has not been changed.
_SAME: Final = 1e-14
_NOT_TAKEN: Final = ("format", "country", "name", "first_year", "last_year", "years", "direct_gwp")


@dataclass
class Part:
    """One worksheet's rows, before and after."""

    worksheet: str
    file: str
    before: list[Row]
    after: list[Row] = field(default_factory=list)
    #: The file's lines that were read, and those for years that the submission lacks.
    lines: int = 0
    lines_left_out: int = 0
    #: Entered cells that are empty in the file, and that merging keeps.
    cells_kept: int = 0
    #: Of `after`: the rows that only the file has, and those that only the submission has.
    added: list[Row] = field(default_factory=list)
    staying: list[Row] = field(default_factory=list)


@dataclass
class Plan:
    current: Dataset
    settings: Settings
    parts: list[Part] = field(default_factory=list)
    #: The years that the file has and the submission lacks, and the choice that held for them.
    lacking: list[int] = field(default_factory=list)
    years: str = ""
    #: The file's settings that differ from the submission's, whether or not they are taken.
    offered: dict[str, Any] = field(default_factory=dict)
    overlaps: list[Overlap] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def blocks(self) -> dict[str, Block]:
        changed = (part for part in self.parts if part.before != part.after)
        return {part.worksheet: Block.from_rows(WORKSHEETS[part.worksheet], part.after) for part in changed}

    @cached_property
    def after(self) -> Calculation:
        """Of the worksheets that `current` has, and the file's."""
        return calculate(Dataset(self.settings, self.current.blocks | self.blocks()))

    def require_answers(self, choices: Choices) -> None:
        """Raises InputError."""
        if self.lacking and not self.years:
            said = _(
                "The file has lines for %(years)s, which the submission lacks. "
                "Say years=add or years=leave-out, or correct them."
            )
            raise InputError(Fault(said % {"years": year_ranges(self.lacking)}, column="years"))
        if self.parts and not any(part.lines for part in self.parts):
            said = _(
                "The file has only years that the submission lacks (%(years)s). Add them, with years=add."
            )
            raise InputError(Fault(said % {"years": year_ranges(self.lacking)}, column="years"))
        if self.overlaps and choices.double_counting != "accept":
            said = _(
                "Emissions would count twice: the submission has rows of its own in %(worksheets)s for "
                "categories that the published workbook also covers. Start a new submission from the file, "
                "delete those rows, or say double_counting=accept."
            )
            names = ", ".join(overlap.worksheet for overlap in self.overlaps)
            raise InputError(Fault(said % {"worksheets": names}, column="double_counting"))


def new_settings(incoming: Dataset, choices: Choices, file: str) -> Settings:
    """Those of a submission that starts from a file. Raises InputError."""
    name = choices.name or incoming.settings.name or PurePosixPath(file).stem[:200]
    if not incoming.settings.country:
        raise InputError(Fault(_("The file does not name its country. Choose it."), file, column="country"))
    return changed_settings(Settings(), incoming.settings.as_dict() | {"name": name})


def plan_of(current: Dataset, incoming: Dataset, stated: dict[str, Any], choices: Choices) -> Plan:
    """`stated` are the settings that the file spells out. Raises InputError."""
    plan = Plan(current, current.settings, warnings=list(incoming.warnings))
    if (country := str(stated.get("country") or "").upper()) not in ("", current.settings.country):
        said = _("The file says that it is of %(theirs)s, and this submission is of %(ours)s.")
        plan.warnings.insert(0, Fault(said % {"theirs": country, "ours": current.settings.country}))
    _settle_settings(plan, incoming, stated, choices)
    for name in (name for name in WORKSHEETS if name in incoming.blocks):
        block = current.blocks.get(name)
        part = Part(name, incoming.blocks[name].file, block.rows() if block else [])
        given = _in_years(incoming.blocks[name], plan.settings.years, part)
        part.after = _combined(part, given, replacing=choices.mode == "replace" and bool(given))
        plan.parts.append(part)
    _keep_confidential(plan)
    _settle_direct_gwp(plan, incoming, stated)
    _check_limits(plan)
    _find_overlaps(plan, incoming)
    return plan


def _keep_confidential(plan: Plan) -> None:
    message = _(
        "%(row)s stays confidential, though the file does not mark it. To make it public, enter no in its "
        "column confidential."
    )
    for part in plan.parts:
        worksheet = WORKSHEETS[part.worksheet]
        for row in keep_marks(worksheet, part.before, part.after):
            plan.warnings.append(Fault(message % {"row": worksheet.row_label(row.keys)}, part.file))


def _check_limits(plan: Plan) -> None:
    """Before anything is calculated: a small file may add years to every row that is there."""
    before = {name: size_of_block(block) for name, block in plan.current.blocks.items()}
    after = before | {part.worksheet: outline_of_rows(part.after) for part in plan.parts}
    check_growth(before, plan.current.settings.years, after, plan.settings.years)


def _find_overlaps(plan: Plan, incoming: Dataset) -> None:
    if isinstance(incoming, Published) and plan.current.blocks:
        plan.overlaps = beside_published(plan.after, calculate(incoming))
    named = {overlap.worksheet for overlap in plan.overlaps}
    plan.warnings[:0] = [
        fault
        for part in plan.parts
        if part.added and part.staying and part.worksheet not in named
        for fault in wholes_beside_parts(
            WORKSHEETS[part.worksheet], part.added, part.staying, plan.settings.years
        )
    ]


def _settle_settings(plan: Plan, incoming: Dataset, stated: dict[str, Any], choices: Choices) -> None:
    ours, theirs, usual = (s.as_dict() for s in (plan.settings, incoming.settings, Settings()))
    if "national_area" in theirs:
        theirs["national_area"] = _settled(ours.get("national_area"), theirs["national_area"])
    given = {key for key in theirs if key in stated or theirs[key] != usual.get(key)} - set(_NOT_TAKEN)
    plan.offered = {key: theirs[key] for key in theirs if key in given and theirs[key] != ours.get(key)}
    states_years = bool(stated.keys() & {"first_year", "years"})
    lacking = {
        slot_years(slot)[0]
        for block in incoming.blocks.values()
        for slot in block.slots
        if _outside(slot, block, plan.settings.years)
    }
    plan.lacking = sorted(lacking.union(incoming.settings.years * states_years) - set(plan.settings.years))
    # A download has whatever years its publisher has. In a file made for us, another year may be a slip.
    only_named = choices.mapping is not None and not Mapping.parse(choices.mapping).rewrites
    made_for_us = only_named or any(_is_named(block) for block in incoming.blocks.values())
    taking = choices.settings == "take"
    unasked = "add" if states_years and taking else "" if made_for_us else "leave-out"
    plan.years = (choices.years or unasked) if plan.lacking else ""
    changes = dict(plan.offered) if taking else {}
    if plan.years == "add":
        changes["years"] = [*plan.settings.years, *plan.lacking]
    if changes:
        plan.settings = changed_settings(plan.settings, changes)


def _is_named(block: Block) -> bool:
    file, _bracket, sheet = block.file.removesuffix("]").partition(" [")
    return block.worksheet.id in (worksheet_named(sheet), worksheet_named(PurePosixPath(file).stem))


def _outside(slot: str, block: Block, years: tuple[int, ...]) -> bool:
    try:
        check_slot(slot, block.worksheet, years)
    except CellError:
        return True
    return False


def _in_years(block: Block, years: tuple[int, ...], part: Part) -> list[Row]:
    outside = {slot for slot in block.slots if _outside(slot, block, years)}
    rows = block.rows()
    for row in rows if outside else ():
        part.lines_left_out += len(outside.intersection(row.slots))
        row.slots = [slot for slot in row.slots if slot not in outside]
        cells = {n: {s: c for s, c in dated.items() if s not in outside} for n, dated in row.cells.items()}
        row.cells = {name: dated for name, dated in cells.items() if dated}
    part.lines = sum(len(row.slots) for row in rows)
    return [row for row in rows if row.slots]


def _combined(part: Part, given: list[Row], *, replacing: bool) -> list[Row]:
    """The submission's rows keep their order and uids. New ones follow."""
    columns = {name for row in given for name in row.cells}
    new = {tuple(row.keys.values()): row for row in given}
    if not replacing:
        _spell_as_ours(new, {tuple(row.keys.values()) for row in part.before})
    rows = []
    for old in part.before:
        if (theirs := new.pop(tuple(old.keys.values()), None)) is None:
            if not replacing:
                rows.append(old)
                part.staying.append(old)
            continue
        row = replace(old, slots=[], cells={}) if replacing else copied(old)
        filled = {slot for dated in theirs.cells.values() for slot in dated}
        # A template offers an empty line for each year, which adds nothing until it is filled in.
        meant = [slot for slot in theirs.slots if slot in filled or slot in old.slots or slot == ALL]
        row.slots = sorted_slots([*row.slots, *meant]) or theirs.slots
        for name, dated in theirs.cells.items():
            ours = old.cells.get(name, {})
            row.cells.setdefault(name, {}).update({s: _settled(ours.get(s), c) for s, c in dated.items()})
        for name in () if replacing else columns.intersection(old.cells):
            part.cells_kept += len((old.cells[name].keys() & set(meant)) - theirs.cells.get(name, {}).keys())
        drop_stale_marks(old.cells, row.cells)
        rows.append(row)
    part.added = list(new.values())
    return [*rows, *part.added]


def _spell_as_ours(new: dict[tuple[str, ...], Row], ours: set[tuple[str, ...]]) -> None:
    """A row whose name differs from one of the submission's only in letter case is that row."""
    unmatched = {tuple(map(str.casefold, keys)): keys for keys in sorted(ours - new.keys())}
    for keys in [keys for keys in new if keys not in ours] if unmatched else ():
        if same := unmatched.pop(tuple(map(str.casefold, keys)), None):
            new[same] = new.pop(keys)


def _settled(old: float | str | None, new: float | str) -> float | str:
    if isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=_SAME):
        return old
    return new


def _settle_direct_gwp(plan: Plan, incoming: Dataset, stated: dict[str, Any]) -> None:
    """Gases that were entered as CO2e must go on meaning the same mass, on both sides."""
    ours, theirs = plan.current.settings, incoming.settings
    own_set = ours.direct_gwp or ours.gwp
    tells = "gwp" in stated or theirs.direct_gwp or theirs.gwp != Settings.gwp
    their_set = (theirs.direct_gwp or theirs.gwp) if tells else own_set
    stored, given = (dataset.blocks.get("direct") for dataset in (plan.current, incoming))
    new = _co2e_cells(given.rows() if given else [])
    kept = next((part.after for part in plan.parts if part.worksheet == "direct"), None)
    staying = _co2e_cells(kept if kept is not None else stored.rows() if stored else []) - new
    if new and staying and own_set != their_set:
        said = _(
            "The file gives gases as CO2e by %(theirs)s, and the submission has others by %(ours)s. "
            "Give them as masses, or replace the worksheet."
        )
        raise InputError(Fault(said % {"theirs": their_set, "ours": own_set}, given.file if given else ""))
    needed = their_set if new else own_set if staying else ""
    if needed and needed != (plan.settings.direct_gwp or plan.settings.gwp):
        plan.settings = replace(plan.settings, direct_gwp=needed)


def _co2e_cells(rows: list[Row]) -> set[tuple[str, ...]]:
    return {
        (*row.keys.values(), slot)
        for row in rows
        if row.keys["unit"] == "Gg CO2e" and row.keys["gas"] not in ("CO2", *MIXTURES)
        for slot, cell in row.cells.get("value", {}).items()
        if isinstance(cell, float)
    }
