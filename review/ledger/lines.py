"""One year of the ledger as its page shows it: the open lines, and every line by subject."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from django.urls import reverse

from inventory.templatetags.figures import number_text
from review.checks.findings import ERROR, WARNING
from worksheets.catalogue import WORKSHEETS
from worksheets.facts import Facts
from worksheets.ledger.accounts import Account
from worksheets.ledger.marks import looks_whole
from worksheets.ledger.wording import ASPECTS, KINDS, fault_of, label_of, subject_name
from worksheets.results import Result
from worksheets.worksheet import Worksheet

_MOST_ROWS: Final = 5


class OpenRow(NamedTuple):
    label: str
    worksheet: str
    address: str
    amount: float


@dataclass(frozen=True)
class YearLine:
    """An account in one year."""

    account: Account
    submission: int
    year: int
    #: The year's position.
    at: int
    #: Empty where the line closes.
    severity: str
    #: The id of the worksheet that has its figures.
    estimated_in: str

    @classmethod
    def of(cls, account: Account, submission: int, totals: Facts, year: int) -> "YearLine":
        at, severity = totals.years.index(year), ""
        if account.is_open[at]:
            severity = ERROR if account.twice[at] or looks_whole(totals, *account.whole)[at] else WARNING
        used = totals.dim("worksheet")[account.takers(totals) & totals.values.is_number[:, at]].tolist()
        estimated_in = account.worksheet if account.worksheet in used or not used else used[0]
        return cls(account, submission, year, at, severity, estimated_in)

    @property
    def label(self) -> str:
        return label_of(self.account)

    @property
    def anchor(self) -> str:
        return self.account.code.replace("/", "-")

    @property
    def amounts(self) -> dict[str, float]:
        return {name: float(self.account.total(name)[self.at]) for name in self.account.by_row}

    @property
    def lacking(self) -> float:
        return float(self.account.lacking[self.at])

    @property
    def twice(self) -> float:
        return float(self.account.twice[self.at])

    @property
    def faults(self) -> Iterator[str]:
        figures = {"entered": number_text(self.amounts["entered"], 0), "unit": self.account.unit}
        for amount, twice in ((self.lacking, False), (self.twice, True)):
            if amount:
                sentence = fault_of(self.account, twice=twice) % (
                    figures | {"amount": number_text(amount, 0)}
                )
                yield sentence[0].upper() + sentence[1:]

    @property
    def worksheet(self) -> Worksheet:
        return WORKSHEETS[self.account.worksheet]

    @property
    def open_rows(self) -> tuple[list[OpenRow], int]:
        """The largest, and how many more there are."""
        rests = self.account.by_row["unaccounted"][:, self.at]
        amounts = rests[np.argsort(-np.abs(rests), kind="stable")]
        rows = self.account.rows("unaccounted", np.arange(len(self.account.is_open)) == self.at)
        listed = [
            OpenRow(
                result.worksheet.row_label(result.keys_of(row)),
                result.worksheet.id,
                self._address(result, row),
                float(amount),
            )
            for (result, row), amount in zip(rows[:_MOST_ROWS], amounts, strict=False)
        ]
        return listed, len(rows) - len(listed)

    def _address(self, result: Result, row: int) -> str:
        query: dict[str, str | int] = {"year": self.year}
        if result.worksheet.calculator:
            return reverse(
                "land-areas", args=[self.submission], query=query | {"stratum": result.keys["stratum"][row]}
            )
        query["row"] = result.uids[row]
        if self.account.kind == "series":
            query |= {"view": "series", "column": self.account.subject.partition("/")[2]}
        return reverse("worksheet", args=[self.submission, result.worksheet.id], query=query)


class Subject(NamedTuple):
    name: str
    #: The largest amount of its lines.
    entered: float
    #: For each of its section's aspects. None where it has no such line.
    lines: list[YearLine | None]


class Section(NamedTuple):
    kind: str
    title: str
    unit: str
    heads: list[str]
    subjects: list[Subject]


def sections_of(lines: Sequence[YearLine]) -> Iterator[Section]:
    """A series has a line only while it is open, so those need none."""
    for kind, title in KINDS.items():
        own = {(n.account.subject, n.account.aspect): n for n in lines if n.account.kind == kind}
        if not own or kind == "series":
            continue
        aspects = [aspect for aspect in ASPECTS if any(aspect == used for _subject, used in own)]
        subjects = []
        for subject in dict.fromkeys(subject for subject, _aspect in own):
            cells = [own.get((subject, aspect)) for aspect in aspects]
            filled = [line for line in cells if line]
            entered = max(line.amounts["entered"] for line in filled)
            subjects.append(Subject(subject_name(filled[0].account), entered, cells))
        unit = next(iter(own.values())).account.unit
        yield Section(kind, title, unit, [ASPECTS[aspect] for aspect in aspects], subjects)
