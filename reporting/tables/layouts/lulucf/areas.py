"""The areas that the tables show. Pools and gases repeat the same land, which must count once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np

from reporting.tables.context import Context, worksheets_of
from reporting.tables.figures import BLANK, Figure
from reporting.tables.layouts.lulucf.matrix_areas import Cells, Claims, divided, matrix_areas
from reporting.tables.layouts.lulucf.matrix_areas import Names as Names
from reporting.tables.layouts.lulucf.places import CONVERTED, REMAINING, WHOLE, Place
from reporting.tables.selection import Selection
from reporting.tables.stacks import joined, largest_by, picked, sum_of, total_by
from worksheets.categories import CLASS_OF_LAND, LAND_CODES
from worksheets.i18n import gettext as _
from worksheets.land.cover import NO_CHANGE
from worksheets.methods.keys import WETLAND_NUMERALS
from worksheets.methods.land_matrix import MATRIX
from worksheets.texts import Strings, numbered, strings
from worksheets.values import KEY_FLAGS, Indices, Values

HA_PER_KHA: Final = 1000
#: What a table with land areas reads.
LAND_WORKSHEETS: Final = worksheets_of("3.B")

_SOILS: Final = ("mineral", "organic", "soils")
_BESIDE_ORGANIC: Final = ("biomass-gains", "mineral")
_KINDS: Final = {f"3.B.4.{half}.{end}": kind for half in "ab" for kind, end in WETLAND_NUMERALS.items()}
_SAME_LAND: Final = ("land", "origin", "wetland", "fire", "subcategory", "stratum")


@dataclass(eq=False)
class Parcels:
    """The subdivisions of a land class. Areas are stacks in ha, and cumulative for converted land."""

    land: str
    names: Names
    facts: Selection
    #: Each fact's parcel.
    owners: Indices
    area: Figure
    #: The rows of the matrix's areas that make up the parcels which it alone gives, and those parcels.
    matrix_rows: tuple[Indices, Indices]
    #: The keys of pools without a stock change. They hold for each parcel of their origin.
    keyed: Selection | None = None

    def __len__(self) -> int:
        return len(self.names.origin)

    @cached_property
    def organic(self) -> Figure:
        own = _on_organic_soil(self.facts)
        return total_by(own.activities(), self.owners_of(own), len(self))

    @cached_property
    def mineral(self) -> Figure:
        rest = self.area - self.organic
        rest = rest * (rest.values.amounts > 0).astype(float)
        return rest.where(self.organic.values.is_number & self.area.values.is_number, self.area)

    @cached_property
    def annual(self) -> Figure:
        """The year's own conversion, where the matrix alone gives the parcel."""
        rows, owners = self.matrix_rows
        return total_by(matrix_areas(self.facts.context, rows, "annual"), owners, len(self))

    @cached_property
    def unmeasured(self) -> frozenset[int]:
        """Those that have an emission and, for its pool, no area."""
        context, index = self.facts.context, self.facts.index
        empty = (self.area.values.amounts == 0)[self.owners]
        for pools, area in ((("mineral", "soils"), self.mineral), ("organic", self.organic)):
            own = context.matching("pool", pools)[index]
            empty[own] |= area.values.amounts[self.owners[own]] == 0
        return frozenset(self.owners[(empty & (context.series.values.amounts[index] != 0)).any(1)].tolist())

    def owners_of(self, facts: Selection) -> Indices:
        return self.owners[facts.among(self.facts)]

    def facts_of(self, parcels: Indices) -> Selection:
        chosen = np.zeros(len(self), bool)
        chosen[parcels] = True
        return Selection(self.facts.context, self.facts.index[chosen[self.owners]])

    def within(self, place: Place, parcels: Indices) -> Indices:
        """Those of these parcels that lie in a place."""
        origins = self.names.origin[parcels]
        if place.origin == CONVERTED:
            parcels = parcels[(origins != WHOLE) & (origins != REMAINING)]
        elif place.origin != WHOLE:
            parcels = parcels[origins == place.origin]
        return parcels[self.names.kind[parcels] == place.kind] if place.kind else parcels


def _on_organic_soil(facts: Selection) -> Selection:
    return facts.where(gas="CO2", pool="organic", activity_unit="ha")


def _largest(facts: Selection, owners: Indices, count: int) -> Figure:
    """For each owner of these facts, the largest activity that any gas or any pool of carbon gives."""
    context = facts.context
    gases, pools = (context.dimension(name) for name in ("gas", "pool"))
    # Mineral and organic soil add up.
    pool = np.where(context.matching("pool", _SOILS), len(pools.names), pools.codes)
    # The drainage worksheet lists land whose N2O another worksheet estimates.
    part = np.where(context.matching("gas", "CO2"), pool, context.matching("worksheet", "3B-drainage"))
    measure = (gases.codes * (len(pools.names) + 1) + part)[facts.index]
    _cases, firsts, groups = np.unique(owners * (measure.max(initial=0) + 1) + measure, True, True)
    return largest_by(total_by(facts.activities(), groups, len(firsts)), owners[firsts], count)


def counted_once(facts: Selection, unit: str = "ha") -> Figure:
    """Activity data that each gas repeats: in each subdivision, the largest that any gas gives."""
    if not (own := facts.where(activity_unit=unit)):
        return BLANK
    firsts, owners = own.cases(*_SAME_LAND)
    return sum_of(_largest(own, owners, len(firsts)), np.arange(len(firsts)), own.index)


