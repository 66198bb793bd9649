"""Figures that are counted twice, or with the wrong sign."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Final

import numpy as np

from review.checks.findings import WARNING, Finding, check
from review.checks.inspection import Inspection, figure, named, place_of, quoting, row_name, subject_of
from worksheets.catalogue import WORKSHEETS
from worksheets.categories import lineage, within
from worksheets.engine.parts import BY_TERRITORY
from worksheets.facts import Facts
from worksheets.herds import POPULATIONS
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy
from worksheets.register import BY_MATRIX, IN_TERRITORY, LAND_AREAS
from worksheets.results import Origin
from worksheets.values import Mask

#: Two facts are about different things if both give one of these, and differently.
_TELLING: Final = ("land", "wetland", "fire", "input", "pathway", "stratum", "territory")
#: The parts of a land category's carbon that each pool covers. No pool covers them all.
_COVERS: Final = {
    "biomass": {"biomass-gains", "biomass-losses"},
    "dom": {"dead-wood", "litter"},
    "soils": {"mineral", "organic"},
}


@check("double-count", WARNING, gettext_lazy("What may be counted twice"))
def double_count(inventory: Inspection) -> Iterator[Finding]:
    yield from _two_methods(inventory)
    yield from _beside_implied_land(inventory)
    yield from _beside_national_parts(inventory)
    yield from _fires(inventory)
    yield from _wood(inventory)


def _method(worksheet: str) -> str:
    if worksheet in ("direct", "3B-stock-difference"):
        return worksheet
    declared = WORKSHEETS[worksheet]
    return declared.edition if declared.covers and declared.covers.pool == "mineral" else "2006"


def _takes_the_rest(inventory: Inspection, facts: Facts) -> Mask:
    """The facts of implied rows with no amount typed on them, which have only what other rows leave."""
    found = np.zeros(len(facts), bool)
    for result in (result for result in inventory.forms if any(result.implied)):
        # A population, and a territory's part of a national row, give way to nothing.
        follows = (
            (result.implied != "") & (result.implied != BY_TERRITORY) & (result.worksheet.id != "3A-ch4")
        )
        follows &= ~result.is_entered | (result.worksheet.covers is not None)
        for column in (column for column in result.worksheet.inputs if column.is_activity and column.link):
            follows &= ~inventory.came_from(result, column.key, Origin.ENTERED).any(1)
        own = facts.dim("worksheet") == result.worksheet.id
        found[own] = follows[facts.dim("row")[own].astype(np.intp)]
    return found


def _two_methods(inventory: Inspection) -> Iterator[Finding]:
    """One emission by two methods, or in `direct` for a category and for a part of it."""
    facts = inventory.facts.select((inventory.facts.values.amounts != 0).any(1))
    facts = facts.select((facts.dim("source") != "biochar") & ~_takes_the_rest(inventory, facts))
    counts = facts.values.amounts != 0
    dims = {name: facts.dim(name) for name in (*_TELLING, "category", "from", "pool", "subcategory")}
    index: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, (code, gas, worksheet) in enumerate(
        zip(*map(facts.dim, ("category", "gas", "worksheet")), strict=True)
    ):
        index[code, gas][_method(worksheet)].append(at)

    def same(first: int, second: int) -> bool:
        pairs = {name: (dim[first], dim[second]) for name, dim in dims.items()}
        pools = [_COVERS.get(pool, {pool}) for pool in pairs["pool"]]
        one, other = pairs["from"]
        # A named figure in `direct` is taken for a source of its own, unless the other has the same name.
        own, theirs = pairs["subcategory"]
        return (
            all(a == b or not a or not b for a, b in map(pairs.__getitem__, _TELLING))
            and (own == theirs or not own or (not theirs and facts.dim("worksheet")[first] != "direct"))
            and ("" in pairs["pool"] or bool(pools[0] & pools[1]))
            and (
                one == other
                or ("unknown" in (one, other) and "" not in (one, other))
                or _above(pairs["category"], one)
            )
        )

    for (code, gas), methods in index.items():
        ordered = sorted(methods, key=lambda method: method != "direct")
        rivals = [(methods[a], methods[b]) for a, b in itertools.combinations(ordered, 2)]
        for parent in lineage(code)[:-1]:
            for method, above in index.get((parent, gas), {}).items():
                rivals += [(above, methods[own]) for own in methods if own != method or own == "direct"]
        for firsts, seconds in rivals:
            for first in firsts:
                found = (
                    second
                    for second in seconds
                    if same(first, second) and (counts[first] & counts[second]).any()
                )
                if (second := next(found, None)) is not None:
                    yield _both(inventory, facts, first, second)


def _above(categories: tuple[str, str], origin: str) -> bool:
    """Whether the first is a parent that says nothing of where its land came from."""
    return categories[0] != categories[1] and not origin


def _both(inventory: Inspection, facts: Facts, first: int, second: int) -> Finding:
    place, amounts = inventory.place_of_fact(facts, first), facts.values.amounts
    names = [
        row_name(inventory.results[facts.dim("worksheet")[at]], facts.dim("row")[at])
        for at in (first, second)
    ]
    sentence = _(
        "%(first)s gives %(one)s Gg %(gas)s, and %(second)s gives %(other)s Gg. Both count in the total."
    )
    gas, category = facts.dim("gas")[first], facts.dim("category")[first]
    figures = {
        "first": names[0],
        "second": names[1],
        "one": amounts[first],
        "other": amounts[second],
        "gas": gas,
    }
    messages = inventory.said((amounts[first] != 0) & (amounts[second] != 0), sentence, **figures)
    return Finding(category, messages, (*subject_of(place.worksheet, place.keys), category, gas), place)


def _beside_implied_land(inventory: Inspection) -> Iterator[Finding]:
    """Figures in `direct` of which the matrix's rows cannot tell how much of their own they replace."""
    areas, direct = inventory.results.get(LAND_AREAS), inventory.results.get("direct")
    if areas is None or direct is None or not inventory.settings.automatic_rows:
        return
    keys, on_land = direct.keys, np.array([code.startswith("3.B") for code in direct.keys["category"]])
    figures = (inventory.column(direct, "emission").amounts != 0) & (on_land & (keys["gas"] == "CO2"))[
        :, None
    ]
    no_area = figures & ~inventory.column(direct, "activity").is_number
    types = ["", *areas.keys["subcategory"], *areas.keys["from_subcategory"]]
    placed = np.isin(keys["territory"], ["", *set(areas.key(IN_TERRITORY))])
    sentence = _(
        "no stratum of the matrix lies in this territory, so the figure is added to those of the matrix's "
        "land. Enter its area as the activity, or give the strata their territories."
    )
    yield from inventory.in_rows(direct, no_area & ~placed[:, None], "value", "territory", sentence)
    sentence = _(
        "the matrix has no such land type, so the figure takes the place of all the land that has none, or "
        "else of the whole category. If it is for a part, enter that part's area as the activity."
    )
    unknown = placed & ~np.isin(keys["subcategory"], list(set(types))) & (keys["pool"] != "biomass-losses")
    yield from inventory.in_rows(direct, no_area & unknown[:, None], "value", "type", sentence)

    # On cleared land it is the loss that takes the place of an implied row.
    facts = inventory.facts.select(
        (inventory.facts.dim("pool") == "biomass-gains") & (inventory.facts.values.amounts != 0).any(1)
    )
    codes, counts = facts.dim("category"), facts.values.amounts != 0
    cleared = (
        (facts.dim("implied") == BY_MATRIX) & (facts.dim("from") != "") & (facts.dim("land") != "forest")
    )
    for first in np.flatnonzero(facts.dim("worksheet") == "direct").tolist() if cleared.any() else ():
        if (direct.key("pool")[keys["category"] == codes[first]] == "biomass-losses").any():
            continue
        same = cleared & np.array([within(code, codes[first]) for code in codes])
        for name in ("from", "subcategory", "stratum"):
            same &= facts.dim(name)[first] in ("", "unknown") or facts.dim(name) == facts.dim(name)[first]
        if (same := same & (counts & counts[first]).any(1)).any():
            yield _both(inventory, facts, first, int(same.argmax()))


