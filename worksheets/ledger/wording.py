"""The ledger's lines in words."""

from typing import Final

from worksheets.catalogue import WORKSHEETS
from worksheets.categories import CATEGORIES, SPECIES_NAMES
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _
from worksheets.ledger.accounts import Account
from worksheets.ledger.nitrogen import MANAGED_MANURE
from worksheets.methods.keys import N_INPUT

KINDS: Final = {
    "land": _("Land, by pool"),
    "type-change": _("Land that changes its type"),
    "wildfire": _("Forest biomass burned by wildfires"),
    "animals": _("Animals"),
    "nitrogen": _("Nitrogen"),
    "organic-soil": _("Drained organic soil"),
    "series": _("Series with no figure in this year"),
}
ASPECTS: Final = {
    "biomass": _("living biomass"),
    "dead-wood": _("dead wood"),
    "litter": _("litter"),
    "mineral": _("mineral soils"),
    "organic": _("organic soils"),
    "enteric": _("enteric CH4"),
    "manure-ch4": _("manure CH4"),
    "manure-n": _("manure nitrogen"),
    "direct": _("direct N2O"),
    "deposition": _("deposition"),
    "leaching": _("leaching"),
}
NITROGEN_SOURCES: Final = {
    **N_INPUT.options,
    MANAGED_MANURE: _("Manure in management systems"),
    "manure": _("Manure applied to soils"),
    "grazing": _("Urine and dung of grazing animals"),
}


def subject_name(account: Account) -> str:
    subject = account.subject
    if account.kind == "series":
        name, key = subject.split("/")
        return f"{WORKSHEETS[name].numeric(key).label} ({name})"
    if account.kind == "animals":
        return str(SPECIES_NAMES[subject])
    if account.kind == "nitrogen":
        return str(NITROGEN_SOURCES[subject])
    if account.kind == "organic-soil":
        in_forest = subject == "forest"
        return (
            gettext("Drained organic soil in forest")
            if in_forest
            else gettext("Drained organic soil in cropland and grassland")
        )
    pattern = {
        "type-change": gettext("%(land)s, changes of type"),
        "wildfire": gettext("%(land)s, wildfires"),
    }
    return pattern.get(account.kind, "%(land)s") % {"land": CATEGORIES[subject]}


def aspect_name(account: Account) -> str:
    if account.kind == "series":
        names = {"category": f"{account.category} {CATEGORIES[account.category]}"}
        return gettext("missing year in %(category)s") % names
    return str(ASPECTS[account.aspect])


def label_of(account: Account) -> str:
    return f"{subject_name(account)}: {aspect_name(account)}"


def fault_of(account: Account, *, twice: bool) -> str:
    """A sentence with a place for the `amount`."""
    if twice:
        return gettext("%(amount)s %(unit)s count twice.")
    if account.kind == "series":
        return gettext("the nearest year has %(amount)s %(unit)s, and this one has nothing.")
    if account.kind == "wildfire":
        return gettext(
            "%(amount)s %(unit)s burn with their CO2 given as IE, and no loss of biomass includes it."
        )
    return gettext("%(amount)s of %(entered)s %(unit)s have neither an estimate nor a notation key.")


def advice_for(account: Account, *, twice: bool, automatic_rows: bool) -> str:
    """How to close the line."""
    if twice:
        advice = gettext("Give the rows of %(worksheet)s shares that add up to 1, or correct their amounts.")
    elif account.kind == "series":
        advice = gettext("Enter the figure in %(worksheet)s, fill the gap, or enter NO if there was none.")
    elif account.follows and not automatic_rows:
        advice = gettext(
            "Turn on automatic rows (automatic_rows), or add the rows or a key in %(worksheet)s."
        )
    else:
        advice = gettext("Correct the amounts or shares in %(worksheet)s, or enter a key there.")
    return advice % {"worksheet": account.worksheet}
