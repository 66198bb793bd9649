"""What tables are built from."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np

from reporting.tables.confidential import with_shared_marks
from reporting.tables.figures import BLANK, Figure, Words, sum_of_rows
from reporting.tables.routing import Route, routes
from reporting.tables.selection import Selection, Wanted
from worksheets.calculation import Calculation
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import within
from worksheets.facts import DETAIL, ROUTING, Facts
from worksheets.i18n import gettext as _
from worksheets.ledger.marks import Marks, open_lines
from worksheets.methods.documentation import DOCUMENTATION, REASONS
from worksheets.ordering import natural
from worksheets.results import Result
from worksheets.sectors import SCHEMES
from worksheets.settings import Settings
from worksheets.texts import Strings, numbered, strings
from worksheets.values import Indices, Mask, Values

#: Every table reads these.
TEXT_WORKSHEETS: Final = (DOCUMENTATION.id, REASONS.id)
EVERY_WORKSHEET: Final = tuple(WORKSHEETS)
_ROUTED: Final = {
    scheme + suffix: (scheme, at) for scheme in SCHEMES for at, suffix in enumerate(("", "_table", "_sector"))
}
_KEYS: Final = {name for worksheet in WORKSHEETS.values() for name in worksheet.key_names}


def worksheets_of(*categories: str) -> tuple[str, ...]:
    """The ids of the worksheets that serve any part of these IPCC 2006 categories, `direct` among them."""
    return tuple(
        name
        for name, worksheet in WORKSHEETS.items()
        if any(within(own, code) or within(code, own) for own in worksheet.categories for code in categories)
    )


@dataclass(eq=False)
class Source:
    """One submission's results, as far as they were loaded."""

    settings: Settings
    #: By worksheet id: at least those that the tables read.
    results: Mapping[str, Result]
    #: By worksheet id, `facts.grouped()`. Those of `results` may be left out.
    totals: dict[str, Facts] = field(default_factory=dict)
    #: What `worksheets.ledger.marks.open_lines` gives for all of its results. None marks no total.
    open_lines: Facts | None = field(default=None, kw_only=True)
    _contexts: dict[tuple[frozenset[str], "Source | None"], "Context"] = field(default_factory=dict)
    _compared: dict["Source", tuple["Source", "Source"]] = field(default_factory=dict)

    @classmethod
    def of(cls, given: "Calculation | Source") -> "Source":
        if isinstance(given, Source):
            return given
        return cls(given.settings, given.results, open_lines=open_lines(given.results, given.settings.years))

    @cached_property
    def missing(self) -> Selection | None:
        """The ledger's open lines, as facts that are routed like any others."""
        if not self.open_lines:
            return None
        marks = Marks.of(self.open_lines, self.facts(()))
        return Context(Source(self.settings, {}, {"direct": marks.lines}), ()).facts

    def facts(self, reads: Collection[str]) -> Facts:
        """Row by row for the worksheets that are read, and grouped for the others. Sums then come out the
        same to the last digit, whatever else was loaded.
        """
        parts = []
        for name in WORKSHEETS:
            if name in self.results and name in reads:
                parts.append(self.results[name].facts)
            elif name in self.results or name in self.totals:
                if name not in self.totals:
                    self.totals[name] = self.results[name].facts.grouped()
                parts.append(self.totals[name])
        return Facts.concat(self.settings.years, parts)

    def context(self, reads: Iterable[str] = (), previous: "Source | None" = None) -> "Context":
        """Tables that read the same worksheets share one."""
        names = frozenset((*reads, *TEXT_WORKSHEETS))
        if (names, previous) not in self._contexts:
            latest, before = self._beside(previous) if previous else (self, None)
            context = Context(latest, names)
            context.previous = Context(before, names, latest=self.settings) if before else None
            self._contexts[names, previous] = context
        return self._contexts[names, previous]

    def _beside(self, previous: "Source") -> tuple["Source", "Source"]:
        """Both, with each other's confidential marks."""
        if previous not in self._compared:
            latest, before = with_shared_marks(self.results, previous.results)
            self._compared[previous] = self._with_results(latest), previous._with_results(before)
        return self._compared[previous]

    def _with_results(self, results: Mapping[str, Result]) -> "Source":
        changed = {name for name, result in results.items() if result is not self.results[name]}
        totals = {name: facts for name, facts in self.totals.items() if name not in changed}
        return Source(self.settings, results, totals, open_lines=self.open_lines) if changed else self


class Dimension(NamedTuple):
    #: Each fact's position in `names`, which are sorted.
    codes: Indices
    names: Sequence[str]


