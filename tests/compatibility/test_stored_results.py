"""Results as the first release stored them. Those of a frozen submission are never calculated again."""

import pytest

from inventory.models import StoredResult
from tests.support.grid import form
from tests.support.inventory import administrator, submission_with
from worksheets.packing import bundle, pack, unbundle, unpack


@pytest.mark.django_db
def test_the_totals_of_the_1996_module_are_shown_from_a_result_without_traits(client):
    submission = submission_with({"5-5-liming": [{"year": "all", "lime": "limestone", "A": 1000, "B": 0.12}]})
    stored = StoredResult.objects.get(submission=submission, worksheet="5-5-total")
    sections = dict(unbundle(stored.result))
    meta, arrays = unpack(sections["rows"])
    del meta["traits"]
    stored.result = bundle(sections | {"rows": pack(meta | {"uids": [""]}, arrays)})
    stored.save()
    client.force_login(administrator())
    page = form(client, submission, "5-5-total")
    assert len(page.rows) == 1
    assert float(page.shown(page.rows[0], "A_liming")[1]) == 120
