"""Comments are no part of a submission's data: they raise no version, and a frozen one takes them too."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.models import Submission
from worksheets.catalogue import WORKSHEETS


class Thread(models.Model):
    class Kind(models.TextChoices):
        CELL = "cell", _("Cell")
        ROW = "row", _("Row")
        TABLE = "table", _("Table")
        FINDING = "finding", _("Finding")
        SUBMISSION = "submission", _("General")

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="threads")
    kind = models.CharField(max_length=10, choices=Kind)
    worksheet = models.CharField(max_length=60, blank=True)
    uid = models.CharField(max_length=32, blank=True)
    column = models.CharField(max_length=60, blank=True)
    #: A year, a period or `all`. Empty where the thread is about no year in particular.
    slot = models.CharField(max_length=9, blank=True)
    table = models.CharField(max_length=60, blank=True)
    finding = models.CharField(max_length=300, blank=True)
    #: What it is about, as that was called then: a row may since have been deleted, or a finding cured.
    label = models.TextField()
    resolved_at = models.DateTimeField(null=True, blank=True)
    resolved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="resolved_threads"
    )

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def subject(self) -> str:
        """The label, with its row as that is called now, if the query has annotated `row_keys`."""
        if not (keys := getattr(self, "row_keys", None)):
            return self.label
        cell = self.label.split(" · ")[-2:] if self.column else []
        return " · ".join([self.worksheet, WORKSHEETS[self.worksheet].row_label(keys), *cell])

    @property
    def resolved(self) -> bool:
        return self.resolved_at is not None


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="comments")
    at = models.DateTimeField(default=timezone.now)
    #: Empty once it is withdrawn.
    text = models.TextField()
    edited_at = models.DateTimeField(null=True, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
