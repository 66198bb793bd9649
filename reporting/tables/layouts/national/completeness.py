"""CRT Table 9: what is not estimated or included elsewhere, with the explanations of its worksheet rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Final, cast

import numpy as np

from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Content, Words
from reporting.tables.gas_groups import GROUP_OF
from reporting.tables.printed_rows import MEMO_ITEMS, SECTORS
from reporting.tables.selection import Selection
from worksheets.annotations import INCLUDED_IN, NOTE, TERRITORY
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.explain.key_reasons import KeyReason, KeyReasons
from worksheets.gases import GASES
from worksheets.i18n import gettext_lazy as _
from worksheets.results import Origin, Result
from worksheets.rows.reasons import REASONS
from worksheets.values import KEY_FLAGS

_NAMES: Final = {row.code: row.label for row in SECTORS["crt"]}
_GASES: Final = {row.code: row.gases for row in SECTORS["crt"]}
_MEMO_CODES: Final = {row.memo[0]: row.code for row in MEMO_ITEMS["crt"] if len(row.memo) == 1}
_WIDER_POOLS: Final = {"biomass-gains": "biomass", "dead-wood": "dom", "litter": "dom", "mineral": "soils"}
_NO_CHANGE_SHEET: Final = "3B-no-change"
_CATEGORY: Final = _("Source or sink category")


def _lines(context: Context, key: str, reasons: KeyReasons) -> Iterator[Line]:
    """A line for each gas of each worksheet row that has the key, in the years that it has it."""
    keyed = (context.series.values.flags & KEY_FLAGS[key]).astype(bool)
    facts = Selection(context, np.flatnonzero(keyed.any(1))).where(gas=tuple(GROUP_OF))
    groups = facts.split("gas", "crt", "category", "worksheet", "row")
    for (gas, code, category, name, row), own in sorted(groups, key=lambda group: GASES.index(group[0][0])):
        if _is_shaded(code, gas):
            continue
        result, at = context.results[name], int(row)
        years: list[bool] = np.asarray(keyed[own.index].any(0)).tolist()
        sector = _NAMES.get(lineage(code)[0], _("Memo items"))
        texts = {"gas": gas, "sector": sector, "guidelines": f"{category} {CATEGORIES[category]}"}
        cells: dict[str, Content] = {
            column: Words([text if keyed_year else "" for keyed_year in years])
            for column, text in texts.items()
        }
        reason = reasons.of(result, at, key, gas) if context.settings.automatic_rows else KeyReason()
        cells["explanation"] = _annotation(context, result, at, NOTE.key, years, reason.explanation)
        cells["included_in"] = _annotation(context, result, at, INCLUDED_IN.key, years, reason.included_in)
        label, source = _label(result, at, category), _source(result, at, gas, category)
        yield Line(_MEMO_CODES.get(code, code), label, own, cells=cells, optional=True, data=source)


def _lines_without_estimate(context: Context) -> Iterator[Line]:
    """The NA and NO of land without a stock change, and of sources that are said not to occur."""
    every = context.facts.under("3").where(gas=tuple(GROUP_OF))
    keyed = Selection(context, np.flatnonzero(context.series.values.is_nothing.any(1)))
    facts = every - (every - keyed)
    for (code, category, name, row), own in facts.split("crt", "category", "worksheet", "row"):
        result, at, keys = context.results[name], int(row), own.sum().values
        shown, reason = keys.is_nothing, ""
        if name == _NO_CHANGE_SHEET:
            shown = shown & ~_beside(every, own, category).sum().values.is_number
            reason = str(REASONS.get(result.implied[at], ""))
        elif NOTE.key not in result.texts or not _has_typed_key(result, at):
            continue
        explanation = _annotation(context, result, at, NOTE.key, shown.tolist(), reason)
        if any(explanation.texts):
            years = [bool(text) for text in explanation.texts]
            cells: dict[str, Content] = {
                "gas": Words([", ".join(own.names("gas")) * year for year in years]),
                "key": Words([cell.keys * year for cell, year in zip(keys.cells(), years, strict=True)]),
                "explanation": explanation,
            }
            source = _source(result, at, own.names("gas")[0], category)
            yield Line(code, _label(result, at, category), own, cells=cells, optional=True, data=source)


def _source(result: Result, row: int, gas: str, category: str) -> tuple[str, ...]:
    """What a row has in common with those of the other territories."""
    keys = (key for name, key in result.keys_of(row).items() if name != TERRITORY.key)
    return gas, category, result.worksheet.id, *keys


def _of_nation(lines: Iterable[Line]) -> Iterator[Line]:
    """One line for the territories of a source, with each of their texts once."""
    sources: dict[object, list[Line]] = {}
    for line in lines:
        sources.setdefault((line.code, line.data), []).append(line)
    for own in sources.values():
        if len(own) == 1:
            yield own[0]
        else:
            facts = np.unique(np.concatenate([line.facts.index for line in own]))
            cells = {key: _joined([cast(Words, line.cells[key]) for line in own]) for key in own[0].cells}
            yield replace(own[0], facts=Selection(own[0].facts.context, facts), cells=cells)


def _joined(parts: Sequence[Words]) -> Words:
    """It can be edited in place only where the national row speaks for all."""
    by_year = zip(*(part.texts for part in parts), strict=True)
    texts = ["; ".join(dict.fromkeys(filter(None, map(str, year)))) for year in by_year]
    national = next((part for part in parts if part.worksheet and not part.keys[TERRITORY.key]), None)
    return national if national and list(national.texts) == texts else Words(texts)


def _has_typed_key(result: Result, row: int) -> bool:
    """Only then is the row's note about its NO or NA."""
    amounts = (column.key for column in result.worksheet.inputs if column.is_activity)
    cells = ((result.values[key][row], result.origins[key][row]) for key in amounts)
    return any((own.is_nothing & (origins == Origin.ENTERED)).any() for own, origins in cells)


