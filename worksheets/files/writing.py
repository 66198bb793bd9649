"""Writes an inventory as clean files. The same data always give the same bytes, and read back unchanged."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

import tomli_w

from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Cell
from worksheets.dataset import Block, Dataset
from worksheets.faults import Fault, InputError
from worksheets.files import limits
from worksheets.files.archives import Allowance
from worksheets.files.sizes import check_sizes, size_of_rows
from worksheets.files.stated import SETTINGS_FILE
from worksheets.files.subtotals import as_name
from worksheets.i18n import gettext as _
from worksheets.listings import csv_text


def files_of(dataset: Dataset) -> dict[str, bytes]:
    """By name: `submission.toml`, which names the format, and a CSV file for each worksheet with lines."""
    files = {SETTINGS_FILE: tomli_w.dumps(_settings(dataset)).encode()}
    for name in WORKSHEETS:
        if name in dataset.blocks and dataset.blocks[name].lines.any():
            files[f"{name}.csv"] = _csv(dataset.blocks[name]).encode()
    return files


def zip_of(dataset: Dataset) -> bytes:
    """If the files are so repetitive that the reader would take the zip for a bomb, one is left unpacked."""
    files = files_of(dataset)
    packed, size = _zipped(files), sum(map(len, files.values()))
    if size > Allowance.of(packed).left:
        large_enough = (name for name in files if len(files[name]) * limits.PACKING_RATIO >= size)
        packed = _zipped(files, unpacked=min(large_enough, key=lambda name: len(files[name])))
    return packed


def _zipped(files: dict[str, bytes], unpacked: str = "") -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)  # dated 1980, so that the bytes do not depend on the clock
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(
                member, content, zipfile.ZIP_STORED if name == unpacked else zipfile.ZIP_DEFLATED
            )
    return out.getvalue()


def write_dataset(dataset: Dataset, target: str | Path) -> list[Path]:
    """Writes a folder, or a zip if the name ends in `.zip`, and returns its files.

    Nothing is replaced or removed. Raises InputError, having written nothing, if a file is in the way or
    would be read as part of the inventory, or if the files would be too large to read back.
    """
    target = Path(target)
    sizes = {name: size_of_rows(block.rows()) for name, block in dataset.blocks.items()}
    check_sizes(sizes, dataset.settings.years, str(target), dataset.settings.automatic_rows)
    if target.suffix.casefold() == ".zip":
        files, strays = {target: zip_of(dataset)}, []
    else:
        files = {target / name: content for name, content in files_of(dataset).items()}
        strays = [path for path in _data_files(target) if path not in files]
    written: list[Path] = []
    try:
        differing = [
            path for path, content in files.items() if path.exists() and path.read_bytes() != content
        ]
        if differing or strays:
            said = _("This file is in the way, and nothing was written. Choose a new place, or remove it.")
            raise InputError(Fault(said, str(path)) for path in sorted(differing + strays))
        for path in (path for path in files if not path.exists()):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(files[path])
    except OSError as error:
        for path in written:
            path.unlink(missing_ok=True)
        said = _("It cannot be written (%(reason)s). Choose another place.") % {"reason": error.strerror}
        raise InputError(Fault(said, str(target))) from None
    return list(files)


def _data_files(folder: Path) -> Iterator[Path]:
    suffixes = (".csv", ".tsv", ".toml", ".xlsx", ".xlsm", ".xls", ".ods", ".zip")
    return (p for p in folder.glob("*") if p.suffix.casefold() in suffixes and not p.name.startswith("."))


def _settings(dataset: Dataset) -> dict[str, object]:
    settings = dataset.settings.as_dict()
    if "selectors" in settings:
        settings["selectors"] = dict(sorted(settings["selectors"].items()))
    return settings


def _csv(block: Block) -> str:
    worksheet, rows = block.worksheet, block.rows()
    keys = [key.key for key in worksheet.keys if key.required or any(block.keys[key.key])]
    used = {name for row in rows for name in row.cells}
    names = [name for name in worksheet.fields if name in used]
    lines: list[list[Cell]] = [
        [
            slot,
            *(as_name(row.keys[key]) for key in keys),
            *(row.cells.get(name, {}).get(slot) for name in names),
        ]
        for row in rows
        for slot in row.slots
    ]
    return csv_text(["year", *keys, *names], lines)
