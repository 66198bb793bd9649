"""Defaults of manure systems: shares, N2O factors, nitrogen losses and methane conversion factors."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final

from worksheets.columns import Choice
from worksheets.defaults import animals
from worksheets.defaults.animals import HERD, for_animal, names_of, species_of
from worksheets.defaults.proxies import PROXY, allows_proxy, as_proxy
from worksheets.defaults.tables import editions_of, find, noted, number, scaled, worked_out
from worksheets.i18n import gettext_lazy as _
from worksheets.lookups import Case, Default, Lookup
from worksheets.selectors import CLIMATE, TEMPERATURE
from worksheets.settings import Settings

VARIANT = Choice(
    "variant",
    _("Variant of the system"),
    {
        "crust": _("Slurry with a natural crust"),
        "no-crust": _("Slurry without a crust"),
        "covered": _("Covered slurry or solid storage (2019)"),
        "bulking-agent": _("Solid storage with a bulking agent (2019)"),
        "additives": _("Solid storage with additives (2019)"),
        "no-mixing": _("Deep bedding, not mixed"),
        "active-mixing": _("Deep bedding, actively mixed"),
        "in-vessel": _("Composting in a vessel"),
        "static-pile": _("Composting in a static pile"),
        "intensive-windrow": _("Composting in an intensive windrow"),
        "passive-windrow": _("Composting in a passive windrow"),
        "natural": _("Natural aeration"),
        "forced": _("Forced aeration"),
        "low-leak-gastight-storage": _("Digester, low leakage, gastight storage (2019)"),
        "low-leak-low-quality-storage": _("Digester, low leakage, poor storage (2019)"),
        "low-leak-open-storage": _("Digester, low leakage, open storage (2019)"),
        "high-leak-gastight-storage": _("Digester, high leakage, gastight storage (2019)"),
        "high-leak-low-quality-storage": _("Digester, high leakage, poor storage (2019)"),
        "high-leak-open-storage": _("Digester, high leakage, open storage (2019)"),
    },
)
STORAGE = Choice(
    "storage",
    _("Time in storage"),
    {
        "1-month": _("Up to a month"),
        "3-month": _("3 months"),
        "4-month": _("4 months"),
        "6-month": _("6 months"),
        "12-month": _("12 months"),
    },
)
BEDDING = Choice("bedding", _("Bedding"), {"organic": _("Straw or other organic"), "none": _("None")})

_STEMS: Final = {
    "pasture": "pasture-range-paddock",
    "digester": "anaerobic-digester",
    "aerobic-treatment": "aerobic",
}
#: Each of our systems under its names in the tables of shares.
SHARE_NAMES: Final = {
    system: (_STEMS.get(system, system),)
    for system in (
        *("pasture", "daily-spread", "solid-storage", "dry-lot", "liquid-slurry", "anaerobic-lagoon"),
        *("digester", "burned-for-fuel", "poultry-with-litter", "other"),
    )
} | {"pit-storage": ("pit-under-1-month", "pit-over-1-month")}
_NITROGEN_PROXIES: Final = {
    "liquid-slurry": ("liquid-slurry-crust", "liquid-slurry-no-crust"),
    "digester": ("liquid-slurry-covered",),
    "deep-bedding": ("deep-bedding-no-mixing", "solid-storage"),
    "composting": ("composting-passive-windrow",),
    "aerobic-treatment": ("aerobic-forced", "composting-intensive-windrow"),
    "dry-lot": ("solid-storage",),
    "other": ("solid-storage",),
}
#: Slurry has no crust here, as in the IPCC's own Tier 1 factors.
_METHANE_PROXIES: Final = {
    "liquid-slurry": ("liquid-slurry-no-crust", "liquid-or-pit-6-month"),
    "pit-storage": ("pit-over-1-month", "liquid-or-pit-6-month"),
    "digester": ("anaerobic-digester-high-leak-open-storage",),
    "deep-bedding": ("deep-bedding-over-1-month",),
    "composting": ("composting-passive-windrow",),
    "other": ("solid-storage",),
}
_LOSSES: Final = "agriculture-manure-n-losses"
_SHARES: Final = "agriculture-manure-system-shares"


def system_names(case: Case) -> tuple[str, ...]:
    """What the tables of factors may call the row's system, most exact first."""
    stem = _STEMS.get(case["system"], case["system"])
    return (f"{stem}-{case['variant']}", stem, case["system"])


