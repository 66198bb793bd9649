"""The Ledger page."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inventory.access import can_edit, get_submission
from inventory.entries import snapshot
from inventory.models import Submission
from inventory.results import load_calculation
from inventory.sharing import shared, state_of
from reporting.overview.summary import latest_year, net_total
from reporting.stored.method_changes import table_notes
from review.checks.findings import ERROR
from review.ledger.diagram import BAR, WIDTH, laid_out
from review.ledger.flows import STAGES, UNACCOUNTED, nitrogen_flows
from review.ledger.lines import YearLine, sections_of
from worksheets.calculation import Calculation
from worksheets.ledger.accounts import Account
from worksheets.ledger.books import ledger_of


@require_safe
@never_cache
def ledger(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    calculation, accounts = shared(("ledger", state_of(submission)), lambda: _worked_out(submission))
    years, totals = calculation.settings.years, calculation.facts.grouped()
    asked = request.GET.get("year", "")
    if asked and asked not in map(str, years):
        raise Http404(_("This submission has no such year."))
    year = (
        int(asked) if asked else latest_year(years, net_total(totals, calculation.settings.gwp)) or years[-1]
    )
    at = years.index(year)
    lines = [YearLine.of(account, pk, totals, year) for account in accounts if account.total("entered")[at]]
    open_lines = sorted((line for line in lines if line.severity), key=lambda line: line.severity != ERROR)
    may_edit = can_edit(request.user, submission)
    context = {
        "submission": submission,
        "year": year,
        "line_count": len(lines),
        "open_lines": open_lines,
        "any_error": any(line.severity == ERROR for line in open_lines),
        "other_years": [
            other
            for position, other in enumerate(years)
            if other != year and any(account.is_open[position] for account in accounts)
        ],
        "sections": list(sections_of(lines)),
        "may_edit": may_edit,
        "may_automate": may_edit and not calculation.settings.automatic_rows,
        "confidential": any(result.confidential.any() for result in calculation.results.values()),
        "notes": table_notes(submission, "ledger"),
        **_diagram(calculation, accounts, open_lines, pk, year),
    }
    return render(request, "ledger/ledger.html", context)


def _worked_out(submission: Submission) -> tuple[Calculation, list[Account]]:
    with snapshot():
        calculation = load_calculation(submission)
    return calculation, ledger_of(calculation.results)


def _diagram(
    calculation: Calculation, accounts: Sequence[Account], open_lines: Sequence[YearLine], pk: int, year: int
) -> dict[str, Any]:
    flows = nitrogen_flows(accounts, calculation.results, calculation.settings.years.index(year))
    if not flows:
        return {}
    # By the stage that they fail to reach.
    lacking: dict[str, list[YearLine]] = {}
    for line in open_lines:
        if line.account.kind == "nitrogen" and line.lacking:
            missed = UNACCOUNTED if line.account.aspect == "direct" else line.account.aspect
            lacking.setdefault(missed, []).append(line)
    anchors = {line.account.subject: line.anchor for line in lacking.get(UNACCOUNTED, ())}
    diagram = laid_out(flows, also=lacking)
    bars = []
    for bar in diagram.bars:
        stage, own = STAGES[bar.stage], lacking.get(bar.stage, [])
        address = (
            reverse("worksheet", args=[pk, stage.worksheet], query={"year": year}) if stage.worksheet else ""
        )
        bars.append(
            {
                "bar": bar,
                "label": stage.label,
                "address": f"#{own[0].anchor}" if own else address,
                "is_open": bool(own),
                "lacking": sum(line.lacking for line in own) * (bar.stage != UNACCOUNTED),
            }
        )
    ribbons = [
        {
            "ribbon": ribbon,
            "source": STAGES[ribbon.flow.source].label,
            "target": STAGES[ribbon.flow.target].label,
            "anchor": anchors[ribbon.flow.source] if ribbon.flow.target == UNACCOUNTED else "",
        }
        for ribbon in diagram.ribbons
    ]
    return {
        "diagram": {"bars": bars, "ribbons": ribbons, "width": WIDTH, "height": diagram.height, "bar": BAR}
    }
