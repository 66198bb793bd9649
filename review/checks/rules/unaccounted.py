"""The open lines of the ledger."""

from collections.abc import Iterator

from review.checks.findings import ERROR, WARNING, Finding, Place, check
from review.checks.inspection import Inspection, place_of
from worksheets.i18n import gettext_lazy
from worksheets.ledger.accounts import Account
from worksheets.ledger.books import ledger_of
from worksheets.ledger.marks import looks_whole
from worksheets.ledger.wording import advice_for, fault_of, label_of
from worksheets.values import Mask


@check("unaccounted", ERROR, gettext_lazy("Area, animals or nitrogen that reach no total, or count twice"))
def unaccounted(inventory: Inspection) -> Iterator[Finding]:
    totals = inventory.facts.grouped(("category", "gas"))
    for account in ledger_of(inventory.results):
        if not account.is_open.any():
            continue
        whole = looks_whole(totals, *account.whole)
        yield _finding(inventory, account, (account.lacking > 0) & whole, ERROR)
        yield _finding(inventory, account, (account.lacking > 0) & ~whole, WARNING)
        yield _finding(inventory, account, account.twice > 0, ERROR, twice=True)


def _finding(
    inventory: Inspection, account: Account, years: Mask, severity: str, *, twice: bool = False
) -> Finding:
    advice = advice_for(account, twice=twice, automatic_rows=inventory.settings.automatic_rows)
    messages = inventory.said(
        years,
        f"%(line)s: {fault_of(account, twice=twice)} %(advice)s",
        yardsticks=["entered"],
        line=label_of(account),
        amount=account.twice if twice else account.lacking,
        entered=account.total("entered"),
        unit=account.unit,
        advice=advice,
    )
    subject = (account.code, "twice" if twice else severity)
    return Finding(account.category, messages, subject, _place(account, years), severity)


def _place(account: Account, years: Mask) -> Place:
    """The cell that is empty, or else the worksheet that lacks rows."""
    if account.kind == "series" and years.any():
        return place_of(*account.rows("unaccounted", years)[0], account.subject.partition("/")[2])
    return Place(account.worksheet)
