"""The UNFCCC's tables are the same, whether or not the statistics come by territory."""

import csv
import io
from collections import Counter

import pytest

from reporting.renderers.csv import as_csv
from reporting.tables.building import build
from reporting.tables.catalogue import TABLES
from reporting.tables.context import Source
from tests.support.register import automatic
from worksheets.catalogue import WORKSHEETS

SHARES = {"Northland": 0.5, "Southland": 0.3, "Eastland": 0.2}
AMOUNTS = ("N", "Area", "F", "A", "M", "M_limestone", "F_OS", "production", "value", "activity")
FARMS = {
    "3A-ch4": [
        {"species": "dairy-cows", "N": 1e5, "EF_enteric": 80, "GE": 200, "Y_m": 6.5, "BW": 400, "VS": 3},
        {"species": "other-cattle", "cattle_class": "young", "N": 3e5},
        {"species": "swine", "N": 4e5, "EF_manure": 5, "warm": 100},
        {"species": "poultry", "subcategory": "ducks", "animal": "ducks", "N": 9e5},
        {"species": "camels", "N": "NE", "note": "No census."},
    ],
    "3C4-crop-residues": [{"crop": "maize", "Area": 5e4, "Yield_Fresh": 4000}],
    "3C4-inputs": [{"input": "synthetic", "F": 3e7, "EF": 0.012}],
    "3C4-organic-soils": [{"organic_class": "cg-tropical", "F_OS": 900}],
    "3C7-rice": [{"regime": "continuously-flooded", "A": 8e4, "t": 110, "ROA": 2, "CFOA": 1}],
    "3C2-liming": [{"M_limestone": 700}],
    "3C3-urea": [{"M": 500}, {"land": "grassland", "M": "IE", "included_in": "3.C.3"}],
    "3C1a-burning": [{"fire": "wildfire", "A": 2e3, "M_B": 90, "C_f": 0.4}],
    "3C1b-burning": [{"fire": "residues", "crop": "rice", "A": 7e3, "production": 3e4, "Frac_dm": 0.85}],
    "3C1c-burning": [{"fire": "savanna", "A": 6e3, "M_B": 5, "C_f": 0.8, "Frac_living": 0.4}],
    "direct": [{"category": "3.A.1.c", "gas": "CH4", "value": 5, "activity": 1e6}],
}
#: Without automatic rows, the national rows that take the animals and their nitrogen on.
LINKED = {
    "3A2-n2o": [
        {"species": "dairy-cows", "system": system, "MS": 0.5, "Nex": 70} for system in ("pasture", "dry-lot")
    ],
    "3C4-grazing": [{"animals": "cpp", "F_PRP": "linked"}],
    "3C5-deposition": [{"F_SN": "linked", "F_PRP": "linked"}],
    "3C5-leaching": [{"F_SN": "linked", "F_CR": "linked"}],
}
NATIONAL = [table for table in TABLES.values() if table.format != "other"]


def split(worksheet, line, shares, national):
    """A national row has the `total` or only `factors`, and its territories then have only amounts."""
    amounts = {name: line[name] for name in AMOUNTS if name in line}
    factors = {name: cell for name, cell in line.items() if name not in amounts}
    own = {n: key for n, key in line.items() if n in WORKSHEETS[worksheet].key_names} if national else factors
    for name, share in shares.items():
        parts = {
            key: amount if isinstance(amount, str) else amount * share for key, amount in amounts.items()
        }
        yield own | {"territory": name} | parts
    if national:
        yield line if national == "total" else factors


def cells(farms, automatic_rows):
    source = Source.of(automatic(farms | ({} if automatic_rows else LINKED), automatic_rows=automatic_rows))
    found, seen = {}, Counter()
    for table in NATIONAL:
        header, *lines = csv.reader(io.StringIO(as_csv(build(table, source, source).sheet())))
        for line in lines:
            seen[place := (table.id, *line[:2])] += 1
            for column, text in zip(header, line, strict=True):
                found[*place, seen[place], column] = number_or_text(text)
    return found


def number_or_text(text):
    try:
        return float(text)
    except ValueError:
        return text


@pytest.fixture(scope="module", params=[True, False], ids=["automatic rows", "linked rows"])
def whole(request):
    return request.param, cells(FARMS, request.param)


@pytest.mark.parametrize(
    ("shares", "national"),
    [(SHARES, ""), (SHARES, "total"), (SHARES, "factors"), ({"Northland": 0.5, "Southland": 0.3}, "total")],
    ids=["territories alone", "with the total", "with national factors", "with a part unallocated"],
)
def test_every_table_is_the_same_when_activity_is_split_into_territories(whole, shares, national):
    automatic_rows, expected = whole
    farms = {
        name: [part for line in lines for part in split(name, line, shares, national)]
        for name, lines in FARMS.items()
    }
    found = cells(farms, automatic_rows)
    pairs = {place: (expected.get(place), found.get(place)) for place in expected | found}
    differing = [
        f"{at}: {pair}"
        for at, pair in pairs.items()
        if pair[1] != (pytest.approx(pair[0]) if isinstance(pair[0], float) else pair[0])
    ]
    assert not differing, "\n".join(differing)
    assert expected["crt-3.A", "3.A.1.a", "Dairy cattle", 1, "population"] == 100


def test_what_differs_between_territories_is_weighted_by_their_animals():
    herds = [
        {"species": "dairy-cows", "territory": "Northland", "N": 3000, "BW": 400, "EF_enteric": 60},
        {"species": "dairy-cows", "territory": "Southland", "N": 1000, "BW": 600, "EF_enteric": 100},
    ]
    systems = [
        {"species": "dairy-cows", "territory": "Northland", "system": "pasture", "MS": 1, "Nex": 50},
        {"species": "dairy-cows", "territory": "Southland", "system": "pasture", "MS": 0.2, "Nex": 90},
        {"species": "dairy-cows", "territory": "Southland", "system": "dry-lot", "MS": 0.8, "Nex": 90},
    ]
    found = cells({"3A-ch4": herds, "3A2-n2o": systems}, automatic_rows=True)
    found = {(table, code, column): cell for (table, code, _label, _nth, column), cell in found.items()}
    expected = {
        ("crt-3.A", "3.A.1.a", "population"): 4,
        ("crt-3.A", "3.A.1.a", "ief_CH4"): 70,
        ("crt-3.A", "tier-2:dairy-cows", "BW"): 450,
        ("crt-3.Ba", "systems:dairy-cows/allocation", "pasture"): 80,
        ("crt-3.Ba", "systems:dairy-cows/allocation", "dry-lot"): 20,
        ("crt-3.Bb", "3.B.1.a", "population"): 4,
        ("crt-3.Bb", "3.B.1.a", "Nex"): 60,
    }
    assert {place: found[place] for place in expected} == pytest.approx(expected)
