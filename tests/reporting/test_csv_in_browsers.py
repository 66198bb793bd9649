import codecs

import pytest
from django.test import Client

from landledger.keys.issuing import issue_key
from tests.support.inventory import administrator, sheep, submission_with


@pytest.mark.django_db
def test_a_browser_gets_a_byte_order_mark_and_a_program_gets_none(client):
    submission = submission_with({"3A-ch4": [sheep("all", subcategory="Овцы", N=1000, EF_enteric=5)]})
    client.force_login(administrator())
    program = Client(headers={"Authorization": f"Token {issue_key(administrator(), 'Script')[1]}"})
    pages, api = f"/submissions/{submission.pk}/", f"/api/v1/submissions/{submission.pk}/"
    for route in ("tables/crt-3.A/", "results/", "checks/", "uncertainty/"):
        plain, marked = (each.get(f"{api}{route}?format=csv") for each in (program, client))
        assert plain.content[:1].isalpha(), route
        assert marked.content == codecs.BOM_UTF8 + plain.content
        assert int(marked["Content-Length"]) == len(marked.content)
    table = client.get(f"{pages}tables/crt-3.A/?format=csv").content
    assert table.startswith(codecs.BOM_UTF8 + b"code,label")
    assert "Овцы" in table.decode()
    assert client.get(f"{pages}checks/?format=csv").content.startswith(codecs.BOM_UTF8)
    assert client.get(f"{api}tables/none/?format=csv").content.startswith(b"{")
