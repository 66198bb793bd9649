"""The provinces, states or districts by which a country keeps its statistics."""

from worksheets.annotations import ListedTerritory
from worksheets.columns import Text
from worksheets.i18n import gettext_lazy as _
from worksheets.territories import TERRITORIES
from worksheets.worksheet import Worksheet

LIST = Worksheet(
    TERRITORIES,
    _("Territories"),
    categories=["3"],
    keys=[ListedTerritory("territory", _("Territory"), required=True)],
    subdivided=False,
    columns=[],
    texts=[Text("name", _("Name")), Text("aliases", _("Other spellings"), longest=2000)],
    year_optional=True,
)

WORKSHEETS = [LIST]
