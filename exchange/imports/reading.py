"""Reads an upload: by the one reader, or else through the mapping that its owner made or its country kept."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _

from exchange.imports.choices import DECIMALS, Choices
from exchange.imports.models import KeptMapping
from exchange.imports.returned import Returned, read_templates, returned_with
from exchange.published.reading import read_bytes
from worksheets.dataset import Dataset
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.files.encodings import decode
from worksheets.files.foreign import foreign_table, undated
from worksheets.files.grids import Grid
from worksheets.files.headers import ROW_ID
from worksheets.files.mapped import read_mapped
from worksheets.files.mapping import Mapping
from worksheets.files.reading import worksheet_named
from worksheets.files.sources import WORKBOOK_SUFFIXES, Document, documents_in
from worksheets.files.stated import from_grid, from_toml
from worksheets.files.template_memory import LISTS_SHEET, MEMORY_SHEET
from worksheets.files.template_reading import Template, as_template


@dataclass
class File:
    """Its methods raise InputError."""

    name: str
    content: bytes
    #: Of its text files, if the user has named it.
    encoding: str = ""

    @cached_property
    def documents(self) -> list[Document]:
        documents = documents_in(self.content, self.name, encoding=self.encoding)
        with suppress(InputError):  # the reader names every damaged file, not only the first
            return [as_template(document) for document in documents]
        return documents

    @property
    def templates(self) -> list[Template]:
        return [document for document in self.documents if isinstance(document, Template)]

    @property
    def is_template_as_text(self) -> bool:
        """Whether it is a template's sheet that was saved as CSV."""
        return bool(re.search(rf'[,;\t]"?{ROW_ID}"?[,;\t\r\n]'.encode(), self.content[:20_000]))

    @cached_property
    def tables(self) -> dict[str, Grid]:
        """What can be mapped: a text file's table, or a workbook's by sheet. An inventory's zip has none."""
        if len(self.documents) != 1 or self.documents[0].suffix == ".toml":
            return {}
        grids = self.documents[0].grids(lambda sheet: sheet not in (MEMORY_SHEET, LISTS_SHEET))
        return {grid.sheet: grid for grid in grids if grid.rows}

    def text_sample(self) -> dict[str, str] | None:
        """The encoding of its first text file in which that matters, and a sample. None if there is none."""
        for document in self.documents:
            if not (document.alone or document.suffix in (".csv", ".tsv", ".txt")) or document.is_workbook():
                continue
            try:
                found = decode(document.read(), document.name, self.encoding)
            except InputError as error:
                return (
                    {"name": self.encoding, "sample": ""} if "--encoding" in error.faults[0].message else None
                )
            if (sample := found.sample()) or self.encoding:
                return {"name": found.encoding, "sample": sample[1] if sample else ""}
        return None

    def table(self, sheet: str) -> Grid:
        if len(self.tables) == 1 and not sheet:
            return next(iter(self.tables.values()))
        if sheet not in self.tables:
            said = _(
                "Only a text file or a workbook that holds a table can be mapped. Upload that by itself."
            )
            if self.tables:
                said = (
                    _("It has no sheet %(name)s.") % {"name": quoted(sheet)}
                    if sheet
                    else _("Choose a sheet.")
                )
                said += " " + suggest(sheet, self.tables)
            raise InputError(Fault(said, self.name, column="sheet"))
        return self.tables[sheet]

    def stated(self) -> dict[str, Any]:
        """The settings that it spells out, unlike those that are only the reader's defaults."""
        for document in self.documents:
            is_settings = worksheet_named(PurePosixPath(document.name).stem) == "submission"
            if is_settings and document.suffix == ".toml":
                return from_toml(document.read(), document.name).values
            is_workbook = document.alone and document.suffix in WORKBOOK_SUFFIXES
            if is_settings or is_workbook or isinstance(document, Template):
                for grid in document.grids(lambda sheet: worksheet_named(sheet) == "submission"):
                    if grid.sheet or is_settings:
                        return from_grid(grid, None).values
        return {}

    def layout(self, mapping: Mapping) -> list[str]:
        return foreign_table(self.table(mapping.sheet), mapping.header_line).layout


