"""The animals of the livestock tables: their rows, and a population that counts each of them once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Final, NamedTuple

import numpy as np

from reporting.tables.context import Context
from reporting.tables.declaration import Column, Details, Line, named_below
from reporting.tables.figures import BLANK, SHADED, Content, Figure
from reporting.tables.layouts.agriculture.inputs import Rows
from reporting.tables.layouts.agriculture.outline import ACTIVITY, OTHER, Branch, indented
from reporting.tables.routing import CRT_SPECIES
from reporting.tables.selection import Selection
from reporting.tables.stacks import joined, largest_by, stack_of, sum_of, total_by
from worksheets.annotations import TERRITORY
from worksheets.categories import SPECIES_CODES, SPECIES_NAMES
from worksheets.herds import ANIMALS, MANURE_SYSTEMS
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.texts import numbered
from worksheets.values import Indices, Mask, Values

METHANE: Final = "3A-ch4"
TIER_2: Final = "3A-tier2-cattle"
MANURE_2019: Final = "3A2-manure-2019"
LIVESTOCK: Final = (METHANE, MANURE_SYSTEMS, TIER_2, MANURE_2019, "direct")
OPTIONS_NOTE: Final = _(
    "Options A and B divide the same cattle in two ways, and the total counts them once. "
    "Option B is filled where the worksheets give a cattle class."
)

_CATTLE: Final = ("cattle", "dairy-cows", "other-cattle")
_OTHERS: Final = tuple(name for name in SPECIES_CODES if name not in _CATTLE)
_ENDS: Final = {"afolu": SPECIES_CODES | {"cattle": "a"}, "crt": CRT_SPECIES}
_SPECIES: Final = {end: name for name, end in _ENDS["afolu"].items()}
_NAMES: Final = SPECIES_NAMES | {
    "cattle": _("Cattle"),
    "dairy-cows": _("Dairy cattle"),
    "other-cattle": _("Non-dairy cattle"),
    "camels": _("Camels and llamas"),
    "other": OTHER,
}
_CLASSES: Final = {
    "mature-dairy": _("Mature dairy cattle"),
    "mature-non-dairy": _("Mature non-dairy cattle"),
    "young": _("Young cattle"),
}
#: Species, subcategory and cattle class.
_Key = tuple[str, str, str]


@dataclass(eq=False, slots=True)
class Herd:
    """The animals of one row of a livestock worksheet. `direct` may leave the species open."""

    species: str
    name: str
    cattle_class: str
    livestock: "_Livestock"
    #: Its position among the herds.
    at: int

    @property
    def label(self) -> str:
        species = "" if self.species == "other" and self.name else SPECIES_NAMES.get(self.species, "")
        return ", ".join(map(str, filter(None, (species, _CLASSES.get(self.cattle_class), self.name))))

    @property
    def code(self) -> str:
        return "/".join(filter(None, (self.species, self.cattle_class, self.name)))

    @property
    def facts(self) -> Selection:
        return Animals([self]).facts(self.livestock.context)

    def is_in(self, worksheet: str) -> bool:
        return self.at in self.livestock.rows(worksheet).herds

    def of(self, worksheet: str) -> list[Rows]:
        return Animals([self]).of(worksheet)

    @property
    def has_territories(self) -> bool:
        parts = (rows for name in (METHANE, MANURE_SYSTEMS) for rows in self.of(name))
        return any(any(rows.result.keys[TERRITORY.key][rows.index]) for rows in parts)

    def heads(self, rows: Rows) -> Values:
        """For each of its rows in any worksheet, the number of its animals in that row's territory."""
        if "N" in rows.result.values:
            return rows["N"]
        found = Values.empty((len(rows.index), len(rows.context.years)))
        for counted in self.of(METHANE):
            territories = counted.result.keys[TERRITORY.key][counted.index]
            positions = {territory: at for at, territory in enumerate(territories)}
            own = np.array([positions.get(name, -1) for name in rows.result.keys[TERRITORY.key][rows.index]])
            found = counted["N"][own].only((own >= 0)[:, None])
        return found


class _Owners(NamedTuple):
    #: The herd of each row of a worksheet, or -1.
    rows: Indices
    herds: frozenset[int]


