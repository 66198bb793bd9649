"""Land and wood that are counted twice, each beside nearly the same lines that count them once."""

import pytest

from review.checks.running import run_checks
from tests.support.worksheets import calculated

MATRIX = [{"from": name, "to": name, "area": 1000} for name in ("FL", "WL")]
LINKED = {"A": "linked"}


def found(lines):
    checks = ["shares", "land-overlap", "clearing-1996"]
    return run_checks(calculated({"land-matrix": MATRIX} | lines), only=checks)


def forests(share):
    return {"3B1a-biomass": [LINKED | {"subcategory": name, "share": share} for name in ("oak", "pine")]}


def waters(share):
    return {
        "3B4aii-ponds": LINKED | {"waterbody": "canal-ditch", "share": 0.25},
        "3B4aii-flooded-ch4": LINKED | {"share": share},
    }


def peat(share):
    return waters(0.5) | {"3B4ai-peat": {"A_poor": "linked", "share_poor": share}}


def stocks(*pools):
    return {"3B-stock-difference": [LINKED | {"category": "3.B.1.a", "pool": pool} for pool in pools]}


def clearing(on_site=0.5, fuelwood=20):
    burning = {"A": 1, "B": 100, "C": 0, "F": on_site, "L": 0.2}
    return {"5-2-burning": burning, "5-1-harvest": {"I": fuelwood}}


@pytest.mark.parametrize(
    ("check", "severity", "faulty", "sound", "said"),
    [
        ("shares", "error", forests(None), forests(0.5), "take 200%"),
        ("land-overlap", "error", waters(None), waters(0.75), "3B4aii-ponds together take 125%"),
        ("land-overlap", "error", peat(0.5), peat(0.25), "3B4ai-peat, 3B4aii-flooded-ch4, 3B4aii-ponds"),
        (
            "land-overlap",
            "error",
            stocks("dom", "litter"),
            stocks("dead-wood", "litter"),
            "(litter) together",
        ),
        ("clearing-1996", "warning", clearing(on_site=0.9), clearing(on_site=0.8), "add up to 110%"),
        ("clearing-1996", "warning", clearing(fuelwood=15), clearing(fuelwood=None), "20 kt dm of wood"),
    ],
)
def test_parts_that_are_more_than_their_whole(check, severity, faulty, sound, said):
    [finding] = found(faulty)
    assert (finding.check, finding.severity) == (check, severity)
    assert said in finding.message
    assert found(sound) == []
