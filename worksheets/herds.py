"""What the livestock worksheets share: which rows are the same animals."""

from collections.abc import Iterator, Mapping
from typing import Final

from worksheets.expressions import By, key_in, key_not_in
from worksheets.i18n import gettext

_CLASSES = {"dairy-cows": ("mature-dairy", "young"), "other-cattle": ("mature-non-dairy", "young")}


def cattle_rule(keys: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    if keys["cattle_class"] and keys["cattle_class"] not in _CLASSES.get(keys["species"], ()):
        said = gettext("%(cattle_class)s is no class of %(species)s. Clear it, or change the species.")
        yield "cattle_class", said % keys


#: The worksheet that holds the systems' shares. Those that feed it name it, and cannot import it.
MANURE_SYSTEMS: Final = "3A2-n2o"
POPULATIONS: Final = "3A-ch4"
UNMANAGED: Final = ("pasture", "burned-for-fuel")
MANAGED = key_not_in("system", *UNMANAGED)
GRAZED = key_in("system", "pasture")

ANIMALS = ("species", "subcategory", "cattle_class")
SAME_ANIMALS = By(ANIMALS, lambda *animals: (animals,))
#: The same animals, then the same without a cattle class.
ANY_CLASS = By(ANIMALS, lambda species, name, class_: ((species, name, class_), (species, name, "")))
SAME_SYSTEM = By(("system", *ANIMALS), lambda *row: (row,))


def grazing_group(species: str) -> str:
    """Its row of Table 11.1: cattle, poultry and pigs, or sheep and other animals."""
    return "cpp" if species in ("dairy-cows", "other-cattle", "buffalo", "poultry", "swine") else "so"
