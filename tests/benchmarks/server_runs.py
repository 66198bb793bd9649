"""The benchmarks that start servers, at a tiny size. They take a minute, so `make bench` runs them."""

import json
import sqlite3
import sys
from contextlib import closing

import pytest

from benchmarks import edits, growth, team
from benchmarks.timing import Options


@pytest.fixture
def tiny(tmp_path):
    return Options(tmp_path, scale=0.02, repeats=1, seconds=1, users=3)


def test_edits_are_timed_on_a_server(tiny, monkeypatch):
    monkeypatch.setattr(edits, "EDITS_PER_REPEAT", 1)
    figures = list(edits.run(tiny))
    assert [figure.limit for figure in figures] == [0.2, 0.5, None]
    assert min(figure.ours for figure in figures) > 0
    (full_recalculation,) = {figure.baseline for figure in figures}
    assert full_recalculation > 0

    with closing(sqlite3.connect(tiny.scratch / "data" / "landledger.sqlite3")) as database:
        changed = database.execute(
            "SELECT worksheet, before, after FROM inventory_rowchange"
            " WHERE change_id IN (SELECT id FROM inventory_change WHERE route = 'api') ORDER BY id"
        ).fetchall()
    steps = [
        (worksheet, column, value - json.loads(before)["cells"][column][year])
        for worksheet, before, after in changed
        for column, years in json.loads(after)["cells"].items()
        for year, value in years.items()
    ]
    # Each cell is raised by one to warm the server up, and by one more while the clock runs.
    cells = [("3C3-urea", "M"), ("3A-ch4", "N"), ("land-matrix", "area")]
    assert steps == [(*cell, pytest.approx(1)) for cell in cells for _edit in range(2)]


@pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")
def test_every_work_and_page_is_measured(tiny):
    usage = growth.usage_at(100, tiny)
    assert len(usage.megabytes) == 6
    assert usage.seconds.keys() == {*usage.megabytes, *growth.PAGES}
    assert min(*usage.seconds.values(), *usage.megabytes.values()) > 0


def test_a_small_team_has_no_error_and_loses_no_edit(tiny):
    figures = list(team.run(tiny))
    assert [figure.found for figure in figures] == [0, 0, 0], list(map(str, figures))
