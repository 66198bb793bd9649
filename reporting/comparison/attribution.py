"""Splits a recalculation into activity data, factors, method, and rows added or removed.

With E(s, a, f) for the shared rows under the method of submission s, the activity data of a and the factors
of f: activity is the mean effect of changing a, over both s and both f; factors likewise; and method is the
mean effect of changing s, before and after the other two. Exchanging the submissions changes only the signs.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Final

import numpy as np

from reporting.comparison.mixing import Side, mixed
from reporting.tables.row_matching import in_years
from worksheets.catalogue import with_upstream
from worksheets.categories import within
from worksheets.engine.emissions import facts_of
from worksheets.facts import Facts
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.direct import DIRECT
from worksheets.results import Result
from worksheets.values import Floats, Mask, Values

PARTS: Final = {
    "activity": _("Activity data"),
    "factors": _("Factors"),
    "method": _("Method"),
    "added_removed": _("Rows added or removed"),
}
_METHOD, _ADDED_REMOVED = 2, 3
#: Below this share of the emissions that it comes from, a part is only the rounding of their sums.
_NOISE: Final = 1e-13
#: Parts keep this many of a float's 53 bits, so that they add up without rounding, in any order.
_BITS: Final = 50
_OLD, _NEW = 0, 1

Results = Mapping[str, Result]
_Case = tuple[str, str]


@dataclass(frozen=True)
class Attribution:
    years: Sequence[int]
    #: By the category of the facts: PARTS x years, in Gg CO2e.
    leaves: Mapping[str, Floats]

    def under(self, category: str) -> Floats:
        """PARTS x years of a category and all below it."""
        own = [parts for code, parts in self.leaves.items() if within(code, category)]
        parts = sum(own, np.zeros((len(PARTS), len(self.years))))
        parts[np.abs(parts) <= _NOISE * sum(np.abs(each) for each in own)] = 0
        step = np.frexp(np.abs(parts).max(0, initial=0))[1] - _BITS
        return np.asarray(np.ldexp(np.round(np.ldexp(parts, -step)), step) + 0.0)


def attribute(
    latest: Results,
    previous: Results,
    years: Sequence[int],
    gwp: str,
    worksheets: Iterable[str] | None = None,
    *,
    confidential: bool | None = None,
) -> Attribution:
    """In `years`, which both must have. The results must include all that feed these worksheets.

    With `confidential`, only the emissions of the rows that are, or are not.
    """
    both = (previous, latest)
    changed = {name for name in {*latest, *previous} if not _same(latest.get(name), previous.get(name))}
    wanted = [*dict.fromkeys([*latest, *previous] if worksheets is None else worksheets)]
    wanted = sorted(name for name in wanted if changed.intersection(with_upstream([name])))
    needed = with_upstream(wanted)
    sides = [
        {n: Side(own[n], other.get(n)) for n in needed if n in own and not own[n].worksheet.calculator}
        for own, other in (both, both[::-1])
    ]
    cases: dict[_Case, dict[str, _Share]] = defaultdict(dict)
    sums = _Sums(years, gwp, confidential)
    states: dict[str, dict[_Case, Floats]] = {name: {} for name in wanted}
    # One mixture at a time, since each takes as much memory as a submission's results.
    for s, a, f in product((_OLD, _NEW), repeat=3):
        mixtures = mixed(sides[s], their_activity=a != s, their_factors=f != s)
        for name in (name for name in wanted if name in mixtures and _counts(both[s][name])):
            for case, (amounts, _size) in sums.of(facts_of(mixtures[name])).items():
                states[name].setdefault(case, np.zeros((2, 2, 2, len(years))))[s, a, f] = amounts
    for name in wanted:
        ends = [sums.of(results[name].facts) if name in results else {} for results in both]
        rows_differ = any(side[n].has_own_rows for side in sides for n in with_upstream([name]) if n in side)
        for case in sorted({*ends[_OLD], *ends[_NEW], *states[name]}):
            old, new = (end.get(case, np.zeros((2, len(years)))) for end in ends)
            between = states[name].get(case, np.zeros((2, 2, 2, len(years))))
            cases[case][name] = _share(old, new, between, rows_differ=rows_differ)
    leaves: dict[str, Floats] = {}
    for (category, _gas), shares in cases.items():
        leaves[category] = leaves.get(category, 0.0) + _joined(shares)
    return Attribution(years, leaves)


def _same(one: Result | None, other: Result | None) -> bool:
    if one is None or other is None or (one.years, one.values.keys()) != (other.years, other.values.keys()):
        return False
    pairs: list[tuple[np.ndarray, np.ndarray | None]] = [
        (one.present, other.present),
        *((key, other.keys.get(name)) for name, key in one.keys.items()),
    ]
    for name, cells in one.values.items():
        pairs += [(cells.amounts, other.values[name].amounts), (cells.flags, other.values[name].flags)]
    pairs.append((one.facts.values.flags, other.facts.values.flags))
    return all(b is not None and np.array_equal(a, b) for a, b in pairs)


def _counts(result: Result) -> bool:
    """A worksheet whose figures were set aside for a conflict with a rival has none to mix."""
    return not any(gap.worksheet == result.worksheet.id and gap.row < 0 for gap in result.gaps)


@dataclass(frozen=True)
class _Sums:
    years: Sequence[int]
    gwp: str
    confidential: bool | None

    def of(self, facts: Facts) -> dict[_Case, Floats]:
        """By category and gas: the sum in Gg CO2e, and the sum of the sizes of its terms."""
        if self.confidential is not None:
            facts = facts.select((facts.dim("confidential") == "yes") == self.confidential)
        amounts = in_years(facts.co2e(self.gwp), facts.years, self.years).amounts
        terms = Facts(tuple(self.years), facts.dims, Values.numbers(amounts), Values.numbers(np.abs(amounts)))
        sums = terms.grouped(("category", "gas"))
        both = np.stack([sums.values.amounts, sums.activity.amounts], 1)
        return dict(zip(zip(sums.dim("category"), sums.dim("gas"), strict=True), both, strict=True))


@dataclass(frozen=True)
class _Share:
    """One worksheet's share in a category and gas."""

    parts: Floats
    #: The years in which it stopped, and began, to give a figure.
    stopped: Mask
    began: Mask
    #: The years in which rows with a figure went, and came.
    lost: Mask
    gained: Mask


