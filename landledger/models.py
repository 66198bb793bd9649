from django.conf import settings
from django.db import models


class LoadedExample(models.Model):
    """Says that a demo folder is already in this database, whatever its submission is called by now."""

    folder = models.CharField(max_length=100, primary_key=True)
    submission = models.OneToOneField("inventory.Submission", models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return self.folder


class ApiKey(models.Model):
    """What a user said about a key. knox's token holds its hash, and deleting that revokes it."""

    token = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="key")
    name = models.CharField(max_length=100)
    read_only = models.BooleanField(default=False)
    last_used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name


class AccountSwitch(models.Model):
    """An account was switched off or on, which ended the links made for it until then."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.user_id} at {self.at}"
