"""What a check is, and what it finds."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final

from worksheets.i18n import gettext_lazy as _

if TYPE_CHECKING:
    from review.checks.inspection import Inspection

ERROR: Final = "error"
WARNING: Final = "warning"
NOTE: Final = "note"
#: The gravest first.
SEVERITIES: Final = {ERROR: _("Error"), WARNING: _("Warning"), NOTE: _("Note")}
_BY_YEAR: Final = ("messages", "answers", "figures", "outdated")


class Message(str):
    """A finding's sentence that knows the figures in it which an answer is given for.

    They are the inventory's own, not the limits and totals that these are held against.
    """

    __slots__ = ("figures",)
    figures: tuple[str, ...]


def figures_of(message: str) -> tuple[str, ...]:
    return message.figures if isinstance(message, Message) else ()


def digest_of(figures: object) -> str:
    return hashlib.sha256(json.dumps(figures).encode()).hexdigest()[:10]


@dataclass(frozen=True)
class Place:
    """Where to look: a cell, a row or a whole worksheet, or else a report table."""

    worksheet: str = ""
    uid: str = ""
    keys: Mapping[str, str] = field(default_factory=dict)
    column: str = ""
    table: str = ""


@dataclass(frozen=True)
class Finding:
    """One fault, in all the years that have it."""

    #: An IPCC 2006 code.
    category: str
    #: For each year, a sentence. One with figures is a `Message`.
    messages: Mapping[int, str]
    #: What tells it from the check's other findings. No figure, year, uid or translated text belongs here.
    subject: tuple[str, ...]
    place: Place = Place()
    #: The check's own, unless given.
    severity: str = ""
    check: str = ""
    #: A compiler's answers, by year.
    answers: Mapping[int, str] = field(default_factory=dict)
    #: A digest of the figures, for each year whose message has any.
    figures: Mapping[int, str] = field(default_factory=dict)
    #: Answers that were given for other figures, by year, and the message that the last was given to.
    outdated: Mapping[int, str] = field(default_factory=dict)
    outdated_about: str = ""

    @property
    def id(self) -> str:
        """The same in every version, copy and export that has this fault."""
        digest = hashlib.sha256(json.dumps(self.subject).encode()).hexdigest()
        return f"{self.check}-{digest[:12]}"

    @property
    def years(self) -> list[int]:
        return sorted(self.messages)

    @property
    def message(self) -> str:
        """That of the latest year."""
        return self.messages[max(self.messages)]

    @property
    def answer(self) -> str:
        return self.answers[max(self.answers)] if self.answers else ""

    @property
    def unanswered(self) -> list[int]:
        return [year for year in self.years if year not in self.answers]

    @property
    def outdated_years(self) -> list[int]:
        return [year for year in self.years if year in self.outdated]

    @property
    def outdated_answer(self) -> str:
        return self.outdated[years[-1]] if (years := self.outdated_years) else ""

    @property
    def fingerprint(self) -> str:
        """Changes with any of its figures, so that nobody answers one that they have not seen."""
        return digest_of(sorted(self.figures.items()))

    def to_json(self) -> dict[str, Any]:
        dated = {name: list(getattr(self, name).items()) for name in _BY_YEAR}
        return vars(self) | dated | {"place": vars(self.place)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Finding":
        dated: dict[str, Any] = {name: dict(data.get(name, ())) for name in _BY_YEAR}
        dated |= {"subject": tuple(data["subject"]), "place": Place(**data["place"])}
        return cls(**data | dated)


Rule = Callable[["Inspection"], Iterable[Finding]]


@dataclass(frozen=True)
class Check:
    id: str
    severity: str
    title: str
    rule: Rule
    #: Each year is an event of its own, so an answer holds only for the years that it was given for.
    by_year: bool = False


REGISTERED: Final[dict[str, Check]] = {}


def check(name: str, severity: str, title: str, *, by_year: bool = False) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        REGISTERED[name] = Check(name, severity, title, rule, by_year)
        return rule

    return register
