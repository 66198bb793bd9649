"""Why each category changed since the previous submission."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reporting.comparison.attribution import PARTS, Attribution, attribute
from reporting.tables.context import EVERY_WORKSHEET, Context
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.row_matching import in_years
from worksheets.categories import CATEGORIES, is_memo, lineage, within
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.values import Floats, Values
from worksheets.years import year_ranges

_UNIT = _("Gg CO2e")


def _lines(context: Context, previous: Context) -> Iterator[Line]:
    years = [year for year in context.years if year in previous.settings.years]
    attribution = attribute(context.results, previous.results, years, context.gwp)
    public = None
    if context.confidential is not None or previous.confidential is not None:
        public = attribute(context.results, previous.results, years, context.gwp, confidential=False)
    used = {
        above for side in (context, previous) for c in side.facts.names("category") for above in lineage(c)
    }
    codes = [code for code in CATEGORIES if code in used and not is_memo(code)]
    for code in sorted(codes, key=lambda code: not within(code, "3")):
        facts = context.facts.under(code)
        difference = (facts.co2e() - previous.facts.under(code).co2e()).only(previous.covers)
        flags = np.broadcast_to(difference.values.flags, len(context.years))
        parts = _by_part(attribution, code, context)
        cells = {key: difference.holding(Values(amounts, flags)) for key, amounts in parts.items()}
        if public and difference.secret is not None:
            public_parts = _by_part(public, code, context)
            for key in PARTS:
                alone = (parts[key] != 0) & (public_parts[key] == 0)
                cells[key] = replace(cells[key], secret=difference.secret | alone, derivable=None)
            hidden = sum(cells[key].confidential_amounts for key in PARTS)
            cells["difference"] = replace(cells["difference"], confidential_part=np.asarray(hidden))
        yield Line(
            code,
            CATEGORIES[code],
            facts,
            level=code.count("."),
            style="total" if "." not in code else "group" if code.count(".") == 1 else "",
            cells=cells,
        )


def _by_part(attribution: Attribution, code: str, context: Context) -> dict[str, Floats]:
    parts = in_years(Values.numbers(attribution.under(code)), attribution.years, context.years).amounts
    return dict(zip(PARTS, parts, strict=True)) | {"difference": parts.sum(0)}


def _parts(context: Context) -> list[Part]:
    marks = {"activity": (1,), "factors": (1,), "method": (2,)}
    columns = [
        Column("difference", _("Latest less previous"), _UNIT),
        *(Column(key, (_("Due to"), head), _UNIT, marks=marks.get(key, ())) for key, head in PARTS.items()),
    ]
    if context.previous is None:
        return [Part(columns, [])]
    notes = [context.gwp_note]
    if lacking := set(context.years) - set(context.previous.settings.years):
        said = gettext("The previous submission does not have %(years)s, so nothing is compared there.")
        notes.append(said % {"years": year_ranges(lacking)})
    return [Part(columns, _lines(context, context.previous), notes=notes)]


TABLES = [
    Table(
        "attribution",
        _("Attribution"),
        _("Why emissions differ from the previous submission"),
        _parts,
        reads=EVERY_WORKSHEET,
        compares=True,
        footnotes=(
            _(
                "The mean of changing activity data first and factors first. A linked figure counts as what "
                "changed at its source; an area from the land matrix counts as activity data."
            ),
            _(
                "Another worksheet, tier or rule for land areas; a result entered in place of its formula; a "
                "factor linked in place of an entered one; and any change in a figure estimated elsewhere, "
                "which cannot be split."
            ),
        ),
    )
]
