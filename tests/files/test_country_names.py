"""Countries as the UNFCCC and FAO name them."""

import pycountry
import pytest

from inventory.members.forms import CountryForm
from tests.support.inventory import administrator, client_of
from worksheets.files.country_names import country_code


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("State of Palestine", "PSE"),
        ("Kosovo", "XKX"),
        ("XKX", "XKX"),
        ("Holy See", "VAT"),
        ("Gambia (the)", "GMB"),
        ("Netherlands (Kingdom of the)", "NLD"),
        ("Democratic Republic of the Congo", "COD"),
        ("Congo (the)", "COG"),
        ("Micronesia (Federated States of)", "FSM"),
        ("Micronesia", ""),
        ("Sudan (former)", ""),
        ("the", ""),
    ],
)
def test_a_name_gives_its_code_and_a_region_none(name, code):
    assert country_code(name) == code


def test_no_name_of_iso_3166_is_taken_for_another_country():
    for country in pycountry.countries:
        for field in ("alpha_3", "numeric", "name", "official_name", "common_name"):
            assert country_code(getattr(country, field, country.name)) == country.alpha_3


@pytest.mark.django_db
def test_kosovo_is_offered_and_can_have_a_submission():
    assert ("XKX", "Kosovo") in CountryForm().fields["code"].choices
    api, new = client_of(administrator()), {"country": "xkx", "name": "First"}
    assert api.post("/api/v1/submissions/", new | {"first_year": 2020, "last_year": 2020}).status_code == 201
    [country] = api.get("/api/v1/countries/").json()["results"]
    assert (country["code"], country["name"]) == ("XKX", "Kosovo")
