"""One published workbook: the sheets that are read, and whose inventory of which year it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from exchange.published.sheets import Sheet
from worksheets.faults import Fault, InputError, quoted
from worksheets.files.country_names import country_code
from worksheets.files.sources import Document
from worksheets.i18n import gettext as _
from worksheets.years import EARLIEST, LATEST

#: A table's number, and the part of it where the CRF prints it on several sheets.
_WANTED = re.compile(
    r"table(3|4)(?:s\d)?|table(3\.A|3\.B\(a\))(?:s1)?|table(3\.B\(b\)|3\.[C-F]|4\.[1A-F]|4\([IV]+\))"
    r"|table(3\.G)-[IJ]|(summary1)(?:\.As\d)?|(summary2)",
    re.IGNORECASE,
)
_REQUIRED = {"summary2": "Summary2", "3": "Table3", "4": "Table4"}


def _table_of(sheet: str) -> str:
    found = _WANTED.fullmatch("".join(sheet.split()))
    return next(filter(None, found.groups())).casefold() if found else ""


@dataclass(eq=False)
class Workbook:
    file: str
    tables: dict[str, list[Sheet]]
    year: int
    #: As printed, such as "Submission 2023 v2" or "ITA-CRT-2025-V0.2".
    submission: str
    #: ISO 3166 alpha-3, or nothing if the name is not known.
    country: str

    @classmethod
    def read(cls, document: Document) -> "Workbook":
        tables: dict[str, list[Sheet]] = {}
        for grid in document.grids(lambda sheet: bool(_table_of(sheet))):
            tables.setdefault(_table_of(grid.sheet), []).append(Sheet(grid))
        if missing := [name for table, name in _REQUIRED.items() if table not in tables]:
            said = _("A CRF or CRT workbook needs the sheets %(sheets)s. Use it whole, as it was published.")
            raise InputError(Fault(said % {"sheets": ", ".join(missing)}, document.name))
        summary = tables["summary2"][0]
        if not any(line.code == "3" and line.says("agriculture") for line in summary.lines()):
            raise summary.lacks("3. Agriculture")  # it was sector 4 until 2014
        dated, submission, country, *_rest = *summary.stamp(), "", "", ""
        found = re.fullmatch(r"(?i)(?:inventory )?(\d{4})", dated)
        if not (found and EARLIEST <= int(found[1]) <= LATEST):
            said = _(
                "The top right corner should name the inventory year, and says %(text)s. "
                "Leave out a workbook for the base year, and use the others as they were published."
            )
            raise InputError(Fault(said % {"text": quoted(dated)}, summary.grid.name))
        code = country_code(country) or country_code(submission.partition("-CRT")[0])
        return cls(document.name, tables, int(found[1]), submission, code)

    def sheets(self, *tables: str) -> Iterator[Sheet]:
        for table in tables:
            yield from self.tables.get(table.casefold(), ())

    @property
    def is_crt(self) -> bool:
        return any(line.code == "3.A" for line in self.tables["summary2"][0].lines())

    def missing(self) -> list[str]:
        """The background tables that every submission has, and this workbook lacks."""
        usual = ("3.A", "3.B(a)", "3.B(b)", "3.C", "3.D", "3.F", "3.G", "4.1", *(f"4.{c}" for c in "ABCDEF"))
        return [table for table in usual if table.casefold() not in self.tables]
