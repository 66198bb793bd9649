"""Reads templates that come back to a submission: their lines, and what they held when downloaded."""

from dataclasses import dataclass, field, replace
from typing import Any

from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block, Dataset, Row
from worksheets.faults import InputError
from worksheets.files.grids import Grid
from worksheets.files.mapping import Mapping
from worksheets.files.reading import Overrides, read_documents
from worksheets.files.sources import Document
from worksheets.files.stated import Stated
from worksheets.files.template_memory import Memory, read_memory
from worksheets.files.template_reading import LineUids, Template, line_uids

_YEARS = ("first_year", "last_year", "years")


@dataclass
class RememberedSheet:
    memory: Memory
    #: What the sheet held.
    rows: list[Row]
    uids: LineUids


@dataclass
class Returned:
    memories: list[Memory] = field(default_factory=list)
    #: By worksheet id.
    sheets: dict[str, RememberedSheet] = field(default_factory=dict)
    #: That of the template which has the settings.
    settings_memory: Memory | None = None
    #: Whether a template among them cannot tell what was changed in it.
    without_memory: bool = False


def read_templates(
    documents: list[Document], name: str, stated: dict[str, Any], overrides: Overrides, *, decimal: str | None
) -> Dataset:
    """Unlike other files, a template may have no lines, or lines for years beyond those in its settings.

    Raises InputError.
    """
    if not stated:
        # Any setting keeps the reader from refusing a file without lines.
        first = next(document for document in documents if isinstance(document, Template))
        settings = Grid(first.name, [["format", "1"]], [1], "submission", hidden=True)
        padded = replace(first, sheets=[*first.sheets, settings]) if not first.settings_sheet else first
        documents = [padded if document is first else document for document in documents]
    dataset = read_documents(documents, name, {**dict.fromkeys(_YEARS), **(overrides or {})}, decimal=decimal)
    dates = Stated(name, {key: stated[key] for key in _YEARS if key in stated})
    years = dates.settings({}).years
    if dates.faults:
        raise InputError(dates.faults)
    dataset.settings = replace(dataset.settings, years=years or dataset.settings.years)
    return dataset


def returned_with(dataset: Dataset, templates: list[Template], mapping: Mapping | None) -> Returned:
    """Gives the dataset an empty block for each emptied sheet. Raises InputError."""
    returned = Returned(without_memory=not templates)
    for template in templates:
        for name, grid in () if mapping else template.empty_sheets(set(dataset.blocks)):
            dataset.blocks[name] = replace(Block.from_rows(WORKSHEETS[name], []), file=grid.name)
        grids = {grid.name: grid for grid in template.sheets}
        blocks = {name: block for name, block in dataset.blocks.items() if block.file in grids}
        has_settings = template.settings_sheet is not None and mapping is None
        if template.memory_sheet is None or (mapping and mapping.rewrites):
            returned.without_memory = True
        elif blocks or has_settings:
            memory = read_memory(template.memory_sheet)
            returned.memories.append(memory)
            if has_settings:
                returned.settings_memory = memory
            for name, block in blocks.items():
                uids = line_uids(grids[block.file], block)
                # A sheet that was added has no earlier state. If it has uids, it is another template's.
                if name not in memory.rows and uids:
                    returned.without_memory = True
                else:
                    returned.sheets[name] = RememberedSheet(memory, memory.rows.get(name, []), uids)
    return returned
