"""Reads any inventory input: our own layout, FAOSTAT downloads, or published CRF and CRT workbooks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from worksheets.dataset import Dataset
from worksheets.faults import Fault, InputError
from worksheets.files.reading import Overrides, read_documents, worksheet_named
from worksheets.files.sources import WORKBOOK_SUFFIXES, Document, documents_at, documents_in
from worksheets.files.stated import Stated, from_toml
from worksheets.i18n import gettext as _

_TABLES = (".csv", ".tsv", *WORKBOOK_SUFFIXES)


def read_path(
    path: str | Path, overrides: Overrides = None, *, decimal: str | None = None, encoding: str = ""
) -> Dataset:
    """A folder, a zip or one file. Raises InputError with every fault.

    `overrides` replace settings; its `country` also picks one of a FAOSTAT file's.
    `decimal` is "." or ",", for files that leave it open.
    `encoding` is that of its text files, where the guess is wrong.
    """
    return _read(documents_at(path, encoding=encoding), str(path), overrides, decimal)


def read_bytes(
    data: bytes, name: str, overrides: Overrides = None, *, decimal: str | None = None, encoding: str = ""
) -> Dataset:
    """Like `read_path`, from an upload."""
    return _read(documents_in(data, name, encoding=encoding), name, overrides, decimal)


def _read(documents: list[Document], origin: str, overrides: Overrides, decimal: str | None) -> Dataset:
    tables = [document for document in documents if document.alone or document.suffix in _TABLES]
    ours = any("/" not in d.name and worksheet_named(PurePosixPath(d.name).stem) for d in tables)
    if not ours:
        foreign = _foreign(documents, tables, overrides, decimal)
        return foreign or read_documents(documents, origin, overrides, decimal=decimal)
    try:
        return read_documents(documents, origin, overrides, decimal=decimal)
    except InputError as error:
        raise InputError(list(_among_ours(tables)) or error.faults) from None


def _among_ours(tables: list[Document]) -> Iterator[Fault]:
    """Says why published workbooks are not read with our files, where the reader only sees odd sheets."""
    said = _(
        "A published workbook is a whole inventory, so beside worksheets' files its emissions would count "
        "twice. Give it by itself, in a folder of its own and under a name that is no worksheet's."
    )
    for document in tables:
        with suppress(InputError):
            if document.suffix in WORKBOOK_SUFFIXES and _is_published(_sheet_names(document)):
                yield Fault(said, document.name)


def _foreign(
    documents: list[Document], tables: list[Document], overrides: Overrides, decimal: str | None
) -> Dataset | None:
    sheets = {document: _sheet_names(document) for document in tables}
    if any(worksheet_named(name) for names in sheets.values() for name in names):
        return None
    toml = next((d for d in documents if d.name.casefold() == "submission.toml"), None)
    if used := [document for document, names in sheets.items() if _is_published(names)]:
        from exchange.published.submission import read_submission

        dataset = read_submission(used, _stated(toml, overrides))
    else:
        from worksheets.files.faostat import downloads, reading

        found = {document: downloads.found_in(document) for document in tables}
        if not (used := [document for document in tables if found[document]]):
            return None
        every = [download for document in used for download in found[document]]
        dataset = reading.read_faostat(every, _stated(toml, overrides), decimal)
    said = _("This was passed over: it is not of the same kind as the files that were read.")
    dataset.warnings += [Fault(said, d.name) for d in documents if d not in used and d is not toml]
    return dataset


def _sheet_names(document: Document) -> list[str]:
    """An unreadable file raises here, so that a year of a submission is never dropped unnoticed."""
    names: list[str] = []

    def noted(name: str) -> bool:
        names.append(name)
        return False

    if document.is_workbook():
        document.grids(noted)
    return names


def _is_published(sheets: list[str]) -> bool:
    return any(re.fullmatch(r"(?i)summary\s*2|table\s*3(s1)?", name.strip()) for name in sheets) and (
        sum(bool(re.match(r"(?i)\s*(table|summary)\s*\d", name)) for name in sheets) > 1
    )


def _stated(toml: Document | None, overrides: Overrides) -> dict[str, object]:
    """The settings that the user gave, and no defaults."""
    stated = from_toml(toml.read(), toml.name) if toml else Stated()
    stated.settings(overrides or {})
    if stated.faults:
        raise InputError(stated.faults)
    return {**stated.values, **(overrides or {})}
