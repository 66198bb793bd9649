"""A worksheet's declaration, from which the form, the files, the results and the manual all follow."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING

from worksheets.annotations import ANNOTATIONS, STRATUM, SUBCATEGORY, TERRITORY, uncertainty_of
from worksheets.columns import Choice, Column, Derived, Factor, Information, Numeric, Text
from worksheets.expressions import By, Expr
from worksheets.faults import CellError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.implied import Implication
from worksheets.marks import PREFIX, basis_column, mark_column
from worksheets.register import LAND_TYPES, STRATA
from worksheets.selectors import COMMON_SELECTORS

if TYPE_CHECKING:
    from worksheets.dataset import Block
    from worksheets.results import Result
    from worksheets.settings import Settings


@dataclass(frozen=True, eq=False)
class Sheet:
    """One page: a view of some of a worksheet's columns."""

    title: str
    columns: Sequence[Numeric]
    _kw: KW_ONLY
    #: Where the IPCC prints it, such as ("2006", "3B1a", "2 of 4"); a page may be printed more than once.
    printed: Sequence[tuple[str, str, str]] = ()
    #: The rows that the page lists, if not all, and the keys that a row added on it starts with.
    rows: By[bool] | None = None
    new_row: Mapping[str, str] = field(default_factory=dict)
    #: Shown under the page: what a compiler needs to know, and where we depart from the print.
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Emission:
    """What each row reports: Gg of one gas in one category, emissions positive."""

    category: str | By[str]
    gas: str | By[str]
    value: Expr
    _kw: KW_ONLY
    activity: Expr | None = None
    #: The rows that report it, if not all.
    rows: By[bool] | None = None
    #: Dimensions of the facts, beside those that the row's keys give: fixed, by keys, or a text column.
    dims: Mapping[str, str | By[str] | Text] = field(default_factory=dict)


@dataclass(frozen=True)
class Coverage:
    """The land and the carbon pool that a land worksheet is about."""

    #: A class, such as FL. Empty where each row's keys say.
    land: str = ""
    #: Whether it is land converted to that class or remaining in it. None where each row's keys say.
    converted: bool | None = None
    #: biomass, dom, mineral or organic. Empty for several pools, or for other gases than CO2.
    pool: str = ""
    #: Whether its rows should together take all of that land. Perennial crops, organic soils and the kinds
    #: of wetland are each only a part.
    whole: bool = False


#: Given a row's keys, each key that cannot stand with the others, and why.
KeyRule = Callable[[Mapping[str, str]], Iterable[tuple[str, str]]]
Calculator = Callable[["Worksheet", "Block | None", "Settings", Mapping[str, "Result"]], "Result | None"]


