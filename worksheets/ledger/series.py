"""Series of activity data that have figures in other years, and nothing in this one."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Final

import numpy as np

from worksheets.columns import Activity, Derived
from worksheets.engine.emissions import dimension_of
from worksheets.expressions import Expr
from worksheets.ledger.accounts import Account, Results, Tally
from worksheets.ledger.claims import cells_from, closed_directly
from worksheets.register import LAND_AREAS
from worksheets.results import Origin, Result
from worksheets.texts import numbered
from worksheets.values import Floats, Mask
from worksheets.worksheet import Worksheet, key_subsets

#: Keys that make a row a part of the row without them.
_NARROWING: Final = ("subcategory", "cattle_class", "territory", "stratum")
_ROUTING: Final = ("land", "from", "pool", "fire", "input", "pathway", "species")
_CROPS: Final = "3C4-crop-residues"


def has_series(worksheet: Worksheet) -> bool:
    """`direct` has no activity data, and wood products and the 1996 module have rules of their own."""
    own_rules = worksheet.history or worksheet.calculator or worksheet.edition == "1996"
    return bool(worksheet.reports or worksheet.id == _CROPS) and not own_rules and worksheet.id != "direct"


def series_accounts(result: Result, results: Results) -> Iterator[Account]:
    """Its amount is that of the nearest year before, or else after."""
    for column in result.worksheet.inputs:
        if not isinstance(column, Activity) or column.key not in result.values:
            continue
        if column.link and column.link.feeds[0].worksheet == LAND_AREAS and LAND_AREAS in results:
            continue  # the lines of the land say what an area lacks
        cells = result.values[column.key]
        typed = cells_from(result, column.key, Origin.ENTERED)
        if not (empty := ~cells.is_filled & typed.any(1, keepdims=True)).any():
            continue
        said = cells.is_filled | _results_typed(result, column)
        missing = _nearest(np.abs(cells.amounts), cells.is_filled) * (empty & ~_said_of_kin(result, said))
        tally = Tally.of_shares(result, missing, np.zeros(1), np.zeros(1))
        for dims, rows in _destinations(result, column):
            if (own := rows & missing.any(1)).any():
                others = {name: key for name, key in dims.items() if name not in ("category", "gas")}
                lacking = closed_directly(tally.only(own), results, dims["gas"], dims["category"], **others)
                if lacking.lacking.any():
                    yield _account(lacking, column, dims)


def _account(tally: Tally, column: Activity, dims: dict[str, str]) -> Account:
    name, category = tally.result.worksheet.id, dims["category"]
    depth = 4 if category.startswith("3.B") else 3
    return Account(
        "series",
        f"{name}/{column.key}",
        f"{category}/{dims['gas']}",
        [Tally(tally.result, tally.rows, tally.lacking, tally.keyed * 0, tally.keyed * 0)],
        unit=column.unit,
        dims=dims,
        whole=(".".join(category.split(".")[:depth]), dims["gas"]),
        worksheet=name,
        follows=False,
    )


def _rests_on(formula: Expr, column: Activity) -> bool:
    return any(
        leaf is column or (isinstance(leaf, Derived) and _rests_on(leaf.formula, column))
        for leaf in formula.leaves()
    )


def _results_typed(result: Result, column: Activity) -> Mask:
    """A typed result needs none of its inputs."""
    derived = (own for own in result.worksheet.inputs if isinstance(own, Derived) and _rests_on(own, column))
    typed = [cells_from(result, own.key, Origin.ENTERED) for own in derived]
    return np.asarray(np.logical_or.reduce([np.zeros_like(result.present), *typed]))


def _nearest(amounts: Floats, filled: Mask) -> Floats:
    positions = np.arange(filled.shape[1])
    before = np.maximum.accumulate(np.where(filled, positions, -1), 1)
    return np.take_along_axis(amounts, np.where(before >= 0, before, filled.argmax(1)[:, None]), 1)


def _said_of_kin(result: Result, said: Mask) -> Mask:
    """Where the row has data, or a wider one, or one of its parts: a series may be split from some year."""
    rows = {keys: row for row, keys in enumerate(zip(*result.keys.values(), strict=True))}
    found = said.copy()
    used = [name for name in _NARROWING if name in result.keys and any(result.keys[name])]
    for dropped in key_subsets(used)[1:]:
        for keys, row in rows.items():
            wider = tuple("" if name in dropped else key for name, key in zip(result.keys, keys, strict=True))
            if (other := rows.get(wider, row)) == row:
                continue
            # Beside named rows of the same years, the one without a name is only their neighbour.
            is_total = all(not result.keys[name][row] for name in dropped if name != "territory")
            if is_total or not (said[row] & said[other]).any():
                found[other] |= said[row]
                found[row] |= said[other]
    return found


def _destinations(result: Result, column: Activity) -> Iterator[tuple[dict[str, str], Mask]]:
    """Each category that the column reports to, with its first greenhouse gas, and the rows that do."""
    if result.worksheet.id == _CROPS:
        yield {"category": "3.C.4", "gas": "N2O", "input": "crop-residues"}, np.ones(len(result), bool)
        return
    seen: dict[str, Mask] = defaultdict(lambda: np.zeros(len(result), bool))
    for report in result.worksheet.reports:
        if report.gas not in ("CO2", "CH4", "N2O") or not _rests_on(report.value, column):
            continue
        reporting = result.per_row(report.rows).astype(bool) if report.rows else np.ones(len(result), bool)
        places, categories = numbered(dimension_of(result, report.category).tolist())
        for at, category in enumerate(categories):
            if (rows := (places == at) & reporting & ~seen[category]).any():
                seen[category] |= rows
                first = int(rows.argmax())
                declared = {name: dimension_of(result, given)[first] for name, given in report.dims.items()}
                dims = result.keys_of(first) | declared
                routing = {name: dims[name] for name in _ROUTING if dims.get(name)}
                yield {"category": category, "gas": str(report.gas), **routing}, rows