def share_of(case: Case, settings: Settings, systems: Sequence[str]) -> Default | None:
    """The fraction of an animal's manure in these systems of the tables, which leave out zeros."""

    def look(name: str, edition: str) -> Default | None:
        if edition == "2019" and case["productivity"] == "low" and "poultry" in names_of(case).own:
            name = "poultry"
        for level in (case["productivity"], animals.usual_productivity(case)):
            given: dict[str, Any] = {"region": case["region"], "species": name, "productivity": level}
            listed = {
                system: share
                for names in SHARE_NAMES.values()
                for system in names
                if (
                    share := find(
                        settings, _SHARES, "system-share", editions=(edition,), system=system, **given
                    )
                )
            }
            if parts := [listed[system] for system in systems if system in listed]:
                return scaled(worked_out(sum(map(number, parts)), parts), 0.01)
            if listed:
                any_ = worked_out(0, list(listed.values()))
                return Default(0.0, any_.edition, any_.table, checked=any_.checked, id=f"{_SHARES}/none")
        return None

    return for_animal(case, settings, look)


def _share(case: Case, settings: Settings) -> Default | None:
    # Beside an entered amount of N, a regional share would be a figure that the row does not use.
    return None if case.get("NE_MMS") else share_of(case, settings, SHARE_NAMES.get(case["system"], ()))


def usual_shares(settings: Settings, species: str, animal: str = "") -> dict[str, float]:
    """The systems in which the defaults put some of an animal's manure, and how much."""
    case = {read if isinstance(read, str) else read.key: "" for read in HERD}
    case |= {**settings.selectors, "species": species, "animal": animal}
    shares = {system: share_of(case, settings, names) for system, names in SHARE_NAMES.items()}
    return {system: number(share) for system, share in shares.items() if share and share.value}


def usual_systems(settings: Settings, species: str, animal: str = "") -> list[str]:
    """The rows that an animal needs."""
    return list(usual_shares(settings, species, animal))


def _for_system(
    case: Case,
    editions: Sequence[str],
    look: Callable[[Sequence[str], str], Default | None],
    own: Sequence[str],
    proxies: Sequence[str],
) -> Default | None:
    """The system's own figure; failing that and if allowed, its figure of 2019 or a like system's."""

    def candidates() -> Iterator[Default | None]:
        for edition in editions:
            yield look(own, edition)
        if allows_proxy(case):
            yield as_proxy(look(own, "2019"), "2019 Refinement")
            for edition in (*editions, "2019"):
                yield from (as_proxy(look((name,), edition), name) for name in proxies)

    return next(filter(None, candidates()), None)


def _ef3(case: Case, settings: Settings, editions: Sequence[str] = ()) -> Default | None:
    def look(names: Sequence[str], edition: str) -> Default | None:
        return find(settings, "agriculture-manure-n2o-ef3", "ef3", editions=(edition,), system=names)

    proxies = _NITROGEN_PROXIES.get(case["system"], ())
    return _for_system(case, editions or editions_of(settings), look, system_names(case), proxies)


def _loss_group(case: Case) -> str:
    """The animals of Tables 10.22 and 10.23, which do not say where buffalo belong."""
    species = species_of(case)
    if species == "buffalo":
        return "other-cattle" if allows_proxy(case) else ""
    if species in ("other-cattle", "swine", "poultry"):
        return species
    return "dairy-cattle" if species == "dairy-cows" else "other-animals"


def _loss(case: Case, settings: Settings, parameter: str, editions: Sequence[str]) -> Default | None:
    group = _loss_group(case)

    def look(names: Sequence[str], edition: str) -> Default | None:
        return find(
            settings, _LOSSES, parameter, scale=0.01, editions=(edition,), species=group, system=names
        )

    found = _for_system(case, editions, look, system_names(case), _NITROGEN_PROXIES.get(case["system"], ()))
    return as_proxy(found, group) if case["species"] == "buffalo" else found


def _volatilised(case: Case, settings: Settings) -> Default | None:
    # One edition at a time, as in `_lost`, so that the whole loss is never less than this part of it.
    found = (_loss(case, settings, "frac-gas-ms", (edition,)) for edition in editions_of(settings))
    return next(filter(None, found), None)