def _beside_national_parts(inventory: Inspection) -> Iterator[Finding]:
    """A territory's herd, where the nation has only subcategories of it: none of them is its total."""
    herds = inventory.results.get(POPULATIONS)
    if herds is None or not (named := herds.key("territory") != "").any():
        return
    typed = inventory.typed(herds, "N") & (inventory.as_typed(herds, "N").amounts > 0)
    detailed = (herds.keys["subcategory"] != "") | (herds.keys["cattle_class"] != "")
    cells = np.zeros(typed.shape, bool)
    for species in set(herds.keys["species"]):
        own = herds.keys["species"] == species
        years = typed[own & named & ~detailed].any(0) & ~typed[own & ~named & ~detailed].any(0)
        for row in np.flatnonzero(own & ~named & detailed).tolist():
            parts = own & named & (herds.keys["subcategory"] == herds.keys["subcategory"][row])
            parts &= herds.keys["cattle_class"] == herds.keys["cattle_class"][row]
            cells[row] = typed[row] & years & ~typed[parts].any(0)
    sentence = _(
        "territories have this species with no subcategory or class, and these animals are added to "
        "theirs. If they are among them, enter a share of the herd in place of the number."
    )
    yield from inventory.in_rows(herds, cells, "N", "territories", sentence)


def _fires(inventory: Inspection) -> Iterator[Finding]:
    fires = inventory.where(category="3.C.1.a", gas="CO2")
    sentence = _(
        "Forest fires emit %(fire)s Gg CO2, and %(worksheet)s loses %(lost)s t C to disturbances. "
        "If those include fires, leave G_CO2 empty."
    )
    for worksheet, converted in (("3B1a-biomass", False), ("3B1b-biomass", True)):
        own = fires.select((fires.dim("from") != "") == converted)
        fire, lost = own.values.amounts.sum(0), inventory.total(worksheet, "L_disturbance").amounts
        if messages := inventory.said(
            (fire > 0) & (lost > 0), sentence, fire=fire, lost=lost, worksheet=worksheet
        ):
            place = inventory.place_of_fact(own, int(own.values.amounts.sum(1).argmax()), "G_CO2")
            yield Finding("3.C.1.a", messages, ("fires", worksheet), place)