@dataclass(eq=False, repr=False)
class Worksheet:
    id: str
    title: str
    _kw: KW_ONLY
    #: The IPCC 2006 categories that it serves, for navigation.
    categories: Sequence[str]
    #: What identifies a row.
    keys: Sequence[Text] = ()
    #: Whether `subcategory` is a key too. An automatic worksheet has no keys.
    subdivided: bool = True
    columns: Sequence[Numeric]
    #: By default one page with every column.
    sheets: Sequence[Sheet] = ()
    reports: Sequence[Emission] = ()
    edition: str = "2006"
    #: Text columns of its own that are neither keys nor selectors.
    texts: Sequence[Text] = ()
    key_rule: KeyRule | None = None
    #: Its rows cannot be added or deleted: they exist as far as they are implied or calculated.
    automatic: bool = False
    #: It may have lines for years before the inventory's first.
    history: bool = False
    #: A line's year may be a period, such as 2001-2010.
    periods: bool = False
    #: Its lines may leave out `year`, which then means `all`.
    year_optional: bool = False
    #: Replaces the evaluation of formulas, for results whose rows are not the entered ones.
    calculator: Calculator | None = None
    #: Worksheets that the calculator reads.
    reads: Sequence[str] = ()
    #: Worksheets that may cover the same emissions by another method, and so are calculated before it.
    rivals: Sequence[str] = ()
    #: Given its result and those of its rivals, why they cannot stand together, or "". Its facts are then
    #: incomplete, so that no total counts anything twice.
    conflict: Callable[["Result", Mapping[str, "Result"]], str] | None = None
    #: The factors that it works out for other worksheets. What they lack is marked, though no activity waits.
    gives: Sequence[Numeric] = ()
    #: Only for the land worksheets of the 2006 and later methods.
    covers: Coverage | None = None
    #: The rows that it has because of the data upstream, beside those that are entered.
    implies: Implication | None = None
    #: The worksheets that `implies` reads beside those that it links to, and those that it reads early.
    follows: Sequence[str] = ()
    follows_early: Sequence[str] = ()
    #: The class of the land that all its rows are on, if `covers` does not say.
    land_class: str = ""
    #: The key by which a row overrides, cell by cell, the row without it. Empty for none.
    overridden_by: str = TERRITORY.key
    #: With automatic rows, further keys that do so beside `subcategory`. Empty where `subcategory` does not.
    subdividing_keys: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.subdivided and not self.automatic and all(k.key != SUBCATEGORY.key for k in self.keys):
            self.keys = (*self.keys, SUBCATEGORY)
        if not (self.subdivided and self.columns) or self.automatic or self.history:
            self.overridden_by = ""
        if self.overridden_by == TERRITORY.key and TERRITORY not in self.keys:
            self.keys = (*self.keys, TERRITORY)
        self.land_class = self.land_class or (self.covers.land if self.covers else "")
        self.sheets = self.sheets or (Sheet(self.title, self.columns),)
        self._check()

    def __repr__(self) -> str:
        return f"<Worksheet {self.id}>"

    @cached_property
    def key_names(self) -> tuple[str, ...]:
        return tuple(key.key for key in self.keys)

    def listed_keys(self, used: Callable[[str], bool] = lambda _name: False) -> list[Text]:
        """The keys that a file or listing has, given whether some row fills each."""
        return [key for key in self.keys if not key.only_if_used or used(key.key)]

    def narrowing_keys(self, automatic_rows: bool) -> list[str]:
        """The keys that make a row a part of the row without them. The first narrows least."""
        herds = [*self.subdividing_keys, SUBCATEGORY.key] if automatic_rows and self.subdividing_keys else []
        return [*filter(None, [self.overridden_by]), *herds]

    @cached_property
    def inputs(self) -> tuple[Numeric, ...]:
        """The numeric columns that take entries, derived ones that may be overridden included."""
        return tuple(column for column in self.columns if column.enterable)

    @cached_property
    def selectors(self) -> tuple[Text, ...]:
        """The selectors that pick this worksheet's defaults."""
        lookups = [c.default for c in self.columns if isinstance(c, Factor) and c.default]
        found = {selector.key: selector for lookup in lookups for selector in lookup.selectors}
        return tuple(selector for key, selector in found.items() if key not in self.key_names)

    @cached_property
    def uncertainties(self) -> tuple[Information, ...]:
        return tuple(uncertainty_of(c) for c in self.inputs if not isinstance(c, Information))

    @cached_property
    def fields(self) -> dict[str, Column]:
        """Every column that a line may have, by key, in the order of an exported file."""
        own: list[Column] = [*self.keys, *self.selectors, *self.columns, *self.texts, *self.uncertainties]
        fields = {column.key: column for column in own}
        marks = [*map(mark_column, self.inputs), *map(basis_column, self.inputs)]
        for column in (*COMMON_SELECTORS, *ANNOTATIONS, *marks):
            fields.setdefault(column.key, column)
        return fields

    @cached_property
    def upstream(self) -> tuple[str, ...]:
        """The ids of the worksheets that it takes values from."""
        return tuple(dict.fromkeys([*self.reads, *self._sources(early=False)]))

    @cached_property
    def read_early(self) -> tuple[str, ...]:
        """The ids of the worksheets whose entries and defaults it takes before they are calculated."""
        return tuple(dict.fromkeys([*self.follows_early, *self._sources(early=True)]))

    @cached_property
    def prerequisites(self) -> tuple[str, ...]:
        """The ids of all the worksheets that are calculated before it, since its results depend on them."""
        register: tuple[str, ...] = ()
        if STRATUM.key in self.key_names and self.id != STRATA and not self.periods:
            register = (STRATA, LAND_TYPES) if self.selectors and self.id != LAND_TYPES else (STRATA,)
        return tuple(dict.fromkeys([*self.upstream, *self.rivals, *self.follows, *register]))

    def _sources(self, *, early: bool) -> list[str]:
        links = [column.link for column in self.columns if column.link]
        return [feed.worksheet for link in links for feed in link.feeds if feed.early == early]

    def numeric(self, key: str) -> Numeric:
        column = self.fields[key]
        if not isinstance(column, Numeric):
            raise KeyError(key)
        return column

    def find(self, name: str) -> Column:
        """The column of that name. Case matters only where two keys differ by it. Raises CellError."""
        if name in self.fields:
            return self.fields[name]
        wanted = name.strip().casefold().replace(" ", "_")
        found = [column for key, column in self.fields.items() if key.casefold() == wanted]
        if len(found) != 1:
            said = _("%(worksheet)s has no column %(name)s.") % {"worksheet": self.id, "name": quoted(name)}
            rare = ("u_", PREFIX)
            names = ["year", *(key for key in self.fields if name.startswith(rare) == key.startswith(rare))]
            raise CellError(f"{said} {suggest(name, names)}")
        return found[0]

    def key_faults(self, keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        """Each key of a row that is missing or cannot stand with the others, and why."""
        missing = [key for key in self.keys if key.required and not keys[key.key]]
        for key in missing:
            said = _("%(column)s is empty, and every row needs it.") % {"column": key.key}
            yield key.key, f"{said} {suggest('', key.options)}" if isinstance(key, Choice) else said
        if self.key_rule and not missing:
            yield from self.key_rule(keys)

    def row_label(self, keys: Mapping[str, str]) -> str:
        """A row's name for people."""
        parts = [
            key.label_of(keys[key.key]) if isinstance(key, Choice) else keys[key.key]
            for key in self.keys
            if keys.get(key.key)
        ]
        return " · ".join(parts) or str(self.title)

    def _check(self) -> None:
        """Refuse a declaration that names a foreign or doubled column, or has a cycle."""
        declared: list[Column] = [*self.keys, *self.selectors, *self.columns, *self.texts]
        names = [column.key for column in declared]
        if doubled := {name for name in names if names.count(name) > 1 or name == "year"}:
            raise ValueError(f"{self.id} has more than one column {sorted(doubled)}")
        needs = {column: _columns_in(_formulas_of(column)) for column in self.columns}
        reported = _columns_in(f for report in self.reports for f in (report.value, report.activity))
        shown = {column for sheet in self.sheets for column in sheet.columns}
        if foreign := reported.union(shown, *needs.values()) - set(self.columns):
            raise ValueError(f"{self.id} uses {foreign}, which it does not list")
        for column in self.columns:
            lookup = column.default if isinstance(column, Factor) else None
            if lookup and (unknown := {n for n in lookup.names if n[0] != "@"} - set(names)):
                raise ValueError(f"The default of {column.key} in {self.id} reads {sorted(unknown)}")
        TopologicalSorter(needs).prepare()


def key_subsets(names: Sequence[str]) -> list[tuple[str, ...]]:
    """The ways to leave out some of these narrowing keys, from the nearest row to the widest."""
    return [tuple(name for at, name in enumerate(names) if bits >> at & 1) for bits in range(1 << len(names))]


def _formulas_of(column: Numeric) -> Iterator[object]:
    if isinstance(column, Derived):
        yield column.formula
    if isinstance(column, Factor):
        yield column.otherwise
    if column.link:
        yield from (column.link.scale, column.link.share, *(feed.when for feed in column.link.feeds))


def _columns_in(formulas: Iterable[object]) -> set[Numeric]:
    leaves = (leaf for formula in formulas if isinstance(formula, Expr) for leaf in formula.leaves())
    return {leaf for leaf in leaves if isinstance(leaf, Numeric)}
