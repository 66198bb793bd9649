"""The Checks tab, answering a finding, the thresholds, and the marks that the grid asks for."""

import itertools
from collections import Counter
from typing import Any, Final

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from inventory.access import can_edit, get_submission
from inventory.comments.marks import open_findings
from inventory.downloads import csv_download
from inventory.models import Change, Role, Submission
from inventory.parameters import whole_number
from inventory.refusals import Conflict, Frozen
from inventory.writing import writing
from review.checks.findings import ERROR, SEVERITIES, Finding
from review.checks.running import CHECKS, as_csv, chosen
from review.checks.stored_findings import address_of, answer, find, findings_of
from worksheets.categories import CATEGORIES, lineage
from worksheets.faults import InputError
from worksheets.thresholds import THRESHOLDS

_PER_PAGE: Final = 50
#: How long a page waits for results before it says that they are on their way, in seconds.
_PATIENCE: Final = 2


def _title(name: str) -> str:
    """A frozen submission may have findings of a check that no longer exists."""
    return str(CHECKS[name].title) if name in CHECKS else name


def _filters(query: QueryDict) -> dict[str, Any]:
    year = query.get("year", "")
    return {
        **{name: [value] if (value := query.get(name)) else [] for name in ("check", "severity", "category")},
        "year": [int(year)] if year.isdecimal() and len(year) < 5 else [],
        "answered": {"yes": True, "no": False}.get(query.get("answered", "")),
    }


@require_safe
@never_cache
def checks(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_submission(request.user, pk))


def _page(request: HttpRequest, submission: Submission, status: int = 200, **refused: str) -> HttpResponse:
    checked, filters = findings_of(submission, _PATIENCE), _filters(request.GET)
    everything = checked.findings
    shown = chosen(everything, **filters)
    if wanted := request.GET.get("finding"):
        shown = [finding for finding in shown if finding.id == wanted]
    if request.GET.get("format") == "csv" and checked.current:
        return csv_download(submission, as_csv(shown), "checks.csv")
    page = Paginator(shown, _PER_PAGE).get_page(request.GET.get("page"))
    threads = open_findings(submission)
    rows: list[dict[str, Any]] = [
        _row(submission, finding) | {"threads": threads.get(finding.id, 0)} for finding in page
    ]
    of_any_check: dict[str, Any] = {**filters, "check": []}
    counts = Counter(finding.check for finding in chosen(everything, **of_any_check))
    severities = Counter(finding.severity for finding in everything)
    used = {code for finding in everything for code in lineage(finding.category)[:3]}
    gravest = {finding.check: finding.severity for finding in reversed(everything)}
    context = {
        "submission": submission,
        "current": checked.current,
        "page_obj": page,
        "sections": [
            (name, _title(name), severity, SEVERITIES[severity], list(own))
            for (severity, name), own in itertools.groupby(
                rows, lambda r: (r["finding"].severity, r["finding"].check)
            )
        ],
        "checks": [(name, _title(name), gravest[name], count) for name, count in counts.items()],
        "passed": [_title(name) for name in checked.checks if name not in gravest],
        "count": counts.total(),
        "severities": SEVERITIES,
        "totals": {name: severities[name] for name in SEVERITIES},
        "unanswered": sum(bool(finding.unanswered) for finding in everything),
        "categories": {code: name for code, name in CATEGORIES.items() if code in used},
        "filtered": bool(wanted) or any(value not in ([], None) for value in filters.values()),
        "may_edit": can_edit(request.user, submission),
        "refused": refused,
    }
    return render(request, "checks/checks.html", context, status=status)


def _row(submission: Submission, finding: Finding) -> dict[str, Any]:
    differing = len(set(finding.messages.values())) > 1
    years = finding.years if differing else ()
    return {
        "finding": finding,
        "name": CATEGORIES.get(finding.category, ""),
        "address": address_of(submission.pk, finding),
        "years": [(year, finding.messages[year], address_of(submission.pk, finding, year)) for year in years],
    }


