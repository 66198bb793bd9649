"""The gases as the cross-sector tables group them."""

from typing import Final

from reporting.tables.context import Context
from reporting.tables.selection import Selection
from worksheets.gases import FLUORINATED, HFCS, MAIN_GASES, MIXTURES, PFCS
from worksheets.i18n import gettext
from worksheets.i18n import gettext_lazy as _

MEMBERS: Final[dict[str, tuple[str, ...]]] = {
    **{gas: (gas,) for gas in MAIN_GASES},
    "HFCs": (*HFCS, "HFCs"),
    "PFCs": (*PFCS, "PFCs"),
    **{gas: (gas,) for gas in ("HFC-PFC-mix", "SF6", "NF3", "GHG-mix")},
}
GROUP_OF: Final = {gas: group for group, members in MEMBERS.items() for gas in members}
#: The groups that each format prints.
PRINTED: Final = {
    "afolu": MAIN_GASES,
    "crf": (*MAIN_GASES, "HFCs", "PFCs", "SF6"),
    "crt": (*MAIN_GASES, *FLUORINATED),
}
_NAMES: Final = {"HFC-PFC-mix": _("Unspecified mix of HFCs and PFCs"), "GHG-mix": MIXTURES["GHG-mix"]}


def group_name(group: str) -> str:
    return _NAMES.get(group, group)


def of_group(facts: Selection, group: str) -> Selection:
    return facts.where(gas=MEMBERS[group])


def groups_shown(scheme: str, context: Context) -> list[str]:
    """Those that the form prints, and any other that this submission or the previous one has."""
    held = {
        GROUP_OF.get(gas)
        for each in filter(None, (context, context.previous))
        for gas in (each.facts.under("3") if scheme == "afolu" else each.facts).names("gas")
    }
    return [group for group in MEMBERS if group in PRINTED[scheme] or group in held]


def gas_notes(scheme: str, context: Context) -> list[str]:
    """Names the warming potentials, and the gases that were added to the form."""
    added = [
        str(group_name(group)) for group in groups_shown(scheme, context) if group not in PRINTED[scheme]
    ]
    said = gettext("Added to the form, since the totals include them: %(gases)s.")
    return [context.gwp_note, *([said % {"gases": "; ".join(added)}] if added else [])]
