"""The kinds of column that a worksheet has, and what each accepts."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Final

from worksheets.expressions import By, Expr, Frame
from worksheets.faults import CellError, quoted, suggest
from worksheets.i18n import gettext as _
from worksheets.notation import read_keys, read_number
from worksheets.values import LINKED_WORD, NOTATION_KEYS, Values, plain_text

if TYPE_CHECKING:
    from worksheets.links import Link
    from worksheets.lookups import Lookup

#: What one entered cell holds: a number; notation keys, `linked` or text; or nothing.
Cell = float | str | None

#: Far above any real input, and low enough that no product of inputs overflows.
LARGEST: Final = 1e20


@dataclass(frozen=True)
class Bounds:
    low: float = -LARGEST
    high: float = LARGEST
    #: Whether `low` itself is refused, as for a divisor.
    above: bool = False

    def hold(self, number: float) -> bool:
        return (number > self.low if self.above else number >= self.low) and number <= self.high

    def advice(self, number: float) -> str:
        limits = {"low": plain_text(self.low), "high": plain_text(self.high)}
        if (self.low, self.high) == (0, 1) and 1 < number <= 100:
            return _("Enter a fraction from 0 to 1: %(number)s%% is %(fraction)s.") % {
                "number": plain_text(number),
                "fraction": f"{number / 100:.12g}",
            }
        if self.high < LARGEST:
            return _("Enter a number from %(low)s to %(high)s.") % limits
        if abs(number) > LARGEST:
            return _("That is too large to be meant. Check the figure and its unit.")
        return (_("Enter more than %(low)s.") if self.above else _("Enter %(low)s or more.")) % limits


SIGNED: Final = Bounds()
NOT_NEGATIVE: Final = Bounds(0)
POSITIVE: Final = Bounds(0, above=True)
FRACTION: Final = Bounds(0, 1)
PERCENT: Final = Bounds(0, 100)


@dataclass(eq=False, repr=False)
class Numeric(Expr):
    """A column of numbers or notation keys. It stands for itself in formulas."""

    key: str
    label: str
    _kw: KW_ONLY
    unit: str = ""
    #: The IPCC's equation or table, as the column head prints it.
    reference: str = ""
    bounds: Bounds = NOT_NEGATIVE
    #: The rows that have this column. In the others it is empty, whatever is entered.
    only: By[bool] | None = None
    #: Whether a total over rows means something. True for activity data and what follows from them.
    adds_up: bool | None = None
    link: "Link | None" = None
    #: The column that gives an empty cell its share of the same cell in the row without a subcategory.
    split_by: "Numeric | None" = None
    #: A quantity of the row alone, though it is no activity data. See `is_amount`.
    own_amount: bool = False

    @property
    def is_amount(self) -> bool:
        """The amounts of a row's parts add up to its own. All else holds for each part alike."""
        return self.is_activity or self.has_total or self.own_amount

    @property
    def enterable(self) -> bool:
        return True

    @property
    def has_total(self) -> bool:
        return self.is_activity if self.adds_up is None else self.adds_up

    def evaluate(self, frame: Frame) -> Values:
        return frame.column(self)

    def parse(self, raw: object, decimal: str = ".") -> Cell:
        """What the cell holds, from JSON or text. Raises CellError."""
        if raw is None or (isinstance(raw, str) and not raw.strip()):
            return None
        if isinstance(raw, str):
            number = read_number(raw, decimal)
            if number is None:
                return self._word(raw)
        elif isinstance(raw, int | float) and not isinstance(raw, bool) and raw == raw:  # not NaN
            number = float(raw) if abs(raw) < 1e300 else math.inf
        else:
            raise self._not_a_number(raw)
        if not self.bounds.hold(number):
            said = _("%(column)s is %(value)s.") % {"column": self.key, "value": quoted(raw).strip('"')}
            raise CellError(f"{said} {self.bounds.advice(number)}")
        return number + 0.0

    def _word(self, text: str) -> str:
        if text.strip().casefold() == LINKED_WORD:
            if self.link is None:
                raise CellError(
                    _('%(column)s cannot be "linked": nothing feeds it. Enter a number or a notation key.')
                    % {"column": self.key}
                )
            return LINKED_WORD
        keys = read_keys(text)
        if keys is None:
            raise self._not_a_number(text)
        return keys

    def _not_a_number(self, raw: object) -> CellError:
        return CellError(
            _("%(value)s is not a number. Enter one such as 1234.5, a notation key (%(keys)s), or nothing.")
            % {"value": quoted(raw), "keys": ", ".join(NOTATION_KEYS)}
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.key}>"


