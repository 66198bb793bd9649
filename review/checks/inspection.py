"""An inventory as the checks see it. Every array here is over the inventory's years."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Final

import numpy as np

from review.checks.findings import Finding, Message, Place, figures_of
from worksheets.annotations import TERRITORY
from worksheets.calculation import Calculation
from worksheets.categories import CATEGORIES, SPECIES_CODES
from worksheets.facts import Facts
from worksheets.herds import ANIMALS
from worksheets.results import Origin, Result
from worksheets.sectors import LULUCF, MEMO, sectors
from worksheets.thresholds import THRESHOLDS
from worksheets.values import Floats, Indices, Mask, Values
from worksheets.worksheet import key_subsets

_SIGNIFICANT: Final = 5
#: Columns that every manure system of a herd repeats. The same fault in them is reported once.
_OF_THE_HERD: Final = ("N", "N_rate", "TAM", "Nex")


def figure(number: float) -> str:
    """For a sentence: whole numbers in full, others to five significant digits."""
    if number == 0 or abs(number) < 1e-6:
        return f"{number + 0.0:.3g}"
    text = f"{number:,.{max(0, _SIGNIFICANT - 1 - math.floor(math.log10(abs(number))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def quoting(sentence: str, *figures: float | str) -> Message:
    """A finished sentence, with the figures that an answer to it is given for. They count as printed."""
    message = Message(sentence)
    message.figures = tuple(each if isinstance(each, str) else figure(each) for each in figures)
    return message


def in_row(name: str, sentence: str) -> Message:
    return quoting(f"{name}: {sentence}", *figures_of(sentence))


def named(category: str) -> str:
    return f"{category} {CATEGORIES[category]}"


def groups(*dims: Iterable[Hashable]) -> dict[tuple[Any, ...], Indices]:
    """The positions of each combination."""
    found: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for at, case in enumerate(zip(*dims, strict=True)):
        found[case].append(at)
    return {case: np.array(places, np.intp) for case, places in found.items()}


def subject_of(worksheet: str, keys: Mapping[str, str]) -> tuple[str, ...]:
    """A row by its keys, which survive an export as its uid does not."""
    return (worksheet, *(f"{name}={key}" for name, key in sorted(keys.items()) if key))


def place_of(result: Result, row: int, column: str = "") -> Place:
    return Place(result.worksheet.id, result.uids[row], result.keys_of(row), column)


def row_name(result: Result, row: int) -> str:
    keys = result.keys_of(row)
    if result.worksheet.id == "direct":
        return f"{result.worksheet.row_label(keys | {'unit': ''})} ({keys['unit']})"
    return f"{result.worksheet.id}, {result.worksheet.row_label(keys)}"


def widest_rows(result: Result, rows: Mask) -> Mask:
    """These rows, and each that one of them is a part of."""
    narrowing = result.worksheet.narrowing_keys(result.settings.automatic_rows)
    identities = list(zip(*result.keys.values(), strict=True))
    if not narrowing or not identities:
        return rows
    wider = {
        tuple("" if name in dropped else key for name, key in zip(result.keys, identities[row], strict=True))
        for dropped in key_subsets(narrowing)
        for row in np.flatnonzero(rows).tolist()
    }
    return np.array([identity in wider for identity in identities], bool)


def _by_owner(cells: Mask, owners: np.ndarray | None, years: slice | Indices) -> dict[int, dict[int, int]]:
    """For each row on which some of these cells were typed, and by year, the row that shows the fault."""
    found: dict[int, dict[int, int]] = defaultdict(dict)
    inherited = None if owners is None else owners[:, years]
    for row, at in np.argwhere(cells).tolist():
        owner = row if inherited is None or inherited[row, at] < 0 else int(inherited[row, at])
        if owner == row or at not in found[owner]:
            found[owner][at] = row
    return found


class Inspection:
    def __init__(self, calculation: Calculation, previous: Calculation | None = None) -> None:
        self.calculation, self.previous = calculation, previous
        self.settings, self.years = calculation.settings, calculation.settings.years
        self.results, self.facts, self.totals = calculation.results, calculation.facts, calculation.totals
        #: The results whose rows are entered ones, with figures.
        self.forms = [r for r in self.results.values() if r.worksheet.columns and not r.worksheet.calculator]
        self._categories: dict[str, dict[int, str]] = {}

    def threshold(self, name: str) -> float:
        chosen: float | None = getattr(self.settings, name)
        return THRESHOLDS[name].usual if chosen is None else chosen

    def differ(self, first: Floats, second: Floats) -> Mask:
        """Whether two amounts that should be equal are further apart than the tolerance."""
        allowed = np.maximum(np.abs(first), np.abs(second)) * self.threshold("tolerance_percent") / 100
        return np.asarray(np.abs(first - second) > allowed + 1e-9)

    def own_years(self, result: Result) -> slice | Indices:
        """Which of a result's years are the inventory's."""
        return slice(None) if result.years == self.years else np.searchsorted(result.years, self.years)

    def column(self, result: Result, key: str) -> Values:
        return result.shown(key)[:, self.own_years(result)]

    def came_from(self, result: Result, key: str, origin: Origin) -> Mask:
        return np.asarray(result.origins[key][:, self.own_years(result)] == origin)

    def typed(self, result: Result, key: str) -> Mask:
        """The cells that are entered on their own row, and not taken from a wider one."""
        typed = self.came_from(result, key, Origin.ENTERED)
        return typed & (result.owners[key][:, self.own_years(result)] < 0) if key in result.owners else typed

    def as_typed(self, result: Result, key: str) -> Values:
        """A column with the whole figure where a row keeps only what its parts leave of it."""
        cells = self.column(result, key)
        if key not in result.wholes:
            return cells
        wholes = result.wholes[key][:, self.own_years(result)]
        return cells.where(np.isnan(wholes), Values.numbers(np.nan_to_num(wholes)))

    def has_text(self, result: Result, key: str) -> Mask:
        codes = result.texts[key].codes if key in result.texts else 0
        return np.broadcast_to(codes, result.present.shape)[:, self.own_years(result)] > 0

    def total(self, worksheet: str, key: str) -> Values:
        """A column's sum over all rows; empty where the worksheet has none."""
        result = self.results.get(worksheet)
        return self.column(result, key).total() if result else Values.empty(len(self.years))

    def where(self, facts: Facts | None = None, **dims: str | Iterable[str]) -> Facts:
        facts = self.facts if facts is None else facts
        for name, wanted in dims.items():
            allowed = {wanted} if isinstance(wanted, str) else set(wanted)
            facts = facts.select(np.array([text in allowed for text in facts.dim(name)], bool))
        return facts

    @cached_property
    def total_without_lulucf(self) -> Floats:
        """Gg CO2e, with the sectors of today's reporting tables."""
        facts = self.facts.grouped()
        counted = np.array([sector not in (LULUCF, MEMO) for sector in sectors(facts, "crt")], bool)
        return facts.select(counted).co2e(self.settings.gwp).total().amounts

    def category_of(self, result: Result, row: int) -> str:
        """The first category that a row reports in, or else its worksheet's."""
        if (name := result.worksheet.id) not in self._categories:
            pairs = zip(result.facts.dim("row")[::-1], result.facts.dim("category")[::-1], strict=True)
            self._categories[name] = dict(pairs)
        general = result.worksheet.categories[0]
        if "species" in result.keys:
            general = f"{general}.{SPECIES_CODES[result.keys['species'][row]]}"
        return self._categories[name].get(row, general)

    def category_of_cell(self, result: Result, row: int, key: str) -> str:
        """Like `category_of`, but a factor of manure methane is not one of enteric fermentation."""
        category = self.category_of(result, row)
        manure = result.worksheet.id == "3A-ch4" and key == "EF_manure"
        return category.replace("3.A.1", "3.A.2") if manure else category

    def place_of_fact(self, facts: Facts, at: int = 0, column: str = "") -> Place:
        """The row behind a fact, at that column if it has one, or else at its first activity data."""
        result = self.results[facts.dim("worksheet")[at]]
        if column not in result.worksheet.fields:
            column = next((c.key for c in result.worksheet.columns if c.is_activity), "")
        return place_of(result, facts.dim("row")[at], column)

    def said(
        self, years: Mask, sentence: str, *, yardsticks: Collection[str] = (), **figures: Any
    ) -> dict[int, str]:
        """The sentence for each of those years. An array among `figures` gives each year its own.

        `yardsticks` names the limits and totals among them, which may change without outdating an answer.
        """
        found: dict[int, str] = {}
        for at in np.flatnonzero(years).tolist():
            own = {name: held[at] if isinstance(held, np.ndarray) else held for name, held in figures.items()}
            texts = {name: figure(held) if isinstance(held, float) else held for name, held in own.items()}
            numbers = [name for name in sorted(own) if isinstance(own[name], float | int)]
            answered = (own[name] for name in numbers if name not in yardsticks)
            found[self.years[at]] = quoting(sentence % texts, *answered)
        return found

    def in_rows(
        self, result: Result, cells: Mask, column: str, aspect: str, sentence: str | Callable[[int, int], str]
    ) -> Iterator[Finding]:
        """A finding for each row with such cells. A function is given the cell's row and column.

        An inherited cell is reported once, where it was typed. So is what several parts of a row repeat.
        """
        if not cells.any():
            return
        of_herd, seen = "system" in result.keys and column in _OF_THE_HERD, set()
        narrowing = result.worksheet.narrowing_keys(self.settings.automatic_rows)
        is_own = result.is_entered
        if column in result.origins:
            is_own = np.asarray(self.typed(result, column).any(1))
        for row, shown in _by_owner(cells, result.owners.get(column), self.own_years(result)).items():
            keys, row_names = result.keys_of(row), {own: row_name(result, own) for own in set(shown.values())}
            texts = {at: sentence(own, at) if callable(sentence) else sentence for at, own in shown.items()}
            names = (*ANIMALS, TERRITORY.key) if of_herd else keys
            case = (
                *(keys[name] * bool(is_own[row] or name not in narrowing) for name in names),
                *texts.items(),
            )
            if case in seen:
                continue
            seen.add(case)
            messages = {self.years[at]: in_row(row_names[shown[at]], text) for at, text in texts.items()}
            subject = (*subject_of(result.worksheet.id, keys), aspect)
            category = self.category_of_cell(result, row, column)
            yield Finding(category, messages, subject, place_of(result, row, column))
