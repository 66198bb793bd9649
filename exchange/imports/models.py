"""An upload while its owner decides about it, and the mappings that a country keeps."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from inventory.models import Country, Job, Submission


class Upload(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="uploads")
    #: Empty while the file is to start a new one.
    submission = models.ForeignKey(Submission, models.CASCADE, null=True, blank=True, related_name="uploads")
    name = models.CharField(max_length=255)
    #: `Choices.as_dict()`.
    choices = models.JSONField(default=dict)
    #: Its latest preview, or the job that applies it.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    #: What applying it did. It is stored together with the change, so no upload is applied twice.
    outcome = models.JSONField(null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    #: Last, so that SQLite reaches the other columns without reading it.
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class KeptMapping(models.Model):
    country = models.ForeignKey(Country, models.CASCADE, related_name="mappings")
    #: The file that it was last used for.
    file = models.CharField(max_length=255)
    #: `Foreign.layout` of that file's table.
    layout = models.JSONField()
    #: `Mapping.as_dict()`.
    mapping = models.JSONField()
    used_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-used_at"]

    def __str__(self) -> str:
        return self.file
