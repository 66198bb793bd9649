import pytest

from tests.support.worksheets import calculated, cell
from worksheets import default_versions
from worksheets.defaults import tables
from worksheets.defaults.tables import every_entry, find
from worksheets.faults import InputError
from worksheets.settings import Settings

OLD, NEW = Settings(), Settings(defaults="2019")


def test_every_row_loads_with_an_id_of_its_own():
    entries = list(every_entry())
    assert len({entry.id for entry in entries}) == len(entries) == 5044 + 4769
    assert {entry.checked for entry in entries} == set(tables.CHECKS)


def test_the_most_specific_row_wins_and_all_matches_anything():
    def ef1(**selectors):
        return find(NEW, "agriculture-soil-n2o", "ef1", **selectors).value

    assert (ef1(), ef1(category="synthetic"), ef1(category="synthetic", climate="wet")) == (0.01, 0.01, 0.016)
    assert ef1(category="synthetic", climate="dry") == 0.005


def test_2019_falls_back_to_2006_and_never_the_reverse():
    assert find(NEW, "agriculture-liming-urea", "ef-co2-c", material="urea").edition == "2006"
    assert find(OLD, "agriculture-rice", "cultivation-period") is None


def test_a_range_alone_is_no_default():
    file = "agriculture-manure-mcf-by-temperature"
    assert find(OLD, file, "mcf", system="anaerobic-digester", temperature="15") is None


def test_a_range_is_scaled_with_its_value():
    given = {"species": "dairy-cattle", "system": "anaerobic-lagoon"}
    found = find(OLD, "agriculture-manure-n-losses", "frac-gas-ms", scale=0.01, **given)
    assert (found.value, found.low, found.high, found.table) == (0.35, 0.2, 0.8, "10.22")


def test_an_unknown_version_is_refused():
    with pytest.raises(InputError, match=r'no version "99" of the default factors.*: 1'):
        Settings.parse({"defaults_version": "99"})


def test_a_correction_leaves_submissions_of_the_earlier_version_alone(tmp_path, monkeypatch):
    (tmp_path / "1").symlink_to(default_versions.DATA / "1")
    (tmp_path / "next").mkdir()
    text = (default_versions.DATA / "1" / "agriculture-liming-urea.csv").read_text()
    (tmp_path / "next" / "agriculture-liming-urea.csv").write_text(text.replace("urea,0.2,", "urea,0.25,"))
    monkeypatch.setattr(default_versions, "DATA", tmp_path)
    monkeypatch.setattr(default_versions, "VERSIONS", ("1", "next"))
    lines = {"3C3-urea": {"M": 100}, "3C4-inputs": {"input": "synthetic", "F": 1}}
    earlier, later = (calculated(lines, defaults_version=name) for name in ("1", "next"))
    assert (cell(earlier, "3C3-urea", "C"), cell(later, "3C3-urea", "C")) == (20, 25)
    assert later.results["3C4-inputs"].default("EF", 0, 2020).table == "11.1"
