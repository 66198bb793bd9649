"""Every worksheet, by id. Each module of `worksheets.methods` lists its own in `WORKSHEETS`.

The methods are imported when the catalogue is first read, so any module may import it. One that a method
imports must not read it while it is being imported itself.
"""

import functools
import importlib
import pkgutil
from collections import UserDict
from collections.abc import ItemsView, Iterable, Iterator, KeysView, ValuesView
from graphlib import TopologicalSorter
from typing import Final

from worksheets.categories import CATEGORIES
from worksheets.columns import Numeric, Text
from worksheets.selectors import COMMON_SELECTORS
from worksheets.worksheet import Worksheet


def _declared() -> dict[str, Worksheet]:
    methods = importlib.import_module("worksheets.methods")
    found: list[Worksheet] = []
    for module in pkgutil.iter_modules(methods.__path__, f"{methods.__name__}."):
        found += getattr(importlib.import_module(module.name), "WORKSHEETS", ())
    order = {code: at for at, code in enumerate(CATEGORIES)}
    found.sort(key=lambda w: (w.edition == "1996", w.id == "direct", order[w.categories[0]]))
    by_id = {worksheet.id: worksheet for worksheet in found}
    if len(by_id) != len(found):
        raise ValueError("Two worksheets have the same id.")
    for worksheet in found:
        for feed in (feed for column in worksheet.columns if column.link for feed in column.link.feeds):
            used = {leaf.key for leaf in feed.value.leaves() if isinstance(leaf, Numeric)}
            if feed.worksheet not in by_id or not used <= by_id[feed.worksheet].fields.keys():
                raise ValueError(
                    f"{worksheet.id} links to {sorted(used)} of {feed.worksheet}, which is unknown"
                )
    return by_id


class _Catalogue(UserDict[str, Worksheet]):
    """A dictionary that is filled on first use."""

    def __init__(self, given: dict[str, Worksheet] | None = None) -> None:
        if given is not None:  # as by `copy` and `|`
            self.data = dict(given)

    @functools.cached_property
    def data(self) -> dict[str, Worksheet]:  # type: ignore[override]
        return _declared()

    # The views of a real dictionary, which can be reversed and are quicker.
    def keys(self) -> KeysView[str]:
        return self.data.keys()

    def values(self) -> ValuesView[Worksheet]:
        return self.data.values()

    def items(self) -> ItemsView[str, Worksheet]:
        return self.data.items()

    def __reversed__(self) -> Iterator[str]:
        return reversed(self.data)

    def copy(self) -> "_Catalogue":
        return _Catalogue(self.data)


#: In the order of the category tree, then `direct`, then the 1996 module.
WORKSHEETS: Final = _Catalogue()


@functools.cache
def _calculation_order() -> tuple[str, ...]:
    needs = {worksheet.id: worksheet.prerequisites for worksheet in WORKSHEETS.values()}
    return tuple(TopologicalSorter(needs).static_order())


def in_order(names: Iterable[str]) -> list[str]:
    """These worksheets, each after those that feed it."""
    wanted = set(names)
    return [name for name in _calculation_order() if name in wanted]


def with_downstream(names: Iterable[str]) -> list[str]:
    """These worksheets and all that they feed, in order: what a change to them makes stale."""
    found = set(names)
    found |= {name for name in _calculation_order() if found.intersection(WORKSHEETS[name].read_early)}
    for name in _calculation_order():
        if found.intersection(WORKSHEETS[name].prerequisites):
            found.add(name)
    return in_order(found)


def with_upstream(names: Iterable[str]) -> list[str]:
    """These worksheets and all that feed them, in order."""
    found = set(names)
    for name in reversed(_calculation_order()):
        if name in found:
            found.update(WORKSHEETS[name].prerequisites)
    early = {source for name in found for source in WORKSHEETS[name].read_early}
    return in_order(found) if early <= found else with_upstream(found | early)


def able_to_have_results(names: Iterable[str], with_rows: Iterable[str]) -> list[str]:
    """Those of these worksheets that have rows, or take them from one that has."""
    found = set(with_rows)
    for name in _calculation_order():
        worksheet = WORKSHEETS[name]
        if (worksheet.implies or worksheet.calculator) and found.intersection(worksheet.prerequisites):
            found.add(name)
    return in_order(found.intersection(names))


@functools.cache
def covering(land: str, converted: bool | None, pool: str) -> list[Worksheet]:
    """The worksheets for that pool of that land. The Tier 1 method of 2006 comes first."""
    wanted = (land, converted, pool)
    found = [w for w in WORKSHEETS.values() if (c := w.covers) and (c.land, c.converted, c.pool) == wanted]
    return sorted(found, key=lambda worksheet: worksheet.edition)


@functools.cache
def submission_selectors() -> dict[str, Text]:
    """The selectors that a submission may set for all its rows."""
    own = {s.key: s for worksheet in reversed(WORKSHEETS.data.values()) for s in worksheet.selectors}
    common = {selector.key: selector for selector in COMMON_SELECTORS}
    return common | {key: selector for key, selector in own.items() if key not in common}