@dataclass
class Reading:
    """Run it; what it has found out stays, also if the file is then refused."""

    file: File
    choices: Choices
    #: Empty if only the file can tell.
    country: str
    #: Those of the submission, which hold for a file whose lines are all for every year.
    years: tuple[int, ...] = ()
    mapping: Mapping | None = None
    #: The name of the file that the mapping was kept from, if it was not given.
    kept_from: str = ""
    stated: dict[str, Any] = field(default_factory=dict)
    #: What there is to know of the templates in the file, if it has any and is for a submission.
    returned: Returned | None = None

    def run(self) -> Dataset:
        """Raises InputError."""
        dataset = self._read()
        if self.years and (self.file.templates or self.file.is_template_as_text):
            self.returned = returned_with(dataset, self.file.templates, self.mapping)
        return dataset

    def _read(self) -> Dataset:
        if self.choices.mapping:
            return self._mapped(Mapping.parse(self.choices.mapping))
        if self.years and self.file.templates:
            self.stated = self.file.stated()
            return self._dated(partial(read_templates, self.file.documents, self.file.name, self.stated))
        try:
            dataset = self._dated(
                partial(read_bytes, self.file.content, self.file.name, encoding=self.file.encoding)
            )
        except InputError as error:
            # Another file of the same layout may be about something else, so the name must agree too.
            kept = next((k for k in self.fitting() if undated(k.file) == undated(self.file.name)), None)
            if kept is None or Mapping.parse(kept.mapping).names_a_year:
                raise InputError(self._with_hint(error.faults)) from None
            self.kept_from = kept.file
            return self._mapped(Mapping.parse(kept.mapping))
        self.stated = self.file.stated()
        return dataset

    def _with_hint(self, faults: list[Fault]) -> list[Fault]:
        with suppress(InputError):
            if len(faults) == 1 and not (faults[0].line or faults[0].column) and self.file.tables:
                said = _("To read it as it is, give its worksheet or a mapping.")
                return [replace(faults[0], message=f"{faults[0].message} {said}")]
        return faults

    def fitting(self) -> Iterator[KeptMapping]:
        """The country's mappings that were made for a table with these columns, the latest first."""
        for kept in KeptMapping.objects.filter(country=self.country.upper()):
            with suppress(InputError):
                if self.file.layout(Mapping.parse(kept.mapping)) == kept.layout:
                    yield kept

    def keep_mapping(self, country: str) -> None:
        """In place of any for the same table and worksheet."""
        if self.mapping is None:
            return
        with suppress(InputError):  # a table of one column has no layout to know it by
            layout = self.file.layout(self.mapping)
            for old in self.fitting():
                place = (undated(old.file), old.mapping["worksheet"], old.mapping.get("sheet", ""))
                if place == (undated(self.file.name), self.mapping.worksheet, self.mapping.sheet):
                    old.delete()
            KeptMapping.objects.create(
                country_id=country,
                file=self.file.name,
                layout=layout,
                mapping=self.mapping.as_dict(),
            )

    def _mapped(self, mapping: Mapping) -> Dataset:
        self.mapping = mapping
        return self._dated(partial(read_mapped, self.file.table(mapping.sheet), mapping))

    def _dated(self, read: Callable[..., Dataset]) -> Dataset:
        overrides: dict[str, object] = {"country": self.country} if self.country else {}
        decimal = DECIMALS.get(self.choices.decimal)
        try:
            return read(overrides, decimal=decimal)
        except InputError as error:
            if not self.years or "first_year" not in error.faults[0].message or error.faults[0].column:
                raise
        return read(overrides | {"years": self.years}, decimal=decimal)