def _from_worksheets(facts: Selection, land: str) -> tuple[Names, Indices]:
    """The parcels of these facts, and each fact's parcel."""
    dimensions = ("category", "origin", "subcategory", "stratum")
    firsts, cases = facts.cases(*dimensions)
    category, origin, subcategory, stratum = (facts.context.texts(name, firsts) for name in dimensions)
    origin[origin == land] = REMAINING
    origin[category == LAND_CODES[land]] = WHOLE
    kind = strings([_KINDS.get(code, "") for code in category])
    owners, kept = _numbered(origin, kind, subcategory, stratum)
    return Names(origin[kept], kind[kept], subcategory[kept], stratum[kept]), owners[cases]


def _numbered(*names: Strings) -> tuple[Indices, Indices]:
    """Each entry's combination of names, numbered as they come, and the first entry of each."""
    numbers, _cases = numbered(list(zip(*(column.tolist() for column in names), strict=True)))
    return numbers, np.unique(numbers, return_index=True)[1]


def parcels_of(facts: Selection, land: str) -> Parcels:
    """Those of these facts, and those of the matrix alone. Where there is a matrix, it gives the areas."""
    context, facts = facts.context, facts.under(LAND_CODES[land])
    keyed = facts.where(source=NO_CHANGE)
    facts -= keyed
    own, owners = _from_worksheets(facts, land)
    cells, automatic = Cells.of(context, land), context.settings.automatic_rows
    area, rest = divided(_claims(facts, own, owners), cells, pad_published=automatic)
    listed = rest.values.is_filled.any(1) | (not facts)
    if automatic:
        listed &= (rest.values.amounts.any(1)) | rest.values.is_incomplete.any(1)
    free = np.flatnonzero(listed)
    numbers, firsts = _numbered(*(column[free] for column in cells.names))
    names = Names(*(np.concatenate([a, b[free[firsts]]]) for a, b in zip(own, cells.names, strict=True)))
    areas = joined([area, total_by(picked(rest, free), numbers, len(firsts))])
    return Parcels(land, names, facts, owners, areas, (cells.rows[free], numbers + len(own.origin)), keyed)


def _claims(facts: Selection, names: Names, owners: Indices) -> Claims:
    series, count = facts.context.series, len(names.origin)

    def of_parcels(some: Selection, cells: Values) -> Values:
        return cells[some.index].total_by(owners[some.among(facts)], count)

    measured = facts.where(activity_unit="ha")
    entered = facts.where(implied="").without(pool="organic")
    return Claims(
        names,
        _largest(measured, owners[measured.among(facts)], count),
        of_parcels(_on_organic_soil(facts), series.activity).amounts,
        of_parcels(measured.where(source="direct"), series.activity).is_number,
        of_parcels(facts, series.values).is_number,
        np.isin(np.arange(count), owners[entered.among(facts)]),
    )


@dataclass(eq=False)
class Land:
    """Some parcels: the `data` of their line. Areas are in ha."""

    parcels: Parcels
    index: Indices
    #: None for a subdivision.
    place: Place | None = None

    @cached_property
    def facts(self) -> Selection:
        own = self.parcels.facts_of(self.index)
        return own | self._keyed if self._keyed else own

    @cached_property
    def _keyed(self) -> Selection:
        """A kind of wetland that has no parcel has keys only where there are no such wetlands at all."""
        parcels, place = self.parcels, self.place
        if not parcels.keyed:
            return parcels.facts.context.nothing
        if place is None or (place.kind and len(self.index)):
            return parcels.keyed.where(origin=set(parcels.names.origin[self.index]))
        of_any_kind = Place(place.land, place.origin)
        if place.kind and len(parcels.within(of_any_kind, np.arange(len(parcels)))):
            return parcels.facts.context.nothing
        return of_any_kind.among(parcels.keyed)

    def _or_not_occurring(self, area: Figure, pools: tuple[str, ...]) -> Figure:
        if not self._keyed:
            return area
        keys = self._keyed.where(pool=pools).sum()
        return area.otherwise(keys.only(keys.values.flags == KEY_FLAGS["NO"]))

    @cached_property
    def _measured(self) -> Indices:
        return self.facts.where(activity_unit="ha").index

    @cached_property
    def area(self) -> Figure:
        return self._or_not_occurring(sum_of(self.parcels.area, self.index, self._measured), _BESIDE_ORGANIC)

    @cached_property
    def mineral(self) -> Figure:
        area = sum_of(self.parcels.mineral, self.index, self._measured)
        return self._or_not_occurring(area, _BESIDE_ORGANIC)

    @cached_property
    def organic(self) -> Figure:
        own = _on_organic_soil(self.facts)
        area = sum_of(self.parcels.organic, self.index, own.index) if own else BLANK
        return self._or_not_occurring(area, ("organic",))

    @property
    def annual(self) -> Figure:
        return sum_of(self.parcels.annual, self.index)


def all_of(parcels: Parcels) -> Land:
    return Land(parcels, np.arange(len(parcels)), Place(parcels.land))


def stock_parcels(context: Context, land: str) -> Parcels:
    return parcels_of(context.facts.where(gas="CO2"), land)


def converted_from(facts: Selection, origin: str) -> Selection:
    """The facts of land that left a class."""
    stayed = [name for name, land in CLASS_OF_LAND.items() if name and land == origin]
    return facts.where(origin=origin).without(land=stayed)


def history_notes(context: Context) -> list[str]:
    """What the cumulative areas assume about the years before the matrix."""
    matrix = context.results.get(MATRIX.id)
    if matrix is None or not matrix.years:
        return []
    if context.settings.land_history == "carry-back":
        said = _(
            "In the land matrix, land counts as converted for %(span)d years. The conversions of %(year)d "
            "are assumed for the years before it (land_history: carry-back)."
        )
    else:
        said = _(
            "In the land matrix, land counts as converted for %(span)d years. No conversion is assumed "
            "before %(year)d (land_history: none)."
        )
    return [said % {"span": context.settings.transition_years, "year": matrix.years[0]}]
