"""The warming potentials of the F-gases."""

import pytest

from tests.support.worksheets import calculated, total
from worksheets.gases import GASES, PRECURSORS, potentials


def test_f_gases_count_with_their_ar4_potentials():
    """Expected: 40 CFR 98, Table A-1, as it stood from 2014 to 2024."""
    expected = {"HFC-41": 92, "HFC-134": 1100, "HFC-143": 353, "HFC-152": 53, "HFC-161": 12}
    expected |= {"HFC-236cb": 1340, "HFC-236ea": 1370, "HFC-245ca": 693, "C10F18": 7500, "c-C3F6": 17340}
    for gas, potential in expected.items():
        calculation = calculated({"direct": [{"category": "2", "gas": gas, "value": 2}]}, gwp="AR4")
        assert total(calculation, "2", "CO2e") == pytest.approx(2 * potential), gas


@pytest.mark.parametrize("gwp", ["AR4", "AR5"])
def test_the_sets_that_the_unfccc_prescribes_have_every_gas(gwp):
    assert set(GASES) - set(potentials(gwp)) == set(PRECURSORS)
