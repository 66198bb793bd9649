"""The pages of the land types and the strata."""

import pytest
from django.urls import reverse

from tests.support.described_country import FOREST, area, described_country, type_on, uid_on_page
from tests.support.grid import Form, detail, form
from tests.support.inventory import administrator, entered

TYPES, RICH = "land-types", "Forest land · rich"
RAINFOREST = {"year": "all", "stratum": "North", "ecological_zone": "tropical-rainforest"}


@pytest.fixture
def compiler(client, db):
    client.force_login(administrator())
    return client


@pytest.mark.parametrize("on", [True, False])
def test_the_types_of_the_matrix_show_their_defaults_and_take_figures_for_all_years(compiler, on):
    country = described_country(automatic_rows=on)
    page = Form(compiler.get(reverse("land-types", args=[country.pk])))
    assert page.rows == [RICH, "Cropland"]
    # 2006 Guidelines, Table 4.7: moist deciduous forest of continental Asia.
    assert page.shown(RICH, "B_W", "all") == ("default", "180")
    assert page.shown("Cropland", "origin", "all")[0] == "lacking"
    assert Form(compiler.get(reverse("land-strata", args=[country.pk]))).rows == ["North", "South"]
    assert not country.entries.filter(worksheet__in=[TYPES, "strata"])

    type_on(compiler, country, TYPES, RICH, "B_W", "250")
    type_on(compiler, country, "strata", "South", "soil", "sandy", spread=True)
    assert entered(country, TYPES) == [{"year": "all", "land": "FL", "subcategory": "rich", "B_W": 250}]
    assert form(compiler, country, "strata").cells["South", "soil", "all"]["entered"] == "sandy"
    assert form(compiler, country, TYPES, stratum="North").shown(f"{RICH} · North", "B_W", "all") == (
        "borrowed",
        "250",
    )


def test_a_type_shows_the_defaults_that_its_strata_get_and_not_the_submissions(compiler):
    country = described_country({"strata": [RAINFOREST]})
    # Table 4.7: 280 t in the rainforest of continental Asia.
    assert form(compiler, country, TYPES).shown(RICH, "B_W", "all") == ("default", "180\u2013280")
    uid = uid_on_page(compiler, country, TYPES, RICH)
    assert "differs from stratum to stratum" in detail(compiler, country, TYPES, uid, "B_W", "all")
    type_on(compiler, country, "strata", "South", "ecological_zone", "tropical-rainforest", spread=True)
    assert form(compiler, country, TYPES).shown(RICH, "B_W", "all") == ("default", "280")
    assert "Table 4.7" in detail(compiler, country, TYPES, uid, "B_W", "all")


def test_many_strata_that_differ_are_counted_and_listed_apart(compiler):
    names = [f"S{number}" for number in range(6)]
    overrides = [{"year": "all", "land": "FL", "subcategory": "rich", "stratum": n, "G_W": 2} for n in names]
    matrix = [area(name, "FL:rich", "FL:rich", 10) for name in names]
    few = [{"year": "all", "land": "CL", "stratum": "North", "SOC": 40}]
    country = described_country({"land-matrix": matrix, TYPES: [*overrides, *few]})
    page = form(compiler, country, TYPES)
    assert page.rows == [RICH, "Cropland", "Cropland · North"]
    assert "8 strata, 6 differ" in page.html
    expected = [RICH, *(f"{RICH} · {name}" for name in (*names, "North", "South"))]
    assert form(compiler, country, TYPES, type="FL:rich").rows == expected
    hidden = country.entries.get(worksheet=TYPES, keys__stratum="S4").uid
    assert form(compiler, country, TYPES, row=hidden).rows == expected


def test_a_link_leads_to_one_year_only_where_the_entry_is_dated(compiler):
    country = described_country()
    uid = type_on(compiler, country, TYPES, RICH, "G_W", "3")
    type_on(compiler, country, TYPES, RICH, "G_W", "5", 2020)

    def slots(**query):
        return {slot for _row, _column, slot in form(compiler, country, TYPES, **query).cells}

    assert slots(row=uid, column="G_W", year=2021) == {"all"}
    assert slots(row=uid, column="G_W", year=2020) == slots(dated=2020) == {"2020"}
    assert "dated" in form(compiler, country, TYPES).cells[RICH, "G_W", "all"]
    assert [
        form(compiler, country, FOREST, year=y).shown("rich · North", "G_W", y)[1] for y in (2020, 2021)
    ] == [
        "5",
        "3",
    ]


def test_a_line_that_the_matrix_lacks_says_so(compiler):
    country = described_country({TYPES: [{"year": "all", "land": "CL", "subcategory": "tea", "B_W": 20}]})
    assert form(compiler, country, TYPES).html.count("Not in the matrix") == 1


def test_the_matrix_takes_several_types_at_once_and_offers_them_to_a_new_stratum(compiler):
    country = described_country({TYPES: [{"year": "all", "land": "CL", "subcategory": "tea"}]})

    def heads(**query):
        table = compiler.get(reverse("land", args=[country.pk]), query).context["table"]
        return [head for head in table.heads if "·" in head]

    assert heads(stratum="East") == [RICH, "Cropland · tea"]
    assert heads(**{"stratum": "North", "types-FL": " poor;; a, b ", "types-GL": ""}) == [
        "Forest land · a, b",
        "Forest land · poor",
        RICH,
    ]
