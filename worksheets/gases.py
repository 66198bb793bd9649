"""The gases, and their 100-year global warming potentials."""

import functools
from typing import Final

from worksheets.i18n import gettext_lazy as _

GWP_SETS: Final = ("SAR", "AR4", "AR5", "AR6")
CO2E: Final = "CO2e"

MAIN_GASES: Final = ("CO2", "CH4", "N2O")
PRECURSORS: Final = ("NOx", "CO", "NMVOC", "SOx")
HFCS: Final = tuple(
    f"HFC-{name}"
    for name in (
        *("23", "32", "41", "43-10mee", "125", "134", "134a", "143", "143a", "152", "152a", "161"),
        *("227ea", "236cb", "236ea", "236fa", "245ca", "245fa", "365mfc"),
    )
)
PFCS: Final = ("CF4", "C2F6", "C3F8", "C4F10", "c-C4F8", "C5F12", "C6F14", "C10F18", "c-C3F6")
#: Gases of unknown make-up. They are entered and kept in Gg CO2e.
MIXTURES: Final = {
    "HFCs": _("HFCs, unspecified"),
    "PFCs": _("PFCs, unspecified"),
    "HFC-PFC-mix": _("Mix of HFCs and PFCs"),
    "GHG-mix": _("Mix of greenhouse gases"),
}
#: The F-gases as the common reporting tables group them.
FLUORINATED: Final = ("HFCs", "PFCs", "HFC-PFC-mix", "SF6", "NF3")
GASES: Final = (*MAIN_GASES, *PRECURSORS, *HFCS, *PFCS, "SF6", "NF3", *MIXTURES)

#: AR6 Table 7.15 gives 27 for methane of non-fossil origin; the library has one figure for all methane.
_AR6_NON_FOSSIL_CH4: Final = 27.0
#: Gases of decision 24/CP.19, annex III, that the library's AR4 set lacks, with the figures that 40 CFR 98,
#: Table A-1 (before 2025) also has. AR4 gives those of the two PFCs as lower bounds.
_MORE_OF_AR4: Final = {
    "HFC-41": 92.0,
    "HFC-134": 1100.0,
    "HFC-143": 353.0,
    "HFC-152": 53.0,
    "HFC-161": 12.0,
    "HFC-236cb": 1340.0,
    "HFC-236ea": 1370.0,
    "HFC-245ca": 693.0,
    "C10F18": 7500.0,
    "c-C3F6": 17340.0,
}


@functools.cache
def potentials(gwp: str) -> dict[str, float]:
    """Gg CO2e per unit of each greenhouse gas that the set has a figure for."""
    import globalwarmingpotentials

    published = globalwarmingpotentials.data[f"{gwp}GWP100"]
    found = {gas: published[name] for gas in GASES if (name := gas.replace("-", "")) in published}
    if gwp == "AR4":
        found |= _MORE_OF_AR4
    if gwp == "AR6":
        found["CH4"] = _AR6_NON_FOSSIL_CH4
    return {"CO2": 1.0} | found | dict.fromkeys(MIXTURES, 1.0)