def _beside(every: Selection, own: Selection, category: str) -> Selection:
    """The facts in the same cells of the tables, whose figures would take the place of the key."""
    same = every.where(category=category, gas=own.names("gas"), origin=own.names("origin"))
    pools = own.names("pool")
    if pools == [""]:
        return same
    return same.where(pool=[*pools, *(_WIDER_POOLS.get(pool, pool) for pool in pools)])


def _is_shaded(code: str, gas: str) -> bool:
    """The tables show no key there, so there is none to explain."""
    printed = [_GASES[above] for above in lineage(code) if above in _GASES]
    return bool(printed) and GROUP_OF[gas] not in printed[-1]


def _label(result: Result, row: int, category: str) -> str:
    implied = ("category", "gas", "unit", TERRITORY.key, "from" if within(category, "3.B") else "")
    keys = {key: text for key, text in result.keys_of(row).items() if key not in implied}
    if result.worksheet.id == _NO_CHANGE_SHEET:
        keys = {"pool": keys["pool"]}
    names = (
        getattr(result.worksheet.fields[key], "options", {}).get(text, text) for key, text in keys.items()
    )
    title = "" if result.worksheet.id in ("direct", _NO_CHANGE_SHEET) else result.worksheet.title
    return ", ".join(dict.fromkeys(filter(None, map(str, (CATEGORIES[category], title, *names)))))


def _annotation(
    context: Context, result: Result, row: int, column: str, years: list[bool], otherwise: str
) -> Words:
    """`otherwise` stands where nothing is typed."""
    typed = (result.text(column, row, year) for year in context.years)
    if column == INCLUDED_IN.key and otherwise and result.implied[row]:
        typed = ("" if text == "direct" else text for text in typed)
    texts = [(text or otherwise) * shown for text, shown in zip(typed, years, strict=True)]
    # An editor shows only what is stored.
    is_ours = (
        bool(otherwise) and otherwise in texts and otherwise != result.text(column, row, context.years[-1])
    )
    if result.worksheet.automatic or is_ours or not result.is_entered[row]:
        return Words(texts)
    return Words(texts, result.worksheet.id, result.keys_of(row), column)


def _parts(context: Context) -> list[Part]:
    gas, explanation = Column("gas", _("Gas")), Column("explanation", _("Explanation"), marks=(1,))
    elsewhere = [
        gas,
        Column("guidelines", _("Allocation in the 2006 IPCC Guidelines")),
        Column("included_in", _("Allocation used by the Party")),
        explanation,
    ]
    reasons = KeyReasons(context.results)
    parts = [
        Part(
            [gas, Column("sector", _("Sector")), explanation],
            _of_nation(_lines(context, "NE", reasons)),
            title=_("Sources and sinks not estimated (NE)"),
            stub=_CATEGORY,
        ),
        Part(
            elsewhere,
            _of_nation(_lines(context, "IE", reasons)),
            key="elsewhere",
            title=_("Sources and sinks reported elsewhere (IE)"),
            stub=_CATEGORY,
        ),
    ]
    if context.settings.automatic_rows:
        title = _("Sources and sinks that do not occur (NO) or are not applicable (NA)")
        columns = [gas, Column("key", _("Notation key")), explanation]
        parts.append(
            Part(
                columns, _of_nation(_lines_without_estimate(context)), key="none", title=title, stub=_CATEGORY
            )
        )
    return parts


TABLES = [
    Table(
        "crt-9",
        _("Table 9"),
        _("Completeness: information on notation keys"),
        _parts,
        order=72,
        reads=EVERY_WORKSHEET,
        footnotes=(
            _("The note of the worksheet row. Every NE needs a reason, and every IE also the place it went."),
            _("Where a source is left out as insignificant, state the threshold in the documentation box."),
        ),
    )
]
