"""The ledger of animals: each species, for enteric CH4, manure CH4 and the nitrogen in its manure."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Final

import numpy as np

from worksheets.categories import SPECIES_CODES
from worksheets.herds import MANURE_SYSTEMS, POPULATIONS
from worksheets.ledger.accounts import Account, Results, Tally, closed_by_amount, has_figure
from worksheets.ledger.claims import cells_from, closed_directly, feeds_of
from worksheets.results import Origin, Result
from worksheets.values import Mask

READS: Final = (POPULATIONS, MANURE_SYSTEMS, "direct")
_METHANE: Final = {"enteric": ("3.A.1", "CH4_enteric"), "manure-ch4": ("3.A.2", "CH4_manure")}
_NARROWING: Final = ("subcategory", "cattle_class", "territory")


def animal_accounts(results: Results) -> Iterator[Account]:
    if (herds := results.get(POPULATIONS)) is None:
        return
    head, systems = herds.values["N"], results.get(MANURE_SYSTEMS)
    methane = {
        aspect: Tally.of_emissions(herds, head.amounts, herds.values[key])
        for aspect, (_parent, key) in _METHANE.items()
    }
    manure = _manure_tally(herds, systems)
    only_keys = head.is_filled.any(0) & ~has_figure(head).any(0)
    # Once manure systems are entered, the CH4 alone no longer passes for a partial inventory.
    manure_whole = ("3.A.2", "" if systems is not None and systems.is_entered.any() else "N2O")
    for species, end in SPECIES_CODES.items():
        own = herds.keys["species"] == species
        awaited = ~head.is_filled[own].any(0) & (
            herds.present[own].any(0) | (only_keys & (species != "other"))
        )
        if not (own.any() or awaited.any()):
            continue
        for aspect, (parent, _key) in _METHANE.items():
            yield Account(
                "animals",
                species,
                aspect,
                [methane[aspect].only(own)],
                unit="head",
                dims={"category": f"{parent}.{end}", "gas": "CH4", "species": species},
                whole=(parent, "CH4"),
                worksheet=POPULATIONS,
                follows=False,
                awaited=awaited,
            )
        tally, category = _with_typed_head(manure.only(own), systems, species), f"3.A.2.{end}"
        names = herds.keys["subcategory"][own]
        yield Account(
            "animals",
            species,
            "manure-n",
            [closed_directly(tally, results, "N2O", category, subcategory=names)],
            unit="head",
            dims={"category": category, "gas": "N2O", "species": species},
            whole=manure_whole,
            worksheet=MANURE_SYSTEMS,
            awaited=awaited,
        )


def _manure_tally(herds: Result, systems: Result | None) -> Tally:
    head = herds.values["N"].amounts
    if systems is None:
        return Tally.of_shares(herds, head, np.zeros(1), np.zeros(1))
    nitrogen, shares = systems.values["NE_MMS"], systems.values["MS"]
    typed, figure = cells_from(systems, "NE_MMS", Origin.ENTERED), has_figure(nitrogen)
    linked = cells_from(systems, "N", Origin.LINKED) & ~typed
    pools = feeds_of(systems, "N", herds)[0].pools(systems, herds)
    estimated, keyed = (
        pools.drawn(shares.amounts * linked * cells, len(herds)) for cells in (figure, ~figure)
    )
    tally = Tally.of_shares(herds, head, estimated, keyed)

    unmeasured = (typed & figure) | (linked & shares.is_incomplete)
    own_head = cells_from(systems, "N", Origin.ENTERED)
    unmeasured |= own_head & nitrogen.is_incomplete & ~shares.is_number
    key_alone = nitrogen.is_filled & ~figure & ~(shares.is_number & systems.values["N"].is_number)
    # NO or NA for one system says nothing of the animals that the other systems leave out.
    silent = ~_herds_of(herds, systems, figure)
    keyed_cells = _herds_of(herds, systems, key_alone & ~nitrogen.is_nothing)
    keyed_cells |= _herds_of(herds, systems, key_alone) & silent
    return tally.closed(_herds_of(herds, systems, unmeasured), keyed_cells)


def _herds_of(herds: Result, systems: Result, cells: Mask) -> Mask:
    """The herds that these cells speak for: those with the row's keys, or else its whole species."""
    found = np.zeros(herds.present.shape, bool)
    years: dict[tuple[str, ...], Mask] = defaultdict(lambda: np.zeros(cells.shape[1], bool))
    for row in np.flatnonzero(cells.any(1)).tolist():
        years[tuple(systems.keys[name][row] for name in ("species", *_NARROWING))] |= cells[row]
    for (species, *keys), own_years in years.items():
        same = of_species = herds.keys["species"] == species
        for name, key in zip(_NARROWING, keys, strict=True):
            same = same & (herds.keys[name] == key) if key else same
        found[same if same.any() else of_species] |= own_years
    return found


def _with_typed_head(tally: Tally, systems: Result | None, species: str) -> Tally:
    """Numbers of animals that are typed in the manure systems count against those of their species."""
    if systems is None:
        return tally
    typed = cells_from(systems, "N", Origin.ENTERED) & (systems.keys["species"] == species)[:, None]
    typed &= ~cells_from(systems, "NE_MMS", Origin.ENTERED)
    if not typed.any():
        return tally
    head = systems.values["N"].amounts * systems.values["MS"].amounts * typed
    figure = has_figure(systems.values["NE_MMS"])
    estimated, keyed = (head * figure).sum(0), (head * ~figure).sum(0)
    beyond = np.maximum(estimated + keyed - tally.lacking.sum(0), 0)
    [closed] = closed_by_amount([tally], estimated, keyed)
    entered = tally.entered.sum(0)
    excess = np.divide(beyond, entered, np.zeros(len(entered)), where=entered > 0)
    return replace(closed, estimated=closed.estimated + closed.entered * excess)