def _leached(case: Case, settings: Settings) -> Default | None:
    return _loss(case, settings, "frac-leach-ms", ("2019",)) if settings.defaults == "2019" else None


def _n2_ratio(_case: Case, settings: Settings) -> Default | None:
    return find(settings, _LOSSES, "n2-to-n2o-ratio", editions=("2019",))


def _lost_by_2019(case: Case, settings: Settings) -> Default | None:
    """Equation 10.34A with default figures, in per cent."""
    gas, leached = (_loss(case, settings, name, ("2019",)) for name in ("frac-gas-ms", "frac-leach-ms"))
    direct, ratio = _ef3(case, settings, ("2019",)), _n2_ratio(case, settings)
    if not (gas and leached and direct and ratio):
        return None
    lost = number(gas) + number(leached) + number(direct) * (1 + number(ratio))
    return noted(scaled(worked_out(lost, [gas, leached, direct, ratio]), 100), "Eq. 10.34A")


def _lost(case: Case, settings: Settings) -> Default | None:
    if settings.defaults == "2019":
        if case["Frac_GasMS"] or case["Frac_LeachMS"] or case["EF3"]:
            # The sum of the defaults would contradict the row's own losses.
            return as_proxy(_lost_by_2019(case, settings), "default losses") if allows_proxy(case) else None
        if found := _lost_by_2019(case, settings):
            return found
    group = _loss_group(case)
    found = find(settings, _LOSSES, "frac-loss-ms", species=group, system=system_names(case))
    if found:
        return as_proxy(found, group) if case["species"] == "buffalo" else found
    return as_proxy(_lost_by_2019(case, settings), "2019 Refinement") if allows_proxy(case) else None


def _bedding(case: Case, settings: Settings) -> Default | None:
    if case["bedding"] != "organic" or case["system"] not in ("solid-storage", "deep-bedding"):
        return None
    file = "agriculture-bedding-n"

    def look(name: str, _edition: str) -> Default | None:
        return find(settings, file, "n-bedding", species=name, system="solid-storage")

    solid = for_animal(case, settings, look)
    deeper = find(settings, file, "n-bedding-multiplier", system=case["system"])
    return worked_out(number(solid) * number(deeper), [solid, deeper]) if solid and deeper else solid


def conversion_factor(case: Case, settings: Settings, editions: Sequence[str] = ()) -> Default | None:
    """The MCF, in per cent."""
    system, storage = case["system"], case["storage"]
    own = list(system_names(case))
    if storage and system in ("liquid-slurry", "pit-storage"):
        own.append(f"liquid-or-pit-{storage}")
    if storage and system in ("pit-storage", "deep-bedding"):
        own.append(f"{system.removesuffix('-storage')}-{'under' if storage == '1-month' else 'over'}-1-month")

    def look(names: Sequence[str], edition: str) -> Default | None:
        if edition == "2019":
            file = "agriculture-manure-mcf-by-climate"
            return animals.by_zone(
                case, lambda zone: find(settings, file, "mcf", editions=("2019",), system=names, climate=zone)
            )
        file = "agriculture-manure-mcf-by-temperature"
        return animals.by_temperature(
            case, lambda at: find(settings, file, "mcf", system=names, temperature=at)
        )

    return _for_system(case, editions or (settings.defaults,), look, own, _METHANE_PROXIES.get(system, ()))


_SYSTEM: Final = ("system", "species", "cattle_class", VARIANT, PROXY)
SHARE = Lookup(("system", *HERD), _share)
SHARE_OF_N = Lookup(("system", *HERD, "NE_MMS"), _share)
EF3 = Lookup(("system", VARIANT, PROXY), _ef3)
VOLATILISED = Lookup(_SYSTEM, _volatilised)
LEACHED = Lookup(_SYSTEM, _leached)
LOST = Lookup((*_SYSTEM, "Frac_GasMS", "Frac_LeachMS", "EF3"), _lost)
N2_RATIO = Lookup((), _n2_ratio)
BEDDING_N = Lookup(("system", *HERD, BEDDING), _bedding)
MCF = Lookup(("system", TEMPERATURE, CLIMATE, VARIANT, STORAGE, PROXY), conversion_factor)
