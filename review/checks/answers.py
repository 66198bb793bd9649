"""Which years of a finding an answer holds for: those that still have the figures it was given for.

An answer's line records a digest of each year's figures, as `2020:1a2b3c4d5e 2021:6f7a8b9c0d`. A line without
that record holds only for a year whose message is, word for word, the one in its `about`.
"""

from dataclasses import replace

from review.checks.findings import Finding
from worksheets.methods.documentation import ANSWERS
from worksheets.results import Result
from worksheets.years import ALL


def answer_lines(finding: Finding, text: str, *, by_year: bool) -> list[dict[str, object]]:
    """The lines of `finding-answers` that answer a finding as it now stands."""
    slots = {str(year): [year] for year in finding.years} if by_year else {ALL: finding.years}
    return [
        {
            "year": slot,
            "finding": finding.id,
            "answer": text,
            "about": str(finding.messages[years[-1]]),
            "figures": " ".join(f"{y}:{finding.figures[y]}" for y in years if y in finding.figures) or None,
        }
        for slot, years in slots.items()
    ]


def with_answers(finding: Finding, stored: Result, row: int) -> Finding:
    """The finding with the answers in one row of `finding-answers`, sorted into valid and outdated."""
    answers, outdated, outdated_about = {}, {}, ""
    for year in finding.years:
        # A year of history is answered with the first of the inventory.
        slot = year if year in stored.years else stored.years[0]
        line = {column.key: stored.text(column.key, row, slot) for column in ANSWERS.texts}
        if not line["answer"]:
            continue
        if _holds(finding, year, line["figures"], line["about"]):
            answers[year] = line["answer"]
        else:
            outdated[year], outdated_about = line["answer"], line["about"]
    return replace(finding, answers=answers, outdated=outdated, outdated_about=outdated_about)


def _holds(finding: Finding, year: int, record: str, about: str) -> bool:
    if year not in finding.figures:
        return True
    if not record:
        return about.split() == finding.messages[year].split()
    digests = dict(entry.partition(":")[::2] for entry in record.split())
    if str(year) in digests:
        return digests[str(year)] == finding.figures[year]
    # A later year with the very same figures, as from a factor that holds for all years.
    return finding.figures[year] in digests.values()