class _Livestock:
    """All herds of a table, with the facts and the worksheet rows of each."""

    def __init__(self, facts: Selection, counted_in: str) -> None:
        context = facts.context
        self.context, self.facts, self.counted_in = context, facts, counted_in
        self._rows: dict[str, _Owners] = {}
        self._classes: dict[tuple[str, str], list[str]] = defaultdict(list)
        for species, name, cattle_class in self._keys(METHANE):
            self._classes[species, name].append(cattle_class)
        dimensions = ("category", "subcategory", "cattle_class")
        firsts, cases = facts.cases(*dimensions)
        of_cases = [
            self._classed((_SPECIES.get(category[6:], ""), name, cattle_class))
            for category, name, cattle_class in zip(
                *(context.texts(d, firsts) for d in dimensions), strict=True
            )
        ]
        species_order = {name: at for at, name in enumerate(["cattle", *SPECIES_CODES, ""])}
        name_order = {name: at for at, name in enumerate(context.dimension("subcategory").names)}
        keys = sorted(
            {*of_cases, *map(self._classed, self._keys(counted_in))},
            key=lambda key: (species_order[key[0]], name_order.get(key[1], len(name_order)), key),
        )
        self.positions = {key: at for at, key in enumerate(keys)}
        #: Each fact's herd.
        self.owners = np.array([self.positions[key] for key in of_cases], np.intp)[cases]

    def _keys(self, worksheet: str) -> Iterable[_Key]:
        result = self.context.results.get(worksheet)
        return zip(*(result.keys[name] for name in ANIMALS), strict=True) if result else ()

    def _classed(self, key: _Key) -> _Key:
        """Animals without a class are those of the one class that 3A-ch4 has, as for its links."""
        known = self._classes.get(key[:2], [])
        return (*key[:2], known[0]) if not key[2] and len(known) == 1 else key

    def rows(self, worksheet: str) -> _Owners:
        if worksheet not in self._rows:
            owners = [self.positions.get(self._classed(key), -1) for key in self._keys(worksheet)]
            self._rows[worksheet] = _Owners(np.array(owners, np.intp), frozenset(owners))
        return self._rows[worksheet]

    def _counts(self, worksheet: str) -> tuple[Figure, Indices]:
        """A stack of the numbers of animals in a worksheet's rows, and the herd of each."""
        owners = self.rows(worksheet).rows
        if not len(rows := np.flatnonzero(owners >= 0)):
            return Figure(Values.empty((0, len(self.context.years)))), rows
        result = self.context.results[worksheet]
        counts = stack_of(Rows(self.context, result, rows)["N"], result.confidential[rows])
        if not any(territories := result.keys[TERRITORY.key][rows]):
            return counts, owners[rows]
        # A territory's systems repeat its animals, and the territories of a herd add up.
        groups, places = numbered(list(zip(owners[rows].tolist(), territories, strict=True)))
        herds, positions = np.unique([herd for herd, _territory in places], return_inverse=True)
        return total_by(largest_by(counts, groups, len(places)), positions, len(herds)), herds

    @cached_property
    def populations(self) -> Figure:
        """A stack. Every manure system, and a figure in `direct`, repeats the number of the same animals."""
        count, entered = len(self.positions), _entered(self.facts)
        herds = self.owners[entered.among(self.facts)]
        counts, owners = self._counts(self.counted_in)
        both = joined([counts, total_by(entered.activities(), herds, count)])
        own = largest_by(both, np.concatenate([owners, np.arange(count)]), count)
        return own if self.counted_in == METHANE else own.otherwise(total_by(*self._counts(METHANE), count))


def _entered(facts: Selection) -> Selection:
    return facts.where(worksheet="direct", activity_unit="head")


def herds_of(facts: Selection, counted_in: str = METHANE) -> list[Herd]:
    """Those that have any of these facts, or a row in the worksheet `counted_in`."""
    livestock = _Livestock(facts, counted_in)
    return [Herd(*key, livestock, at) for key, at in livestock.positions.items()]


@dataclass(eq=False)
class Animals:
    """The `data` of a livestock line."""

    herds: Sequence[Herd]
    #: The form shades the averages of a row that sums others.
    is_sum: bool = False

    @cached_property
    def _chosen(self) -> Mask:
        """By herd. The last is for rows that are in none."""
        chosen = np.zeros(len(self.herds[0].livestock.positions) + 1, bool)
        chosen[[herd.at for herd in self.herds]] = True
        return chosen

    def facts(self, context: Context) -> Selection:
        if not self.herds:
            return context.nothing
        livestock = self.herds[0].livestock
        return Selection(context, livestock.facts.index[self._chosen[livestock.owners]])

    @cached_property
    def population(self) -> Figure:
        if not self.herds:
            return BLANK
        livestock = self.herds[0].livestock
        entered = _entered(self.facts(livestock.context))
        found = sum_of(livestock.populations, np.flatnonzero(self._chosen), entered.index)
        counted = (rows for name in dict.fromkeys((livestock.counted_in, METHANE)) for rows in self.of(name))
        return replace(found, rows=tuple(place for rows in counted for place in rows.having("N").places))

    def of(self, worksheet: str) -> list[Rows]:
        if not self.herds:
            return []
        context, owners = self.herds[0].livestock.context, self.herds[0].livestock.rows(worksheet).rows
        index = np.flatnonzero(self._chosen[owners])
        return [Rows(context, context.results[worksheet], index)] if len(index) else []


def herd_details(
    context: Context, herds: Sequence[Herd], lines: Callable[[Herd], Iterable[Line]]
) -> list[Line]:
    """For a box of additional information. A herd's first line has its label."""
    labels = [herd.label for herd in herds]
    return [Details("", "", context.nothing, labels=labels, make=lambda _details, at: lines(herds[at]))]


