"""Runs every check, and lists the findings as the command line and the API print them."""

import importlib
import pkgutil
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Final

from review.checks import rules
from review.checks.answers import with_answers
from review.checks.findings import REGISTERED, SEVERITIES, Check, Finding, digest_of, figures_of
from review.checks.inspection import Inspection
from worksheets.calculation import Calculation
from worksheets.categories import CATEGORIES, within
from worksheets.listings import csv_text
from worksheets.methods.documentation import ANSWERS


def _declared() -> dict[str, Check]:
    for module in pkgutil.iter_modules(rules.__path__, f"{rules.__name__}."):
        importlib.import_module(module.name)
    return dict(sorted(REGISTERED.items()))


CHECKS: Final = _declared()
_RANKS: Final = {name: at for names in (SEVERITIES, CATEGORIES) for at, name in enumerate(names)}


def run_checks(
    calculation: Calculation, previous: Calculation | None = None, only: Iterable[str] | None = None
) -> list[Finding]:
    """The findings with their answers: the gravest first, then by check and category."""
    inspection = Inspection(calculation, previous)
    found: dict[str, Finding] = {}
    figures: dict[str, dict[int, list[tuple[str, ...]]]] = defaultdict(lambda: defaultdict(list))
    for name in (CHECKS if only is None else only) if inspection.years else ():
        for raw in CHECKS[name].rule(inspection):
            finding = replace(raw, check=name, severity=raw.severity or CHECKS[name].severity)
            by_year = figures[finding.id]
            for year, message in finding.messages.items():
                if quoted := figures_of(message):
                    by_year[year].append(quoted)
            if known := found.get(finding.id):
                finding = replace(known, messages={**finding.messages, **known.messages})
            if finding.messages:
                found[finding.id] = finding
    for name, finding in found.items():
        digests = {year: digest_of(sorted(quoted)) for year, quoted in figures[name].items()}
        found[name] = replace(finding, figures=digests)
    if answers := calculation.results.get(ANSWERS.id):
        for row, name in enumerate(answers.keys["finding"]):
            if name in found:
                found[name] = with_answers(found[name], answers, row)
    return sorted(found.values(), key=lambda f: (_RANKS[f.severity], f.check, _RANKS[f.category], f.subject))


def chosen(
    findings: Iterable[Finding],
    *,
    check: Sequence[str] = (),
    severity: Sequence[str] = (),
    category: Sequence[str] = (),
    year: Sequence[int] = (),
    answered: bool | None = None,
) -> list[Finding]:
    """Those that pass every filter given, cut down to the years asked for."""
    kept = [
        finding
        for finding in findings
        if (not check or finding.check in check)
        and (not severity or finding.severity in severity)
        and (not category or any(within(finding.category, code) for code in category))
    ]
    if year:
        kept = [replace(f, messages={y: said for y, said in f.messages.items() if y in year}) for f in kept]
    return [f for f in kept if f.messages and answered in (None, not f.unanswered)]


def as_csv(findings: Iterable[Finding]) -> str:
    """A line for each finding and year."""
    lines = (
        (finding.check, finding.severity, year, finding.category, finding.messages[year])
        for finding in findings
        for year in finding.years
    )
    return csv_text(["check", "severity", "year", "category", "message"], lines)
