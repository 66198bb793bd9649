"""The rows that carry nitrogen on: to pasture and soils, and from there by deposition and leaching."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Final

import numpy as np

from worksheets.categories import CLASS_OF_LAND, LAND_OF_CLASS
from worksheets.herds import MANURE_SYSTEMS, grazing_group
from worksheets.implied import ImpliedRow, Known
from worksheets.register import IN_TERRITORY, LAND_CLASS
from worksheets.results import Result
from worksheets.rows.unclaimed import MANURE_LAND, NEGLIGIBLE, claimed_shares, included_directly
from worksheets.values import LINKED_WORD, Floats, Mask

BY_NITROGEN: Final = "nitrogen"
BY_ORGANIC_SOIL: Final = "organic-soil"
#: The nitrogen in the columns of indirect N2O.
_INPUTS: Final = {
    "F_SN": "synthetic",
    "F_ON": "manure",
    "F_PRP": "grazing",
    "F_CR": "crop-residues",
    "F_SOM": "mineralised",
}
Keys = Mapping[str, str]
#: Given a source, one of its rows and the tags under which it offers itself: the keys of the row to take it.
_Destination = Callable[[Result, int, Sequence[object]], Keys]


def _linked_rows(
    known: Known,
    destination: _Destination,
    factor: str,
    emission: Callable[[Keys], Keys],
    *,
    results: Sequence[str] = (),
    inputs: Mapping[str, str] = {},
    reason: str = BY_NITROGEN,
) -> Iterator[ImpliedRow]:
    """A row for whatever the worksheet's links offer and no entered row takes.

    `factor` gives the row's N2O, and `emission` the category and dimensions that it has. Where a row has
    several kinds of nitrogen, `inputs` gives that of each column.
    """
    if not known.settings.automatic_rows:
        return
    offered = list(_offered(known, destination))
    implied_keys = [keys for *_source, rows in offered for keys in rows.values()]
    # By the keys of each new row, and then by column: the share left in each year.
    left: dict[tuple[tuple[str, str], ...], dict[str, Floats]] = defaultdict(dict)
    for key, source, gives, rows in offered:
        shares = (1 - claimed_shares(known.entered(), key, source, implied_keys, results=results)) * gives
        for row, keys in rows.items():
            columns = left[tuple(keys.items())]
            columns[key] = np.maximum(columns.get(key, 0), shares[row])
    for items, columns in left.items():
        keys, shares = dict(items), np.array(list(columns.values()))
        if (years := np.asarray((shares > NEGLIGIBLE).any(0))).any():
            for key, share in columns.items():
                if key in inputs:  # a figure for one input leaves the row its others
                    own = {key: {**emission(keys), "input": inputs[key]}}
                    yield from included_directly(known, keys, reason, share > NEGLIGIBLE, own, naming="input")
                yield ImpliedRow(keys, reason, share > NEGLIGIBLE, {key: LINKED_WORD})
            least = shares.min(0, initial=1, where=shares > NEGLIGIBLE)
            if (reduced := least < 1 - NEGLIGIBLE).any():
                yield ImpliedRow(keys, reason, reduced, {"share": least})
            yield from included_directly(known, keys, reason, years, {factor: emission(keys)})


def _offered(known: Known, destination: _Destination) -> Iterator[tuple[str, Result, Mask, dict[int, Keys]]]:
    """For each feed: its column, its source, the cells that give something, and where each row's go."""
    for column in known.worksheet.inputs:
        for feed in column.link.feeds if column.link else ():
            if (source := known.upstream.get(feed.worksheet)) is None:
                continue
            gives, territories = source.evaluate(feed.value).is_filled, source.key(IN_TERRITORY)
            ever = np.asarray(gives.any(1)).tolist()
            rows: dict[int, Keys] = {
                row: {**keys, "territory": territories[row]}
                for row, tags in enumerate(source.per_row(feed.offers))
                if tags and ever[row] and (keys := destination(source, row, tags))
            }
            yield column.key, source, gives, rows


def grazing_rows(known: Known) -> Iterator[ImpliedRow]:
    def destination(herds: Result, row: int, _tags: Sequence[object]) -> Keys:
        return {"animals": grazing_group(herds.keys["species"][row]), "land": MANURE_LAND["3C4-grazing"]}

    return _linked_rows(
        known, destination, "EF3_PRP", lambda _keys: {"category": "3.C.4", "input": "grazing"}
    )


def _input_of(source: Result, row: int, tags: Sequence[object]) -> Keys:
    if source.worksheet.id == MANURE_SYSTEMS:
        return {"input": "manure", "land": MANURE_LAND["3C4-inputs"]}
    if source.worksheet.covers is None:
        return {"input": "crop-residues", "land": source.keys["land"][row]}
    assert isinstance(tags[0], tuple)
    land, origin = tags[0]
    return {"input": "mineralised", "land": LAND_OF_CLASS[land], "from": origin}


def input_rows(known: Known) -> Iterator[ImpliedRow]:
    def emission(keys: Keys) -> Keys:
        return {"category": "3.C.4", "input": keys["input"], "land": keys["land"]}

    return _linked_rows(known, _input_of, "EF", emission)


def _same_land(source: Result, row: int, _tags: Sequence[object]) -> Keys:
    land, origin = source.keys["land"][row], source.keys["from"][row] if "from" in source.keys else ""
    return {"land": land, "from": "" if origin == CLASS_OF_LAND[land] else origin}


def indirect_rows(pathway: str, factor: str, lost: str) -> Callable[[Known], Iterator[ImpliedRow]]:
    """`lost` is the column of the nitrogen that takes this pathway, which may be typed."""

    def emission(keys: Keys) -> Keys:
        return {"category": "3.C.5", "pathway": pathway, "land": keys["land"], "input": ""}

    return lambda known: _linked_rows(known, _same_land, factor, emission, results=[lost], inputs=_INPUTS)


def organic_class(land: str, climate: str, peat: str) -> Sequence[str]:
    """The class of Table 11.1, if the climate is known. Unless told, only boreal peat is nutrient-poor."""
    if not climate:
        return ()
    tropical = climate.startswith("tropical")
    if land != "FL":
        return ("cg-tropical" if tropical else "cg-temperate",)
    poor = peat == "nutrient-poor" if peat else climate.startswith(("boreal", "polar"))
    return ("f-tropical" if tropical else "f-temperate-poor" if poor else "f-temperate-rich",)


ORGANIC_CLASS_READS: Final = (LAND_CLASS, "@climate", "@peat_type")


def organic_soil_rows(known: Known) -> Iterator[ImpliedRow]:
    def emission(keys: Keys) -> Keys:
        land = "forest" if keys["organic_class"].startswith("f-") else "cropland"
        return {"category": "3.C.4", "input": "organic-soils", "land": land}

    def destination(_soils: Result, _row: int, tags: Sequence[object]) -> Keys:
        return {"organic_class": str(tags[0])}

    return _linked_rows(known, destination, "EF2", emission, reason=BY_ORGANIC_SOIL)
