"""Previews and applies an upload in the background."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any, Final, cast

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from exchange.imports.choices import Choices
from exchange.imports.downloads import origin_of
from exchange.imports.earlier_uploads import changed_back_warnings
from exchange.imports.models import Upload
from exchange.imports.plan import Plan, new_settings, plan_of
from exchange.imports.preview import Json, effect_of, listed_faults, summary_of
from exchange.imports.reading import File, Reading
from exchange.published.submission import Published
from inventory import jobs
from inventory.access import require_role
from inventory.editing import Edit
from inventory.entries import load_dataset
from inventory.models import AnyUser, Change, Job, Role, Submission
from inventory.refusals import Frozen
from inventory.submissions import create_submission
from inventory.writing import writing
from worksheets.dataset import Dataset
from worksheets.faults import InputError
from worksheets.files import limits

PREVIEW, APPLY = "import-preview", "import"
KEPT_FOR: Final = timedelta(days=1)


def receive(
    user: AnyUser, submission: Submission | None, file: UploadedFile | None, choices: Choices
) -> Upload:
    """Store a file, if the user may import it. Raises any of `inventory.refusals.REFUSALS`."""
    if submission:
        require_role(user, submission.country_id, Role.COMPILER)
        if submission.frozen:
            raise Frozen
    if file is None:
        raise InputError(_("No file was sent. Send it as the field file of a multipart form."))
    name = "".join(c if c.isprintable() else "-" for c in file.name or "")
    limits.check_size(file.size or 0, name)
    return Upload.objects.create(
        owner=cast(User, user),
        submission=submission,
        name=name,
        choices=choices.as_dict(),
        content=file.read(),
    )


@transaction.atomic
def start(kind: str, upload: Upload, **arguments: Any) -> Job:
    """With `base_version`, applying is refused where it would overwrite a later entry.

    With `strict`, a preview fails on a bad file. Otherwise its outcome has the faults, and what could help.
    """
    arguments |= {"upload": upload.pk, "choices": upload.choices, "language": translation.get_language()}
    upload.job = jobs.enqueue(kind, upload.owner, upload.submission, arguments)
    upload.save(update_fields=["job", "choices"])
    return upload.job


def reading_of(upload: Upload, choices: Choices) -> Reading:
    file, submission = File(upload.name, bytes(upload.content), choices.encoding), upload.submission
    if submission:
        return Reading(file, choices, submission.country_id, submission.years)
    if choices.country and not upload.owner.is_superuser:
        require_role(upload.owner, choices.country.upper(), Role.COMPILER)
    return Reading(file, choices, choices.country)


def _plan(
    user: AnyUser, submission: Submission | None, reading: Reading, incoming: Dataset, *, whole: bool
) -> Plan:
    if submission is None:
        current = Dataset(new_settings(incoming, reading.choices, reading.file.name))
    else:
        whole = whole or isinstance(incoming, Published)
        current = load_dataset(submission, None if whole else {*incoming.blocks, "direct"})
    target = origin_of(submission) if submission else None
    plan = plan_of(current, incoming, reading.stated, reading.choices, reading.returned, target)
    if submission:
        plan.warnings[:0] = changed_back_warnings(plan, incoming, submission, user)
    return plan


def _write(edit: Edit, plan: Plan) -> None:
    """Loading knows rows by their keys. So they are renamed first, once deleted rows have freed theirs."""
    edit.settings = plan.settings
    for part in plan.parts:
        keys = {row.uid: row.keys for row in part.after}
        if renamed := {r.uid: keys[r.uid] for r in part.before if keys.get(r.uid, r.keys) != r.keys}:
            for uid in edit.existing(part.worksheet, [row.uid for row in part.before if row.uid not in keys]):
                edit.delete_row(part.worksheet, uid)
            edit.restore_keys(part.worksheet, renamed)
    edit.load(Dataset(plan.settings, plan.blocks()), replacing=True)


def _about(reading: Reading) -> Json:
    mapping = reading.mapping.as_dict() if reading.mapping else None
    about: Json = {
        "file": reading.file.name,
        "mapping": mapping,
        "mapping_kept_from": reading.kept_from or None,
    }
    about["encoding"] = None
    with suppress(InputError):  # as from a damaged zip, which the faults name
        about["encoding"] = reading.file.text_sample()
    return about


def _preview(job: Job, upload: Upload, reading: Reading) -> Json:
    try:
        incoming = reading.run()
        job.progress = 0.4
        plan = _plan(upload.owner, upload.submission, reading, incoming, whole=True)
    except InputError as error:
        if job.arguments.get("strict"):
            raise
        help_: Json = {"sheets": [], "kept": []}
        with suppress(InputError):
            help_["sheets"] = list(reading.file.tables)
            help_["kept"] = [kept.pk for kept in reading.fitting()]
        return _about(reading) | help_ | {"applied": False, "faults": listed_faults(error.faults)}
    job.progress = 0.6
    target = {
        "applied": False,
        "submission": upload.submission_id,
        "version": upload.submission.version if upload.submission else None,
        "country": plan.settings.country,
        "name": plan.settings.name,
    }
    summary = summary_of(plan, incoming, upload.submission, reading.choices.listed)
    return _about(reading) | target | summary | effect_of(plan)


def _apply(job: Job, upload: Upload, reading: Reading) -> Json:
    incoming = reading.run()
    job.progress = 0.5
    reason = reading.choices.reason or _("Imported from %(file)s") % {"file": upload.name}
    with transaction.atomic():
        mine = Upload.objects.filter(pk=upload.pk)
        if done := mine.select_for_update().values_list("outcome", flat=True).first():
            return dict(done)
        submission = upload.submission or create_submission(
            upload.owner, new_settings(incoming, reading.choices, upload.name).as_dict()
        )
        base = job.arguments.get("base_version")
        with writing(
            upload.owner, submission, Change.Route.IMPORT, reason=reason, base_version=base, job=job
        ) as edit:
            plan = _plan(upload.owner, edit.submission, reading, incoming, whole=False)
            plan.require_answers(reading.choices)
            plan.conflicts.require_decided(edit.submission)
            job.progress = 0.7
            summary = summary_of(plan, incoming, edit.submission)
            _write(edit, plan)
        reading.keep_mapping(submission.country_id)
        target = {
            "applied": True,
            "submission": submission.pk,
            "version": submission.version,
            "change": edit.change.version if edit.change else None,
        }
        outcome = _about(reading) | target | summary
        mine.update(outcome=outcome, content=b"")
        jobs.complete(job, outcome)
    return outcome


def _work(step: Callable[[Job, Upload, Reading], Json]) -> Callable[[Job], Json]:
    def work(job: Job) -> Json:
        with translation.override(job.arguments["language"]):
            upload = Upload.objects.filter(pk=job.arguments["upload"]).first()
            if upload is None:
                raise Http404(_("This upload is no longer kept. Upload the file again."))
            job.progress = 0.1
            return upload.outcome or step(
                job, upload, reading_of(upload, Choices(**job.arguments["choices"]))
            )

    return work


def _forget_old_uploads() -> None:
    if (old := Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).only("pk")).exists():
        old.delete()


jobs.register(PREVIEW, jobs.Kind(_work(_preview), on_sweep=_forget_old_uploads))
jobs.register(APPLY, jobs.Kind(_work(_apply)))
