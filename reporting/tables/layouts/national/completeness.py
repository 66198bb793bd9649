"""CRT Table 9: what is not estimated or included elsewhere, with the explanations of its worksheet rows."""

from collections.abc import Iterator
from typing import Final

import numpy as np

from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Content, Words
from reporting.tables.gas_groups import GROUP_OF
from reporting.tables.printed_rows import MEMO_ITEMS, SECTORS
from reporting.tables.selection import Selection
from worksheets.annotations import INCLUDED_IN, NOTE
from worksheets.categories import CATEGORIES, lineage, within
from worksheets.gases import GASES
from worksheets.i18n import gettext_lazy as _
from worksheets.results import Result
from worksheets.values import KEY_FLAGS

_NAMES: Final = {row.code: row.label for row in SECTORS["crt"]}
_GASES: Final = {row.code: row.gases for row in SECTORS["crt"]}
_MEMO_CODES: Final = {row.memo[0]: row.code for row in MEMO_ITEMS["crt"] if len(row.memo) == 1}
_CATEGORY: Final = _("Source or sink category")


def _lines(context: Context, key: str) -> Iterator[Line]:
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
        cells["explanation"] = _annotation(context, result, at, NOTE.key, years)
        cells["included_in"] = _annotation(context, result, at, INCLUDED_IN.key, years)
        yield Line(_MEMO_CODES.get(code, code), _label(result, at, category), own, cells=cells, optional=True)


def _is_shaded(code: str, gas: str) -> bool:
    """The tables show no key there, so there is none to explain."""
    printed = [_GASES[above] for above in lineage(code) if above in _GASES]
    return bool(printed) and GROUP_OF[gas] not in printed[-1]


def _label(result: Result, row: int, category: str) -> str:
    implied = ("category", "gas", "unit", "from" if within(category, "3.B") else "")
    keys = {key: text for key, text in result.keys_of(row).items() if key not in implied}
    names = (
        getattr(result.worksheet.fields[key], "options", {}).get(text, text) for key, text in keys.items()
    )
    title = "" if result.worksheet.id == "direct" else result.worksheet.title
    return ", ".join(dict.fromkeys(filter(None, map(str, (CATEGORIES[category], title, *names)))))


def _annotation(context: Context, result: Result, row: int, column: str, years: list[bool]) -> Words:
    texts = [
        result.text(column, row, y) if shown else "" for y, shown in zip(context.years, years, strict=True)
    ]
    if result.worksheet.automatic:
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
    return [
        Part(
            [gas, Column("sector", _("Sector")), explanation],
            _lines(context, "NE"),
            title=_("Sources and sinks not estimated (NE)"),
            stub=_CATEGORY,
        ),
        Part(
            elsewhere,
            _lines(context, "IE"),
            key="elsewhere",
            title=_("Sources and sinks reported elsewhere (IE)"),
            stub=_CATEGORY,
        ),
    ]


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
