"""Why a row is implied, in words. A result holds only the reason's code."""

from typing import Final

from worksheets.engine.parts import BY_TERRITORY
from worksheets.i18n import gettext_lazy as _
from worksheets.register import BY_MATRIX
from worksheets.rows.from_herds import BY_HERD
from worksheets.rows.from_matrix import IN_BALANCE, NO_CONVERSION, NO_METHOD, NO_ORGANIC_SOIL
from worksheets.rows.from_nitrogen import BY_NITROGEN, BY_ORGANIC_SOIL
from worksheets.rows.wildfires import BY_WILDFIRE

#: Those of notation keys are fit to print as their explanation.
REASONS: Final = {
    "totals": _("It sums the worksheets before it."),
    BY_MATRIX: _("The land matrix has this land."),
    BY_WILDFIRE: _("Wildfires burn biomass on this land."),
    BY_HERD: _("These animals have a population."),
    BY_NITROGEN: _("Nitrogen from other worksheets arrives here."),
    BY_ORGANIC_SOIL: _("The land worksheets have drained organic soil."),
    BY_TERRITORY: _("The national row is linked, and this territory has a part of the figure."),
    IN_BALANCE: _("Tier 1 of the 2006 IPCC Guidelines takes this pool to be in balance."),
    NO_METHOD: _("The 2006 IPCC Guidelines give no Tier 1 method for this pool."),
    NO_CONVERSION: _("The land-transition matrix has no such land in any year."),
    NO_ORGANIC_SOIL: _("No type of this land is recorded as lying on drained organic soil."),
}
#: The notation key that a row has for each of these reasons.
KEY_OF_REASON: Final = {IN_BALANCE: "NA", NO_METHOD: "NA", NO_CONVERSION: "NO", NO_ORGANIC_SOIL: "NO"}