def _share(old: Floats, new: Floats, between: Floats, *, rows_differ: bool) -> _Share:
    (old_sum, old_size), (new_sum, new_size) = old, new
    activity = (between[:, _NEW] - between[:, _OLD]).mean((0, 1))
    factors = (between[:, :, _NEW] - between[:, :, _OLD]).mean((0, 1))
    by_method = between[_NEW] - between[_OLD]
    method = (by_method[_OLD, _OLD] + by_method[_NEW, _NEW]) / 2
    # What the shared rows do not give. Without other rows, it can only come from another formula.
    came, went = new_sum - between[_NEW, _NEW, _NEW], old_sum - between[_OLD, _OLD, _OLD]
    rest, noise = came - went, _NOISE * (old_size + new_size)
    parts = np.array([activity, factors, method + rest * (not rows_differ), rest * rows_differ])
    parts[np.abs(parts) <= noise] = 0
    stopped, began = (old_size > 0) & (new_size == 0), (old_size == 0) & (new_size > 0)
    return _Share(parts, stopped, began, np.abs(went) > noise, np.abs(came) > noise)


def _joined(by_worksheet: Mapping[str, _Share]) -> Floats:
    """Rows come and go by a change of method where one worksheet takes over from another, or where they
    move between a worksheet and the figures estimated elsewhere.
    """
    shares = list(by_worksheet.values())
    switched = np.any([s.stopped for s in shares], 0) & np.any([s.began for s in shares], 0)
    parts = np.sum([share.parts for share in shares], 0)
    moving = np.array([switched & (share.stopped | share.began) for share in shares])
    if direct := by_worksheet.get(DIRECT.id):
        moved = [(s is not direct) & (s.gained & direct.lost | s.lost & direct.gained) for s in shares]
        moved[list(by_worksheet).index(DIRECT.id)] = np.any(moved, 0)
        moving |= moved
    rows = [share.parts[_ADDED_REMOVED] for share in shares]
    parts[_METHOD] += np.where(moving, rows, 0.0).sum(0)
    parts[_ADDED_REMOVED] = np.where(moving, 0.0, rows).sum(0)
    return np.asarray(parts)
