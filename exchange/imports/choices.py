"""What the user decides about an upload. The pages and the API take the same fields."""

import json
import re
from collections.abc import Mapping as Map
from dataclasses import asdict, dataclass, field
from typing import Any, Final

from django.utils.translation import gettext as _

from worksheets.columns import Choice, Text
from worksheets.faults import CellError, Fault, InputError, quoted
from worksheets.files.encodings import known_encoding
from worksheets.files.mapping import Mapping

DECIMALS: Final = {"point": ".", "comma": ","}
OPTIONS: Final = {
    "mode": ("merge", "replace"),
    "years": ("add", "leave-out"),
    "settings": ("take", "keep"),
    "double_counting": ("refuse", "accept"),
    "decimal": tuple(DECIMALS),
    "template": ("changes", "everything"),
    "conflicts": ("ask", "file", "submission"),
    "listed": ("first", "all"),
}
#: The choices that list the `id` of cells or conflicts in a preview.
ID_LISTS: Final = ("leave_out", "take_file", "keep_submission")
_READERS: Final = (
    *(Choice(name, name, dict(zip(options, options, strict=True))) for name, options in OPTIONS.items()),
    Text("reason", "", longest=1500, multiline=True),
    Text("country", "", longest=3),
    Text("name", ""),
)


@dataclass(frozen=True)
class Choices:
    mode: str = "merge"
    #: For years that the submission lacks. Empty until decided.
    years: str = ""
    settings: str = "take"
    #: For a published workbook that covers categories in which the submission has rows of its own.
    double_counting: str = "refuse"
    decimal: str = ""
    reason: str = ""
    #: Of a new submission, in place of the file's.
    country: str = ""
    name: str = ""
    #: `Mapping.as_dict()`.
    mapping: dict[str, Any] | None = None
    #: What is taken from a template. If empty, its changes, unless it is of an unrelated submission.
    template: str = ""
    #: Who wins a conflict that is in neither `take_file` nor `keep_submission`.
    conflicts: str = "ask"
    take_file: list[str] = field(default_factory=list)
    keep_submission: list[str] = field(default_factory=list)
    #: The cells that stay as the submission has them.
    leave_out: list[str] = field(default_factory=list)
    #: How many of its cells a preview lists.
    listed: str = "first"
    #: Of text files. If empty, it is guessed.
    encoding: str = ""

    def updated(self, given: Map[str, Any]) -> "Choices":
        """With the fields of a form or a query. `worksheet` and `sheet` are the shortest mapping.

        Raises InputError.
        """
        values, faults = self.as_dict(), []
        for reader in (reader for reader in _READERS if reader.key in given):
            try:
                values[reader.key] = reader.parse(given[reader.key]) or getattr(Choices, reader.key)
            except CellError as error:
                faults.append(Fault(str(error), column=reader.key))
        if "encoding" in given:
            try:
                values["encoding"] = given["encoding"] and known_encoding(given["encoding"])
            except CellError as error:
                faults.append(Fault(str(error), column="encoding"))
        for name in (name for name in ID_LISTS if name in given):
            values[name] = given[name].replace(",", " ").split()
            if wrong := next((text for text in values[name] if not re.fullmatch("[0-9a-f]{16}", text)), ""):
                message = _("%(value)s is no id of a preview. List ids, with commas between them.")
                faults.append(Fault(message % {"value": quoted(wrong)}, column=name))
        if both := set(values["take_file"]) & set(values["keep_submission"]):
            message = _("%(value)s is also in take_file. Choose one side.")
            faults.append(Fault(message % {"value": quoted(min(both))}, column="keep_submission"))
        if faults:
            raise InputError(faults)
        place = {name: given[name] for name in ("worksheet", "sheet") if given.get(name)}
        if given.get("mapping") or place:
            said = _json(given["mapping"]) if given.get("mapping") else {}
            values["mapping"] = Mapping.parse(said | place if isinstance(said, dict) else said).as_dict()
        return Choices(**values)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def _json(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        said = _("The mapping is not valid JSON: %(cause)s") % {"cause": error}
        raise InputError(Fault(said, column="mapping")) from None
