"""Reads an inventory from a folder, a zip, a workbook or one worksheet's file."""

import gc
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from worksheets.calculation import dated_years
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import folded
from worksheets.dataset import Block, Dataset
from worksheets.faults import Fault, InputError, suggest
from worksheets.files import limits
from worksheets.files.dated_sheets import dated_sheet, joined
from worksheets.files.digest import digest
from worksheets.files.grids import Grid, text_of
from worksheets.files.headers import YEAR
from worksheets.files.layouts import table_of
from worksheets.files.sizes import Size, first_excess, size_of_block
from worksheets.files.sources import WORKBOOK_SUFFIXES, Document, documents_at, documents_in
from worksheets.files.stated import Stated, from_grid, from_toml
from worksheets.files.tables import read_block
from worksheets.files.unused import unused_cells
from worksheets.i18n import gettext as _
from worksheets.settings import Settings
from worksheets.territories import with_listed_territories

_SETTINGS = "submission"
_PROSE = re.compile(
    r"(read[ _-]?me|licen[cs]e|copying|notice|change(log|s)|citation|makefile)\b", re.IGNORECASE
)
_PROSE_SHEETS = re.compile(r"[_#]|(notes?|about|instructions|contents|help|lists)$", re.IGNORECASE)
_PROSE_SUFFIXES = re.compile(r"\.(txt|md|rst|pdf|docx?|odt|rtf|html|png|jpe?g|svg|py|r|sh|bak|log)")
_SHEET_NAME_LENGTH = 31

Overrides = Mapping[str, object] | None


def read_dataset(
    path: str | Path, overrides: Overrides = None, *, decimal: str | None = None, encoding: str = ""
) -> Dataset:
    """Raises InputError with every fault.

    `overrides` replace settings of `submission.toml`. `decimal` is "." or ",", for files that leave it open.
    `encoding` is that of its text files, where the guess is wrong.
    """
    return read_documents(documents_at(path, encoding=encoding), str(path), overrides, decimal=decimal)


def read_upload(
    data: bytes, name: str, overrides: Overrides = None, *, decimal: str | None = None, encoding: str = ""
) -> Dataset:
    """Like `read_dataset`, from a file's bytes and its name."""
    return read_documents(documents_in(data, name, encoding=encoding), name, overrides, decimal=decimal)


def read_documents(
    documents: list[Document], origin: str, overrides: Overrides = None, *, decimal: str | None = None
) -> Dataset:
    """Like `read_dataset`, from files that are already listed. `origin` names them all in a message."""
    return _Reading(origin, overrides or {}, decimal).of_documents(documents)


def read_grids(
    grids: Mapping[str, Grid], overrides: Overrides = None, *, decimal: str | None = None
) -> Dataset:
    """Like `read_dataset`, from grids by the id of their worksheet, or `submission` for the settings."""
    seen = {(name, ""): grid.name for name, grid in grids.items()}
    reading = _Reading(", ".join(seen.values()), overrides or {}, decimal, seen=seen)
    return reading.of_grids(sorted(grids.items(), key=_settings_first))


def worksheet_named(name: str) -> str:
    """The id that a file's stem or a sheet's name stands for, `submission`, or nothing."""
    if name in WORKSHEETS:
        return name
    wanted = folded(re.sub(r"(?i)\s*\(\d+\)$|\.csv$", "", name))  # as browsers and Excel name copies
    for key in (_SETTINGS, *WORKSHEETS):
        if wanted in (folded(key), folded(key[:_SHEET_NAME_LENGTH])):
            return key
    titled = [key for key, worksheet in WORKSHEETS.items() if folded(str(worksheet.title)) == wanted]
    return titled[0] if len(titled) == 1 else ""


