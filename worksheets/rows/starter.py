"""The usual Tier 1 rows of a new inventory, linked so that each figure is typed once."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Final

from worksheets.catalogue import WORKSHEETS
from worksheets.categories import SPECIES_CODES
from worksheets.dataset import Row
from worksheets.defaults.manure_systems import usual_systems
from worksheets.facts import Facts
from worksheets.herds import MANAGED, grazing_group
from worksheets.i18n import gettext_lazy as _
from worksheets.rows.linked import linked_row
from worksheets.settings import Settings
from worksheets.values import LINKED_WORD
from worksheets.years import ALL

#: The worksheet and keys of each row.
Rows = Iterator[tuple[str, dict[str, str]]]

_SPECIES: Final = [species for species in SPECIES_CODES if species != "other"]
_CROPS: Final = ("wheat", "maize", "barley", "sorghum", "millet", "pulses", "soybean", "tubers")
_REGIMES: Final = ("irrigated", "rainfed", "upland")
#: With any of these cells, a row's share does not follow from its species and the settings alone.
_OWN_SHARES: Final = {"MS", "NE_MMS", "region", "animal", "productivity", "proxy"}


@dataclass(frozen=True)
class Topic:
    title: str
    description: str
    rows: Callable[[Settings], Rows]
    #: Whether it is offered already ticked.
    usual: bool = True


def _livestock(settings: Settings) -> Rows:
    for species in _SPECIES:
        yield "3A-ch4", {"species": species}
        if settings.automatic_rows:
            continue
        # Where the IPCC gives no shares, a row without one shows that N2O is missing once animals are typed.
        for system in usual_systems(settings, species) or ["pasture"]:
            yield "3A2-n2o", {"system": system, "species": species}
            if MANAGED.function(system):
                yield "3C4-inputs", {"input": "manure", "land": "cropland"}
            else:
                yield "3C4-grazing", {"animals": grazing_group(species), "land": "grassland"}


def _crop_residues(settings: Settings) -> Rows:
    yield from (("3C4-crop-residues", {"crop": crop, "land": "cropland"}) for crop in _CROPS)
    if not settings.automatic_rows:
        yield "3C4-inputs", {"input": "crop-residues", "land": "cropland"}


def _fixed(worksheet: str, *keys: dict[str, str]) -> Callable[[Settings], Rows]:
    return lambda _settings: ((worksheet, each) for each in keys or ({},))


TOPICS: Final = {
    "livestock": Topic(
        _("Livestock and manure"),
        _("Type animal numbers. Methane, manure systems, grazing and indirect N2O follow."),
        _livestock,
    ),
    "fertiliser": Topic(
        _("Synthetic fertiliser"),
        _("Type the nitrogen applied. Direct and indirect N2O follow."),
        _fixed("3C4-inputs", {"input": "synthetic", "land": "cropland"}),
    ),
    "urea": Topic(_("Urea"), _("Type the tonnes applied, for their CO2."), _fixed("3C3-urea")),
    "liming": Topic(_("Liming"), _("Type the tonnes of limestone and dolomite."), _fixed("3C2-liming")),
    "crop-residues": Topic(
        _("Crop residues"), _("Type the area and yield of the main crops."), _crop_residues
    ),
    "rice": Topic(
        _("Rice"),
        _("Type the area harvested under each water regime."),
        _fixed("3C7-rice", *({"regime": regime} for regime in _REGIMES)),
        usual=False,
    ),
}


def starter_lines(settings: Settings, topics: Collection[str]) -> dict[str, list[dict[str, str]]]:
    """The lines of these topics by worksheet, with indirect N2O for every land that gets nitrogen.

    With automatic rows, only those that hold activity data: the others follow from them.
    """
    rows = [row for name, topic in TOPICS.items() if name in topics for row in topic.rows(settings)]
    fertilised = [keys for name, keys in rows if name in ("3C4-inputs", "3C4-grazing")]
    for keys in () if settings.automatic_rows else fertilised:
        rows.append(("3C5-leaching", {"land": keys["land"]}))
        if keys.get("input") != "crop-residues":  # Equation 11.9 has no term for them
            rows.append(("3C5-deposition", {"land": keys["land"]}))
    lines: dict[str, list[dict[str, str]]] = {}
    for name, keys in rows:
        if (line := _line(name, keys)) not in lines.setdefault(name, []):
            lines[name].append(line)
    return lines


def _line(name: str, given: dict[str, str]) -> dict[str, str]:
    linked = linked_row(WORKSHEETS[name], given).cells
    return {"year": ALL, **given, **dict.fromkeys(linked, LINKED_WORD)}


def missing_systems(settings: Settings, rows: Iterable[Row]) -> list[str]:
    """The rows that 3A2-n2o lacks for animals whose shares all come from the defaults, by their names."""
    herds: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        herds.setdefault(tuple(key for name, key in row.keys.items() if name != "system"), []).append(row)
    missing = []
    for herd in herds.values():
        keys = herd[0].keys
        if keys["cattle_class"] or any(row.cells.keys() & _OWN_SHARES for row in herd):
            continue
        present = {row.keys["system"] for row in herd}
        lacking = (system for system in usual_systems(settings, keys["species"]) if system not in present)
        missing += [WORKSHEETS["3A2-n2o"].row_label(keys | {"system": system}) for system in lacking]
    return missing


@dataclass(frozen=True)
class Step:
    """Activity data that the starter rows wait for."""

    label: str
    worksheet: str
    #: The nitrogen input that it leads to, if it is one.
    input: str = ""
    #: Its worksheet has linked rows too. They are filtered out, so that a first paste cannot land on them.
    filtered: bool = False

    def taken(self, facts: Facts, year: int) -> bool:
        own = facts.dim("input") == self.input if self.input else facts.dim("worksheet") == self.worksheet
        return bool(facts.values.is_filled[own, facts.years.index(year)].any())


FIRST_STEPS: Final = (
    Step(_("Animal numbers"), "3A-ch4"),
    Step(_("Synthetic fertiliser"), "3C4-inputs", "synthetic", filtered=True),
    Step(_("Urea"), "3C3-urea"),
    Step(_("Lime"), "3C2-liming"),
    Step(_("Crop harvests"), "3C4-crop-residues", "crop-residues"),
    Step(_("Rice areas"), "3C7-rice"),
)
