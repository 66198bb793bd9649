"""Calculates an inventory from files, and prints its totals or one worksheet as CSV."""

import argparse
import sys
from collections.abc import Iterator
from typing import Final

from landledger.commands.inputs import add_input_arguments, calculated, warn
from review.checks.findings import ERROR
from review.checks.inspection import Inspection
from review.checks.rules.unaccounted import unaccounted
from worksheets.calculation import Calculation
from worksheets.catalogue import WORKSHEETS
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.ledger.marks import marks_of
from worksheets.listings import csv_text, empty_listing, totals_listing, worksheet_listing
from worksheets.years import year_ranges

_MOST_WARNINGS: Final = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "--worksheet", metavar="ID", help=_("print this worksheet's rows instead of the totals")
    )


def run(args: argparse.Namespace) -> int:
    if args.worksheet and args.worksheet not in WORKSHEETS:
        said = _("There is no worksheet %(name)s.") % {"name": quoted(args.worksheet)}
        raise InputError(f"{said} {suggest(args.worksheet, WORKSHEETS)}")
    calculation = calculated(args.path, args)
    warn(_open_lines(calculation))
    if not args.worksheet:
        listing = totals_listing(
            marks_of(calculation.results, calculation.facts).on_totals(calculation.totals)
        )
    elif args.worksheet in calculation.results:
        listing = worksheet_listing(calculation.results[args.worksheet])
    else:
        listing = empty_listing(WORKSHEETS[args.worksheet])
    sys.stdout.write(csv_text(*listing))
    return 0


def _open_lines(calculation: Calculation) -> Iterator[Fault]:
    """The ledger's, those in totals that look whole first."""
    findings = [finding for finding in unaccounted(Inspection(calculation)) if finding.messages]
    findings.sort(key=lambda finding: finding.severity != ERROR)
    for finding in findings[:_MOST_WARNINGS]:
        place = {"category": finding.category, "years": year_ranges(finding.years), "line": finding.message}
        yield Fault(_("unaccounted in %(category)s, %(years)s. %(line)s") % place)
    if len(findings) > _MOST_WARNINGS:
        message = _("%(count)d more are unaccounted. `landledger check` lists them all.")
        yield Fault(message % {"count": len(findings) - _MOST_WARNINGS})
