"""Herds by state, fertiliser and rice."""

from collections.abc import Iterator
from typing import Final

from scripts.brazil_demo.statistics import YEARS, Line, Statistics
from worksheets.dataset import Row

#: The usual abbreviation of each state, by IBGE's code.
STATES: Final = {
    state[:2]: state[2:]
    for state in (
        *("11RO", "12AC", "13AM", "14RR", "15PA", "16AP", "17TO", "21MA", "22PI"),
        *("23CE", "24RN", "25PB", "26PE", "27AL", "28SE", "29BA", "31MG", "32ES"),
        *("33RJ", "35SP", "41PR", "42SC", "43RS", "50MS", "51MT", "52GO", "53DF"),
    )
}
_CATTLE: Final = ("dairy-cows", "other-cattle")


def territories(statistics: Statistics) -> list[Line]:
    return [{"territory": STATES[code], "name": name, "aliases": code} for code, name in statistics.cattle()]


def series_lines(row: Row, column: str) -> Iterator[Line]:
    """The note and the kind of animal go on the `all` line, and the figures on dated ones."""
    texts: Line = {name: row.cells[name][row.slots[-1]] for name in ("animal", "note") if name in row.cells}
    yield {"year": "all", **row.keys, **texts}
    for year in YEARS:
        yield {"year": year, **row.keys, column: row.cells[column][str(year)]}


def herds(statistics: Statistics) -> Iterator[Line]:
    rows = statistics.rows("livestock_stocks_1970-2022.csv", "3A-ch4")
    dairy, other = (next(r for r in rows if r.keys["species"] == name).cells["N"] for name in _CATTLE)
    note = (
        "IBGE, table 3939: all cattle. Assumed: FAOSTAT's national share of milk cows holds in every state."
    )
    shares = {int(year): float(cows) / (float(cows) + float(other[year])) for year, cows in dairy.items()}
    states = {STATES[code]: heads for (code, _name), heads in statistics.cattle().items()}
    for species in _CATTLE:
        yield {"year": "all", "species": species, "note": note}
        for year in YEARS:
            cows = {state: round(heads[year] * shares[year]) for state, heads in states.items()}
            own = cows if species == _CATTLE[0] else {s: states[s][year] - cows[s] for s in states}
            for state, count in {"": sum(own.values()), **own}.items():
                yield {"year": year, "species": species, "territory": state, "N": count}
    for row in rows:
        # The IPCC has no enteric factor for rabbits.
        if row.keys["species"] not in (*_CATTLE, "other"):
            yield from series_lines(row, "N")


def fertiliser(statistics: Statistics) -> Iterator[Line]:
    (row,) = statistics.rows("fertilizer_N_1970-2022.csv", "3C4-inputs")
    return series_lines(row, "F")


def rice(statistics: Statistics) -> Iterator[Line]:
    half = round(statistics.rice_area() / 2)
    note = "FAOSTAT: area harvested in 2010. Assumed: the same in every year, half of it flooded, in RS."
    flooded: Line = {"year": "all", "regime": "continuously-flooded", "territory": "RS"}
    yield flooded | {"A": half, "t": 130, "note": f"{note} Assumed: a season of 130 days."}
    yield {"year": "all", "regime": "upland", "A": half, "t": 130, "note": note}
