"""Why a row is there, and where a figure or selector that it shows without an entry is typed."""

from collections.abc import Iterator, Mapping
from typing import Final, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.grid.register import REGISTER
from inventory.grid.rows import held, own
from inventory.models import Submission, identity_of
from inventory.results import load_calculation
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Numeric, Text
from worksheets.dataset import Row
from worksheets.engine.described_land import split_time
from worksheets.engine.link_sources import Sources
from worksheets.herds import POPULATIONS
from worksheets.register import BY_MATRIX, FORMER_TYPE, LAND_TYPES, OWN_TYPE, STRATA
from worksheets.results import Origin, Result
from worksheets.rows.from_herds import BY_HERD
from worksheets.rows.reasons import REASONS
from worksheets.worksheet import Worksheet, key_subsets
from worksheets.years import ALL

_REPLACING: Final = {
    BY_MATRIX: gettext_lazy(
        "To replace the row, type over its figures, or give this land a row of your own, a stock "
        "difference or a figure estimated elsewhere."
    ),
    BY_HERD: gettext_lazy(
        "To replace the row, type over its figures, or give these animals rows of your own."
    ),
}


class Place(NamedTuple):
    name: str
    address: str


class Implication(NamedTuple):
    reason: str
    source: Place | None


def cell_address(pk: int, worksheet: str, uid: str, column: str, slot: str) -> str:
    when = {"view": "series"} if slot == ALL and worksheet not in REGISTER else {"year": slot}
    return reverse("worksheet", args=[pk, worksheet], query={"row": uid, "column": column, **when})


def implication_of(pk: int, worksheet: Worksheet, reason: str, keys: Mapping[str, str]) -> Implication:
    source = None
    if reason == BY_HERD:
        query = {"q": " ".join(filter(None, (keys["species"], keys["subcategory"])))}
        source = Place(_("Open the populations"), reverse("worksheet", args=[pk, POPULATIONS], query=query))
    elif reason == BY_MATRIX or worksheet.id == "3B-no-change":
        query = {"stratum": keys["stratum"]} if keys.get("stratum") else {}
        source = Place(_("Open the matrix"), reverse("land", args=[pk], query=query))
    return Implication(str(REASONS.get(reason, "")), source)


def replacing_advice(worksheet: Worksheet, reason: str) -> str:
    if worksheet.id in REGISTER:
        return _("The row goes when the matrix no longer names it.")
    otherwise = _("To replace the row, type over its figures, or add a row that takes the same activity.")
    return str(_REPLACING.get(reason, otherwise))


def owner_of(submission: Submission, result: Result, key: str, at: int, year: int) -> Place | None:
    """The cell of another row of the worksheet on which this cell's figure is typed."""
    owner = int(result.owners[key][at, result.years.index(year)]) if key in result.owners else -1
    if owner < 0:
        return None
    return _typed_cell(submission, result, key, owner, year)


def land_type_source(
    submission: Submission, result: Result, column: Numeric, at: int, year: int
) -> Place | None:
    """The first typed figure of the land type that a linked cell rests on."""
    upstream = load_calculation(submission, [LAND_TYPES]).results
    for feed, types, rows, given in (
        Sources(column.link, result, upstream).of(at, year) if column.link else ()
    ):
        if given.at(rows[0], types.years.index(year)).empty:
            continue
        read = [leaf.key for leaf in feed.value.leaves() if isinstance(leaf, Numeric)]
        for key in sorted(read, key=lambda key: key != column.key):
            if types.origin(key, rows[0], year) == Origin.ENTERED:
                owner = owner_of(submission, types, key, rows[0], year)
                return owner or _typed_cell(submission, types, key, rows[0], year)
    return None


def _typed_cell(submission: Submission, result: Result, key: str, at: int, year: int) -> Place:
    worksheet, uid = result.worksheet, result.uids[at]
    entry = submission.entries.filter(worksheet=worksheet.id, uid=uid).first()
    undated = entry is not None and own(entry.row(), key, str(year)) is None
    address = cell_address(submission.pk, worksheet.id, uid, key, ALL if undated else str(year))
    return Place(worksheet.row_label(result.keys_of(at)), address)


def selector_source(
    submission: Submission, result: Result, selector: Text, at: int, year: int
) -> tuple[str, Place] | None:
    """The worksheet and cell in which the option that holds for this row is typed."""
    option = result.text(selector.key, at, year)
    candidates = [
        (worksheet, identity_of(keys), column)
        for worksheet, keys, column in _describing(result, selector, at)
    ]
    entries = submission.entries.filter(
        worksheet__in={worksheet for worksheet, _identity, _column in candidates},
        identity__in={identity for _worksheet, identity, _column in candidates},
    )
    rows: dict[tuple[str, str], Row] = {(entry.worksheet, entry.identity): entry.row() for entry in entries}
    for worksheet, identity, column in candidates:
        if (row := rows.get((worksheet, identity))) and held(row, column, str(year)) == option:
            in_register = worksheet in REGISTER and own(row, column, str(year)) is None
            address = cell_address(
                submission.pk, worksheet, row.uid, column, ALL if in_register else str(year)
            )
            return worksheet, Place(WORKSHEETS[worksheet].row_label(row.keys), address)
    return None


def _describing(result: Result, selector: Text, at: int) -> Iterator[tuple[str, dict[str, str], str]]:
    """The worksheet, keys and column of each row that may give a selector, the nearest first."""
    worksheet, keys = result.worksheet, result.keys_of(at)
    narrowing = worksheet.narrowing_keys(result.settings.automatic_rows)
    lineage = [keys | dict.fromkeys(dropped, "") for dropped in key_subsets(narrowing)]
    if "species" in keys and result.implied[at]:
        yield from ((POPULATIONS, wider | {"system": ""}, selector.key) for wider in lineage)
    yield from ((worksheet.id, wider, selector.key) for wider in lineage[1:])
    if "stratum" not in keys or worksheet.id == STRATA:
        return
    name, time = split_time(selector.key)
    either = (FORMER_TYPE, OWN_TYPE) if keys.get("from") == "FL" else (OWN_TYPE, FORMER_TYPE)
    for wants in {"_0": (OWN_TYPE,), "_0T": (FORMER_TYPE,)}.get(time, either):
        for line in wants.function(*(result.key(read)[at] for read in wants.reads)):
            assert isinstance(line, tuple)
            yield LAND_TYPES, dict(zip(("land", "subcategory", "stratum"), line, strict=True)), name
    yield STRATA, {"stratum": keys["stratum"]}, name
