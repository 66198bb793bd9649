"""A stored submission's findings. The checks run once for each version, when someone first asks."""

import functools
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final
from urllib.parse import urlencode

from django.db import IntegrityError, OperationalError, transaction
from django.http import Http404
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

import reporting
import review
from inventory.engine import engine_mark
from inventory.entries import load_rows, snapshot
from inventory.models import AnyUser, StoredFindings, Submission
from inventory.refusals import Conflict
from inventory.results import load_calculation, wait_until_current
from inventory.sharing import limited
from inventory.writing import writing
from reporting.stored.frozen_record import frozen_part
from reporting.tables.catalogue import TABLES
from review.checks.answers import answer_lines
from review.checks.findings import Finding
from review.checks.running import CHECKS, run_checks
from worksheets.catalogue import WORKSHEETS
from worksheets.methods.documentation import ANSWERS
from worksheets.methods.land_matrix import MATRIX
from worksheets.packing import pack, unpack

FROZEN_FINDINGS: Final = "findings"


@dataclass(frozen=True)
class Checked:
    findings: list[Finding]
    #: False if they are those of an earlier version, or if there are none yet.
    current: bool
    #: The ids of the checks that ran. A frozen submission has not seen those of later releases.
    checks: Sequence[str] = ()

    def to_bytes(self) -> bytes:
        return pack({"findings": [finding.to_json() for finding in self.findings], "checks": self.checks}, {})

    @classmethod
    def from_bytes(cls, content: bytes | memoryview, *, current: bool = True) -> "Checked":
        data, _arrays = unpack(content)
        return cls([Finding.from_json(each) for each in data["findings"]], current, data.get("checks", ()))


@functools.cache
def _code_mark() -> str:
    """The checks also rest on the tables' routing and on the key categories."""
    folders = (Path(reporting.__file__).parent, Path(review.__file__).parent)
    files = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return engine_mark() + hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


def previous_of(submission: Submission) -> Submission | None:
    """As it is now, not as it was when `submission` was read."""
    return Submission.objects.filter(pk=submission.previous_id or 0).first()


def findings_of(submission: Submission, wait: float = 0) -> Checked:
    """`wait` is for its results and those of its previous submission. Refreshes `submission`."""
    if wait and not submission.frozen:
        for each in filter(None, (submission, previous_of(submission))):
            wait_until_current(each, wait)
    language = get_language() or ""
    with limited(("findings", submission.pk, language)):  # the next one finds them stored
        return _stored_or_checked(submission, language)


def _stored_or_checked(submission: Submission, language: str) -> Checked:
    with snapshot():
        submission.refresh_from_db()
        if part := frozen_part(submission, FROZEN_FINDINGS):
            return Checked.from_bytes(part)
        previous = previous_of(submission)
        both = [each for each in (submission, previous) if each]
        stamp = " ".join([_code_mark(), *(f"{each.pk}v{each.version}" for each in both)])
        stored = submission.findings.filter(language=language).first()
        if stored and stored.stamp == stamp:
            return Checked.from_bytes(stored.content)
        if not all(each.results_current for each in both):
            return Checked.from_bytes(stored.content, current=False) if stored else Checked([], current=False)
        calculations = [load_calculation(each) for each in both]
    checked = Checked(run_checks(calculations[0], calculations[1] if previous else None), True, list(CHECKS))
    record = StoredFindings(submission=submission, language=language, stamp=stamp, content=checked.to_bytes())
    try:
        with transaction.atomic():
            StoredFindings.objects.bulk_create(
                [record],
                update_conflicts=True,
                update_fields=["stamp", "content"],
                unique_fields=["submission", "language"],
            )
    except IntegrityError:
        raise Http404(_("This submission has been deleted.")) from None
    except OperationalError:
        pass  # on a full disk they can still be read, and are found again next time
    return checked


def find(checked: Checked, name: str) -> Finding:
    """Raises Http404."""
    for finding in checked.findings:
        if finding.id == name:
            return finding
    raise Http404(_("The checks no longer have this finding."))


def answer(
    user: AnyUser,
    submission: Submission,
    finding: Finding,
    text: str,
    route: str,
    base_version: int | None = None,
    fingerprint: str | None = None,
) -> None:
    """An empty text withdraws the answer. `fingerprint` is that of the finding as its author saw it.

    Raises any of `inventory.refusals.REFUSALS`.
    """
    if text.strip() and fingerprint and fingerprint != finding.fingerprint:
        raise Conflict(_("The figures of this finding have changed since you loaded it. Read it again."))
    with writing(user, submission, route, base_version=base_version) as edit:
        keys = {"finding": finding.id}
        if text.strip():
            by_year = finding.check in CHECKS and CHECKS[finding.check].by_year
            edit.upsert(ANSWERS.id, answer_lines(finding, text, by_year=by_year))
            return
        for row in load_rows(submission, ANSWERS.id):
            if row.keys == keys:
                edit.delete_row(ANSWERS.id, row.uid)


def address_of(pk: int, finding: Finding, year: int | None = None) -> str:
    """The page that shows its cell, in its latest year unless told."""
    place, query = finding.place, {"year": str(year or finding.years[-1])}
    if place.worksheet not in WORKSHEETS and not place.table:
        return reverse("submission-overview", args=[pk])
    if place.worksheet not in WORKSHEETS:
        path = reverse("table", args=[pk, place.table if place.table in TABLES else "afolu-3"])
    elif WORKSHEETS[place.worksheet].calculator:
        path = reverse("land" if place.worksheet == MATRIX.id else "land-areas", args=[pk])
        query["stratum"] = place.keys.get("stratum", "")
    else:
        path = reverse("worksheet", args=[pk, place.worksheet])
        series = finding.check in ("jump", "series-gap")
        query |= {
            "view": "series" if series else "",
            "row": place.uid,
            "column": place.column if place.uid else "",
        }
    return f"{path}?{urlencode({name: value for name, value in query.items() if value})}"
