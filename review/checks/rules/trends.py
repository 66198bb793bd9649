"""Changes from the year before, and from the submission before."""

from collections.abc import Iterator
from functools import partial
from typing import Final

import numpy as np

from review.checks.findings import WARNING, Finding, Place, check
from review.checks.inspection import Inspection, figure, groups, named, quoting
from worksheets.annotations import METHOD
from worksheets.calculation import Calculation
from worksheets.categories import is_memo, lineage, within
from worksheets.columns import Information, Numeric
from worksheets.gases import MIXTURES, PRECURSORS
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.methods.documentation import REASONS
from worksheets.results import Result
from worksheets.values import Floats, Mask, Values

#: The powers of ten by which units are mistaken, and how near a ratio must come to one, as a logarithm.
_SLIPS: Final = (2, 3, 6)
_NEAR: Final = 0.1


@check("jump", WARNING, gettext_lazy("Jumps from the year before"), by_year=True)
def jump(inventory: Inspection) -> Iterator[Finding]:
    """Looks at what was typed, so that a jump is reported once and where it can be corrected.

    Precursors and other sectors, when estimated elsewhere, are searched only for slips of x1000 and more.
    """
    follows = np.diff(inventory.years) == 1
    for result in inventory.forms if follows.any() else ():
        own = np.ones((len(result), 1), bool)
        if result.worksheet.id == "direct":
            pairs = zip(result.keys["category"], result.keys["gas"], strict=True)
            own[:, 0] = [within(code, "3") and gas not in PRECURSORS for code, gas in pairs]
        for column in (c for c in result.worksheet.inputs if not isinstance(c, Information)):
            typed = inventory.typed(result, column.key)
            if not typed.any():
                continue
            cells = inventory.as_typed(result, column.key)
            known = cells.is_number & ~cells.is_incomplete
            compared = known[:, 1:] & known[:, :-1] & follows
            large, slips = _jumps(inventory, cells.amounts, compared)
            found = ((large | (slips > 0)) & own | (slips >= 1000)) & (typed[:, 1:] | typed[:, :-1])
            sentence = partial(_jump_sentence, column, cells.amounts, slips)
            yield from inventory.in_rows(
                result, np.pad(found, ((0, 0), (1, 0))), column.key, column.key, sentence
            )


def _jumps(inventory: Inspection, amounts: Floats, compared: Mask) -> tuple[Mask, Floats]:
    """Which changes pass both thresholds; and the factor of those that look like a unit slip, else 0."""
    before, after = amounts[:, :-1], amounts[:, 1:]
    changes = (after - before) * compared
    count = np.maximum(compared.sum(1, keepdims=True), 1)
    mean = changes.sum(1, keepdims=True) / count
    deviation = np.sqrt((((changes - mean) * compared) ** 2).sum(1, keepdims=True) / count)
    large = np.abs(changes) > np.abs(before) * (inventory.threshold("jump_percent") / 100 + 1e-12)
    # A slip in a short series makes up all of its deviation, so it is not held against that.
    slips = np.zeros(changes.shape)
    with np.errstate(all="ignore"):
        powers = np.abs(np.log10(after / before))
    for power in _SLIPS:
        slips[large & (np.abs(powers - power) < _NEAR)] = 10**power
    return large & (np.abs(changes) > inventory.threshold("jump_deviations") * deviation), slips


def _jump_sentence(column: Numeric, amounts: Floats, slips: Floats, row: int, at: int) -> str:
    before, after = amounts[row, at - 1 : at + 1].tolist()
    figures = {
        "column": column.key,
        "before": figure(before),
        "after": f"{figure(after)} {column.unit}".strip(),
    }
    said = _("%(column)s goes from %(before)s to %(after)s") % figures
    said += f" ({100 * (after - before) / before:+,.0f}%)." if before else "."
    if slip := slips[row, at - 1]:
        said += " " + _("That is about x%(factor)d, which looks like a unit slip.") % {"factor": slip}
    return quoting(said, before, after)


