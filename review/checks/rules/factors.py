"""Factors against the IPCC's defaults."""

from collections.abc import Iterator
from typing import Final

import numpy as np

from review.checks.findings import NOTE, WARNING, Finding, check
from review.checks.inspection import (
    Inspection,
    figure,
    groups,
    in_row,
    place_of,
    quoting,
    row_name,
    subject_of,
    widest_rows,
)
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import SPECIES_CODES
from worksheets.columns import Derived, Factor, Numeric, formula_of
from worksheets.engine.lookup_cases import cases_of, told
from worksheets.expressions import Expr
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.lookups import Default, Lookup
from worksheets.register import LAND_AREAS, LAND_TYPES
from worksheets.results import Origin, Result
from worksheets.values import Floats, Mask

#: For figures in `direct`, by category and unit of activity: the worksheet and column that they imply, that
#: column's unit per Gg, and the keys that find its default.
_IMPLIED: Final = {
    **{
        (f"3.A.{source}.{code}", "CH4", "head"): ("3A-ch4", column, 1e6, {"species": species})
        for source, column in ((1, "EF_enteric"), (2, "EF_manure"))
        for species, code in SPECIES_CODES.items()
    },
    ("3.C.4", "N2O", "kg N"): ("3C4-inputs", "EF", 1e6 * 28 / 44, {}),
}


@check("factor-range", WARNING, gettext_lazy("Factors outside the default's range"))
def factor_range(inventory: Inspection) -> Iterator[Finding]:
    for result in inventory.forms:
        judged = ~_described_by_stratum(inventory, result)[:, None]
        for column in result.worksheet.columns:
            if isinstance(column, Factor | Derived) and column.default:
                cells, origins = result.values[column.key], result.origins[column.key]
                own = origins == Origin.ENTERED
                # A land type's figure is looked at in the register.
                if not (column.link and column.link.takes_from(LAND_TYPES)):
                    own |= origins == Origin.LINKED
                own &= cells.is_number & judged
                yield from _outside(inventory, result, column, column, cells.amounts, own)
            if isinstance(column, Derived) and column.or_entered and result.entered(column).any():
                yield from _overridden(inventory, result, column)
    yield from _estimated_elsewhere(inventory)


def _described_by_stratum(inventory: Inspection, result: Result) -> Mask:
    """The general lines of land types that lie only in named strata, whose defaults are the ones to go by."""
    areas = inventory.results.get(LAND_AREAS)
    if result.worksheet.id != LAND_TYPES or areas is None:
        return np.zeros(len(result), bool)
    names = ("land", "subcategory", "stratum")
    units = set(zip(*map(areas.key, names), strict=True))
    has_land = np.array([keys in units for keys in zip(*map(result.key, names), strict=True)], bool)
    return widest_rows(result, has_land) & ~has_land


def _overridden(inventory: Inspection, result: Result, column: Derived) -> Iterator[Finding]:
    """A product with one factor in it, when entered, implies that factor."""
    factors = [leaf for leaf in column.formula.leaves() if isinstance(leaf, Factor)]
    if len(factors) == 1 and factors[0].default and _is_product(column.formula):
        ours, typed = result.evaluate(column.formula).amounts, result.values[column.key]
        known = result.entered(column) & typed.is_number & (ours != 0)
        implied = result.values[factors[0].key].amounts * typed.amounts / np.where(known, ours, 1)
        yield from _outside(inventory, result, column, factors[0], implied, known)


def _is_product(formula: Expr) -> bool:
    return not formula.operands or (formula.symbol == "*" and all(map(_is_product, formula.operands)))


def _outside(
    inventory: Inspection,
    result: Result,
    cell: Numeric,
    factor: Factor | Derived,
    amounts: Floats,
    cells: Mask,
) -> Iterator[Finding]:
    if factor.default is None or not cells.any():
        return
    defaults, cases = _defaults(result, factor.default, cells)
    outside = np.zeros(cells.shape, bool)
    low, high = np.array([_range(default) for default in defaults]).T
    outside[cells] = (amounts[cells] < low[cases[cells]]) | (amounts[cells] > high[cases[cells]])
    years = inventory.own_years(result)
    amounts, cases = amounts[:, years], cases[:, years]

    def sentence(row: int, at: int) -> str:
        return _sentence(factor, amounts[row, at], defaults[cases[row, at]], implied=cell is not factor)

    yield from inventory.in_rows(result, outside[:, years], cell.key, cell.key, sentence)


def _defaults(result: Result, lookup: Lookup, cells: Mask) -> tuple[list[Default | None], np.ndarray]:
    """The defaults that these cells would have had, and each cell's position among them."""
    cases, places = cases_of([told(result, name) for name in lookup.names], cells)
    found = [lookup.find(dict(zip(lookup.names, case, strict=True)), result.settings) for case in cases]
    return found, np.broadcast_to(places, cells.shape)


