"""The published workbooks of one submission, one for each year, as a Dataset."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from exchange.published.crops import read_crops
from exchange.published.land import read_land
from exchange.published.land_gases import read_land_gases
from exchange.published.livestock import read_livestock
from exchange.published.totals import detected_gwp, read_totals
from exchange.published.workbook import Workbook
from exchange.published.workbook_rows import Ledger, Remark
from worksheets.catalogue import WORKSHEETS
from worksheets.dataset import Block, Dataset
from worksheets.faults import Fault, InputError
from worksheets.files.digest import digest
from worksheets.files.sources import Document
from worksheets.i18n import gettext as _
from worksheets.lines import parse_lines, rows_of
from worksheets.settings import Settings
from worksheets.years import year_ranges


class Published(Dataset):
    """A whole inventory: it has every category's emissions, under row names of its own."""


@dataclass
class _Year:
    """What is kept of a workbook once it has been read."""

    file: str
    year: int
    country: str
    submission: str
    form: str
    gwp: str
    lines: dict[str, list[dict[str, object]]]
    warnings: dict[tuple[str, ...], Fault]


def read_submission(documents: Sequence[Document], stated: Mapping[str, object]) -> Dataset:
    """`stated` are settings that the user gave. Raises InputError."""
    years = sorted(
        (_year(document, str(stated.get("gwp", ""))) for document in documents), key=lambda y: y.year
    )
    latest = years[-1]
    if faults := list(_mismatches(years, Settings.parse(stated).country)):
        raise InputError(faults)
    detected = {"country": latest.country, "name": latest.submission, "gwp": latest.gwp}
    dated = {"years": [year.year for year in years]}
    skipped = set(range(years[0].year, latest.year)) - set(dated["years"])
    if bridged := skipped and "matrix_gaps" not in stated:
        detected["matrix_gaps"] = "extend-rates"
    dataset = Published(Settings.parse({**detected, **stated, **dated}, latest.file))
    for name, worksheet in WORKSHEETS.items():
        if lines := [line for year in years for line in year.lines.get(name, ())]:
            dataset.blocks[name] = Block.from_rows(worksheet, rows_of(parse_lines(worksheet, lines)))
    said = _(
        "Read as published %(form)s tables of %(country)s for %(years)s, with the GWPs of %(gwp)s. "
        "Factors are those that the tables imply; results without inputs are in the worksheet direct."
    )
    told = {"country": latest.country or _("an unknown country"), "years": year_ranges(dated["years"])}
    dataset.warnings = digest(
        [Fault(said % {"form": latest.form, "gwp": latest.gwp, **told}), *_warnings(years)]
    )
    if bridged:
        said = _(
            "There is no workbook for %(years)s. The land matrix extends its rates over those years "
            "(matrix_gaps), which changes no emission that was read."
        )
        dataset.warnings.append(Fault(said % {"years": year_ranges(skipped)}))
    return dataset


def _year(document: Document, stated_gwp: str) -> _Year:
    workbook, ledger = Workbook.read(document), Ledger()
    if not (gwp := detected_gwp(workbook) or stated_gwp):
        said = _(
            "No known set of warming potentials turns its Tables 3 and 4 into its Summary 2. "
            "Use the workbook as it was published, or name the set with --gwp."
        )
        raise InputError(Fault(said, document.name))
    for read in (read_livestock, read_crops, read_land, read_land_gases):
        read(workbook, ledger)
    read_totals(workbook, gwp, ledger)
    lines: dict[str, list[dict[str, object]]] = {
        name: [{"year": workbook.year, **dict(keys), **cells} for keys, cells in rows.items()]
        for name, rows in ledger.rows.items()
    }
    warnings = {remark.subject: _fault(remark) for remark in ledger.remarks}
    if missing := workbook.missing():
        said = _("It lacks Tables %(tables)s, so only the totals of their categories were read.")
        warnings[tuple(missing)] = Fault(said % {"tables": ", ".join(missing)}, document.name)
    form = "CRT" if workbook.is_crt else "CRF"
    return _Year(
        document.name, workbook.year, workbook.country, workbook.submission, form, gwp, lines, warnings
    )


def _fault(remark: Remark) -> Fault:
    return Fault(remark.message, remark.line.sheet.grid.name, remark.line.number)


def _mismatches(years: Sequence[_Year], country: str) -> Iterator[Fault]:
    latest, files = years[-1], dict[int, str]()
    if country and latest.country not in ("", country):
        said = _("This is the inventory of %(theirs)s, not of %(ours)s. Choose another file or country.")
        yield Fault(said % {"theirs": latest.country, "ours": country}, latest.file)
    for year in years:
        if (year.country, year.submission, year.gwp) != (latest.country, latest.submission, latest.gwp):
            said = _(
                "It is of %(theirs)s, but %(file)s is of %(ours)s. Give the workbooks of one submission."
            )
            theirs, ours = (f"{one.country} ({one.submission}, {one.gwp})" for one in (year, latest))
            yield Fault(said % {"theirs": theirs, "ours": ours, "file": latest.file}, year.file)
        elif files.setdefault(year.year, year.file) != year.file:
            said = _("%(file)s is also for %(year)d. Keep one of the two.")
            yield Fault(said % {"file": files[year.year], "year": year.year}, year.file)


def _warnings(years: Sequence[_Year]) -> Iterator[Fault]:
    """Each once, with the figures of the latest year that has it."""
    latest = {subject: (year.year, fault) for year in years for subject, fault in year.warnings.items()}
    for subject, (last, fault) in latest.items():
        others = [year.year for year in years if subject in year.warnings and year.year != last]
        also = " " + _("Likewise in %(years)s.") % {"years": year_ranges(others)} if others else ""
        yield Fault(fault.message + also, fault.file, fault.line)
