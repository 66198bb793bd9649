"""Any file as named grids of raw cells. Its content tells its format, whatever its name says.

`documents_at` and `documents_in` list the files of a folder, a zip or an upload; `Document.grids` reads one.
Nothing is read before it is asked for, so a zip of many workbooks is held one workbook at a time.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from worksheets.faults import Fault, InputError
from worksheets.files import limits
from worksheets.files.delimited import read_delimited
from worksheets.files.grids import Grid, empty_file
from worksheets.i18n import gettext as _

if TYPE_CHECKING:
    from zipfile import ZipFile

    from worksheets.files.archives import Allowance

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_FOREIGN = {
    rb"%PDF": "PDF",
    rb"\x89PNG": "PNG",
    rb"\xff\xd8\xff": "JPEG",
    rb"\x1f\x8b": "gzip",
    rb"Rar!": "RAR",
    rb"7z\xbc\xaf": "7-Zip",
    rb"\{\\rtf": "RTF",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)": "HTML/XML",
}
_LITTER = re.compile(r"(^|/)(\.|~\$|__MACOSX/|thumbs\.db$|desktop\.ini$)|~$", re.IGNORECASE)


@dataclass(eq=False)
class Document:
    """One file. Its methods raise InputError."""

    #: From the inventory's folder, with forward slashes. A folder inside it ends in one.
    name: str
    read: Callable[[], bytes]
    #: Whether it was named by itself, not found in a folder or a zip.
    alone: bool = False
    allowance: "Allowance | None" = None
    #: Of a text file, if the user has named it.
    encoding: str = field(default="", kw_only=True)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.casefold()

    def is_workbook(self) -> bool:
        return self.suffix in WORKBOOK_SUFFIXES or self.read().startswith((*_ZIP, _OLE))

    def grids(self, wanted: Callable[[str], bool] = lambda sheet: True) -> list[Grid]:
        """A text file's one grid, or one for each of a workbook's sheets whose name is `wanted`."""
        if not (data := self.read()):
            raise empty_file(self.name)
        if data.startswith((*_ZIP, _OLE)):
            return self._sheets(data, wanted)
        if kind := next((kind for start, kind in _FOREIGN.items() if re.match(start, data[:200])), ""):
            said = _("This is a %(kind)s file, whatever its name says. Save the data as CSV or xlsx.")
            raise InputError(Fault(said % {"kind": kind}, self.name))
        return [read_delimited(data, self.name, self.encoding)]

    def _sheets(self, data: bytes, wanted: Callable[[str], bool]) -> list[Grid]:
        from worksheets.files.archives import refusing_damage

        grids: list[Grid] = []
        cells = 0
        with refusing_damage(self.name):
            for grid in self._workbook(data, wanted):
                grids.append(grid)
                cells += sum(map(len, grid.rows))
                if cells > limits.CELLS:
                    raise limits.too_large(self.name)
        return grids

    def _workbook(self, data: bytes, wanted: Callable[[str], bool]) -> Iterator[Grid]:
        if data.startswith(_OLE):
            from worksheets.files.xls import read_xls

            return read_xls(data, self.name, wanted)
        from worksheets.files import archives, ods, xlsx

        archive = archives.open_zip(data, self.name, self.allowance or archives.Allowance.of(data))
        self.allowance = None  # opened again, it must not count against its zip again
        if xlsx.WORKBOOK in archive.namelist():
            return xlsx.read_xlsx(archive, self.name, wanted)
        if ods.CONTENT in archive.namelist():
            return (grid for grid in ods.read_ods(archive, self.name) if wanted(grid.sheet))
        said = _(
            "This is no xlsx, xls or ods workbook. Save it as one; unpack a zip that lies inside another."
        )
        raise InputError(Fault(said, self.name))


def documents_at(path: str | Path, *, encoding: str = "") -> list[Document]:
    """The files of a folder or a zip, or the one file. Dot files and lock files are left out."""
    path = Path(path)
    try:
        if not path.is_dir():
            return documents_in(_contents(path, str(path)), path.name, encoding=encoding)
        return [
            Document(
                entry.name + "/" * entry.is_dir(), partial(_contents, entry, entry.name), encoding=encoding
            )
            for entry in sorted(path.iterdir())
            if not _LITTER.search(entry.name)
        ]
    except OSError as error:
        raise _unreadable(error, str(path)) from None


def documents_in(data: bytes, name: str, *, encoding: str = "") -> list[Document]:
    """The same for an upload."""
    limits.check_size(len(data), name)
    if data.startswith(_ZIP):
        from worksheets.files.archives import Allowance, open_zip

        allowance = Allowance.of(data)
        archive = open_zip(data, name, allowance)
        if {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}.isdisjoint(archive.namelist()):
            return [replace(member, encoding=encoding) for member in _members(archive, allowance)]
    return [Document(name, lambda: data, alone=True, encoding=encoding)]


def _members(archive: "ZipFile", allowance: "Allowance") -> list[Document]:
    from worksheets.files.archives import member_bytes

    paths = [(m.filename.replace("\\", "/").removeprefix("./"), m) for m in archive.infolist()]
    paths = [(path, m) for path, m in paths if path and not path.endswith("/") and not _LITTER.search(path)]
    folders = [path.rpartition("/")[0] + "/" for path, _member in paths]
    top = min(folders, key=len, default="")
    shared = len(top) if all(path.startswith(top) for path, _member in paths) else 0
    return [
        Document(path[shared:], partial(member_bytes, archive, member, path[shared:]), allowance=allowance)
        for path, member in sorted(paths, key=lambda pair: pair[0])
    ]


def _contents(path: Path, name: str) -> bytes:
    try:
        limits.check_size(path.stat().st_size, name)
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise _unreadable(error, name) from None
    limits.check_size(len(data), name)
    return data


def _unreadable(error: OSError, name: str) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(Fault(_("There is no such file or folder."), name))
    said = _("It cannot be read (%(reason)s). Close it in other programs, and check its permissions.")
    return InputError(Fault(said % {"reason": error.strerror}, name))
