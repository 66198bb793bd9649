"""What compilers write beside the figures. As worksheets, it is logged, copied and exported like data."""

from dataclasses import replace

from worksheets.columns import Text
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.direct import CATEGORY, GAS
from worksheets.worksheet import Worksheet

#: Under the 32,767 characters that a spreadsheet's cell holds.
LONGEST = 20_000


def _prose(key: str, label: str) -> Text:
    return Text(key, label, longest=LONGEST, multiline=True)


DOCUMENTATION = Worksheet(
    "documentation",
    _("Documentation boxes"),
    categories=["3"],
    keys=[Text("table", _("Table"), longest=60, required=True)],
    subdivided=False,
    columns=[],
    texts=[_prose("text", _("Documentation box"))],
)
REASONS = Worksheet(
    "recalculation-reasons",
    _("Reasons for recalculations"),
    categories=["3"],
    keys=[CATEGORY, replace(GAS, required=False)],
    subdivided=False,
    columns=[],
    texts=[
        _prose("methods", _("Changes in methods")),
        _prose("factors", _("Changes in emission factors")),
        _prose("activity", _("Changes in activity data")),
        _prose("added_removed", _("Categories added, removed or replaced")),
        _prose("other", _("Other changes")),
    ],
)
ANSWERS = Worksheet(
    "finding-answers",
    _("Answers to findings"),
    categories=["3"],
    keys=[Text("finding", _("Finding"), longest=80, required=True)],
    subdivided=False,
    columns=[],
    texts=[
        _prose("answer", _("Answer")),
        _prose("about", _("What was found")),
        _prose("figures", _("Digests of the figures that were answered")),
    ],
)

WORKSHEETS = [DOCUMENTATION, REASONS, ANSWERS]
