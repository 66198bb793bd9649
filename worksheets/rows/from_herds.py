"""The rows that a population implies: its manure systems, and the Tier 2 rows of its subcategories."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Final

import numpy as np

from worksheets.categories import SPECIES_CODES
from worksheets.defaults.manure_systems import usual_shares
from worksheets.herds import MANAGED, MANURE_SYSTEMS, POPULATIONS
from worksheets.implied import ImpliedRow, Known
from worksheets.links import SHARE_TOLERANCE
from worksheets.results import Result
from worksheets.rows.unclaimed import included_directly
from worksheets.values import Floats, Mask
from worksheets.worksheet import key_subsets

BY_HERD: Final = "herd"
#: The keys of a herd. Those after the first narrow it, the least first.
_KEYS: Final = ("species", "territory", "cattle_class", "subcategory")
_WHOLE: Final = 2 - SHARE_TOLERANCE - 1e-9
Herd = tuple[str, ...]


def _herds(result: Result | None) -> dict[Herd, list[int]]:
    """The rows of each herd."""
    rows = defaultdict(list)
    for row, herd in enumerate(zip(*(result.keys[name] for name in _KEYS), strict=True) if result else ()):
        rows[herd].append(row)
    return dict(rows)


def _lineage(herd: Herd) -> list[Herd]:
    """The herd, and then each wider one that it is a part of."""
    wider = (
        tuple("" if name in dropped else key for name, key in zip(_KEYS, herd, strict=True))
        for dropped in key_subsets(_KEYS[1:])
    )
    return list(dict.fromkeys(wider))


def _counted(known: Known) -> Iterator[tuple[Herd, Mask, dict[str, str]]]:
    """Each herd that has a population, with its years and those of its selectors that this worksheet has."""
    populations = known.upstream.get(POPULATIONS)
    if populations is None or not known.settings.automatic_rows:
        return
    counted = populations.values["N"].is_filled
    shared = [selector.key for selector in known.worksheet.selectors if selector.key in populations.texts]
    for herd, (row,) in _herds(populations).items():
        if counted[row].any():
            last = populations.years[np.flatnonzero(counted[row])[-1]]
            selectors = {name: populations.text(name, row, last) for name in shared}
            yield herd, counted[row], {name: option for name, option in selectors.items() if option}


def group_rows(known: Known) -> Iterator[ImpliedRow]:
    """A group that is a share of its herd is that share in each territory of the herd."""
    if not known.has_entries("share") or (entered := known.entered()) is None:
        return
    herds, shares = _herds(entered), entered.values["share"].is_filled
    for (species, territory, *group), (row,) in herds.items():
        if not territory and any(group) and shares[row].any():
            wider = {herd[2:] for herd in _lineage((species, "", *group))[1:]}
            for herd, (whole,) in herds.items():
                if herd[0] == species and herd[1] and herd[2:] in wider:
                    keys = dict(zip(_KEYS, (species, herd[1], *group), strict=True))
                    yield ImpliedRow(keys, BY_HERD, shares[row] & entered.values["N"].is_filled[whole])


def tier_2_rows(known: Known) -> Iterator[ImpliedRow]:
    """A species' Tier 2 row holds for each of its subcategories and territories."""
    entered = known.entered() if known.settings.automatic_rows else None
    own = _herds(entered)
    for herd, years, selectors in _counted(known) if entered else ():
        if rows := [row for wider in _lineage(herd) for row in own.get(wider, ())]:
            assert entered is not None
            keys = dict(zip(_KEYS, herd, strict=True))
            yield ImpliedRow(keys, BY_HERD, years & entered.present[rows].any(0), selectors)


def manure_2019_rows(known: Known) -> Iterator[ImpliedRow]:
    """Animals for which the 2019 method is used have a row for each of their systems."""
    systems = known.upstream.get(MANURE_SYSTEMS)
    if not known.settings.automatic_rows or systems is None or (entered := known.entered()) is None:
        return
    own, kept = _herds(entered), _herds(systems)
    for herd, years, selectors in _counted(known):
        if rows := [row for wider in _lineage(herd) for row in own.get(wider, ())]:
            used = years & entered.present[rows].any(0)
            for row in kept.get(herd, ()):
                yield ImpliedRow(systems.keys_of(row), BY_HERD, used & systems.present[row], selectors)


