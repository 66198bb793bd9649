"""What is stored. Entries and settings change only through `inventory.writing`."""

import hashlib
import json
from collections.abc import Mapping
from datetime import timedelta
from typing import Any, Final

from django.conf import settings as django_settings
from django.contrib.auth.models import AnonymousUser, User
from django.db import models
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.engine import engine_mark
from worksheets.catalogue import WORKSHEETS, with_upstream
from worksheets.dataset import Row
from worksheets.settings import Settings

AnyUser = User | AnonymousUser
LAND_MATRIX: Final = "land-matrix"
#: The queue that keeps results current, and how long a job may wait in it before people are told.
CALCULATIONS: Final = "calculate"
WORKER_AWAITED: Final = timedelta(seconds=30)
#: The code of a cancelled job's error. Its status is `failed`, at which every client stops waiting.
CANCELLED: Final = "cancelled"
_USER: Final = django_settings.AUTH_USER_MODEL


class FloatDecoder(json.JSONDecoder):
    """PostgreSQL returns 1e19 as an integer, which would no longer equal the float that was stored."""

    def __init__(self) -> None:
        super().__init__(parse_int=float)


class Role(models.TextChoices):
    """Each may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    REVIEWER = "reviewer", _("Reviewer")
    COMPILER = "compiler", _("Compiler")
    MANAGER = "manager", _("Manager")


class CountryQuerySet(models.QuerySet["Country"]):
    def visible_to(self, user: AnyUser) -> "CountryQuerySet":
        if not user.is_active:
            return self.none()
        return self.all() if user.is_superuser else self.filter(memberships__user=user.pk)


class Country(models.Model):
    code = models.CharField(_("ISO 3166 alpha-3 code"), max_length=3, primary_key=True)
    name = models.CharField(_("name"), max_length=200)

    objects = CountryQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    user = models.ForeignKey(_USER, models.CASCADE, related_name="memberships")
    country = models.ForeignKey(Country, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=10, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "country"], name="one_role_per_country")]

    def __str__(self) -> str:
        return f"{self.user}: {self.role} in {self.country_id}"


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: AnyUser) -> "SubmissionQuerySet":
        return self.filter(country__in=Country.objects.visible_to(user))


class Submission(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        REVIEW = "review", _("In review")
        FROZEN = "frozen", _("Frozen")

    country = models.ForeignKey(Country, models.PROTECT, related_name="submissions")
    name = models.CharField(_("name"), max_length=200)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    previous = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="successors")
    #: `Settings.as_dict()`. Read it through `settings`.
    stored_settings = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(default=timezone.now)

    #: Raised by one with each change.
    version = models.PositiveIntegerField(default=0)
    #: The version that last changed the settings, and each worksheet's entries.
    settings_version = models.PositiveIntegerField(default=0)
    worksheet_versions = models.JSONField(default=dict)

    #: The version and the engine that the stored results came from.
    results_version = models.PositiveIntegerField(default=0)
    results_engine = models.CharField(max_length=16, default=engine_mark)
    #: The last calculation that failed. Read it through `results_failure`.
    failure = models.TextField(blank=True)
    failure_version = models.PositiveIntegerField(default=0)
    failure_engine = models.CharField(max_length=16, blank=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def settings(self) -> Settings:
        return Settings.parse(self.stored_settings)

    @property
    def years(self) -> tuple[int, ...]:
        return self.settings.years

    @property
    def frozen(self) -> bool:
        return self.status == self.Status.FROZEN

    @property
    def results_usable(self) -> bool:
        """Whether the stored results, current or not, fit today's settings and declarations."""
        same_engine = self.frozen or self.results_engine == engine_mark()
        return same_engine and self.results_version >= self.settings_version

    @property
    def results_current(self) -> bool:
        """Results loaded after this instance was read are then at least as new as its `version`."""
        return self.results_usable and self.results_version == self.version

    def worksheet_current(self, worksheet: str) -> bool:
        """Like `results_current`, for one worksheet and all that feeds it."""
        changed = max(self.worksheet_versions.get(name, 0) for name in with_upstream([worksheet]))
        return self.results_usable and changed <= self.results_version

    @property
    def results_failure(self) -> str:
        """Why the present data could not be calculated; empty if nothing went wrong."""
        applies = (self.failure_version, self.failure_engine) == (self.version, engine_mark())
        return self.failure if applies and not self.results_current else ""

    @property
    def results_stalled(self) -> bool:
        """Whether its calculation has waited long, with no worker busy on another. One query if stale."""
        if self.results_current:
            return False
        since = Now() - WORKER_AWAITED
        waiting = models.Q(submission=self, status=Job.Status.QUEUED, created_at__lt=since)
        working = models.Q(status=Job.Status.RUNNING, touched_at__gt=since)
        found = Job.objects.filter(waiting | working, queue=CALCULATIONS).values_list("status", flat=True)
        return set(found) == {Job.Status.QUEUED}


