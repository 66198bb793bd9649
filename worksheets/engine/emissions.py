"""Turns a calculated worksheet into facts, as its `reports` declare."""

import numpy as np

from worksheets.categories import CLASS_OF_LAND
from worksheets.columns import Text
from worksheets.expressions import By
from worksheets.facts import DETAIL, ROUTING, Facts
from worksheets.register import IN_TERRITORY
from worksheets.results import Result
from worksheets.texts import BLANK, Strings, repeated, strings
from worksheets.values import EMPTY


def facts_of(result: Result) -> Facts:
    """One series for each row and Emission, unless it is empty in every year."""
    years = result.settings.years
    columns = slice(None) if result.years == years else np.searchsorted(result.years, years)
    of_rows = {name: key for name, key in result.keys.items() if name in ROUTING or name in DETAIL}
    of_rows |= {"territory": result.key(IN_TERRITORY), "implied": result.implied}
    for name in ("from_subcategory", "territory", "implied"):
        if name in of_rows and not any(of_rows[name]):
            del of_rows[name]
    of_rows |= {"uid": result.uids, "row": np.arange(len(result)).astype(object)}
    if (secret := result.confidential).any():
        of_rows["confidential"] = strings(["", "yes"])[secret * 1]
    parts = []
    for position, report in enumerate(result.worksheet.reports):
        values = result.evaluate(report.value)[:, columns]
        keep = np.asarray(values.is_filled.any(1))
        if report.rows is not None:
            keep &= result.per_row(report.rows).astype(bool)
        if not keep.any():
            continue
        activity = result.evaluate(report.activity)[:, columns] if report.activity else EMPTY
        declared = {
            "category": report.category,
            "gas": report.gas,
            "worksheet": result.worksheet.id,
            **report.dims,
        }
        dims = of_rows | {name: dimension_of(result, given) for name, given in declared.items()}
        dims["report"] = repeated(position, len(result))
        if "from" in dims and "land" in dims:
            # Land that came from its own class is remaining land.
            own = strings(map(CLASS_OF_LAND.__getitem__, dims["land"]))
            dims["from"] = np.where(dims["from"] == own, "", dims["from"])
        facts = Facts(years, dims, values, activity.spread(values.shape))
        parts.append(facts if keep.all() else facts.select(keep))
    return parts[0] if len(parts) == 1 else Facts.concat(years, parts)


def dimension_of(result: Result, given: str | By[str] | Text) -> Strings:
    if isinstance(given, Text):
        texts = result.texts.get(given.key, BLANK)
        return strings(texts.names)[np.broadcast_to(texts.codes.max(1), len(result))]
    return result.per_row(given) if isinstance(given, By) else repeated(given, len(result))