def population_column(*marks: int) -> Column:
    head = (ACTIVITY, _("Population size"))
    return Column("population", head, _("1000s"), lambda line: line.data.population / 1000, marks=marks)


def averaged(cell: Callable[[Animals], Content]) -> Callable[[Line], Content]:
    return lambda line: SHADED if line.data.is_sum else cell(line.data)


@dataclass
class Listing:
    """The rows of the animals under one category, in one format."""

    context: Context
    scheme: str
    code: str
    herds: Sequence[Herd]
    #: Background tables subdivide every species; sectoral ones stop where the form does.
    background: bool = True
    cattle_marks: Sequence[int] = ()

    def line(
        self, code: str, label: str, herds: Sequence[Herd], *, is_sum: bool = False, **options: Any
    ) -> Line:
        animals = Animals(herds, is_sum)
        facts = animals.facts(self.context)
        if herds and (everything := herds[0].livestock.facts).missing:
            facts = facts.marked_like(everything.under(code, self.scheme))
        return Line(code, label, facts, data=animals, **options)

    def _of(self, *species: str) -> list[Herd]:
        return [herd for herd in self.herds if herd.species in species]

    def _code(self, species: str) -> str:
        return f"{self.code}.{_ENDS[self.scheme][species]}"

    def _by_name(self, code: str, herds: Sequence[Herd], unnamed: str = "") -> Branch:
        """With a label for the `unnamed`, even where no herd has a name."""
        named = defaultdict(list)
        for herd in herds:
            named[herd.name].append(herd)
        if not named or not (unnamed or any(named)):
            return []

        def held(name: str) -> tuple[Selection, Animals]:
            animals = Animals(named[name])
            return animals.facts(self.context), animals

        parent, labels = self.line(code, "", herds, level=-1), {name: name or str(unnamed) for name in named}
        return [named_below(parent, labels, held, lambda: parent.facts.unmeasured().names("subcategory"))]

    def _species(self, species: str, **options: Any) -> Branch:
        code, herds = self._code(species), self._of(species)
        below = self._by_name(code, herds) if self.background or species == "other" else []
        is_sum = species == "other" and bool(below)
        return [self.line(code, _NAMES[species], herds, is_sum=is_sum, **options), *indented(below)]

    def _undivided(self, code: str, species: str) -> Branch:
        return self._by_name(code, self._of(species), gettext("Not subdivided"))

    def _cattle(self) -> Branch:
        code, herds = self._code("cattle"), self._of(*_CATTLE)

        def option(name: str, label: str, lines: Branch) -> Branch:
            return [Line(f"{code}/option-{name}", label, self.context.nothing, style="heading"), *lines]

        dairy, other = self._species("dairy-cows"), self._species("other-cattle")
        below = option("a", _("Option A:"), [*dairy, *other, *self._undivided(code, "cattle")])
        classed = any(herd.cattle_class for herd in herds)
        if classed or self.scheme == "afolu":
            by_class = [
                self.line(
                    f"{code}/{name or 'no-class'}",
                    label,
                    [herd for herd in herds if classed and herd.cattle_class == name],
                    style="information",
                    optional=not name,
                )
                for name, label in (_CLASSES | {"": _("Cattle without a class")}).items()
            ]
            below += option("b", _("Option B:"), by_class)
        cattle = self.line(code, _NAMES["cattle"], herds, is_sum=True, marks=self.cattle_marks)
        return [cattle, *indented(below)]

    def _specified(self, species: str) -> Branch:
        """The CRT puts all sheep and swine under an "other" row."""
        code, herds = self._code(species), self._of(species)
        top = self.line(code, _NAMES[species], herds, is_sum=True)
        if not self.background:
            return [top]
        unnamed = gettext("Not subdivided") if any(herd.name for herd in herds) else _NAMES[species]
        named = indented(self._by_name(f"{code}.a", herds, unnamed))
        return [top, *indented([self.line(f"{code}.a", OTHER, herds, is_sum=True), *named])]

    def _other_livestock(self, code: str, apart: Sequence[str]) -> Branch:
        others = [name for name in _OTHERS if name not in apart]
        top = self.line(code, _("Other livestock"), self._of(*others), is_sum=True)
        if not self.background:
            return [top]
        others.sort(key=self._code)
        return [top, *indented(row for name in others for row in self._species(name, optional=True))]

    def lines(self, apart: Sequence[str] = ()) -> Branch:
        """With `apart`, an AFOLU table names these species and gathers the rest."""
        if self.scheme == "crt":
            rest = self._other_livestock(f"{self.code}.4", ("sheep", "swine"))
            others = [*self._specified("sheep"), *self._specified("swine"), *rest]
        else:
            others = [row for species in apart or _OTHERS for row in self._species(species)]
            others += self._other_livestock(f"{self.code}/other-livestock", apart) if apart else []
        return [*self._cattle(), *others, *self._undivided(self.code, "")]

    def total(self, **options: Any) -> Line:
        return self.line(self.code, _("Total"), self.herds, is_sum=True, style="total", **options)
