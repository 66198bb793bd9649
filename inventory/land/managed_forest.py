"""Which forest is managed. Only that has growth and losses in the inventory, so it decides the sink."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Final

from django.utils.translation import gettext as _

from inventory.editing import Edit
from inventory.models import Submission, identity_of
from inventory.results import load_result
from worksheets.faults import Fault, InputError, quoted
from worksheets.land.layout import base_class, is_managed
from worksheets.methods.land_matrix import AREAS, MATRIX
from worksheets.ordering import natural

MANAGED, UNMANAGED = "FL", "FL-unmanaged"
#: A forest's type and stratum.
Name = tuple[str, str]
Keys = Mapping[str, str]
_ENDS: Final = ("from", "to")


@dataclass(frozen=True)
class Forest:
    subcategory: str
    stratum: str
    #: Whether the matrix has it as managed, and as unmanaged. It may have both.
    managed: bool
    unmanaged: bool
    #: In ha, in the last year. None until it is calculated.
    area: float | None = None

    @property
    def name(self) -> Name:
        return self.subcategory, self.stratum

    @property
    def label(self) -> str:
        return _label(self.name)

    @property
    def is_divided(self) -> bool:
        return self.managed and self.unmanaged


def _label(name: Name) -> str:
    return " · ".join(filter(None, (name[0] or _("Forest land"), name[1])))


def _matrix_keys(submission: Submission) -> dict[str, Keys]:
    return dict(submission.entries.filter(worksheet=MATRIX.id).values_list("uid", "keys"))


def _name_at(keys: Keys, end: str) -> Name:
    return keys.get(f"{end}_subcategory", ""), keys.get("stratum", "")


def _classes(cells: Iterable[Keys]) -> dict[Name, set[str]]:
    found = defaultdict(set)
    for keys in cells:
        for end in (end for end in _ENDS if base_class(keys[end]) == MANAGED):
            found[_name_at(keys, end)].add(keys[end])
    return found


def has_unmanaged_forest(submission: Submission) -> bool:
    return submission.entries.filter(worksheet=MATRIX.id, keys__from=UNMANAGED).exists()


def forests_of(submission: Submission) -> list[Forest]:
    """Each type of forest in each stratum of the matrix."""
    hectares: dict[Name, float] = defaultdict(float)
    if areas := load_result(submission, AREAS.id):
        names = zip(areas.keys["subcategory"], areas.keys["stratum"], strict=True)
        for land, name, area in zip(
            areas.keys["land"], names, areas.values["area"][:, -1].cells(), strict=True
        ):
            if base_class(land) == MANAGED and area.number is not None:
                hectares[name] += area.number
    classes = _classes(_matrix_keys(submission).values())
    return [
        Forest(*name, MANAGED in classes[name], UNMANAGED in classes[name], hectares.get(name))
        for name in sorted(classes, key=lambda name: tuple(map(natural, name)))
    ]


def set_unmanaged(edit: Edit, unmanaged: Collection[Name], *, partly: bool) -> None:
    """Makes these forests unmanaged in the matrix, and the others managed, in all years.

    One that the matrix has in both classes stays so. `partly` says that some forest is unmanaged, even if
    the matrix does not have it yet. Raises InputError.
    """
    cells, unmanaged = _matrix_keys(edit.submission), set(unmanaged)
    classes = _classes(cells.values())
    divided = {name for name, own in classes.items() if len(own) > 1}
    for name in unmanaged - classes.keys():
        raise _refusal(_("The land matrix has no forest %(forest)s."), name)
    if unmanaged and not partly:
        raise _refusal(
            _("%(forest)s is marked as unmanaged. Clear it, or say that only part is managed."),
            min(unmanaged),
        )
    if divided and not partly:
        raise _refusal(
            _("The matrix has %(forest)s as partly unmanaged. Join its two classes there."), min(divided)
        )
    changed = {}
    for uid, keys in cells.items():
        new = dict(keys)
        for end in _ENDS:
            if base_class(keys[end]) == MANAGED and (name := _name_at(keys, end)) not in divided:
                new[end] = UNMANAGED if name in unmanaged else MANAGED
        if new != keys:
            changed[uid] = new
    for uid, row in edit.existing(MATRIX.id, list(changed)).items():
        _refuse_abandoning(row.keys, changed[uid], row.cells.get("area", {}).values())
    edit.copies[MATRIX.id].fetch("identity", [identity_of(keys) for keys in changed.values()])
    edit.restore_keys(MATRIX.id, changed)
    edit.change_settings({"managed_forest": "part" if partly else "all"})


def _refuse_abandoning(old: Keys, new: Keys, areas: Iterable[object]) -> None:
    """Land that was once managed stays in the inventory."""

    def abandons(keys: Keys) -> bool:
        return is_managed(keys["from"]) and keys["to"] == UNMANAGED

    if abandons(new) and not abandons(old) and any(isinstance(area, float) and area for area in areas):
        message = _(
            "Managed land changes into %(forest)s, and land that was once managed stays so. Divide this "
            "forest into a managed and an unmanaged part in the land matrix."
        )
        raise _refusal(message, _name_at(new, "to"))


def _refusal(message: str, name: Name) -> InputError:
    return InputError(Fault(message % {"forest": quoted(_label(name))}, column="unmanaged"))
