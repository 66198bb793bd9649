import pytest
from django.urls import reverse

from inventory.access import get_submission
from inventory.comments.marks import open_findings
from inventory.writing import writing
from review.checks.stored_findings import findings_of
from tests.support.grid import form, uids
from tests.support.inventory import administrator, client_of, member, run_jobs, submission_with, write

CH4 = "3A-ch4"
CELL = {"worksheet": CH4, "keys": {"species": "sheep"}, "column": "N", "year": 2020}


def start(submission, user=None, status=201, **body):
    url = reverse("api-comments", args=[submission.pk])
    response = client_of(user or member("reviewer")).post(url, {"text": "Why?"} | body, format="json")
    assert response.status_code == status, response.content
    return response.json()


def test_a_thread_is_marked_until_it_is_resolved_and_an_answer_opens_it_again(first, client):
    def marked():
        return [
            place for place, cell in form(client, first, CH4, year=2020).cells.items() if "commented" in cell
        ]

    def answer(**body):
        return client_of(member("compiler")).post(url, body, format="json").json()

    client.force_login(member("viewer"))
    url = reverse("api-thread", args=[first.pk, start(first, **CELL)["id"]])
    assert marked() == [("Sheep", "N", "2020")]
    assert get_submission(administrator(), first.pk).open_threads == 1
    thread = answer(text="The census.", resolved=True)
    assert (thread["resolved_by"], len(thread["comments"]), marked()) == ("compiler-ITA", 2, [])
    listing = reverse("api-comments", args=[first.pk])
    assert client_of(member("viewer")).get(listing, {"resolved": "false"}).json()["results"] == []
    assert answer(text="Which one?")["resolved"] is False
    first.refresh_from_db()
    assert first.version == 1


def test_threads_on_rows_tables_and_findings_are_listed_as_text(first, client):
    uid = uids(first, CH4)[0]
    start(first, worksheet=CH4, row=uid, text="<script>x</script>")
    start(first, table="afolu-3", year=2020)
    finding = findings_of(first).findings[0]
    assert finding.message in start(first, finding=finding.id)["subject"]
    with writing(administrator(), first, "api") as edit:
        edit.delete_row(CH4, uid)
    assert open_findings(first) == {finding.id: 1}
    client.force_login(member("viewer"))
    page = client.get(reverse("comments", args=[first.pk])).content.decode()
    assert all(
        text in page
        for text in ("3A-ch4 · Sheep", "Table 3", f"checks/?finding={finding.id}", "&lt;script&gt;x")
    )
    assert "<textarea" not in page
    assert b"1 open" in client.get(reverse("table", args=[first.pk, "afolu-3"])).content


@pytest.mark.parametrize(
    "body",
    [
        {"text": " "},
        {"text": "x" * 4001},
        CELL | {"keys": {"species": "horses"}},
        CELL | {"column": "M"},
        CELL | {"table": "afolu-3"},
        {"table": "afolu-99"},
        {"column": "N"},
        {"finding": "none"},
    ],
)
def test_a_comment_needs_a_text_and_one_subject_that_exists(first, body):
    assert start(first, status=400, **body)["faults"]
    assert not first.threads.exists()


def test_who_may_comment(first, second, client):
    start(first, member("viewer"), 403)
    start(first, member("manager", "KEN"), 404)
    elsewhere = reverse("api-thread", args=[second.pk, start(first)["id"]])
    assert client_of(administrator()).get(elsewhere).status_code == 404
    client.force_login(member("viewer"))
    assert client.post(reverse("comments", args=[first.pk]), {"text": "No"}).status_code == 403


def test_only_its_author_edits_or_withdraws_a_comment_through_the_api(first):
    thread, author = start(first), client_of(member("reviewer"))
    url = reverse("api-comment", args=[first.pk, thread["id"], thread["comments"][0]["id"]])
    for other in (client_of(member("manager")), client_of(administrator())):
        assert (other.patch(url, {"text": "No"}).status_code, other.delete(url).status_code) == (403, 403)
    assert author.patch(url, {"text": "Why?"}).json()["comments"][0]["edited_at"] is None
    assert author.patch(url, {"text": " "}).status_code == 400
    [comment] = author.patch(url, {"text": "Why so many?"}).json()["comments"]
    assert (comment["text"], bool(comment["edited_at"])) == ("Why so many?", True)
    assert client_of(member("viewer", name="reviewer-ITA")).delete(url).status_code == 403
    member("reviewer")
    assert [author.delete(url).status_code for _twice in range(2)] == [204, 204]
    after = author.get(reverse("api-thread", args=[first.pk, thread["id"]])).json()
    [comment] = after["comments"]
    assert (comment["text"], bool(comment["withdrawn_at"]), after["resolved"]) == ("", True, True)
    assert author.patch(url, {"text": "Back"}).status_code == 409


def test_the_page_shows_a_comment_as_edited_or_withdrawn(first, client):
    thread, url = start(first), reverse("comments", args=[first.pk])
    fields = {"thread": thread["id"], "comment": thread["comments"][0]["id"]}
    client.force_login(member("compiler"))
    assert "Edit or withdraw" not in client.get(url).text
    assert client.post(url, fields | {"text": "Mine now"}).status_code == 403
    client.post(url, {"thread": thread["id"], "text": "A reply"})
    client.force_login(member("reviewer"))
    page = client.post(url, fields | {"text": "Corrected"}, follow=True).text
    assert (">Corrected</p>" in page, "· edited " in page, "Why?" in page) == (True, True, False)
    page = client.post(url, fields | {"text": "Corrected", "then": "withdraw"}, follow=True).text
    assert ("Withdrawn by its author" in page, "A reply" in page, "Corrected" in page) == (True, True, False)
    late = client.post(url, fields | {"text": "From another tab"})
    assert (late.status_code, "From another tab" in late.text) == (409, True)


def test_a_removed_row_in_the_comparison_takes_a_comment(first, second, client):
    """Whether it was deleted here or this submission never had it."""
    goat_row = uids(first, CH4)[1]
    with writing(administrator(), second, "api") as edit:
        edit.delete_row(CH4, goat_row)
    horses = {"year": "all", "species": "horses", "N": 9, "EF_enteric": 18, "EF_manure": 1}
    [horse_row] = write(first, CH4, horses)
    run_jobs(first, second)
    client.force_login(member("reviewer"))
    page = client.get(reverse("comparison-worksheet", args=[second.pk, CH4])).text
    for uid in (goat_row, horse_row):
        link = f"{reverse('comments', args=[second.pk])}?worksheet={CH4}&row={uid}"
        assert link.replace("&", "&amp;") in page
        client.post(link, {"text": "Why is it gone?"})
    assert [thread.label for thread in second.threads.all()] == ["3A-ch4 · Horses", "3A-ch4 · Goats"]
    abroad = submission_with(country="KEN")
    start(abroad, administrator(), 400, worksheet=CH4, row=horse_row)
