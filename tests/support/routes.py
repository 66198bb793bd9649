"""Every route of the URL configuration, and two countries in which to try them."""

import re
from dataclasses import dataclass
from types import SimpleNamespace

from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from exchange.imports.choices import Choices
from exchange.imports.models import KeptMapping, Upload
from inventory.comments.models import Thread
from inventory.members.invitations import invite
from inventory.models import Job, Role
from inventory.submissions import copy_submission
from landledger.keys.issuing import issue_key
from reporting import table_exports
from tests.access.expectations import ARGUMENTS
from tests.support.inventory import administrator, member, run_jobs, sheep, submission_with, write

#: In every text of Italy's, and the digits of its only factor.
SECRETS = ("hush", "7.654", "7,654")
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")


def every_route(patterns=None, prefix=""):
    """Pairs of a route's name (or its pattern, if it has none) and its pattern."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern).removeprefix("^").removesuffix("$")
        if isinstance(entry, URLResolver):
            yield from every_route(entry.url_patterns, pattern)
        else:
            yield entry.name or pattern, pattern


@dataclass
class Visitor:
    name: str
    user: object
    job: object
    key: object
    headers: dict

    def __post_init__(self):
        self.client = Client(raise_request_exception=False)
        if self.user and not self.headers:
            self.client.force_login(self.user)
        self._cookies = self.client.cookies.output(attrs=[], header="", sep=";")

    def ask(self, method, address):
        """With an empty body, and the session as it first was."""
        self.client.cookies.clear()
        self.client.cookies.load(self._cookies)
        body = ("{}", "application/json") if address.startswith("/api/") and method != "GET" else ()
        return self.client.generic(method, address, *body, headers=self.headers)


class World:
    """Italy, with someone in each role; and Kenya, whose manager is the outsider."""

    def __init__(self):
        line = sheep(N=1000, EF_enteric=7.654, EF_manure=1, subcategory="hush flock")
        first = submission_with({"3A-ch4": [line]}, name="hush one")
        self.submission = copy_submission(administrator(), first, "hush two")
        self.colleague = member("compiler", name="hush-colleague")
        more = line | {"N": 2000}
        [self.uid] = write(self.submission, "3A-ch4", more, user=self.colleague, reason="hush reason")
        self.thread = Thread.objects.create(submission=self.submission, kind="submission", label="hush")
        self.thread.comments.create(user=self.colleague, text="hush comment")
        self.invitation = invite(administrator(), first.country, "viewer", "hush note")[0]
        self.mapping = KeptMapping.objects.create(
            country=first.country, file="hush.csv", layout={}, mapping={}
        )
        kenyan = sheep(N=5, EF_enteric=5, EF_manure=1)
        self.abroad = submission_with({"3A-ch4": [kenyan]}, country="KEN", name="Kenya's")
        run_jobs(self.submission)
        self.members = [self._visitor(role, member(role)) for role in Role.values]
        self.administrator = self._visitor("administrator", administrator())
        self.outsider = self._visitor(
            "outsider", member("manager", "KEN")
        )  # with a job from when they were in
        self.anonymous = Visitor("anonymous", None, self.outsider.job, self.outsider.key, {})
        key, secret = issue_key(administrator(), "Reader", read_only=True)
        headers = {"Authorization": f"Token {secret}"}
        self.reading_key = Visitor("read-only key", administrator(), self.administrator.job, key, headers)

    def _visitor(self, name, user):
        done = {"status": Job.Status.DONE, "finished_at": timezone.now(), "arguments": {"format": "afolu"}}
        job = Job.objects.create(kind=table_exports.KIND, owner=user, submission=self.submission, **done)
        job.save_download("hush.csv", "text/csv", b"hush")
        upload = Upload(pk=job.pk, owner=user, submission=self.submission, job=job, name="hush.csv")
        upload.choices, upload.content = Choices().as_dict(), b"year,species,N\n2020,sheep,1\n"
        upload.save()
        return Visitor(name, user, job, issue_key(user, "Script")[0], {})

    def address(self, pattern, visitor, **replaced):
        seen = SimpleNamespace(**vars(self) | {"job": visitor.job, "key": visitor.key} | replaced)
        pattern = pattern.replace("jobs/<int:pk>", "jobs/<int:job_id>")
        pattern = pattern.replace("mappings/<int:pk>", "mappings/<int:mapping_id>")
        return "/" + PARAMETER.sub(lambda found: str(ARGUMENTS[found[1] or found[2]](seen)), pattern)


def leaked(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    text = re.sub(
        r"[\w-]{32,}", "", f"{content.decode(errors='replace')} {response.headers}"
    )  # random tokens
    return [secret for secret in SECRETS if secret in text]
