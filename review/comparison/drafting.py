"""A draft of the reasons for recalculations (Table 8(b)), in sentences that a compiler confirms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np
from django.utils.translation import gettext as _

from inventory.models import AnyUser, Change, Submission
from inventory.templatetags.figures import number_text
from inventory.writing import writing
from reporting.comparison.attribution import PARTS, attribute
from reporting.comparison.comparing import AFOLU, Comparison
from reporting.tables.confidential import with_shared_marks
from worksheets.categories import within
from worksheets.methods.direct import DIRECT
from worksheets.methods.documentation import REASONS
from worksheets.values import Floats
from worksheets.years import ALL, year_ranges

#: The column of the reasons that each part goes to.
COLUMNS: Final = {part: "methods" if part == "method" else part for part in PARTS}
_MOST_NAMES: Final = 5


@dataclass(frozen=True)
class Draft:
    category: str
    #: By column of the reasons.
    texts: Mapping[str, str]
    #: By column, the years that its text explains.
    years: Mapping[str, Sequence[int]] = field(default_factory=dict)


def drafts(comparison: Comparison) -> Iterator[Draft]:
    """For each category such as 3.A.1 that changed, the largest change first."""
    if not comparison.years:
        return
    attribution = comparison.attribution(AFOLU)
    confidential = _changed_by_confidential_rows(comparison)
    ranked = [code for code, _series in comparison.ranking(AFOLU, comparison.years[-1])]
    for code in ranked:
        # Figures for a parent as a whole are ranked beside its children, which have their own drafts.
        parts = attribution.under(code)
        if any(within(other, code) for other in ranked if other != code):
            parts = attribution.leaves.get(code, parts * 0)
        if parts.any():
            names = _what_changed(comparison, code)
            secret = any(within(leaf, code) for leaf in confidential)
            texts = {
                COLUMNS[part]: _sentences(part, names[part], comparison.years, amounts, secret=secret)
                for part, amounts in zip(PARTS, parts, strict=True)
                if amounts.any()
            }
            years = {
                COLUMNS[part]: [comparison.years[at] for at in np.flatnonzero(amounts)]
                for part, amounts in zip(PARTS, parts, strict=True)
            }
            yield Draft(code, texts, years)


def _changed_by_confidential_rows(comparison: Comparison) -> list[str]:
    """The categories in which a row changed that either submission has marked."""
    both = with_shared_marks(comparison.latest.results, comparison.previous.results)
    marked = {name for results in both for name, result in results.items() if result.confidential.any()}
    attribution = attribute(*both, comparison.years, comparison.gwp, marked, confidential=True)
    return [code for code, parts in attribution.leaves.items() if parts.any()]


def _what_changed(comparison: Comparison, category: str) -> dict[str, list[str]]:
    """The inputs and rows to name under each part. A linked cell is named where it is entered."""
    names: dict[str, list[str]] = {part: [] for part in PARTS}
    for difference, rows in comparison.differing(category):
        worksheet, causes = difference.worksheet, comparison.causes(difference.worksheet.id, category)
        for at in rows:
            status = difference.status(at)
            keys = [key for key, causing in causes.items() if causing[at]]
            if worksheet.calculator:
                names["activity"].append(_("land areas"))
            elif status in ("added", "removed"):
                said = _("%(row)s added") if status == "added" else _("%(row)s removed")
                names["added_removed"].append(said % {"row": worksheet.row_label(difference.keys(at))})
            elif worksheet is DIRECT:
                names["method"] += [_("figures estimated elsewhere")] * bool(keys)
            else:
                for key in keys:
                    cell = difference.cell(at, key, difference.differing_years(at)[key][-1])
                    if {cell.latest.origin, cell.previous.origin} != {"linked"}:
                        column = worksheet.numeric(key)
                        names["activity" if column.is_activity else "factors"].append(str(column.label))
    return {part: list(dict.fromkeys(listed)) for part, listed in names.items()}


def _sentences(part: str, names: list[str], years: list[int], amounts: Floats, *, secret: bool) -> str:
    opening = {
        "activity": _("Activity data were revised for %(years)s"),
        "factors": _("Factors were revised for %(years)s"),
        "method": _("The method or its results were revised for %(years)s"),
        "added_removed": _("Sources were added or removed for %(years)s"),
    }[part]
    changed = np.flatnonzero(amounts).tolist()
    listed = "; ".join(names[:_MOST_NAMES] + [_("and others")] * (len(names) > _MOST_NAMES))
    last = float(amounts[changed[-1]])
    effect = _("This changes net emissions in %(year)d by %(amount)s Gg CO2e.")
    if secret:
        effect = _("The size of the change is confidential.")
    figures = {"year": years[changed[-1]], "amount": "+" * (last > 0) + number_text(last)}
    said = opening % {"years": year_ranges(years[at] for at in changed)}
    return f"{said}{f' ({listed})' if listed else ''}. {effect % figures}"


def confirm(
    user: AnyUser,
    submission: Submission,
    texts: Mapping[str, Mapping[str, str]],
    base_version: int | None,
    years: Mapping[tuple[str, str], Sequence[int | str]] | None = None,
) -> None:
    """Store texts, by category and column, as the reasons for all gases. Raises REFUSALS.

    `years` has the years of each category and column. Without it, the texts hold for all.
    """
    reason = _("Confirmed the drafted reasons for recalculations")
    with writing(user, submission, Change.Route.PAGE, reason=reason, base_version=base_version) as edit:
        edit.upsert(REASONS.id, reason_lines(texts, years))


def reason_lines(
    texts: Mapping[str, Mapping[str, str]], years: Mapping[tuple[str, str], Sequence[int | str]] | None
) -> list[dict[str, str]]:
    """The lines of `recalculation-reasons` for what `confirm` is given."""
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for category, columns in texts.items():
        for column, text in columns.items():
            for year in [ALL] if years is None else years[category, column]:
                cells.setdefault((category, str(year)), {})[column] = text
    return [{"year": year, "category": category, **own} for (category, year), own in cells.items()]
