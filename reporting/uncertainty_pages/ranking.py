"""One assessment of one year, largest first, as the page and the API show it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reporting.key_categories.assessment import THRESHOLDS, KeyCategories, threshold_of
from reporting.key_categories.lines import analysis_notes, group_lines
from reporting.tables.catalogue import find_year
from reporting.tables.context import Source
from reporting.uncertainty.model import with_base_year
from reporting.uncertainty.propagation import Propagation
from worksheets.calculation import Calculation
from worksheets.faults import Fault, InputError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.settings import Settings
from worksheets.values import Value


@dataclass(frozen=True)
class Choices:
    year: int
    assessment: str
    approach: int
    lulucf: bool
    threshold: int


@dataclass(frozen=True)
class Ranked:
    code: str
    name: str
    gas: str
    base: Value
    estimate: Value
    #: For Approach 2, in per cent. Where none is known, the shares are None too.
    uncertainty: float | None
    #: It leaves out inputs of unknown uncertainty.
    lacking: bool
    share: float | None
    cumulative: float | None
    key: bool
    #: Which of `base` and `estimate` are confidential, and `share` if that rests on one of them.
    confidential: tuple[str, ...] = ()


@dataclass(frozen=True)
class RankedList:
    rows: list[Ranked]
    threshold: int
    notes: list[str]

    @property
    def first_hidden_share(self) -> int:
        """The position from which on the cumulative shares would give a confidential share away."""
        return next((at for at, row in enumerate(self.rows) if "share" in row.confidential), len(self.rows))

    def published(self) -> list[Ranked]:
        """The rows with C for confidential estimates, and without the shares that would reveal them."""
        rows, first = [], self.first_hidden_share
        for at, row in enumerate(self.rows):
            hidden: dict[str, Any] = {n: None if n == "share" else Value.of("C") for n in row.confidential}
            rows.append(replace(row, **hidden, cumulative=row.cumulative if at < first else None))
        return rows


def one_of(query: Mapping[str, Any], name: str, options: Sequence[str]) -> str:
    """The first unless told. Raises InputError."""
    given: str = query.get(name) or options[0]
    if given not in options:
        said = _("%(value)s is no known %(column)s.") % {"value": quoted(given), "column": name}
        raise InputError(Fault(f"{said} {suggest(given, options)}", column=name, value=given))
    return given


def read_choices(settings: Settings, query: Mapping[str, Any]) -> Choices:
    """Raises InputError."""
    return Choices(
        find_year(settings.years, query.get("year")),
        one_of(query, "assessment", ["level", "trend"]),
        int(one_of(query, "approach", ["1", "2"])),
        one_of(query, "lulucf", ["with", "without"]) == "with",
        int(one_of(query, "threshold", [str(each) for each in (threshold_of(settings), *THRESHOLDS)])),
    )


def ranked(calculation: Calculation, choices: Choices) -> RankedList:
    settings = calculation.settings
    context = Source(calculation.settings, calculation.results).context()
    analysis, at = KeyCategories(context.series, settings), settings.years.index(choices.year)
    notes, weights = analysis_notes(analysis), np.full(analysis.values.shape, np.nan)
    lacking = np.zeros(weights.shape, bool)
    if choices.approach == 2:
        propagation = Propagation(calculation.results, settings, with_base_year(settings, choices.year))
        known_years = np.searchsorted(settings.years, propagation.years)
        weights[:, known_years] = propagation.percentages(analysis.groups)
        lacking[:, known_years] = propagation.group_lacks(analysis.groups)
        weights, lacking = analysis.or_base(weights), analysis.or_base(lacking)
        if lacking[choices.lulucf | ~analysis.lulucf, at].any():
            notes.append(_("Some inputs have no uncertainty, so their categories weigh too little here."))
    found = analysis.assess(
        choices.threshold, lulucf=choices.lulucf, uncertainties=weights if choices.approach == 2 else None
    )
    ranking = found.level if choices.assessment == "level" else found.trend
    if choices.assessment == "trend" and at == analysis.base:
        notes.append(_("This is the base year, which has no trend. Choose another year."))
    rows, estimates = [], [line.facts.co2e() for line in group_lines(context, analysis)]
    for row in np.argsort(-ranking.share[:, at], kind="stable").tolist():
        group, estimate, weight = analysis.groups[row], analysis.values.at(row, at), float(weights[row, at])
        base = Value() if analysis.base is None else analysis.values.at(row, analysis.base)
        if (choices.lulucf or not group.lulucf) and (estimate.number or base.number):
            assessed = choices.approach == 1 or not math.isnan(weight)
            share, cumulative = (
                float(a[row, at]) if assessed else None for a in (ranking.share, ranking.cumulative)
            )
            known, key = None if math.isnan(weight) else weight, bool(ranking.key[row, at])
            secret = {
                "base": analysis.base is not None and estimates[row].is_secret(analysis.base),
                "estimate": estimates[row].is_secret(at),
            }
            secret["share"] = secret["estimate"] or (secret["base"] and choices.assessment == "trend")
            rows.append(
                Ranked(
                    group.code,
                    group.label,
                    group.gas,
                    base,
                    estimate,
                    known,
                    bool(lacking[row, at]),
                    share,
                    cumulative,
                    key,
                    tuple(name for name, is_secret in secret.items() if is_secret),
                )
            )
    return RankedList(rows, found.threshold, notes)
