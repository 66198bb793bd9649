"""Requests that want the same heavy work at the same time."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections
from django.urls import reverse

from inventory import sharing
from reporting.uncertainty.propagation import Propagation
from tests.support.inventory import administrator, client_of, run_jobs, submission_with, write
from tests.support.services import wait_until
from tests.support.uncertainty import herd


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("route", "arguments", "query"),
    [
        ("api-uncertainty", [], {}),
        ("api-uncertain-inputs", [], {}),
        ("api-key-categories", [], {"approach": 2}),
        ("api-table", ["uncertainty"], {}),
    ],
)
def test_eight_identical_requests_propagate_once_and_an_edit_anew(route, arguments, query, monkeypatch):
    submission, user = submission_with({"3A-ch4": [herd(2022, u_N=10)]}), administrator()
    arrived, computed, holding, build = set(), [], sharing.holding, Propagation.__init__

    def arrive(lock):
        arrived.add(threading.get_ident())
        return holding(lock)

    def build_once_all_have_arrived(*arguments):
        computed.append(wait_until(lambda: len(arrived) >= 8, "eight requests"))
        build(*arguments)

    def ask(_number):
        try:
            answer = client_of(user).get(reverse(route, args=[submission.pk, *arguments]), query)
        finally:
            connections.close_all()
        assert answer.status_code == 200
        return answer.content

    monkeypatch.setattr(sharing, "holding", arrive)
    monkeypatch.setattr(Propagation, "__init__", build_once_all_have_arrived)
    with ThreadPoolExecutor(8) as pool:
        answers = set(pool.map(ask, range(8)))
    assert (len(computed), len(answers)) == (1, 1)
    write(submission, "3A-ch4", herd(2022, u_N=20))
    run_jobs()
    assert (ask(0) in answers, len(computed)) == (False, 2)


def test_a_failure_is_not_shared_and_nothing_is_kept():
    with pytest.raises(ZeroDivisionError):
        sharing.shared("key", lambda: 1 / 0)
    assert sharing.shared("key", lambda: "second") == "second"
    assert sharing.shared("other key", lambda: 1) + sharing.shared("other key", lambda: 2) == 3