@dataclass(eq=False, repr=False)
class Activity(Numeric):
    """Activity data. Left empty, its term is not entered and adds nothing."""

    is_activity = True


@dataclass(eq=False, repr=False)
class Factor(Numeric):
    """A factor. The order is: entered, linked, `default`, `otherwise`; with none of them it is missing."""

    _kw: KW_ONLY
    default: "Lookup | None" = None
    otherwise: float | Expr | None = None
    #: What to do when it is missing, where the usual advice does not fit. It may depend on the row's keys.
    advice: str | By[str] = ""


@dataclass(eq=False, repr=False)
class Parameter(Factor):
    """A factor that only `default` or a link can give."""

    @property
    def enterable(self) -> bool:
        return False


@dataclass(eq=False, repr=False)
class Information(Numeric):
    """A figure for reports or analyses that no formula needs. It is never missing."""


@dataclass(eq=False, repr=False)
class Derived(Numeric):
    """A calculated column. With `or_entered`, an entered figure wins and needs none of the inputs."""

    formula: Expr
    _kw: KW_ONLY
    or_entered: bool = False
    #: For cases where a table gives the result itself.
    default: "Lookup | None" = None
    #: What to do when its formula has no result although no input is missing.
    advice: str = ""

    def __post_init__(self) -> None:
        self.is_activity = self.formula.is_activity

    @property
    def enterable(self) -> bool:
        return self.or_entered


def formula_of(column: Numeric) -> Expr | None:
    """What gives its cells of the origin DERIVED."""
    if isinstance(column, Factor) and isinstance(column.otherwise, Expr):
        return column.otherwise
    return column.formula if isinstance(column, Derived) else None


@dataclass(eq=False)
class Text:
    """A column of free text."""

    key: str
    label: str
    _kw: KW_ONLY
    longest: int = 200
    multiline: bool = False
    #: What the form offers; any other text is as good.
    suggestions: tuple[str, ...] = ()
    #: As a key: whether every row needs it, and what holds where it is left empty.
    required: bool = False
    if_empty: str = ""
    #: As a key: files and listings have its column only where some row fills it.
    only_if_used: bool = False

    def parse(self, raw: object, decimal: str = ".") -> str | None:
        """What the cell holds, from JSON or text. Raises CellError."""
        if raw is None:
            return None
        if not isinstance(raw, str | int | float):
            raise CellError(_("%(value)s is not text. Enter plain text.") % {"value": quoted(raw)})
        text = unicodedata.normalize("NFC", str(raw)).replace("\r\n", "\n").replace("\r", "\n")
        text = text.strip() if self.multiline else " ".join(text.split())
        if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", text):
            raise CellError(_("%(value)s holds a control character. Remove it.") % {"value": quoted(text)})
        if len(text) > self.longest:
            raise CellError(
                _("The text has %(length)d characters. Shorten it to %(longest)d.")
                % {"length": len(text), "longest": self.longest}
            )
        return text or None


def folded(text: str) -> str:
    """Text without case, spacing and punctuation, to compare what was typed with a name."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


@dataclass(eq=False)
class Choice(Text):
    """One of a list. An option's label or alias is read as the option."""

    options: Mapping[str, str]
    _kw: KW_ONLY
    aliases: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {folded(name): option for name, option in self.aliases.items()} | {
            folded(option): option for option in self.options
        }

    def parse(self, raw: object, decimal: str = ".") -> str | None:
        text = super().parse(raw)
        if text is None or text in self.options:
            return text
        wanted = folded(text)
        if wanted in self._spellings:
            return self._spellings[wanted]
        named = [option for option, label in self.options.items() if folded(str(label)) == wanted]
        if len(named) != 1:
            said = _("%(value)s is no known %(column)s.") % {"value": quoted(text), "column": self.key}
            raise CellError(f"{said} {suggest(text, self.options)}")
        return named[0]

    def label_of(self, option: str) -> str:
        return str(self.options.get(option, option))


@dataclass(eq=False)
class Reading(Text):
    """A selector that is a measurement, such as a temperature. It is kept as the number's text."""

    _kw: KW_ONLY
    unit: str = ""
    bounds: Bounds = SIGNED

    def parse(self, raw: object, decimal: str = ".") -> str | None:
        text = super().parse(raw)
        if text is None:
            return None
        number = read_number(text, decimal)
        if number is None or not self.bounds.hold(number):
            said = _("%(value)s is no %(column)s. Enter a number from %(low)g to %(high)g %(unit)s.")
            limits = {"low": self.bounds.low, "high": self.bounds.high, "unit": self.unit}
            raise CellError(said % {"value": quoted(text), "column": self.key, **limits})
        return plain_text(number)


Column = Numeric | Text