@dataclass
class _Reading:
    origin: str
    overrides: Mapping[str, object]
    decimal: str | None
    stated: Stated = field(default_factory=Stated)
    #: The file or sheet that each worksheet, or each year of one, came from.
    seen: dict[tuple[str, str], str] = field(default_factory=dict)
    #: By worksheet: its workbook, and the block of each year's sheet.
    yearly: dict[str, tuple[str, list[Block]]] = field(default_factory=dict)
    yearly_rows: dict[str, set[tuple[str, ...]]] = field(default_factory=dict)
    #: Of what has been read so far. Once that passes a limit, no more is read.
    sizes: dict[str, Size] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def of_documents(self, documents: list[Document]) -> Dataset:
        """Settings may be a workbook's sheet, so workbooks are read first; text files one at a time."""
        first = [d for d in documents if d.alone or d.suffix in WORKBOOK_SUFFIXES or _id_of(d) == _SETTINGS]
        with _collector_paused():
            early = sorted(_within_limit(self._grids(first)), key=_settings_first)
        return self.of_grids(early, self._grids(d for d in documents if d not in first))

    def of_grids(self, early: list[tuple[str, Grid]], later: Iterable[tuple[str, Grid]] = ()) -> Dataset:
        if early and early[0][0] == _SETTINGS:
            self.stated = from_grid(early.pop(0)[1], self.decimal)
        dataset = Dataset(self.stated.settings(self.overrides))
        self.faults += self.stated.faults
        with _collector_paused():
            for grids in (early, later):
                for name, grid in grids:
                    with self._collecting():
                        self._add(dataset, name, grid)
                    self._check_sizes(dataset.settings, grid.name)
        dataset.blocks |= {name: joined(blocks, file) for name, (file, blocks) in self.yearly.items()}
        with self._collecting():
            dataset.blocks = with_listed_territories(dataset.blocks)
        self.warnings += [warning for block in dataset.blocks.values() for warning in unused_cells(block)]
        if not self.faults:
            dataset.settings = self._dated(dataset)
            self._check_sizes(dataset.settings)
        if self.faults:
            raise InputError(digest(self.faults))
        dataset.warnings = digest(self.warnings)
        return dataset

    def _add(self, dataset: Dataset, name: str, grid: Grid) -> None:
        table = table_of(grid, WORKSHEETS[name])
        block = read_block(table, WORKSHEETS[name], dataset.settings.years, self.decimal)
        if block and not grid.date:
            dataset.blocks[name] = block
            self.sizes[name] = size_of_block(block)
        elif block and any(row.slots != [grid.date] for row in block.rows()):
            said = _("The sheet is named for %(year)s, but gives another year. Correct one of them.")
            table.faults.append(Fault(said % {"year": grid.date}, grid.name))
        elif block:
            self.yearly.setdefault(name, (grid.file, []))[1].append(block)
            self.sizes[name] = self.sizes.get(name, Size()) + size_of_block(block)
            rows = self.yearly_rows.setdefault(name, set())
            rows.update(tuple(block.keys_of(row).values()) for row in range(len(block)))
            self.sizes[name].rows = len(rows)
        self.faults += sorted(table.faults, key=lambda fault: fault.line or 0)
        self.warnings += table.warnings

    def _check_sizes(self, settings: Settings, latest: str = "") -> None:
        if excess := first_excess(self.sizes, settings.years, settings.automatic_rows):
            files = (file for (name, _date), file in self.seen.items() if name == excess.worksheet)
            raise InputError([*digest(self.faults), excess.fault(latest or next(files, self.origin))])

    def _dated(self, dataset: Dataset) -> Settings:
        years = dataset.settings.years or dated_years(dataset.blocks.values())
        if not dataset.blocks and not self.stated.values:
            said = _(
                "It holds no data. Give each worksheet a file or sheet named by its id, such as 3A-ch4.csv."
            )
            if self.seen:
                said = _("It holds no data: there are no lines below the header.")
            self.faults += [*self.warnings, Fault(said, self.origin)]
        elif not years:
            said = _("The inventory has no years. Date its lines, or set first_year and last_year.")
            self.faults.append(Fault(said, self.origin))
        return replace(dataset.settings, years=years)

    def _grids(self, documents: Iterable[Document]) -> Iterator[tuple[str, Grid]]:
        for document in documents:
            with self._collecting():
                for name, grid in self._grids_of(document):
                    if self._is_new(name, grid.name, grid.date):
                        yield name, grid

    def _grids_of(self, document: Document) -> Iterator[tuple[str, Grid]]:
        name = _id_of(document)
        if not document.alone and _PROSE.match(document.name):
            return
        if not document.alone and "/" in document.name:
            folder = document.name.partition("/")[0]
            self.warnings.append(Fault(_("This folder was passed over: only the top one is read."), folder))
        elif name == _SETTINGS and document.suffix == ".toml":
            if self._is_new(name, document.name):
                self.stated = from_toml(document.read(), document.name)
        elif name or document.alone or document.suffix in WORKBOOK_SUFFIXES:
            yield from self._named(document.grids(), name)
        elif _PROSE_SUFFIXES.fullmatch(document.suffix):
            self.warnings.append(Fault(_("This file was passed over: it is no worksheet's."), document.name))
        else:
            self.faults.append(_unknown(document.name, PurePosixPath(document.name).stem))

    def _named(self, grids: list[Grid], of_file: str) -> Iterator[tuple[str, Grid]]:
        """A sheet goes by its own name. A workbook's only table may also go by the file's."""
        if len(grids) == 1 and not grids[0].sheet:
            if not of_file:
                raise InputError(_unknown(grids[0].file, PurePosixPath(grids[0].file).stem))
            yield of_file, grids[0]
            return
        filled = [grid for grid in grids if any(text_of(cell) for row in grid.rows for cell in row)]
        tables = [g for g in filled if not (_PROSE.match(g.sheet) or _PROSE_SHEETS.match(g.sheet))]
        shown = [grid for grid in tables if not grid.hidden]
        dated = {
            grid: found
            for grid in shown
            if not worksheet_named(grid.sheet)
            and (found := dated_sheet(grid.sheet, of_file, worksheet_named))
        }
        if len(shown) == 1 and of_file and dated and _has_years(shown[0], of_file):
            dated = {}  # a lone sheet may be named for its edition
        if len(shown) > 3 and not dated and not any(worksheet_named(grid.sheet) for grid in tables):
            said = _("None of its sheets is named by a worksheet's id. Rename those that hold data.")
            raise InputError(Fault(f"{said} {_hint('')}", tables[0].file))
        for grid in tables:
            if grid in dated:
                yield dated[grid][0], replace(grid, date=dated[grid][1])
            elif name := worksheet_named(grid.sheet) or (of_file if shown == [grid] else ""):
                yield name, grid
            elif grid.hidden:
                self.warnings.append(Fault(_("This hidden sheet was passed over."), grid.name))
            else:
                said = _(
                    "The sheet's name is no worksheet's id. Rename it, or start it with _ to leave it out."
                )
                self.faults.append(Fault(f"{said} {_hint(grid.sheet)}", grid.name))
        if of_file and not tables:
            raise InputError(
                Fault(_("The workbook is empty. Fill it, or remove it."), grids[0].file if grids else "")
            )

    def _is_new(self, name: str, place: str, date: str = "") -> bool:
        rivals = [
            at for (one, day), at in self.seen.items() if one == name and (day == date or not day or not date)
        ]
        if rivals:
            said = _("%(worksheet)s is also in %(other)s. Merge the two, or remove one.")
            self.faults.append(Fault(said % {"worksheet": name, "other": rivals[0]}, place))
            return False
        self.seen[name, date] = place
        return True

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults


def _within_limit(grids: Iterable[tuple[str, Grid]]) -> Iterator[tuple[str, Grid]]:
    cells = 0
    for name, grid in grids:
        cells += sum(map(len, grid.rows))
        limits.check_cells_held(cells, grid.name)
        yield name, grid


def _id_of(document: Document) -> str:
    return worksheet_named(PurePosixPath(document.name).stem)


def _has_years(grid: Grid, name: str) -> bool:
    return name in WORKSHEETS and YEAR in table_of(grid, WORKSHEETS[name]).columns


def _settings_first(named: tuple[str, Grid]) -> bool:
    return named[0] != _SETTINGS


def _unknown(file: str, stem: str) -> Fault:
    said = _("The file's name is no worksheet's id. Rename it, or move it out of the inventory.")
    return Fault(f"{said} {_hint(stem)}", file)


def _hint(name: str) -> str:
    return suggest(name, [*WORKSHEETS, _SETTINGS])


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A table is many small lists without cycles, and searching them for cycles takes as long as reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