@check("recalculation", WARNING, gettext_lazy("Recalculations without a reason"), by_year=True)
def recalculation(inventory: Inspection) -> Iterator[Finding]:
    for result in (result for result in inventory.forms if METHOD.key in result.texts):
        yield from _changing_methods(inventory, result)
    if inventory.previous is None:
        return
    latest, before = (
        _by_category(inventory.calculation, inventory),
        _by_category(inventory.previous, inventory),
    )
    shared, nothing = (
        np.isin(inventory.years, inventory.previous.settings.years),
        Values.empty(len(inventory.years)),
    )
    reasons = _new_reasons(inventory.calculation, inventory.previous)
    sentence = _(
        "%(category)s: %(gas)s was %(before)s and is now %(after)s %(unit)s, a change of over %(percent)s%% "
        "of that gas's national total (%(total)s). Table 8(b) gives no new reason."
    )
    percent = inventory.threshold("recalculation_percent")
    for code, gas in latest | before:
        now, then = latest.get((code, gas), nothing), before.get((code, gas), nothing)
        total = sum((cells.amounts for (_code, own), cells in latest.items() if own == gas), nothing.amounts)
        years = shared & (np.abs(now.amounts - then.amounts) > np.abs(total) * percent / 100)
        years &= ~now.is_incomplete & ~then.is_incomplete & inventory.differ(now.amounts, then.amounts)
        explained = [y for c, g, y in reasons if g in ("", gas) and (within(c, code) or within(code, c))]
        messages = inventory.said(
            years & ~np.isin(inventory.years, explained),
            sentence,
            yardsticks=("percent", "total"),
            category=named(code),
            gas=gas,
            before=then.amounts,
            after=now.amounts,
            unit="Gg CO2e" if gas in MIXTURES else "Gg",
            percent=float(percent),
            total=total,
        )
        yield Finding(code, messages, (code, gas), Place(table="crf-8b"))


def _by_category(calculation: Calculation, inventory: Inspection) -> dict[tuple[str, str], Values]:
    """Each greenhouse gas at the level of 3.A.1, over the inventory's years."""
    facts = calculation.facts.grouped(("category", "gas"))
    if not len(facts):
        return {}
    columns = np.searchsorted(facts.years, inventory.years).clip(max=len(facts.years) - 1)
    codes = [lineage(code)[:3][-1] for code in facts.dim("category")]
    return {
        (code, gas): facts.values[rows].total()[columns]
        for (code, gas), rows in groups(codes, facts.dim("gas")).items()
        if gas not in PRECURSORS and not is_memo(code)
    }


def _new_reasons(latest: Calculation, previous: Calculation) -> set[tuple[str, str, int]]:
    """A reason that was copied from the previous submission explains that one's changes, not ours."""

    def reasons(calculation: Calculation) -> set[tuple[str, str, int, str]]:
        result = calculation.results.get(REASONS.id)
        if result is None:
            return set()
        return {
            (result.keys["category"][row], result.keys["gas"][row], year, text)
            for row in range(len(result))
            for year in result.years
            for column in REASONS.texts
            if (text := result.text(column.key, row, year))
        }

    return {reason[:3] for reason in reasons(latest) - reasons(previous)}


def _changing_methods(inventory: Inspection, result: Result) -> Iterator[Finding]:
    texts, years = result.texts[METHOD.key], inventory.own_years(result)
    codes = (np.broadcast_to(texts.codes, result.present.shape) * result.present)[:, years]
    newest = codes[np.arange(len(codes)), codes.shape[1] - 1 - (codes[:, ::-1] > 0).argmax(1)]

    def sentence(row: int, at: int) -> str:
        said = _(
            "the method is %(old)s here and %(new)s later. Recalculate the whole series with one method."
        )
        old, new = texts.names[codes[row, at]], texts.names[newest[row]]
        return quoting(said % {"old": old, "new": new}, old, new)

    changed = (codes > 0) & (codes != newest[:, None]) & result.is_entered[:, None]
    yield from inventory.in_rows(result, changed, METHOD.key, "method", sentence)