class InventoryYear(models.Model):
    """One of a submission's years. The write path keeps these equal to its settings, for use in queries."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="inventory_years")
    year = models.PositiveSmallIntegerField(_("year"))

    class Meta:
        ordering = ["year"]
        constraints = [models.UniqueConstraint(fields=["submission", "year"], name="each_year_once")]

    def __str__(self) -> str:
        return str(self.year)


def identity_of(keys: Mapping[str, str]) -> str:
    """A row's keys as one short text. Empty keys do not count, so a worksheet can gain an optional one."""
    filled = sorted((name, key) for name, key in keys.items() if key)
    return hashlib.sha256(json.dumps(filled).encode()).hexdigest()[:32]


class Entry(models.Model):
    """One row of a worksheet. Refer to it by `uid`: each write replaces the record."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="entries", db_index=False)
    worksheet = models.CharField(max_length=60)
    #: Survives renaming the row and copying the submission.
    uid = models.CharField(max_length=32)
    #: Orders a worksheet's rows. There may be gaps.
    position = models.PositiveIntegerField()
    identity = models.CharField(max_length=32)
    keys = models.JSONField()
    slots = models.JSONField()
    cells = models.JSONField(decoder=FloatDecoder)

    class Meta:
        ordering = ["worksheet", "position"]
        indexes = [models.Index(fields=["submission", "worksheet", "position"], name="rows_in_order")]
        constraints = [
            models.UniqueConstraint(fields=["submission", "worksheet", "uid"], name="each_uid_once"),
            models.UniqueConstraint(fields=["submission", "worksheet", "identity"], name="each_row_once"),
        ]

    def __str__(self) -> str:
        return WORKSHEETS[self.worksheet].row_label(self.keys)

    def row(self) -> Row:
        keys = dict.fromkeys(WORKSHEETS[self.worksheet].key_names, "") | self.keys
        return Row(keys, self.slots, self.cells, self.uid)


class LandTransitionManager(models.Manager["LandTransition"]):
    def get_queryset(self) -> models.QuerySet["LandTransition"]:
        return super().get_queryset().filter(worksheet=LAND_MATRIX)


class LandTransition(Entry):
    """One cell of the land-transition matrix, over years or periods."""

    objects = LandTransitionManager()  # type: ignore[misc]

    class Meta:
        proxy = True


class Change(models.Model):
    """One write. Its `rows` say what it did to entries."""

    class Route(models.TextChoices):
        PAGE = "page", _("Page")
        GRID = "grid", _("Worksheet")
        API = "api", _("API")
        IMPORT = "import", _("Import")
        COPY = "copy", _("Copy")
        REVERT = "revert", _("Revert")

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="changes", db_index=False)
    #: The version that it made.
    version = models.PositiveIntegerField()
    user = models.ForeignKey(_USER, models.PROTECT, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    route = models.CharField(max_length=10, choices=Route)
    reason = models.TextField(_("reason"), blank=True)
    #: For each setting that it changed, `[before, after]`.
    settings = models.JSONField(default=dict)
    #: For each worksheet that it changed, the number of `rows` and of `cells`.
    counts = models.JSONField(default=dict)
    #: The job that made it, by which a job that runs again knows that its work is done.
    job = models.ForeignKey("Job", models.SET_NULL, null=True, blank=True, related_name="changes")

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["submission", "version"], name="each_version_once")]

    def __str__(self) -> str:
        return f"{self.submission_id} v{self.version}"


class RowChange(models.Model):
    """What one change did to one row, cell by cell. `inventory.differences` makes and reads the two sides."""

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")

    change = models.ForeignKey(Change, models.CASCADE, related_name="rows")
    worksheet = models.CharField(max_length=60)
    uid = models.CharField(max_length=32, db_index=True)
    action = models.CharField(max_length=10, choices=Action)
    #: The row's keys and position afterwards, or when it was deleted.
    keys = models.JSONField()
    position = models.PositiveIntegerField()
    #: The identity that the row gave up by being renamed or deleted.
    former_identity = models.CharField(max_length=32, blank=True)
    #: Only what differs, shaped like a Row: `keys`, `slots` and `cells`. An empty cell is absent.
    before = models.JSONField(decoder=FloatDecoder)
    after = models.JSONField(decoder=FloatDecoder)

    def __str__(self) -> str:
        return f"{self.action} {self.worksheet} {self.uid}"


class Undo(models.Model):
    """That its author has undone a change, or has redone something by undoing the change that undid it."""

    change = models.OneToOneField(Change, models.CASCADE, related_name="undone")
    redo = models.BooleanField(default=False)
    #: The change that this made. None if nothing was left to take back.
    result = models.OneToOneField(Change, models.CASCADE, null=True, blank=True, related_name="made_by_undo")

    def __str__(self) -> str:
        return f"undo of {self.change}"


class BatchReceipt(models.Model):
    """The answer to a batch of edits from a browser, which it gets again if it sends that batch again."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="receipts", db_index=False)
    user = models.ForeignKey(_USER, models.CASCADE, related_name="receipts")
    batch_id = models.CharField(max_length=64)
    at = models.DateTimeField(default=timezone.now)
    #: The version that the batch made, if it changed anything.
    version = models.PositiveIntegerField(null=True, blank=True)
    #: JSON as text: it repeats refused input, which PostgreSQL's own JSON type may not take.
    answer = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["submission", "user", "at"], name="receipts_by_age")]
        constraints = [
            models.UniqueConstraint(fields=["submission", "user", "batch_id"], name="each_batch_once")
        ]

    def __str__(self) -> str:
        return self.batch_id


