"""An answer to a finding holds only for the figures that it was given for."""

import re

import pytest
from django.urls import reverse

from inventory.entries import load_dataset
from inventory.submissions import copy_submission, create_from_dataset
from landledger.cli import main
from review.checks.answers import answer_lines
from review.checks.running import CHECKS
from tests.checks.test_rules import CASES, direct, flock, found, soil_nitrogen
from tests.support.inventory import administrator, client_of, run_jobs, sheep, submission_with, write
from worksheets.files.reading import read_dataset
from worksheets.files.writing import write_dataset


def answers_to(findings):
    lines = (answer_lines(each, "Because", by_year=CHECKS[each.check].by_year) for each in findings)
    return {"finding-answers": [line for own in lines for line in own]}


def nudged(given):
    """Every number but the years, raised by a thousandth."""
    if isinstance(given, dict):
        return {name: cell if name == "year" else nudged(cell) for name, cell in given.items()}
    if isinstance(given, list):
        return list(map(nudged, given))
    return given * 1.001 if type(given) in (int, float) and given != 1 else given


def test_in_every_check_an_answer_holds_until_a_quoted_figure_changes():
    outdated = set()
    for check, faulty, _sound, _said in CASES:
        before = {finding.id: finding for finding in found(check, faulty)}
        answers = answers_to(before.values())
        assert [finding.unanswered for finding in found(check, faulty | answers)] == [[]] * len(before)
        for finding in found(check, nudged(faulty) | answers):
            earlier = before[finding.id].messages if finding.id in before else {}
            changed = [
                year for year in finding.years if earlier.get(year) not in (None, finding.messages[year])
            ]
            assert finding.outdated_years == changed, finding.message
            assert set(changed) <= set(finding.unanswered)
            outdated |= {check} if changed else set()
    assert outdated >= {"jump", "factor-range", "population", "shares", "land-area", "sign", "double-count"}


def test_a_new_year_is_covered_only_with_an_answered_figure():
    def factors(*values):
        return {
            "3C4-inputs": [soil_nitrogen(year=2020 + at, EF=ef)["3C4-inputs"] for at, ef in enumerate(values)]
        }

    answers = answers_to(found("factor-range", factors(0.05, 0.06)))
    [finding] = found("factor-range", factors(0.06, 0.06, 0.06, 0.6) | answers)
    assert (list(finding.answers), finding.outdated_years) == ([2021, 2022], [2020, 2023])


def test_a_change_in_the_national_total_outdates_no_answer():
    def methane(rice, cattle):
        return {"direct": [direct("3.C.7", "CH4", rice), direct("3.A.1.a", "CH4", cattle)]}

    answers = answers_to(found("recalculation", methane(10, 50), methane(4, 50)))
    [same] = found("recalculation", methane(10, 60) | answers, methane(4, 60))
    [other] = found("recalculation", methane(11, 50) | answers, methane(4, 50))
    assert (same.answer, other.answer, other.outdated_answer) == ("Because", "", "Because")


def test_an_answer_without_a_record_of_figures_holds_only_for_the_message_that_it_kept():
    """As release 0.1.0 stored it: the latest year's message in the line of every year."""
    counts = [100] * 6 + [150] * 6 + [225]
    [jump] = found("jump", flock(*counts))
    kept = {
        "finding": jump.id,
        "answer": "Census",
        "about": "3A-ch4, Sheep: N goes from 150 to 225 head (+50%).",
    }
    answers = {"finding-answers": [kept | {"year": year} for year in (2006, 2012)]}
    [same] = found("jump", flock(*counts) | answers)
    assert (same.answers, same.outdated) == ({2012: "Census"}, {2006: "Census"})
    [slip] = found("jump", flock(*counts[:-1], 150_000) | answers)
    assert (slip.answers, slip.outdated) == ({}, {2012: "Census"})


@pytest.fixture
def answered(db):
    lines = [sheep("all", EF_enteric=8, EF_manure=0.2), sheep(2020, N=100), sheep(2021, N=100)]
    submission = submission_with({"3A-ch4": [*lines, sheep(2022, N=130)]})
    assert put(submission, answer="A new <census>").status_code == 200
    run_jobs(submission)
    return submission


def jump_of(submission):
    run_jobs(submission)
    address = f"/api/v1/submissions/{submission.pk}/checks/?check=jump"
    [line] = client_of(administrator()).get(address).json()["results"]
    return line


def put(submission, **body):
    address = f"/api/v1/submissions/{submission.pk}/checks/{jump_of(submission)['id']}/"
    return client_of(administrator()).put(address, body, format="json")


def test_a_slip_in_an_answered_cell_is_open_in_a_copy_and_in_its_files(answered, client, tmp_path, capsys):
    copy = copy_submission(administrator(), answered, "Next")
    write(copy, "3A-ch4", sheep(2022, N=130_000))
    assert (jump_of(copy)["answer"], jump_of(copy)["outdated_answer"]) == (None, "A new <census>")
    client.force_login(administrator())
    page = client.get(reverse("checks", args=[copy.pk]), {"answered": "no"}).text
    assert re.search(r"Outdated answer</span> A new &lt;census&gt;.*from 100 to 130 head", page, re.DOTALL)
    write_dataset(load_dataset(copy), tmp_path)
    main(["check", str(tmp_path)])
    assert "not given for the figures of 2022: A new <census>" in capsys.readouterr().out
    imported = create_from_dataset(administrator(), read_dataset(tmp_path))
    assert jump_of(imported)["answer"] is None
    write(imported, "3A-ch4", sheep(2022, N=130))
    assert (jump_of(imported)["answer"], jump_of(imported)["outdated_answer"]) == ("A new <census>", None)


def test_nobody_answers_a_figure_that_changed_while_they_typed(answered, client):
    seen = jump_of(answered)
    write(answered, "3A-ch4", sheep(2022, N=130_000))
    assert put(answered, answer="Fine", fingerprint=seen["fingerprint"]).status_code == 409
    client.force_login(administrator())
    form = {"finding": seen["id"], "answer": "Typed at length", "fingerprint": seen["fingerprint"]}
    refused = client.post(reverse("checks-answer", args=[answered.pk]), form)
    assert (refused.status_code, ">Typed at length</textarea>" in refused.text) == (409, True)
    assert put(answered, answer="Fine", fingerprint=jump_of(answered)["fingerprint"]).status_code == 200
    assert jump_of(answered)["answer"] == "Fine"