def _reasons(error: InputError | Conflict) -> str:
    if isinstance(error, InputError):
        return " ".join(dict.fromkeys(fault.message for fault in error.faults))
    return " ".join(dict.fromkeys([str(error), *(clash.message for clash in error.clashes)]))


@require_POST
def save_answer(request: HttpRequest, pk: int) -> HttpResponse:
    submission, form = get_submission(request.user, pk, Role.COMPILER), request.POST
    name, text, version = form.get("finding", ""), form.get("answer", ""), form.get("base_version", "")
    try:
        if submission.frozen:
            raise Frozen
        checked = findings_of(submission, _PATIENCE)
        if all(finding.id != name for finding in checked.findings):
            raise Conflict(_("The checks no longer have this finding."))
        base, fingerprint = whole_number(version), form.get("fingerprint")
        answer(request.user, submission, find(checked, name), text, Change.Route.PAGE, base, fingerprint)
    except (InputError, Conflict) as error:
        status = 400 if isinstance(error, InputError) else 409
        return _page(request, submission, status, finding=name, text=text, reason=_reasons(error))
    return redirect(f"{reverse('checks', args=[pk])}?{request.GET.urlencode()}#{name}")


class ThresholdsForm(forms.Form):
    base_version = forms.IntegerField(min_value=0, widget=forms.HiddenInput)
    flexibility = forms.BooleanField(
        label=gettext_lazy("The Party uses flexibility, which doubles the limits for NE"), required=False
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, threshold in THRESHOLDS.items():
            widget = forms.NumberInput({"placeholder": f"{threshold.usual:g}", "step": "any"})
            self.fields[name] = forms.FloatField(
                label=threshold.label, min_value=0, required=False, widget=widget
            )
        self.order_fields([*THRESHOLDS, "flexibility"])


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def thresholds(request: HttpRequest, pk: int) -> HttpResponse:
    posted = request.method == "POST"
    submission = get_submission(request.user, pk, Role.COMPILER if posted else Role.VIEWER)
    settings, status = submission.settings, 400 if posted else 200
    initial = {name: getattr(settings, name) for name in THRESHOLDS}
    initial |= {"flexibility": settings.flexibility == "yes", "base_version": submission.version}
    form = ThresholdsForm(request.POST if posted else None, initial=initial)
    if posted and form.is_valid():
        changes = dict(form.cleaned_data)
        try:
            with writing(
                request.user, submission, Change.Route.PAGE, base_version=changes.pop("base_version")
            ) as edit:
                edit.change_settings(changes | {"flexibility": "yes" if changes["flexibility"] else None})
        except (InputError, Conflict) as error:
            form.add_error(None, _reasons(error))
            status = 409 if isinstance(error, Conflict) else 400
        else:
            messages.success(request, _("The thresholds are saved."))
            return redirect("checks", pk)
    context = {"submission": submission, "form": form, "may_edit": can_edit(request.user, submission)}
    return render(request, "checks/thresholds.html", context, status=status)


@require_safe
@never_cache
def marks(request: HttpRequest, pk: int, worksheet: str) -> JsonResponse:
    """The findings on one worksheet's rows. The grid asks after it is shown, so it never waits for them."""
    submission = get_submission(request.user, pk)
    checked = findings_of(submission)
    own = [f for f in checked.findings if f.place.worksheet == worksheet and f.place.uid and checked.current]
    return JsonResponse(
        {
            "current": checked.current,
            "failed": bool(submission.results_failure),
            "errors": sum(finding.severity == ERROR for finding in checked.findings),
            "marks": [
                {"id": f.id, "row": f.place.uid, "column": f.place.column, "severity": f.severity}
                | {"label": str(SEVERITIES[f.severity]), "messages": f.messages, "answers": f.answers}
                | {"outdated": f.outdated}
                for f in own
            ],
        }
    )
