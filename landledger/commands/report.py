"""Prints a report table from an inventory's files, or writes tables as a workbook."""

import argparse
import sys
from pathlib import Path

from landledger.commands import CommandError
from landledger.commands.inputs import add_input_arguments, calculated
from reporting.renderers.csv import as_csv
from reporting.renderers.text import as_text
from reporting.tables.building import build
from reporting.tables.built import Built
from reporting.tables.catalogue import find_table, find_year, tables_of
from reporting.tables.context import Source
from reporting.tables.declaration import FORMATS, Table
from reporting.tables.lone_rows import subtraction_warning
from worksheets.i18n import gettext as _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "table",
        metavar="TABLE",
        nargs="?",
        help=_(
            "a table's id, afolu-3 unless told; with -o also a whole format: afolu (unless told), crf or crt"
        ),
    )
    parser.add_argument("--year", type=int, help=_("the inventory year; the latest unless told"))
    parser.add_argument("--previous", metavar="PATH", help=_("the submission to compare with"))
    parser.add_argument("--csv", action="store_true", help=_("print CSV at full precision"))
    parser.add_argument(
        "--live",
        action="store_true",
        help=_("with -o FILE.xlsx: every worksheet and year, and Table 3, with live formulas"),
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help=_("write FILE.xlsx for one year, or FILE.zip with a workbook for every year"),
    )


def run(args: argparse.Namespace) -> int:
    if args.live:
        return _write_live(args)
    subject = args.table or ("afolu" if args.output else "afolu-3")
    _refuse_bad_output(args)
    tables = _tables(subject, args.output)
    latest = Source.of(calculated(args.path, args))
    year = find_year(latest.settings.years, args.year)
    previous = Source.of(calculated(args.previous, args)) if args.previous else None
    if previous is None and any(table.compares for table in tables):
        print(_("Warning: recalculations need --previous PATH to compare with."), file=sys.stderr)
    if previous and len({latest.settings.country, previous.settings.country} - {""}) > 1:
        said = _("The previous submission is of %(theirs)s, not of %(ours)s. Check --previous.")
        raise CommandError(said % {"theirs": previous.settings.country, "ours": latest.settings.country})
    built = [build(table, latest, previous) for table in tables]
    if args.output:
        _write(args.output, built, subject, year)
    else:
        sys.stdout.write((as_csv if args.csv else as_text)(built[0].sheet(year)))
    if args.csv and built[0].sheet(year).unaccounted:
        message = _("Some totals are not the whole, and CSV cannot mark them. The table “ledger” says why.")
        print(_("Warning: %(message)s") % {"message": message}, file=sys.stderr)
    every_year = args.output and args.output.suffix.lower() == ".zip"
    if warning := subtraction_warning(built, None if every_year else year):
        print(_("Warning: %(message)s") % {"message": warning}, file=sys.stderr)
    return 0


def _write_live(args: argparse.Namespace) -> int:
    from reporting.live.workbook import confidential_warning, live_workbook  # XlsxWriter is slow to import

    if not args.output or args.output.suffix.lower() != ".xlsx":
        raise CommandError(_("--live writes a workbook. Add -o FILE.xlsx."))
    if args.table or args.previous or args.csv:
        raise CommandError(_("--live writes the whole inventory. Leave out TABLE, --previous and --csv."))
    calculation = calculated(args.path, args)
    _save(args.output, live_workbook(calculation, args.year))
    if warning := confidential_warning(calculation):
        print(_("Warning: %(message)s") % {"message": warning}, file=sys.stderr)
    return 0


def _refuse_bad_output(args: argparse.Namespace) -> None:
    if not args.output:
        return
    if args.csv or args.output.suffix.lower() not in (".xlsx", ".zip"):
        raise CommandError(_("-o writes FILE.xlsx or FILE.zip. For CSV, use --csv > FILE.csv instead."))
    if args.year and args.output.suffix.lower() == ".zip":
        raise CommandError(_("A zip holds every year. Leave out --year, or write FILE.xlsx."))


def _tables(subject: str, output: Path | None) -> list[Table]:
    whole = tables_of(subject.lower()) if subject.lower() in FORMATS else []
    if whole and not output:
        said = _("%(format)s is a whole format. Add -o FILE.xlsx, or name one of its tables: %(tables)s.")
        raise CommandError(said % {"format": subject, "tables": ", ".join(table.id for table in whole)})
    return whole or [find_table(subject)]


def _write(path: Path, tables: list[Built], subject: str, year: int) -> None:
    from reporting.renderers.workbooks import all_years_zip, year_workbook  # XlsxWriter is slow to import

    content = all_years_zip(tables, subject) if path.suffix.lower() == ".zip" else year_workbook(tables, year)
    _save(path, content)


def _save(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        said = _(
            "%(file)s could not be written: %(cause)s. Check the folder, and close the file if it is open."
        )
        raise CommandError(said % {"file": path, "cause": error.strerror}) from None
