"""One declaration gives the formula, the trace, the Excel formula and the stored result."""

import pytest

from tests.support.worksheets import YEAR, calculated
from worksheets.catalogue import WORKSHEETS, covering, with_downstream
from worksheets.categories import CATEGORIES, children, lineage
from worksheets.columns import Activity, Derived, Factor
from worksheets.explain.formulas import formula_text
from worksheets.explain.trace import trace
from worksheets.results import Origin, Result
from worksheets.worksheet import Worksheet


def test_urea_as_a_trace():
    result = calculated({"3C3-urea": {"M": 563865}}).results["3C3-urea"]
    step = trace(result, "C", 0, YEAR)
    assert (step.formula, step.working, step.value.number) == (
        "M × EF",
        "563865 × 0.2",
        pytest.approx(112773),
    )
    assert [inner.origin for inner in step.inputs] == [Origin.ENTERED, Origin.DEFAULT]


A, B, C = (Activity(key, key) for key in "ABC")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (A - (B - C), "A − (B − C)"),
        (A - B - C, "A − B − C"),
        (A / (B * C), "A / (B × C)"),
        (-(A**2), "−(A^2)"),
    ],
)
def test_formulas_keep_the_brackets_that_matter(formula, text):
    assert formula_text(formula) == text


def test_a_declaration_with_a_foreign_column_or_a_cycle_is_refused():
    with pytest.raises(ValueError, match="does not list"):
        Worksheet("x", "x", categories=["3"], columns=[A, Derived("D", "D", A * B)])
    factor = Factor("F", "F")
    factor.otherwise = Derived("D", "D", A * factor)
    with pytest.raises(ValueError, match="cycle"):
        Worksheet("x", "x", categories=["3"], columns=[A, factor, factor.otherwise])


def test_every_column_is_on_a_sheet():
    for worksheet in WORKSHEETS.values():
        assert {column for sheet in worksheet.sheets for column in sheet.columns} == set(worksheet.columns)


def test_a_change_makes_stale_only_what_it_feeds():
    assert with_downstream(["3C3-urea"]) == ["3C3-urea"]
    stale = with_downstream(["3A-ch4"])
    assert stale.index("3A-ch4") < stale.index("3A2-n2o") < stale.index("3C4-grazing")


def test_the_category_tree_is_whole():
    assert all(parent in CATEGORIES for code in CATEGORIES for parent in lineage(code))
    assert [str(CATEGORIES[code]).split()[0] for code in children("3.B.3.b")] == [
        *("Forest", "Cropland", "Wetlands", "Settlements", "Other")
    ]


def test_a_result_is_the_same_after_storage():
    lines = [{"species": "other", "N": 5, "note": "ünï"}, {"species": "poultry", "N": 7, "EF_manure": "NE"}]
    result = calculated({"3A-ch4": lines}).results["3A-ch4"]
    loaded = Result.from_bytes(result.to_bytes())
    for key in result.values:
        assert [trace(loaded, key, row, YEAR) for row in (0, 1)] == [
            trace(result, key, row, YEAR) for row in (0, 1)
        ]
    assert loaded.gaps == result.gaps != []
    assert loaded.text("note", 0, YEAR) == "ünï"
    assert loaded.facts.frame().equals(result.facts.frame())


def test_facts_as_one_table():
    frame = calculated({"3A-ch4": {"species": "poultry", "N": 1e6, "EF_manure": 2}}).facts.frame()
    assert frame[["year", "category", "gas", "keys", "activity"]].to_numpy().tolist() == [
        [YEAR, "3.A.1.i", "CH4", "NA", 1e6],
        [YEAR, "3.A.2.i", "CH4", "", 1e6],
    ]
    assert frame["value"].isna().tolist() == [True, False]


def test_land_worksheets_declare_what_they_cover():
    assert {w.id for w in WORKSHEETS.values() if w.covers} == {
        name for name in WORKSHEETS if name[:2] == "3B"
    }
    assert [w.id for w in covering("CL", True, "mineral")] == ["3B2b-mineral", "3B2b-mineral-2019"]
    assert [w.id for w in covering("WL", True, "biomass")] == ["3B4bii-biomass"]
    assert covering("FL", False, "mineral") == []
    partial = ("3B2a-biomass", "3B2b-organic", "3B4b-dom", "3B-stock-difference")
    assert not any(WORKSHEETS[name].covers.whole for name in partial)
    assert WORKSHEETS["3B2b-biomass"].covers.whole
