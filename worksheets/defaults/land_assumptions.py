"""Land defaults that rest on an assumption, which each of them names."""

from collections.abc import Callable, Mapping

from worksheets.defaults.tables import noted
from worksheets.implied import IMPLIED
from worksheets.lookups import Case, Default, Lookup
from worksheets.settings import Settings

#: What an implied row has where the IPCC gives no default. Table 9 lists it.
NOT_ESTIMATED = Default("NE", id="not-estimated")


def assumed(value: float | str, section: str, reason: str) -> Default:
    """What the text of the 2006 Guidelines assumes at Tier 1, where no table says it."""
    return Default(value, "2006", f"section-{section} ({reason})", id=f"land-assumption/{section}/{value}")


def unless_told(default: Default | None, guesses: Mapping[str, str]) -> Default | None:
    """Name each guessed option that picked this default. `guesses` gives the words for each option."""
    picked = default.id.split("/") if default else []
    words = dict.fromkeys(text for option, text in guesses.items() if option in picked)
    return noted(default, f"assumed: {', '.join(words)}") if words else default


def transition_period(area: str) -> Lookup:
    """A linked area counts as converted for the transition period, so its change lasts as long."""
    return Lookup(
        (area,),
        lambda case, settings: (
            Default(float(settings.transition_years), id="settings/transition_years")
            if case[area] == "linked"
            else None
        ),
    )


def or_not_estimated(lookup: Lookup, is_final: Callable[[Case], bool]) -> Lookup:
    """On an implied row, NE where the IPCC has no default and, by `is_final`, no selector would find one."""

    def found(case: Case, settings: Settings) -> Default | None:
        default = lookup.find(case, settings)
        if default is None and case[IMPLIED] not in ("", "territory") and is_final(case):
            return NOT_ESTIMATED
        return default

    return Lookup((*lookup.reads, IMPLIED), found, lookup.refining)


def from_land_without_defaults(case: Case) -> bool:
    return case["from"] not in ("FL", "CL", "GL")
