"""Reads the default tables, each on first use, and finds the row that fits a case."""

import csv
import functools
import itertools
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Final

from worksheets.default_versions import files_of
from worksheets.lookups import Default
from worksheets.settings import Settings

ALL: Final = "all"
#: From the least sure to the surest.
CHECKS: Final = ("recalled", "one-source", "two-sources")
_FIXED: Final = ("edition", "table", "parameter", "value", "unit", "low", "high", "checked")


@dataclass(frozen=True, eq=False)
class Entry:
    """One row of a file."""

    file: str
    edition: str
    table: str
    parameter: str
    selectors: Mapping[str, str]
    #: None where the table gives a range only.
    value: float | None
    unit: str
    low: float | None
    high: float | None
    checked: str

    @property
    def id(self) -> str:
        return "/".join((self.file, self.edition, self.table, self.parameter, *self.selectors.values()))

    def default(self, scale: float = 1) -> Default | None:
        if self.value is None:
            return None
        found = Default(self.value, self.edition, self.table, self.low, self.high, self.checked, self.id)
        return scaled(found, scale)


def _number(text: str) -> float | None:
    return float(text) if text else None


@functools.cache
def entries(file: str, version: str = "") -> tuple[Entry, ...]:
    """The rows of one file, named without its extension."""
    with files_of(version)[file].open(encoding="utf-8", newline="") as lines:
        header, *rows = filter(None, csv.reader(lines))
    fixed = operator.itemgetter(*map(header.index, _FIXED))
    selectors = [(name, at) for at, name in enumerate(header) if name not in _FIXED]

    def entry(row: list[str]) -> Entry:
        edition, table, parameter, value, unit, low, high, checked = fixed(row)
        case = {name: row[at] for name, at in selectors}
        return Entry(
            file, edition, table, parameter, case, _number(value), unit, _number(low), _number(high), checked
        )

    return tuple(map(entry, rows))


def every_entry(version: str = "") -> Iterator[Entry]:
    for file in files_of(version):
        yield from entries(file, version)


@functools.cache
def _index(file: str, version: str) -> dict[tuple[str, ...], list[Entry]]:
    index: dict[tuple[str, ...], list[Entry]] = {}
    for entry in entries(file, version):
        if entry.value is not None:
            index.setdefault((entry.edition, entry.parameter, *entry.selectors.values()), []).append(entry)
    return index


def editions_of(settings: Settings) -> tuple[str, ...]:
    return ("2019", "2006") if settings.defaults == "2019" else ("2006",)


def find(
    settings: Settings,
    file: str,
    parameter: str,
    /,
    *,
    scale: float = 1,
    editions: Sequence[str] = (),
    table: str = "",
    **selectors: str | Sequence[str],
) -> Default | None:
    """The most specific row with a value, from the first edition that has one.

    A selector is a value, or several in order of preference. A row's `all` fits any; a selector that is
    empty or not given fits only `all`. Between rows that are as specific, the earlier column decides.
    """
    wanted = tuple((name, (v,) if isinstance(v, str) else tuple(v)) for name, v in selectors.items())
    tried = tuple(editions or editions_of(settings))
    entry = _entry(file, settings.defaults_version, tried, table, parameter, wanted)
    return entry.default(scale) if entry else None


@functools.lru_cache(maxsize=1 << 16)
def _entry(
    file: str,
    version: str,
    editions: tuple[str, ...],
    table: str,
    parameter: str,
    selectors: tuple[tuple[str, tuple[str, ...]], ...],
) -> Entry | None:
    names, given = entries(file, version)[0].selectors, dict(selectors)
    if unknown := given.keys() - names.keys():
        raise KeyError(f"{file} has no selector {sorted(unknown)}")
    options = [(*filter(None, given.get(name, ())), ALL) for name in names]
    cases = sorted(itertools.product(*options), key=lambda case: case.count(ALL))
    for edition, case in itertools.product(editions, cases):
        for entry in _index(file, version).get((edition, parameter, *case), ()):
            if table in ("", entry.table):
                return entry
    return None


def scaled(default: Default, factor: float) -> Default:
    """The same published figure in another unit."""
    if factor == 1 or isinstance(default.value, str):
        return default

    def times(number: float) -> float:
        return float(f"{number * factor:.15g}")  # 35% is 0.35, not 0.35000000000000003

    low, high = (None if bound is None else times(bound) for bound in (default.low, default.high))
    if factor < 0:
        low, high = high, low
    return replace(default, value=times(default.value), low=low, high=high)


def number(default: Default) -> float:
    if isinstance(default.value, str):
        raise TypeError(f"{default.id} is a notation key")
    return default.value


def worked_out(
    value: float, parts: Sequence[Default], *, low: float | None = None, high: float | None = None
) -> Default:
    """A default calculated from others. It names all their tables, and is as sure as the least sure."""
    return Default(
        value,
        ", ".join(sorted({name for part in parts for name in part.edition.split(", ") if name})),
        ", ".join(dict.fromkeys(part.table for part in parts if part.table)),
        low,
        high,
        min((part.checked for part in parts if part.checked), key=CHECKS.index, default=""),
        "+".join(dict.fromkeys(part.id for part in parts)),
    )


def noted(default: Default | None, note: str) -> Default | None:
    """With a remark after its table, such as the proxy that it stands for."""
    return default and replace(default, table=f"{default.table} ({note})")
