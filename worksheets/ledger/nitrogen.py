"""The ledger of nitrogen: each source, for direct N2O, deposition and leaching; and drained organic soil."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final

import numpy as np

from worksheets.categories import CLASS_OF_LAND, LAND_OF_CLASS, within
from worksheets.herds import MANURE_SYSTEMS, UNMANAGED
from worksheets.ledger.accounts import ROUNDING, Account, Results, Tally, closed_by_amount, has_figure
from worksheets.ledger.claims import (
    cells_from,
    closed_directly,
    figures_and_keys,
    linked_tally,
    reached,
    typed_amounts,
)
from worksheets.links import Feed
from worksheets.methods.nitrogen_flows import FROM_ORGANIC_SOILS, ON_PASTURE, TO_SOILS
from worksheets.results import Origin, Result
from worksheets.rows.unclaimed import on_other_land, typed_parts
from worksheets.texts import Strings, numbered, repeated, strings
from worksheets.values import NIL, Floats

INPUTS: Final = "3C4-inputs"
GRAZING: Final = "3C4-grazing"
ORGANIC_SOILS: Final = "3C4-organic-soils"
#: Each source of nitrogen in soils, and its column in the worksheets of indirect N2O.
SOURCES: Final = {
    "synthetic": "F_SN",
    "manure": "F_ON",
    "sewage-sludge": "F_ON",
    "other-organic": "F_ON",
    "grazing": "F_PRP",
    "crop-residues": "F_CR",
    "mineralised": "F_SOM",
}
#: The source of the nitrogen in manure management systems, before any of it reaches soils.
MANAGED_MANURE: Final = "managed-manure"
#: For each indirect pathway: its worksheet, the nitrogen that takes it, and the columns that feed it.
PATHWAYS: Final = {
    "deposition": ("3C5-deposition", "N_volatilised", ("F_SN", "F_ON", "F_PRP")),
    "leaching": ("3C5-leaching", "N_leached", ("F_SN", "F_ON", "F_PRP", "F_CR", "F_SOM")),
}
READS: Final = (
    *(feed.worksheet for feed in (*TO_SOILS, *FROM_ORGANIC_SOILS)),
    *(INPUTS, GRAZING, ORGANIC_SOILS, "3C5-deposition", "3C5-leaching", "3B-drainage", "direct"),
)
_FARMLAND: Final = ("cropland", "flooded-rice", "grassland")
#: The C:N ratios of 2006 Eq. 11.8, for soil carbon that no row has turned into nitrogen yet.
_C_TO_N_CONVERTED, _C_TO_N_REMAINING = 15.0, 10.0


def nitrogen_accounts(results: Results) -> Iterator[Account]:
    yield from _managed_manure(results)
    applied = {source: list(_applied(results, source)) for source in SOURCES}
    stranded = {source: _stranded(results, source) for source in SOURCES}
    indirect = {pathway: _indirect(results, pathway, applied, stranded) for pathway in PATHWAYS}
    for source in SOURCES:
        direct = [_closed_directly(tally, results, "3.C.4", source) for tally in stranded[source]]
        worksheet = GRAZING if source == "grazing" else INPUTS
        yield from _account(source, "direct", [*applied[source], *direct], "3.C.4", worksheet)
        for pathway, tallies in indirect.items():
            yield from _account(source, pathway, tallies.get(source, []), "3.C.5", PATHWAYS[pathway][0])
    yield from _organic_soils(results)


def _account(
    source: str, pathway: str, tallies: list[Tally], category: str, worksheet: str
) -> Iterator[Account]:
    if not tallies:
        return
    largest = max(tallies, key=lambda tally: np.abs(tally.unaccounted).sum())
    row = int(np.abs(largest.unaccounted).sum(1).argmax())
    dims = {"category": category, "gas": "N2O", "land": _lands(largest)[row]}
    dims |= {"input": source} if pathway == "direct" or source == "mineralised" else {}
    dims |= {} if pathway == "direct" else {"pathway": pathway}
    yield Account(
        "nitrogen",
        source,
        pathway,
        tallies,
        unit="kg N",
        dims=dims,
        whole=(category, "N2O"),
        worksheet=worksheet,
    )


def _managed_manure(results: Results) -> Iterator[Account]:
    if (systems := results.get(MANURE_SYSTEMS)) is None:
        return
    managed = ~np.isin(systems.keys["system"], UNMANAGED)
    for pathway, category, key in (
        ("direct", "3.A.2", "N2O_direct"),
        ("deposition", "3.C.6", "N2O_volatilisation"),
        ("leaching", "3.C.6", "N2O_leaching"),
    ):
        emitted = systems.values[key]
        figure = has_figure(emitted) & (emitted.flags != NIL)
        tally = Tally.of_shares(systems, systems.values["NE_MMS"].amounts, figure, ~figure)
        yield Account(
            "nitrogen",
            MANAGED_MANURE,
            pathway,
            [tally.only(managed)],
            unit="kg N",
            dims={"category": category, "gas": "N2O", "pathway": "" if pathway == "direct" else pathway},
            whole=(category, "N2O"),
            worksheet=MANURE_SYSTEMS,
        )


def _target(results: Results, source: str) -> tuple[Result | None, str]:
    """The worksheet of a source's direct N2O, and its column of nitrogen."""
    return (results.get(GRAZING), "F_PRP") if source == "grazing" else (results.get(INPUTS), "F")


