"""Emissions and removals with what the report tables need to route and explain them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from worksheets import gases, values
from worksheets.categories import within
from worksheets.packing import pack, unpack
from worksheets.texts import Strings, numbered, repeated, strings
from worksheets.values import Indices, Mask, Value, Values

if TYPE_CHECKING:
    import pandas as pd

#: What decides where a fact is reported. `from` is empty for remaining land. `source` names the
#: worksheet's term; `pool` is biomass, biomass-gains, biomass-losses, dead-wood, litter, dom, mineral,
#: organic or soils.
ROUTING: Final = (
    *("category", "gas", "worksheet", "source", "land", "from", "pool", "wetland", "fire", "input"),
    *("pathway", "species", "cattle_class", "system", "crop", "regime", "activity_unit", "confidential"),
)
#: What leads to the row: its free-text keys, its uid, its position in the worksheet's result, and the
#: position of the Emission in the worksheet's `reports`. The last two are integers.
#: `territory` is the row's own or its stratum's, and `implied` what implies the row.
DETAIL: Final = ("subcategory", "stratum", "uid", "row", "report", "from_subcategory", "territory", "implied")


@dataclass(frozen=True, eq=False)
class Facts:
    """Series x years, in Gg of each series' gas (mixtures in Gg CO2e). Stock changes are held as CO2."""

    years: tuple[int, ...]
    #: One entry per series. A dimension that is empty throughout may be absent: read them with `dim`.
    dims: Mapping[str, Strings]
    values: Values
    #: In each series' `activity_unit`.
    activity: Values

    def __len__(self) -> int:
        return self.values.shape[0]

    @classmethod
    def concat(cls, years: tuple[int, ...], parts: Iterable["Facts"]) -> "Facts":
        listed = [part for part in parts if len(part)]
        if not listed:
            return cls(years, {}, Values.empty((0, len(years))), Values.empty((0, len(years))))
        if any(part.years != years for part in listed):
            raise ValueError("Facts of different years cannot be joined.")
        names = dict.fromkeys(name for part in listed for name in part.dims)
        return cls(
            years,
            {name: np.concatenate([part.dim(name) for part in listed]) for name in names},
            Values.concat([part.values for part in listed]),
            Values.concat([part.activity for part in listed]),
        )

    def dim(self, name: str) -> Strings:
        if name in self.dims:
            return self.dims[name]
        if name not in ROUTING and name not in DETAIL:
            raise KeyError(name)
        return repeated("", len(self))

    def select(self, series: Mask | Indices) -> "Facts":
        dims = {name: dim[series] for name, dim in self.dims.items()}
        return Facts(self.years, dims, self.values[series], self.activity[series])

    def under(self, category: str) -> "Facts":
        """The facts of a category and everything below it."""
        return self.select(np.array([within(code, category) for code in self.dim("category")], bool))

    def grouped(self, names: Sequence[str] = ROUTING) -> "Facts":
        """Summed over every other dimension. By default: the totals that tables without rows need."""
        kept = [name for name in names if name in self.dims]
        own = zip(*(self.dims[name] for name in kept), strict=True) if kept else [()] * len(self)
        groups, cases = numbered(list(own))
        dims = {name: strings(case[at] for case in cases) for at, name in enumerate(kept)}
        count = len(cases)
        return Facts(
            self.years, dims, self.values.total_by(groups, count), self.activity.total_by(groups, count)
        )

    def co2e(self, gwp: str) -> Values:
        """Each series in Gg CO2e. Precursors are empty; a gas that the set has no GWP for is incomplete."""
        known, (codes, names) = gases.potentials(gwp), numbered(self.dim("gas").tolist())
        factors = Values.of([None if g in gases.PRECURSORS else known.get(g, "incomplete") for g in names])
        return values.combine(np.multiply, self.values, factors[codes][:, None])

    def total(self, category: str, gas: str, year: int, gwp: str = "AR5") -> Value:
        """One figure. `gwp` matters only for the gas CO2e."""
        part = self.under(category)
        series = part.co2e(gwp) if gas == gases.CO2E else part.values[part.dim("gas") == gas]
        return series.total().at(self.years.index(year))

    def frame(self) -> "pd.DataFrame":
        """One line per series and year that is not empty. `value` is NaN where there is no number."""
        import pandas as pd

        series, years = np.nonzero(self.values.flags)
        cells, activity = self.values[series, years], self.activity[series, years]
        key_texts = [Value(0.0, bits).keys for bits in range(values.KEYS + 1)]
        return pd.DataFrame(
            {"year": np.array(self.years, int)[years]}
            | {name: pd.Categorical(self.dim(name)).take(series) for name in (*ROUTING, *DETAIL)}
            | {
                "value": np.where(cells.is_number, cells.amounts, np.nan),
                "keys": pd.Categorical(key_texts).take((cells.flags & values.KEYS).astype(np.intp)),
                "incomplete": cells.is_incomplete,
                "activity": np.where(activity.is_number, activity.amounts, np.nan),
            }
        )

    def to_bytes(self) -> bytes:
        dims = {name: numbered(dim.tolist()) for name, dim in self.dims.items()}
        arrays: dict[str, Any] = {
            "amounts": np.stack([self.values.amounts, self.activity.amounts]),
            "flags": np.stack([self.values.flags, self.activity.flags]),
            "codes": np.array([codes for codes, _names in dims.values()], np.int32),
        }
        return pack({"years": self.years, "dims": {n: names for n, (_codes, names) in dims.items()}}, arrays)

    @classmethod
    def from_bytes(cls, blob: bytes | memoryview) -> "Facts":
        meta, arrays = unpack(blob)
        both = Values(arrays["amounts"], arrays["flags"])
        coded = zip(meta["dims"].items(), arrays["codes"], strict=True)
        dims = {name: strings(names)[codes] for (name, names), codes in coded}
        return cls(tuple(meta["years"]), dims, both[0], both[1])
