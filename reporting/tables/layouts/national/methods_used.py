"""CRT Summary 3: the methods and the kinds of emission factor behind each category and gas."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Final

import numpy as np
from numpy.typing import NDArray

from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Words
from reporting.tables.gas_groups import group_name, groups_shown, of_group
from reporting.tables.layouts.national.lines import in_use, sector_lines
from worksheets.annotations import FACTOR_SOURCE, METHOD
from worksheets.columns import Derived, Factor, Numeric
from worksheets.expressions import Expr
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.links import Link
from worksheets.register import LAND_TYPES
from worksheets.results import Origin, Result
from worksheets.values import KEYS, NUMBER, Mask

#: In the order in which the form lists them. A cell holds them as bits.
_CODES: Final = ("T1", "T2", "T3", "D", "CR", "CS", "M", "PS", "OTH", "NA", "?")
_BIT: Final = {code: 1 << at for at, code in enumerate(_CODES)}
_FACTOR_CODES: Final = {"D", "CR", "CS", "M", "PS", "OTH"}
Bits = NDArray[np.int64]


def _factor_kinds(result: Result, formula: Expr, used: Mask, types: Result | None) -> Bits:
    """Rows x years: D where the formula uses a default, and CS where it uses the country's own factor."""
    kinds = np.zeros(used.shape, np.int64)
    if not used.any():
        return kinds
    if not isinstance(formula, Numeric):
        for part, mask in formula.reaches(result, used):
            kinds |= _factor_kinds(result, part, np.broadcast_to(mask, used.shape), types)
        return kinds
    origins = result.origins.get(formula.key, np.uint8(Origin.DERIVED))
    is_factor = isinstance(formula, Factor) or (isinstance(formula, Derived) and not formula.has_total)
    if types and formula.link and formula.link.takes_from(LAND_TYPES):
        if (linked := used & (origins == Origin.LINKED)).any():
            kinds |= _kinds_of_types(result, formula.link, linked, types)
        used = used & ~linked
    if is_factor:
        given = used & result.values[formula.key].is_number
        kinds |= (given & (origins == Origin.DEFAULT)) * _BIT["D"]
        kinds |= (given & np.isin(origins, (Origin.ENTERED, Origin.LINKED))) * _BIT["CS"]
    if isinstance(formula, Derived):
        kinds |= _factor_kinds(result, formula.formula, used & (origins == Origin.DERIVED), types)
    return kinds


def _kinds_of_types(result: Result, link: Link, used: Mask, types: Result) -> Bits:
    """What a land type gives may rest on its entries and on its defaults."""
    kinds, stated = np.zeros(used.shape, np.int64), _stated(types, FACTOR_SOURCE.key)
    for match in link.matches(result, {LAND_TYPES: types}, used):
        rows, lines = match.pairs
        given = _factor_kinds(types, match.feed.value, types.present, None)
        given = np.where(stated * given, stated, given)
        np.bitwise_or.at(kinds, rows, given[lines] * match.served[rows])
    return kinds


def _stated(result: Result, column: str) -> Bits:
    """Rows x years: the codes in a text column. A text that is more than a list of codes gives none."""

    def bits(text: str) -> int:
        codes = set(re.split(r"[,;\s]+", text.strip().upper()))
        return (
            sum(map(_BIT.__getitem__, codes))
            if (column == METHOD.key and text) or codes <= _FACTOR_CODES
            else 0
        )

    texts = result.texts.get(column)
    found = np.array([bits(text) for text in texts.names])[texts.codes] if texts else np.int64(0)
    return np.broadcast_to(found, result.present.shape)


def _codes(context: Context) -> dict[str, Bits]:
    """Facts x years, for each of a gas's two columns."""
    flags = context.series.values.flags
    methods, factors = np.zeros(flags.shape, np.int64), np.zeros(flags.shape, np.int64)
    for (name, report), facts in context.facts.split("worksheet", "report"):
        result = context.results[name]
        cells = np.ix_(context.row_numbers[facts.index], np.searchsorted(result.years, context.years))
        kinds = _stated(result, FACTOR_SOURCE.key)[cells]
        if name != "direct":
            formula = result.worksheet.reports[int(report)].value
            used = _factor_kinds(result, formula, result.present, context.results.get(LAND_TYPES))
            kinds = np.where(kinds, kinds, used[cells])
        method = _stated(result, METHOD.key)[cells]
        methods[facts.index] = np.where(method, method, (kinds == _BIT["D"]) * _BIT["T1"])
        factors[facts.index] = kinds
    otherwise = (flags & KEYS > 0) * _BIT["NA"]
    return {
        key: np.where(flags & NUMBER, np.where(bits, bits, _BIT["?"]), otherwise)
        for key, bits in (("method", methods), ("factor", factors))
    }


def defaults_alone(context: Context) -> Mask:
    """Facts x years: where this table has Tier 1 and default factors, and nothing else."""
    codes = _codes(context)
    return np.asarray((codes["factor"] == _BIT["D"]) & (codes["method"] == _BIT["T1"]))


def _cell(bits: Bits, group: str, line: Line) -> Words | None:
    if not (facts := of_group(line.facts, group)):
        return None
    years = np.bitwise_or.reduce(bits[facts.index]).tolist()
    if f"method_{group}" in line.shaded and not any(held & ~_BIT["NA"] for held in years):
        return None
    return Words([", ".join(code for code in _CODES if held & _BIT[code]) for held in years])


def _lines(context: Context) -> Iterator[Line]:
    for line in in_use(sector_lines("crt", context)):
        line.shaded = {f"{key}_{gas}" for gas in line.shaded for key in ("method", "factor")}
        yield line


def _parts(context: Context) -> list[Part]:
    codes = _codes(context)
    heads = {"method": (_("Method applied"), 1), "factor": (_("Emission factor"), 2)}
    columns = [
        Column(
            f"{key}_{group}", (group_name(group), head), "", partial(_cell, codes[key], group), marks=(mark,)
        )
        for group in groups_shown("crt", context)
        for key, (head, mark) in heads.items()
    ]
    notes = []
    if any((bits & _BIT["?"]).any() for bits in codes.values()):
        notes.append(
            gettext("? marks figures whose worksheet rows do not yet state their method or factor source.")
        )
    return [Part(columns, _lines(context), notes=notes)]


TABLES = [
    Table(
        "crt-summary-3",
        _("Summary 3"),
        _("Summary report for methods and emission factors used"),
        _parts,
        order=62,
        reads=EVERY_WORKSHEET,
        footnotes=(
            _(
                "T1 to T3: the IPCC's tiers; CS: country-specific; NA: notation keys alone. It is the method "
                "that each worksheet row states, or T1 for a row with default factors alone."
            ),
            _(
                "D: IPCC default; CS: country-specific; CR: CORINAIR; M: model; PS: plant-specific; OTH: "
                "other. A factor that was typed or linked counts as CS, unless the row's source of factors "
                "is given in these codes. Explain mixed methods and OTH in the documentation box."
            ),
        ),
    )
]
