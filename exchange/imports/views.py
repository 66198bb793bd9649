"""The pages on which a file is uploaded, previewed, mapped and applied."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from exchange.imports import jobs
from exchange.imports.choices import Choices
from exchange.imports.mapping_form import MappingForm, read_form, suggest_keys, suggest_marks
from exchange.imports.models import KeptMapping, Upload
from exchange.imports.picks import picked
from exchange.imports.reading import File
from exchange.imports.reverted import reverted_by
from inventory.access import can_edit, get_submission, has_role, require_role, roles_of
from inventory.countries import country_names
from inventory.models import AnyUser, Change, Role, Submission
from inventory.refusals import Conflict
from worksheets.faults import InputError
from worksheets.files import limits
from worksheets.files.encodings import ENCODINGS
from worksheets.files.foreign import foreign_table
from worksheets.files.mapping import Mapping, importable
from worksheets.files.reading import worksheet_named

_FORM = require_http_methods(["GET", "HEAD", "POST"])
_MOST_FAULTS = 300


def require_compiler(user: AnyUser) -> dict[str, str]:
    """The countries for which the user may start a submission, by code. Raises PermissionDenied if none."""
    own = [code for code in roles_of(user) if has_role(user, code, Role.COMPILER)]
    if not (own or user.is_superuser):
        raise PermissionDenied(_("Only a compiler can start a submission. Ask a manager of your country."))
    return {code: name for code, name in country_names().items() if user.is_superuser or code in own}


@_FORM
def imports(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    context = {
        "editable": can_edit(request.user, submission),
        "mappings": KeptMapping.objects.filter(country=submission.country_id),
    }
    return _receiving(request, submission, "imports/index.html", context)


@_FORM
def new_from_file(request: HttpRequest) -> HttpResponse:
    return _receiving(request, None, "imports/new.html", {"countries": require_compiler(request.user)})


def _receiving(
    request: HttpRequest, submission: Submission | None, template: str, context: dict[str, Any]
) -> HttpResponse:
    if request.method == "POST":
        try:
            choices = Choices().updated(request.POST)
            upload = jobs.receive(request.user, submission, request.FILES.get("file"), choices)
        except (InputError, Conflict) as error:
            context["error"] = str(error)
        else:
            jobs.start(jobs.PREVIEW, upload)
            return redirect("import-upload", upload.pk)
    context |= {"submission": submission, "worksheets": importable(), "limit": limits.FILE_BYTES}
    return render(request, template, context, status=400 if "error" in context else 200)


@require_POST
def forget_mapping(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk, Role.COMPILER)
    _kept(submission.country_id, request.POST.get("kept", "")).delete()
    messages.success(request, _("The mapping was forgotten."))
    return redirect("imports", pk)


def _kept(country: str, number: str) -> KeptMapping:
    return get_object_or_404(KeptMapping, country=country, pk=int(number[:9]) if number.isdecimal() else 0)


def _own_upload(request: HttpRequest, number: int) -> tuple[Upload, str]:
    """The upload, and its country as far as known."""
    upload = Upload.objects.defer("content").filter(owner=request.user.pk, pk=number).first()
    if upload is None:
        raise Http404(_("This upload is no longer kept. Upload the file again."))
    country = upload.submission.country_id if upload.submission else upload.choices["country"].upper()
    if country:
        require_role(request.user, country, Role.COMPILER)
    return upload, country


def _page(request: HttpRequest, template: str, upload: Upload, **context: Any) -> HttpResponse:
    frame = "imports/in_submission.html" if upload.submission else "imports/alone.html"
    shared = {"frame": frame, "upload": upload, "submission": upload.submission, "worksheets": importable()}
    return render(request, template, shared | context)


@_FORM
@never_cache
def upload_page(request: HttpRequest, number: int) -> HttpResponse:
    upload, country = _own_upload(request, number)
    job = upload.job
    if request.method == "POST":
        if not (upload.outcome or (job and job.kind == jobs.APPLY and not job.finished)):
            _decide(request, upload, country)
        return redirect("import-upload", number)
    if job is None:
        raise Http404(_("This upload is no longer kept. Upload the file again."))
    outcome = upload.outcome or job.outcome or job.error or {}
    faults = outcome.get("faults", [])
    totals = outcome.get("totals", [])
    return _page(
        request,
        "imports/upload.html",
        upload,
        job=job,
        waiting=not (job.finished or upload.outcome),
        outcome=outcome,
        reverted=_reverted(upload),
        unlisted_conflicts=_unlisted_conflicts(outcome),
        choices=Choices(**upload.choices),
        encodings=ENCODINGS,
        faults=faults[:_MOST_FAULTS],
        more_faults=len(faults[_MOST_FAULTS:]),
        ambiguous=next((fault for fault in faults if "--decimal" in fault["message"]), None),
        unnamed=not outcome.get("mapping") and not any(fault["line"] for fault in faults),
        kept=KeptMapping.objects.filter(pk__in=outcome.get("kept", ()), country=country),
        latest=_of_leading_year(totals, outcome.get("double_counting", [])),
        partial=any(total["before_incomplete"] or total["after_incomplete"] for total in totals),
        countries=None if upload.submission else require_compiler(request.user),
    )


def _reverted(upload: Upload) -> dict[str, Any] | None:
    done = upload.outcome or {}
    change = Change.objects.filter(submission=done.get("submission"), version=done.get("change") or 0).first()
    found = reverted_by(change) if change else None
    return {"change": found[0], "wholly": found[1]} if found else None


def _unlisted_conflicts(outcome: dict[str, Any]) -> int:
    """The open conflicts that the page has no room for."""
    if "undecided" not in outcome:
        return 0
    return int(outcome["undecided"] - sum(not conflict["choice"] for conflict in outcome["conflicts"]))


def _decide(request: HttpRequest, upload: Upload, country: str) -> None:
    """Applies what was previewed, or previews again with new choices."""
    try:
        # Counting twice is accepted for one preview only: the next may show other rows.
        earlier = replace(Choices(**upload.choices), double_counting="refuse")
        choices = earlier.updated(request.POST.dict() | picked(request.POST, earlier))
    except InputError as error:
        messages.error(request, str(error))
        return
    if "kept" in request.POST:
        choices = replace(choices, mapping=_kept(country, request.POST["kept"]).mapping)
    upload.choices = choices.as_dict()
    seen = upload.job.outcome if upload.job and request.POST.get("apply") == str(upload.job_id) else None
    if seen:
        jobs.start(jobs.APPLY, upload, base_version=seen.get("version"))
    else:
        jobs.start(jobs.PREVIEW, upload)


@_FORM
@never_cache
def mapping_page(request: HttpRequest, number: int) -> HttpResponse:
    upload, _country = _own_upload(request, number)
    file, data = File(upload.name, bytes(upload.content), upload.choices.get("encoding", "")), request.POST
    sheets: list[str] = []
    with suppress(InputError):
        sheets = list(file.tables)
    if upload.outcome or not sheets:
        return redirect("import-upload", number)
    used = upload.choices["mapping"] or ((upload.job.outcome if upload.job else None) or {}).get("mapping")
    mapping = saved = Mapping.parse(used or {"worksheet": _likely_worksheet(upload.name, sheets)})
    saved.sheet = saved.sheet if saved.sheet in sheets else sheets[0]
    form, error = None, ""
    try:
        mapping = _place(data) if data else saved
        table = foreign_table(file.table(mapping.sheet), mapping.header_line)
        undated: frozenset[str] = frozenset()
        saved, mapping = saved.spelt_as(table), mapping.spelt_as(table)
        form = MappingForm(table, mapping)
        if data.get("shown") == _place_name(mapping):
            shown = saved if _place_name(saved) == _place_name(mapping) else mapping
            mapping, undated = read_form(table, shown, data, final="done" in data)
            if "done" in data:
                upload.choices["mapping"] = mapping.as_dict()
                jobs.start(jobs.PREVIEW, upload)
                return redirect("import-upload", number)
        elif not mapping.rewrites:
            suggest_marks(table, mapping)
            suggest_keys(table, mapping)
        form = MappingForm(table, mapping, undated)
    except InputError as refusal:
        error = str(refusal)
    context = {"form": form, "mapping": mapping, "shown": _place_name(mapping), "rest": "rest" in data}
    return _page(request, "imports/mapping.html", upload, sheets=sheets, error=error, **context)


def _likely_worksheet(file: str, sheets: list[str]) -> str:
    named = (worksheet_named(name) for name in (file.rpartition(".")[0], *sheets))
    return next((name for name in named if name in importable()), "3A-ch4")


def _place(data: QueryDict) -> Mapping:
    line = data.get("header_line", "")
    place = {"worksheet": data.get("worksheet"), "sheet": data.get("sheet", "")}
    return Mapping.parse(place | {"header_line": int(line[:7]) if line.isdecimal() else None})


def _place_name(mapping: Mapping) -> str:
    """The form's fields count only for the table and the worksheet that they were shown for."""
    return f"{mapping.worksheet}|{mapping.sheet}|{mapping.header_line}"


def _of_leading_year(totals: list[Any], overlaps: list[Any]) -> list[Any]:
    """Those of the last year that counts twice, or else of the last that changes."""
    years = {total["year"] for total in totals}
    doubled = years.intersection(year for overlap in overlaps for year in overlap["years"])
    year = max(doubled or years, default=None)
    return [total for total in totals if total["year"] == year]