def _wood(inventory: Inspection) -> Iterator[Finding]:
    if net := inventory.results.get("5-1-net"):
        cleared, deducted = (
            inventory.total("5-2-burning", "M").amounts,
            inventory.total("5-1-net", "L").amounts,
        )
        years = (inventory.total("5-1-net", "K").amounts > 0) & (cleared > deducted)
        sentence = _("5-2-burning burns %(cleared)s kt dm off site, and 5-1-net deducts only %(deducted)s.")
        messages = inventory.said(
            years & inventory.differ(cleared, deducted), sentence, cleared=cleared, deducted=deducted
        )
        yield Finding("3.D.2", messages, ("wood", "1996"), place_of(net, 0, "L"))
    for result in inventory.forms:
        if "dC_conversion" not in result.values or "H" in result.values:
            continue
        removed, lost = (inventory.column(result, key).amounts for key in ("dC_L", "dC_conversion"))
        cells = (result.keys["from"] == "FL")[:, None] & (removed > 0) & (lost < 0)

        def said(row: int, at: int, removed: np.ndarray = removed, lost: np.ndarray = lost) -> str:
            sentence = _(
                "clearing already loses %(lost)s t C, and dC_L takes %(removed)s t C more for its wood."
            )
            figures = {"lost": figure(-lost[row, at]), "removed": figure(removed[row, at])}
            return quoting(sentence % figures, *figures.values())

        yield from inventory.in_rows(result, cells, "dC_L", "wood", said)


@check("sign", WARNING, gettext_lazy("Figures with the wrong sign"))
def sign(inventory: Inspection) -> Iterator[Finding]:
    for facts, factor, sentence in (
        (
            inventory.where(pool="biomass-gains"),
            -12 / 44,
            _("%(row)s: gains are %(value)s Gg C. Gains are positive."),
        ),
        (
            inventory.where(pool="biomass-losses"),
            12 / 44,
            _("%(row)s: losses are +%(size)s Gg C. Losses are negative."),
        ),
        (
            inventory.where(gas=("CH4", "N2O")),
            1,
            _("%(row)s: %(gas)s in %(name)s is negative, %(value)s Gg."),
        ),
    ):
        amounts = facts.values.amounts * factor
        for at in np.flatnonzero((amounts < 0).any(1)).tolist():
            place, category, gas = (
                inventory.place_of_fact(facts, at),
                facts.dim("category")[at],
                facts.dim("gas")[at],
            )
            row = row_name(inventory.results[place.worksheet], facts.dim("row")[at])
            figures = {
                "row": row,
                "name": named(category),
                "gas": gas,
                "value": amounts[at],
                "size": -amounts[at],
            }
            subject = (*subject_of(place.worksheet, place.keys), category, gas, facts.dim("pool")[at])
            yield Finding(category, inventory.said(amounts[at] < 0, sentence, **figures), subject, place)