def _applied(results: Results, source: str) -> Iterator[Tally]:
    """The nitrogen that has a row of direct N2O."""
    target, key = _target(results, source)
    if target is not None and (own := np.isin(target.key("input"), ("", source))).any():
        yield Tally.of_emissions(target, target.values[key].amounts, target.values["N2O_N"]).only(own)


def _feeds(source: str) -> list[Feed]:
    manure, residues, *soils = TO_SOILS
    feeds = {"grazing": [ON_PASTURE], "manure": [manure], "crop-residues": [residues], "mineralised": soils}
    return feeds.get(source, [])


def _offered(result: Result, feed: Feed, source: str) -> Floats:
    """In kg N."""
    tags = result.per_row(feed.offers)
    amounts = result.evaluate(feed.value).amounts * np.array([bool(own) for own in tags])[:, None]
    if source != "mineralised":
        return np.asarray(amounts)
    if (amounts < 0).any():  # area moves between these rows, so only their sum is a loss
        groups, cases = numbered(tags.tolist())
        net, lost = np.zeros((2, len(cases), amounts.shape[1]))
        np.add.at(net, groups, amounts)
        np.add.at(lost, groups, amounts := np.maximum(amounts, 0))
        amounts = amounts * np.divide(np.maximum(net, 0), lost, np.zeros(net.shape), where=lost > 0)[groups]
    ratios = [_C_TO_N_CONVERTED if own and own[0][1] else _C_TO_N_REMAINING for own in tags]
    return np.asarray(amounts * 1000 / np.array(ratios)[:, None])


def _stranded(results: Results, source: str) -> list[Tally]:
    """The nitrogen upstream that no row of direct N2O carries, or that several do."""
    target, key = _target(results, source)
    tallies = []
    for feed in _feeds(source):
        if (upstream := results.get(feed.worksheet)) is None:
            continue
        tally = linked_tally(upstream, _offered(upstream, feed, source), target, key, "N2O_N")
        if target is not None and source != "grazing":
            # What is applied is the team's own estimate, where all that is dropped on pasture must arrive.
            typed = cells_from(target, key, Origin.ENTERED) & target.values[key].is_number
            typed &= ~on_other_land(target, key, upstream)
            parts = np.minimum(tally.entered * typed_parts(target, key, upstream), tally.lacking)
            tally = replace(tally, estimated=tally.estimated + parts)
            tally = tally.closed(reached(target, key, upstream, typed), np.zeros(1))
        tallies.append(tally)
    if target is not None and source == "grazing":
        tallies = closed_by_amount(tallies, *typed_amounts(target, key, "N2O_N"))
    return [rest for tally in tallies if len((rest := _not_carried(tally)).rows)]


def _not_carried(tally: Tally) -> Tally:
    """Without what the linked rows have as their own amount. Those that take too much have none."""
    twice = tally.unaccounted < 0
    rest = replace(
        tally,
        entered=np.where(twice, tally.entered, tally.lacking),
        estimated=tally.estimated * twice,
        keyed=tally.keyed * twice,
    )
    return rest.only(np.asarray(rest.entered.any(1)))


def _lands(tally: Tally) -> Strings:
    result = tally.result
    if result.worksheet.covers is not None:
        return strings(map(LAND_OF_CLASS.__getitem__, result.key("@class")[tally.rows]), len(tally.rows))
    return result.keys["land"][tally.rows] if "land" in result.keys else repeated("cropland", len(tally.rows))


def _closed_directly(tally: Tally, results: Results, category: str, source: str, pathway: str = "") -> Tally:
    dims: dict[str, str | Strings] = {"pathway": pathway} if pathway else {}
    # The reporting tables take all farmland as one, and file it under cropland.
    for land in (lands := _lands(tally), np.where(np.isin(lands, _FARMLAND), "cropland", lands)):
        tally = closed_directly(tally, results, "N2O", category, input=source, land=land, **dims)
    if source == "grazing":
        tally = closed_directly(tally, results, "N2O", category, input=source, land="grassland", **dims)
    return tally


def _indirect(
    results: Results, pathway: str, applied: dict[str, list[Tally]], stranded: dict[str, list[Tally]]
) -> dict[str, list[Tally]]:
    """By source. Nitrogen that has no row of direct N2O has not reached this pathway either."""
    name, lost, columns = PATHWAYS[pathway]
    target = results.get(name)
    found: dict[str, list[Tally]] = {}
    for column in columns:
        owners, tallies = [], []
        for source in (source for source, own in SOURCES.items() if own == column):
            own = [_carried_on(tally, target, column, lost) for tally in applied[source]]
            own += [_left_behind(tally, target, lost) for tally in stranded[source]]
            owners += [source] * len(own)
            tallies += own
        if target is not None and tallies:
            tallies = _with_typed(tallies, target, column, lost)
        for source, tally in zip(owners, tallies, strict=True):
            found.setdefault(source, []).append(_closed_directly(tally, results, "3.C.5", source, pathway))
    return found


