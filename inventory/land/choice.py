"""Which matrix the address asks for, and the stored rows of its stratum."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _

from inventory.models import Submission
from worksheets.annotations import STRATUM
from worksheets.dataset import Row
from worksheets.faults import CellError
from worksheets.gaps import Gap
from worksheets.methods.land_matrix import CLASSES, FROM, FROM_SUBCATEGORY, MATRIX
from worksheets.register import LAND_TYPES, STRATA
from worksheets.years import ALL, check_slot, parse_slot, slot_years, sorted_slots

#: A class and its subcategory, or "".
Unit = tuple[str, str]
#: A new stratum starts with the land types of the others, unless there are more than these.
_MOST_OFFERED = 20


def matrix_address(pk: int, slot: object, stratum: str | None = None) -> str:
    query = {"year": slot} if stratum is None else {"year": slot, "stratum": stratum}
    return reverse("land", args=[pk], query=query)


def gap_address(pk: int, gap: Gap, stratum: str | None = None) -> str:
    """The matrix in which to mend a gap; in `stratum` if it is not that of one stratum."""
    slot = gap.names[-1] if gap.reason == "periods-overlap" else gap.years[0]
    return matrix_address(pk, slot, gap.keys.get("stratum", stratum))


@dataclass
class MatrixChoice:
    years: tuple[int, ...]
    slot: str
    stratum: str
    strata: list[str]
    rows: list[Row]
    unmanaged: bool
    #: Subcategories that were asked for, and may have no entry yet.
    parts: list[Unit]
    #: Why something that was asked for is not shown.
    faults: list[str]
    #: The land types of all strata and of the register.
    known_types: list[Unit] = field(default_factory=list)

    @property
    def filled(self) -> list[str]:
        """The years and periods in which this stratum has entries."""
        return sorted_slots(slot for row in self.rows for slot in row.cells.get("area", ()))

    @property
    def span(self) -> range:
        return range(0) if self.slot == ALL else slot_years(self.slot)

    @property
    def period(self) -> str:
        """The period that gives this year, if the year has no entries of its own."""
        filled = self.filled
        if len(self.span) != 1 or self.slot in filled:
            return ""
        return next((slot for slot in filled if "-" in slot and self.span[0] in slot_years(slot)), "")

    @property
    def slots(self) -> list[str]:
        """What can be chosen, by date; `all` comes last."""
        return [*sorted({*map(str, self.years), *self.filled, self.slot} - {ALL}), ALL]

    def address(self, **changes: object) -> str:
        query = {
            "year": self.slot,
            "stratum": self.stratum,
            "unmanaged": 1 if self.unmanaged else None,
            "part": [":".join(part) for part in self.parts],
        } | changes
        return "?" + urlencode({name: value for name, value in query.items() if value is not None}, True)


def read_choice(submission: Submission, query: QueryDict) -> MatrixChoice:
    """In two queries, however many strata there are."""
    entries = submission.entries.filter(worksheet=MATRIX.id)
    named = submission.entries.filter(worksheet__in=(MATRIX.id, STRATA, LAND_TYPES))
    listed = sorted(named.values_list("worksheet", "uid", "keys"), key=lambda row: row[0] != MATRIX.id)
    stratum_of = {uid: keys.get("stratum", "") for name, uid, keys in listed if name == MATRIX.id}
    described = (keys["stratum"] for name, _uid, keys in listed if name == STRATA and keys)
    strata = list(dict.fromkeys([*stratum_of.values(), *described]))
    known_types = _types_in(keys for _name, _uid, keys in listed)
    years, faults = submission.years, []
    stratum, slot, parts = stratum_of.get(query.get("row", ""), strata[0] if strata else ""), "", []
    try:
        if "stratum" in query:
            stratum = str(STRATUM.parse(query["stratum"]) or "")
        asked = [part.partition(":")[::2] for part in query.getlist("part")]
        asked += [(query.get("class", ""), query.get("subcategory", ""))] if "class" in query else []
        asked += [
            (name, part)
            for name in CLASSES
            for part in query.get(f"types-{name}", "").split(";")
            if part.strip()
        ]
        parts = [(str(FROM.parse(name)), str(FROM_SUBCATEGORY.parse(part) or "")) for name, part in asked]
        slot = _slot(query, years)
    except CellError as error:
        faults.append(str(error))
    rows = [
        entry.row() for entry in entries.filter(uid__in=[u for u, s in stratum_of.items() if s == stratum])
    ]
    if not rows and not parts and len(known_types) <= _MOST_OFFERED:
        parts = known_types
    choice = MatrixChoice(
        years,
        slot,
        stratum,
        list(dict.fromkeys([*strata, stratum])),
        rows,
        "unmanaged" in query,
        list(dict.fromkeys(parts)),
        faults,
        known_types,
    )
    choice.slot = slot or next((s for s in reversed(choice.filled) if s != ALL), str(years[0]))
    return choice


def _types_in(rows: Iterable[dict[str, str]]) -> list[Unit]:
    ends = (("from", "from_subcategory"), ("to", "to_subcategory"), ("land", "subcategory"))
    return sorted({(keys[land], keys[name]) for keys in rows for land, name in ends if name in keys})


def _slot(query: QueryDict, years: tuple[int, ...]) -> str:
    """From `year`, or from the years of two maps. Empty if neither is given. Raises CellError."""
    text = query.get("year", "")
    if "first_map" in query:
        first, second = (parse_slot(query.get(name), MATRIX) for name in ("first_map", "second_map"))
        if not (first.isdecimal() and second.isdecimal() and first < second):
            raise CellError(_("The second map must be of a later year than the first."))
        text = f"{int(first) + 1}-{second}"
    if not text:
        return ""
    slot = parse_slot(text, MATRIX)
    check_slot(slot, MATRIX, years)
    return slot