def manure_system_rows(known: Known) -> Iterator[ImpliedRow]:
    herds = list(_counted(known))
    entered = known.entered() if herds else None
    own, counted = _herds(entered), {(herd[0], *herd[2:]) for herd, _years, _selectors in herds}
    for herd, years, selectors in herds:
        levels = [(wider, own[wider]) for wider in _lineage(herd) if wider in own]
        if entered:
            years = years & ~_typed_instead(entered, herd, levels, counted)
        if not years.any():
            continue
        shares = _Shares(years)
        for _wider, rows in levels:
            assert entered is not None
            shares.add_entered(entered, rows)
        if shares.open.any():
            of_rows = _selectors_of(entered, [row for _wider, rows in levels for row in rows])
            settings = replace(known.settings, selectors={**known.settings.selectors, **of_rows, **selectors})
            shares.add_defaults(usual_shares(settings, herd[0], settings.selectors.get("animal", "")))
        for system, present in shares.systems.items():
            keys = dict(zip(_KEYS, herd, strict=True), system=system)
            yield ImpliedRow(keys, BY_HERD, present, selectors)
            for share, its_years in shares.worked_out[system]:
                yield ImpliedRow(keys, BY_HERD, its_years, {"MS": share})
            if MANAGED.function(system):
                yield from included_directly(known, keys, BY_HERD, present, _emissions_of(herd))


def _emissions_of(herd: Herd) -> dict[str, dict[str, str]]:
    return {
        "EF3": {"category": f"3.A.2.{SPECIES_CODES[herd[0]]}", "subcategory": herd[3]},
        "EF4": {"category": "3.C.6", "pathway": "deposition", "subcategory": herd[3]},
        "EF5": {"category": "3.C.6", "pathway": "leaching", "subcategory": herd[3]},
    }


def _typed_instead(
    entered: Result, herd: Herd, levels: Sequence[tuple[Herd, list[int]]], counted: set[Herd]
) -> Mask:
    """The years in which the herd's nitrogen is typed, or that of a wider herd which has no population."""
    found = np.zeros(len(entered.years), bool)
    nitrogen, head = (entered.entered(entered.worksheet.numeric(key)) for key in ("NE_MMS", "N"))
    for wider, rows in levels:
        if wider == herd:
            found |= nitrogen[rows].any(0)
        elif wider[2:] == herd[2:] or (wider[0], *wider[2:]) not in counted:
            found |= (nitrogen | head)[rows].any(0)
    return found


def _selectors_of(entered: Result | None, rows: Sequence[int]) -> dict[str, str]:
    """What these rows say in the last year. The first wins."""
    if entered is None:
        return {}
    names = [selector.key for selector in entered.worksheet.selectors if selector.key in entered.texts]
    said = ((name, entered.text(name, row, entered.years[-1])) for row in reversed(rows) for name in names)
    return {name: option for name, option in said if option}


class _Shares:
    """A herd's systems: those entered for it, then those of wider herds, then the IPCC's, up to 100%.

    Where a nearer word has taken a part, a whole set of shares divides only the rest.
    """

    def __init__(self, years: Mask) -> None:
        #: The years in which the shares so far fall short.
        self.open = years.copy()
        self.systems: dict[str, Mask] = {}
        #: The shares that neither an entry nor a default gives as they are, with their years.
        self.worked_out: dict[str, list[tuple[Floats, Mask]]] = defaultdict(list)
        self._total = np.zeros(len(years))
        self._given: dict[str, Mask] = defaultdict(lambda: np.zeros(len(years), bool))

    def add_entered(self, entered: Result, rows: Sequence[int]) -> None:
        column = entered.worksheet.numeric("MS")
        typed, shares = entered.typed_here(column), entered.values["MS"].amounts
        systems = {entered.keys["system"][row]: row for row in rows}
        for system, row in systems.items():
            self._use(system, self.open & entered.present[row])
        self._add({system: (shares[row] * typed[row], typed[row]) for system, row in systems.items()})

    def add_defaults(self, shares: Mapping[str, float]) -> None:
        always = np.ones(len(self.open), bool)
        for system in shares or ([] if self.systems else ["pasture"]):  # whose missing share is then named
            self._use(system, self.open)
        self._add({system: (share * always, always) for system, share in shares.items()}, last=True)

    def _use(self, system: str, years: Mask) -> None:
        if years.any():
            self.systems[system] = self.systems.get(system, np.False_) | years

    def _add(self, level: Mapping[str, tuple[Floats, Mask]], *, last: bool = False) -> None:
        nothing = np.zeros(len(self.open))
        new = {system: self.open & given & ~self._given[system] for system, (_share, given) in level.items()}
        offered = sum((level[system][0] * years for system, years in new.items()), nothing)
        is_whole = last | (sum((share for share, _given in level.values()), nothing) >= _WHOLE)
        scaled = is_whole & (offered > 0) & np.logical_or.reduce([nothing > 0, *self._given.values()])
        scale = np.divide(1 - self._total, offered, np.ones(len(offered)), where=scaled)
        for system, years in new.items():
            if (changed := years & (np.abs(scale - 1) > 1e-9)).any():
                self.worked_out[system].append((level[system][0] * scale, changed))
            self._given[system] = self._given[system] | years
        self._total += offered * scale
        completed = self.open & (self._total >= _WHOLE)
        for system, present in self.systems.items() if not last else ():
            if (unused := completed & present & ~self._given[system]).any():
                self.worked_out[system].append((nothing, unused))
        self.open &= ~completed
