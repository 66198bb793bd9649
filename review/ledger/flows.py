"""One year's nitrogen as flows: from animals and other sources, through soils, to N2O and other losses."""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from worksheets.herds import MANURE_SYSTEMS
from worksheets.i18n import gettext_lazy as _
from worksheets.ledger.accounts import Account, Results
from worksheets.ledger.nitrogen import GRAZING, INPUTS, MANAGED_MANURE, PATHWAYS, SOURCES
from worksheets.ledger.wording import NITROGEN_SOURCES


class Stage(NamedTuple):
    label: str
    #: Its column in the diagram.
    column: int
    worksheet: str = ""


class Flow(NamedTuple):
    source: str
    target: str
    #: kg N.
    amount: float


UNACCOUNTED: Final = "unaccounted"
#: Each column from the top down.
STAGES: Final = {
    "excreted": Stage(_("Excreted by animals"), 0, MANURE_SYSTEMS),
    "burned": Stage(_("Dung burned for fuel"), 1, MANURE_SYSTEMS),
    MANAGED_MANURE: Stage(_("Manure systems"), 1, MANURE_SYSTEMS),
    "not-applied": Stage(_("Lost, or used otherwise"), 2, MANURE_SYSTEMS),
    "manure": Stage(_("Manure applied"), 2, INPUTS),
    "grazing": Stage(_("Left on pasture"), 2, GRAZING),
    **{
        name: Stage(NITROGEN_SOURCES[name], 2, INPUTS)
        for name in SOURCES
        if name not in ("manure", "grazing")
    },
    "soils": Stage(_("Managed soils"), 3, INPUTS),
    UNACCOUNTED: Stage(_("Unaccounted"), 3),
    "direct": Stage(_("Direct N2O"), 4, INPUTS),
    "deposition": Stage(_("Volatilised"), 4, PATHWAYS["deposition"][0]),
    "leaching": Stage(_("Leached"), 4, PATHWAYS["leaching"][0]),
    "stays": Stage(_("Crops, soil and the rest"), 4),
}


def nitrogen_flows(accounts: Sequence[Account], results: Results, at: int) -> list[Flow]:
    """For the year at that position."""
    return [flow for flow in _flows(accounts, results, at) if flow.amount >= 0.5]


def _flows(accounts: Sequence[Account], results: Results, at: int) -> Iterator[Flow]:
    def column(worksheet: str, key: str) -> float:
        return float(results[worksheet].values[key].amounts[:, at].sum()) if worksheet in results else 0.0

    direct = {own.subject: own for own in accounts if (own.kind, own.aspect) == ("nitrogen", "direct")}
    entered = {source: float(account.total("entered")[at]) for source, account in direct.items()}
    managed, dropped = entered.get(MANAGED_MANURE, 0.0), column(MANURE_SYSTEMS, "N_grazing")
    spread = min(managed, entered.get("manure", 0.0))
    yield Flow("excreted", "burned", column(MANURE_SYSTEMS, "NE_MMS") - managed - dropped)
    yield Flow("excreted", MANAGED_MANURE, managed)
    yield Flow("excreted", "grazing", dropped)
    yield Flow(MANAGED_MANURE, "not-applied", managed - spread)
    yield Flow(MANAGED_MANURE, "manure", spread)
    in_soils = 0.0
    for source in (source for source in STAGES if source in SOURCES and source in direct):
        lacking = float(direct[source].lacking[at])
        in_soils += entered[source] - lacking
        yield Flow(source, "soils", entered[source] - lacking)
        yield Flow(source, UNACCOUNTED, lacking)
    losses = {"direct": column(INPUTS, "N2O_N") + column(GRAZING, "N2O_N")}
    losses |= {pathway: column(worksheet, lost) for pathway, (worksheet, lost, _amounts) in PATHWAYS.items()}
    yield from (Flow("soils", stage, amount) for stage, amount in losses.items())
    yield Flow("soils", "stays", in_soils - sum(losses.values()))