def _range(default: Default | None) -> tuple[float, float]:
    """Widened by what arithmetic may lose. Without a printed range, anything goes."""
    if default is None or default.low is None or default.high is None:
        return -np.inf, np.inf
    low, high = sorted((default.low, default.high))
    return low - abs(low) * 1e-9, high + abs(high) * 1e-9


def _sentence(factor: Numeric, amount: float, default: Default | None, *, implied: bool) -> str:
    assert default is not None
    low, high = _range(default)
    said = (
        _(
            "the implied %(column)s is %(value)s, outside the default's range of %(low)s to %(high)s "
            "(%(source)s)."
        )
        if implied
        else _("%(column)s is %(value)s, outside the default's range of %(low)s to %(high)s (%(source)s).")
    )
    figures = {"value": f"{figure(amount)} {factor.unit}".strip(), "low": figure(low), "high": figure(high)}
    return quoting(said % {"column": factor.key, "source": default.citation, **figures}, amount)


def _estimated_elsewhere(inventory: Inspection) -> Iterator[Finding]:
    facts = inventory.where(worksheet="direct", activity_unit=("head", "kg N"))
    for at, case in enumerate(zip(*map(facts.dim, ("category", "gas", "activity_unit")), strict=True)):
        if case not in _IMPLIED or facts.dim("input")[at] == "grazing":
            continue
        worksheet, key, scale, keys = _IMPLIED[case]
        factor = WORKSHEETS[worksheet].fields[key]
        assert isinstance(factor, Factor)
        assert factor.default
        given = {**inventory.settings.selectors, **{n: facts.dim(n)[at] for n in ("input", "land")}, **keys}
        given["land"] = given["land"] or "cropland"
        default = factor.default.find({n: given.get(n, "") for n in factor.default.names}, inventory.settings)
        known = facts.values.is_number[at] & (facts.activity.amounts[at] > 0)
        implied = facts.values.amounts[at] * scale / np.where(known, facts.activity.amounts[at], 1)
        (low, high), place = _range(default), inventory.place_of_fact(facts, at)
        name = row_name(inventory.results["direct"], facts.dim("row")[at])
        messages = {
            inventory.years[year]: in_row(name, _sentence(factor, implied[year], default, implied=True))
            for year in np.flatnonzero(known & ((implied < low) | (implied > high))).tolist()
        }
        yield Finding(case[0], messages, subject_of("direct", place.keys), place)


@check("default-unverified", NOTE, gettext_lazy("Results that rest on an unverified default"))
def default_unverified(inventory: Inspection) -> Iterator[Finding]:
    sentence = _(
        "%(row)s: %(column)s is the default %(value)s (%(source)s), which was not verified against the "
        "printed table. Look it up there."
    )
    for result in (r for r in inventory.forms if any(default.unverified for default in r.defaults)):
        worksheet = result.worksheet
        # Only a change of type takes the register's defaults. Other rows find their own.
        if worksheet.id == LAND_TYPES and "3B-type-change" not in inventory.results:
            continue
        ends = [report.value for report in worksheet.reports] or [*worksheet.gives] or worksheet.columns[-1:]
        used: dict[str, Mask] = {}
        for formula in ends:
            for column, cells in _resting_on(result, formula, result.present):
                used[column.key] = used.get(column.key, np.False_) | cells
        for key in sorted(used.keys() & result.picks.keys()):
            picks = np.where(used[key], result.picks[key], -1)[:, inventory.own_years(result)]
            unverified = [at for at, default in enumerate(result.defaults) if default.unverified]
            for (source,), own in groups(result.defaults[at].citation for at in unverified).items():
                cells = np.isin(picks, np.array(unverified)[own])
                if not (rows := np.flatnonzero(cells.any(1)).tolist()):
                    continue
                default = result.defaults[picks[rows[0], cells[rows[0]].argmax()]]
                name = row_name(result, rows[0]) + (f" (+{len(rows) - 1})" if len(rows) > 1 else "")
                yield Finding(
                    inventory.category_of_cell(result, rows[0], key),
                    inventory.said(
                        np.asarray(cells.any(0)),
                        sentence,
                        row=name,
                        column=key,
                        value=default.value,
                        source=source,
                    ),
                    (worksheet.id, key, default.edition, default.table),
                    place_of(result, rows[0], key),
                )


def _resting_on(result: Result, formula: Expr, cells: Mask) -> Iterator[tuple[Numeric, Mask]]:
    """The cells, by column, that a formula's numbers come from."""
    cells = cells & formula.evaluate(result).is_number
    if not cells.any():
        return
    if isinstance(formula, Numeric):
        yield formula, cells
        if inner := formula_of(formula):
            yield from _resting_on(result, inner, cells & (result.origins[formula.key] == Origin.DERIVED))
    elif formula.reads_beyond:
        yield from ((leaf, cells) for leaf in formula.leaves() if isinstance(leaf, Numeric))
    else:
        for operand, reached in formula.reaches(result, cells):
            yield from _resting_on(result, operand, reached)
