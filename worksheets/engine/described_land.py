"""Gives rows what the register says of their land: selectors, and the territory of their stratum."""

import re
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from worksheets.annotations import STRATUM, TERRITORY
from worksheets.columns import Choice, Text
from worksheets.expressions import By
from worksheets.register import FORMER_TYPE, IN_TERRITORY, LAND_TYPES, OWN_TYPE, STRATA, TYPE_LINE
from worksheets.results import Result
from worksheets.texts import BLANK, Strings, Texts, strings
from worksheets.values import Indices, Mask

_STRATUM: By[Sequence[Hashable]] = By(STRATUM.key, lambda name: (name,))


def territory_trait(rows: Result, upstream: Mapping[str, Result]) -> dict[str, Strings]:
    """IN_TERRITORY, unless no row lies in one."""
    territories, strata = rows.key(TERRITORY.key), upstream.get(STRATA)
    if (
        strata
        and TERRITORY.key in strata.texts
        and STRATUM.key in rows.keys
        and rows.worksheet.id != LAND_TYPES
    ):
        of_strata = _texts_of(strata, TERRITORY, lines_for(rows, _STRATUM, strata, _STRATUM))
        territories = np.where(territories, territories, strings(of_strata.names)[of_strata.codes.max(1)])
    return {IN_TERRITORY: territories} if any(territories) else {}


def describing_lines(rows: Result, upstream: Mapping[str, Result]) -> dict[str, list[tuple[Result, Indices]]]:
    """By the ending of a selector's key: the lines of each row's land types, and then of its stratum.

    On converted land, a selector of the time before is the former type's. One of no particular time is the
    own type's first, but where forest is cleared it describes that forest.
    """
    sources: dict[str, list[tuple[Result, Indices]]] = {"": [], "_0": [], "_0T": []}
    if STRATUM.key not in rows.keys:
        return sources
    types = upstream.get(LAND_TYPES) if rows.worksheet.id != LAND_TYPES else None
    if types and types.texts:
        own, former = (lines_for(rows, wants, types, TYPE_LINE) for wants in (OWN_TYPE, FORMER_TYPE))
        cleared = rows.key("from") == "FL"
        first, second = np.where(cleared, former, own), np.where(cleared, own, former)
        sources = {"": [(types, first), (types, second)], "_0": [(types, own)], "_0T": [(types, former)]}
    if (strata := upstream.get(STRATA)) and strata.texts:
        of_stratum = (strata, lines_for(rows, _STRATUM, strata, _STRATUM))
        sources = {time: [*lines, of_stratum] for time, lines in sources.items()}
    return sources


def register_selectors(rows: Result, upstream: Mapping[str, Result]) -> dict[str, Texts]:
    """The selectors of each row's land type, and else those of its stratum."""
    sources = describing_lines(rows, upstream)
    selectors: dict[str, Texts] = {}
    for selector in rows.worksheet.selectors:
        name, time = split_time(selector.key)
        for source, lines in sources[time]:
            if name in source.texts:
                texts = _texts_of(source, selector, lines, name)
                selectors[selector.key] = selectors.get(selector.key, BLANK).otherwise(texts)
    return selectors


def on_confidential_land(rows: Result, upstream: Mapping[str, Result]) -> Mask:
    """The rows whose stratum is confidential, or the type that their land has or has left."""
    marked = np.zeros(len(rows), bool)
    if any(upstream[name].confidential.any() for name in (STRATA, LAND_TYPES) if name in upstream):
        for source, lines in describing_lines(rows, upstream)[""]:
            marked |= source.confidential[lines] & (lines >= 0)
    return marked


def split_time(selector: str) -> tuple[str, str]:
    """A selector's key as the register has it, and the ending that says whether it is for after or before."""
    name = re.sub("_0T?$", "", selector)
    return name, selector[len(name) :]


def lines_for(
    rows: Result, wants: By[Sequence[Hashable]], source: Result, offers: By[Sequence[Hashable]]
) -> Indices:
    """For each row, the line of `source` that describes it, or -1."""
    if (case := (wants, source, offers)) not in rows.register_lines:
        lines = source.rows_by_tag(offers)
        tags = (next(filter(lines.__contains__, tags), None) for tags in rows.per_row(wants))
        found = (-1 if tag is None else lines[tag][0] for tag in tags)
        rows.register_lines[case] = np.fromiter(found, np.intp, len(rows))
    return rows.register_lines[case]


def _texts_of(source: Result, column: Text, lines: Indices, name: str = "") -> Texts:
    texts = source.texts[name or column.key]
    codes = np.broadcast_to(texts.codes, (len(source), texts.codes.shape[1]))[lines] * (lines >= 0)[:, None]
    if isinstance(column, Choice):  # selectors of one name may differ in their options
        codes = codes * np.array([option in column.options for option in texts.names])[codes]
    return Texts(codes.astype(np.int32), texts.names)