def _carried_on(applied: Tally, target: Result | None, column: str, lost: str) -> Tally:
    source = applied.result
    amounts = np.zeros(source.present.shape)
    amounts[applied.rows] = applied.entered
    tally = linked_tally(source, amounts, target, column, "N2O_N")
    if target is not None:
        states = figures_and_keys(target.values["N2O_N"], cells_from(target, lost, Origin.ENTERED))
        tally = tally.closed(*(reached(target, column, source, cells) for cells in states))
    return tally.only(np.isin(tally.rows, applied.rows))


def _left_behind(stranded: Tally, target: Result | None, lost: str) -> Tally:
    """A typed loss of nitrogen needs no link, and so includes it."""
    tally = replace(
        stranded, estimated=stranded.entered * (stranded.unaccounted < 0), keyed=stranded.keyed * 0
    )
    if target is None:
        return tally
    estimated, keyed = figures_and_keys(target.values["N2O_N"], cells_from(target, lost, Origin.ENTERED))
    return tally.closed(np.asarray(estimated.any(0)), np.asarray(keyed.any(0)))


def _with_typed(tallies: list[Tally], target: Result, column: str, lost: str) -> list[Tally]:
    """Typed amounts fill what links leave. Beside links that take everything, they count twice."""
    estimated, keyed = typed_amounts(target, column, "N2O_N")
    if not (estimated + keyed).any():
        return tallies
    closed = closed_by_amount(tallies, estimated, keyed)
    entered, lacking = (
        sum(getattr(tally, name).sum(0) for tally in tallies) for name in ("entered", "lacking")
    )
    is_linked = (cells_from(target, column, Origin.LINKED) & (target.values[column].amounts > 0)).any(0)
    twice = (
        is_linked
        & (lacking <= ROUNDING * entered)
        & (entered > 0)
        & ~cells_from(target, lost, Origin.ENTERED).any(0)
    )
    excess = np.divide(estimated + keyed - lacking, entered, np.zeros(len(estimated)), where=twice).clip(0)
    return [replace(tally, estimated=tally.estimated + tally.entered * excess) for tally in closed]


def _organic_soils(results: Results) -> Iterator[Account]:
    target = results.get(ORGANIC_SOILS)
    for lands in (("FL",), ("CL", "GL")):
        drained = [
            linked_tally(soils, soils.values["A"].amounts, target, "F_OS", "N2O_N")
            for feed in FROM_ORGANIC_SOILS
            if (soils := results.get(feed.worksheet)) is not None and soils.worksheet.land_class in lands
        ]
        if not drained:
            continue
        land = LAND_OF_CLASS[lands[0]]
        if target is not None:
            own = np.array(
                [name.startswith("f-") == (land == "forest") for name in target.keys["organic_class"]]
            )
            typed = cells_from(target, "F_OS", Origin.ENTERED) & own[:, None]
            areas = target.values["F_OS"]
            estimated, keyed = figures_and_keys(target.values["N2O_N"], typed)
            drained = closed_by_amount(
                drained, (areas.amounts * estimated).sum(0), (areas.amounts * keyed).sum(0)
            )
            drained = [
                tally.closed(np.zeros(1), (typed & ~has_figure(areas) & ~areas.is_nothing).any(0))
                for tally in drained
            ]
        yield Account(
            "organic-soil",
            land,
            "direct",
            [_drained_otherwise(tally, results, land) for tally in drained],
            unit="ha",
            dims={"category": "3.C.4", "gas": "N2O", "input": "organic-soils", "land": land},
            whole=("3.C.4", "N2O"),
            worksheet=ORGANIC_SOILS,
        )


def _drained_otherwise(tally: Tally, results: Results, land: str) -> Tally:
    """The N2O may be a `direct` figure, or come from the Wetlands Supplement's worksheet."""
    own_class = tally.result.worksheet.land_class
    if (drainage := results.get("3B-drainage")) is not None:
        own = np.array([CLASS_OF_LAND[name] == own_class for name in drainage.keys["land"]])[:, None]
        areas = drainage.values["A"].amounts * (own & has_figure(drainage.values["N2O"]))
        [tally] = closed_by_amount([tally], areas.sum(0), np.zeros(areas.shape[1]))

    def includes(code: str) -> bool:
        return code in ("3.C", "3.C.4") or within(code, "3.B")

    for name in dict.fromkeys((land, LAND_OF_CLASS[own_class])):
        tally = closed_directly(tally, results, "N2O", "3.C.4", input="organic-soils", land=name)
        tally = closed_directly(tally, results, "N2O", includes, input="drainage", land=name)
    return tally
