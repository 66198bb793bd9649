"""How a factor finds its default."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from worksheets.columns import Text
from worksheets.i18n import gettext as _
from worksheets.settings import Settings


@dataclass(frozen=True)
class Default:
    """A default factor, in the unit of the column that it fills."""

    #: A number, or notation keys where the IPCC says that the source does not apply.
    value: float | str
    edition: str = ""
    table: str = ""
    low: float | None = None
    high: float | None = None
    #: `two-sources`, `one-source` or `recalled`; empty for a constant of the worksheet.
    checked: str = ""
    #: Names the published figure. Cells with one id share one random variable in the uncertainty.
    id: str = ""

    @property
    def unverified(self) -> bool:
        return self.checked == "recalled"

    @property
    def table_name(self) -> str:
        """A bare number is a table's."""
        return _("Table %(number)s") % {"number": self.table} if self.table[:1].isdigit() else self.table

    @property
    def citation(self) -> str:
        """Where it is printed; nothing for a constant of the worksheet."""
        return f"IPCC {self.edition}, {self.table_name}" if self.table else ""


#: What a lookup is told of one cell. For a key or selector, its value or "". For a numeric column, what
#: was typed there: "", "entered" or "linked".
Case = Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Lookup:
    """`find` is called once for each distinct case of `reads`.

    A name in `reads` is a key or a numeric column of the worksheet. A Text in it is a selector: the
    worksheet gains it as a column, and the submission's choice applies to rows that give none.
    """

    reads: tuple[str | Text, ...]
    find: Callable[[Case, Settings], Default | None]
    #: Selectors that choose among defaults. They are never offered as the cure where there is none.
    refining: tuple[Text, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(read if isinstance(read, str) else read.key for read in self.reads)

    @property
    def selectors(self) -> tuple[Text, ...]:
        return tuple(read for read in self.reads if isinstance(read, Text))
