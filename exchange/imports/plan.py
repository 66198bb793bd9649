"""What a submission would become by an import. The preview and the import itself both follow from it."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import PurePosixPath
from typing import Any, Final

from django.utils.translation import gettext as _

from exchange.imports.choices import Choices
from exchange.imports.conflicts import Conflicts
from exchange.imports.finishing import finish
from exchange.imports.overlaps import Overlap, beside_published, wholes_beside_parts
from exchange.imports.parts import Part, cell_at, places_of, same
from exchange.imports.returned import Returned
from exchange.imports.template_edits import RowEdit, edits_of
from exchange.imports.template_merge import merge_edits, refuse_doubled_names
from exchange.imports.template_plan import (
    applicable,
    changed_in_template,
    note_missing_lines,
    removed_settings,
    twin_warnings,
)
from exchange.imports.territories import require_listed, with_territories_of
from exchange.published.submission import Published
from inventory.differences import copied
from inventory.editing import changed_settings
from worksheets.calculation import Calculation, calculate
from worksheets.catalogue import WORKSHEETS
from worksheets.confidential import keep_mark, keep_marks
from worksheets.dataset import Block, Dataset, Row
from worksheets.faults import CellError, Fault, InputError
from worksheets.files.mapping import Mapping
from worksheets.files.reading import worksheet_named
from worksheets.files.sizes import check_growth, outline_of_rows, size_of_block
from worksheets.files.template_memory import Origin
from worksheets.gases import MIXTURES
from worksheets.settings import Settings
from worksheets.years import ALL, check_slot, slot_years, sorted_slots, year_ranges

_NOT_TAKEN: Final = ("format", "country", "name", "first_year", "last_year", "years", "direct_gwp")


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
    conflicts: Conflicts = field(default_factory=lambda: Conflicts(Choices()))
    #: The file's templates, and whether only what was changed in them is taken.
    returned: Returned | None = None
    changes_only: bool = False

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
        if any(part.lines_left_out for part in self.parts) and not any(part.lines for part in self.parts):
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


def plan_of(
    current: Dataset,
    incoming: Dataset,
    stated: dict[str, Any],
    choices: Choices,
    returned: Returned | None = None,
    target: Origin | None = None,
) -> Plan:
    """`stated` are the settings that the file spells out. Raises InputError.

    `returned` are the file's templates, and `target` the submission as its own templates name it.
    """
    incoming = with_territories_of(current, incoming)
    remembered, warnings = applicable(returned or Returned(), current, target, choices)
    plan = Plan(current, current.settings, warnings=[*warnings, *incoming.warnings], returned=returned)
    plan.conflicts, plan.changes_only = Conflicts(choices), bool(remembered.memories)
    if (country := str(stated.get("country") or "").upper()) not in ("", current.settings.country):
        said = _("The file says that it is of %(theirs)s, and this submission is of %(ours)s.")
        plan.warnings.insert(0, Fault(said % {"theirs": country, "ours": current.settings.country}))
    edits = {
        name: edits_of(
            WORKSHEETS[name], sheet, incoming.blocks[name].rows(), replacing=choices.mode == "replace"
        )
        for name, sheet in remembered.sheets.items()
    }
    _offer_settings(plan, incoming, stated, choices, remembered)
    _settle_years(plan, incoming, stated, choices, remembered, edits)
    for name in (name for name in WORKSHEETS if name in incoming.blocks):
        plan.parts.append(_part_of(plan, incoming.blocks[name], choices, edits.get(name)))
    require_listed(current, plan.parts)
    _keep_confidential(plan)
    _settle_direct_gwp(plan, *_direct_entries(plan, incoming, stated, remembered))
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
        copies = [r for r in part.after if r.uid in part.sources and keep_mark(part.sources[r.uid], r)]
        for row in copies + keep_marks(worksheet, part.before, part.after):
            plan.warnings.append(Fault(message % {"row": worksheet.row_label(row.keys)}, part.file))


def _part_of(plan: Plan, block: Block, choices: Choices, edits: list[RowEdit] | None) -> Part:
    """`edits` are what was done to the worksheet in a template, if that is known."""
    stored = plan.current.blocks.get(block.worksheet.id)
    part = Part(block.worksheet.id, block.file, stored.rows() if stored else [])
    if edits is None:
        given = _in_years(block, plan.settings.years, part)
        replacing = choices.mode == "replace" and (bool(given) or not len(block))
        part.after = _combined(part, given, replacing=replacing)
        if plan.returned:
            note_missing_lines(part, given)
    else:
        is_outside = cache(partial(_outside, block=block, years=plan.settings.years))
        merge_edits(part, edits, plan.conflicts, lambda slot: not is_outside(slot))
        part.lines = sum(len(edit.given.slots) for edit in edits if edit.given) - part.lines_left_out
    plan.warnings += finish(part, set(choices.leave_out))
    if plan.returned:
        refuse_doubled_names(part)
        plan.warnings += twin_warnings(part)
    return part


def _check_limits(plan: Plan) -> None:
    """Before anything is calculated: a small file may add years to every row that is there."""
    before = {name: size_of_block(block) for name, block in plan.current.blocks.items()}
    after = before | {part.worksheet: outline_of_rows(part.after) for part in plan.parts}
    automatic_rows = plan.current.settings.automatic_rows, plan.settings.automatic_rows
    check_growth(before, plan.current.settings.years, after, plan.settings.years, automatic_rows)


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


def _offer_settings(
    plan: Plan, incoming: Dataset, stated: dict[str, Any], choices: Choices, remembered: Returned
) -> None:
    ours, theirs, usual = (s.as_dict() for s in (plan.settings, incoming.settings, Settings()))
    given = {key for key in theirs if key in stated or theirs[key] != usual.get(key)} - set(_NOT_TAKEN)
    plan.offered = {
        key: theirs[key] for key in theirs if key in given and not same(theirs[key], ours.get(key))
    }
    if memory := remembered.settings_memory:
        conflicts = plan.conflicts if choices.settings == "take" else None
        plan.offered = changed_in_template(memory.settings, plan.offered, plan.settings, conflicts)
        plan.warnings += removed_settings(memory.settings, incoming.settings, stated)


def _settle_years(
    plan: Plan,
    incoming: Dataset,
    stated: dict[str, Any],
    choices: Choices,
    remembered: Returned,
    edits: dict[str, list[RowEdit]],
) -> None:
    """Then takes the settings, with any years that are added."""
    states_years = bool(stated.keys() & {"first_year", "years"})
    asked_for = set(incoming.settings.years * states_years)
    if remembered.settings_memory:
        asked_for -= set(remembered.settings_memory.settings.years)
    lacking = {
        slot_years(slot)[0]
        for name, block in incoming.blocks.items()
        for slot in (
            {s for edit in edits[name] for s in edit.entered_slots} if name in edits else block.slots
        )
        if _outside(slot, block, plan.settings.years)
    }
    plan.lacking = sorted((lacking | asked_for) - set(plan.settings.years))
    if plan.returned and not asked_for.issuperset(plan.lacking):
        states_years = False  # a template's line may have a year that its settings lack, also by a slip
    # A download has whatever years its publisher has. In a file made for us, another year may be a slip.
    only_named = choices.mapping is not None and not Mapping.parse(choices.mapping).rewrites
    made_for_us = (
        only_named or plan.changes_only or any(_is_named(block) for block in incoming.blocks.values())
    )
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
        part.vouched[row.uid] = {
            place for place in places_of(theirs) if isinstance(cell_at(theirs, *place), str)
        }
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
    return old if old is not None and same(old, new) else new


def _direct_entries(
    plan: Plan, incoming: Dataset, stated: dict[str, Any], remembered: Returned
) -> tuple[Dataset, dict[str, Any]]:
    """Those of the file's direct entries that are taken, and the settings that tell their GWPs."""
    part = next((part for part in plan.parts if part.worksheet == "direct"), None)
    sheet = remembered.sheets.get("direct")
    if part is None or not (sheet or part.left_out):
        return incoming, stated
    before, taken = {row.uid: row for row in part.before}, []
    for row in part.after:
        old = before.get(row.uid)
        kept = old.cells.get("value", {}) if old and old.keys["unit"] == row.keys["unit"] else {}
        values = {slot: cell for slot, cell in row.cells.get("value", {}).items() if cell != kept.get(slot)}
        taken.append(replace(row, cells={"value": values}))
    blocks = {"direct": replace(Block.from_rows(WORKSHEETS["direct"], taken), file=part.file)}
    if sheet and sheet.memory is not remembered.settings_memory:
        return Dataset(sheet.memory.settings, blocks), sheet.memory.settings.as_dict()
    return Dataset(incoming.settings, blocks), stated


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
