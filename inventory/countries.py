"""Countries by their ISO 3166 codes."""

import functools

from django.utils.translation import gettext as _

from inventory.models import Country
from worksheets.faults import Fault, InputError, quoted
from worksheets.files.country_names import OUTSIDE_ISO


@functools.cache
def country_names() -> dict[str, str]:
    """The name of every country by its alpha-3 code, in order of name."""
    import pycountry  # slow to import, and seldom needed

    names = {c.alpha_3: getattr(c, "common_name", c.name) for c in pycountry.countries} | OUTSIDE_ISO
    return dict(sorted(names.items(), key=lambda item: item[1]))


def ensure_country(code: str) -> Country:
    """The country of this code, added if new. The caller checks who may. Raises InputError."""
    wanted = code.strip().upper()
    if wanted not in country_names():
        said = _("%(value)s is no country code. Enter an ISO 3166 alpha-3 code, such as ITA.")
        raise InputError(Fault(said % {"value": quoted(code)}, column="country", value=code))
    return Country.objects.get_or_create(code=wanted, defaults={"name": country_names()[wanted]})[0]
