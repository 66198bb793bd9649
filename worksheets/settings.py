"""What holds for a whole inventory: the content of `submission.toml`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Final

from worksheets.annotations import CONFIDENTIAL
from worksheets.catalogue import submission_selectors
from worksheets.columns import POSITIVE, Choice, Numeric, Text
from worksheets.default_versions import known_version
from worksheets.faults import CellError, Fault, InputError, quoted, suggest
from worksheets.gases import GWP_SETS
from worksheets.i18n import gettext as _
from worksheets.thresholds import THRESHOLDS
from worksheets.years import EARLIEST, LATEST

FORMAT: Final = 1
EDITIONS: Final = ("2006", "2019")
LAND_HISTORIES: Final = ("none", "carry-back")
RECONVERSIONS: Final = ("remaining-first", "proportional")
MANAGED_FOREST: Final = ("all", "part")
MATRIX_GAPS: Final = ("extend-rates", "no-change")


@dataclass(frozen=True)
class Settings:
    #: In order. Empty only while a file's years are still to be taken from its lines.
    years: tuple[int, ...] = ()
    country: str = ""
    name: str = ""
    base_year: int = 1990
    gwp: str = "AR5"
    #: The set in which single gases were entered as CO2e in `direct`, if it is not `gwp`.
    direct_gwp: str = ""
    defaults: str = "2006"
    defaults_version: str = ""
    national_area: float | None = None
    transition_years: int = 20
    land_history: str = "none"
    reconversion: str = "remaining-first"
    matrix_gaps: str = ""
    #: "yes" for a Party that uses the flexibility open to developing countries.
    flexibility: str = ""
    #: The checks' thresholds. None stands for the usual one, which `worksheets.thresholds` has.
    jump_percent: float | None = None
    jump_deviations: float | None = None
    recalculation_percent: float | None = None
    ne_percent: float | None = None
    ne_limit: float | None = None
    ne_total_percent: float | None = None
    tolerance_percent: float | None = None
    selectors: Mapping[str, str] = field(default_factory=dict)
    #: Whether worksheets have the rows that the data upstream imply.
    automatic_rows: bool = False
    #: The answer to which forest is managed: "all" or "part". The matrix's classes say which part.
    managed_forest: str = ""

    @cached_property
    def signature(self) -> str:
        """The same for equal settings, which cannot be hashed themselves."""
        return repr(self)

    @classmethod
    def parse(cls, data: Mapping[str, object], file: str = "") -> "Settings":
        """From the keys of `submission.toml`. Raises InputError with every fault."""
        faults: list[Fault] = []
        read: dict[str, Any] = {}
        for key, raw in data.items():
            try:
                if key not in _READERS:
                    said = _("There is no setting %(name)s.") % {"name": quoted(key)}
                    raise CellError(f"{said} {suggest(key, _READERS)}")
                if raw not in (None, "") and (value := _READERS[key](raw)) is not None:
                    read[key] = value
            except CellError as error:
                faults.append(Fault(str(error), file, column=key, value=str(raw)))
        read.pop("format", None)
        first, last = read.pop("first_year", None), read.pop("last_year", None)
        if first and last:
            if first > last:
                faults.append(
                    Fault(_("first_year is after last_year. Swap them."), file, column="first_year")
                )
            read.setdefault("years", tuple(range(first, last + 1)))
        if faults:
            raise InputError(faults)
        return cls(**read)

    def as_dict(self) -> dict[str, Any]:
        """As `submission.toml` holds it; `parse` reads it back. `years` is listed only if it has gaps."""
        data: dict[str, Any] = {"format": FORMAT}
        if self.years:
            data |= {"first_year": self.years[0], "last_year": self.years[-1]}
            if len(self.years) <= self.years[-1] - self.years[0]:
                data["years"] = list(self.years)
        data |= {f.name: getattr(self, f.name) for f in fields(self) if f.name != "years"}
        data["automatic_rows"] = self.automatic_rows or None
        del data["selectors"]  # a TOML table comes last
        data["selectors"] = dict(self.selectors)
        return {key: value for key, value in data.items() if value not in (None, "", {})}


def _whole(low: int, high: int) -> Callable[[object], int]:
    def read(raw: object) -> int:
        text = str(raw).strip().removesuffix(".0")
        if not (text.isdecimal() and len(text) < 10 and low <= int(text) <= high):
            raise CellError(
                _("%(value)s does not fit. Enter a whole number from %(low)d to %(high)d.")
                % {"value": quoted(raw), "low": low, "high": high}
            )
        return int(text)

    return read


_year = _whole(EARLIEST, LATEST)


def _years(raw: object) -> tuple[int, ...]:
    if not isinstance(raw, list | tuple):
        raise CellError(_("Give a list of years, such as [1990, 2000, 2010]."))
    return tuple(sorted({_year(year) for year in raw}))


def _format(raw: object) -> int:
    if (version := _whole(1, 999)(raw)) > FORMAT:
        raise CellError(
            _("Format %(version)d comes from a newer Landledger. Upgrade to open it.") % {"version": version}
        )
    return version


def _country(raw: object) -> str:
    code = str(raw).strip().upper()
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise CellError(
            _("%(value)s is no country code. Enter an ISO 3166 alpha-3 code, such as ITA.")
            % {"value": quoted(raw)}
        )
    return code


def _area(raw: object) -> float:
    area = Numeric("national_area", "", bounds=POSITIVE).parse(raw)
    if not isinstance(area, float):
        raise CellError(_("Enter the area as a number of hectares."))
    return area


def _threshold(raw: object) -> float:
    number = Numeric("threshold", "").parse(raw)
    if not isinstance(number, float):
        raise CellError(_("Enter the threshold as a number."))
    return number


def _selectors(raw: object) -> dict[str, str]:
    if not isinstance(raw, Mapping):
        raise CellError(_('Give a table of selectors, such as region = "western-europe".'))
    known = submission_selectors()
    chosen, errors = {}, []
    for key, value in raw.items():
        try:
            if key not in known:
                said = _("There is no selector %(name)s.") % {"name": quoted(key)}
                raise CellError(f"{said} {suggest(str(key), known)}")
            if option := known[key].parse(value):
                chosen[key] = option
        except CellError as error:
            errors.append(str(error))
    if errors:
        raise CellError(" ".join(errors))
    return chosen


def _one_of(key: str, options: tuple[str, ...]) -> Callable[[object], object]:
    return Choice(key, key, dict(zip(options, options, strict=True))).parse


_READERS: Final[dict[str, Callable[[object], object]]] = {
    "format": _format,
    "country": _country,
    "name": Text("name", "").parse,
    "first_year": _year,
    "last_year": _year,
    "years": _years,
    "base_year": _year,
    "gwp": _one_of("gwp", GWP_SETS),
    "direct_gwp": _one_of("direct_gwp", GWP_SETS),
    "defaults": _one_of("defaults", EDITIONS),
    "defaults_version": known_version,
    "national_area": _area,
    "transition_years": _whole(1, 200),
    "land_history": _one_of("land_history", LAND_HISTORIES),
    "reconversion": _one_of("reconversion", RECONVERSIONS),
    "matrix_gaps": _one_of("matrix_gaps", MATRIX_GAPS),
    "managed_forest": _one_of("managed_forest", MANAGED_FOREST),
    "flexibility": replace(CONFIDENTIAL, key="flexibility").parse,
    "automatic_rows": lambda raw: replace(CONFIDENTIAL, key="automatic_rows").parse(raw) == "yes",
    **dict.fromkeys(THRESHOLDS, _threshold),
    "selectors": _selectors,
}
