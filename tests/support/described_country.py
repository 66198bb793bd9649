"""A stored submission with automatic rows: two strata, a few land types and two herds."""

from tests.support.grid import form, save, typed
from tests.support.inventory import run_jobs, submission_with
from tests.support.register import PLACE

FOREST = "3B1a-biomass"


def area(stratum, source, target, hectares, year=2020):
    """A line of the matrix. An end is a class, or a class and a type: `FL:rich`."""
    (old, _, old_type), (new, _, new_type) = source.partition(":"), target.partition(":")
    ends = {"from": old, "from_subcategory": old_type, "to": new, "to_subcategory": new_type}
    return {"year": year, "stratum": stratum, **ends, "area": hectares}


MATRIX = [
    *(area(stratum, "FL:rich", "FL:rich", 10_000) for stratum in ("North", "South")),
    *(area(stratum, "CL", "CL", 5_000) for stratum in ("North", "South")),
    area("North", "FL:rich", "CL", 100, "all"),
    area("South", "FL:rich", "CL", 0, 2021),
    area("North", "FL:rich", "CL", 100, 2021),
]
HERDS = [
    {"year": "all", "species": "dairy-cows", "subcategory": "stall-fed", "N": 1000},
    {"year": "all", "species": "sheep", "N": 500},
]


def described_country(more=None, **settings):
    given = {"automatic_rows": True, "selectors": PLACE, "last_year": 2021} | settings
    lines = {"land-matrix": MATRIX, "3A-ch4": HERDS}
    for worksheet, own in (more or {}).items():
        lines[worksheet] = [*lines.get(worksheet, ()), *own]
    return submission_with(lines, **given)


def uid_on_page(client, submission, worksheet, label, **query):
    cells = form(client, submission, worksheet, **query).cells
    return next(cell["row"] for (row, _column, _slot), cell in cells.items() if row == label)


def type_on(client, submission, worksheet, label, column, text, slot="all", **more):
    """Into a cell of the row that the page shows under this name. Returns the row's uid."""
    uid = uid_on_page(client, submission, worksheet, label)
    answer = save(client, submission, worksheet, typed(uid, column, slot, text, **more))
    assert not answer["refused"], answer
    run_jobs(submission)
    return uid
