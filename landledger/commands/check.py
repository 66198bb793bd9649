"""Prints what the checks find in an inventory's files."""

import argparse
import itertools
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator

from landledger.commands import CommandError
from landledger.commands.inputs import add_input_arguments, read, warn
from review.checks.findings import ERROR, NOTE, WARNING, Finding
from review.checks.running import CHECKS, as_csv, run_checks
from worksheets.calculation import Calculation, calculate, ignored_figures
from worksheets.i18n import gettext as _
from worksheets.years import year_ranges


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--previous", metavar="PATH", help=_("the submission to compare with"))
    parser.add_argument("--csv", action="store_true", help=_("print CSV, a line for each finding and year"))


def run(args: argparse.Namespace) -> int:
    latest = _calculated(args.path, args)
    previous = _calculated(args.previous, args) if args.previous else None
    if previous and len({latest.settings.country, previous.settings.country} - {""}) > 1:
        said = _("The previous submission is of %(theirs)s, not of %(ours)s. Check --previous.")
        raise CommandError(said % {"theirs": previous.settings.country, "ours": latest.settings.country})
    findings = run_checks(latest, previous)
    sys.stdout.write(as_csv(findings) if args.csv else "\n".join(_lines(findings)) + "\n")
    return int(any(finding.severity == ERROR for finding in findings))


def _calculated(path: str, args: argparse.Namespace) -> Calculation:
    """What is incomplete is a finding here, not a reason to stop."""
    dataset = read(path, args)
    calculation = calculate(dataset)
    warn([*dataset.warnings, *ignored_figures(dataset, calculation)])
    return calculation


def _lines(findings: list[Finding]) -> Iterator[str]:
    for (severity, name), own in itertools.groupby(findings, lambda f: (f.severity, f.check)):
        yield f"{severity}: {CHECKS[name].title} [{name}]"
        for finding in own:
            years = year_ranges(finding.years)
            if len(set(finding.messages.values())) > 1:
                years = _("%(years)s; in %(year)d") % {"years": years, "year": finding.years[-1]}
            yield f"  {finding.category}, {years}"
            yield textwrap.fill(finding.message, 100, initial_indent="    ", subsequent_indent="    ")
            if finding.answer:
                yield textwrap.indent(_("Answer: %(text)s") % {"text": finding.answer}, "    ")
            if finding.outdated_answer:
                line = _("Outdated answer, not given for the figures of %(years)s: %(text)s")
                parts = {"years": year_ranges(finding.outdated_years), "text": finding.outdated_answer}
                yield textwrap.indent(line % parts, "    ")
        yield ""
    counts = Counter(finding.severity for finding in findings)
    yield _("Errors: %(errors)d. Warnings: %(warnings)d. Notes: %(notes)d.") % {
        "errors": counts[ERROR],
        "warnings": counts[WARNING],
        "notes": counts[NOTE],
    }
