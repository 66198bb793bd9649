"""A form that is sent twice, and a draft that is deleted while someone works in it."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models.deletion import Collector
from django.http import HttpResponse
from django.test import Client
from django.urls import reverse

from exchange.imports.models import Upload
from inventory import repeated_forms
from inventory.comments.models import Comment, Thread
from inventory.members.forms import NewAccountForm
from inventory.members.invitations import invite
from inventory.members.models import Invitation
from inventory.models import Job, StatusChange, Submission
from inventory.pages import views as pages
from inventory.submissions import delete_submission
from inventory.waiting import served_request
from landledger.models import ApiKey
from landledger.turns import Application
from tests.support.inventory import administrator, client_of, sheep, submission_with
from tests.support.services import wait_until
from worksheets.defaults.proxies import PROXY

pytestmark = pytest.mark.django_db(transaction=True)
ACCOUNT = {"username": "amina", "password1": "a long phrase 7", "password2": "a long phrase 7"}


@pytest.fixture
def draft():
    return submission_with({"3A-ch4": [sheep("all", N=100, EF_enteric=5, EF_manure=1)]})


def in_thread(work):
    try:
        return work()
    finally:
        connection.close()


def csv_file(count=5):
    return SimpleUploadedFile("3A-ch4.csv", b"year,species,N\n2020,sheep,%d\n" % count)


def token_from(client, address):
    return {"csrfmiddlewaretoken": re.search(r'"csrf-token" content="(\w+)"', client.get(address).text)[1]}


def double_click(client, address, fields):
    """Both requests leave before either response has come back."""
    token, together = token_from(client, address.replace("table-exports", "tables")), threading.Barrier(2)
    twin = Client()
    twin.handler, twin.cookies = client.handler, type(client.cookies)(client.cookies)

    def post(browser):
        together.wait(60)
        return in_thread(lambda: browser.post(address, token | fields()))

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(post, [client, twin])
    assert first.status_code in (200, 302)
    assert (first.content, first.get("Location")) == (second.content, second.get("Location"))
    return first, second


def test_each_form_that_is_sent_twice_is_acted_on_once(draft, client):
    def at(name):
        return reverse(name, args=[draft.pk])

    client.force_login(administrator())
    new = {"country": "ITA", "name": "New", "first_year": 2020, "last_year": 2021}
    new |= {"region": "africa", "development": "developing", "climate": "tropical-dry"}
    new |= {PROXY.key: "nearest", "defaults": "2006", "gwp": "AR5"}
    for address, fields, records in (
        (at("comments"), lambda: {"text": "Why?"}, Comment.objects),
        (reverse("members", args=["ITA"]), lambda: {"role": "viewer"}, Invitation.objects),
        (reverse("keys"), lambda: {"name": "Script"}, ApiKey.objects),
        (at("submission-copy"), lambda: {"name": "Next", "last_year": 2023}, Submission.objects),
        ("/submissions/new/", lambda: new, Submission.objects),
        (at("table-exports"), lambda: {"format": "afolu"}, Job.objects.exclude(queue="calculate")),
        (at("imports"), lambda: {"file": csv_file()}, Upload.objects),
        (at("submission-status"), lambda: {"to": "review"}, StatusChange.objects),
    ):
        before = records.count()
        double_click(client, address, fields)
        assert records.count() == before + 1, address


def test_a_form_is_no_repeat_with_other_content_from_a_new_page_or_later(draft, client, monkeypatch):
    client.force_login(administrator())
    address = reverse("comments", args=[draft.pk])
    token = token_from(client, address)
    for text in ("One", "One", "Two", "One"):
        client.post(address, token | {"text": text})
    client.post(address, token_from(client, address) | {"text": "One"})
    assert [comment.text for comment in Comment.objects.all()] == ["One", "Two", "One", "One"]
    for count in (5, 6):
        client.post(reverse("imports", args=[draft.pk]), token | {"file": csv_file(count)})
    assert sorted(bytes(upload.content)[-2:] for upload in Upload.objects.all()) == [b"5\n", b"6\n"]
    monkeypatch.setattr(repeated_forms, "REPEAT_SECONDS", 0)
    for _click in range(2):
        client.post(address, token | {"text": "Later"})
    assert Comment.objects.filter(text="Later").count() == 2


def test_an_invitation_accepted_twice_makes_one_account_and_signs_it_in(draft, client):
    _invitation, path = invite(administrator(), draft.country, "reviewer")
    for response in double_click(client, path, lambda: ACCOUNT):
        browser = Client()
        browser.cookies = response.cookies
        assert browser.get(reverse("comments", args=[draft.pk])).status_code == 200
    assert User.objects.filter(username="amina").count() == 1


@pytest.mark.parametrize(
    ("meanwhile", "status", "message"),
    [
        (lambda: User.objects.create(username="amina"), 200, "This name has just been taken"),
        (lambda: Invitation.objects.all().delete(), 410, "invitation"),
    ],
)
def test_someone_else_is_quicker_at_an_invitation(draft, client, monkeypatch, meanwhile, status, message):
    is_valid = NewAccountForm.is_valid
    monkeypatch.setattr(NewAccountForm, "is_valid", lambda form: is_valid(form) and meanwhile())
    response = client.post(invite(administrator(), draft.country, "reviewer")[1], ACCOUNT)
    assert (response.status_code, message in response.text) == (status, True)
    assert not draft.country.memberships.exists()


@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("comments", lambda: {"text": "Why?"}),
        ("table-exports", lambda: {"format": "afolu"}),
        ("live-export", dict),
        ("imports", lambda: {"file": csv_file()}),
        ("submission-status", lambda: {"to": "frozen"}),
        ("checks-answer", lambda: {"finding": "jump-1", "answer": "Census"}),
        ("api-comments", lambda: {"text": "Why?"}),
        ("api-exports", lambda: {"format": "afolu"}),
    ],
)
def test_a_draft_deleted_under_a_request_is_said_to_be_deleted(draft, client, monkeypatch, route, fields):
    """The request has just loaded the submission when a manager deletes it."""
    user, from_db = administrator(), Submission.from_db

    def load_and_lose(*record):
        monkeypatch.undo()
        loaded = from_db(*record)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(in_thread, lambda: delete_submission(user, draft)).result()
        return loaded

    client.force_login(user)
    monkeypatch.setattr(Submission, "from_db", load_and_lose)
    browser = client_of(user) if route.startswith("api-") else client
    response = browser.post(reverse(route, args=[draft.pk]), fields())
    assert response.status_code == 404
    assert "This submission has just been deleted" in response.text


def test_a_comment_that_arrives_during_the_deletion_goes_with_the_draft(draft, monkeypatch):
    """SQLite has one writer at a time, so there it can only come before or after."""
    delete = Collector.delete

    def comment():
        thread = Thread.objects.create(submission=draft, kind="submission", label="Late")
        thread.comments.create(user=administrator(), text="Wait")

    def interrupted(collector):
        monkeypatch.undo()
        with ThreadPoolExecutor(1) as pool:
            pool.submit(in_thread, comment).result()
        return delete(collector)

    if connection.vendor == "sqlite":
        comment()
    else:
        monkeypatch.setattr(Collector, "delete", interrupted)
    delete_submission(administrator(), draft)
    assert (Submission.objects.count(), Comment.objects.count()) == (0, 0)


def test_an_error_of_our_own_is_not_blamed_on_a_deletion(draft, client, monkeypatch):
    """The copy is rolled back, so a submission that the request has met is gone."""
    client.force_login(administrator())
    monkeypatch.setattr(pages, "writing", None)
    with pytest.raises(TypeError):
        client.post(reverse("submission-copy", args=[draft.pk]), {"name": "Next", "last_year": 2023})


def test_a_repeated_form_gives_up_its_turn_while_the_first_is_waiting(rf):
    """With a single turn, the first could otherwise never go on."""
    application, waiting, acted = Application(1, 10, lambda _threads: None), threading.Event(), []

    def slow_view(_request):
        with served_request.get().stepped_aside():
            waiting.set()
            wait_until(lambda: application.waiting_count, "the repeated form to step aside", seconds=60)
        acted.append(True)
        return HttpResponse("Done")

    application._middleware_chain = repeated_forms.RepeatedFormsMiddleware(slow_view)
    rf.cookies["csrftoken"], answers = "token", []

    def post():
        request = rf.post("/", {"csrfmiddlewaretoken": "token"}, **{"waitress.client_disconnected": bool})
        application.turns.take()
        answers.append(application.get_response(request).content)
        application.turns.give_back()

    first, second = (threading.Thread(target=post, daemon=True) for _click in range(2))
    first.start()
    waiting.wait(60)
    second.start()
    for thread in (first, second):
        thread.join(60)
    assert (answers, acted) == ([b"Done", b"Done"], [True])
