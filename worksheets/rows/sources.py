"""The sources that a country is asked about, and the lines that say that one does not occur."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np

from worksheets.categories import SPECIES_CODES, SPECIES_NAMES
from worksheets.facts import Facts
from worksheets.i18n import gettext_lazy as _
from worksheets.land.cover import NO_CHANGE, TYPE_CHANGE

Keys = Mapping[str, str]


@dataclass(frozen=True)
class Absence:
    """The rows of one worksheet that get NO in these columns. One for each line of the tables."""

    worksheet: str
    columns: Sequence[str]
    rows: Sequence[Keys] = ({},)

    def has(self, keys: Keys) -> bool:
        """Whether a row of the worksheet is one of these, or a part of one."""
        return any(all(keys.get(name) == key for name, key in own.items() if key) for own in self.rows)


@dataclass(frozen=True)
class Source:
    label: str
    #: The categories of its facts, and the values that their other dimensions may have.
    categories: Sequence[str]
    #: The first is where its activity data go.
    absences: Sequence[Absence]
    dims: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def worksheet(self) -> str:
        return self.absences[0].worksheet

    @property
    def may_be_absent(self) -> bool:
        return bool(self.absences[0].columns)

    def facts_in(self, facts: Facts) -> Facts:
        """Its own, and `direct` figures for a category above it or for no particular part."""
        own = np.zeros(len(facts), bool)
        codes, is_direct = facts.dim("category"), facts.dim("worksheet") == "direct"
        for code in set(codes):
            if any(f"{code}.".startswith(f"{category}.") for category in self.categories):
                own |= codes == code
            elif any(category.startswith(f"{code}.") for category in self.categories):
                own |= (codes == code) & is_direct
        for name, wanted in self.dims.items():
            own &= np.isin(facts.dim(name), wanted) | (is_direct & (facts.dim(name) == ""))
        return facts.select(own & ~np.isin(facts.dim("source"), (NO_CHANGE, TYPE_CHANGE)))


def _rows(key: str, options: Iterable[str], **others: str) -> list[Keys]:
    return [{key: option, **others} for option in options]


def _species(name: str) -> Source:
    categories = [f"3.A.{source}.{SPECIES_CODES[name]}" for source in (1, 2)]
    return Source(SPECIES_NAMES[name], categories, [Absence("3A-ch4", ["N"], [{"species": name}])])


def _nitrogen(label: str, *inputs: str) -> Source:
    return Source(label, ["3.C.4"], [Absence("3C4-inputs", ["F"], _rows("input", inputs))], {"input": inputs})


def _land_fires(label: str, letter: str, lands: Sequence[Keys] = ({},)) -> Source:
    """On remaining and on converted land."""
    fires = ("wildfire", "controlled")
    rows = [
        {"fire": fire, "from": origin, **land}
        for land in lands
        for origin in ("", "unknown")
        for fire in fires
    ]
    return _fires(label, letter, fires, rows)


def _fires(label: str, letters: str, fires: Sequence[str], rows: Sequence[Keys] = ()) -> Source:
    absences = [Absence(f"3C1{letter}-burning", ["A"], rows or _rows("fire", fires)) for letter in letters]
    return Source(label, [f"3.C.1.{letter}" for letter in letters], absences, {"fire": fires})


_BURNED_CROPS: Final = (
    "wheat",
    "barley",
    "maize",
    "other-cereals",
    "pulses",
    "tubers",
    "sugar-cane",
    "other",
)
_FLOODED_RICE: Final = (
    *("continuously-flooded", "single-aeration", "multiple-aeration", "flood-prone", "drought-prone"),
    *("deep-50-100", "deep-over-100", "other"),
)
_WOOD_PRODUCTS: Final = _rows("product", ("sawnwood", "wood-based-panels", "paper-paperboard"))

#: By the names that the API uses.
SOURCES: Final = {
    **{name: _species(name) for name in SPECIES_CODES if name != "other"},
    "forest-harvest": Source(
        _("Wood removals and fuelwood"),
        ["3.B.1.a"],
        [Absence("3B1a-biomass", ["H", "FG_trees", "FG_part"])],
        {"pool": ("biomass-losses", "biomass")},
    ),
    "peat-extraction": Source(
        _("Peat extraction"),
        ["3.B.4.a.i", "3.B.4.b.i"],
        [Absence("3B4ai-peat", ["A_rich", "A_poor", "peat"]), Absence("3B4ai-n2o", ["A_rich"])],
    ),
    "forest-fires": _land_fires(_("Forest fires"), "a"),
    "cropland-fires": _land_fires(_("Fires on cropland"), "b"),
    "grassland-fires": _land_fires(_("Fires on grassland"), "c"),
    "other-fires": _land_fires(
        _("Fires on other land"), "d", _rows("land", ("wetlands", "settlements", "other"))
    ),
    "savanna-burning": _fires(_("Burning of savanna"), "ca", ["savanna"]),
    "residue-burning": _fires(
        _("Burning of crop residues"), "b", ["residues"], _rows("crop", _BURNED_CROPS, fire="residues")
    ),
    "liming": Source(_("Liming"), ["3.C.2"], [Absence("3C2-liming", ["M_limestone", "M_dolomite"])]),
    "urea": Source(_("Urea"), ["3.C.3"], [Absence("3C3-urea", ["M"])]),
    "synthetic-fertiliser": _nitrogen(_("Synthetic fertiliser"), "synthetic"),
    "other-organic-fertiliser": _nitrogen(_("Sewage sludge and compost"), "sewage-sludge", "other-organic"),
    "crop-residues": Source(
        _("Crop harvests"), ["3.C.4"], [Absence("3C4-crop-residues", [])], {"input": ["crop-residues"]}
    ),
    "organic-soils": Source(
        _("Drained organic soils"),
        ["3.C.4"],
        [Absence("3C4-organic-soils", ["F_OS"], [{"organic_class": "cg-temperate"}])],
        {"input": ["organic-soils"]},
    ),
    "flooded-rice": Source(
        _("Flooded rice"),
        ["3.C.7"],
        [Absence("3C7-rice", ["A"], _rows("regime", _FLOODED_RICE))],
        {"regime": (*_FLOODED_RICE, "irrigated", "rainfed", "deep-water")},
    ),
    "wood-products": Source(
        _("Harvested wood products"), ["3.D.1"], [Absence("3D1-hwp", ["P", "IM", "EX"], _WOOD_PRODUCTS)]
    ),
}