class Context:
    """One submission, as a table sees it. A previous one has the years and the GWPs of the latest."""

    def __init__(self, source: Source, reads: Collection[str], latest: Settings | None = None) -> None:
        self.source, self.settings = source, source.settings
        self.is_latest = latest is None
        self.years, self.gwp = (latest or self.settings).years, (latest or self.settings).gwp
        self.results = {name: result for name, result in source.results.items() if name in reads}
        own = source.facts(reads)
        self.series = Facts(
            self.years, own.dims, *(self.aligned(v, own.years) for v in (own.values, own.activity))
        )
        #: Every fact, memo items and other sectors included.
        self.facts = Selection(self, np.arange(len(own)), source.missing if self.is_latest else None)
        self.nothing = Selection(self, BLANK.facts)
        self.previous: Context | None = None
        #: Which of `years` this submission has.
        self.covers: Mask = np.isin(self.years, self.settings.years)
        marked = own.dim("confidential") == "yes"
        self.confidential: Mask | None = marked if marked.any() else None
        self._dimensions: dict[str, Dimension] = {}
        self._masks: dict[tuple[str, object], Mask] = {}
        self._routes: dict[str, tuple[Indices, list[Route]]] = {}
        self._shown: dict[tuple[str, str], Values] = {}

    def aligned(self, cells: Values, years: Sequence[int]) -> Values:
        """Rows x those years as rows x this context's years."""
        if tuple(years) == self.years:
            return cells
        if not years:
            return Values.empty((cells.shape[0], len(self.years)))
        places = np.searchsorted(years, self.years).clip(max=len(years) - 1)
        return cells[:, places].only(np.isin(self.years, years))

    @cached_property
    def co2e(self) -> Values:
        return self.series.co2e(self.gwp)

    @cached_property
    def without_activity(self) -> Mask:
        """Facts x years: estimates from elsewhere that have no activity data, and can borrow no land area."""
        series = self.series
        alone = self.matching("source", "direct") & ~self.matching("input", "mineralised")
        alone &= ~self.matching("category", lambda code: within(code, "3.B"))
        return np.asarray(alone[:, None] & (series.values.amounts != 0) & ~series.activity.is_filled)

    @cached_property
    def row_numbers(self) -> Indices:
        """Each fact's row in its worksheet's result; -1 for grouped facts."""
        return np.array([-1 if row == "" else row for row in self.series.dim("row")], np.intp)

    def dimension(self, name: str) -> Dimension:
        if name not in self._dimensions:
            codes, texts = self._texts_of("from" if name == "origin" else name)
            names = sorted(set(texts), key=natural)
            place = {text: at for at, text in enumerate(names)}
            self._dimensions[name] = Dimension(np.array([place[t] for t in texts], np.intp)[codes], names)
        return self._dimensions[name]

    def texts(self, name: str, facts: Indices) -> Strings:
        """What these facts have in a dimension."""
        codes, names = self.dimension(name)
        return strings(names)[codes[facts]]

    def _texts_of(self, name: str) -> tuple[Indices, list[str]]:
        """For each fact a position in a list of texts, and that list."""
        if name in _ROUTED:
            scheme, at = _ROUTED[name]
            if scheme not in self._routes:
                self._routes[scheme] = routes(self.series, scheme)
            codes, found = self._routes[scheme]
            return codes, [route[at] for route in found]
        if name in ROUTING or name in DETAIL:
            codes, held = numbered(self.series.dim(name).tolist())
            return codes, list(map(str, held))
        if name not in _KEYS:
            raise KeyError(name)
        keys = {sheet: result.keys[name] for sheet, result in self.results.items() if name in result.keys}
        places = zip(self.series.dim("worksheet"), self.row_numbers.tolist(), strict=True)
        return numbered([keys[sheet][row] if sheet in keys else "" for sheet, row in places])

    def matching(self, name: str, wanted: Wanted) -> Mask:
        """Which facts have one of the wanted values in a dimension."""
        key = (name, wanted if isinstance(wanted, str) or callable(wanted) else frozenset(wanted))
        if key not in self._masks:
            codes, names = self.dimension(name)
            test = (
                wanted if callable(wanted) else ({wanted} if isinstance(wanted, str) else wanted).__contains__
            )
            self._masks[key] = np.array([test(text) for text in names], bool)[codes]
        return self._masks[key]

    def shown(self, result: Result, key: str) -> Values:
        """A worksheet's column, as rows x this context's years."""
        place = (result.worksheet.id, key)
        if place not in self._shown:
            self._shown[place] = self.aligned(result.shown(key), result.years)
        return self._shown[place]

    def column(self, worksheet: str, key: str, **keys: str | Collection[str]) -> Figure:
        """The sum of a column over the rows with these keys, for worksheets and rows that report no facts."""
        if (result := self.results.get(worksheet)) is None:
            return BLANK
        mask = np.ones(len(result), bool)
        for name, wanted in keys.items():
            own = result.keys["from" if name == "origin" else name]
            mask &= own == wanted if isinstance(wanted, str) else np.isin(own, list(wanted))
        if not mask.any():
            return BLANK
        rows = tuple((worksheet, uid) for uid in result.uids[mask]) if self.is_latest else ()
        return sum_of_rows(self.shown(result, key)[mask], result.confidential[mask], rows=rows)

    def in_year(self, figure: Figure, year: int) -> Figure:
        """One year's value, for tables over all years. Empty if the inventory lacks the year."""
        return figure.at(self.years.index(year)) if year in self.years else BLANK

    def words(self, worksheet: str, column: str, **keys: str) -> Words:
        """A text of one row, which the page lets people edit. The row need not exist yet."""
        texts = [""] * len(self.years)
        if result := self.results.get(worksheet):
            mask = np.logical_and.reduce([result.keys[name] == key for name, key in keys.items()])
            for row in np.flatnonzero(mask).tolist():
                texts = [
                    result.text(column, row, year) if year in result.years else "" for year in self.years
                ]
        return Words(texts, worksheet, keys, column)

    def reason(self, category: str, gas: str, column: str) -> Words:
        """Why an IPCC 2006 category was recalculated. An empty `gas` stands for all gases."""
        return self.words(REASONS.id, column, category=category, gas=gas)

    def explained(self) -> list[tuple[str, str]]:
        """Each category and gas that has a row of reasons."""
        result = self.results.get(REASONS.id)
        return list(zip(result.keys["category"], result.keys["gas"], strict=True)) if result else []

    @property
    def has_other_sectors(self) -> bool:
        return bool(self.facts.where(afolu_sector=("energy", "ippu", "waste", "other")))

    @property
    def gwp_note(self) -> str:
        return _("CO2 equivalents use the 100-year warming potentials of %(gwp)s.") % {"gwp": self.gwp}