class StoredResult(models.Model):
    """One worksheet's results. `inventory.results` reads them."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="results", db_index=False)
    worksheet = models.CharField(max_length=60)
    #: The data version that they came from.
    version = models.PositiveIntegerField()
    gaps = models.JSONField()
    #: `Result.facts.grouped().to_bytes()`.
    totals = models.BinaryField()
    #: `Result.to_bytes()`. It is last so that SQLite reaches the other columns without reading it.
    result = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "worksheet"], name="one_result_each")]

    def __str__(self) -> str:
        return f"{self.worksheet} v{self.version}"


class JobQuerySet(models.QuerySet["Job"]):
    def visible_to(self, user: AnyUser) -> "JobQuerySet":
        """One's own jobs, for as long as one may see their submission."""
        if not user.is_active:
            return self.none()
        if user.is_superuser:
            return self.all()
        allowed = models.Q(submission=None) | models.Q(submission__in=Submission.objects.visible_to(user))
        return self.filter(allowed, owner=user.pk)


class Job(models.Model):
    """Work for a worker. This table, not the broker, is the queue of record."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=40)
    queue = models.CharField(max_length=20)
    owner = models.ForeignKey(_USER, models.CASCADE, null=True, blank=True, related_name="jobs")
    submission = models.ForeignKey(Submission, models.CASCADE, null=True, blank=True, related_name="jobs")
    arguments = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    #: From 0 to 1.
    progress = models.FloatField(default=0)
    outcome = models.JSONField(null=True, blank=True)
    #: Why it failed, in the shape of `inventory.refusals.described`.
    error = models.JSONField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    #: When it was last published, or its worker last gave a sign of life.
    touched_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True, db_index=True)

    objects = JobQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.FAILED)

    @property
    def cancelled(self) -> bool:
        return (self.error or {}).get("code") == CANCELLED

    def save_download(self, name: str, content_type: str, content: bytes) -> None:
        """Keep the file that the job made, in place of any from an earlier attempt."""
        file: dict[str, Any] = {"name": name, "content_type": content_type, "content": content}
        self.files.update_or_create(purpose=JobFile.Purpose.DOWNLOAD, defaults=file)


class JobFile(models.Model):
    """A job's upload or download. It is in the database because server and workers share nothing else."""

    class Purpose(models.TextChoices):
        UPLOAD = "upload"
        DOWNLOAD = "download"

    job = models.ForeignKey(Job, models.CASCADE, related_name="files", db_index=False)
    purpose = models.CharField(max_length=10, choices=Purpose)
    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100, blank=True)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "purpose"], name="one_file_each_way")]

    def __str__(self) -> str:
        return self.name


class StatusChange(models.Model):
    """One move between draft, review and frozen."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="status_changes")
    user = models.ForeignKey(_USER, models.PROTECT, related_name="status_changes")
    at = models.DateTimeField(default=timezone.now)
    before = models.CharField(max_length=10, choices=Submission.Status)
    after = models.CharField(max_length=10, choices=Submission.Status)
    message = models.TextField(_("message"), blank=True)
    #: The data version at that moment.
    version = models.PositiveIntegerField()
    #: For a freezing, the SHA-256 of all that it keeps.
    checksum = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.submission_id}: {self.after}"


class FrozenPart(models.Model):
    """What freezing keeps beside the entries and stored results: a table, the totals or the findings."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="frozen_parts", db_index=False)
    name = models.CharField(max_length=80)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "name"], name="each_part_once")]

    def __str__(self) -> str:
        return self.name


class StoredSize(models.Model):
    """How large a submission's worksheets were at one version. Without it they are measured anew."""

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="+")
    version = models.PositiveIntegerField()
    #: By worksheet id, a `worksheets.files.sizes.Size`.
    worksheets = models.JSONField()

    def __str__(self) -> str:
        return str(self.version)


class StoredFindings(models.Model):
    """What the checks last found, so that they run once for each version of the data."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="findings", db_index=False)
    language = models.CharField(max_length=20)
    #: Names the data and the code that they came from.
    stamp = models.CharField(max_length=200)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "language"], name="findings_once")]

    def __str__(self) -> str:
        return self.stamp
