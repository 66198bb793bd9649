"""Land of the matrix that the register leaves to the defaults, while it describes the rest."""

from collections.abc import Iterator

import numpy as np

from review.checks.findings import NOTE, Finding, Place, check
from review.checks.inspection import Inspection
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.land.strata import matrix_selectors
from worksheets.methods.land_matrix import MATRIX
from worksheets.register import LAND_AREAS, LAND_TYPES, STRATA


@check("undescribed", NOTE, gettext_lazy("Forest types and strata that the register leaves out"))
def undescribed(inventory: Inspection) -> Iterator[Finding]:
    if (areas := inventory.results.get(LAND_AREAS)) is None:
        return
    occurs = inventory.column(areas, "area").amounts > 0
    of_type = _("The forest type “%(name)s” has no line in land-types, so all its figures are defaults.")
    of_stratum = _("The stratum “%(name)s” has no line in strata, so the settings alone describe it.")
    for worksheet, key, land, sentence in (
        (LAND_TYPES, "subcategory", "FL", of_type),
        (STRATA, "stratum", "", of_stratum),
    ):
        if (register := inventory.results.get(worksheet)) is None:
            continue
        entered = register.is_entered & (register.key("land") == land)
        if not (described := set(register.keys[key][entered]) - {""}):
            continue
        if worksheet == STRATA:
            described |= matrix_selectors(inventory.results[MATRIX.id]).keys()
        own = areas.keys["land"] == land if land else np.ones(len(areas), bool)
        for name in sorted(set(areas.keys[key][own]) - described - {""}):
            years = occurs[own & (areas.keys[key] == name)].any(0)
            messages = inventory.said(years, sentence, name=name)
            yield Finding("3.B.1" if land else "3.B", messages, (worksheet, name), Place(worksheet))
