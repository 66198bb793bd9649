"""What the commands that read an inventory from files have in common."""

import argparse
import sys
from collections.abc import Iterable

from exchange.published.reading import read_path
from worksheets.calculation import Calculation, calculate, gap_faults, ignored_figures
from worksheets.dataset import Dataset
from worksheets.faults import CellError, Fault, InputError
from worksheets.files.digest import digest
from worksheets.files.encodings import known_encoding
from worksheets.gases import GWP_SETS
from worksheets.i18n import gettext as _
from worksheets.settings import EDITIONS

_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        metavar="PATH",
        help=_(
            "an inventory's folder, zip or workbook, one worksheet's file, FAOSTAT downloads, "
            "or published CRF or CRT workbooks"
        ),
    )
    parser.add_argument(
        "--country", metavar="ISO3", help=_("the country to take from FAOSTAT downloads that have several")
    )
    parser.add_argument("--gwp", choices=GWP_SETS, type=str.upper, help=_("the warming potentials to use"))
    parser.add_argument("--defaults", choices=EDITIONS, help=_("the edition of the default factors"))
    parser.add_argument(
        "--decimal",
        choices=_MARKS,
        metavar="{point,comma}",
        help=_("the decimal mark, where figures such as 1,234 leave it open"),
    )
    parser.add_argument(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help=_("the encoding of text files, such as windows-1250, where it is guessed wrongly"),
    )


def _encoding(name: str) -> str:
    try:
        return known_encoding(name)
    except CellError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument(
        "--allow-incomplete",
        action="store_true",
        help=_("go on where factors are missing, and mark the totals"),
    )


def read(path: str, args: argparse.Namespace) -> Dataset:
    overrides = {name: value for name in ("gwp", "defaults", "country") if (value := getattr(args, name))}
    return read_path(
        path, overrides, decimal=_MARKS.get(args.decimal), encoding=getattr(args, "encoding", None) or ""
    )


def calculated(path: str, args: argparse.Namespace) -> Calculation:
    """Reads and calculates, warning on standard error. Raises InputError for bad or incomplete input."""
    dataset = read(path, args)
    warn(dataset.warnings)
    calculation = calculate(dataset)
    gaps = digest(gap_faults(dataset, calculation))
    if gaps and not args.allow_incomplete:
        raise InputError(
            [*gaps, Fault(_("The inventory is incomplete. --allow-incomplete goes on all the same."))]
        )
    warn([*ignored_figures(dataset, calculation), *gaps])
    return calculation


def warn(warnings: Iterable[Fault]) -> None:
    for warning in warnings:
        print(_("Warning: %(message)s") % {"message": warning}, file=sys.stderr)
