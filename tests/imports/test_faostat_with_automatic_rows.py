"""FAOSTAT's animals and fertiliser need no further row for their nitrogen to count."""

import pytest

from inventory.results import load_calculation
from tests.support.imports import imported
from tests.support.inventory import submission_with
from tests.support.register import PLACE
from worksheets.ledger.books import ledger_of

DOWNLOAD = """Area,Element,Item,Year,Unit,Value
Italy,Stocks,Chickens,2020,1000 An,2000
Italy,Stocks,Ducks,2020,1000 An,500
Italy,Stocks,"Swine, market",2020,An,900
Italy,Stocks,"Swine, breeding",2020,An,100
Italy,Agricultural Use,Nutrient nitrogen N (total),2020,t,70
"""


@pytest.mark.django_db
def test_subcategories_from_faostat_take_the_manure_systems_of_their_species():
    systems = [
        {"year": "all", "species": "poultry", "system": "pasture", "MS": 0.25, "Nex": 0.6},
        {"year": "all", "species": "poultry", "system": "poultry-with-litter", "MS": 0.75, "Nex": 0.6},
        {"year": "all", "species": "swine", "system": "dry-lot", "MS": 1, "Nex": 10},
    ]
    submission = submission_with({"3A2-n2o": systems}, last_year=2020, automatic_rows=True, selectors=PLACE)
    imported(submission, "FAOSTAT_data.csv", DOWNLOAD)
    calculation = load_calculation(submission)
    # 2.5 million birds excrete 1,500,000 kg N, and 1,000 pigs 10,000. EF3 is 0.001 and 0.02.
    direct = (0.75 * 1_500_000 * 0.001 + 10_000 * 0.02) * 44 / 28 / 1e6
    assert calculation.totals.get("3.A.2", "N2O", 2020).plain == pytest.approx(direct)
    assert calculation.results["3C4-grazing"].values["F_PRP"].amounts.sum() == pytest.approx(375_000)
    assert calculation.results["3C5-leaching"].values["F_SN"].amounts.sum() == pytest.approx(70_000)
    accounts = ledger_of(calculation.results)
    assert any(account.code.startswith("nitrogen/") for account in accounts)
    assert [account.code for account in accounts if account.is_open.any()] == []
