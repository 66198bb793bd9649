"""Bytes into text. No guess is always right, so the user sees a sample and may name another encoding."""

import codecs
import re
from typing import Final, NamedTuple

import chardet

from worksheets.faults import CellError, Fault, InputError, quoted
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy

#: Those in which tables are saved, by Python's names. The user may name others.
ENCODINGS: Final = {
    "utf-8": "Unicode (UTF-8)",
    "utf-8-sig": gettext_lazy("Unicode (UTF-8 with a byte-order mark)"),
    "utf-16": "Unicode (UTF-16)",
    "utf-16-le": "Unicode (UTF-16 LE)",
    "utf-16-be": "Unicode (UTF-16 BE)",
    "utf-32": "Unicode (UTF-32)",
    "cp1252": gettext_lazy("Western European (Windows-1252)"),
    "cp1250": gettext_lazy("Central European (Windows-1250)"),
    "cp1257": gettext_lazy("Baltic (Windows-1257)"),
    "cp1254": gettext_lazy("Turkish (Windows-1254)"),
    "cp1251": gettext_lazy("Cyrillic (Windows-1251)"),
    "cp1253": gettext_lazy("Greek (Windows-1253)"),
    "cp1256": gettext_lazy("Arabic (Windows-1256)"),
    "cp1255": gettext_lazy("Hebrew (Windows-1255)"),
    "cp874": gettext_lazy("Thai (Windows-874)"),
    "cp1258": gettext_lazy("Vietnamese (Windows-1258)"),
    "cp932": gettext_lazy("Japanese (Shift JIS)"),
    "cp949": gettext_lazy("Korean (Windows-949)"),
    "gb18030": gettext_lazy("Chinese, simplified (GB 18030)"),
    "big5hkscs": gettext_lazy("Chinese, traditional (Big5)"),
}


class Decoded(NamedTuple):
    text: str
    encoding: str

    def sample(self) -> tuple[int, str] | None:
        """The number of the first line with a letter beyond ASCII, and the text around that letter."""
        if (letter := re.search(r"[^\x00-\x7f\xa0\u2010-\u203a]", self.text)) is None:
            return None
        start = letter.start()
        before, after = self.text[max(0, start - 20) : start], self.text[start : start + 40]
        around = re.split("[\r\n]", before)[-1] + re.split("[\r\n]", after)[0]
        return self.text.count("\n", 0, start) + 1, around


def decode(data: bytes, file: str, encoding: str = "") -> Decoded:
    """In this encoding, or else the likeliest. Raises InputError."""
    data = data.removesuffix(b"\x1a")  # with which DOS programs end a file
    used = encoding or chardet.detect(data, max_bytes=len(data) + 1, include_encodings=ENCODINGS)["encoding"]
    if used is None:
        said = _("This is neither text nor a workbook. Save the data as CSV or xlsx.")
        raise InputError(Fault(said, file))
    try:
        return Decoded(data.decode(used).removeprefix("\ufeff"), codecs.lookup(used).name)
    except UnicodeError:
        said = _(
            "The text is not all %(encoding)s: it is cut off, or in another encoding. "
            "Name its encoding (--encoding), or save it again as CSV UTF-8."
        )
        raise InputError(Fault(said % {"encoding": used}, file)) from None


def known_encoding(name: str) -> str:
    """Python's name for it. Raises CellError."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        said = _("%(value)s is no known encoding. Give one such as utf-8, windows-1252 or shift_jis.")
        raise CellError(said % {"value": quoted(name)}) from None
    return codecs.lookup(name).name
